//! The incompressible flow in a box that is periodic in x and y. It knows nothing of wind farms.
//!
//! The method is that of Costa (2018): central differences of second order on a staggered grid,
//! three stages of Runge-Kutta, and after each a projection by Fourier transforms.
//!
//! | Layer | Files |
//! |---|---|
//! | Storage | `real`, `grid`, `plane` |
//! | The terms, within a level | `physics`, `subgrid`, `fluxes`, `walls`, `patch`, `fringe`, `update` |
//! | The projection | `fourier`, `pressure` |
//! | A stage, through all levels | `sweep`, and this file |

// An index that runs over many planes at once reads better than a nest of zipped iterators.
#![allow(clippy::needless_range_loop)]

mod fluxes;
mod fourier;
mod fringe;
mod grid;
mod patch;
mod physics;
mod plane;
mod pressure;
mod real;
mod subgrid;
mod sweep;
#[cfg(test)]
mod tests;
mod update;
mod walls;

use rayon::prelude::*;

use self::fourier::{Fourier, Spectrum};
pub(crate) use self::fringe::Fringe;
pub(crate) use self::grid::{Corner, Grid, X, Y, Z};
pub(crate) use self::patch::Patch;
pub use self::physics::Subgrid;
pub(crate) use self::physics::{BUOYANCY_PER_KELVIN, Ground, KARMAN, Physics};
pub(crate) use self::plane::Level;
use self::pressure::{Columns, Projector};
pub(crate) use self::real::{Real, vectorized};
use self::sweep::{Seam, Slab, Sweeper};
use self::update::{STAGES, Update};

/// A thinner slab would hold more in its working planes than in its levels.
const FEWEST_LEVELS_TO_A_SLAB: usize = 4;

/// What acts on the air throughout one step.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Forcing<'a, T> {
    /// An even acceleration along x and y.
    pub drive: [f64; 2],
    /// The accelerations by the rotors.
    pub forces: &'a [&'a Patch],
    /// The inflow at the step's end, and the rows by which it is shifted.
    pub inflow: Option<(&'a Fringe<T>, usize)>,
}

/// The air in a box of at least two levels.
pub(crate) struct Flow<T> {
    grid: Grid,
    physics: Physics,
    /// From the ghost under the ground to that above the top.
    levels: Vec<Level<T>>,
    /// What each stage leaves to the next.
    carried: Vec<Level<T>>,
    spectra: Vec<Spectrum<T>>,
    columns: Columns<T>,
    levels_to_a_slab: usize,
    seams: Vec<Seam<T>>,
    sweepers: Vec<Sweeper<T>>,
}

impl<T: Real> Flow<T> {
    /// Air at rest, in one slab for each thread of the present pool.
    pub fn new(grid: Grid, physics: Physics) -> Self {
        let (count, has_temperature) = (grid.cells[Z], physics.heat_flux.is_some());
        let levels_to_a_slab =
            count.div_ceil(rayon::current_num_threads()).max(FEWEST_LEVELS_TO_A_SLAB);
        let firsts = (0..count).step_by(levels_to_a_slab);
        let levels = |count| (0..count).map(|_| Level::zeros(&grid, has_temperature)).collect();
        let fourier = Fourier::new(&grid);
        let sweeper =
            |_| Sweeper::new(&grid, has_temperature, Projector::new(&grid, fourier.clone()));
        Self {
            levels: levels(count + 2),
            carried: levels(count),
            spectra: vec![fourier.empty_spectrum(); count],
            columns: Columns::new(&grid),
            levels_to_a_slab,
            sweepers: firsts.clone().map(sweeper).collect(),
            seams: firsts.chain([count]).map(|level| Seam::new(&grid, &physics, level)).collect(),
            grid,
            physics,
        }
    }

