//! Disks and lines in a uniform wind.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use leeward_core::{FlowCases, STANDARD_AIR_DENSITY as DENSITY};
use leeward_datasets::turbines::{nrel_5mw, vestas_v80};
use leeward_les::Rotation::{Anticlockwise, Clockwise};
use leeward_les::{Blades, Les, Simulation};
use leeward_wake_models::FlowModel;

use crate::samples::{boxed, farm, lone, place, turbine, wind};

/// Analytic: Ct = 3/4 is Ct' = 4/3, for which the disk's speed is 0.75 U and Cp is 0.5625.
#[test]
fn a_disk_obeys_momentum_theory() {
    let les = boxed(8.0, [3.0, 3.0, 4.5], 900.0, 25.0).with_uniform_inflow();
    let run = les.simulate(&lone(turbine(450.0, 0.75)), &wind(270.0, 8.0)).unwrap();
    let (thrust, area) = (run.turbines()[0].thrust.value, PI * 2500.0);
    let disk_speed = (thrust / (0.5 * DENSITY * area * 4.0 / 3.0)).sqrt();
    assert_relative_eq!(disk_speed, 6.0, max_relative = 0.02);
    assert_relative_eq!(
        thrust * disk_speed / (0.5 * DENSITY * area * 512.0),
        0.5625,
        max_relative = 0.06
    );
    assert_relative_eq!(run.turbines()[0].speed.value, 8.0, max_relative = 0.02);
    // A vortex cylinder: U (1 − a (1 + x / sqrt(x² + R²))) on the axis.
    let ahead = run.air_at(place(-100.0, 0.0, 450.0)).unwrap().speed.value;
    assert_abs_diff_eq!(
        ahead,
        8.0 * (1.0 - 0.25 * (1.0 - 100.0 / 100f64.hypot(50.0))),
        epsilon = 0.04
    );
}

/// The flux of angular momentum about the shaft, through a plane one diameter behind it. Each part is
/// taken on the edges of the `cells` on which the solver has that flux.
fn swirl(run: &Simulation, diameter: f64, hub_height: f64, cells: i32) -> f64 {
    let step = diameter / f64::from(cells);
    let faces = || (-3 * cells / 2..3 * cells / 2).map(move |index| f64::from(index) * step);
    let velocity = |y, z| run.air_at(place(diameter, y, hub_height + z)).unwrap().velocity;
    let flux = |(y, z): (f64, f64)| {
        let (y_centre, z_centre) = (y + 0.5 * step, z + 0.5 * step);
        let ([u_up, _, w], [u_left, v, _]) = (velocity(y_centre, z), velocity(y, z_centre));
        DENSITY * (y_centre * u_up * w - z_centre * u_left * v) * step * step
    };
    faces().flat_map(|y| faces().map(move |z| (y, z))).map(flux).sum()
}

/// Analytic: the wake turns against the rotor, and carries off the torque `P / Ω`.
#[test]
fn the_swirl_of_a_disk_carries_its_torque() {
    for (rotation, sense) in [(Clockwise, -1.0), (Anticlockwise, 1.0)] {
        let les = boxed(8.0, [2.0, 3.0, 2.0], 400.0, 25.0).with_uniform_inflow();
        let les = les.with_rotations(&[rotation]).unwrap().with_rotor_rpm(12.0).unwrap();
        let run = les.simulate(&lone(turbine(200.0, 0.75)), &wind(270.0, 8.0)).unwrap();
        let torque = run.turbines()[0].power.value / (12.0 * PI / 30.0);
        assert_relative_eq!(swirl(&run, 100.0, 200.0, 8), sense * torque, max_relative = 0.02);
    }
}

fn blades() -> Les {
    boxed(6.0, [2.0, 2.0, 2.0], 504.0, 20.0)
        .with_uniform_inflow()
        .with_blades(Blades::nrel_5mw().unwrap())
}

fn aloft() -> leeward_core::Farm {
    lone(nrel_5mw().unwrap().with_hub_height(252.0).unwrap())
}

