//! The wind of a windIO file, in each form that windIO allows.

mod field;
mod rose;
mod series;
mod varying;
mod write;

use std::path::Path;
use std::sync::Arc;

use leeward_core::{Farm, FlowCases, STANDARD_AIR_DENSITY, Shear};
use leeward_wind_resource::Climate;

use super::tree::Node;
use super::view::View;
use super::{parse, site};
use crate::{Error, Location};
use field::{Axis, Field, Fields};
use varying::Varying;
pub(super) use write::node;

const USED: [&str; 9] = [
    "probability",
    "weibull_a",
    "weibull_k",
    "sector_probability",
    "turbulence_intensity",
    "density",
    "operating",
    "shear",
    "reference_height",
];

/// What windIO holds for models of the atmosphere. No engineering wake model reads it.
const UNUSED: [&str; 16] = [
    "LMO",
    "z0",
    "k",
    "epsilon",
    "potential_temperature",
    "friction_velocity",
    "ground_temperature",
    "stability",
    "ABL_height",
    "capping_inversion_thickness",
    "capping_inversion_strength",
    "capping_inversion_height",
    "lapse_rate",
    "fc",
    "tau_x",
    "tau_y",
];

/// A windIO energy resource: Weibull sectors, a probability table or a time series, for the whole
/// site, for each turbine, or on a grid.
#[derive(Debug, Clone)]
pub struct Resource {
    form: Form,
    /// The `wind_resource` as it was read.
    source: Node,
    location: Location,
    notes: Vec<String>,
    has_density: bool,
}

#[derive(Debug, Clone)]
enum Form {
    Climate(Climate),
    /// Roses for turbines, with their positions.
    Turbines {
        by_position: Climate,
        by_index: Box<Climate>,
    },
    Varying(Arc<Varying>),
}

/// What every form may have beside its speeds and directions.
struct Air {
    intensity: Option<Field>,
    /// The factor that turns a speed into the one of equal power in standard air.
    density_factor: Option<Field>,
    operating: Option<Field>,
    shear: Option<Shear>,
}

impl Resource {
    /// Reads an energy resource from YAML or NetCDF, or takes it from a site or a system.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        // Notes on the encoding concern only names, of which a resource keeps none.
        let root = parse::load(path.as_ref(), &mut Vec::new())?;
        let mut view = View::root(&root, path.as_ref())?;
        for key in ["site", "energy_resource"] {
            view = view.get(key)?.unwrap_or(view);
        }
        if view.has("wind_direction") || view.has("weibull_a") {
            Self::of_wind(view)
        } else {
            Self::of_energy(view)
        }
    }

    pub(super) fn of_energy(view: View) -> Result<Self, Error> {
        Self::of_wind(view.only(&["name", "wind_resource"])?.require("wind_resource")?)
    }

    fn of_wind(view: View) -> Result<Self, Error> {
        let view = view.only(&[&Axis::NAMES[..], &USED, &UNUSED].concat())?;
        let mut notes = Vec::new();
        let unused: Vec<_> = UNUSED.into_iter().filter(|key| view.has(key)).collect();
        if !unused.is_empty() {
            notes.push(view.note(format!("no wake model uses {}", unused.join(", "))));
        }
        let mut fields = Fields::new(view.clone())?;
        let is_weibull = view.has("weibull_a") || view.has("weibull_k");
        let form = match (is_weibull, fields.is_series, view.has("probability")) {
            (true, false, false) => rose::weibull(&mut fields, &mut notes)?,
            (false, false, true) => rose::table(&mut fields, &mut notes)?,
            (false, true, _) => series::read(&mut fields, &mut notes)?,
            _ => {
                return Err(view.invalid(
                    "expected exactly one of `weibull_a` with `weibull_k`, `probability`, or `time`",
                ));
            }
        };
        Ok(Self {
            form,
            source: view.source().clone(),
            location: view.location(),
            notes,
            has_density: view.has("density"),
        })
    }

    /// The resource as an `energy_resource` called `name`.
    pub(super) fn node(&self, name: &str) -> Node {
        Node::map([("name", name.into()), ("wind_resource", self.source.clone())])
    }

    /// The wind as a climate. `None` for what only [`flow_cases`](Self::flow_cases) can express: a
    /// table or time series that varies over the site, weights its records or stops turbines.
    pub fn climate(&self) -> Option<&Climate> {
        match &self.form {
            Form::Climate(climate) | Form::Turbines { by_position: climate, .. } => Some(climate),
            Form::Varying(_) => None,
        }
    }

    /// The flow cases for `farm`. Weibull sectors become every degree by every whole speed in its
    /// operating range; tables and time series are used as given.
    pub fn flow_cases(&self, farm: &Farm) -> Result<FlowCases, Error> {
        let climate = match &self.form {
            Form::Varying(varying) => return varying.flow_cases(farm, &self.location),
            Form::Climate(climate) => climate,
            Form::Turbines { by_position, .. } if is_near(by_position, farm) => by_position,
            Form::Turbines { by_index, .. } => by_index,
        };
        climate.flow_cases(farm).map_err(|cause| self.location.clone().invalid(cause))
    }

    /// Whether it gives the air's density, which its flow cases then allow for.
    pub fn has_density(&self) -> bool {
        self.has_density
    }

    /// What was assumed, left out or left unused, each with its place in the file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Whether the climate's points and the farm seem to share a system of coordinates.
