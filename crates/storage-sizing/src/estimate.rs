//! Statistics of periods, with their sampling error.

use statrs::distribution::{Binomial, DiscreteCDF};

/// The chance that an interval leaves out on each side.
const TAIL: f64 = 0.025;
/// The normal deviate that leaves out [`TAIL`].
const DEVIATE: f64 = 1.959_963_984_540_054;

/// A figure and its 95 % confidence interval, which takes the periods to be independent.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The figure.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end. There is none for a maximum, or if the periods are too few.
    pub high: Option<f64>,
}

impl Estimate {
    /// The least of `values` that the share `quantile` do not exceed (equation 25). The interval
    /// lies between two order statistics, and holds for any distribution that is not negative.
    pub(crate) fn quantile(mut values: Vec<f64>, quantile: f64) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let count = values.len();
        let rank = (quantile * count as f64 - 1e-9).ceil() as usize;
        let value = values[rank.clamp(1, count) - 1];
        let below = match Binomial::new(quantile, count as u64) {
            Ok(below) if quantile < 1.0 => below,
            _ => return Self { value, low: value, high: None },
        };
        let ranks: Vec<u64> = (0..count as u64).collect();
        let reach = |chance: f64| ranks.partition_point(|&rank| below.cdf(rank) < chance);
        let low = reach(TAIL).checked_sub(1).map_or(0.0, |index| values[index]);
        Self { value, low, high: values.get(reach(1.0 - TAIL)).copied() }
    }

    /// The ratio of the sums of the periods' numerators and denominators, or zero for none at all.
    pub(crate) fn ratio(terms: impl ExactSizeIterator<Item = (f64, f64)> + Clone) -> Self {
        let count = terms.len() as f64;
        let (top, bottom) = terms.clone().fold((0.0, 0.0), |sum, t| (sum.0 + t.0, sum.1 + t.1));
        let value = if bottom > 0.0 { top / bottom } else { 0.0 };
        if terms.clone().filter(|term| term.1 > 0.0).count() < 2 {
            return Self { value, low: 0.0, high: None };
        }
        let scatter: f64 = terms.map(|(top, bottom)| (top - value * bottom).powi(2)).sum();
        let margin = DEVIATE * (scatter * count / (count - 1.0)).sqrt() / bottom;
        Self { value, low: (value - margin).max(0.0), high: Some(value + margin) }
    }
}
