//! What can go wrong in a search.

use std::path::PathBuf;

/// An error of the caller's own, raised while evaluating a problem. `?` converts to it.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Why a search could not be set up or carried on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is out of range.
    #[error("{what} must be {expected}, but is {value}")]
    #[non_exhaustive]
    Invalid {
        /// What the number stands for.
        what: &'static str,
        /// What it must be.
        expected: &'static str,
        /// The rejected value.
        value: f64,
    },
    /// A list has the wrong length.
    #[error("expected {expected} {what}, but found {found}")]
    #[non_exhaustive]
    Length {
        /// What the list holds.
        what: &'static str,
        /// The right length.
        expected: usize,
        /// The rejected length.
        found: usize,
    },
    /// The problem returned NaN, or an infinity where a finite number is needed.
    #[error("the problem's {what} is not a usable number at {point:?}")]
    #[non_exhaustive]
    NotANumber {
        /// Which number.
        what: &'static str,
        /// Where it was evaluated.
        point: Vec<f64>,
    },
    /// A [`Gradient`](crate::Gradient) does not fit its problem.
    #[error("the gradient of constraint {constraint} {fault}")]
    #[non_exhaustive]
    Gradient {
        /// The constraint's index.
        constraint: usize,
        /// What is wrong.
        fault: &'static str,
    },
    /// The problem's own code failed.
    #[error(transparent)]
    Problem(#[from] Failure),
    /// A checkpoint could not be read or written, or belongs to another run.
    #[error("checkpoint {}: {cause}", path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
}

/// `value`, if it is finite and `holds`.
pub(crate) fn require(
    holds: bool,
    what: &'static str,
    expected: &'static str,
    value: f64,
) -> Result<f64, Error> {
    if holds && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::Invalid { what, expected, value })
    }
}

pub(crate) fn probability(what: &'static str, value: f64) -> Result<f64, Error> {
    require((0.0..=1.0).contains(&value), what, "between 0 and 1", value)
}

pub(crate) fn population(size: usize) -> Result<usize, Error> {
    let holds = (2..=1_000_000).contains(&size);
    require(holds, "the population", "between 2 and a million", size as f64).map(|_| size)
}

pub(crate) fn length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}
