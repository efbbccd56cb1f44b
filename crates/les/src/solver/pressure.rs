//! The pressure that takes the divergence out of the velocity.
//!
//! Each Fourier mode of the Poisson equation is one three-diagonal system along z. "Pressure" is here
//! the potential whose gradient is subtracted: the pressure over the density, times the stage's time.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::fourier::{Fourier, Spectrum};
use super::grid::{Grid, X, Y, Z};
use super::plane::{Level, Plane};
use super::real::{Real, dot, vectorized};

/// The real numbers of each level that are eliminated together. A hundred levels of them, with
/// their pivots, stay in the second cache for the way back.
const NUMBERS_TO_A_BUNDLE: usize = 512;

/// What one thread needs for its levels.
pub(super) struct Projector<T> {
    grid: Grid,
    fourier: Fourier<T>,
    /// A divergence, or the pressure of a level and of the next.
    planes: [Plane<T>; 2],
    /// A copy of the first spectrum of the thread above.
    pub borrowed: Spectrum<T>,
}

impl<T: Real> Projector<T> {
    pub fn new(grid: &Grid, fourier: Fourier<T>) -> Self {
        let planes = [Plane::zeros(grid), Plane::zeros(grid)];
        Self { grid: *grid, borrowed: fourier.empty_spectrum(), fourier, planes }
    }

    /// The right side of the equations for `level`: the spectrum of `−Δz² ∇·u`.
    pub fn transform(&mut self, below: &Level<T>, level: &Level<T>, spectrum: &mut Spectrum<T>) {
        let (grid, plane) = (&self.grid, &mut self.planes[0]);
        let factor = -grid.spacing[Z].powi(2) / self.fourier.gain();
        vectorized(
            #[inline(always)]
            || divergence(grid, [below, level], factor, plane.span_mut(grid)),
        );
        self.fourier.forward(plane, spectrum);
    }

    /// Subtracts the gradient of the pressure, whose `spectra` are spoilt, from `levels`. Unless
    /// these reach the top, the pressure above them is `borrowed`. Each is then shown to `finished`.
    pub fn correct(
        &mut self,
        levels: &mut [Level<T>],
        spectra: &mut [Spectrum<T>],
        reaches_top: bool,
        mut finished: impl FnMut(&Level<T>),
    ) {
        let (grid, [here, above]) = (&self.grid, &mut self.planes);
        let mut spectra = spectra.iter_mut().chain((!reaches_top).then_some(&mut self.borrowed));
        let mut fill_next = |plane: &mut Plane<T>| {
            self.fourier.inverse(spectra.next()?, plane);
            plane.wrap(grid);
            Some(())
        };
        fill_next(here);
        for level in levels {
            // With the same pressure above as below, the top stays shut.
            let upper = if fill_next(above).is_some() { &*above } else { &*here };
            let [u, v, w] = level.velocity.each_mut().map(|plane| plane.span_mut(grid));
            vectorized(
                #[inline(always)]
                || subtract_gradient(grid, [here, upper], u, v, w),
            );
            level.wrap(grid);
            finished(level);
            std::mem::swap(here, above);
        }
    }
}

/// `factor` times the divergence in the upper of two `levels`.
#[inline(always)]
pub(super) fn divergence<T: Real>(grid: &Grid, levels: [&Level<T>; 2], factor: f64, out: &mut [T]) {
    let ([u, v, w], w_below) = (levels[1].stencils(grid), levels[0].velocity[Z].stencil(grid));
    let per_spacing = grid.spacing.map(|spacing| T::of(factor / spacing));
    for i in 0..grid.span_length() {
        let outflows =
            [u.here(i) - u.at(i, -1, 0), v.here(i) - v.at(i, 0, -1), w.here(i) - w_below.here(i)];
        out[i] = dot(per_spacing, outflows);
    }
}

#[inline(always)]
fn subtract_gradient<T: Real>(
    grid: &Grid,
    pressures: [&Plane<T>; 2],
    u: &mut [T],
    v: &mut [T],
    w: &mut [T],
) {
    let (pressure, above) = (pressures[0].stencil(grid), pressures[1].stencil(grid));
    let [per_x, per_y, per_z] = grid.spacing.map(|spacing| T::of(1.0 / spacing));
    for i in 0..grid.span_length() {
        u[i] = per_x.mul_add(pressure.here(i) - pressure.at(i, 1, 0), u[i]);
        v[i] = per_y.mul_add(pressure.here(i) - pressure.at(i, 0, 1), v[i]);
        w[i] = per_z.mul_add(pressure.here(i) - above.here(i), w[i]);
    }
}

