//! The commands, run as a user runs them.

mod aep;
mod cables;
mod flow;
mod les;
mod noise;
mod optimize;
mod released;
mod report;
mod run;
mod same;
mod storage;
mod wind;
