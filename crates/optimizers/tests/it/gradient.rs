//! The gradient method. Numbered problems and their optima are from Hock and Schittkowski 1981.

use std::sync::atomic::{AtomicU64, Ordering};

use leeward_optimizers::{
    Evaluation, Failure, Function, Gradient, MultiStart, Optimiser, Problem, Sqp, Stop, Variable,
};

use crate::{cube, rosenbrock, run};

fn assert_solves(problem: &dyn Problem, start: &[f64], optimum: f64, tolerance: f64) {
    let outcome = Sqp::new().minimise(problem, run(5000, 0).with_start(start.to_vec())).unwrap();
    assert!(outcome.is_feasible() && (outcome.value() - optimum).abs() < tolerance, "{outcome:?}");
    assert_eq!(outcome.stop(), Stop::Converged);
}

#[test]
fn rosenbrock_in_ten_variables() {
    assert_solves(&Function::new(cube(10, -2.0, 2.0), rosenbrock), &[0.0; 10], 0.0, 1e-8);
}

#[test]
fn problem_35_with_a_linear_constraint() {
    let problem = Function::new(cube(3, 0.0, 5.0), |x: &[f64]| {
        let linear = 9.0 - 8.0 * x[0] - 6.0 * x[1] - 4.0 * x[2];
        let square = 2.0 * x[0] * (x[0] + x[1] + x[2]) + 2.0 * x[1] * x[1] + x[2] * x[2];
        Evaluation::new(linear + square).with_constraint(x[0] + x[1] + 2.0 * x[2] - 3.0)
    });
    assert_solves(&problem, &[0.5; 3], 1.0 / 9.0, 1e-6);
}

#[test]
fn problem_43_of_rosen_and_suzuki() {
    let problem = Function::new(cube(4, -10.0, 10.0), |x: &[f64]| {
        let [a, b, c, d] = [x[0], x[1], x[2], x[3]];
        Evaluation::new(
            a * a + b * b + 2.0 * c * c + d * d - 5.0 * a - 5.0 * b - 21.0 * c + 7.0 * d,
        )
        .with_constraint(a * a + b * b + c * c + d * d + a - b + c - d - 8.0)
        .with_constraint(a * a + 2.0 * b * b + c * c + 2.0 * d * d - a - d - 10.0)
        .with_constraint(2.0 * a * a + b * b + c * c + 2.0 * a - b - d - 5.0)
    });
    assert_solves(&problem, &[0.0; 4], -44.0, 1e-5);
}

#[test]
fn problem_71_with_an_equality_and_an_infeasible_start() {
    let problem = Function::new(cube(4, 1.0, 5.0), |x: &[f64]| {
        let sphere = x.iter().map(|x| x * x).sum::<f64>() - 40.0;
        Evaluation::new(x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]).with_constraints([
            25.0 - x.iter().product::<f64>(),
            sphere,
            -sphere,
        ])
    });
    assert_solves(&problem, &[1.0, 5.0, 5.0, 1.0], 17.014_017_3, 1e-5);
}

#[test]
fn the_scale_of_the_objective_does_not_matter() {
    for scale in [1e-12, 1.0, 1e12] {
        let problem = Function::new(cube(2, -2.0, 2.0), |x: &[f64]| scale * (1.0 + rosenbrock(x)));
        assert_solves(&problem, &[-1.2, 1.0], scale, 1e-8 * scale);
    }
}

#[test]
fn contradictory_constraints_give_the_least_violation() {
    // Analytic: two unit discs 4 apart are missed by 2 in all.
    let problem = Function::new(cube(2, -5.0, 5.0), |x: &[f64]| {
        Evaluation::new(x[1])
            .with_constraints([-2.0, 2.0].map(|centre| (x[0] - centre).hypot(x[1]) - 1.0))
    });
    let outcome = Sqp::new().minimise(&problem, run(5000, 0).with_start(vec![4.0, 3.0])).unwrap();
    assert!((outcome.evaluation().violation() - 2.0).abs() < 1e-2, "{outcome:?}");
    assert_eq!(outcome.stop(), Stop::Converged);
}

