//! The Fourier transform of a real plane, along x and y.
//!
//! Two rows are transformed along x at once, as the real and the imaginary part of one. Their
//! spectra are parted while they are turned into columns, so the plane is transposed only once.

use std::sync::Arc;

use num_complex::Complex;
use rustfft::{Fft, FftPlanner};

use super::grid::{Grid, X, Y};
use super::real::{Real, vectorized};

/// So many pairs of rows are turned together, which fills a line of the cache in each column.
const PAIRS_TO_A_BLOCK: usize = 4;

/// The amplitudes of a plane by `[wave along x][wave along y]`. The waves along x that a real plane
/// only repeats are left out.
pub(super) type Spectrum<T> = Vec<Complex<T>>;

/// The transforms of one size, with room to work in.
#[derive(Clone)]
pub(super) struct Fourier<T> {
    grid: Grid,
    /// Along x and along y.
    forward: [Arc<dyn Fft<T>>; 2],
    inverse: [Arc<dyn Fft<T>>; 2],
    /// A block of pairs of rows.
    pairs: Vec<Complex<T>>,
    /// The plane after the transform along x.
    turned: Spectrum<T>,
    scratch: Vec<Complex<T>>,
}

impl<T: Real> Fourier<T> {
    pub fn new(grid: &Grid) -> Self {
        let mut planner = FftPlanner::new();
        let forward = [X, Y].map(|axis| planner.plan_fft_forward(grid.cells[axis]));
        let inverse = [X, Y].map(|axis| planner.plan_fft_inverse(grid.cells[axis]));
        let room = forward
            .iter()
            .chain(&inverse)
            .map(|fft| fft.get_inplace_scratch_len().max(fft.get_outofplace_scratch_len()))
            .max();
        Self {
            grid: *grid,
            pairs: vec![Complex::default(); PAIRS_TO_A_BLOCK * grid.cells[X]],
            turned: vec![Complex::default(); (grid.cells[X] / 2 + 1) * grid.cells[Y]],
            scratch: vec![Complex::default(); room.unwrap_or(0)],
            forward,
            inverse,
        }
    }

    pub fn empty_spectrum(&self) -> Spectrum<T> {
        vec![Complex::default(); self.turned.len()]
    }

    /// What a plane is multiplied by on its way forward and back.
    pub fn gain(&self) -> f64 {
        2.0 * (self.grid.cells[X] * self.grid.cells[Y]) as f64
    }

    pub fn forward(&mut self, plane: &[T], spectrum: &mut [Complex<T>]) {
        let (grid, [columns, rows, _]) = (&self.grid, self.grid.cells);
        for first in (0..rows).step_by(2 * PAIRS_TO_A_BLOCK) {
            let count = PAIRS_TO_A_BLOCK.min((rows - first) / 2);
            let pairs = &mut self.pairs[..count * columns];
            for (pair, row) in pairs.chunks_exact_mut(columns).zip((first..).step_by(2)) {
                join_rows(&plane[grid.row(row)], &plane[grid.row(row + 1)], pair);
            }
            self.forward[X].process_with_scratch(pairs, &mut self.scratch);
            for (wave, column) in self.turned.chunks_exact_mut(rows).enumerate() {
                let opposite = if wave == 0 { 0 } else { columns - wave };
                for (index, parted) in
                    column[first..][..2 * count].as_chunks_mut().0.iter_mut().enumerate()
                {
                    // A real row has at the opposite wave the conjugate of its amplitude.
                    let (own, mirrored) =
                        (pairs[index * columns + wave], pairs[index * columns + opposite]);
                    *parted = [
                        own + mirrored.conj(),
                        Complex::new(own.im + mirrored.im, mirrored.re - own.re),
                    ];
                }
            }
        }
        self.forward[Y].process_outofplace_with_scratch(
            &mut self.turned,
            spectrum,
            &mut self.scratch,
        );
    }

    /// Fills the cells of `plane`, and spoils the `spectrum`.
    pub fn inverse(&mut self, spectrum: &mut [Complex<T>], plane: &mut [T]) {
        let (grid, [columns, rows, _]) = (&self.grid, self.grid.cells);
        self.inverse[Y].process_with_scratch(spectrum, &mut self.scratch);
        for first in (0..rows).step_by(2 * PAIRS_TO_A_BLOCK) {
            let count = PAIRS_TO_A_BLOCK.min((rows - first) / 2);
            let pairs = &mut self.pairs[..count * columns];
            for (wave, column) in spectrum.chunks_exact(rows).enumerate() {
                let opposite = if wave == 0 { 0 } else { columns - wave };
                for (index, [even, odd]) in
                    column[first..][..2 * count].as_chunks().0.iter().enumerate()
                {
                    pairs[index * columns + opposite] =
                        Complex::new(even.re + odd.im, odd.re - even.im);
                    pairs[index * columns + wave] =
                        Complex::new(even.re - odd.im, odd.re + even.im);
                }
            }
            self.inverse[X].process_with_scratch(pairs, &mut self.scratch);
            for (pair, row) in pairs.chunks_exact(columns).zip((first..).step_by(2)) {
                let (even, odd) = plane[grid.row(row).start..].split_at_mut(grid.stride());
                part_rows(pair, even, odd);
            }
        }
    }
}

fn join_rows<T: Real>(even: &[T], odd: &[T], pair: &mut [Complex<T>]) {
    vectorized(
        #[inline(always)]
        || {
            for (pair, (&even, &odd)) in pair.iter_mut().zip(even.iter().zip(odd)) {
                *pair = Complex::new(even, odd);
            }
        },
    );
}

fn part_rows<T: Real>(pair: &[Complex<T>], even: &mut [T], odd: &mut [T]) {
    vectorized(
        #[inline(always)]
        || {
            for (pair, (even, odd)) in pair.iter().zip(even.iter_mut().zip(odd)) {
                (*even, *odd) = (pair.re, pair.im);
            }
        },
    );
}
