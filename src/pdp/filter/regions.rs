//! Joins the conditions of all the places into one, naming only those where the answer changes.
//!
//! The places that have one condition are gathered by how often it has begun and ended above them:
//! within these, but not within those, unless within these… So the number of tests grows with the
//! number of different conditions and with the depth of the tree, but not with its size.

use foldhash::HashMap;

use crate::filter::{Condition, Position};
use crate::repository::Path;

/// A place, and all that is below it down to the next places.
pub struct Region<'o> {
    pub path: &'o Path,
    pub own: Condition,
    pub below: Condition,
}

/// Each comes before those below it, and the root first.
pub struct Regions<'o>(pub Vec<Region<'o>>);

/// Where one condition is in force.
#[derive(Default)]
struct Extent<'o> {
    /// From the top: the paths where it begins, those where it ends, those where it begins again…
    edges: Vec<Vec<&'o str>>,
    /// How many of those lie above the place that is being looked at.
    level: usize,
    /// Single resources that differ from what is below them.
    also: Vec<&'o str>,
    except: Vec<&'o str>,
}

/// In the order in which they were met, so that the same repository gives the same text.
#[derive(Default)]
struct Extents<'c, 'o> {
    positions: HashMap<&'c Condition, usize>,
    all: Vec<(&'c Condition, Extent<'o>)>,
}

impl<'o> Regions<'o> {
    pub fn condition(&self) -> Condition {
        let mut extents = Extents::default();
        // The changes on the way down: where, from what and to what.
        let mut above: Vec<(&Path, Option<&Condition>, &Condition)> = Vec::new();
        for Region { path, own, below } in &self.0 {
            while let Some((_, from, to)) = above.pop_if(|(last, ..)| !path.is_below(last)) {
                from.into_iter().chain([to]).for_each(|condition| extents.change(condition, |own| own.level -= 1));
            }
            let inherited = above.last().map(|(.., to)| *to);
            if inherited != Some(below) {
                for condition in inherited.into_iter().chain([below]) {
                    extents.change(condition, |extent| extent.cross(path.as_str()));
                }
                above.push((path, inherited, below));
            }
            if own != below {
                extents.change(own, |extent| extent.also.push(path.as_str()));
                extents.change(below, |extent| extent.except.push(path.as_str()));
            }
        }
        Condition::any(extents.all.into_iter().map(|(condition, extent)| &extent.condition() & condition))
    }

    /// The places at or below which anything may be permitted.
    pub fn open(&self) -> impl Iterator<Item = &Region<'o>> {
        self.0.iter().filter(|region| !(region.own.is_false() && region.below.is_false()))
    }
}

impl<'c, 'o> Extents<'c, 'o> {
    /// Where nothing is permitted need not be said.
    fn change(&mut self, condition: &'c Condition, change: impl FnOnce(&mut Extent<'o>)) {
        if !condition.is_false() {
            let position = *self.positions.entry(condition).or_insert_with(|| {
                self.all.push((condition, Extent::default()));
                self.all.len() - 1
            });
            if let Some((_, extent)) = self.all.get_mut(position) {
                change(extent);
            }
        }
    }
}

impl<'o> Extent<'o> {
    fn cross(&mut self, path: &'o str) {
        match self.edges.get_mut(self.level) {
            Some(paths) => paths.push(path),
            None => self.edges.push(vec![path]),
        }
        self.level += 1;
    }

    fn condition(self) -> Condition {
        let but_not = |deeper: Condition, paths| Condition::located(Position::Within, paths).unless(&deeper);
        let subtrees = self.edges.into_iter().rev().fold(false.into(), but_not);
        &subtrees.unless(&Condition::located(Position::At, self.except)) | &Condition::located(Position::At, self.also)
    }
}
