//! Cable choice, cost and losses. All expected values are analytic.

use approx::assert_relative_eq;
use leeward_core::Point;
use leeward_electrical::{
    CableType, Catalogue, Collection, Error, ExportLink, Lundberg, Network, Node, Router,
};
use ndarray::{Array2, array};

const HOME: [Point; 1] = [Point::new(0.0, 0.0)];
const ROW: [Point; 3] = [Point::new(1e3, 0.0), Point::new(2e3, 0.0), Point::new(3e3, 0.0)];

fn cable(current: f64, cost: f64, resistance: f64) -> CableType {
    let cable = CableType::new("test", 30e3, 100.0, current, cost).unwrap();
    cable.with_resistance_per_m(resistance).unwrap()
}

/// The types carry 5.2, 10.4 and 15.6 MW; the middle one is dearer than the largest.
fn catalogue() -> Catalogue {
    let types = [(100.0, 100.0, 2e-4), (200.0, 400.0, 1.5e-4), (300.0, 300.0, 1e-4)];
    Catalogue::new(types.map(|(current, cost, r)| cable(current, cost, r)).to_vec()).unwrap()
}

fn string() -> Network {
    Network::from_strings(&ROW, &HOME, &[vec![0, 1, 2]]).unwrap()
}

fn sized() -> Collection {
    catalogue().size(string(), &[5e6; 3]).unwrap()
}

#[test]
fn each_link_gets_the_cheapest_adequate_type() {
    assert_eq!(sized().type_indices(), [2, 2, 0]);
    assert_relative_eq!(sized().cost(), 700e3);
    assert_eq!(catalogue().capacity(5e6), Ok(3));
    assert_eq!(catalogue().with_power_factor(0.9).unwrap().capacity(5e6), Ok(2));
}

#[test]
fn losses_are_summed_over_cases_and_not_taken_at_mean_power() {
    let (power, share) = (array![[3e6, 4e6, 5e6], [0.0, 0.0, 0.0]], array![[0.5], [0.5]]);
    let losses = sized().losses(power.view(), share.view()).unwrap();
    // Three conductors lose I² R each, for half of the year.
    let gwh = |power: f64, ohms: f64| 3.0 * (power / 30e3 / 3f64.sqrt()).powi(2) * ohms * 4380e-9;
    let expected = [gwh(12e6, 0.1), gwh(9e6, 0.1), gwh(5e6, 0.2)];
    assert_relative_eq!(losses.link_gwh().to_vec()[..], expected[..], max_relative = 1e-12);

    // The same wind as many short cases, with the calm left out.
    let (many, short) = (array![3e6, 4e6, 5e6], Array2::from_elem((21, 1), 0.5 / 21.0));
    let split = sized().losses(many.broadcast((21, 3)).unwrap(), short.view()).unwrap();
    assert_relative_eq!(split.gwh(), losses.gwh(), max_relative = 1e-12);

    let at_mean = sized().losses(array![[1.5e6, 2e6, 2.5e6]].view(), array![[1.0]].view());
    assert_relative_eq!(losses.gwh(), 2.0 * at_mean.unwrap().gwh(), max_relative = 1e-12);

    let lagging = catalogue().with_power_factor(0.8).unwrap().size(string(), &[4e6; 3]).unwrap();
    let by_turbine = share.broadcast((2, 3)).unwrap();
    let more = lagging.losses(power.view(), by_turbine).unwrap();
    assert_relative_eq!(more.gwh(), losses.gwh() / 0.64, max_relative = 1e-12);
}

#[test]
fn export_links_lose_by_ohms_law() {
    let dc = ExportLink::dc(cable(1000.0, 500.0, 2e-5), 50e3).unwrap();
    // 500 A go out and back through 1 Ω each way.
    assert_relative_eq!(dc.loss(15e6).unwrap(), 500e3, max_relative = 1e-12);
    let twin = dc.clone().with_circuits(2).unwrap().with_terminals(7e6, 0.02).unwrap();
    assert_relative_eq!(twin.loss(15e6).unwrap(), 250e3 + 300e3, max_relative = 1e-12);
    assert_relative_eq!(twin.cost(), 57e6);
    assert!(matches!(dc.loss(31e6), Err(Error::Overload { .. })));

    let ac = ExportLink::ac(cable(1000.0, 500.0, 2e-5), 50e3, 0.9).unwrap();
    let current = 15e6 / (3f64.sqrt() * 30e3 * 0.9);
    assert_relative_eq!(ac.loss(15e6).unwrap(), 3.0 * current * current, max_relative = 1e-12);

    // 10 µF at 17.32 kV and 50 Hz draw 54.41 A, half of it from each end.
    let charged = ac.clone().with_charging(0.2e-9, 50.0).unwrap();
    assert_relative_eq!(charged.loss(0.0).unwrap(), 27.207f64.powi(2), max_relative = 1e-4);
    assert!(charged.rated_power() < ac.rated_power());
    assert!(ac.with_charging(1e-7, 50.0).unwrap_err().to_string().contains("charging current"));

    let idle = sized().with_export(charged.clone());
    let losses = idle.losses(array![[0.0, 0.0, 0.0]].view(), array![[0.3]].view()).unwrap();
    assert_relative_eq!(losses.export_gwh(), charged.loss(0.0).unwrap() * 8760e-9);

    let exporting = sized().with_export(dc.clone());
    let losses = exporting.losses(array![[3e6, 0.0, 0.0]].view(), array![[1.0]].view()).unwrap();
    assert_relative_eq!(losses.export_gwh(), dc.loss(3e6 - 1e3).unwrap() * 8760e-9);
    assert_relative_eq!(exporting.cost(), 700e3 + 25e6);
}

