//! Where the resource is: its URI, parent, ancestors and workspace.

use super::aliases::{carried, is_among};
use super::{Answer, Finder, Inquiry, names};
use crate::repository::{Address, uri_of};
use crate::xacml::{AttributeKey, DataType, Value, category, id};

/// Fedora uses only this one of ModeShape's workspaces.
const WORKSPACE: &str = "default";

pub struct Common;

impl Finder for Common {
    fn name(&self) -> &'static str {
        "common"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        let lists = [
            &[id::ANCESTOR, id::ANCESTOR_OR_SELF, names::RESOURCE_URI, names::RESOURCE_PART][..],
            &names::PARENT,
            &names::WORKSPACE,
        ];
        matches!(key.data_type(), DataType::String | DataType::AnyUri)
            && lists.iter().any(|ids| is_among(key, category::RESOURCE, ids))
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        if names::WORKSPACE.contains(&key.id()) {
            return carried(key, &names::WORKSPACE, inquiry)
                .unwrap_or_else(|| Answer::parsed([WORKSPACE], key.data_type()));
        }
        if let Some(parents) =
            names::PARENT.contains(&key.id()).then(|| carried(key, &names::PARENT, inquiry)).flatten()
        {
            return parents;
        }
        match inquiry.address() {
            Ok(Some(address)) => of_address(key, &address, inquiry),
            Ok(None) => Answer::none(),
            Err(ambiguous) => Answer::failed(ambiguous),
        }
    }
}

fn of_address(key: &AttributeKey, Address { path, part, .. }: &Address, inquiry: &Inquiry<'_>) -> Answer {
    let as_uri = key.data_type() == DataType::AnyUri || key.id() == names::RESOURCE_URI;
    let value = |path: &str| if as_uri { Value::parse(key.data_type(), &uri_of(path)) } else { Ok(path.into()) };
    match key.id() {
        names::RESOURCE_PART => Answer::parsed(part.and_then(|part| part.name()), key.data_type()),
        names::RESOURCE_URI => Answer::all([value(path.as_str())]),
        id::ANCESTOR_OR_SELF => Answer::all(path.lineage().map(value)),
        id::ANCESTOR => Answer::all(path.lineage().filter(|ancestor| *ancestor != path.as_str()).map(value)),
        // The parent is always a resource that exists.
        _ => match inquiry.place() {
            Some(nearest) if nearest.path != *path => Answer::all([value(nearest.path.as_str())]),
            _ => Answer::all(path.split().map(|(parent, _)| value(parent))),
        },
    }
}
