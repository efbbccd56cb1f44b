//! The default layout search, for any objective under any limits.

mod checks;
mod directions;
mod front;
mod goals;
mod money;
mod outcome;
mod settings;
mod site;
mod stages;
mod starts;
mod turbines;

use std::collections::BTreeMap;
use std::sync::Arc;

use leeward_design::{Design, Found, Site};
use leeward_wake_models::FlowModel;

pub use self::checks::GainCheck;
use self::checks::Winds;
pub(super) use self::checks::{LEAST_KEPT, VANE_ERROR};
use self::goals::Goals;
pub use self::outcome::{Alternative, ChosenTurbine, OptimizeOutcome};
pub use self::settings::{Arrangement, Directions, Goal, SearchSettings};
use self::stages::{Purse, Stages};
pub(crate) use self::starts::Start;
use self::turbines::Offer;
use super::Job;
use crate::cables::CableNetwork;
use crate::error::{Error, Result};
use crate::flow::check_turbulence;
use crate::models::Mean;
use crate::monitor::Log;
use crate::sense::Topic;
use crate::split::{Partial, all_of};
use crate::{CablesJob, FlowSettings, Project};

/// The key of the energy among a search's figures.
const AEP: &str = "aep_gwh";

settings! {
    /// The search for a better layout of a project's turbines within its site.
    ///
    /// ```
    /// use leeward_project::{OptimizeJob, Project};
    ///
    /// let project = Project::from(leeward_datasets::iea37_case_1(16)?);
    /// let mut job = OptimizeJob::default();
    /// job.flow.model = Some("iea37".into());
    /// job.search.min_spacing = Some(2.0);
    /// job.search.evaluations = Some(100_000);
    /// assert!(project.run(&job)?.aep_gwh > 400.0); // the start makes 366.9
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct OptimizeJob {
        /// What to seek, obey and spend
        #[command(flatten)]
        search: SearchSettings,
        /// The model and the turbulence
        #[command(flatten)]
        flow: FlowSettings,
    }
}

/// What a job's searches came to.
#[derive(Default)]
struct Searched {
    /// The designs among which the winner is chosen. There is at least one.
    finalists: Vec<Design>,
    alternatives: Vec<Design>,
    front: Vec<Design>,
    /// The start's energy, if a search has told it.
    start_gwh: Option<f64>,
}

impl Job for OptimizeJob {
    type Outcome = OptimizeOutcome;

    fn topics(&self, _: &Project) -> Vec<Topic> {
        let uses_substations = self.search.wants_cables() && self.search.substation.is_empty();
        let always =
            [Topic::Turbines, Topic::Wind, Topic::Boundary, Topic::Exclusions, Topic::Noise];
        let at_times = [
            uses_substations.then_some(Topic::Substations),
            self.search.uses_ground().then_some(Topic::Ground),
        ];
        always.into_iter().chain(at_times.into_iter().flatten()).collect()
    }

    fn perform(&self, project: &Project, log: &mut Log) -> Result<OptimizeOutcome> {
        self.perform_after(None, project, log)
    }

    fn parts(&self, project: &Project, _: &mut Log) -> Result<Option<usize>> {
        self.search.several_starts(project)
    }

    fn perform_part(&self, project: &Project, index: usize, log: &mut Log) -> Result<Partial> {
        let budget = Purse::new(&self.search, project)?;
        let Problem { site, goals, start, .. } = self.problem(project, log)?;
        let shared = Stages::new(&self.search, &site, &goals, &start, budget);
        Start::run(&shared, index, project, log).map(Partial::Start)
    }

    fn perform_from(
        &self,
        project: &Project,
        partials: Vec<Partial>,
        log: &mut Log,
    ) -> Result<OptimizeOutcome> {
        let starts =
            all_of(
                partials,
                |part| if let Partial::Start(start) = part { Some(start) } else { None },
            )?;
        self.perform_after(Some(starts), project, log)
    }
}

/// What a job's searches work on.
struct Problem {
    site: Site,
    goals: Goals,
    start: Design,
    winds: Winds,
    judge: Option<Arc<dyn FlowModel>>,
}

