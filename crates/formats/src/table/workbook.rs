//! The sheets of an xlsx workbook as delimited text, so that one reader serves both.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx};

use super::dialect::Delimited;
use super::{MAX_BYTES, MAX_COLUMNS, MAX_ROWS};
use crate::{Error, Location, MAX_FILE_BYTES};

/// The name and the cells of every sheet.
pub(super) fn sheets(path: &Path, bytes: &[u8]) -> Result<Vec<(String, Delimited)>, Error> {
    let at = || Location::new(path);
    let damaged = |cause: &dyn std::fmt::Display| {
        at().invalid(format_args!("it is not a readable xlsx workbook: {cause}"))
    };
    check_unpacked_size(bytes).map_err(|cause| match cause {
        Some(cause) => damaged(&cause),
        None => at().limit(MAX_FILE_BYTES, "bytes in an unpacked workbook"),
    })?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let (mut sheets, mut room) = (Vec::new(), MAX_BYTES as usize);
    let worksheets =
        book.sheets_metadata().iter().filter(|s| s.typ == calamine::SheetType::WorkSheet);
    for name in worksheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut cells = book.worksheet_cells_reader(&name).map_err(|cause| damaged(&cause))?;
        let (mut text, mut row, mut column) = (String::new(), 0, 0);
        while let Some(cell) = cells.next_cell().map_err(|cause| damaged(&cause))? {
            let Some(value) = spelt(cell.get_value()) else { continue };
            let (to_row, to_column) =
                (cell.get_position().0 as usize, cell.get_position().1 as usize);
            if to_row >= MAX_ROWS {
                return Err(at().limit(MAX_ROWS as u64, "rows"));
            } else if to_column >= MAX_COLUMNS {
                return Err(at().limit(MAX_COLUMNS as u64, "columns"));
            } else if text.len() > room {
                return Err(at().limit(MAX_BYTES, "bytes of cells in a workbook"));
            } else if !text.is_empty() && (to_row, to_column) <= (row, column) {
                return Err(damaged(&"its cells are out of order"));
            }
            column = if to_row > row { 0 } else { column };
            text.extend(std::iter::repeat_n('\n', to_row - row));
            text.extend(std::iter::repeat_n('\t', to_column - column));
            text.push_str(&value);
            (row, column) = (to_row, to_column);
        }
        text.push('\n');
        room = room.saturating_sub(text.len());
        sheets.push((name, Delimited { text, separator: b'\t', aligned: false }));
    }
    Ok(sheets)
}

/// Unpacks the archive into nothing, which checks its sums too. `Err(None)` if it is too large.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Option<zip::result::ZipError>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    if archive.decompressed_size().is_some_and(|stated| stated > u128::from(MAX_FILE_BYTES)) {
        return Err(None);
    }
    let mut room = MAX_FILE_BYTES;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?.take(room + 1);
        let size = std::io::copy(&mut part, &mut std::io::sink()).map_err(|e| Some(e.into()))?;
        room = room.checked_sub(size).ok_or(None)?;
    }
    Ok(())
}

/// A cell as text that reads back the same, or `None` if it is empty.
fn spelt(value: &DataRef) -> Option<String> {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // With an exponent, 1.234 cannot be taken for a thousand and more.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number}e0"),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::DateTime(time) if (0.0..3e6).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
            if time.as_f64() < 1.0 {
                clock
            } else {
                format!("{year:04}-{month:02}-{day:02} {clock}")
            }
        }
        DataRef::DateTime(_) | DataRef::Error(_) => "#N/A".to_owned(),
    })
}
