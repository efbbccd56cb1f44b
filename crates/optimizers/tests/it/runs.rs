//! What holds for every optimiser: budgets, observers, threads and errors.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use leeward_optimizers::{
    Annealing, Budget, Error, Evaluation, Failure, Function, Genetic, GridSearch, MultiStart,
    Optimiser, ParticleSwarm, Problem, Progress, Run, Sqp, Stop, Stream, Variable,
};

use crate::{assert_same, cube, mixed, optimisers, rosenbrock, run};

#[test]
fn the_thread_count_changes_nothing_and_the_seed_does() {
    let pools =
        [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for (name, optimiser) in optimisers() {
        let solve = |seed| optimiser.minimise(&mixed(), run(700, seed)).unwrap();
        let [one, three] = pools.each_ref().map(|pool| pool.install(|| solve(5)));
        assert_same(name, &one, &three);
        assert_eq!(one.best() == solve(6).best(), name == "grid", "{name}");
    }
}

#[test]
fn evaluations_are_counted_and_never_exceed_the_budget() {
    for (name, optimiser) in optimisers() {
        for limit in [1, 2, 7, 65, 101] {
            let calls = AtomicU64::new(0);
            let problem = Function::new(cube(5, -2.0, 2.0), |x: &[f64]| {
                calls.fetch_add(1, Ordering::Relaxed);
                rosenbrock(x)
            });
            let outcome = optimiser.minimise(&problem, run(limit, 0)).unwrap();
            assert_eq!(outcome.stop(), Stop::Evaluations, "{name}");
            assert_eq!(outcome.evaluations(), calls.load(Ordering::Relaxed), "{name}");
            assert!(
                outcome.evaluations() == limit
                    || name.starts_with("sqp") && outcome.evaluations() < limit
            );
            assert_eq!(outcome.value(), rosenbrock(outcome.best()), "{name}");
            assert_eq!(outcome.history().last().unwrap().value, outcome.value(), "{name}");
        }
    }
}

#[test]
fn time_and_patience_end_a_run() {
    let flat = Function::new(cube(2, 0.0, 1.0), |_: &[f64]| 1.0);
    let time = Duration::from_millis(20);
    let outcome = ParticleSwarm::new().minimise(&flat, Budget::time(time).into()).unwrap();
    assert!(outcome.stop() == Stop::Time && outcome.elapsed() >= time);
    let outcome = Annealing::new()
        .minimise(&flat, Budget::evaluations(999).with_patience(50).into())
        .unwrap();
    assert_eq!((outcome.stop(), outcome.evaluations()), (Stop::Stalled, 51));
}

#[test]
fn an_observer_sees_progress_and_can_stop() {
    for (name, optimiser) in optimisers() {
        let mut seen = Vec::new();
        let observer = |progress: &Progress| {
            seen.push(*progress);
            if seen.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome = optimiser
            .minimise(&mixed(), Run::new(Budget::evaluations(5000)).with_observer(observer));
        let outcome = outcome.unwrap();
        assert_eq!(outcome.stop(), Stop::Interrupted, "{name}");
        assert_eq!((seen[2].best, seen[2].evaluations), (outcome.value(), outcome.evaluations()));
        assert_eq!(seen[2].fraction, outcome.evaluations() as f64 / 5000.0);
    }
}

#[test]
fn a_start_is_never_lost() {
    let problem = Function::new(cube(6, -2.0, 3.0), rosenbrock);
    for (name, optimiser) in optimisers().into_iter().filter(|(name, _)| *name != "grid") {
        let outcome = optimiser.minimise(&problem, run(300, 0).with_start(vec![1.0; 6])).unwrap();
        assert_eq!(outcome.value(), 0.0, "{name}");
    }
}

#[test]
fn samples_and_repairs_are_used() {
    /// Only sorted points can be evaluated.
    struct Sorted;
    impl Problem for Sorted {
        fn variables(&self) -> Vec<Variable> {
            cube(3, 0.0, 1.0)
        }
        fn evaluate(&self, x: &[f64]) -> Result<Evaluation, Failure> {
            if x.is_sorted() { Ok((x[0] - x[2]).into()) } else { Err("not sorted".into()) }
        }
        fn sample(&self, _: &mut Stream) -> Option<Vec<f64>> {
            Some(vec![0.6, 0.5, 0.4])
        }
        fn repair(&self, x: &mut [f64]) {
            x.sort_by(f64::total_cmp);
        }
    }
    assert_eq!(Genetic::new().minimise(&Sorted, run(10, 0)).unwrap().best(), &[0.4, 0.5, 0.6]);
    assert!(Genetic::new().minimise(&Sorted, run(3000, 0)).unwrap().value() < -0.99);
    let error = GridSearch::new(2).unwrap().minimise(&Sorted, run(10, 0)).unwrap_err();
    assert!(matches!(error, Error::Problem(_)) && error.to_string() == "not sorted");
}

#[test]
fn bad_input_is_named() {
    let says =
        |error: Error, expected: &str| assert!(error.to_string().contains(expected), "{error}");
    let problem = Function::new(cube(2, 0.0, 1.0), rosenbrock);
    for (_, optimiser) in optimisers() {
        let fails = |problem: &dyn Problem, run| optimiser.minimise(problem, run).unwrap_err();
        says(fails(&problem, run(0, 0)), "budget of evaluations");
        says(fails(&problem, run(9, 0).with_start(vec![0.0])), "expected 2 values");
        says(fails(&problem, run(9, 0).with_start(vec![0.0, f64::NAN])), "starting value");
        says(fails(&Function::new(vec![], rosenbrock), run(9, 0)), "number of variables");
        says(
            fails(&Function::new(cube(1, 0.0, 1.0), |_: &[f64]| f64::NAN), run(9, 0)),
            "objective",
        );
    }
    says(Variable::real(1.0, 0.0).unwrap_err(), "at least the lower bound");
    says(Variable::real(0.0, f64::INFINITY).unwrap_err(), "upper bound");
    says(Variable::integer(0, i64::MAX).unwrap_err(), "integer's bound");
    says(Budget::seconds(f64::NAN).unwrap_err(), "time budget");
    says(Genetic::new().with_population(1).unwrap_err(), "population");
    says(Genetic::new().with_mutation_rate(5.0).unwrap_err(), "mutation rate");
    says(Genetic::new().with_elites(60).minimise(&problem, run(9, 0)).unwrap_err(), "elites");
    says(Annealing::new().with_temperatures(1.0, 2.0).unwrap_err(), "first temperature");
    says(MultiStart::new(Sqp::new(), 0).unwrap_err(), "lanes");
}
