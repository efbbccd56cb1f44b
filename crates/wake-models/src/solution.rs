//! Results per flow case: at the turbines, and at any point.

use std::sync::{Mutex, PoisonError};

use leeward_core::{Farm, FlowCases, Place, Point};
use ndarray::{Array2, ArrayView2};

use crate::error::within;
use crate::solver::{Setup, inflow, rotors};
use crate::{Error, WakeModel};

/// Every turbine in every flow case. Each array is `[flow case, turbine]`, in the order given.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    speed: Array2<f64>,
    power: Array2<f64>,
    ct: Array2<f64>,
    intensity: Array2<f64>,
    probability: Array2<f64>,
    has_intensity: bool,
}

impl Solution {
    /// The waked speed from which thrust is read.
    pub fn speed(&self) -> ArrayView2<'_, f64> {
        self.speed.view()
    }

    /// The power, in W.
    pub fn power(&self) -> ArrayView2<'_, f64> {
        self.power.view()
    }

    /// The thrust coefficient.
    pub fn ct(&self) -> ArrayView2<'_, f64> {
        self.ct.view()
    }

    /// The waked turbulence intensity, if every flow case has an ambient one.
    pub fn turbulence_intensity(&self) -> Option<ArrayView2<'_, f64>> {
        self.has_intensity.then(|| self.intensity.view())
    }

    /// The share of the year, which differs between turbines only where the climate does.
    pub fn probability(&self) -> ArrayView2<'_, f64> {
        self.probability.view()
    }
}

impl WakeModel {
    /// Every turbine's state in every flow case, which takes 40 bytes for each.
    pub fn solve(&self, farm: &Farm, cases: &FlowCases) -> Result<Solution, Error> {
        let setup = Setup::new(self, farm, cases)?;
        let array = || Array2::zeros((cases.cases().len(), setup.own));
        let (speed, power, ct, intensity, probability) =
            (array(), array(), array(), array(), array());
        let solution =
            Mutex::new(Solution { speed, power, ct, intensity, probability, has_intensity: true });
        setup.solve(false, |(): &mut (), work| {
            let mut all = solution.lock().unwrap_or_else(PoisonError::into_inner);
            for (lane, case) in work.lanes() {
                for (turbine, rotor) in setup.rotors[..setup.own].iter().enumerate() {
                    let (cell, solved) =
                        ((case, turbine), |field| work.state.rotors.lane(turbine, field, lane));
                    all.speed[cell] = solved(rotors::SPEED);
                    all.power[cell] = solved(rotors::POWER);
                    all.ct[cell] = solved(rotors::CT);
                    all.intensity[cell] = solved(rotors::INTENSITY);
                    all.probability[cell] =
                        work.state.inflow.lane(rotor.inflow, inflow::PROBABILITY, lane);
                    all.has_intensity &= solved(rotors::INTENSITY) >= 0.0;
                }
            }
            Ok(())
        })?;
        Ok(solution.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The wind speed at `height` above each point, as `[flow case, point]`, for flow maps.
    pub fn speeds_at(
        &self,
        farm: &Farm,
        cases: &FlowCases,
        points: &[Point],
        height: f64,
    ) -> Result<Array2<f64>, Error> {
        within("the height of a flow map", 0.0..=1e5, height)?;
        for coordinate in points.iter().flat_map(|point| [point.x, point.y]) {
            within("a coordinate of a flow map", -1e9..=1e9, coordinate)?;
        }
        let setup = Setup::new(self, farm, cases)?;
        let map = Mutex::new(Array2::zeros((cases.cases().len(), points.len())));
        setup.solve(true, |speeds: &mut Vec<f64>, work| {
            let lanes: Vec<(usize, usize)> = work.lanes().collect();
            let mut block = Array2::zeros((lanes.len(), points.len()));
            for (index, &point) in points.iter().enumerate() {
                work.speeds_at(Place::new(None, point, height), index == 0 || setup.local, speeds)?;
                for (row, &(lane, _)) in lanes.iter().enumerate() {
                    block[(row, index)] = speeds[lane];
                }
            }
            let mut map = map.lock().unwrap_or_else(PoisonError::into_inner);
            for (&(_, case), row) in lanes.iter().zip(block.rows()) {
                map.row_mut(case).assign(&row);
            }
            Ok(())
        })?;
        Ok(map.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
