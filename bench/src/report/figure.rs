//! A measured quantity, and how it is written.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Figure {
    Nanoseconds(f64),
    PerSecond(f64),
    Mebibytes(f64),
}

impl Figure {
    pub fn rate(nanoseconds_each: f64) -> Self {
        Self::PerSecond(1e9 / nanoseconds_each)
    }

    pub fn value(self) -> f64 {
        let (Self::Nanoseconds(value) | Self::PerSecond(value) | Self::Mebibytes(value)) = self;
        value
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = match self {
            Self::Nanoseconds(1e9..) => (1e9, " s"),
            Self::Nanoseconds(1e6..) => (1e6, " ms"),
            Self::Nanoseconds(1e3..) => (1e3, " µs"),
            Self::Nanoseconds(_) => (1.0, " ns"),
            Self::PerSecond(_) => (1.0, "/s"),
            Self::Mebibytes(_) => (1.0, " MiB"),
        };
        write!(f, "{}{unit}", three_digits(self.value() / scale))
    }
}

/// Rounds to three significant digits, drops trailing zeros and groups the thousands: `0.85`, `12.3`, `45,600`.
pub fn three_digits(number: f64) -> String {
    let rounded: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    let mut text = rounded.to_string();
    if rounded >= 1e3 {
        for position in (1..text.len()).rev().skip(2).step_by(3) {
            text.insert(position, ',');
        }
    }
    text
}
