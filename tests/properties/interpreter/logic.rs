//! True, False and Indeterminate, as targets (§7.7) and the logical functions (§A.3.5) join them.

use super::{Error, departures};

/// `Err` is Indeterminate. For a target, true is Match and false is No match.
pub type Truth = Result<bool, Error>;

/// True if at least one is true; otherwise Indeterminate if at least one is; otherwise false.
pub fn or(operands: impl Iterator<Item = Truth>) -> Truth {
    let mut errors = Vec::new();
    for operand in operands {
        match operand {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(error) => errors.push(error),
        }
    }
    departures::reported(errors).map_or(Ok(false), Err)
}

/// False if at least one is false; otherwise Indeterminate if at least one is; otherwise true.
pub fn and(operands: impl Iterator<Item = Truth>) -> Truth {
    let mut errors = Vec::new();
    for operand in operands {
        match operand {
            Ok(true) => {}
            Ok(false) => return Ok(false),
            Err(error) => errors.push(error),
        }
    }
    departures::reported(errors).map_or(Ok(true), Err)
}

/// The sections of a 2.0 target: one Indeterminate decides, even beside a No match (2.0 §7.6).
pub fn all_sections(sections: impl Iterator<Item = Truth>) -> Truth {
    let sections: Vec<Truth> = sections.collect();
    match departures::reported(sections.iter().filter_map(|section| section.err())) {
        Some(error) => Err(error),
        None => and(sections.into_iter()),
    }
}

/// True if enough are true, false if too few could be, and otherwise Indeterminate.
pub fn n_of(minimum: usize, operands: &[Truth]) -> Truth {
    if operands.len() < minimum {
        return Err(Error::PROCESSING);
    }
    let true_ones = operands.iter().filter(|operand| matches!(operand, Ok(true))).count();
    let errors: Vec<Error> = operands.iter().filter_map(|operand| operand.err()).collect();
    if true_ones >= minimum {
        Ok(true)
    } else if true_ones + errors.len() < minimum {
        Ok(false)
    } else {
        departures::reported(errors).map_or(Ok(false), Err)
    }
}
