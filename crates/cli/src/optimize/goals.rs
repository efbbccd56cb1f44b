//! From settings to the objective, the constraints and the figures to report.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::{Args, Command, FromArgMatches};
use leeward::Point;
use leeward::design::cables::Cables;
use leeward::design::cost::CostModel;
use leeward::design::storage::Storage;
use leeward::design::{Constraint, Design, Energy, Error, Fatigue, Objective, minimise};
use leeward::economics::Discounting;
use leeward::storage_sizing::Technology;
use leeward::wake_models::WakeModel;

use super::settings::{Goal, Settings};
use crate::input::{self, Input};
use crate::noise;
use crate::output::Output;

pub struct Goals {
    /// Every figure that the settings allow to be worked out, under its JSON key.
    pub figures: Vec<(&'static str, Arc<dyn Objective>)>,
    /// The key of the figure that is sought.
    pub key: &'static str,
    /// That figure, unless it is the energy, which has a quicker search.
    pub objective: Option<Arc<dyn Objective>>,
    pub constraints: Vec<Box<dyn Constraint>>,
    pub cables: Option<Cables>,
}

impl Goals {
    pub fn new(
        settings: &Settings,
        input: &Input,
        args: &input::Args,
        output: &Output,
    ) -> Result<Self> {
        let goal = settings.objective.unwrap_or_default();
        let (key, needs) = match goal {
            Goal::Energy => ("aep_gwh", ""),
            Goal::Profit => ("profit", "--price-per-mwh"),
            Goal::Lcoe => ("lcoe_per_mwh", "--capital-per-w and --yearly-per-w"),
            Goal::Lpc => ("lpc_per_mwh", "--substation or --battery"),
            Goal::CableLength => ("cable_length_m", "--substation"),
            Goal::Battery => ("battery_cost", "--battery"),
            Goal::Noise => ("loudest_dba", "--receptors"),
            Goal::Turbulence => ("effective_turbulence", ""),
        };
        let mut goals =
            Self { figures: vec![], key, objective: None, constraints: vec![], cables: None };
        goals.add("aep_gwh", Energy);
        if let Some(limit) = settings.min_aep_gwh {
            goals.constraints.push(Box::new(Energy.at_least(limit)));
        }
        if goal == Goal::Turbulence || settings.max_turbulence.or(settings.woehler).is_some() {
            let fatigue = Fatigue::new(settings.woehler.unwrap_or(10.0)).context("--woehler")?;
            goals.add("effective_turbulence", fatigue);
            if let Some(limit) = settings.max_turbulence {
                goals.constraints.push(Box::new(fatigue.limit(limit).context("--max-turbulence")?));
            }
        }
        let priced = matches!(goal, Goal::Profit | Goal::Lcoe | Goal::Lpc)
            || settings.years.is_some()
            || [settings.price_per_mwh, settings.capital_per_w, settings.yearly_per_w]
                .iter()
                .chain([&settings.discount_rate, &settings.laying_per_m])
                .any(Option::is_some);
        goals.add_noise(settings, input, args, output)?;
        goals.add_cables(settings, input, priced || goal == Goal::CableLength)?;
        let storage = goals.add_battery(settings)?;
        if priced {
            goals.add_money(settings, storage, output)?;
        }
        let sought = goals.figures.iter().find(|figure| figure.0 == key);
        let (_, objective) = sought.with_context(|| format!("this objective needs {needs}"))?;
        goals.objective = (goal != Goal::Energy).then(|| Arc::clone(objective));
        Ok(goals)
    }

    /// The name of what is sought.
    pub fn name(&self) -> String {
        self.objective.as_deref().unwrap_or(&Energy).name()
    }

    /// Each figure of `design`, unless that part of it cannot be built.
    pub fn figures(&self, design: &Design) -> Result<Vec<Option<f64>>> {
        let value = |figure: &Arc<dyn Objective>| match figure.value(design) {
            Err(Error::Unbuildable(_)) => Ok(None),
            value => Ok(Some(value?)),
        };
        self.figures.iter().map(|(_, figure)| value(figure)).collect()
    }

    fn add(&mut self, key: &'static str, figure: impl Objective + 'static) {
        self.figures.push((key, Arc::new(figure)));
    }

    fn add_noise(
        &mut self,
        settings: &Settings,
        input: &Input,
        args: &input::Args,
        output: &Output,
    ) -> Result<()> {
        let numbers = [
            ("receptor-height", settings.receptor_height),
            ("sound-power", settings.sound_power),
            ("noise-limit", settings.noise_limit),
            ("ground", settings.ground),
        ];
        let files = [("receptors", &settings.receptors), ("sound", &settings.sound)];
        let numbers = numbers.map(|(name, value)| value.map(|value| format!("--{name}={value}")));
        let files = files
            .map(|(name, path)| path.as_ref().map(|path| format!("--{name}={}", path.display())));
        let flags: Vec<String> = numbers.into_iter().chain(files).flatten().collect();
        if settings.receptors.is_none() {
            ensure!(flags.is_empty(), "the settings for noise need --receptors");
            return Ok(());
        }
        // Going through the flags of `leeward noise` makes the two commands agree.
        let command = noise::Options::augment_args(Command::new("noise").no_binary_name(true));
        let options = noise::Options::from_arg_matches(&command.try_get_matches_from(flags)?)?;
        let noise = options.noise(args, input, output)?.noise;
        self.add("loudest_dba", noise.loudest());
        match noise.limit() {
            Ok(limit) => self.constraints.push(Box::new(limit)),
            Err(_) => output.note("no receptor has a limit, so none is kept: give --noise-limit"),
        }
        Ok(())
    }

