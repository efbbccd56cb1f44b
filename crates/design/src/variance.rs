//! The mean and variance of farm power as objectives.
