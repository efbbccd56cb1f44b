//! Barriers, weather, terrain, maps, gradients and bad input. Expected values are analytic.

use approx::assert_abs_diff_eq;
use leeward_acoustics::{
    Atmosphere, Barrier, Error, Ground, NoiseModel, OCTAVES, Receptor, SoundPower, Source, Spectrum,
};
use leeward_core::{Boundary, Point};

fn iso(ground: Ground) -> NoiseModel {
    NoiseModel::iso9613(Atmosphere::new(10.0, 70.0).unwrap(), ground)
}

fn over(factor: f64) -> NoiseModel {
    iso(Ground::general(factor).unwrap())
}

fn source(x: f64, y: f64, height: f64) -> Source {
    Source::new(Point::new(x, y), height, Spectrum::typical_turbine(104.0).unwrap()).unwrap()
}

fn receptor(x: f64, y: f64, height: f64) -> Receptor {
    Receptor::new(Point::new(x, y), height).unwrap()
}

/// How much quieter each octave is by `after` than by `before`, between two points 2 m high.
fn reduction(before: &NoiseModel, after: &NoiseModel, to: (f64, f64)) -> Vec<f64> {
    let bands = |model: &NoiseModel| {
        let levels = model.levels(&[source(0.0, 0.0, 2.0)], &[receptor(to.0, to.1, 2.0)]).unwrap();
        levels.bands_db().row(0).to_owned()
    };
    (bands(before) - bands(after)).to_vec()
}

fn walled(model: &NoiseModel, half_length: f64, top: f64) -> NoiseModel {
    let ends = [-half_length, half_length].map(|y| Point::new(12.0, y));
    model.clone().with_barrier(Barrier::new(ends[0], ends[1], top).unwrap())
}

fn screening(extra: f64) -> [f64; 8] {
    OCTAVES.map(|frequency| 10.0 * (3.0 + 20.0 * frequency / 340.0 * extra).max(1.0).log10())
}

#[test]
fn a_long_wall_screens_by_its_path_difference() {
    // The top edge is 13 m from both ends: 12 m along and 5 m up.
    let hard = over(0.0);
    for (offset, direct, bent) in [(0.0, 24.0, 26.0), (32.0, 40.0, 1700f64.sqrt())] {
        let extra: f64 = bent - direct;
        let weather = (-(13.0 * 13.0 * direct / (2.0 * extra)).sqrt() / 2000.0).exp();
        let expected = screening(extra * weather).map(|level| level.min(20.0));
        let found = reduction(&hard, &walled(&hard, 1e8, 7.0), (24.0, offset));
        assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-4);
    }
}

#[test]
fn a_wall_replaces_the_attenuation_of_porous_ground() {
    // At 250 Hz porous ground attenuates, so with the wall it ends up as hard ground less its 3 dB.
    let found =
        reduction(&walled(&over(0.0), 1e8, 7.0), &walled(&over(1.0), 1e8, 7.0), (24.0, 0.0));
    assert_abs_diff_eq!(found[2], 3.0, epsilon = 1e-4);
}

#[test]
fn sound_goes_round_a_short_wall_and_over_a_low_one() {
    let hard = over(0.0);
    let found = reduction(&hard, &walled(&hard, 5.0, 1000.0), (24.0, 0.0));
    let expected =
        screening(2.0).map(|side| -10.0 * (0.01 + 2.0 * 10f64.powf(-side / 10.0)).log10());
    assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-9);

    let found = reduction(&hard, &walled(&hard, 5.0, 1.0), (24.0, 0.0));
    assert_abs_diff_eq!(found[..], screening(24.0 - 2.0 * 145f64.sqrt())[..], epsilon = 1e-9);
    for unscreened in [(10.0, 0.0), (24.0, 50.0), (0.0, 30.0)] {
        assert_eq!(reduction(&hard, &walled(&hard, 5.0, 7.0), unscreened), [0.0; 8]);
    }
}

#[test]
fn the_meteorological_correction_starts_at_ten_heights() {
    let long_term = over(0.5).with_meteorological_correction(2.0).unwrap();
    for (distance, expected) in [(30.0, 0.0), (40.0, 0.0), (160.0, 1.5)] {
        let found = reduction(&over(0.5), &long_term, (distance, 0.0));
        assert_abs_diff_eq!(found[..], [expected; 8][..], epsilon = 1e-9);
    }
}

#[test]
fn a_valley_raises_the_path_of_the_alternative_method() {
    let flat = iso(Ground::alternative());
    let valley = flat.clone().with_terrain(|at| 50.0 + 0.06 * (at.x - 100.0).abs());
    // The path is on average 3 m higher.
    let expected = -2.0 * 3.0 / 200.0 * (17.0 + 300.0 / 200.0);
    assert_abs_diff_eq!(reduction(&flat, &valley, (200.0, 0.0))[3], expected, epsilon = 1e-9);
}

#[test]
fn a_lake_counts_by_the_length_of_path_on_it() {
    let lake = Boundary::circle(Point::new(160.0, 30.0), 50.0).unwrap();
    let zoned = iso(Ground::by_zone(1.0, vec![(lake, 0.0)]).unwrap());
    // Its chord is 80 m of the middle region's 200 m.
    let found = reduction(&iso(Ground::by_region(1.0, 0.6, 1.0).unwrap()), &zoned, (320.0, 0.0));
    assert_abs_diff_eq!(found[..], [0.0; 8][..], epsilon = 1e-9);
}

