//! One line of the report: Trilby's figure, what it is set against, and the goal for their ratio.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::figure::{Figure, three_digits};

#[derive(Clone)]
pub struct Row {
    pub measure: String,
    pub trilby: Figure,
    pub reference: Option<Reference>,
    pub goal: Option<Goal>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Reference {
    pub name: &'static str,
    #[serde(flatten)]
    pub figure: Figure,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// The least that the reference's figure divided by Trilby's may be.
    TimesLess(f64),
    /// The least that Trilby's figure divided by the reference's may be.
    AtLeast(f64),
    /// The most that Trilby's figure divided by the reference's may be.
    AtMost(f64),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Met,
    Short,
    /// There is a goal, but the reference was left out.
    NotCompared,
}

impl Row {
    pub fn new(measure: impl Into<String>, trilby: Figure) -> Self {
        Self { measure: measure.into(), trilby, reference: None, goal: None }
    }

    pub fn against(self, name: &'static str, figure: Figure) -> Self {
        Self { reference: Some(Reference { name, figure }), ..self }
    }

    pub fn goal(self, goal: Goal) -> Self {
        Self { goal: Some(goal), ..self }
    }

    /// Trilby's figure over the reference's, or the inverse where the goal is stated that way.
    pub fn ratio(&self) -> Option<f64> {
        let (ours, theirs) = (self.trilby.value(), self.reference?.figure.value());
        Some(if matches!(self.goal, Some(Goal::TimesLess(_))) { theirs / ours } else { ours / theirs })
    }

    /// `None` for a row that has no goal.
    pub fn verdict(&self) -> Option<Verdict> {
        Some(match (self.goal?, self.ratio()) {
            (_, None) => Verdict::NotCompared,
            (Goal::TimesLess(least) | Goal::AtLeast(least), Some(ratio)) if ratio >= least => Verdict::Met,
            (Goal::AtMost(most), Some(ratio)) if ratio <= most => Verdict::Met,
            _ => Verdict::Short,
        })
    }
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = json!({
            "measure": self.measure,
            "trilby": self.trilby,
            "against": self.reference,
            "ratio": self.ratio(),
            "goal": self.goal,
            "verdict": self.verdict().map(|verdict| verdict.to_string()),
        });
        row.serialize(serializer)
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TimesLess(least) | Self::AtLeast(least) => write!(f, "≥ {}", three_digits(least)),
            Self::AtMost(most) => write!(f, "≤ {}", three_digits(most)),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Met => "met",
            Self::Short => "short",
            Self::NotCompared => "not compared",
        })
    }
}
