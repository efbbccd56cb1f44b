//! The jobs by their names on the command line.

use std::path::PathBuf;

use leeward::project::{Inputs, OptimizeJob};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{from_python, settings, to_python};
use crate::errors::{SettingError, as_keywords, exception};

/// Evaluates `$body` with `$job` as the type of the job that is called `$name`.
macro_rules! with_job {
    ($name:expr, $job:ident => $body:expr) => {
        $crate::jobs::with_job!(@each $name, $job, $body;
            "aep" AepJob, "flow" FlowJob, "optimize" OptimizeJob, "yaw" YawJob, "cables" CablesJob,
            "noise" NoiseJob, "storage" StorageJob, "wind" WindJob, "report" ReportJob)
    };
    (@each $name:expr, $job:ident, $body:expr; $($known:literal $type:ident),*) => {
        match $name {
            $($known => {
                type $job = leeward::project::$type;
                $body
            })*
            other => {
                let known = [$($known),*].join(", ");
                Err($crate::errors::SettingError::new_err(format!("there is no job {other:?}; there are {known}")))
            }
        }
    };
}
pub(crate) use with_job;

/// The settings of the job called `name`, or of `inputs`, under their stored keys.
#[pyfunction]
pub fn defaults<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    match name {
        "inputs" => to_python(py, &Inputs::default()),
        _ => with_job!(name, Job => to_python(py, &Job::default())),
    }
}

/// The settings of each job of a sweep.
#[pyfunction]
pub fn sweep<'py>(
    name: &str,
    keys: &Bound<'py, PyDict>,
    over: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let over: Vec<(String, Vec<serde_json::Value>)> = from_python(over)?;
    with_job!(name, Job => {
        let jobs = leeward::project::sweep(&settings::<Job>(keys)?, &over);
        to_python(keys.py(), &jobs.map_err(|fault| SettingError::new_err(as_keywords(&fault.to_string())))?)
    })
}

/// A study file's settings, and the files that it names.
#[pyfunction]
pub fn read_study(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyAny>> {
    let mut inputs = Inputs::default();
    let job = OptimizeJob::default().with_study(path, &mut inputs).map_err(exception)?;
    to_python(py, &(job, inputs))
}
