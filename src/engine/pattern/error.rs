//! Why a pattern is refused, and what to write instead.

use crate::xacml::printable;

/// Shown as: `*` has nothing to repeat, at character 1; this looks like a glob: write `.*\.tif`
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}, at character {position}; {}", printable(&cause.to_string()), printable(&cause.hint()))]
pub struct PatternError {
    pub(super) cause: Cause,
    /// Counted in characters, from 1.
    pub(super) position: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("the pattern exceeds the limit of {0} characters")]
    TooLong(usize),
    #[error("the pattern exceeds the limit of {0} steps once its repetitions are written out")]
    TooLarge(usize),
    #[error("the pattern exceeds the limit of {0} levels of nesting")]
    TooDeep(usize),
    #[error("`{0}` is never closed")]
    Unclosed(char),
    #[error("`)` closes no group")]
    UnopenedGroup,
    #[error("`{0}` has nothing to repeat")]
    NothingToRepeat(char),
    #[error("`*` has nothing to repeat")]
    Glob { as_pattern: String },
    #[error("a quantifier follows a quantifier")]
    StackedQuantifier,
    #[error("possessive quantifiers are not supported")]
    Possessive,
    #[error("`{{` does not begin a count")]
    MalformedCount,
    #[error("the range runs backwards")]
    BackwardRange,
    #[error("back-references are not supported")]
    BackReference,
    #[error("look-ahead and look-behind are not supported")]
    LookAround,
    #[error("this kind of `(?` group is not supported")]
    UnknownGroup,
    #[error("the pattern ends in a backslash")]
    TrailingBackslash,
    #[error("unknown escape `\\{0}`")]
    UnknownEscape(char),
    #[error("the escape does not give a character's code")]
    MalformedCode,
    #[error("`\\p` and `\\P` need a name in braces")]
    MalformedProperty,
    #[error("unknown category or block `{0}`")]
    UnknownProperty(String),
    #[error("engines disagree on what a letter-case category means after `(?i)`")]
    CaseCategoryIgnoringCase,
    #[error("the class is empty")]
    EmptyClass,
    #[error("a class inside a class is not supported")]
    NestedClass,
    #[error("the class goes on after a subtraction")]
    SubtractionNotLast,
    #[error("the range does not end in a single character")]
    RangeWithoutEnd,
    #[error("`\\b` has no meaning inside a class")]
    BoundaryInClass,
}

impl Cause {
    pub(super) fn at(self, position: usize) -> PatternError {
        PatternError { cause: self, position }
    }

    fn hint(&self) -> String {
        let hint = match self {
            Self::Unclosed(c) | Self::NothingToRepeat(c) => return format!(r"write `\{c}` for the character itself"),
            Self::Glob { as_pattern } => return format!("this looks like a glob: write `{as_pattern}`"),
            Self::TooLong(_) => "split it into several patterns",
            Self::TooLarge(_) => "lower the counts, or use `*` or `+`",
            Self::TooDeep(_) => "remove some brackets",
            Self::UnopenedGroup => r"write `\)` for the character itself",
            Self::StackedQuantifier => "remove one, or use a group, as in `(a{2})*`",
            Self::Possessive => "remove the `+`",
            Self::MalformedCount => r"write `{2}`, `{2,}` or `{2,5}`, or `\{` for the character itself",
            Self::BackwardRange => "put the lower end first",
            Self::BackReference => "write out the alternatives",
            Self::LookAround => "combine separate matches with the functions `and` and `not`",
            Self::UnknownGroup => "only `(?:...)`, `(?i:...)` and `(?i)` are",
            Self::UnknownEscape('A' | 'Z' | 'z') => "write `^` for the start of the text and `$` for its end",
            Self::TrailingBackslash | Self::UnknownEscape(_) => r"write `\\` for a backslash",
            Self::MalformedCode => r"write `\xHH` or `\uHHHH`, with surrogates only in pairs",
            Self::MalformedProperty | Self::UnknownProperty(_) => r"use a name like `\p{Lu}` or `\p{IsBasicLatin}`",
            Self::CaseCategoryIgnoringCase => r"write `\p{L}`, or keep it outside `(?i:...)`",
            Self::EmptyClass => r"write `\]` for the character itself",
            Self::NestedClass => r"write `[a-cx-z]` to unite, `[a-z-[aeiou]]` to subtract, or `\[` for a bracket",
            Self::SubtractionNotLast => "put the subtraction last, as in `[a-z0-9-[aeiou]]`",
            Self::RangeWithoutEnd => r"write `\-` for a hyphen",
            Self::BoundaryInClass => "move it outside the brackets",
        };
        hint.to_owned()
    }
}
