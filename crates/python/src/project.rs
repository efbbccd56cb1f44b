//! A project, and the running of jobs on it.

use std::path::PathBuf;

use leeward::acoustics::Receptor;
use leeward::datasets;
use leeward::design::Sense;
use leeward::plot::Map;
use leeward::prelude::{Farm, Point, Turbine, WakeModel};
use leeward::project::{self, Error, FlowSettings, Inputs};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::compute::{Watcher, compute, compute_on};
use crate::convert::{from_bytes, from_python, settings, to_bytes, to_python};
use crate::design::{Design, Function, Raised};
use crate::errors::{bad_input, exception};
use crate::jobs::with_job;
use crate::outcome::Outcome;
use crate::values::{named, points};

/// Python's objective, with its name and whether it is to be large; and its named constraints.
type Goals = (Option<(String, Py<PyAny>, bool)>, Vec<(String, Py<PyAny>)>);

/// The outcome if there is one, and the exception if there is one. An interrupted search has both.
type Ended = (Option<Outcome>, Option<Py<PyAny>>);

/// A whole case.
#[pyclass(frozen, module = "leeward._native")]
pub struct Project(pub project::Project);

impl Project {
    /// Does `work` on this project with Python's `goals`. What they raise replaces its error.
    fn with_goals<T>(
        &self,
        goals: Option<Goals>,
        work: impl FnOnce(&project::Project) -> Result<T, Error>,
    ) -> PyResult<T> {
        let Some((objective, constraints)) = goals else { return work(&self.0).map_err(exception) };
        let (mut project, raised) = (self.0.clone(), Raised::default());
        let function = |name, call, sense| Function { name, call, sense, raised: raised.clone() };
        if let Some((name, call, is_maximised)) = objective {
            project = project.with_objective(function(
                name,
                call,
                if is_maximised { Sense::Maximise } else { Sense::Minimise },
            ));
        }
        for (name, call) in constraints {
            project = project.subject_to(function(name, call, Sense::Minimise));
        }
        let result = work(&project);
        raised.take().map_or_else(|| result.map_err(exception), Err)
    }
}

fn ended(py: Python<'_>, result: PyResult<Outcome>, watcher: Watcher) -> Ended {
    let (outcome, failure) =
        result.map_or_else(|failure| (None, Some(failure)), |outcome| (Some(outcome), None));
    (outcome, watcher.raised.or(failure).map(|raised| raised.into_value(py).into_any()))
}

/// A farm from its types, each turbine's index among those, and its x and y.
fn farm(parts: &Bound<'_, PyAny>) -> PyResult<Farm> {
    let (types, indices, x, y): (Vec<Turbine>, _, _, _) = from_python(parts)?;
    Farm::mixed(types, indices, points(x, y)?).map_err(bad_input)
}

#[pymethods]
impl Project {
    #[staticmethod]
    fn load(inputs: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (py, inputs) = (inputs.py(), settings::<Inputs>(inputs)?);
        compute(py, || project::Project::load(&inputs).map(Self).map_err(exception))
    }

    #[staticmethod]
    fn dataset(name: &str) -> PyResult<Self> {
        let all = [
            ("horns_rev_1", datasets::horns_rev_1 as fn() -> _),
            ("lillgrund", datasets::lillgrund),
            ("kentish_flats", datasets::kentish_flats),
            ("iea37_16", || datasets::iea37_case_1(16)),
            ("iea37_36", || datasets::iea37_case_1(36)),
            ("iea37_64", || datasets::iea37_case_1(64)),
            ("iea37_case_3", datasets::iea37_case_3),
            ("iea37_case_4", datasets::iea37_case_4),
        ];
        Ok(Self(named(name, &all)?().map_err(bad_input)?.into()))
    }

