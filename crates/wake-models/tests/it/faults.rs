//! Faults that users of other tools have hit, over every model. Expected values are analytic.

use leeward_core::{Curve, Direction, Farm, FlowCases, Point, PowerCurve, Shear, Turbine};
use leeward_wake_models::deficit::{Deficit, Jensen, Profile, Section};
use leeward_wake_models::turbulence::Mixing;
use leeward_wake_models::{Controls, Error, Real, RotorAverage, Source, Terms, WakeModel};
use ndarray::Array2;

use crate::samples::{
    MODELS, assert_close, case, farm, flat, has_blockage, preset, row, v80, winds,
};

#[test]
fn extreme_thrust_and_wind_give_finite_values() {
    let mut cases = Vec::new();
    for (speed, intensity) in ndarray::indices((6, 3)) {
        let (speed, intensity) =
            ([0.0, 1e-9, 4.0, 9.0, 25.0, 60.0][speed], [0.0, 0.08, 1.5][intensity]);
        cases.extend([270.0, 266.0].map(|degrees| case(degrees, speed, 0.02, intensity)));
    }
    let cases = FlowCases::new(cases).unwrap();
    let points = [
        Point::new(0.0, 0.0),
        Point::new(1e-3, 0.0),
        Point::new(500.0, 10.0),
        Point::new(1e7, 0.0),
    ];
    for model in MODELS.iter() {
        for ct in [0.0, 1e-9, 0.9665, 0.999, 1.0, 1.13, 2.5] {
            let (farm, what) = (row(flat(ct), 4, 300.0), format!("{} at Ct {ct}", model.name()));
            let solution = model.solve(&farm, &cases).expect(&what);
            let map = model.speeds_at(&farm, &cases, &points, 70.0).expect(&what);
            let arrays = [
                solution.speed(),
                solution.power(),
                solution.ct(),
                solution.turbulence_intensity().unwrap(),
                map.view(),
            ];
            assert!(
                arrays.iter().flatten().all(|value| value.is_finite() && *value >= 0.0),
                "{what}"
            );
            if model.has_gradient() {
                let gradient = model.gradient(&farm, &cases).expect(&what);
                assert!(gradient.dx_gwh_per_m().iter().all(|slope| slope.abs() < 1e3), "{what}");
            }
        }
    }
}

#[test]
fn a_rotor_without_thrust_casts_no_wake() {
    for model in MODELS.iter().filter(|model| !["iea37", "geometric"].contains(&model.name())) {
        let solution = model.solve(&row(flat(0.0), 3, 400.0), &winds(&[270.0], &[9.0])).unwrap();
        assert_close(model.name(), solution.speed(), &[9.0; 3], 1e-12);
    }
}

#[test]
fn speeds_in_a_tight_row_stay_between_zero_and_the_free_speed() {
    let speeds = [4.5, 8.0, 12.0, 24.0];
    for model in MODELS.iter() {
        for turbine in [v80(), flat(0.95)] {
            let solution = model
                .solve(&row(turbine, 40, 80.0), &winds(&[270.0], &speeds))
                .unwrap_or_else(|error| panic!("{}: {error}", model.name()));
            for (waked, free) in solution.speed().rows().into_iter().zip(speeds) {
                assert!(
                    waked.iter().all(|speed| (0.0..=free).contains(speed)),
                    "{}: {waked}",
                    model.name()
                );
                assert!(waked[1] < free || model.name() == "none", "{}", model.name());
            }
        }
    }
}

#[test]
fn turbines_abreast_cast_no_wake_on_each_other() {
    for degrees in (0..48).map(|step| 7.5 * f64::from(step)).chain([0.1, 33.3, 359.9]) {
        let along = Direction::from_degrees(degrees).unwrap().downwind();
        let place = |step: f64| (423_974.0 - along.y * step, 6_151_447.0 + along.x * step);
        let abreast = farm(v80(), &[0.0, 80.0, 170.0].map(place));
        for model in MODELS.iter() {
            let solution = model.solve(&abreast, &winds(&[degrees], &[9.0])).unwrap();
            assert_close(
                &format!("{} at {degrees}°", model.name()),
                solution.speed(),
                &[9.0; 3],
                0.0,
            );
        }
    }
}

