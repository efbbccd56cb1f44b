//! Built-in wind farms, turbines and climates. No file is read.
//!
//! ```
//! let site = leeward_datasets::horns_rev_1()?;
//! assert_eq!(site.farm().turbine_count(), 80);
//! assert_eq!(site.farm().rated_power(), 160e6);
//! assert_eq!(site.flow_cases().cases().len(), 360 * 23);
//! # Ok::<(), leeward_datasets::Error>(())
//! ```
//!
//! | For | Use |
//! |---|---|
//! | Real farms with published measurements | [`horns_rev_1`], [`lillgrund`] |
//! | Layout benchmarks with published results | [`iea37_case_1`], [`iea37_case_3`], [`iea37_case_4`] |
//! | Battery sizing | [`kentish_flats`] |
//! | A turbine for a farm of your own | [`turbines`] |

mod columns;
mod error;
mod farms;
mod iea37;
mod plant;
pub mod turbines;

pub use error::Error;
pub use farms::{horns_rev_1, kentish_flats, lillgrund};
pub use iea37::{iea37_case_1, iea37_case_3, iea37_case_4};
pub use plant::Plant;
