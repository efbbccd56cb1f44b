//! The canonical flows on which the solver is verified and timed, which are no wind farms.
//!
//! This is for Leeward's own tests and benchmarks, and may change in any release.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use leeward_core::Turbine;

use crate::Subgrid;
use crate::atmosphere::Atmosphere;
use crate::error::Error;
use crate::precursor::Layer;
use crate::profile::Profile;
use crate::rotor::{Control, Mount, Rotor};
use crate::setup::Turbulence;
use crate::solver::{Flow, Forcing, Grid, KARMAN, Physics, Real, X, Y, Z};

/// Taylor and Green's vortex at a Reynolds number of 1600, in a box of 2π.
pub struct TaylorGreen(Precision);

enum Precision {
    Single(Flow<f32>),
    Double(Flow<f64>),
}

impl TaylorGreen {
    /// Its start on so many `cells`, of which those along y are even, for the present pool of threads.
    pub fn new(cells: [usize; 3], subgrid: Option<Subgrid>, is_double: bool) -> Self {
        fn start<T: Real>(grid: Grid, physics: Physics) -> Flow<T> {
            let mut flow = Flow::new(grid, physics);
            flow.start_from(|axis, cell| {
                let [x, y, z] = grid.node(axis, cell);
                [x.sin() * y.cos() * z.cos(), -x.cos() * y.sin() * z.cos(), 0.0][axis]
            });
            flow
        }
        let grid = Grid::filling([TAU; 3], cells);
        let physics = Physics { subgrid, viscosity: 1.0 / 1600.0, ..Physics::default() };
        Self(if is_double {
            Precision::Double(start(grid, physics))
        } else {
            Precision::Single(start(grid, physics))
        })
    }

    /// Makes so many `steps`, and returns the last one's Courant number.
    pub fn advance(&mut self, steps: usize, time_step: f64) -> f64 {
        let mut step = || match &mut self.0 {
            Precision::Single(flow) => flow.step(time_step, &Forcing::default()),
            Precision::Double(flow) => flow.step(time_step, &Forcing::default()),
        };
        rayon::scope(|_| (0..steps).fold(0.0, |_, _| step()))
    }

    /// The mean kinetic energy.
    pub fn energy(&self) -> f64 {
        fn of<T: Real>(flow: &Flow<T>) -> f64 {
            let grid = flow.grid();
            let planes = flow.levels().iter().flat_map(|level| &level.velocity);
            let speeds =
                planes.flat_map(|plane| (0..grid.cells[Y]).flat_map(|row| &plane[grid.row(row)]));
            speeds.map(|speed| 0.5 * speed.to_f64().powi(2)).sum::<f64>() / grid.cell_count() as f64
        }
        match &self.0 {
            Precision::Single(flow) => of(flow),
            Precision::Double(flow) => of(flow),
        }
    }
}

/// A neutral layer in a plainly periodic box, with or without an endless farm.
#[derive(Debug, Clone)]
pub struct Channel {
    /// The box, in metres.
    pub size: [f64; 3],
    /// Multiples of 4.
    pub cells: [usize; 3],
    /// The ground's roughness length.
    pub roughness: f64,
    /// The model of the smallest eddies.
    pub subgrid: Subgrid,
    /// A turbine, and how many of it stand evenly along x and along y.
    pub farm: Option<(Turbine, [usize; 2])>,
    /// The time over which the means are taken, in turnovers `H / u*` of the empty layer.
    pub turnovers: Range<f64>,
}

/// The means of a [`Channel`], in units of its friction velocity. That is `sqrt(F H)`, where F is the
/// mean acceleration that drove it.
#[derive(Debug, Clone)]
pub struct ChannelMeans {
    /// At the centres of the levels.
    pub speed: Vec<f64>,
    /// The resolved and the subgrid stress together, at the ground and under each further level.
    pub stress: Vec<f64>,
}

