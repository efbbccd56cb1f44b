//! windIO, WAsP, CSV, xlsx and GeoJSON files of wind farms.

mod error;
mod file;
pub mod geojson;
mod noted;
mod projection;
pub mod table;
mod text;
pub mod wasp;
pub mod windio;

pub use error::{Error, Location};
pub use file::{MAX_FILE_BYTES, write_file};
pub use noted::Noted;
pub use projection::Projection;
