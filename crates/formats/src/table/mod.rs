//! Layouts, power curves, wind and receptors from CSV, TSV and xlsx, and results as CSV and JSON.
//!
//! One reader serves them all. It finds the encoding, the separator, the decimal mark, the header
//! and the units for itself. Where a file can be read in two ways it returns
//! [`Error::Ambiguous`](crate::Error::Ambiguous), and [`Options`] settles which.
//!
//! ```
//! use leeward_formats::table::{Options, read_layout};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("layout.csv");
//! std::fs::write(&path, "Farm A\n\nName;Easting [km];Northing [km]\nT1;0;0\nT2;0,56;0\n")?;
//! let layout = read_layout(&path, &Options::new())?.value;
//! assert_eq!(layout.positions[1].x, 560.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blade;
mod dates;
mod dialect;
mod header;
mod heading;
pub(crate) mod number;
mod options;
pub(crate) mod places;
mod power;
mod prices;
mod reader;
mod results;
mod roses;
mod rows;
mod timed;
mod turbine;
mod turbine_records;
mod units;
mod vocabulary;
mod wind;
mod workbook;

pub use blade::{BladeRow, read_blade};
pub use options::{Column, DateOrder, DecimalMark, Options};
#[allow(deprecated)]
pub use places::Receptor;
pub use places::{Layout, ReceptorRow, read_layout, read_points_aloft, read_receptors};
pub use power::{PowerRecords, read_power};
pub use prices::{Prices, read_prices};
pub use reader::{MAX_BYTES, MAX_COLUMNS, MAX_ROWS};
pub use results::Results;
pub use turbine::read_turbine;
pub use turbine_records::{TurbineRecords, read_turbine_records};
pub use wind::{Wind, read_wind};
