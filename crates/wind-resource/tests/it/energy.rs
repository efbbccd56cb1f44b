use approx::assert_relative_eq;
use leeward_core::{Curve, PowerCurve, Turbine};
use leeward_wind_resource::*;

use crate::turbine;

#[test]
fn losses_multiply_and_uncertainties_add_in_squares() {
    let energy =
        EnergyYield::new(200.0).unwrap().with_loss("a", 0.1).unwrap().with_loss("b", 0.5).unwrap();
    assert_eq!(energy.losses().collect::<Vec<_>>(), [("a", 0.1, 20.0), ("b", 0.5, 90.0)]);
    assert_eq!(energy.p90_gwh(), energy.p50_gwh());
    let energy =
        energy.with_uncertainty("wind", 0.04).unwrap().with_annual_variability(0.06, 4.0).unwrap();
    assert_relative_eq!(energy.total_uncertainty(), 0.05, max_relative = 1e-12);
    // The normal distribution's 90 % and 99 % points.
    assert_relative_eq!(
        energy.p90_gwh(),
        90.0 * (1.0 - 1.281_551_565_5 * 0.05),
        max_relative = 1e-10
    );
    assert_relative_eq!(
        energy.exceeded_gwh(0.99).unwrap(),
        90.0 * (1.0 - 2.326_347_874 * 0.05),
        max_relative = 1e-10
    );
    assert!(energy.exceeded_gwh(90.0).is_err());
    assert!(energy.with_loss("ice", 3.0).unwrap_err().to_string().contains("ice"));
}

#[test]
fn density_agrees_with_the_standard_atmosphere() {
    // The International Standard Atmosphere has 1.1116 kg/m³ at 1000 m.
    assert_relative_eq!(
        air::density_above(1.225, 288.15, 1000.0).unwrap(),
        1.1116,
        max_relative = 1e-4
    );
    // Saturated air at 20 °C holds vapour at 2339 Pa.
    let moist = ((101_325.0 - 2339.0) / 287.05 + 2339.0 / 461.5) / 293.15;
    assert_relative_eq!(air::density(101_325.0, 293.15, 1.0).unwrap(), moist, max_relative = 5e-5);
    assert!(
        air::density(1013.0, 288.0, 0.0).is_err() && air::density(101_325.0, 15.0, 0.0).is_err()
    );
}

#[test]
fn other_air_shifts_the_curves_but_not_rating_or_cut_out() {
    for ratio in [0.9_f64, 1.05] {
        let corrected = air::correct_turbine(&turbine(), 1.2, 1.2 * ratio.powi(3)).unwrap();
        for speed in [4.0, 8.0, 12.0, 20.0] {
            assert_relative_eq!(
                corrected.power(speed),
                turbine().power(speed * ratio),
                max_relative = 1e-12
            );
            assert_relative_eq!(
                corrected.ct(speed),
                turbine().ct(speed * ratio),
                max_relative = 1e-12
            );
        }
        assert_eq!(
            (corrected.rated_power(), corrected.power(25.0), corrected.power(25.01)),
            (2e6, 2e6, 0.0)
        );
    }
}

#[test]
fn below_rated_power_is_proportional_to_density() {
    let cp =
        PowerCurve::from_cp(Curve::new(vec![3.0, 25.0], vec![0.45; 2]).unwrap(), 1.225, Some(2e6));
    for power in [cp.unwrap(), PowerCurve::rated(2e6, 0.0, 12.0, 25.0).unwrap()] {
        let plain = Turbine::new("t", 80.0, 70.0, power, turbine().ct_curve().clone()).unwrap();
        let thin = air::correct_turbine(&plain, 1.225, 0.98).unwrap();
        assert_relative_eq!(thin.power(8.0), 0.8 * plain.power(8.0), max_relative = 1e-12);
        assert_eq!(thin.power(20.0), 2e6);
    }
}
