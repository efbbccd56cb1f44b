//! The energy of a lone turbine, over a site whose climate varies.

use leeward_core::{Farm, FlowCases, Place, Point};
use rayon::prelude::*;

use super::GWH_PER_WATT;
use crate::{Error, Site};

/// About how many flow cases may be looked up to draw one map.
const EFFORT: f64 = 4e6;

/// The annual energy without wakes in GWh, on a grid over the site's box.
#[derive(Debug, Clone)]
pub(super) struct Resource {
    bounds: (Point, Point),
    side: usize,
    gwh: Vec<f64>,
}

impl Resource {
    /// The map for turbine `index` of `farm`. It has one node if the climate is uniform.
    pub fn new(farm: &Farm, index: usize, cases: &FlowCases, site: &Site) -> Result<Self, Error> {
        let side = match cases.local_climate() {
            Some(_) => ((EFFORT / cases.cases().len() as f64).sqrt() as usize).clamp(12, 96),
            None => 1,
        };
        let (turbine, (low, high)) = (farm.turbine(index), site.bounds());
        let node = |node: usize| {
            let share = |along: usize| along as f64 / (side - 1).max(1) as f64;
            let x = low.x + share(node % side) * (high.x - low.x);
            let y = low.y + share(node / side) * (high.y - low.y);
            // The climate need not be known off the site.
            let place =
                Place::new(Some(index), site.nearest(Point::new(x, y)), turbine.hub_height());
            let flows = cases.at(place, cases.by_direction())?;
            let watts = flows.iter().map(|flow| flow.probability * turbine.power(flow.speed));
            Ok(watts.sum::<f64>() * GWH_PER_WATT)
        };
        let nodes: Vec<Result<f64, Error>> = (0..side * side).into_par_iter().map(node).collect();
        Ok(Self { bounds: (low, high), side, gwh: nodes.into_iter().collect::<Result<_, _>>()? })
    }

    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        if self.side == 1 {
            return self.gwh[0];
        }
        let (low, high) = self.bounds;
        let cell = |share: f64| {
            let along = share.clamp(0.0, 1.0) * (self.side - 1) as f64;
            let node = (along as usize).min(self.side - 2);
            (node, along - node as f64)
        };
        let (column, east) = cell((point.x - low.x) / (high.x - low.x));
        let (row, north) = cell((point.y - low.y) / (high.y - low.y));
        let along = |row: usize| {
            let west = row * self.side + column;
            self.gwh[west] + east * (self.gwh[west + 1] - self.gwh[west])
        };
        along(row) + north * (along(row + 1) - along(row))
    }
}
