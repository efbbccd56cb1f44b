//! Small farms, winds and boxes.

use leeward_core::{Curve, Direction, Farm, FlowCase, Place, Point, PowerCurve, Turbine};
use leeward_les::Les;

/// A rotor of 100 m with a constant Ct.
pub fn turbine(hub_height: f64, ct: f64) -> Turbine {
    let power = PowerCurve::rated(3e6, 0.0, 11.4, 25.0).unwrap();
    Turbine::new(
        "sample",
        100.0,
        hub_height,
        power,
        Curve::new(vec![0.0, 25.0], vec![ct; 2]).unwrap(),
    )
    .unwrap()
}

pub fn farm(turbine: Turbine, positions: &[(f64, f64)]) -> Farm {
    Farm::new(turbine, positions.iter().map(|&(x, y)| Point::new(x, y)).collect()).unwrap()
}

pub fn lone(turbine: Turbine) -> Farm {
    farm(turbine, &[(0.0, 0.0)])
}

pub fn wind(degrees: f64, speed: f64) -> FlowCase {
    FlowCase::new(Direction::from_degrees(degrees).unwrap(), speed, 1.0).unwrap()
}

pub fn turbulent(speed: f64) -> FlowCase {
    wind(270.0, speed).with_turbulence_intensity(0.14).unwrap()
}

pub fn place(x: f64, y: f64, height: f64) -> Place {
    Place::new(None, Point::new(x, y), height)
}

/// A box of so many diameters around the hubs, with so many `cells` to each.
pub fn boxed(cells: f64, [upwind, downwind, aside]: [f64; 3], lid: f64, seconds: f64) -> Les {
    let les = Les::new().with_cells_per_diameter(cells).unwrap();
    les.with_margins(upwind, downwind, aside)
        .unwrap()
        .with_lid(lid)
        .unwrap()
        .with_duration(seconds)
        .unwrap()
}

/// The smallest box in which turbulence lasts.
pub fn tiny() -> Les {
    boxed(4.0, [2.0, 3.0, 2.0], 200.0, 60.0)
}
