//! The study's figures.

use anyhow::Result;
use leeward::design::Site;
use leeward::plot::{Chart, Map, convergence, weibull_fit};

use crate::{Layout, WEIGHTS};

pub const FOLDER: &str = "target/figures/energy_variance";

/// `layouts` are those of the six weights, and then of the two bounds.
pub fn save(layouts: &[Layout], site: &Site, speeds: &[f64]) -> Result<()> {
    let path = |name: &str| format!("{FOLDER}/{}.svg", name.replace(' ', "_"));
    let weighted = &layouts[..WEIGHTS.len()];
    weibull_fit(speeds, 9.0, 2.0)?.with_title("Monte Carlo wind").draw()?.save(path("wind"))?;
    Chart::new("Mean against deviation", "Weight of the mean, α", "Farm power (kW)")
        .with_line("Mean", WEIGHTS, weighted.iter().map(|layout| layout.moments.mean() / 1e3))
        .with_line(
            "Standard deviation",
            WEIGHTS,
            weighted.iter().map(|layout| layout.moments.standard_deviation() / 1e3),
        )
        .draw()?
        .save(path("tradeoff"))?;
    Chart::new("Farm efficiency", "Weight of the mean, α", "Efficiency (%)")
        .with_line("Leeward", WEIGHTS, weighted.iter().map(|layout| layout.efficiency_percent))
        .with_level("The paper's best", 97.2)
        .draw()?
        .save(path("efficiency"))?;

    let mut powers =
        Chart::new("Each turbine's power", "Turbine, by rising power", "Mean power (kW)");
    for layout in weighted {
        let mut sorted = layout.turbine_kw.clone();
        sorted.sort_by(f64::total_cmp);
        powers =
            powers.with_line(&layout.name, (1..=sorted.len()).map(|rank| rank as f64), &sorted);
    }
    powers.draw()?.save(path("turbines"))?;

    for layout in layouts {
        Map::new(&format!("Layout for the {}", layout.name))
            .with_boundaries(site.parcels())
            .with_farm(layout.found.farm())
            .with_turbine_values("Mean power (kW)", &layout.turbine_kw)
            .draw()?
            .save(path(&layout.name))?;
    }
    let history = layouts[WEIGHTS.len()].found.history().iter();
    let (effort, best) =
        (history.clone().map(|step| step.evaluations as f64), history.map(|step| step.value / 1e3));
    convergence("Evaluations", "Lower bound of mean power (kW)", effort, best)
        .draw()?
        .save(path("convergence"))?;
    Ok(())
}
