//! Actuator lines (Sørensen and Shen 2002), with a simple controller of speed and pitch.

use std::f64::consts::{SQRT_2, TAU};

use leeward_core::STANDARD_AIR_DENSITY;
use serde::{Deserialize, Serialize};

use super::disk::smeared;
use super::lifting_line::LiftingLine;
use super::{Blades, Control, Mount, Reading, Section};
use crate::archive::{Archive, Stored};
use crate::solver::{Grid, Patch};

/// The width ε over which a force is spread, in cells. A narrower one makes the flow ring.
const SPREAD: f64 = 2.0;

/// The elements of a blade, unless the grid is so fine that they would be over half a cell long.
const ELEMENTS: f64 = 64.0;

/// The share of the way to its new value that the lifting line's downwash goes in a step. The
/// downwash changes the lift that causes it, and would swing if it went all the way.
const RELAXATION: f64 = 0.1;

/// The degrees of pitch for each radian that the rotor turns at twice its rated power. A degree sheds
/// a tenth to a third of that power (Jonkman et al. 2009), so it settles within a turn or so.
const PITCH_RATE: f64 = 1.5;

/// The mean force of the air on a blade, for each metre of it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BladeLoad {
    /// The distance from the shaft.
    pub radius: f64,
    /// Along the shaft, in N/m.
    pub axial: f64,
    /// The way that the blade moves, in N/m.
    pub tangential: f64,
}

/// A rotor of blades. Pairs of numbers are along its shaft, and the way that a blade moves.
#[derive(Debug)]
pub(crate) struct Lines {
    mount: Mount,
    elements: Vec<Section>,
    /// The length of an element.
    span: f64,
    lifting_line: LiftingLine,
    /// The share of the induction that the spreading carries beyond the disk.
    smeared: f64,
    pub force: Patch,
    /// That of the first blade, from straight up.
    azimuth: f64,
    pitch_degrees: f64,
    /// The free speed along its axis, as its controller has come to see it.
    sensed_speed: f64,
    /// What the lifting line adds to the wind, by `[blade][element]`.
    corrections: Vec<Vec<[f64; 2]>>,
    /// The loads of each element, summed over blades and steps.
    load_sums: Vec<[f64; 2]>,
}

