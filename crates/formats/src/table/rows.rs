//! Walking the rows of data in a table, and reading the numbers in them.

use std::cell::OnceCell;

use csv::StringRecord;

use super::dialect::{self, clean};
use super::number::{self, Cell, Evidence};
use super::reader::Table;
use super::{DecimalMark, MAX_ROWS, dates};
use crate::Error;
use crate::text::quoted;

/// The labels of a row that sums up the others.
const SUMMARIES: [&str; 16] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "mean",
    "average",
    "avg",
    "mittelwert",
    "min",
    "max",
    "minimum",
    "maximum",
    "count",
];

/// One row of data.
pub(super) struct Record<'a> {
    table: &'a Table<'a>,
    marks: &'a Marks,
    cells: &'a StringRecord,
    /// The row has lost cells, so that those it has cannot be trusted.
    pub(super) broken: bool,
}

/// What is known of the decimal mark.
struct Marks {
    /// From the first rows: each column's own, or else that of the others.
    columns: Vec<Option<DecimalMark>>,
    /// From every row, if it comes to that.
    file: OnceCell<Option<DecimalMark>>,
}

/// Things of one kind that were found in the rows: how many, and the first.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    first: String,
}

impl Tally {
    pub(super) fn add(&mut self, line: impl FnOnce() -> usize, text: &str) {
        if self.count == 0 {
            let cell = if text.is_empty() { "an empty cell".to_owned() } else { quoted(text) };
            self.first = format!("{cell} on line {}", line());
        }
        self.count += 1;
    }

    /// The count after `what`, with the first.
    pub(super) fn describe(&self, what: &str) -> Option<String> {
        (self.count > 0).then(|| format!("{what}: {}, the first being {}", self.count, self.first))
    }
}

impl Table<'_> {
    /// Calls `visit` with every row of data. Empty rows are passed over, and so, with a note, are
    /// comments, totals, footers and repeats of the header.
    pub(super) fn each_row(
        &self,
        mut visit: impl FnMut(&Record) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (text, marks) = (&self.source.text, self.marks());
        let start = self.sample[0].0;
        let width = self.headings.len();
        let hashes_are_names =
            2 * self.sample.iter().filter(|row| row.1[0].starts_with('#')).count()
                > self.sample.len();
        let usual_width = self.sample[self.sample.len() / 2].1.len().min(width);
        let mut parser = dialect::parser(text, self.source.separator);
        let (mut cells, mut skipped) = (StringRecord::new(), Tally::default());
        let (mut rows, mut used, mut started) = (0, 0, false);
        while parser.read_record(&mut cells).map_err(|cause| self.at().invalid(cause))? {
            rows += 1;
            if rows > MAX_ROWS {
                return Err(self.at().limit(MAX_ROWS as u64, "rows"));
            }
            let line = || dialect::line_of(&cells, text);
            started = started || line() >= start;
            let first = cells.iter().map(clean).find(|cell| !cell.is_empty());
            let Some(first) = first.filter(|_| started) else { continue };
            if !first.starts_with(|c: char| c.is_ascii_digit())
                && self.is_aside(&cells, first, hashes_are_names)
            {
                skipped.add(line, first);
                continue;
            }
            if cells.as_slice().contains('\n') && cells.iter().any(|cell| self.swallowed_rows(cell))
            {
                return Err(self
                    .at()
                    .with_line(line())
                    .invalid("a quote opens here and takes in the rows below it"));
            }
            if cells.iter().skip(width).any(|cell| number::read(clean(cell)).is_number()) {
                let hint = if self.source.separator == b',' {
                    "; decimal commas need quotes or another separator"
                } else {
                    ""
                };
                let cause = format!(
                    "the row has {} cells, but the table has {width} columns{hint}",
                    cells.len()
                );
                return Err(self.at().with_line(line()).invalid(cause));
            }
            let cut_off =
                || parser.position().byte() as usize >= text.len() && !text.ends_with('\n');
            let broken = if self.source.aligned {
                cells.len() < width
            } else {
                cells.len() < usual_width && cut_off()
            };
            visit(&Record { table: self, marks: &marks, cells: &cells, broken })?;
            used += 1;
        }
        skipped
            .describe("rows skipped as comments, totals or headers")
            .inspect(|note| self.note(note));
        if used == 0 { Err(self.at().invalid("it has no rows of data")) } else { Ok(()) }
    }

    /// Whether a row that starts with the word `first` stands beside the data.
    fn is_aside(&self, cells: &StringRecord, first: &str, hashes_are_names: bool) -> bool {
        if number::read(first) != Cell::Text {
            return false;
        }
        let label = first.trim_end_matches([':', '.']);
        let filled = || cells.iter().map(clean).filter(|cell| !cell.is_empty());
        // A turbine's name without its coordinates is short, and is a fault.
        let prose = filled().count() == 1
            && !dates::is_date(first)
            && (first.starts_with("```") || first.split(' ').count() > 2);
        let is_heading =
            |(cell, heading): (&str, &super::heading::Heading)| clean(cell) == heading.text;
        let header = cells.len() > 1 && cells.iter().zip(&self.headings).all(is_heading);
        let units = || {
            let words = |cell| super::heading::words(cell);
            filled().all(|cell| number::read(cell) == Cell::Text && !dates::is_date(cell))
                && filled().filter(|cell| super::heading::describes(&words(cell))).count() >= 2
        };
        // Max may be a neighbour, so only a total passes for a summary where rows have names.
        let has_names =
            || self.cells(0).take(2).all(|c| number::read(c) == Cell::Text && !dates::is_date(c));
        let summary = SUMMARIES.iter().position(|word| word.eq_ignore_ascii_case(label));
        summary.is_some_and(|index| index < 11 || !has_names())
            || (first.starts_with('#') && !hashes_are_names)
            || prose
            || header
            || units()
    }

    /// Whether a cell of several lines is really rows that a stray quote ran together.
    fn swallowed_rows(&self, cell: &str) -> bool {
        let separators = |line: &str| line.bytes().filter(|&b| b == self.source.separator).count();
        let width = self.sample[0].1.len();
        cell.lines().skip(1).any(|line| {
            separators(line) + 1 >= width.max(2) && line.contains(|c: char| c.is_ascii_digit())
        })
    }

    fn marks(&self) -> Marks {
        let mut all = Evidence::default();
        let mut columns = vec![all; self.headings.len()];
        for (_, cells) in &self.sample {
            for (evidence, cell) in
                columns.iter_mut().zip(cells.iter().map(|cell| number::read(cell)))
            {
                evidence.add(cell);
                all.add(cell);
            }
        }
        let mark = |own: &Evidence| self.options.decimal_mark.or(own.mark()).or(all.mark());
        Marks { columns: columns.iter().map(mark).collect(), file: OnceCell::new() }
    }

    fn mark_of_all_rows(&self) -> Option<DecimalMark> {
        let mut evidence = Evidence::default();
        let records = dialect::parser(&self.source.text, self.source.separator).into_records();
        for record in records.map_while(Result::ok).take(MAX_ROWS) {
            record.iter().for_each(|cell| evidence.add(number::read(clean(cell))));
        }
        evidence.mark()
    }
}

