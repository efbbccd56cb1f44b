//! One turbine's wake on another in every direction, tabulated by distance and bearing.

use std::f32::consts::{FRAC_PI_2, PI};

use fearless_simd::{f32x16, i32x16, prelude::*};
use leeward_wake_models::FrozenWake;

use super::LANES;
use super::rose::Compass;
use crate::Error;

/// Rings are the `f32` squares of distance whose lowest so many bits are zero: eight to a doubling.
const RING_BITS: u32 = 21;

/// The most between two tabulated bearings, in degrees. The narrowest wakes are ten times wider.
const BEARING_STEP: f64 = 1.0 / 3.0;

/// A smaller deficit counts as none.
const NEGLIGIBLE: f64 = 1e-4;

/// The nodes of the tables.
///
/// Turning a pair by one step of the compass shifts its deficits by one direction, so only bearings
/// within one step are stored, each as a row that runs round the compass and a block beyond.
#[derive(Debug, Clone)]
pub(super) struct Mesh {
    compass: Compass,
    first_ring: u32,
    rings: usize,
    /// The number of intervals in one step of the compass.
    phases: usize,
}

/// Where a block of pairs falls in the tables.
#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub(super) struct Lookup {
    /// The start of the row that is nearer and earlier.
    pub row: [i32; LANES],
    pub ring: [i32; LANES],
    /// The last direction that does not blow past the pair's bearing.
    pub shift: [i32; LANES],
    /// The weights of the four rows about the pair.
    pub weights: [[f32; LANES]; 4],
}

impl Mesh {
    pub fn new(compass: Compass, nearest: f64, farthest: f64) -> Self {
        let ring = |distance: f64| ((distance * distance) as f32).to_bits() >> RING_BITS;
        let first_ring = ring(nearest);
        let rings = (ring(farthest.max(nearest)) - first_ring) as usize + 2;
        let phases = (compass.step().to_degrees() / BEARING_STEP - 1e-9).ceil() as usize;
        Self { compass, first_ring, rings, phases }
    }

    fn row_length(&self) -> usize {
        self.compass.count + LANES
    }

    fn ring_length(&self) -> usize {
        (self.phases + 1) * self.row_length()
    }

    /// Finds the pairs whose targets lie `(dx, dy)` from their sources, with x along direction 0.
    /// A target whose `standing` is 0 gets weights of 0.
    #[inline(always)]
    pub fn locate<S: Simd>(
        &self,
        dx: f32x16<S>,
        dy: f32x16<S>,
        standing: f32x16<S>,
        squared: bool,
        lookup: &mut Lookup,
    ) {
        let square = dx.mul_add(dx, dy * dy);
        let lowest = f32::from_bits(self.first_ring << RING_BITS);
        let highest = f32::from_bits(((self.first_ring + self.rings as u32 - 1) << RING_BITS) - 1);
        let square = square.max(lowest);
        let bits: i32x16<S> = square.min(highest).bitcast();
        let ring = (bits >> RING_BITS) - self.first_ring as i32;
        let outer = (bits & ((1 << RING_BITS) - 1)).to_float::<f32x16<S>>()
            * (1.0 / (1 << RING_BITS) as f32);

        let count = self.compass.count as f32;
        let steps = (bearing(dx, dy) * (count / (2.0 * PI))).min(count * (1.0 - 2e-7));
        let shift = steps.floor();
        let phases = (steps - shift) * self.phases as f32;
        let phase = phases.floor().min(self.phases as f32 - 1.0);
        let later = phases - phase;

        let row = ring * self.ring_length() as i32
            + phase.to_int::<i32x16<S>>() * self.row_length() as i32;
        row.store_array(&mut lookup.row);
        ring.store_array(&mut lookup.ring);
        shift.to_int::<i32x16<S>>().store_array(&mut lookup.shift);
        let decay = standing / if squared { square } else { square.sqrt() };
        let (far, near) = (decay * outer, decay - decay * outer);
        let weights = [near - near * later, near * later, far - far * later, far * later];
        for (weight, lanes) in weights.into_iter().zip(&mut lookup.weights) {
            weight.store_array(lanes);
        }
    }
}

