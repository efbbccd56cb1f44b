//! Turbines as forces on the air: disks, or lines that turn.

mod airfoil;
mod blades;
mod disk;
mod lifting_line;
mod lines;

use std::f64::consts::{PI, TAU};

use leeward_core::Turbine;
use serde::Serialize;

pub use self::airfoil::Airfoil;
pub use self::blades::{Blades, Section};
use self::disk::Disk;
pub(crate) use self::disk::MOST_CT;
pub use self::lines::BladeLoad;
use self::lines::Lines;
use crate::archive::{Archive, Stored};
use crate::solver::{Flow, Grid, Patch, Real};

/// The rated tip speed of the NREL 5 MW (Jonkman et al. 2009), in m/s. Noise keeps most near it.
const FASTEST_TIP: f64 = 80.0;

/// The sense in which a rotor turns, seen from upwind. Its wake turns the other way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[allow(clippy::exhaustive_enums)]
pub enum Rotation {
    /// As nearly all turbines do.
    Clockwise,
    /// The reverse.
    Anticlockwise,
}

/// What sets a rotor's speed.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Control {
    TipSpeedRatio(f64),
    Rpm(f64),
}

impl Control {
    /// The tip's speed on a rotor of this `radius` in a wind of this `speed`.
    pub fn tip_speed(self, radius: f64, speed: f64) -> f64 {
        match self {
            Self::TipSpeedRatio(ratio) => (ratio * speed).min(FASTEST_TIP),
            Self::Rpm(rpm) => rpm * TAU / 60.0 * radius,
        }
    }
}

/// A turbine in the grid's frame.
#[derive(Debug, Clone)]
pub(crate) struct Mount {
    pub turbine: Turbine,
    pub hub: [f64; 3],
    /// In radians, anticlockwise seen from above.
    pub yaw: f64,
    pub rotation: Option<Rotation>,
    pub control: Control,
    /// The undisturbed wind that is expected at its hub.
    pub free_speed: f64,
}

impl Mount {
    pub fn radius(&self) -> f64 {
        0.5 * self.turbine.diameter()
    }

    fn area(&self) -> f64 {
        PI * self.radius().powi(2)
    }

    /// Whether the wind is one in which it runs. A storm stops it for the whole run.
    pub fn is_running(&self) -> bool {
        self.free_speed <= self.turbine.operating_range().1
    }

    /// The unit vector along its shaft, downwind.
    fn axis(&self) -> [f64; 3] {
        [self.yaw.cos(), self.yaw.sin(), 0.0]
    }

    /// The unit vectors outwards and the way that it turns, at an `azimuth` from straight up.
    fn directions(&self, azimuth: f64) -> [[f64; 3]; 2] {
        let sense = if self.rotation == Some(Rotation::Anticlockwise) { -1.0 } else { 1.0 };
        // Seen from upwind, a clockwise blade moves to the right from the top.
        let [x, y] = [sense * self.yaw.sin(), -sense * self.yaw.cos()];
        let (sin, cos) = azimuth.sin_cos();
        [[sin * x, sin * y, cos], [cos * x, cos * y, -sin]]
    }

    /// The point at this `radius` in the direction `outwards`.
    fn point(&self, outwards: [f64; 3], radius: f64) -> [f64; 3] {
        std::array::from_fn(|axis| self.hub[axis] + radius * outwards[axis])
    }

    /// Room for its forces, each of which is spread over this `width`.
    fn patch(&self, grid: &Grid, width: f64) -> Patch {
        let extent = [self.yaw.sin().abs(), self.yaw.cos(), 1.0].map(|share| share * self.radius());
        Patch::around(grid, self.hub, extent, width)
    }

    /// The share of the way to a new wind that its controller goes in `time_step`. It takes the time
    /// in which the air passes a diameter, since the induction needs that long to follow.
    fn responsiveness(&self, time_step: f64) -> f64 {
        1.0 - (-time_step * self.free_speed / self.turbine.diameter()).exp()
    }
}

/// A turbine at one moment.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Reading {
    /// The free speed in which a lone rotor would be as this one is, by momentum theory.
    pub speed: f64,
    /// In watts.
    pub power: f64,
    /// Along its shaft, in newtons.
    pub thrust: f64,
}

#[derive(Debug)]
pub(crate) enum Rotor {
    Disk(Box<Disk>),
    Lines(Box<Lines>),
}

impl Rotor {
    pub fn new(mount: &Mount, blades: Option<&Blades>, grid: &Grid) -> Self {
        match blades {
            None => Self::Disk(Box::new(Disk::new(mount, grid))),
            Some(blades) => Self::Lines(Box::new(Lines::new(mount, blades, grid))),
        }
    }

    /// Meets the `flow`, and sets its force for the next `time_step`.
    pub fn advance<T: Real>(
        &mut self,
        flow: &Flow<T>,
        time_step: f64,
        is_averaging: bool,
    ) -> Reading {
        match self {
            Self::Disk(disk) => disk.advance(disk.mean.dot(flow.levels()), time_step),
            Self::Lines(lines) => {
                let velocity = |point| std::array::from_fn(|axis| flow.at(axis, point));
                lines.advance(&velocity, time_step, is_averaging)
            }
        }
    }

    /// The acceleration of the air.
    pub fn force(&self) -> &Patch {
        match self {
            Self::Disk(disk) => &disk.force,
            Self::Lines(lines) => &lines.force,
        }
    }

    /// The mean loads along a blade over so many `steps`, if it has blades.
    pub fn blade_loads(&self, steps: usize) -> Vec<BladeLoad> {
        match self {
            Self::Disk(_) => Vec::new(),
            Self::Lines(lines) => lines.mean_loads(steps),
        }
    }
}

impl Stored for Rotor {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        match self {
            Self::Disk(disk) => disk.exchange(archive),
            Self::Lines(lines) => lines.exchange(archive),
        }
    }
}
