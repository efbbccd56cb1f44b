//! Non-dominated sorting and crowding (Deb, Pratap, Agarwal and Meyarivan 2002).

use crate::Candidate;

/// The size to which the archive is thinned when it has grown to twice as many.
const ARCHIVE: usize = 200;

/// Adds `candidate` to the archive `front`, unless a member is at least as good in every way.
pub(crate) fn admit(front: &mut Vec<Candidate>, candidate: &Candidate) -> bool {
    let new = &candidate.evaluation;
    if front.iter().any(|old| old.evaluation.dominates(new) || old.evaluation.compare(new).is_eq())
    {
        return false;
    }
    front.retain(|old| !new.dominates(&old.evaluation));
    front.push(candidate.clone());
    if front.len() > 2 * ARCHIVE {
        // In several passes, since two close neighbours should not both go.
        while front.len() > ARCHIVE {
            *front = by_crowding(std::mem::take(front));
            front.truncate(front.len().saturating_sub(10).max(ARCHIVE));
        }
    }
    true
}

/// The best `count` of `candidates`, best first: by front, and within a front the least crowded.
pub(crate) fn select(candidates: Vec<Candidate>, count: usize) -> Vec<Candidate> {
    // In this order a point can be dominated only by one before it.
    let mut candidates = candidates;
    candidates.sort_by(|a, b| a.evaluation.compare(&b.evaluation));
    let mut fronts: Vec<Vec<Candidate>> = Vec::new();
    let mut repeats = Vec::new();
    for candidate in candidates {
        let new = &candidate.evaluation;
        let rank = fronts
            .partition_point(|front| front.iter().rev().any(|old| old.evaluation.dominates(new)));
        match fronts.get_mut(rank) {
            // Copies would take over the population of a discrete problem, so they come last.
            Some(front) if front.last().is_some_and(|last| last.point == candidate.point) => {
                repeats.push(candidate);
            }
            Some(front) => front.push(candidate),
            None => fronts.push(vec![candidate]),
        }
    }
    fronts.into_iter().flat_map(by_crowding).chain(repeats).take(count).collect()
}

/// One front, the least crowded first.
fn by_crowding(front: Vec<Candidate>) -> Vec<Candidate> {
    let mut distance = vec![0.0; front.len()];
    let mut order: Vec<usize> = (0..front.len()).collect();
    for objective in 0..front.first().map_or(0, |first| first.evaluation.objectives().len()) {
        let value = |i: usize| front[i].evaluation.objectives()[objective];
        order.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
        let (lowest, highest) = (order[0], order[order.len() - 1]);
        let span = value(highest) - value(lowest);
        if span > 0.0 && span.is_finite() {
            for three in order.windows(3) {
                distance[three[1]] += (value(three[2]) - value(three[0])) / span;
            }
        }
        distance[lowest] = f64::INFINITY;
        distance[highest] = f64::INFINITY;
    }
    let mut keyed: Vec<_> = distance.into_iter().zip(front).collect();
    keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
    keyed.into_iter().map(|(_, candidate)| candidate).collect()
}
