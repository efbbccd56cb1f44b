//! Plain values between Rust and Python, and as bytes.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::errors::{InternalError, SettingError, bad_input};

pub fn to_python<'py>(py: Python<'py>, value: &impl Serialize) -> PyResult<Bound<'py, PyAny>> {
    pythonize::pythonize(py, value).map_err(bad_input)
}

pub fn from_python<T: DeserializeOwned>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    pythonize::depythonize(value).map_err(bad_input)
}

/// Settings from their stored keys. An error names the keyword, which serde cannot do through
/// flattened structs.
pub fn settings<T: DeserializeOwned>(keys: &Bound<'_, PyDict>) -> PyResult<T> {
    let whole = match pythonize::depythonize(keys.as_any()) {
        Ok(settings) => return Ok(settings),
        Err(fault) => fault,
    };
    for (key, value) in keys {
        let alone = PyDict::new(keys.py());
        alone.set_item(&key, value)?;
        if let Err(fault) = pythonize::depythonize::<T>(alone.as_any()) {
            return Err(SettingError::new_err(format!(
                "{}: {fault}",
                key.to_string().replace('-', "_")
            )));
        }
    }
    Err(SettingError::new_err(whole.to_string()))
}

/// MessagePack keeps every bit of a number, NaN too, and names the fields as serde's options need.
pub fn to_bytes(value: &impl Serialize) -> PyResult<Vec<u8>> {
    rmp_serde::to_vec_named(value).map_err(|fault| InternalError::new_err(fault.to_string()))
}

pub fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    rmp_serde::from_slice(bytes)
        .map_err(|fault| bad_input(format!("the data is damaged, or of another release: {fault}")))
}
