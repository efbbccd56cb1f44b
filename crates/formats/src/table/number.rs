//! Numbers as people write them.

use super::DecimalMark::{self, Comma, Point};

/// What a cell holds, as far as it shows by itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell {
    /// Nothing, or a word for nothing.
    Missing,
    /// A number, and the decimal mark that it proves, if any.
    Number(f64, Option<DecimalMark>),
    /// A number such as 1,234: this value if the mark is decimal, and otherwise 1000 times as much.
    Either(f64, DecimalMark),
    Text,
}

impl Cell {
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Number(..) | Self::Either(..))
    }
}

const MISSING: &[&str] = &[
    "",
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "?",
    "*",
    "na",
    "n/a",
    "n.a.",
    "n.a",
    "nan",
    "-nan",
    "nat",
    "null",
    "none",
    "nil",
    "missing",
    "nodata",
    "no data",
    "inf",
    "-inf",
    "+inf",
    "infinity",
    "-infinity",
    "<na>",
    "#n/a",
    "#nv",
    "#na",
    "\\n",
];

/// Reads a trimmed cell.
pub(crate) fn read(text: &str) -> Cell {
    if let Ok(value) = text.parse::<f64>() {
        return match text.split_once('.') {
            _ if !value.is_finite() => Cell::Missing,
            Some((whole, rest)) if groups_thousands(whole, rest) => Cell::Either(value, Point),
            point => Cell::Number(value, point.map(|_| Point)),
        };
    }
    let spreadsheet_error = text.starts_with('#') && text.ends_with(['!', '?', '#']);
    if spreadsheet_error || MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) {
        return Cell::Missing;
    }
    local(text).unwrap_or(Cell::Text)
}

/// A number in a format without thousands, where a comma can only be decimal.
pub(crate) fn ungrouped(text: &str) -> Option<f64> {
    match read(text) {
        Cell::Number(value, _) | Cell::Either(value, _) => Some(value),
        Cell::Missing | Cell::Text => None,
    }
}

/// Whether the mark between `whole` and `rest` could be one between thousands.
fn groups_thousands(whole: &str, rest: &str) -> bool {
    let whole = whole.trim_start_matches(['-', '+']);
    let three_digits = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    three_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
}

/// A number with a decimal comma, grouped thousands or typographic signs.
fn local(text: &str) -> Option<Cell> {
    let mut plain = String::with_capacity(text.len());
    // An apostrophe in front is a spreadsheet's sign that the cell is text.
    for c in text.trim_start_matches('\'').chars() {
        plain.push(match c {
            '0'..='9' | '.' | ',' | '-' | '+' | 'e' | 'E' => c,
            '−' | '–' => '-',
            ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
            '\u{ff0b}'..='\u{ff0e}' | '０'..='９' => char::from_u32(c as u32 - 0xfee0)?,
            _ => return None,
        });
    }
    let sign_of = |mark| if mark == '.' { Point } else { Comma };
    let last = plain.rfind(['.', ',']).map(|at| (at, char::from(plain.as_bytes()[at])));
    // A mark that comes twice groups thousands, and so proves the other to be decimal.
    let (whole, decimals, mark) = match last {
        None => (plain.as_str(), "", None),
        Some((at, '.')) if plain[..at].contains('.') => (plain.as_str(), "", Some(Comma)),
        Some((at, ',')) if plain[..at].contains(',') => (plain.as_str(), "", Some(Point)),
        Some((at, mark)) => (&plain[..at], &plain[at + 1..], Some(sign_of(mark))),
    };
    let mut groups = whole.split([' ', '.', ',']);
    let first = groups.next()?;
    let grouped = first.len() < whole.len();
    if !groups.all(|group| groups_thousands(first, group))
        || (whole.contains('.') && whole.contains(','))
    {
        return None;
    }
    let mut digits = whole.replace([' ', '.', ','], "");
    if !decimals.is_empty() {
        digits.push('.');
        digits.push_str(decimals);
    } else if plain.ends_with(',') {
        return None;
    }
    let value = digits.parse::<f64>().ok().filter(|value| value.is_finite())?;
    Some(match mark {
        Some(mark) if !grouped && groups_thousands(whole, decimals) => Cell::Either(value, mark),
        _ => Cell::Number(value, mark),
    })
}

/// The decimal marks that cells have proved.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Evidence {
    point: bool,
    comma: bool,
}

impl Evidence {
    pub(super) fn add(&mut self, cell: Cell) {
        self.point |= matches!(cell, Cell::Number(_, Some(Point)));
        self.comma |= matches!(cell, Cell::Number(_, Some(Comma)));
    }

    pub(super) fn mark(self) -> Option<DecimalMark> {
        (self.point != self.comma).then_some(if self.point { Point } else { Comma })
    }
}

/// Degrees from a number with a degree sign or a hemisphere, or from degrees, minutes and seconds.
pub(super) fn sexagesimal(text: &str) -> Option<f64> {
    let bare = text.trim_matches(['N', 'S', 'E', 'W', 'n', 's', 'e', 'w', ' ']);
    let marks = ['°', 'º', '\'', '′', '’', '"', '″', '”', ' '];
    let parts = bare.split(marks).filter(|part| !part.is_empty()).map(ungrouped);
    let parts = parts.collect::<Option<Vec<f64>>>()?;
    let (degrees, rest) = parts.split_first()?;
    if rest.len() > 2 || rest.iter().any(|part| !(0.0..=60.0).contains(part)) {
        return None;
    }
    let size = degrees.abs() + rest.iter().zip([60.0, 3600.0]).map(|(p, per)| p / per).sum::<f64>();
    let negative = degrees.is_sign_negative() || text.contains(['S', 'W', 's', 'w']);
    Some(if negative { -size } else { size })
}

/// The degrees of a point of the compass, or of a number with a degree sign.
pub(super) fn bearing(text: &str) -> Option<f64> {
    let points = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(' ');
    let point = points.zip(0..).find(|(name, _)| name.eq_ignore_ascii_case(text));
    point
        .map(|(_, index)| 22.5 * f64::from(index))
        .or_else(|| ungrouped(text.strip_suffix('°')?.trim()))
}
