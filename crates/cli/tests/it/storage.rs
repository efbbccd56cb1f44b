//! `leeward storage`.
