//! The datasets against the figures that their sources state.

use approx::assert_relative_eq;
use leeward_core::{Boundary, Point};
use leeward_datasets::{self as datasets, Error, Plant, turbines};
use leeward_wake_models::WakeModel;
use leeward_wind_resource::{Climate, mean_direction};

fn least_spacing_diameters(site: &Plant) -> f64 {
    let positions = site.farm().positions();
    let nearest = |(i, a): (usize, &Point)| {
        positions[..i].iter().map(|b| a.distance(*b)).fold(f64::INFINITY, f64::min)
    };
    let least = positions.iter().enumerate().map(nearest).fold(f64::INFINITY, f64::min);
    least / site.farm().turbine(0).diameter()
}

/// Published: turbines, capacity, flow cases and parcels.
#[test]
fn sites_have_their_published_sizes() -> Result<(), Error> {
    for (site, count, megawatts, cases, parcels) in [
        (datasets::horns_rev_1()?, 80, 160.0, 360 * 23, 1),
        (datasets::lillgrund()?, 48, 110.4, 360 * 23, 1),
        (datasets::kentish_flats()?, 30, 90.0, 360 * 23, 1),
        (datasets::iea37_case_1(16)?, 16, 53.6, 16, 1),
        (datasets::iea37_case_1(36)?, 36, 120.6, 16, 1),
        (datasets::iea37_case_1(64)?, 64, 214.4, 16, 1),
        (datasets::iea37_case_3()?, 25, 250.0, 400, 1),
        (datasets::iea37_case_4()?, 81, 810.0, 7200, 5),
    ] {
        assert_eq!(site.farm().turbine_count(), count, "{}", site.name());
        assert_relative_eq!(site.farm().rated_power(), megawatts * 1e6, max_relative = 1e-12);
        assert_eq!(site.flow_cases().cases().len(), cases, "{}", site.name());
        assert_eq!(site.boundaries().len(), parcels, "{}", site.name());
        assert!(site.flow_cases().cases().iter().all(|c| c.turbulence_intensity().is_some()));
    }
    Ok(())
}

/// Published: 7, 3.3 and 7.8 diameters.
#[test]
fn real_farms_have_their_published_spacing() -> Result<(), Error> {
    assert_relative_eq!(least_spacing_diameters(&datasets::horns_rev_1()?), 7.0, epsilon = 0.05);
    assert_relative_eq!(least_spacing_diameters(&datasets::lillgrund()?), 3.3, epsilon = 0.05);
    assert_relative_eq!(least_spacing_diameters(&datasets::kentish_flats()?), 7.8, epsilon = 0.05);
    Ok(())
}

/// Published: the outer ring of each example stands on the boundary.
#[test]
fn case_1_fills_its_circle() -> Result<(), Error> {
    for count in [16, 36, 64] {
        let site = datasets::iea37_case_1(count)?;
        let Boundary::Circle { centre, radius, .. } = site.boundaries()[0] else { panic!() };
        let reach = site.farm().positions().iter().map(|p| p.distance(centre)).fold(0.0, f64::max);
        assert_relative_eq!(reach, radius, epsilon = 1e-3);
    }
    assert_eq!(datasets::iea37_case_1(17).unwrap_err(), Error::NoSuchFarm(17));
    Ok(())
}

/// Published: Kazari, Oraee and Pal's long-term means.
#[test]
fn kentish_flats_has_the_papers_mean_wind() -> Result<(), Error> {
    let site = datasets::kentish_flats()?;
    let Climate::Weibull(rose) = site.climate() else { panic!() };
    assert_relative_eq!(rose.mean_speed(), 8.2, epsilon = 1e-9);
    let weighted = site.flow_cases().cases().iter().map(|c| (c.direction(), c.probability()));
    assert_relative_eq!(mean_direction(weighted).unwrap().degrees(), 210.0, epsilon = 1e-6);
    Ok(())
}

/// Published: the ratings in the turbines' names.
#[test]
fn turbines_reach_their_ratings() -> Result<(), Error> {
    for (turbine, megawatts) in [
        (turbines::vestas_v80()?, 2.0),
        (turbines::vestas_v90()?, 3.0),
        (turbines::siemens_swt_2_3_93()?, 2.3),
        (turbines::dtu_10mw()?, 10.0),
        (turbines::iea37_3_35mw()?, 3.35),
        (turbines::iea37_10mw()?, 10.0),
        (turbines::iea_15mw()?, 15.0),
    ] {
        assert_relative_eq!(turbine.power(20.0), megawatts * 1e6, max_relative = 1e-3);
        assert_eq!((turbine.power(2.0), turbine.power(26.0)), (0.0, 0.0));
        assert!((0.7..0.9).contains(&turbine.ct(8.0)), "{}", turbine.name());
    }
    Ok(())
}

/// Published by IEA Wind Task 37; Horns Rev 1 and Lillgrund by PyWake 2.6.20.
#[test]
fn sites_make_their_published_energy() -> Result<(), Box<dyn std::error::Error>> {
    for (site, model, gwh) in [
        (datasets::iea37_case_1(16)?, "iea37", 366.941_571),
        (datasets::iea37_case_1(36)?, "iea37", 737.883_099),
        (datasets::iea37_case_1(64)?, "iea37", 1_294.974_298),
        (datasets::iea37_case_3()?, "iea37", 938.573_630),
        (datasets::iea37_case_4()?, "iea37", 2_851.096_413),
        (datasets::horns_rev_1()?, "niayifar2016", 683.286_795),
        (datasets::lillgrund()?, "niayifar2016", 316.670_940),
    ] {
        let aep = WakeModel::preset(model)?.aep(site.farm(), site.flow_cases())?;
        assert_relative_eq!(aep.gwh(), gwh, max_relative = 1e-6);
    }
    Ok(())
}
