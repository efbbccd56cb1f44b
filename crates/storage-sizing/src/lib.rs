//! Battery rating and dispatch for any power series.
