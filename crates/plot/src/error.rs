//! Why a figure cannot be drawn.

use std::path::PathBuf;

/// Why a figure cannot be drawn or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number cannot be drawn.
    #[error("{what} must be {expected}, but is {value}")]
    #[non_exhaustive]
    Invalid {
        /// What the number stands for.
        what: String,
        /// What it must be.
        expected: &'static str,
        /// The rejected value.
        value: f64,
    },
    /// Lists that belong together differ in length.
    #[error("{what} should have {expected} values, but has {found}")]
    #[non_exhaustive]
    Length {
        /// The list.
        what: String,
        /// The right length.
        expected: usize,
        /// The rejected length.
        found: usize,
    },
    /// There is no data.
    #[error("{what} has nothing to draw")]
    #[non_exhaustive]
    Empty {
        /// The figure.
        what: String,
    },
    /// A file cannot be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

pub(crate) fn require(
    holds: bool,
    what: &str,
    expected: &'static str,
    value: f64,
) -> Result<(), Error> {
    if holds && value.is_finite() {
        Ok(())
    } else {
        Err(Error::Invalid { what: what.into(), expected, value })
    }
}

/// Checks that the series `name` has `count` values, all of a size that can be drawn.
pub(crate) fn check(name: &str, values: &[f64], count: usize) -> Result<(), Error> {
    if values.len() != count {
        return Err(Error::Length {
            what: format!("{name:?}"),
            expected: count,
            found: values.len(),
        });
    }
    match values.iter().position(|value| value.is_nan() || value.abs() > 1e100) {
        Some(i) => require(false, &format!("value {i} of {name:?}"), "within ±1e100", values[i]),
        None => Ok(()),
    }
}

pub(crate) fn empty(title: &str) -> Error {
    Error::Empty { what: format!("{title:?}") }
}
