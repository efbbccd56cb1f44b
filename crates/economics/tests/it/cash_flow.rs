use approx::assert_relative_eq;
use leeward_economics::{Discounting, Error, irr, npv, payback_years};

/// Analytic: the annuity is the sum that it abbreviates, at zero, tiny and negative rates too.
#[test]
fn annuity_is_the_sum_of_the_discount_factors() {
    for rate in [0.0, 1e-15, -1e-15, 0.03, -0.02, 1.0] {
        let sum: f64 = (1..=15).map(|year| (1.0_f64 + rate).powi(-year)).sum();
        assert_relative_eq!(Discounting::new(rate, 15).unwrap().annuity(), sum, epsilon = 1e-12);
    }
}

/// Analytic.
#[test]
fn npv_leaves_the_first_flow_undiscounted() {
    assert_relative_eq!(npv(0.1, &[-100.0, 110.0, 121.0]).unwrap(), 100.0, epsilon = 1e-12);
    assert_eq!(npv(0.0, &[-100.0, 110.0, 121.0]).unwrap(), 131.0);
}

/// Analytic: a bond bought at par returns its coupon.
#[test]
fn irr_of_a_bond_is_its_coupon() {
    for coupon in [0.0, 0.07, -0.3, 25.0] {
        let mut flows = vec![100.0 * coupon; 400];
        flows[0] = -100.0;
        flows[399] += 100.0;
        assert_relative_eq!(irr(&flows).unwrap(), coupon, epsilon = 1e-10);
    }
    assert_relative_eq!(irr(&[0.0, -100.0, 110.0, 0.0]).unwrap(), 0.1, epsilon = 1e-12);
}

/// Analytic: `-(g - a)(g - b)` has roots `a` and `b` in `g = 1 + rate`.
#[test]
fn irr_passes_over_a_negative_second_root_and_refuses_two_positive_ones() {
    let flows = |a: f64, b: f64| [-1.0, a + b, -a * b];
    assert_relative_eq!(irr(&flows(0.2, 1.1)).unwrap(), 0.1, epsilon = 1e-12);
    let Err(Error::SeveralRates { rates }) = irr(&flows(1.1, 1.2)) else { panic!("one rate") };
    assert_relative_eq!(rates[..], [0.1, 0.2], epsilon = 1e-12);
    assert_eq!(irr(&[1.0, 2.0]), Err(Error::NoRate));
    assert_eq!(irr(&[0.0, 0.0]), Err(Error::NoRate));
}

/// Analytic.
#[test]
fn payback_is_when_the_balance_last_turns_positive() {
    assert_eq!(payback_years(0.0, &[-100.0, 40.0, 40.0, 40.0]), Ok(Some(2.5)));
    assert_eq!(payback_years(1.0, &[-100.0, 100.0, 400.0]), Ok(Some(1.5)));
    assert_eq!(payback_years(0.0, &[-100.0, 200.0, -200.0, 400.0]), Ok(Some(2.25)));
    assert_eq!(payback_years(0.0, &[-100.0, 40.0]), Ok(None));
    assert_eq!(payback_years(0.0, &[5.0, 40.0]), Ok(Some(0.0)));
}

#[test]
fn bad_input_is_named() {
    let message = |error: Error| error.to_string();
    assert!(message(Discounting::new(5.0, 20).unwrap_err()).contains("not a percentage"));
    assert!(message(Discounting::new(0.05, 0).unwrap_err()).contains("lifetime"));
    assert!(message(Discounting::new(-0.999, 1000).unwrap_err()).contains("annuity"));
    assert!(message(npv(-1.0, &[1.0]).unwrap_err()).contains("discount rate"));
    assert!(message(npv(0.1, &[1.0, f64::NAN]).unwrap_err()).contains("year 1"));
    assert!(message(irr(&[]).unwrap_err()).contains("cash flows"));
}