fn models() -> Vec<NoiseModel> {
    let hill = |at: Point| 20.0 * (at.x / 400.0).sin() + 0.01 * at.y;
    let lake = Boundary::circle(Point::new(300.0, 200.0), 250.0).unwrap();
    vec![
        over(0.5),
        over(1.0).with_terrain(hill).with_meteorological_correction(2.0).unwrap(),
        iso(Ground::alternative()),
        iso(Ground::alternative()).with_terrain(hill),
        iso(Ground::by_zone(1.0, vec![(lake, 0.0)]).unwrap()),
        walled(&over(0.3), 900.0, 60.0),
        NoiseModel::iea(0.005).unwrap(),
    ]
}

#[test]
fn a_map_holds_the_levels_of_its_points() {
    let sources = [source(0.0, 0.0, 80.0), source(-400.0, 300.0, 3.0)];
    let xs: Vec<f64> = (-3..8).map(|i| f64::from(i).powi(3) * 100.0).chain([1e9]).collect();
    let ys = [-700.0, 0.0, 450.0];
    for model in models() {
        let map = model.map(&sources, &xs, &ys, 1.5).unwrap();
        assert_eq!(map.dim(), (3, 12));
        for ((row, column), &level) in map.indexed_iter() {
            let expected = model.levels(&sources, &[receptor(xs[column], ys[row], 1.5)]).unwrap();
            assert_abs_diff_eq!(level, expected.level_dba()[0], epsilon = 1e-8);
            assert!(level.is_finite() && expected.bands_db().iter().all(|band| band.is_finite()));
        }
    }
}

#[test]
fn the_gradient_is_that_of_the_total_level() {
    let houses = [receptor(900.0, 250.0, 4.0), receptor(-300.0, -800.0, 1.5)];
    let sources =
        |dx: f64, dy: f64| [source(200.0, -100.0, 90.0), source(dx - 400.0, dy + 300.0, 20.0)];
    for model in models() {
        let gradient = model.gradient(&sources(0.0, 0.0), &houses).unwrap();
        let level =
            |dx, dy| model.levels(&sources(dx, dy), &houses).unwrap().level_dba().to_owned();
        let slopes = [level(0.05, 0.0) - level(-0.05, 0.0), level(0.0, 0.05) - level(0.0, -0.05)];
        for (house, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            assert_abs_diff_eq!(
                gradient[[house, 1, axis]],
                slopes[axis][house] / 0.1,
                epsilon = 1e-8
            );
        }
    }
    let model = NoiseModel::iea(0.005).unwrap();
    let gradient = model.gradient(&[source(0.0, 0.0, 4.0)], &[receptor(500.0, 0.0, 4.0)]).unwrap();
    assert_abs_diff_eq!(gradient[[0, 0, 0]], 20.0 / 10f64.ln() / 500.0 + 0.005, epsilon = 1e-9);
}

#[test]
fn sound_power_follows_the_wind_speed() {
    let spectrum = |total| Spectrum::typical_turbine(total).unwrap();
    let entries = vec![(4.0, spectrum(96.0)), (8.0, spectrum(104.0)), (12.0, spectrum(103.0))];
    let sound = SoundPower::table(entries).unwrap();
    for (speed, total) in [(0.0, 96.0), (5.0, 98.0), (8.0, 104.0), (12.0, 103.0), (30.0, 103.0)] {
        assert_abs_diff_eq!(sound.at(speed).unwrap().total_dba(), total, epsilon = 1e-9);
    }
    assert_eq!(sound.loudest(), spectrum(104.0));
    assert!(sound.at(f64::NAN).is_err() && SoundPower::table(vec![]).is_err());
    assert!(SoundPower::table(vec![(4.0, spectrum(96.0)), (4.0, spectrum(97.0))]).is_err());
    assert_abs_diff_eq!(Spectrum::from_dba([90.0; 8]).unwrap().bands_db()[0], 116.2);
}

#[test]
fn bad_input_is_named() {
    let sources = [source(0.0, 0.0, 80.0), source(500.0, 0.0, 80.0)];
    for model in models() {
        let on_top = Error::OnSource { index: 1, x: 500.0, y: 0.0 };
        assert_eq!(model.levels(&sources, &[receptor(500.0, 0.0, 80.0)]), Err(on_top.clone()));
        assert_eq!(model.map(&sources, &[100.0, 500.0], &[0.0], 80.0), Err(on_top));
        assert!(model.levels(&[], &[receptor(500.0, 0.0, 4.0)]).is_err());
        assert!(model.map(&sources, &[f64::NAN], &[0.0], 4.0).is_err());
    }
    for humidity in [-1.0, 100.5, f64::NAN] {
        let message = Atmosphere::new(10.0, humidity).unwrap_err().to_string();
        assert!(message.starts_with("the relative humidity must be between 0 and 100 %"));
    }
    assert!(Atmosphere::new(283.0, 70.0).is_err() && Ground::general(1.5).is_err());
    assert!(Spectrum::from_db([f64::INFINITY; 8]).is_err());
    assert!(Receptor::new(Point::default(), -1.0).is_err());
    assert!(Barrier::new(Point::default(), Point::default(), 3.0).is_err());
    let holed = over(0.5).with_terrain(|_| f64::NAN).levels(&sources, &[]);
    assert!(holed.unwrap_err().to_string().starts_with("the ground height at (0, 0)"));
}
