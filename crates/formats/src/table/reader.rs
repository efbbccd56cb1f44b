//! Opening a table: its text, its header and what its columns are.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use super::dialect::{self, Delimited, Row};
use super::header::{find_header, is_remarks, numbers};
use super::heading::{self, Heading};
use super::number::{self, Cell};
use super::units::Quantity;
use super::vocabulary::Meaning;
use super::{Column, Options, workbook};
use crate::text::{self, quoted};
use crate::{Error, Location, Noted, file, foreign};

/// The largest table that is read: 256 MiB, or some 25 years of a mast with 30 channels.
pub const MAX_BYTES: u64 = 256 << 20;
/// The most rows in a table.
pub const MAX_ROWS: usize = 5_000_000;
/// The most columns in a table.
pub const MAX_COLUMNS: usize = 4096;

/// A table whose header has been found.
pub(super) struct Table<'a> {
    pub(super) path: &'a Path,
    pub(super) options: &'a Options,
    pub(super) source: Delimited,
    /// One for each column; all empty if the table has no header.
    pub(super) headings: Vec<Heading>,
    /// The header's line, if there is one.
    pub(super) header_line: Option<usize>,
    /// The rows above the header.
    pub(super) preamble: Vec<Row>,
    /// The first rows of data, of which there is at least one.
    pub(super) sample: Vec<Row>,
    /// How many of the reader's meanings the header has.
    merit: usize,
    /// The rows are the points of a GIS layer, and no lines of the file.
    is_layer: bool,
    notes: RefCell<Vec<String>>,
}

impl<'a> Table<'a> {
    /// Opens the table whose header has most of the `meanings`.
    pub(super) fn open(
        path: &'a Path,
        options: &'a Options,
        meanings: &[Meaning],
    ) -> Result<Self, Error> {
        foreign::check_name(path)?;
        let bytes = file::unpacked(path, file::read_bytes(path, MAX_BYTES)?, MAX_BYTES)?;
        foreign::check_start(path, &bytes)?;
        if bytes.starts_with(b"PK\x03\x04") {
            return Self::of_workbook(path, options, meanings, &bytes);
        }
        let label = options.encoding.as_deref().map(|label| {
            let unknown = format!("--encoding {} is not one such as windows-1251", quoted(label));
            encoding_rs::Encoding::for_label(label.as_bytes())
                .ok_or_else(|| Location::new(path).invalid(unknown))
        });
        let (text, guessed) = text::decode_as(path, bytes, label.transpose()?)?;
        let table =
            Self::new(path, options, meanings, Delimited::detect(text::with_line_feeds(text)))?;
        if guessed {
            table.note("read as Windows-1252; if names look wrong, give --encoding");
        }
        Ok(table)
    }

    /// The table of a layer's points, from tab-separated `text` without a header.
    pub(super) fn of_points(
        path: &'a Path,
        options: &'a Options,
        headings: &[&str],
        text: String,
    ) -> Result<Self, Error> {
        let sample = dialect::head(&text, b'\t');
        if sample.is_empty() {
            return Err(Location::new(path).invalid("its first point has no coordinates"));
        }
        Ok(Self {
            path,
            options,
            source: Delimited { text, separator: b'\t', aligned: false },
            headings: headings.iter().map(|name| Heading::new(name)).collect(),
            header_line: Some(0),
            preamble: Vec::new(),
            sample,
            merit: 0,
            is_layer: true,
            notes: RefCell::default(),
        })
    }

    fn of_workbook(
        path: &'a Path,
        options: &'a Options,
        meanings: &[Meaning],
        bytes: &[u8],
    ) -> Result<Self, Error> {
        let mut sheets = workbook::sheets(path, bytes)?;
        let names = listed(sheets.iter().map(|sheet| sheet.0.as_str()));
        let at = || Location::new(path);
        // One --sheet may be meant for another of the files, so a lone sheet needs no name.
        if let Some(wanted) = options.sheet.as_ref().filter(|_| sheets.len() > 1) {
            sheets.retain(|sheet| sheet.0.trim().to_lowercase() == wanted.trim().to_lowercase());
            if sheets.is_empty() {
                return Err(
                    at().invalid(format!("no sheet is called {}; it has {names}", quoted(wanted)))
                );
            }
        }
        sheets.retain(|sheet| !sheet.1.text.trim().is_empty());
        if sheets.len() <= 1 {
            let sheet = sheets.pop().ok_or_else(|| at().invalid("the sheet is empty"))?;
            return Self::new(path, options, meanings, sheet.1);
        }
        let open = |(name, source)| Some((name, Self::new(path, options, meanings, source).ok()?));
        let mut fit: Vec<(String, Self)> = sheets.into_iter().filter_map(open).collect();
        fit.retain(|sheet| sheet.1.merit >= 2);
        match fit.pop().filter(|_| fit.is_empty()) {
            Some((name, table)) => {
                table.note(format_args!("read from sheet {}", quoted(&name)));
                Ok(table)
            }
            None => {
                Err(at().ambiguous(format!("it has the sheets {names}; choose one with --sheet")))
            }
        }
    }

