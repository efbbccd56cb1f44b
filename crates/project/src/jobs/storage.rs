//! The battery that keeps a farm's power near its forecast.

mod figures;
mod money;
mod outcome;
mod records;
mod settings;
mod simulation;
mod site;
mod year;

use std::sync::Arc;
use std::time::Instant;

use leeward_core::HOURS_PER_YEAR;
use leeward_design::Design;
use leeward_design::storage::{RatedBattery, Storage};
use leeward_storage_sizing::{Estimate, Rating, Series, Sizing};

pub(crate) use self::money::Drifts;
pub use self::money::{PayingSize, PricedBattery};
pub use self::outcome::{Compliance, Dispatches, Interval, PowerSource, StorageOutcome};
pub(crate) use self::records::wind_records;
pub(crate) use self::settings::technology;
pub use self::settings::{
    BatterySettings, Coherence, MoneySettings, StorageJob, TurbulenceSettings, YearSettings,
};
pub use self::site::{DecayBySpeed, PairCorrelation, SiteFit, SpectrumBySpeed};
pub use self::year::YearInOrder;
use super::Job;
use crate::Project;
use crate::error::{Blame, Result};
use crate::monitor::Log;
use crate::sense::Topic;
use crate::split::{Partial, all_of};

/// The power for which a battery was rated.
pub(crate) enum Power {
    Measured(Series),
    Simulated { design: Box<Design>, storage: Storage },
}

/// A rated battery, and what it was rated for.
pub(crate) struct Rated {
    pub sizing: Sizing,
    pub power: Power,
    pub rated_mw: f64,
    pub battery: Arc<RatedBattery>,
    pub site: Option<SiteFit>,
    pub seconds: f64,
}

impl Job for StorageJob {
    type Outcome = StorageOutcome;

    fn topics(&self, project: &Project) -> Vec<Topic> {
        if project.measurements.power.is_some() {
            return Vec::new();
        }
        let reads_wind = self.speed.is_none() || self.flow.ti.is_none();
        [Topic::Turbines].into_iter().chain(reads_wind.then_some(Topic::Wind)).collect()
    }

    fn perform(&self, project: &Project, log: &mut Log) -> Result<StorageOutcome> {
        let rated = self.rate(project, log)?;
        self.outcome(&rated, project, log)
    }

    fn parts(&self, project: &Project, _: &mut Log) -> Result<Option<usize>> {
        let parts = self.storage(self.checked_sizing(project)?)?.count_parts();
        Ok(parts.filter(|&parts| parts > 1 && project.measurements.power.is_none()))
    }

    fn perform_part(&self, project: &Project, index: usize, log: &mut Log) -> Result<Partial> {
        let (storage, design, _) = self.simulation(self.checked_sizing(project)?, project, log)?;
        Ok(Partial::Realisations(storage.realise_part(&design, index)?))
    }

    fn perform_from(
        &self,
        project: &Project,
        partials: Vec<Partial>,
        log: &mut Log,
    ) -> Result<StorageOutcome> {
        let power = all_of(partials, |part| {
            if let Partial::Realisations(power) = part { Some(power) } else { None }
        })?;
        let rated =
            self.simulate(self.checked_sizing(project)?, Some(&power.concat()), project, log)?;
        self.outcome(&rated, project, log)
    }
}

impl StorageJob {
    /// The plain rating, from the project's measured power if it has any, and else from its wind.
    pub(crate) fn rate(&self, project: &Project, log: &mut Log) -> Result<Rated> {
        let sizing = self.checked_sizing(project)?;
        let Some(measured) = &project.measurements.power else {
            return self.simulate(sizing, None, project, log);
        };

        let measured = measured.used(log)?;
        self.note_unused_with_measured_power(project, log);
        let series = self.year.limited(records::of_measured_power(measured, log)?)?;
        let (start, rated_mw) = (Instant::now(), measured.rated_power / 1e6);
        let rating = sizing.size(&series).in_place(&measured.source)?;
        let battery = Arc::new(RatedBattery::from_rating(rating, sizing.technology(), rated_mw)?);
        let seconds = start.elapsed().as_secs_f64();
        Ok(Rated { sizing, power: Power::Measured(series), rated_mw, battery, site: None, seconds })
    }

