//! Filling a block's lanes with flow cases.

use leeward_core::simd::Lanes;
use leeward_core::{Direction, LocalFlow, Place, Point};

use super::field::{controls, headings, inflow};
use super::response::Reading;
use super::table::vectors;
use super::{PACK, Work};
use crate::Error;

impl Work<'_> {
    /// Loads these cases, which are sorted by direction, and sorts the turbines downwind.
    pub fn load(&mut self, indices: &[usize]) -> Result<(), Error> {
        self.assign_lanes(indices);
        self.reserve(false);
        let (first, last) = (self.direction(0), self.direction(self.block.cases.len() - 1));
        self.block.degrees = 0.5 * (first.degrees() + last.degrees());
        self.block.spread = 0.5 * (last.degrees() - first.degrees()).to_radians();
        let mut heading = (first, first.downwind());
        for lane in 0..self.block.cases.len() {
            let direction = self.direction(lane);
            if direction != heading.0 {
                heading = (direction, direction.downwind());
            }
            *self.state.headings.lane_mut(0, headings::EAST, lane) = heading.1.x;
            *self.state.headings.lane_mut(0, headings::NORTH, lane) = heading.1.y;
        }
        self.order
            .sort(Direction::from_degrees(self.block.degrees)?.downwind(), &self.setup.rotors);
        for row in 0..self.setup.inflow_rows() {
            let flows = self.flows(row, Point::default())?;
            self.set_inflow(row, &flows)?;
        }
        stage!(self, gross_power);
        self.load_controls();
        Ok(())
    }

    /// Gives each direction packs of its own where that takes no more of them, since the vectors of
    /// one direction can share their geometry.
    fn assign_lanes(&mut self, indices: &[usize]) {
        let (cases, block) = (self.setup.cases.cases(), &mut self.block);
        block.packs = indices.len().div_ceil(PACK);
        let runs = |apart: bool| {
            indices.chunk_by(move |&a, &b| !apart || cases[a].direction() == cases[b].direction())
        };
        let apart = runs(true).map(|run| run.len().div_ceil(PACK)).sum::<usize>() == block.packs;
        block.cases.clear();
        block.counts.clear();
        for run in runs(apart) {
            block.cases.extend(run);
            block.counts.resize(block.cases.len(), true);
            block.cases.resize(block.cases.len().next_multiple_of(PACK), run[run.len() - 1]);
            block.counts.resize(block.cases.len(), false);
        }
    }

    /// The undisturbed wind in each lane for a row of inflow, with its turbine moved by `step`.
    pub(super) fn flows(&self, row: usize, step: Point) -> Result<Vec<LocalFlow>, Error> {
        let setup = self.setup;
        let (kind, at) = match setup.rotors.get(row).filter(|_| setup.local) {
            Some(rotor) => (&setup.kinds[rotor.kind], rotor.position),
            None => (&setup.kinds[row], Point::default()),
        };
        let position = Point::new(setup.origin.x + at.x + step.x, setup.origin.y + at.y + step.y);
        let place = Place::new((row < setup.own).then_some(row), position, kind.hub_height);
        let mut flows = setup.cases.at(place, &self.block.cases)?;
        flows.iter_mut().for_each(|flow| flow.speed *= kind.background);
        Ok(flows)
    }

    pub(super) fn set_inflow(&mut self, row: usize, flows: &[LocalFlow]) -> Result<(), Error> {
        let (model, table) = (self.setup.model, &mut self.state.inflow);
        for (lane, flow) in flows.iter().enumerate() {
            *table.lane_mut(row, inflow::FREE, lane) = flow.speed;
            *table.lane_mut(row, inflow::PROBABILITY, lane) =
                if self.block.counts[lane] { flow.probability } else { 0.0 };
            *table.lane_mut(row, inflow::AMBIENT, lane) = match flow.turbulence_intensity {
                Some(intensity) => intensity,
                // No formula reads it, and no result reports it.
                None if !model.uses_turbulence() => -1.0,
                None => {
                    return Err(Error::MissingTurbulence {
                        model: model.name().into(),
                        case: self.block.cases[lane],
                    });
                }
            };
        }
        Ok(())
    }

    fn load_controls(&mut self) {
        let setup = self.setup;
        for turbine in 0..if setup.controlled { setup.rotors.len() } else { 1 } {
            for lane in 0..self.block.cases.len() {
                let given = setup
                    .model
                    .controls
                    .as_ref()
                    .map(|all| all.of(self.block.cases[lane], turbine));
                let (yaw_degrees, limit) = given.unwrap_or((0.0, f64::MAX));
                self.set_yaw(turbine, lane, yaw_degrees);
                *self.state.controls.lane_mut(turbine, controls::POWER_LIMIT, lane) =
                    limit.min(f64::MAX);
                *self.state.controls.lane_mut(turbine, controls::CT_LIMIT, lane) = f64::MAX;
            }
        }
    }

    pub fn set_yaw(&mut self, turbine: usize, lane: usize, degrees: f64) {
        let (table, yaw) = (&mut self.state.controls, degrees.to_radians());
        *table.lane_mut(turbine, controls::YAW, lane) = yaw;
        *table.lane_mut(turbine, controls::STEER, lane) = yaw;
        *table.lane_mut(turbine, controls::COS_YAW, lane) =
            if yaw == 0.0 { 1.0 } else { yaw.cos() };
    }
}

#[inline(always)]
fn gross_power<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (setup, mut table) = (work.setup, work.state.inflow.rows());
    for row in 0..setup.inflow_rows() {
        let kind = &setup.kinds[if setup.local { setup.rotors[row].kind } else { row }];
        for at in vectors(zero, work.block.packs) {
            let free = table.value(row, inflow::FREE, at);
            table.set(row, inflow::GROSS_POWER, at, kind.response.power(Reading::new(free, free)));
        }
    }
}
