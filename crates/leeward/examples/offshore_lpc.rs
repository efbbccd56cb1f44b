//! The spacing of an 800 MW offshore farm with the least levelised production cost, after Hou et al.
//!
//! ```text
//! cargo run --release --example offshore_lpc [-- --quick]
//! ```

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use leeward::design::cables::Cables;
use leeward::design::cost::CostModel;
use leeward::design::space::{Grid, Variable};
use leeward::design::{self, Design, Found, Objective, Space, Study, minimise};
use leeward::economics::{Discounting, lpc_per_mwh};
use leeward::electrical::{CableType, Catalogue, ExportLink, Lundberg};
use leeward::optimizers::{Budget, ParticleSwarm, Progress, Run};
use leeward::plot::{Chart, Map};
use leeward::wake_models::WakeModel;
use leeward::wind_resource::{Climate, Sectors, SpeedBins};
use leeward::{Curve, Farm, Point, PowerCurve, Turbine, datasets};

const FIGURES: &str = "target/figures/offshore_lpc";
const STRINGS: usize = 10;
const PER_STRING: usize = 8;
const DIAMETER: f64 = 178.3;
/// The part of the paper's cable cost that no spacing changes, in DKK: its export link.
const EXPORT_COST: f64 = 656.08e6;
const EXPORT_LENGTH: f64 = 80e3;
const DKK_PER_SEK: f64 = 0.81;

/// A layout of the paper's Table VI: the gap along the strings, then the gaps between them.
struct Published {
    name: &'static str,
    gaps: &'static [f64],
    /// Yield in GWh, wake loss in %, cable losses in GWh, cable cost in MDKK, LPC in DKK/MWh.
    figures: [f64; 5],
}

const PAPER: [Published; 3] = [
    Published {
        name: "7 D",
        gaps: &[1248.1, 1248.1],
        figures: [3839.94, 13.11, 51.71, 959.41, 253.34],
    },
    Published {
        name: "uniform",
        gaps: &[713.2, 981.82],
        figures: [3556.46, 19.53, 45.28, 837.01, 238.45],
    },
    Published {
        name: "per row",
        gaps: &[713.2, 1750.66, 1945.9, 713.2, 1004.81, 713.2, 1700.96, 713.2, 1954.65, 1950.83],
        figures: [3637.96, 17.68, 46.80, 848.36, 236.31],
    },
];

/// A grid that keeps the middle of its west side 500 m east of the substation, at the origin.
#[derive(Clone)]
struct BesideSubstation(Grid);

impl Space for BesideSubstation {
    fn variables(&self) -> Vec<Variable> {
        self.0.variables()
    }

    fn farm(&self, values: &[f64]) -> Result<Farm, design::Error> {
        let farm = self.0.farm(values)?;
        let shift = 500.0 - farm.positions()[0].x;
        Ok(farm.with_positions(
            farm.positions().iter().map(|at| Point::new(at.x + shift, at.y)).collect(),
        )?)
    }

    fn most_turbines(&self) -> usize {
        self.0.most_turbines()
    }
}

/// The DTU 10 MW turbine with the paper's cut-in speed of 4 m/s, and no ramp below it.
fn turbine() -> Result<Turbine> {
    let base = datasets::turbines::dtu_10mw()?;
    let speeds: Vec<f64> = base.ct_curve().speeds().iter().copied().filter(|&v| v >= 4.0).collect();
    let power = Curve::new(speeds.clone(), speeds.iter().map(|&v| base.power(v)).collect())?;
    let ct = Curve::new(speeds.clone(), speeds.iter().map(|&v| base.ct_curve().at(v)).collect())?;
    Ok(Turbine::new(base.name(), DIAMETER, base.hub_height(), PowerCurve::table(power), ct)?)
}

/// The paper's cables: strings of 500 or 630 mm² at 66 kV, and a ±300 kV link of 1000 mm².
fn cables() -> Result<Cables> {
    let typical =
        Catalogue::submarine(66e3, Lundberg::in_sek(66e3)?.with_exchange_rate(DKK_PER_SEK)?)?;
    let used =
        typical.types().iter().filter(|cable| (500.0..=630.0).contains(&cable.section_mm2()));
    let strings = (0..STRINGS).map(|row| (row * PER_STRING..(row + 1) * PER_STRING).collect());
    let poles = CableType::new("HVDC", 600e3, 1000.0, 1600.0, EXPORT_COST / EXPORT_LENGTH)?;
    Ok(Cables::new(vec![Point::default()], Catalogue::new(used.cloned().collect())?)?
        .with_strings(strings.collect())
        .with_export(ExportLink::dc(poles, EXPORT_LENGTH)?))
}

/// The cable cost in DKK that fits the three of Table VI. It is a calibration, not a check.
fn fitted_cost(design: &Design) -> Result<f64, design::Error> {
    let at = design.farm().positions();
    Ok(EXPORT_COST + 214_750.0 * (at[1].x - at[0].x) + 3143.0 * (at[at.len() - 1].y - at[0].y))
}

