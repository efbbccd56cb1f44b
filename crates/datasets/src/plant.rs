//! A farm with its wind and its boundaries.

use leeward_core::{Boundary, Farm, FlowCases};
use leeward_wind_resource::{Climate, Turbulence};

use crate::Error;

/// A farm with its wind and its boundaries.
#[derive(Debug, Clone)]
pub struct Plant {
    name: String,
    farm: Farm,
    climate: Climate,
    flow_cases: FlowCases,
    boundaries: Vec<Boundary>,
}

impl Plant {
    pub(crate) fn new(
        name: impl Into<String>,
        farm: Farm,
        climate: Climate,
        turbulence_intensity: f64,
        boundaries: Vec<Boundary>,
    ) -> Result<Self, Error> {
        let climate = climate.with_turbulence(Turbulence::constant(turbulence_intensity)?);
        let flow_cases = climate.flow_cases(&farm)?;
        Ok(Self { name: name.into(), farm, climate, flow_cases, boundaries })
    }

    /// The site's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The turbines as built, or as the case study's example places them.
    pub fn farm(&self) -> &Farm {
        &self.farm
    }

    /// The wind as its source gives it, for other bins or other turbines.
    pub fn climate(&self) -> &Climate {
        &self.climate
    }

    /// The climate's default flow cases for this farm, with ambient turbulence.
    pub fn flow_cases(&self) -> &FlowCases {
        &self.flow_cases
    }

    /// The parcels in which turbines may stand.
    pub fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }
}
