//! `leeward report`.
