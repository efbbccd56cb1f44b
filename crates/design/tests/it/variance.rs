//! The moments of farm power.

use approx::assert_relative_eq;
use leeward_core::{
    Curve, Direction, Farm, FlowCase, FlowCases, Point, PowerCurve, Shear, Turbine,
};
use leeward_design::variance::{Integral, Moments, Tradeoff};
use leeward_design::{Design, Objective, Sense};
use leeward_wake_models::WakeModel;
use leeward_wind_resource::sampling::Sampler;
use leeward_wind_resource::{Sectors, SpeedBins, WeibullRose};

fn curve(speeds: &[f64], values: &[f64]) -> Curve {
    Curve::new(speeds.to_vec(), values.to_vec()).unwrap()
}

/// 0.3 v³ kW from 2.3 m/s, capped at 630 kW, up to 18 m/s.
fn wang_power() -> PowerCurve {
    let cp = 300.0 / (0.5 * 1.225 * 400.0 * std::f64::consts::PI);
    PowerCurve::from_cp(curve(&[2.3, 18.0], &[cp; 2]), 1.225, Some(630e3)).unwrap()
}

/// A thrust of 0.88 from the speed `from`. Only from zero can it be integrated piecewise.
fn row(power: PowerCurve, from: f64, count: u32) -> Farm {
    let turbine =
        Turbine::new("test", 40.0, 60.0, power, curve(&[from, 100.0], &[0.88; 2])).unwrap();
    Farm::new(turbine, (0..count).map(f64::from).map(|i| Point::new(9.0 * i, 200.0 * i)).collect())
        .unwrap()
}

fn rose() -> WeibullRose {
    WeibullRose::new(
        Sectors::from_centres_degrees(&[0.0, 90.0]).unwrap(),
        &[0.5; 2],
        &[9.0; 2],
        &[2.0; 2],
    )
    .unwrap()
}

fn model(name: &str) -> WakeModel {
    WakeModel::preset(name).unwrap()
}

fn assert_close(a: Moments, b: Moments, tolerance: f64) {
    assert_relative_eq!(a.mean(), b.mean(), max_relative = tolerance);
    assert_relative_eq!(a.standard_deviation(), b.standard_deviation(), max_relative = tolerance);
}

#[test]
fn free_turbines_have_the_analytic_moments_and_move_together() {
    // Analytic, by incomplete gamma functions: 204.609 kW and 213.445 kW for each.
    for (from, count) in [(0.0, 1), (0.0, 38), (0.1, 1), (0.1, 38)] {
        let moments = Integral::new(&rose())
            .moments(&row(wang_power(), from, count), &model("none"))
            .unwrap();
        assert!((moments.mean() / f64::from(count) - 204_609.0).abs() < 1.0, "{moments:?}");
        assert!(
            (moments.standard_deviation() / f64::from(count) - 213_445.0).abs() < 1.0,
            "{moments:?}"
        );
    }
}

#[test]
fn the_two_integrations_agree_in_wakes_for_every_form_of_power_curve() {
    let falling = curve(&[3.0, 9.0, 24.0], &[0.1, 0.45, 0.01]);
    for power in [
        wang_power(),
        PowerCurve::rated(6e5, 3.0, 12.0, 20.0).unwrap(),
        PowerCurve::table(curve(&[3.0, 7.0, 13.0, 22.0], &[1e4, 2e5, 6e5, 5e5])),
        PowerCurve::from_cp(falling, 1.225, Some(6e5)).unwrap(),
    ] {
        let integral = Integral::new(&rose().with_shear(Shear::power_law(40.0, 0.14).unwrap()));
        let [piecewise, adaptive] =
            [0.0, 0.1].map(|from| integral.moments(&row(power.clone(), from, 5), &model("jensen")));
        assert_close(piecewise.unwrap(), adaptive.unwrap(), 1e-7);
    }
}

