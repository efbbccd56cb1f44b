//! Layouts judged on random numbers that no search has seen.

use anyhow::Result;
use leeward::core::HOURS_PER_YEAR;
use leeward::design::{Design, Objective};
use leeward::storage_sizing::Technology;
use leeward::{Farm, FlowCases};
use ndarray::{Array1, Array2, aview1};

use crate::{PRICE_PER_MWH, Setting};

pub const POWER: usize = 0;
pub const ENERGY: usize = 1;
const CAPACITY_FACTOR: usize = 2;
pub const PROFIT: usize = 5;
const NAMES: [&str; 6] = [
    "Battery power (p.u.)",
    "Battery energy (p.u. h)",
    "Capacity factor (%)",
    "Curtailment (GWh a year)",
    "Fluctuation index (%)",
    "Profit (M$)",
];

pub struct Judge<'a> {
    setting: &'a Setting,
    cases: &'a FlowCases,
    technology: Technology,
}

/// The figures of [`NAMES`], for each batch of fresh random numbers.
pub struct Verdict(Array2<f64>);

impl<'a> Judge<'a> {
    pub fn new(setting: &'a Setting, cases: &'a FlowCases, technology: Technology) -> Self {
        Self { setting, cases, technology }
    }

    pub fn verdict(&self, farm: &Farm) -> Result<Verdict> {
        let design = Design::new(farm.clone(), &self.setting.model, self.cases);
        let full_gwh = farm.rated_power() * HOURS_PER_YEAR / 1e9;
        let mut batches = Array2::zeros((0, NAMES.len()));
        // The searches draw from seed 0.
        for seed in 1..=self.setting.batches {
            let storage = self.setting.storage(self.technology, seed)?;
            let battery = storage.battery(&design)?;
            let curtailed =
                battery.rating.as_ref().map_or(0.0, |rating| rating.curtailment_pu().value);
            batches.push_row(aview1(&[
                battery.power_pu,
                battery.energy_puh,
                100.0 * design.aep()?.gwh() / full_gwh,
                curtailed * full_gwh,
                battery.fluctuation_index_percent,
                storage.profit(PRICE_PER_MWH, self.setting.discounting).value(&design)? / 1e6,
            ]))?;
        }
        Ok(Verdict(batches))
    }
}

impl Verdict {
    pub fn mean(&self, figure: usize) -> f64 {
        interval(self.0.column(figure).to_owned()).0
    }

    pub fn print(&self, title: &str, published: [f64; 6]) {
        println!("\n{title:<30}{:>9}{:>17}", "ours", "paper");
        for (figure, name) in NAMES.iter().enumerate() {
            let (mean, margin) = interval(self.0.column(figure).to_owned());
            println!("  {name:<28}{mean:>9.3} ± {margin:.3}{:>9.3}", published[figure]);
        }
    }

    /// The changes from `base`. Both met the same random numbers, so batches are compared in pairs.
    pub fn against(&self, base: &Self) -> String {
        let change = |figure: usize| {
            interval((&self.0.column(figure) - &base.0.column(figure)) * 100.0 / base.mean(figure))
        };
        let [profit, yields, power, energy] = [PROFIT, CAPACITY_FACTOR, POWER, ENERGY].map(change);
        format!(
            "profit {:+.2} ± {:.2} %, energy {:+.2} %, battery power {:+.1} ± {:.1} %, \
             battery energy {:+.1} ± {:.1} %",
            profit.0, profit.1, yields.0, power.0, power.1, energy.0, energy.1
        )
    }
}

/// The mean, and two standard errors: Student's 95 % interval for 60 batches.
fn interval(values: Array1<f64>) -> (f64, f64) {
    let count = values.len() as f64;
    (values.sum() / count, 2.0 * values.std(1.0) / count.sqrt())
}
