//! Built-in wind farms, turbines and climates.
