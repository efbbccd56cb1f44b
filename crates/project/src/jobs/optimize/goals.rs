//! From settings to the objective, the constraints and the figures to report.

use std::collections::BTreeMap;
use std::sync::Arc;

use leeward_design::cables::Cables;
use leeward_design::storage::Storage;
use leeward_design::{Constraint, Design, Energy, Fatigue, Objective, minimise};
use leeward_storage_sizing::Technology;

use super::{AEP, Goal, SearchSettings};
use crate::Project;
use crate::cables::{CableNetwork, ground, owners, substations};
use crate::error::{Blame, Error, Result};
use crate::monitor::Log;
use crate::noise::NoiseSettings;
use crate::storage::technology;

/// The key of a user's own objective among the figures.
const OWN: &str = "objective_value";

/// The Wöhler exponent of glass fibre, and so of blades.
const BLADE_WOEHLER: f64 = 10.0;

/// The usual voltage of array cables, in kV.
const USUAL_VOLTAGE: f64 = 33.0;

pub struct Goals {
    /// Every figure that the settings allow to be worked out, under its key.
    pub figures: Vec<(&'static str, Arc<dyn Objective>)>,
    /// The figure that is sought, unless it is the energy, which has a quicker search.
    pub objective: Option<Arc<dyn Objective>>,
    pub constraints: Vec<Box<dyn Constraint>>,
    pub(super) cables: Option<Cables>,
    /// What the settings seek, unless the project has an objective of its own.
    goal: Option<Goal>,
}

impl SearchSettings {
    /// Whether a setting is given that means nothing without cables.
    fn needs_cables(&self) -> bool {
        let numbers =
            [self.voltage, self.cable_price_factor, self.laying_per_m, self.max_cable_length];
        let has_rules = self.capacity.or(self.max_feeders).is_some() || self.radial;
        numbers.iter().any(Option::is_some) || has_rules
    }

    /// Whether the search has cables, if there is a substation to lead them to.
    pub(super) fn wants_cables(&self) -> bool {
        !self.substation.is_empty()
            || self.needs_cables()
            || self.is_priced()
            || self.seeks(Goal::CableLength)
    }
}

impl Goals {
    /// `prices` has one for each flow case of the search, if they vary.
    pub fn new(
        settings: &SearchSettings,
        prices: Option<Vec<f64>>,
        project: &Project,
        log: &mut Log,
    ) -> Result<Self> {
        let own = &project.own_goals;
        if own.objective.is_some() && settings.objective.or(settings.against).is_some() {
            return Err(Error::setting(
                "--objective and --against",
                "the search has an objective of your own",
            ));
        }
        let constraints =
            own.constraints.iter().map(|own| Box::new(Arc::clone(own)) as _).collect();
        let goal = own.objective.is_none().then(|| settings.goal());
        let mut goals = Self { figures: vec![], objective: None, constraints, cables: None, goal };
        goals.add(AEP, Energy);
        if let Some(limit) = settings.min_aep_gwh {
            goals.constraints.push(Box::new(Energy.at_least(limit)));
        }
        goals.add_fatigue(settings)?;
        goals.add_noise(settings, project, log)?;
        goals.add_cables(settings, project, log)?;
        let storage = goals.add_battery(settings)?;
        if settings.is_priced() || prices.is_some() {
            goals.add_money(settings, storage, prices, project, log)?;
        }
        goals.figures.extend(own.objective.clone().map(|objective| (OWN, objective)));
        goals.objective = own.objective.clone();
        let objective = Arc::clone(goals.sought()?);
        goals.objective = (goal != Some(Goal::Energy)).then_some(objective);
        Ok(goals)
    }

    /// The figure that the search seeks.
    pub fn sought(&self) -> Result<&Arc<dyn Objective>> {
        match &self.objective {
            Some(objective) => Ok(objective),
            None => self.figure(self.goal.unwrap_or(Goal::Energy)),
        }
    }

    /// Its key.
    pub fn sought_key(&self) -> &'static str {
        self.goal.map_or(OWN, Goal::key)
    }

    /// The figure of `goal`, or else the error that names the settings it needs.
    pub fn figure(&self, goal: Goal) -> Result<&Arc<dyn Objective>> {
        let (key, needs) = goal.key_and_needs();
        let found = self.figures.iter().find(|figure| figure.0 == key);
        Ok(&found.ok_or_else(|| Error::alone("this objective needs", needs))?.1)
    }

    /// Each figure of `design`, unless that part of it cannot be built.
    pub fn values(&self, design: &Design) -> Result<BTreeMap<String, Option<f64>>> {
        let value = |(key, figure): &(&str, Arc<dyn Objective>)| match figure.value(design) {
            Err(leeward_design::Error::Unbuildable(_)) => Ok(((*key).to_owned(), None)),
            value => Ok(((*key).to_owned(), Some(value?))),
        };
        self.figures.iter().map(value).collect()
    }

    /// The cables of `design`, if the search has any and they can be laid.
    pub fn network(&self, design: &Design, log: &mut Log) -> Result<Option<CableNetwork>> {
        let Some(cables) = &self.cables else { return Ok(None) };
        let sized = match cables.collection(design) {
            Err(leeward_design::Error::Unbuildable(cause)) => {
                log.note(format_args!("this layout has no cables, because {cause}"));
                return Ok(None);
            }
            sized => sized?,
        };
        let loads = sized.network().links().iter().map(|link| link.load());
        let capacity = loads.max().unwrap_or(1);
        Ok(Some(CableNetwork::new(sized.network(), capacity, Some(&sized), design.farm())))
    }