    fn new(
        path: &'a Path,
        options: &'a Options,
        meanings: &[Meaning],
        source: Delimited,
    ) -> Result<Self, Error> {
        let at = || Location::new(path);
        let mut rows = dialect::head(&source.text, source.separator);
        if rows.iter().any(|row| row.1.len() > MAX_COLUMNS) {
            return Err(at().limit(MAX_COLUMNS as u64, "columns"));
        } else if rows.is_empty() {
            return Err(at().invalid("the file is empty"));
        }
        let (mut headings, mut header_line, mut merit) = (Vec::new(), None, 0);
        let start = if let Some((index, found)) = find_header(&rows, options, meanings) {
            (header_line, merit) = (Some(rows[index].0), found);
            headings = rows[index].1.iter().map(|cell| Heading::new(cell)).collect();
            let remarks = rows[index + 1..].iter().take_while(|row| is_remarks(&row.1));
            for row in remarks.clone() {
                headings.resize(headings.len().max(row.1.len()), Heading::default());
                headings
                    .iter_mut()
                    .zip(&row.1)
                    .for_each(|(heading, cell)| heading.add_remark(cell));
            }
            index + 1 + remarks.count()
        } else {
            // A first row with a flaw is still a row: only what is narrower than the data is a
            // title.
            let first = rows.iter().position(|row| numbers(&row.1) >= 2);
            let dated =
                |row: &Row| numbers(&row.1) == 1 && row.1.iter().any(|c| super::dates::is_date(c));
            let first = first.or_else(|| rows.iter().position(dated));
            let first =
                first.ok_or_else(|| at().invalid("it holds no table: no row has two numbers"))?;
            headings.resize(rows[first].1.len(), Heading::default());
            let flawed = |row: &&Row| row.1.len() == headings.len() && numbers(&row.1) > 0;
            first - rows[..first].iter().rev().take_while(flawed).count()
        };
        let sample = rows.split_off(start);
        rows.retain(|row| header_line.is_none_or(|line| row.0 < line));
        if sample.is_empty() {
            return Err(at().invalid("it has a header, but no rows of data"));
        }
        let notes = RefCell::default();
        Ok(Self {
            path,
            options,
            source,
            headings,
            header_line,
            preamble: rows,
            sample,
            merit,
            is_layer: false,
            notes,
        })
    }

    pub(super) fn at(&self) -> Location {
        Location::new(self.path)
    }

    pub(super) fn at_row(&self, line: usize) -> Location {
        if self.is_layer {
            return self.at().with_field(format_args!("point {line}"));
        }
        self.at().with_line(line)
    }

    pub(super) fn at_cell(&self, line: usize, column: usize) -> Location {
        if self.is_layer {
            return self.at().with_field(format_args!("point {line}, {}", self.label(column)));
        }
        self.at().with_line(line).with_field(self.label(column))
    }

    pub(super) fn at_column(&self, column: usize) -> Location {
        self.at().with_field(self.label(column))
    }

    /// What a message calls a column.
    pub(super) fn label(&self, column: usize) -> String {
        match self.headings[column].text.as_str() {
            "" => format!("column {}", column + 1),
            text => format!("column {}", quoted(text)),
        }
    }

    pub(super) fn note(&self, message: impl Display) {
        self.notes.borrow_mut().push(format!("{}: {message}", self.path.display()));
    }

    /// Notes that `columns` are not used, if there are any, and then the `remedy`.
    pub(super) fn note_ignored(&self, columns: impl IntoIterator<Item = usize>, remedy: &str) {
        /// More names than this would bury the note.
        const MOST_NAMED: usize = 6;
        let labels: Vec<String> = columns.into_iter().map(|column| self.label(column)).collect();
        let subject = match labels.len() {
            0 => return,
            1 => format!("{} is", labels[0]),
            2..=MOST_NAMED => format!("{} are", labels.join(", ")),
            count => {
                format!("{} and {} more are", labels[..MOST_NAMED].join(", "), count - MOST_NAMED)
            }
        };
        let separator = if remedy.is_empty() { "" } else { "; " };
        self.note(format_args!("{subject} ignored{separator}{remedy}"));
    }

    pub(super) fn finish<T>(self, value: T) -> Noted<T> {
        Noted { value, notes: self.notes.into_inner() }
    }

