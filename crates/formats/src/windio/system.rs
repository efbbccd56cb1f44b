//! A whole windIO wind energy system.

use std::ops::Range;
use std::path::{Path, PathBuf};

use leeward_core::{Boundary, Farm, FlowCases, Point};
use leeward_wake_models::WakeModel;
use leeward_wind_resource::Climate;

use super::cables::{self, CollectionArray};
use super::farm::{self, Farms};
use super::site::{self, Allowed};
use super::tree::Node;
use super::view::View;
use super::{Resource, analysis, emit, parse, relayout, resource, turbine};
use crate::{Error, Location, write_file};

const KEYS: [&str; 7] =
    ["name", "site", "wind_farm", "attributes", "optimisation", "simulation_output", "scada_data"];
const SITE_KEYS: [&str; 7] =
    ["name", "boundaries", "exclusions", "energy_resource", "bathymetry", "elevation", "roads"];
const ATTRIBUTES: [&str; 4] = ["flow_model", "analysis", "model_outputs_specification", "outputs"];
const OPTIMISATION: [&str; 5] =
    ["design_variables", "method", "constraints", "initial_design", "final_design"];

/// A windIO wind energy system: site, farms and settings.
///
/// It keeps the whole document, comments included, so that one part can be replaced and the rest
/// written back. Every `with_*` method reads its result again, so what is written can be read.
#[derive(Debug, Clone)]
pub struct System {
    document: Node,
    file: PathBuf,
    layout: Option<usize>,
    name: String,
    farms: Farms,
    boundaries: Vec<Boundary>,
    exclusions: Vec<Boundary>,
    notes: Vec<String>,
}

