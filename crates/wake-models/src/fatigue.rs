//! Effective turbulence intensity, the measure of fatigue in IEC 61400-1.

use std::collections::BTreeMap;

use leeward_core::{Farm, FlowCases};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, Zip};

use crate::error::within;
use crate::solver::{Setup, inflow, rotors};
use crate::turbulence::Iec61400;
use crate::{Error, WakeModel};

/// The steady turbulence intensity that would fatigue each turbine as much as the one it meets:
/// `(Σ p Iᵐ / Σ p)^(1/m)`, over the flow cases in which the free wind would run it.
#[derive(Debug, Clone, PartialEq)]
pub struct EffectiveTurbulence {
    turbines: Array1<f64>,
    speeds: Vec<f64>,
    by_speed: Array2<f64>,
}

impl EffectiveTurbulence {
    /// Each turbine's, over all directions and speeds; zero for one that never runs.
    pub fn turbine(&self) -> ArrayView1<'_, f64> {
        self.turbines.view()
    }

    /// The centres of the 1 m/s bins of free speed in which any turbine runs.
    pub fn speeds(&self) -> &[f64] {
        &self.speeds
    }

    /// Over directions alone, as the standard has it, by `[speed, turbine]`; zero where the turbine
    /// never runs in that bin.
    pub fn by_speed(&self) -> ArrayView2<'_, f64> {
        self.by_speed.view()
    }
}

/// By bin of speed, each turbine's `Σ p Iᵐ` and `Σ p`.
type Sums = BTreeMap<u32, Array2<f64>>;

impl WakeModel {
    /// The effective turbulence for a material of this Wöhler exponent: about 4 for steel and 10 for
    /// glass fibre.
    ///
    /// A model that adds no turbulence of its own takes the standard's, [`Iec61400`], which then does
    /// not change its wakes. The ambient intensity is the flow cases' as given: for the standard's
    /// check, give them the representative value (the mean plus 1.28 standard deviations).
    pub fn effective_turbulence(
        &self,
        farm: &Farm,
        cases: &FlowCases,
        woehler: f64,
    ) -> Result<EffectiveTurbulence, Error> {
        within("the Wöhler exponent", 1.0..=30.0, woehler)?;
        let model = match self.turbulence {
            Some(_) => self.clone(),
            None => self.clone().with_turbulence(Iec61400::default()).with_ambient_growth(true),
        };
        let setup = Setup::new(&model, farm, cases)?;
        let empty = || Array2::zeros((2, setup.own));
        let tasks = setup.solve(false, |sums: &mut Sums, work| {
            for (lane, _) in work.lanes() {
                // Neighbouring turbines mostly share their bin, and often their intensity.
                let mut last = (f64::NAN, 0.0);
                let at = |turbine: usize, field| {
                    work.state.inflow.lane(setup.rotors[turbine].inflow, field, lane)
                };
                let bin_of = |turbine: usize| (at(turbine, inflow::FREE) + 0.5) as u32;
                let running = |turbine: &usize| at(*turbine, inflow::GROSS_POWER) > 0.0;
                let mut turbines = (0..setup.own).filter(running).peekable();
                while let Some(bin) = turbines.peek().map(|&turbine| bin_of(turbine)) {
                    let sums = sums.entry(bin).or_insert_with(empty);
                    while let Some(turbine) = turbines.next_if(|&turbine| bin_of(turbine) == bin) {
                        let intensity = work.state.rotors.lane(turbine, rotors::INTENSITY, lane);
                        if intensity != last.0 {
                            let whole = woehler.fract() == 0.0;
                            last = (
                                intensity,
                                if whole {
                                    intensity.powi(woehler as i32)
                                } else {
                                    intensity.powf(woehler)
                                },
                            );
                        }
                        sums[(0, turbine)] += at(turbine, inflow::PROBABILITY) * last.1;
                        sums[(1, turbine)] += at(turbine, inflow::PROBABILITY);
                    }
                }
            }
            Ok(())
        })?;
        let mut bins = Sums::new();
        for (bin, sums) in tasks.into_iter().flatten() {
            *bins.entry(bin).or_insert_with(empty) += &sums;
        }
        let effective = |sums: &Array2<f64>| {
            let mean = |&damage: &f64, &time: &f64| {
                if time > 0.0 { (damage / time).powf(1.0 / woehler) } else { 0.0 }
            };
            Zip::from(sums.row(0)).and(sums.row(1)).map_collect(mean)
        };
        let mut by_speed = Array2::zeros((bins.len(), setup.own));
        for (mut row, sums) in by_speed.axis_iter_mut(Axis(0)).zip(bins.values()) {
            row.assign(&effective(sums));
        }
        Ok(EffectiveTurbulence {
            turbines: effective(&bins.values().fold(empty(), |all, one| all + one)),
            speeds: bins.keys().map(|&bin| bin.into()).collect(),
            by_speed,
        })
    }
}
