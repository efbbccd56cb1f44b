//! The rating from a project's wind.

use std::sync::Arc;
use std::time::Instant;

use leeward_core::{Direction, FlowCases, HOURS_PER_YEAR};
use leeward_design::Design;
use leeward_design::storage::Storage;
use leeward_storage_sizing::{Battery, Sizing, Start};

use super::{Compliance, Dispatches, Power, Rated, SiteFit, StorageJob};
use crate::Project;
use crate::error::{Blame, Error, Result};
use crate::flow::nearest_intensity;
use crate::monitor::Log;

/// The flow cases of the closed form. One run can afford far more than a search.
const CLOSED_FORM_CASES: usize = 1024;

impl StorageJob {
    /// The way to rate the battery, the farm in its wind, and any fit to the site's records.
    pub(super) fn simulation(
        &self,
        sizing: Sizing,
        project: &Project,
        log: &mut Log,
    ) -> Result<(Storage, Box<Design>, Option<SiteFit>)> {
        let storage = self.storage(sizing)?;
        let farm = project.farm()?.clone();
        let (cases, model) = (self.cases(project, log)?, self.flow.model(project, log)?);
        let design = Box::new(Design::using(farm, model, &cases));
        let (turbulence, site) = self.turbulence.at_site(project, &design, log)?;
        let storage = storage.with_turbulence(turbulence);
        if self.periodic {
            log.note(
                "the paper's loop holds no change slower than a period, so a real farm needs about \
                 twice this energy; leave out --periodic for a design",
            );
        }
        Ok((storage, design, site))
    }

    /// The rating, from the `power` of all realisations if those have been drawn elsewhere.
    pub(super) fn simulate(
        &self,
        sizing: Sizing,
        power: Option<&[f32]>,
        project: &Project,
        log: &mut Log,
    ) -> Result<Rated> {
        let (storage, design, site) = self.simulation(sizing, project, log)?;
        let start = Instant::now();
        let battery = match power {
            Some(power) => Arc::new(storage.battery_from(&design, power)?),
            None => log.count("periods", |count| {
                storage
                    .battery_with_observer(&design, |progress| count(progress.done, progress.total))
            })?,
        };
        let seconds = start.elapsed().as_secs_f64();
        let rated_mw = design.farm().rated_power() / 1e6;
        Ok(Rated {
            sizing,
            power: Power::Simulated { design, storage },
            rated_mw,
            battery,
            site,
            seconds,
        })
    }

    pub(super) fn storage(&self, sizing: Sizing) -> Result<Storage> {
        let storage = Storage::new(sizing).with_step(self.step).for_flag("--step")?;
        let storage =
            storage.with_wake_turbulence(self.wake_turbulence).with_periodic(self.periodic);
        if self.closed_form {
            return Ok(storage.closed_form(CLOSED_FORM_CASES)?);
        }
        storage.sampled(self.realisations, self.seed).for_flag("--realisations")
    }

    fn cases(&self, project: &Project, log: &mut Log) -> Result<FlowCases> {
        let no_intensity = || Error::missing("the wind has no turbulence intensity", "--ti");
        let (speed, degrees) = match (self.speed, self.direction) {
            (Some(speed), Some(degrees)) => (speed, degrees),
            (None, None) => {
                let cases = self.flow.cases(project, log)?;
                let known = cases.cases().iter().all(|case| case.turbulence_intensity().is_some());
                let has_intensity = known || cases.local_climate().is_some();
                return has_intensity.then_some(cases).ok_or_else(no_intensity);
            }
            _ => return Err(Error::alone("one wind needs both", "--speed and --direction")),
        };
        let direction = Direction::from_degrees(degrees).for_flag("--direction")?;
        let cases = FlowCases::single(direction, speed).for_flag("--speed")?;
        let ti = match self.flow.ti {
            Some(ti) => ti,
            None => {
                let climate = project.wind_cases(log).in_place("without --ti, a wind is needed")?;
                let ti = nearest_intensity(&climate, direction, speed).ok_or_else(no_intensity)?;
                log.note(format_args!(
                    "the turbulence intensity is {ti}, from the nearest flow case"
                ));
                ti
            }
        };
        cases.with_turbulence_intensity(ti).for_flag("--ti")
    }

    /// Runs the rated battery through so many fresh `periods`.
    pub(super) fn run_fresh(
        &self,
        periods: usize,
        storage: &Storage,
        design: &Design,
        rated: &Rated,
    ) -> Result<Dispatches> {
        // Another seed gives periods that the rating has not seen.
        let fresh = storage.series(design, periods, self.seed.wrapping_add(1));
        let fresh = fresh.for_flag("--dispatch")?;
        let battery = Battery::new(rated.battery.power_pu, rated.battery.energy_puh)?;
        let starting = |start| -> Result<Compliance> {
            let run = rated.sizing.dispatch(&fresh, &battery.with_start(start))?;
            Ok(Compliance {
                periods_held: run.periods_held(),
                time_held: run.time_held(),
                cycles_per_year: run.cycles() * HOURS_PER_YEAR / run.hours(),
            })
        };
        Ok(Dispatches { foreseen: starting(Start::Foreseen)?, half_full: starting(Start::Reset)? })
    }
}
