//! Tables of the wind: the records of a mast, a lidar or a reanalysis, or a rose.

mod clock;
mod sensors;

use std::path::Path;

use leeward_wind_resource::{Climate, TimeSeries};

use super::reader::Table;
use super::rows::{Record, Tally, is_mark};
use super::units::Quantity;
use super::vocabulary::{self, Meaning};
use super::{Column, Options, number, roses};
use crate::{Error, Noted};
use clock::Clock;
use sensors::{Air, Gustiness, Profile};

const MEANINGS: [Meaning; 4] = [
    vocabulary::speed,
    |h| vocabulary::direction(h) || vocabulary::eastward(h),
    vocabulary::time,
    |h| vocabulary::frequency(h) && !h.is("p"),
];

/// No mean wind near the ground has been faster, in m/s. Loggers mark gaps with 99.9 and the like.
const FASTEST: f64 = 90.0;

/// The wind that a file describes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wind {
    /// Records, Weibull sectors or a table of frequencies. It has no shear.
    pub climate: Climate,
    /// The height at which the speeds hold, if the file shows it.
    pub height: Option<f64>,
    /// The height and the mean speed of each anemometer, over the records that all of them have.
    /// Empty unless there are two heights or more.
    pub profile: Vec<(f64, f64)>,
    /// The mean density of the air at the sensors in kg/m³, if the file has pressure and
    /// temperature.
    pub air_density: Option<f64>,
}

impl Wind {
    pub(crate) fn new(climate: Climate, height: Option<f64>) -> Self {
        Self { climate, height, profile: Vec::new(), air_density: None }
    }
}

/// Reads records of speed and direction (or of the components u and v), with their times and
/// turbulence if it has them. A table with frequencies in place of times is read as a rose.
///
/// A record whose speed or direction is missing or impossible is dropped and counted.
pub fn read_wind(path: impl AsRef<Path>, options: &Options) -> Result<Noted<Wind>, Error> {
    let table = Table::open(path.as_ref(), options, &MEANINGS)?;
    let clock = Clock::new(&table)?;
    let wind = match table.all(vocabulary::frequency).first() {
        Some(&frequency) if !clock.exists() => Wind::new(roses::read(&table, frequency)?, None),
        _ => records(&table, clock)?,
    };
    Ok(table.finish(wind))
}

fn records(table: &Table, mut clock: Clock) -> Result<Wind, Error> {
    let mut vane = Vector::new(table)?;
    let mut gustiness = Gustiness::new(table, vane.speed, vane.metres)?;
    let mut profile = Profile::new(table, vane.speed, vane.metres, vane.components);
    let mut air = Air::new(table);
    table.each_row(|row| {
        let speed = vane.add(row)?;
        clock.add(row);
        gustiness.add(row, speed)?;
        profile.add(row, speed)?;
        air.add(row)
    })?;
    vane.check(table)?;
    let times = clock.finish(table, &mut vane.speeds)?;
    let refused = |cause| table.at().invalid(cause);
    let mut series = TimeSeries::new(&vane.speeds, &vane.directions).map_err(refused)?;
    if let Some(times) = times {
        series = series.with_times(&times).map_err(refused)?;
    }
    if let Some(intensities) = gustiness.finish(table) {
        series = series.with_turbulence_intensities(&intensities).map_err(refused)?;
    }
    Ok(Wind {
        climate: Climate::Series(series),
        height: table.headings[vane.speed].height(),
        profile: profile.finish(),
        air_density: air.finish(),
    })
}

/// The speed and direction of every row; NaN where either is lacking.
struct Vector {
    speed: usize,
    direction: usize,
    /// The two columns are the components towards the east and the north.
    components: bool,
    /// The sizes of the units, where they are stated.
    metres: Option<f64>,
    degrees: Option<f64>,
    speeds: Vec<f64>,
    directions: Vec<f64>,
    missing: Tally,
    unreadable: Tally,
    impossible: Tally,
}

impl Vector {
    fn new(table: &Table) -> Result<Self, Error> {
        let mut vanes = table.all(vocabulary::direction);
        let (east, north) = (table.all(vocabulary::eastward), table.all(vocabulary::northward));
        let components = vanes.is_empty()
            && !east.is_empty()
            && !north.is_empty()
            && !table.options.columns.contains_key(&Column::Direction);
        let speed = table.require(
            Column::Speed,
            if components { east.clone() } else { table.all(vocabulary::speed) },
        )?;
        if components && east.contains(&speed) {
            vanes = north;
        }
        let height = |column: usize| table.headings[column].height();
        let distances: Option<Vec<f64>> =
            vanes.iter().map(|&c| Some((height(c)? - height(speed)?).abs())).collect();
        let several = vanes.len() > 1 && !table.options.columns.contains_key(&Column::Direction);
        if let Some(distances) = distances {
            let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
            vanes =
                vanes.into_iter().zip(distances).filter(|v| v.1 == least).map(|v| v.0).collect();
        }
        let direction = table.require(Column::Direction, vanes)?;
        if direction == speed {
            let cause = "it cannot be both the speed and the direction; give --speed-column and \
                 --direction-column";
            return Err(table.at_column(speed).ambiguous(cause));
        } else if components {
            table.note(format_args!(
                "{} and {} are taken as the wind's components towards east and north",
                table.label(speed),
                table.label(direction)
            ));
        } else if several {
            table.note(format_args!(
                "the direction is from {}, the nearest in height; for another give \
                 --direction-column",
                table.label(direction)
            ));
        }
        Ok(Self {
            speed,
            direction,
            components,
            metres: table.unit(Column::Speed, speed, Quantity::Speed)?,
            degrees: if components {
                Some(1.0)
            } else {
                table.unit(Column::Direction, direction, Quantity::Angle)?
            },
            speeds: Vec::new(),
            directions: Vec::new(),
            missing: Tally::default(),
            unreadable: Tally::default(),
            impossible: Tally::default(),
        })
    }

