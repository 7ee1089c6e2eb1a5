//! True, false and Indeterminate, as matches (§7.6), targets (§7.7) and functions (§A.3.5) join them.

use super::Failure;

pub type Truth = Result<bool, Failure>;

/// True if any is true, even after a failure.
#[inline]
pub fn any(operands: impl IntoIterator<Item = Truth>) -> Truth {
    until(true, operands)
}

/// False if any is false, even after a failure.
#[inline]
pub fn all(operands: impl IntoIterator<Item = Truth>) -> Truth {
    until(false, operands)
}

/// [`any`] if `decisive` is true, and [`all`] if it is false.
#[inline]
pub fn until(decisive: bool, operands: impl IntoIterator<Item = Truth>) -> Truth {
    let mut failed = None;
    for operand in operands {
        match operand {
            Ok(truth) if truth == decisive => return Ok(decisive),
            Ok(_) => {}
            Err(failure) if failure.is_pending() => return Err(failure),
            Err(failure) => failed = Some(failure.after(failed)),
        }
    }
    failed.map_or(Ok(!decisive), Err)
}

/// The sections of a 2.0 target, where a failure outweighs a mismatch (2.0 §7.6).
pub fn all_strictly(operands: impl IntoIterator<Item = Truth>) -> Truth {
    let mut all_true = true;
    all(operands.into_iter().map(|operand| operand.map(|truth| all_true &= truth).map(|()| true)))?;
    Ok(all_true)
}

/// `n-of`. It fails only if the operands that failed could have tipped the balance.
pub fn at_least(count: i64, mut operands: impl ExactSizeIterator<Item = Truth>) -> Truth {
    let needed = usize::try_from(count).ok().filter(|needed| *needed <= operands.len());
    let mut needed = needed
        .ok_or_else(|| Failure::processing(format!("`n-of` asks for {count} of {} arguments", operands.len())))?;
    let (mut failed, mut unknown) = (None, 0);
    while needed > 0 {
        if operands.len() + unknown < needed {
            return Ok(false);
        }
        match operands.next() {
            Some(Ok(truth)) => needed -= usize::from(truth),
            Some(Err(failure)) if failure.is_pending() => return Err(failure),
            Some(Err(failure)) => (failed, unknown) = (Some(failure.after(failed)), unknown + 1),
            None => return failed.map_or(Ok(false), Err),
        }
    }
    Ok(true)
}
