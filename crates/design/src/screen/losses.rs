//! The energy that a turbine loses to a given deficit, direction by direction.

use std::collections::BTreeMap;

use fearless_simd::{f32x16, prelude::*};
use leeward_core::Turbine;
use leeward_wake_models::WakeModel;

use super::rose::{Rose, speed_bin};
use super::{Block, GWH_PER_WATT, LANES};
use crate::Error;

const DEGREE: usize = 5;

/// For a block of directions, the loss in GWh as a polynomial in the deficit.
#[derive(Debug, Clone, Default)]
pub(super) struct Losses {
    /// The deficit up to which nothing is lost, because the wind is above rated speed.
    onset: Block,
    /// The further deficit at which all is lost.
    span: Block,
    /// The coefficients of the first to the last power of the deficit beyond the onset.
    coefficients: [Block; DEGREE],
}

impl Losses {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, deficit: f32x16<S>) -> f32x16<S> {
        let x = (deficit - self.onset.load(simd)).max(0.0).min(self.span.load(simd));
        let mut sum = self.coefficients[DEGREE - 1].load(simd);
        for coefficient in self.coefficients[..DEGREE - 1].iter().rev() {
            sum = sum.mul_add(x, coefficient.load(simd));
        }
        sum * x
    }

    /// The curves in blocks, with that of direction `first` in the first lane.
    pub fn blocks(curves: &[Curve], first: usize) -> Vec<Self> {
        let mut blocks = vec![Self::default(); curves.len().div_ceil(LANES)];
        for index in 0..curves.len() {
            let curve = &curves[(index + first) % curves.len()];
            let (block, lane) = (&mut blocks[index / LANES], index % LANES);
            block.onset.0[lane] = curve.onset as f32;
            block.span.0[lane] = curve.span as f32;
            for (coefficient, &value) in block.coefficients.iter_mut().zip(&curve.coefficients) {
                coefficient.0[lane] = value as f32;
            }
        }
        blocks
    }
}

/// One lane of [`Losses`].
#[derive(Debug, Default)]
pub(super) struct Curve {
    onset: f64,
    span: f64,
    coefficients: [f64; DEGREE],
}

/// The loss of `turbine` in each direction, against the deficit that wakes have at `speed`.
///
/// At other speeds the thrust differs, and the deficit is scaled as it is seven diameters downwind.
pub(super) fn curves(
    model: &WakeModel,
    turbine: &Turbine,
    rose: &Rose,
    speed: f64,
) -> Result<Vec<Curve>, Error> {
    let depth = |speed: f64| -> Result<f64, Error> {
        let mut deficit = [0.0];
        let wake = model.frozen_wake(turbine, turbine, speed, rose.turbulence_intensity)?;
        wake.deficits(&[7.0 * turbine.diameter()], &[0.0], &mut deficit)?;
        Ok(deficit[0])
    };
    let reference = depth(speed)?;
    let mut scales = BTreeMap::new();
    let mut curves = Vec::with_capacity(rose.bins.len());
    for bin in &rose.bins {
        let mut winds = Vec::with_capacity(bin.len());
        for &(speed, probability) in bin.iter().filter(|wind| turbine.power(wind.0) > 0.0) {
            let scale = match scales.get(&speed_bin(speed)) {
                Some(&scale) => scale,
                None if reference > 0.0 && speed > 0.0 => depth(speed)? / reference,
                None => 1.0,
            };
            scales.insert(speed_bin(speed), scale);
            winds.push((speed, scale, probability * GWH_PER_WATT));
        }
        let energy = |deficit: f64| -> f64 {
            let waked = |speed: f64, scale: f64| speed * (1.0 - scale * deficit).max(0.0);
            winds
                .iter()
                .map(|&(speed, scale, share)| share * turbine.power(waked(speed, scale)))
                .sum()
        };
        let free = energy(0.0);
        curves.push(fit(|deficit| free - energy(deficit)));
    }
    Ok(curves)
}

/// The least-squares polynomial, weighted towards the small deficits that good layouts have.
fn fit(loss: impl Fn(f64) -> f64) -> Curve {
    const SAMPLES: u32 = 24;
    let whole = loss(1.0);
    if whole <= 0.0 {
        return Curve::default();
    }
    let reaching = |share: f64| {
        let halve = |(low, high): (f64, f64), _| {
            let middle = (low + high) / 2.0;
            if loss(middle) < share * whole { (middle, high) } else { (low, middle) }
        };
        (0..14).fold((0.0, 1.0), halve).0
    };
    let onset = reaching(1e-6);
    let span = (reaching(0.995) - onset).max(1e-3);
    // The normal equations, each with its right-hand side.
    let mut rows = [[0.0; DEGREE + 1]; DEGREE];
    for sample in 1..=SAMPLES {
        let t = (f64::from(sample) / f64::from(SAMPLES)).powi(2);
        let mut terms: [f64; DEGREE + 1] = std::array::from_fn(|power| t.powi(power as i32 + 1));
        terms[DEGREE] = loss(onset + t * span);
        for (row, own) in rows.iter_mut().zip(terms) {
            row.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += own * term / (t + 0.05).powi(2));
        }
    }
    for pivot in 0..DEGREE {
        let unit = rows[pivot].map(|value| value / rows[pivot][pivot]);
        rows =
            rows.map(|row| std::array::from_fn(|column| row[column] - row[pivot] * unit[column]));
        rows[pivot] = unit;
    }
    let coefficients =
        std::array::from_fn(|power| rows[power][DEGREE] / span.powi(power as i32 + 1));
    Curve { onset, span, coefficients }
}
