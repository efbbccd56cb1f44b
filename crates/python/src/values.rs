//! Turbines, winds and wake models from numbers. Python holds each in its stored form.

use leeward::datasets::turbines;
use leeward::prelude::{Curve, Point, PowerCurve, Shear, Turbine, WakeModel};
use leeward::wake_models::ndarray::Array2;
use leeward::wind_resource::{
    Climate, Sectors, SiteClimate, SpeedBins, TimeSeries, Turbulence, WeibullRose, WindRose,
};
use pyo3::prelude::*;

use crate::compute::compute;
use crate::convert::{from_python, to_python};
use crate::errors::{SettingError, bad_input};

type Built<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The stored form of what `build` makes.
fn stored<'py, T: serde::Serialize + Send>(
    py: Python<'py>,
    build: impl FnOnce() -> Built<T> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    to_python(py, &compute(py, || build().map_err(bad_input))?)
}

pub fn points(x: Vec<f64>, y: Vec<f64>) -> PyResult<Vec<Point>> {
    if x.len() != y.len() {
        return Err(bad_input(format!("there are {} values of x, and {} of y", x.len(), y.len())));
    }
    Ok(x.into_iter().zip(y).map(Point::from).collect())
}

/// A turbine from tables of its power in W and its Ct.
#[pyfunction]
pub fn turbine<'py>(
    py: Python<'py>,
    name: &str,
    diameter: f64,
    hub_height: f64,
    speeds: Vec<f64>,
    power: Vec<f64>,
    ct: Vec<f64>,
) -> PyResult<Bound<'py, PyAny>> {
    stored(py, || {
        let power = PowerCurve::table(Curve::new(speeds.clone(), power)?);
        Ok(Turbine::new(name, diameter, hub_height, power, Curve::new(speeds, ct)?)?)
    })
}

#[pyfunction]
pub fn turbine_dataset<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    let all = [
        ("vestas_v80", turbines::vestas_v80 as fn() -> _),
        ("vestas_v90", turbines::vestas_v90),
        ("siemens_swt_2_3_93", turbines::siemens_swt_2_3_93),
        ("nrel_5mw", turbines::nrel_5mw),
        ("dtu_10mw", turbines::dtu_10mw),
        ("iea37_3_35mw", turbines::iea37_3_35mw),
        ("iea37_10mw", turbines::iea37_10mw),
        ("iea_15mw", turbines::iea_15mw),
    ];
    to_python(py, &named(name, &all)?().map_err(bad_input)?)
}

/// The entry of `all` that has this `name`.
pub fn named<T: Copy>(name: &str, all: &[(&str, T)]) -> PyResult<T> {
    all.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
        let known = Vec::from_iter(all.iter().map(|entry| entry.0)).join(", ");
        SettingError::new_err(format!("there is no dataset {name:?}; there are {known}"))
    })
}

/// The height at which a wind holds, and its shear exponent or its roughness.
type Profile = (Option<f64>, Option<f64>, Option<f64>);

fn with_shear(climate: Climate, profile: Profile) -> Built<Climate> {
    Ok(match profile {
        (None, None, None) => climate,
        (Some(height), Some(exponent), None) => {
            climate.with_shear(Shear::power_law(height, exponent)?)
        }
        (Some(height), None, Some(roughness)) => {
            climate.with_shear(Shear::log_law(height, roughness)?)
        }
        _ => return Err("a shear needs the height, and either shear_exponent or roughness".into()),
    })
}

/// Weibull sectors. With several rows of frequencies, scales and shapes, each is one turbine's.
#[pyfunction]
pub fn weibull(
    py: Python<'_>,
    directions: Vec<f64>,
    rows: Vec<(Vec<f64>, Vec<f64>, Vec<f64>)>,
    ti: Option<Vec<f64>>,
    profile: Profile,
) -> PyResult<Bound<'_, PyAny>> {
    stored(py, || {
        let sectors = Sectors::from_centres_degrees(&directions)?;
        let roses =
            rows.iter().map(|(frequency, a, k)| WeibullRose::new(sectors.clone(), frequency, a, k));
        let climate = match <[_; 1]>::try_from(roses.collect::<Result<Vec<_>, _>>()?) {
            Ok([rose]) => Climate::Weibull(rose),
            Err(roses) => Climate::Site(SiteClimate::by_turbine(roses)?),
        };
        let turbulence = ti.map(|ti| Turbulence::by_direction(sectors, &ti)).transpose()?;
        with_shear(turbulence.into_iter().fold(climate, Climate::with_turbulence), profile)
    })
}

/// A table of probabilities. It and the intensities are by direction and then by speed.
#[pyfunction]
pub fn rose(
    py: Python<'_>,
    directions: Vec<f64>,
    speeds: Vec<f64>,
    probability: Vec<f64>,
    ti: Option<Vec<f64>>,
    profile: Profile,
) -> PyResult<Bound<'_, PyAny>> {
    stored(py, || {
        let table = |values| Array2::from_shape_vec((directions.len(), speeds.len()), values);
        let (sectors, bins) =
            (Sectors::from_centres_degrees(&directions)?, SpeedBins::from_centres(speeds.clone())?);
        let mut rose = WindRose::new(sectors.clone(), bins, table(probability)?)?;
        if let Some(ti) = ti {
            rose = rose.with_turbulence(Turbulence::table(sectors, speeds.clone(), table(ti)?)?);
        }
        with_shear(Climate::Table(rose), profile)
    })
}

/// Records, and the number of them that are left out for a gap.
#[pyfunction]
pub fn records(
    py: Python<'_>,
    speeds: Vec<f64>,
    directions: Vec<f64>,
    times: Option<Vec<i64>>,
    ti: Option<Vec<f64>>,
    profile: Profile,
) -> PyResult<Bound<'_, PyAny>> {
    stored(py, || {
        let series = TimeSeries::new(&speeds, &directions)?;
        let series = times.iter().try_fold(series, |series, times| series.with_times(times))?;
        let series =
            ti.iter().try_fold(series, |series, ti| series.with_turbulence_intensities(ti))?;
        let dropped = series.dropped();
        Ok((with_shear(Climate::Series(series), profile)?, dropped))
    })
}

#[pyfunction]
pub fn presets() -> Vec<&'static str> {
    WakeModel::PRESETS.to_vec()
}

#[pyfunction]
pub fn preset<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    stored(py, || Ok(WakeModel::preset(name)?))
}

/// A wake model's description, once it has passed every check.
#[pyfunction]
pub fn checked_model<'py>(description: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    to_python(description.py(), &from_python::<WakeModel>(description)?)
}

/// The components of a `role` that no preset has, with their published constants.
#[pyfunction]
pub fn components<'py>(py: Python<'py>, role: &str) -> PyResult<Bound<'py, PyAny>> {
    use leeward::wake_models::{blockage, deflection, turbulence};
    let known = match role {
        "turbulence" => serde_json::json!({
            "frandsen2005": turbulence::Frandsen2005,
            "frandsen2017": turbulence::Frandsen2017::default(),
            "iec61400": turbulence::Iec61400::default(),
            "larsen": turbulence::Larsen,
        }),
        "deflection" => serde_json::json!({ "jimenez": deflection::Jimenez::default() }),
        "blockage" => serde_json::json!({
            "rankine_half_body": blockage::RankineHalfBody::default(),
            "rathmann": blockage::Rathmann::default(),
        }),
        _ => serde_json::json!({}),
    };
    to_python(py, &known)
}
