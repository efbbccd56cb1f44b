//! A climate as a windIO `wind_resource`.

use jiff::Timestamp;
use leeward_core::{Farm, FlowCase, Shear};
use leeward_wind_resource::{Climate, Sectors, SiteClimate, TimeSeries, Turbulence, WeibullRose};

use super::super::tree::Node;
use crate::{Error, Location};

/// Axes by name and length.
type Dims = Vec<(&'static str, usize)>;

pub(in super::super) fn node(climate: &Climate, farm: &Farm, at: Location) -> Result<Node, Error> {
    let mut wind = Node::map([]);
    match climate {
        Climate::Weibull(rose) => roses(&mut wind, std::slice::from_ref(rose), Vec::new(), None),
        Climate::Site(site) => {
            let space = space(&mut wind, site);
            roses(&mut wind, site.roses(), space, site.turbulence());
        }
        Climate::Table(rose) => {
            let (sectors, speeds) = (rose.sectors(), rose.bins().centres());
            let dims = vec![("wind_direction", sectors.count()), ("wind_speed", speeds.len())];
            wind.set("wind_direction", directions(sectors));
            wind.set("wind_speed", speeds);
            wind.set("probability", field(&dims, rose.probability().iter().copied().collect()));
            if let Some(turbulence) = rose.turbulence() {
                let values = sampled(turbulence, sectors, speeds).collect();
                wind.set("turbulence_intensity", level_or_field(&dims, values));
            }
        }
        Climate::Series(series) => {
            records(&mut wind, series).map_err(|cause| at.clone().invalid(cause))?;
        }
        _ => return Err(at.unsupported("writing this form of climate as windIO")),
    }
    if let Some(shear) = climate.shear() {
        set_shear(&mut wind, shear, farm);
    }
    Ok(wind)
}

fn field(dims: &[(&str, usize)], values: Vec<f64>) -> Node {
    let data = Node::array(dims.iter().map(|dim| dim.1).collect(), values);
    Node::map([("data", data), ("dims", Node::list(dims.iter().map(|dim| dim.0)))])
}

/// One number, if that says it all.
fn level_or_field(dims: &[(&str, usize)], values: Vec<f64>) -> Node {
    let is_level = values.iter().all(|&value| value == values[0]);
    if is_level { field(&[], values[..1].to_vec()) } else { field(dims, values) }
}

fn directions(sectors: &Sectors) -> Node {
    Node::list(sectors.centres().iter().map(|centre| centre.degrees()))
}

fn sampled(
    turbulence: &Turbulence,
    sectors: &Sectors,
    speeds: &[f64],
) -> impl Iterator<Item = f64> {
    let centres = sectors.centres().iter();
    centres.flat_map(move |&from| speeds.iter().map(move |&speed| turbulence.at(from, speed)))
}

fn space(wind: &mut Node, site: &SiteClimate) -> Dims {
    if let Some(axes) = site.axes() {
        let named = ["x", "y", "height"].into_iter().zip(axes);
        named.clone().for_each(|(name, values)| wind.set(name, values));
        return named.map(|(name, values)| (name, values.len())).collect();
    }
    let dims = vec![("wind_turbine", site.roses().len())];
    wind.set("wind_turbine", Node::list(0..site.roses().len() as i64));
    if let Some(points) = site.points() {
        wind.set("x", field(&dims, points.iter().map(|point| point.x).collect()));
        wind.set("y", field(&dims, points.iter().map(|point| point.y).collect()));
    }
    dims
}

fn roses(wind: &mut Node, roses: &[WeibullRose], mut dims: Dims, common: Option<&Turbulence>) {
    let sectors = roses[0].sectors();
    dims.push(("wind_direction", sectors.count()));
    wind.set("wind_direction", directions(sectors));
    let distributions = || roses.iter().flat_map(WeibullRose::distributions);
    let frequencies = roses.iter().flat_map(WeibullRose::frequencies).copied();
    wind.set("sector_probability", field(&dims, frequencies.collect()));
    wind.set("weibull_a", field(&dims, distributions().map(|d| d.scale()).collect()));
    wind.set("weibull_k", field(&dims, distributions().map(|d| d.shape()).collect()));

    let tables: Vec<_> = roses.iter().filter_map(|rose| common.or(rose.turbulence())).collect();
    let Some(speeds) = tables.first().map(|table| table.speeds()) else { return };
    if speeds.len() > 1 {
        dims.push(("wind_speed", speeds.len()));
        wind.set("wind_speed", speeds);
    }
    let values = tables.iter().flat_map(|table| sampled(table, sectors, speeds));
    wind.set("turbulence_intensity", level_or_field(&dims, values.collect()));
}

fn records(wind: &mut Node, series: &TimeSeries) -> Result<(), leeward_wind_resource::Error> {
    let cases = series.flow_cases()?;
    let (cases, dims) = (cases.cases(), [("time", series.records())]);
    let column = |value: fn(&FlowCase) -> f64| field(&dims, cases.iter().map(value).collect());
    if cases.iter().any(|case| case.probability() != cases[0].probability()) {
        // windIO allows `time` or `probability`, but not both.
        wind.set("probability", column(FlowCase::probability));
    } else if let Some(times) = series.times().and_then(stamps) {
        wind.set("time", times);
    } else {
        wind.set("time", Node::list(0..cases.len() as i64));
    }
    wind.set("wind_speed", column(FlowCase::speed));
    wind.set("wind_direction", column(|case| case.direction().degrees()));
    if let Some(values) = cases.iter().map(FlowCase::turbulence_intensity).collect() {
        wind.set("turbulence_intensity", level_or_field(&dims, values));
    }
    Ok(())
}

fn stamps(seconds: &[i64]) -> Option<Node> {
    let stamp =
        |&second| Some(Node::from(Timestamp::from_second(second).ok()?.to_string().as_str()));
    seconds.iter().map(stamp).collect::<Option<Vec<_>>>().map(Node::list)
}

fn set_shear(wind: &mut Node, shear: Shear, farm: &Farm) {
    let entry = wind.entry("shear");
    let (height, alpha) = match shear {
        Shear::PowerLaw { reference_height, exponent, .. } => (reference_height, exponent),
        // The power law through the lowest and highest hub, which is exact for two hub heights.
        _ => {
            let hubs = farm.turbines().map(|turbine| turbine.hub_height());
            let low = hubs.clone().fold(f64::INFINITY, f64::min);
            let high = hubs.fold(0.0, f64::max);
            let high = if high > low { high } else { 1.1 * low };
            let alpha = (shear.factor(high) / shear.factor(low)).ln() / (high / low).ln();
            entry
                .comments
                .push(" The power law that meets a logarithmic profile at the hubs.".into());
            (low / shear.factor(low).powf(1.0 / alpha), alpha)
        }
    };
    entry.value = Node::map([("alpha", alpha.into()), ("h_ref", height.into())]);
}
