//! The crate's error, and the range checks that raise it.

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
    /// A list is too short to mean anything.
    #[error("too few {what}: found {found}, need at least {needed}")]
    TooFew {
        /// What the list holds.
        what: &'static str,
        /// The least length.
        needed: usize,
        /// The length that it has.
        found: usize,
    },
    /// The speeds of a table do not increase.
    #[error("the table's speeds must increase, but entry {index} is {speed} after {previous}")]
    Unsorted {
        /// The entry that is out of order, from 0.
        index: usize,
        /// Its speed.
        speed: f64,
        /// The speed before it.
        previous: f64,
    },
    /// Two turbines stand within a millimetre of each other.
    #[error("turbines {first} and {second} (counted from 0) stand in one place, at ({x}, {y})")]
    Coincident {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
        /// Their easting.
        x: f64,
        /// Their northing.
        y: f64,
    },
    /// A turbine names a type that the farm lacks.
    #[error("turbine {turbine} has type {index}, but there are only {types} types")]
    UnknownType {
        /// The turbine.
        turbine: usize,
        /// The type that it names.
        index: usize,
        /// The number of types.
        types: usize,
    },
    /// A climate that varies over the site has no value at a place.
    #[error("the wind climate is not known at ({x}, {y}): {reason}")]
    NoClimate {
        /// The easting asked for.
        x: f64,
        /// The northing asked for.
        y: f64,
        /// Why not.
        reason: String,
    },
}

/// Passes `value` on if `ok`, and otherwise names it.
pub(crate) fn require(
    ok: bool,
    what: impl std::fmt::Display,
    expected: &'static str,
    value: f64,
) -> Result<f64, Error> {
    if ok && value.is_finite() {
        return Ok(value);
    }
    Err(Error::OutOfRange { what: what.to_string(), expected, value })
}

pub(crate) fn positive(what: impl std::fmt::Display, value: f64) -> Result<f64, Error> {
    require(value > 0.0, what, "positive and finite", value)
}

pub(crate) fn non_negative(what: impl std::fmt::Display, value: f64) -> Result<f64, Error> {
    require(value >= 0.0, what, "finite and not negative", value)
}

pub(crate) fn same_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

pub(crate) fn at_least(what: &'static str, needed: usize, found: usize) -> Result<(), Error> {
    if found >= needed { Ok(()) } else { Err(Error::TooFew { what, needed, found }) }
}