    /// The memory of a flow on `grid`, with so many `variables`.
    pub fn bytes(grid: &Grid, variables: usize) -> f64 {
        // The planes of a seam and a sweeper, without temperature and with it.
        let working = if variables > 3 { 29 } else { 20 };
        let slabs =
            rayon::current_num_threads().min(grid.cells[Z].div_ceil(FEWEST_LEVELS_TO_A_SLAB));
        let planes = (2 * variables + 1) * (grid.cells[Z] + 1) + working * (slabs + 1);
        planes as f64 * grid.plane_entries() as f64 * size_of::<T>() as f64
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn set_ground(&mut self, ground: Ground) {
        self.physics.ground = ground;
        self.seams[0] = Seam::new(&self.grid, &self.physics, 0);
    }

    /// The levels from the ground up.
    pub fn levels(&self) -> &[Level<T>] {
        &self.levels[1..=self.grid.cells[Z]]
    }

    /// The same to be changed. Whoever does so wraps them afterwards.
    pub fn levels_mut(&mut self) -> &mut [Level<T>] {
        &mut self.levels[1..=self.grid.cells[Z]]
    }

    /// The value of a variable in a cell. Variable 3 is the temperature.
    pub fn value(&self, variable: usize, [column, row, level]: [usize; 3]) -> f64 {
        let plane = self.levels()[level].planes().nth(variable);
        plane.map_or(0.0, |plane| plane[self.grid.row(row).start + column].to_f64())
    }

    /// A variable at any point, interpolated linearly.
    pub fn at(&self, variable: usize, point: [f64; 3]) -> f64 {
        let corners = self.grid.corners(variable, point);
        corners.iter().map(|corner| corner.weight * self.value(variable, corner.cell)).sum()
    }

    /// Sets each variable in each cell to its `value`, and takes the divergence out.
    pub fn start_from(&mut self, value: impl Fn(usize, [usize; 3]) -> f64 + Sync) {
        let grid = self.grid;
        self.levels_mut().par_iter_mut().enumerate().for_each(|(number, level)| {
            for (variable, plane) in level.planes_mut().enumerate() {
                let is_top = variable == Z && number + 1 == grid.cells[Z];
                for row in (0..grid.cells[Y]).filter(|_| !is_top) {
                    for (column, entry) in plane[grid.row(row)].iter_mut().enumerate() {
                        *entry = T::of(value(variable, [column, row, number]));
                    }
                }
            }
            level.wrap(&grid);
        });
        for (pair, spectrum) in self.levels.windows(2).zip(&mut self.spectra) {
            self.sweepers[0].projector.transform(&pair[0], &pair[1], spectrum);
        }
        self.project(false);
    }

    /// Starts from the flow in the same box on `coarse` cells.
    pub fn refine(&mut self, coarse: &Self) {
        let grid = self.grid;
        self.start_from(|variable, cell| coarse.at(variable, grid.node(variable, cell)));
    }

    /// Advances by `time_step`, and returns the Courant number that the flow then has. That is NaN
    /// if any speed is.
    pub fn step(&mut self, time_step: f64, forcing: &Forcing<'_, T>) -> f64 {
        let mut crossings_per_second = 0.0;
        for (index, stage) in STAGES.into_iter().enumerate() {
            let is_last = index + 1 == STAGES.len();
            let forcing = Forcing { inflow: forcing.inflow.filter(|_| is_last), ..*forcing };
            let (grid, physics) = (self.grid, self.physics);
            self.advance(
                &Update { grid: &grid, physics: &physics, stage, time_step, drive: forcing.drive },
                &forcing,
            );
            crossings_per_second = self.project(is_last);
        }
        time_step * crossings_per_second
    }

    /// The mean downward flux of u, at the ground and under each further level.
    pub fn mean_stresses(&mut self) -> Vec<f64> {
        walls::fill_ghosts(self.physics.ground, &mut self.levels);
        let stress = |level| {
            let mut seam = Seam::new(&self.grid, &self.physics, level);
            seam.fill(&self.grid, &self.physics, &self.levels);
            seam.mean_stress(&self.grid)
        };
        (0..self.grid.cells[Z]).into_par_iter().map(stress).collect()
    }

    /// One stage but for the pressure, of whose equations it leaves the right sides in `spectra`.
    fn advance(&mut self, update: &Update<'_>, forcing: &Forcing<'_, T>) {
        walls::fill_ghosts(self.physics.ground, &mut self.levels);
        let seams = self.seams.par_iter_mut();
        seams.for_each(|seam| seam.fill(&self.grid, &self.physics, &self.levels));

        let size = self.levels_to_a_slab;
        let levels = self.levels[1..=self.grid.cells[Z]].par_chunks_mut(size);
        let (carried, spectra) =
            (self.carried.par_chunks_mut(size), self.spectra.par_chunks_mut(size));
        (&mut self.sweepers, levels, carried, spectra, self.seams.par_windows(2))
            .into_par_iter()
            .for_each(|(sweeper, levels, carried, spectra, seams)| {
                let slab = Slab { levels, carried, spectra, seams: [&seams[0], &seams[1]] };
                sweeper.sweep(slab, update, forcing);
            });

        // The first level of each slab has had to wait for the last of the slab below.
        let firsts = self.sweepers.par_iter_mut().zip(self.spectra.par_chunks_mut(size));
        firsts.enumerate().for_each(|(slab, (sweeper, spectra))| {
            let (below, first) = (&self.levels[slab * size], &self.levels[slab * size + 1]);
            sweeper.projector.transform(below, first, &mut spectra[0]);
        });
    }

    /// Solves for the pressure and subtracts its gradient. If `is_measured`, returns the most cells
    /// that any air crosses in a second.
    fn project(&mut self, is_measured: bool) -> f64 {
        self.columns.solve(&mut self.spectra);
        let (grid, size, slabs) = (&self.grid, self.levels_to_a_slab, self.sweepers.len());
        for (sweeper, above) in
            self.sweepers.iter_mut().zip(self.spectra.iter().step_by(size).skip(1))
        {
            sweeper.projector.borrowed.copy_from_slice(above);
        }
        let levels = self.levels[1..=grid.cells[Z]].par_chunks_mut(size);
        let work = (&mut self.sweepers, levels, self.spectra.par_chunks_mut(size)).into_par_iter();
        let fastest = work.enumerate().map(|(slab, (sweeper, levels, spectra))| {
            let mut fastest = 0;
            sweeper.projector.correct(levels, spectra, slab + 1 == slabs, |level| {
                if is_measured {
                    fastest = fastest.max(fastest_crossing(grid, level));
                }
            });
            fastest
        });
        f32::from_bits(fastest.max().unwrap_or(0)).into()
    }
}

/// The bits of the largest `|u|/Δx + |v|/Δy + |w|/Δz` in a `level`. As whole numbers, the bits of
/// positive numbers keep their order, and those of NaN exceed them all.
fn fastest_crossing<T: Real>(grid: &Grid, level: &Level<T>) -> u32 {
    let [per_x, per_y, per_z] = grid.spacing.map(|spacing| T::of(1.0 / spacing));
    let [u, v, w] = &level.velocity;
    vectorized(
        #[inline(always)]
        || {
            let mut fastest = 0;
            for (u, (v, w)) in u.iter().zip(v.iter().zip(w.iter())) {
                let crossing = per_x * u.abs() + per_y * v.abs() + per_z * w.abs();
                fastest = fastest.max(crossing.to_f32().to_bits());
            }
            fastest
        },
    )
}
