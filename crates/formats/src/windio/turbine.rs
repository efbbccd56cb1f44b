//! A turbine type, in and out.

use leeward_core::{Curve, PowerCurve, PowerForm, STANDARD_AIR_DENSITY, Turbine};

use super::tree::Node;
use super::view::View;
use crate::Error;

const RATED: [&str; 4] =
    ["rated_power", "cutin_wind_speed", "rated_wind_speed", "cutout_wind_speed"];
/// A power curve in kW, taken for W, has a power coefficient of about 0.0005.
const LEAST_LIKELY_CP: f64 = 0.005;

pub(super) fn read(view: &View, notes: &mut Vec<String>) -> Result<Turbine, Error> {
    let view =
        view.clone().only(&["name", "performance", "hub_height", "rotor_diameter", "TSR"])?;
    let name = view.optional("name", View::text)?.unwrap_or_else(|| "Turbine".into());
    let diameter = view.require("rotor_diameter")?.positive()?;
    let hub_height = view.require("hub_height")?.positive()?;
    let curves = ["power_curve", "Cp_curve", "Ct_curve", "generator_efficiency"];
    let performance = view.require("performance")?.only(&[curves, RATED].concat())?;
    let power = power(&performance, notes)?;
    let ct = curve(&performance, "Ct", 1.0)?;
    let turbine = view.check(Turbine::new(name, diameter, hub_height, power, ct))?;

    let wind_power = |v: f64| 0.5 * STANDARD_AIR_DENSITY * turbine.rotor_area() * v.powi(3);
    if (1..=30).map(f64::from).all(|v| turbine.power(v) < LEAST_LIKELY_CP * wind_power(v)) {
        let peak = turbine.rated_power();
        notes.push(performance.note(format!(
            "{peak} W is very little for a rotor of {diameter} m; windIO takes W, not kW or MW"
        )));
    }
    let cut_in = performance.optional("cutin_wind_speed", View::number)?;
    let cut_out = performance.optional("cutout_wind_speed", View::number)?;
    if cut_in.is_some_and(|v| turbine.power(v - 1.0) > 0.0)
        || cut_out.is_some_and(|v| turbine.power(v + 1.0) > 0.0)
    {
        notes.push(performance.note(
            "the curve has power beyond cutin_wind_speed or cutout_wind_speed; the curve is used",
        ));
    }
    Ok(turbine)
}

fn power(performance: &View, notes: &mut Vec<String>) -> Result<PowerCurve, Error> {
    let efficiency = performance.get("generator_efficiency")?;
    let factor = efficiency.as_ref().map_or(Ok(1.0), View::positive)?;
    let from_cp = performance.has("Cp_curve") && !performance.has("power_curve");
    match efficiency {
        Some(view) if factor > 1.0 => return Err(view.invalid(format!("{factor} is above 1"))),
        Some(view) if factor < 1.0 && !from_cp => {
            notes.push(view.note("not applied, since the power given is already electrical"));
        }
        _ => {}
    }
    if from_cp {
        let limit = performance.optional("rated_power", View::positive)?;
        let cp = curve(performance, "Cp", factor)?;
        performance.check(PowerCurve::from_cp(cp, STANDARD_AIR_DENSITY, limit))
    } else if performance.has("power_curve") {
        Ok(PowerCurve::table(curve(performance, "power", 1.0)?))
    } else if RATED.iter().any(|key| performance.has(key)) {
        let [power, cut_in, rated, cut_out] = RATED.map(|key| performance.require(key)?.number());
        performance.check(PowerCurve::rated(power?, cut_in?, rated?, cut_out?))
    } else {
        let rated = RATED.join(", ");
        Err(performance.invalid(format!("missing `power_curve`, `Cp_curve`, or all of {rated}")))
    }
}

fn curve(performance: &View, quantity: &str, factor: f64) -> Result<Curve, Error> {
    let (speeds, values) = (format!("{quantity}_wind_speeds"), format!("{quantity}_values"));
    let view = performance.require(&format!("{quantity}_curve"))?.only(&[&speeds, &values])?;
    let (speeds, values) = view.pair(&speeds, &values)?;
    view.check(Curve::new(speeds, values.iter().map(|value| value * factor).collect()))
}

pub(super) fn node(turbine: &Turbine) -> Node {
    let mut performance = Node::map([]);
    let mut put = |quantity: &str, curve: &Curve, factor: f64| {
        let table = performance.at(&format!("{quantity}_curve"));
        table.set(&format!("{quantity}_wind_speeds"), curve.speeds());
        let values = curve.values().iter().map(|value| value * factor);
        table.set(&format!("{quantity}_values"), Node::list(values));
    };
    put("Ct", turbine.ct_curve(), 1.0);
    match *turbine.power_curve().form() {
        PowerForm::Table(ref watts) => put("power", watts, 1.0),
        PowerForm::Cp { ref cp, air_density, limit, .. } => {
            put("Cp", cp, air_density / STANDARD_AIR_DENSITY);
            if let Some(limit) = limit {
                performance.set("rated_power", limit);
            }
        }
        PowerForm::Rated { power, cut_in, rated_speed, cut_out, .. } => {
            for (key, value) in RATED.into_iter().zip([power, cut_in, rated_speed, cut_out]) {
                performance.set(key, value);
            }
        }
        // A form that windIO lacks is tabulated.
        _ => {
            let (low, high) = turbine.operating_range();
            let speeds = (0..=500).map(|i| low + (high - low) * f64::from(i) / 500.0);
            let table = performance.at("power_curve");
            table.set("power_values", Node::list(speeds.clone().map(|v| turbine.power(v))));
            table.set("power_wind_speeds", Node::list(speeds));
        }
    }
    Node::map([
        ("name", turbine.name().into()),
        ("hub_height", turbine.hub_height().into()),
        ("rotor_diameter", turbine.diameter().into()),
        ("performance", performance),
    ])
}