    /// Takes in a row, and returns its speed.
    fn add(&mut self, row: &Record) -> Result<f64, Error> {
        let (speed, direction) = self.read(row)?.unwrap_or((f64::NAN, f64::NAN));
        self.speeds.push(speed);
        self.directions.push(direction);
        Ok(speed)
    }

    fn read(&mut self, row: &Record) -> Result<Option<(f64, f64)>, Error> {
        let first = row.number(self.speed)?;
        let second = row.number(self.direction)?.map(|angle| angle * self.degrees.unwrap_or(1.0));
        let second = second.or_else(|| number::bearing(row.text(self.direction)));
        let culprit = |speed_is_sound: bool| {
            row.text(if speed_is_sound { self.direction } else { self.speed })
        };
        let (Some(first), Some(second), false) = (first, second, row.broken) else {
            self.unreadable.add(|| row.line(), culprit(first.is_some()));
            return Ok(None);
        };
        if first.is_nan() || second.is_nan() {
            self.missing.add(|| row.line(), culprit(!first.is_nan()));
            return Ok(None);
        }
        let (speed, direction) = match self.components {
            true => (first.hypot(second), (-first).atan2(-second).to_degrees().rem_euclid(360.0)),
            false => (first, second),
        };
        let nines = [99.0, 99.9, 99.99].contains(&speed);
        let speed = speed * self.metres.unwrap_or(1.0);
        // 99.9 km/h is a gale, but 99.9 knots is a mark.
        let sound = (0.0..=if nines { 30.0 } else { FASTEST }).contains(&speed);
        // Some vanes run on to 540°, and some programs count from -180°.
        if !(sound && (-180.0..=540.0).contains(&direction)) {
            self.impossible.add(|| row.line(), culprit(sound));
            return Ok(None);
        }
        Ok(Some((speed, direction)))
    }

    /// Reports what was dropped, and refuses columns that cannot be what they were taken for.
    fn check(&mut self, table: &Table) -> Result<(), Error> {
        // -99 is a direction only among other negative ones.
        let signed = self.directions.iter().filter(|&&d| d < -20.0 && !is_mark(d)).count() * 100
            > self.directions.len();
        let marks = self.directions.iter_mut().filter(|d| **d < 0.0 && !signed && is_mark(**d));
        let marks = marks.map(|direction| *direction = f64::NAN).count();
        if marks > 0 {
            table.note(format_args!("records dropped for a direction of -99: {marks}"));
        }
        let reports = [
            self.missing.describe("records dropped for a missing speed or direction"),
            self.impossible
                .describe("records dropped for a missing-value mark or an impossible number"),
            self.unreadable
                .describe("records dropped for a row cut short or a cell that is no number"),
        ];
        let reports: Vec<String> = reports.into_iter().flatten().collect();
        let kept = || self.speeds.iter().zip(&self.directions).filter(|(_, d)| !d.is_nan());
        let count = kept().count();
        if count == 0 || self.unreadable.count > count {
            let labels = format!("{} and {}", table.label(self.speed), table.label(self.direction));
            return Err(table.at().invalid(format!(
                "{labels} hold too few readable records; {}",
                reports.join("; ")
            )));
        }
        reports.iter().for_each(|report| table.note(report));

        let mean = kept().map(|(speed, _)| speed).sum::<f64>() / count as f64;
        let fastest = kept().map(|(&speed, _)| speed).fold(0.0, f64::max);
        if self.metres.is_none() && mean > 18.0 && fastest > 45.0 {
            let cause = format!(
                "speeds that average {mean:.1} and reach {fastest} are hardly m/s; state \
                 the unit with --speed-unit"
            );
            return Err(table.at_column(self.speed).ambiguous(cause));
        } else if self.metres.is_none() && mean > 13.0 {
            table.note(format_args!(
                "the speeds have no unit and average {mean:.1}; if they are not m/s, give \
                 --speed-unit"
            ));
        }
        let widest = kept().map(|(_, direction)| direction.abs()).fold(0.0, f64::max);
        if self.degrees.is_none()
            && count >= 20
            && widest < 6.3
            && kept().any(|(_, d)| d.fract() != 0.0)
        {
            let cause =
                "no direction exceeds 2π; give --direction-unit rad or --direction-unit deg";
            return Err(table.at_column(self.direction).ambiguous(cause));
        }
        Ok(())
    }
}
