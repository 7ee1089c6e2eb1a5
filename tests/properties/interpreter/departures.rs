//! Everything that the interpreter takes from Trilby and not from the standard: the choices that
//! the standard leaves open, and the intended departures from it. The other files hold none.
//!
//! One choice needs no code. Children and arguments are evaluated in written order, and only
//! until the result is known, so an error further on is never met.

use std::net::IpAddr;

use super::logic::Truth;
use super::{Code, Decision, Error, Verdict};
use crate::model::{Algorithm, Designator, Situation, Value};

/// A finder that fails, or a reference that resolves nowhere or goes round: the true answer is not known.
pub const FAULT: Error = Error { code: Code::Processing, is_fault: true };

/// Of the errors that were met, the first is reported, unless a later one is a fault.
pub fn reported(errors: impl IntoIterator<Item = Error>) -> Option<Error> {
    errors.into_iter().reduce(|first, later| if later.is_fault && !first.is_fault { later } else { first })
}

/// The child that an explanation follows: the first with the combined decision. Among failures, those
/// that might have overridden their siblings go first, and of these a fault.
pub fn deciding<'v, 'a>(
    algorithm: Algorithm,
    children: &'v [Verdict<'a>],
    combined: Decision,
) -> Option<&'v Verdict<'a>> {
    if !combined.is_indeterminate() {
        return children.iter().find(|child| child.decision == combined);
    }
    let overridden = match algorithm {
        Algorithm::DenyOverrides | Algorithm::LegacyDenyOverrides => Some(Decision::IndeterminateP),
        Algorithm::PermitOverrides | Algorithm::LegacyPermitOverrides => Some(Decision::IndeterminateD),
        _ => None,
    };
    let failing = children.iter().filter_map(|child| Some((child, child.error?)));
    failing.min_by_key(|(child, error)| (Some(child.decision) == overridden, !error.is_fault)).map(|(child, _)| child)
}

/// Against §C.7, a fault among the children keeps `permit-unless-deny` from permitting.
pub fn closed_on_fault(algorithm: Algorithm, combined: Decision, error: Option<Error>) -> Decision {
    let met_fault = error.is_some_and(|error| error.is_fault);
    if algorithm == Algorithm::PermitUnlessDeny && combined == Decision::Permit && met_fault {
        Decision::IndeterminateDP
    } else {
        combined
    }
}

/// What the context handler adds when the request has no match (§7.3.5). It has no issuer.
pub fn found(situation: &Situation, designator: &Designator) -> Result<Vec<Value>, Error> {
    match situation.findings.iter().find(|finding| finding.key == designator.key) {
        Some(finding) if designator.issuer.is_none() => finding.values.clone().ok_or(FAULT),
        _ => Ok(Vec::new()),
    }
}

/// §A.3.16 leaves it open how a loop of `access-permitted` is ended.
pub const MOST_NESTED_DECISIONS: usize = 64;

/// Against §A.3.16, `access-permitted` is not false but a fault if the decision is Indeterminate.
pub fn is_permitted(nested: Decision) -> Truth {
    if nested.is_indeterminate() { Err(FAULT) } else { Ok(nested == Decision::Permit) }
}

/// Trilby's own function `ipAddress-in-range`, for a range such as `192.0.2.0/24`.
pub fn is_in_range(range: &str, address: IpAddr) -> bool {
    let bits = |address| match address {
        IpAddr::V4(address) => format!("{:032b}", address.to_bits()),
        IpAddr::V6(address) => format!("{:0128b}", address.to_bits()),
    };
    let (network, length) = range.split_once('/').expect("a range has a prefix length");
    let (network, address) = (bits(network.parse().unwrap()), bits(address));
    network.len() == address.len() && address.starts_with(&network[..length.parse().unwrap()])
}

/// Integers have 64 bits, at every step of a sum or a product.
pub fn integer(exact: i128) -> Result<Value, Error> {
    i64::try_from(exact).map(Value::Integer).map_err(|_| Error::PROCESSING)
}

/// Against IEEE 754, which §A.3.1 cites, NaN equals NaN.
pub fn doubles_equal(left: f64, right: f64) -> bool {
    left == right || (left.is_nan() && right.is_nan())
}
