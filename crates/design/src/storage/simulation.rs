//! Periods of a farm's power, drawn on demand.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::{Level, dispatch};
use leeward_core::stream;
use leeward_turbulence_spectra::{Sampling, Synthesis};
use rand::Rng;
use rayon::prelude::*;
use statrs::function::erf::erfc_inv;

use super::Storage;
use super::climate::{climate, draw};
use super::curve::RUN;
use super::days::{Cutting, Day, Days, WINDOWS_PER_DAY};
use super::weather::{State, Weather};
use crate::{Design, Error};

/// A case with at least this share of the realisations is factorised once, for all threads.
const SHARED: f64 = 1.0 / 8.0;
/// Windows share a flow case, and so a day, only as far as this many draws of the climate are left.
const CLIMATE_DRAWS: usize = 170;
/// The fractional parts of the golden ratio, √2 and √3, in 64 bits. Their multiples fill a cube evenly.
const IRRATIONALS: [u64; 3] = [0x9e37_79b9_7f4a_7c15, 0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b];

pub(super) struct Simulation<'a> {
    storage: &'a Storage,
    weather: Weather<'a>,
    form: Form,
    seed: u64,
    /// The neighbouring realisations that share one draw of the climate.
    pub batch: usize,
    /// The first realisation of each state. Those before the first state are calm.
    starts: Vec<usize>,
    shared: Vec<(usize, Wind)>,
    /// Where the evenly spread quantiles start.
    origins: [u64; 3],
}

enum Form {
    Loops(Sampling),
    Windows(Cutting),
}

/// The wind of one state, ready for drawing.
enum Wind {
    Still,
    Loops(Synthesis),
    Days(Days),
}

/// What one worker keeps from one realisation to the next.
#[derive(Default)]
struct Workspace {
    /// The rank of a state that is not shared, and its wind.
    own: Option<(usize, Wind)>,
    day: Day,
    /// The first realisation that is cut from that day.
    day_start: Option<usize>,
    gusts: Vec<f32>,
    power: Vec<f32>,
}

impl<'a> Simulation<'a> {
    pub fn new(
        storage: &'a Storage,
        design: &'a Design,
        realisations: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        let sampling = storage.sampling()?;
        let (form, batch) = match storage.periodic {
            true => (Form::Loops(sampling), 1),
            false => (
                Form::Windows(Cutting::new(&storage.sizing, storage.step)?),
                realisations.div_ceil(CLIMATE_DRAWS).min(WINDOWS_PER_DAY),
            ),
        };
        let counts = draw(&climate(design)?, 1.0, realisations, batch, seed);
        let share = |&(index, count): &(usize, usize)| (index, count as f64 / realisations as f64);
        let weather = Weather::new(storage, design, &counts.iter().map(share).collect::<Vec<_>>())?;
        let mut random = stream(seed, u64::MAX - 1);
        let origins = [(); 3].map(|()| random.next_u64());
        let (starts, shared) = (Vec::new(), Vec::new());
        let mut simulation = Self { storage, weather, form, seed, batch, starts, shared, origins };
        let mut start = realisations - counts.iter().map(|case| case.1).sum::<usize>();
        for (rank, (state, (_, count))) in simulation.weather.states.iter().zip(counts).enumerate()
        {
            simulation.starts.push(start);
            start += count;
            if state.probability >= SHARED {
                let wind = simulation.wind(state)?;
                simulation.shared.push((rank, wind));
            }
        }
        Ok(simulation)
    }

    /// The samples of a realisation.
    pub fn samples(&self) -> usize {
        match &self.form {
            Form::Loops(sampling) => sampling.samples(),
            Form::Windows(cutting) => cutting.length(),
        }
    }

