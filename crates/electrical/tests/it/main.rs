//! Tests of the public interface.

mod checker;
mod routing;
mod siting;
mod sizing;
