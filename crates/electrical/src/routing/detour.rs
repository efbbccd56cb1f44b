//! Bent feeders for the trees that no straight cable reaches.
//!
//! A forest encloses nothing, so there is always a way round it. The way is found by A* over
//! corners that stand just off the turbines and just outside the bends of earlier detours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use leeward_core::Point;

use super::field::{Field, Segment};
use super::forest::{Forest, STRANDED};
use crate::network::nearest;
use crate::{Error, Network, Node};

/// The corners around each turbine, and their distance from it in clearances. The sides of their
/// polygon keep the clearance.
const CORNERS: u32 = 6;
const CORNER_RADIUS: f64 = 1.25;
/// How near a detour may come to another cable, in clearances.
const GAP: f64 = 0.02;
/// How often a detour that finds no room may try again at a third of the clearance.
const SQUEEZES: i32 = 6;

/// The forest as a network, with a detour from each stranded tree.
pub(super) fn complete(forest: &Forest) -> Result<Network, Error> {
    let field = forest.field;
    let mut parent = forest.parent.clone();
    let mut bends = vec![Vec::new(); field.turbines];
    if !forest.stranded.is_empty() {
        let straight = parent.iter().enumerate().filter(|&(_, &node)| node != STRANDED);
        let cables = straight.map(|(i, &node)| Segment::new(field.points[i], field.points[node]));
        let mut plane = Plane { field, cables: cables.collect(), bends: Vec::new() };
        // Later detours then wrap around the earlier ones.
        let mut gates = forest.stranded.clone();
        gates.sort_by(|&a, &b| field.feeder_length(a).total_cmp(&field.feeder_length(b)));
        for gate in gates {
            let squeezes = if field.strict { 0 } else { SQUEEZES };
            let Detour { turbine, corners, substation } = (0..=squeezes)
                .find_map(|k| plane.way_out(&forest.members[gate], field.clearance / 3f64.powi(k)))
                .ok_or(Error::NoRoute { turbine: gate, clearance: field.clearance })?;
            plane.lay(field.points[turbine], &corners, field.points[substation]);
            bends[turbine] = corners;
            // The links between the new gate and the old one now carry power the other way.
            let (mut inner, mut outer) = (substation, turbine);
            while outer != STRANDED {
                (inner, outer) = (outer, std::mem::replace(&mut parent[outer], inner));
            }
        }
    }
    let (turbines, substations) = field.points.split_at(field.turbines);
    let node = |i: usize| i.checked_sub(field.turbines).map_or(Node::Turbine(i), Node::Substation);
    Network::assemble(turbines, substations, parent.into_iter().map(node).zip(bends))
}

struct Detour {
    turbine: usize,
    corners: Vec<Point>,
    substation: usize,
}

/// What a detour has to avoid.
struct Plane<'a> {
    field: &'a Field,
    cables: Vec<Segment>,
    /// Each bend of the earlier detours, with the unit vector that points out of it.
    bends: Vec<(Point, Point)>,
}

