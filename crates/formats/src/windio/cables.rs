//! Substations and the collection array, in and out.

use leeward_core::Point;

use super::emit::as_comments;
use super::site;
use super::tree::{Node, Value};
use super::view::View;
use crate::Error;

const ARRAY: &str = "electrical_collection_array";
const SUBSTATIONS: &str = "electrical_substations";
const COLUMNS: [&str; 4] = ["cable_type", "cross_section", "capacity", "cost"];

/// A type of cable in a [`CollectionArray`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CableType {
    /// The conductor's cross-section, if known.
    pub cross_section_mm2: Option<f64>,
    /// What it carries. windIO names no unit: files hold turbines, MW or A.
    pub capacity: f64,
    /// Its price for a metre, if known.
    pub cost_per_m: Option<f64>,
}

impl CableType {
    /// A type of the given capacity.
    pub fn new(capacity: f64, cross_section_mm2: Option<f64>, cost_per_m: Option<f64>) -> Self {
        Self { cross_section_mm2, capacity, cost_per_m }
    }
}

/// The cables between turbines and substations.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CollectionArray {
    /// Each cable as `(from, to, index into cables)`. Turbines count from 0, and substations
    /// down from -1.
    pub edges: Vec<(i64, i64, usize)>,
    /// The types on offer.
    pub cables: Vec<CableType>,
}

impl CollectionArray {
    /// An array of `edges`, each of one of the types `cables`.
    pub fn new(edges: Vec<(i64, i64, usize)>, cables: Vec<CableType>) -> Self {
        Self { edges, cables }
    }
}

pub(super) fn substations(farm: &View) -> Result<Vec<Point>, Error> {
    let mut points = Vec::new();
    for item in farm.optional(SUBSTATIONS, View::one_or_many)?.unwrap_or_default() {
        let station = item.only(&["electrical_substation"])?.require("electrical_substation")?;
        points.extend(site::points(
            &station.only(&["coordinates", "capacity"])?.require("coordinates")?,
        )?);
    }
    Ok(points)
}

/// Replaces the substations of `farm`. Each keeps the capacity of the one that it replaces.
pub(super) fn set_substations(farm: &mut Node, points: &[Point]) {
    let old = farm.at(SUBSTATIONS);
    let mut stations = if old.is_list() { old.one_or_many_mut().to_vec() } else { Vec::new() };
    stations.resize(points.len(), Node::map([]));
    for (station, point) in stations.iter_mut().zip(points) {
        let coordinates = station.at("electrical_substation").at("coordinates");
        coordinates.remove("z");
        site::set_points(coordinates, &[*point]);
    }
    farm.set(SUBSTATIONS, Node::list(stations));
    if points.is_empty() {
        farm.remove(SUBSTATIONS);
    }
}

/// The array of one farm, whose nodes must be among `turbines` and `substations`.
pub(super) fn read(
    farm: &View,
    turbines: usize,
    substations: usize,
) -> Result<Option<CollectionArray>, Error> {
    let Some(view) = farm.get(ARRAY)? else { return Ok(None) };
    let view = view.only(&["edges", "cables"])?;
    let table = view.require("cables")?.only(&COLUMNS)?;
    let [names, sections, capacities, costs] = COLUMNS.map(|key| table.require(key)?.one_or_many());
    let (names, sections, capacities, costs) = (names?, sections?, capacities?, costs?);
    if [&sections, &capacities, &costs].iter().any(|column| column.len() != names.len()) {
        return Err(table.invalid(format!("the lengths differ among {}", COLUMNS.join(", "))));
    }
    let known =
        |view: &View| (!matches!(view.node.value, Value::Null)).then(|| view.number()).transpose();
    let cable = |i: usize| {
        Ok(CableType::new(capacities[i].positive()?, known(&sections[i])?, known(&costs[i])?))
    };
    let cables = (0..names.len()).map(cable).collect::<Result<_, Error>>()?;
    let names = names.iter().map(View::text).collect::<Result<Vec<_>, _>>()?;

    let node = |view: &View| {
        let node = view.integer()?;
        let range = -(substations as i64)..turbines as i64;
        let has =
            format!("{turbines} turbines from 0 up and {substations} substations from -1 down");
        let missing = || view.invalid(format!("there is no node {node} among {has}"));
        range.contains(&node).then_some(node).ok_or_else(missing)
    };
    let edge = |edge: &View| {
        let [from, to, cable] = &edge.one_or_many()?[..] else {
            return Err(edge.invalid("expected [from, to, cable type]"));
        };
        let name = cable.text()?;
        let index = names.iter().position(|known| *known == name);
        let index = index.or_else(|| name.parse().ok().filter(|&index| index < names.len()));
        let index = index.ok_or_else(|| cable.invalid(format!("there is no cable type {name}")))?;
        Ok((node(from)?, node(to)?, index))
    };
    let edges = view.require("edges")?.one_or_many()?.iter().map(edge).collect::<Result<_, _>>()?;
    Ok(Some(CollectionArray { edges, cables }))
}

pub(super) fn set(farm: &mut Node, array: Option<&CollectionArray>) {
    let Some(CollectionArray { edges, cables }) = array else {
        farm.remove(ARRAY);
        return;
    };
    let column = |value: fn(&CableType) -> Option<f64>| {
        Node::list(cables.iter().map(|cable| value(cable).map_or(Value::Null, Value::Float)))
    };
    let table = Node::map([
        ("cable_type", Node::list(0..cables.len() as i64)),
        ("cross_section", column(|cable| cable.cross_section_mm2)),
        ("capacity", column(|cable| Some(cable.capacity))),
        ("cost", column(|cable| cable.cost_per_m)),
    ]);
    let edges = edges.iter().map(|&(from, to, cable)| Node::list([from, to, cable as i64]));
    farm.set(ARRAY, Node::map([("edges", Node::list(edges)), ("cables", table)]));
}

/// Moves the edges of `farm` into a comment, since the turbines that they number have changed.
pub(super) fn retire_edges(farm: &mut Node) {
    if let Some(array) = farm.existing(ARRAY) {
        let edges = array.entry("edges");
        edges.comments.extend(as_comments("Before the number of turbines changed:", &edges.value));
        edges.value = Node::list::<Node>([]);
    }
}
