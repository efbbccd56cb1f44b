//! The battery that a layout needs, and the profit that remains.
//!
//! Each flow case gives waked mean speeds, correlated turbulence is laid over them, the power curves
//! turn that into the farm's power, and a [`Sizing`] rates the battery for it.
//!
//! ```
//! use leeward_design::storage::Storage;
//! use leeward_design::{Design, Objective};
//! use leeward_economics::Discounting;
//! use leeward_storage_sizing::Technology;
//! use leeward_wake_models::WakeModel;
//!
//! let site = leeward_datasets::kentish_flats()?;
//! let design = Design::new(site.farm().clone(), &WakeModel::preset("jensen")?, site.flow_cases());
//!
//! let storage = Storage::new(Technology::LITHIUM_ION_2015).sampled(200, 1)?;
//! let battery = storage.battery(&design)?;
//! let discounting = Discounting::new(0.03, 15)?;
//! let profit = storage.profit(100.0, discounting).value(&design)?;
//! let revenue = design.aep()?.gwh() * 1e3 * 100.0 * discounting.annuity();
//! assert!(battery.power_mw > 10.0 && (profit - (revenue - battery.cost)).abs() < 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod curve;
mod objective;
mod simulation;
mod turbulence;
mod weather;

use std::sync::Arc;

use leeward_economics::{BatteryCost, Discounting};
use leeward_storage_sizing::{Rating, Series, Sizing};
use leeward_turbulence_spectra::Sampling;
use ndarray::Array1;
use rayon::prelude::*;

use self::objective::Measure;
pub use self::objective::StorageObjective;
use self::simulation::Simulation;
pub use self::turbulence::{SchlezInfield, Sorensen, Turbulence};
use self::weather::Weather;
use crate::error::{positive, require};
use crate::{Design, Error};

/// How to find the battery that a design needs, and a source of objectives that share that battery.
///
/// The flow cases must have a turbulence intensity.
#[derive(Debug, Clone)]
pub struct Storage {
    sizing: Sizing,
    method: Method,
    step: f64,
    turbulence: Arc<dyn Turbulence>,
    wake_turbulence: bool,
    /// Kept because planning its transform takes as long as a realisation. It is an error while the
    /// step does not divide the period, which a later setting may mend.
    sampling: Result<Sampling, leeward_turbulence_spectra::Error>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Method {
    ClosedForm { cases: usize },
    Sampled { realisations: usize, seed: u64 },
}

impl PartialEq for Storage {
    fn eq(&self, other: &Self) -> bool {
        let settings = |s: &Self| (s.sizing, s.method, s.step, s.wake_turbulence);
        settings(self) == settings(other) && Arc::ptr_eq(&self.turbulence, &other.turbulence)
    }
}

/// The battery that a design needs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RatedBattery {
    /// Its power over the farm's rating.
    pub power_pu: f64,
    /// Its energy in hours at the farm's rating.
    pub energy_puh: f64,
    /// Its power.
    pub power_mw: f64,
    /// Its energy.
    pub energy_mwh: f64,
    /// Its cost, in the currency of the technology's prices.
    pub cost: f64,
    /// The mean size of the deviations that leave the band without it, in per cent of the rating.
    pub fluctuation_index_percent: f64,
    /// Confidence intervals, curtailment and the histogram, if it was [sampled](Storage::sampled).
    pub rating: Option<Rating>,
}

/// The fluctuation of a farm's power in one flow case, with the power curves linearised.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PowerSpectrum {
    /// The multiples of `1 / period` below the Nyquist frequency, in Hz.
    pub frequencies: Array1<f64>,
    /// The one-sided density, in p.u.² per Hz.
    pub density_pu2_per_hz: Array1<f64>,
    /// The variance within a period, in p.u.².
    pub variance_pu2: f64,
}

impl Storage {
    /// A battery rated by `sizing`, or by the default sizing of a technology.
    ///
    /// It uses the [closed form](Self::closed_form) over 64 flow cases, steps of 10 s and
    /// [`Sorensen`]'s turbulence.
    pub fn new(sizing: impl Into<Sizing>) -> Self {
        let (sizing, step) = (sizing.into(), 10.0);
        Self {
            sizing,
            method: Method::ClosedForm { cases: 64 },
            step,
            turbulence: Arc::new(Sorensen),
            wake_turbulence: false,
            sampling: Sampling::new(sizing.period(), step),
        }
    }

    /// Rates the battery from `realisations` periods, shared among the flow cases by probability.
    ///
    /// Every layout meets the same random numbers, so a search sees no noise. It can fit those
    /// numbers, though: judge its winner with another `seed`.
    pub fn sampled(self, realisations: usize, seed: u64) -> Result<Self, Error> {
        let method = Method::Sampled { realisations: count("realisations", realisations)?, seed };
        Ok(Self { method, ..self })
    }

    /// Rates the battery from the [spectra](Self::power_spectrum) of at most `cases` flow cases that
    /// stand for the climate. This is smooth and fast, and approximate: sample the final design.
    pub fn closed_form(self, cases: usize) -> Result<Self, Error> {
        Ok(Self { method: Method::ClosedForm { cases: count("flow cases", cases)? }, ..self })
    }

    /// Sets the seconds between samples. Shorter steps show higher peaks.
    pub fn with_step(self, step: f64) -> Result<Self, Error> {
        let sampling = Sampling::new(self.sizing.period(), positive("the time step", step)?)?;
        Ok(Self { step, sampling: Ok(sampling), ..self })
    }

