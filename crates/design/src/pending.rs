//! The shape of the wake solver, until its crate has one.
#![allow(missing_docs, dead_code)]
use crate::Error;
use leeward_core::{Farm, FlowCases};
use ndarray::{ArrayView1, ArrayView2};
#[derive(Debug, Clone)]
pub struct WakeModel;
#[derive(Debug, Clone)]
pub struct Aep;
#[derive(Debug, Clone)]
pub struct Solution;
pub struct FrozenWake(f64);
impl FrozenWake {
    pub fn exponent(&self) -> u32 {
        2
    }
    pub fn deficits(&self, x: &[f64], y: &[f64], out: &mut [f64]) -> Result<(), Error> {
        for ((x, y), o) in x.iter().zip(y).zip(out) {
            let s = 0.0324555 * x + self.0 / 8f64.sqrt();
            *o = if *x > 0.0 {
                (1.0 - (1.0 - 8.0 / 9.0 * self.0 * self.0 / (8.0 * s * s)).max(0.0).sqrt())
                    * (-y * y / (2.0 * s * s)).exp()
            } else {
                0.0
            };
        }
        Ok(())
    }
}
impl WakeModel {
    pub fn has_gradient(&self) -> bool {
        true
    }
    pub fn frozen_wake(
        &self,
        a: &leeward_core::Turbine,
        _: &leeward_core::Turbine,
        _: f64,
        _: Option<f64>,
    ) -> Result<FrozenWake, Error> {
        Ok(FrozenWake(a.diameter()))
    }
    pub fn aep(&self, _: &Farm, _: &FlowCases) -> Result<Aep, Error> {
        unimplemented!()
    }
    pub fn solve(&self, _: &Farm, _: &FlowCases) -> Result<Solution, Error> {
        unimplemented!()
    }
}
impl Aep {
    pub fn gwh(&self) -> f64 {
        unimplemented!()
    }
    pub fn gross_gwh(&self) -> f64 {
        unimplemented!()
    }
    pub fn turbine_gwh(&self) -> ArrayView1<'_, f64> {
        unimplemented!()
    }
}
impl Solution {
    pub fn speed(&self) -> ArrayView2<'_, f64> {
        unimplemented!()
    }
    pub fn power(&self) -> ArrayView2<'_, f64> {
        unimplemented!()
    }
    pub fn probability(&self) -> ArrayView2<'_, f64> {
        unimplemented!()
    }
    pub fn turbulence_intensity(&self) -> ArrayView2<'_, f64> {
        unimplemented!()
    }
}
