//! The periodic boundary layer without turbines, from which the farm takes its inflow.

use rand::RngExt;

use crate::archive::{Archive, Stored};
use crate::atmosphere::Atmosphere;
use crate::drive::Drive;
use crate::profile::Profile;
use crate::solver::{Flow, Forcing, Fringe, Grid, Ground, Physics, Real, X, Y, Z};

/// The share of the width by which the air is moved on each pass. The golden section brings a streak
/// back to its place as late as can be.
const SHIFT: f64 = 0.381_966;

/// The first disturbances are blocks of so many cells, since the subgrid model would damp single ones.
const BLOCK: [usize; 3] = [4, 2, 2];

/// Their largest speed, in friction velocities.
const DISTURBANCE: f64 = 5.0;

/// The log law holds no nearer to the roughness than twice its length.
pub(crate) const ROUGHEST: f64 = 0.5;

/// Tuning changes the eddies by at most this factor. Beyond it, the layer is not turbulent at all.
const MOST_TUNING: f64 = 2.0;

/// The wind that a boundary layer is to have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layer {
    pub atmosphere: Atmosphere,
    pub physics: Physics,
    pub speed: f64,
    pub height: f64,
    pub lid: f64,
}

impl Layer {
    /// The time in which the large eddies turn over.
    pub fn turnover(&self) -> f64 {
        self.lid / self.atmosphere.eddy_speed(self.lid)
    }

    /// The speed at `height`, as a share of that which is asked for.
    pub fn share_at(&self, height: f64) -> f64 {
        self.atmosphere.speed(height) / self.atmosphere.speed(self.height)
    }

    /// The most cells of `grid` that air is foreseen to cross in a second: the wind aloft along x, and a
    /// rare gust across the cells' narrowest side.
    pub fn crossings_per_second(&self, grid: &Grid) -> f64 {
        let gust = 8.0 * self.atmosphere.eddy_speed(self.lid);
        self.atmosphere.speed(self.lid) / grid.spacing[X] + gust / grid.narrowest_side()
    }

    pub fn drive(&self) -> Drive {
        let guess = [
            self.atmosphere.friction_velocity.powi(2) / self.lid,
            self.physics.coriolis * self.speed,
        ];
        Drive::new(self.speed, self.height, self.turnover(), guess)
    }

    /// Air at rest on `grid`, over this layer's ground.
    pub fn flow<T: Real>(&self, grid: Grid) -> Flow<T> {
        Flow::new(grid, Physics { ground: self.atmosphere.ground(grid.height(0)), ..self.physics })
    }

    /// Sets `flow` to the profiles of theory, with random disturbances.
    pub fn disturb<T: Real>(&self, flow: &mut Flow<T>, seed: u64) {
        let (grid, atmosphere) = (*flow.grid(), &self.atmosphere);
        flow.start_from(|variable, cell| {
            let height = grid.height(cell[Z]);
            let block = [X, Y, Z]
                .iter()
                .fold(variable, |sum, &axis| sum * grid.cells[axis] + cell[axis] / BLOCK[axis]);
            let draw: f64 = leeward_core::stream(seed, block as u64).random_range(-1.0..1.0);
            let disturbance =
                DISTURBANCE * atmosphere.friction_velocity * draw * (1.0 - height / self.lid);
            match variable {
                X => atmosphere.speed(height) + disturbance,
                Y | Z => disturbance,
                _ => atmosphere.temperature(height, 0.5 * self.lid),
            }
        });
    }
}

/// The layer, in a box whose end is fed from further upwind, shifted sideways (Munters, Meneveau and
/// Meyers 2016). In a plainly periodic box, long streaks would lock in place and bias every mean.
pub(crate) struct Precursor<T> {
    pub flow: Flow<T>,
    pub drive: Drive,
    /// The air that feeds its own fringe, and the farm's.
    pub fringe: Fringe<T>,
    /// The layer as it is, once its roughness has been [tuned](Self::tune).
    pub layer: Layer,
    /// The means by which that is done.
    pub trial: Profile,
}

