//! The staggered grid.
//!
//! x runs downwind, y to the left and z up. A cell holds its pressure and temperature at its centre,
//! and each component of the velocity on its face at the far end of that component's axis.

use std::ops::Range;

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
pub(crate) const Z: usize = 2;

/// Even cells in a box that is periodic in x and y. The number of rows, along y, is even.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub cells: [usize; 3],
    pub spacing: [f64; 3],
}

/// One of the eight nodes around a point, with its weight in a linear interpolation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Corner {
    pub cell: [usize; 3],
    pub weight: f64,
}

impl Grid {
    /// So many `cells` in a box of this `size`.
    pub fn filling(size: [f64; 3], cells: [usize; 3]) -> Self {
        Self { cells, spacing: [X, Y, Z].map(|axis| size[axis] / cells[axis] as f64) }
    }

    pub fn size(&self) -> [f64; 3] {
        [X, Y, Z].map(|axis| self.cells[axis] as f64 * self.spacing[axis])
    }

    pub fn cell_count(&self) -> usize {
        self.cells.iter().product()
    }

    pub fn cell_volume(&self) -> f64 {
        self.spacing.iter().product()
    }

    pub fn narrowest_side(&self) -> f64 {
        self.spacing.into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The height of the centres of a level of cells.
    pub fn height(&self, level: usize) -> f64 {
        (level as f64 + 0.5) * self.spacing[Z]
    }

    /// Where in its cell a `component` of the velocity lies along `axis`, from 0 to 1.
    pub fn offset(component: usize, axis: usize) -> f64 {
        if component == axis { 1.0 } else { 0.5 }
    }

    /// Where a cell has that `component`.
    pub fn node(&self, component: usize, cell: [usize; 3]) -> [f64; 3] {
        [X, Y, Z]
            .map(|axis| (cell[axis] as f64 + Self::offset(component, axis)) * self.spacing[axis])
    }

    /// The nodes of a `component` around `point`. Beyond the outermost levels the value is theirs,
    /// but the vertical speed falls to zero at the ground.
    pub fn corners(&self, component: usize, point: [f64; 3]) -> [Corner; 8] {
        let sides = [X, Y, Z].map(|axis| {
            let place = point[axis] / self.spacing[axis] - Self::offset(component, axis);
            let (lower, count) = (place.floor(), self.cells[axis] as isize);
            [(lower, 1.0 - (place - lower)), (lower + 1.0, place - lower)].map(|(node, weight)| {
                let node = node as isize;
                match axis {
                    Z if component == Z && node < 0 => (0, 0.0),
                    Z => (node.clamp(0, count - 1) as usize, weight),
                    _ => (node.rem_euclid(count) as usize, weight),
                }
            })
        });
        std::array::from_fn(|corner| {
            let [x, y, z] = [X, Y, Z].map(|axis| sides[axis][corner >> axis & 1]);
            Corner { cell: [x.0, y.0, z.0], weight: x.1 * y.1 * z.1 }
        })
    }

    /// The entries from one row of a plane to the next: its cells, and a ghost at each end.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.cells[X] + 2
    }

    /// The entries of a plane, with its two rows of ghosts.
    pub fn plane_entries(&self) -> usize {
        self.stride() * (self.cells[Y] + 2)
    }

    /// The entries of the cells of one row.
    #[inline(always)]
    pub fn row(&self, row: usize) -> Range<usize> {
        let start = (row + 1) * self.stride() + 1;
        start..start + self.cells[X]
    }

    /// The entries from a plane's first cell to its last. One loop runs over them all, and so over
    /// the ghosts between the rows too, whose results are overwritten or never read.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        let start = self.stride() + 1;
        start..start + self.span_length()
    }

    #[inline(always)]
    pub fn span_length(&self) -> usize {
        self.cells[Y] * self.stride() - 2
    }
}
