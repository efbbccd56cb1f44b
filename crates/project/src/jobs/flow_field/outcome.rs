//! What the flow job gives.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::LesOutcome;
use crate::error::{Error, Result};
use crate::{ModelSource, Project};

/// The flow in one wind. Lists by turbine are in the project's order.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowOutcome {
    /// The project's name.
    pub name: String,
    /// The flow model's name.
    pub model: String,
    /// What chose that model.
    pub model_source: ModelSource,
    /// Where the wind comes from, clockwise from the map's north.
    pub direction_degrees: f64,
    /// The ambient turbulence intensity along the wind, if the wind has one.
    pub turbulence_intensity: Option<f64>,
    /// The farm's power.
    pub power_kw: f64,
    /// The speed at which each turbine's curves are read.
    pub turbine_speed: Vec<f64>,
    /// Each turbine's power.
    pub turbine_power_kw: Vec<f64>,
    /// Each turbine's thrust coefficient.
    pub turbine_ct: Vec<f64>,
    /// The turbulence intensity at each turbine, if the model gives one.
    pub turbine_turbulence_intensity: Option<Vec<f64>>,
    /// Over terrain, how much faster than at the mast the ground makes the wind at each hub, as a
    /// fraction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub turbine_speed_up: Option<Vec<f64>>,
    /// Over terrain, how far clockwise from that at the mast the wind at each hub is turned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub turbine_turning_degrees: Option<Vec<f64>>,
    /// The speed along the wind at each of the job's points.
    pub point_speed: Vec<f64>,
    /// From a large-eddy simulation: the standard errors, and the inflow that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub les: Option<LesOutcome>,
    /// The time of making the model ready, which for a flow solver is that of its tables.
    pub setup_seconds: f64,
    /// The time of the solve, with that of sampling it.
    pub solve_seconds: f64,
    /// What was assumed or is in doubt.
    pub notes: Vec<String>,
    /// The picture of the job's plane as SVG, if it asks for one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picture: Option<String>,
    /// The same at the last moment of a large-eddy simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub snapshot: Option<String>,
    /// The bytes of a VTK file, if the job asks for the field.
    #[serde(default, skip_serializing_if = "Option::is_none", with = "serde_bytes")]
    pub field: Option<Vec<u8>>,
}

impl FlowOutcome {
    /// Writes the picture of the job's plane, as SVG.
    pub fn write_picture(&self, project: &Project, path: impl AsRef<Path>) -> Result<()> {
        let lacking = || Error::missing("the job drew no picture", "--picture");
        write_svg(project, self.picture.as_ref().ok_or_else(lacking)?, path.as_ref())
    }

    /// Writes the same plane at the last moment of a large-eddy simulation.
    pub fn write_snapshot(&self, project: &Project, path: impl AsRef<Path>) -> Result<()> {
        let lacking = || Error::missing("the job drew no snapshot", "--snapshot");
        write_svg(project, self.snapshot.as_ref().ok_or_else(lacking)?, path.as_ref())
    }

    /// Writes the speed around the farm as a VTK file of structured points, which ParaView opens if
    /// its name ends in `.vtk`.
    pub fn write_field(&self, project: &Project, path: impl AsRef<Path>) -> Result<()> {
        let lacking = || Error::missing("the job sampled no field", "--field");
        project.check_output(path.as_ref())?;
        Ok(leeward_formats::write_file(path, self.field.as_ref().ok_or_else(lacking)?)?)
    }
}

fn write_svg(project: &Project, svg: &str, path: &Path) -> Result<()> {
    project.check_output(path)?;
    // As for every figure, its folder is made if need be. A failure of that shows in the writing.
    let _ = path.parent().map(std::fs::create_dir_all);
    Ok(leeward_formats::write_file(path, svg)?)
}