impl System {
    /// Reads a system, with all that it includes. The wind and the wake model are checked only
    /// when they are asked for.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let document = parse::load(path.as_ref(), &mut notes)?;
        let mut system = Self::interpret(document, path.as_ref().into(), None)?;
        system.notes.splice(..0, notes);
        Ok(system)
    }

    /// A system of `farm`. It is valid windIO once [`with_climate`](Self::with_climate) or
    /// [`with_resource`](Self::with_resource) has given it a wind.
    ///
    /// windIO demands a boundary. Until [`with_boundaries`](Self::with_boundaries) gives one, it is
    /// the rectangle that lies one rotor diameter outside the turbines.
    pub fn new(name: &str, farm: &Farm) -> Result<Self, Error> {
        let layout = Node::map([("coordinates", site::points_node(farm.positions()))]);
        let wind_farm = Node::map([
            ("name", name.into()),
            ("layouts", Node::list([layout])),
            ("turbines", turbine::node(farm.turbine(0))),
        ]);
        let site = Node::map([("name", name.into())]);
        let document = Node::map([("name", name.into()), ("site", site), ("wind_farm", wind_farm)]);
        let system = Self::interpret(document, name.into(), None)?;
        system.with_farm(farm)?.with_boundaries(&[])
    }

    fn interpret(document: Node, file: PathBuf, layout: Option<usize>) -> Result<Self, Error> {
        let root = View::root(&document, &file)?;
        let parts = ["layouts", "performance", "wind_resource", "energy_resource"];
        if !root.has("wind_farm") && (document.is_list() || parts.iter().any(|key| root.has(key))) {
            let cause =
                "this is only a part of a wind energy system, which has `site` and `wind_farm`";
            return Err(root.invalid(cause));
        }
        let root = root.only(&KEYS)?;
        root.get("attributes")?.map(|view| view.only(&ATTRIBUTES)).transpose()?;
        root.get("optimisation")?.map(|view| view.only(&OPTIMISATION)).transpose()?;
        let site = root.require("site")?.only(&SITE_KEYS)?;
        let mut notes = Vec::new();
        let farms = farm::read(&root.require("wind_farm")?, layout, &mut notes)?;
        let mut boundaries = site.optional("boundaries", site::outlines)?.unwrap_or_default();
        let mut exclusions = site.optional("exclusions", site::outlines)?.unwrap_or_default();
        if let Some(areas) = constraint(&root, "area_constraints")? {
            let areas = areas.only(&["parcels", "exclusion_zones"])?;
            boundaries = areas.optional("parcels", site::outlines)?.unwrap_or(boundaries);
            exclusions
                .extend(areas.optional("exclusion_zones", site::outlines)?.unwrap_or_default());
        }
        notes.extend(run_note(&root)?);
        let name = root.optional("name", View::text)?;
        let name =
            name.unwrap_or_else(|| file.file_stem().unwrap_or_default().display().to_string());
        Ok(Self { document, file, layout, name, farms, boundaries, exclusions, notes })
    }

    fn root(&self) -> Result<View<'_>, Error> {
        View::root(&self.document, &self.file)
    }

    fn edited(&self, edit: impl FnOnce(&mut Node)) -> Result<Self, Error> {
        let mut document = self.document.clone();
        edit(&mut document);
        Self::interpret(document, self.file.clone(), self.layout)
    }

    /// The system's name, or else its file's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Every turbine, in the file's order. Several farms are joined, so that each wakes the others.
    pub fn farm(&self) -> &Farm {
        &self.farms.farm
    }

    /// The name of each of the file's farms, and which turbines of [`farm`](Self::farm) it owns.
    pub fn farms(&self) -> impl ExactSizeIterator<Item = (&str, Range<usize>)> {
        self.farms.parts.iter().map(|part| (part.name.as_str(), part.turbines.clone()))
    }

    /// The turbines' identifiers, if all have one.
    pub fn turbine_identifiers(&self) -> Option<&[String]> {
        self.farms.identifiers.as_deref()
    }

    /// Where turbines may stand: the parcels under `optimisation`, or else the site's boundaries.
    pub fn boundaries(&self) -> &[Boundary] {
        &self.boundaries
    }

    /// Where they may not: the site's exclusions, and the zones under `optimisation`.
    pub fn exclusions(&self) -> &[Boundary] {
        &self.exclusions
    }

    /// The substations of all the farms.
    pub fn substations(&self) -> &[Point] {
        &self.farms.substations
    }

    /// What was assumed or left unused in the farms. The wind has [notes](Resource::notes) too.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The wind.
    pub fn resource(&self) -> Result<Resource, Error> {
        Resource::of_energy(self.root()?.require("site")?.require("energy_resource")?)
    }

    /// The flow cases of the wind for the farm.
    pub fn flow_cases(&self) -> Result<FlowCases, Error> {
        self.resource()?.flow_cases(self.farm())
    }

    /// The wake model of `attributes.analysis`, unless that says nothing of wakes.
    ///
    /// The deficit's name picks a preset, and each other setting changes one of its roles.
    pub fn wake_model(&self) -> Result<Option<WakeModel>, Error> {
        self.root()?.descend(&["attributes", "analysis"])?.map_or(Ok(None), analysis::read)
    }

    /// The least distance between turbines that `optimisation` asks for, in metres.
    pub fn minimum_spacing(&self) -> Result<Option<f64>, Error> {
        let Some(view) = constraint(&self.root()?, "minimum_spacing")? else { return Ok(None) };
        let view = view.only(&["radius", "major_axis", "minor_axis", "orientation"])?;
        if view.has("major_axis") || view.has("minor_axis") {
            return Err(view.unsupported("an elliptical `minimum_spacing`"));
        }
        view.require("radius")?.positive().map(Some)
    }

    /// The cables of all the farms, numbered as [`farm`](Self::farm) and
    /// [`substations`](Self::substations) are.
    pub fn collection_array(&self) -> Result<Option<CollectionArray>, Error> {
        let (mut all, mut stations) = (None, 0);
        let farms = self.root()?.require("wind_farm")?.one_or_many()?;
        for (view, part) in farms.iter().zip(&self.farms.parts) {
            // A farm numbers from its own first turbine and substation, and on into later farms.
            let first = part.turbines.start;
            let left = (self.farm().turbine_count() - first, self.substations().len() - stations);
            if let Some(own) = cables::read(view, left.0, left.1)? {
                let all = all.get_or_insert_with(|| CollectionArray::new(Vec::new(), Vec::new()));
                let node = |n: i64| if n < 0 { n - stations as i64 } else { n + first as i64 };
                let known = all.cables.len();
                all.edges.extend(own.edges.iter().map(|e| (node(e.0), node(e.1), e.2 + known)));
                all.cables.extend(own.cables);
            }
            stations += cables::substations(view)?.len();
        }
        Ok(all)
    }

    /// The same system with layout number `index`, from 0, of each farm that has several.
    pub fn with_layout_index(&self, index: usize) -> Result<Self, Error> {
        Self::interpret(self.document.clone(), self.file.clone(), Some(index))
    }

    /// The same system with other positions, types or number of turbines.
    ///
    /// Identifiers follow their turbines: by index if the number is the same, and otherwise by
    /// place. A new turbine joins the farm of the nearest old one, so with several farms the
    /// order may change. Cable edges and ground heights that no longer hold become comments.
    pub fn with_farm(&self, farm: &Farm) -> Result<Self, Error> {
        self.edited(|document| relayout::apply(document.at("wind_farm"), &self.farms, farm))
    }

    /// The same system with these identifiers, one for each turbine.
    pub fn with_turbine_identifiers(&self, names: &[String]) -> Result<Self, Error> {
        let (found, count) = (names.len(), self.farm().turbine_count());
        if found != count {
            let cause = format!("{found} identifiers were given for {count} turbines");
            return Err(Location::new(&self.file).invalid(cause));
        }
        self.edited(|document| {
            let farms = document.at("wind_farm").one_or_many_mut();
            for (farm, part) in farms.iter_mut().zip(&self.farms.parts) {
                let own = Node::list(names[part.turbines.clone()].iter().map(String::as_str));
                farm.at("layouts").one_or_many_mut()[part.layout].set("turbine_identifiers", own);
            }
        })
    }

    /// The same system in another wind.
    pub fn with_climate(&self, climate: &Climate) -> Result<Self, Error> {
        let wind = resource::node(climate, self.farm(), Location::new(&self.file))?;
        let resource = Node::map([("name", self.name().into()), ("wind_resource", wind)]);
        let system =
            self.edited(|document| document.at("site").set("energy_resource", resource))?;
        system.resource().map(|_| system)
    }

    /// The same system in the wind of a windIO or NetCDF file.
    pub fn with_resource(&self, resource: &Resource) -> Result<Self, Error> {
        self.edited(|document| {
            document.at("site").set("energy_resource", resource.node(self.name()))
        })
    }

    /// The same system within other boundaries; with none, within a rectangle around the turbines.
    pub fn with_boundaries(&self, boundaries: &[Boundary]) -> Result<Self, Error> {
        self.edited(|document| {
            remove_area(document, "parcels");
            let entry = document.at("site").entry("boundaries");
            entry.value = site::outlines_node(boundaries, Allowed::Inside);
            entry.comments.retain(|comment| comment != STAND_IN);
            if boundaries.is_empty() {
                entry.value.set("polygons", Node::list([rectangle(self.farm())]));
                entry.comments.push(STAND_IN.into());
            }
        })
    }

    /// The same system with other exclusions.
    pub fn with_exclusions(&self, exclusions: &[Boundary]) -> Result<Self, Error> {
        self.edited(|document| {
            remove_area(document, "exclusion_zones");
            document
                .at("site")
                .set("exclusions", site::outlines_node(exclusions, Allowed::Outside));
            if exclusions.is_empty() {
                document.at("site").remove("exclusions");
            }
        })
    }

    /// The same system with other substations and cables. With several farms, the first holds them.
    pub fn with_collection_array(
        &self,
        substations: &[Point],
        array: &CollectionArray,
    ) -> Result<Self, Error> {
        let system = self.edited(|document| {
            for (index, farm) in document.at("wind_farm").one_or_many_mut().iter_mut().enumerate() {
                if index > 0 || self.farms.parts.len() > 1 || substations != self.substations() {
                    cables::set_substations(farm, if index == 0 { substations } else { &[] });
                }
                cables::set(farm, (index == 0).then_some(array));
            }
        })?;
        system.collection_array().map(|_| system)
    }

    /// Writes the system as one YAML file, replacing `path` only once all is written.
    ///
    /// Included YAML is written in place. NetCDF files stay included, by their path from `path`.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new(".")).canonicalize().unwrap_or_default();
        write_file(path, emit::document(&self.document, &folder))
    }
}