/// A peer's: CCBlade has Ct 0.794 and Cp 0.493. Lines on a grid give more, and these cells are coarse
/// and their box narrow; `cargo xtask validate` has the true case.
#[test]
fn the_swirl_of_blades_carries_their_torque_and_their_loads_add_up() {
    let run =
        blades().with_rotor_rpm(9.155).unwrap().simulate(&aloft(), &wind(270.0, 8.0)).unwrap();
    let (means, angular_speed) = (&run.turbines()[0], 9.155 * PI / 30.0);
    assert_relative_eq!(
        swirl(&run, 126.0, 252.0, 6),
        -means.power.value / angular_speed,
        max_relative = 0.05
    );
    let force = 0.5 * DENSITY * PI * 63.0 * 63.0 * 64.0;
    assert!((0.794..0.92).contains(&(means.thrust.value / force)), "{means:?}");
    assert!((0.493..0.68).contains(&(means.power.value / force / 8.0)), "{means:?}");
    let span = 3.0 * 61.5 / means.blade_loads.len() as f64;
    let thrust: f64 = means.blade_loads.iter().map(|load| span * load.axial).sum();
    assert_relative_eq!(thrust, means.thrust.value, max_relative = 1e-9);
}

/// Published (Jonkman et al. 2009): at 18 m/s the pitched rotor holds its rating, with a Ct near 0.14.
#[test]
fn the_controller_holds_the_rated_power_and_parks_in_a_storm() {
    let run = blades().simulate(&aloft(), &wind(270.0, 18.0)).unwrap();
    assert_relative_eq!(run.turbines()[0].power.value, 5e6, max_relative = 0.01);
    assert_abs_diff_eq!(run.turbines()[0].ct, 0.135, epsilon = 0.015);
    assert_relative_eq!(run.turbines()[0].speed.value, 18.0, max_relative = 0.02);
    let parked =
        blades().with_duration(1.0).unwrap().simulate(&aloft(), &wind(270.0, 30.0)).unwrap();
    assert_eq!((parked.farm_power().value, parked.turbines()[0].thrust.value), (0.0, 0.0));
}

/// Analytic: the equations have no handedness.
#[test]
fn mirroring_the_farm_and_every_rotor_mirrors_the_flow() {
    let disks =
        boxed(4.0, [2.0, 2.0, 2.0], 300.0, 20.0).with_uniform_inflow().with_double_precision();
    for les in [disks.clone(), disks.with_blades(Blades::nrel_5mw().unwrap())] {
        let run = |side: f64, rotations: &[_]| {
            let pair = farm(turbine(90.0, 0.8), &[(0.0, 0.0), (230.0, side * 37.0)]);
            let les = les.clone().with_rotations(rotations).unwrap();
            les.with_yaw_degrees(&[side * 20.0, 0.0])
                .unwrap()
                .simulate(&pair, &wind(270.0, 8.0))
                .unwrap()
        };
        let (own, mirrored) =
            (run(1.0, &[Clockwise, Anticlockwise]), run(-1.0, &[Anticlockwise, Clockwise]));
        for (x, y, z) in [(120.0, 30.0, 70.0), (330.0, -45.0, 120.0), (400.0, 80.0, 30.0)] {
            let [u, v, w] = own.air_at(place(x, y, z)).unwrap().last_velocity;
            let other = mirrored.air_at(place(x, -y, z)).unwrap().last_velocity;
            assert_abs_diff_eq!(&[u, -v, w][..], &other[..], epsilon = 1e-8);
        }
        assert_relative_eq!(
            own.farm_power().value,
            mirrored.farm_power().value,
            max_relative = 1e-9
        );
        // The senses matter, so the test is not an empty one.
        let unturned = run(-1.0, &[Clockwise, Anticlockwise]).farm_power().value;
        assert!((unturned / own.farm_power().value - 1.0).abs() > 1e-4);
    }
}

