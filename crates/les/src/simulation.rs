//! What a run has found.

use std::fmt::{self, Debug, Formatter};

use leeward_core::{Place, STANDARD_AIR_DENSITY};
use ndarray::{Array2, ArrayView2, Axis};
use serde::{Deserialize, Serialize};

use crate::Mean;
use crate::atmosphere::{Atmosphere, Heating, STABILITY_PER_FLUX};
use crate::error::{Error, require, within};
use crate::field::MeanField;
use crate::precursor::Layer;
use crate::profile::Profile;
use crate::rotor::{BladeLoad, Rotor};
use crate::run::Records;
use crate::setup::{Frame, Setup};
use crate::solver::{Grid, X, Y, Z};

/// An intensity that misses the one asked for by this share changes a wake's depth by several percent.
const NOTABLE_MISS: f64 = 0.15;

/// A component of the velocity at a point of the grid, after the last step.
type LastVelocity = Box<dyn Fn(usize, [f64; 3]) -> f64 + Send + Sync>;

/// One turbine's means over time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TurbineMeans {
    /// The free speed in which a lone rotor would be as this one is, by momentum theory.
    pub speed: Mean,
    /// The mean of the power at each moment, in W. Turbulence sets it apart from the power at the
    /// mean speed.
    pub power: Mean,
    /// The force along its shaft, in N.
    pub thrust: Mean,
    /// The thrust along the wind, as a coefficient of the mean square of its speed.
    pub ct: f64,
    /// The standard deviation of the speed one diameter ahead of its hub, over the free speed there.
    pub turbulence_intensity: f64,
    /// From the root to the tip, if it has blades.
    pub blade_loads: Vec<BladeLoad>,
}

/// The undisturbed wind that a run has reached, at the first turbine's hub.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inflow {
    /// The mean speed.
    pub speed: f64,
    /// The standard deviation of the resolved speed along the wind, over that.
    pub turbulence_intensity: f64,
    /// The roughness length, unless the inflow is uniform.
    pub roughness: Option<f64>,
    /// The root of the ground's stress over the density, from the force that drove the wind.
    pub friction_velocity: f64,
    /// The Obukhov length, unless the air is neutral.
    pub obukhov_length: Option<f64>,
}

/// The air at one place. Vectors are east, north and up.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Air {
    /// The mean speed along the wind.
    pub speed: Mean,
    /// The standard deviation of that speed.
    pub deviation: f64,
    /// The mean velocity.
    pub velocity: [f64; 3],
    /// The speed along the wind at the run's last moment.
    pub last_speed: f64,
    /// The velocity at that moment.
    pub last_velocity: [f64; 3],
}

/// The result of [`Les::simulate`](crate::Les::simulate).
pub struct Simulation {
    turbines: Vec<TurbineMeans>,
    farm_power: Mean,
    power: Array2<f64>,
    time_step: f64,
    inflow: Inflow,
    notes: Vec<String>,
    frame: Frame,
    grid: Grid,
    /// Where the fringe begins.
    end: f64,
    field: MeanField,
    layer: Option<(Profile, Atmosphere)>,
    last: LastVelocity,
}