impl OptimizeJob {
    fn problem(&self, project: &Project, log: &mut Log) -> Result<Problem> {
        let settings = &self.search;
        let site = settings.site(project, log)?;
        let given = self.flow.design(project, log)?;
        let mut named = |name, flag| self.other_model(name, flag, &given, project, log);
        let others = settings.also_model.iter().map(|name| named(name, "--also-model"));
        let model = Mean::of(Arc::clone(given.flow_model()), others.collect::<Result<_>>()?);
        let judge = settings.judge.as_ref().map(|name| named(name, "--judge")).transpose()?;
        let winds = Winds::new(&given, settings, money::prices(project, given.cases(), log)?, log)?;
        let goals = Goals::new(settings, winds.prices.clone(), project, log)?;
        let start =
            Design::using(site::repaired(given.farm(), &site, log)?, model, &winds.searched);
        Ok(Problem { site, goals, start, winds, judge })
    }

    /// The whole job, or the rest of it if its `starts` have been run elsewhere.
    fn perform_after(
        &self,
        starts: Option<Vec<Start>>,
        project: &Project,
        log: &mut Log,
    ) -> Result<OptimizeOutcome> {
        let settings = &self.search;
        let (budget, several) = (Purse::new(settings, project)?, settings.several_starts(project)?);
        let Problem { site, goals, start, winds, judge } = self.problem(project, log)?;

        // A search for energy alone begins by solving the start, which is slow for a large farm.
        let energy_alone = goals.figures.len() == 1 && goals.constraints.is_empty();
        let before = (!energy_alone).then(|| goals.values(&start)).transpose()?;
        let mut stages = Stages::new(settings, &site, &goals, &start, budget);
        let searched = match (starts, several) {
            (Some(starts), _) => Start::merge(starts, &mut stages, log)?,
            (None, Some(count)) => {
                Start::merge(Start::run_all(&stages, count, project, log)?, &mut stages, log)?
            }
            (None, None) => search(&mut stages, project, log)?,
        };
        let before = match (before, searched.start_gwh) {
            (Some(figures), _) => figures,
            (None, Some(gwh)) => [(AEP.to_owned(), Some(gwh))].into(),
            (None, None) => goals.values(&start)?,
        };

        // The layout is worth keeping, whatever fails from here on.
        let judge = judge.filter(|_| !stages.is_interrupted());
        let (winner, verdict) = checks::winner(&searched.finalists, &stages, judge.as_ref(), log)?;
        let mut outcome = outcome(winner, before, &searched, &stages, project, log)?;
        if stages.is_interrupted() {
            log.note("interrupted: this is the best layout so far, and its gain is not checked");
        } else if let Some(&Some(start_gwh)) = outcome.start.get(AEP) {
            match winds.check((&start, start_gwh), winner, verdict, project, log) {
                Ok(checks) => outcome.checks = checks,
                Err(fault) => log.note(format_args!("the gain could not be checked: {fault}")),
            }
        }
        if outcome.cables.is_none() {
            match outcome
                .move_turbines(project)
                .and_then(|moved| routed_again(&moved, project, log))
            {
                Ok(network) => outcome.cables = network,
                Err(fault) => log.note(format_args!("the system's cables no longer fit: {fault}")),
            }
        }
        Ok(OptimizeOutcome { notes: log.notes(), ..outcome })
    }

    /// The model of this `name`, which the setting `flag` gave, for the wind of `given`.
    fn other_model(
        &self,
        name: &str,
        flag: &'static str,
        given: &Design,
        project: &Project,
        log: &mut Log,
    ) -> Result<Arc<dyn FlowModel>> {
        let model = project.beside_neighbours(self.flow.model_named(name, flag, project, log)?);
        check_turbulence(&*model, given.cases())?;
        Ok(model)
    }
}

/// Runs the one search or the several that the settings ask for.
fn search(stages: &mut Stages<'_>, project: &Project, log: &mut Log) -> Result<Searched> {
    let (settings, start) = (stages.settings, stages.start);
    if settings.front_points.is_some() && settings.against.is_none() {
        return Err(Error::alone("--front-points needs", "--against"));
    }
    match (settings.against, Offer::new(stages, project)?) {
        (Some(_), Some(_)) => Err(Error::setting(
            "--against",
            "a front keeps the number and the types of the turbines",
        )),
        (Some(against), None) => {
            let front = front::search(stages, against, log)?;
            let finalists = vec![front[0].clone()];
            Ok(Searched { finalists, front, ..Searched::default() })
        }
        (None, Some(offer)) => {
            let (finalists, alternatives) = offer.search(stages, log)?;
            Ok(Searched { finalists, alternatives, ..Searched::default() })
        }
        (None, None) => {
            let found = stages.search(start.farm(), 1.0, log)?;
            let start_gwh = start_energy(&found, settings);
            Ok(Searched { finalists: finalists(&found), start_gwh, ..Searched::default() })
        }
    }
}

