//! The models, farms and winds that the other tests run over.

use std::sync::LazyLock;

use leeward_core::{Curve, Direction, Farm, FlowCase, FlowCases, Point, PowerCurve, Turbine};
use leeward_wake_models::deficit::{Bastankhah2014, Doubrawa, Geometric, Growth, Jensen};
use leeward_wake_models::turbulence::Mixing;
use leeward_wake_models::{
    Induction, RotorAverage, WakeModel, blockage, superposition, turbulence,
};

pub fn preset(name: &str) -> WakeModel {
    WakeModel::preset(name).unwrap()
}

/// Every preset, and a model for every component that no preset uses.
pub static MODELS: LazyLock<Vec<WakeModel>> = LazyLock::new(|| {
    let (bell, local) = (|| preset("bastankhah2014"), || preset("niayifar2016"));
    let quadrature = RotorAverage::quadrature(2, 6).unwrap();
    let outline = Doubrawa::new(0.04, &[0.1, 0.05], 7).unwrap();
    let turbulent =
        Jensen::default().with_growth(Growth::NIAYIFAR).with_induction(Induction::Madsen);
    let others = [
        ("maximum", bell().with_superposition(superposition::Maximum)),
        ("product", local().with_superposition(superposition::Product)),
        ("energy", bell().with_superposition(superposition::EnergyDeficit)),
        ("madsen", WakeModel::new(Bastankhah2014::default().with_induction(Induction::Madsen))),
        ("grid", bell().with_rotor_average(RotorAverage::grid(3, 4).unwrap())),
        ("cubic mean", local().with_rotor_average(quadrature.clone().of_speeds(2.0, 3.0).unwrap())),
        ("mirrored top hat", preset("jensen").with_ground_mirror(true)),
        ("frandsen2005", local().with_turbulence(turbulence::Frandsen2005)),
        ("frandsen2017", local().with_turbulence(turbulence::Frandsen2017::default())),
        ("iec61400", local().with_turbulence(turbulence::Iec61400::default())),
        ("larsen turbulence", WakeModel::new(turbulent).with_turbulence(turbulence::Larsen)),
        ("mixed squares", local().with_turbulence_mixing(Mixing::RootOfSquares)),
        ("mixed product", local().with_turbulence_mixing(Mixing::Product)),
        ("rankine", preset("jensen").with_blockage(blockage::RankineHalfBody::default())),
        ("rathmann", local().with_blockage(blockage::Rathmann::default())),
        ("doubrawa", WakeModel::new(outline).with_rotor_average(quadrature)),
        ("geometric", Geometric::new(0.98, -0.5, 0.02).unwrap().model()),
    ];
    let presets = WakeModel::PRESETS.iter().map(|name| preset(name));
    presets.chain(others.map(|(name, model)| model.with_name(name))).collect()
});

pub fn has_blockage(model: &WakeModel) -> bool {
    ["bastankhah2014-blockage", "rankine", "rathmann"].contains(&model.name())
}

pub fn v80() -> Turbine {
    leeward_datasets::turbines::vestas_v80().unwrap()
}

/// An 80 m rotor with one Ct from 4 to 25 m/s, whose power jumps at both ends.
pub fn flat(ct: f64) -> Turbine {
    let curve = |low, high| Curve::new(vec![4.0, 25.0], vec![low, high]).unwrap();
    Turbine::new("flat", 80.0, 70.0, PowerCurve::table(curve(263e3, 2e6)), curve(ct, ct)).unwrap()
}

pub fn farm(turbine: Turbine, places: &[(f64, f64)]) -> Farm {
    Farm::new(turbine, places.iter().map(|&place| place.into()).collect()).unwrap()
}

pub fn row(turbine: Turbine, count: u8, spacing: f64) -> Farm {
    Farm::new(turbine, (0..count).map(|i| Point::new(spacing * f64::from(i), 0.0)).collect())
        .unwrap()
}

/// Nine turbines of two sizes, off any grid.
pub fn mixed_farm() -> Farm {
    let places = (0..9).map(|i| {
        let wobble = f64::from(i * i);
        Point::new(
            530.0 * f64::from(i % 3) + 90.0 * wobble.sin(),
            470.0 * f64::from(i / 3) + 80.0 * wobble.cos(),
        )
    });
    let types = vec![v80(), leeward_datasets::turbines::dtu_10mw().unwrap()];
    Farm::mixed(types, vec![0, 1, 0, 0, 0, 1, 1, 0, 0], places.collect()).unwrap()
}

pub fn case(degrees: f64, speed: f64, probability: f64, intensity: f64) -> FlowCase {
    let direction = Direction::from_degrees(degrees).unwrap();
    FlowCase::new(direction, speed, probability)
        .unwrap()
        .with_turbulence_intensity(intensity)
        .unwrap()
}

/// Every speed from every direction, all as likely, in 7.5 % turbulence.
pub fn winds(directions: &[f64], speeds: &[f64]) -> FlowCases {
    let share = 1.0 / (directions.len() * speeds.len()) as f64;
    let cases =
        directions.iter().flat_map(|&d| speeds.iter().map(move |&v| case(d, v, share, 0.075)));
    FlowCases::new(cases.collect()).unwrap()
}

#[track_caller]
pub fn assert_close<'a>(
    what: &str,
    found: impl IntoIterator<Item = &'a f64>,
    expected: impl IntoIterator<Item = &'a f64>,
    tolerance: f64,
) {
    let (found, expected): (Vec<_>, Vec<_>) =
        (found.into_iter().collect(), expected.into_iter().collect());
    assert_eq!(found.len(), expected.len(), "{what}");
    for (index, (found, expected)) in found.into_iter().zip(expected).enumerate() {
        let allowed = tolerance * expected.abs().max(1e-3);
        assert!(
            (found - expected).abs() <= allowed,
            "{what}, entry {index}: {found} for {expected}"
        );
    }
}
