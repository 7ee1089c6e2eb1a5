//! Reads a class in square brackets (XSD §F.1).

use std::ops::RangeInclusive;

use super::{Cause, CharSet, Parser, PatternError, Token};

impl Parser {
    /// The rest of a class whose `[` has been taken.
    pub(super) fn class(&mut self) -> Result<CharSet, PatternError> {
        let opening = self.position;
        let negated = self.eat("^");
        if self.eat("]") {
            return Err(Cause::EmptyClass.at(opening));
        }
        let members = self.members(opening)?;
        let mut set = if negated { members.negated() } else { members };
        if self.eat("-[") {
            set = CharSet::Difference(Box::new((set, self.nested(Self::class)?)));
        }
        match self.next() {
            Some(Token::Bare(']')) => Ok(set),
            Some(_) => Err(Cause::SubtractionNotLast.at(self.position)),
            None => Err(Cause::Unclosed('[').at(opening)),
        }
    }

    /// One or more members, up to the closing bracket or a subtraction.
    fn members(&mut self, opening: usize) -> Result<CharSet, PatternError> {
        let (mut sets, mut ranges) = (Vec::new(), Vec::new());
        loop {
            match self.next().ok_or(Cause::Unclosed('[').at(opening))? {
                Token::Bare('[') => return Err(Cause::NestedClass.at(self.position)),
                Token::WordBoundary => return Err(Cause::BoundaryInClass.at(self.position)),
                Token::Set { set, names_case } => sets.push(self.named_set(set, names_case)?),
                Token::Bare('-') => ranges.push('-'..='-'),
                Token::Bare(first) | Token::Escaped(first) => ranges.push(self.range_from(first)?),
            }
            if matches!((self.bare(0), self.bare(1)), (Some(']'), _) | (Some('-'), Some('['))) {
                break;
            }
        }
        let listed = self.listed_set(ranges);
        Ok(if sets.is_empty() { listed } else { CharSet::Union(sets.into_iter().chain([listed]).collect()) })
    }

    /// An unescaped hyphen is never the end of a range, so `--` is two plain hyphens.
    fn range_from(&mut self, first: char) -> Result<RangeInclusive<char>, PatternError> {
        let start = self.position;
        if matches!(self.bare(1), Some('[' | ']' | '-')) || !self.eat("-") {
            return Ok(first..=first);
        }
        match self.next() {
            Some(Token::Bare(last) | Token::Escaped(last)) if first <= last => Ok(first..=last),
            Some(Token::Bare(_) | Token::Escaped(_)) => Err(Cause::BackwardRange.at(start)),
            _ => Err(Cause::RangeWithoutEnd.at(start)),
        }
    }

    /// As in Java, `(?i)` pairs ASCII letters only: `(?i)kim` must not let in a name spelt with the Kelvin sign.
    pub(super) fn listed_set(&self, mut ranges: Vec<RangeInclusive<char>>) -> CharSet {
        if self.ignore_case {
            for (lower, upper) in ('a'..='z').zip('A'..='Z') {
                if ranges.iter().any(|range| range.contains(&lower) || range.contains(&upper)) {
                    ranges.extend([lower..=lower, upper..=upper]);
                }
            }
        }
        CharSet::of(ranges)
    }

    pub(super) fn named_set(&self, set: CharSet, names_case: bool) -> Result<CharSet, PatternError> {
        if names_case && self.ignore_case { Err(Cause::CaseCategoryIgnoringCase.at(self.position)) } else { Ok(set) }
    }
}
