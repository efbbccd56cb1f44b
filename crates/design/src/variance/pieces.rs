//! Power as a piecewise polynomial of the free speed, and its integral over a Weibull density.

use leeward_core::{Curve, PowerForm, Turbine};
use leeward_wind_resource::Weibull;

/// The coefficients of 1, v, v², v³ and v⁴.
type Polynomial = [f64; 5];

/// The longest stretch of speed, in m/s, that one quadrature rule covers.
const STRETCH: f64 = 0.5;

/// Gauss's rules on (0, 1), as (node, weight).
const TWO_POINTS: &[(f64, f64)] = &[(0.211_324_865_405_187_1, 0.5), (0.788_675_134_594_812_9, 0.5)];
const THREE_POINTS: &[(f64, f64)] = &[
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// From `speed` on, power has `added` in it.
#[derive(Debug, Clone, Copy)]
pub struct Break {
    speed: f64,
    added: Polynomial,
}

impl Break {
    /// The same break for a turbine that meets `ratio` times the free speed.
    pub fn waked(&self, ratio: f64) -> Self {
        let square = ratio * ratio;
        let powers = [1.0, ratio, square, square * ratio, square * square];
        Self {
            speed: self.speed / ratio,
            added: std::array::from_fn(|k| self.added[k] * powers[k]),
        }
    }
}

fn at(polynomial: &Polynomial, speed: f64) -> f64 {
    polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * speed + coefficient)
}

/// The straight pieces of a table, as (from, to, intercept, slope).
fn lines(curve: &Curve) -> impl Iterator<Item = (f64, f64, f64, f64)> {
    let pairs = curve.speeds().windows(2).zip(curve.values().windows(2));
    pairs.filter(|(v, _)| v[1] > v[0]).map(|(v, y)| {
        let slope = (y[1] - y[0]) / (v[1] - v[0]);
        (v[0], v[1], y[0] - slope * v[0], slope)
    })
}

/// The turbine's power curve, or `None` if its form is not known here.
pub fn breaks(turbine: &Turbine) -> Option<Vec<Break>> {
    let flat = |power: f64| [power, 0.0, 0.0, 0.0, 0.0];
    let mut pieces: Vec<(f64, Polynomial)> = Vec::new();
    match *turbine.power_curve().form() {
        PowerForm::Table(ref curve) => {
            pieces.extend(lines(curve).map(|(from, _, a, b)| (from, [a, b, 0.0, 0.0, 0.0])));
            pieces.push((*curve.speeds().last()?, flat(0.0)));
        }
        PowerForm::Rated { power, cut_in: c, rated_speed, cut_out, .. } => {
            let cubic = [-c * c * c, 3.0 * c * c, -3.0 * c, 1.0, 0.0]
                .map(|k| k * power / (rated_speed - c).powi(3));
            pieces.extend([(c, cubic), (rated_speed, flat(power)), (cut_out, flat(0.0))]);
        }
        PowerForm::Cp { ref cp, air_density, limit, .. } => {
            let (flux, limit) =
                (0.5 * air_density * turbine.rotor_area(), limit.unwrap_or(f64::INFINITY));
            for (from, to, a, b) in lines(cp) {
                let quartic = [0.0, 0.0, 0.0, flux * a, flux * b];
                let over = |speed: f64| at(&quartic, speed) > limit;
                let side = |speed: f64| if over(speed) { flat(limit) } else { quartic };
                // On either side of its peak, the quartic crosses the limit once at most.
                let peak = if b < 0.0 { (-0.75 * a / b).clamp(from, to) } else { to };
                for (mut low, mut high) in [(from, peak), (peak, to)] {
                    pieces.push((low, side(low)));
                    if over(low) != over(high) {
                        for _ in 0..50 {
                            let middle = low.midpoint(high);
                            *(if over(middle) == over(low) { &mut low } else { &mut high }) =
                                middle;
                        }
                        pieces.push((high, side(high)));
                    }
                }
            }
            pieces.push((*cp.speeds().last()?, flat(0.0)));
        }
        _ => return None,
    }
    pieces.dedup_by(|later, earlier| later.1 == earlier.1);
    let changes = pieces.into_iter().scan(flat(0.0), |last, (speed, next)| {
        let added = std::array::from_fn(|k| next[k] - last[k]);
        *last = next;
        Some(Break { speed, added })
    });
    Some(changes.collect())
}

/// The means of the power that `breaks` add up to, and of its square.
///
/// Between breaks the integrand is smooth, so a short Gauss rule is good to about nine digits.
pub fn integrate(mut breaks: Vec<Break>, wind: &Weibull, fastest: f64) -> [f64; 2] {
    breaks.sort_unstable_by(|a, b| a.speed.total_cmp(&b.speed));
    let mut power: Polynomial = [0.0; 5];
    let mut sums = [0.0; 2];
    let longest = STRETCH.min(0.15 * wind.scale() / wind.shape());
    for pair in breaks.windows(2) {
        power.iter_mut().zip(pair[0].added).for_each(|(sum, added)| *sum += added);
        let (from, length) = (pair[0].speed, pair[1].speed.min(fastest) - pair[0].speed);
        let count = (length / longest).ceil();
        let (width, rule) =
            (length / count, if length < 0.1 * longest { TWO_POINTS } else { THREE_POINTS });
        for stretch in 0..count as usize {
            for (node, weight) in rule {
                let speed = from + width * (stretch as f64 + node);
                let (watts, share) = (at(&power, speed), weight * width * wind.density(speed));
                sums = [sums[0] + share * watts, sums[1] + share * watts * watts];
            }
        }
    }
    sums
}
