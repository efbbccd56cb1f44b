//! What a search returns.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{Candidate, Evaluation};

/// Why a search ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stop {
    /// The evaluations are spent.
    Evaluations,
    /// The time is up.
    Time,
    /// Nothing improved within the budget's patience.
    Stalled,
    /// No nearby point is better.
    Converged,
    /// Every point has been tried.
    Exhausted,
    /// The observer asked to stop.
    Interrupted,
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Evaluations => "evaluations spent",
            Self::Time => "time up",
            Self::Stalled => "no further improvement",
            Self::Converged => "converged",
            Self::Exhausted => "every point tried",
            Self::Interrupted => "interrupted",
        })
    }
}

/// A moment at which the best feasible value fell.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Improvement {
    /// The evaluations made by then.
    pub evaluations: u64,
    /// The time taken by then.
    pub seconds: f64,
    /// The first objective.
    pub value: f64,
}

impl Improvement {
    /// An entry for the history of a search that has its own loop.
    pub const fn new(evaluations: u64, seconds: f64, value: f64) -> Self {
        Self { evaluations, seconds, value }
    }
}

/// The best that a search found, and how the search went.
#[derive(Debug, Clone)]
pub struct Outcome<S = Vec<f64>> {
    pub(crate) best: Candidate<S>,
    pub(crate) front: Vec<Candidate<S>>,
    pub(crate) evaluations: u64,
    pub(crate) elapsed: Duration,
    pub(crate) stop: Stop,
    pub(crate) history: Vec<Improvement>,
}

impl<S> Outcome<S> {
    /// The best point. If none was feasible, it is the one that violates least.
    pub fn best(&self) -> &S {
        &self.best.point
    }

    /// The objectives and constraints at the best point.
    pub fn evaluation(&self) -> &Evaluation {
        &self.best.evaluation
    }

    /// The first objective at the best point.
    pub fn value(&self) -> f64 {
        self.best.evaluation.value()
    }

    /// Whether the best point meets every constraint.
    pub fn is_feasible(&self) -> bool {
        self.best.evaluation.is_feasible()
    }

    /// The Pareto front of the points tried, by rising first objective. Whenever it passes 400
    /// points it is thinned to the 200 that are best spread. With one objective it is the best
    /// point alone.
    pub fn front(&self) -> &[Candidate<S>] {
        if self.front.is_empty() { std::slice::from_ref(&self.best) } else { &self.front }
    }

    /// The number of evaluations, those before a resumed checkpoint included.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The time taken, that before a resumed checkpoint included.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// How the best feasible value fell, thinned to at most 2000 entries.
    pub fn history(&self) -> &[Improvement] {
        &self.history
    }
}
