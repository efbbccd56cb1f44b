//! Tests of the public interface.

mod modes;
mod propagation;
mod standards;
