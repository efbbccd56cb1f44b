//! Models without a peer: momentum, far-wake decay, and values worked out by hand.

use std::f64::consts::PI;

use leeward_core::{Direction, Farm, FlowCases, Point};
use leeward_wake_models::deficit::{Ainslie, Blocking, Doubrawa, Geometric, Tabulated};
use leeward_wake_models::superposition::{EnergyDeficit, Linear, Maximum, Product, RootOfSquares};
use leeward_wake_models::{RotorAverage, WakeModel};
use ndarray::{Array4, s};

use crate::samples::{assert_close, case, farm, flat, mixed_farm, preset, row, v80, winds};

/// The deficits behind a lone 80 m rotor whose hub is `hub` high: `x` downwind, `up` above the hub.
fn deficits(model: &WakeModel, (ct, hub): (f64, f64), x: f64, aside: &[f64], up: f64) -> Vec<f64> {
    let alone = row(flat(ct).with_hub_height(hub).unwrap(), 1, 0.0);
    let points: Vec<Point> = aside.iter().map(|&y| Point::new(x, y)).collect();
    let cases = FlowCases::new(vec![case(270.0, 10.0, 1.0, 0.1)]).unwrap();
    model
        .speeds_at(&alone, &cases, &points, hub + up)
        .unwrap()
        .iter()
        .map(|speed| 1.0 - speed / 10.0)
        .collect()
}

fn on_axis(model: &WakeModel, ct: f64, x: f64) -> f64 {
    deficits(model, (ct, 70.0), x, &[0.0], 0.0)[0]
}

/// The thrust coefficient that the wake carries `x` downwind, from `d (1 - d)` or `linear`ly from `d`.
fn carried(model: &WakeModel, ct: f64, x: f64, linear: bool) -> f64 {
    // The cells are smallest near the axis, where the sharp edges of top hats lie.
    let edge = |step: f64| 40.0 * (step / 160.0).sinh();
    let places: Vec<f64> = (-500..500).map(|step| edge(f64::from(step) + 0.5)).collect();
    let size = |place: f64| place.hypot(40.0) / 160.0;
    let line = |&up: &f64| -> f64 {
        let cells = deficits(model, (ct, 1000.0), x, &places, up).into_iter().zip(&places);
        cells.map(|(d, &y)| size(y) * size(up) * if linear { d } else { d * (1.0 - d) }).sum()
    };
    2.0 * places.iter().map(line).sum::<f64>() / (PI * 1600.0)
}

#[test]
fn wakes_carry_their_thrust() {
    // The tolerances are those of the sum across a sharp edge, and of a table's interpolation.
    let exact = ["bastankhah2014", "xie-archer2015", "supergaussian", "bastankhah2016"]
        .map(|name| (name, false, 1e-5));
    let others = [
        ("frandsen2006", false, 3e-3),
        ("ainslie1988", false, 1e-2),
        ("ishihara2004", true, 1e-5),
        ("larsen2009", true, 1e-5),
    ];
    for (name, linear, tolerance) in exact.into_iter().chain(others) {
        for (ct, x) in [(0.8, 640.0), (0.43, 1000.0)] {
            assert_close(name, &[carried(&preset(name), ct, x, linear)], &[ct], tolerance);
        }
    }
}

#[test]
fn far_wakes_decay_by_their_power_laws() {
    // Ishihara's exponent is 6 (0.1 + 0.004 x 0.8 / 0.1).
    let laws = [
        ("larsen1999", 2.0 / 3.0),
        ("frandsen2006", 2.0 / 3.0),
        ("xie-archer2015", 2.0),
        ("ishihara2004", 0.792),
        ("ainslie1988", 2.0 / 3.0),
    ];
    for (name, exponent) in laws {
        let model = preset(name);
        assert_close(
            name,
            &[(on_axis(&model, 0.8, 4e5) / on_axis(&model, 0.8, 8e5)).log2()],
            &[exponent],
            5e-3,
        );
    }
}

