//! Boundaries from GeoJSON.
//!
//! ```
//! use leeward_formats::{geojson, table::Options};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("site.geojson");
//! let square = "[[0, 0], [2000, 0], [2000, 2000], [0, 2000], [0, 0]]";
//! std::fs::write(&path, format!(r#"{{"type": "Polygon", "coordinates": [{square}]}}"#))?;
//! assert_eq!(geojson::read_areas(&path, &Options::new())?.value.outlines.len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::Path;

use leeward_core::{Boundary, Point};
use serde_json::Value;

use crate::table::Options;
use crate::text::{self, quoted};
use crate::{Error, Location, Noted, Projection, file};

/// The largest GeoJSON file that is read: 16 MiB, or some 400,000 corners.
pub const MAX_BYTES: u64 = 16 << 20;

/// The polygons of a file, in metres.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Areas {
    /// The outer ring of each polygon.
    pub outlines: Vec<Boundary>,
    /// The holes in them.
    pub holes: Vec<Boundary>,
}

/// A ring, where it is in the file, and whether it is a hole.
type Ring = (Vec<Point>, String, bool);

/// Reads every polygon, and every line that closes on itself. Other geometry is skipped, with a
/// note.
///
/// Longitudes and latitudes, which the standard prescribes, need the projection of the layout in
/// the options. Coordinates too large for degrees, or in a named projected system, are taken as
/// metres on the layout's own map.
pub fn read_areas(path: impl AsRef<Path>, options: &Options) -> Result<Noted<Areas>, Error> {
    let path = path.as_ref();
    let at = || Location::new(path);
    let root: Value = serde_json::from_str(text::unfenced(&file::read_text(path, MAX_BYTES)?))
        .map_err(|cause| {
            at().with_line(cause.line()).invalid(format_args!("it is not JSON: {cause}"))
        })?;
    let (mut rings, mut skipped) = (Vec::new(), 0);
    collect(&root, "", &mut rings, &mut skipped).map_err(|(field, cause)| {
        if field.is_empty() { at() } else { at().with_field(field.trim_start_matches('.')) }
            .invalid(cause)
    })?;
    if rings.is_empty() {
        return Err(at().invalid("it holds no polygon"));
    }
    let system = root.pointer("/crs/properties/name").and_then(Value::as_str);
    let projection = projection(path, system, &rings, options)?;
    let mut areas = Areas::default();
    for (mut corners, field, is_hole) in rings {
        let at = || at().with_field(field.trim_start_matches('.'));
        if let Some(projection) = projection {
            for corner in &mut corners {
                let cause = format!(
                    "longitude {}, latitude {} is far from the layout; is the longitude first?",
                    corner.x, corner.y
                );
                *corner =
                    projection.project(corner.x, corner.y).ok_or_else(|| at().invalid(cause))?;
            }
        }
        let polygon = Boundary::polygon(corners).map_err(|cause| at().invalid(cause))?;
        if is_hole { &mut areas.holes } else { &mut areas.outlines }.push(polygon);
    }
    let note = format!(
        "{}: points and open lines, which bound no area, are skipped: {skipped}",
        path.display()
    );
    Ok(Noted { value: areas, notes: Some(note).filter(|_| skipped > 0).into_iter().collect() })
}

/// The map that the rings must be put on, or `None` if they are in metres already.
fn projection(
    path: &Path,
    system: Option<&str>,
    rings: &[Ring],
    options: &Options,
) -> Result<Option<Projection>, Error> {
    let at = || Location::new(path);
    let code =
        system.and_then(|name| name.rsplit([':', '/']).next()).map(|code| code.parse::<u32>());
    let corners = || rings.iter().flat_map(|ring| &ring.0);
    let in_range = corners().all(|corner| corner.x.abs() <= 360.0 && corner.y.abs() <= 90.0);
    match (code, options.projection) {
        (Some(Ok(3857 | 3395 | 900_913)), _) => {
            Err(at()
                .unsupported("Mercator coordinates, whose metres are not true; save it as WGS 84"))
        }
        // The EPSG's geographic systems are numbered from 4000.
        (None | Some(Ok(4000..5000) | Err(_)), projection) if in_range => {
            projection.map(Some).ok_or_else(|| {
                at().ambiguous(
                    "it is in degrees, but the layout is in metres; name the layout's map with \
                 --utm-zone",
                )
            })
        }
        (_, Some(projection)) if projection.is_local() => {
            let cause = "it is in metres, but the layout is in degrees; name this file's map with \
                 --utm-zone";
            Err(at().ambiguous(cause))
        }
        _ => Ok(None),
    }
}

/// Gathers the rings of the object at `field`. A failure is a field and a cause.
fn collect(
    object: &Value,
    field: &str,
    rings: &mut Vec<Ring>,
    skipped: &mut usize,
) -> Result<(), (String, String)> {
    let coordinates = format!("{field}.coordinates");
    let kind =
        object["type"].as_str().ok_or((field.to_owned(), "it has no GeoJSON `type`".to_owned()))?;
    let mut members = |key: &str| {
        let members = list(&object[key], &format!("{field}.{key}"))?;
        members.into_iter().try_for_each(|(member, field)| collect(member, &field, rings, skipped))
    };
    let polygons = match kind.to_ascii_lowercase().as_str() {
        "featurecollection" => return members("features"),
        "geometrycollection" => return members("geometries"),
        "feature" if object["geometry"].is_null() => Vec::new(),
        "feature" => {
            return collect(&object["geometry"], &format!("{field}.geometry"), rings, skipped);
        }
        "polygon" => vec![(&object["coordinates"], coordinates)],
        "multipolygon" => list(&object["coordinates"], &coordinates)?,
        "linestring" | "multilinestring" => {
            let lone = kind.eq_ignore_ascii_case("linestring");
            let lines = if lone {
                vec![(&object["coordinates"], coordinates)]
            } else {
                list(&object["coordinates"], &coordinates)?
            };
            for (line, field) in lines {
                match ring(line, &field)? {
                    corners if corners.len() > 3 && corners.first() == corners.last() => {
                        rings.push((corners, field, false))
                    }
                    _ => *skipped += 1,
                }
            }
            Vec::new()
        }
        "point" | "multipoint" => {
            *skipped += 1;
            Vec::new()
        }
        _ => return Err((field.to_owned(), format!("{} is no GeoJSON type", quoted(kind)))),
    };
    for (polygon, field) in polygons {
        for (index, (corners, field)) in list(polygon, &field)?.into_iter().enumerate() {
            rings.push((ring(corners, &field)?, field, index > 0));
        }
    }
    Ok(())
}

/// The entries of a list, each with its field.
fn list<'a>(value: &'a Value, field: &str) -> Result<Vec<(&'a Value, String)>, (String, String)> {
    let entries = value.as_array().ok_or((field.to_owned(), "expected a list".to_owned()))?;
    Ok(entries.iter().zip(0..).map(|(entry, index)| (entry, format!("{field}[{index}]"))).collect())
}

fn ring(value: &Value, field: &str) -> Result<Vec<Point>, (String, String)> {
    let corner = |(corner, field): (&Value, String)| {
        let point = corner[0].as_f64().zip(corner[1].as_f64()).map(Point::from);
        point.ok_or((field, "expected a position of two numbers".to_owned()))
    };
    list(value, field)?.into_iter().map(corner).collect()
}
