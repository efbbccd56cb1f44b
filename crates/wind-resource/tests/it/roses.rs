use approx::assert_relative_eq;
use leeward_core::{FlowCases, Shear};
use leeward_wind_resource::*;
use ndarray::{Array2, array};
use proptest::prelude::*;

use crate::{between, farm, from, rose, seeded, total};

#[test]
fn weibull_sectors_become_degrees_and_whole_speeds() {
    let cases = rose(8.0).flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
    assert_eq!(cases.cases().len(), 360 * 23);
    let at = |degree: usize, speed: usize| cases.cases()[degree * 23 + speed - 3];
    assert_eq!((at(359, 25).direction(), at(359, 25).speed()), (from(359.0), 25.0));
    let north = 0.1 / 90.0 * between(8.0, 9.5, 10.5);
    assert_relative_eq!(at(0, 10).probability(), north, max_relative = 1e-12);
    assert_relative_eq!(at(350, 10).probability(), north, max_relative = 1e-12);
    // The bin at 45° straddles an edge, and takes half from either side.
    let east = 0.2 / 90.0 * between(9.0, 9.5, 10.5);
    assert_relative_eq!(at(45, 10).probability(), (north + east) / 2.0, max_relative = 1e-12);
}

#[test]
fn strong_shear_brings_in_lower_speeds() {
    let bins = |height| {
        SpeedBins::for_farm(&farm(&[(0.0, 0.0)]), Shear::power_law(height, 0.3).ok()).unwrap()
    };
    assert_eq!((bins(10.0).centres()[0], bins(100.0).centres()[0]), (2.0, 3.0));
}

#[test]
fn a_table_is_used_as_given_or_times_its_sector_probability() {
    let sectors = Sectors::from_centres_degrees(&[360.0, -90.0]).unwrap();
    let bins = SpeedBins::from_centres(vec![5.0, 10.0]).unwrap();
    let given = array![[0.5, 0.5], [0.2, 0.79]];
    let table = WindRose::conditional(sectors, bins, &[0.4, 0.6], given).unwrap();
    let cases = table.flow_cases().unwrap();
    let found: Vec<_> = cases
        .cases()
        .iter()
        .map(|c| (c.direction().degrees(), c.speed(), c.probability()))
        .collect();
    assert_eq!(
        found,
        [(0.0, 5.0, 0.2), (0.0, 10.0, 0.2), (270.0, 5.0, 0.6 * 0.2), (270.0, 10.0, 0.6 * 0.79)]
    );
}

#[test]
fn turbulence_follows_direction_and_speed() {
    let sectors = Sectors::centred_on_north(2).unwrap();
    let table =
        Turbulence::table(sectors, vec![5.0, 15.0], array![[0.2, 0.1], [0.08, 0.06]]).unwrap();
    let cases = rose(8.0).with_turbulence(table).flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
    for (degree, speed, expected) in [(350, 10, 0.15), (0, 3, 0.2), (180, 10, 0.07), (90, 25, 0.06)]
    {
        let intensity = cases.cases()[degree * 23 + speed - 3].turbulence_intensity();
        assert_relative_eq!(intensity.unwrap(), expected, max_relative = 1e-12);
    }
}

#[test]
fn a_sector_holds_its_anticlockwise_edge() {
    let centred = Sectors::centred_on_north(12).unwrap();
    let index = [0.0, 360.0, -10.0, 345.0, 344.999, 14.999, 15.0].map(|d| centred.index(from(d)));
    assert_eq!(index, [0, 0, 0, 0, 11, 0, 1]);
    let started = Sectors::starting_at_north(12).unwrap();
    assert_eq!([0.0, 360.0, -10.0, 30.0].map(|d| started.index(from(d))), [0, 0, 11, 1]);
    assert_eq!(mean_direction([(from(0.0), 1.0), (from(180.0), 1.0)]), None);
}

#[test]
fn bins_follow_kazari() {
    // Equations 22 to 24 with Vmax = 20, Ns = 2 and Nd = 4.
    let series = TimeSeries::new(&[0.0, 9.9, 10.0, 20.0], &[0.0, 89.0, 360.0, -10.0]).unwrap();
    let table = series
        .binned(&Sectors::starting_at_north(4).unwrap(), &SpeedBins::up_to(20.0, 2).unwrap())
        .unwrap();
    assert_eq!(table.bins().centres(), [5.0, 15.0]);
    assert_eq!(table.sectors().centres(), [45.0, 135.0, 225.0, 315.0].map(from));
    assert_eq!(table.probability(), array![[0.5, 0.25], [0.0, 0.0], [0.0, 0.0], [0.0, 0.25]]);
}