/// The systems `−p[k−1] + (2 + λ) p[k] − p[k+1] = r[k]`, with `1 + λ` at the ground and the top.
pub(super) struct Columns<T> {
    /// λ for each real number of a spectrum: `Δz²` times the mode's squared discrete wavenumber.
    eigenvalues: Vec<T>,
}

impl<T: Real> Columns<T> {
    pub fn new(grid: &Grid) -> Self {
        let along = |axis: usize, wave: usize| {
            let sine = (PI * wave as f64 / grid.cells[axis] as f64).sin();
            (2.0 * sine * grid.spacing[Z] / grid.spacing[axis]).powi(2)
        };
        let waves = (0..=grid.cells[X] / 2).flat_map(|x| (0..grid.cells[Y]).map(move |y| (x, y)));
        Self {
            eigenvalues: waves.flat_map(|(x, y)| [T::of(along(X, x) + along(Y, y)); 2]).collect(),
        }
    }

    /// Turns the right sides of all levels into their pressures.
    pub fn solve(&self, spectra: &mut [Spectrum<T>]) {
        let (levels, eigenvalues) =
            (spectra.len(), self.eigenvalues.par_chunks(NUMBERS_TO_A_BUNDLE));
        let mut bundles: Vec<Vec<&mut [T]>> = Vec::new();
        bundles.resize_with(eigenvalues.len(), || Vec::with_capacity(levels));
        for spectrum in spectra {
            let parts = bytemuck::cast_slice_mut(spectrum).chunks_mut(NUMBERS_TO_A_BUNDLE);
            bundles.iter_mut().zip(parts).for_each(|(bundle, part)| bundle.push(part));
        }
        let share = bundles.len().div_ceil(rayon::current_num_threads());
        bundles.par_iter_mut().zip(eigenvalues).with_min_len(share / 2).for_each_init(
            || vec![T::zero(); levels * NUMBERS_TO_A_BUNDLE],
            |per_pivot, (bundle, eigenvalues)| eliminate(eigenvalues, bundle, per_pivot),
        );
    }
}

/// Thomas's algorithm, on many systems side by side.
///
/// A pivot is 1 plus an excess. Following the excess itself loses no digits for the longest waves,
/// whose λ single precision could not tell from zero beside the 2.
fn eliminate<T: Real>(eigenvalues: &[T], levels: &mut [&mut [T]], per_pivot: &mut [T]) {
    let Some((top, levels)) = levels.split_last_mut() else { return };
    let (width, mut excess) = (eigenvalues.len(), eigenvalues.to_vec());
    let mut below = &[T::zero(); NUMBERS_TO_A_BUNDLE][..width];
    for (level, per_pivot) in levels.iter_mut().zip(per_pivot.chunks_exact_mut(width)) {
        vectorized(
            #[inline(always)]
            || eliminate_level(eigenvalues, below, level, &mut excess, per_pivot),
        );
        below = level;
    }
    for ((value, &below), &excess) in top.iter_mut().zip(below).zip(&excess) {
        // The mean pressure has no level of its own, and is given zero at the top.
        *value = if excess > T::zero() { (*value + below) / excess } else { T::zero() };
    }
    let mut above = &**top;
    for (level, per_pivot) in levels.iter_mut().zip(per_pivot.chunks_exact(width)).rev() {
        vectorized(
            #[inline(always)]
            || {
                for (value, (&per_pivot, &above)) in
                    level.iter_mut().zip(per_pivot.iter().zip(above))
                {
                    *value = per_pivot.mul_add(above, *value);
                }
            },
        );
        above = level;
    }
}

#[inline(always)]
fn eliminate_level<T: Real>(
    eigenvalues: &[T],
    below: &[T],
    level: &mut [T],
    excess: &mut [T],
    per_pivot: &mut [T],
) {
    let outputs = level.iter_mut().zip(excess.iter_mut().zip(per_pivot));
    for ((value, (excess, per_pivot)), (&eigenvalue, &below)) in
        outputs.zip(eigenvalues.iter().zip(below))
    {
        *per_pivot = T::one() / (T::one() + *excess);
        *value = *per_pivot * (*value + below);
        *excess = excess.mul_add(*per_pivot, eigenvalue);
    }
}