    fn add_cables(&mut self, settings: &Settings, input: &Input, wanted: bool) -> Result<()> {
        let numbers = [settings.voltage, settings.cable_price_factor, settings.laying_per_m];
        let asked = numbers.iter().chain([&settings.max_cable_length]).any(Option::is_some)
            || settings.capacity.is_some();
        let substations: Vec<Point> = match &settings.substation {
            Some(given) => given.iter().map(|&[x, y]| Point::new(x, y)).collect(),
            None if wanted || asked => input.substations.clone(),
            None => Vec::new(),
        };
        if substations.is_empty() {
            ensure!(!asked, "the settings for cables need --substation");
            return Ok(());
        }
        let voltage = 1e3 * settings.voltage.unwrap_or(33.0);
        let mut cables = Cables::submarine(substations, voltage).context("--voltage")?;
        if let Some(capacity) = settings.capacity {
            cables = cables.with_capacity(capacity).context("--capacity")?;
        }
        self.add("cable_length_m", cables.length());
        self.add("cable_cost", cables.cost().times(settings.cable_price_factor.unwrap_or(1.0)));
        self.add("cable_loss_gwh", cables.loss());
        if let Some(limit) = settings.max_cable_length {
            self.constraints.push(Box::new(cables.length().at_most(limit)));
        }
        self.cables = Some(cables);
        Ok(())
    }

    fn add_battery(&mut self, settings: &Settings) -> Result<Option<Storage>> {
        let Some(name) = &settings.battery else {
            let stray = settings.max_battery_mw.or(settings.battery_price_factor);
            ensure!(stray.is_none(), "--max-battery-mw and --battery-price-factor need --battery");
            return Ok(None);
        };
        let known = Technology::PRESETS_2015;
        let preset = known.iter().find(|preset| preset.name() == name).with_context(|| {
            let names = known.map(|preset| preset.name()).join(", ");
            format!("unknown battery `{name}`; the technologies are {names}")
        })?;
        let factor = settings.battery_price_factor.unwrap_or(1.0);
        let (per_kw, per_kwh) = (factor * preset.cost_per_kw(), factor * preset.cost_per_kwh());
        let technology = Technology::new(preset.name(), preset.efficiency(), per_kw, per_kwh);
        let storage = Storage::new(technology.context("--battery-price-factor")?);
        self.add("battery_power_mw", in_free_wind(storage.power_mw()));
        self.add("battery_energy_mwh", in_free_wind(storage.energy_mwh()));
        self.add("battery_cost", in_free_wind(storage.cost()));
        if let Some(limit) = settings.max_battery_mw {
            self.constraints.push(Box::new(in_free_wind(storage.power_mw()).at_most(limit)));
        }
        Ok(Some(storage))
    }

    fn add_money(
        &mut self,
        settings: &Settings,
        storage: Option<Storage>,
        output: &Output,
    ) -> Result<()> {
        let terms = settings.discount_rate.zip(settings.years);
        let (rate, years) = terms.context("costs and prices need --discount-rate and --years")?;
        let turbines = settings.capital_per_w.zip(settings.yearly_per_w);
        let partial = settings.capital_per_w.or(settings.yearly_per_w).or(settings.price_per_mwh);
        ensure!(
            turbines.is_some() || partial.is_none(),
            "give both --capital-per-w and --yearly-per-w"
        );
        let (capital, yearly) = turbines.unwrap_or_default();
        let mut costs = CostModel::new(capital, yearly, Discounting::new(rate, years)?)?;
        if let Some(cables) = &self.cables {
            let laying = settings.laying_per_m.unwrap_or(0.0);
            let factor = settings.cable_price_factor.unwrap_or(1.0);
            ensure!(
                laying.min(factor) >= 0.0,
                "--laying-per-m and --cable-price-factor must not be negative"
            );
            let further = cables.cost().times(factor - 1.0).plus(cables.length().times(laying));
            costs = costs.with_cables(cables.clone()).with_capital(further);
            if settings.cable_price_factor.is_none() {
                output.note("cables are priced in euros of 2003: see --cable-price-factor");
            }
        } else {
            output.note("without --substation, cables cost nothing");
        }
        if let Some(storage) = &storage {
            costs = costs.with_capital(in_free_wind(storage.cost()));
            if settings.battery_price_factor.is_none() {
                output.note("the battery is priced in dollars of 2015: see --battery-price-factor");
            }
        }
        if self.cables.is_some() || storage.is_some() {
            self.add("lpc_per_mwh", costs.lpc());
        }
        if turbines.is_some() {
            self.add("lcoe_per_mwh", costs.lcoe());
        }
        if let Some(price) = settings.price_per_mwh {
            self.add("profit", costs.profit(price).context("--price-per-mwh")?);
        }
        Ok(())
    }
}

/// `figure` without wakes. The closed form rates a battery from a few dozen winds, and a search
/// would shrink it by placing wakes in just those, to no gain in the real climate.
fn in_free_wind(figure: impl Objective) -> impl Objective {
    minimise(figure.name(), move |design| {
        let free = design.shared(&"free wind", || {
            Ok(Design::new(design.farm().clone(), &WakeModel::preset("none")?, design.cases()))
        })?;
        figure.value(&free)
    })
}
