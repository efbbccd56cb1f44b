//! The crate's error.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::Phase;

/// Why a simulation could not be set up, or gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting lies outside its range.
    #[error("{name} must lie between {low:?} and {high:?}, but is {value:?}")]
    #[non_exhaustive]
    Parameter {
        /// The setting.
        name: &'static str,
        /// Its lowest value.
        low: f64,
        /// Its highest value.
        high: f64,
        /// The rejected value.
        value: f64,
    },
    /// Settings, or the tables of a blade, do not go together.
    #[error("{0}")]
    Inconsistent(String),
    /// The flow cases were refused.
    #[error(transparent)]
    Input(#[from] leeward_core::Error),
    /// The grid does not fit in memory.
    #[error(
        "{:.0} million cells need {:.1} GB of memory, {}; take fewer cells per diameter, or a part of the farm",
        cells / 1e6,
        bytes / 1e9,
        free_bytes.map_or("which the system refuses".into(), |free| format!("and {:.1} GB are free", free / 1e9))
    )]
    #[non_exhaustive]
    Memory {
        /// The cells of the farm's box and of the precursor's.
        cells: f64,
        /// The memory that they need.
        bytes: f64,
        /// The memory that is free, where the system tells.
        free_bytes: Option<f64>,
    },
    /// The flow grew without bound.
    #[error(
        "the flow blew up after {seconds:.1} s of {phase}, and its Courant number reached {courant:.3}; ask for a lower one, which shortens the time step"
    )]
    #[non_exhaustive]
    BlewUp {
        /// What the run was doing.
        phase: Phase,
        /// The simulated time since that began.
        seconds: f64,
        /// The most cells that any air crossed in the last step.
        courant: f64,
    },
    /// The observer ended the run.
    #[error("it was stopped, and has no result{}", if *is_saved { " yet; its checkpoint lets it go on" } else { "" })]
    #[non_exhaustive]
    Stopped {
        /// Whether a checkpoint holds the run as it stood.
        is_saved: bool,
    },
    /// A checkpoint or a precursor could not be read, used or written.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
}

pub(crate) fn within(
    name: &'static str,
    range: RangeInclusive<f64>,
    value: f64,
) -> Result<f64, Error> {
    let (low, high) = range.clone().into_inner();
    range.contains(&value).then_some(value).ok_or(Error::Parameter { name, low, high, value })
}

/// Refuses with the `reason` unless a condition `holds`.
pub(crate) fn require(holds: bool, reason: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Inconsistent(reason())) }
}
