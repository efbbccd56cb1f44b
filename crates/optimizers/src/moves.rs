//! Annealing over states and moves of the caller's own.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::annealing::Rises;
use crate::budget::Allowance;
use crate::error::{Error, length, require};
use crate::run::{Ledger, Search};
use crate::{Annealing, Candidate, Evaluation, Failure, Method, Outcome, Run, Stop, Stream};

/// The number of moves between looks at the clock and calls of the observer.
const SWEEP: u64 = 16;

/// A space that is searched by small changes, for [`Annealing::minimise_moves`].
///
/// ```
/// use leeward_optimizers::{Annealing, Budget, Failure, Moves, Stream};
/// use rand::RngExt;
///
/// /// Sorting, by swaps.
/// struct Swaps;
///
/// impl Moves for Swaps {
///     type State = Vec<usize>;
///     type Move = (usize, usize);
///
///     fn cost(&self, order: &Vec<usize>) -> Result<f64, Failure> {
///         Ok(order.iter().enumerate().map(|(place, item)| item.abs_diff(place) as f64).sum())
///     }
///
///     fn propose(&self, order: &Vec<usize>, stream: &mut Stream) -> Option<(usize, usize)> {
///         Some((stream.random_range(0..order.len()), stream.random_range(0..order.len())))
///     }
///
///     fn apply(&self, order: &mut Vec<usize>, &(a, b): &(usize, usize)) {
///         order.swap(a, b);
///     }
/// }
///
/// let run = Budget::evaluations(2000).into();
/// let outcome = Annealing::new().minimise_moves(&Swaps, vec![3, 1, 4, 0, 2], run)?;
/// assert_eq!(outcome.best(), &[0, 1, 2, 3, 4]);
/// # Ok::<(), leeward_optimizers::Error>(())
/// ```
pub trait Moves {
    /// A solution, with whatever makes [`cost_after`](Self::cost_after) cheap.
    type State: Clone + Serialize + DeserializeOwned;
    /// A change to a state.
    type Move;

    /// The cost of `state`, in full.
    fn cost(&self, state: &Self::State) -> Result<f64, Failure>;

    /// A random move, or `None` if the one drawn is not allowed. Either counts as an evaluation.
    fn propose(&self, state: &Self::State, stream: &mut Stream) -> Option<Self::Move>;

    /// Makes the move.
    fn apply(&self, state: &mut Self::State, change: &Self::Move);

    /// The cost after `change` to `state`, which now costs `cost`. Override it where an update is
    /// cheaper than [`cost`](Self::cost).
    fn cost_after(
        &self,
        state: &Self::State,
        _cost: f64,
        change: &Self::Move,
    ) -> Result<f64, Failure> {
        let mut next = state.clone();
        self.apply(&mut next, change);
        self.cost(&next)
    }
}

impl Annealing {
    /// Anneals from `start` by the caller's `moves`. The value returned is a full
    /// [`Moves::cost`], whatever the updates have added up to.
    pub fn minimise_moves<M: Moves>(
        &self,
        moves: &M,
        start: M::State,
        run: Run<'_>,
    ) -> Result<Outcome<M::State>, Error> {
        length("starting points in a run over moves", 0, run.starts.len())?;
        run.drive(&Walk { annealing: self, moves, start })
    }
}

struct Walk<'a, M: Moves> {
    annealing: &'a Annealing,
    moves: &'a M,
    start: M::State,
}

fn checked(cost: f64) -> Result<f64, Error> {
    if cost.is_nan() { require(false, "the cost of a state", "a number", cost) } else { Ok(cost) }
}

impl<M: Moves> Search for Walk<'_, M> {
    type Point = M::State;
    type State = (M::State, f64, Rises);

    fn identity(&self) -> String {
        format!("{} over moves", self.annealing.description())
    }

    fn evaluate(&self, point: &M::State) -> Result<Evaluation, Error> {
        checked(self.moves.cost(point)?).map(Evaluation::new)
    }

    fn start(&self, ledger: &mut Ledger<M::State>, _: Allowance) -> Result<Self::State, Error> {
        let evaluation = self.evaluate(&self.start)?;
        let cost = evaluation.value();
        ledger.evaluations = 1;
        ledger.best = Some(Candidate { point: self.start.clone(), evaluation });
        Ok((self.start.clone(), cost, Rises::default()))
    }

    fn step(
        &self,
        (state, cost, rises): &mut Self::State,
        ledger: &mut Ledger<M::State>,
        allowance: Allowance,
    ) -> Result<Option<Stop>, Error> {
        let fraction = allowance.share(ledger.evaluations);
        for _ in 0..SWEEP.min(allowance.remaining(ledger.evaluations)) {
            ledger.evaluations += 1;
            let Some(change) = self.moves.propose(state, &mut ledger.stream) else { continue };
            let next = checked(self.moves.cost_after(state, *cost, &change)?)?;
            if !self.annealing.accepts((*cost, next), rises, fraction, &mut ledger.stream) {
                continue;
            }
            self.moves.apply(state, &change);
            *cost = next;
            let best = ledger.best.as_ref().map_or(f64::INFINITY, |best| best.evaluation.value());
            if next < best {
                // Updates drift, so a record is confirmed in full.
                let evaluation = self.evaluate(state)?;
                *cost = evaluation.value();
                if *cost < best {
                    ledger.best = Some(Candidate { point: state.clone(), evaluation });
                    ledger.improved = ledger.evaluations;
                }
            }
        }
        Ok(None)
    }
}
