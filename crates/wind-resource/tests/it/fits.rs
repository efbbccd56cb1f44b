use std::f64::consts::PI;

use approx::assert_relative_eq;
use leeward_core::Shear;
use leeward_wind_resource::FitMethod::{EnergyPreserving, MaximumLikelihood, Moments};
use leeward_wind_resource::*;
use proptest::prelude::*;

use crate::{rose, seeded};

const METHODS: [FitMethod; 3] = [MaximumLikelihood, Moments, EnergyPreserving];
const SPEEDS: [f64; 8] = [1.2, 3.4, 4.1, 5.9, 6.5, 7.7, 10.3, 15.8];

fn quantiles(weibull: Weibull, count: usize) -> Vec<f64> {
    (0..count).map(|i| weibull.quantile((i as f64 + 0.5) / count as f64)).collect()
}

#[test]
fn rayleigh_has_its_closed_forms() {
    let w = Weibull::new(10.0, 2.0).unwrap();
    assert_relative_eq!(w.mean(), 5.0 * PI.sqrt(), max_relative = 1e-12);
    assert_relative_eq!(
        w.standard_deviation(),
        10.0 * (1.0 - PI / 4.0).sqrt(),
        max_relative = 1e-12
    );
    assert_relative_eq!(w.power_density(1.2), 0.6 * 750.0 * PI.sqrt(), max_relative = 1e-12);
    assert_relative_eq!(w.density(10.0), 0.2 * (-1f64).exp(), max_relative = 1e-12);
    assert_relative_eq!(w.quantile(0.5), 10.0 * 2f64.ln().sqrt(), max_relative = 1e-12);
}

#[test]
fn each_method_meets_its_own_conditions() {
    let mean = |f: &dyn Fn(f64) -> f64| SPEEDS.iter().map(|&v| f(v)).sum::<f64>() / 8.0;
    let [likely, moments, energy] = METHODS.map(|method| Weibull::fit(&SPEEDS, method).unwrap());
    let likelihood = |a, k| mean(&|v| Weibull::new(a, k).unwrap().density(v).ln());
    let (a, k) = (likely.scale(), likely.shape());
    for step in [-1e-4, 1e-4] {
        assert!(likelihood(a, k) > likelihood(a + step, k).max(likelihood(a, k + step)));
    }
    let average = mean(&|v| v);
    assert_relative_eq!(moments.mean(), average, max_relative = 1e-10);
    assert_relative_eq!(
        moments.standard_deviation(),
        mean(&|v| (v - average).powi(2)).sqrt(),
        max_relative = 1e-10
    );
    assert_relative_eq!(energy.power_density(2.0), mean(&|v| v.powi(3)), max_relative = 1e-10);
    assert_relative_eq!(energy.exceedance(average), 3.0 / 8.0, max_relative = 1e-10);
}

#[test]
fn goodness_tells_a_fit_from_a_misfit() {
    let truth = Weibull::new(8.0, 2.0).unwrap();
    let speeds = quantiles(truth, 1000);
    let good = truth.goodness(&speeds).unwrap();
    assert_relative_eq!(good.ks_distance, 0.0005, max_relative = 1e-6);
    assert!(good.r_squared > 0.999);
    // Two Rayleigh distributions with A² in the ratio 2 differ by at most 1/2 - 1/4.
    let bad = Weibull::new(8.0 * 2f64.sqrt(), 2.0).unwrap().goodness(&speeds).unwrap();
    assert_relative_eq!(bad.ks_distance, 0.25, epsilon = 1e-3);
    assert_relative_eq!(bad.energy_error, 8f64.sqrt() - 1.0, max_relative = 0.01);
}

#[test]
fn sectors_are_recovered_from_a_histogram_and_from_records() {
    let truth = rose(7.0);
    let table = truth.tabulated(truth.sectors(), &SpeedBins::up_to(50.0, 500).unwrap());
    let series =
        leeward_wind_resource::sampling::Sampler::new(1).stratified().draw(&truth, 40_000).unwrap();
    for method in METHODS {
        for fit in [
            table.fit_sectors(method).unwrap(),
            series.fit_sectors(truth.sectors(), method).unwrap(),
        ] {
            for (found, true_one) in fit.distributions().iter().zip(truth.distributions()) {
                assert_relative_eq!(found.scale(), true_one.scale(), max_relative = 3e-3);
                assert_relative_eq!(found.shape(), 2.0, max_relative = 5e-3);
            }
            let all = series.sector_goodness(&fit).into_iter().chain(table.sector_goodness(&fit));
            assert!(all.map(Option::unwrap).all(|goodness| goodness.ks_distance < 3e-3));
        }
    }
}

#[test]
fn a_thin_sector_keeps_its_mean_and_steady_wind_is_refused() {
    let series = TimeSeries::new(&[4.0, 6.0, 9.0, 12.0], &[0.0, 0.0, 0.0, 90.0]).unwrap();
    let fit = series.fit_sectors(&Sectors::centred_on_north(4).unwrap(), Moments).unwrap();
    assert_eq!(fit.frequencies(), [0.75, 0.25, 0.0, 0.0]);
    assert_relative_eq!(fit.distributions()[1].mean(), 12.0, max_relative = 1e-12);
    for method in METHODS {
        for speeds in [&[][..], &[0.0, 0.0], &[5.0, 5.0], &[5.0, f64::NAN]] {
            assert!(Weibull::fit(speeds, method).is_err());
        }
    }
}

#[test]
fn shear_fits_return_the_law_that_made_the_profile() {
    let profile = |law: Shear| [40.0, 60.0, 100.0].map(|z| (z, 8.0 * law.factor(z)));
    let (power, log) = (Shear::power_law(80.0, 0.14).unwrap(), Shear::log_law(80.0, 0.03).unwrap());
    assert_relative_eq!(
        shear::fit_power_law(&profile(power), 80.0).unwrap().factor(150.0),
        power.factor(150.0),
        max_relative = 1e-12
    );
    assert_relative_eq!(
        shear::fit_log_law(&profile(log), 80.0).unwrap().factor(150.0),
        log.factor(150.0),
        max_relative = 1e-12
    );
    assert!(shear::fit_power_law(&[(80.0, 7.0), (80.0, 7.1)], 80.0).is_err());
    assert!(shear::fit_log_law(&[(40.0, 7.0), (80.0, 6.0)], 80.0).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_method_recovers_a_distribution(a in 3.0..15.0, k in 1.2..6.0) {
        let speeds = quantiles(Weibull::new(a, k).unwrap(), 4000);
        for method in METHODS {
            let fit = Weibull::fit(&speeds, method).unwrap();
            prop_assert!((fit.scale() / a - 1.0).abs() < 5e-3 && (fit.shape() / k - 1.0).abs() < 1e-2, "{method:?} {fit:?}");
        }
    }
}
