//! Dates and times as people write them.

use super::DateOrder::{self, DayFirst, MonthFirst, YearFirst};

const DAY: i64 = 86_400;
/// The days from the spreadsheets' day 0, 30 December 1899, to 1970.
const SERIAL_EPOCH: f64 = 25_569.0;
/// How the names of the months begin in English, German, French, Spanish and Danish.
const MONTHS: [&str; 12] = [
    "jan ene jän",
    "feb fév fev",
    "mar mär mrz",
    "apr avr abr",
    "may mai maj",
    "jun juin",
    "jul juil",
    "aug aoû aou ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc dic",
];

/// A time whose date may still be read in more than one order.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stamp {
    fields: [i16; 3],
    /// The order, if the spelling shows it.
    order: Option<DateOrder>,
    /// Since the date's midnight, less the zone's offset.
    seconds: i32,
}

/// Whether `text` is a date that no one would take for a number.
pub(super) fn is_date(text: &str) -> bool {
    let valid = |stamp: Stamp| {
        [DayFirst, MonthFirst, YearFirst].iter().any(|&o| stamp.seconds(o).is_some())
    };
    text.len() >= 6 && text.parse::<f64>().is_err() && spelt(text).is_some_and(valid)
}

/// Reads a date with or without its time, a spreadsheet's serial number, or seconds since 1970.
pub(super) fn read(text: &str) -> Option<Stamp> {
    spelt(text).or_else(|| counted(super::number::ungrouped(text)?))
}

/// The time of the given year, month, day, hour and minute.
pub(super) fn from_parts([year, month, day, hour, minute]: [f64; 5]) -> Option<Stamp> {
    let whole =
        [year, month, day].iter().all(|part| part.fract() == 0.0 && (0.0..1e4).contains(part));
    let seconds = (hour * 3600.0 + minute * 60.0).round();
    let stamp = Stamp {
        fields: [year as i16, month as i16, day as i16],
        order: Some(YearFirst),
        seconds: seconds as i32,
    };
    (whole && (0.0..=86_400.0).contains(&seconds)).then_some(stamp)
}

/// The seconds since midnight of a time of day in a column of its own: 13:50, or 1350.
pub(super) fn clock(text: &str) -> Option<i32> {
    let padded = if text.contains(':') { text.to_owned() } else { format!("{text:0>4}") };
    let digits =
        text.contains(':') || (text.len() <= 6 && text.bytes().all(|b| b.is_ascii_digit()));
    spelt(&format!("2000-01-01 {padded}"))
        .filter(|_| digits && !text.is_empty())
        .map(|stamp| stamp.seconds)
}

fn counted(number: f64) -> Option<Stamp> {
    let seconds = match number {
        // Serial numbers from 1954 to 2119. Saved with five decimals they are off by half a second.
        20_000.0..80_000.0 => {
            let exact = (number - SERIAL_EPOCH) * DAY as f64;
            let minute = (exact / 60.0).round() * 60.0;
            if (exact - minute).abs() < 0.9 { minute } else { exact.round() }
        }
        1e8..5e9 => number.round(),
        1e11..5e12 => (number / 1e3).round(),
        _ => return None,
    } as i64;
    let date = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(seconds).ok()?);
    let fields = [date.year(), date.month().into(), date.day().into()];
    Some(Stamp { fields, order: Some(YearFirst), seconds: seconds.rem_euclid(DAY) as i32 })
}

/// A run of digits, and the byte before it.
#[derive(Clone, Copy, Default)]
struct Digits {
    value: i64,
    length: usize,
    after: u8,
}

fn spelt(text: &str) -> Option<Stamp> {
    let bytes = text.as_bytes();
    let (mut runs, mut count) = ([Digits::default(); 12], 0);
    let (mut month_at, mut afternoon, mut at) = (None, None, 0);
    while at < bytes.len() {
        let (start, after) = (at, if at == 0 { 0 } else { bytes[at - 1] });
        if bytes[at].is_ascii_digit() {
            let mut value = 0;
            while at < bytes.len() && bytes[at].is_ascii_digit() && at - start < 15 {
                (value, at) = (value * 10 + i64::from(bytes[at] - b'0'), at + 1);
            }
            // Digits run together, as in 20160601 or 0010, are split into their fields.
            let widths: &[usize] = match (count, at - start) {
                (0, 8 | 10 | 12 | 14) if matches!(&text[start..start + 2], "19" | "20") => {
                    &[4, 2, 2, 2, 2, 2]
                }
                (3, 4 | 6) => &[2, 2, 2],
                _ => &[15],
            };
            let mut left = at - start;
            for (index, &width) in widths.iter().enumerate() {
                let length = width.min(left);
                left -= length;
                let rest = if left == 0 { 1 } else { 10_i64.pow(left as u32) };
                let after = if index == 0 { after } else { b':' };
                *runs.get_mut(count)? =
                    Digits { value: if left == 0 { value } else { value / rest }, length, after };
                count += 1;
                if left == 0 {
                    break;
                }
                value %= rest;
            }
        } else if bytes[at].is_ascii_alphabetic() || !bytes[at].is_ascii() {
            at +=
                bytes[at..].iter().take_while(|b| b.is_ascii_alphabetic() || !b.is_ascii()).count();
            if matches!(&text[start..at], "T" | "Z") {
                continue;
            }
            let word = text[start..at].to_lowercase();
            let word = word.trim();
            let named = |names: &str| names.split(' ').any(|name| word.starts_with(name));
            if let Some(month) = MONTHS.iter().position(|names| named(names)).filter(|_| count < 3)
            {
                month_at = Some(count);
                runs[count] = Digits { value: month as i64 + 1, length: 2, after };
                count += 1;
            } else if matches!(word, "am" | "pm") {
                afternoon = Some(word == "pm");
            } else if !(word.is_empty()
                || named("t z utc gmt cet cest mon tue wed thu fri sat sun st nd rd 年 月 日")
                    && word.len() <= 9)
            {
                return None;
            }
        } else {
            at += 1;
        }
    }
    let [first, second, third, rest @ ..] = &runs[..count] else { return None };
    if [first, second, third].iter().any(|run| run.length > 4 || run.length == 3)
        || second.after == b','
    {
        return None;
    }
    let order = match month_at {
        _ if first.length == 4 => Some(YearFirst),
        // Three small numbers with colons are a time of day.
        _ if second.after == b':' || third.after == b':' => return None,
        Some(0) => Some(MonthFirst),
        Some(_) => Some(DayFirst),
        None if second.after == b'.' && third.length == 4 => Some(DayFirst),
        None => None,
    };
    let fields = [first, second, third].map(|run| run.value as i16);
    Some(Stamp { fields, order, seconds: time_of_day(rest, afternoon)? })
}

