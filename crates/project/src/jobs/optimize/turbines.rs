//! The choice of how many turbines to build, of which type, and on which tower.
//!
//! Each alternative gets a short layout search of its own, since a layout that suits one would be
//! unfair to the next. The best then gets the rest of the budget.

use std::sync::Arc;

use leeward_core::{Farm, Point, Turbine};
use leeward_design::space::Variable;
use leeward_design::{Design, Found, Space, Study};
use leeward_optimizers::Genetic;

use super::front::cost;
use super::stages::{Stages, if_possible};
use super::{SearchSettings, site};
use crate::Project;
use crate::error::{Blame, Error, Result};
use crate::monitor::Log;

/// The shares of the budget for trying the alternatives, and for mixing types within the farm.
const TRIAL_SHARE: f64 = 0.5;
const MIXING_SHARE: f64 = 0.15;

/// A range of numbers is first tried in this many steps, and then ever closer about the best.
const COUNT_STEPS: usize = 4;

/// The largest farms have some thousands of turbines.
const MOST_TURBINES: usize = 10_000;

/// A mix is solved in full each time, so it gets at most this many evaluations for each turbine.
const MIXES_PER_TURBINE: u64 = 200;

/// What replaces a turbine's own type and hub height, where anything does.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Make<'a> {
    kind: Option<&'a Turbine>,
    hub_height: Option<f64>,
}

impl Make<'_> {
    fn of(self, own: &Turbine) -> Result<Turbine, leeward_core::Error> {
        let kind = self.kind.unwrap_or(own);
        kind.with_hub_height(self.hub_height.unwrap_or(kind.hub_height()))
    }
}

/// One farm of `turbines` at `positions`, in which equal turbines share a type.
pub(super) fn farm_of(
    turbines: Vec<Turbine>,
    positions: Vec<Point>,
) -> Result<Farm, leeward_core::Error> {
    let (mut types, mut indices) = (Vec::new(), Vec::new());
    for turbine in turbines {
        indices.push(types.iter().position(|known| *known == turbine).unwrap_or(types.len()));
        if indices.last() == Some(&types.len()) {
            types.push(turbine);
        }
    }
    Farm::mixed(types, indices, positions)
}

impl SearchSettings {
    /// Whether these settings or the project's candidates ask for other turbines than its own.
    pub(super) fn tries_turbines(&self, project: &Project) -> Result<bool> {
        let is_asked =
            !self.count.is_empty() || !self.hub_heights.is_empty() || self.mix == Some(true);
        Ok(is_asked || !project.turbines()?.candidates.is_empty())
    }
}

/// The alternatives to a project's turbines.
pub(super) struct Offer<'a> {
    own: &'a Farm,
    /// Whether each of those stays as it is.
    held: Vec<bool>,
    makes: Vec<Make<'a>>,
    fewest: usize,
    most: usize,
}

/// The trials so far.
struct Trials<'a> {
    share: f64,
    /// The number and the make of each, and its design unless none was possible.
    all: Vec<(usize, Make<'a>, Result<Design>)>,
}

impl<'a> Offer<'a> {
    /// What the settings and the project's candidates offer, if anything.
    pub fn new(stages: &Stages<'a>, project: &'a Project) -> Result<Option<Self>> {
        let (settings, own) = (stages.settings, stages.start.farm());
        let candidates = &project.turbines()?.candidates;
        if !settings.tries_turbines(project)? {
            return Ok(None);
        }
        let held = site::held(settings, project, stages.site)?;
        let kinds = [None].into_iter().chain(candidates.iter().map(Some));
        let mut heights: Vec<Option<f64>> =
            settings.hub_heights.iter().copied().map(Some).collect();
        heights.extend(heights.is_empty().then_some(None));
        let makes =
            kinds.flat_map(|kind| heights.iter().map(move |&hub_height| Make { kind, hub_height }));
        let mut makes: Vec<Make<'_>> = makes.collect();
        for make in &makes {
            make.of(own.turbine(0)).for_flag("--hub-heights")?;
        }
        let clears_ground = |turbine: Turbine| turbine.hub_height() >= turbine.diameter() / 2.0;
        makes.retain(|make| own.turbines().all(|own| make.of(own).is_ok_and(clears_ground)));
        if makes.is_empty() {
            return Err(Error::setting("--hub-heights", "every rotor would reach the ground"));
        } else if settings.mix == Some(true) && makes.len() == 1 {
            return Err(Error::alone("--mix needs", "--candidate or several --hub-heights"));
        }
        let (fewest, most) = counts(settings, project, &held)?;
        Ok(Some(Self { own, held, makes, fewest, most }))
    }