    #[staticmethod]
    fn of_farm(name: &str, parts: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(project::Project::new(name, farm(parts)?)))
    }

    #[staticmethod]
    fn of_measured_power(times: Vec<i64>, power: Vec<f64>, rated_power: f64) -> PyResult<Self> {
        project::Project::of_measured_power(&times, &power, rated_power)
            .map(Self)
            .map_err(bad_input)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        compute(py, || from_bytes(data).map(Self))
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        to_bytes(&self.0)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().into()
    }

    /// Each turbine's name, x and y.
    fn turbines(&self) -> PyResult<(Vec<String>, Vec<f64>, Vec<f64>)> {
        let (x, y) =
            self.0.farm().map_err(exception)?.positions().iter().map(|at| (at.x, at.y)).unzip();
        Ok((self.0.turbine_names().map_err(exception)?, x, y))
    }

    /// The same project with another `part`, whose `value` is in its stored form.
    fn with_part(&self, part: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let project = self.0.clone();
        Ok(Self(match part {
            "positions" => {
                let (x, y) = from_python(value)?;
                project.with_positions(points(x, y)?).map_err(bad_input)?
            }
            "wind" => project.with_climate(from_python(value)?),
            "model" => project.with_model(from_python::<WakeModel>(value)?),
            "boundaries" => project.with_boundaries(from_python(value)?),
            "exclusions" => project.with_exclusions(from_python(value)?),
            "substations" => project.with_substations(from_python(value)?),
            "roughness" => project.with_roughness(from_python(value)?),
            "neighbour" => project.with_neighbour(farm(value)?),
            "candidate" => project.with_candidate(from_python(value)?).map_err(exception)?,
            "receptors" => {
                let receptor =
                    |(name, position, height, limit): (String, Point, f64, Option<f64>)| {
                        let receptor = limit
                            .into_iter()
                            .try_fold(Receptor::new(position, height)?, Receptor::with_limit_dba);
                        receptor.map(|receptor| (name, receptor))
                    };
                let receptors = from_python::<Vec<_>>(value)?.into_iter().map(receptor);
                project.with_receptors(receptors.collect::<Result<Vec<_>, _>>().map_err(bad_input)?)
            }
            _ => return Err(bad_input(format!("a project has no part {part:?}"))),
        }))
    }

    /// The points of a table, with the project that guards its file.
    fn read_points(&self, path: PathBuf) -> PyResult<(Self, Vec<[f64; 3]>)> {
        let mut project = self.0.clone();
        let points = project.read_points(path).map_err(exception)?;
        Ok((Self(project), points))
    }

    /// The same for blades.
    fn read_blades<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        airfoil: Option<PathBuf>,
        count: usize,
    ) -> PyResult<(Self, Bound<'py, PyAny>)> {
        let mut project = self.0.clone();
        let blades = project.read_blades(path, airfoil.as_deref(), count).map_err(exception)?;
        Ok((Self(project), to_python(py, &blades)?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        compute(py, || self.0.save(path).map_err(exception))
    }

    /// The site as SVG, with the turbines coloured by any named `values`.
    fn map(&self, values: Option<(String, Vec<f64>)>) -> PyResult<String> {
        let map = Map::new(self.0.name())
            .with_farm(self.0.farm().map_err(exception)?)
            .with_boundaries(&self.0.boundaries().unwrap_or_default())
            .with_exclusions(&self.0.exclusions().unwrap_or_default())
            .with_substations(&self.0.substations().unwrap_or_default());
        let map = values
            .into_iter()
            .fold(map, |map, (label, values)| map.with_turbine_values(&label, values));
        Ok(map.draw().map_err(exception)?.svg().into())
    }

    fn design(&self, keys: &Bound<'_, PyDict>) -> PyResult<(Design, Vec<String>)> {
        let flow = settings::<FlowSettings>(keys)?;
        let (design, notes) = compute(keys.py(), || self.0.design_with(&flow).map_err(exception))?;
        Ok((Design(design), notes))
    }

    fn run(
        &self,
        job: &str,
        keys: &Bound<'_, PyDict>,
        goals: Option<Goals>,
        on_note: Py<PyAny>,
        on_progress: Option<Py<PyAny>>,
    ) -> PyResult<Ended> {
        let (py, mut watcher) = (keys.py(), Watcher::new(on_note, on_progress));
        let result = with_job!(job, Job => {
            let job = settings::<Job>(keys)?;
            compute(py, || self.with_goals(goals, |project| project.run_with(&job, &mut watcher).map(Outcome::new)))
        });
        Ok(ended(py, result, watcher))
    }

    fn count_parts(&self, job: &str, keys: &Bound<'_, PyDict>) -> PyResult<usize> {
        with_job!(job, Job => {
            let job = settings::<Job>(keys)?;
            compute(keys.py(), || self.0.count_parts(&job).map_err(exception))
        })
    }

    fn run_part(
        &self,
        job: &str,
        keys: &Bound<'_, PyDict>,
        goals: Option<Goals>,
        index: usize,
        threads: Option<u16>,
    ) -> PyResult<Vec<u8>> {
        with_job!(job, Job => {
            let job = settings::<Job>(keys)?;
            compute_on(keys.py(), threads, || to_bytes(&self.with_goals(goals, |project| project.run_part(&job, index))?))
        })
    }

    fn merge(
        &self,
        job: &str,
        keys: &Bound<'_, PyDict>,
        goals: Option<Goals>,
        parts: Vec<Bound<'_, PyBytes>>,
        on_note: Py<PyAny>,
    ) -> PyResult<Ended> {
        let (py, mut watcher) = (keys.py(), Watcher::new(on_note, None));
        let parts = Vec::from_iter(parts.iter().map(|part| part.as_bytes()));
        let result = with_job!(job, Job => {
            let job = settings::<Job>(keys)?;
            compute(py, || {
                let parts = parts.into_iter().map(from_bytes).collect::<PyResult<_>>()?;
                self.with_goals(goals, |project| project.merge(&job, parts, Some(&mut watcher)).map(Outcome::new))
            })
        });
        Ok(ended(py, result, watcher))
    }
}
