//! What the built-in finders would say of a resource that is not known yet, as conditions on it.

use std::sync::Arc;

use super::dependence::Dependence;
use crate::engine::partial::{Translation, Unknown};
use crate::filter::{Attribute, Condition, Fact, Position, Source, ValueTest, has_one_spelling};
use crate::repository::{Address, uri_of};
use crate::xacml::{DataType, Slot, Value, quoted};

/// An RDF property.
impl Unknown for Attribute {
    fn has_value(&self, test: ValueTest, passes: bool) -> Translation<Condition> {
        if !passes && !test.has_complement() {
            return Err("it asks that all of a property's values end with, contain or match something".into());
        }
        Ok(Fact::Value { attribute: self.clone(), test, passes }.into())
    }

    fn is_present(&self) -> Translation<Condition> {
        Ok(Fact::Present(self.clone()).into())
    }

    fn has_several(&self) -> Translation<Condition> {
        Ok(Fact::Several(self.clone()).into())
    }

    fn is_malformed(&self) -> Translation<Condition> {
        Ok(Fact::Malformed(self.clone()).into())
    }
}

/// The path or the URI, of which every resource has exactly one.
pub struct Whole(pub Attribute);

impl Whole {
    fn passes(&self, test: ValueTest) -> Condition {
        let fact = |test| Condition::from(Fact::Value { attribute: self.0.clone(), test, passes: true });
        let ValueTest::Among(values) = test else { return fact(test) };
        let (paths, others) = named_paths(&values, self.0.source == Source::Uri);
        &Condition::located(Position::At, paths) | &fact(ValueTest::Among(others))
    }
}

impl Unknown for Whole {
    fn has_value(&self, test: ValueTest, passes: bool) -> Translation<Condition> {
        Ok(if passes { self.passes(test) } else { !&self.passes(test) })
    }

    fn is_present(&self) -> Translation<Condition> {
        Ok(true.into())
    }

    fn has_several(&self) -> Translation<Condition> {
        Ok(false.into())
    }

    fn is_malformed(&self) -> Translation<Condition> {
        Ok(false.into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lineage {
    Parent,
    Ancestors,
    AncestorsOrSelf,
}

impl Lineage {
    pub fn of(self, slot: Slot) -> Dependence {
        Dependence::Resource(Arc::new(Relatives { lineage: self, slot }))
    }
}

struct Relatives {
    lineage: Lineage,
    slot: Slot,
}

impl Relatives {
    fn has_exactly(&self, paths: Vec<String>) -> Condition {
        let position = match self.lineage {
            Lineage::Parent => Position::ChildOf,
            Lineage::Ancestors => Position::Below,
            Lineage::AncestorsOrSelf => Position::Within,
        };
        Condition::located(position, paths)
    }

    /// A path with accents is compared as a string, since it equals more than one path.
    fn has_equal(&self, path: &Value) -> Condition {
        let own = Whole(Attribute { source: Source::Path, data_type: DataType::String });
        let uri = Whole(Attribute { source: Source::Uri, data_type: DataType::AnyUri });
        let start = format!("{}/", path.text().unwrap_or_default());
        let deeper = format!("({}){{{}}}.*", "[^/]*[/]", start.matches('/').count() + 1);
        let below = own.passes(ValueTest::StartsWith(start));
        match self.lineage {
            Lineage::Parent => below.unless(&uri.passes(ValueTest::Matches(deeper))),
            Lineage::Ancestors => below,
            Lineage::AncestorsOrSelf => &below | &own.passes(ValueTest::Among(vec![path.clone()])),
        }
    }
}

impl Unknown for Relatives {
    fn has_value(&self, test: ValueTest, passes: bool) -> Translation<Condition> {
        let (ValueTest::Among(values), true) = (test, passes) else {
            return Err(format!("it asks more of {} than whether a path is among its values", quoted(self.slot.id())));
        };
        let (paths, others) = named_paths(&values, self.slot.data_type() == DataType::AnyUri);
        Ok(Condition::any(others.iter().map(|path| self.has_equal(path)).chain([self.has_exactly(paths)])))
    }

    fn is_present(&self) -> Translation<Condition> {
        Ok(if self.lineage == Lineage::AncestorsOrSelf { true.into() } else { !&root(Position::At) })
    }

    fn has_several(&self) -> Translation<Condition> {
        Ok(match self.lineage {
            Lineage::Parent => false.into(),
            Lineage::Ancestors => !&(&root(Position::At) | &root(Position::ChildOf)),
            Lineage::AncestorsOrSelf => !&root(Position::At),
        })
    }

    fn is_malformed(&self) -> Translation<Condition> {
        Ok(false.into())
    }
}

/// It holds the reason.
pub struct Unknowable(pub String);

impl Unknown for Unknowable {
    fn has_value(&self, _: ValueTest, _: bool) -> Translation<Condition> {
        self.is_present()
    }

    fn is_present(&self) -> Translation<Condition> {
        Err(self.0.clone())
    }

    fn has_several(&self) -> Translation<Condition> {
        self.is_present()
    }

    fn is_malformed(&self) -> Translation<Condition> {
        self.is_present()
    }
}

fn root(position: Position) -> Condition {
    Condition::located(position, ["/"])
}

/// The paths that `values` are the only spellings of, and the values that spell several.
/// One that is no canonical path or URI equals nothing.
fn named_paths(values: &[Value], are_uris: bool) -> (Vec<String>, Vec<Value>) {
    let (mut paths, mut others) = (Vec::new(), Vec::new());
    for (value, text) in values.iter().filter_map(|value| Some((value, value.text()?))) {
        let uri = if are_uris { text.to_owned() } else { uri_of(text) };
        match Address::of_id(&uri).filter(|path| uri_of(path.as_str()) == uri) {
            Some(path) if are_uris || has_one_spelling(text) => paths.push(path.to_string()),
            Some(_) => others.push(value.clone()),
            None => {}
        }
    }
    (paths, others)
}
