//! The true border of a site: what is left of its parcels' and exclusion zones' edges.

use std::f64::consts::TAU;

use leeward_core::{Boundary, Point};

/// How far to each side of an edge the land is probed, in metres.
const PROBE: f64 = 1e-5;

/// A stretch of the border, traced as `t` goes from 0 to 1.
#[derive(Debug, Clone, Copy)]
enum Piece {
    Line { from: Point, to: Point },
    Arc { centre: Point, radius: f64, from: f64, sweep: f64 },
}

impl Piece {
    fn length(&self) -> f64 {
        match *self {
            Self::Line { from, to } => from.distance(to),
            Self::Arc { radius, sweep, .. } => radius * sweep,
        }
    }

    /// The point at `t`, moved `aside` metres to the left.
    fn at(&self, t: f64, aside: f64) -> Point {
        match *self {
            Self::Line { from, to } => {
                let (dx, dy, s) = (to.x - from.x, to.y - from.y, aside / self.length());
                Point::new(from.x + t * dx - s * dy, from.y + t * dy + s * dx)
            }
            Self::Arc { centre, radius, from, sweep } => {
                let (sin, cos) = (from + t * sweep).sin_cos();
                Point::new(centre.x + (radius - aside) * cos, centre.y + (radius - aside) * sin)
            }
        }
    }

    fn part(&self, start: f64, end: f64) -> Self {
        match *self {
            Self::Line { .. } => Self::Line { from: self.at(start, 0.0), to: self.at(end, 0.0) },
            Self::Arc { centre, radius, from, sweep } => Self::Arc {
                centre,
                radius,
                from: from + start * sweep,
                sweep: (end - start) * sweep,
            },
        }
    }

    /// The `t` of the point of the whole line or circle that is nearest to `p`.
    #[inline]
    fn parameter(&self, p: Point) -> f64 {
        match *self {
            Self::Line { from, to } => {
                let (dx, dy) = (to.x - from.x, to.y - from.y);
                ((p.x - from.x) * dx + (p.y - from.y) * dy) / (dx * dx + dy * dy)
            }
            Self::Arc { centre, from, sweep, .. } => {
                ((p.y - centre.y).atan2(p.x - centre.x) - from).rem_euclid(TAU) / sweep
            }
        }
    }

    #[inline]
    fn nearest(&self, p: Point) -> Point {
        match *self {
            Self::Line { from, to } => {
                let t = self.parameter(p).clamp(0.0, 1.0);
                Point::new(from.x + t * (to.x - from.x), from.y + t * (to.y - from.y))
            }
            Self::Arc { centre, radius, sweep, .. } => {
                let scale = radius / p.distance(centre);
                if scale.is_finite() && (sweep >= TAU || self.parameter(p) <= 1.0) {
                    let (dx, dy) = (p.x - centre.x, p.y - centre.y);
                    return Point::new(centre.x + scale * dx, centre.y + scale * dy);
                }
                let (a, b) = (self.at(0.0, 0.0), self.at(1.0, 0.0));
                if p.distance(a) <= p.distance(b) { a } else { b }
            }
        }
    }

    /// The points at which `other` may cut this piece. One too many does no harm.
    fn cuts(&self, other: &Self) -> Vec<Point> {
        let near = |p: &Point| [self, other].iter().all(|e| e.nearest(*p).distance(*p) < PROBE);
        let mut points = match (*self, *other) {
            (Self::Line { from: a, to: b }, Self::Line { from: c, to: d }) => {
                let side = |p: Point| (d.x - c.x) * (p.y - c.y) - (d.y - c.y) * (p.x - c.x);
                vec![c, d, self.at(side(a) / (side(a) - side(b)), 0.0)]
            }
            (line @ Self::Line { .. }, Self::Arc { centre, radius, .. })
            | (Self::Arc { centre, radius, .. }, line @ Self::Line { .. }) => {
                let t = line.parameter(centre);
                let off = line.at(t, 0.0).distance(centre);
                let half = (radius * radius - off * off).max(0.0).sqrt() / line.length();
                vec![line.at(t - half, 0.0), line.at(t + half, 0.0)]
            }
            (Self::Arc { centre: a, radius: r, .. }, Self::Arc { centre: b, radius: s, .. }) => {
                let (line, apart) = (Self::Line { from: a, to: b }, a.distance(b));
                let along = (apart * apart + r * r - s * s) / (2.0 * apart);
                let aside = (r * r - along * along).max(0.0).sqrt();
                vec![line.at(along / apart, aside), line.at(along / apart, -aside)]
            }
        };
        // Parallel lines and concentric circles give NaN, which is near nothing.
        points.retain(near);
        points
    }
}

/// The border between the land on which turbines may stand and the rest.
#[derive(Debug, Clone)]
pub(super) struct Outline {
    pieces: Vec<Piece>,
    /// Whether the allowed land lies to the left of each piece.
    land_on_left: Vec<bool>,
    /// The length of the border up to the end of each piece.
    lengths: Vec<f64>,
}

