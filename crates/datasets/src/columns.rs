//! The tables under `data/`, which are compiled into the crate.

use leeward_core::{Boundary, Point};

use crate::Error;

/// The columns of a table of numbers. Anything else becomes NaN, which every constructor refuses.
pub(crate) fn columns<const N: usize>(table: &str) -> [Vec<f64>; N] {
    let mut columns = [const { Vec::new() }; N];
    for row in table.lines().filter(|line| !line.starts_with('#')) {
        for (column, cell) in columns.iter_mut().zip(row.split(' ')) {
            column.push(cell.parse().unwrap_or(f64::NAN));
        }
    }
    columns
}

pub(crate) fn points(table: &str) -> Vec<Point> {
    let [x, y] = columns(table);
    x.into_iter().zip(y).map(Point::from).collect()
}

/// One polygon for each run of rows with the same parcel number.
pub(crate) fn parcels(table: &str) -> Result<Vec<Boundary>, Error> {
    let [parcel, x, y] = columns(table);
    let mut corners = x.into_iter().zip(y).map(Point::from);
    let runs = parcel.chunk_by(|a, b| a == b);
    runs.map(|run| Ok(Boundary::polygon(corners.by_ref().take(run.len()).collect())?)).collect()
}
