//! Tables of places: layouts and receptors.

use std::path::Path;

use leeward_core::Point;

use super::number::{self, Cell};
use super::reader::Table;
use super::rows::{Record, is_mark};
use super::units::Quantity;
use super::vocabulary::{self, Meaning};
use super::{Column, Options, heading};
use crate::projection::look_like_degrees;
use crate::{Error, Noted, Projection};

const MEANINGS: [Meaning; 5] = [
    vocabulary::easting,
    vocabulary::northing,
    vocabulary::longitude,
    vocabulary::latitude,
    vocabulary::name,
];

/// Where turbines stand, in the file's order. Every list has one entry for each turbine.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The positions, in metres.
    pub positions: Vec<Point>,
    /// The names; where the file gives none, the number from 1.
    pub names: Vec<String>,
    /// The name of each turbine's type, if the file has such a column.
    pub types: Option<Vec<String>>,
    /// The hub heights, where the file gives them.
    pub hub_heights: Vec<Option<f64>>,
    /// The rotor diameters, where the file gives them.
    pub diameters: Vec<Option<f64>>,
    /// The map that longitudes and latitudes were put on. Pass it to the readers of the site's
    /// other files.
    pub projection: Option<Projection>,
}

/// A place where noise is assessed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Receptor {
    /// Its name; where the file gives none, its number from 1.
    pub name: String,
    /// Its position, in metres.
    pub position: Point,
    /// Its height above the ground, if given.
    pub height: Option<f64>,
    /// The highest level allowed there, if given.
    pub limit_dba: Option<f64>,
}

/// Reads turbine positions, with their names, types, hub heights and diameters if it has them.
///
/// Longitudes and latitudes are put on the options' projection, or else on a local map around the
/// turbines.
pub fn read_layout(path: impl AsRef<Path>, options: &Options) -> Result<Noted<Layout>, Error> {
    let table = Table::open(path.as_ref(), options, &MEANINGS)?;
    let mut places = Places::new(&table)?;
    let type_column = table.choose(Column::Type, table.all(vocabulary::turbine_type))?;
    let height =
        Length::new(&table, table.choose(Column::Height, table.all(vocabulary::hub_height))?)?;
    let diameter = Length::new(&table, table.only(vocabulary::diameter))?;
    if let Some(&column) = table.all(vocabulary::height).first().filter(|_| height.column.is_none())
    {
        let label = table.label(column);
        table.note(format_args!(
            "{label} is ignored; if it is the hub height, give --height-column"
        ));
    }
    let (mut types, mut hub_heights, mut diameters) = (Vec::new(), Vec::new(), Vec::new());
    table.each_row(|row| {
        types.extend(type_column.map(|column| row.text(column).to_owned()));
        hub_heights.push(height.read(row)?);
        diameters.push(diameter.read(row)?);
        places.add(row)
    })?;
    let projection = places.put_on_map(true)?;
    let Places { positions, names, .. } = places;
    let types = type_column.map(|_| types);
    Ok(table.finish(Layout { positions, names, types, hub_heights, diameters, projection }))
}

/// Reads receptors, with their names, heights and noise limits if it has them.
///
/// Longitudes and latitudes need the projection of the layout in the options.
pub fn read_receptors(
    path: impl AsRef<Path>,
    options: &Options,
) -> Result<Noted<Vec<Receptor>>, Error> {
    let table = Table::open(path.as_ref(), options, &MEANINGS)?;
    let mut places = Places::new(&table)?;
    let mut heights = table.all(vocabulary::height);
    if heights.len() > 1 {
        // Beside a height, z is the level of the ground.
        heights.retain(|&column| !table.headings[column].starts_with("z"));
    }
    let height = Length::new(&table, table.choose(Column::Height, heights)?)?;
    let limit = table.choose(Column::Limit, table.all(vocabulary::limit))?;
    let used = [places.name, Some(places.axes[0]), Some(places.axes[1]), height.column, limit];
    for column in (0..table.headings.len()).filter(|column| !used.contains(&Some(*column))) {
        if table.cells(column).any(|cell| number::read(cell).is_number()) {
            table.note(format_args!("{} is ignored", table.label(column)));
        }
    }
    let mut extras = Vec::new();
    table.each_row(|row| {
        extras.push((height.read(row)?, row.optional(limit)?));
        places.add(row)
    })?;
    places.put_on_map(false)?;
    let rows = places.names.into_iter().zip(places.positions).zip(extras);
    let receptors = rows.map(|((name, position), (height, limit_dba))| Receptor {
        name,
        position,
        height,
        limit_dba,
    });
    let receptors = receptors.collect();
    Ok(table.finish(receptors))
}

