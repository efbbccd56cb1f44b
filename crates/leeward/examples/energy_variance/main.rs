//! Mean power against its variance, after Wang, Zuo, Xu, Zhou and Tan.
//!
//! 38 turbines are placed in a square of 2 km, in wind from the north and the east, for six
//! weights between the mean and the standard deviation and for both ends of the mean's confidence
//! interval.
//!
//! ```text
//! cargo run --release --example energy_variance [-- --quick]
//! ```

mod figures;
mod park;

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Result, anyhow};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use leeward::design::survey::Survey;
use leeward::design::variance::{Integral, Moments, Tradeoff};
use leeward::design::{Design, Found, Site, Spacing};
use leeward::optimizers::{Annealing, Budget, Progress, Run};
use leeward::wake_models::WakeModel;
use leeward::wind_resource::sampling::{Sampler, histogram_error};
use leeward::wind_resource::{Sectors, SpeedBins, WeibullRose};
use leeward::{Farm, Point};

const TURBINES: usize = 38;
const DRAWS: usize = 10_000;
const WEIGHTS: [f64; 6] = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];

/// One of the eight searches, and what the paper's Table 2 gives for it.
struct Goal {
    name: String,
    objective: Tradeoff,
    paper: &'static str,
}

/// A search's layout, judged by exact integration.
struct Layout {
    name: String,
    found: Found,
    moments: Moments,
    efficiency_percent: f64,
    turbine_kw: Vec<f64>,
}

fn goals() -> Result<Vec<Goal>> {
    let mut goals = Vec::new();
    for alpha in WEIGHTS {
        let paper =
            if alpha < 0.5 { "< 5985, < 6450, aligned" } else { "> 7635, > 7975, staggered" };
        goals.push(Goal {
            name: format!("weight {alpha:.1}"),
            objective: Tradeoff::weighted(alpha)?,
            paper,
        });
    }
    let (lower, upper) = (Tradeoff::lower_bound(DRAWS)?, Tradeoff::upper_bound(DRAWS)?);
    goals.push(Goal {
        name: "lower bound".into(),
        objective: lower,
        paper: "7648, 7985, staggered",
    });
    goals.push(Goal { name: "upper bound".into(), objective: upper, paper: "4951, 5772, aligned" });
    Ok(goals)
}

/// The share of turbines that have another within 400 m, and within a rotor of dead in line.
fn in_line_percent(farm: &Farm) -> f64 {
    let lined = |a: &Point, b: &Point| {
        a != b && a.distance(*b) < 400.0 && (a.x - b.x).abs().min((a.y - b.y).abs()) < 40.0
    };
    let count =
        farm.positions().iter().filter(|a| farm.positions().iter().any(|b| lined(a, b))).count();
    100.0 * count as f64 / farm.turbine_count() as f64
}

