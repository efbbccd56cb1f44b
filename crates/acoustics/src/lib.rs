//! Outdoor sound propagation by ISO 9613, for wind farms.
