//! The crate's error, and the checks that raise it.

use std::fmt::Display;

/// How far from 1 the probabilities of a rounded table may sum.
const ROUNDING: f64 = 0.02;

/// Why an input was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside its range.
    #[error("{what} must be {expected}, but is {value}")]
    OutOfRange {
        /// The quantity.
        what: String,
        /// Its range, in words.
        expected: &'static str,
        /// The rejected value.
        value: f64,
    },
    /// Two lists that go together differ in length.
    #[error("expected {expected} {what}, but found {found}")]
    Length {
        /// What the list holds.
        what: &'static str,
        /// The length that it needs.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// There is too little to work from.
    #[error("too few {what}: found {found}, need at least {needed}")]
    TooFew {
        /// What is counted.
        what: &'static str,
        /// The least number.
        needed: usize,
        /// The number found.
        found: usize,
    },
    /// A list that must increase does not.
    #[error("{what} must increase, but entry {index} is {value} after {previous}")]
    Unsorted {
        /// What the list holds.
        what: &'static str,
        /// The entry that is out of order, from 0.
        index: usize,
        /// Its value.
        value: f64,
        /// The value before it.
        previous: f64,
    },
    /// The data do not allow what was asked of them.
    #[error("cannot {action}: {reason}")]
    Unsuitable {
        /// What was asked.
        action: &'static str,
        /// What stands in the way.
        reason: String,
    },
    /// A turbine or a flow case was refused.
    #[error(transparent)]
    Core(#[from] leeward_core::Error),
}

pub(crate) fn unsuitable(action: &'static str, reason: impl Display) -> Error {
    Error::Unsuitable { action, reason: reason.to_string() }
}

/// Passes `value` on if it is finite and `ok`, and otherwise names it.
pub(crate) fn require(
    ok: bool,
    what: impl Display,
    expected: &'static str,
    value: f64,
) -> Result<f64, Error> {
    if !(ok && value.is_finite()) {
        return Err(Error::OutOfRange { what: what.to_string(), expected, value });
    }
    Ok(value)
}

pub(crate) fn speed(what: impl Display, value: f64) -> Result<f64, Error> {
    require((0.0..=200.0).contains(&value), what, "between 0 and 200 m/s", value)
}

pub(crate) fn intensity(value: f64) -> Result<f64, Error> {
    let expected = "a fraction between 0 and 2, not a percentage";
    require((0.0..=2.0).contains(&value), "turbulence intensity", expected, value)
}

pub(crate) fn length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected != found {
        return Err(Error::Length { what, expected, found });
    }
    Ok(())
}

pub(crate) fn enough(what: &'static str, needed: usize, found: usize) -> Result<(), Error> {
    if found < needed {
        return Err(Error::TooFew { what, needed, found });
    }
    Ok(())
}

/// Checks that `values` are one or more, finite and increasing.
pub(crate) fn increasing(what: &'static str, values: &[f64]) -> Result<(), Error> {
    enough(what, 1, values.len())?;
    for (index, &value) in values.iter().enumerate() {
        require(true, what, "finite", value)?;
        if index > 0 && value <= values[index - 1] {
            return Err(Error::Unsorted { what, index, value, previous: values[index - 1] });
        }
    }
    Ok(())
}

/// The sum of probabilities, which must be about 1.
pub(crate) fn unit_sum<'a>(values: impl IntoIterator<Item = &'a f64>) -> Result<f64, Error> {
    let total = probability_sum(values)?;
    require((total - 1.0).abs() <= ROUNDING, "the sum of the probabilities", "about 1", total)
}

/// The sum of probabilities, none of which may be negative.
pub(crate) fn probability_sum<'a>(values: impl IntoIterator<Item = &'a f64>) -> Result<f64, Error> {
    let check = |(index, &p): (usize, &f64)| {
        require(p >= 0.0, format_args!("probability {index}"), "finite and not negative", p)
    };
    values.into_iter().enumerate().map(check).sum()
}
