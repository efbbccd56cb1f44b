//! Forces on a small box of cells, as a rotor exerts them.

use super::grid::{Grid, X, Y, Z};
use super::plane::Level;
use super::real::Real;

/// A Gaussian `exp(−r²/ε²)` is cut at this many ε, where it is 1e-4 of its peak.
const REACH: f64 = 3.0;

/// A vector at each node of a box within the grid, which may wrap around its sides.
#[derive(Debug, Clone)]
pub(crate) struct Patch {
    grid: Grid,
    /// The width ε over which each point is spread.
    width: f64,
    first: [isize; 3],
    cells: [usize; 3],
    /// Each component by `[level][row][column]`.
    values: [Vec<f64>; 3],
}

impl Patch {
    /// Zeros, for points that lie within `extent` of `centre` along each axis.
    pub fn around(grid: &Grid, centre: [f64; 3], extent: [f64; 3], width: f64) -> Self {
        let bound = |axis: usize, side: f64| {
            let end = centre[axis] + side * (extent[axis] + REACH * width);
            let cell = (end / grid.spacing[axis] + side).floor() as isize;
            if axis == Z { cell.clamp(0, grid.cells[Z] as isize - 1) } else { cell }
        };
        let first = [X, Y, Z].map(|axis| bound(axis, -1.0));
        let cells = [X, Y, Z].map(|axis| (bound(axis, 1.0) - first[axis]) as usize + 1);
        let values = std::array::from_fn(|_| vec![0.0; cells.iter().product()]);
        Self { grid: *grid, width, first, cells, values }
    }

    pub fn clear(&mut self) {
        self.values.iter_mut().for_each(|values| values.fill(0.0));
    }

    /// Adds a field whose integral over the volume is exactly `vector`, as a Gaussian around `point`.
    pub fn spread(&mut self, point: [f64; 3], vector: [f64; 3]) {
        for component in [X, Y, Z].into_iter().filter(|&component| vector[component] != 0.0) {
            let [(column, along_x), (row, along_y), (level, along_z)] =
                [X, Y, Z].map(|axis| self.weights(component, axis, point[axis]));
            let density = vector[component] / self.grid.cell_volume();
            for (level, z) in (level..).zip(&along_z) {
                for (row, y) in (row..).zip(&along_y) {
                    let start = (level * self.cells[Y] + row) * self.cells[X] + column;
                    let share = density * y * z;
                    for (value, x) in self.values[component][start..].iter_mut().zip(&along_x) {
                        *value += share * x;
                    }
                }
            }
        }
    }

    /// The first node along `axis` that a point at `place` reaches, and the shares from there on.
    fn weights(&self, component: usize, axis: usize, place: f64) -> (usize, Vec<f64>) {
        let spacing = self.grid.spacing[axis];
        let centre = place / spacing - Grid::offset(component, axis) - self.first[axis] as f64;
        let reach = REACH * self.width / spacing;
        // The top takes no vertical force.
        let is_shut = axis == Z
            && component == Z
            && self.first[Z] as usize + self.cells[Z] == self.grid.cells[Z];
        let last =
            ((centre + reach).floor() as usize).min(self.cells[axis] - 1 - usize::from(is_shut));
        let first = (centre - reach).ceil() as usize;
        let bell = |node: usize| (-((node as f64 - centre) * spacing / self.width).powi(2)).exp();
        let mut weights: Vec<f64> = (first..=last).map(bell).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= sum);
        (first, weights)
    }

    /// Adds `factor` times `other`, which has the same box.
    pub fn add(&mut self, factor: f64, other: &Self) {
        for (values, others) in self.values.iter_mut().zip(&other.values) {
            values.iter_mut().zip(others).for_each(|(value, other)| *value += factor * other);
        }
    }

    /// Calls `visit` with the entry in a plane and the value of each node of a `component` in `level`.
    fn each_node(&self, component: usize, level: usize, mut visit: impl FnMut(usize, f64)) {
        let (columns, area) = (self.grid.cells[X], self.cells[X] * self.cells[Y]);
        let within = level.checked_sub(self.first[Z] as usize);
        let Some(values) = within.and_then(|level| self.values[component].chunks(area).nth(level))
        else {
            return;
        };
        for (row, values) in (self.first[Y]..).zip(values.chunks_exact(self.cells[X])) {
            let start = self.grid.row(row.rem_euclid(self.grid.cells[Y] as isize) as usize).start;
            let mut column = self.first[X].rem_euclid(columns as isize) as usize;
            for &value in values {
                visit(start + column, value);
                column = if column + 1 == columns { 0 } else { column + 1 };
            }
        }
    }

    /// Adds `factor` times its part in the level of that `number` to the velocity of `level`.
    pub(super) fn add_to<T: Real>(&self, number: usize, factor: f64, level: &mut Level<T>) {
        for (component, plane) in level.velocity.iter_mut().enumerate() {
            self.each_node(component, number, |entry, value| plane[entry] += T::of(factor * value));
        }
    }

    /// The integral over the volume of its product with the velocity of `levels`.
    pub fn dot<T: Real>(&self, levels: &[Level<T>]) -> f64 {
        let mut sum = 0.0;
        for (number, level) in levels.iter().enumerate() {
            for (component, plane) in level.velocity.iter().enumerate() {
                self.each_node(component, number, |entry, value| {
                    sum += value * plane[entry].to_f64()
                });
            }
        }
        sum * self.grid.cell_volume()
    }
}
