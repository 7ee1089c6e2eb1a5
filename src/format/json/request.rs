//! Reads a request (§4).

use std::collections::HashMap;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::document::{self, Object};
use super::value;
use crate::format::{decode, xml};
use crate::limits::Limits;
use crate::xacml::content::{Tree, is_xpath_1_0};
use crate::xacml::request::{Group, Label};
use crate::xacml::{Request, category, quoted, trim};

const MEMBERS: [&str; 5] = ["ReturnPolicyIdList", "CombinedDecision", "XPathVersion", "MultiRequests", "Category"];

pub fn read_request(text: &str, limits: &Limits) -> Result<Request, String> {
    let json = document::parse(text)?;
    let top = Object::new(&json, "the document".into())?;
    top.only(&["Request"])?;
    let root = Object::new(top.get("Request").ok_or_else(|| top.error("`Request` is missing"))?, "Request".into())?;
    root.only(&[&MEMBERS[..], &category::SHORT_NAMES.map(|(name, _)| name)].concat())?;
    if let Some(version) = root.string("XPathVersion")?.filter(|version| !is_xpath_1_0(version)) {
        return Err(root.error(format!("`XPathVersion` {} is not supported; use XPath 1.0", quoted(version))));
    }

    let mut request = Request::for_reading();
    request.return_policy_ids = root.flag("ReturnPolicyIdList")?;
    request.combined_decision = root.flag("CombinedDecision")?;
    let mut positions = HashMap::new();
    let lists = category::SHORT_NAMES.into_iter().map(|(name, category)| (name, Some(category)));
    for (name, implied) in lists.chain([("Category", None)]) {
        for group in root.objects(name)? {
            if let Some(id) = group.string("Id")?.filter(|id| positions.insert(*id, request.groups.len()).is_some()) {
                return Err(group.error(format!("two categories have the `Id` {}", quoted(id))));
            }
            read_group(&mut request, &group, implied, limits)?;
        }
    }
    for list in root.objects("MultiRequests")? {
        list.only(&["RequestReference"])?;
        for reference in list.objects("RequestReference")? {
            reference.only(&["ReferenceId"])?;
            let position = |id: &serde_json::Value| {
                id.as_str().and_then(|id| positions.get(id).copied()).ok_or_else(|| {
                    reference.error(format!("no category has the `Id` {}", crate::xacml::printable(&id.to_string())))
                })
            };
            request.references.push(reference.items("ReferenceId").iter().map(position).collect::<Result<_, _>>()?);
        }
        if request.references.is_empty() || request.references.iter().any(Vec::is_empty) {
            return Err(list.error("there must be a `RequestReference`, and each needs a `ReferenceId`"));
        }
    }
    Ok(request)
}

fn read_group(request: &mut Request, group: &Object<'_>, implied: Option<&str>, limits: &Limits) -> Result<(), String> {
    group.only(&["CategoryId", "Id", "Content", "Attribute"])?;
    let category = match (group.string("CategoryId")?.map(trim).map(category::expand), implied) {
        (Some(named), Some(implied)) if named != implied => {
            return Err(group.error(format!("`CategoryId` must be `{implied}` here")));
        }
        (named, implied) => named.or(implied).ok_or_else(|| group.error("`CategoryId` is missing"))?,
    };
    category::check(category).map_err(|cause| group.error(cause))?;
    let content = group
        .string("Content")?
        .map(|text| read_content(text, limits).map_err(|cause| group.error(format!("`Content`: {cause}"))));
    request.open(Group { content: content.transpose()?, ..Group::of(category) });
    for attribute in group.objects("Attribute")? {
        attribute.only(&["AttributeId", "Value", "DataType", "Issuer", "IncludeInResult"])?;
        let id = trim(attribute.required("AttributeId")?);
        if id.is_empty() {
            return Err(attribute.error("`AttributeId` is empty"));
        }
        let label = Label {
            category,
            id,
            issuer: attribute.string("Issuer")?,
            include_in_result: attribute.flag("IncludeInResult")?,
        };
        label.check().map_err(|cause| attribute.error(cause))?;
        value::read(&attribute)?.into_iter().for_each(|value| request.add(label, value));
    }
    Ok(())
}

/// §4.2.3: XML, as it is or in base64.
fn read_content(text: &str, limits: &Limits) -> Result<Arc<Tree<'static>>, String> {
    if trim(text).starts_with('<') {
        return xml::read_content(text, limits).map_err(|problem| problem.to_string());
    }
    let bytes = STANDARD
        .decode(text.split_ascii_whitespace().collect::<String>())
        .map_err(|_| "it is neither XML nor base64")?;
    decode::xml(&bytes).and_then(|text| xml::read_content(&text, limits)).map_err(|problem| problem.to_string())
}
