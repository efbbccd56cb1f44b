//! Jobs in independent parts, which other processes or machines can run.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Blame, Error, Result};
use crate::jobs::optimize::Start;
use crate::monitor::Log;
use crate::{Job, Monitor, Project, sense};

/// A sweep of more jobs than this is a slip.
const MOST_JOBS: usize = 1_000_000;

/// What one part of a job has found, for [`Project::merge`].
///
/// With serde it travels between processes of one release. It is no format to keep results in.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct PartOutcome<J: Job> {
    index: usize,
    /// The job, so that a part of another is never merged.
    job: String,
    found: Found<J>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(bound = "")]
enum Found<J: Job> {
    /// The outcome of a job that does not divide.
    Whole(J::Outcome),
    Part(Partial),
}

/// What a part of a job that divides has found.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Partial {
    /// The numbers of each of a flow solver's runs in one direction.
    Direction(Vec<Vec<f64>>),
    /// The farm's power in some of a battery's realisations, end to end.
    Realisations(Vec<f32>),
    /// One start of a search.
    Start(Start),
}

/// What `pick` takes from each of the `partials`, which must all be of its kind.
pub(crate) fn all_of<T>(partials: Vec<Partial>, pick: fn(Partial) -> Option<T>) -> Result<Vec<T>> {
    let picked = partials.into_iter().map(pick).collect::<Option<_>>();
    picked.ok_or_else(|| refusal("one is of another kind of job"))
}

fn refusal(cause: impl Into<String>) -> Error {
    Error::content("the parts cannot be merged", cause.into())
}

impl Project {
    /// The number of parts into which `job` divides. It depends on the job alone, and never on the
    /// machine, so that the merged outcome has the bits of [`run`](Self::run).
    ///
    /// | Job | A part is |
    /// |---|---|
    /// | [`OptimizeJob`](crate::OptimizeJob) with `starts` | A start |
    /// | [`AepJob`](crate::AepJob) by RANS or LES | A direction |
    /// | [`StorageJob`](crate::StorageJob) on simulated wind | Some of the realisations |
    /// | Any other | The whole job |
    ///
    /// # Examples
    ///
    /// ```
    /// use leeward_project::{OptimizeJob, Project};
    ///
    /// let project = Project::from(leeward_datasets::iea37_case_1(16)?);
    /// let mut job = OptimizeJob::default();
    /// (job.search.min_spacing, job.search.evaluations) = (Some(2.0), Some(2000));
    /// job.search.starts = Some(3);
    /// let parts = (0..project.count_parts(&job)?).map(|index| project.run_part(&job, index));
    /// let merged = project.merge(&job, parts.collect::<Result<_, _>>()?, None)?;
    /// assert_eq!(merged.x, project.run(&job)?.x);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_parts<J: Job>(&self, job: &J) -> Result<usize> {
        Ok(self.division(job)?.unwrap_or(1))
    }

    /// The parts of `job`, if it divides.
    fn division<J: Job>(&self, job: &J) -> Result<Option<usize>> {
        let log = &mut Log::default();
        sense::require(self, &job.topics(self), log)?;
        job.parts(self, log)
    }

    /// Runs the part of this `index`, from 0. It needs nothing from any other.
    pub fn run_part<J: Job>(&self, job: &J, index: usize) -> Result<PartOutcome<J>> {
        let division = self.division(job)?;
        let count = division.unwrap_or(1);
        if index >= count {
            return Err(Error::content(
                "the job",
                format!("it has {count} parts, and no part {index}"),
            ));
        }
        let found = match division {
            Some(_) => Found::Part(job.perform_part(self, index, &mut Log::default())?),
            None => Found::Whole(self.run(job)?),
        };
        Ok(PartOutcome { index, job: self.identity(job), found })
    }

    /// The outcome of `job` from all of its `parts`, in any order. A `monitor` follows what is left to
    /// do, such as judging a search's finalists.
    ///
    /// # Errors
    ///
    /// If a part is missing, comes twice, or is of another job.
    pub fn merge<J: Job>(
        &self,
        job: &J,
        mut parts: Vec<PartOutcome<J>>,
        monitor: Option<&mut dyn Monitor>,
    ) -> Result<J::Outcome> {
        let (count, identity) = (self.count_parts(job)?, self.identity(job));
        parts.sort_by_key(|part| part.index);
        if parts.iter().any(|part| part.job != identity) {
            return Err(refusal("one is of another job or farm"));
        }
        if !parts.iter().map(|part| part.index).eq(0..count) {
            return Err(refusal(format!("the job needs each of its {count} parts once")));
        }
        let mut partials = Vec::new();
        for part in parts {
            match part.found {
                Found::Whole(outcome) => return Ok(outcome),
                Found::Part(partial) => partials.push(partial),
            }
        }
        let log = &mut monitor.map_or_else(Log::default, Log::new);
        self.check_for(job, log)?;
        job.perform_from(self, partials, log)
    }

    fn identity<J: Job>(&self, job: &J) -> String {
        let positions = self.farm().map(|farm| farm.positions()).unwrap_or_default();
        let spread: f64 = positions
            .windows(2)
            .map(|pair| (pair[1].x - pair[0].x).abs() + (pair[1].y - pair[0].y).abs())
            .sum();
        format!("{job:?} on {}, of {} turbines over {spread} m", self.name, positions.len())
    }
}

/// `job` with every combination of the values of some settings, which are named as they are stored.
/// The last setting changes fastest.
///
/// ```
/// use leeward_project::{AepJob, sweep};
/// use serde_json::json;
///
/// let over = [("model", vec![json!("jensen"), json!("zong2020")]), ("ti", vec![json!(0.06), json!(0.1)])];
/// let jobs = sweep(&AepJob::default(), &over)?;
/// assert_eq!((jobs.len(), jobs[1].flow.ti), (4, Some(0.1)));
/// # Ok::<(), leeward_project::Error>(())
/// ```
pub fn sweep<J: Job>(job: &J, over: &[(impl AsRef<str>, Vec<Value>)]) -> Result<Vec<J>> {
    let mut jobs = vec![job.clone()];
    for (name, values) in over {
        let place = format!("the sweep over {}", name.as_ref());
        if values.is_empty() || jobs.len() * values.len() > MOST_JOBS {
            return Err(Error::content(
                place,
                format!("a sweep must have from 1 to {MOST_JOBS} jobs"),
            ));
        }
        let varied = |job: &J, value: &Value| {
            let mut stored = serde_json::to_value(job)?;
            stored[name.as_ref()] = value.clone();
            serde_json::from_value::<J>(stored)
        };
        let all = jobs.iter().flat_map(|job| values.iter().map(move |value| varied(job, value)));
        jobs = all.collect::<Result<_, _>>().in_place(place)?;
    }
    Ok(jobs)
}