/// A column of lengths that a table may have.
struct Length<'a> {
    table: &'a Table<'a>,
    column: Option<usize>,
    unit: f64,
}

impl<'a> Length<'a> {
    fn new(table: &'a Table, column: Option<usize>) -> Result<Self, Error> {
        let unit = column.map(|c| table.unit(Column::Height, c, Quantity::Length)).transpose()?;
        Ok(Self { table, column, unit: unit.flatten().unwrap_or(1.0) })
    }

    fn read(&self, row: &Record) -> Result<Option<f64>, Error> {
        match (row.optional(self.column)?, self.column) {
            (Some(value), Some(column)) if value < 0.0 => {
                Err(self.table.at_cell(row.line(), column).invalid(format!("{value} is negative")))
            }
            (value, _) => Ok(value.map(|value| value * self.unit)),
        }
    }
}

/// What the coordinates are in.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Degrees,
    /// The size of each axis's unit, and whether the user vouched for it.
    Length([f64; 2], bool),
}

/// The names and coordinates of a table's rows.
struct Places<'a> {
    table: &'a Table<'a>,
    axes: [usize; 2],
    unit: Unit,
    name: Option<usize>,
    positions: Vec<Point>,
    names: Vec<String>,
    lines: Vec<usize>,
}

impl<'a> Places<'a> {
    fn new(table: &'a Table) -> Result<Self, Error> {
        let (mut x, mut y) = (table.all(vocabulary::easting), table.all(vocabulary::northing));
        if y.len() > 1 {
            // Beside a northing, N counts the rows.
            y.retain(|&column| !table.headings[column].is("n"));
        }
        let mut name = table.all(vocabulary::name).first().copied();
        if table.header_line.is_none() {
            (name, x, y) = unnamed_columns(table);
        } else if (x.is_empty() || y.is_empty()) && !table.all(vocabulary::longitude).is_empty() {
            (x, y) = (table.all(vocabulary::longitude), table.all(vocabulary::latitude));
        }
        let axes = [table.require(Column::X, x)?, table.require(Column::Y, y)?];
        let [east, north] = axes.map(|column| &table.headings[column]);
        if axes[0] == axes[1] {
            let cause = "it cannot be both coordinates; give --x-column and --y-column";
            return Err(table.at_column(axes[0]).ambiguous(cause));
        }
        let stated = table.options.units.get(&Column::X);
        let degrees = match stated {
            Some(unit) => heading::unit_in(&heading::words(unit), Quantity::Angle) == Some(1.0),
            None => {
                let in_degrees = east.unit(Quantity::Angle) == Some(1.0);
                let named = vocabulary::longitude(east) && vocabulary::latitude(north);
                in_degrees || (named && east.unit(Quantity::Length).is_none())
            }
        };
        let size = |axis: usize| table.unit(Column::X, axes[axis], Quantity::Length);
        let unit = if degrees {
            Unit::Degrees
        } else {
            let (x, y) = (size(0)?, size(1)?);
            let sizes = [x.or(y).unwrap_or(1.0), y.or(x).unwrap_or(1.0)];
            Unit::Length(sizes, stated.is_some() || sizes[0] >= 1e3)
        };
        let worded = |&column: &usize| table.cells(column).any(|c| number::read(c) == Cell::Text);
        let name = name.or_else(|| Some(0).filter(|first| !axes.contains(first)).filter(worded));
        Ok(Self {
            table,
            axes,
            unit,
            name,
            positions: Vec::new(),
            names: Vec::new(),
            lines: Vec::new(),
        })
    }

    fn add(&mut self, row: &Record) -> Result<(), Error> {
        let read = |axis: usize| {
            let column = self.axes[axis];
            match self.unit {
                Unit::Length(sizes, _) => Ok(row.required(column)? * sizes[axis]),
                Unit::Degrees => number::ungrouped(row.text(column))
                    .or_else(|| number::sexagesimal(row.text(column)))
                    .filter(|_| !row.broken)
                    .ok_or_else(|| row.not_a_number(column)),
            }
        };
        self.positions.push(Point::new(read(0)?, read(1)?));
        let name = self.name.map(|column| row.text(column)).filter(|name| !name.is_empty());
        self.names.push(name.map_or_else(|| self.positions.len().to_string(), str::to_owned));
        self.lines.push(row.line());
        Ok(())
    }

