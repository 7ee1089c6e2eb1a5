//! A subject, a resource, an action or a context as XACML attributes ("Information Model").

use serde_json::{Map, Value as Json};

use crate::format::json::document::Object;
use crate::xacml::request::Attribute;
use crate::xacml::{Meaning, Value, category, id, quoted};
use crate::{Limits, limits};

const SUBJECT_TYPE: &str = "urn:trilby:subject:type";
const RESOURCE_TYPE: &str = "urn:trilby:resource:type";

/// A name is repeated for each member below it, so the attributes may be this many times a request's size.
const GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Subject,
    Resource,
    Action,
    Context,
}

impl Role {
    pub fn member(self) -> &'static str {
        match self {
            Self::Subject => "subject",
            Self::Resource => "resource",
            Self::Action => "action",
            Self::Context => "context",
        }
    }

    fn category(self) -> &'static str {
        match self {
            Self::Subject => category::SUBJECT,
            Self::Resource => category::RESOURCE,
            Self::Action => category::ACTION,
            Self::Context => category::ENVIRONMENT,
        }
    }

    /// The member that identifies such an entity, and the attribute that it becomes.
    fn identifier(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::Subject => Some(("id", id::SUBJECT_ID)),
            Self::Resource => Some(("id", id::RESOURCE_ID)),
            Self::Action => Some(("name", id::ACTION_ID)),
            Self::Context => None,
        }
    }

    fn type_attribute(self) -> Option<&'static str> {
        match self {
            Self::Subject => Some(SUBJECT_TYPE),
            Self::Resource => Some(RESOURCE_TYPE),
            Self::Action | Self::Context => None,
        }
    }

    fn reserves(self, name: &str) -> bool {
        self.type_attribute() == Some(name) || self.identifier().is_some_and(|(_, attribute)| attribute == name)
    }
}

pub struct Entity {
    role: Role,
    /// Its `type`; empty for an action or a context.
    pub kind: String,
    /// Its `id`, or an action's `name`; empty for a context.
    pub id: String,
    /// Its type and its properties.
    pub attributes: Vec<Attribute>,
    /// The bytes in the names and the values of these.
    pub size: usize,
}

impl Entity {
    /// The member of `request` that has this role, if it is there.
    pub fn read(request: &Object<'_>, role: Role, limits: &Limits) -> Result<Option<Self>, String> {
        let Some(object) = request.object(role.member())? else { return Ok(None) };
        let id = role.identifier().map(|(member, _)| object.required(member)).transpose()?.unwrap_or_default();
        let entity = Self::unidentified(&object, role, limits)?;
        Ok(Some(Self { id: id.to_owned(), size: entity.size + id.len(), ..entity }))
    }

    pub fn action(name: &str) -> Self {
        Self { role: Role::Action, kind: String::new(), id: name.into(), attributes: Vec::new(), size: name.len() }
    }

    /// All of an entity but its id.
    pub fn unidentified(object: &Object<'_>, role: Role, limits: &Limits) -> Result<Self, String> {
        let mut entity = Self { role, kind: String::new(), id: String::new(), attributes: Vec::new(), size: 0 };
        if let Some(attribute) = role.type_attribute() {
            entity.kind = object.required("type")?.to_owned();
            entity.size = entity.kind.len();
            entity.attributes.push(entity.attribute(attribute, &entity.kind));
        }
        let properties = match role {
            Role::Context => Some(object.members()),
            _ => object.object("properties")?.map(|properties| properties.members()),
        };
        let added = properties.map_or(Ok(()), |properties| entity.add_members(None, properties, limits));
        added.map(|()| entity).map_err(|cause| object.error(cause))
    }

    pub fn id_attribute(&self) -> Option<Attribute> {
        self.role.identifier().map(|(_, attribute)| self.attribute(attribute, &self.id))
    }

    /// The values of a property that holds no object.
    pub fn texts(&self, property: &str) -> Result<Vec<String>, String> {
        let is_below = |name: &str| name.strip_prefix(property).is_some_and(|rest| rest.starts_with('.'));
        if self.attributes.iter().any(|attribute| is_below(attribute.key.id())) {
            return Err(format!("`{property}` of the {} must hold strings, not objects", self.role.member()));
        }
        let named = self.attributes.iter().filter(|attribute| attribute.key.id() == property);
        Ok(named.flat_map(|attribute| &attribute.values).map(Value::to_string).collect())
    }

    fn attribute(&self, id: &str, text: &str) -> Attribute {
        Attribute::untyped(self.role.category(), id, [Value::from(text)].into())
    }

    fn add_members(&mut self, path: Option<&str>, members: &Map<String, Json>, limits: &Limits) -> Result<(), String> {
        members.iter().try_for_each(|(name, json)| {
            let name = path.map_or_else(|| name.clone(), |path| format!("{path}.{name}"));
            self.grow(name.len(), limits)?;
            self.add(&name, json, limits)
        })
    }

    /// An array is a bag, and the members of an object are named `outer.inner`.
    fn add(&mut self, name: &str, json: &Json, limits: &Limits) -> Result<(), String> {
        let text = match json {
            Json::Null => return Ok(()),
            Json::Array(items) => return items.iter().try_for_each(|item| self.add(name, item, limits)),
            Json::Object(members) => return self.add_members(Some(name), members, limits),
            Json::String(text) => text.clone(),
            // JSON does not tell 5.0 from 5, so both must be an integer.
            Json::Number(_) | Json::Bool(_) => json.to_string().trim_end_matches(".0").to_owned(),
        };
        self.grow(name.len() + text.len(), limits)?;
        let attribute = self.attribute(name, &text);
        if self.role.reserves(name) || attribute.key.meaning() != Meaning::Ordinary {
            return Err(format!(
                "{} cannot be a property; it would change whom or what the request is about",
                quoted(name)
            ));
        }
        match self.attributes.last_mut().filter(|last| last.key.id() == name) {
            Some(last) => last.values.extend(attribute.values),
            None => self.attributes.push(attribute),
        }
        Ok(())
    }

    fn grow(&mut self, bytes: usize, limits: &Limits) -> Result<(), String> {
        self.size += bytes;
        let most = limits.request_bytes.saturating_mul(GROWTH);
        if self.size > most {
            return Err(limits::exceeded("the size of the properties", "a multiple of max-request-bytes", most));
        }
        Ok(())
    }
}
