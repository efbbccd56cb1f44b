//! Tests of `variance`.
