//! Coordinates, boundaries and exclusions, in and out.

use std::f64::consts::{PI, TAU};

use leeward_core::{Boundary, Point};

use super::tree::Node;
use super::view::View;
use crate::Error;

/// The corners of the polygon that stands in for a circle among other outlines.
const CORNERS: u32 = 360;

/// The points of `{x: [...], y: [...]}`.
pub(super) fn points(view: &View) -> Result<Vec<Point>, Error> {
    let view = view.clone().only(&["x", "y", "z", "crs"])?;
    view.optional("crs", check_metres)?;
    let (x, y) = view.pair("x", "y")?;
    Ok(x.into_iter().zip(y).map(Point::from).collect())
}

fn check_metres(crs: &View) -> Result<(), Error> {
    let text = crs.text()?;
    let lower = text.to_lowercase();
    let geographic = ["4326", "4258", "4269", "4979", "crs84", "wgs84", "wgs 84"];
    let code = lower.trim().rsplit(':').next().unwrap_or_default();
    let other_unit = lower.split_whitespace().any(|w| w.starts_with("+units=") && w != "+units=m");
    let angles = ["=longlat", "=latlong", "=lonlat", "=latlon"].iter().any(|p| lower.contains(p));
    if geographic.contains(&code) || other_unit || angles || lower.starts_with("geogc") {
        return Err(crs.unsupported(format!(
            "the crs `{text}`, which is not in metres; project the coordinates, to UTM for example"
        )));
    }
    Ok(())
}

pub(super) fn set_points(node: &mut Node, points: &[Point]) {
    node.set("x", Node::list(points.iter().map(|point| point.x)));
    node.set("y", Node::list(points.iter().map(|point| point.y)));
}

pub(super) fn points_node(points: &[Point]) -> Node {
    let mut node = Node::map([]);
    set_points(&mut node, points);
    node
}

/// The outlines of `{polygons: [...]}` or `{circle: ...}`.
pub(super) fn outlines(view: &View) -> Result<Vec<Boundary>, Error> {
    let view = view.clone().only(&["polygons", "circle"])?;
    let mut outlines = Vec::new();
    for polygon in view.optional("polygons", View::one_or_many)?.unwrap_or_default() {
        outlines.push(polygon.check(Boundary::polygon(points(&polygon)?))?);
    }
    if let Some(circle) = view.get("circle")? {
        let circle = circle.only(&["center", "radius"])?;
        let centre = circle.require("center")?;
        let &[point] = points(&centre)?.as_slice() else {
            return Err(centre.invalid("a circle has one centre"));
        };
        outlines
            .push(circle.check(Boundary::circle(point, circle.require("radius")?.positive()?))?);
    }
    Ok(outlines)
}

/// Which side of an outline turbines may stand on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Allowed {
    Inside,
    Outside,
}

/// windIO takes one circle or any number of polygons. A circle in company becomes a polygon that
/// errs to the forbidden side, so that a layout that was allowed stays so.
pub(super) fn outlines_node(outlines: &[Boundary], allowed: Allowed) -> Node {
    if let [Boundary::Circle { centre, radius, .. }] = *outlines {
        let centre = Node::map([("x", centre.x.into()), ("y", centre.y.into())]);
        return Node::map([("circle", Node::map([("center", centre), ("radius", radius.into())]))]);
    }
    let polygons = outlines.iter().filter_map(|outline| match *outline {
        Boundary::Polygon { ref corners, .. } => Some(points_node(corners)),
        Boundary::Circle { centre, mut radius, .. } => {
            if allowed == Allowed::Inside {
                radius /= (PI / f64::from(CORNERS)).cos();
            }
            let corners = (0..CORNERS).map(|i| {
                let (sin, cos) = (TAU * f64::from(i) / f64::from(CORNERS)).sin_cos();
                Point::new(centre.x + radius * cos, centre.y + radius * sin)
            });
            Some(points_node(&corners.collect::<Vec<_>>()))
        }
        _ => None,
    });
    Node::map([("polygons", Node::list(polygons))])
}

/// The lower left and upper right corners of the rectangle that holds `points`.
pub(super) fn extent(points: &[Point]) -> (Point, Point) {
    let far = f64::INFINITY;
    points.iter().fold((Point::new(far, far), Point::new(-far, -far)), |(low, high), p| {
        (Point::new(low.x.min(p.x), low.y.min(p.y)), Point::new(high.x.max(p.x), high.y.max(p.y)))
    })
}
