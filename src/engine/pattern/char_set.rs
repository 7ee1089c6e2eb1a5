//! Sets of characters (XSD §F.1). A set is a formula over shared tables, so `[\w.]` copies none of `\w`'s 800 ranges.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::blocks;

#[derive(Debug, Clone)]
pub(super) enum CharSet {
    Ranges(ClassUnicode),
    Table(&'static ClassUnicode),
    Not(Box<CharSet>),
    Union(Box<[CharSet]>),
    Difference(Box<(CharSet, CharSet)>),
}

impl CharSet {
    pub fn of(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Self {
        Self::Ranges(ClassUnicode::new(ranges.into_iter().map(|r| ClassUnicodeRange::new(*r.start(), *r.end()))))
    }

    /// What `.` matches.
    pub fn wildcard() -> Self {
        Self::of(['\n'..='\n', '\r'..='\r']).negated()
    }

    /// What `\s`, `\i`, `\c`, `\d`, `\w` or one of their capitals matches (XSD §F.1.1).
    pub fn for_escape(letter: char) -> Option<Self> {
        let set = match letter.to_ascii_lowercase() {
            's' => Self::of(['\t'..='\n', '\r'..='\r', ' '..=' ']),
            'i' => Self::of(NAME_START),
            'c' => Self::of(NAME_START.into_iter().chain(NAME_REST)),
            'd' => Self::for_property("Nd")?,
            'w' => Self::Table(WORD.as_ref()?),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { set.negated() } else { set })
    }

    /// What `\p{name}` matches.
    pub fn for_property(name: &str) -> Option<Self> {
        match name.strip_prefix("Is") {
            Some(block) => blocks::ranges(block).map(Self::of),
            None => CATEGORIES.get(name).map(Self::Table),
        }
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn contains(&self, c: char) -> bool {
        let listed_in = |class: &ClassUnicode| {
            let ranges = class.ranges();
            ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
        };
        match self {
            Self::Ranges(class) => listed_in(class),
            Self::Table(class) => listed_in(class),
            Self::Not(set) => !set.contains(c),
            Self::Union(sets) => sets.iter().any(|set| set.contains(c)),
            Self::Difference(sets) => sets.0.contains(c) && !sets.1.contains(c),
        }
    }

    /// The formula worked out.
    pub fn ranges(&self) -> ClassUnicode {
        let changed = |mut class: ClassUnicode, change: &dyn Fn(&mut ClassUnicode)| {
            change(&mut class);
            class
        };
        match self {
            Self::Ranges(class) => class.clone(),
            Self::Table(class) => (*class).clone(),
            Self::Not(set) => changed(set.ranges(), &ClassUnicode::negate),
            Self::Union(sets) => ClassUnicode::new(sets.iter().flat_map(|set| set.ranges().ranges().to_vec())),
            Self::Difference(sets) => changed(sets.0.ranges(), &|class| class.difference(&sets.1.ranges())),
        }
    }

    /// The most binary searches that [`Self::contains`] makes.
    pub fn lookups(&self) -> usize {
        match self {
            Self::Ranges(_) | Self::Table(_) => 1,
            Self::Not(set) => set.lookups(),
            Self::Union(sets) => sets.iter().map(Self::lookups).sum(),
            Self::Difference(sets) => sets.0.lookups() + sets.1.lookups(),
        }
    }
}

/// `NameStartChar` (XML 1.0, fifth edition, §2.3).
const NAME_START: [RangeInclusive<char>; 16] = [
    ':'..=':',
    'A'..='Z',
    '_'..='_',
    'a'..='z',
    '\u{C0}'..='\u{D6}',
    '\u{D8}'..='\u{F6}',
    '\u{F8}'..='\u{2FF}',
    '\u{370}'..='\u{37D}',
    '\u{37F}'..='\u{1FFF}',
    '\u{200C}'..='\u{200D}',
    '\u{2070}'..='\u{218F}',
    '\u{2C00}'..='\u{2FEF}',
    '\u{3001}'..='\u{D7FF}',
    '\u{F900}'..='\u{FDCF}',
    '\u{FDF0}'..='\u{FFFD}',
    '\u{10000}'..='\u{EFFFF}',
];

/// What `NameChar` adds to `NameStartChar`.
const NAME_REST: [RangeInclusive<char>; 5] =
    ['-'..='.', '0'..='9', '\u{B7}'..='\u{B7}', '\u{300}'..='\u{36F}', '\u{203F}'..='\u{2040}'];

pub(super) const CATEGORY_NAMES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

static CATEGORIES: LazyLock<HashMap<&str, ClassUnicode>> = LazyLock::new(|| {
    CATEGORY_NAMES.split(' ').filter_map(|name| Some((name, unicode_table(&format!(r"\p{{gc={name}}}"))?))).collect()
});

static WORD: LazyLock<Option<ClassUnicode>> = LazyLock::new(|| unicode_table(r"[^\p{P}\p{Z}\p{C}]"));

/// `regex-syntax` gives out its Unicode data only by parsing a class written in its own syntax.
fn unicode_table(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(table)) => Some(table),
        HirKind::Literal(only_member) => {
            Some(ClassUnicode::new(str::from_utf8(&only_member.0).ok()?.chars().map(|c| ClassUnicodeRange::new(c, c))))
        }
        _ => None,
    }
}
