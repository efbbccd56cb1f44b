//! windIO, WAsP, CSV, xlsx and GeoJSON files of wind farms.

mod error;
mod file;
pub mod geojson;
pub mod table;
mod text;
pub mod wasp;
pub mod windio;

pub use error::{Error, Location};
pub use file::{MAX_FILE_BYTES, write_file};