impl Outline {
    /// The parts of `boundaries` with `allowed` land on one side only, if there are any.
    pub fn new<'a>(
        boundaries: impl Iterator<Item = &'a Boundary>,
        allowed: impl Fn(Point) -> bool,
    ) -> Option<Self> {
        let edges: Vec<Vec<Piece>> = boundaries.map(edges).collect();
        let mut outline = Self { pieces: vec![], land_on_left: vec![], lengths: vec![] };
        for (index, own) in edges.iter().enumerate() {
            for edge in own {
                let others = edges[..index].iter().chain(&edges[index + 1..]).flatten();
                let (middle, half) = (edge.at(0.5, 0.0), edge.length() / 2.0);
                let close =
                    others.filter(|other| other.nearest(middle).distance(middle) <= half + 1.0);
                let cuts = close.flat_map(|other| edge.cuts(other)).map(|p| edge.parameter(p));
                let mut cuts: Vec<f64> =
                    cuts.map(|t| t.clamp(0.0, 1.0)).chain([0.0, 1.0]).collect();
                cuts.sort_unstable_by(f64::total_cmp);
                for piece in cuts.windows(2).map(|cut| edge.part(cut[0], cut[1])) {
                    let left = allowed(piece.at(0.5, PROBE));
                    if piece.length() > PROBE && left != allowed(piece.at(0.5, -PROBE)) {
                        outline.lengths.push(outline.length() + piece.length());
                        outline.pieces.push(piece);
                        outline.land_on_left.push(left);
                    }
                }
            }
        }
        (!outline.pieces.is_empty()).then_some(outline)
    }

    pub fn length(&self) -> f64 {
        self.lengths.last().copied().unwrap_or(0.0)
    }

    /// The point that lies the share `share` of the way along the border.
    pub fn at(&self, share: f64) -> Point {
        let along = share * self.length();
        let index = self.lengths.partition_point(|&end| end < along).min(self.pieces.len() - 1);
        let piece = &self.pieces[index];
        piece.at((1.0 - (self.lengths[index] - along) / piece.length()).clamp(0.0, 1.0), 0.0)
    }

    /// The ends of the pieces, which include every corner.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        self.pieces.iter().flat_map(|piece| [piece.at(0.0, 0.0), piece.at(1.0, 0.0)])
    }

    /// The point of the border that is nearest to `p`.
    #[inline]
    pub fn nearest(&self, p: Point) -> Point {
        self.nearest_piece(p).1
    }

    /// The unit vector off the site, at the point of the border that is nearest to `p`.
    pub fn outward(&self, p: Point) -> Point {
        let (index, foot) = self.nearest_piece(p);
        let piece = &self.pieces[index];
        let t = piece.parameter(foot);
        let aside = if self.land_on_left[index] { -1.0 } else { 1.0 };
        let (on, off) = (piece.at(t, 0.0), piece.at(t, aside));
        Point::new(off.x - on.x, off.y - on.y)
    }

    #[inline]
    fn nearest_piece(&self, p: Point) -> (usize, Point) {
        let mut best = (f64::INFINITY, 0, p);
        for (index, piece) in self.pieces.iter().enumerate() {
            let q = piece.nearest(p);
            let square = (q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y);
            if square < best.0 {
                best = (square, index, q);
            }
        }
        (best.1, best.2)
    }

    /// The south-west and north-east corners of the box about the border.
    pub fn bounds(&self) -> (Point, Point) {
        let mut points: Vec<Point> = self.corners().collect();
        for piece in &self.pieces {
            if let Piece::Arc { centre: Point { x, y }, radius: r, .. } = *piece {
                let extremes = [(x + r, y), (x - r, y), (x, y + r), (x, y - r)];
                points.extend(extremes.map(|extreme| piece.nearest(extreme.into())));
            }
        }
        points.iter().fold((points[0], points[0]), |(low, high), p| {
            (
                Point::new(low.x.min(p.x), low.y.min(p.y)),
                Point::new(high.x.max(p.x), high.y.max(p.y)),
            )
        })
    }
}

fn edges(boundary: &Boundary) -> Vec<Piece> {
    match boundary {
        &Boundary::Circle { centre, radius, .. } => {
            vec![Piece::Arc { centre, radius, from: 0.0, sweep: TAU }]
        }
        Boundary::Polygon { corners, .. } => {
            let next = corners.iter().cycle().skip(1);
            corners.iter().zip(next).map(|(&from, &to)| Piece::Line { from, to }).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `p` lies inside `boundary`. On the edge, rounding decides.
#[inline]
pub(super) fn encloses(boundary: &Boundary, p: Point) -> bool {
    match boundary {
        &Boundary::Circle { centre, radius, .. } => {
            (p.x - centre.x).powi(2) + (p.y - centre.y).powi(2) <= radius * radius
        }
        Boundary::Polygon { corners, .. } => {
            let mut inside = false;
            let mut a = corners[corners.len() - 1];
            for &b in corners {
                if (a.y > p.y) != (b.y > p.y) {
                    inside ^= p.x - a.x < (b.x - a.x) * (p.y - a.y) / (b.y - a.y);
                }
                a = b;
            }
            inside
        }
        _ => false,
    }
}
