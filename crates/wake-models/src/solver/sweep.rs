//! The march downwind through one block.

use leeward_core::simd::Lanes;
use leeward_core::{Place, Point};

use super::Work;
use super::curl::{steer, stir};
use super::dual::Dual;
use super::field::{controls, inflow, totals};
use super::momentum::weigh;
use super::rotor::{hold_stopped, not_negative, settle};
use super::sum::{add_point, finish_points, start_points};
use super::table::vectors;
use super::work::Target;
use crate::Error;

/// Blockage has converged once a sweep changes no speed by more than this, in m/s.
const TOLERANCE: f64 = 1e-7;

/// Blockage usually converges within this many sweeps. Later ones are damped.
const EASY_SWEEPS: usize = 8;

impl Work<'_> {
    /// Loads and solves these cases.
    pub(super) fn solve(&mut self, indices: &[usize]) -> Result<(), Error> {
        self.load(indices)?;
        self.solve_from(0)
    }

    /// Solves the block again, after a change to the turbine of this rank.
    pub fn solve_from(&mut self, rank: usize) -> Result<(), Error> {
        let model = self.setup.model;
        (self.relaxation, self.finite) = (0.0, true);
        if model.blockage.is_none() {
            return self.sweep(rank);
        }
        stage!(self, release);
        for sweep in 0..model.most_sweeps {
            self.change = 0.0;
            self.sweep(0)?;
            if sweep > 0 && self.change <= TOLERANCE {
                return Ok(());
            }
            self.relaxation = (EASY_SWEEPS as f64 / (sweep + 1) as f64).clamp(0.25, 1.0);
            if sweep >= EASY_SWEEPS {
                stage!(self, hold_stopped);
            }
        }
        Err(Error::NotConverged {
            direction_degrees: self.block.degrees,
            sweeps: model.most_sweeps,
        })
    }

    fn sweep(&mut self, first: usize) -> Result<(), Error> {
        let (setup, model) = (self.setup, self.setup.model);
        for rank in first..setup.rotors.len() {
            self.aim(rank);
            self.meet();
            if let (Some(turbulence), Some((_, sum))) = (&model.turbulence, &setup.mixing) {
                turbulence.stages.apply(self, false);
                sum.stages.apply(self, false);
            }
            stage!(self, settle);
            self.prepare(false);
            self.cone.1 += self.steepest;
            self.keep_cone();
        }
        self.check_finite()
    }

    pub(super) fn check_finite(&self) -> Result<(), Error> {
        if self.finite {
            return Ok(());
        }
        Err(Error::NotFinite {
            model: self.setup.model.name().into(),
            direction_degrees: self.block.degrees,
        })
    }

    /// Makes the turbine of this rank the target.
    #[inline]
    pub(super) fn aim(&mut self, rank: usize) {
        let turbine = self.order.turbine(rank);
        let rotor = &self.setup.rotors[turbine];
        let (position, height, inflow) = (rotor.position, rotor.hub_height, rotor.inflow);
        self.target =
            Target { turbine, rank, position, height, radius: 0.5 * rotor.diameter, inflow };
    }

    /// Finds the deficit at the target, by wakes and by blockage.
    #[inline]
    fn meet(&mut self) {
        let model = self.setup.model;
        self.find_pairs(false);
        self.deflect(false);
        if model.average.of_speeds.is_some() && self.target.radius > 0.0 {
            stage!(self, start_points);
            for &node in model.average.nodes.iter() {
                self.node = Some(node);
                self.sum_wakes(false);
                stage!(self, add_point);
            }
            self.node = None;
            stage!(self, finish_points);
        } else {
            self.sum_wakes(false);
        }
        if self.relaxation > 0.0 {
            self.feel_blockage(false);
        }
    }

    #[inline]
    pub(super) fn deflect(&mut self, slopes: bool) {
        if let Some(deflection) =
            self.setup.model.deflection.as_ref().filter(|_| self.setup.deflected)
        {
            deflection.stages.apply(self, slopes);
        }
    }

    #[inline]
    pub(super) fn sum_wakes(&mut self, slopes: bool) {
        let model = self.setup.model;
        model.deficit.stages.apply(self, slopes);
        match (model.conserves_momentum, slopes) {
            (true, false) => stage!(self, weigh),
            (true, true) => stage!(self, weigh, Dual<L>),
            (false, _) => {}
        }
        model.sum.stages.apply(self, slopes);
    }

    pub(super) fn feel_blockage(&mut self, slopes: bool) {
        if let Some(blockage) = &self.setup.model.blockage {
            self.add_other_pairs();
            blockage.stages.apply(self, slopes);
        }
    }

    /// Makes the target a source.
    #[inline]
    pub(super) fn prepare(&mut self, slopes: bool) {
        let model = self.setup.model;
        self.cone = (0.0, 0.0);
        if model.curl.is_some() {
            stage!(self, steer);
        }
        if let Some(deflection) = model.deflection.as_ref().filter(|_| self.setup.deflected) {
            deflection.stages.prepare(self, slopes);
        }
        if model.curl.is_some() {
            stage!(self, stir);
        }
        if let Some(turbulence) = &model.turbulence {
            turbulence.stages.prepare(self, slopes);
        }
        if let Some(blockage) = &model.blockage {
            blockage.stages.prepare(self, slopes);
        }
        model.deficit.stages.prepare(self, slopes);
    }

    /// Writes each lane's speed at a place in the solved block, which has one direction. `moved` is
    /// whether the free wind there may differ from that at the last place.
    pub fn speeds_at(
        &mut self,
        place: Place,
        moved: bool,
        speeds: &mut Vec<f64>,
    ) -> Result<(), Error> {
        let (setup, inflow) = (self.setup, self.setup.inflow_rows());
        if moved {
            self.set_inflow(inflow, &setup.cases.at(place, &self.block.cases)?)?;
        }
        let position =
            Point::new(place.position.x - setup.origin.x, place.position.y - setup.origin.y);
        let rank = self.order.rank_of(position);
        self.target = Target {
            turbine: usize::MAX,
            rank,
            position,
            height: place.height,
            radius: 0.0,
            inflow,
        };
        self.meet();
        speeds.clear();
        for lane in 0..self.block.cases.len() {
            let blocked = if self.relaxation > 0.0 {
                self.totals.lane(0, totals::BLOCKED, lane)
            } else {
                0.0
            };
            let speed = self.state.inflow.lane(inflow, inflow::FREE, lane)
                - self.totals.lane(0, totals::DEFICIT, lane);
            self.finite &= (speed - blocked).is_finite();
            speeds.push(not_negative(speed - blocked));
        }
        self.check_finite()
    }
}

#[inline(always)]
fn release<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let mut table = work.state.controls.rows();
    for turbine in 0..work.setup.rotors.len() {
        for at in vectors(zero, work.block.packs) {
            table.set(turbine, controls::THRUST, at, zero.constant(1.0));
        }
    }
}
