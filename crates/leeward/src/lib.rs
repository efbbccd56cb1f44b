//! Wind farm design: wind resource, wakes, energy yield, layout optimisation, batteries, cables,
//! economics and noise.
//!
//! ```
//! use leeward::prelude::*;
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let project = Project::from(datasets::horns_rev_1()?); // or Project::open("system.yaml")?
//!     let energy = project.run(&AepJob::default())?;
//!     println!("{}: {:.1} GWh a year", energy.name, energy.aep_gwh);
//!     println!("wake loss: {:.1} %", energy.wake_loss_percent);
//!     Ok(())
//! }
//! ```
//!
//! Each module is a crate of its own, behind the feature of the same name. All are on by default;
//! with `default-features = false`, you compile only what you name.
//!
//! | To | Use | Feature |
//! |---|---|---|
//! | Open a whole case from its files, and run any job of the command line | [`project`] | `project` |
//! | Start from a real farm | [`datasets`] | `datasets` |
//! | Read and write windIO, WAsP, CSV, xlsx and GeoJSON | [`formats`] | `formats` |
//! | Fit and bin the wind, and apply losses | [`wind_resource`] | `wind-resource` |
//! | Compute wakes, energy, gradients and yaw | [`wake_models`] | `wake-models` |
//! | Solve the flow itself: Fuga, terrain and RANS | [`rans`] | `rans` |
//! | Resolve its eddies, with disks or blades | [`les`] | `les` |
//! | Optimise a layout for energy, money or your own objective | [`design`] | `design` |
//! | Search over plain numbers | [`optimizers`] | `optimizers` |
//! | Simulate correlated turbulence | [`turbulence_spectra`] | `turbulence-spectra`, `lapack` |
//! | Size and dispatch a battery | [`storage_sizing`] | `storage-sizing` |
//! | Route and size cables | [`electrical`] | `electrical` |
//! | Compute noise by ISO 9613 | [`acoustics`] | `acoustics` |
//! | Compute LCOE, NPV and IRR | [`economics`] | `economics` |
//! | Draw figures and reports | [`plot`] | `plot` |
//!
//! Only `lapack` needs more than Rust, the system's OpenBLAS, and it is off by default.
//!
//! # Units
//!
//! SI, with the unit in the name wherever it is anything else. x is east and y is north. A
//! [`Direction`] is where the wind comes from, clockwise from north.

#[cfg(doctest)]
mod manual;
pub mod prelude;

pub use leeward_core::{
    Boundary, Curve, Direction, Farm, FlowCase, FlowCases, Ground, Point, PowerCurve, Shear,
    Turbine,
};

#[cfg(feature = "acoustics")]
#[doc(inline)]
pub use leeward_acoustics as acoustics;
#[doc(inline)]
pub use leeward_core as core;
#[cfg(feature = "datasets")]
#[doc(inline)]
pub use leeward_datasets as datasets;
#[cfg(feature = "design")]
#[doc(inline)]
pub use leeward_design as design;
#[cfg(feature = "economics")]
#[doc(inline)]
pub use leeward_economics as economics;
#[cfg(feature = "electrical")]
#[doc(inline)]
pub use leeward_electrical as electrical;
#[cfg(feature = "formats")]
#[doc(inline)]
pub use leeward_formats as formats;
#[cfg(feature = "les")]
#[doc(inline)]
pub use leeward_les as les;
#[cfg(feature = "optimizers")]
#[doc(inline)]
pub use leeward_optimizers as optimizers;
#[cfg(feature = "plot")]
#[doc(inline)]
pub use leeward_plot as plot;
#[cfg(feature = "project")]
#[doc(inline)]
pub use leeward_project as project;
#[cfg(feature = "rans")]
#[doc(inline)]
pub use leeward_rans as rans;
#[cfg(feature = "storage-sizing")]
#[doc(inline)]
pub use leeward_storage_sizing as storage_sizing;
#[cfg(feature = "turbulence-spectra")]
#[doc(inline)]
pub use leeward_turbulence_spectra as turbulence_spectra;
#[cfg(feature = "wake-models")]
#[doc(inline)]
pub use leeward_wake_models as wake_models;
#[cfg(feature = "wind-resource")]
#[doc(inline)]
pub use leeward_wind_resource as wind_resource;

/// The version of `ndarray` whose arrays Leeward takes and returns.
pub use ndarray;
