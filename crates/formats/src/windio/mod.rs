//! windIO 2 plant files, with `!include` of YAML and NetCDF.
//!
//! ```no_run
//! use leeward_formats::windio::System;
//!
//! let system = System::read("system.yaml")?;
//! let model = system.wake_model()?.ok_or("the file names no wake model")?;
//! println!("{} GWh", model.aep(system.farm(), &system.flow_cases()?)?.gwh());
//!
//! let mut positions = system.farm().positions().to_vec();
//! positions[0].x += 100.0;
//! system.with_farm(&system.farm().with_positions(positions)?)?.write("moved.yaml")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An unknown key, or a setting that Leeward cannot honour, is an [`Error`] that names it. What
//! was assumed or left unused is in [`System::notes`] and [`Resource::notes`].
//!
//! # Limits
//!
//! | What | At most |
//! |---|---|
//! | A YAML file | 128 MiB |
//! | Values in a document with its includes | 20 million |
//! | Values repeated by aliases and includes | 2 million |
//! | Levels of nesting, includes counted | 64 |
//! | A NetCDF file | 512 MiB and 100 million values |

mod analysis;
mod cables;
mod emit;
mod farm;
mod netcdf;
mod parse;
mod relayout;
mod resource;
mod site;
mod system;
mod tree;
mod turbine;
mod view;

use std::path::Path;

use leeward_core::{Farm, Turbine};

use crate::{Error, Noted};
pub use cables::{CableType, CollectionArray};
pub use resource::Resource;
pub use system::System;
use view::View;

/// Reads a plant turbine file.
pub fn read_turbine(path: impl AsRef<Path>) -> Result<Noted<Turbine>, Error> {
    let mut notes = Vec::new();
    let root = parse::load(path.as_ref(), &mut notes)?;
    let value = turbine::read(&View::root(&root, path.as_ref())?, &mut notes)?;
    Ok(Noted { value, notes })
}

/// Reads a wind farm file, or takes the farms from a system. Several farms are joined in order.
pub fn read_farm(path: impl AsRef<Path>) -> Result<Noted<Farm>, Error> {
    let mut notes = Vec::new();
    let root = parse::load(path.as_ref(), &mut notes)?;
    let view = View::root(&root, path.as_ref())?;
    let view = if view.has("wind_farm") { view.require("wind_farm")? } else { view };
    let value = farm::read(&view, None, &mut notes)?.farm;
    Ok(Noted { value, notes })
}