#[test]
fn values_worked_out_by_hand() {
    // At Ct = 0.75, sqrt(1 - Ct) = 0.5 and β = 1.5. The intensity is 0.1, and the place 10 D behind.
    let frandsen = 0.5 * (1.0 - (1.0 - 1.5 / (1.5f64.powf(1.5) + 7.0).powf(2.0 / 3.0)).sqrt());
    let start = 0.25 * 1.5f64.sqrt();
    let xie_archer = 1.0 - (1.0 - 0.75 / (8.0 * (0.25 + start) * (0.175 + start))).sqrt();
    let exponent = 6.0 * (0.1 + 0.03 * (1.0 - (-4.0f64).exp()));
    let ishihara = 0.75f64.sqrt() / 32.0 * (1.666f64 / 0.27).powi(2) * 10f64.powf(-exponent);
    // Larsen's own form: R_nb = 173.2 m, R_9.5 = 121.6 m.
    let (area, effective) = (0.75 * PI * 1600.0, 80.0 * 1.5f64.sqrt());
    let x0 = 760.0 / ((243.2 / effective).powi(3) - 1.0);
    let c1 = (effective / 2.0).powf(2.5)
        * (105.0 / (2.0 * PI)).powf(-0.5)
        * (area * x0).powf(-5.0 / 6.0);
    let larsen = (area / (800.0 + x0).powi(2)).cbrt() / 9.0
        * (35.0 / (2.0 * PI)).powf(0.6)
        * (3.0 * c1 * c1).powf(-0.4);
    for (name, expected) in [
        ("frandsen2006", frandsen),
        ("xie-archer2015", xie_archer),
        ("ishihara2004", ishihara),
        ("larsen1999", larsen),
    ] {
        assert_close(name, &[on_axis(&preset(name), 0.75, 800.0)], &[expected], 1e-12);
    }
}

#[test]
fn sums_worked_out_by_hand() {
    // Jensen's wakes of 8 m/s at Ct = 0.75 are 1 m/s deep at 1000 m, and 4/9 m/s at 2000 m.
    let (near, far, jensen) = (1.0f64, 4.0 / 9.0, || preset("jensen"));
    let sums = [
        (jensen().with_superposition(Linear), 8.0 - near - far),
        (jensen().with_superposition(RootOfSquares), 8.0 - near.hypot(far)),
        (jensen().with_superposition(Maximum), 8.0 - near),
        (jensen().with_superposition(Product), (8.0 - near) * (8.0 - far) / 8.0),
        (
            jensen().with_superposition(EnergyDeficit),
            ((8.0 - near).powi(2) + (8.0 - far).powi(2) - 64.0).sqrt(),
        ),
    ];
    for (model, expected) in sums {
        let solution = model.solve(&row(flat(0.75), 3, 1000.0), &winds(&[270.0], &[8.0])).unwrap();
        assert_close("sum", solution.speed(), &[8.0, 7.0, expected], 1e-12);
    }
}

#[test]
fn the_gaussian_overlap_matches_a_fine_quadrature() {
    let directions: Vec<f64> = (0..50).map(|step| 7.3 * f64::from(step)).collect();
    let speeds = |model: WakeModel| {
        model.solve(&mixed_farm(), &winds(&directions, &[9.0])).unwrap().speed().to_owned()
    };
    let averaged = |average| speeds(preset("bastankhah2014").with_rotor_average(average));
    let by_points = averaged(RotorAverage::quadrature(12, 100).unwrap());
    assert_close("overlap", &averaged(RotorAverage::overlap()), &by_points, 1e-7);
}

#[test]
fn ainslie_converges_at_second_order() {
    let at = |refinement| {
        Ainslie::default()
            .with_refinement(refinement)
            .unwrap()
            .march(0.8, 0.08, &[10.0], &[0.0])
            .unwrap()[[0, 0]]
    };
    let (coarse, fine, finest) = (at(1), at(2), at(16));
    assert!((coarse / finest - 1.0).abs() < 2e-3, "{coarse} for {finest}");
    assert!((fine - finest).abs() < 0.4 * (coarse - finest).abs(), "{coarse}, {fine}, {finest}");
}

#[test]
fn ainslie_starts_at_its_fit_and_ends_in_plain_diffusion() {
    let wake = Ainslie::new(0.0).unwrap().march(0.8, 0.1, &[2.0, 500.0, 1000.0], &[0.0]).unwrap();
    assert_close("start", &[wake[[0, 0]]], &[0.8 - 0.05 - 12.3 * 0.01], 1e-3);
    // With a constant viscosity ε, a weak wake has the depth Ct / (32 ε x).
    assert_close(
        "far",
        &[1.0 / wake[[2, 0]] - 1.0 / wake[[1, 0]]],
        &[32.0 * 0.016 * 500.0 / 0.8],
        1e-2,
    );
}

