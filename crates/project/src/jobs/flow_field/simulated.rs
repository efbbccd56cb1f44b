//! The flow job by large-eddy simulation, which has errors, moments and the power in time besides.

use std::path::Path;

use leeward_core::{Farm, FlowCase, FlowCases, Place};
use leeward_formats::table::Results;
use leeward_les::{Air, BladeLoad, Inflow, Les, Mean, Simulation};
use leeward_wake_models::ndarray::{Axis, s};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{FlowJob, FlowOutcome, Found};
use crate::Project;
use crate::error::{Blame, Error, Result};
use crate::flow::{announce, followed_les};
use crate::jobs::date;
use crate::models::{Beside, joined};
use crate::monitor::Log;

/// The power in time starts with the year 2000, since a table of records needs dates.
const START_OF_SERIES: i64 = 946_684_800;

/// In seconds: the hour of a battery's usual forecast, and one of its usual periods.
const SHORT_FOR_A_BATTERY: f64 = 3.0 * 3600.0;

/// What a large-eddy simulation gives beside its means. An error is a standard error.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LesOutcome {
    /// The undisturbed wind that was reached.
    pub inflow: Inflow,
    /// The error of the farm's power.
    pub power_kw_error: f64,
    /// That of each turbine's speed.
    pub turbine_speed_error: Vec<f64>,
    /// That of each turbine's power.
    pub turbine_power_kw_error: Vec<f64>,
    /// Each turbine's thrust.
    pub turbine_thrust_kn: Vec<f64>,
    /// Its error.
    pub turbine_thrust_kn_error: Vec<f64>,
    /// The error of the speed at each of the job's points.
    pub point_speed_error: Vec<f64>,
    /// The standard deviation in time of that speed.
    pub point_speed_deviation: Vec<f64>,
    /// For each turbine, the loads from a blade's root to its tip. Disks have none.
    pub blade_loads: Vec<Vec<BladeLoad>>,
    /// The whole seconds from one entry of `turbine_power_series_kw` to the next.
    pub series_step_seconds: u32,
    /// Each turbine's power in time, if the job asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub turbine_power_series_kw: Option<Vec<Vec<f64>>>,
}

impl FlowJob {
    /// Simulates the project's farm with its `neighbours` in `wind`.
    pub(super) fn simulate(
        &self,
        les: &Les,
        neighbours: &[Farm],
        wind: &FlowCases,
        places: &[Place],
        project: &Project,
        log: &mut Log,
    ) -> Result<Found> {
        if self.flow.mast.is_some() || self.flow.mast_height.is_some() {
            return Err(Error::setting("--mast", "les simulates flat ground alone"));
        }
        let (farm, given) = (project.farm()?, wind.cases()[0]);
        let speed = self.speed.unwrap_or(given.speed());
        if speed <= 0.0 {
            return Err(Error::setting("--speed", "les needs a wind that blows"));
        }
        let case = FlowCase::new(given.direction(), speed, 1.0)?;
        let case = given
            .turbulence_intensity()
            .into_iter()
            .try_fold(case, FlowCase::with_turbulence_intensity)?;
        if wind.shear().is_some() {
            log.note("les has its own shear, and not the wind's");
        }

        let model = Beside::these(neighbours, std::sync::Arc::new(les.clone()));
        announce(&*model, farm, &FlowCases::new(vec![case])?, places, log)?;
        let together = joined(farm, neighbours)?;
        let run = followed_les(les, log, |les| les.simulate_reaching(&together, &case, places));
        let run = run.in_place("les")?;
        if let Inflow { speed, turbulence_intensity, roughness: Some(roughness), .. } = run.inflow()
        {
            log.note(format_args!(
                "the inflow reached {speed:.2} m/s and a turbulence intensity of {turbulence_intensity:.3}, \
                 over a roughness of {roughness:.2e} m"
            ));
        }
        log.note_all(run.notes());
        if self.power_series && run.time_step() * (run.power().nrows() as f64) < SHORT_FOR_A_BATTERY
        {
            log.note(
                "a battery's usual rating needs three hours of power or more; give those as \
                 --les-seconds here, or a shorter --horizon and --period there",
            );
        }
        let air = places.par_iter().map(|&place| run.air_at(place)).collect::<Result<Vec<_>, _>>();
        self.found_by(&run, farm.turbine_count(), air.in_place("les")?)
    }

    /// What a `run` has of the farm's own so many `turbines`, which come first.
    fn found_by(&self, run: &Simulation, turbines: usize, air: Vec<Air>) -> Result<Found> {
        let (own, points) = (&run.turbines()[..turbines], &air[..self.points.len()]);
        let together = run.power().slice(s![.., ..turbines]).sum_axis(Axis(1)).to_vec();
        let series_step = run.time_step().ceil();
        let series =
            self.power_series.then(|| run.power_every(series_step)).transpose().in_place("les")?;
        let les = LesOutcome {
            inflow: run.inflow(),
            power_kw_error: Mean::of(&together).in_place("les")?.standard_error / 1e3,
            turbine_speed_error: own.iter().map(|means| means.speed.standard_error).collect(),
            turbine_power_kw_error: own
                .iter()
                .map(|means| means.power.standard_error / 1e3)
                .collect(),
            turbine_thrust_kn: own.iter().map(|means| means.thrust.value / 1e3).collect(),
            turbine_thrust_kn_error: own
                .iter()
                .map(|means| means.thrust.standard_error / 1e3)
                .collect(),
            point_speed_error: points.iter().map(|air| air.speed.standard_error).collect(),
            point_speed_deviation: points.iter().map(|air| air.deviation).collect(),
            blade_loads: own.iter().map(|means| means.blade_loads.clone()).collect(),
            series_step_seconds: series_step as u32,
            turbine_power_series_kw: series.map(|watts| {
                watts
                    .columns()
                    .into_iter()
                    .take(turbines)
                    .map(|watts| (&watts / 1e3).to_vec())
                    .collect()
            }),
        };
        Ok(Found {
            turbine_speed: own.iter().map(|means| means.speed.value).collect(),
            turbine_power: own.iter().map(|means| means.power.value).collect(),
            turbine_ct: own.iter().map(|means| means.ct).collect(),
            turbine_intensity: Some(own.iter().map(|means| means.turbulence_intensity).collect()),
            at_hubs: None,
            speeds: air.iter().map(|air| air.speed.value).collect(),
            les: Some((les, air)),
        })
    }
}

impl FlowOutcome {
    /// Writes the power in time of a large-eddy simulation as CSV or JSON, which a
    /// [`StorageJob`](crate::StorageJob) takes as measured power.
    pub fn write_power_series(&self, project: &Project, path: impl AsRef<Path>) -> Result<()> {
        let kept =
            self.les.as_ref().and_then(|les| Some((les, les.turbine_power_series_kw.as_ref()?)));
        let (les, series) = kept.ok_or_else(|| {
            Error::missing("the job did not keep the power in time", "--power-series")
        })?;
        let rows = 0..series.first().map_or(0, Vec::len);
        let time =
            |row: usize| date(START_OF_SERIES + row as i64 * i64::from(les.series_step_seconds));
        let total = |row: usize| series.iter().map(|turbine| turbine[row]).sum();
        let mut table = Results::new()
            .with_text("time", rows.clone().map(time))
            .with_numbers("total_power_kw", rows.map(total));
        for (name, power) in project.turbine_names()?.iter().zip(series) {
            table = table.with_numbers(format!("turbine_{name}_kw"), power.iter().copied());
        }
        project.write_table(&table, path.as_ref())
    }
}