impl Plane<'_> {
    fn lay(&mut self, start: Point, corners: &[Point], end: Point) {
        let path = [&[start], corners, &[end]].concat();
        self.cables.extend(path.windows(2).map(|leg| Segment::new(leg[0], leg[1])));
        for bend in path.windows(3) {
            let (a, b) = (direction(bend[0], bend[1]), direction(bend[2], bend[1]));
            let outwards = Point::new(a.x + b.x, a.y + b.y);
            if outwards.x.hypot(outwards.y) > 1e-9 {
                self.bends.push((bend[1], direction(Point::default(), outwards)));
            }
        }
    }

    /// The shortest way from any turbine of `tree` to any substation.
    fn way_out(&self, tree: &[usize], clearance: f64) -> Option<Detour> {
        let field = self.field;
        let direct = tree.iter().map(|&i| field.feeder_length(i)).fold(f64::INFINITY, f64::min);
        // Most detours are barely longer than the straight line, and few corners can lie on those.
        [1.001, 1.02, 1.2, 2.0, f64::INFINITY]
            .into_iter()
            .find_map(|slack| self.way_within(tree, clearance, slack * direct + clearance))
    }

    fn way_within(&self, tree: &[usize], clearance: f64, longest: f64) -> Option<Detour> {
        let substations = &self.field.points[self.field.turbines..];
        let remaining = |at: Point| at.distance(substations[nearest(substations, at)]);
        let starts: Vec<Point> = tree.iter().map(|&i| self.field.points[i]).collect();
        let within =
            |at: Point| at.distance(starts[nearest(&starts, at)]) + remaining(at) <= longest;
        let corners =
            self.corners(clearance).filter(|&at| within(at) && self.is_free(at, clearance));
        let stops: Vec<Point> = starts.iter().chain(substations).copied().chain(corners).collect();
        let goals = tree.len()..tree.len() + substations.len();
        let ahead: Vec<f64> = stops.iter().map(|&at| remaining(at)).collect();

        // Legs are tested only when they leave the queue, which most never do. Lengths are not
        // negative, so their bits sort as they do.
        let mut queue: BinaryHeap<_> =
            (0..tree.len()).map(|i| Reverse((ahead[i].to_bits(), i, i))).collect();
        let mut reached: Vec<Option<(usize, f64)>> = vec![None; stops.len()];
        while let Some(Reverse((_, stop, from))) = queue.pop() {
            if reached[stop].is_some()
                || (stop != from
                    && !self.is_clear(Segment::new(stops[from], stops[stop]), clearance))
            {
                continue;
            }
            let length = reached[from].map_or(0.0, |r| r.1) + stops[from].distance(stops[stop]);
            reached[stop] = Some((from, length));
            if goals.contains(&stop) {
                let (mut corners, mut at) = (Vec::new(), from);
                while at >= tree.len() {
                    corners.push(stops[at]);
                    at = reached[at]?.0;
                }
                corners.reverse();
                let substation = self.field.turbines + stop - goals.start;
                return Some(Detour { turbine: tree[at], corners, substation });
            }
            for next in (goals.start..stops.len()).filter(|&next| reached[next].is_none()) {
                let estimate = length + stops[stop].distance(stops[next]) + ahead[next];
                if estimate <= longest {
                    queue.push(Reverse((estimate.to_bits(), next, stop)));
                }
            }
        }
        None
    }

    fn corners(&self, clearance: f64) -> impl Iterator<Item = Point> {
        let shift =
            |at: Point, unit: Point, by: f64| Point::new(at.x + by * unit.x, at.y + by * unit.y);
        let around = (0..CORNERS).flat_map(move |k| {
            // The odd angle keeps corners off the cables of a regular grid.
            let (y, x) = (TAU * f64::from(k) / f64::from(CORNERS) + 0.2).sin_cos();
            let points = self.field.points.iter();
            points.map(move |&at| shift(at, Point::new(x, y), CORNER_RADIUS * clearance))
        });
        around
            .chain(self.bends.iter().map(move |&(at, out)| shift(at, out, 10.0 * GAP * clearance)))
    }

    /// Whether a detour may bend at `at`.
    fn is_free(&self, at: Point, clearance: f64) -> bool {
        let gap = GAP * clearance;
        self.field.points.iter().all(|node| node.distance(at) >= clearance)
            && self
                .cables
                .iter()
                .all(|cable| !cable.grazes(at, gap) && cable.end.distance(at) >= gap)
    }

    fn is_clear(&self, leg: Segment, clearance: f64) -> bool {
        let gap = GAP * clearance;
        let meets = |cable: &Segment| {
            leg.crosses(cable.start, cable.end, 1e-3 * gap) || leg.grazes(cable.end, gap)
        };
        !self.cables.iter().any(meets)
            && !self.field.points.iter().any(|&node| leg.grazes(node, clearance))
    }
}

fn direction(from: Point, to: Point) -> Point {
    let length = from.distance(to);
    Point::new((to.x - from.x) / length, (to.y - from.y) / length)
}
