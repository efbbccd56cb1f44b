use leeward_storage_sizing::{Battery, Error, Rule, Series, Technology};

use crate::{Outcome, hourly, sizing};

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Outcome<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn gaps_are_found_and_placed() -> Outcome {
    refused(Series::new(vec![1.0, f64::NAN], 2.0, 1.0), "sample 1 of the power series is NaN");
    refused(
        hourly(&[1.0]).with_forecast(vec![f64::INFINITY; 6]),
        "sample 0 of the forecast is inf",
    );
    let at = |times: &[f64]| Series::from_times(times, vec![1.0; times.len()], 2.0);
    assert_eq!(
        at(&[0.0, 1200.0, 1800.0, 2400.0]),
        Err(Error::Gap { index: 1, interval: 1200.0, step: 600.0 })
    );
    refused(at(&[0.0, 600.0, 600.0, 1200.0]), "sample 2 comes 0 s after");
    refused(at(&[0.0, f64::NAN]), "list of times is NaN");
    refused(at(&[]), "number of samples");
    assert_eq!(at(&[1.7e9, 1.7e9 + 0.1, 1.7e9 + 0.2])?.step(), 0.1);
    assert_eq!(at(&[0.0, 600.2, 1200.3, 1799.9])?.step(), 600.0);
    let generated = sizing().size_generated(3, 600.0, || {
        |index: usize, power: &mut [f64]| {
            power.fill(if index == 2 { f64::NAN } else { 0.5 });
            Ok(())
        }
    });
    refused(generated, "sample 24 of the generated power is NaN");
    Ok(())
}

#[test]
fn an_efficiency_must_be_a_fraction() {
    for efficiency in [0.0, -0.5, 1.01, 90.0, f64::NAN] {
        refused(
            Technology::LEAD_ACID_2015.with_efficiency(efficiency),
            "efficiency must be a fraction in (0, 1]",
        );
    }
    assert!(Technology::LEAD_ACID_2015.with_efficiency(1.0).is_ok());
}

#[test]
fn spans_of_time_must_fit() -> Outcome {
    refused(sizing().with_period(1800.0, 3600.0), "shorter than the forecast horizon");
    refused(sizing().size(&hourly(&[1.0])), "no longer than the forecast horizon");
    refused(sizing().size(&hourly(&[1.0; 3]).periodic()), "whole number of periods");
    refused(sizing().size(&Series::new(vec![0.0; 99], 1.0, 700.0)?), "whole number of steps");
    refused(sizing().with_period(3600.0, 3600.0)?.size(&hourly(&[1.0]).periodic()), "horizons");
    Ok(())
}

#[test]
fn other_bad_settings_are_named() -> Outcome {
    refused(Series::new(vec![3000.0, 2000.0], 3.0, 1.0), "check the units");
    refused(hourly(&[1.0]).with_forecast(vec![1.0]), "the forecast has 1 samples, but needs 6");
    refused(Rule::band(4.0), "the band");
    refused(Rule::ramp(0.0), "the ramp limit");
    refused(sizing().with_energy_quantile(90.0), "energy quantile");
    refused(
        Battery::new(0.1, 0.1)?.with_initial_charge(0.1)?.with_charge_limits(0.2, 0.8),
        "initial",
    );
    refused(sizing().with_rule(Rule::ramp(0.1)?).approximate(&[], 10.0), "closed form needs");
    refused(sizing().approximate(&[(1.0, &[-1.0])], 10.0), "spectral density");
    Ok(())
}
