use approx::assert_relative_eq;
use leeward_core::{FlowCases, LocalFlow, Place, Point, Shear};
use leeward_wind_resource::*;

use crate::{farm, rose};

fn flows(cases: &FlowCases, turbine: Option<usize>, x: f64, y: f64, height: f64) -> Vec<LocalFlow> {
    cases.at(Place::new(turbine, Point::new(x, y), height), cases.by_direction()).unwrap()
}

/// Checks that `found` is what `expected` gives as the rose of a whole site.
fn assert_same(found: &[LocalFlow], expected: WeibullRose) {
    let expected = expected.flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
    assert_eq!(found.len(), expected.cases().len());
    for (flow, case) in found.iter().zip(expected.cases()) {
        assert_eq!(flow.speed, case.speed());
        assert_relative_eq!(flow.probability, case.probability(), max_relative = 1e-10);
        let [a, b] =
            [flow.turbulence_intensity, case.turbulence_intensity()].map(|i| i.unwrap_or(-1.0));
        assert_relative_eq!(a, b, max_relative = 1e-12);
    }
}

/// A grows by 1 m/s across x, by 2 across y and by 4 across the heights.
fn grid() -> SiteClimate {
    let roses = [6.0, 10.0, 8.0, 12.0, 7.0, 11.0, 9.0, 13.0].map(rose).to_vec();
    SiteClimate::grid(vec![0.0, 1000.0], vec![0.0, 1000.0], vec![50.0, 150.0], roses).unwrap()
}

#[test]
fn each_turbine_meets_its_own_rose() {
    let gusty = |scale, i| {
        rose(scale).with_turbulence(Turbulence::by_speed(vec![0.0, 30.0], &[i, 0.05]).unwrap())
    };
    let site = SiteClimate::by_turbine(vec![gusty(6.0, 0.1), gusty(10.0, 0.2)]).unwrap();
    let cases = site.flow_cases(&farm(&[(0.0, 0.0), (500.0, 0.0)])).unwrap();
    assert_same(&flows(&cases, Some(0), 900.0, 0.0, 70.0), gusty(6.0, 0.1));
    assert_same(&flows(&cases, Some(1), 0.0, 0.0, 70.0), gusty(10.0, 0.2));
    assert_same(&flows(&cases, None, 0.0, 0.0, 70.0), gusty(8.0, 0.15));
    assert!(
        site.flow_cases(&farm(&[(0.0, 0.0)]))
            .unwrap_err()
            .to_string()
            .contains("one for each turbine")
    );
}

#[test]
fn a_grid_is_linear_between_nodes_and_level_beyond_them() {
    let cases = grid().flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
    assert_same(&flows(&cases, Some(0), 250.0, 500.0, 75.0), rose(8.25));
    assert_same(&flows(&cases, Some(0), 1000.0, 0.0, 50.0), rose(7.0));
    assert_same(&flows(&cases, Some(0), 1200.0, -5.0, 50.0), rose(7.0));
}

#[test]
fn points_are_met_exactly_and_blended_between() {
    let points = vec![Point::new(0.0, 0.0), Point::new(900.0, 0.0)];
    let site = SiteClimate::at_points(points, vec![rose(6.0), rose(11.0)]).unwrap();
    let cases = site.flow_cases(&farm(&[(0.0, 0.0)])).unwrap();
    assert_same(&flows(&cases, None, 0.0, 0.0, 70.0), rose(6.0));
    assert_same(&flows(&cases, None, 1e-5, 0.0, 70.0), rose(6.0));
    assert_same(&flows(&cases, None, 300.0, 0.0, 70.0), rose(7.0));
}

#[test]
fn a_farm_beyond_the_grid_is_refused() {
    let message = grid().flow_cases(&farm(&[(0.0, 1001.0)])).unwrap_err().to_string();
    assert!(message.contains("y is 1001 m, and the grid spans 0 to 1000 m"), "{message}");
    let sheared = grid().with_shear(Shear::power_law(50.0, 0.1).unwrap());
    assert!(sheared.flow_cases(&farm(&[(0.0, 0.0)])).is_err());
    assert!(SiteClimate::grid(vec![0.0, 1.0], vec![0.0], vec![70.0], vec![rose(8.0)]).is_err());
}