    pub(super) fn add(&mut self, key: &'static str, figure: impl Objective + 'static) {
        self.figures.push((key, Arc::new(figure)));
    }

    fn add_fatigue(&mut self, settings: &SearchSettings) -> Result<()> {
        let is_set = settings.max_turbulence.or(settings.woehler).is_some();
        if !settings.seeks(Goal::Turbulence) && !is_set {
            return Ok(());
        }
        let fatigue =
            Fatigue::new(settings.woehler.unwrap_or(BLADE_WOEHLER)).for_flag("--woehler")?;
        self.add("effective_turbulence", fatigue);
        if let Some(limit) = settings.max_turbulence {
            self.constraints.push(Box::new(fatigue.limit(limit).for_flag("--max-turbulence")?));
        }
        Ok(())
    }

    fn add_noise(
        &mut self,
        settings: &SearchSettings,
        project: &Project,
        log: &mut Log,
    ) -> Result<()> {
        let usual = NoiseSettings::default();
        let asked = NoiseSettings {
            receptor_height: settings.receptor_height.unwrap_or(usual.receptor_height),
            sound_power: settings.sound_power.into_iter().collect(),
            limit: settings.noise_limit,
            ground: settings.ground.into_iter().collect(),
            ..usual.clone()
        };
        if project.receptors.is_none() {
            if asked != usual || project.sound.is_some() {
                return Err(Error::alone("the settings for noise need", "--receptors"));
            }
            return Ok(());
        }
        let noise = asked.assessment(project, log)?.noise;
        self.add("loudest_dba", noise.loudest());
        match noise.limit() {
            Ok(limit) => self.constraints.push(Box::new(limit)),
            Err(_) if settings.seeks(Goal::Noise) => {}
            Err(_) => log.note("no receptor has a limit, so none is kept: give --noise-limit"),
        }
        Ok(())
    }

    fn add_cables(
        &mut self,
        settings: &SearchSettings,
        project: &Project,
        log: &mut Log,
    ) -> Result<()> {
        if !settings.wants_cables() {
            return Ok(());
        }
        let substations = substations(&settings.substation, project, log)?;
        if substations.is_empty() {
            if settings.needs_cables() {
                return Err(Error::alone("the settings for cables need", "--substation"));
            }
            return Ok(());
        }
        let voltage = 1e3 * settings.voltage.unwrap_or(USUAL_VOLTAGE);
        let owners = owners(&settings.substation, &substations, project, log);
        let mut cables = Cables::submarine(substations, voltage).for_flag("--voltage")?;
        if let Some(owners) = owners {
            cables = cables.with_owners(owners.turbines, owners.substations)?;
        }
        if let Some(ground) = ground(project, log)? {
            log.note("the cables' lengths follow the ground");
            cables = cables.with_ground(ground);
        }
        if let Some(feeders) = settings.max_feeders {
            cables = cables.with_feeder_limit(feeders).for_flag("--max-feeders")?;
        }
        if settings.radial {
            cables = cables.with_radial_strings();
        }
        cables = cables.with_land(&project.boundaries()?, &project.exclusions()?);
        if let Some(capacity) = settings.capacity {
            cables = cables.with_capacity(capacity).for_flag("--capacity")?;
        }
        self.add("cable_length_m", cables.length());
        let (cost, factor) = (cables.cost(), settings.cable_price_factor.unwrap_or(1.0));
        self.add(
            "cable_cost",
            minimise(cost.name(), move |design| Ok(factor * cost.value(design)?)),
        );
        self.add("cable_loss_gwh", cables.loss());
        if let Some(limit) = settings.max_cable_length {
            self.constraints.push(Box::new(cables.length().at_most(limit)));
        }
        self.cables = Some(cables);
        Ok(())
    }

    fn add_battery(&mut self, settings: &SearchSettings) -> Result<Option<Storage>> {
        let Some(name) = &settings.battery else {
            if settings.max_battery_mw.or(settings.battery_price_factor).is_some() {
                return Err(Error::alone(
                    "--max-battery-mw and --battery-price-factor need",
                    "--battery",
                ));
            }
            return Ok(None);
        };
        let preset = technology(name).for_flag("--battery")?;
        let factor = settings.battery_price_factor.unwrap_or(1.0);
        let (per_kw, per_kwh) = (factor * preset.cost_per_kw(), factor * preset.cost_per_kwh());
        let priced = Technology::new(preset.name(), preset.efficiency(), per_kw, per_kwh);
        let storage = Storage::new(priced.for_flag("--battery-price-factor")?);
        self.add("battery_power_mw", storage.power_mw());
        self.add("battery_energy_mwh", storage.energy_mwh());
        self.add("battery_cost", storage.cost());
        self.add("battery_loss_gwh", storage.loss_gwh());
        if let Some(limit) = settings.max_battery_mw {
            self.constraints.push(Box::new(storage.power_mw().at_most(limit)));
        }
        Ok(Some(storage))
    }
}
