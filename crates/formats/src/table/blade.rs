//! A blade's sections, and the polars of its airfoils.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Options;
use super::heading::Heading;
use super::reader::Table;
use super::units::Quantity;
use crate::text::quoted;
use crate::{Error, Noted};

/// Where a polar may lie, from the blade's own folder.
const FOLDERS: [&str; 4] = ["", "polars", "airfoils", "Airfoils"];
const ENDINGS: [&str; 5] = ["", ".csv", ".tsv", ".txt", ".xlsx"];

/// A row of a blade's table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BladeRow {
    /// The distance from the shaft, in metres.
    pub radius: f64,
    /// The length of the blade that the row stands for, if the table has that.
    pub width: Option<f64>,
    /// In metres.
    pub chord: f64,
    /// Towards the feathered position.
    pub twist_degrees: f64,
    /// The file of its airfoil.
    pub airfoil: PathBuf,
    /// That file's rows: the angle of attack in degrees, and the coefficients of lift and drag.
    pub polar: Vec<[f64; 3]>,
}

/// Reads a blade's columns `radius`, `chord`, `twist` and `airfoil`, and `width` if it has one.
///
/// An airfoil's name is that of a table with the columns `alpha`, `cl` and `cd`, beside the blade or
/// in a folder `polars` or `airfoils` there. A blade without that column has `airfoil` throughout.
/// Rows come back in the order of their radii and angles.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (blade, polar) = (folder.path().join("blade.csv"), folder.path().join("thin.csv"));
/// std::fs::write(&blade, "r [m];chord [mm];twist;airfoil\n0,1;80;20;thin\n0,4;30;2;thin\n")?;
/// std::fs::write(&polar, "alpha,cl,cd\n-10,-1.1,0.02\n10,1.1,0.02\n")?;
/// let rows = leeward_formats::table::read_blade(&blade, None)?.value;
/// assert_eq!((rows[1].chord, rows[1].polar[1]), (0.03, [10.0, 1.1, 0.02]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_blade(
    path: impl AsRef<Path>,
    airfoil: Option<&Path>,
) -> Result<Noted<Vec<BladeRow>>, Error> {
    let (path, options) = (path.as_ref(), Options::new());
    let table = Table::open(path, &options, &[is_radius, is_chord, is_twist, is_airfoil])?;
    let radius = Measure::of(&table, "radius", is_radius, Some(Quantity::Length))?;
    let chord = Measure::of(&table, "chord", is_chord, Some(Quantity::Length))?;
    let twist = Measure::of(&table, "twist", is_twist, Some(Quantity::Angle))?;
    let has_width = !table.all(is_width).is_empty();
    let width = has_width
        .then(|| Measure::of(&table, "width", is_width, Some(Quantity::Length)))
        .transpose()?;
    let names = match airfoil {
        Some(_) if !table.all(is_airfoil).is_empty() => {
            return Err(table.at().ambiguous("it names its own airfoils, so leave out --airfoil"));
        }
        Some(_) => None,
        None if table.all(is_airfoil).is_empty() => {
            return Err(table
                .at()
                .invalid("it has no column `airfoil`; add one, or give one polar with --airfoil"));
        }
        None => Some(table.sole("airfoil", is_airfoil)?),
    };

    let mut rows = Vec::new();
    table.each_row(|row| {
        let airfoil = match names {
            Some(column) => find_polar(path, row.text(column)).ok_or_else(|| {
                let name = quoted(row.text(column));
                table.at_cell(row.line(), column).invalid(format!(
                    "no table of the airfoil {name} lies beside the blade, or in `polars` or `airfoils` there"
                ))
            })?,
            None => airfoil.map(Path::to_path_buf).unwrap_or_default(),
        };
        let read = |measure: &Measure| Ok::<_, Error>(measure.unit * row.required(measure.column)?);
        rows.push(BladeRow {
            radius: read(&radius)?,
            width: width.as_ref().map(read).transpose()?,
            chord: read(&chord)?,
            twist_degrees: read(&twist)?,
            airfoil,
            polar: Vec::new(),
        });
        Ok(())
    })?;
    rows.sort_by(|a, b| a.radius.total_cmp(&b.radius));

    let mut blade = table.finish(rows);
    let mut polars = BTreeMap::new();
    for row in &mut blade.value {
        if !polars.contains_key(&row.airfoil) {
            let polar = read_polar(&row.airfoil)?;
            blade.notes.extend(polar.notes);
            polars.insert(row.airfoil.clone(), polar.value);
        }
        row.polar = polars[&row.airfoil].clone();
    }
    Ok(blade)
}