#[test]
fn fine_bins_and_monte_carlo_approach_the_integral_for_a_real_turbine() {
    let turbine = leeward_datasets::turbines::vestas_v80().unwrap();
    let farm = Farm::new(turbine, (0..4).map(|i| Point::new(0.0, 400.0 * f64::from(i))).collect())
        .unwrap();
    let exact = Integral::new(&rose()).moments(&farm, &model("jensen")).unwrap();
    let design = |cases: FlowCases| Design::new(farm.clone(), &model("jensen"), &cases);
    let bins = rose().tabulated(rose().sectors(), &SpeedBins::up_to(40.0, 8000).unwrap());
    assert_close(Moments::of(&design(bins.flow_cases().unwrap())).unwrap(), exact, 1e-5);
    let draws = Sampler::new(3).at_sector_centres().draw(&rose(), 40_000).unwrap();
    let sampled = Moments::of_sample(&design(draws.flow_cases().unwrap())).unwrap();
    assert!((sampled.mean() - exact.mean()).abs() < 2.0 * exact.margin_of_error(40_000));
    assert_relative_eq!(sampled.variance(), exact.variance(), max_relative = 0.02);
}

#[test]
fn spreading_a_sector_is_the_same_as_more_sectors() {
    let even = |sectors: Sectors| {
        let n = sectors.count();
        Integral::new(
            &WeibullRose::new(sectors, &vec![1.0 / n as f64; n], &vec![9.0; n], &vec![2.0; n])
                .unwrap(),
        )
    };
    let moments = |integral: Integral| {
        integral.moments(&row(wang_power(), 0.0, 3), &model("jensen")).unwrap()
    };
    let spread =
        even(Sectors::starting_at_north(4).unwrap()).with_directions_per_sector(9).unwrap();
    assert_close(moments(spread), moments(even(Sectors::starting_at_north(36).unwrap())), 1e-12);
}

#[test]
fn the_objectives_follow_their_equations() {
    // Analytic: 300 kW for a fifth of the year and nothing otherwise is 60 ± 120 kW.
    let case = FlowCase::new(Direction::from_degrees(0.0).unwrap(), 10.0, 0.2).unwrap();
    let design = Design::new(
        row(wang_power(), 0.0, 1),
        &model("none"),
        &FlowCases::new(vec![case]).unwrap(),
    );
    for (objective, sense, kilowatts) in [
        (Tradeoff::weighted(0.0), Sense::Minimise, 120.0),
        (Tradeoff::weighted(0.25), Sense::Minimise, 75.0),
        (Tradeoff::weighted(1.0), Sense::Minimise, -60.0),
        (Tradeoff::lower_bound(100), Sense::Maximise, 60.0 - 23.52),
        (Tradeoff::upper_bound(100), Sense::Minimise, 60.0 + 23.52),
    ] {
        let objective = objective.unwrap();
        assert_eq!(objective.sense(), sense);
        assert_relative_eq!(
            objective.value(&design).unwrap(),
            1e3 * kilowatts,
            max_relative = 1e-12
        );
    }
    let integrated = Tradeoff::weighted(1.0).unwrap().integrated(&Integral::new(&rose()));
    assert!((integrated.value(&design).unwrap() + 204_609.0).abs() < 1.0);
}

#[test]
fn a_sample_has_one_less_in_its_denominator_and_must_be_even() {
    let design = |shares: &[f64]| {
        let north = Direction::from_degrees(0.0).unwrap();
        let cases = shares
            .iter()
            .zip([10.0, 1.0])
            .map(|(&share, speed)| FlowCase::new(north, speed, share).unwrap());
        Design::new(
            row(wang_power(), 0.0, 1),
            &model("none"),
            &FlowCases::new(cases.collect()).unwrap(),
        )
    };
    // Analytic: the draws are 300 kW and 0.
    assert_relative_eq!(
        Moments::of_sample(&design(&[0.5; 2])).unwrap().variance(),
        4.5e10,
        max_relative = 1e-12
    );
    assert!(Moments::of_sample(&design(&[0.7, 0.3])).unwrap_err().to_string().contains("0.7"));
    assert!(Moments::of_sample(&design(&[1.0])).unwrap_err().to_string().contains("at least 2"));
    assert!(Tradeoff::weighted(1.5).is_err() && Tradeoff::lower_bound(0).is_err());
}
