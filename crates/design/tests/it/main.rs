//! The tests of `leeward-design`.

mod cables;
mod cost;
mod noise;
mod storage;
mod survey;
mod variance;
