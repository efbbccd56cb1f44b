//! `leeward cables`.