#[test]
fn lundbergs_model_prices_a_catalogue() {
    let model = Lundberg::new(700.0, 600.0, 2.0).unwrap().with_exchange_rate(0.1).unwrap();
    assert_relative_eq!(model.cost_per_m(50e6).unwrap(), 70.0 + 60.0 * 1f64.exp());
    let catalogue = Catalogue::submarine(66e3, model).unwrap();
    let cable = &catalogue.types()[8];
    assert_eq!(cable.name(), "66 kV 630 mm2");
    assert_relative_eq!(cable.apparent_power(), 81.735e6, max_relative = 1e-4);
    assert_relative_eq!(cable.resistance_per_m(), 1.7241e-8 / 630e-6, max_relative = 1e-4);
    assert_relative_eq!(cable.cost_per_m(), 70.0 + 60.0 * 1.6347f64.exp(), max_relative = 1e-4);
    assert!(Lundberg::in_sek(66.0).is_err());
}

#[test]
fn gradients_match_finite_differences() {
    let turbines =
        [Point::new(900.0, 200.0), Point::new(1500.0, -400.0), Point::new(1700.0, 800.0)];
    let targets = [Node::Substation(0), Node::Turbine(0), Node::Turbine(0)];
    let sized = |turbines: &[Point]| {
        catalogue()
            .size(Network::from_targets(turbines, &HOME, &targets).unwrap(), &[5e6; 3])
            .unwrap()
    };
    let base = sized(&turbines);
    for turbine in 0..3 {
        let mut moved = turbines;
        moved[turbine].x += 3e-4;
        moved[turbine].y += 4e-4;
        let along = |gradient: Vec<Point>| 3e-4 * gradient[turbine].x + 4e-4 * gradient[turbine].y;
        let after = sized(&moved);
        assert_relative_eq!(
            along(base.cost_gradient()),
            after.cost() - base.cost(),
            max_relative = 1e-4
        );
        let longer = after.network().length() - base.network().length();
        assert_relative_eq!(along(base.network().length_gradient()), longer, max_relative = 1e-4);
    }
}

#[test]
fn a_turbine_too_large_for_any_cable_is_named() {
    let message = catalogue().capacity(20e6).unwrap_err().to_string();
    assert_eq!(message, "one turbine needs 20 MW, but the largest cable carries 15.588 MW");
    let message = |powers| catalogue().size(string(), powers).unwrap_err().to_string();
    assert!(message(&[1e6, 1e6, 20e6]).starts_with("turbine 2 alone needs 20 MW"));
    assert!(message(&[6e6; 3]).starts_with("the link from turbine 0 needs 18 MW"));
    let routed = Router::new(HOME.to_vec(), 2).unwrap().route(&ROW).unwrap();
    assert!(catalogue().size(routed, &[6e6; 3]).is_ok());
}

#[test]
fn faulty_networks_and_powers_are_refused() {
    let message = |strings: &[Vec<usize>]| {
        Network::from_strings(&ROW, &HOME, strings).unwrap_err().to_string()
    };
    assert_eq!(message(&[vec![0, 1]]), "turbine 2 (counted from 0) is in no string");
    assert!(message(&[vec![0, 1], vec![1, 2]]).contains("twice"));
    assert!(message(&[vec![0, 1, 2, 3]]).contains("does not exist"));
    assert!(Network::from_strings(&ROW, &[], &[vec![0, 1, 2]]).is_err());
    let looped = [Node::Substation(0), Node::Turbine(2), Node::Turbine(1)];
    assert!(Network::from_targets(&ROW, &HOME, &looped).unwrap_err().to_string().contains("loop"));
    assert!(Network::from_targets(&ROW, &HOME, &[Node::Substation(1); 3]).is_err());

    let share = array![[1.0]];
    assert!(sized().losses(array![[1.0, f64::NAN, 1.0]].view(), share.view()).is_err());
    assert!(sized().losses(array![[1.0, 1.0]].view(), share.view()).is_err());
    assert!(Catalogue::new(vec![]).is_err());
}
