//! What to vary, obey and score in the design of a wind farm.

pub mod cables;
mod constraint;
pub mod cost;
mod design;
mod error;
mod fatigue;
mod found;
pub mod noise;
pub mod objective;
mod screen;
mod search;
mod site;
pub mod space;
pub mod storage;
mod study;
pub mod survey;
pub mod variance;

pub use constraint::Constraint;
pub use design::Design;
pub use error::Error;
pub use fatigue::Fatigue;
pub use found::{Choice, Found};
pub use objective::{Energy, Objective, Sense, maximise, minimise};
pub use search::LayoutSearch;
pub use site::{Site, Spacing};
pub use space::Space;
pub use study::Study;