impl Simulation {
    pub(crate) fn new(
        setup: &Setup<'_>,
        layer: Option<Layer>,
        records: Records,
        rotors: &[Rotor],
        last: LastVelocity,
    ) -> Result<Self, Error> {
        let (steps, inflow) = (setup.averaging_steps(), reached_inflow(setup, layer, &records));
        let notes = notes(setup, &inflow, records.highest_courant);
        let Records { field, profile, series, .. } = records;
        let [speed, power, thrust] = series.map(|series| {
            Array2::from_shape_fn((steps, rotors.len()), |(step, turbine)| {
                series[step * rotors.len() + turbine]
            })
        });
        let mut turbines = Vec::new();
        for (index, (mount, rotor)) in setup.mounts.iter().zip(rotors).enumerate() {
            let mean = |series: &Array2<f64>| Mean::of(&series.column(index).to_vec());
            let mean_square = speed.column(index).dot(&speed.column(index)) / steps as f64;
            let dynamic_force =
                0.5 * STANDARD_AIR_DENSITY * mount.turbine.rotor_area() * mean_square;
            let (thrust, [x, y, z]) = (mean(&thrust)?, mount.hub);
            turbines.push(TurbineMeans {
                speed: mean(&speed)?,
                power: mean(&power)?,
                thrust,
                ct: if mean_square > 0.0 {
                    thrust.value * mount.yaw.cos() / dynamic_force
                } else {
                    0.0
                },
                turbulence_intensity: field.deviation([x - mount.turbine.diameter(), y, z])
                    / mount.free_speed,
                blade_loads: rotor.blade_loads(steps),
            });
        }
        Ok(Self {
            turbines,
            farm_power: Mean::of(&power.sum_axis(Axis(1)).to_vec())?,
            power,
            time_step: setup.time_step,
            inflow,
            notes,
            frame: setup.frame,
            grid: setup.grid,
            end: (setup.grid.cells[X] - setup.fringe_columns) as f64 * setup.grid.spacing[X],
            field,
            layer: profile.zip(layer.map(|layer| layer.atmosphere)),
            last,
        })
    }

    /// Each turbine's means, in the farm's order.
    pub fn turbines(&self) -> &[TurbineMeans] {
        &self.turbines
    }

    /// The mean power of all turbines together, in W.
    pub fn farm_power(&self) -> Mean {
        self.farm_power
    }

    /// The power in W while the means were taken, as `[step, turbine]`.
    pub fn power(&self) -> ArrayView2<'_, f64> {
        self.power.view()
    }

    /// The seconds from one row of [`power`](Self::power) to the next.
    pub fn time_step(&self) -> f64 {
        self.time_step
    }

    /// The mean power in W over each span of so many `seconds`, as `[span, turbine]`. A last span that
    /// the run does not fill is left out.
    ///
    /// # Errors
    ///
    /// If a span is shorter than a step, or longer than the run.
    pub fn power_every(&self, seconds: f64) -> Result<Array2<f64>, Error> {
        let steps = self.power.nrows();
        // A span that only rounding carries past the end still counts.
        let duration = steps as f64 * self.time_step * (1.0 + 1e-12);
        let length =
            within("the seconds to a record of the power", self.time_step..=duration, seconds)?
                / self.time_step;
        let mean = |(span, turbine): (usize, usize)| {
            let (start, end) = (span as f64 * length, (span + 1) as f64 * length);
            let overlap = |step: usize| end.min(step as f64 + 1.0) - start.max(step as f64);
            let touched = start as usize..steps.min(end.ceil() as usize);
            touched.map(|step| overlap(step) * self.power[[step, turbine]]).sum::<f64>() / length
        };
        Ok(Array2::from_shape_fn(((duration / seconds) as usize, self.power.ncols()), mean))
    }

    /// The wind that was reached.
    pub fn inflow(&self) -> Inflow {
        self.inflow
    }

    /// What is in doubt about this result, as sentences. [`Plan::notes`](crate::Plan::notes) has what
    /// was known beforehand.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The air at a `place` on the map. Ahead of the box and beside it, that is the undisturbed mean.
    ///
    /// # Errors
    ///
    /// If the place is under the ground, or behind the box.
    pub fn air_at(&self, place: Place) -> Result<Air, Error> {
        let point @ [x, y, height] = self.frame.point(place.position, place.height);
        within("the height of a place", 0.0..=1e5, height)?;
        within("the distance to a place", 0.0..=1e10, x.hypot(y))?;
        let is_abreast = (0.0..=self.grid.size()[Y]).contains(&y);
        require(!is_abreast || x <= self.end * (1.0 + 1e-6), || {
            format!(
                "a place lies {:.0} m behind the box; give it a longer margin downwind",
                x - self.end
            )
        })?;

        let (speed, [v, w], deviation, last) = if is_abreast && x >= 0.0 {
            let last = [X, Y, Z].map(|axis| (self.last)(axis, point));
            (
                self.field.speed(point),
                self.field.crosswind(point),
                self.field.deviation(point),
                last,
            )
        } else {
            let [u, v, deviation] = self.undisturbed(height);
            (Mean { value: u, standard_error: 0.0 }, [v, 0.0], deviation, [u, v, 0.0])
        };
        let share = self.share_near_ground(height);
        let downwind = self.frame.direction.downwind();
        let on_map = |[u, v, w]: [f64; 3]| {
            [
                share * (u * downwind.x - v * downwind.y),
                share * (u * downwind.y + v * downwind.x),
                w,
            ]
        };
        Ok(Air {
            speed: Mean {
                value: share * speed.value,
                standard_error: share * speed.standard_error,
            },
            deviation: share * deviation,
            velocity: on_map([speed.value, v, w]),
            last_speed: share * last[X],
            last_velocity: on_map(last),
        })
    }

    /// The mean speed along the wind that there would be at `height` without the turbines.
    pub fn undisturbed_speed(&self, height: f64) -> f64 {
        self.share_near_ground(height) * self.undisturbed(height)[0]
    }

    fn undisturbed(&self, height: f64) -> [f64; 3] {
        self.layer.as_ref().map_or([self.inflow.speed, 0.0, 0.0], |(profile, _)| profile.at(height))
    }

    /// Under the lowest centres the wind follows the wall's law, from its value at those.
    fn share_near_ground(&self, height: f64) -> f64 {
        let lowest = self.grid.height(0);
        self.layer
            .as_ref()
            .map_or(1.0, |(_, air)| air.speed(height.min(lowest)) / air.speed(lowest))
    }
}

