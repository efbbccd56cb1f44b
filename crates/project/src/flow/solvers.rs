//! Models by name: the presets, and the flow solvers with their settings.

use std::sync::Arc;

use leeward_core::{Direction, Farm, FlowCases, Turbine};
use leeward_rans::{Fuga, Rans, SurfaceLayer};
use leeward_wake_models::{FlowModel, WakeModel};

use super::{Costly, announce};
use crate::error::{Blame, Error, Result};
use crate::monitor::Log;
use crate::{FlowSettings, Project};

/// The names that are no preset's.
const SOLVERS: [&str; 5] = ["fuga", "fuga-blockage", "rans-marching", "rans", "les"];

/// The lid of PyWake's Fuga tables, in metres.
const USUAL_LID: f64 = 400.0;

/// The roughness length in metres that WAsP takes for water, which its files write as 0.
const WATER: f64 = 2e-4;

/// The site's roughness length, as it was given.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Roughness {
    pub metres: f64,
    /// Whether it chose the wind from an atlas, and so has a use with any model.
    pub is_of_atlas: bool,
}

impl Roughness {
    pub fn length(self) -> f64 {
        if self.metres == 0.0 && self.is_of_atlas { WATER } else { self.metres }
    }
}

impl Project {
    /// The same project on ground of this roughness length, which the flow solvers take.
    #[must_use]
    pub fn with_roughness(self, metres: f64) -> Self {
        Self { roughness: Some(Roughness { metres, is_of_atlas: false }), ..self }
    }
}

impl FlowSettings {
    /// The preset or the flow solver called `name`, which the setting `flag` gave as a second model.
    pub(crate) fn model_named(
        &self,
        name: &str,
        flag: &'static str,
        project: &Project,
        log: &mut Log,
    ) -> Result<Arc<dyn FlowModel>> {
        let model = self.named(name, flag, None, project, log)?;
        if Costly::of(&*model).is_some() {
            let whole = project.beside_neighbours(Arc::clone(&model));
            announce(&*whole, project.farm()?, &self.cases_at_mast(project, log)?, &[], log)?;
        }
        Ok(model)
    }

    /// The same without a word of its cost, for use in `wind` if that is not the project's.
    pub(super) fn named(
        &self,
        name: &str,
        flag: &'static str,
        wind: Option<&FlowCases>,
        project: &Project,
        log: &mut Log,
    ) -> Result<Arc<dyn FlowModel>> {
        match name {
            "fuga" | "fuga-blockage" => return Ok(Arc::new(self.fuga(name, wind, project, log)?)),
            "rans-marching" => return Ok(Arc::new(self.rans(Rans::marching(), project, log)?)),
            "rans" => return Ok(Arc::new(self.rans(Rans::full(), project, log)?)),
            "les" => return Ok(Arc::new(self.les(project, log)?)),
            _ => {}
        }
        let unknown = |error| format!("{error}, and the flow solvers {}", SOLVERS.join(", "));
        let preset = WakeModel::preset(name).map_err(unknown).for_flag(flag)?;
        self.note_unused(name, &[], project, log);
        Ok(Arc::new(preset))
    }

    /// Tells of each solver's setting that is given, but is not among those that `model` has `used`.
    pub(super) fn note_unused(&self, model: &str, used: &[&str], project: &Project, log: &mut Log) {
        let given = [
            (
                "--roughness",
                project.roughness.is_some_and(|given| !given.is_of_atlas) && self.mast.is_none(),
            ),
            ("--lid", self.lid.is_some()),
            ("--obukhov-length", self.obukhov_length.is_some()),
            ("--closure", self.closure.is_some()),
            ("--cells-per-diameter", self.cells_per_diameter.is_some()),
            ("--rans-directions", self.rans_directions.is_some()),
            ("--rans-speeds", self.rans_speeds.is_some()),
            ("--rans-iterations", self.rans_iterations.is_some()),
            ("--les-seconds", self.les_seconds.is_some()),
        ];
        for (flag, _) in given.iter().filter(|(flag, is_given)| *is_given && !used.contains(flag)) {
            log.note(format_args!("{flag} has no effect on {model}"));
        }
    }