const STAND_IN: &str = " No boundary was given. This rectangle only surrounds the turbines.";

fn rectangle(farm: &Farm) -> Node {
    let margin = farm.turbines().map(|turbine| turbine.diameter()).fold(0.0, f64::max);
    let (low, high) = site::extent(farm.positions());
    let (west, south, east, north) =
        (low.x - margin, low.y - margin, high.x + margin, high.y + margin);
    site::points_node(
        &[(west, south), (east, south), (east, north), (west, north)].map(Point::from),
    )
}

fn constraint<'a>(root: &View<'a>, key: &str) -> Result<Option<View<'a>>, Error> {
    let Some(constraints) = root.descend(&["optimisation", "constraints"])? else {
        return Ok(None);
    };
    constraints.only(&["minimum_spacing", "area_constraints"])?.get(key)
}

/// A note if the system picks out some flow cases, which other tools do for their output files.
fn run_note(root: &View) -> Result<Option<String>, Error> {
    let path = ["attributes", "model_outputs_specification", "run_configuration"];
    let Some(run) = root.descend(&path)? else { return Ok(None) };
    let is_subset = run.entries()?.iter().any(|(_, v)| v.has("subset") || v.has("specific_values"));
    Ok(is_subset.then(|| run.note("not applied: a year's energy takes all of the wind")))
}

/// Removes areas under `optimisation`, which would overrule or add to the site's.
fn remove_area(document: &mut Node, key: &str) {
    let path = ["optimisation", "constraints", "area_constraints"];
    if let Some(areas) = path.into_iter().try_fold(document, Node::existing) {
        areas.remove(key);
    }
}
