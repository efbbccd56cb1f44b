//! The crate's error, and the range checks that raise it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use leeward_core::Point;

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
    /// A list that needs an entry has none.
    #[error("at least one {what} is needed")]
    Empty {
        /// What the list holds.
        what: &'static str,
    },
    /// A receptor, or a point of a map, lies within a metre of a source.
    #[error(
        "the receptor at ({x}, {y}) is on top of source {index} (counted from 0): \
         a level is defined only from 1 m away"
    )]
    OnSource {
        /// The index of the source.
        index: usize,
        /// The receptor's easting.
        x: f64,
        /// The receptor's northing.
        y: f64,
    },
    /// A limit is broken even with every turbine at its quietest.
    #[error(
        "receptor {receptor} (counted from 0) gets {level_dba:.2} dB(A) even in the quietest \
         modes, above its limit of {limit_dba} dB(A)"
    )]
    TooLoud {
        /// The index of the receptor.
        receptor: usize,
        /// The least level that it can get.
        level_dba: f64,
        /// Its limit.
        limit_dba: f64,
    },
    /// Each limit can be met alone, but no way was found to meet all together.
    #[error("no choice of modes was found that meets all limits at once")]
    ConflictingLimits,
}

/// Passes `value` on if it lies in `range`, and otherwise names it.
pub(crate) fn within(
    range: RangeInclusive<f64>,
    what: impl Display,
    expected: &'static str,
    value: f64,
) -> Result<f64, Error> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::OutOfRange { what: what.to_string(), expected, value })
}

pub(crate) fn coordinate(what: impl Display, value: f64) -> Result<f64, Error> {
    within(-1e9..=1e9, what, "a number within ±1e9 m", value)
}

pub(crate) fn on_map(what: &str, point: Point) -> Result<Point, Error> {
    coordinate(format_args!("x of {what}"), point.x)?;
    coordinate(format_args!("y of {what}"), point.y)?;
    Ok(point)
}

pub(crate) fn height(what: &str, value: f64) -> Result<f64, Error> {
    within(0.0..=1e4, format_args!("the height of {what}"), "between 0 and 10000 m", value)
}

pub(crate) fn elevation(what: impl Display, value: f64) -> Result<f64, Error> {
    within(-1e4..=1e4, format_args!("the ground height {what}"), "within ±10000 m", value)
}

pub(crate) fn level(what: impl Display, value: f64) -> Result<f64, Error> {
    within(-300.0..=300.0, what, "a level within ±300 dB", value)
}