#[test]
fn bad_roses_are_refused_by_cause() {
    let two = || Sectors::centred_on_north(2).unwrap();
    let message =
        |f: &[f64], a: &[f64], k: &[f64]| WeibullRose::new(two(), f, a, k).unwrap_err().to_string();
    assert!(message(&[40.0, 60.0], &[8.0; 2], &[2.0; 2]).contains("about 1, but is 100"));
    assert!(message(&[1.5, -0.5], &[8.0; 2], &[2.0; 2]).contains("probability 1"));
    assert!(message(&[0.5; 2], &[8.0], &[2.0; 2]).contains("expected 2 values of Weibull A"));
    assert!(message(&[0.5; 2], &[8.0; 2], &[2.0, f64::NAN]).contains("Weibull k"));
    let bins = SpeedBins::from_centres(vec![8.0]).unwrap();
    assert!(WindRose::new(two(), bins, array![[0.25], [0.25]]).is_err());
    assert!(matches!(
        SpeedBins::from_centres(vec![5.0, 4.0]),
        Err(Error::Unsorted { index: 1, .. })
    ));
    assert!(
        Sectors::centred_on_north(0).is_err() && Sectors::centred_on_north(usize::MAX).is_err()
    );
    assert!(Turbulence::constant(7.5).unwrap_err().to_string().contains("percentage"));
}

#[test]
fn direction_uncertainty_has_the_stated_variance() {
    let north = FlowCases::single(from(0.0), 8.0).unwrap().with_turbulence_intensity(0.1).unwrap();
    let spread = with_direction_uncertainty(&north, 5.0).unwrap();
    let moment = |n| {
        spread
            .cases()
            .iter()
            .map(|c| c.probability() * c.direction().degrees_from(from(0.0)).powi(n))
            .sum::<f64>()
    };
    assert!(moment(1).abs() < 1e-9);
    // Rounding to whole degrees adds 1/12 (Sheppard), and cutting the tails at 4.1σ takes 0.07 %.
    assert_relative_eq!(moment(2), 25.0 + 1.0 / 12.0, max_relative = 1e-3);
    assert!(spread.cases().iter().all(|case| case.turbulence_intensity() == Some(0.1)));
    assert!(with_direction_uncertainty(&north, -1.0).is_err());
}

/// Directions that include 0, 360 and -10, and may repeat.
fn centres() -> impl Strategy<Value = Vec<f64>> {
    let direction = prop_oneof![Just(0.0), Just(360.0), Just(-10.0), Just(-1e-14), -360.0..720.0];
    prop::collection::vec(direction, 1..20)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn resampling_conserves_the_probability_of_each_speed(old in centres(), new in centres()) {
        let table = Array2::from_shape_fn((old.len(), 3), |(s, v)| (1 + s * s + v) as f64);
        let sectors = Sectors::from_centres_degrees(&old).unwrap();
        let before = WindRose::new(sectors, SpeedBins::up_to(30.0, 3).unwrap(), &table / table.sum()).unwrap();
        let after = before.resampled(&Sectors::from_centres_degrees(&new).unwrap());
        for (a, b) in before.speed_frequencies().iter().zip(after.speed_frequencies()) {
            prop_assert!((a - b).abs() < 1e-12);
        }
        prop_assert!((total(&after.flow_cases().unwrap()) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn weibull_sectors_conserve_probability(centres in centres(), a in 4.0..14.0) {
        let n = centres.len();
        let sectors = Sectors::from_centres_degrees(&centres).unwrap();
        let rose = WeibullRose::new(sectors, &vec![1.01 / n as f64; n], &vec![a; n], &vec![2.0; n]).unwrap();
        let cases = rose.flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
        prop_assert!((total(&cases) - between(a, 2.5, 25.5)).abs() < 1e-12);
    }

    #[test]
    fn turning_a_rose_turns_its_cases(turn in 0..360_usize) {
        let (plain, site) = (rose(8.0), farm(&[(0.0, 0.0)]));
        let sectors = Sectors::from_centres_degrees(&[0.0, 90.0, 180.0, 270.0].map(|c| c + turn as f64)).unwrap();
        let turned = WeibullRose::new(sectors, plain.frequencies(), &[8.0, 9.0, 10.0, 11.0], &[2.0; 4]).unwrap();
        let (plain, turned) = (plain.flow_cases(&site).unwrap(), turned.flow_cases(&site).unwrap());
        for (case, same) in plain.cases().iter().zip(turned.cases().iter().cycle().skip(23 * turn)) {
            prop_assert!((case.probability() - same.probability()).abs() < 1e-15);
        }
    }

    #[test]
    fn every_record_lands_in_one_sector(directions in centres(), count in 1..40_usize, sigma in 0.01..60.0) {
        let series = TimeSeries::new(&vec![8.0; directions.len()], &directions).unwrap();
        for sectors in [Sectors::centred_on_north(count).unwrap(), Sectors::starting_at_north(count).unwrap()] {
            let table = series.binned(&sectors, &series.speed_bins().unwrap()).unwrap();
            prop_assert!((table.probability().sum() - 1.0).abs() < 1e-12);
            for &direction in series.directions() {
                let off = direction.degrees_from(sectors.centres()[sectors.index(direction)]);
                prop_assert!(off.abs() <= 180.0 / count as f64 + 1e-9);
            }
        }
        let spread = with_direction_uncertainty(&series.flow_cases().unwrap(), sigma).unwrap();
        prop_assert!((total(&spread) - 1.0).abs() < 1e-12);
    }
}
