use approx::assert_abs_diff_eq;
use leeward_storage_sizing::{Error, Rule, Series};

use crate::{Outcome, hourly, sizing};

/// Each hour misses its forecast by 0.2, of which the battery makes up 0.16.
#[test]
fn a_square_wave_needs_its_step_less_the_band() -> Outcome {
    let rating = sizing().size(&hourly(&[70.0, 50.0]).periodic())?;
    assert_abs_diff_eq!(rating.power_pu().value, 0.16, epsilon = 1e-12);
    assert_abs_diff_eq!(rating.energy_puh().value, 0.16 / 0.8, epsilon = 1e-12);
    assert_abs_diff_eq!(rating.fluctuation_index_percent().value, 20.0, epsilon = 1e-12);
    assert_abs_diff_eq!(rating.curtailment_pu().value, (0.2 - 0.04 * 0.5) / 2.0, epsilon = 1e-12);
    assert_abs_diff_eq!(rating.mean_power_pu(), 0.6, epsilon = 1e-12);
    assert_eq!((rating.time_held_without_battery(), rating.power_pu().high), (0.0, None));
    Ok(())
}

#[test]
fn measured_series_are_forecast_from_the_past_and_losses_go_the_right_way() -> Outcome {
    // The periods are (up 0.2, steady), (down 0.3, within the band) and a short one (up 0.1).
    let rating = sizing().size(&hourly(&[50.0, 70.0, 70.0, 40.0, 43.0, 53.0]))?;
    let (peaks, swings) = (rating.period_peaks_pu().to_vec(), rating.period_swings_puh().to_vec());
    assert_abs_diff_eq!(peaks[..], [0.16, 0.26, 0.06], epsilon = 1e-12);
    assert_abs_diff_eq!(swings[..], [0.16 * 0.8, 0.26 / 0.8, 0.06 * 0.8], epsilon = 1e-12);
    assert_abs_diff_eq!(rating.time_held_without_battery(), 0.4, epsilon = 1e-12);
    Ok(())
}

#[test]
fn a_supplied_forecast_replaces_persistence() -> Outcome {
    let rating =
        sizing().size(&hourly(&[10.0, 60.5]).with_forecast([[10.0; 6], [50.0; 6]].concat())?)?;
    assert_abs_diff_eq!(rating.power_pu().value, 0.065, epsilon = 1e-12);
    let (edges, shares) = (rating.histogram().edges_pu(), rating.histogram().shares());
    assert_eq!((edges[100], shares[100], edges[110], shares[110]), (0.0, 0.5, 0.1, 0.5));
    Ok(())
}

/// The ranks 84 and 96 are the binomial's 95 % interval for the 90 % quantile of 100.
#[test]
fn ratings_are_quantiles_and_the_swing_is_held_to_the_power_rating() -> Outcome {
    let steps: Vec<f64> = (1..=100).flat_map(|k| [0.0, f64::from(k * 37 % 101)]).collect();
    let (series, sizing) = (hourly(&steps).periodic(), sizing().with_rule(Rule::band(0.0)?));
    let rating = sizing.with_energy_quantile(0.5)?.size(&series)?;
    let power = rating.power_pu();
    assert_abs_diff_eq!(
        [power.low, power.value, power.high.unwrap()][..],
        [0.84, 0.9, 0.96],
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(rating.energy_puh().value, 0.5 / 0.8, epsilon = 1e-12);
    // The steps are uniform, with a standard deviation of sqrt(100 × 101 / 12).
    let index = rating.fluctuation_index_percent();
    assert_abs_diff_eq!(index.value - index.low, 1.96 * 2.9011, epsilon = 1e-3);
    let largest = sizing.with_energy_quantile(1.0)?.size(&series)?.energy_puh();
    assert_abs_diff_eq!(largest.value, 0.9 / 0.8, epsilon = 1e-12);
    assert_eq!(largest.high, None);

    let generated = sizing.with_energy_quantile(0.5)?.size_generated(100, 600.0, || {
        |index: usize, power: &mut [f64]| {
            power.copy_from_slice(&series.power_pu().to_vec()[12 * index..][..12]);
            Ok::<_, Error>(())
        }
    })?;
    assert_eq!(generated, rating);
    Ok(())
}

/// After a fall of 0.5 at 0.1 a minute, the battery gives 0.4, 0.3, 0.2 and 0.1 for a minute each.
#[test]
fn a_ramp_limit_is_met_by_a_triangle_of_energy() -> Outcome {
    let series = Series::new([[0.9; 10], [0.4; 10]].concat(), 1.0, 60.0)?;
    let rating = sizing().with_rule(Rule::ramp(0.1)?).size(&series)?;
    assert_abs_diff_eq!(rating.power_pu().value, 0.4, epsilon = 1e-12);
    assert_abs_diff_eq!(rating.energy_puh().value, 1.0 / 60.0 / 0.8, epsilon = 1e-12);
    Ok(())
}

#[test]
fn steady_power_needs_no_battery() -> Outcome {
    let rating = sizing().size(&hourly(&[30.0; 9]))?;
    assert_eq!(
        [rating.power_pu(), rating.energy_puh(), rating.fluctuation_index_percent()]
            .map(|e| e.value),
        [0.0; 3]
    );
    assert_eq!(sizing().approximate(&[(1.0, &[0.0; 5])], 600.0)?, Default::default());
    Ok(())
}

/// With no band, a first harmonic of variance σ² gives errors of variance σ² (1 + 12 / π²), and the
/// mean size of a normal variable is sqrt(2 / π) of its deviation.
#[test]
fn the_closed_form_has_the_gaussian_index_and_scales_with_the_deviation() -> Outcome {
    use std::f64::consts::PI;
    let sizing = sizing().with_rule(Rule::band(0.0)?);
    let with = |probability, sigma: f64| {
        sizing.approximate(&[(probability, &[sigma * sigma * 7200.0])], 10.0)
    };
    let (one, two) = (with(1.0, 0.05)?, with(1.0, 0.1)?);
    let index = 5.0 * (1.0 + 12.0 / (PI * PI)).sqrt() * (2.0 / PI).sqrt();
    assert_abs_diff_eq!(one.fluctuation_index_percent, index, epsilon = 1e-9);
    assert_abs_diff_eq!(two.power_pu, 2.0 * one.power_pu, epsilon = 1e-9);
    assert_abs_diff_eq!(two.energy_puh, 2.0 * one.energy_puh, epsilon = 1e-9);
    // The 90 % quantile of |D| is 1.645 × 4σ / π, and the residual adds under 1 % to its mean.
    assert_abs_diff_eq!(one.energy_puh * 0.8, 1.645 * 0.2 / PI, epsilon = 1e-3);
    assert_eq!(with(0.09, 0.1)?.power_pu, 0.0);
    Ok(())
}
