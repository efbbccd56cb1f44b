use approx::assert_relative_eq;
use leeward_wind_resource::sampling::{Sampler, histogram_error};
use leeward_wind_resource::*;

use crate::{from, rose};

#[test]
fn draws_depend_on_seed_and_stream_alone() {
    let draw = |sampler: Sampler| sampler.draw(&rose(8.0), 50).unwrap();
    assert_eq!(draw(Sampler::new(1)), draw(Sampler::new(1)));
    assert_ne!(draw(Sampler::new(1)), draw(Sampler::new(2)));
    assert_ne!(draw(Sampler::new(1)), draw(Sampler::new(1).with_stream(1)));
    let centres = [0.0, 90.0, 180.0, 270.0].map(from);
    assert!(
        draw(Sampler::new(1).at_sector_centres()).directions().iter().all(|d| centres.contains(d))
    );
    assert!(Sampler::new(1).draw(&rose(8.0), 0).is_err());
}

#[test]
fn both_kinds_are_unbiased_and_strata_cut_the_error() {
    let (rose, runs) = (rose(8.0), 200);
    let errors = |sampler: Sampler| {
        let error = |run| {
            sampler.with_stream(run).draw(&rose, 400).unwrap().mean_speed() - rose.mean_speed()
        };
        let (sum, squares) = (0..runs).map(error).fold((0.0, 0.0), |(s, q), e| (s + e, q + e * e));
        (sum / runs as f64, (squares / runs as f64).sqrt())
    };
    let (plain, stratified) = (errors(Sampler::new(3)), errors(Sampler::new(3).stratified()));
    for (bias, spread) in [plain, stratified] {
        assert!(bias.abs() < 3.0 * spread / (runs as f64).sqrt());
    }
    // The mean square of Rayleigh wind is A², which averages 101 over this rose.
    assert_relative_eq!(
        plain.1,
        ((101.0 - rose.mean_speed().powi(2)) / 400.0).sqrt(),
        max_relative = 0.15
    );
    assert!(stratified.1 < plain.1 / 5.0);
}

#[test]
fn wangs_error_is_that_of_a_multinomial_sample() {
    let weibull = Weibull::new(8.0, 2.0).unwrap();
    let rose =
        WeibullRose::new(Sectors::centred_on_north(1).unwrap(), &[1.0], &[8.0], &[2.0]).unwrap();
    let bins = SpeedBins::up_to(30.0, 30).unwrap();
    let square = |run| {
        histogram_error(Sampler::new(run).draw(&rose, 1000).unwrap().speeds(), &weibull, &bins)
            .unwrap()
            .powi(2)
    };
    let expected: f64 =
        weibull.probabilities(&bins).iter().map(|p| p * (1.0 - p) / 1000.0 / 29.0).sum();
    assert_relative_eq!((0..200).map(square).sum::<f64>() / 200.0, expected, max_relative = 0.08);
}

#[test]
fn a_table_is_reproduced_by_its_draws() {
    let table = rose(8.0).tabulated(rose(8.0).sectors(), &SpeedBins::up_to(60.0, 20).unwrap());
    let winds = Sampler::new(5).stratified().draw_from_table(&table, 10_000).unwrap();
    let again = winds.binned(table.sectors(), table.bins()).unwrap();
    assert!((&again.probability() - &table.probability()).iter().all(|d| d.abs() < 3e-4));
}
