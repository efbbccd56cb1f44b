//! What a mast measures beside the chosen speed and direction.

use leeward_wind_resource::air;

use super::FASTEST;
use crate::Error;
use crate::table::heading::Statistic;
use crate::table::reader::Table;
use crate::table::rows::Record;
use crate::table::units::Quantity;
use crate::table::{Column, vocabulary};

/// The number in `column`, or NaN.
fn value(row: &Record, column: usize) -> Result<f64, Error> {
    Ok(row.number(column)?.unwrap_or(f64::NAN))
}

/// The turbulence intensity of every row, from a column of it or of the speed's deviation.
pub(super) struct Gustiness {
    column: Option<usize>,
    is_deviation: bool,
    unit: Option<f64>,
    values: Vec<f64>,
}

impl Gustiness {
    pub(super) fn new(table: &Table, speed: usize, metres: Option<f64>) -> Result<Self, Error> {
        let (headings, own) = (&table.headings, &table.headings[speed]);
        let (intensities, deviations) =
            (table.all(vocabulary::intensity), table.all(vocabulary::speed_deviation));
        let lone_anemometer = table.all(vocabulary::speed).len() <= 1;
        let of_sensor = |columns: &[usize]| {
            let same = columns.iter().find(|&&c| headings[c].sensor() == own.sensor());
            let level = |c: &&usize| {
                headings[**c].height() == own.height() || headings[**c].height().is_none()
            };
            let mut level = columns.iter().filter(level);
            let only = level.next().filter(|_| level.next().is_none());
            same.or(only.filter(|&&c| lone_anemometer || headings[c].height().is_some())).copied()
        };
        let found = of_sensor(&intensities).or_else(|| of_sensor(&deviations));
        let column = table.choose(Column::Turbulence, found.into_iter().collect())?;
        if let Some(&other) = intensities.iter().chain(&deviations).next()
            && column.is_none()
            && !table.options.columns.contains_key(&Column::Turbulence)
        {
            table.note(format_args!(
                "{} may be another sensor's, and is ignored; to use it give --turbulence-column",
                table.label(other)
            ));
        }
        let is_deviation = column.is_some_and(|c| headings[c].statistic() == Statistic::Deviation);
        let unit = column.and_then(|c| match is_deviation {
            true => headings[c]
                .remarked_unit(Quantity::Speed)
                .filter(|_| !table.options.units.contains_key(&Column::Speed))
                .or(metres),
            false => headings[c].unit(Quantity::Fraction),
        });
        Ok(Self { column, is_deviation, unit, values: Vec::new() })
    }

    pub(super) fn add(&mut self, row: &Record, speed: f64) -> Result<(), Error> {
        if let Some(column) = self.column {
            let value = value(row, column)? * self.unit.unwrap_or(1.0);
            self.values.push(if self.is_deviation { value / speed } else { value });
        }
        Ok(())
    }

    pub(super) fn finish(mut self, table: &Table) -> Option<Vec<f64>> {
        let column = self.column?;
        let count = |low: f64| self.values.iter().filter(|&&v| v > low && v < 99.0).count();
        let percent = !self.is_deviation && self.unit.is_none() && 2 * count(1.0) > count(0.0);
        if percent {
            table.note(format_args!("{} is taken as a percentage", table.label(column)));
        }
        for value in &mut self.values {
            let fraction = if percent { *value / 100.0 } else { *value };
            // A deviation of zero is a stalled cup, and one of twice the speed is a calm.
            *value = if fraction > 0.0 && fraction <= 2.0 { fraction } else { f64::NAN };
        }
        Some(self.values)
    }
}

/// The mean speed at each height, over the rows in which every height has one.
pub(super) struct Profile {
    /// Each anemometer's column, height and unit.
    levels: Vec<(usize, f64, f64)>,
    row: Vec<f64>,
    sums: Vec<f64>,
    rows: usize,
}

