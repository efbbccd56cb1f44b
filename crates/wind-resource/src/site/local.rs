//! What the solver asks of a [`SiteClimate`] for every turbine and direction.

use std::sync::Arc;

use leeward_core::simd::{Kernel, Lanes, MAX_WIDTH, dispatch};
use leeward_core::{Direction, FlowCase, FlowCases, LocalClimate, LocalFlow, Place};
use ndarray::Array2;

use super::SiteClimate;
use crate::{Error, Sectors, SpeedBins, Turbulence};

/// Keeps a wind that the mean rose never sees available to a turbine that does see it.
const LEAST_PROBABILITY: f64 = 1e-30;

/// Scales each case's probability by that of its bin at a place over that in the mean rose. Being a
/// ratio, it also serves cases that were merged or drawn from the ones it was made for.
#[derive(Debug)]
struct Reweighting {
    site: SiteClimate,
    directions: Sectors,
    /// The roses' sectors that each direction overlaps.
    shares: Vec<Vec<(usize, f64)>>,
    bins: SpeedBins,
    /// The logarithms of the bins' edges, padded to whole lanes.
    log_edges: Vec<f64>,
    /// One over the mean rose's probability, by `[direction, speed]`.
    inverse_mean: Array2<f64>,
    turbulence_varies: bool,
}

pub(super) fn flow_cases(
    site: &SiteClimate,
    directions: Sectors,
    bins: SpeedBins,
) -> Result<FlowCases, Error> {
    let mut mean = site.mean_rose()?.tabulated(&directions, &bins);
    mean.probability.mapv_inplace(|p| p.max(LEAST_PROBABILITY));
    let first = site.roses[0].turbulence();
    let turbulence_varies =
        site.turbulence.is_none() && site.roses.iter().any(|rose| rose.turbulence() != first);
    mean.turbulence = site.turbulence.as_ref().or(first).cloned();
    if let Some(first) = first.filter(|_| turbulence_varies) {
        let (sectors, all) = (first.sectors(), site.equal_weights());
        let values = Array2::from_shape_fn((sectors.count(), bins.count()), |(sector, bin)| {
            let tables = tables(site, &all, sectors.centres()[sector]);
            intensity(&tables, bins.centres()[bin]).min(2.0)
        });
        mean.turbulence = Some(Turbulence::table(sectors.clone(), bins.centres().into(), values)?);
    }
    let mut log_edges: Vec<f64> = bins.edges().iter().map(|edge| edge.max(1e-300).ln()).collect();
    log_edges.resize(log_edges.len().next_multiple_of(MAX_WIDTH), 0.0);
    let local = Reweighting {
        site: site.clone(),
        shares: site.roses[0].sectors().shares(&directions),
        directions,
        log_edges,
        bins,
        inverse_mean: mean.probability.mapv(f64::recip),
        turbulence_varies,
    };
    Ok(mean.flow_cases()?.with_local_climate(Arc::new(local)))
}

/// A rose's turbulence, the sector of it that is wanted, and its weight.
type Table<'a> = (&'a Turbulence, usize, f64);

fn tables<'a>(site: &'a SiteClimate, weights: &[(usize, f64)], from: Direction) -> Vec<Table<'a>> {
    let table = |&(index, weight): &(usize, f64)| {
        site.roses[index].turbulence().map(|t| (t, t.sectors().index(from), weight))
    };
    weights.iter().filter_map(table).collect()
}

fn intensity(tables: &[Table], speed: f64) -> f64 {
    tables.iter().map(|&(table, sector, weight)| weight * table.in_sector(sector, speed)).sum()
}

/// Adds to `above` the probability that one sector's wind exceeds each edge.
struct Exceedances<'a> {
    /// The sector's share of the year, its A and its k.
    sector: [f64; 3],
    log_edges: &'a [f64],
    above: &'a mut [f64],
}

impl Kernel for Exceedances<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let [share, scale, shape] = self.sector;
        let log_scale = scale.ln();
        let chunks = self.above.chunks_exact_mut(L::WIDTH);
        for (above, log_edges) in chunks.zip(self.log_edges.chunks_exact(L::WIDTH)) {
            // Beyond these limits the result is 1 or 0 to the last digit that matters.
            let power = ((zero.load(log_edges) - log_scale) * shape).at_least(-50.0).at_most(6.0);
            (zero.load(above) + (-power.exp()).exp() * share).store(above);
        }
    }
}

impl Reweighting {
    /// Fills `above` with the probability of wind from direction `index` above each edge.
    fn exceedances(&self, weights: &[(usize, f64)], index: usize, above: &mut [f64]) {
        above.fill(0.0);
        for &(sector, share) in &self.shares[index] {
            let [frequency, scale, shape] = self.site.parameters(weights, sector);
            let sector = [share * frequency, scale, shape];
            dispatch(Exceedances { sector, log_edges: &self.log_edges, above });
        }
    }
}

impl LocalClimate for Reweighting {
    fn localise(
        &self,
        place: Place,
        cases: &[FlowCase],
        indices: &[usize],
        flows: &mut [LocalFlow],
    ) -> Result<(), leeward_core::Error> {
        let weights = self.site.weights(place);
        let mut above = vec![0.0; self.log_edges.len()];
        let (mut direction, mut row, mut turbulence) = (None, usize::MAX, Vec::new());
        let (first, last) = (self.bins.centres()[0], self.bins.count() - 1);
        for (case, flow) in indices.iter().filter_map(|&index| cases.get(index)).zip(flows) {
            if direction != Some(case.direction()) {
                direction = Some(case.direction());
                let index = self.directions.index(case.direction());
                if index != row {
                    row = index;
                    self.exceedances(&weights, row, &mut above);
                }
                if self.turbulence_varies {
                    turbulence = tables(&self.site, &weights, case.direction());
                }
            }
            // The bins are 1 m/s wide, and the cast takes what lies below them to the first.
            let bin = ((case.speed() - first + 0.5) as usize).min(last);
            let here = (above[bin] - above[bin + 1]).max(0.0);
            flow.probability *= here * self.inverse_mean[[row, bin]];
            if self.turbulence_varies {
                flow.turbulence_intensity = Some(intensity(&turbulence, case.speed()));
            }
        }
        Ok(())
    }
}