    /// Sets the spectra and the coherence of the wind.
    pub fn with_turbulence(self, turbulence: impl Turbulence + 'static) -> Self {
        Self { turbulence: Arc::new(turbulence), ..self }
    }

    /// Whether each turbine's spectrum takes the turbulence that the wake model adds. By default,
    /// as in the paper, wakes only lower the mean speed.
    pub fn with_wake_turbulence(self, wake_turbulence: bool) -> Self {
        Self { wake_turbulence, ..self }
    }

    /// The battery that `design` needs. It is worked out once for each design.
    pub fn battery(&self, design: &Design) -> Result<Arc<RatedBattery>, Error> {
        design.shared(self, || {
            let (power_pu, energy_puh, fluctuation_index_percent, rating) = match self.method {
                Method::ClosedForm { cases } => {
                    let weather = Weather::representative(self, design, cases)?;
                    let spectra: Vec<_> = weather
                        .states
                        .par_iter()
                        .map(|state| weather.power_density(state))
                        .collect();
                    let spectra = spectra.into_iter().collect::<Result<Vec<_>, _>>()?;
                    let probabilities = weather.states.iter().map(|state| state.probability);
                    let states: Vec<_> =
                        probabilities.zip(spectra.iter().map(Vec::as_slice)).collect();
                    let found = self.sizing.approximate(&states, self.step)?;
                    (found.power_pu, found.energy_puh, found.fluctuation_index_percent, None)
                }
                Method::Sampled { realisations, seed } => {
                    let simulation = Simulation::new(self, design, realisations, seed)?;
                    let rating = self
                        .sizing
                        .size_generated(realisations, self.step, || simulation.generator())?;
                    let index = rating.fluctuation_index_percent().value;
                    (rating.power_pu().value, rating.energy_puh().value, index, Some(rating))
                }
            };
            let rated_mw = design.farm().rated_power() / 1e6;
            let (power_mw, energy_mwh) = (power_pu * rated_mw, energy_puh * rated_mw);
            let technology = self.sizing.technology();
            let prices = BatteryCost::new(technology.cost_per_kw(), technology.cost_per_kwh())?;
            let cost = prices.of(1e3 * power_mw, 1e3 * energy_mwh)?;
            Ok(RatedBattery {
                power_pu,
                energy_puh,
                power_mw,
                energy_mwh,
                cost,
                fluctuation_index_percent,
                rating,
            })
        })
    }

    /// The farm's power in the periods that [`sampled`](Self::sampled) would draw, end to end.
    ///
    /// The periods are separate draws in order of wind speed, so [dispatch](Sizing::dispatch) a
    /// battery on them with its charge reset or foreseen, not carried over.
    pub fn series(&self, design: &Design, realisations: usize, seed: u64) -> Result<Series, Error> {
        let samples = self.sampling()?.samples();
        let total = count("realisations", realisations)? as f64 * samples as f64;
        require(total <= 3e8, "the number of samples in a series", "at most 3e8", total)?;
        let simulation = Simulation::new(self, design, realisations, seed)?;
        let mut power = vec![0.0; realisations * samples];
        power.par_chunks_mut(samples).enumerate().try_for_each_init(
            || simulation.generator(),
            |generate, (index, period)| generate(index, period),
        )?;
        Ok(Series::new(power, 1.0, self.step)?.periodic())
    }

    /// The spectrum of the farm's power in flow case number `case` of `design`, in closed form.
    ///
    /// Each power curve is replaced by its mean slope over the speeds that the turbine meets.
    pub fn power_spectrum(&self, design: &Design, case: usize) -> Result<PowerSpectrum, Error> {
        let known = case < design.cases().cases().len();
        require(known, "the index of a flow case", "below the number of cases", case as f64)?;
        let weather = Weather::new(self, design, &[(case, 1.0)])?;
        let density = Array1::from(weather.power_density(&weather.states[0])?);
        Ok(PowerSpectrum {
            frequencies: self.sampling()?.frequencies(),
            variance_pu2: density.sum() / self.sizing.period(),
            density_pu2_per_hz: density,
        })
    }

    /// The battery's power rating, to be minimised or limited.
    pub fn power_mw(&self) -> StorageObjective {
        StorageObjective::new(self, Measure::Power)
    }

    /// The battery's energy rating, to be minimised or limited.
    pub fn energy_mwh(&self) -> StorageObjective {
        StorageObjective::new(self, Measure::Energy)
    }

    /// The battery's cost, to be minimised or added to a farm's capital.
    pub fn cost(&self) -> StorageObjective {
        StorageObjective::new(self, Measure::Cost)
    }

    /// The present value of the energy less the battery's cost, to be maximised: equation 29 of
    /// Kazari, Oraee and Pal (2019). The price is in the currency of the technology's prices.
    pub fn profit(&self, price_per_mwh: f64, discounting: Discounting) -> StorageObjective {
        StorageObjective::new(self, Measure::Profit { price_per_mwh, discounting })
    }

    fn sampling(&self) -> Result<&Sampling, Error> {
        self.sampling.as_ref().map_err(|error| error.clone().into())
    }
}

fn count(what: &str, count: usize) -> Result<usize, Error> {
    let ok = (1..=10_000_000).contains(&count);
    require(ok, format_args!("the number of {what}"), "between 1 and 1e7", count as f64)?;
    Ok(count)
}
