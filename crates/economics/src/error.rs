//! What can go wrong.

/// An input that has no economic meaning, or a question without one answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside its range.
    #[error("{what} must be {expected}, but is {value}")]
    OutOfRange {
        /// The quantity.
        what: &'static str,
        /// Its range.
        expected: &'static str,
        /// The value given.
        value: f64,
    },
    /// A cash flow is NaN or infinite.
    #[error("the cash flow of year {year} must be finite, but is {value}")]
    CashFlow {
        /// Its index.
        year: usize,
        /// The value given.
        value: f64,
    },
    /// The losses take all the energy, so that it has no unit cost.
    #[error("losses of {losses_gwh} GWh leave nothing of a gross yield of {gross_gwh} GWh")]
    NoEnergy {
        /// The yield before losses.
        gross_gwh: f64,
        /// The sum of the losses.
        losses_gwh: f64,
    },
    /// No rate brings the net present value to zero.
    #[error("the cash flows have no internal rate of return: their present value is never zero")]
    NoRate,
    /// Several rates bring the net present value to zero.
    #[error("the cash flows have several internal rates of return, {rates:?}; compare NPV instead")]
    SeveralRates {
        /// The rates, in rising order.
        rates: Vec<f64>,
    },
}

impl Error {
    /// Passes a finite `value` on if `ok`.
    pub(crate) fn unless(
        ok: bool,
        what: &'static str,
        expected: &'static str,
        value: f64,
    ) -> Result<f64, Self> {
        (ok && value.is_finite()).then_some(value).ok_or(Self::OutOfRange { what, expected, value })
    }
}

/// A sum of money or of energy, which cannot be negative.
pub(crate) fn amount(what: &'static str, value: f64) -> Result<f64, Error> {
    Error::unless(value >= 0.0, what, "finite and not negative", value)
}

/// Catches a result that has overflowed.
pub(crate) fn finite(what: &'static str, value: f64) -> Result<f64, Error> {
    Error::unless(true, what, "finite", value)
}

pub(crate) fn rate(value: f64) -> Result<f64, Error> {
    let expected = "a fraction above -1 and at most 1, not a percentage";
    Error::unless(value > -1.0 && value <= 1.0, "the discount rate", expected, value)
}