    fn checked_sizing(&self, project: &Project) -> Result<Sizing> {
        let sizing = self.battery.sizing()?;
        // A slip in these should show before a long simulation.
        self.year.operation(sizing)?;
        self.money.check(project)?;
        Ok(sizing)
    }

    fn note_unused_with_measured_power(&self, project: &Project, log: &mut Log) {
        let Self { battery, year, money, .. } = self.clone();
        let fits = project.measurements.turbines.is_some();
        if fits || *self != (Self { battery, year, money, ..Self::default() }) {
            log.note(
                "the battery is rated for the measured power, so the settings of the simulated wind \
                 are not used; to run it through time give --year",
            );
        }
    }

    /// The rating, and all else that the job asks for.
    pub(crate) fn outcome(
        &self,
        rated: &Rated,
        project: &Project,
        log: &mut Log,
    ) -> Result<StorageOutcome> {
        let (battery, rating) = (&*rated.battery, rated.battery.rating.as_ref());
        let interval = |of: fn(&Rating) -> Estimate| rating.map(of).map(|it| (it.low, it.high));
        let periods = rating.map(|rating| rating.period_peaks_pu().len());
        let gwh_per_pu = rated.rated_mw * HOURS_PER_YEAR / 1e3;
        let (model, source, dispatch) = match &rated.power {
            Power::Measured(_) => ("measured", PowerSource::Measured, None),
            Power::Simulated { design, storage } => (
                design.flow_model().name(),
                if self.periodic { PowerSource::Periodic } else { PowerSource::Windows },
                self.dispatch
                    .map(|periods| self.run_fresh(periods, storage, design, rated))
                    .transpose()?,
            ),
        };
        let profit = self.money.profit(rated)?;

        let (mut year, mut paying) = (None, None);
        if self.year != YearSettings::default() || self.money.penalty_per_mwh.is_some() {
            let series = self.series_in_order(rated, project, log)?;
            year = Some(self.year.run(&series, rated, self.money.years, log)?);
            paying = self.money.paying_size(&series, rated, &self.year, project, log)?;
        } else {
            log.note(
                "the energy rating takes each period to start at the best charge; a battery that \
                 carries its charge through time must be larger, and --year finds it",
            );
        }
        Ok(StorageOutcome {
            model: model.into(),
            source,
            technology: rated.sizing.technology().name().into(),
            rated_power_mw: rated.rated_mw,
            power_pu: battery.power_pu,
            energy_puh: battery.energy_puh,
            pfi_percent: battery.fluctuation_index_percent,
            power_mw: battery.power_mw,
            energy_mwh: battery.energy_mwh,
            cost: battery.cost,
            loss_gwh: battery.loss_gwh,
            periods,
            realisations: periods.filter(|_| source != PowerSource::Measured),
            power_pu_interval: interval(Rating::power_pu),
            energy_puh_interval: interval(Rating::energy_puh),
            pfi_percent_interval: interval(Rating::fluctuation_index_percent),
            time_held_without_battery: rating.map(Rating::time_held_without_battery),
            curtailment_gwh: rating.map(|rating| rating.curtailment_pu().value * gwh_per_pu),
            profit: profit.map(|profit| profit.plain),
            net_profit: profit.map(|profit| profit.net),
            aep_gwh: profit.map(|profit| profit.aep_gwh),
            dispatch,
            site: rated.site.clone(),
            year,
            paying,
            solve_seconds: rated.seconds,
            notes: log.notes(),
        })
    }

    fn series_in_order(&self, rated: &Rated, project: &Project, log: &mut Log) -> Result<Series> {
        match &rated.power {
            Power::Measured(series) => Ok(series.clone()),
            Power::Simulated { design, .. } => {
                if self.year.export_limit_mw.is_some() {
                    log.note("the export limit counts in the year in order, but not in the simulated rating");
                }
                self.year.limited(records::of_wind(project, design, log)?)
            }
        }
    }
}
