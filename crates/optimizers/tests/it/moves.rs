//! Annealing over the caller's moves.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use leeward_optimizers::{Annealing, Checkpoint, Failure, Moves, Progress, Stop, Stream};
use rand::RngExt;

use crate::run;

const TOWNS: usize = 30;

/// A round trip through towns that stand evenly on the unit circle, changed by reversing a part.
struct Tour;

fn distance(a: usize, b: usize) -> f64 {
    2.0 * (PI * a.abs_diff(b) as f64 / TOWNS as f64).sin()
}

impl Moves for Tour {
    type State = Vec<usize>;
    type Move = (usize, usize);

    fn cost(&self, tour: &Vec<usize>) -> Result<f64, Failure> {
        Ok((0..TOWNS).map(|i| distance(tour[i], tour[(i + 1) % TOWNS])).sum())
    }

    fn propose(&self, _: &Vec<usize>, stream: &mut Stream) -> Option<(usize, usize)> {
        Some((stream.random_range(1..TOWNS), stream.random_range(1..TOWNS))).filter(|(a, b)| a < b)
    }

    fn apply(&self, tour: &mut Vec<usize>, &(a, b): &(usize, usize)) {
        tour[a..=b].reverse();
    }

    fn cost_after(
        &self,
        tour: &Vec<usize>,
        cost: f64,
        &(a, b): &(usize, usize),
    ) -> Result<f64, Failure> {
        let (before, after) = (tour[a - 1], tour[(b + 1) % TOWNS]);
        let cut = distance(before, tour[a]) + distance(tour[b], after);
        Ok(cost - cut + distance(before, tour[b]) + distance(tour[a], after))
    }
}

fn tangle() -> Vec<usize> {
    (0..TOWNS).map(|i| i * 13 % TOWNS).collect()
}

#[test]
fn the_shortest_tour_is_the_polygon() {
    let outcome = Annealing::new().minimise_moves(&Tour, tangle(), run(40_000, 0)).unwrap();
    assert!((outcome.value() - TOWNS as f64 * distance(0, 1)).abs() < 1e-12);
    assert_eq!(outcome.value(), Tour.cost(outcome.best()).unwrap());
    assert_eq!(outcome.evaluations(), 40_000);
}

#[test]
fn a_walk_resumes_to_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let saving = || run(1500, 3).with_checkpoint(Checkpoint::new(folder.path().join("tour")));
    let anneal = |run| Annealing::new().minimise_moves(&Tour, tangle(), run).unwrap();
    let stop = |p: &Progress| {
        if p.evaluations > 400 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert_eq!(anneal(saving().with_observer(stop)).stop(), Stop::Interrupted);
    assert_eq!(anneal(saving()).best(), anneal(run(1500, 3)).best());
}
