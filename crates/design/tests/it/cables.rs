//! Tests of `cables`.
