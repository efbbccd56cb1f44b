//! Noise as a limit and an objective, and the choice of modes.

use approx::assert_abs_diff_eq;
use leeward_acoustics::{NoiseModel, OperatingMode, Receptor, SoundPower, Spectrum};
use leeward_core::{Curve, Farm, Point, PowerCurve, Turbine};
use leeward_design::noise::Noise;
use leeward_design::{Constraint, Energy, Error, Objective};

use crate::cables::{check_gradient, pair, trio};

fn sound(total_dba: f64) -> Spectrum {
    Spectrum::typical_turbine(total_dba).unwrap()
}

fn house(x: f64, y: f64, limit_dba: f64) -> Receptor {
    Receptor::new(Point::new(x, y), 70.0).unwrap().with_limit_dba(limit_dba).unwrap()
}

fn noise(receptors: Vec<Receptor>) -> Noise {
    Noise::new(NoiseModel::iea(0.005).unwrap(), sound(104.0), receptors).unwrap()
}

#[test]
fn levels_follow_the_type_and_the_wind_speed() {
    let free = Receptor::new(Point::new(1250.0, 0.0), 70.0).unwrap();
    let (design, noise) = (pair(), noise(vec![free, house(1250.0, 600.0, 40.0)]));
    // Analytic: two equal sources at one distance, by the IEA's formula.
    let level = |d: f64| 104.0 + 10.0 * (2.0 / (std::f64::consts::TAU * d * d)).log10() - 0.005 * d;
    assert_abs_diff_eq!(noise.loudest().value(&design).unwrap(), level(250.0), epsilon = 1e-9);
    let excesses = noise.limit().unwrap().excesses(&design).unwrap();
    assert_abs_diff_eq!(excesses[..], [level(650.0) - 40.0][..], epsilon = 1e-9);

    let table = SoundPower::table(vec![(5.0, sound(94.0)), (9.0, sound(102.0))]).unwrap();
    let typed = noise.with_type(design.farm().turbine(0).name(), table);
    assert_abs_diff_eq!(
        typed.loudest().value(&design).unwrap(),
        level(250.0) - 2.0,
        epsilon = 1e-9
    );
    let calm = typed.with_wind_speed(6.0).unwrap();
    assert_abs_diff_eq!(calm.loudest().value(&design).unwrap(), level(250.0) - 8.0, epsilon = 1e-9);
}

#[test]
fn gradients_match_finite_differences() {
    let noise = noise(vec![house(-900.0, 0.0, 40.0), house(1200.0, 800.0, 40.0)]);
    check_gradient(&noise.loudest(), &trio(), 1e-6);
    let gradients = noise.limit().unwrap().gradients(&trio()).unwrap().unwrap();
    let of_loudest = noise.loudest().gradient(&trio()).unwrap().unwrap();
    assert_eq!(gradients.index_axis(ndarray::Axis(0), 1), of_loudest);
}

#[test]
fn the_chosen_modes_are_the_best_of_all_combinations() {
    let design = trio();
    let base = design.farm().turbine(0);
    let mode = |name: &str, cap: f64, total_dba: f64| {
        let speeds: Vec<f64> = (3..=25).map(f64::from).collect();
        let watts = speeds.iter().map(|&speed| base.power(speed).min(cap)).collect();
        let power = PowerCurve::table(Curve::new(speeds, watts).unwrap());
        let turbine = Turbine::new(name, 80.0, 70.0, power, base.ct_curve().clone()).unwrap();
        OperatingMode::new(turbine, sound(total_dba))
    };
    let modes = vec![mode("low", 1.7e6, 102.0), mode("night", 1.2e6, 99.0)];
    let types = vec![base.clone(), modes[0].turbine().clone(), modes[1].turbine().clone()];
    let houses = vec![house(-300.0, 0.0, 35.5), house(1200.0, 800.0, 38.0)];
    let noise = noise(houses).with_modes(base.name(), modes.clone()).unwrap();
    let meets =
        |design: &_| noise.limit().unwrap().excesses(design).unwrap().iter().all(|&e| e <= 0.0);
    assert!(!meets(&design));

    let all = (0..27).map(|code| vec![code % 3, code / 3 % 3, code / 9]).map(|indices| {
        design.with_farm(
            Farm::mixed(types.clone(), indices, design.farm().positions().to_vec()).unwrap(),
        )
    });
    let best = all.filter(meets).map(|design| Energy.value(&design).unwrap()).fold(0.0, f64::max);
    let chosen = noise.choose_modes(&design).unwrap();
    assert!(
        meets(&design.with_farm(chosen.farm().clone()))
            && chosen.modes().iter().any(Option::is_some)
    );
    assert_abs_diff_eq!(Energy.value(&design).unwrap() - chosen.loss_gwh(), best, epsilon = 1e-9);
    assert!(noise.with_modes("other", modes).is_err());
}

#[test]
fn faults_are_named() {
    let on_hub = noise(vec![house(1000.0, 0.0, 40.0)]).loudest().value(&pair());
    assert!(matches!(on_hub, Err(Error::Unbuildable(_))));
    assert!(noise(vec![Receptor::new(Point::default(), 4.0).unwrap()]).limit().is_err());
    assert!(Noise::new(NoiseModel::iea(0.005).unwrap(), sound(104.0), vec![]).is_err());
    let error = noise(vec![house(0.0, 0.0, 20.0)]).choose_modes(&pair()).unwrap_err();
    assert!(error.to_string().contains("even in the quietest modes"));
}
