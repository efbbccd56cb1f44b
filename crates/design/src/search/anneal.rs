//! Several chains that anneal side by side on the screen's energy.

use leeward_core::{Point, Stream, stream};
use rayon::prelude::*;

use super::walk::{Heat, TRIALS, Walk};
use crate::Error;
use crate::found::Tracker;
use crate::screen::Layout;

/// The vectors that a chain works through between two looks at the clock: a few milliseconds.
const ROUND_WORK: usize = 20_000;

/// A chain is long enough after this many sweeps for each turbine; more budget buys more chains.
const AMPLE_SWEEPS: f64 = 600.0;
const MOST_CHAINS: usize = 64;

/// With fewer sweeps than this, a melted layout cannot set again: the start is only improved.
const FEWEST_SWEEPS: f64 = 30.0;

/// The sweeps of a quick cooling.
const QUENCH_SWEEPS: usize = 12;

/// At these shares of the search, the worse half of the chains gives way to copies of the better.
const CULLS: [f64; 2] = [0.6, 0.78];

/// How much an annealing may spend.
#[derive(Debug, Clone, Copy)]
pub(super) enum Allowance {
    /// This many moves.
    Moves(u64),
    /// Until this many seconds after the search began.
    Until(f64),
}

#[derive(Clone)]
struct Chain<'a> {
    layout: Layout<'a>,
    random: Stream,
    visits: usize,
    /// The recent mean of the energy, by which chains are compared while they are hot.
    recent_gwh: f64,
}

impl Chain<'_> {
    /// Visits the next `visits` turbines in turn.
    fn advance(&mut self, walk: &Walk<'_>, visits: usize, heat: Heat) {
        for _ in 0..visits {
            walk.visit(&mut self.layout, self.visits % walk.count, heat, &mut self.random);
            self.visits += 1;
            if self.visits.is_multiple_of(4 * walk.count) {
                self.layout.refresh();
            }
            let memory = (self.visits / 50).clamp(1, 100 * walk.count);
            self.recent_gwh += (self.layout.gwh() - self.recent_gwh) / memory as f64;
        }
    }
}

/// What is done with a cooled layout in mid-search.
pub(super) type Judge<'j> = &'j dyn Fn(&[Point], &mut Tracker<'_>) -> Result<(), Error>;

/// One annealing, and what it has spent.
pub(super) struct Annealing<'a, 't, 'r> {
    walk: &'a Walk<'a>,
    tracker: &'t mut Tracker<'r>,
    allowance: Allowance,
    /// If there is one, moves count as evaluations and the search reports as it goes.
    judge: Option<Judge<'a>>,
    moves: u64,
    streams: u64,
}

impl<'a, 't, 'r> Annealing<'a, 't, 'r> {
    pub fn new(
        walk: &'a Walk<'a>,
        tracker: &'t mut Tracker<'r>,
        allowance: Allowance,
        judge: Option<Judge<'a>>,
    ) -> Self {
        Self { walk, tracker, allowance, judge, moves: 0, streams: 0 }
    }

    /// Anneals from `start`, and returns each chain's last layout, the best first.
    pub fn run(mut self, start: &[Point]) -> Result<Vec<Vec<Point>>, Error> {
        let count = self.walk.count;
        let layout = Layout::new(self.walk.screen, start);
        let mut chains =
            vec![Chain { recent_gwh: layout.gwh(), layout, random: self.stream(), visits: 0 }];

        // A first greedy round improves the start at once, and shows how fast moves are.
        let began = self.tracker.seconds();
        self.sweep(&mut chains, count.min(self.round_visits()), |_| Heat::at(0.8, 0.0));
        let rate = self.moves as f64 / (self.tracker.seconds() - began).max(1e-9);
        let (moves, team) = match self.allowance {
            Allowance::Moves(moves) => (moves.saturating_sub(self.moves) as f64, 2),
            Allowance::Until(end) => {
                let threads = rayon::current_num_threads();
                ((end - self.tracker.seconds()) * rate * threads as f64, threads)
            }
        };
        let sweeps = moves / (TRIALS * count as u64 * team as u64) as f64;

        let mut gain = 0.0;
        if sweeps >= FEWEST_SWEEPS {
            chains = self.copies(&chains[0], team);
            gain = self.measure_gain(&mut chains);
            let teams = ((sweeps / (AMPLE_SWEEPS * count as f64)) as usize).min(MOST_CHAINS / team);
            let more = self.copies(&chains[0], teams.saturating_sub(1) * team);
            chains.extend(more);
        }
        self.cool(&mut chains, gain, moves)?;

        chains.iter_mut().for_each(|chain| chain.layout.refresh());
        chains.sort_by(|a, b| b.layout.gwh().total_cmp(&a.layout.gwh()));
        Ok(chains.iter().map(|chain| chain.layout.points().to_vec()).collect())
    }