fn is_near(climate: &Climate, farm: &Farm) -> bool {
    const NEAR: f64 = 5e3;
    let Climate::Site(site) = climate else { return false };
    let (a, b) = (site::extent(site.points().unwrap_or_default()), site::extent(farm.positions()));
    [a.0.x - b.1.x, b.0.x - a.1.x, a.0.y - b.1.y, b.0.y - a.1.y].iter().all(|&gap| gap < NEAR)
}

impl Air {
    /// Reads the fields, which may vary along `axes`. Call it after reading the form's own.
    fn read(fields: &mut Fields, axes: &[Axis], notes: &mut Vec<String>) -> Result<Self, Error> {
        let view = fields.view.clone();
        let mut intensity = fields.optional("turbulence_intensity", axes)?;
        if fields.is_series {
            let at = view.get("turbulence_intensity")?;
            intensity = intensity.zip(at).map(|(field, at)| series::tidy(field, &at, notes));
        }
        if let Some(value) = intensity.iter().flat_map(Field::values).find(|&&value| value > 2.0) {
            let cause = format!("expected a fraction, not a percentage, but found {value}");
            return Err(view.require("turbulence_intensity")?.invalid(cause));
        }

        let density = fields.optional("density", axes)?;
        let density = density.filter(|d| d.values().iter().any(|&d| d != STANDARD_AIR_DENSITY));
        if let Some(density) = &density {
            let at = view.require("density")?;
            if let Some(value) =
                density.values().iter().find(|&&d| !d.is_nan() && !(0.5..=2.0).contains(&d))
            {
                return Err(at.invalid(format!("expected 0.5 to 2 kg/m³, but found {value}")));
            }
            notes.push(
                at.note("speeds are scaled by (density / 1.225)^(1/3), as in IEC 61400-12-1"),
            );
        }

        let operating = fields.optional("operating", axes)?;
        if let Some(value) =
            operating.iter().flat_map(Field::values).find(|&&v| v != 0.0 && v != 1.0)
        {
            return Err(view
                .require("operating")?
                .invalid(format!("expected 0 or 1, not {value}")));
        }
        Ok(Self {
            intensity,
            density_factor: density.map(|field| field.map(|d| (d / STANDARD_AIR_DENSITY).cbrt())),
            operating: operating.filter(|field| field.values().contains(&0.0)),
            shear: shear(fields, notes)?,
        })
    }

    fn fields(&self) -> impl Iterator<Item = &Field> + Clone {
        [&self.intensity, &self.density_factor, &self.operating].into_iter().flatten()
    }

    fn speed_factor(&self, index: field::Index) -> f64 {
        self.density_factor.as_ref().map_or(1.0, |factor| factor.at(index))
    }

    fn sheared(&self, climate: Climate) -> Climate {
        self.shear.into_iter().fold(climate, Climate::with_shear)
    }
}

fn shear(fields: &Fields, notes: &mut Vec<String>) -> Result<Option<Shear>, Error> {
    let reference = fields.view.optional("reference_height", View::positive)?;
    let has_heights = fields.length(Axis::Height) > 1;
    let Some(view) = fields.view.get("shear")? else {
        if let Some(height) = reference.filter(|_| !has_heights) {
            let message = format!("without `shear`, every hub meets the wind given for {height} m");
            notes.push(fields.view.require("reference_height")?.note(message));
        }
        return Ok(None);
    };
    let view = view.only(&["alpha", "h_ref"])?;
    let (height, alpha) = (view.require("h_ref")?.positive()?, view.require("alpha")?.number()?);
    if has_heights {
        notes.push(view.note("not applied, since the wind is given at several heights"));
        return Ok(None);
    } else if let Some(other) = reference.filter(|&other| other != height) {
        let heights = format!("`h_ref` ({height} m), not at `reference_height` ({other} m)");
        notes.push(view.note(format!("speeds are taken to hold at {heights}")));
    }
    view.check(Shear::power_law(height, alpha)).map(Some)
}

/// Whether any of `fields` varies along any of `axes`.
fn vary<'a>(fields: impl IntoIterator<Item = &'a Field>, axes: &[Axis]) -> bool {
    fields.into_iter().any(|field| axes.iter().any(|&axis| field.varies(axis)))
}
