//! Design spaces. Every expected position is worked out by hand.

use leeward_core::{Farm, Point, Turbine};
use leeward_datasets::turbines::{vestas_v80, vestas_v90};
use leeward_design::space::{Candidates, Grid, Per, Positions, Variable};
use leeward_design::{Error, Space};

use crate::given::{disc, farm, points, row};

fn assert_at(farm: &Farm, expected: &[(f64, f64)]) {
    assert_eq!(farm.turbine_count(), expected.len());
    for (found, expected) in farm.positions().iter().zip(points(expected)) {
        assert!(found.distance(expected) < 1e-9, "{:?}", farm.positions());
    }
}

fn start(space: &impl Space) -> Farm {
    space.farm(&space.variables().iter().map(Variable::start).collect::<Vec<_>>()).unwrap()
}

fn grid(rows: usize, columns: usize) -> Grid {
    Grid::new(vestas_v80().unwrap(), rows, columns, 100.0..=900.0, 100.0..=900.0).unwrap()
}

#[test]
fn a_grid_is_spaced_staggered_skewed_and_turned() {
    assert_at(
        &grid(2, 2).farm(&[400.0, 200.0]).unwrap(),
        &[(-200., -100.), (200., -100.), (-200., 100.), (200., 100.)],
    );
    let shaped =
        grid(2, 2).with_stagger(0.0..=1.0).unwrap().with_skew_degrees(-60.0..=60.0).unwrap();
    assert_at(
        &shaped.farm(&[400.0, 200.0, 0.5, 45.0]).unwrap(),
        &[(-300., -100.), (100., -100.), (100., 100.), (500., 100.)],
    );
    let turned = grid(1, 2)
        .with_orientation_degrees(0.0..=90.0)
        .unwrap()
        .with_centre(Point::new(10.0, 20.0));
    assert_at(
        &turned.unwrap().farm(&[400.0, 200.0, 90.0]).unwrap(),
        &[(10.0, 220.0), (10.0, -180.0)],
    );
    let uneven = grid(3, 1).with_each_row_gap();
    assert_at(
        &uneven.farm(&[500.0, 100.0, 300.0]).unwrap(),
        &[(0.0, -200.0), (0.0, -100.0), (0.0, 200.0)],
    );
    assert_eq!(grid(3, 4).with_each_row_gap().with_each_column_gap().variables().len(), 5);
}

#[test]
fn a_layout_is_tilted_and_then_rotated() {
    let base = farm(&[(0.0, 0.0), (0.0, 500.0), (100.0, 1000.0)]);
    let space = Positions::new(base.clone(), &disc(2000.0))
        .with_tilt(-400.0..=400.0, 0.0..=1000.0)
        .unwrap();
    let space = space.with_rotation_degrees(-90.0..=90.0, Point::default()).unwrap();
    assert_eq!(start(&space), base);
    let moved = space.farm(&[0.0, 0.0, 100.0, 0.0, 500.0, 1000.0, 200.0, 90.0]).unwrap();
    assert_at(&moved, &[(0.0, -200.0), (500.0, -100.0), (1000.0, -100.0)]);
}

#[test]
fn candidates_are_chosen_by_bits_or_by_priority() {
    let all = Candidates::new(vestas_v80().unwrap(), row(4, 100.0).positions().to_vec()).unwrap();
    assert_at(&all.farm(&[0.0, 1.0, 0.0, 1.0]).unwrap(), &[(100.0, 0.0), (300.0, 0.0)]);
    assert!(matches!(all.farm(&[0.0; 4]), Err(Error::Unbuildable(_))));
    assert!(all.clone().choosing(5).is_err());
    assert_at(
        &all.choosing(2).unwrap().farm(&[0.3, 0.1, 0.9, 0.2]).unwrap(),
        &[(0.0, 0.0), (200.0, 0.0)],
    );
}

#[test]
fn number_type_and_height_combine() {
    let types = vec![vestas_v80().unwrap(), vestas_v90().unwrap()];
    let space = row(4, 300.0).with_count(1..=3).unwrap().with_types(types, Per::Turbine).unwrap();
    let space = space.with_hub_heights(42.0..=120.0, Per::Farm).unwrap();
    let built = space.farm(&[2.0, 1.0, 0.0, 1.0, 100.0]).unwrap();
    let sizes: Vec<_> = built.turbines().map(|t| (t.diameter(), t.hub_height())).collect();
    assert_eq!(sizes, [(90.0, 100.0), (80.0, 100.0)]);
    assert!(matches!(space.farm(&[2.0, 1.0, 0.0, 1.0, 42.0]), Err(Error::Unbuildable(_))));

    let each = row(3, 300.0).with_hub_heights(60.0..=120.0, Per::Turbine).unwrap();
    let built = each.farm(&[70.0, 110.0, 70.0]).unwrap();
    assert_eq!(built.turbines().map(Turbine::hub_height).collect::<Vec<_>>(), [70.0, 110.0, 70.0]);
    assert_eq!(built.types().len(), 2);
}

#[test]
fn a_nudged_space_fits_its_site() {
    let site = disc(600.0);
    let space = Positions::new(row(8, 120.0), &site);
    site.check(&start(&space)).unwrap();
    let crowd = [
        [0.0, 50.0, 100.0, 550.0, 600.0, -600.0, 0.0, 30.0],
        [0.0, 10.0, 0.0, 500.0, 600.0, 0.0, 90.0, -70.0],
    ]
    .concat();
    assert!(site.check(&space.farm(&crowd).unwrap()).is_err());
    site.check(&space.nudged_onto(&site).farm(&crowd).unwrap()).unwrap();
}

#[test]
fn senseless_spaces_are_refused() {
    assert!(Variable::real(2.0..=1.0).is_err() && Variable::real(0.0..=f64::NAN).is_err());
    assert!(row(2, 300.0).with_count(0..=2).is_err() && row(2, 300.0).with_count(1..=3).is_err());
    assert!(row(2, 300.0).with_types(Vec::new(), Per::Farm).is_err());
    assert!(grid(2, 2).with_skew_degrees(0.0..=90.0).is_err());
    assert!(grid(2, 2).farm(&[1.0]).unwrap_err().to_string().contains("2 variables"));
}
