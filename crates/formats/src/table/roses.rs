//! Tables that sum up the wind: Weibull sectors, or a frequency for each direction and speed.

use leeward_wind_resource::{Climate, Sectors, SpeedBins, Turbulence, WeibullRose, WindRose};
use ndarray::Array2;

use super::reader::Table;
use super::units::Quantity;
use super::{Column, number, vocabulary};
use crate::Error;

/// The most cells of a rose: a degree by a tenth of a metre per second, and to spare.
const MOST_CELLS: usize = 1_000_000;

/// Reads a table whose rows have a `frequency`.
pub(super) fn read(table: &Table, frequency: usize) -> Result<Climate, Error> {
    let mut directions = table.all(vocabulary::direction);
    if directions.len() > 1 {
        directions.retain(|&column| !table.headings[column].is("sector sectorno sectornumber"));
    }
    let direction = table.require(Column::Direction, directions)?;
    let weibull = table.only(vocabulary::weibull_scale).zip(table.only(vocabulary::weibull_shape));
    let speed = match weibull {
        Some((scale, _)) => scale,
        None => table.require(Column::Speed, table.all(vocabulary::speed))?,
    };
    let intensity = table.choose(Column::Turbulence, table.all(vocabulary::intensity))?;
    let degrees = table.unit(Column::Direction, direction, Quantity::Angle)?;
    let metres = table.unit(Column::Speed, speed, Quantity::Speed)?.unwrap_or(1.0);
    let fraction =
        intensity.and_then(|c| table.headings[c].unit(Quantity::Fraction)).unwrap_or(1.0);
    let [mut centres, mut speeds, mut weights, mut shapes, mut intensities] =
        [const { Vec::new() }; 5];
    table.each_row(|row| {
        let angle = || row.required(direction).map(|angle| angle * degrees.unwrap_or(1.0));
        centres.push(number::bearing(row.text(direction)).map_or_else(angle, Ok)?);
        speeds.push(row.required(speed)? * metres);
        let percent =
            row.text(frequency).strip_suffix('%').and_then(|n| number::ungrouped(n.trim()));
        weights.push(percent.map_or_else(|| row.required(frequency), Ok)?);
        shapes.extend(weibull.map(|(_, shape)| row.required(shape)).transpose()?);
        intensities.extend(
            intensity.map(|column| row.required(column)).transpose()?.map(|i| i * fraction),
        );
        Ok(())
    })?;
    if weibull.is_none() {
        table.note(format_args!("the rows are weighted by {}", table.label(frequency)));
    }
    let count = centres.len() as f64;
    let numbered =
        centres.iter().zip(0..).all(|(&c, i)| c == centres[0] + f64::from(i)) && centres[0] <= 1.0;
    if numbered && degrees.is_none() && centres.len() < 360 && weibull.is_some() {
        table.note("the sectors are numbered, and the first is taken as centred on north");
        centres = (0..centres.len()).map(|index| 360.0 * index as f64 / count).collect();
    }
    normalise(table, frequency, &mut weights)?;
    let refused = |cause| table.at().invalid(cause);
    if weibull.is_none() {
        return tabulate(table, [&centres, &speeds, &weights, &intensities]).map(Climate::Table);
    }
    let sectors = Sectors::from_centres_degrees(&centres).map_err(refused)?;
    let mut rose =
        WeibullRose::new(sectors.clone(), &weights, &speeds, &shapes).map_err(refused)?;
    if intensity.is_some() {
        rose =
            rose.with_turbulence(Turbulence::by_direction(sectors, &intensities).map_err(refused)?);
    }
    Ok(Climate::Weibull(rose))
}

/// Turns fractions, percentages, parts per thousand, hours or counts into fractions.
fn normalise(table: &Table, column: usize, weights: &mut [f64]) -> Result<(), Error> {
    let total: f64 = weights.iter().sum();
    let whole =
        [1.0, 100.0, 1000.0, 8760.0].into_iter().find(|w| (0.98..=1.02).contains(&(total / w)));
    let counted = table.headings[column].holds("count hours weight occurrence") && total > 0.0;
    if whole.is_none() && !counted {
        let cause = format!("the frequencies sum to {total}, and not to about 1, 100 or 1000");
        return Err(table.at_column(column).invalid(cause));
    }
    weights.iter_mut().for_each(|weight| *weight /= total);
    Ok(())
}

/// The rose of rows that each hold a direction, a speed, a probability and perhaps an intensity.
fn tabulate(
    table: &Table,
    [directions, speeds, weights, intensities]: [&[f64]; 4],
) -> Result<WindRose, Error> {
    let refused = |cause| table.at().invalid(cause);
    let distinct = |values: &[f64]| {
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let (rows, columns) = (distinct(directions), distinct(speeds));
    if rows.len() * columns.len() > MOST_CELLS {
        return Err(table.at().limit(MOST_CELLS as u64, "pairs of a direction and a speed"));
    }
    let mut probability = Array2::zeros((rows.len(), columns.len()));
    let mut turbulence =
        Array2::from_elem(probability.dim(), intensities.first().copied().unwrap_or(0.0));
    for (index, (&direction, &speed)) in directions.iter().zip(speeds).enumerate() {
        let cell =
            [rows.partition_point(|&d| d < direction), columns.partition_point(|&v| v < speed)];
        if weights[index] < 0.0 {
            return Err(table
                .at()
                .invalid(format!("the frequency at {direction}° and {speed} m/s is negative")));
        }
        probability[cell] += weights[index];
        if let Some(&intensity) = intensities.get(index).filter(|_| weights[index] > 0.0) {
            turbulence[cell] += (intensity - turbulence[cell]) * weights[index] / probability[cell];
        }
    }
    let sectors = Sectors::from_centres_degrees(&rows).map_err(refused)?;
    let bins = SpeedBins::from_centres(columns.clone()).map_err(refused)?;
    let rose = WindRose::new(sectors.clone(), bins, probability).map_err(refused)?;
    if intensities.is_empty() {
        return Ok(rose);
    }
    Ok(rose.with_turbulence(Turbulence::table(sectors, columns, turbulence).map_err(refused)?))
}
