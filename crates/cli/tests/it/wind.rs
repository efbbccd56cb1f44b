//! `leeward wind`.