    /// Melts the chains and cools them quickly. Returns the mean gain for each turbine, in GWh.
    fn measure_gain(&mut self, chains: &mut [Chain<'a>]) -> f64 {
        let count = self.walk.count;
        let mean = |chains: &[Chain<'_>]| {
            chains.iter().map(|chain| chain.layout.gwh()).sum::<f64>() / chains.len() as f64
        };
        // A small farm needs several random layouts to show what is usual.
        let melts = (128 / count).clamp(1, 8);
        let mut molten = 0.0;
        for _ in 0..melts {
            self.sweep(chains, count, |_| Heat::at(0.0, f64::INFINITY));
            molten += mean(chains) / melts as f64;
        }
        self.sweep(chains, 5 * count, |_| Heat::at(0.0, 0.0));
        (mean(chains) - molten).max(0.0) / count as f64
    }

    /// Spends what is left of the allowance, which is about `moves`, on one slow cooling.
    fn cool(&mut self, chains: &mut Vec<Chain<'a>>, gain: f64, moves: f64) -> Result<(), Error> {
        let begun = (self.moves, self.tracker.seconds());
        let visits = moves / (TRIALS * chains.len() as u64) as f64;
        let round = self.round_visits().min((visits / 100.0) as usize).max(1);
        // A report costs a quick cooling and a full solve, so a short search makes few.
        let report_gap = (40.0 * (QUENCH_SWEEPS * self.walk.count) as f64 / visits).max(0.02);
        let (mut report_at, mut culls) =
            (if report_gap < 0.5 { 0.0 } else { 1.0 }, CULLS.iter().peekable());
        let mut share = 0.0;
        while share < 1.0 {
            if culls.next_if(|&&cull| share >= cull).is_some() {
                chains.sort_by(|a, b| b.recent_gwh.total_cmp(&a.recent_gwh));
                let half = chains.len() / 2;
                for better in 0..half {
                    let worse = chains.len() - half + better;
                    chains[worse] = Chain { random: self.stream(), ..chains[better].clone() };
                }
            }
            if let Some(judge) = self.judge.filter(|_| share >= report_at && share < 0.9) {
                report_at = share + report_gap;
                let mut leader = [leader(chains).clone()];
                self.sweep(&mut leader, QUENCH_SWEEPS * self.walk.count, |done| {
                    Heat::at(0.6 + 0.4 * done, gain)
                });
                if self.tracker.remaining() > 1 {
                    judge(leader[0].layout.points(), self.tracker)?;
                    self.moves += 1;
                }
            }
            if !self.round(chains, round, Heat::at(share, gain)) {
                break;
            }
            share = match self.allowance {
                Allowance::Moves(moves) => (self.moves - begun.0) as f64 / (moves - begun.0) as f64,
                Allowance::Until(end) => {
                    (self.tracker.seconds() - begun.1) / (end - begun.1).max(1e-9)
                }
            };
        }
        if self.tracker.stop().is_some() && share < 1.0 {
            // Stopped while hot: a moment's cooling recovers most of what the heat costs.
            *chains = vec![leader(chains).clone()];
            let visits = (QUENCH_SWEEPS * self.walk.count).min(50 * self.round_visits()) / 10;
            for step in 0..10 {
                self.advance(chains, visits, Heat::at(0.8 + 0.02 * f64::from(step), gain));
            }
        }
        Ok(())
    }

    /// Makes `visits` visits in each chain, in rounds, at the heat for the share of them done.
    fn sweep(&mut self, chains: &mut [Chain<'a>], visits: usize, heat: impl Fn(f64) -> Heat) {
        let round = self.round_visits().min(self.walk.count);
        for done in (0..visits).step_by(round) {
            if !self.round(chains, round.min(visits - done), heat(done as f64 / visits as f64)) {
                break;
            }
        }
    }

    /// As [`advance`](Self::advance), unless the search is stopped or the time is up.
    fn round(&mut self, chains: &mut [Chain<'a>], visits: usize, heat: Heat) -> bool {
        let late = matches!(self.allowance, Allowance::Until(end) if self.tracker.seconds() >= end);
        self.tracker.proceeds() && !late && self.advance(chains, visits, heat)
    }

    /// Makes up to `visits` visits in each chain, and says whether any were allowed.
    fn advance(&mut self, chains: &mut [Chain<'a>], visits: usize, heat: Heat) -> bool {
        let each = TRIALS * chains.len() as u64;
        let visits = match self.allowance {
            Allowance::Moves(moves) => (visits as u64).min(moves.saturating_sub(self.moves) / each),
            Allowance::Until(_) => visits as u64,
        };
        let walk = self.walk;
        match chains {
            [only] => only.advance(walk, visits as usize, heat),
            _ => chains.par_iter_mut().for_each(|chain| chain.advance(walk, visits as usize, heat)),
        }
        self.moves += visits * each;
        if self.judge.is_some() {
            self.tracker.evaluations += visits * each;
        }
        visits > 0
    }

    fn round_visits(&self) -> usize {
        (ROUND_WORK / self.walk.screen.work()).max(1)
    }

    fn copies(&mut self, chain: &Chain<'a>, count: usize) -> Vec<Chain<'a>> {
        (0..count).map(|_| Chain { random: self.stream(), ..chain.clone() }).collect()
    }

    fn stream(&mut self) -> Stream {
        self.streams += 1;
        stream(self.tracker.seed(), self.streams)
    }
}

fn leader<'c, 'a>(chains: &'c [Chain<'a>]) -> &'c Chain<'a> {
    chains.iter().fold(
        &chains[0],
        |best, chain| if chain.recent_gwh > best.recent_gwh { chain } else { best },
    )
}
