//! The crate's error.

/// Why a dataset could not be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// IEA Wind Task 37's first case study has no farm of this size.
    #[error("IEA 37 case study 1 has farms of 16, 36 and 64 turbines, not {0}")]
    NoSuchFarm(usize),
    /// A farm, turbine or boundary was refused.
    #[error(transparent)]
    Core(#[from] leeward_core::Error),
    /// A climate was refused.
    #[error(transparent)]
    Climate(#[from] leeward_wind_resource::Error),
}
