//! `leeward aep`.