impl Record<'_> {
    pub(super) fn line(&self) -> usize {
        dialect::line_of(self.cells, &self.table.source.text)
    }

    pub(super) fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", clean)
    }

    /// The number in `column`: NaN if it is missing, and `None` if the cell holds words.
    pub(super) fn number(&self, column: usize) -> Result<Option<f64>, Error> {
        let (text, known) = (self.text(column), self.marks.columns[column]);
        if known == Some(DecimalMark::Point)
            && let Ok(value) = text.parse::<f64>()
        {
            return Ok(Some(if value.is_finite() { value } else { f64::NAN }));
        }
        let (value, sign) = match number::read(text) {
            Cell::Missing => return Ok(Some(f64::NAN)),
            Cell::Text => return Ok(None),
            Cell::Number(value, _) => return Ok(Some(value)),
            Cell::Either(value, sign) => (value, sign),
        };
        // Semicolons suggest a decimal comma, so between them a point proves nothing.
        let usual = sign == DecimalMark::Point && self.table.source.separator != b';';
        let mark = known.or_else(|| *self.marks.file.get_or_init(|| self.table.mark_of_all_rows()));
        let thousands = (value * 1e3).round();
        match mark.or(usual.then_some(sign)) {
            Some(mark) => Ok(Some(if mark == sign { value } else { thousands })),
            None => Err(self.table.at_cell(self.line(), column).ambiguous(format!(
                "{} may be {value} or {thousands}; give --decimal-mark point or \
                 --decimal-mark comma",
                quoted(text)
            ))),
        }
    }

    /// The number in `column`, which may be absent or marked as missing, but may not be words.
    pub(super) fn optional(&self, column: Option<usize>) -> Result<Option<f64>, Error> {
        let Some(column) = column else { return Ok(None) };
        let value = self.number(column)?.ok_or_else(|| self.not_a_number(column))?;
        Ok(Some(value).filter(|&value| !value.is_nan() && !is_mark(value)))
    }

    /// The number in `column`, which must be there.
    pub(super) fn required(&self, column: usize) -> Result<f64, Error> {
        if self.broken {
            let cause = "the row has fewer cells than the table has columns";
            return Err(self.table.at().with_line(self.line()).invalid(cause));
        }
        self.number(column)?
            .filter(|value| !value.is_nan())
            .ok_or_else(|| self.not_a_number(column))
    }

    pub(super) fn not_a_number(&self, column: usize) -> Error {
        self.table.at_cell(self.line(), column).invalid(match self.text(column) {
            "" => "a number is needed, but the cell is empty".to_owned(),
            text => format!("a number is needed, but the cell holds {}", quoted(text)),
        })
    }
}

/// Whether `value` is one of the negative numbers that loggers write for a missing one.
pub(super) fn is_mark(value: f64) -> bool {
    [-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -32768.0]
        .contains(&value)
}
