//! Means over time, and how far they can be trusted.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use crate::error::{Error, require};

/// The time is cut into so many batches. Fewer would leave the error itself too unsure, and more
/// would be shorter than the largest eddies.
pub(crate) const BATCHES: usize = 10;

/// Student's t that 5 % of draws exceed in size, with nine degrees of freedom.
const T_AT_95_PERCENT: f64 = 2.262;

/// A mean over time, with its standard error from the scatter of the means of ten batches.
///
/// The error is that of chance alone, not of the grid or the models. It displays as `value ± error`.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
}

impl Mean {
    /// The mean of a `series` in time, such as the difference between two runs on one inflow.
    ///
    /// # Errors
    ///
    /// If it has fewer than ten values, or one that is not finite.
    ///
    /// # Examples
    ///
    /// ```
    /// let series: Vec<f64> = (1..=10).map(f64::from).collect();
    /// let mean = leeward_les::Mean::of(&series)?;
    /// assert_eq!(format!("{mean:.3}"), "5.500 ± 0.957");
    /// assert!(mean.is_significant());
    /// # Ok::<(), leeward_les::Error>(())
    /// ```
    pub fn of(series: &[f64]) -> Result<Self, Error> {
        let count = series.len();
        require(count >= BATCHES && series.iter().all(|value| value.is_finite()), || {
            format!("a mean needs at least {BATCHES} values, all of them finite, and has {count}")
        })?;
        let average = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let value = average(series);
        let batch = |batch: usize| &series[batch * count / BATCHES..(batch + 1) * count / BATCHES];
        let squares: f64 = (0..BATCHES).map(|index| (average(batch(index)) - value).powi(2)).sum();
        Ok(Self { value, standard_error: standard_error(squares / BATCHES as f64) })
    }

    /// Whether it differs from zero with 95 % confidence.
    pub fn is_significant(&self) -> bool {
        self.value.abs() > T_AT_95_PERCENT * self.standard_error
    }
}

/// The standard error of a mean whose batches lie this `mean_square` from it.
pub(crate) fn standard_error(mean_square: f64) -> f64 {
    (mean_square.max(0.0) / (BATCHES - 1) as f64).sqrt()
}

impl Display for Mean {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let digits = formatter.precision().unwrap_or(3);
        write!(formatter, "{:.digits$} ± {:.digits$}", self.value, self.standard_error)
    }
}
