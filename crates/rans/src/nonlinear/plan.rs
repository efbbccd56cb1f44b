//! What a solve will take, and how far it has come.

use std::fmt::{self, Display, Formatter};

use leeward_wake_models::flow_solver::rough_time;

/// What a solve by [`Rans`](crate::Rans) will take. It displays as one sentence.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The directions that are solved.
    pub directions: usize,
    /// The most speeds that are solved in one direction.
    pub speeds: usize,
    /// The most runs in all. One is spared wherever another speed gave every turbine the same Ct.
    pub runs: usize,
    /// Whether each flow case is solved as it is, and none is interpolated.
    pub is_exact: bool,
    /// The cells of the largest run. A march holds only one plane of them at a time.
    pub cells: f64,
    /// The memory of that run.
    pub bytes: f64,
    /// A rough time for all runs, on one core of a desktop processor.
    pub seconds: f64,
}

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { directions, speeds, runs, .. } = self;
        match runs {
            1 => write!(f, "one run of")?,
            _ => write!(
                f,
                "up to {runs} runs (directions: {directions}, speeds in each: {speeds}) of up to"
            )?,
        }
        write!(
            f,
            " {:.2} million cells in {:.0} MB, which on one thread should take about ",
            self.cells / 1e6,
            (self.bytes / 1e6).ceil()
        )?;
        f.write_str(&rough_time(self.seconds))
    }
}

/// How far a solve has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of all runs that is done, from 0 to 1. Within a full run it is a guess.
    pub fraction: f64,
    /// The iteration of a full run and its residual: the largest change of a speed, over the wind's.
    pub residual: Option<(usize, f64)>,
}

/// What one run takes on one thread.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cost {
    pub cells: f64,
    pub bytes: f64,
    pub seconds: f64,
}
