//! Objectives, their combinations and fatigue.

use std::sync::atomic::{AtomicUsize, Ordering};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use leeward_design::objective::Constant;
use leeward_design::{Constraint, Design, Energy, Error, Fatigue, Objective, Sense, minimise};

use crate::given::{design, differences, farm, gaussian, row, winds};

#[test]
fn combinations_are_plain_arithmetic() {
    // The V80's table gives 696 kW at 8 m/s.
    let (lone, gwh) = (design(row(1, 0.0)), 696e3 * 8760e-9);
    let count = minimise("turbines", |design| Ok(design.farm().turbine_count() as f64));
    let profit = Energy.times(3.0).minus(count.clone().plus(Constant(4.0)));
    assert_relative_eq!(profit.value(&lone).unwrap(), 3.0 * gwh - 5.0, max_relative = 1e-12);
    assert_eq!(
        (profit.sense(), count.clone().over(Energy).sense()),
        (Sense::Maximise, Sense::Minimise)
    );
    assert_relative_eq!(
        Energy.at_least(10.0).excesses(&lone).unwrap()[0],
        10.0 - gwh,
        max_relative = 1e-12
    );
    assert_eq!(count.at_most(3.0).excesses(&lone).unwrap(), [-2.0]);
    assert!(matches!(Energy.over(Constant(0.0)).value(&lone), Err(Error::Unbuildable(_))));
    assert!(
        Energy.times(f64::NAN).value(&lone).is_err()
            && Energy.at_most(f64::NAN).excesses(&lone).is_err()
    );
}

#[test]
fn gradients_of_combinations_match_differences() {
    let design = design(farm(&[(0.0, 0.0), (400.0, 30.0), (900.0, -40.0)]));
    let mixed = Constant(100.0).over(Energy).plus(Energy.times(2.0)).minus(Constant(1.0));
    let expected = differences(&design, |design| mixed.value(design).unwrap());
    let limit = mixed.clone().at_least(0.0).gradients(&design).unwrap().unwrap();
    for ((found, limit), expected) in
        mixed.gradient(&design).unwrap().unwrap().iter().zip(limit).zip(expected)
    {
        assert_abs_diff_eq!(*found, expected, epsilon = 1e-7);
        assert_eq!(limit, -found);
    }
    assert!(Energy.plus(minimise("opaque", |_| Ok(1.0))).gradient(&design).unwrap().is_none());
}

#[test]
fn results_are_shared_by_design_and_key() {
    let (design, calls) = (design(row(2, 400.0)), AtomicUsize::new(0));
    let next = || Ok(calls.fetch_add(1, Ordering::Relaxed));
    let values = ["a", "b", "a"].map(|key| *design.shared(&key, next).unwrap());
    assert_eq!(values, [0, 1, 0]);
    assert_eq!(*design.shared(&"a", || Ok(0.5)).unwrap(), 0.5);
    assert_eq!(*design.with_farm(row(2, 500.0)).shared(&"a", next).unwrap(), 2);
    assert!(std::ptr::eq(design.aep().unwrap(), design.aep().unwrap()));
}

#[test]
fn fatigue_is_ambient_in_free_wind_and_the_wakes_mean_behind() {
    let fatigue = Fatigue::new(10.0).unwrap();
    let in_wind =
        |degrees: &[f64]| Design::new(row(2, 400.0), &gaussian(), &winds(degrees, &[8.0]));
    assert_relative_eq!(fatigue.value(&in_wind(&[0.0])).unwrap(), 0.08, max_relative = 1e-12);

    // IEC 61400-1, annex E, at 5 D with the V80's Ct of 0.806, for half of the time.
    let waked = 0.08_f64.hypot(1.0 / (1.5 + 0.8 * 5.0 / 0.806_f64.sqrt()));
    let effective = (0.5 * waked.powi(10) + 0.5 * 0.08_f64.powi(10)).powf(0.1);
    let design = in_wind(&[0.0, 270.0]);
    assert_relative_eq!(fatigue.value(&design).unwrap(), effective, max_relative = 1e-6);
    let excesses = fatigue.limit(0.1).unwrap().excesses(&design).unwrap();
    assert_abs_diff_eq!(excesses[..], [-0.02, effective - 0.1], epsilon = 1e-6);
    // Class C allows 0.12 (0.75 + 5.6 / 8) = 0.174.
    let excesses = fatigue.class_limit(0.12).unwrap().excesses(&design).unwrap();
    assert_abs_diff_eq!(excesses[..], [0.08 - 0.174, effective - 0.174], epsilon = 1e-6);
    assert!(Fatigue::new(0.0).is_err() && fatigue.limit(16.0).is_err());
}
