//! Cable routes, sizes and losses of wind farms.