impl Channel {
    /// Spins it up on cells of twice the size, and then runs it on its own.
    pub fn run(&self) -> Result<ChannelMeans, Error> {
        // Any speed gives the same means. This one keeps a turbine within its curves.
        let (speed, lid) = (10.0, self.size[Z]);
        let height = 0.5 * lid;
        let atmosphere = Atmosphere::new(self.roughness, None, speed, height)?;
        let physics = Physics { subgrid: Some(self.subgrid), ..Physics::default() };
        let layer = Layer { atmosphere, physics, speed, height, lid };
        let turbulence = Turbulence::new(layer, Grid::filling(self.size, self.cells), 1.0)?;
        let [first, second] = turbulence.spin_up;
        let mut drive = layer.drive();
        let mut advance = |flow: &mut Flow<f32>, rotors: &mut [Rotor], time_step| {
            for rotor in &mut *rotors {
                rotor.advance(flow, time_step, false);
            }
            let forces = Vec::from_iter(rotors.iter().map(Rotor::force));
            let drive = drive.next(flow, flow.grid().cells[X], time_step);
            flow.step(time_step, &Forcing { drive, forces: &forces, inflow: None });
            drive[X]
        };

        rayon::scope(|_| {
            let mut coarse = layer.flow(turbulence.coarse_grid());
            layer.disturb(&mut coarse, 0);
            let mut rotors = self.rotors(coarse.grid(), speed);
            for _ in 0..first.count {
                advance(&mut coarse, &mut rotors, first.seconds);
            }
            let (grid, mut flow) = (turbulence.grid, layer.flow(turbulence.grid));
            flow.refine(&coarse);
            let mut rotors = self.rotors(&grid, speed);

            let steps = |turnovers: f64| (turnovers * layer.turnover() / second.seconds) as usize;
            let (mut profile, mut stress) = (Profile::new(&grid), vec![0.0; grid.cells[Z]]);
            let (mut driven, mut samples) = (0.0, 0.0);
            for step in 0..steps(self.turnovers.end) {
                let acceleration = advance(&mut flow, &mut rotors, second.seconds);
                // Ten steps move the air by less than an eddy.
                if step >= steps(self.turnovers.start) && step.is_multiple_of(10) {
                    profile.add(&flow, grid.cells[X]);
                    stress.iter_mut().zip(flow.mean_stresses()).for_each(|(sum, own)| *sum += own);
                    (driven, samples) = (driven + acceleration, samples + 1.0);
                }
            }
            let friction_velocity = (driven / samples * lid).sqrt();
            Ok(ChannelMeans {
                speed: (0..grid.cells[Z])
                    .map(|level| profile.of_level(level)[X] / friction_velocity)
                    .collect(),
                stress: stress.iter().map(|sum| sum / (driven * lid)).collect(),
            })
        })
    }

    fn rotors(&self, grid: &Grid, free_speed: f64) -> Vec<Rotor> {
        let Some((turbine, [along, across])) = &self.farm else { return Vec::new() };
        let place = |axis: usize, index: usize, count: usize| {
            (index as f64 + 0.5) * self.size[axis] / count as f64
        };
        let rotor = |index: usize| {
            let hub = [
                place(X, index % along, *along),
                place(Y, index / along, *across),
                turbine.hub_height(),
            ];
            let control = Control::TipSpeedRatio(TAU);
            Rotor::new(
                &Mount {
                    turbine: turbine.clone(),
                    hub,
                    yaw: 0.0,
                    rotation: None,
                    control,
                    free_speed,
                },
                None,
                grid,
            )
        };
        (0..along * across).map(rotor).collect()
    }

    /// The layer of depth 1 km on so many `cells` each way, in a box of π × π × 1 depths, whose
    /// roughness is 1e-4 of its depth.
    pub fn neutral(cells: usize, subgrid: Subgrid, turnovers: Range<f64>) -> Self {
        Self {
            size: [PI * 1e3, PI * 1e3, 1e3],
            cells: [cells; 3],
            roughness: 0.1,
            subgrid,
            farm: None,
            turnovers,
        }
    }
}

impl ChannelMeans {
    /// `κ z U' / u*` at the faces under the second level and each further one.
    pub fn shear(&self) -> Vec<f64> {
        // As the slope against ln z, for which the log law gives exactly 1.
        let shear = |(lower, pair): (usize, &[f64])| {
            KARMAN * (pair[1] - pair[0]) / ((lower as f64 + 1.5) / (lower as f64 + 0.5)).ln()
        };
        self.speed.windows(2).enumerate().map(shear).collect()
    }
}
