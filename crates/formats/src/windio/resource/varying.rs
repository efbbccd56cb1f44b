//! Tables and time series that differ from turbine to turbine, or over a grid.

use std::sync::Arc;

use leeward_core::{
    Direction, Error as CoreError, Farm, FlowCase, FlowCases, LocalClimate, LocalFlow, Place, Point,
};
use leeward_wind_resource::mean_direction;

use super::field::{Axis, Field, Fields, Index};
use super::{Air, vary};
use crate::{Error, Location};

const GRID: [Axis; 3] = [Axis::X, Axis::Y, Axis::Height];
/// The most places at which a resource gives the wind.
const MAX_NODES: usize = 4_000_000;

/// The places at which the wind is given.
#[derive(Debug)]
pub(super) struct Space {
    pub turbines: Option<usize>,
    /// Rising x, y and heights with their positions in the file; one entry if nothing varies.
    pub axes: [(Vec<f64>, Vec<usize>); 3],
}

impl Space {
    pub fn read<'a>(
        fields: &Fields,
        used: impl Iterator<Item = &'a Field> + Clone,
    ) -> Result<Self, Error> {
        let [x, y, heights] = GRID.map(|axis| {
            if vary(used.clone(), &[axis]) { fields.sorted(axis) } else { Ok((vec![0.0], vec![0])) }
        });
        let turbines = vary(used, &[Axis::Turbine]).then(|| fields.length(Axis::Turbine));
        let space = Self { turbines, axes: [x?, y?, heights?] };
        if space.count() > MAX_NODES {
            return Err(fields.view.location().limit(MAX_NODES as u64, "places with a climate"));
        }
        Ok(space)
    }

    fn count(&self) -> usize {
        let lengths = self.axes.iter().map(|(values, _)| values.len());
        lengths.fold(self.turbines.unwrap_or(1), usize::saturating_mul)
    }

    pub fn is_uniform(&self) -> bool {
        self.count() == 1
    }

    /// Every place: by turbine, then by x, y and height.
    pub fn nodes(&self) -> impl Iterator<Item = Index> {
        (0..self.count()).map(|mut number| {
            let mut index = Index::default();
            for (axis, (_, order)) in GRID.into_iter().zip(&self.axes).rev() {
                index = index.with(axis, order[number % order.len()]);
                number /= order.len();
            }
            index.with(Axis::Turbine, number)
        })
    }

    /// The nodes around `place` with their weights. Beyond a grid its edge holds.
    fn weights(&self, place: Place) -> Vec<(Index, f64)> {
        let (count, start) = (self.turbines.unwrap_or(1), Index::default());
        let mut weights = match place.turbine.filter(|&turbine| turbine < count) {
            Some(turbine) => vec![(start.with(Axis::Turbine, turbine), 1.0)],
            None => {
                (0..count).map(|t| (start.with(Axis::Turbine, t), 1.0 / count as f64)).collect()
            }
        };
        for ((axis, (values, order)), value) in GRID.into_iter().zip(&self.axes).zip(along(place)) {
            if values.len() > 1 {
                let upper = values.partition_point(|&v| v <= value).clamp(1, values.len() - 1);
                let share = (value - values[upper - 1]) / (values[upper] - values[upper - 1]);
                let share = share.clamp(0.0, 1.0);
                let sides = [(order[upper - 1], 1.0 - share), (order[upper], share)];
                let split = |(index, weight): (Index, f64)| {
                    sides.map(|(position, share)| (index.with(axis, position), weight * share))
                };
                weights = weights.into_iter().flat_map(split).filter(|w| w.1 > 0.0).collect();
            }
        }
        weights
    }

    fn check_covers(&self, place: Place) -> Result<(), CoreError> {
        for ((axis, (values, _)), value) in GRID.into_iter().zip(&self.axes).zip(along(place)) {
            if let [first, .., last] = values[..]
                && !(first - 1e-6..=last + 1e-6).contains(&value)
            {
                let (name, Point { x, y }) = (axis.name(), place.position);
                let reason = format!("{name} is {value} m, and the file spans {first} to {last} m");
                return Err(CoreError::NoClimate { x, y, reason });
            }
        }
        Ok(())
    }
}

fn along(place: Place) -> [f64; 3] {
    [place.position.x, place.position.y, place.height]
}

#[derive(Debug)]
pub(super) enum Cases {
    Table { directions: Vec<f64>, speeds: Vec<f64>, probability: Field, given: Option<Field> },
    Series { records: Vec<usize>, speed: Field, direction: Field, weight: Option<Field> },
}

pub(super) struct Varying {
    pub cases: Cases,
    pub air: Air,
    pub space: Space,
}

impl std::fmt::Debug for Varying {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Varying").field("space", &self.space).finish_non_exhaustive()
    }
}

impl Varying {
    /// Cases that are the mean over the farm's hubs, and a local climate that corrects them.
    pub fn flow_cases(self: &Arc<Self>, farm: &Farm, at: &Location) -> Result<FlowCases, Error> {
        let count = farm.turbine_count();
        if let Some(given) = self.space.turbines.filter(|&given| given != count) {
            let cause = format!("the wind is given for {given} turbines, but the farm has {count}");
            return Err(at.clone().invalid(cause));
        }
        self.mean_cases(farm).map_err(|cause| at.clone().invalid(cause))
    }

