//! Noise at receptors as an objective and as a limit.
