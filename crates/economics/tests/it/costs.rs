use approx::{assert_abs_diff_eq, assert_relative_eq};
use leeward_economics::{
    BatteryCost, Costs, DeliveredEnergy, Discounting, Error, lcoe_per_mwh, lpc_per_mwh,
    mosetti_cost, npv, profit,
};

/// Published inputs: Tables II, IV and V of Kazari, Oraee and Pal, which print 290.4, 338.2 and
/// 292.7 M$. The second decimal is from their equations 27 to 29.
#[test]
fn profits_of_kentish_flats() -> Result<(), Error> {
    let tables = [
        (0.3189, 0.120, 0.056, 290.39),
        (0.3752, 0.161, 0.106, 338.24),
        (0.3205, 0.109, 0.052, 292.72),
    ];
    for (capacity_factor, power_pu, energy_puh, millions) in tables {
        let battery = BatteryCost::new(600.0, 650.0)?.of(power_pu * 90e3, energy_puh * 90e3)?;
        let gwh = capacity_factor * 0.09 * 8760.0;
        let found = profit(gwh, 100.0, battery, Discounting::new(0.03, 15)?)?;
        assert_abs_diff_eq!(found / 1e6, millions, epsilon = 0.01);
    }
    Ok(())
}

/// Analytic: selling at the LCOE just pays for the project.
#[test]
fn selling_at_the_lcoe_breaks_even() -> Result<(), Error> {
    let costs = Costs::default()
        .with_turbines(64e6)?
        .with_support(32e6)?
        .with_electrical(16e6)?
        .with_storage(8e6)?
        .with_decommissioning(4e6)?
        .with_yearly_operation(2e6)?;
    let energy = DeliveredEnergy::from_gross_gwh(300.0)?
        .with_wake_loss_gwh(40.0)?
        .with_collection_loss_gwh(4.0)?
        .with_transmission_loss_gwh(6.0)?;
    for rate in [0.0, 0.06] {
        let price = lcoe_per_mwh(&costs, &energy, Discounting::new(rate, 25)?)?;
        let mut flows = vec![price * 250e3 - 2e6; 26];
        flows[0] = -124e6;
        assert_abs_diff_eq!(npv(rate, &flows)?, 0.0, epsilon = 1e-4);
    }
    Ok(())
}

/// Published: Table VI of Hou et al., which charges the cables every year.
#[test]
fn lpc_of_hou() -> Result<(), Error> {
    let discounting = Discounting::new(0.05, 20)?;
    let table = [
        (837.01e6, 3556.46 - 45.28, 238.4549),
        (848.36e6, 3637.96 - 46.80, 236.3054),
        (959.41e6, 3839.94 - 51.71, 253.3376),
    ];
    for (cables, net_gwh, published) in table {
        let every_year = lpc_per_mwh(0.0, cables, net_gwh, discounting)?;
        assert_relative_eq!(every_year, published, max_relative = 4e-4);
        let once = lpc_per_mwh(cables, 0.0, net_gwh, discounting)?;
        assert_relative_eq!(once * discounting.annuity(), every_year, max_relative = 1e-12);
    }
    Ok(())
}

/// Analytic: `30 (2 + exp(-1.566)) / 3`, and the limits.
#[test]
fn mosetti_discount_nears_a_third() {
    assert_abs_diff_eq!(mosetti_cost(30), 22.0888, epsilon = 1e-4);
    assert_abs_diff_eq!(mosetti_cost(1), 1.0, epsilon = 1e-3);
    assert_eq!((mosetti_cost(0), mosetti_cost(300)), (0.0, 200.0));
}

#[test]
fn bad_costs_and_yields_are_named() -> Result<(), Error> {
    let nothing = DeliveredEnergy::from_gross_gwh(10.0)?.with_wake_loss_gwh(10.0)?;
    let error = lcoe_per_mwh(&Costs::default(), &nothing, Discounting::new(0.0, 1)?);
    assert_eq!(error, Err(Error::NoEnergy { gross_gwh: 10.0, losses_gwh: 10.0 }));
    assert!(Costs::default().with_support(-1.0).unwrap_err().to_string().contains("support"));
    assert!(BatteryCost::new(f64::NAN, 1.0).unwrap_err().to_string().contains("per kW"));
    Ok(())
}
