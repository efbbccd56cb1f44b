//! The points to be cabled, and the plane geometry of cables among them.

use leeward_core::Point;

use crate::Error;
use crate::network::{least_spacing, nearest};

/// The clearance, in metres, of a router that was given none: about a tower's radius.
const DEFAULT_CLEARANCE: f64 = 2.0;

/// A routing problem. Nodes are numbered turbines first, then substations.
#[derive(Debug)]
pub(super) struct Field {
    pub points: Vec<Point>,
    pub turbines: usize,
    pub capacity: usize,
    pub clearance: f64,
    /// Whether the caller chose the clearance, so that not even a detour may pass closer.
    pub strict: bool,
    /// Each turbine's nearest substation, as a node.
    pub home: Vec<usize>,
    /// The turbines of each substation, in order of their bearing from it, with that bearing.
    pub fans: Vec<Vec<(f64, usize)>>,
}

impl Field {
    pub fn new(
        turbines: &[Point],
        substations: &[Point],
        capacity: usize,
        clearance: Option<f64>,
    ) -> Result<Self, Error> {
        let spacing = least_spacing(turbines, substations)?;
        if let Some(clearance) = clearance.filter(|&clearance| clearance >= spacing) {
            return Err(Error::TooClose { spacing, clearance });
        }
        let mut fans = vec![Vec::new(); substations.len()];
        let mut home = Vec::with_capacity(turbines.len());
        for (turbine, &at) in turbines.iter().enumerate() {
            let index = nearest(substations, at);
            let centre = substations[index];
            fans[index].push(((at.y - centre.y).atan2(at.x - centre.x), turbine));
            home.push(turbines.len() + index);
        }
        for fan in &mut fans {
            fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Ok(Self {
            points: [turbines, substations].concat(),
            turbines: turbines.len(),
            capacity: capacity.min(turbines.len()),
            clearance: clearance.unwrap_or(DEFAULT_CLEARANCE.min(0.1 * spacing)),
            strict: clearance.is_some(),
            home,
            fans,
        })
    }

    /// The square of the distance between two nodes.
    #[inline]
    pub fn squared(&self, a: usize, b: usize) -> f64 {
        squared(self.points[a], self.points[b])
    }

    /// The distance from a turbine to its nearest substation.
    pub fn feeder_length(&self, turbine: usize) -> f64 {
        self.squared(turbine, self.home[turbine]).sqrt()
    }

    /// The length of the minimum spanning tree of `group` and the substations, obstacles ignored.
    pub fn tree_length(&self, group: &[usize], scratch: &mut Vec<(Point, f64)>) -> f64 {
        scratch.clear();
        scratch.extend(group.iter().map(|&i| (self.points[i], self.squared(i, self.home[i]))));
        let mut length = 0.0;
        let mut joined = Point::new(1e100, 0.0);
        while !scratch.is_empty() {
            let (mut next, mut least) = (0, f64::INFINITY);
            for (index, (at, key)) in scratch.iter_mut().enumerate() {
                let through = squared(*at, joined);
                *key = if through < *key { through } else { *key };
                (next, least) = if *key < least { (index, *key) } else { (next, least) };
            }
            joined = scratch.swap_remove(next).0;
            length += least.sqrt();
        }
        length
    }
}

#[inline]
fn squared(a: Point, b: Point) -> f64 {
    (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)
}

/// A straight stretch of cable, prepared for tests against many others.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub start: Point,
    pub end: Point,
    step: Point,
    length: f64,
}

impl Segment {
    #[inline]
    pub fn new(start: Point, end: Point) -> Self {
        let step = Point::new(end.x - start.x, end.y - start.y);
        Self { start, end, step, length: start.distance(end) }
    }

    /// The distance of `point` to the left of the line, times the length.
    #[inline]
    fn side(&self, point: Point) -> f64 {
        self.step.x * (point.y - self.start.y) - self.step.y * (point.x - self.start.x)
    }

    /// Whether `point` lies beside the segment, strictly between its ends, within `distance`.
    #[inline]
    pub fn grazes(&self, point: Point, distance: f64) -> bool {
        let along = self.step.x * (point.x - self.start.x) + self.step.y * (point.y - self.start.y);
        let whole = self.step.x * self.step.x + self.step.y * self.step.y;
        (self.side(point).abs() < distance * self.length) & (along > 0.0) & (along < whole)
    }

    /// Whether the segment from `p` to `q` passes from one side of this one to the other.
    ///
    /// Points within `slack` of the line count as on it, so that rounding does not make two
    /// stretches of one row cross. Cables that touch are found by [`grazes`](Self::grazes).
    #[inline]
    pub fn crosses(&self, p: Point, q: Point, slack: f64) -> bool {
        let (a, b, slack) = (self.side(p), self.side(q), slack * self.length);
        let other = |at: Point| (q.x - p.x) * (at.y - p.y) - (q.y - p.y) * (at.x - p.x);
        (a * b < 0.0)
            & (a.abs() > slack)
            & (b.abs() > slack)
            & (other(self.start) * other(self.end) < 0.0)
    }
}