    /// Projects degrees, and refuses metres that look like degrees.
    fn put_on_map(&mut self, is_layout: bool) -> Result<Option<Projection>, Error> {
        let (table, given) = (self.table, self.table.options.projection);
        if let Unit::Length(_, vouched) = self.unit {
            // A lone turbine gives the same energy wherever it stands.
            let matters = !is_layout || self.positions.len() > 1;
            if !vouched && matters && look_like_degrees(&self.positions) {
                return Err(table.at().ambiguous(
                    "the coordinates look like degrees of longitude and latitude, not metres; head \
                     the columns `longitude` and `latitude`, or give --coordinate-unit deg (x is the \
                     longitude), km or m",
                ));
            }
            if !is_layout && !vouched && given.is_some_and(|map| map.is_local()) {
                let cause = "it is in metres, but the layout is in degrees; name this file's map \
                     with --utm-zone";
                return Err(table.at().ambiguous(cause));
            }
            return self.check_metres().map(|()| None);
        }
        let on_earth = |p: &Point| Projection::local(p.x, p.y).is_some();
        if let Some(index) = self.positions.iter().position(|p| !on_earth(p)) {
            let Point { x, y } = self.positions[index];
            let cause = format!(
                "({x}, {y}) is no longitude and latitude; for metres give --coordinate-unit m"
            );
            return Err(table.at().with_line(self.lines[index]).ambiguous(cause));
        }
        let projection =
            given.or_else(|| Projection::around(&self.positions).filter(|_| is_layout));
        let projection = projection.ok_or_else(|| {
            table.at().ambiguous(
                "it is in degrees, but the layout is in metres; name the layout's map with \
                 --utm-zone",
            )
        })?;
        for (position, &line) in self.positions.iter_mut().zip(&self.lines) {
            let Point { x, y } = *position;
            *position = projection.project(x, y).ok_or_else(|| {
                let meridian = projection.origin_degrees().0;
                let cause =
                    format!("longitude {x} is too far from the map's meridian of {meridian}");
                table.at().with_line(line).invalid(cause)
            })?;
        }
        if given.is_none() {
            let (longitude, latitude) = projection.origin_degrees();
            table.note(format_args!(
                "degrees are projected to metres east and north of longitude {longitude}, \
                 latitude {latitude}; for UTM give --utm-zone"
            ));
        }
        Ok(Some(projection))
    }

    /// Refuses coordinates beyond any map, and marks for a missing one.
    fn check_metres(&self) -> Result<(), Error> {
        for (axis, &column) in self.axes.iter().enumerate() {
            let values = self.positions.iter().map(|p| if axis == 0 { p.x } else { p.y });
            // -999 is a place like any other, unless all the rest lie far from it.
            let mut real = values.clone().filter(|&value| !is_mark(value)).peekable();
            let far = real.peek().is_some() && real.all(|value| value > 5e4);
            if let Some((index, value)) =
                values.enumerate().find(|(_, v)| v.abs() > 1e9 || (far && is_mark(*v)))
            {
                let cause = format!("{value} is not a coordinate on this map");
                return Err(self.table.at_cell(self.lines[index], column).invalid(cause));
            }
        }
        Ok(())
    }
}

/// The name, x and y of a table without a header: two columns of numbers, after any that names or
/// counts the rows.
fn unnamed_columns(table: &Table) -> (Option<usize>, Vec<usize>, Vec<usize>) {
    let filled: Vec<usize> =
        (0..table.headings.len()).filter(|&c| table.cells(c).next().is_some()).collect();
    let numeric = |column: usize| table.cells(column).any(|cell| number::read(cell).is_number());
    let counts = |column: usize| {
        let values: Vec<_> = table.cells(column).filter_map(number::ungrouped).collect();
        values.len() > 1 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    };
    match filled[..] {
        [x, y] => (None, vec![x], vec![y]),
        [name, x, y] if !numeric(name) || counts(name) => (Some(name), vec![x], vec![y]),
        [x, y, name] if !numeric(name) => (Some(name), vec![x], vec![y]),
        _ => (None, Vec::new(), Vec::new()),
    }
}
