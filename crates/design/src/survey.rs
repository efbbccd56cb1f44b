//! The layout searches of the survey by Vasel-Be-Hagh.