/// The first value of a search that began with the start itself, which a grid does not.
fn start_energy(found: &Found, settings: &SearchSettings) -> Option<f64> {
    let is_free = matches!(settings.arrangement, None | Some(Arrangement::Free));
    found.history().first().filter(|_| is_free).map(|first| first.value)
}

/// The best design of `found`, and its runners-up.
fn finalists(found: &Found) -> Vec<Design> {
    [found.design()].into_iter().chain(found.runners_up()).cloned().collect()
}

/// Cables for `moved` like those of the system of `project`, if it has any: with as many turbines on
/// one, and in strings if those are.
fn routed_again(moved: &Project, project: &Project, log: &mut Log) -> Result<Option<CableNetwork>> {
    let old = project.system.as_ref().map(|system| system.collection_array()).transpose()?;
    let Some(old) = old.flatten().filter(|old| !old.edges.is_empty()) else { return Ok(None) };
    let turbines = moved.farm()?.turbine_count();
    let mut job = CablesJob::repeatable(turbines);
    job.cables.capacity = Some(largest_tree(&old.edges, turbines));
    job.cables.radial = are_strings(&old.edges);
    let (network, _) = job.route(moved, log)?;
    log.note("the system's cables are routed again for the new layout");
    Ok(Some(network))
}

/// Whether no turbine has more than two of `edges`: one cable in, and one out.
fn are_strings(edges: &[(i64, i64, usize)]) -> bool {
    let ends = edges.iter().flat_map(|&(from, to, _)| [from, to]);
    let mut turbines: Vec<i64> = ends.filter(|&node| node >= 0).collect();
    turbines.sort_unstable();
    turbines.chunk_by(|a, b| a == b).all(|cables| cables.len() <= 2)
}

/// The most turbines that `edges` join without passing through a substation.
fn largest_tree(edges: &[(i64, i64, usize)], turbines: usize) -> usize {
    let mut tree_of: Vec<usize> = (0..turbines).collect();
    for &(from, to, _) in edges {
        let tree = |node: i64| tree_of.get(usize::try_from(node).ok()?).copied();
        if let Some((joined, kept)) = tree(from).zip(tree(to)) {
            tree_of.iter_mut().filter(|tree| **tree == joined).for_each(|tree| *tree = kept);
        }
    }
    tree_of.sort_unstable();
    tree_of.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(1)
}

fn outcome(
    design: &Design,
    start: BTreeMap<String, Option<f64>>,
    searched: &Searched,
    stages: &Stages<'_>,
    project: &Project,
    log: &mut Log,
) -> Result<OptimizeOutcome> {
    let (goals, farm) = (stages.goals, design.farm());
    let mut figures = goals.values(design)?;
    figures.remove(AEP);
    let names = goals.figures.iter().map(|(key, figure)| ((*key).to_owned(), figure.name()));
    let described = |designs: &[Design]| -> Result<Vec<Alternative>> {
        designs.iter().map(|design| Alternative::new(design, goals)).collect()
    };
    let were_chosen = !searched.alternatives.is_empty();
    let (x, y) = farm.positions().iter().map(|point| (point.x, point.y)).unzip();
    Ok(OptimizeOutcome {
        x,
        y,
        crs: project.crs_text(),
        own_coordinates: project.own_coordinates(farm.positions())?,
        turbines: were_chosen.then(|| ChosenTurbine::all(farm, project)).transpose()?,
        aep_gwh: design.aep()?.gwh(),
        gross_aep_gwh: design.aep()?.gross_gwh(),
        figures,
        start,
        figure_names: names.collect(),
        objective: goals.sought_key().into(),
        checks: Vec::new(),
        alternatives: described(&searched.alternatives)?,
        front: described(&searched.front)?,
        cables: goals.network(design, log)?,
        model: design.flow_model().name().into(),
        evaluations: stages.evaluations,
        search_seconds: stages.elapsed.as_secs_f64(),
        stop: stages.stop.to_string(),
        notes: log.notes(),
    })
}
