//! The battery that a layout needs, and the profit that remains.
