//! Gradients against central differences, for every model that has them.

use std::sync::Arc;

use leeward_core::{Farm, FlowCase, FlowCases, LocalClimate, LocalFlow, Place, Point, Shear};
use leeward_wake_models::deflection::Jimenez;
use leeward_wake_models::{Controls, WakeModel};
use ndarray::array;

use crate::samples::{MODELS, farm, mixed_farm, preset, v80, winds};

/// Speed, turbulence and probability that all change across the site.
#[derive(Debug)]
struct Hill;

impl LocalClimate for Hill {
    fn localise(
        &self,
        place: Place,
        _: &[FlowCase],
        _: &[usize],
        flows: &mut [LocalFlow],
    ) -> Result<(), leeward_core::Error> {
        let Point { x, y } = place.position;
        for flow in flows {
            flow.speed *= 1.0 + 0.05 * (x / 700.0).sin() + 3e-5 * y;
            flow.probability *= 1.0 + 1e-4 * (x - y) * (flow.speed / 9.0).cos();
            flow.turbulence_intensity =
                flow.turbulence_intensity.map(|ambient| ambient * (1.0 + 2e-4 * x + 1e-4 * y));
        }
        Ok(())
    }
}

fn cases() -> FlowCases {
    let directions: Vec<f64> =
        (0..23).map(|step| 15.7 * f64::from(step)).chain([271.0, 271.4]).collect();
    winds(&directions, &[5.3, 8.6, 12.4]).with_shear(Shear::power_law(100.0, 0.12).unwrap())
}

fn check(model: &WakeModel, farm: &Farm, cases: &FlowCases) {
    let gradient =
        model.gradient(farm, cases).unwrap_or_else(|error| panic!("{}: {error}", model.name()));
    assert_eq!(gradient.aep(), &model.aep(farm, cases).unwrap());
    let (dx, dy) = (gradient.dx_gwh_per_m(), gradient.dy_gwh_per_m());
    let largest = dx.iter().chain(&dy).fold(1e-4, |most, slope| slope.abs().max(most));
    // Short enough to cross no kink.
    let step = 1e-4;
    for turbine in 0..farm.turbine_count() {
        for (slope, (east, north)) in [(dx[turbine], (step, 0.0)), (dy[turbine], (0.0, step))] {
            let [ahead, behind] = [1.0, -1.0].map(|sign| {
                let mut positions = farm.positions().to_vec();
                positions[turbine] = Point::new(
                    positions[turbine].x + sign * east,
                    positions[turbine].y + sign * north,
                );
                model.aep(&farm.with_positions(positions).unwrap(), cases).unwrap().gwh()
            });
            let difference = (ahead - behind) / (2.0 * step);
            assert!(
                (slope - difference).abs() < 1e-5 * largest,
                "{}, turbine {turbine}: {slope} for {difference}",
                model.name()
            );
        }
    }
}

#[test]
fn every_model() {
    MODELS
        .iter()
        .filter(|model| model.has_gradient())
        .for_each(|model| check(model, &mixed_farm(), &cases()));
}

#[test]
fn every_model_in_a_climate_that_varies() {
    let cases = cases().with_local_climate(Arc::new(Hill));
    MODELS
        .iter()
        .filter(|model| model.has_gradient())
        .for_each(|model| check(model, &mixed_farm(), &cases));
}

#[test]
fn with_yaw_derating_and_a_neighbour() {
    let controls = Controls::default()
        .with_yaw_degrees(array![[20.0, -15.0, 0.0, 8.0, 25.0, -25.0, 3.0, 0.0, 12.0]])
        .and_then(|controls| {
            controls.with_power_limits(array![[5e5, 9e9, 0.0, 9e9, 1e6, 3e6, 9e9, 9e9, 9e9]])
        })
        .unwrap();
    let neighbour = farm(v80(), &[(-500.0, 100.0), (-550.0, 600.0)]);
    let deflected = ["jensen", "niayifar2016", "zong2020", "bastankhah2014-blockage"]
        .map(|name| preset(name).with_deflection(Jimenez::default()));
    for model in deflected.into_iter().chain([preset("bastankhah2016")]) {
        check(
            &model.with_controls(controls.clone()).with_neighbour(neighbour.clone()),
            &mixed_farm(),
            &cases(),
        );
    }
}
