//! RANS in a job: its settings, and its layer.

use leeward_core::{Farm, FlowCases, Shear};
use leeward_rans::{Closure, Rans};
use leeward_wake_models::FlowModel;

use super::{Costly, Roughness, Solver};
use crate::error::{Blame, Result};
use crate::models::joined;
use crate::monitor::Log;
use crate::{FlowSettings, Project};

choice! {
    /// The model of turbulence in RANS.
    pub enum RansClosure {
        /// k-ε-fP, which is made for wakes
        KEpsilonFp,
        /// Plain k-ε, whose wakes recover too soon
        KEpsilon,
        /// k-ω, whose wakes do too
        KOmega,
    }
}

impl FlowSettings {
    /// `solver` with these settings.
    pub(super) fn rans(&self, mut solver: Rans, project: &Project, log: &mut Log) -> Result<Rans> {
        let name = solver.name().to_owned();
        let mut used = vec![
            "--roughness",
            "--closure",
            "--cells-per-diameter",
            "--rans-directions",
            "--rans-speeds",
        ];
        used.extend((name == "rans").then_some("--rans-iterations"));
        self.note_unused(&name, &used, project, log);

        if let Some(roughness) = project.roughness.map(Roughness::length) {
            solver = solver.with_roughness(roughness).for_flag("--roughness")?;
            log.note(format_args!(
                "the turbulence in {name} is that of --roughness, and not the wind's"
            ));
        }
        if let Some(cells) = self.cells_per_diameter {
            solver = solver.with_cells_per_diameter(cells).for_flag("--cells-per-diameter")?;
        }
        if let Some(directions) = self.rans_directions {
            solver = solver.with_directions(directions).for_flag("--rans-directions")?;
        }
        if let Some(speeds) = self.rans_speeds {
            solver = solver.with_speeds(speeds).for_flag("--rans-speeds")?;
        }
        let solver = self.rans_iterations.into_iter().fold(solver, Rans::with_iteration_limit);
        Ok(solver.with_closure(match self.closure {
            None | Some(RansClosure::KEpsilonFp) => Closure::KEpsilonFp,
            Some(RansClosure::KEpsilon) => Closure::KEpsilon,
            Some(RansClosure::KOmega) => Closure::KOmega,
        }))
    }
}

/// One flow case as it is, or for RANS in that solver's logarithmic layer. The speed at the first
/// turbine's hub stays the same.
pub(crate) fn in_own_layer(
    model: &dyn FlowModel,
    farm: &Farm,
    wind: FlowCases,
    log: &mut Log,
) -> Result<FlowCases> {
    let Some(Costly { solver: Solver::Rans(rans), neighbours }) = Costly::of(model) else {
        return Ok(wind);
    };
    let name = model.name();
    let (case, hub_height) = (wind.cases()[0], farm.turbine(0).hub_height());
    let together = joined(farm, neighbours)?;
    let roughness = rans.roughness(&together, case.turbulence_intensity()).for_flag("--ti")?;
    log.note(format_args!(
        "the wind of {name} follows the log law over a roughness of {roughness:.2e} m"
    ));
    let speed = case.speed() * wind.shear().map_or(1.0, |shear| shear.factor(hub_height));
    let shear = Shear::log_law(hub_height, roughness).for_flag("--roughness")?;
    let own = FlowCases::single(case.direction(), speed)?.with_shear(shear);
    Ok(case
        .turbulence_intensity()
        .into_iter()
        .try_fold(own, FlowCases::with_turbulence_intensity)?)
}
