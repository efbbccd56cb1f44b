//! The boundary layer that similarity theory expects, from which the precursor starts.

use std::f64::consts::FRAC_PI_2;

use crate::error::{Error, require};
use crate::solver::{BUOYANCY_PER_KELVIN, Ground, KARMAN};

/// The Earth's rotation, in rad/s.
const EARTH_ROTATION: f64 = 7.292e-5;

/// `σ² / u*² = B − A ln(z/H)` along the wind in a neutral layer: A and B as Stevens, Wilczek and
/// Meneveau (2014) find them.
const LOG_LAW_OF_VARIANCE: (f64, f64) = (1.25, 1.6);

/// `φ = 1 + 5ζ` in stable air and `(1 − 19ζ)^(−1/4)` in unstable, as in Fuga (Ott et al. 2011).
const STABLE_SLOPE: f64 = 5.0;
const UNSTABLE_SLOPE: f64 = 19.0;

/// What sets the flux of heat.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Heating {
    Flux(f64),
    ObukhovLength(f64),
}

/// A layer after Monin and Obukhov.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Atmosphere {
    pub roughness: f64,
    pub friction_velocity: f64,
    /// In K m/s, unless the air is neutral.
    pub heat_flux: Option<f64>,
    /// One over the Obukhov length.
    stability: f64,
}

pub(crate) fn coriolis_parameter(latitude_degrees: f64) -> f64 {
    2.0 * EARTH_ROTATION * latitude_degrees.to_radians().sin()
}

/// The roughness that should give this streamwise `intensity` at `height`, in neutral air under a `lid`.
pub(crate) fn roughness_for(intensity: f64, height: f64, lid: f64) -> f64 {
    let (slope, intercept) = LOG_LAW_OF_VARIANCE;
    let deviation = (intercept - slope * (height / lid).ln()).sqrt();
    height * (-KARMAN * deviation / intensity).exp()
}

/// `u*³ / Q` times one over the Obukhov length.
pub(crate) const STABILITY_PER_FLUX: f64 = -KARMAN * BUOYANCY_PER_KELVIN;

impl Atmosphere {
    /// The layer that has this `speed` at `height`.
    pub fn new(
        roughness: f64,
        heating: Option<Heating>,
        speed: f64,
        height: f64,
    ) -> Result<Self, Error> {
        let with_stability = |stability: f64| {
            let unit = Self { roughness, friction_velocity: 1.0, heat_flux: None, stability };
            Self { friction_velocity: speed / unit.speed(height), ..unit }
        };
        match heating {
            None | Some(Heating::Flux(0.0)) => Ok(with_stability(0.0)),
            Some(Heating::ObukhovLength(length)) => {
                let layer = with_stability(1.0 / length);
                let flux = layer.friction_velocity.powi(3) / (STABILITY_PER_FLUX * length);
                Ok(Self { heat_flux: Some(flux), ..layer })
            }
            Some(Heating::Flux(flux)) => {
                // The stability and the friction velocity set each other. From neutral air this finds
                // the milder of the two states that a stable flux has, and runs away if it has none.
                let implied =
                    |layer: &Self| STABILITY_PER_FLUX * flux / layer.friction_velocity.powi(3);
                let mut layer = with_stability(0.0);
                for _ in 0..500 {
                    layer = with_stability(0.5 * (layer.stability + implied(&layer)));
                }
                require((layer.stability / implied(&layer) - 1.0).abs() < 1e-6, || {
                    format!(
                        "no turbulent layer carries a heat flux of {flux} K m/s in a wind of {speed} m/s; \
                         give a weaker flux, or an Obukhov length"
                    )
                })?;
                Ok(Self { heat_flux: Some(flux), ..layer })
            }
        }
    }

    /// `κ z U' / u*`.
    fn shear(&self, height: f64) -> f64 {
        match height * self.stability {
            zeta @ 0.0.. => 1.0 + STABLE_SLOPE * zeta,
            zeta => (1.0 - UNSTABLE_SLOPE * zeta).powf(-0.25),
        }
    }

    /// `κ U / u*`, with the integral of the shear by Paulson (1970).
    fn log_height(&self, height: f64) -> f64 {
        let correction = |height: f64| match height * self.stability {
            zeta @ 0.0.. => -STABLE_SLOPE * zeta,
            _ => {
                let x = 1.0 / self.shear(height);
                (0.125 * (1.0 + x).powi(2) * (1.0 + x * x)).ln() - 2.0 * x.atan() + FRAC_PI_2
            }
        };
        (height / self.roughness).ln() - correction(height) + correction(self.roughness)
    }

    pub fn speed(&self, height: f64) -> f64 {
        self.friction_velocity / KARMAN * self.log_height(height.max(self.roughness))
    }

    /// The temperature above that at the `reference` height, if heat mixes as momentum does.
    pub fn temperature(&self, height: f64, reference: f64) -> f64 {
        let scale = -self.heat_flux.unwrap_or(0.0) / self.friction_velocity;
        scale / KARMAN * (self.log_height(height) - self.log_height(reference))
    }

    /// The ground under cells whose centres lie at `height`.
    pub fn ground(&self, height: f64) -> Ground {
        Ground::Rough {
            roughness: self.roughness,
            log_height: self.log_height(height),
            shear: self.shear(height),
        }
    }

    /// The speed of the large eddies under a `lid`: the friction velocity, with that of convection.
    pub fn eddy_speed(&self, lid: f64) -> f64 {
        let convection = BUOYANCY_PER_KELVIN * self.heat_flux.unwrap_or(0.0).max(0.0) * lid;
        // Convection moves the air by about 0.6 w* where shear does by 2 u*.
        (self.friction_velocity.powi(3) + 0.3_f64.powi(3) * convection).cbrt()
    }

    /// The depth of the layer over the Obukhov length.
    pub fn stability_under(&self, lid: f64) -> f64 {
        lid * self.stability
    }
}
