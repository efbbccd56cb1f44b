//! Tests of the figures. They read the geometry back from the SVG; expected values are analytic.

mod charts;
mod gallery;
mod maps;

use leeward_core::{Curve, Farm, Point, PowerCurve, Turbine};
use leeward_plot::Figure;

fn turbine(name: &str) -> Turbine {
    let power = PowerCurve::rated(2e6, 4.0, 13.0, 25.0).unwrap();
    Turbine::new(name, 80.0, 70.0, power, Curve::new(vec![4.0, 25.0], vec![0.8, 0.8]).unwrap())
        .unwrap()
}

/// A skewed grid of 80 turbines in UTM coordinates.
fn farm(name: &str) -> Farm {
    let position = |i: u32| {
        let (column, row) = (f64::from(i / 8), f64::from(i % 8));
        Point::new(424_000.0 + 560.0 * column + 68.0 * row, 6_151_400.0 - 556.0 * row)
    };
    Farm::new(turbine(name), (0..80).map(position).collect()).unwrap()
}

/// Every text of a well-formed document.
fn texts(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    document
        .descendants()
        .filter(|node| node.is_text())
        .map(|node| node.text().unwrap().into())
        .collect()
}

/// The data of each path that has this attribute.
fn paths(figure: &Figure, attribute: &str, value: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(figure.svg()).unwrap();
    let matching = document.descendants().filter(|node| node.attribute(attribute) == Some(value));
    matching.filter_map(|node| node.attribute("d").map(String::from)).collect()
}

/// The corners of each part of a path of straight lines, in pixels.
fn polygons(data: &str) -> Vec<Vec<(f64, f64)>> {
    let corners = |part: &str| {
        let numbers: Vec<f64> =
            part.trim_end_matches('z').split(['l', ' ']).map(|n| n.parse().unwrap()).collect();
        let steps = numbers.chunks(2).scan((0.0, 0.0), |at, step| {
            *at = (at.0 + step[0], at.1 + step[1]);
            Some(*at)
        });
        steps.collect()
    };
    data.split('M').skip(1).map(corners).collect()
}
