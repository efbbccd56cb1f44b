//! The spectra and coherence that a flow case has.

use std::fmt::Debug;
use std::sync::Arc;

use leeward_core::Turbine;
use leeward_turbulence_spectra::{
    self as spectra, Coherence, Davenport, Kaimal, RotorAdmittance, Spectrum,
};

use crate::Error;

/// The statistics of the wind for a free mean `speed` and a turbulence `intensity`.
///
/// Implement either method for a site's own measurements.
pub trait Turbulence: Debug + Send + Sync {
    /// The spectrum of the wind averaged over the rotor of `turbine`.
    ///
    /// By default Kaimal's plus Sørensen's, through the rotor's admittance.
    fn spectrum(
        &self,
        turbine: &Turbine,
        speed: f64,
        intensity: f64,
    ) -> Result<Arc<dyn Spectrum>, Error> {
        let height = turbine.hub_height();
        let rotor = RotorAdmittance::new(turbine.diameter() / 2.0, speed, height)?;
        let fast = Kaimal::at_height(intensity * speed, speed, height)?;
        Ok(Arc::new(fast.plus(spectra::Sorensen::new(speed, height)?).through(rotor)))
    }

    /// The coherence between turbines. By default [`Davenport::sorensen`].
    fn coherence(&self, speed: f64, _intensity: f64) -> Result<Arc<dyn Coherence>, Error> {
        Ok(Arc::new(Davenport::sorensen(speed)?))
    }
}

/// The default spectra, with the coherence [`Davenport::sorensen`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Sorensen;

impl Turbulence for Sorensen {}

/// The default spectra, with the coherence [`Davenport::schlez_infield`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct SchlezInfield;

impl Turbulence for SchlezInfield {
    fn coherence(&self, speed: f64, intensity: f64) -> Result<Arc<dyn Coherence>, Error> {
        Ok(Arc::new(Davenport::schlez_infield(speed, intensity)?))
    }
}
