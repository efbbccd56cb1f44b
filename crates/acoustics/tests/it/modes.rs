//! The choice of modes, against trying every combination.

use leeward_acoustics::{Atmosphere, Error, Ground, NoiseModel, Receptor, Source, Spectrum};
use leeward_core::Point;
use proptest::prelude::*;

fn model() -> NoiseModel {
    NoiseModel::iso9613(Atmosphere::new(10.0, 70.0).unwrap(), Ground::general(0.5).unwrap())
}

/// Modes 2 dB apart, the first at no loss.
fn options(at: Point, losses: &[f64]) -> Vec<(Source, f64)> {
    let source = |step: u8| {
        Source::new(at, 90.0, Spectrum::typical_turbine(105.0 - 2.0 * f64::from(step)).unwrap())
    };
    (0..)
        .zip([0.0].iter().chain(losses))
        .map(|(step, &loss)| (source(step).unwrap(), loss))
        .collect()
}

/// Houses whose limits are `cuts` below what they get in the first modes.
fn houses(options: &[Vec<(Source, f64)>], places: &[(f64, f64)], cuts: &[f64]) -> Vec<Receptor> {
    let sources: Vec<Source> = options.iter().map(|modes| modes[0].0).collect();
    let limited = places.iter().zip(cuts).map(|(&at, cut)| {
        let house = Receptor::new(at.into(), 4.0).unwrap();
        let level = model().levels(&sources, &[house]).unwrap().level_dba()[0];
        house.with_limit_dba(level - cut).unwrap()
    });
    limited.collect()
}

fn meets(options: &[Vec<(Source, f64)>], modes: &[usize], houses: &[Receptor]) -> bool {
    let sources: Vec<Source> = options.iter().zip(modes).map(|(o, &mode)| o[mode].0).collect();
    let levels = model().levels(&sources, houses).unwrap();
    houses.iter().zip(levels.level_dba()).all(|(house, &level)| Some(level) <= house.limit_dba())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_choice_is_the_cheapest_of_all(
        turbines in prop::collection::vec((0.0..2e3, 0.0..2e3, [0.0..1.0, 0.5..3.0]), 1..7),
        cuts in [-0.5..3.9, -0.5..3.9, -0.5..3.9],
    ) {
        let options: Vec<_> = turbines.iter().map(|(x, y, l)| options(Point::new(*x, *y), l)).collect();
        let houses = houses(&options, &[(-300.0, 0.0), (2300.0, 500.0), (900.0, 2400.0)], &cuts);
        let count = options.len() as u32;
        let least = (0..3_usize.pow(count))
            .map(|code| (0..count).map(|i| code / 3_usize.pow(i) % 3).collect::<Vec<_>>())
            .filter(|modes| meets(&options, modes, &houses))
            .map(|modes| options.iter().zip(modes).map(|(o, mode)| o[mode].1).sum::<f64>())
            .fold(f64::INFINITY, f64::min);
        let choice = model().choose_modes(&options, &houses).unwrap();
        prop_assert!(meets(&options, choice.modes(), &houses));
        prop_assert!((choice.loss() - least).abs() < 1e-9, "{} against {least}", choice.loss());
        prop_assert_eq!(choice.lower_bound(), choice.loss());
    }
}

#[test]
fn a_large_farm_comes_close_to_its_bound() {
    let turbine = |i: i32| {
        let scale = 1.0 + 0.1 * f64::from(i).sin();
        let at = Point::new(f64::from(i % 10) * 500.0, f64::from(i / 10) * 500.0);
        options(at, &[0.2, 0.5, 0.9, 1.5].map(|loss| loss * scale))
    };
    let options: Vec<_> = (0..80).map(turbine).collect();
    let places: Vec<(f64, f64)> =
        (0..10).map(|i| (f64::from(i / 2) * 1100.0, f64::from(i % 2) * 4900.0 - 700.0)).collect();
    let houses = houses(&options, &places, &[3.0; 10]);
    let choice = model().choose_modes(&options, &houses).unwrap();
    assert!(meets(&options, choice.modes(), &houses));
    let gap = choice.loss() / choice.lower_bound() - 1.0;
    assert!((0.0..0.02).contains(&gap), "{gap}");
}

#[test]
fn a_limit_out_of_reach_is_named() {
    let options = [options(Point::default(), &[1.0])];
    let houses = houses(&options, &[(500.0, 0.0), (0.0, 500.0)], &[1.0, 3.0]);
    let error = model().choose_modes(&options, &houses).unwrap_err();
    let Error::TooLoud { receptor: 1, level_dba, limit_dba } = error else { panic!("{error}") };
    assert!((level_dba - limit_dba - 1.0).abs() < 1e-9);
    assert!(model().choose_modes(&options, &[]).is_err());
    assert!(model().choose_modes(&[vec![]], &houses).is_err());
}
