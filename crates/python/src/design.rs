//! A layout in its wind, for Python's objectives and optimisers.

use std::sync::{Arc, Mutex, PoisonError};

use leeward::design::{self, Constraint, Objective, Sense};
use pyo3::prelude::*;

use crate::compute::compute;
use crate::errors::{bad_input, exception};
use crate::values::points;

/// A farm in its wind, with its model.
#[pyclass(frozen, module = "leeward._native")]
pub struct Design(pub design::Design);

#[pymethods]
impl Design {
    fn positions(&self) -> (Vec<f64>, Vec<f64>) {
        self.0.farm().positions().iter().map(|at| (at.x, at.y)).unzip()
    }

    fn moved(&self, x: Vec<f64>, y: Vec<f64>) -> PyResult<Self> {
        Ok(Self(self.0.with_farm(self.0.farm().with_positions(points(x, y)?).map_err(bad_input)?)))
    }

    /// The farm's energy, and each turbine's.
    fn aep_gwh(&self, py: Python<'_>) -> PyResult<(f64, Vec<f64>)> {
        compute(py, || {
            self.0.aep().map(|aep| (aep.gwh(), aep.turbine_gwh().to_vec())).map_err(exception)
        })
    }

    /// The energy, and its slopes along x and y.
    fn gradient(&self, py: Python<'_>) -> PyResult<(f64, Vec<f64>, Vec<f64>)> {
        compute(py, || {
            let slopes =
                self.0.flow_model().gradient(self.0.farm(), self.0.cases()).map_err(exception)?;
            Ok((slopes.aep().gwh(), slopes.dx_gwh_per_m().to_vec(), slopes.dy_gwh_per_m().to_vec()))
        })
    }
}

/// The first exception of a job's Python functions, to be raised again as it was.
#[derive(Clone, Default)]
pub struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub fn take(&self) -> Option<PyErr> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// A Python function of a [`Design`]: an objective that gives one number, or a constraint that gives
/// its excesses.
pub struct Function {
    pub name: String,
    pub call: Py<PyAny>,
    pub sense: Sense,
    pub raised: Raised,
}

impl Function {
    fn numbers(&self, design: &design::Design) -> Result<Vec<f64>, design::Error> {
        let called = Python::attach(|py| {
            self.call.call1(py, (Design(design.clone()),))?.extract::<Vec<f64>>(py)
        });
        called.map_err(|exception| {
            let fault = design::Error::Invalid(format!("{} raised an exception", self.name));
            self.raised.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(exception);
            fault
        })
    }
}

impl Objective for Function {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn value(&self, design: &design::Design) -> Result<f64, design::Error> {
        match self.numbers(design)?[..] {
            [value] => Ok(value),
            _ => Err(design::Error::Invalid(format!(
                "the objective {} must give one number",
                self.name
            ))),
        }
    }
}

impl Constraint for Function {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn excesses(&self, design: &design::Design) -> Result<Vec<f64>, design::Error> {
        self.numbers(design)
    }
}