fn find_polar(blade: &Path, name: &str) -> Option<PathBuf> {
    let (folder, name) = (blade.parent()?, name.trim());
    let candidates = FOLDERS.iter().flat_map(|within| {
        ENDINGS.iter().map(move |ending| folder.join(within).join(format!("{name}{ending}")))
    });
    candidates.into_iter().find(|path| !name.is_empty() && path.is_file())
}

fn read_polar(path: &Path) -> Result<Noted<Vec<[f64; 3]>>, Error> {
    let options = Options::new();
    let table = Table::open(path, &options, &[is_angle, is_lift, is_drag])?;
    let angle = Measure::of(&table, "alpha", is_angle, Some(Quantity::Angle))?;
    let (lift, drag) =
        (Measure::of(&table, "cl", is_lift, None)?, Measure::of(&table, "cd", is_drag, None)?);
    let mut rows = Vec::new();
    table.each_row(|row| {
        // π to a few digits may come out just beyond 180°.
        let degrees = angle.unit * row.required(angle.column)?;
        let degrees = if (degrees.abs() - 180.0).abs() < 0.1 && angle.unit != 1.0 {
            180_f64.copysign(degrees)
        } else {
            degrees
        };
        rows.push([degrees, row.required(lift.column)?, row.required(drag.column)?]);
        Ok(())
    })?;
    rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
    rows.dedup();
    Ok(table.finish(rows))
}

/// A column of numbers, and the size of their unit: metres and degrees, unless it names another.
struct Measure {
    column: usize,
    unit: f64,
}

impl Measure {
    fn of(
        table: &Table<'_>,
        name: &str,
        meaning: fn(&Heading) -> bool,
        quantity: Option<Quantity>,
    ) -> Result<Self, Error> {
        let column = table.sole(name, meaning)?;
        let (heading, Some(quantity)) = (&table.headings[column], quantity) else {
            return Ok(Self { column, unit: 1.0 });
        };
        // A share of the tip's radius would pass for metres.
        let is_relative =
            heading.text.replace(' ', "").contains("/R") && quantity == Quantity::Length;
        match heading.unit(quantity) {
            Some(unit) => Ok(Self { column, unit }),
            None if is_relative || heading.has_any_unit() || heading.strange_remark().is_some() => {
                Err(table
                    .at_column(column)
                    .ambiguous(format!("its unit is not {}", quantity.examples())))
            }
            None => Ok(Self { column, unit: 1.0 }),
        }
    }
}

fn is_radius(heading: &Heading) -> bool {
    heading.starts_with("r radius radial rnodes")
}

fn is_width(heading: &Heading) -> bool {
    heading.starts_with("width dr drnodes")
}

fn is_chord(heading: &Heading) -> bool {
    heading.holds("chord") || heading.starts_with("c")
}

fn is_twist(heading: &Heading) -> bool {
    heading.holds("twist twst") || heading.starts_with("theta beta")
}

fn is_airfoil(heading: &Heading) -> bool {
    heading.holds("foil polar profil")
}

fn is_angle(heading: &Heading) -> bool {
    heading.holds("alpha alfa aoa angle α")
}

fn is_lift(heading: &Heading) -> bool {
    heading.is("cl") || heading.holds("lift")
}

fn is_drag(heading: &Heading) -> bool {
    heading.is("cd") || heading.holds("drag")
}
