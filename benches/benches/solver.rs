//! Every preset on Horns Rev 1, for comparing one commit with another: `cargo bench`.

use criterion::Criterion;
use leeward::prelude::*;

fn main() -> anyhow::Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let site = datasets::horns_rev_1()?;
    let (farm, cases) = (site.farm(), site.flow_cases());
    for name in WakeModel::PRESETS {
        let model = WakeModel::preset(name)?;
        criterion
            .bench_function(&format!("aep/{name}"), |timer| timer.iter(|| model.aep(farm, cases)));
        if model.has_gradient() {
            criterion.bench_function(&format!("gradient/{name}"), |timer| {
                timer.iter(|| model.gradient(farm, cases))
            });
        }
    }
    criterion.final_summary();
    Ok(())
}
