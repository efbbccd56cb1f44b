//! Weibull fits, wind roses, mast records and shear, turned into flow cases.

mod bins;
mod climate;
mod error;
mod rose;
mod sectors;
mod series;
mod site;
mod turbulence;
mod weibull;
mod weibull_rose;

pub use bins::SpeedBins;
pub use climate::Climate;
pub use error::Error;
pub use rose::WindRose;
pub use sectors::{Sectors, mean_direction};
pub use series::TimeSeries;
pub use site::SiteClimate;
pub use turbulence::Turbulence;
pub use weibull::Weibull;
pub use weibull_rose::WeibullRose;
