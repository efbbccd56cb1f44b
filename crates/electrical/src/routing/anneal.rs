//! Simulated annealing over partitions.

use std::time::Instant;

use leeward_core::Stream;
use rand::RngExt;

use super::forest::{Forest, Scratch};
use super::moves::Mover;

/// The moves between two looks at the clock and the temperature.
const STRIDE: u64 = 32;
/// The temperature at which a search starts, and at which stranded trees are shaken loose.
const HOT: f64 = 0.3;

/// How one run cools. Temperatures are in units of the spacing between turbines.
#[derive(Debug)]
pub(super) struct Schedule {
    moves: u64,
    /// Further moves, spent only while a tree is stranded.
    repairs: u64,
    /// If this comes before the moves are spent, the run cools faster to end cold.
    deadline: Option<Instant>,
    hot: f64,
    cold: f64,
}

impl Schedule {
    /// A short, cool run that follows the sweep.
    pub fn polish(turbines: usize) -> Self {
        let turbines = turbines as u64;
        Self { moves: 6 * turbines, repairs: 100 * turbines, deadline: None, hot: 0.02, cold: 0.01 }
    }

    /// A run that is hot enough to forget where it started.
    pub fn search(moves: u64, deadline: Option<Instant>) -> Self {
        Self { moves, repairs: 0, deadline, hot: HOT, cold: 0.03 }
    }
}

/// The best forest that one run meets.
pub(super) fn anneal<'a>(
    mut forest: Forest<'a>,
    schedule: &Schedule,
    random: &mut Stream,
) -> Forest<'a> {
    let start = Instant::now();
    let (mut mover, mut scratch) = (Mover::new(forest.field), Scratch::default());
    let mut best = forest.clone();
    // A detour counts for more than any feeder that would avoid it.
    let feeders = (0..forest.field.turbines).map(|turbine| forest.field.feeder_length(turbine));
    let penalty = 2.0 * feeders.fold(mover.spacing, f64::max);

    for done in (0..schedule.moves.saturating_add(schedule.repairs)).step_by(STRIDE as usize) {
        let by_clock = schedule.deadline.map_or(0.0, |deadline| {
            start.elapsed().div_duration_f64(deadline.saturating_duration_since(start)).min(1.0)
        });
        let progress = by_clock.max(done as f64 / schedule.moves as f64);
        let temperature = if progress < 1.0 {
            schedule.hot * (schedule.cold / schedule.hot).powf(progress)
        } else if by_clock < 1.0 && !best.stranded.is_empty() {
            HOT
        } else {
            break;
        };
        for _ in 0..STRIDE {
            let spacing = mover.spacing;
            let Some(groups) = mover.draw(&forest, random) else { continue };
            let allowance = -temperature * spacing * (1.0 - random.random::<f64>()).ln();
            if forest.recable(groups, allowance, penalty, &mut scratch) && forest.beats(&best) {
                best.copy_from(&forest);
            }
        }
    }
    best
}
