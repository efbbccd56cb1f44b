//! Stops, neighbours, yaw optimisation and fatigue. Expected values are analytic, or by enumeration.

use leeward_core::{FlowCases, Shear};
use leeward_wake_models::deflection::Jimenez;
use leeward_wake_models::{Controls, RotorAverage, WakeModel};
use ndarray::{array, s};

use crate::samples::{MODELS, assert_close, case, farm, flat, preset, row, v80, winds};

#[test]
fn a_stopped_turbine_is_as_if_absent_in_that_case_alone() {
    let cases = winds(&[268.0], &[9.0, 9.0]);
    let controls = Controls::default()
        .with_power_limits(array![[f64::INFINITY, 0.0, 9e9], [9e9, 9e9, 9e9]])
        .unwrap();
    // Frandsen's turbulence of 2005 does not read thrust.
    for model in MODELS
        .iter()
        .filter(|model| !["iea37", "geometric", "frandsen2005"].contains(&model.name()))
    {
        let found = model
            .clone()
            .with_controls(controls.clone())
            .solve(&row(v80(), 3, 400.0), &cases)
            .unwrap();
        let without = model.solve(&row(v80(), 2, 800.0), &cases).unwrap();
        assert_close(
            model.name(),
            found.power().row(0),
            &[without.power()[[0, 0]], 0.0, without.power()[[0, 1]]],
            1e-7,
        );
        assert_close(
            model.name(),
            found.power().row(1),
            model.solve(&row(v80(), 3, 400.0), &cases).unwrap().power().row(1),
            1e-7,
        );
    }
}

#[test]
fn a_neighbour_casts_wakes_but_earns_nothing() {
    let cases = winds(&[268.0, 91.0], &[9.0]);
    for model in MODELS.iter() {
        let whole = model.aep(&row(v80(), 3, 400.0), &cases).unwrap();
        let own = model
            .clone()
            .with_neighbour(farm(v80(), &[(800.0, 0.0)]))
            .aep(&row(v80(), 2, 400.0), &cases)
            .unwrap();
        assert_close(model.name(), own.turbine_gwh(), whole.turbine_gwh().slice(s![..2]), 1e-12);
    }
}

#[test]
fn yaw_optimisation_reaches_the_enumerated_best() {
    let (line, cases) = (row(v80(), 3, 400.0), winds(&[271.0, 0.0], &[8.0]));
    for model in [preset("gch"), preset("niayifar2016").with_deflection(Jimenez::default())] {
        let energy = |controls: Controls| {
            model.clone().with_controls(controls).aep(&line, &cases).unwrap().gwh()
        };
        let best = ndarray::indices((31, 31)).into_iter().map(|(i, j)| {
            let angles = array![[2.0 * i as f64 - 30.0, 2.0 * j as f64 - 30.0, 0.0], [0.0; 3]];
            energy(Controls::default().with_yaw_degrees(angles).unwrap())
        });
        let (best, straight) = (best.fold(0.0, f64::max), energy(Controls::default()));
        let found = model.optimise_yaw(&line, &cases, -30.0, 30.0).unwrap();
        assert_eq!(
            found.yaw_degrees().unwrap().row(1),
            array![0.0, 0.0, 0.0],
            "nothing to gain abreast"
        );
        assert!(
            best > straight && energy(found) - straight > 0.99 * (best - straight),
            "{}",
            model.name()
        );
    }
    assert!(preset("jensen").optimise_yaw(&line, &cases, -30.0, 30.0).is_err());
    assert!(preset("gch").optimise_yaw(&line, &cases, 5.0, 30.0).is_err());
}

#[test]
fn yaw_does_not_keep_a_turbine_running_past_cut_out() {
    let yawed =
        preset("gch").with_controls(Controls::default().with_yaw_degrees(array![[30.0]]).unwrap());
    assert_eq!(yawed.aep(&row(v80(), 1, 0.0), &winds(&[270.0], &[26.0])).unwrap().gwh(), 0.0);
}

#[test]
fn effective_turbulence_follows_the_standard() {
    // A neighbour 5 D upwind for a tenth of the time adds 1 / (1.5 + 0.8 x 5 / sqrt(0.64)) = 1 / 6.5.
    let cases =
        [case(270.0, 10.0, 0.05, 0.1), case(0.0, 10.0, 0.45, 0.1), case(270.0, 30.0, 0.4, 0.5)];
    let cases = FlowCases::new(cases.to_vec()).unwrap();
    let found =
        preset("jensen").effective_turbulence(&row(flat(0.64), 2, 400.0), &cases, 10.0).unwrap();
    let expected = (0.9 * 0.1f64.powi(10) + 0.1 * 0.1f64.hypot(1.0 / 6.5).powi(10)).powf(0.1);
    assert_close("overall", found.turbine(), &[0.1, expected], 1e-12);
    assert_close("by speed", found.by_speed(), &[0.1, expected], 1e-12);
    assert_eq!(found.speeds(), [10.0]);
}

#[test]
fn the_background_can_be_averaged_over_the_rotor() {
    // In linear shear, the mean of u² over a disc is 1 + (R / H)² / 4 times that at the hub.
    let average = RotorAverage::quadrature(2, 8).unwrap().of_speeds(2.0, 2.0).unwrap();
    let cases = winds(&[0.0], &[8.0]).with_shear(Shear::power_law(70.0, 1.0).unwrap());
    let model: WakeModel = preset("none").with_background_average(average);
    let expected = 8.0 * (1.0f64 + 4.0 / 49.0).sqrt();
    assert_close(
        "speed",
        model.solve(&row(v80(), 1, 0.0), &cases).unwrap().speed(),
        &[expected],
        1e-12,
    );
}
