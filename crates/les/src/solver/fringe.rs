//! The last columns of a periodic box, in which its flow gives way to an inflow.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::grid::{Grid, X, Y, Z};
use super::plane::Level;
use super::real::Real;

/// The share of the fringe over which the inflow's weight rises. The rest holds the inflow alone,
/// and is wider than the air travels in a step (Stevens, Graham and Meneveau 2014).
const RAMP: f64 = 0.75;

/// The inflow, as it stands at the end of a step.
#[derive(Debug)]
pub(crate) struct Fringe<T> {
    /// The inflow's weight in each column.
    weights: Vec<T>,
    /// For each level, by `[variable][row][column]`.
    inflow: Vec<Vec<T>>,
}

impl<T: Real> Fringe<T> {
    /// So many `columns` of a uniform wind of this `speed`, with a temperature if `variables` is 4.
    pub fn uniform(grid: &Grid, columns: usize, variables: usize, speed: f64) -> Self {
        let weight = |column: usize| {
            let progress = (column + 1) as f64 / (RAMP * columns as f64);
            T::of(0.5 - 0.5 * (PI * progress.min(1.0)).cos())
        };
        let area = grid.cells[Y] * columns;
        let mut level = vec![T::zero(); variables * area];
        level[..area].fill(T::of(speed));
        Self { weights: (0..columns).map(weight).collect(), inflow: vec![level; grid.cells[Z]] }
    }

    /// Takes as the inflow the columns of `levels` from `first` on.
    pub fn take(&mut self, grid: &Grid, levels: &[Level<T>], first: usize) {
        let columns = self.weights.len();
        self.inflow.par_iter_mut().zip(levels).for_each(|(inflow, level)| {
            let rows = level
                .planes()
                .flat_map(|plane| (0..grid.cells[Y]).map(|row| &plane[grid.row(row)]));
            for (inflow, row) in inflow.chunks_exact_mut(columns).zip(rows) {
                inflow.copy_from_slice(&row[first..first + columns]);
            }
        });
    }

    /// Blends the inflow into the level of that `number`, `shift` rows to the right of its own place.
    pub(super) fn blend(&self, grid: &Grid, number: usize, shift: usize, level: &mut Level<T>) {
        let (columns, rows) = (self.weights.len(), grid.cells[Y]);
        for (plane, inflow) in
            level.planes_mut().zip(self.inflow[number].chunks_exact(rows * columns))
        {
            for row in 0..rows {
                let own = &mut plane[grid.row(row)][grid.cells[X] - columns..];
                let inflow = &inflow[(row + shift) % rows * columns..];
                for ((own, &inflow), &weight) in own.iter_mut().zip(inflow).zip(&self.weights) {
                    *own += weight * (inflow - *own);
                }
            }
        }
    }
}
