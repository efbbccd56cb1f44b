//! Resource grids: Weibull sectors at many places.

use std::path::Path;

use leeward_core::Point;
use leeward_wind_resource::{Climate, Sectors, SiteClimate, WeibullRose};

use super::{numbers, read_lines, sector_count, words};
use crate::table::{self, Wind};
use crate::{Error, Location, Noted, text};

/// The widths of a row's name, and then of x, y, elevation, height, A, k, power and sector count.
const NAME: usize = 10;
const LEAD: [usize; 8] = [10, 10, 8, 5, 5, 6, 15, 3];
/// The widths of each sector's frequency in ‰, A in dm/s and k in hundredths.
const SECTOR: [usize; 3] = [4, 4, 5];

struct Node {
    line: usize,
    /// x, y and the height above the ground.
    place: [f64; 3],
    rose: WeibullRose,
}

/// Reads a `.wrg` as a [`Climate::Site`] on a grid, or an `.rsf`, which has no header, as one given
/// at points. The first sector is centred on north.
pub fn read_wrg(path: impl AsRef<Path>) -> Result<Noted<Wind>, Error> {
    let path = path.as_ref();
    let text = read_lines(path, table::MAX_BYTES)?;
    let mut lines = (1..)
        .zip(text::unfenced(&text).lines())
        .filter(|(_, line)| !line.trim().is_empty())
        .peekable();
    let header = lines.next_if(|(_, line)| words(line).count() <= 6);
    let header = header.map(|(number, line)| match numbers(path, number, words(line))?[..] {
        [nx, ny, _, _, _, ..] => Ok((nx, ny)),
        _ => Err(Location::new(path)
            .with_line(number)
            .invalid("expected the grid's columns, rows, least x, least y and cell size")),
    });
    let header = header.transpose()?;
    let mut sectors = None;
    let nodes = lines.map(|(number, line)| node(path, number, line, &mut sectors));
    let mut nodes = nodes.collect::<Result<Vec<_>, _>>()?;
    if nodes.is_empty() {
        return Err(Location::new(path).invalid("it holds no point"));
    }
    nodes.sort_by(|a, b| a.place.partial_cmp(&b.place).unwrap_or(std::cmp::Ordering::Equal));
    if let Some([first, second]) = nodes.windows(2).find(|pair| pair[0].place == pair[1].place) {
        let cause = format!("the point repeats that of line {}", first.line);
        return Err(Location::new(path).with_line(second.line).invalid(cause));
    }
    let [x, y, heights] = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> = nodes.iter().map(|node| node.place[axis]).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    });
    let height = if let [height] = heights[..] { Some(height).filter(|&h| h > 0.0) } else { None };
    let points: Vec<_> =
        nodes.iter().map(|node| Point::new(node.place[0], node.place[1])).collect();
    let roses = nodes.into_iter().map(|node| node.rose).collect();
    let site = match header {
        Some((nx, ny))
            if (x.len() as f64, y.len() as f64) == (nx, ny)
                && x.len() * y.len() * heights.len() == points.len() =>
        {
            SiteClimate::grid(x, y, heights, roses)
        }
        Some((nx, ny)) => {
            let cause = format!(
                "the header promises a full grid of {nx} by {ny}, but there are {} \
                 points on {} eastings and {} northings",
                points.len(),
                x.len(),
                y.len()
            );
            return Err(Location::new(path).invalid(cause));
        }
        None if heights.len() == 1 => SiteClimate::at_points(points, roses),
        None => return Err(Location::new(path).unsupported("scattered points at several heights")),
    };
    let site = site.map_err(|cause| Location::new(path).invalid(cause))?;
    Ok(Noted { value: Wind::new(Climate::Site(site), height), notes: Vec::new() })
}

/// Whether a row of `values` has as many sectors as it says.
fn is_complete(values: &[f64]) -> bool {
    let count = values.get(LEAD.len() - 1).copied().and_then(sector_count);
    count.is_some_and(|count| values.len() == LEAD.len() + SECTOR.len() * count)
}

/// The cells of a row in fixed columns, where numbers may touch.
fn fixed(line: &str) -> Option<Vec<&str>> {
    let mut rest = &line[line.char_indices().nth(NAME)?.0..];
    let mut cells = Vec::new();
    for &width in LEAD.iter().chain(SECTOR.iter().cycle()) {
        if rest.is_empty() {
            break;
        }
        let (cell, after) = rest.split_at_checked(width)?;
        cells.push(cell.trim_start());
        rest = after;
    }
    cells.iter().all(|cell| !cell.contains(char::is_whitespace)).then_some(cells)
}

fn node(
    path: &Path,
    number: usize,
    line: &str,
    sectors: &mut Option<Sectors>,
) -> Result<Node, Error> {
    let at = || Location::new(path).with_line(number);
    let in_columns =
        fixed(line.trim_end()).and_then(|cells| numbers(path, number, cells.into_iter()).ok());
    // Some programs only keep the numbers apart. The name is then up to three words, or none.
    let apart = (0..=3).filter_map(|name| numbers(path, number, words(line).skip(name)).ok());
    let values =
        in_columns.into_iter().chain(apart).find(|values| is_complete(values)).ok_or_else(
            || {
                at().invalid(
                    "expected a name, x, y, elevation, height, A, k, power, the number of sectors, \
             and three numbers for each sector",
                )
            },
        )?;
    let triples = values[LEAD.len()..].chunks_exact(SECTOR.len());
    let refused = |cause| at().invalid(cause);
    let sectors = match sectors {
        Some(sectors) => sectors.clone(),
        None => sectors.insert(Sectors::centred_on_north(triples.len()).map_err(refused)?).clone(),
    };
    let frequencies: Vec<f64> = triples.clone().map(|sector| sector[0] / 1000.0).collect();
    // A sector from which no wind blows may have zeros, which must not be interpolated.
    let parameter = |index: usize, per: f64| -> Vec<f64> {
        let blank = |sector: &[f64]| sector[0] == 0.0 && sector[index] == 0.0;
        triples.clone().map(|s| if blank(s) { values[3 + index] } else { s[index] / per }).collect()
    };
    let rose = WeibullRose::new(sectors, &frequencies, &parameter(1, 10.0), &parameter(2, 100.0));
    Ok(Node {
        line: number,
        place: [values[0], values[1], values[3]],
        rose: rose.map_err(refused)?,
    })
}
