//! How far a simulation has come.

use std::fmt::{self, Display, Formatter};

/// The parts of a run, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The precursor becomes turbulent.
    SpinUp,
    /// The wakes travel through the box.
    Settling,
    /// The means are taken.
    Averaging,
}

/// How far a solve has come. It displays as a few words.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The share of all work that is done, from 0 to 1.
    pub fraction: f64,
    /// What the run is doing.
    pub phase: Phase,
    /// The simulated time since that began, in seconds.
    pub seconds: f64,
    /// The most cells that any air crossed in the last step.
    pub courant: f64,
}

impl Display for Phase {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SpinUp => "spinning up the inflow",
            Self::Settling => "letting the wakes settle",
            Self::Averaging => "averaging",
        })
    }
}

impl Display for Progress {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}, at {:.0} s, Courant number {:.2}", self.phase, self.seconds, self.courant)
    }
}