#[test]
fn a_table_is_interpolated_and_continued() {
    let mut table = Array4::zeros((2, 1, 2, 3));
    table.slice_mut(s![.., 0, .., ..]).assign(&ndarray::array![
        [[0.2, 0.1, 0.0], [0.1, 0.05, 0.0]],
        [[0.6, 0.3, 0.0], [0.3, 0.1, 0.0]]
    ]);
    let model = WakeModel::new(
        Tabulated::new(&[0.4, 0.8], &[0.1], &[2.0, 10.0], &[0.0, 0.5, 1.5], table.clone()).unwrap(),
    );
    assert_close(
        "within",
        &deficits(&model, (0.6, 70.0), 480.0, &[0.0, -20.0, 80.0, 121.0], 0.0),
        &[0.3, 0.21875, 0.06875, 0.0],
        1e-12,
    );
    assert_close("below the lowest Ct", &[on_axis(&model, 0.1, 160.0)], &[0.05], 1e-12);
    assert_close(
        "eight times as far",
        &deficits(&model, (0.8, 70.0), 6400.0, &[0.0, 80.0], 0.0),
        &[0.075, 0.025],
        1e-12,
    );
    assert!(
        Tabulated::new(&[0.8, 0.4], &[0.1], &[2.0, 10.0], &[0.0, 0.5, 1.5], table.clone()).is_err()
    );
    assert!(Tabulated::new(&[0.4], &[0.1], &[2.0, 10.0], &[0.0, 0.5, 1.5], table).is_err());
}

#[test]
fn doubrawa_follows_its_process() {
    let first = Doubrawa::new(0.05, &[0.1, 0.05], 3).unwrap();
    let instants: Vec<Doubrawa> =
        std::iter::successors(Some(first.clone()), |wake| Some(wake.next_instant()))
            .take(40_000)
            .collect();
    let outlines: Vec<Vec<f64>> =
        instants.iter().map(|wake| wake.outline(10.0, 8).unwrap()).collect();
    let swings: Vec<f64> =
        outlines.iter().map(|radii| radii.iter().sum::<f64>() / 8.0 - 2.0).collect();
    let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / 40_000.0;
    let variance = mean(&mut swings.iter().map(|swing| swing * swing));
    // With this memory the variances have a standard error of 2.2 %, and the correlation of 0.0022.
    assert_close("variance", &[variance], &[0.05f64.powi(2) / 0.19], 0.08);
    assert_close(
        "memory",
        &[mean(&mut swings.windows(2).map(|pair| pair[0] * pair[1])) / variance],
        &[0.9],
        0.01,
    );
    let ripple = mean(
        &mut outlines.iter().zip(&swings).map(|(radii, swing)| (radii[3] - 2.0 - swing).powi(2)),
    );
    assert_close("harmonics", &[ripple], &[0.0125], 0.08);
    assert_eq!(instants[1], Doubrawa::new(0.05, &[0.1, 0.05], 3).unwrap().next_instant());
    assert_ne!(
        outlines[0],
        Doubrawa::new(0.05, &[0.1, 0.05], 4).unwrap().outline(10.0, 8).unwrap()
    );
    // Whatever its outline, the wake lacks the flux 2a A, which is a thrust coefficient of 4a.
    assert_close("flux", &[carried(&WakeModel::new(first), 0.75, 800.0, true)], &[1.0], 3e-3);
}

#[test]
fn the_geometric_model_measures_fits_and_solves() {
    let west = Direction::from_degrees(270.0).unwrap();
    let blocking =
        Blocking::of(&farm(v80(), &[(0.0, 0.0), (400.0, 0.0), (1200.0, 40.0), (0.0, 500.0)]), west);
    // Two equal discs one radius apart share 2/3 - sqrt(3) / 2π of their area. It is counted at 500 points.
    let lens = 2.0 / 3.0 - 3f64.sqrt() / (2.0 * PI);
    let found: Vec<f64> = blocking.iter().flat_map(|b| [b.ratio, b.distance_diameters]).collect();
    assert_close("blocking", &found, &[0.0, 0.0, 1.0, 5.0, lens, 10.0 * lens, 0.0, 0.0], 2e-2);

    let grid: Farm = leeward_datasets::lillgrund().unwrap().farm().clone();
    let truth = |b: &Blocking| {
        if b.ratio > 0.0 { 0.97 - 0.6 * b.ratio + 0.01 * b.distance_diameters } else { 1.0 }
    };
    let blocking = Blocking::of(&grid, west);
    let observed: Vec<_> = blocking.iter().map(|b| (*b, truth(b))).collect();
    let fitted = Geometric::fit(&observed).unwrap();
    assert_close("fit", &fitted.coefficients(), &[0.97, -0.6, 0.01], 1e-9);
    let solution = fitted.model().solve(&grid, &winds(&[270.0], &[8.0])).unwrap();
    let expected: Vec<f64> = blocking.iter().map(|b| fitted.relative_power(*b)).collect();
    assert_close("solved", &solution.speed().mapv(|speed| (speed / 8.0).powi(3)), &expected, 1e-9);
    assert!(Geometric::fit(&[observed[1]; 5]).is_err());
}
