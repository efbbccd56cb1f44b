//! A turbine's power and thrust, for lanes of speeds.

use leeward_core::simd::Real;
use leeward_core::{Curve, PowerForm, Turbine};

use super::axis::{Axis, padded};

/// A deficit below this share of the free speed never starts or stops a turbine.
///
/// A table may jump at the centre of a speed bin. Without this rule the faintest tail of a far wake
/// would decide whether the turbine runs, and the result would depend on where wakes are cut off,
/// which is a hundred times lower.
const NEGLIGIBLE: f64 = 1e-6;

/// The speeds at which a rotor reads its curves.
#[derive(Clone, Copy)]
pub(crate) struct Reading<T> {
    speed: T,
    /// The speeds that decide cut-in and cut-out.
    for_cut_in: T,
    for_cut_out: T,
}

impl<T: Real> Reading<T> {
    #[inline(always)]
    pub fn new(speed: T, free: T) -> Self {
        let deciding = T::select((free - speed).abs().less(free * NEGLIGIBLE), free, speed);
        Self { speed, for_cut_in: deciding, for_cut_out: deciding }
    }

    /// The same wind on a yawed rotor, which meets only `share` of it.
    #[inline(always)]
    pub fn yawed(self, share: T) -> Self {
        Self { speed: self.speed * share, for_cut_in: self.for_cut_in * share, ..self }
    }
}

struct Line {
    axis: Axis,
    values: Vec<f64>,
    rises: Vec<f64>,
}

impl Line {
    fn new(curve: &Curve) -> Self {
        let pairs = curve.values().windows(2);
        Self {
            axis: Axis::new(curve.speeds()),
            values: padded(pairs.clone().map(|pair| pair[0]), 0.0),
            rises: padded(pairs.map(|pair| pair[1] - pair[0]), 0.0),
        }
    }

    #[inline(always)]
    fn at<T: Real>(&self, reading: Reading<T>) -> T {
        let (index, share) = self.axis.locate(reading.speed);
        let outside = reading.for_cut_in.below(self.axis.first())
            | reading.for_cut_out.above(self.axis.last());
        share
            .mul_add(index.lookup(&self.rises), index.lookup(&self.values))
            .at_least(0.0)
            .only(!outside)
    }
}

enum Power {
    /// A table of power; or of Cp, with `ρ A / 2` and the generator's limit.
    Line(Line, Option<(f64, f64)>),
    Cubic {
        rated: f64,
        cut_in: f64,
        per_speed: f64,
        cut_out: f64,
    },
}

pub(crate) struct Response {
    ct: Line,
    power: Power,
}

impl Response {
    /// `None` for a form of power curve that is newer than this crate.
    pub fn new(turbine: &Turbine) -> Option<Self> {
        let power = match *turbine.power_curve().form() {
            PowerForm::Table(ref curve) => Power::Line(Line::new(curve), None),
            PowerForm::Cp { ref cp, air_density, limit, .. } => {
                let per_cube = 0.5 * air_density * turbine.rotor_area();
                Power::Line(Line::new(cp), Some((per_cube, limit.unwrap_or(f64::MAX))))
            }
            PowerForm::Rated { power, cut_in, rated_speed, cut_out, .. } => Power::Cubic {
                rated: power,
                cut_in,
                per_speed: 1.0 / (rated_speed - cut_in),
                cut_out,
            },
            _ => return None,
        };
        Some(Self { ct: Line::new(turbine.ct_curve()), power })
    }

    #[inline(always)]
    pub fn ct<T: Real>(&self, reading: Reading<T>) -> T {
        self.ct.at(reading)
    }

    #[inline(always)]
    pub fn power<T: Real>(&self, reading: Reading<T>) -> T {
        match self.power {
            Power::Line(ref line, coefficient) => {
                let value = line.at(reading);
                let Some((per_cube, limit)) = coefficient else { return value };
                (value * reading.speed.square() * reading.speed * per_cube).at_most(limit)
            }
            Power::Cubic { rated, cut_in, per_speed, cut_out } => {
                let share = ((reading.speed - cut_in) * per_speed).at_least(0.0).at_most(1.0);
                (share.square() * share * rated).only(reading.for_cut_out.below(cut_out))
            }
        }
    }
}
