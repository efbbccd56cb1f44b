//! Tests of `cost`.
