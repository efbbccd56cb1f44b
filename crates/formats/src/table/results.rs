//! Results as CSV and JSON.

use std::path::Path;

use serde_json::Value;

use crate::{Error, Location, write_file};

/// Named columns of results, to be written as CSV or JSON.
///
/// Numbers keep every digit. One that is not finite, and the end of a column that is shorter than
/// the others, is an empty cell in CSV and `null` in JSON.
///
/// ```
/// use leeward_formats::table::Results;
///
/// let results = Results::new().with_text("name", ["T1", "=A1"]).with_numbers("gwh", [9.5, -1.0]);
/// assert_eq!(results.to_csv(), "name,gwh\nT1,9.5\n'=A1,-1\n");
/// assert_eq!(results.to_json(), "[\n{\"name\":\"T1\",\"gwh\":9.5},\n{\"name\":\"=A1\",\"gwh\":-1.0}\n]\n");
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Results {
    columns: Vec<(String, Vec<Value>)>,
}

impl Results {
    /// No columns yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of text.
    pub fn with_text(
        mut self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.columns
            .push((name.into(), cells.into_iter().map(|c| Value::String(c.into())).collect()));
        self
    }

    /// Adds a column of numbers.
    pub fn with_numbers(
        mut self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.columns.push((name.into(), cells.into_iter().map(Value::from).collect()));
        self
    }

    fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (&str, &Value)>> {
        let count = self.columns.iter().map(|column| column.1.len()).max().unwrap_or(0);
        (0..count).map(|row| {
            self.columns
                .iter()
                .map(move |(name, cells)| (name.as_str(), cells.get(row).unwrap_or(&Value::Null)))
        })
    }

    /// A header and the rows. Text that a spreadsheet would take for a formula gets an apostrophe
    /// in front, which keeps it text.
    pub fn to_csv(&self) -> String {
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let cell = |(_, value): (&str, &Value)| match value {
            Value::String(text) => inert(text),
            number => number.as_f64().map(|number| number.to_string()).unwrap_or_default(),
        };
        let header = line(self.columns.iter().map(|column| inert(&column.0)).collect());
        self.rows().fold(header, |text, row| text + &line(row.map(cell).collect()))
    }

    /// A list with one object for each row, whose keys are in the columns' order.
    pub fn to_json(&self) -> String {
        let member = |(name, value): (&str, &Value)| format!("{}:{value}", Value::from(name));
        let rows =
            self.rows().map(|row| format!("{{{}}}", row.map(member).collect::<Vec<_>>().join(",")));
        format!("[\n{}\n]\n", rows.collect::<Vec<_>>().join(",\n"))
    }

    /// Writes CSV or JSON, as the extension of `path` says. CSV that is not plain ASCII starts with
    /// a byte-order mark, without which Excel misreads it.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("json") => write_file(path, self.to_json()),
            Some("csv") => {
                let text = self.to_csv();
                write_file(path, if text.is_ascii() { text } else { format!("\u{feff}{text}") })
            }
            _ => Err(Location::new(path).unsupported("results are written as .csv or .json")),
        }
    }
}

/// A CSV cell that no spreadsheet evaluates, whichever separator it expects.
fn inert(text: &str) -> String {
    let starts_formula =
        |text: &str| text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // Where the list separator is a semicolon, a cell may start after one whatever the quotes say.
    let parts = text.split_inclusive([';', '\t', '\n', '\r']);
    let text: String =
        parts.flat_map(|part| [if starts_formula(part) { "'" } else { "" }, part]).collect();
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}