    /// Fuga, with its tables made.
    fn fuga(
        &self,
        name: &str,
        wind: Option<&FlowCases>,
        project: &Project,
        log: &mut Log,
    ) -> Result<WakeModel> {
        let farm = project.farm()?;
        self.note_unused(name, &["--roughness", "--lid", "--obukhov-length"], project, log);
        let layer = self.surface_layer(name, wind, project, log)?;
        let lid = self.lid.unwrap_or_else(|| {
            let tips = farm.types().iter().map(|kind| kind.hub_height() + 0.5 * kind.diameter());
            let lid = USUAL_LID.max(2.0 * tips.fold(0.0, f64::max));
            log.note(format_args!("{name} has its lid at {lid:.0} m; --lid sets another"));
            lid
        });
        let fuga = Fuga::new(layer, lid).for_flag("--lid")?;
        let model = if name == "fuga" { fuga.model() } else { fuga.model_with_blockage() };
        // A solve makes the tables, and one in a calm does nothing else.
        let calm = FlowCases::single(Direction::from_degrees(0.0)?, 0.0)?;
        model.aep(farm, &calm).for_flag("--lid and --roughness")?;
        Ok(model)
    }

    /// The layer of the given roughness, or else of that which gives the wind's mean turbulence.
    fn surface_layer(
        &self,
        name: &str,
        wind: Option<&FlowCases>,
        project: &Project,
        log: &mut Log,
    ) -> Result<SurfaceLayer> {
        let in_stability = |layer| {
            let layer =
                self.obukhov_length.into_iter().try_fold(layer, SurfaceLayer::with_obukhov_length);
            layer.for_flag("--obukhov-length")
        };
        if let Some(roughness) = project.roughness.map(Roughness::length) {
            if self.ti.is_some() {
                log.note(format_args!("the wakes of {name} follow --roughness, and not --ti"));
            }
            return in_stability(SurfaceLayer::neutral(roughness).for_flag("--roughness")?);
        }
        // A bad length is blamed before the intensity can be.
        in_stability(SurfaceLayer::neutral(1.0).for_flag("--roughness")?)?;
        let wind = wind.cloned().map_or_else(|| self.cases_at_mast(project, log), Ok)?;
        let intensity = mean_intensity(project.farm()?, &wind)?.ok_or_else(|| {
            let lack =
                format!("{name} needs a roughness, and the wind has no turbulence to give one");
            Error::missing(lack, "--roughness or --ti")
        })?;
        let height = mean_hub_height(project.farm()?);
        let layer = SurfaceLayer::from_intensity(intensity, height, self.obukhov_length)
            .for_flag("--ti")?;
        log.note(format_args!(
            "{name} has a roughness of {:.2e} m in every flow case, which gives a turbulence \
             intensity of {intensity:.3} at {height:.0} m; --roughness sets another",
            layer.roughness()
        ));
        Ok(layer)
    }
}

pub(crate) fn mean_hub_height(farm: &Farm) -> f64 {
    farm.turbines().map(Turbine::hub_height).sum::<f64>() / farm.turbine_count() as f64
}

/// The mean intensity at the first turbine, weighted by its thrust, since that is what makes wakes.
fn mean_intensity(farm: &Farm, cases: &FlowCases) -> Result<Option<f64>> {
    let turbine = farm.turbine(0);
    let hub = leeward_core::Place::new(Some(0), farm.positions()[0], turbine.hub_height());
    let (mut sum, mut total) = (0.0, 0.0);
    for flow in cases.at(hub, cases.by_direction())? {
        let Some(intensity) = flow.turbulence_intensity else { return Ok(None) };
        // The small term leaves a mean even where the turbine never runs.
        let weight = flow.probability * turbine.ct(flow.speed) * flow.speed.powi(2) + 1e-30;
        sum += weight * intensity;
        total += weight;
    }
    Ok(Some(sum / total))
}
