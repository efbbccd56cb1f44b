//! The Pareto front of two objectives, by limits on the second (the ε-constraint method).
//!
//! Each point is a whole layout search, which gets far nearer to the front than a population does.

use leeward_design::{Design, Objective, Sense};

use super::Goal;
use super::stages::{Stages, if_possible};
use crate::error::{Error, Result};
use crate::monitor::Log;

/// Both ends, and enough between them to show a knee.
const DEFAULT_POINTS: usize = 6;
const MOST_POINTS: usize = 100;

/// Layouts of which none is better than another in both ways, from the best by the job's objective
/// to the best by `against`.
pub(super) fn search(stages: &mut Stages<'_>, against: Goal, log: &mut Log) -> Result<Vec<Design>> {
    let points = stages.settings.front_points.unwrap_or(DEFAULT_POINTS);
    if !(2..=MOST_POINTS).contains(&points) {
        let cause = format!("it must be between 2 and {MOST_POINTS}, but is {points}");
        return Err(Error::setting("--front-points", cause));
    } else if against == stages.settings.goal() {
        return Err(Error::setting("--against", "it must differ from --objective"));
    }
    let (goals, start, share) = (stages.goals, stages.start, 1.0 / points as f64);
    let (first, second) = (goals.sought()?, goals.figure(against)?);
    let mut designs = Vec::new();
    for objective in [first, second] {
        if !stages.is_interrupted() {
            let end = stages.search_for(Some(objective), None, start.farm(), share, log);
            if end.is_ok() || designs.is_empty() || !stages.is_interrupted() {
                designs.push(end?.design().clone());
            }
        }
    }

    // From the strictest limit on, so that each search starts from a layout that meets its own.
    let (loosest, strictest) =
        (second.value(&designs[0])?, second.value(&designs[designs.len() - 1])?);
    for step in 1..points - 1 {
        if stages.is_interrupted() {
            break;
        }
        let bound = strictest + (loosest - strictest) * step as f64 / (points - 1) as f64;
        let limit = match second.sense() {
            Sense::Minimise => second.at_most(bound),
            Sense::Maximise => second.at_least(bound),
        };
        let from = designs[designs.len() - 1].farm();
        let found = if_possible(stages.search_for(Some(first), Some(&limit), from, share, log))?;
        designs.extend(found.map(|found| found.design().clone()));
    }

    let front = undominated(designs, first, second)?;
    if front.len() < points {
        log.note(format_args!(
            "the front has {} points of {points}, since the others were worse in both ways or not found",
            front.len()
        ));
    }
    Ok(front)
}

fn undominated(
    designs: Vec<Design>,
    first: &dyn Objective,
    second: &dyn Objective,
) -> Result<Vec<Design>> {
    let costs = |design: Design| Ok(([cost(first, &design)?, cost(second, &design)?], design));
    let mut all = designs.into_iter().map(costs).collect::<Result<Vec<_>>>()?;
    all.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    all.dedup_by(|(later, _), (kept, _)| later[1] >= kept[1]);
    Ok(all.into_iter().map(|(_, design)| design).collect())
}

/// The value of `objective`, with the sign that makes less better.
pub(super) fn cost(objective: &dyn Objective, design: &Design) -> Result<f64> {
    let value = objective.value(design)?;
    Ok(if objective.sense() == Sense::Maximise { -value } else { value })
}
