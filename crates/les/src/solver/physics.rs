//! The terms of the equations that a flow has.

use serde::Serialize;

/// Von Kármán's constant.
pub(crate) const KARMAN: f64 = 0.4;

/// Gravity over the reference temperature of 300 K: the acceleration of air that is 1 K warmer.
pub(crate) const BUOYANCY_PER_KELVIN: f64 = 9.81 / 300.0;

/// The model of the eddies that are smaller than a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Subgrid {
    /// Anisotropic minimum dissipation (Rozema et al. 2015), which vanishes in laminar shear.
    #[default]
    MinimumDissipation,
    /// Smagorinsky's with Cs = 0.168, damped towards the ground.
    Smagorinsky,
}

/// The bottom of the box. The top always slips.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) enum Ground {
    #[default]
    Slip,
    /// The air sticks, as in the exact solutions of viscous flow.
    #[cfg(test)]
    NoSlip,
    Rough {
        roughness: f64,
        /// `κ U / u*` at the lowest centres: `ln(z / z0)` less the correction for stability.
        log_height: f64,
        /// `κ z U' / u*` there, which is 1 in neutral air.
        shear: f64,
    },
}

/// The default is inviscid, neutral and at rest in space.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Physics {
    pub subgrid: Option<Subgrid>,
    /// The molecular viscosity, which is also the diffusivity of heat. A wind farm needs none.
    pub viscosity: f64,
    pub ground: Ground,
    /// Coriolis's parameter `2Ω sin(latitude)`.
    pub coriolis: f64,
    /// The flux of heat up from the ground in K m/s, if the air has a temperature at all.
    pub heat_flux: Option<f64>,
}

impl Physics {
    /// The three components of the velocity, and any temperature.
    pub fn variables(&self) -> usize {
        3 + usize::from(self.heat_flux.is_some())
    }
}