    /// The finalists, and the design of each alternative that was tried, in order of number.
    pub fn search(
        &self,
        stages: &mut Stages<'_>,
        log: &mut Log,
    ) -> Result<(Vec<Design>, Vec<Design>)> {
        let mut stride = (self.most - self.fewest).div_ceil(COUNT_STEPS).max(1);
        let mut counts: Vec<usize> = (self.fewest..self.most).step_by(stride).collect();
        counts.push(self.most);
        let closer_rounds = stride.next_power_of_two().ilog2() as usize;
        let planned = counts.len() * self.makes.len() + 2 * closer_rounds;
        let mut trials = Trials { share: TRIAL_SHARE / planned as f64, all: Vec::new() };
        for &count in &counts {
            for &make in &self.makes {
                self.try_one(count, make, &mut trials, stages, log)?;
            }
        }
        while stride > 1
            && let Some((count, make, _)) = trials.best(stages)?
        {
            stride = stride.div_ceil(2);
            for beside in [count.saturating_sub(stride), count + stride] {
                self.try_one(beside.clamp(self.fewest, self.most), make, &mut trials, stages, log)?;
            }
        }
        let Some((count, make, best)) = trials.best(stages)? else {
            let first_fault = trials.all.into_iter().find_map(|trial| trial.2.err());
            return Err(first_fault.unwrap_or(leeward_design::Error::NothingFound.into()));
        };
        if self.fewest < self.most && [self.fewest, self.most].contains(&count) {
            log.note(format_args!(
                "the best number of turbines, {count}, is at an end of --count; a better may lie beyond"
            ));
        }

        let mut finalists = vec![best.clone()];
        if stages.settings.mix == Some(true) && !stages.is_interrupted() {
            finalists = self
                .mixed(best.farm(), make, stages, log)?
                .as_ref()
                .map_or(finalists, super::finalists);
        }
        if !stages.is_interrupted() {
            let last = stages.search(finalists[0].farm(), stages.share_left(), log);
            // A grid starts afresh, and may end worse than its trial did.
            finalists.extend(if_possible(last)?.iter().flat_map(super::finalists));
        }
        trials.all.sort_by_key(|trial| trial.0);
        Ok((finalists, trials.all.into_iter().filter_map(|trial| trial.2.ok()).collect()))
    }

    fn try_one(
        &self,
        count: usize,
        make: Make<'a>,
        trials: &mut Trials<'a>,
        stages: &mut Stages<'_>,
        log: &mut Log,
    ) -> Result<()> {
        if stages.is_interrupted()
            || trials.all.iter().any(|trial| (trial.0, trial.1) == (count, make))
        {
            return Ok(());
        }
        let farm = self.farm(&self.positions(count), |_| make)?;
        let found = if_possible(stages.search(&farm, trials.share, log))?;
        if let Err(fault) = &found {
            let name = farm.turbine(count - 1).name();
            log.note(format_args!("{count} turbines of {name} are left out, because {fault}"));
        }
        trials.all.push((count, make, found.map(|found| found.design().clone())));
        Ok(())
    }

    /// The first `count` of the farm's places. Further ones start beside those, to be repaired.
    fn positions(&self, count: usize) -> Vec<Point> {
        let own = self.own.positions();
        let place = |index: usize| {
            let (beside, ring) = (own[index % own.len()], (index / own.len()) as f64);
            let (sin, cos) = (index as f64).sin_cos();
            let away = ring * self.own.turbine(0).diameter();
            Point::new(beside.x + away * cos, beside.y + away * sin)
        };
        (0..count).map(place).collect()
    }