    /// A function that fills a loop or a window with the per-unit power of some realisation.
    pub fn generator(&self) -> impl FnMut(usize, &mut [f64]) -> Result<(), Error> + '_ {
        let mut workspace = Workspace::default();
        move |index, power| {
            self.realise(index, &mut workspace)?;
            power.iter_mut().zip(&workspace.power).for_each(|(to, &from)| *to = from.into());
            Ok(())
        }
    }

    /// The power of these `realisations`, end to end.
    pub fn draw(&self, realisations: Range<usize>) -> Result<Vec<f64>, Error> {
        let samples = self.samples();
        let mut power = vec![0.0; realisations.len() * samples];
        power.par_chunks_mut(self.batch * samples).enumerate().try_for_each_init(
            || self.generator(),
            |generate, (batch, power)| {
                let indices = realisations.start + batch * self.batch..;
                indices.zip(power.chunks_mut(samples)).try_for_each(|(k, power)| generate(k, power))
            },
        )?;
        Ok(power)
    }

    fn wind(&self, state: &State) -> Result<Wind, Error> {
        let Some(field) = self.weather.field(state)? else { return Ok(Wind::Still) };
        Ok(match &self.form {
            Form::Loops(sampling) if self.storage.fixed_amplitudes => {
                Wind::Loops(Synthesis::new(&field, sampling)?.with_fixed_amplitudes())
            }
            Form::Loops(sampling) => {
                let slopes = self.weather.slopes(state);
                Wind::Loops(Synthesis::new(&field, sampling)?.with_shift_weights(&slopes)?)
            }
            Form::Windows(cutting) => {
                let (weights, spread) =
                    (self.weather.weights(state), self.weather.intermittency(state)?);
                Wind::Days(Days::new(&field, cutting, &weights, spread)?)
            }
        })
    }

    /// Three numbers in (0, 1) for each realisation, which together are spread evenly.
    fn quantiles(&self, index: usize) -> [f64; 3] {
        std::array::from_fn(|axis| {
            let turn =
                self.origins[axis].wrapping_add((index as u64).wrapping_mul(IRRATIONALS[axis]));
            ((turn >> 12) as f64 + 0.5) / (1u64 << 52) as f64
        })
    }

    /// Leaves the farm's power in the workspace.
    fn realise(&self, index: usize, workspace: &mut Workspace) -> Result<(), Error> {
        let Workspace { own, day, day_start, gusts, power } = workspace;
        let samples = self.samples();
        gusts.resize(samples.next_multiple_of(RUN), 0.0);
        power.clear();
        power.resize(gusts.len(), 0.0);
        let Some(rank) = self.starts.partition_point(|&start| start <= index).checked_sub(1) else {
            return Ok(());
        };
        let state = &self.weather.states[rank];
        let wind = match (self.shared.iter().find(|shared| shared.0 == rank), own) {
            (Some((_, wind)), _) => wind,
            (None, Some((known, wind))) if *known == rank => wind,
            (None, own) => &own.insert((rank, self.wind(state)?)).1,
        };
        let speed = |turbine: usize| state.hubs[turbine].waked_speed;
        let quantiles = self.quantiles(index);
        match (wind, &self.form) {
            (Wind::Loops(synthesis), _) => {
                // The change in mean power between the halves of a loop all but decides the battery.
                let shift = Some(SQRT_2 * erfc_inv(2.0 * quantiles[0]));
                synthesis.for_each_point(self.seed, index as u64, shift, |turbine, wind| {
                    gusts[..samples].copy_from_slice(wind);
                    let curve = self.weather.curve(turbine);
                    dispatch!(Level::new(), simd => curve.add_power(simd, speed(turbine), gusts, power));
                });
            }
            (Wind::Days(days), Form::Windows(cutting)) => {
                let position = (index - self.starts[rank]) % cutting.windows;
                let first = index - position;
                if day_start.replace(first) != Some(first) {
                    days.draw(cutting, self.seed, first as u64, day);
                }
                let window = days.window(cutting, day, position, quantiles);
                dispatch!(Level::new(), simd => {
                    for turbine in 0..state.hubs.len() {
                        window.gusts(turbine, &mut gusts[..samples]);
                        self.weather.curve(turbine).add_power(simd, speed(turbine), gusts, power);
                    }
                });
            }
            _ => {}
        }
        Ok(())
    }
}