#[test]
fn one_turbine_follows_its_own_curve() {
    let uneven =
        Curve::new(vec![2.5, 3.0, 4.7, 11.0, 11.3, 25.0], vec![0.0, 0.1, 0.44, 0.46, 0.4, 0.04])
            .unwrap();
    let by_cp = PowerCurve::from_cp(uneven.clone(), 1.2, Some(1.8e6)).unwrap();
    let long = Curve::new(
        (0..150).map(|i| f64::from(i * i) / 800.0).collect(),
        (0..150).map(f64::from).collect(),
    );
    let turbines = [
        v80(),
        flat(0.8),
        leeward_datasets::turbines::iea37_10mw().unwrap(),
        Turbine::new("by Cp", 80.0, 70.0, by_cp, uneven.clone()).unwrap(),
        Turbine::new("long table", 80.0, 70.0, PowerCurve::table(long.unwrap()), uneven).unwrap(),
    ];
    let speeds: Vec<f64> = (0..120).map(|step| 0.25 * f64::from(step)).collect();
    let shear = Shear::power_law(70.0, 0.14).unwrap();
    for (model, turbine) in
        MODELS.iter().flat_map(|model| turbines.iter().map(move |turbine| (model, turbine)))
    {
        let (alone, cases) =
            (row(turbine.clone(), 1, 0.0), winds(&[123.0], &speeds).with_shear(shear));
        let (solution, aep) =
            (model.solve(&alone, &cases).unwrap(), model.aep(&alone, &cases).unwrap());
        let at_hub = speeds.iter().map(|speed| speed * (turbine.hub_height() / 70.0).powf(0.14));
        let (power, ct): (Vec<f64>, Vec<f64>) =
            at_hub.map(|speed| (turbine.power(speed), turbine.ct(speed))).unzip();
        assert_close(model.name(), solution.power(), &power, 1e-12);
        assert_close(model.name(), solution.ct(), &ct, 1e-12);
        let gwh = power.iter().sum::<f64>() / 120.0 * 8760e-9;
        assert_close(model.name(), &[aep.gwh(), aep.gross_gwh()], &[gwh; 2], 1e-12);
    }
}

#[test]
fn a_negligible_deficit_decides_no_cut_in_or_cut_out() {
    // 5.7 widths off the axis, where the wake is about 1e-8 of the speed deep.
    let cubic = PowerCurve::rated(2e6, 4.0, 12.0, 25.0).unwrap();
    let stops_at_25 =
        Turbine::new("rated", 80.0, 70.0, cubic, flat(0.8).ct_curve().clone()).unwrap();
    for (turbine, speed, power) in [(flat(0.8), 4.0, 263e3), (stops_at_25, 25.0, 0.0)] {
        let pair = farm(turbine, &[(0.0, 0.0), (1000.0, 344.0)]);
        let solution = preset("bastankhah2014").solve(&pair, &winds(&[270.0], &[speed])).unwrap();
        assert!(solution.speed()[[0, 1]] < speed);
        assert_eq!(solution.power()[[0, 1]], power);
    }
}

#[test]
fn directions_around_north_conserve_probability() {
    let pair = farm(v80(), &[(0.0, 0.0), (40.0, -500.0)]);
    for model in MODELS.iter() {
        let wrapped = model.aep(&pair, &winds(&[0.0, 360.0, -10.0, 350.0], &[9.0])).unwrap();
        assert_eq!(wrapped, model.aep(&pair, &winds(&[0.0, 0.0, 350.0, 350.0], &[9.0])).unwrap());
        assert_eq!(wrapped.directions().len(), 2);
        assert_close(model.name(), &[wrapped.gross_gwh()], &[2.0 * 996e3 * 8760e-9], 1e-12);
    }
}

#[test]
fn a_time_series_is_reported_by_whole_degree() {
    let directions: Vec<f64> = (0..1000).map(|step| 0.36 * f64::from(step) + 0.01).collect();
    let (line, cases) = (row(v80(), 3, 400.0), winds(&directions, &[9.0]));
    let (aep, solution) = (
        preset("jensen").aep(&line, &cases).unwrap(),
        preset("jensen").solve(&line, &cases).unwrap(),
    );
    let mut expected = [0.0; 360];
    for (degrees, powers) in directions.iter().zip(solution.power().rows()) {
        expected[degrees.round() as usize % 360] += powers.sum() * 8760e-12;
    }
    assert_close("by degree", &aep.direction_gwh(), &expected, 1e-12);
}