    /// The sample's cells in `column` that are not missing.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        let cells = self.sample.iter().filter_map(move |row| row.1.get(column));
        cells.map(String::as_str).filter(|cell| number::read(cell) != Cell::Missing)
    }

    /// The columns whose heading has `meaning`.
    pub(super) fn all(&self, meaning: Meaning) -> Vec<usize> {
        (0..self.headings.len()).filter(|&column| meaning(&self.headings[column])).collect()
    }

    /// The column with `meaning`, if there is exactly one.
    pub(super) fn only(&self, meaning: Meaning) -> Option<usize> {
        if let [column] = self.all(meaning)[..] { Some(column) } else { None }
    }

    /// The one column with `meaning`, for which no flag can choose, and which users know by `name`.
    pub(super) fn sole(&self, name: &str, meaning: Meaning) -> Result<usize, Error> {
        self.only(meaning).ok_or_else(|| {
            let offer = self.on_offer();
            self.at()
                .ambiguous(format!("it needs just one column that is called `{name}`; {offer}"))
        })
    }

    /// The column that the options name for `role`, or else the only one of the `candidates`.
    pub(super) fn choose(
        &self,
        role: Column,
        candidates: Vec<usize>,
    ) -> Result<Option<usize>, Error> {
        let what = role.words().0;
        let mut found = candidates;
        if let Some(name) = self.options.columns.get(&role).map(|name| name.trim()) {
            let all = 0..self.headings.len();
            let called =
                |exactly| all.clone().filter(move |&c| self.headings[c].is_called(name, exactly));
            let numbered = name
                .parse::<usize>()
                .ok()
                .and_then(|n| n.checked_sub(1))
                .filter(|c| all.contains(c));
            let ways: [Vec<usize>; 3] =
                [called(true).collect(), numbered.into_iter().collect(), called(false).collect()];
            found = match ways.into_iter().find(|columns| !columns.is_empty()) {
                Some(columns) => columns,
                None if name.eq_ignore_ascii_case("none") => return Ok(None),
                None => {
                    let cause = format!(
                        "there is no column {} for the {what}; {}",
                        quoted(name),
                        self.on_offer()
                    );
                    return Err(self.at().invalid(cause));
                }
            };
        }
        if found.len() > 1 {
            let names = listed(found.iter().map(|&column| self.headings[column].text.as_str()));
            let remedy = self.way_to_choose(role);
            let cause = format!("several columns could be the {what}: {names}; {remedy}");
            return Err(self.at().ambiguous(cause));
        }
        Ok(found.pop())
    }

    /// As [`choose`](Self::choose), for a column that must be there.
    pub(super) fn require(&self, role: Column, candidates: Vec<usize>) -> Result<usize, Error> {
        self.choose(role, candidates)?.ok_or_else(|| {
            let (what, offer, remedy) = (role.words().0, self.on_offer(), self.way_to_choose(role));
            self.at().ambiguous(format!("no column is named as the {what}; {offer}; {remedy}"))
        })
    }

    /// How the user can say which column has `role` in this file.
    pub(super) fn way_to_choose(&self, role: Column) -> String {
        let flag = role.words().1;
        if self.options.has_flags_for(role) {
            format!("choose one with --{flag}-column, by name or number")
        } else {
            format!("give the file a header in which just one column is called `{flag}`")
        }
    }

    fn on_offer(&self) -> String {
        let names = self.headings.iter().map(|h| h.text.as_str()).filter(|text| !text.is_empty());
        match self.header_line {
            Some(_) if self.is_layer => format!("its properties are {}", listed(names)),
            Some(line) => format!("line {line} has {}", listed(names)),
            None => format!("the {} columns have no header", self.headings.len()),
        }
    }

    /// The size of the unit that the options give `role`, or else that the heading of `column`
    /// names.
    pub(super) fn unit(
        &self,
        role: Column,
        column: usize,
        quantity: Quantity,
    ) -> Result<Option<f64>, Error> {
        let flag = if role == Column::X { "coordinate" } else { role.words().1 };
        if let Some(unit) = self.options.units.get(&role) {
            let cause = format!("--{flag}-unit {} is not {}", quoted(unit), quantity.examples());
            let size = heading::unit_in(&heading::words(unit), quantity);
            return size.map(Some).ok_or_else(|| self.at().invalid(cause));
        }
        let heading = &self.headings[column];
        let size = heading.unit(quantity);
        if size.is_none() {
            if heading.has_any_unit() || heading.mentions("bft beaufort") {
                let remedy = match role {
                    Column::X
                    | Column::Speed
                    | Column::CurveSpeed
                    | Column::Direction
                    | Column::Power
                        if self.options.has_flags_for(role) =>
                    {
                        format!("state it with --{flag}-unit")
                    }
                    _ => "correct the heading".to_owned(),
                };
                let cause = format!("its unit is not {}; {remedy}", quantity.examples());
                return Err(self.at_column(column).ambiguous(cause));
            } else if let Some(remark) = heading.strange_remark() {
                self.note(format_args!(
                    "{} of {} is not a known unit, and is ignored",
                    quoted(&remark),
                    self.label(column)
                ));
            }
        }
        Ok(size)
    }
}

/// Names in quotes, with commas between them.
pub(super) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<String> = names.take(41).map(quoted).collect();
    if let Some(last) = names.get_mut(40) {
        "…".clone_into(last);
    }
    names.join(", ")
}
