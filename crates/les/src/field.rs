//! The means of the whole flow over time, summed in double precision.

use rayon::prelude::*;

use crate::archive::{Archive, Stored};
use crate::mean::{BATCHES, Mean, standard_error};
use crate::solver::{Corner, Flow, Grid, Real, X, Y, Z, vectorized};

/// The sums of one level, each by `[row][column]`.
#[derive(Debug, Clone)]
struct Sums {
    /// Of u in the present batch, and of v, w and u² in all.
    running: [Vec<f64>; 4],
    /// Of the past batches' mean u, and of its square.
    of_batches: [Vec<f64>; 2],
}

/// The flow's means at the nodes of each component.
#[derive(Debug, Clone)]
pub(crate) struct MeanField {
    grid: Grid,
    samples_to_a_batch: usize,
    levels: Vec<Sums>,
}

impl MeanField {
    pub const BYTES_TO_A_CELL: f64 = 48.0;

    pub fn new(grid: &Grid, samples_to_a_batch: usize) -> Self {
        let zeros = |_| vec![0.0; grid.cells[X] * grid.cells[Y]];
        let sums = |_| Sums {
            running: std::array::from_fn(zeros),
            of_batches: std::array::from_fn(zeros),
        };
        Self { grid: *grid, samples_to_a_batch, levels: (0..grid.cells[Z]).map(sums).collect() }
    }

    /// Adds the `flow` as the sample of this `number`, counted from 1.
    pub fn add<T: Real>(&mut self, flow: &Flow<T>, number: usize) {
        let (grid, samples) = (&self.grid, self.samples_to_a_batch);
        self.levels.par_iter_mut().zip(flow.levels()).for_each(|(sums, level)| {
            let [u, v, w] = &level.velocity;
            for (index, (sums, plane)) in sums.running.iter_mut().zip([u, v, w, u]).enumerate() {
                for (row, sums) in sums.chunks_exact_mut(grid.cells[X]).enumerate() {
                    add_row(&plane[grid.row(row)], index == 3, sums);
                }
            }
            if number.is_multiple_of(samples) {
                let [means, squares] = &mut sums.of_batches;
                for (batch, (means, squares)) in
                    sums.running[X].iter_mut().zip(means.iter_mut().zip(squares))
                {
                    let mean = std::mem::take(batch) / samples as f64;
                    *means += mean;
                    *squares += mean * mean;
                }
            }
        });
    }

    fn interpolate(
        &self,
        component: usize,
        point: [f64; 3],
        of: impl Fn(&Sums, usize) -> f64,
    ) -> f64 {
        let term = |&Corner { cell: [column, row, level], weight }| {
            weight * of(&self.levels[level], row * self.grid.cells[X] + column)
        };
        self.grid.corners(component, point).iter().map(term).sum()
    }

    fn samples(&self) -> f64 {
        (BATCHES * self.samples_to_a_batch) as f64
    }

    /// The mean u at `point`, once every batch is complete.
    pub fn speed(&self, point: [f64; 3]) -> Mean {
        let error = |sums: &Sums, node| {
            standard_error(sums.of_batches[1][node] / BATCHES as f64 - sums.speed(node).powi(2))
        };
        Mean {
            value: self.interpolate(X, point, Sums::speed),
            standard_error: self.interpolate(X, point, error),
        }
    }

    /// The mean v and w.
    pub fn crosswind(&self, point: [f64; 3]) -> [f64; 2] {
        [Y, Z].map(|axis| {
            self.interpolate(axis, point, |sums, node| sums.running[axis][node] / self.samples())
        })
    }

    /// The standard deviation of u.
    pub fn deviation(&self, point: [f64; 3]) -> f64 {
        self.interpolate(X, point, |sums, node| {
            (sums.running[3][node] / self.samples() - sums.speed(node).powi(2)).max(0.0).sqrt()
        })
    }
}

impl Sums {
    fn speed(&self, node: usize) -> f64 {
        self.of_batches[0][node] / BATCHES as f64
    }
}

fn add_row<T: Real>(speeds: &[T], is_squared: bool, sums: &mut [f64]) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, speed) in sums.iter_mut().zip(speeds) {
                let speed = speed.to_f64();
                *sum += if is_squared { speed * speed } else { speed };
            }
        },
    );
}

impl Stored for MeanField {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        for Sums { running, of_batches } in &mut self.levels {
            running.iter_mut().chain(of_batches).for_each(|sums| archive.numbers(sums));
        }
    }
}
