//! A check of routed networks that shares no code with the router.

use leeward_core::Point;
use leeward_electrical::{Network, Node};

/// Cables nearer than this, in metres, touch.
const TOUCH: f64 = 1e-5;

/// Panics unless every turbine reaches a substation, no link is overloaded, no two cables meet but
/// at a common end, and every cable keeps `clearance` from the nodes at which it does not end.
pub fn check(network: &Network, turbines: &[Point], capacity: usize, clearance: f64) {
    let links = network.links();
    assert_eq!(links.len(), turbines.len());
    let mut loads = vec![0; links.len()];
    for turbine in 0..links.len() {
        let (mut at, mut steps) = (Node::Turbine(turbine), 0);
        while let Node::Turbine(index) = at {
            loads[index] += 1;
            at = links[index].target();
            steps += 1;
            assert!(steps <= links.len(), "turbine {turbine} lies on a loop");
        }
    }

    let nodes = [turbines, network.substations()].concat();
    let mut legs = Vec::new();
    for (turbine, link) in links.iter().enumerate() {
        assert!(loads[turbine] <= capacity, "link {turbine} carries {}", loads[turbine]);
        assert_eq!(link.load(), loads[turbine]);
        let end = match link.target() {
            Node::Turbine(index) => turbines[index],
            Node::Substation(index) => network.substations()[index],
            other => panic!("unknown node {other}"),
        };
        let path = [&[turbines[turbine]], link.bends(), &[end]].concat();
        legs.extend(path.windows(2).map(|leg| (turbine, leg[0], leg[1])));
    }
    let length: f64 = legs.iter().map(|&(_, a, b)| (a.x - b.x).hypot(a.y - b.y)).sum();
    assert!((network.length() - length).abs() <= 1e-9 * length);

    for (rank, &(link, a, b)) in legs.iter().enumerate() {
        for &node in nodes.iter().filter(|&&node| node != a && node != b) {
            let distance = distance_to(node, a, b);
            assert!(distance >= clearance * 0.999, "link {link} is {distance} m from {node:?}");
        }
        for &(other, c, d) in &legs[rank + 1..] {
            let shared: Vec<Point> = [a, b].into_iter().filter(|&p| p == c || p == d).collect();
            let joined = shared.iter().all(|p| link == other || nodes.contains(p));
            assert!(shared.len() < 2 && joined, "links {link} and {other} share a stretch or bend");
            for (end, p, q) in [(a, c, d), (b, c, d), (c, a, b), (d, a, b)] {
                let apart = shared.contains(&end) || distance_to(end, p, q) > TOUCH;
                assert!(apart, "links {link} and {other} touch at {end:?}");
            }
            assert!(!shared.is_empty() || !meet(a, b, c, d), "links {link} and {other} cross");
        }
    }
}

fn distance_to(point: Point, a: Point, b: Point) -> f64 {
    let (dx, dy, px, py) = (b.x - a.x, b.y - a.y, point.x - a.x, point.y - a.y);
    let t = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (px - t * dx).hypot(py - t * dy)
}

/// Solves `a + t (b - a) = c + u (d - c)`, and sees whether that point lies on both segments.
fn meet(a: Point, b: Point, c: Point, d: Point) -> bool {
    let determinant = (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x);
    let t = ((c.x - a.x) * (d.y - c.y) - (c.y - a.y) * (d.x - c.x)) / determinant;
    let point = Point::new(a.x + t * (b.x - a.x), a.y + t * (b.y - a.y));
    (0.0..=1.0).contains(&t) && distance_to(point, c, d) <= TOUCH
}

fn straight(points: &[(f64, f64)], targets: &[Node], capacity: usize) {
    let turbines: Vec<Point> = points.iter().map(|&p| p.into()).collect();
    let network = Network::from_targets(&turbines, &[Point::default()], targets).unwrap();
    check(&network, &turbines, capacity, 1.0);
}

const HOME: Node = Node::Substation(0);

#[test]
#[should_panic = "cross"]
fn it_sees_a_crossing() {
    straight(&[(0.0, 9.0), (-5.0, 5.0), (5.0, 5.0)], &[HOME, HOME, Node::Turbine(1)], 2);
}

#[test]
#[should_panic = "m from"]
fn it_sees_a_cable_through_a_turbine() {
    straight(&[(0.0, 20.0), (0.0, 10.0)], &[HOME, HOME], 2);
}

#[test]
#[should_panic = "carries 2"]
fn it_sees_an_overload() {
    straight(&[(0.0, 10.0), (0.0, 20.0)], &[HOME, Node::Turbine(0)], 1);
}