fn main() -> Result<()> {
    let quick = std::env::args().any(|argument| argument == "--quick");
    let evaluations = if quick { 1000 } else { 100_000 };
    let started = Instant::now();

    let (turbine, model) = (park::turbine()?, WakeModel::new(park::Park::new()));
    let site = Site::rectangle(Point::new(0.0, 0.0), Point::new(2000.0, 2000.0))?
        .with_spacing(Spacing::diameters(5.0)?);
    let rose = WeibullRose::new(
        Sectors::from_centres_degrees(&[0.0, 90.0])?,
        &[0.5; 2],
        &[9.0; 2],
        &[2.0; 2],
    )?;
    let integral = Integral::new(&rose);
    let sample = Sampler::new(1).at_sector_centres().draw(&rose, DRAWS)?;
    let winds = sample.flow_cases()?;
    let fine = rose.tabulated(rose.sectors(), &SpeedBins::up_to(40.0, 4000)?).flow_cases()?;
    let free = integral.moments(&Farm::new(turbine.clone(), vec![Point::default()])?, &model)?;

    let bars = MultiProgress::new();
    let style = ProgressStyle::with_template("{prefix:12} {bar:30} {percent:>3}% {msg}")?;
    let search = |goal: &Goal| -> Result<Layout> {
        let bar = bars.add(
            ProgressBar::new(evaluations).with_style(style.clone()).with_prefix(goal.name.clone()),
        );
        let run = Run::new(Budget::evaluations(evaluations)).with_seed(1).with_observer(
            |progress: &Progress| {
                if progress.evaluations >= bar.position() + evaluations / 100 {
                    bar.set_position(progress.evaluations);
                    bar.set_message(format!("best {:.1} kW", progress.best / 1e3));
                }
                ControlFlow::Continue(())
            },
        );
        let objective = goal.objective.clone().integrated(&integral);
        let survey =
            Survey::new(turbine.clone(), &site, site.grid(100.0)?, &model, &winds, objective)?;
        // Moving one turbine changes the objective by some kilowatts.
        let cooling = Annealing::new().with_temperatures(5e3, 30.0)?;
        let found = survey.with_free_positions().anneal(TURBINES..=TURBINES, cooling, run)?;
        bar.finish_and_clear();
        let moments = integral.moments(found.farm(), &model)?;
        let turbine_gwh = model.aep(found.farm(), &fine)?.turbine_gwh().to_vec();
        Ok(Layout {
            name: goal.name.clone(),
            efficiency_percent: 100.0 * moments.mean() / (TURBINES as f64 * free.mean()),
            turbine_kw: turbine_gwh
                .iter()
                .map(|gwh| 1e6 * gwh / leeward::core::HOURS_PER_YEAR)
                .collect(),
            found,
            moments,
        })
    };
    let goals = goals()?;
    let layouts: Vec<Layout> = std::thread::scope(|scope| {
        let searches: Vec<_> = goals.iter().map(|goal| scope.spawn(|| search(goal))).collect();
        searches
            .into_iter()
            .map(|search| search.join().map_err(|_| anyhow!("a search panicked"))?)
            .collect::<Result<_>>()
    })?;

    let error =
        histogram_error(sample.speeds(), &rose.distributions()[0], &SpeedBins::up_to(30.0, 30)?)?;
    println!("Error of the histogram of {DRAWS} draws: {:.2} % (paper: 0.12 %)", 100.0 * error);
    println!(
        "One free turbine: {:.3} kW, standard deviation {:.3} kW (paper, from its draws: 207 kW)\n",
        free.mean() / 1e3,
        free.standard_deviation() / 1e3
    );
    println!(
        "| Objective | Mean, σ (kW) | From {DRAWS} draws | Turbines (kW) | Efficiency | In line | Paper: mean, σ (kW) |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (goal, layout) in goals.iter().zip(&layouts) {
        let sampled =
            Moments::of_sample(&Design::new(layout.found.farm().clone(), &model, &winds))?;
        println!(
            "| {} | {:.0}, {:.0} | {:.0} ± {:.0}, {:.0} | {:.0} to {:.0} | {:.1} % | {:.0} % | {} |",
            goal.name,
            layout.moments.mean() / 1e3,
            layout.moments.standard_deviation() / 1e3,
            sampled.mean() / 1e3,
            sampled.margin_of_error(DRAWS) / 1e3,
            sampled.standard_deviation() / 1e3,
            layout.turbine_kw.iter().copied().fold(f64::INFINITY, f64::min),
            layout.turbine_kw.iter().copied().fold(0.0, f64::max),
            layout.efficiency_percent,
            in_line_percent(layout.found.farm()),
            goal.paper,
        );
    }
    let best = layouts.iter().map(|layout| layout.efficiency_percent).fold(0.0, f64::max);
    println!("\nBest efficiency: {best:.1} % (paper: 97.2 %)");
    figures::save(&layouts, &site, sample.speeds())?;
    println!(
        "All eight in {:.0} s (paper: 4.5 hours each). Figures are in {}",
        started.elapsed().as_secs_f64(),
        figures::FOLDER
    );
    Ok(())
}