impl Profile {
    pub(super) fn new(table: &Table, speed: usize, metres: Option<f64>, components: bool) -> Self {
        let own = &table.headings[speed];
        let mut columns = table.all(vocabulary::speed);
        // Of two anemometers at one height, take the one on the same side of the mast.
        columns.sort_by_key(|&c| (c != speed, table.headings[c].letters() != own.letters()));
        let mut levels: Vec<(usize, f64, f64)> = Vec::new();
        for column in
            columns.into_iter().filter(|&c| !components && table.cells(c).next().is_some())
        {
            let heading = &table.headings[column];
            let stated = heading
                .remarked_unit(Quantity::Speed)
                .filter(|_| !table.options.units.contains_key(&Column::Speed));
            if let Some(height) = heading.height().filter(|&h| levels.iter().all(|l| l.1 != h)) {
                levels.push((column, height, stated.or(metres).unwrap_or(1.0)));
            }
        }
        if levels.len() < 2 {
            levels.clear();
        }
        levels.sort_by(|a, b| a.1.total_cmp(&b.1));
        Self { row: vec![0.0; levels.len()], sums: vec![0.0; levels.len()], levels, rows: 0 }
    }

    pub(super) fn add(&mut self, row: &Record, speed: f64) -> Result<(), Error> {
        for (slot, &(column, _, unit)) in self.row.iter_mut().zip(&self.levels) {
            *slot = value(row, column)? * unit;
        }
        if !speed.is_nan() && self.row.iter().all(|speed| (0.0..=FASTEST).contains(speed)) {
            self.sums.iter_mut().zip(&self.row).for_each(|(sum, speed)| *sum += speed);
            self.rows += 1;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Vec<(f64, f64)> {
        let levels = self.levels.iter().zip(&self.sums).filter(|_| self.rows > 0);
        levels.map(|(level, sum)| (level.1, sum / self.rows as f64)).collect()
    }
}

/// The mean density of the air.
pub(super) struct Air {
    /// The columns of pressure and temperature.
    columns: Option<(usize, usize)>,
    humidity: Option<usize>,
    pascals: Option<f64>,
    fahrenheit: bool,
    sum: f64,
    rows: usize,
}

impl Air {
    pub(super) fn new(table: &Table) -> Self {
        let first = |meaning| table.all(meaning).first().copied();
        let (pressure, temperature) = (first(vocabulary::pressure), first(vocabulary::temperature));
        Self {
            columns: pressure.zip(temperature),
            humidity: first(vocabulary::humidity),
            pascals: pressure.and_then(|column| table.headings[column].unit(Quantity::Pressure)),
            fahrenheit: temperature
                .is_some_and(|c| table.headings[c].mentions("f degf fahrenheit")),
            sum: 0.0,
            rows: 0,
        }
    }

    pub(super) fn add(&mut self, row: &Record) -> Result<(), Error> {
        let Some((pressure, temperature)) = self.columns else { return Ok(()) };
        let (pressure, degrees) = (value(row, pressure)?, value(row, temperature)?);
        // The weather's range is so narrow that the size of a number shows its unit.
        let pascals = self.pascals.unwrap_or(match pressure {
            ..200.0 => 1e3,
            ..2000.0 => 100.0,
            _ => 1.0,
        });
        let kelvin = match degrees {
            _ if self.fahrenheit => (degrees + 459.67) / 1.8,
            150.0.. => degrees,
            _ => degrees + 273.15,
        };
        let percent = self.humidity.map(|column| value(row, column)).transpose()?;
        let humidity =
            percent.filter(|p| (0.0..=105.0).contains(p)).map_or(0.0, |p| p.min(100.0) / 100.0);
        if let Ok(density) = air::density(pressure * pascals, kelvin, humidity) {
            self.sum += density;
            self.rows += 1;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Option<f64> {
        (self.rows > 0).then(|| self.sum / self.rows as f64)
    }
}
