//! Charts and the rose.

use leeward_core::{Direction, FlowCase, FlowCases};
use leeward_plot::{Chart, FarmPower, deviation_histogram, weibull_fit, wind_rose};

use crate::{paths, polygons, texts};

const FIRST_COLOUR: &str = "#0072b2";

fn chart() -> Chart {
    Chart::new("Title", "x (m)", "y (m)")
}

#[test]
fn a_power_law_is_straight_on_logarithmic_axes() {
    let x = ndarray::Array1::linspace(0.0, 1000.0, 1001);
    let figure = chart().with_log_x().with_log_y().with_line("", x.view(), &x * &x).draw().unwrap();
    let line = &polygons(&paths(&figure, "stroke", FIRST_COLOUR)[0])[0];
    let (first, last) = (line[0], line[line.len() - 1]);
    let slope = (last.1 - first.1) / (last.0 - first.0);
    assert!(
        slope < 0.0 && line.iter().all(|p| (first.1 + slope * (p.0 - first.0) - p.1).abs() < 0.2)
    );
    assert!(
        ["1", "10", "1000", "1000000"]
            .iter()
            .all(|tick| texts(figure.svg()).contains(&tick.to_string()))
    );
}

#[test]
fn a_long_series_is_small_and_keeps_its_spike() {
    let y = (0..500_000).map(|i| if i == 123_457 { 10.0 } else { f64::from(i % 7) / 6.0 });
    let figure =
        chart().with_line("", (0..500_000).map(f64::from), y).with_level("", 10.0).draw().unwrap();
    assert!(figure.svg().len() < 30_000, "{}", figure.svg().len());
    let line = &polygons(&paths(&figure, "stroke", FIRST_COLOUR)[0])[0];
    let level = polygons(&paths(&figure, "stroke-dasharray", "6 4")[0])[0][0].1;
    assert_eq!(line.iter().filter(|point| (point.1 - level).abs() < 0.01).count(), 1);
}

#[test]
fn bars_are_as_tall_as_their_counts() {
    let figure = weibull_fit([0.5, 2.1, 2.5, 2.9], 2.0, 0.8).unwrap().draw().unwrap();
    let bars = polygons(&paths(&figure, "fill", FIRST_COLOUR)[0]);
    let heights: Vec<f64> = bars.iter().map(|bar| bar[0].1 - bar[1].1).collect();
    assert!(heights.len() == 2 && (heights[1] / heights[0] - 3.0).abs() < 0.01, "{heights:?}");
}

#[test]
fn flat_tiny_and_huge_data_are_drawn() {
    for values in
        [[0.0, 0.0], [5.0, 5.0], [1e-300, 2e-300], [-1e99, 1e99], [1e9, 1e9 + 0.01], [-3.0, -3.0]]
    {
        let line = chart().with_line("", values, values).draw().unwrap();
        for figure in [line, deviation_histogram("MW", values).unwrap().draw().unwrap()] {
            assert!(!figure.svg().contains("NaN") && !figure.svg().contains("inf"), "{values:?}");
            assert!((7..40).contains(&figure.svg().matches("<text").count()), "{values:?}");
        }
    }
}

#[test]
fn petals_point_to_where_the_wind_comes_from() {
    let case = |degrees, share| {
        FlowCase::new(Direction::from_degrees(degrees).unwrap(), 8.0, share).unwrap()
    };
    let figure =
        wind_rose(&FlowCases::new(vec![case(0.0, 0.25), case(270.0, 0.75)]).unwrap()).unwrap();
    let tip = |wedge: &str| {
        let n: Vec<f64> =
            wedge.split([' ', 'L', 'A', 'z']).filter_map(|n| n.parse().ok()).collect();
        (0.5 * (n[2] + n[9]) - n[0], 0.5 * (n[3] + n[10]) - n[1])
    };
    let tips: Vec<_> =
        paths(&figure, "stroke-width", "0.4")[0].split('M').skip(1).map(tip).collect();
    let (north, west) = (tips[0], tips[1]);
    assert!(north.0.abs() < 0.1 && north.1 < 0.0 && west.1.abs() < 0.1);
    assert!((west.0 / north.1 - 3.0).abs() < 0.01);
}

#[test]
fn bad_data_is_named() {
    let calm = FlowCase::new(Direction::from_degrees(0.0).unwrap(), 8.0, 0.0).unwrap();
    for (error, expected) in [
        (chart().draw().err(), "\"Title\" has nothing to draw"),
        (chart().with_log_y().with_line("a", [1.0], [0.0]).draw().err(), "nothing to draw"),
        (
            chart().with_line("a", [1.0, 2.0], [1.0]).draw().err(),
            "\"a\" should have 2 values, but has 1",
        ),
        (chart().with_points("a", [1.0, 2.0], [1.0, f64::NAN]).draw().err(), "value 1 of \"a\""),
        (chart().with_band("a", [1.0], [1.0], [f64::INFINITY]).draw().err(), "but is inf"),
        (weibull_fit([-999.0], 9.0, 2.0).err(), "-999"),
        (weibull_fit([5.0], 9.0, 0.0).err(), "shape"),
        (deviation_histogram("MW", [0.0; 0]).err(), "nothing to draw"),
        (FarmPower::new("MW", 0.0, [1.0]).draw().err(), "time step"),
        (FarmPower::new("MW", 1.0, [1.0]).with_battery([1.0, 2.0]).draw().err(), "battery"),
        (wind_rose(&FlowCases::new(vec![calm]).unwrap()).err(), "nothing to draw"),
    ] {
        let message = error.expect(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}
