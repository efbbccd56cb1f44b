//! Uncertainty of the wind's direction.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;

use leeward_core::{Direction, FlowCases};
use statrs::function::erf::erf;

use crate::error::{Error, require, unsuitable};
use crate::rose::sheared;
use crate::turbulence::flow_case;

/// The standard deviations on either side that are kept. Beyond them lies 6e-5 of the probability.
const REACH: f64 = 4.0;
const MOST_CASES: usize = 10_000_000;

/// `cases` with a Gaussian error in every direction, of the given standard deviation.
///
/// Each case is spread over whole degrees, which take the Gaussian's probability within half a
/// degree of them. Cases that then agree in direction, speed and turbulence are merged, so a rose
/// of 360 directions keeps its size, while a time series should be binned first. Probability is
/// conserved.
///
/// ```
/// use leeward_core::{Direction, FlowCases};
/// use leeward_wind_resource::with_direction_uncertainty;
///
/// let west = FlowCases::single(Direction::from_degrees(270.0)?, 8.0)?;
/// let spread = with_direction_uncertainty(&west, 2.5)?;
/// assert_eq!(spread.cases().len(), 21);
/// # Ok::<(), leeward_wind_resource::Error>(())
/// ```
pub fn with_direction_uncertainty(
    cases: &FlowCases,
    deviation_degrees: f64,
) -> Result<FlowCases, Error> {
    let sigma = deviation_degrees;
    require(
        (0.0..=90.0).contains(&sigma),
        "the uncertainty of direction",
        "from 0° to 90°",
        sigma,
    )?;
    let refuse = |reason| Err(unsuitable("spread the directions", reason));
    if sigma == 0.0 {
        return Ok(cases.clone());
    } else if cases.local_climate().is_some() {
        return refuse("the climate varies over the site");
    }
    let mut merged = BTreeMap::new();
    let all = cases.cases();
    for group in cases.by_direction().chunk_by(|&a, &b| all[a].direction() == all[b].direction()) {
        let centre = all[group[0]].direction().degrees();
        let [first, last] = [-REACH, REACH].map(|side| (centre + side * sigma).round() as i32);
        let below = |degree: i32| erf((f64::from(degree) - 0.5 - centre) / sigma / SQRT_2);
        let total = below(last + 1) - below(first);
        for degree in first..=last {
            let share = (below(degree + 1) - below(degree)) / total;
            for case in group.iter().map(|&index| &all[index]) {
                let intensity = case.turbulence_intensity().map(f64::to_bits);
                let key = (degree.rem_euclid(360), case.speed().to_bits(), intensity);
                *merged.entry(key).or_insert(0.0) += share * case.probability();
            }
            if merged.len() > MOST_CASES {
                return refuse("that makes over ten million flow cases; bin the records first");
            }
        }
    }
    let spread = merged.into_iter().map(|((degree, speed, intensity), probability)| {
        let direction = Direction::from_degrees(f64::from(degree))?;
        flow_case(direction, f64::from_bits(speed), probability, intensity.map(f64::from_bits))
    });
    sheared(spread.collect::<Result<_, _>>()?, cases.shear())
}
