//! JSON, read strictly, with the way to each part kept for error messages.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value as Json};

use crate::format::closest;
use crate::xacml::quoted;

/// Below where serde_json gives up, which names no limit.
const DEEPEST: usize = 100;

/// Parses `text`. A name that comes twice in one object is refused: readers disagree on which counts.
pub fn parse(text: &str) -> Result<Json, String> {
    let malformed = |error| format!("malformed JSON: {error}");
    Unambiguous { depth: 0 }.deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(malformed)?;
    serde_json::from_str(text).map_err(malformed)
}

#[derive(Clone, Copy)]
struct Unambiguous {
    depth: usize,
}

impl Unambiguous {
    fn inner<E: de::Error>(self) -> Result<Self, E> {
        if self.depth == DEEPEST {
            return Err(E::custom(format!("the nesting exceeds the limit of {DEEPEST} levels")));
        }
        Ok(Self { depth: self.depth + 1 })
    }
}

impl<'de> DeserializeSeed<'de> for Unambiguous {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! accept {
    ($($method:ident($($type:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $type)?) -> Result<(), E> {
            Ok(())
        })*
    };
}

impl<'de> Visitor<'de> for Unambiguous {
    type Value = ();

    accept!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let inner = self.inner()?;
        while items.next_element_seed(inner)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        let (inner, mut names) = (self.inner()?, std::collections::BTreeSet::new());
        while let Some(name) = members.next_key::<String>()? {
            members.next_value_seed(inner)?;
            if let Some(name) = names.replace(name) {
                return Err(de::Error::custom(format!("{} is given twice", quoted(&name))));
            }
        }
        Ok(())
    }
}

/// A JSON object and its path, such as `Request.Category[0]`.
pub struct Object<'j> {
    members: &'j Map<String, Json>,
    path: String,
}

impl<'j> Object<'j> {
    pub fn new(json: &'j Json, path: String) -> Result<Self, String> {
        match json.as_object() {
            Some(members) => Ok(Self { members, path }),
            None => Err(format!("{path}: an object is due")),
        }
    }

    pub fn error(&self, message: impl fmt::Display) -> String {
        format!("{}: {message}", self.path)
    }

    /// Refuses other members: a misspelt `Attribute` must not pass for no attributes.
    pub fn only(&self, known: &[&str]) -> Result<(), String> {
        let Some(unknown) = self.members.keys().find(|name| !known.contains(&name.as_str())) else { return Ok(()) };
        let hint = closest(unknown, known)
            .map_or_else(|| format!("it takes {}", known.join(", ")), |name| format!("did you mean `{name}`?"));
        Err(self.error(format!("unknown member {}; {hint}", quoted(unknown))))
    }

    pub fn get(&self, name: &str) -> Option<&'j Json> {
        self.members.get(name).filter(|json| !json.is_null())
    }

    pub fn string(&self, name: &str) -> Result<Option<&'j str>, String> {
        self.get(name)
            .map(|json| json.as_str().ok_or_else(|| self.error(format!("`{name}` must be a string"))))
            .transpose()
    }

    pub fn required(&self, name: &str) -> Result<&'j str, String> {
        self.string(name)?.ok_or_else(|| self.error(format!("`{name}` is missing")))
    }

    pub fn flag(&self, name: &str) -> Result<bool, String> {
        self.get(name).map_or(Ok(false), |json| {
            json.as_bool().ok_or_else(|| self.error(format!("`{name}` must be true or false")))
        })
    }

    pub fn members(&self) -> &'j Map<String, Json> {
        self.members
    }

    pub fn object(&self, name: &str) -> Result<Option<Self>, String> {
        self.get(name).map(|json| Self::new(json, format!("{}.{name}", self.path))).transpose()
    }

    /// A member that is an array, or one item without the brackets, as version 1.0 allowed.
    pub fn items(&self, name: &str) -> &'j [Json] {
        match self.get(name) {
            Some(Json::Array(items)) => items,
            Some(only) => std::slice::from_ref(only),
            None => &[],
        }
    }

    pub fn objects(&self, name: &str) -> Result<Vec<Self>, String> {
        self.items(name)
            .iter()
            .enumerate()
            .map(|(index, json)| Self::new(json, format!("{}.{name}[{index}]", self.path)))
            .collect()
    }
}