fn search(name: &str, study: &Study, evaluations: u64) -> Result<Found> {
    let style = ProgressStyle::with_template("{prefix:8} {bar:30} {elapsed} {msg}")?;
    let bar = ProgressBar::new(evaluations).with_style(style).with_prefix(name.to_owned());
    let run = Run::new(Budget::evaluations(evaluations)).with_observer(|progress: &Progress| {
        bar.set_position(progress.evaluations);
        bar.set_message(format!("best {:.2} DKK/MWh", progress.best));
        ControlFlow::Continue(())
    });
    let found = study.run(&ParticleSwarm::new().with_population(20)?, run)?;
    bar.finish_and_clear();
    Ok(found)
}

fn main() -> Result<()> {
    let quick = std::env::args().any(|argument| argument == "--quick");
    let started = Instant::now();
    let (turbine, model, cables) = (turbine()?, WakeModel::preset("jensen")?, cables()?);
    let range = 4.0 * DIAMETER..=20.0 * DIAMETER;
    let grid = Grid::new(turbine, STRINGS, PER_STRING, range.clone(), range)?;
    let (uniform, per_row) =
        (BesideSubstation(grid.clone()), BesideSubstation(grid.with_each_row_gap()));
    let farm = |gaps: &[f64]| if gaps.len() == 2 { uniform.farm(gaps) } else { per_row.farm(gaps) };

    // The paper only draws its rose, so that of Horns Rev stands in. Searches use a coarse table
    // of it, and their results are judged on the full one.
    let site = datasets::horns_rev_1()?;
    let Climate::Weibull(rose) = site.climate() else { bail!("expected Weibull sectors") };
    let bins =
        SpeedBins::from_edges(vec![3.0, 5.0, 7.0, 8.5, 10.0, 11.0, 12.0, 13.0, 14.5, 17.0, 25.0])?;
    let coarse = rose
        .tabulated(&Sectors::centred_on_north(if quick { 24 } else { 180 })?, &bins)
        .flow_cases()?;
    let full = rose.flow_cases(&farm(PAPER[0].gaps)?)?;

    // The paper pays for its cables in every year, so its LPC is their cost over a year's MWh.
    let paper_lpc = minimise("cable cost", fitted_cost).over(cables.delivered().times(1e3));
    let budgets = if quick { [40, 40] } else { [600, 3000] };
    let found = [
        search("uniform", &Study::new(uniform.clone(), &model, &coarse, &paper_lpc), budgets[0])?,
        search("per row", &Study::new(per_row.clone(), &model, &coarse, &paper_lpc), budgets[1])?,
    ];

    let discounting = Discounting::new(0.05, 20)?;
    let own_lpc = CostModel::new(0.0, 0.0, discounting)?.with_cables(cables.clone()).lpc();
    println!(
        "| Layout | Figures by | Yield (GWh) | Wake loss (%) | Cable losses (GWh) | Cable cost (MDKK) \
         | LPC, paid yearly | LPC, paid once | LPC, own cables |\n{}|",
        "|---".repeat(9)
    );
    let report = |name: &str, gaps: &[f64]| -> Result<Design> {
        let design = Design::new(farm(gaps)?, &model, &full);
        let (aep, cost) = (design.aep()?, fitted_cost(&design)?);
        let once = lpc_per_mwh(cost, 0.0, cables.delivered().value(&design)?, discounting)?;
        println!(
            "| {name} | Leeward | {:.2} | {:.2} | {:.2} | {:.2} | {:.2} | {once:.2} | {:.2} |",
            aep.gwh(),
            100.0 * aep.wake_loss(),
            cables.loss().value(&design)?,
            cost / 1e6,
            paper_lpc.value(&design)?,
            own_lpc.value(&design)?,
        );
        Ok(design)
    };
    for Published { name, gaps, figures } in PAPER {
        let cells = figures.map(|figure| format!("{figure:.2}")).join(" | ");
        println!("| Paper's {name} | Paper | {cells} | | |");
        report(&format!("Paper's {name}"), gaps)?;
    }
    let mut history = Chart::new("Particle swarm", "Evaluations", "LPC, paid yearly (DKK/MWh)");
    let mut spacings = String::new();
    for (name, found) in ["uniform", "per row"].into_iter().zip(&found) {
        let design = report(&format!("Our {name}"), found.variables())?;
        let collection = cables.collection(&design)?;
        let routes =
            collection.network().links().iter().map(|link| link.path().collect::<Vec<_>>());
        let map = Map::new(&format!("Best spacing, {name}")).with_farm(design.farm());
        let map = map.with_cables("66 kV cables", routes).with_substations(&[Point::default()]);
        map.draw()?.save(format!("{FIGURES}/{}.svg", name.replace(' ', "_")))?;
        let steps = found.history().iter();
        history = history.with_steps(
            name,
            steps.clone().map(|s| s.evaluations as f64),
            steps.map(|s| s.value),
        );
        let gaps = found.variables();
        spacings += &format!(
            "Our {name}: {:.1} m along the strings, {:.0?} m between them.\n",
            gaps[0],
            &gaps[1..]
        );
    }
    history.draw()?.save(format!("{FIGURES}/convergence.svg"))?;
    println!("\nLPC is in DKK/MWh; paid once, it is spread over 20 years at 5 %.\n{spacings}");
    println!("Took {:.1} s. Figures are in {FIGURES}.", started.elapsed().as_secs_f64());
    Ok(())
}
