//! Studies, on problems whose optima are known by analysis.

use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use leeward_core::Shear;
use leeward_datasets::turbines::vestas_v80;
use leeward_design::space::{Candidates, Grid, Per, Positions};
use leeward_design::{Design, Energy, Error, Objective, Space, Study, maximise, minimise};
use leeward_optimizers::{
    Annealing, Budget, Checkpoint, Genetic, GridSearch, Nsga2, Optimiser, ParticleSwarm, Progress,
    Run, Sqp,
};

use crate::given::{all_round, disc, farm, gaussian, on_threads, points, row, west, winds};

/// A V80 at 8 m/s all year.
const LONE_GWH: f64 = 696e3 * 8760e-9;

#[test]
fn every_optimiser_turns_a_row_out_of_the_wind() {
    let grid = Grid::new(vestas_v80().unwrap(), 1, 3, 1.0..=1.0, 240.0..=400.0).unwrap();
    let study = Study::new(
        grid.with_orientation_degrees(2.0..=90.0).unwrap(),
        &gaussian(),
        &west(),
        Energy,
    );
    let optimisers: [&dyn Optimiser; 4] =
        [&Genetic::new(), &ParticleSwarm::new(), &Annealing::new(), &Sqp::new()];
    for optimiser in optimisers {
        let mut seen = 0.0;
        let run = Run::new(Budget::evaluations(500)).with_observer(|progress: &Progress| {
            seen = progress.best;
            ControlFlow::Continue(())
        });
        let found = study.run(optimiser, run).unwrap();
        assert_abs_diff_eq!(found.value(), 3.0 * LONE_GWH, epsilon = 1e-3);
        assert_eq!([seen, found.history().last().unwrap().value], [found.value(); 2]);
    }
}

#[test]
fn the_gradient_method_stops_at_the_border() {
    // In wind from all sides, two turbines are best as far apart as they can be.
    let (site, degrees) = (disc(200.0), (0..180).map(|k| 2.0 * f64::from(k)).collect::<Vec<_>>());
    let space = Positions::new(farm(&[(-100.0, 50.0), (120.0, 80.0)]), &site);
    let study = Study::new(space, &gaussian(), &winds(&degrees, &[8.0]), Energy).subject_to(&site);
    let found = study.run(&Sqp::new(), Budget::evaluations(300)).unwrap();
    site.check(found.farm()).unwrap();
    assert_abs_diff_eq!(
        found.farm().positions()[0].distance(found.farm().positions()[1]),
        400.0,
        epsilon = 0.1
    );
}

#[test]
fn hub_height_balances_its_cost() {
    // Between 8 and 9 m/s the V80 gains 300 kW for each m/s, so the optimum has a closed form.
    let cases = west().with_shear(Shear::power_law(70.0, 0.2).unwrap());
    let per_metre = 300e3 * 8760e-9 * 8.0 * 0.2 * (100.0_f64 / 70.0).powf(0.2) / 100.0;
    let tower = minimise("height", |design| Ok(design.farm().turbine(0).hub_height()));
    let space = row(1, 0.0).with_hub_heights(71.0..=120.0, Per::Farm).unwrap();
    let study = Study::new(space, &gaussian(), &cases, Energy.minus(tower.times(per_metre)));
    assert_abs_diff_eq!(
        study.run(&Sqp::new(), Budget::evaluations(200)).unwrap().variables()[0],
        100.0,
        epsilon = 0.05
    );
}

fn candidates() -> Candidates {
    let places = [(0.0, 0.0), (400.0, 0.0), (0.0, 900.0), (400.0, 900.0), (0.0, 1800.0)];
    Candidates::new(vestas_v80().unwrap(), points(&places)).unwrap()
}

fn count() -> impl Objective {
    minimise("turbines", |design| Ok(design.farm().turbine_count() as f64))
}

#[test]
fn the_front_of_energy_against_number_has_every_number() {
    let study = Study::new(candidates(), &gaussian(), &west(), Energy).and(count());
    let found = study.run(&Nsga2::new(), Budget::evaluations(1000)).unwrap();
    let counts: Vec<f64> = found.front().iter().map(|choice| choice.values()[1]).collect();
    assert_eq!(counts, [5.0, 4.0, 3.0, 2.0, 1.0]);
    for choice in &found.front()[2..] {
        assert_abs_diff_eq!(choice.values()[0], choice.values()[1] * LONE_GWH, epsilon = 1e-9);
    }
}

#[test]
fn a_limit_that_cannot_be_met_is_named() {
    let study =
        Study::new(candidates(), &gaussian(), &west(), count()).subject_to(Energy.at_least(100.0));
    let fault = study.run(&GridSearch::new(2).unwrap(), Budget::evaluations(100)).unwrap_err();
    assert!(matches!(&fault, Error::Infeasible { limit, .. } if limit.contains("AEP")), "{fault}");
}

#[test]
fn a_users_error_comes_back_as_itself_and_nan_is_refused() {
    let run = |value: fn(&Design) -> Result<f64, Error>| {
        let study = Study::new(candidates(), &gaussian(), &west(), maximise("mine", value));
        study.run(&Genetic::new(), Budget::evaluations(100)).unwrap_err()
    };
    let fault = run(|_| Err(Error::other(std::fmt::Error)));
    assert!(matches!(fault, Error::Other(cause) if cause.is::<std::fmt::Error>()));
    assert_eq!(run(|_| Ok(f64::NAN)).to_string(), "mine must be finite, but is NaN");
    assert_eq!(run(|_| Err(Error::unbuildable("too steep"))).to_string(), "too steep");
}

#[test]
fn threads_and_interruptions_change_nothing() {
    let site = disc(500.0);
    let space = Positions::new(row(5, 100.0), &site).nudged_onto(&site).with_count(2..=5).unwrap();
    let study = Study::new(space, &gaussian(), &all_round(), Energy).subject_to(&site);
    let run = || Run::new(Budget::evaluations(600)).with_seed(3);
    let whole = on_threads(1, || study.run(&Genetic::new(), run()).unwrap());
    assert_eq!(on_threads(3, || study.run(&Genetic::new(), run()).unwrap()).farm(), whole.farm());

    let folder = tempfile::tempdir().unwrap();
    let saved = || run().with_checkpoint(Checkpoint::new(folder.path().join("study.json")));
    let stop = |progress: &Progress| {
        if progress.evaluations > 200 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert!(study.run(&Genetic::new(), saved().with_observer(stop)).unwrap().evaluations() < 600);
    assert_eq!(study.run(&Genetic::new(), saved()).unwrap().farm(), whole.farm());
}