fn reached_inflow(setup: &Setup<'_>, layer: Option<Layer>, records: &Records) -> Inflow {
    let (Some(profile), Some(layer)) = (&records.profile, layer) else {
        let speed = setup.speed;
        return Inflow {
            speed,
            turbulence_intensity: 0.0,
            roughness: None,
            friction_velocity: 0.0,
            obukhov_length: None,
        };
    };
    let levels = setup.grid.cells[Z];
    let [speed, _, deviation] = profile.at(layer.height);
    // The ground's stress balances the drive and Coriolis's force on the whole column.
    let bulk = |axis: usize| {
        (0..levels).map(|level| profile.of_level(level)[axis]).sum::<f64>() / levels as f64
    };
    let [along, across] = records.drive.map(|sum| sum / setup.averaging_steps() as f64);
    let coriolis = layer.physics.coriolis;
    let friction_velocity =
        (layer.lid * (along + coriolis * bulk(Y)).hypot(across - coriolis * bulk(X))).sqrt();
    Inflow {
        speed,
        turbulence_intensity: deviation / speed,
        roughness: Some(layer.atmosphere.roughness),
        friction_velocity,
        obukhov_length: layer
            .physics
            .heat_flux
            .map(|flux| friction_velocity.powi(3) / (STABILITY_PER_FLUX * flux)),
    }
}

fn notes(setup: &Setup<'_>, inflow: &Inflow, highest_courant: f64) -> Vec<String> {
    let mut notes = Vec::new();
    let reached = inflow.turbulence_intensity;
    if let Some(asked) =
        setup.intensity.filter(|asked| (reached / asked - 1.0).abs() > NOTABLE_MISS)
    {
        notes.push(format!(
            "the turbulence intensity reached {reached:.3}, where {asked:.3} was asked for; it is tuned \
             in neutral air alone, and no further than the lowest cells can be rough"
        ));
    }
    if let (Some(Heating::ObukhovLength(asked)), Some(reached)) =
        (setup.les.heating, inflow.obukhov_length)
        && (reached / asked - 1.0).abs() > 2.0 * NOTABLE_MISS
    {
        notes.push(format!(
            "the Obukhov length reached {reached:.0} m, where {asked:.0} m was asked for; the heat flux is \
             fixed beforehand, and the ground's stress came out otherwise than theory has it"
        ));
    }
    if highest_courant > 3f64.sqrt() {
        notes.push(format!(
            "the Courant number reached {highest_courant:.2}, beyond the 1.73 at which the scheme is stable; ask for a lower one"
        ));
    }
    notes
}

impl Debug for Simulation {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Simulation");
        fields
            .field("turbines", &self.turbines)
            .field("inflow", &self.inflow)
            .finish_non_exhaustive()
    }
}