#[test]
fn five_points_spread_in_a_square_as_geometry_says() {
    // Analytic: the corners and the centre, √2 / 2 apart. The last variable is the distance.
    let problem = Function::new(cube(11, 0.0, 1.0), |x: &[f64]| {
        Evaluation::new(-x[10]).with_constraints(pairs(5).map(|(i, j)| x[10] - offset(x, i, j).2))
    });
    let outcome = MultiStart::new(Sqp::new(), 2).unwrap().minimise(&problem, run(5000, 0)).unwrap();
    assert!(outcome.is_feasible() && (outcome.value() + 0.5f64.sqrt()).abs() < 2e-6, "{outcome:?}");
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn offset(x: &[f64], i: usize, j: usize) -> (f64, f64, f64) {
    let (dx, dy) = (x[2 * i] - x[2 * j], x[2 * i + 1] - x[2 * j + 1]);
    (dx, dy, (dx * dx + dy * dy).sqrt())
}

/// A hundred points, kept apart and within a circle, that are drawn towards one side of it.
#[derive(Default)]
struct Crowd {
    gradients: AtomicU64,
}

const COUNT: usize = 100;
const RADIUS: f64 = 3000.0;
const SPACING: f64 = 260.0;

impl Problem for Crowd {
    fn variables(&self) -> Vec<Variable> {
        cube(2 * COUNT, -RADIUS, RADIUS)
    }

    fn evaluate(&self, x: &[f64]) -> Result<Evaluation, Failure> {
        let pull: f64 =
            x.chunks(2).map(|p| (p[0] - 2000.0).powi(2) + (p[1] - 1500.0).powi(2)).sum();
        Ok(Evaluation::new(pull)
            .with_constraints(x.chunks(2).map(|p| p[0].hypot(p[1]) - RADIUS))
            .with_constraints(pairs(COUNT).map(|(i, j)| SPACING - offset(x, i, j).2)))
    }

    fn gradient(&self, x: &[f64]) -> Result<Option<Gradient>, Failure> {
        self.gradients.fetch_add(1, Ordering::Relaxed);
        let pull = x.chunks(2).flat_map(|p| [2.0 * (p[0] - 2000.0), 2.0 * (p[1] - 1500.0)]);
        let mut gradient = Gradient::new(pull.collect());
        for (i, p) in x.chunks(2).enumerate() {
            let length = p[0].hypot(p[1]);
            gradient =
                gradient.with_constraint(i, [(2 * i, p[0] / length), (2 * i + 1, p[1] / length)]);
        }
        for (k, (i, j)) in pairs(COUNT).enumerate() {
            let (dx, dy, length) = offset(x, i, j);
            let (dx, dy) = (dx / length, dy / length);
            let slopes = [(2 * i, -dx), (2 * i + 1, -dy), (2 * j, dx), (2 * j + 1, dy)];
            gradient = gradient.with_constraint(COUNT + k, slopes);
        }
        Ok(Some(gradient))
    }
}

fn sunflower() -> Vec<f64> {
    let point = |i: usize| {
        let (radius, angle) = (290.0 * (i as f64 + 0.5).sqrt(), 2.399_963 * i as f64);
        [radius * angle.cos(), radius * angle.sin()]
    };
    (0..COUNT).flat_map(point).collect()
}

#[test]
fn two_hundred_variables_under_five_thousand_constraints() {
    let crowd = Crowd::default();
    let outcome = Sqp::new().minimise(&crowd, run(2000, 0).with_start(sunflower())).unwrap();
    assert_eq!(outcome.stop(), Stop::Converged);
    assert!(outcome.is_feasible());
    assert!(crowd.gradients.load(Ordering::Relaxed) < 300, "{:?}", crowd.gradients);
    // Analytic: at a minimum every point is pressed against a constraint, so as many bind as
    // there are variables, but for a few points that rattle or roll.
    let binding = outcome.evaluation().constraints().iter().filter(|&&value| value > -1e-4).count();
    assert!(binding >= 190, "{binding}");
}

#[test]
fn a_run_cut_short_returns_a_feasible_improvement() {
    let crowd = Crowd::default();
    let first = crowd.evaluate(&sunflower()).unwrap().value();
    let outcome = Sqp::new().minimise(&crowd, run(24, 0).with_start(sunflower())).unwrap();
    assert!(outcome.is_feasible() && outcome.value() < 0.5 * first, "{}", outcome.value() / first);
}

#[test]
fn a_gradient_that_does_not_fit_is_named() {
    struct Wrong(Gradient);
    impl Problem for Wrong {
        fn variables(&self) -> Vec<Variable> {
            cube(1, 0.0, 1.0)
        }
        fn evaluate(&self, x: &[f64]) -> Result<Evaluation, Failure> {
            Ok(Evaluation::new(x[0]).with_constraint(2.0 - x[0]))
        }
        fn gradient(&self, _: &[f64]) -> Result<Option<Gradient>, Failure> {
            Ok(Some(self.0.clone()))
        }
    }
    let plain = || Gradient::new(vec![1.0]);
    for (gradient, expected) in [
        (Gradient::new(vec![]), "expected 1 derivatives"),
        (plain(), "constraint 0 is missing"),
        (plain().with_constraint(1, []), "no such constraint"),
        (plain().with_constraint(0, []).with_constraint(0, []), "twice"),
        (plain().with_constraint(0, [(1, 1.0)]), "does not exist"),
        (plain().with_constraint(0, [(0, f64::NAN)]), "gradient is not a usable number"),
    ] {
        let message = Sqp::new().minimise(&Wrong(gradient), run(10, 0)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// Thomson's problem: charges that repel each other, held within the unit sphere.
struct Charges(usize);

fn separation(x: &[f64], i: usize, j: usize) -> ([f64; 3], f64) {
    let offset = [0, 1, 2].map(|axis| x[3 * i + axis] - x[3 * j + axis]);
    (offset, offset.iter().map(|d| d * d).sum::<f64>().sqrt())
}

impl Problem for Charges {
    fn variables(&self) -> Vec<Variable> {
        cube(3 * self.0, -1.1, 1.1)
    }

    fn evaluate(&self, x: &[f64]) -> Result<Evaluation, Failure> {
        let energy = pairs(self.0).map(|(i, j)| 1.0 / separation(x, i, j).1).sum();
        let outside = x.chunks(3).map(|p| p.iter().map(|x| x * x).sum::<f64>() - 1.0);
        Ok(Evaluation::new(energy).with_constraints(outside))
    }

    fn gradient(&self, x: &[f64]) -> Result<Option<Gradient>, Failure> {
        let mut slopes = vec![0.0; x.len()];
        for (i, j) in pairs(self.0) {
            let (offset, length) = separation(x, i, j);
            for (axis, offset) in offset.into_iter().enumerate() {
                slopes[3 * i + axis] -= offset / length.powi(3);
                slopes[3 * j + axis] += offset / length.powi(3);
            }
        }
        let add =
            |all: Gradient, i| all.with_constraint(i, (3 * i..3 * i + 3).map(|k| (k, 2.0 * x[k])));
        Ok(Some((0..self.0).fold(Gradient::new(slopes), add)))
    }
}

#[test]
fn seventy_two_charges_settle_on_a_sphere() {
    // Published: the least energy is 2255.001191. The search may end in another local minimum, so
    // 0.04 % more is allowed.
    let outcome = Sqp::new().minimise(&Charges(72), run(800, 0)).unwrap();
    assert_eq!(outcome.stop(), Stop::Converged);
    assert!(
        outcome.is_feasible() && (2255.0..2255.9).contains(&outcome.value()),
        "{}",
        outcome.value()
    );
}
