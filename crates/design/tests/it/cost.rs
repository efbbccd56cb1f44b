//! Money as an objective. Expected values are analytic.

use approx::assert_relative_eq;
use leeward_design::cost::CostModel;
use leeward_design::objective::Constant;
use leeward_design::{Error, Objective, Sense, minimise};
use leeward_economics::Discounting;

use crate::cables::{PAIR_LOSS_GWH, cables, check_gradient, pair, trio};

fn costs() -> CostModel {
    CostModel::new(1.5, 0.04, Discounting::new(0.05, 20).unwrap()).unwrap()
}

#[test]
fn every_part_counts_once() {
    let costs = costs()
        .with_turbine_cost(|turbine| 1e3 * turbine.hub_height())
        .with_cables(cables(300.0))
        .with_capital(Constant(500e3))
        .with_yearly_cost(Constant(10e3))
        .with_loss_gwh(Constant(0.5));
    let annuity = (1.0 - 1.05f64.powi(-20)) / 0.05;
    let (capital, yearly) = (6e6 + 140e3 + 150e3 + 500e3, 160e3 + 10e3);
    let mwh = 1e3 * (17.52 - PAIR_LOSS_GWH - 0.5);
    let check = |objective: &dyn Objective, expected: f64| {
        assert_relative_eq!(objective.value(&pair()).unwrap(), expected, max_relative = 1e-12);
    };
    check(&costs.capital(), capital);
    check(&costs.lcoe(), (capital / annuity + yearly) / mwh);
    check(&costs.lpc(), (650e3 / annuity + 10e3) / mwh);
    check(&costs.profit(60.0).unwrap(), annuity * (60.0 * mwh - yearly) - capital);
    assert_eq!(
        (costs.lcoe().sense(), costs.profit(60.0).unwrap().sense()),
        (Sense::Minimise, Sense::Maximise)
    );
}

#[test]
fn gradients_match_finite_differences() {
    check_gradient(&costs().lcoe(), &trio(), 1e-4);
    check_gradient(&costs().profit(60.0).unwrap(), &trio(), 1e-4);
    // The change in the share that the cables lose is left out.
    check_gradient(&costs().with_cables(cables(300.0)).lcoe(), &trio(), 0.05);
    let opaque = costs().with_capital(minimise("battery", |_| Ok(1e6)));
    assert!(opaque.lcoe().gradient(&trio()).unwrap().is_none());
}

#[test]
fn bad_prices_and_a_farm_without_energy_are_refused() {
    assert!(CostModel::new(-1.0, 0.0, Discounting::new(0.05, 20).unwrap()).is_err());
    assert!(costs().profit(f64::NAN).is_err());
    assert!(costs().with_turbine_cost(|_| f64::NAN).lcoe().value(&pair()).is_err());
    let spent = costs().with_loss_gwh(Constant(20.0)).lcoe().value(&pair());
    assert!(matches!(spent, Err(Error::Unbuildable(_))));
}
