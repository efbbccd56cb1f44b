//! Cables and their losses as objectives.
