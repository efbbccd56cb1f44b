//! Periods of a farm's power, drawn on demand.

use std::f64::consts::SQRT_2;

use leeward_core::stream;
use leeward_turbulence_spectra::Synthesis;
use rand::Rng;
use statrs::function::erf::erfc_inv;

use super::Storage;
use super::weather::{Hub, State, Weather, climate, draw};
use crate::{Design, Error};

/// A case with at least this share of the realisations is factorised once, for all threads.
const SHARED: f64 = 1.0 / 8.0;

pub(super) struct Simulation<'a> {
    storage: &'a Storage,
    weather: Weather<'a>,
    seed: u64,
    /// The first realisation of each state. Those before the first state are calm.
    starts: Vec<usize>,
    shared: Vec<(usize, Option<Synthesis>)>,
}

impl<'a> Simulation<'a> {
    pub fn new(
        storage: &'a Storage,
        design: &'a Design,
        realisations: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        let counts = draw(&climate(design)?, 1.0, realisations, seed);
        let share = |&(index, count): &(usize, usize)| (index, count as f64 / realisations as f64);
        let weather = Weather::new(storage, design, &counts.iter().map(share).collect::<Vec<_>>())?;
        let mut simulation =
            Self { storage, weather, seed, starts: Vec::new(), shared: Vec::new() };
        let mut start = realisations - counts.iter().map(|case| case.1).sum::<usize>();
        for (rank, (state, (_, count))) in simulation.weather.states.iter().zip(counts).enumerate()
        {
            simulation.starts.push(start);
            start += count;
            if state.probability >= SHARED {
                let synthesis = simulation.synthesis(state)?;
                simulation.shared.push((rank, synthesis));
            }
        }
        Ok(simulation)
    }

    fn synthesis(&self, state: &State) -> Result<Option<Synthesis>, Error> {
        let Some(field) = self.weather.field(state)? else { return Ok(None) };
        // Any weights leave the statistics exact, so a rough spread of speeds serves for the slopes.
        let slope = |(turbine, hub): (usize, &Hub)| {
            self.weather.curve(turbine).mean_slope(hub.waked_speed, 0.1 * hub.waked_speed)
        };
        let slopes: Vec<f64> = state.hubs.iter().enumerate().map(slope).collect();
        Ok(Some(Synthesis::new(&field, self.storage.sampling()?)?.with_shift_weights(&slopes)?))
    }

    /// The change in mean power between the halves of a period, in standard deviations. It all but
    /// decides the battery, so it is spread evenly: by steps of the golden ratio from a random start.
    fn shift(&self, index: usize) -> f64 {
        let start = stream(self.seed, u64::MAX - 1).next_u64();
        let turn = start.wrapping_add((index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let share = ((turn >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
        SQRT_2 * erfc_inv(2.0 * share)
    }

    /// A function that fills a period with the per-unit power of the realisation with some index.
    pub fn generator(&self) -> impl FnMut(usize, &mut [f64]) -> Result<(), Error> + '_ {
        let (mut own, mut own_rank, mut sum) = (None, None, Vec::new());
        move |index, power| {
            let Some(rank) = self.starts.partition_point(|&start| start <= index).checked_sub(1)
            else {
                power.fill(0.0);
                return Ok(());
            };
            let state = &self.weather.states[rank];
            let shared = self.shared.iter().find(|shared| shared.0 == rank);
            if shared.is_none() && own_rank != Some(rank) {
                (own, own_rank) = (self.synthesis(state)?, Some(rank));
            }
            sum.clear();
            sum.resize(power.len(), 0.0);
            if let Some(synthesis) = shared.map_or(&own, |shared| &shared.1) {
                synthesis.for_each_point(
                    self.seed,
                    index as u64,
                    Some(self.shift(index)),
                    |turbine, gusts| {
                        self.weather.curve(turbine).add_power(
                            state.hubs[turbine].waked_speed,
                            gusts,
                            &mut sum,
                        );
                    },
                );
            }
            power.iter_mut().zip(&sum).for_each(|(to, &from)| *to = from.into());
            Ok(())
        }
    }
}
