//! The paper's chromosome and genetic algorithm.

use std::ops::ControlFlow;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use leeward::datasets::turbines::vestas_v90;
use leeward::design::space::{Positions, Varied};
use leeward::design::{Found, Objective, Site, Space, Spacing, Study};
use leeward::optimizers::{Budget, Genetic, Progress, Run};
use leeward::{Farm, FlowCases, Point};

use crate::Setting;

pub struct Search<'a> {
    setting: &'a Setting,
    /// The x and y of each turbine in a rectangle, then its tilt, then its rotation.
    space: Varied<Varied<Positions>>,
    actual: Vec<f64>,
}

impl<'a> Search<'a> {
    pub fn new(setting: &'a Setting) -> Result<Self> {
        let grid = (0..30).map(|k| Point::new(700.0 * f64::from(k % 6), 700.0 * f64::from(k / 6)));
        let rectangle = Site::rectangle(Point::default(), Point::new(3500.0, 2800.0))?;
        // The paper gives no bounds. These lie evenly about the actual values and hold its optima.
        let space = Positions::new(Farm::new(vestas_v90()?, grid.clone().collect())?, &rectangle)
            .with_tilt(1000.0..=1800.0, 0.0..=2800.0)?
            .with_rotation_degrees(0.0..=18.0, Point::default())?;
        let actual = grid.clone().map(|p| p.x).chain(grid.map(|p| p.y)).chain([1400.0, 9.0]);
        Ok(Self { setting, space, actual: actual.collect() })
    }

    pub fn actual(&self) -> Result<Farm> {
        Ok(self.space.farm(&self.actual)?)
    }

    pub fn run(
        &self,
        name: &str,
        cases: &FlowCases,
        objective: impl Objective,
        seed: u64,
    ) -> Result<Found> {
        // The paper's selection rate of 0.85 is read as the share of a generation that is replaced.
        let population = self.setting.population;
        let elites = population * 15 / 100;
        let genetic = Genetic::new()
            .with_population(population)?
            .with_elites(elites)
            .with_mutation_rate(0.05)?;
        let evaluations =
            population as u64 + self.setting.generations * (population - elites) as u64;
        let style = ProgressStyle::with_template("{prefix:16} {bar:30} {elapsed} best {msg}")?;
        let bar = ProgressBar::new(evaluations).with_style(style).with_prefix(name.to_owned());
        let run = Run::new(Budget::evaluations(evaluations)).with_seed(seed).with_observer(
            |progress: &Progress| {
                bar.set_position(progress.evaluations);
                bar.set_message(format!("{:.5e}", progress.best));
                ControlFlow::Continue(())
            },
        );
        let run = (0..population).map(|member| self.start(member)).fold(run, Run::with_start);

        // The variables' bounds keep turbines in the tilted rectangle, so only spacing is left.
        let anywhere = Site::rectangle(Point::new(-1e4, -1e4), Point::new(1e4, 1e4))?;
        let found = Study::new(self.space.clone(), &self.setting.model, cases, objective)
            .subject_to(anywhere.with_spacing(Spacing::diameters(4.0)?))
            .run(&genetic, run)?;
        bar.finish_and_clear();
        Ok(found)
    }

    /// The actual layout, with each coordinate off by up to 100 m in all members but the first.
    fn start(&self, member: usize) -> Vec<f64> {
        let genes = self.actual.iter().zip(self.space.variables()).enumerate();
        let moved = genes.map(|(gene, (value, variable))| {
            // Multiples of the golden ratio by squares scatter evenly over [0, 1).
            let scatter = ((60 * member + gene).pow(2) as f64 * 0.618_033_988_749_895).fract();
            let offset = if member > 0 && gene < 60 { 200.0 * (scatter - 0.5) } else { 0.0 };
            variable.starting_at(value + offset).start()
        });
        moved.collect()
    }
}

pub fn print(found: &Found, published: &str) {
    let (tilt, rotation) = (found.variables()[60], found.variables()[61]);
    println!("Rotation and tilt: {rotation:.1}°, {tilt:.0} m (paper: {published})");
    println!(
        "The search saw {:.2} M$ on its own random numbers, after {} layouts in {:.0} s",
        found.value() / 1e6,
        found.evaluations(),
        found.elapsed().as_secs_f64(),
    );
}
