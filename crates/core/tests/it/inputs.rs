//! Constructors and curves. Expected values are analytic.

use approx::assert_relative_eq;
use leeward_core::{
    Boundary, Curve, Direction, Farm, FlowCase, FlowCases, Point, PowerCurve, Shear, Turbine,
    stream,
};
use rand::RngExt;

fn turbine(power: PowerCurve, diameter: f64) -> Result<Turbine, leeward_core::Error> {
    Turbine::new("t", diameter, 90.0, power, Curve::new(vec![3.0, 25.0], vec![0.8, 0.8])?)
}

fn rated() -> PowerCurve {
    PowerCurve::rated(8e6, 4.0, 12.0, 25.0).unwrap()
}

#[test]
fn the_three_forms_of_power() {
    let cubic = turbine(rated(), 100.0).unwrap();
    assert_eq!([3.0, 8.0, 24.9, 25.0].map(|v| cubic.power(v)), [0.0, 1e6, 8e6, 0.0]);

    let curve = Curve::new(vec![0.0, 3.0, 5.0, 25.0], vec![0.0, 0.0, 1e5, 1e5]).unwrap();
    let table = turbine(PowerCurve::table(curve), 100.0).unwrap();
    assert_eq!([4.0, 25.0, 25.1, f64::NAN].map(|v| table.power(v)), [5e4, 1e5, 0.0, 0.0]);
    assert_eq!(table.operating_range(), (3.0, 25.0));

    let cp = Curve::new(vec![3.0, 25.0], vec![0.4, 0.4]).unwrap();
    let by_cp = turbine(PowerCurve::from_cp(cp, 1.25, Some(3e6)).unwrap(), 100.0).unwrap();
    assert_relative_eq!(by_cp.power(10.0), 625e3 * std::f64::consts::PI, max_relative = 1e-14);
    assert_eq!(by_cp.rated_power(), 3e6);
}

#[test]
fn directions_wrap_and_point_downwind() {
    let direction = |degrees| Direction::from_degrees(degrees).unwrap();
    assert_eq!([360.0, -10.0, -1e-20].map(|d| direction(d).degrees()), [0.0, 350.0, 0.0]);
    assert_eq!(direction(5.0).degrees_from(direction(350.0)), 15.0);
    // In a north wind, south is downwind and east is to the left.
    let turned = direction(0.0).to_wind_frame(Point::new(3.0, -4.0));
    assert!(turned.distance(Point::new(4.0, 3.0)) < 1e-14);
}

#[test]
fn shear_follows_its_law() {
    assert_relative_eq!(Shear::power_law(50.0, 0.5).unwrap().factor(200.0), 2.0);
    assert_relative_eq!(Shear::log_law(10.0, 0.1).unwrap().factor(100.0), 1.5);
}

#[test]
fn streams_repeat_and_differ() {
    let first = |seed, index| stream(seed, index).random::<u64>();
    assert_eq!(first(1, 2), first(1, 2));
    let all: std::collections::HashSet<_> = (0..2500).map(|i| first(i / 50, i % 50)).collect();
    assert_eq!(all.len(), 2500);
}

#[test]
fn bad_input_is_named() {
    let farm = |points: &[(f64, f64)]| {
        Farm::new(turbine(rated(), 100.0)?, points.iter().map(|&p| p.into()).collect())
    };
    let west = Direction::from_degrees(270.0).unwrap();
    let case = FlowCase::new(west, 8.0, 0.8).unwrap();
    let refusals = [
        (turbine(rated(), -80.0).err(), "rotor diameter"),
        (Curve::new(vec![4.0, 3.0], vec![1.0, 1.0]).err(), "entry 1 is 3 after 4"),
        (Curve::new(vec![3.0, 4.0], vec![1.0]).err(), "expected 2"),
        (farm(&[(5.0, 1.0), (900.0, 0.0), (5.0, 1.0)]).err(), "turbines 0 and 2"),
        (farm(&[(0.0, 0.0), (9.0, f64::NAN)]).err(), "y of turbine 1"),
        (farm(&[]).err(), "too few turbines"),
        (FlowCase::new(west, f64::NAN, 0.5).err(), "wind speed"),
        (Direction::from_degrees(f64::NAN).err(), "wind direction"),
        (case.with_turbulence_intensity(7.5).err(), "percentage"),
        (FlowCases::new(vec![case, case]).err(), "sum of the probabilities"),
        (Boundary::polygon(vec![Point::new(0.0, 0.0), Point::new(1.0, 0.0)]).err(), "corners"),
    ];
    for (error, words) in refusals {
        let message = error.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    }
}
