//! `leeward noise`.
