//! Several independent searches, of which the best layouts go on together.

use std::time::Duration;

use leeward_core::Farm;
use leeward_optimizers::Stop;
use serde::{Deserialize, Serialize};

use super::front::cost;
use super::stages::{Purse, Stages, if_possible};
use super::{SearchSettings, Searched, finalists, start_energy};
use crate::Project;
use crate::error::{Error, Result};
use crate::monitor::Log;

/// The layouts among which a judge chooses, as from one search.
const FINALISTS: usize = 4;

const MOST_STARTS: usize = 1_000_000;

/// The seeds of the starts lie this far apart: 2⁶⁴ over the golden ratio. Those of the seed 1 are then
/// not those of the seed 0 again.
const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// What one start has found.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Start {
    /// Each layout with its cost, or why there is none.
    finalists: Result<Vec<(f64, Farm)>, String>,
    start_gwh: Option<f64>,
    evaluations: u64,
    elapsed: Duration,
    stop: Stop,
}

impl SearchSettings {
    /// The number of starts, if there are several.
    pub(super) fn several_starts(&self, project: &Project) -> Result<Option<usize>> {
        let refuse = |cause: &str| Err(Error::setting("--starts", cause));
        match self.starts {
            None | Some(1) => Ok(None),
            Some(0 | MOST_STARTS..) => refuse("it must be at least 1, and under a million"),
            _ if self.checkpoint.is_some() => refuse("a checkpoint holds one start"),
            _ if self.against.is_some()
                || self.front_points.is_some()
                || self.tries_turbines(project)? =>
            {
                refuse("a front, or a choice of the turbines, has its own series of searches")
            }
            several => Ok(several),
        }
    }
}

impl Start {
    /// Runs the start of this `index`, with the whole budget, on what `shared` has.
    pub(super) fn run(
        shared: &Stages<'_>,
        index: usize,
        project: &Project,
        log: &mut Log,
    ) -> Result<Self> {
        let seed =
            shared.settings.seed.unwrap_or(0).wrapping_add(SEED_STEP.wrapping_mul(index as u64));
        let settings = SearchSettings { seed: Some(seed), ..shared.settings.clone() };
        let budget = Purse::new(&settings, project)?;
        let mut stages = Stages::new(&settings, shared.site, shared.goals, shared.start, budget);
        let found = if_possible(stages.search(shared.start.farm(), 1.0, log))?;
        let objective = shared.goals.sought()?;
        let with_cost =
            |design: &leeward_design::Design| Ok((cost(objective, design)?, design.farm().clone()));
        Ok(Self {
            start_gwh: found.as_ref().ok().and_then(|found| start_energy(found, &settings)),
            finalists: match &found {
                Ok(found) => Ok(finalists(found).iter().map(with_cost).collect::<Result<_>>()?),
                Err(fault) => Err(fault.to_string()),
            },
            evaluations: stages.evaluations,
            elapsed: stages.elapsed,
            stop: stages.stop,
        })
    }

    /// Runs so many, one after the other, unless one is interrupted.
    pub(super) fn run_all(
        shared: &Stages<'_>,
        count: usize,
        project: &Project,
        log: &mut Log,
    ) -> Result<Vec<Self>> {
        let mut starts: Vec<Self> = Vec::new();
        while starts.len() < count
            && starts.last().is_none_or(|last| last.stop != Stop::Interrupted)
        {
            starts.push(Self::run(shared, starts.len(), project, log)?);
        }
        Ok(starts)
    }

    /// The best layouts of all `starts`. What they spent goes to `stages`.
    pub(super) fn merge(
        starts: Vec<Self>,
        stages: &mut Stages<'_>,
        log: &mut Log,
    ) -> Result<Searched> {
        let (count, start_gwh) = (starts.len(), starts.iter().find_map(|start| start.start_gwh));
        let (mut layouts, mut faults) = (Vec::new(), Vec::new());
        for start in starts {
            stages.evaluations += start.evaluations;
            stages.elapsed += start.elapsed;
            stages.stop = start.stop;
            match start.finalists {
                Ok(finalists) => layouts.extend(finalists),
                Err(fault) => faults.push(fault),
            }
        }
        if let Some(first) = faults.first() {
            let verdict = format!("{} of {count} starts found no layout", faults.len());
            if layouts.is_empty() {
                return Err(Error::content(verdict, first.clone()));
            }
            log.note(format_args!("{verdict}: {first}"));
        }
        layouts.sort_by(|a, b| a.0.total_cmp(&b.0));
        layouts.dedup_by(|a, b| a.1 == b.1);
        let finalists =
            layouts.into_iter().take(FINALISTS).map(|(_, farm)| stages.start.with_farm(farm));
        Ok(Searched { finalists: finalists.collect(), start_gwh, ..Searched::default() })
    }
}
