//! The default search on IEA Wind Task 37 case 4: 81 turbines in five parcels, on two threads.
//!
//! `--seconds S` sets the budget, which is 900 s by default.

use anyhow::{Context, Result};
use leeward::datasets;
use leeward::design::{LayoutSearch, Site, Spacing};
use leeward::optimizers::Budget;
use leeward::wake_models::WakeModel;
use leeward_benches::{on_threads, quick};

/// The best of the eight methods in Thomas et al. (2023), in MWh.
const PUBLISHED: f64 = 2_913_221.0;

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip_while(|argument| argument != "--seconds");
    let seconds: f64 = match arguments.next() {
        Some(_) => {
            arguments.next().unwrap_or_default().parse().context("--seconds needs a number")?
        }
        None if quick() => 5.0,
        None => 900.0,
    };
    let case = datasets::iea37_case_4()?;
    let site = Site::new(case.boundaries().to_vec())?.with_spacing(Spacing::diameters(2.0)?);
    let search =
        LayoutSearch::new(case.farm(), &site, &WakeModel::preset("iea37")?, case.flow_cases());
    let found = on_threads(2, || Ok(search.run(Budget::seconds(seconds)?)?))?;

    let ours = 1e3 * found.value();
    let passed = found.history().iter().find(|step| 1e3 * step.value > PUBLISHED);
    let passed = passed.map_or("never".into(), |step| format!("{:.1} s", step.seconds));
    println!("IEA 37 case 4, {seconds} s on two threads, in MWh.\n");
    println!("| Ours | Best of Thomas et al. 2023 | Ratio | First passed after | Moves |");
    println!("|---|---|---|---|---|");
    println!(
        "| {ours:.0} | {PUBLISHED} | {:.5} | {passed} | {} |",
        ours / PUBLISHED,
        found.evaluations()
    );
    Ok(())
}
