//! A discount rate over a lifetime.

use crate::error::{self, Error};

/// A yearly discount rate over a project's life.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Discounting {
    rate: f64,
    years: u32,
}

impl Discounting {
    /// The `rate`, a fraction that may be zero or negative, over one or more `years`.
    pub fn new(rate: f64, years: u32) -> Result<Self, Error> {
        Error::unless(years > 0, "the lifetime", "at least one year", years.into())?;
        let discounting = Self { rate: error::rate(rate)?, years };
        error::finite("the annuity factor", discounting.annuity())?;
        Ok(discounting)
    }

    /// The rate, as a fraction.
    pub fn rate(self) -> f64 {
        self.rate
    }

    /// The lifetime.
    pub fn years(self) -> u32 {
        self.years
    }

    /// The present value of 1 paid at the end of every year: `(1 - (1 + r)^-n) / r`.
    ///
    /// Its reciprocal is the capital recovery factor.
    pub fn annuity(self) -> f64 {
        let years = f64::from(self.years);
        if self.rate == 0.0 {
            return years;
        }
        // This form keeps its digits as the rate nears zero.
        -(-years * self.rate.ln_1p()).exp_m1() / self.rate
    }
}
