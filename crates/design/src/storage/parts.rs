//! A sampled rating in parts, for the division of a job.

use super::simulation::Simulation;
use super::{Method, RatedBattery, Storage};
use crate::error::require;
use crate::{Design, Error};

/// Each part solves the wakes and factorises the coherence anew, which fewer realisations than this
/// would not pay for.
const REALISATIONS_TO_A_PART: usize = 2000;

impl Storage {
    /// The parts of the rating, if it is sampled.
    #[doc(hidden)]
    pub fn count_parts(&self) -> Option<usize> {
        self.draws().ok().map(|(realisations, _)| realisations.div_ceil(REALISATIONS_TO_A_PART))
    }

    /// The per-unit power of the realisations of the part of this `index`. It is made in single
    /// precision, so nothing is lost.
    #[doc(hidden)]
    pub fn realise_part(&self, design: &Design, index: usize) -> Result<Vec<f32>, Error> {
        let (realisations, seed) = self.draws()?;
        let bound = |part: usize| part.saturating_mul(REALISATIONS_TO_A_PART).min(realisations);
        let power = Simulation::new(self, design, realisations, seed)?
            .draw(bound(index)..bound(index.saturating_add(1)))?;
        Ok(power.into_iter().map(|power| power as f32).collect())
    }

    /// The battery for the `power` of all parts, end to end.
    #[doc(hidden)]
    pub fn battery_from(&self, design: &Design, power: &[f32]) -> Result<RatedBattery, Error> {
        let (realisations, seed) = self.draws()?;
        let simulation = Simulation::new(self, design, realisations, seed)?;
        let samples = simulation.samples();
        let is_whole = power.len() == realisations * samples;
        require(
            is_whole,
            "the number of the parts' samples",
            "that of the realisations",
            power.len() as f64,
        )?;
        let replay = |index: usize, into: &mut [f64]| {
            into.iter_mut()
                .zip(&power[index * samples..])
                .for_each(|(into, &from)| *into = from.into());
            Ok(())
        };
        let rating = self.size(realisations, simulation.batch, || replay)?;
        RatedBattery::from_rating(
            rating,
            self.sizing.technology(),
            design.farm().rated_power() / 1e6,
        )
    }

    /// The realisations, and their seed.
    fn draws(&self) -> Result<(usize, u64), Error> {
        match self.method {
            Method::Sampled { realisations, seed } => Ok((realisations, seed)),
            Method::ClosedForm { .. } => Err(Error::Invalid("the closed form has no parts".into())),
        }
    }
}
