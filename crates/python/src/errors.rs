//! The libraries' errors as the package's exceptions.

use std::fmt::Display;

use leeward::project::Error;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(leeward._errors, ComputationError);
import_exception!(leeward._errors, FileError);
import_exception!(leeward._errors, InputError);
import_exception!(leeward._errors, InternalError);
import_exception!(leeward._errors, SettingError);

/// `message` with each flag as its keyword: `--min-spacing` is `min_spacing`.
#[pyfunction]
pub fn as_keywords(message: &str) -> String {
    let keyword = |word: &str| {
        let flag = word
            .strip_prefix("--")
            .filter(|flag| flag.starts_with(|c: char| c.is_ascii_lowercase()));
        flag.map_or_else(|| word.to_owned(), |flag| flag.replace('-', "_"))
    };
    message.split_inclusive([' ', '(', '\n']).map(keyword).collect()
}

pub fn exception(error: impl Into<Error>) -> PyErr {
    fn of_kind(error: &Error, message: String) -> PyErr {
        use leeward::formats::Error::Io;
        match error {
            Error::Several(errors) if !errors.is_empty() => of_kind(&errors[0], message),
            Error::Missing { .. } | Error::Alone { .. } | Error::Setting { .. } => {
                SettingError::new_err(message)
            }
            Error::Formats(Io { .. })
            | Error::Unwritable { .. }
            | Error::WouldReplaceInput(_)
            | Error::Plot(leeward::plot::Error::Write { .. }) => FileError::new_err(message),
            Error::Design(_) | Error::Plot(_) => ComputationError::new_err(message),
            _ => InputError::new_err(message),
        }
    }
    let error = error.into();
    of_kind(&error, as_keywords(&error.to_string()))
}

/// A value from Python that a constructor refused.
pub fn bad_input(cause: impl Display) -> PyErr {
    InputError::new_err(cause.to_string())
}
