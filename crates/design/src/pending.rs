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
impl WakeModel {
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
