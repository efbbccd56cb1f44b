//! Wind farm design.

pub use leeward_core::{
    Boundary, Curve, Direction, Farm, FlowCase, FlowCases, Point, PowerCurve, Shear, Turbine,
};

#[cfg(feature = "acoustics")]
pub use leeward_acoustics as acoustics;
pub use leeward_core as core;
#[cfg(feature = "datasets")]
pub use leeward_datasets as datasets;
#[cfg(feature = "design")]
pub use leeward_design as design;
#[cfg(feature = "economics")]
pub use leeward_economics as economics;
#[cfg(feature = "electrical")]
pub use leeward_electrical as electrical;
#[cfg(feature = "formats")]
pub use leeward_formats as formats;
#[cfg(feature = "optimizers")]
pub use leeward_optimizers as optimizers;
#[cfg(feature = "plot")]
pub use leeward_plot as plot;
#[cfg(feature = "storage-sizing")]
pub use leeward_storage_sizing as storage_sizing;
#[cfg(feature = "turbulence-spectra")]
pub use leeward_turbulence_spectra as turbulence_spectra;
#[cfg(feature = "wake-models")]
pub use leeward_wake_models as wake_models;
#[cfg(feature = "wind-resource")]
pub use leeward_wind_resource as wind_resource;
