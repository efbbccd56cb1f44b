//! Bytes to text.

use std::path::Path;

use crate::{Error, Location};

/// Decodes the contents of `path`, without any byte-order mark.
pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<String, Error> {
    let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
    if damaged {
        return Err(Location::new(path).invalid("it is neither UTF-8 nor UTF-16 text"));
    }
    Ok(text.into_owned())
}