/// The angle of `(x, y)` in [0, 2π], within 2e-5.
#[inline(always)]
fn bearing<S: Simd>(x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
    let t = x.abs().min(y.abs()) / x.abs().max(y.abs()).max(1e-20);
    let s = t * t;
    let series = s.mul_add(0.020_835_1, -0.085_133).mul_add(s, 0.180_141).mul_add(s, -0.330_299_5);
    let angle = series.mul_add(s, 0.999_866) * t;
    let angle = y.abs().simd_gt(x.abs()).select(-angle + FRAC_PI_2, angle);
    let angle = x.simd_lt(0.0).select(-angle + PI, angle);
    y.simd_lt(0.0).select(-angle + 2.0 * PI, angle)
}

/// What one wake adds to the sum of deficits, or of their squares.
///
/// Entries are multiplied by the distance, or by its square, which leaves them nearly level.
#[derive(Debug, Clone)]
pub(super) struct Table {
    values: Vec<f32>,
    row_length: usize,
    ring_length: usize,
    /// By ring, how many directions to each side of the pair's bearing can hold a wake.
    pub reach: Vec<usize>,
}

impl Table {
    pub fn new(mesh: &Mesh, wake: &FrozenWake, squared: bool) -> Result<Self, Error> {
        let (count, phases) = (mesh.compass.count, mesh.phases);
        let (circle, quarter) = (count * phases, count * phases / 4);
        let angle = |node: usize| mesh.compass.step() * node as f64 / phases as f64;
        let bearings: Vec<(f64, f64)> = (0..quarter).map(|node| angle(node).sin_cos()).collect();
        let mut values = Vec::with_capacity(mesh.rings * mesh.ring_length());
        let (mut reach, mut deficits) = (Vec::new(), vec![0.0; quarter]);
        for ring in 0..mesh.rings as u32 {
            let distance = f64::from(f32::from_bits((mesh.first_ring + ring) << RING_BITS)).sqrt();
            let (across, along): (Vec<f64>, Vec<f64>) =
                bearings.iter().map(|(sin, cos)| (distance * sin, distance * cos)).unzip();
            wake.deficits(&along, &across, &mut deficits)?;
            let width = deficits
                .iter()
                .rposition(|&deficit| deficit > NEGLIGIBLE)
                .map_or(0, |last| last + 1);
            reach.push(width.div_ceil(phases));
            for phase in 0..=phases {
                values.extend((0..mesh.row_length()).map(|direction| {
                    let node = (direction * phases + circle - phase) % circle;
                    let deficit = deficits[..width].get(node.min(circle - node)).unwrap_or(&0.0);
                    (deficit.max(0.0) * distance).powi(if squared { 2 } else { 1 }) as f32
                }));
            }
        }
        let reach = reach.windows(2).map(|pair| pair[0].max(pair[1])).collect();
        Ok(Self { values, row_length: mesh.row_length(), ring_length: mesh.ring_length(), reach })
    }

    #[inline(always)]
    pub fn reader(&self) -> Reader<'_> {
        let (all, row, ring) = (&self.values[..], self.row_length, self.ring_length);
        let length = all.len() - ring - row;
        Reader([
            &all[..length],
            &all[row..][..length],
            &all[ring..][..length],
            &all[ring + row..][..length],
        ])
    }
}

/// A table from four starts, a bearing and a ring apart. Equal lengths leave one bound to check.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reader<'a>([&'a [f32]; 4]);

impl Reader<'_> {
    /// The block that starts at `start`, blended with the next bearing and the next ring.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, start: usize, lookup: &Lookup, lane: usize) -> f32x16<S> {
        let mut sum =
            f32x16::from_slice(simd, &self.0[0][start..start + LANES]) * lookup.weights[0][lane];
        for corner in 1..4 {
            let values = f32x16::from_slice(simd, &self.0[corner][start..start + LANES]);
            sum = values.mul_add(lookup.weights[corner][lane], sum);
        }
        sum
    }
}
