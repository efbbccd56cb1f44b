//! A rotor as an actuator disk.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_4, TAU};

use leeward_core::{Point, Turbine};
use leeward_wake_models::flow_solver::waked_speed;

use super::axis::GHOSTS;
use super::calibration::{Calibration, MOST_LOADING};
use super::grid::{Grid, Y, Z};
use super::inflow::Inflow;

/// A rotor in the grid's frame and units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Disk<'a> {
    pub position: Point,
    /// The hub's height above the roughness length.
    pub hub: f64,
    pub diameter: f64,
    /// In radians, anticlockwise seen from above.
    pub yaw: f64,
    pub control: Control<'a>,
}

/// What sets a disk's loading Ct*, with which its thrust is `½ Ct* A ⟨u⟩²`.
#[derive(Debug, Clone, Copy)]
pub(super) enum Control<'a> {
    /// A loading that is given.
    Loading(f64),
    /// The loading that gives this thrust coefficient in a wind of speed 1, for a rotor that is alone.
    Alone { ct: f64 },
    /// The loading that a lone turbine has at the same speed on its disk.
    Calibrated { turbine: &'a Turbine, free_speed: f64, calibration: &'a Calibration },
}

/// What a solver finds at a disk.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    /// ⟨u⟩ over its value in the undisturbed wind.
    pub speed: f64,
    /// That undisturbed value.
    pub free_speed: f64,
    pub loading: f64,
    /// The turbulent energy about a diameter ahead, over the undisturbed one.
    pub energy: f64,
}

impl Disk<'_> {
    /// The area that the wind sees.
    pub fn area(&self) -> f64 {
        FRAC_PI_4 * self.diameter.powi(2) * self.yaw.cos()
    }

    /// The share of its free speed in which a lone turbine would give this reading.
    pub fn inflow_share(&self, reading: &Reading) -> f64 {
        match self.control {
            Control::Calibrated { calibration, .. } => {
                reading.speed.max(0.0) / calibration.disk_speed(reading.loading)
            }
            Control::Loading(_) | Control::Alone { .. } => 1.0,
        }
    }

    /// The loading that this reading calls for.
    pub fn loading(&self, reading: &Reading) -> f64 {
        match self.control {
            Control::Loading(loading) => loading,
            Control::Alone { ct } => {
                (ct / (reading.speed * reading.free_speed).powi(2)).min(MOST_LOADING)
            }
            Control::Calibrated { turbine, free_speed, calibration } => {
                let speed = waked_speed(turbine, free_speed, self.inflow_share(reading));
                calibration.loading(yawed_ct(turbine, speed, self.yaw))
            }
        }
    }
}

/// The thrust along a yawed rotor's axis, as a coefficient: that of the wind along the axis, as in
/// the wake models.
pub(super) fn yawed_ct(turbine: &Turbine, speed: f64, yaw: f64) -> f64 {
    turbine.ct(speed_on_axis(turbine, speed, yaw)) * yaw.cos().powi(2)
}

/// The speed at which a yawed turbine's curves are read. Cut-out follows the wind's full speed.
pub(super) fn speed_on_axis(turbine: &Turbine, speed: f64, yaw: f64) -> f64 {
    if speed > turbine.operating_range().1 { speed } else { speed * yaw.cos() }
}

/// The cells of a plane that a disk covers.
#[derive(Debug)]
pub(super) struct Footprint {
    pub cells: Vec<Cell>,
}

#[derive(Debug)]
pub(super) struct Cell {
    /// Its entry in a plane.
    pub index: usize,
    /// Its share of the disk. The shares sum to 1, so the thrust is exact.
    pub share: f64,
    /// The disk's area in it, over its own.
    pub cover: f64,
    pub free_speed: f64,
}

impl Footprint {
    pub fn new(disk: &Disk<'_>, grid: &Grid, inflow: &Inflow) -> Self {
        // Each point is shared among the four nearest centres. The disk then acts alike wherever it
        // lies between them.
        let across = disk.diameter / grid.axes[Z].width(GHOSTS);
        let rings = (3.0 * across).ceil() as u32;
        let spokes = 4 * rings;
        let mut shares = BTreeMap::<[usize; 2], f64>::new();
        for (ring, spoke) in (0..rings).flat_map(|ring| (0..spokes).map(move |spoke| (ring, spoke)))
        {
            let radius = 0.5 * disk.diameter * ((f64::from(ring) + 0.5) / f64::from(rings)).sqrt();
            let (sin, cos) = (TAU * (f64::from(spoke) + 0.5) / f64::from(spokes)).sin_cos();
            for (row, sideways) in
                grid.axes[Y].around(disk.position.y + radius * cos * disk.yaw.cos())
            {
                for (level, upwards) in grid.axes[Z].around(disk.hub + radius * sin) {
                    *shares.entry([row, level]).or_default() +=
                        sideways * upwards / f64::from(rings * spokes);
                }
            }
        }
        let cell = |([row, level], share): ([usize; 2], f64)| Cell {
            index: grid.in_plane(row, level),
            share,
            cover: share * disk.area() / (grid.axes[Y].width(row) * grid.axes[Z].width(level)),
            free_speed: inflow.speed[level].into(),
        };
        Self { cells: shares.into_iter().map(cell).collect() }
    }

    pub fn mean(&self, value: impl Fn(&Cell) -> f64) -> f64 {
        self.cells.iter().map(|cell| cell.share * value(cell)).sum()
    }
}
