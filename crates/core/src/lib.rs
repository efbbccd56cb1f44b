//! Turbines, farms and flow cases: the types that every Leeward crate shares.
//!
//! ```
//! use leeward_core::{Curve, Farm, Point, PowerCurve, Turbine};
//!
//! let power = PowerCurve::rated(3.35e6, 4.0, 9.8, 25.0)?;
//! let ct = Curve::new(vec![4.0, 25.0], vec![0.8, 0.8])?;
//! let turbine = Turbine::new("3.35 MW", 130.0, 110.0, power, ct)?;
//! let farm = Farm::new(turbine, vec![Point::new(0.0, 0.0), Point::new(650.0, 0.0)])?;
//! assert_eq!(farm.turbine(1).power(12.0), 3.35e6);
//! # Ok::<(), leeward_core::Error>(())
//! ```
//!
//! # Units
//!
//! SI, with the unit in the name wherever it is anything else. x is east and y is north. A
//! [`Direction`] is where the wind comes from, clockwise from north.
//!
//! # Serde
//!
//! Turbines, farms, boundaries, height maps and flow cases can be stored. Reading one goes through its
//! constructor, so it is checked as any other input is.

mod boundary;
mod checked;
mod curve;
mod direction;
mod error;
mod farm;
#[cfg(feature = "files")]
mod file;
mod flow;
mod ground;
mod point;
mod random;
pub mod simd;
mod stored;
mod turbine;

pub use boundary::Boundary;
pub use curve::Curve;
pub use direction::Direction;
pub use error::Error;
pub use farm::Farm;
#[cfg(feature = "files")]
pub use file::{replace_file, replace_file_by};
pub use flow::{FlowCase, FlowCases, LocalClimate, LocalFlow, Place, Shear};
pub use ground::Ground;
pub use point::Point;
pub use random::{Stream, stream};
pub use turbine::{PowerCurve, PowerForm, Turbine};

/// The hours in the year over which energy is counted.
pub const HOURS_PER_YEAR: f64 = 8760.0;

/// The density of air at sea level in the standard atmosphere, in kg/m³.
pub const STANDARD_AIR_DENSITY: f64 = 1.225;