    fn mean_cases(self: &Arc<Self>, farm: &Farm) -> Result<FlowCases, CoreError> {
        let mut weights = std::collections::BTreeMap::new();
        for (i, (&position, turbine)) in farm.positions().iter().zip(farm.turbines()).enumerate() {
            let place = Place::new(Some(i), position, turbine.hub_height());
            self.space.check_covers(place)?;
            for (index, weight) in self.space.weights(place) {
                *weights.entry(index).or_insert(0.0) += weight / farm.turbine_count() as f64;
            }
        }
        let weights: Vec<_> = weights.into_iter().collect();
        let count = match &self.cases {
            Cases::Table { directions, speeds, .. } => directions.len() * speeds.len(),
            Cases::Series { records, .. } => records.len(),
        };
        let case = |case| {
            let (flow, from) = (self.flow(case, &weights), self.direction(case, &weights)?);
            let plain = FlowCase::new(from, flow.speed, flow.probability)?;
            flow.turbulence_intensity.map_or(Ok(plain), |i| plain.with_turbulence_intensity(i))
        };
        let mut cases = FlowCases::new((0..count).map(case).collect::<Result<_, _>>()?)?;
        if !self.space.is_uniform() || self.air.operating.is_some() {
            cases = cases.with_local_climate(self.clone());
        }
        Ok(self.air.shear.into_iter().fold(cases, FlowCases::with_shear))
    }

    fn index(&self, case: usize, node: Index) -> Index {
        match &self.cases {
            Cases::Table { speeds, .. } => node
                .with(Axis::Direction, case / speeds.len())
                .with(Axis::Speed, case % speeds.len()),
            Cases::Series { records, .. } => node.with(Axis::Time, records[case]),
        }
    }

    fn direction(&self, case: usize, weights: &[(Index, f64)]) -> Result<Direction, CoreError> {
        let field = match &self.cases {
            Cases::Table { directions, speeds, .. } => {
                return Direction::from_degrees(directions[case / speeds.len()]);
            }
            Cases::Series { direction, .. } => direction,
        };
        let at = |node| Direction::from_degrees(field.at(self.index(case, node)));
        let first = at(weights[0].0)?;
        if !vary([field], &Axis::SPACE) {
            return Ok(first);
        }
        let all = weights.iter().filter_map(|&(node, weight)| Some((at(node).ok()?, weight)));
        Ok(mean_direction(all).unwrap_or(first))
    }

    fn mean(&self, field: &Field, case: usize, weights: &[(Index, f64)]) -> f64 {
        if !vary([field], &Axis::SPACE) {
            return field.at(self.index(case, Index::default()));
        }
        weights.iter().map(|&(node, weight)| weight * field.at(self.index(case, node))).sum()
    }

    fn flow(&self, case: usize, weights: &[(Index, f64)]) -> LocalFlow {
        let mean = |field: &Field| self.mean(field, case, weights);
        let mut flow = LocalFlow::default();
        (flow.speed, flow.probability) = match &self.cases {
            Cases::Table { speeds, probability, given, .. } => {
                (speeds[case % speeds.len()], mean(probability) * given.as_ref().map_or(1.0, mean))
            }
            Cases::Series { records, speed, weight, .. } => {
                (mean(speed), weight.as_ref().map_or(1.0 / records.len() as f64, mean))
            }
        };
        flow.speed *= self.air.density_factor.as_ref().map_or(1.0, mean);
        flow.turbulence_intensity = self.air.intensity.as_ref().map(mean).filter(|i| !i.is_nan());
        flow
    }
}

impl LocalClimate for Varying {
    fn localise(
        &self,
        place: Place,
        cases: &[FlowCase],
        indices: &[usize],
        flows: &mut [LocalFlow],
    ) -> Result<(), CoreError> {
        let weights = self.space.weights(place);
        let shear = self.air.shear.map_or(1.0, |shear| shear.factor(place.height));
        let intensity_varies = vary(&self.air.intensity, &Axis::SPACE);
        let operating = self.air.operating.as_ref().filter(|_| place.turbine.is_some());
        for (&case, flow) in indices.iter().zip(flows) {
            // Scaling keeps what the caller has since done to the cases, such as other shear.
            let local = self.flow(case, &weights);
            let mean_speed = cases.get(case).map_or(0.0, FlowCase::speed);
            let factor = if mean_speed > 0.0 { flow.speed / mean_speed } else { shear };
            (flow.speed, flow.probability) = (local.speed * factor, local.probability);
            if intensity_varies {
                flow.turbulence_intensity = local.turbulence_intensity;
            }
            // A turbine in a calm makes neither power nor wake.
            if operating.is_some_and(|field| self.mean(field, case, &weights) < 0.5) {
                flow.speed = 0.0;
            }
        }
        Ok(())
    }
}
