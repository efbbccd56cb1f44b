//! Pareto fronts, against analytic ones.

use leeward_optimizers::{Evaluation, Function, GridSearch, Nsga2, Optimiser, Outcome, Variable};

use crate::{cube, run};

fn objectives(outcome: &Outcome) -> Vec<&[f64]> {
    outcome.front().iter().map(|member| member.evaluation().objectives()).collect()
}

#[test]
fn the_convex_and_concave_fronts_of_zitzler_deb_and_thiele() {
    // ZDT1 and ZDT2: the front is f2 = 1 - f1^exponent.
    for exponent in [0.5, 2.0] {
        let problem = Function::new(cube(30, 0.0, 1.0), |x: &[f64]| {
            let g = 1.0 + 9.0 * x[1..].iter().sum::<f64>() / 29.0;
            Evaluation::new(x[0]).with_objective(g * (1.0 - (x[0] / g).powf(exponent)))
        });
        let outcome = Nsga2::new().minimise(&problem, run(25_000, 1)).unwrap();
        let front = objectives(&outcome);
        assert!(front[0][0] < 0.01 && front[front.len() - 1][0] > 0.99);
        assert!(front.windows(2).all(|f| f[1][0] - f[0][0] < 0.03 && f[1][1] < f[0][1]));
        let worst = front.iter().map(|f| f[1] - 1.0 + f[0].powf(exponent)).fold(0.0, f64::max);
        assert!(worst < 0.02, "{worst}");
    }
}

#[test]
fn a_front_that_lies_on_a_constraint() {
    // The positive eighth of the unit sphere.
    let problem = Function::new(cube(3, 0.0, 2.0), |x: &[f64]| {
        let radius = x.iter().map(|x| x * x).sum::<f64>().sqrt();
        Evaluation::new(-x[0])
            .with_objective(-x[1])
            .with_objective(-x[2])
            .with_constraint(radius - 1.0)
    });
    let outcome = Nsga2::new().minimise(&problem, run(10_000, 0)).unwrap();
    let gaps: Vec<f64> =
        outcome.front().iter().map(|member| member.evaluation().constraints()[0]).collect();
    assert!(gaps.len() >= 200 && gaps.iter().all(|&gap| gap <= Evaluation::TOLERANCE));
    assert!(gaps.iter().sum::<f64>() / gaps.len() as f64 > -0.03);
}

#[test]
fn a_discrete_front_is_found_whole() {
    // Leading ones against trailing zeros: the front is the 13 strings 1..10..0.
    let problem = Function::new(vec![Variable::binary(); 12], |x: &[f64]| {
        let ones = x.iter().take_while(|&&bit| bit == 1.0).count();
        let zeros = x.iter().rev().take_while(|&&bit| bit == 0.0).count();
        Evaluation::new(-(ones as f64)).with_objective(-(zeros as f64))
    });
    let expected: Vec<[f64; 2]> = (0..=12).map(|k| [f64::from(k) - 12.0, -f64::from(k)]).collect();
    let grid = GridSearch::new(2).unwrap().minimise(&problem, run(5000, 0)).unwrap();
    assert_eq!(objectives(&grid), expected);
    let bred = Nsga2::new().with_population(30).unwrap().minimise(&problem, run(3000, 0)).unwrap();
    assert_eq!(objectives(&bred), expected);
}