/// Analytic (Shapiro, Gayme and Meneveau 2018): the wake starts sideways at `¼ Ct U cos²γ sin γ`, to the
/// right of a rotor that is turned anticlockwise.
#[test]
fn a_yawed_disk_pushes_its_wake_aside_in_any_wind() {
    let les = boxed(8.0, [2.0, 3.0, 3.0], 500.0, 20.0)
        .with_uniform_inflow()
        .with_yaw_degrees(&[20.0])
        .unwrap();
    // In a north wind, right is west.
    let run = les.simulate(&lone(turbine(250.0, 0.5)), &wind(0.0, 8.0)).unwrap();
    let [east, north, _] = run.air_at(place(-5.0, -150.0, 250.0)).unwrap().velocity;
    let (sin, cos) = 20f64.to_radians().sin_cos();
    assert_relative_eq!(-east, 0.25 * 0.5 * 8.0 * cos * cos * sin, max_relative = 0.2);
    assert!((-6.5..-5.5).contains(&north), "{north}");
    assert_relative_eq!(run.turbines()[0].ct, 0.5 * cos.powi(3), max_relative = 1e-6);
}

/// Analytic: a disk that stands alone is on its turbine's curves.
#[test]
fn a_disk_follows_its_curves_through_the_rating_to_the_storm() {
    let (v80, les) =
        (vestas_v80().unwrap(), boxed(8.0, [3.0, 5.0, 4.0], 640.0, 10.0).with_uniform_inflow());
    let aloft = lone(v80.with_hub_height(320.0).unwrap());
    for speed in [6.0, 13.0, 25.0, 26.0] {
        let run = les.simulate(&aloft, &wind(270.0, speed)).unwrap();
        assert_relative_eq!(run.turbines()[0].speed.value, speed, max_relative = 0.02);
        // A turbine that runs does not stop for the little that its disk errs.
        let on_curve = if speed > 25.0 { speed } else { run.turbines()[0].speed.value.min(25.0) };
        assert_relative_eq!(
            run.turbines()[0].power.value,
            v80.power(on_curve),
            max_relative = 1e-3
        );
        assert_abs_diff_eq!(run.turbines()[0].ct, v80.ct(speed), epsilon = 0.03);
    }
}

#[test]
fn as_a_flow_model_it_gives_its_own_runs_or_shares_of_them() {
    let les = boxed(4.0, [2.0, 2.0, 2.0], 300.0, 20.0).with_uniform_inflow();
    let pair = farm(turbine(100.0, 0.7), &[(0.0, 0.0), (300.0, 0.0)]);
    let (run, far) = (les.simulate(&pair, &wind(270.0, 8.0)).unwrap(), place(900.0, 0.0, 100.0));
    assert!(run.air_at(far).unwrap_err().to_string().contains("behind the box"));
    let one = FlowCases::new(vec![wind(270.0, 8.0)]).unwrap();
    let solution = les.solve(&pair, &one).unwrap();
    assert_eq!(solution.power()[[0, 1]], run.turbines()[1].power.value);
    assert!(les.solve_with_places(&pair, &one, &[far]).unwrap().1[[0, 0]] < 7.0);

    // With a constant Ct, every speed leaves the same share.
    let case =
        |speed| leeward_core::FlowCase::new(wind(270.0, 8.0).direction(), speed, 0.25).unwrap();
    let year = FlowCases::new([0.0, 6.0, 8.0, 10.0].map(case).into()).unwrap();
    let les = les.with_runs(None, Some(1)).unwrap();
    assert_eq!(les.plan(&pair, &year, &[]).map(|plan| (plan.runs, plan.is_exact)), Ok((1, false)));
    let speeds = les.solve(&pair, &year).unwrap().speed().to_owned();
    assert_eq!(speeds[[0, 1]], 0.0);
    assert_relative_eq!(
        speeds[[1, 1]] / 6.0,
        run.turbines()[1].speed.value / 8.0,
        max_relative = 0.01
    );
}
