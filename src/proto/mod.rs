//! The messages and stubs of `proto/`, which the server and the remote finder share.

mod codec;

pub use self::generated::*;
use crate::xacml::{Request, Value};

#[allow(missing_docs, unused_qualifications, clippy::all, clippy::pedantic, clippy::unwrap_used, reason = "generated")]
mod generated {
    tonic::include_proto!("own/trilby.v1");
}

pub fn write_attributes(request: &Request) -> Vec<Attribute> {
    let write = |own: &crate::xacml::request::Attribute| Attribute {
        include_in_result: own.include_in_result,
        ..attribute(own.key.category(), own.key.id(), own.issuer.as_deref(), &own.values)
    };
    request.attributes().iter().map(write).collect()
}

pub fn attribute(category: &str, id: &str, issuer: Option<&str>, values: &[Value]) -> Attribute {
    Attribute {
        category: category.to_owned(),
        id: id.to_owned(),
        values: values.iter().map(ToString::to_string).collect(),
        data_type: values.first().map(Value::type_uri).unwrap_or_default().to_owned(),
        issuer: issuer.unwrap_or_default().to_owned(),
        include_in_result: false,
    }
}
