//! What must not change a result, over every model and seeded random farms.

use leeward_core::simd::InstructionSet;
use leeward_core::{Farm, FlowCase, FlowCases, Point};
use leeward_wake_models::deficit::{self, Deficit, Profile, Section};
use leeward_wake_models::{Real, RotorAverage, Source, Terms, WakeModel, turbulence};
use ndarray::Axis;
use proptest::prelude::*;

use crate::samples::{MODELS, assert_close, case, farm, has_blockage, mixed_farm, v80, winds};

/// Farms of two types on a shaken grid, from crowded to sparse.
fn farms() -> impl Strategy<Value = Farm> {
    (90.0..600.0f64, prop::collection::vec((-0.3..0.3f64, -0.3..0.3f64, 0..2usize), 2..14))
        .prop_map(|(step, turbines)| {
            let place = |(i, t): (usize, &(f64, f64, usize))| {
                Point::new(step * ((i % 4) as f64 + t.0), step * ((i / 4) as f64 + t.1))
            };
            let types = turbines.iter().map(|turbine| turbine.2).collect();
            Farm::mixed(
                mixed_farm().types().to_vec(),
                types,
                turbines.iter().enumerate().map(place).collect(),
            )
            .unwrap()
        })
}

/// Records close enough in direction to share blocks.
fn records() -> impl Strategy<Value = Vec<FlowCase>> {
    (0.0..360.0f64, prop::collection::vec((0.0..14.0f64, 5.0..20.0f64, 0.03..0.2f64), 1..30))
        .prop_map(|(start, all)| {
            all.iter().map(|&(turn, speed, ti)| case(start + turn, speed, 0.03, ti)).collect()
        })
}

fn speeds(model: &WakeModel, farm: &Farm, cases: &[FlowCase]) -> ndarray::Array2<f64> {
    model
        .solve(farm, &FlowCases::new(cases.to_vec()).unwrap())
        .unwrap_or_else(|error| panic!("{}: {error}", model.name()))
        .speed()
        .to_owned()
}

/// Rounding; or for blockage, the tolerance of its iteration.
fn rounding(model: &WakeModel) -> f64 {
    if has_blockage(model) { 1e-6 } else { 1e-8 }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn shifting_to_utm_and_rotating_with_the_wind(farm in farms(), cases in records(), turn in 0.0..360.0f64) {
        let (sin, cos) = turn.to_radians().sin_cos();
        let moved = farm.positions().iter().map(|p| Point::new(423_974.0 + p.x * cos + p.y * sin, 6_151_447.0 + p.y * cos - p.x * sin));
        let moved = farm.with_positions(moved.collect()).unwrap();
        let turned = cases.iter().map(|c| case(c.direction().degrees() + turn, c.speed(), 0.03, c.turbulence_intensity().unwrap()));
        let turned: Vec<_> = turned.collect();
        for model in MODELS.iter() {
            assert_close(model.name(), &speeds(model, &moved, &turned), &speeds(model, &farm, &cases), rounding(model));
        }
    }

    #[test]
    fn reordering_turbines_and_cases(farm in farms(), cases in records(), shift in 1..13usize) {
        let count = farm.turbine_count();
        let order: Vec<usize> = (0..count).rev().map(|i| (i + shift) % count).collect();
        let (types, positions) = order.iter().map(|&i| (farm.type_indices()[i], farm.positions()[i])).unzip();
        let shuffled = Farm::mixed(farm.types().to_vec(), types, positions).unwrap();
        let reversed: Vec<_> = cases.iter().rev().copied().collect();
        for model in MODELS.iter() {
            let mut expected = speeds(model, &farm, &cases).select(Axis(1), &order);
            expected.invert_axis(Axis(0));
            assert_close(model.name(), &speeds(model, &shuffled, &reversed), &expected, rounding(model));
        }
    }

    #[test]
    fn solving_each_case_alone(farm in farms(), cases in records()) {
        for model in MODELS.iter() {
            for (case, together) in cases.iter().zip(speeds(model, &farm, &cases).rows()) {
                assert_close(model.name(), together, &speeds(model, &farm, &[*case]), rounding(model));
            }
        }
    }

    #[test]
    fn another_instruction_set(farm in farms(), cases in records()) {
        let flow = FlowCases::new(cases.clone()).unwrap();
        for model in MODELS.iter() {
            let portable = model.clone().with_instruction_set(InstructionSet::PORTABLE);
            let (expected, gradient) = (speeds(&portable, &farm, &cases), portable.gradient(&farm, &flow).ok());
            for set in InstructionSet::available() {
                let (vector, what) = (model.clone().with_instruction_set(set), format!("{} on {}", model.name(), set.name()));
                assert_close(&what, &speeds(&vector, &farm, &cases), &expected, rounding(model));
                if let Some(gradient) = &gradient {
                    assert_close(&what, vector.gradient(&farm, &flow).unwrap().dx_gwh_per_m(), gradient.dx_gwh_per_m(), 1e-6);
                }
            }
        }
    }

    #[test]
    fn skipping_pairs_outside_the_cone(ct in 0.01..1.1f64, intensity in 0.0..0.35f64) {
        cone_holds(deficit::Jensen::default(), ct, intensity);
        cone_holds(deficit::Bastankhah2014::default(), ct, intensity);
        cone_holds(deficit::Bastankhah2016::default(), ct, intensity);
        cone_holds(deficit::Iea37::default(), ct, intensity);
        cone_holds(deficit::Larsen::Ewts2, ct, intensity);
        cone_holds(deficit::Larsen::Year2009, ct, intensity);
        cone_holds(deficit::Frandsen::default(), ct, intensity);
        cone_holds(deficit::XieArcher::default(), ct, intensity);
        cone_holds(deficit::Ishihara::default(), ct, intensity);
        cone_holds(deficit::TurbOPark::default(), ct, intensity);
        cone_holds(deficit::SuperGaussian::default(), ct, intensity);
        cone_holds(deficit::Zong::default(), ct, intensity);
    }
}

