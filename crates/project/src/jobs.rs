//! The jobs, each with its outcome.

pub mod aep;
pub mod cables;
pub mod flow_field;
pub mod noise;
pub mod optimize;
pub mod report;
pub mod storage;
pub mod wind_summary;
pub mod yaw;

use std::fmt::Debug;

use jiff::Timestamp;
use jiff::tz::Offset;
use leeward_plot::Map;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Project;
use crate::error::{Error, Result};
use crate::monitor::Log;
use crate::sense::Topic;
use crate::split::Partial;

/// Work that [`Project::run`] can do. Only this crate's jobs implement it.
pub trait Job: Debug + Clone + Default + Serialize + DeserializeOwned + Send + Sync {
    /// What the work gives.
    type Outcome: Debug + Clone + Serialize + DeserializeOwned + Send + Sync;

    /// The parts of `project` that the answer rests on, and that must therefore make sense.
    #[doc(hidden)]
    fn topics(&self, project: &Project) -> Vec<Topic>;

    #[doc(hidden)]
    fn perform(&self, project: &Project, log: &mut Log) -> Result<Self::Outcome>;

    /// The number of its independent parts, if it divides. Only then are the next two called.
    #[doc(hidden)]
    fn parts(&self, _: &Project, _: &mut Log) -> Result<Option<usize>> {
        Ok(None)
    }

    #[doc(hidden)]
    fn perform_part(&self, _: &Project, _index: usize, _: &mut Log) -> Result<Partial> {
        Err(Error::content("the job", "it does not divide"))
    }

    /// As `perform`, with the work of all parts done already.
    #[doc(hidden)]
    fn perform_from(
        &self,
        project: &Project,
        _: Vec<Partial>,
        log: &mut Log,
    ) -> Result<Self::Outcome> {
        self.perform(project, log)
    }
}

/// The turbines within as much of the site's outlines as could be read.
fn site_map(title: &str, project: &Project) -> Result<Map> {
    Ok(Map::new(title)
        .with_farm(project.farm()?)
        .with_boundaries(&project.boundaries().unwrap_or_default())
        .with_exclusions(&project.exclusions().unwrap_or_default()))
}

/// A time in seconds since 1970 began, as ISO 8601 writes it.
fn date(seconds: i64) -> String {
    let time = Timestamp::from_second(seconds);
    time.map(|time| Offset::UTC.to_datetime(time).to_string()).unwrap_or_default()
}