/// The columns of the fringe on `grid`: the last eighth.
pub(crate) fn fringe_columns(grid: &Grid) -> usize {
    grid.cells[X] / 8
}

impl<T: Real> Precursor<T> {
    /// Still air, which is yet to be refined from a coarser grid, or read.
    pub fn new(layer: &Layer, grid: Grid) -> Self {
        let variables = layer.physics.variables();
        let fringe = Fringe::uniform(&grid, fringe_columns(&grid), variables, layer.speed);
        Self {
            flow: layer.flow(grid),
            drive: layer.drive(),
            fringe,
            layer: *layer,
            trial: Profile::new(&grid),
        }
    }

    /// The columns ahead of the fringe, in which the flow obeys its equations alone.
    pub fn free_columns(&self) -> usize {
        self.flow.grid().cells[X] - fringe_columns(self.flow.grid())
    }

    /// Advances by one step. Returns the Courant number, and the acceleration that drove the wind.
    pub fn step(&mut self, time_step: f64) -> (f64, [f64; 2]) {
        let grid = *self.flow.grid();
        // Half a fringe ahead of the fringe, where its pressure has faded.
        let source = self.free_columns() - 3 * fringe_columns(&grid) / 2;
        self.fringe.take(&grid, self.flow.levels(), source);
        let drive = self.drive.next(&self.flow, self.free_columns(), time_step);
        let shift = (SHIFT * grid.cells[Y] as f64).round() as usize;
        let forcing = Forcing { drive, forces: &[], inflow: Some((&self.fringe, shift)) };
        (self.flow.step(time_step, &forcing), drive)
    }

    /// Multiplies every velocity's difference from a wind of this `speed` along x by `factor`. In
    /// neutral air that gives another solution, if the ground's drag follows.
    pub fn rescale(&mut self, factor: f64, speed: f64) {
        for level in self.flow.levels_mut() {
            for (plane, centre) in
                level.velocity.iter_mut().zip([T::of(speed), T::zero(), T::zero()])
            {
                plane
                    .iter_mut()
                    .for_each(|value| *value = centre + (*value - centre) * T::of(factor));
            }
        }
        self.drive.rescale(factor);
    }

    /// Changes a neutral layer into that which has this turbulence `intensity`, by the `trial` means.
    ///
    /// How much variance a grid resolves cannot be foreseen to better than a fifth. But seen from the
    /// mean wind, a layer over rougher ground is the same flow with faster eddies. So it takes no
    /// further spin-up to scale the eddies, and to choose the roughness that has their stress.
    pub fn tune(&mut self, intensity: f64) {
        let Layer { speed, height, atmosphere, .. } = self.layer;
        let lowest = self.flow.grid().height(0);
        let log_height = (lowest / atmosphere.roughness).ln();
        let [near_ground, _, gusts] = self.trial.of_level(0);
        let at_roughest = speed / (speed - near_ground * (1.0 + ROUGHEST.ln() / log_height));
        let wanted = intensity * speed / self.trial.at(height)[2];
        let factor = wanted.min(at_roughest.abs()).clamp(1.0 / MOST_TUNING, MOST_TUNING);
        self.rescale(factor, speed);
        // The drag is that of the mean square speed, and is to grow by the square of the factor.
        let slip = (near_ground - speed + speed / factor).hypot(gusts) / near_ground.hypot(gusts);
        self.set_roughness(lowest * (-log_height * slip).exp());
    }

    fn set_roughness(&mut self, roughness: f64) {
        self.layer.atmosphere.roughness = roughness;
        self.flow.set_ground(self.ground());
    }

    pub fn ground(&self) -> Ground {
        self.layer.atmosphere.ground(self.flow.grid().height(0))
    }
}

impl<T: Real> Stored for Precursor<T> {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        self.flow.exchange(archive);
        self.drive.exchange(archive);
        self.trial.exchange(archive);
        let mut roughness = self.layer.atmosphere.roughness;
        archive.number(&mut roughness);
        self.set_roughness(roughness);
    }
}
