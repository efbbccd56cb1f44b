//! Published values: table 2 of ISO 9613-2, the cases of ISO/TR 17534-3 (both as transcribed in the
//! test suites of phonometry and BESSTY), and the survey of Vasel-Be-Hagh.

use approx::assert_abs_diff_eq;
use leeward_acoustics::{Atmosphere, Ground, NoiseModel, Receptor, Source, Spectrum};
use leeward_core::{Boundary, Point};

#[test]
fn air_absorption_rounds_to_the_table() {
    for (celsius, humidity, table) in [
        (10.0, 70.0, [0.1, 0.4, 1.0, 1.9, 3.7, 9.7, 32.8, 117.0]),
        (20.0, 70.0, [0.1, 0.3, 1.1, 2.8, 5.0, 9.0, 22.9, 76.6]),
        (30.0, 70.0, [0.1, 0.3, 1.0, 3.1, 7.4, 12.7, 23.1, 59.3]),
        (15.0, 20.0, [0.3, 0.6, 1.2, 2.7, 8.2, 28.2, 88.8, 202.0]),
        (15.0, 50.0, [0.1, 0.5, 1.2, 2.2, 4.2, 10.8, 36.2, 129.0]),
    ] {
        let air = Atmosphere::new(celsius, humidity).unwrap();
        let printed = |v: f64| if v < 100.0 { (v * 10.0).round() / 10.0 } else { v.round() };
        assert_eq!(air.octave_absorption_db_per_km().map(printed), table, "{celsius}, {humidity}");
        assert_eq!(air.absorption_db_per_km(1000.0).map(printed), Ok(table[4]));
    }
}

/// Analytic: at a fixed share of water vapour, absorption over pressure is a function of frequency
/// over pressure.
#[test]
fn air_absorption_scales_with_pressure() {
    let thin = Atmosphere::new(15.0, 30.0).unwrap().with_pressure(0.5 * 101_325.0).unwrap();
    let at_sea = Atmosphere::new(15.0, 60.0).unwrap().absorption_db_per_km(2000.0).unwrap();
    assert_abs_diff_eq!(thin.absorption_db_per_km(1000.0).unwrap(), 0.5 * at_sea, epsilon = 1e-12);
}

fn check_case(ground: Ground, ground_height: f64, bands: [f64; 8], total: f64) {
    let model = NoiseModel::iso9613(Atmosphere::new(20.0, 70.0).unwrap(), ground);
    let source = Source::new(Point::new(10.0, 10.0), 1.0, Spectrum::from_db([93.0; 8]).unwrap());
    let receptor = Receptor::new(Point::new(200.0, 50.0), 4.0).unwrap();
    let receptor = receptor.with_ground_height(ground_height).unwrap();
    let levels = model.levels(&[source.unwrap()], &[receptor]).unwrap();
    assert_abs_diff_eq!(levels.bands_db().row(0).to_vec()[..], bands[..], epsilon = 0.05);
    assert_abs_diff_eq!(levels.level_dba()[0], total, epsilon = 0.05);
}

/// The strips x < 50, 50 to 150 and x > 150.
fn strips([west, middle, east]: [f64; 3]) -> Ground {
    let strip = |from, to| {
        let corners = [(from, -99.0), (to, -99.0), (to, 99.0), (from, 99.0)];
        Boundary::polygon(corners.map(Point::from).to_vec()).unwrap()
    };
    Ground::by_zone(east, vec![(strip(0.0, 150.0), middle), (strip(0.0, 50.0), west)]).unwrap()
}

#[test]
fn t01_to_t03_even_ground() {
    for (factor, bands, total) in [
        (0.0, [39.90, 39.86, 39.70, 39.37, 38.95, 38.17, 35.47, 25.04], 44.29),
        (0.5, [39.90, 36.17, 33.02, 33.20, 36.11, 36.33, 33.63, 23.20], 41.53),
        (1.0, [39.90, 32.48, 26.33, 27.03, 33.27, 34.49, 31.79, 21.36], 39.14),
    ] {
        check_case(Ground::general(factor).unwrap(), 0.0, bands, total);
    }
}

#[test]
fn t04_strips() {
    let bands = [39.90, 36.24, 35.23, 36.04, 36.95, 36.57, 33.87, 23.45];
    check_case(strips([0.2, 0.5, 0.9]), 0.0, bands, 42.23);
    check_case(Ground::by_region(0.2, 0.426, 0.670).unwrap(), 0.0, bands, 42.23);
}

#[test]
fn t05_alternative_method() {
    let bands = [34.90, 34.86, 34.71, 34.38, 33.95, 33.17, 30.48, 20.05];
    check_case(Ground::alternative(), 0.0, bands, 39.30);
}

#[test]
fn t06_raised_ground() {
    let bands = [39.88, 35.65, 29.70, 29.24, 34.82, 35.83, 33.13, 22.68];
    check_case(Ground::by_region(0.9, 0.599, 0.372).unwrap(), 10.0, bands, 40.59);
    check_case(strips([0.9, 0.5, 0.2]), 10.0, bands, 40.59);
}

/// The survey sets the case; the levels are its equation 9, worked out independently.
#[test]
fn the_surveys_case_viii() {
    let sound = Spectrum::typical_turbine(100.0).unwrap();
    let sources = [(279.0, 215.0), (395.0, 821.0), (757.0, 1243.0), (1337.0, 1431.0)]
        .map(|at| Source::new(at.into(), 0.0, sound).unwrap());
    let house = Receptor::new(Point::new(1337.0, 292.0), 0.0).unwrap();
    let levels = NoiseModel::iea(0.005).unwrap().levels(&sources, &[house]).unwrap();
    let each = [26.20, 25.94, 25.51, 25.19];
    assert_abs_diff_eq!(levels.source_dba().row(0).to_vec()[..], each[..], epsilon = 0.005);
    assert_abs_diff_eq!(levels.level_dba()[0], 31.75, epsilon = 0.005);
    assert_abs_diff_eq!(levels.share().sum(), 1.0, epsilon = 1e-12);
}
