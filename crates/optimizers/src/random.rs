//! Random search.

use crate::{Error, Method, Session, Stop};

/// The number of points evaluated in parallel.
const BATCH: usize = 64;

/// Independent random points: the baseline that another optimiser should beat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct RandomSearch;

impl RandomSearch {
    /// It has no settings.
    pub const fn new() -> Self {
        Self
    }
}

impl Method for RandomSearch {
    type State = ();

    fn description(&self) -> String {
        "random search".into()
    }

    fn start(&self, session: &mut Session<'_>) -> Result<(), Error> {
        let points = session.first_points(BATCH);
        session.evaluate(points).map(drop)
    }

    fn step(&self, (): &mut (), session: &mut Session<'_>) -> Result<Option<Stop>, Error> {
        let points = (0..BATCH).map(|_| session.random_point()).collect();
        session.evaluate(points).map(|_| None)
    }
}
