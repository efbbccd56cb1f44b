//! Realisations in which the slowest change of a weighted sum is given, for stratified sampling.

use std::f32::consts::FRAC_1_SQRT_2;

use fearless_simd::{f32x16, prelude::*};

use super::Synthesis;
use crate::block::{LANES, SingleBlock};
use crate::error::{Error, count, within};

/// A unit vector in the noise of the first block: real and imaginary parts for each point.
pub(super) type Axis = Vec<[SingleBlock; 2]>;

impl Synthesis {
    /// Defines the *shift* of a realisation: the mean of `Σ weights[i] × wind[i]` over the first
    /// half of the period less that over the second, as far as the lowest 16 harmonics make it.
    ///
    /// A result that depends mostly on the shift converges much sooner when the shift is spread
    /// evenly over its distribution, through [`for_each_point`](Self::for_each_point).
    pub fn with_shift_weights(self, weights: &[f64]) -> Result<Self, Error> {
        count("weights, one for each point", self.points, weights.len())?;
        // The shift is linear in the noise. Odd harmonic k counts in proportion to i / k.
        let (factor, mut start) = (&self.factors[0], 0);
        let mut slopes = vec![[[0.0; LANES]; 2]; self.points];
        for ((&end, [cos, sin]), &weight) in
            factor.row_ends.iter().zip(&self.transfers).zip(weights)
        {
            within("a weight", weight, (-1e30, 1e30), "within ±1e30")?;
            for (&column, value) in
                factor.columns[start..end].iter().zip(&factor.values[start..end])
            {
                let [re, im] = &mut slopes[column as usize];
                for lane in (0..LANES).step_by(2) {
                    let gain = weight * f64::from(value.0[lane]) / (lane + 1) as f64;
                    re[lane] -= gain * f64::from(sin.0[lane]);
                    im[lane] -= gain * f64::from(cos.0[lane]);
                }
            }
            start = end;
        }
        let length = slopes.as_flattened().as_flattened().iter().map(|s| s * s).sum::<f64>().sqrt();
        let unit = |part: [f64; LANES]| SingleBlock(part.map(|slope| (slope / length) as f32));
        let shift = (length > 1e-100).then(|| slopes.iter().map(|parts| parts.map(unit)).collect());
        Ok(Self { shift, ..self })
    }
}

/// Sets the component of `noise` along `axis` to `score` standard deviations.
#[inline(always)]
pub(super) fn set<S: Simd>(simd: S, noise: &mut [[f32x16<S>; 2]], axis: &Axis, score: f32) {
    let (noise, axis) = (noise.as_flattened_mut(), axis.as_flattened());
    let mut along = f32x16::splat(simd, 0.0);
    for (&noise, axis) in noise.iter().zip(axis) {
        along += noise * f32x16::from_slice(simd, &axis.0);
    }
    let change = score * FRAC_1_SQRT_2 - along.reduce_sum();
    for (noise, axis) in noise.iter_mut().zip(axis) {
        *noise += f32x16::from_slice(simd, &axis.0) * change;
    }
}
