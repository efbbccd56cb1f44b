//! The global searches on standard functions.

use leeward_optimizers::{
    Annealing, Evaluation, Function, Genetic, GridSearch, MultiStart, Optimiser, ParticleSwarm,
    RandomSearch, Sqp, Stop, Variable,
};

use crate::{cube, rastrigin, run};

fn heuristics() -> [(&'static str, Box<dyn Optimiser>); 3] {
    [
        ("genetic", Box::new(Genetic::new())),
        ("swarm", Box::new(ParticleSwarm::new())),
        ("annealing", Box::new(Annealing::new())),
    ]
}

#[test]
fn heuristics_find_the_global_minimum_of_rastrigin() {
    // The next best minimum is 0.995.
    let problem = Function::new(cube(3, -4.0, 5.12), rastrigin);
    for (name, optimiser) in heuristics() {
        for seed in 0..3 {
            let value = optimiser.minimise(&problem, run(20_000, seed)).unwrap().value();
            assert!(value < 1e-2, "{name}, seed {seed}: {value}");
        }
    }
}

#[test]
fn heuristics_reach_an_optimum_on_a_constraint() {
    // Analytic: x + y on the unit disc is least at -√2.
    let problem = Function::new(cube(2, -5.0, 5.0), |x: &[f64]| {
        Evaluation::new(x[0] + x[1]).with_constraint(x[0].hypot(x[1]) - 1.0)
    });
    for (name, optimiser) in heuristics() {
        let outcome = optimiser.minimise(&problem, run(20_000, 1)).unwrap();
        assert!(outcome.is_feasible(), "{name}");
        assert!((outcome.value() + 2f64.sqrt()).abs() < 5e-3, "{name}: {}", outcome.value());
    }
}

#[test]
fn heuristics_solve_a_knapsack_as_enumeration_does() {
    let problem = Function::new(vec![Variable::binary(); 15], |x: &[f64]| {
        let total = |of: fn(usize) -> usize| (0..15).map(|i| x[i] * of(i) as f64).sum::<f64>();
        Evaluation::new(-total(|i| 3 + i * 7 % 11))
            .with_constraint(total(|i| 2 + i * 5 % 13) - 40.0)
    });
    let exact = GridSearch::new(2).unwrap().minimise(&problem, run(1 << 20, 0)).unwrap();
    assert_eq!((exact.stop(), exact.evaluations()), (Stop::Exhausted, 1 << 15));
    for (name, optimiser) in heuristics() {
        let outcome = optimiser.minimise(&problem, run(8000, 1)).unwrap();
        assert_eq!(outcome.value(), exact.value(), "{name}");
    }
}

#[test]
fn the_binary_genetic_algorithm_sets_a_hundred_bits() {
    let problem = Function::new(vec![Variable::binary(); 100], |x: &[f64]| -x.iter().sum::<f64>());
    assert_eq!(Genetic::new().minimise(&problem, run(5000, 0)).unwrap().value(), -100.0);
}

#[test]
fn heuristics_handle_mixed_variables() {
    let variables = vec![
        Variable::integer(-50, 50).unwrap(),
        Variable::real(0.0, 1.0).unwrap(),
        Variable::binary(),
    ];
    let problem =
        Function::new(variables, |x: &[f64]| (x[0] - 17.3).powi(2) + (x[1] - 0.25).powi(2) - x[2]);
    for (name, optimiser) in heuristics() {
        let outcome = optimiser.minimise(&problem, run(6000, 2)).unwrap();
        let best = outcome.best();
        assert!(
            best[0] == 17.0 && (best[1] - 0.25).abs() < 1e-2 && best[2] == 1.0,
            "{name}: {best:?}"
        );
    }
}

#[test]
fn the_grid_covers_both_bounds_and_every_integer() {
    let mut variables = cube(2, -1.0, 1.0);
    variables.extend([Variable::integer(3, 9).unwrap(), Variable::real(4.0, 4.0).unwrap()]);
    let problem =
        Function::new(variables, |x: &[f64]| -x[0] + (x[1] + 0.5).abs() + (x[2] - 8.0).abs());
    let outcome = GridSearch::new(5).unwrap().minimise(&problem, run(1000, 0)).unwrap();
    assert_eq!(outcome.best(), &[1.0, -0.5, 8.0, 4.0]);
    assert_eq!((outcome.stop(), outcome.evaluations()), (Stop::Exhausted, 5 * 5 * 7));
}

#[test]
fn random_search_comes_as_near_as_chance_says() {
    // Analytic: 10,000 points all miss a disc of radius 0.05 with probability 3e-9.
    let problem = Function::new(cube(2, -1.0, 1.0), |x: &[f64]| (x[0] - 0.9).hypot(x[1] + 0.9));
    assert!(RandomSearch::new().minimise(&problem, run(10_000, 0)).unwrap().value() < 0.05);
}

#[test]
fn restarts_lead_a_local_search_to_the_global_minimum() {
    let problem = Function::new(cube(2, -4.0, 5.12), rastrigin);
    let start = || run(40_000, 0).with_start(vec![3.0, -2.0]);
    assert!(Sqp::new().minimise(&problem, start()).unwrap().value() > 0.9);
    let outcome = MultiStart::new(Sqp::new(), 4).unwrap().minimise(&problem, start()).unwrap();
    assert!(outcome.value() < 1e-9, "{}", outcome.value());
}
