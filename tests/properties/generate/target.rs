//! Targets.

use super::{Generator, vocabulary};
use crate::model::{AllOf, AnyOf, Category, Designator, Function, Key, Match, Target, Value, Version};

impl Generator<'_> {
    pub(super) fn target(&mut self) -> Target {
        let count = self.pick(&[1, 1, 1, 1, 2, 2, 3]);
        let mut keys: Vec<Key> = (0..count).map(|_| self.key(|_| true)).collect();
        if self.version == Version::V2 {
            keys.sort_by_key(|key| key.category);
            keys.dedup_by_key(|key| key.category);
        }
        keys.into_iter().map(|key| self.any_of(key)).collect()
    }

    /// Mostly alternatives for one attribute, which the engine may merge into one look-up.
    fn any_of(&mut self, key: Key) -> AnyOf {
        let usual = self.designator(key);
        let count = self.pick(&[1, 1, 1, 1, 2, 2, 3]);
        let alternative = |this: &mut Self| {
            let designator = if this.chance(70) { usual } else { this.designator_beside(key.category) };
            this.all_of(designator)
        };
        self.several(count, count, alternative)
    }

    fn all_of(&mut self, first: Designator) -> AllOf {
        let mut matches = vec![self.one_match(first)];
        if self.chance(15) {
            let second = self.designator_beside(first.key.category);
            matches.push(self.one_match(second));
        }
        matches
    }

    /// One that may share an `AnyOf` with an attribute of `category`.
    fn designator_beside(&mut self, category: Category) -> Designator {
        let may_mix = self.version == Version::V3;
        let key = self.key(|key| may_mix || key.category == category);
        self.designator(key)
    }

    fn one_match(&mut self, designator: Designator) -> Match {
        let data_type = designator.key.data_type;
        let function =
            if self.chance(self.habits.inequality) { self.relation(data_type) } else { Function::Equal(data_type) };
        let value = match function {
            Function::RegexpMatch => Value::String(self.pick(&vocabulary::PATTERNS).into()),
            _ => vocabulary::value(self.rng, data_type),
        };
        Match { function, value, designator }
    }
}
