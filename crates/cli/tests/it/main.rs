//! The commands, run as a user runs them.

mod aep;
mod cables;
mod noise;
mod optimize;
mod report;
mod run;
mod storage;
mod wind;
