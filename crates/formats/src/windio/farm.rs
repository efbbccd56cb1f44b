//! Reading `wind_farm`: one farm or several, each of one turbine type or several.

use std::ops::Range;

use leeward_core::{Farm, Point, Turbine};

use super::tree::Entry;
use super::view::View;
use super::{site, turbine};
use crate::Error;

const KEYS: [&str; 8] = [
    "name",
    "layouts",
    "turbines",
    "turbine_types",
    "electrical_substations",
    "electrical_collection_array",
    "foundations",
    "O_&_M",
];

/// All the farms of a file as one, and the way back to each.
#[derive(Debug, Clone)]
pub(super) struct Farms {
    pub farm: Farm,
    pub parts: Vec<Part>,
    pub identifiers: Option<Vec<String>>,
    pub substations: Vec<Point>,
}

/// One item of `wind_farm`.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub name: String,
    pub turbines: Range<usize>,
    /// Each type with its key in `turbine_types`, or `None` for the one in `turbines`.
    pub types: Vec<(Option<String>, Turbine)>,
    /// Which of its `layouts` is in use.
    pub layout: usize,
}

/// Reads layout number `choice` of each farm that has several, or else the first with a note.
pub(super) fn read(
    view: &View,
    choice: Option<usize>,
    notes: &mut Vec<String>,
) -> Result<Farms, Error> {
    let (mut types, mut indices, mut positions) = (Vec::<Turbine>::new(), Vec::new(), Vec::new());
    let (mut parts, mut identifiers, mut substations) = (Vec::new(), Vec::new(), Vec::new());
    let (mut crs, mut most_layouts, mut at) = (None, 0, view.clone());
    for view in view.one_or_many()? {
        let view = view.only(&KEYS)?;
        let layouts = view.require("layouts")?;
        let all = layouts.one_or_many()?;
        let chosen = if all.len() > 1 { choice.unwrap_or(0) } else { 0 };
        most_layouts = most_layouts.max(all.len());
        if all.len() > 1 && choice.is_none() {
            notes.push(layouts.note(format!("the first of {} layouts is used", all.len())));
        }
        let missing = || layouts.invalid(format!("there is no layout {chosen} (from 0)"));
        let layout = all.into_iter().nth(chosen).ok_or_else(missing)?;
        let layout = layout.only(&["coordinates", "turbine_types", "turbine_identifiers"])?;
        let coordinates = layout.require("coordinates")?;
        let points = site::points(&coordinates)?;
        check_frame(&coordinates, points.len(), &mut crs, notes)?;

        let own = own_types(&view, notes)?;
        let shared = own.iter().map(|(_, turbine)| index_of(&mut types, turbine));
        let shared: Vec<_> = shared.collect();
        indices.extend(assigned(&view, &layout, &own, points.len())?.iter().map(|&i| shared[i]));
        for name in each(&layout, "turbine_identifiers", points.len())?.unwrap_or_default() {
            identifiers.push(name.text()?);
        }
        substations.extend(super::cables::substations(&view)?);
        let name = view.optional("name", View::text)?.unwrap_or_default();
        let turbines = positions.len()..positions.len() + points.len();
        if parts.is_empty() {
            at = coordinates;
        }
        parts.push(Part { name, turbines, types: own, layout: chosen });
        positions.extend(points);
    }
    if let Some(choice) = choice.filter(|&choice| choice >= most_layouts) {
        return Err(view.invalid(format!("there is no layout {choice} (from 0)")));
    }
    let at = if parts.len() == 1 { &at } else { view };
    let farm = at.check(Farm::mixed(types, indices, positions))?;
    check_not_degrees(at, &farm)?;
    let identifiers = (identifiers.len() == farm.turbine_count()).then_some(identifiers);
    Ok(Farms { farm, parts, identifiers, substations })
}

fn index_of(types: &mut Vec<Turbine>, turbine: &Turbine) -> usize {
    types.iter().position(|known| known == turbine).unwrap_or_else(|| {
        types.push(turbine.clone());
        types.len() - 1
    })
}

/// The list `key`, which has an item for each of `count` turbines.
fn each<'a>(view: &View<'a>, key: &str, count: usize) -> Result<Option<Vec<View<'a>>>, Error> {
    let Some(list) = view.get(key)? else { return Ok(None) };
    let items = list.one_or_many()?;
    if items.len() != count {
        let lengths = format!("it has {} values for {count} turbines", items.len());
        return Err(list.invalid(format!("the lengths differ: {lengths}")));
    }
    Ok(Some(items))
}

fn own_types(
    view: &View,
    notes: &mut Vec<String>,
) -> Result<Vec<(Option<String>, Turbine)>, Error> {
    let keyed = view.optional("turbine_types", View::entries)?.unwrap_or_default();
    let keyed = keyed.into_iter().map(|(entry, view)| (Some(Entry::name(entry)), view));
    let all = keyed.chain(view.get("turbines")?.map(|view| (None, view)));
    all.map(|(key, view)| Ok((key, turbine::read(&view, notes)?))).collect()
}

/// Each turbine's index into `own`.
fn assigned(
    farm: &View,
    layout: &View,
    own: &[(Option<String>, Turbine)],
    count: usize,
) -> Result<Vec<usize>, Error> {
    if own.is_empty() {
        return Err(farm.invalid("the key `turbines` or `turbine_types` is missing or empty"));
    }
    let Some(named) = each(layout, "turbine_types", count)? else {
        let only = own.iter().position(|(key, _)| key.is_none()).or((own.len() == 1).then_some(0));
        let missing = "the key `turbine_types` is missing, and the farm has several types";
        return only.map(|index| vec![index; count]).ok_or_else(|| layout.invalid(missing));
    };
    let find = |item: &View| {
        let name = item.text()?;
        let keys = || own.iter().map(|(key, _)| key.as_deref().unwrap_or("0"));
        keys().position(|key| key == name).ok_or_else(|| {
            let known = keys().collect::<Vec<_>>().join(", ");
            item.invalid(format!("there is no turbine type {name}; the farm has {known}"))
        })
    };
    named.iter().map(find).collect()
}

fn check_frame(
    coordinates: &View,
    count: usize,
    crs: &mut Option<String>,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    if let Some(view) = coordinates.get("crs")? {
        let text = view.text()?;
        if !crs.get_or_insert_with(|| text.clone()).split_whitespace().eq(text.split_whitespace()) {
            return Err(view.unsupported("farms that differ in their `crs`"));
        }
    }
    if each(coordinates, "z", count)?.is_some() {
        let view = coordinates.require("z")?;
        if view.numbers()?.windows(2).any(|pair| pair[0] != pair[1]) {
            notes.push(view.note("not used: wakes follow the ground, at the types' hub heights"));
        }
    }
    Ok(())
}

fn check_not_degrees(at: &View, farm: &Farm) -> Result<(), Error> {
    let (low, high) = site::extent(farm.positions());
    let on_globe = low.x >= -180.0 && high.x <= 360.0 && low.y >= -180.0 && high.y <= 180.0;
    let span = low.distance(high);
    if farm.turbine_count() > 1 && on_globe && span < (farm.turbine(0).diameter() / 4.0).min(5.0) {
        return Err(at.invalid(format!(
            "the whole farm spans {span:.3} m, so these seem to be longitudes and latitudes; \
             windIO takes metres"
        )));
    }
    Ok(())
}
