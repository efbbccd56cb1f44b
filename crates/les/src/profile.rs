//! The means of a boundary layer over time and over each level.

use rayon::prelude::*;

use crate::archive::{Archive, Stored};
use crate::solver::{Flow, Grid, Real, X, Y, Z};

/// The sums of u, of v, and of u².
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    grid: Grid,
    levels: Vec<[f64; 3]>,
    /// The number of values in each sum.
    count: f64,
}

impl Profile {
    pub fn new(grid: &Grid) -> Self {
        Self { grid: *grid, levels: vec![[0.0; 3]; grid.cells[Z]], count: 0.0 }
    }

    /// Adds the first so many `columns` of the `flow`.
    pub fn add<T: Real>(&mut self, flow: &Flow<T>, columns: usize) {
        let grid = &self.grid;
        self.levels.par_iter_mut().zip(flow.levels()).for_each(|(sums, level)| {
            let mut own = [0.0; 3];
            for row in 0..grid.cells[Y] {
                let [u, v] = [X, Y].map(|axis| &level.velocity[axis][grid.row(row)][..columns]);
                for (u, v) in u.iter().map(|u| u.to_f64()).zip(v) {
                    own = [own[0] + u, own[1] + v.to_f64(), own[2] + u * u];
                }
            }
            *sums = [0, 1, 2].map(|sum| sums[sum] + own[sum]);
        });
        self.count += (columns * grid.cells[Y]) as f64;
    }

    /// The mean u and v of a level, and the standard deviation of u.
    pub fn of_level(&self, level: usize) -> [f64; 3] {
        let [u, v, square] = self.levels[level].map(|sum| sum / self.count);
        [u, v, (square - u * u).max(0.0).sqrt()]
    }

    /// The same at any `height`.
    pub fn at(&self, height: f64) -> [f64; 3] {
        let corners = self.grid.corners(X, [0.0, 0.0, height]);
        [0, 1, 2].map(|part| {
            corners.iter().map(|corner| corner.weight * self.of_level(corner.cell[Z])[part]).sum()
        })
    }
}

impl Stored for Profile {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        archive.numbers(self.levels.as_flattened_mut());
        archive.number(&mut self.count);
    }
}