#[test]
fn a_neighbour_on_a_turbine_is_named() {
    for model in MODELS.iter() {
        let beside = model.clone().with_neighbour(farm(v80(), &[(400.0, 0.0)]));
        let message =
            beside.aep(&row(v80(), 2, 400.0), &winds(&[270.0], &[9.0])).unwrap_err().to_string();
        assert!(message.contains("turbines 1 and 2"), "{message}");
    }
}

#[test]
fn what_a_model_cannot_honour_is_refused() {
    let (line, cases) = (row(v80(), 2, 400.0), winds(&[270.0], &[9.0]));
    let yawed = Controls::default().with_yaw_degrees(Array2::from_elem((1, 2), 20.0)).unwrap();
    let stopped = Controls::default().with_power_limits(Array2::zeros((1, 2))).unwrap();
    let refusals = [
        (preset("larsen2009").with_rotor_average(RotorAverage::overlap()), "overlap"),
        (preset("jensen").with_momentum_conserving_sum(), "round Gaussian"),
        (preset("zong2020").with_ground_mirror(true), "mirror"),
        (preset("jensen").with_turbulence_mixing(Mixing::Linear), "adds no turbulence"),
        (preset("gch").with_rotor_average(RotorAverage::centre()), "points"),
        (preset("iea37").with_controls(stopped.clone()), "ignores thrust"),
        (
            preset("jensen").with_controls(
                Controls::default().with_power_limits(Array2::zeros((1, 3))).unwrap(),
            ),
            "[1, 2]",
        ),
    ];
    for (model, words) in refusals {
        let message = model.aep(&line, &cases).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let no_intensity = FlowCases::single(Direction::from_degrees(270.0).unwrap(), 9.0).unwrap();
    for model in MODELS.iter() {
        let steers = ["gch", "bastankhah2016"].contains(&model.name());
        assert_eq!(
            model.clone().with_controls(yawed.clone()).aep(&line, &cases).is_ok(),
            steers,
            "{}",
            model.name()
        );
        assert_eq!(model.gradient(&line, &cases).is_ok(), model.has_gradient(), "{}", model.name());
        match model.solve(&line, &no_intensity) {
            Ok(solution) => {
                assert_eq!(
                    solution.speed(),
                    model.solve(&line, &cases).unwrap().speed(),
                    "{}",
                    model.name()
                );
                assert!(solution.turbulence_intensity().is_none());
            }
            Err(error) => {
                assert!(matches!(error, Error::MissingTurbulence { .. }) && model.uses_turbulence())
            }
        }
    }
    assert!(
        WakeModel::preset("jenson").unwrap_err().to_string().contains("jensen, bastankhah2014")
    );
    assert!(Jensen::new(f64::NAN).is_err());
}

#[test]
fn blockage_that_does_not_converge_is_reported() {
    let hurried = preset("bastankhah2014-blockage").with_sweep_limit(2);
    let error = hurried.aep(&row(v80(), 3, 300.0), &winds(&[270.0], &[9.0])).unwrap_err();
    assert_eq!(error, Error::NotConverged { direction_degrees: 270.0, sweeps: 2 });
}

#[test]
fn blockage_converges_where_thrust_jumps_at_a_bin() {
    let site = leeward_datasets::iea37_case_1(16).unwrap();
    let directions: Vec<f64> = (0..72).map(|step| 5.0 * f64::from(step)).collect();
    for model in MODELS.iter().filter(|model| has_blockage(model)) {
        for farm in
            [site.farm().clone(), Farm::new(flat(0.85), site.farm().positions().to_vec()).unwrap()]
        {
            let aep = model
                .aep(&farm, &winds(&directions, &[4.0, 5.0, 25.0]))
                .unwrap_or_else(|error| panic!("{}: {error}", model.name()));
            assert!(aep.gwh() > 0.0);
        }
    }
}

#[test]
fn a_formula_that_gives_nan_is_reported() {
    #[derive(Debug)]
    struct Broken;

    impl Deficit for Broken {
        const PROFILE: Profile = Profile::Gaussian;

        fn section<T: Real>(&self, _: &Source<T>, _: &Terms<T>, x: T) -> Section<T> {
            Section::new((-x).sqrt(), x)
        }
    }

    let error =
        WakeModel::new(Broken).aep(&row(v80(), 2, 400.0), &winds(&[270.0], &[9.0])).unwrap_err();
    assert!(matches!(error, Error::NotFinite { .. }), "{error}");
}
