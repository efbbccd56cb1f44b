//! Objectives, constraints and layout searches for wind farm design.
