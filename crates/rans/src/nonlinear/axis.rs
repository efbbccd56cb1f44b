//! The cells along one axis: even where the rotors are, and growing away from them.

use leeward_wake_models::flow_solver::bracket;

use std::ops::Range;

/// The cells beyond each end, which hold the boundary's values. The limiter looks two cells upwind.
pub(super) const GHOSTS: usize = 2;

/// The most that one cell is wider than its neighbour. More would cost the scheme its accuracy.
pub(super) const GROWTH: f64 = 1.2;

/// What lies beyond the end of an axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum End {
    /// Undisturbed air at zero pressure, which may come and go.
    Open,
    /// Undisturbed air that drives the flow by its stress, but does not mix with it.
    Lid,
    /// Nothing diffuses through it, and the speed through it stays as it is.
    Closed,
}

/// Lists by cell count the ghosts, and an entry for a face is that of the cell above it.
#[derive(Debug)]
pub(super) struct Axis {
    pub faces: Vec<f64>,
    pub centres: Vec<f64>,
    pub inverse_width: Vec<f32>,
    /// One over the distance between the centres on either side of a face; zero where it is closed.
    pub inverse_gap: Vec<f32>,
    /// The same, but zero wherever pressure cannot move air through the face.
    pub open_gap: Vec<f32>,
    /// One over the distance between a cell's two neighbours.
    pub inverse_span: Vec<f32>,
    /// The lower cell's share of the volume around a face.
    pub lower_share: Vec<f32>,
}

impl Axis {
    pub fn new(inner_faces: &[f64], ends: [End; 2]) -> Self {
        let count = inner_faces.len() - 1;
        let (first, last) = (inner_faces[0], inner_faces[count]);
        let (low_width, high_width) = (inner_faces[1] - first, last - inner_faces[count - 1]);
        let below = (1..=GHOSTS).rev().map(|ghost| first - low_width * ghost as f64);
        let above = (1..=GHOSTS).map(|ghost| last + high_width * ghost as f64);
        let faces: Vec<f64> = below.chain(inner_faces.iter().copied()).chain(above).collect();
        let centres: Vec<f64> = faces.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();

        let cells = centres.len();
        let listed = |entry: &dyn Fn(usize) -> f64| -> Vec<f32> {
            (0..cells).map(|cell| entry(cell) as f32).collect()
        };
        let width = |cell: usize| faces[cell + 1] - faces[cell];
        let gap = |face: usize| width(face.saturating_sub(1)).midpoint(width(face));
        let end_at = |face: usize| match face {
            ..=GHOSTS => Some(ends[0]),
            _ => (face >= GHOSTS + count).then_some(ends[1]),
        };
        let inverse_gap_if = |face: usize, holds: bool| if holds { 1.0 / gap(face) } else { 0.0 };
        Self {
            inverse_width: listed(&|cell| 1.0 / width(cell)),
            inverse_gap: listed(&|face| inverse_gap_if(face, end_at(face) != Some(End::Closed))),
            open_gap: listed(&|face| {
                inverse_gap_if(face, end_at(face).is_none_or(|end| end == End::Open))
            }),
            inverse_span: listed(&|cell| 1.0 / (gap(cell) + gap((cell + 1).min(cells - 1)))),
            lower_share: listed(&|face| 0.5 * width(face.saturating_sub(1)) / gap(face)),
            faces,
            centres,
        }
    }

    /// The cells with the ghosts.
    pub fn len(&self) -> usize {
        self.centres.len()
    }

    /// The cells without them.
    pub fn inner(&self) -> Range<usize> {
        GHOSTS..self.len() - GHOSTS
    }

    pub fn width(&self, cell: usize) -> f64 {
        self.faces[cell + 1] - self.faces[cell]
    }

    /// The two inner cells around `place`, with their weights. Beyond them the outermost counts alone.
    pub fn around(&self, place: f64) -> [(usize, f64); 2] {
        bracket(&self.centres[self.inner()], place).map(|(cell, weight)| (cell + GHOSTS, weight))
    }
}

/// Faces that are `spacing` apart throughout each of the `fine` stretches, and that reach on for
/// the two `margins` beyond the outermost.
pub(super) fn graded(mut fine: Vec<(f64, f64)>, spacing: f64, margins: [f64; 2]) -> Vec<f64> {
    fine.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut merged: Vec<(f64, f64)> = Vec::new();
    for (low, high) in fine {
        // Cells cannot grow and shrink again in a gap of a few.
        match merged.last_mut().filter(|last| low < last.1 + 10.0 * spacing) {
            Some(last) => last.1 = last.1.max(high),
            None => merged.push((low, high)),
        }
    }

    let mut faces: Vec<f64> = Vec::new();
    for (low, high) in merged {
        let count = ((high - low) / spacing - 1e-6).ceil();
        let first = low.midpoint(high) - 0.5 * count * spacing;
        if let Some(&last) = faces.last() {
            let (half, steps) = (0.5 * (first - last), growing(spacing, 0.5 * (first - last)));
            let fit = half / steps[steps.len() - 1];
            faces.extend(steps.iter().map(|step| last + fit * step));
            faces.extend(steps.iter().rev().skip(1).map(|step| first - fit * step));
        } else {
            faces.extend(growing(spacing, margins[0]).iter().rev().map(|step| first - step));
        }
        faces.extend((0..=count as usize).map(|face| first + face as f64 * spacing));
    }
    let last = faces[faces.len() - 1];
    faces.extend(growing(spacing, margins[1]).iter().map(|step| last + step));
    faces
}

/// The far faces of cells that grow from `spacing` until they cover `length`.
fn growing(spacing: f64, length: f64) -> Vec<f64> {
    let (mut faces, mut width, mut covered) = (Vec::new(), spacing, 0.0);
    while covered < length {
        width *= GROWTH;
        covered += width;
        faces.push(covered);
    }
    faces
}
