//! Tests of `survey`.