/// What the air does at one element.
struct Loading {
    /// The wind along the shaft.
    through: f64,
    /// `½ cl c W`.
    circulation: f64,
    /// The unit vector of the lift.
    lifting: [f64; 2],
    /// The force for each metre, over the air's density.
    load: [f64; 2],
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Lines {
    pub fn new(mount: &Mount, blades: &Blades, grid: &Grid) -> Self {
        let (cell, scale) = (grid.cell_volume().cbrt(), mount.radius() / blades.tip_radius());
        let (root, length) =
            (scale * blades.root_radius, mount.radius() - scale * blades.root_radius);
        let count = ELEMENTS.max(2.0 * length / cell) as usize;
        let span = length / count as f64;
        let element = |index: usize| {
            let radius = root + (index as f64 + 0.5) * span;
            let section = blades.section_at(radius / scale);
            Section { radius, chord: scale * section.chord, ..section }
        };
        let elements: Vec<Section> = (0..count).map(element).collect();
        Self {
            mount: mount.clone(),
            lifting_line: LiftingLine::new(&elements, span, SPREAD * cell),
            elements,
            span,
            force: mount.patch(grid, SPREAD * cell),
            // A disk is filtered twice, as a force and as a sample, but a line only once.
            smeared: smeared(SPREAD * cell / SQRT_2 / mount.radius()),
            azimuth: 0.0,
            pitch_degrees: 0.0,
            sensed_speed: mount.free_speed * mount.yaw.cos(),
            corrections: vec![vec![[0.0; 2]; count]; blades.count],
            load_sums: vec![[0.0; 2]; count],
        }
    }

    /// Meets the wind, whose `velocity` it asks for at each element, and turns for `time_step`.
    pub fn advance(
        &mut self,
        velocity: &dyn Fn([f64; 3]) -> [f64; 3],
        time_step: f64,
        is_averaging: bool,
    ) -> Reading {
        let (radius, axis) = (self.mount.radius(), self.mount.axis());
        self.force.clear();
        if self.is_parked() {
            return Reading { speed: velocity(self.mount.hub)[0].max(0.0), ..Reading::default() };
        }
        let angular_speed = self.mount.control.tip_speed(radius, self.sensed_speed) / radius;
        let turn = angular_speed * time_step;
        let (mut thrust, mut torque, mut flow, mut swept) = (0.0, 0.0, 0.0, 0.0);
        for blade in 0..self.corrections.len() {
            let azimuth = self.azimuth + TAU * blade as f64 / self.corrections.len() as f64;
            let loadings = self.loadings(blade, azimuth, angular_speed, velocity);
            self.correct(blade, &loadings);
            // The force acts where the blade is midway through the step. Its bound vortex then ends
            // the step where the wind is next sampled, and adds nothing to that sample.
            let [outwards, onwards] = self.mount.directions(azimuth + 0.5 * turn);
            for ((element, loading), sums) in
                self.elements.iter().zip(&loadings).zip(&mut self.load_sums)
            {
                let [axial, tangential] = loading.load.map(|load| load * self.span);
                let on_air = std::array::from_fn(|i| -axial * axis[i] - tangential * onwards[i]);
                self.force.spread(self.mount.point(outwards, element.radius), on_air);
                thrust += axial;
                torque += tangential * element.radius;
                flow += loading.through * element.radius;
                swept += element.radius;
                if is_averaging {
                    *sums = [sums[0] + loading.load[0], sums[1] + loading.load[1]];
                }
            }
        }
        self.azimuth = (self.azimuth + turn) % TAU;

        let speed = free_speed(flow / swept, thrust / self.mount.area(), self.smeared);
        let power = STANDARD_AIR_DENSITY * torque * angular_speed;
        self.sensed_speed += self.mount.responsiveness(time_step) * (speed - self.sensed_speed);
        if let Control::TipSpeedRatio(_) = self.mount.control {
            let excess = (power / self.mount.turbine.rated_power() - 1.0).min(1.0);
            self.pitch_degrees = (self.pitch_degrees + PITCH_RATE * excess * turn).clamp(0.0, 90.0);
        }
        Reading {
            speed: speed / self.mount.yaw.cos(),
            power,
            thrust: STANDARD_AIR_DENSITY * thrust,
        }
    }

    /// Whether the free wind is outside the range in which its controller lets it turn.
    fn is_parked(&self) -> bool {
        let is_calm = self.mount.free_speed < self.mount.turbine.operating_range().0;
        matches!(self.mount.control, Control::TipSpeedRatio(_))
            && (is_calm || !self.mount.is_running())
    }

    fn loadings(
        &self,
        blade: usize,
        azimuth: f64,
        angular_speed: f64,
        velocity: &dyn Fn([f64; 3]) -> [f64; 3],
    ) -> Vec<Loading> {
        let ([outwards, onwards], axis) = (self.mount.directions(azimuth), self.mount.axis());
        let loading = |(element, correction): (&Section, &[f64; 2])| {
            let wind = velocity(self.mount.point(outwards, element.radius));
            let through = dot(wind, axis);
            let axial = through + correction[0];
            let oncoming = angular_speed * element.radius - dot(wind, onwards) - correction[1];
            let (relative_speed, inflow_angle) = (axial.hypot(oncoming), axial.atan2(oncoming));
            let attack = inflow_angle.to_degrees() - element.twist_degrees - self.pitch_degrees;
            let [lift, drag] = element.airfoil.lift_and_drag(attack);
            let (sin, cos) = inflow_angle.sin_cos();
            let pressure = 0.5 * element.chord * relative_speed * relative_speed;
            Loading {
                through,
                circulation: 0.5 * lift * element.chord * relative_speed,
                lifting: [cos, sin],
                load: [pressure * (lift * cos + drag * sin), pressure * (lift * sin - drag * cos)],
            }
        };
        self.elements.iter().zip(&self.corrections[blade]).map(loading).collect()
    }

    /// Moves a blade's corrections towards the downwash of its `loadings`, against the lift.
    fn correct(&mut self, blade: usize, loadings: &[Loading]) {
        let circulation: Vec<f64> = loadings.iter().map(|loading| loading.circulation).collect();
        let targets = self.lifting_line.downwash(&circulation).zip(loadings);
        for (correction, (downwash, loading)) in self.corrections[blade].iter_mut().zip(targets) {
            for (correction, lifting) in correction.iter_mut().zip(loading.lifting) {
                *correction += RELAXATION * (-downwash * lifting - *correction);
            }
        }
    }

    pub fn mean_loads(&self, steps: usize) -> Vec<BladeLoad> {
        let factor = STANDARD_AIR_DENSITY / (steps * self.corrections.len()) as f64;
        let load = |(element, [axial, tangential]): (&Section, &[f64; 2])| BladeLoad {
            radius: element.radius,
            axial: factor * axial,
            tangential: factor * tangential,
        };
        self.elements.iter().zip(&self.load_sums).map(load).collect()
    }
}

/// The speed U far ahead of a rotor with this `thrust` on each area, by momentum theory:
/// `thrust = 2 u (U − u)`. The grid's speed `through` it lacks the `smeared` share of `U − u`.
fn free_speed(through: f64, thrust: f64, smeared: f64) -> f64 {
    let at_disk = 0.5 * (through + (through * through - 2.0 * smeared * thrust).max(0.0).sqrt());
    // The induction is at most a half.
    if through <= 0.0 {
        0.0
    } else {
        (at_disk + thrust / (2.0 * at_disk)).clamp(0.0, 2.0 * at_disk)
    }
}

impl Stored for Lines {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        for number in [&mut self.azimuth, &mut self.pitch_degrees, &mut self.sensed_speed] {
            archive.number(number);
        }
        for pairs in self.corrections.iter_mut().chain([&mut self.load_sums]) {
            archive.numbers(pairs.as_flattened_mut());
        }
    }
}
