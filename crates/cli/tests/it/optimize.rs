//! `leeward optimize`.
