//! What the costly flow solvers share: the few runs that stand for a year, and whether a run fits
//! the machine.
//!
//! This is for Leeward's own crates, and may change in any release.

mod machine;
mod schedule;

pub use machine::{Shortage, check_memory, rough_time};
pub use schedule::{Run, Sector, bracket, check_runs, sectors, waked_speed};