/// The deficit just outside the stated cone is zero, at every distance.
fn cone_holds(deficit: impl Deficit, ct: f64, intensity: f64) {
    let what = format!("{deficit:?}");
    let turbine = crate::samples::flat(ct);
    let model = WakeModel::preset("bastankhah2014").unwrap().with_deficit(deficit);
    let wake = model.frozen_wake(&turbine, &turbine, 9.0, Some(intensity)).unwrap();
    let (radius, slope) = wake.reach();
    let downwind: Vec<f64> = (0..200).map(|step| 0.1 * 1.08f64.powi(step)).collect();
    let outside: Vec<f64> = downwind.iter().map(|x| (radius + slope * x) * (1.0 + 1e-9)).collect();
    let mut deficits = vec![1.0; 200];
    wake.deficits(&downwind, &outside, &mut deficits).unwrap();
    assert!(deficits.iter().all(|&deficit| deficit == 0.0), "{what}");
}

#[test]
fn a_deficit_without_a_cone_gives_the_same() {
    /// Jensen's wake as a user would write it, with no reach.
    #[derive(Debug)]
    struct Plain;

    impl Deficit for Plain {
        const PROFILE: Profile = Profile::TopHat;

        fn section<T: Real>(&self, source: &Source<T>, _: &Terms<T>, x: T) -> Section<T> {
            let growth = x * (0.08 / source.diameter) + 1.0;
            Section::new(
                (-(-source.ct + 1.0).sqrt() + 1.0) / growth.square(),
                growth * (0.5 * source.diameter),
            )
        }
    }

    let directions: Vec<f64> = (0..400).map(|step| 0.9 * f64::from(step)).collect();
    let cases = winds(&directions, &[6.0, 11.0]);
    let dress = |model: WakeModel| {
        model
            .with_turbulence(turbulence::Frandsen2017::default())
            .solve(&mixed_farm(), &cases)
            .unwrap()
    };
    let (everywhere, in_cones) =
        (dress(WakeModel::new(Plain)), dress(WakeModel::new(deficit::Jensen::default())));
    assert_close("speed", everywhere.speed(), in_cones.speed(), 1e-10);
    assert_close(
        "intensity",
        everywhere.turbulence_intensity().unwrap(),
        in_cones.turbulence_intensity().unwrap(),
        1e-10,
    );
}

#[test]
fn turbines_that_swap_order_within_a_block() {
    let pair = farm(v80(), &[(0.0, 0.0), (0.0, 60.0)]);
    let directions = [269.4, 269.9, 270.0, 270.1, 270.6];
    for model in MODELS.iter() {
        let together = speeds(model, &pair, winds(&directions, &[9.0]).cases());
        for (&degrees, found) in directions.iter().zip(together.rows()) {
            assert_close(
                model.name(),
                found,
                &speeds(model, &pair, winds(&[degrees], &[9.0]).cases()),
                rounding(model),
            );
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let site = leeward_datasets::lillgrund().unwrap();
    let directions: Vec<f64> = (0..40).map(|step| 9.1 * f64::from(step)).collect();
    let cases = winds(&directions, &[6.0, 9.0, 13.0]);
    let pools = [1, 2, 5]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for model in MODELS.iter() {
        let run =
            || (model.aep(site.farm(), &cases).unwrap(), model.gradient(site.farm(), &cases).ok());
        let [one, two, five] = pools.each_ref().map(|pool| pool.install(run));
        assert!(one == two && one == five, "{}", model.name());
    }
}

#[test]
fn a_frozen_wake_is_the_model_of_one_pair() {
    let (large, small) = (leeward_datasets::turbines::dtu_10mw().unwrap(), v80());
    let pair = Farm::mixed(
        vec![large.clone(), small.clone()],
        vec![0, 1],
        vec![Point::new(0.0, 0.0), Point::new(900.0, 70.0)],
    )
    .unwrap();
    let by_point = ["gch", "cubic mean", "geometric"];
    for model in
        MODELS.iter().filter(|model| !has_blockage(model) && !by_point.contains(&model.name()))
    {
        let mut fractions = [1.0; 11];
        let wake = model.frozen_wake(&large, &small, 9.0, Some(0.075)).unwrap();
        wake.deficits(
            &std::array::from_fn::<_, 11, _>(|i| if i % 2 == 0 { 900.0 } else { -900.0 }),
            &[70.0; 11],
            &mut fractions,
        )
        .unwrap();
        let solved = 1.0 - speeds(model, &pair, winds(&[270.0], &[9.0]).cases())[[0, 1]] / 9.0;
        assert_close(
            model.name(),
            &[fractions[0], fractions[1], fractions[10]],
            &[solved, 0.0, solved],
            1e-10,
        );
    }
    assert!(RotorAverage::overlap().of_speeds(3.0, 3.0).is_err());
}