/// Hours, minutes, seconds and their fraction, then a zone's offset.
fn time_of_day(runs: &[Digits], afternoon: Option<bool>) -> Option<i32> {
    let zone_at =
        runs.iter().skip(2).position(|run| matches!(run.after, b'+' | b'-')).map(|at| at + 2);
    let (clock, zone) = runs.split_at(zone_at.unwrap_or(runs.len()));
    let part = |index: usize| clock.get(index).map_or(0, |run| run.value);
    let hour = afternoon.map_or(part(0), |pm| {
        if part(0) > 12 { part(0) } else { part(0) % 12 + 12 * i64::from(pm) }
    });
    let rounds_up = clock.get(3).is_some_and(|run| 2 * run.value >= 10_i64.pow(run.length as u32));
    let minutes_east = match zone {
        [] => 0,
        [both] if both.length == 4 => both.value / 100 * 60 + both.value % 100,
        [hours] => hours.value * 60,
        [hours, minutes] => hours.value * 60 + minutes.value,
        _ => return None,
    };
    if hour > 24 || part(1) > 59 || part(2) > 60 || clock.len() > 4 || minutes_east > 900 {
        return None;
    }
    let offset = if zone.first().is_some_and(|run| run.after == b'-') {
        -minutes_east
    } else {
        minutes_east
    };
    Some(((hour * 60 + part(1) - offset) * 60 + part(2) + i64::from(rounds_up)) as i32)
}

impl Stamp {
    pub(super) fn later(self, seconds: i32) -> Self {
        Self { seconds: self.seconds + seconds, ..self }
    }

    /// The seconds since 1970, reading the date in `order` unless it shows its own.
    fn seconds(self, order: DateOrder) -> Option<i64> {
        let [a, b, c] = self.fields;
        let (year, month, day) = match self.order.unwrap_or(order) {
            DayFirst => (c, b, a),
            MonthFirst => (c, a, b),
            YearFirst => (a, b, c),
        };
        let year = match year {
            0..70 => year + 2000,
            70..100 => year + 1900,
            1800..3000 => year,
            _ => return None,
        };
        let date =
            jiff::civil::Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs() + i64::from(self.seconds))
    }
}

/// How the order of the dates was found.
#[derive(Debug, PartialEq)]
pub(super) enum Settled {
    /// It was stated, or only one order gives dates that exist.
    Certain,
    /// One order makes the records follow each other more regularly than any other.
    ByRegularity(DateOrder),
    /// Other orders would do as well, and give the same steps between the records.
    Immaterial(DateOrder),
    /// Other orders would do as well, and give other steps.
    Open,
}

/// The seconds since 1970 of each stamp that is a date, and how their order was settled.
pub(super) fn resolve(
    stamps: &[Option<Stamp>],
    stated: Option<DateOrder>,
) -> (Vec<Option<i64>>, Settled) {
    let read = |order| stamps.iter().map(move |stamp| stamp.and_then(|s| s.seconds(order)));
    if stated.is_some() || stamps.iter().flatten().all(|stamp| stamp.order.is_some()) {
        return (read(stated.unwrap_or(YearFirst)).collect(), Settled::Certain);
    }
    let steps =
        |order| read(order).flatten().zip(read(order).flatten().skip(1)).map(|(a, b)| b - a);
    let mut orders = vec![DayFirst, MonthFirst, YearFirst];
    keep_best(&mut orders, |order| read(order).flatten().count());
    let certain = orders.len() == 1;
    keep_best(&mut orders, |order| {
        let mut sizes: Vec<i64> = steps(order).map(i64::abs).collect();
        sizes.sort_unstable();
        sizes.chunk_by(|a, b| a == b).map(<[i64]>::len).max().unwrap_or(0)
    });
    // Records may run backwards, but not to and fro.
    keep_best(&mut orders, |order| {
        steps(order).map(i64::signum).sum::<i64>().unsigned_abs() as usize
    });
    let best = orders[0];
    let settled = match &orders[1..] {
        [] if certain => Settled::Certain,
        [] => Settled::ByRegularity(best),
        others if others.iter().all(|&other| read(other).eq(read(best))) => Settled::Certain,
        others if others.iter().all(|&other| steps(other).eq(steps(best))) => {
            Settled::Immaterial(best)
        }
        _ => Settled::Open,
    };
    (read(best).collect(), settled)
}

fn keep_best(orders: &mut Vec<DateOrder>, merit: impl Fn(DateOrder) -> usize) {
    if orders.len() > 1 {
        let merits: Vec<_> = orders.iter().map(|&order| (order, merit(order))).collect();
        let best = merits.iter().map(|entry| entry.1).max();
        *orders =
            merits.iter().filter(|entry| Some(entry.1) == best).map(|entry| entry.0).collect();
    }
}
