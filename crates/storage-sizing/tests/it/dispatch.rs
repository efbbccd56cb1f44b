use approx::assert_abs_diff_eq;
use leeward_storage_sizing::{Battery, Rule, Series, Start};
use proptest::prelude::*;

use crate::{Outcome, hourly, sizing};

/// The battery must give 0.12, which draws 0.025 a sample. Between its limits it has 0.075 to give.
#[test]
fn a_battery_stops_at_its_limit_of_charge() -> Outcome {
    let battery =
        Battery::new(0.2, 0.25)?.with_charge_limits(0.2, 0.9)?.with_initial_charge(0.5)?;
    let run = sizing().dispatch(&hourly(&[66.0, 50.0, 50.0]), &battery)?;
    assert_abs_diff_eq!(
        run.battery_pu().to_vec()[..5],
        [0.12, 0.12, 0.12, 0.0, 0.0],
        epsilon = 1e-12
    );
    assert_eq!((run.first_sample(), run.time_held(), run.periods_held()), (6, 0.75, 0.0));
    assert_abs_diff_eq!(run.stored_puh()[11], 0.05, epsilon = 1e-12);
    assert_abs_diff_eq!(run.cycles(), 0.075 / 0.5, epsilon = 1e-12);
    assert_abs_diff_eq!(run.lost_puh(), 0.015, epsilon = 1e-12);
    Ok(())
}

/// Every period draws 0.2 and puts back 0.128.
#[test]
fn losses_drain_a_battery_unless_its_charge_is_restored() -> Outcome {
    let series = hourly(&[50.0, 70.0].repeat(10)).periodic();
    let held =
        |battery: Battery| sizing().dispatch(&series, &battery).map(|run| run.periods_held());
    let large = Battery::new(0.16, 0.6)?;
    assert_eq!((held(large)?, held(large.with_start(Start::Reset))?), (0.2, 1.0));
    let rated = Battery::new(0.16, 0.2)?;
    assert_eq!(held(rated.with_start(Start::Reset))?, 0.0);
    assert_eq!(held(rated.with_start(Start::Foreseen))?, 1.0);
    assert_eq!(held(Battery::new(0.15, 9.0)?)?, 0.0);
    assert_eq!(sizing().dispatch(&series, &Battery::new(0.0, 0.0)?)?.cycles(), 0.0);
    Ok(())
}

#[test]
fn after_a_miss_the_ramp_starts_from_what_was_delivered() -> Outcome {
    let series = Series::new(vec![0.9, 0.4, 0.4, 0.4, 0.4], 1.0, 60.0)?;
    let run = sizing().with_rule(Rule::ramp(0.1)?).dispatch(&series, &Battery::new(0.2, 1.0)?)?;
    assert_abs_diff_eq!(run.battery_pu().to_vec()[..], [0.0, 0.2, 0.1, 0.0, 0.0], epsilon = 1e-12);
    assert_eq!(run.time_held(), 0.8);
    Ok(())
}

fn rules() -> impl Strategy<Value = Rule> {
    prop_oneof![Just(Rule::band(0.04).unwrap()), Just(Rule::ramp(0.01).unwrap())]
}

proptest! {
    #[test]
    fn energy_is_conserved_and_limits_are_kept(
        power in prop::collection::vec(0.0..1.0, 7..200),
        (limit, energy) in (0.0..0.5, 0.0..0.5),
        start in prop::sample::select(&[Start::Carried, Start::Reset, Start::Foreseen][..]),
        rule in rules(),
    ) {
        let battery = Battery::new(limit, energy)?.with_charge_limits(0.1, 0.8)?.with_start(start);
        let run = sizing().with_rule(rule).dispatch(&Series::new(power, 1.0, 600.0)?, &battery)?;
        let gained = run.stored_puh().last().unwrap() - 0.45 * energy - run.restored_puh();
        assert_abs_diff_eq!(gained, 0.8 * run.charged_puh() - run.discharged_puh() / 0.8, epsilon = 1e-12);
        assert_abs_diff_eq!(gained, -run.battery_pu().sum() / 6.0 - run.lost_puh(), epsilon = 1e-12);
        prop_assert!(run.battery_pu().iter().all(|power| power.abs() <= limit));
        prop_assert!(run.stored_puh().iter().all(|e| (0.1 * energy..=0.8 * energy).contains(e)));
    }

    #[test]
    fn a_battery_rated_for_every_period_holds_them_all(
        power in prop::collection::vec(0.0..1.0, 7..200),
        rule in rules(),
    ) {
        let series = Series::new(power, 1.0, 600.0)?;
        let sizing = sizing().with_rule(rule).with_power_quantile(1.0)?.with_energy_quantile(1.0)?;
        let rating = sizing.size(&series)?;
        let battery = Battery::new(rating.power_pu().value, rating.energy_puh().value)?;
        prop_assert_eq!(sizing.dispatch(&series, &battery.with_start(Start::Foreseen))?.periods_held(), 1.0);
    }
}
