//! The small farms, sites and winds that the tests of the framework start from.

use leeward_core::{Boundary, Direction, Farm, FlowCase, FlowCases, Point};
use leeward_datasets::turbines;
use leeward_design::{Design, Site, Spacing};
use leeward_wake_models::WakeModel;

pub fn points(pairs: &[(f64, f64)]) -> Vec<Point> {
    pairs.iter().map(|&pair| pair.into()).collect()
}

/// Vestas V80s, whose diameter is 80 m.
pub fn farm(pairs: &[(f64, f64)]) -> Farm {
    Farm::new(turbines::vestas_v80().unwrap(), points(pairs)).unwrap()
}

/// `count` turbines from the origin eastwards.
pub fn row(count: u32, gap: f64) -> Farm {
    farm(&(0..count).map(|k| (f64::from(k) * gap, 0.0)).collect::<Vec<_>>())
}

pub fn circle(x: f64, y: f64, radius: f64) -> Boundary {
    Boundary::circle(Point::new(x, y), radius).unwrap()
}

pub fn polygon(corners: &[(f64, f64)]) -> Boundary {
    Boundary::polygon(points(corners)).unwrap()
}

/// A round site about the origin, with a spacing of two diameters.
pub fn disc(radius: f64) -> Site {
    Site::new([circle(0.0, 0.0, radius)]).unwrap().with_spacing(Spacing::diameters(2.0).unwrap())
}

/// Equally likely winds with a turbulence intensity of 0.08.
pub fn winds(degrees: &[f64], speeds: &[f64]) -> FlowCases {
    let share = 1.0 / (degrees.len() * speeds.len()) as f64;
    let case = |degrees, speed| FlowCase::new(Direction::from_degrees(degrees)?, speed, share);
    let cases = degrees.iter().flat_map(|&d| speeds.iter().map(move |&v| case(d, v).unwrap()));
    FlowCases::new(cases.collect()).unwrap().with_turbulence_intensity(0.08).unwrap()
}

pub fn west() -> FlowCases {
    winds(&[270.0], &[8.0])
}

pub fn all_round() -> FlowCases {
    winds(&(0..12).map(|k| 30.0 * f64::from(k)).collect::<Vec<_>>(), &[7.0, 10.0])
}

pub fn gaussian() -> WakeModel {
    WakeModel::preset("bastankhah2014").unwrap()
}

pub fn design(farm: Farm) -> Design {
    Design::new(farm, &gaussian(), &west())
}

/// Central differences of `value`, by `[turbine, axis]` in one list.
pub fn differences(design: &Design, value: impl Fn(&Design) -> f64) -> Vec<f64> {
    let shifted = |index: usize, step: f64| {
        let mut points = design.farm().positions().to_vec();
        let point = &mut points[index / 2];
        *[&mut point.x, &mut point.y][index % 2] += step;
        value(&design.with_farm(design.farm().with_positions(points).unwrap()))
    };
    let count = 2 * design.farm().turbine_count();
    (0..count).map(|index| (shifted(index, 0.01) - shifted(index, -0.01)) / 0.02).collect()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
