//! The flow cases, gathered into evenly spaced directions.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use leeward_core::{Farm, FlowCases, Place, Turbine};

use super::LANES;
use crate::Error;

/// Speeds are merged in bins of this width, in m/s.
const SPEED_BIN: f64 = 0.25;

/// An even number of evenly spaced directions, so that each has its opposite.
#[derive(Debug, Clone, Copy)]
pub(super) struct Compass {
    pub count: usize,
    /// Where the wind of bin 0 blows to, in radians anticlockwise from east, as the bins run.
    pub first: f64,
}

impl Compass {
    /// The coarsest compass that has all directions of `cases`, or else one of whole degrees.
    pub fn of(cases: &FlowCases) -> Self {
        let mut headings: Vec<f64> =
            cases.by_direction().iter().map(|&k| heading(cases, k)).collect();
        headings.dedup();
        let first = headings[0];
        let fits = |&count: &usize| {
            let bins = count as f64 / TAU;
            let off = |heading: &f64| (heading - first) * bins - ((heading - first) * bins).round();
            headings.iter().all(|heading| off(heading).abs() < 2e-4 * bins)
        };
        let count = (2..360).step_by(2).find(fits).unwrap_or(360);
        Self { count: count * (LANES / count).max(1), first }
    }

    /// The angle between two directions, in radians.
    pub fn step(&self) -> f64 {
        TAU / self.count as f64
    }

    /// The number of vectors that hold a value for every direction.
    pub fn blocks(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    fn bin(&self, heading: f64) -> usize {
        ((heading - self.first).rem_euclid(TAU) / self.step()).round() as usize % self.count
    }
}

fn heading(cases: &FlowCases, index: usize) -> f64 {
    let along = cases.cases()[index].direction().downwind();
    along.y.atan2(along.x)
}

/// The wind that one class of turbines meets.
#[derive(Debug)]
pub(super) struct Rose {
    /// For each direction, its speeds and their probabilities.
    pub bins: Vec<Vec<(f64, f64)>>,
    /// The mean ambient turbulence intensity.
    pub turbulence_intensity: Option<f64>,
}

impl Rose {
    /// The mean of the wind at the turbines `members` of `farm`.
    pub fn new(
        compass: &Compass,
        farm: &Farm,
        members: &[usize],
        cases: &FlowCases,
    ) -> Result<Self, Error> {
        let places = if cases.local_climate().is_some() { members.len().min(8) } else { 1 };
        let indices = cases.by_direction();
        let mut merged = vec![BTreeMap::<u32, (f64, f64)>::new(); compass.count];
        let mut turbulence = (0.0, 0.0);
        for place in 0..places {
            let turbine = members[place * members.len() / places];
            let height = farm.turbine(turbine).hub_height();
            let flows =
                cases.at(Place::new(Some(turbine), farm.positions()[turbine], height), indices)?;
            for (&index, flow) in indices.iter().zip(flows) {
                let probability = flow.probability / places as f64;
                if probability > 0.0 {
                    let bin = &mut merged[compass.bin(heading(cases, index))];
                    let sums = bin.entry(speed_bin(flow.speed)).or_default();
                    *sums = (sums.0 + probability * flow.speed, sums.1 + probability);
                }
                if let Some(intensity) = flow.turbulence_intensity {
                    let weight = probability * farm.turbine(turbine).power(flow.speed) + 1e-12;
                    turbulence = (turbulence.0 + weight * intensity, turbulence.1 + weight);
                }
            }
        }
        let means =
            |bin: &BTreeMap<_, (f64, f64)>| bin.values().map(|&(sum, p)| (sum / p, p)).collect();
        Ok(Self {
            bins: merged.iter().map(means).collect(),
            turbulence_intensity: (turbulence.1 > 0.0).then(|| turbulence.0 / turbulence.1),
        })
    }

    /// The mean speed, weighted by how much energy a wake takes from `turbine` at each.
    pub fn telling_speed(&self, turbine: &Turbine) -> f64 {
        let (mut sum, mut weights) = (0.0, 0.0);
        for &(speed, probability) in self.bins.iter().flatten() {
            let loss = turbine.power(speed) - turbine.power(0.85 * speed);
            let weight = probability * loss.max(1e-9);
            (sum, weights) = (sum + weight * speed, weights + weight);
        }
        if sum > 0.0 { sum / weights } else { 1.0 }
    }
}

pub(super) fn speed_bin(speed: f64) -> u32 {
    (speed / SPEED_BIN).round() as u32
}
