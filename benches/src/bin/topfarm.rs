//! AEP against time beside TopFarm's SLSQP on IEA Wind Task 37 case 1, each on one thread.
//!
//! An annealing paces itself by its budget, so each of our rows is a search of its own.

use std::time::Instant;

use anyhow::{Context, Result};
use leeward::datasets;
use leeward::design::{LayoutSearch, Site, Spacing};
use leeward::optimizers::{Budget, Run};
use leeward::wake_models::WakeModel;
use leeward_benches::{number, on_threads, peer, quick};

const BUDGETS: [f64; 8] = [0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0];

fn main() -> Result<()> {
    let (turbines, budgets) = if quick() { (16, &BUDGETS[..5]) } else { (64, &BUDGETS[..]) };
    let answer = peer("topfarm_slsqp.py", &[&turbines.to_string()])?;
    let (peer_mwh, peer_seconds) = (number(&answer, "aep_mwh")?, number(&answer, "seconds")?);
    let history: Vec<(f64, f64)> = serde_json::from_value(answer["history"].clone())?;
    let peer_at = |seconds: f64| {
        let reached = history.iter().filter(|step| step.0 <= seconds).map(|step| step.1);
        reached.reduce(f64::max).map_or("-".into(), |mwh| format!("{mwh:.0}"))
    };

    let case = datasets::iea37_case_1(turbines)?;
    let site = Site::new(case.boundaries().to_vec())?.with_spacing(Spacing::diameters(2.0)?);
    let search =
        LayoutSearch::new(case.farm(), &site, &WakeModel::preset("iea37")?, case.flow_cases());
    println!(
        "IEA 37 case 1 with {turbines} turbines, on one thread. Ours is the median of three seeds.\n"
    );
    println!("| Time (s) | Leeward (MWh) | TopFarm's best feasible (MWh) |\n|---|---|---|");
    let mut passed = None;
    for &budget in budgets {
        let timed = |seed| {
            let began = Instant::now();
            let found = search.run(Run::new(Budget::seconds(budget)?).with_seed(seed))?;
            Ok((1e3 * found.value(), began.elapsed().as_secs_f64()))
        };
        let mut runs: Vec<(f64, f64)> = on_threads(1, || (0..3).map(timed).collect())?;
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mwh, seconds) = runs[1];
        println!("| {seconds:.3} | {mwh:.0} | {} |", peer_at(seconds));
        passed = passed.or((mwh > peer_mwh).then_some(seconds));
    }
    println!("| {peer_seconds:.1} | | {peer_mwh:.0} (its end) |\n");
    let seconds = passed.context("TopFarm's result was not passed")?;
    println!(
        "| Time to TopFarm's final AEP | Leeward (s) | TopFarm (s) | Ratio |\n|---|---|---|---|"
    );
    println!(
        "| {peer_mwh:.0} MWh | {seconds:.3} | {peer_seconds:.1} | {:.0} |",
        peer_seconds / seconds
    );
    Ok(())
}