    /// Turbines at `positions`, each of its `make` unless it is held. New ones are like the last.
    fn farm(
        &self,
        positions: &[Point],
        make: impl Fn(usize) -> Make<'a>,
    ) -> Result<Farm, leeward_core::Error> {
        let turbine = |index: usize| {
            let own = self.own.turbine(index.min(self.own.turbine_count() - 1));
            if self.held.get(index) == Some(&true) { Ok(own.clone()) } else { make(index).of(own) }
        };
        farm_of((0..positions.len()).map(turbine).collect::<Result<_, _>>()?, positions.into())
    }

    /// The best make for each turbine of `farm`, starting with all of `make`.
    fn mixed(
        &self,
        farm: &Farm,
        make: Make<'a>,
        stages: &mut Stages<'_>,
        log: &mut Log,
    ) -> Result<Option<Found>> {
        let first = self.makes.iter().position(|other| *other == make).unwrap_or(0);
        let choice = Variable::integer(0..=self.makes.len() - 1)?.starting_at(first as f64);
        let space = Mixes { offer: self, positions: farm.positions(), choice };
        let (goals, start, site) = (stages.goals, stages.start, stages.site);
        let objective = goals.sought()?;
        let (model, cases) = (Arc::clone(start.flow_model()), start.cases());
        // A larger rotor needs more room than the layout has left it.
        let study = Study::using(space.nudged_onto(site), model, cases, objective).subject_to(site);
        let study = goals.constraints.iter().fold(study, Study::subject_to);
        let most = MIXES_PER_TURBINE * farm.turbine_count() as u64;
        let search = |run: leeward_optimizers::Run<'_>| study.run(&Genetic::new(), run);
        Ok(if_possible(stages.run(&objective.name(), MIXING_SHARE, most, log, search))?.ok())
    }
}

impl<'a> Trials<'a> {
    fn best(&self, stages: &Stages<'_>) -> Result<Option<(usize, Make<'a>, &Design)>> {
        let objective = stages.goals.sought()?;
        let mut scored = Vec::new();
        for (count, make, design) in &self.all {
            if let Ok(design) = design {
                scored.push((cost(objective, design)?, (*count, *make, design)));
            }
        }
        Ok(scored.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1))
    }
}

/// The fewest and the most turbines. They are added and taken away at the end of the list.
fn counts(settings: &SearchSettings, project: &Project, held: &[bool]) -> Result<(usize, usize)> {
    let refuse = |cause: String| Err(Error::setting("--count", cause));
    let (fewest, most) = match settings.count[..] {
        [] => return Ok((held.len(), held.len())),
        [only] => (only, only),
        [fewest, most] if fewest <= most => (fewest, most),
        _ => return refuse("it must be one number, or the fewest and then the most".into()),
    };
    let kept = held.iter().rposition(|&held| held).map_or(0, |last| last + 1);
    if !project.farms().is_empty() {
        refuse("it suits a system of one farm; give the others with --neighbour".into())
    } else if fewest == 0 || most > MOST_TURBINES {
        refuse(format!("it must lie between 1 and {MOST_TURBINES}"))
    } else if fewest <= kept {
        refuse(format!(
            "turbines are taken from the end of the list, so with turbine {} fixed it must be at \
             least {}; list the fixed ones first",
            kept - 1,
            kept + 1
        ))
    } else {
        Ok((fewest, most))
    }
}

/// The choice of a make for each turbine of one layout.
struct Mixes<'a> {
    offer: &'a Offer<'a>,
    positions: &'a [Point],
    choice: Variable,
}

impl Space for Mixes<'_> {
    fn variables(&self) -> Vec<Variable> {
        vec![self.choice; self.positions.len()]
    }

    fn farm(&self, values: &[f64]) -> Result<Farm, leeward_design::Error> {
        Ok(self.offer.farm(self.positions, |turbine| self.offer.makes[values[turbine] as usize])?)
    }

    fn most_turbines(&self) -> usize {
        self.positions.len()
    }
}
