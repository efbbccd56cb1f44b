//! How values are stored: by horizontal planes, so that a sweep up the box works within the cache.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::grid::{Grid, X, Y};
use super::real::Real;

/// One value for each cell of a level, with a ring of ghosts that repeat the opposite edge.
#[derive(Debug, Clone)]
pub(crate) struct Plane<T> {
    entries: Vec<T>,
    /// The unused entries at the start.
    skew: usize,
}

impl<T: Real> Plane<T> {
    pub fn zeros(grid: &Grid) -> Self {
        // Large allocations all start at one place within a page. The twenty planes that a loop
        // reads would then compete for one set of the cache, so each starts at another line.
        const LINE_BYTES: usize = 64;
        const LINES_TO_A_PAGE: usize = 64;
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let lines = MADE.fetch_add(5, Ordering::Relaxed) % LINES_TO_A_PAGE;
        let skew = lines * LINE_BYTES / size_of::<T>();
        Self { entries: vec![T::default(); skew + grid.plane_entries()], skew }
    }

    /// Copies each edge into the ghosts beyond the opposite one.
    pub fn wrap(&mut self, grid: &Grid) {
        let (stride, columns, rows) = (grid.stride(), grid.cells[X], grid.cells[Y]);
        for row in self.chunks_exact_mut(stride) {
            row[0] = row[columns];
            row[columns + 1] = row[1];
        }
        self.copy_within(rows * stride..(rows + 1) * stride, 0);
        self.copy_within(stride..2 * stride, (rows + 1) * stride);
    }

    /// The entries of [`Grid::span`], with their neighbours.
    #[inline(always)]
    pub(super) fn stencil(&self, grid: &Grid) -> Stencil<'_, T> {
        let (stride, length) = (grid.stride(), grid.span_length() + 2);
        Stencil([&self[..length], &self[stride..][..length], &self[2 * stride..][..length]])
    }

    /// The entries of [`Grid::span`].
    #[inline(always)]
    pub fn span_mut(&mut self, grid: &Grid) -> &mut [T] {
        &mut self[grid.span().start..][..grid.span_length()]
    }
}

impl<T> Deref for Plane<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.entries[self.skew..]
    }
}

impl<T> DerefMut for Plane<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.entries[self.skew..]
    }
}

/// A plane as three slices of one length, a row apart, from which the compiler can see that a loop
/// over the span needs no checks of bounds.
#[derive(Clone, Copy)]
pub(super) struct Stencil<'a, T>([&'a [T]; 3]);

impl<T: Real> Stencil<'_, T> {
    /// The value at entry `i` of the span.
    #[inline(always)]
    pub fn here(&self, i: usize) -> T {
        self.at(i, 0, 0)
    }

    /// The value that lies −1, 0 or 1 cells along x and along y from there.
    #[inline(always)]
    pub fn at(&self, i: usize, along_x: isize, along_y: isize) -> T {
        self.0[(1 + along_y) as usize][i + (1 + along_x) as usize]
    }
}

/// The state of one level of cells.
#[derive(Debug, Clone)]
pub(crate) struct Level<T> {
    pub velocity: [Plane<T>; 3],
    /// The potential temperature less the reference, in air that is not neutral.
    pub temperature: Option<Plane<T>>,
}

impl<T: Real> Level<T> {
    pub fn zeros(grid: &Grid, has_temperature: bool) -> Self {
        Self {
            velocity: std::array::from_fn(|_| Plane::zeros(grid)),
            temperature: has_temperature.then(|| Plane::zeros(grid)),
        }
    }

    /// The three components of the velocity, and then any temperature.
    pub fn planes(&self) -> impl Iterator<Item = &Plane<T>> {
        self.velocity.iter().chain(&self.temperature)
    }

    pub fn planes_mut(&mut self) -> impl Iterator<Item = &mut Plane<T>> {
        self.velocity.iter_mut().chain(&mut self.temperature)
    }

    pub fn wrap(&mut self, grid: &Grid) {
        self.planes_mut().for_each(|plane| plane.wrap(grid));
    }

    #[inline(always)]
    pub(super) fn stencils(&self, grid: &Grid) -> [Stencil<'_, T>; 3] {
        let [u, v, w] = &self.velocity;
        [u.stencil(grid), v.stencil(grid), w.stencil(grid)]
    }
}
