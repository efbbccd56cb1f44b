//! Resources by direction: Weibull sectors and probability tables.

use std::sync::Arc;

use leeward_core::Point;
use leeward_wind_resource::{
    Climate, Sectors, SiteClimate, SpeedBins, Turbulence, WeibullRose, WindRose,
};
use ndarray::Array2;

use super::field::{Axis, Field, Fields, Index};
use super::varying::{Cases, Space, Varying};
use super::{Air, Form, vary};
use crate::Error;

const BOTH: [Axis; 2] = [Axis::Direction, Axis::Speed];
/// How far from 1 rounding may take a sum of probabilities.
const ROUNDING: f64 = 0.02;

/// The Weibull fields, from which a rose is made for each place.
struct Roses<'a> {
    fields: &'a Fields<'a>,
    sectors: Sectors,
    /// How many of the sectors the file gives. The rest are empty, and complete the circle.
    given: usize,
    parameters: [Field; 3],
    air: Air,
    intensity_speeds: (Vec<f64>, Vec<usize>),
}

pub(super) fn weibull(fields: &mut Fields, notes: &mut Vec<String>) -> Result<Form, Error> {
    let is_all_round = !fields.view.has("wind_direction");
    let mut centres = if is_all_round { vec![0.0] } else { fields.coordinate(Axis::Direction)? };
    let [frequency, scale, shape] = ["sector_probability", "weibull_a", "weibull_k"]
        .map(|key| fields.required(key, &[Axis::Direction]));
    let parameters = [frequency?, scale?, shape?];
    let air = Air::read(fields, &BOTH, notes)?;
    if air.operating.is_some() {
        return Err(fields.view.require("operating")?.unsupported("`operating` in a Weibull rose"));
    } else if vary(&air.density_factor, &[Axis::Speed]) {
        let view = fields.view.require("density")?;
        return Err(view.unsupported("`density` that varies with speed in a Weibull rose"));
    }
    if is_all_round && fields.length(Axis::Direction) > 1 {
        return Err(fields.view.invalid("the key `wind_direction` is missing or empty"));
    }
    let directions = fields.view.get("wind_direction")?.unwrap_or_else(|| fields.view.clone());
    let given = centres.len();
    if let Some(covered) = complete_circle(&mut centres) {
        notes.push(directions.note(format!(
            "the sectors cover only {covered}°, and the wind is taken to come from them all year"
        )));
    }
    let sectors = directions.check(Sectors::from_centres_degrees(&centres))?;
    let by_speed = vary(&air.intensity, &[Axis::Speed]);
    let intensity_speeds =
        if by_speed { fields.sorted(Axis::Speed)? } else { (vec![0.0], vec![0]) };
    let space = Space::read(fields, parameters.iter().chain(air.fields()))?;
    let roses = Roses { fields, sectors, given, parameters, air, intensity_speeds };

    let view = &roses.fields.view;
    let all = || space.nodes().map(|index| roses.at(index)).collect::<Result<Vec<_>, _>>();
    let site = |site| Ok::<_, Error>(roses.air.sheared(Climate::Site(view.check(site)?)));
    if space.is_uniform() {
        Ok(Form::Climate(roses.air.sheared(Climate::Weibull(roses.at(Index::default())?))))
    } else if space.turbines.is_none() {
        let [x, y, heights] = space.axes.clone().map(|(values, _)| values);
        Ok(Form::Climate(site(SiteClimate::grid(x, y, heights, all()?))?))
    } else if space.axes.iter().any(|(values, _)| values.len() > 1) {
        Err(view.unsupported("Weibull sectors by `wind_turbine` and also by x, y or height"))
    } else {
        let by_index = site(SiteClimate::by_turbine(all()?))?;
        Ok(match turbine_positions(roses.fields)? {
            Some(points) => Form::Turbines {
                by_position: site(SiteClimate::at_points(points, all()?))?,
                by_index: Box::new(by_index),
            },
            None => Form::Climate(by_index),
        })
    }
}

/// If evenly spaced sectors span under half the circle, adds the rest and returns their span.
fn complete_circle(centres: &mut Vec<f64>) -> Option<f64> {
    let (&[first, second, ..], given) = (&centres[..], centres.len()) else { return None };
    let step = (second - first).rem_euclid(360.0);
    let is_even = centres.windows(2).all(|w| ((w[1] - w[0]).rem_euclid(360.0) - step).abs() < 1e-6);
    if !is_even || step < 0.1 || step * given as f64 > 180.0 {
        return None;
    }
    centres.extend((given..(360.0 / step).round() as usize).map(|i| first + step * i as f64));
    Some(step * given as f64)
}

/// The distinct places of the turbines, if the resource gives them.
fn turbine_positions(fields: &Fields) -> Result<Option<Vec<Point>>, Error> {
    let axis = |key| fields.view.optional(key, |view| super::field::data(view)?.numbers());
    let (Some(x), Some(y)) = (axis("x")?, axis("y")?) else { return Ok(None) };
    let count = fields.length(Axis::Turbine);
    if x.len() != count || y.len() != count {
        return Err(fields.view.invalid(format!("`x` and `y` need {count} values, one a turbine")));
    }
    let points: Vec<_> = x.into_iter().zip(y).map(Point::from).collect();
    let distinct = (1..count).all(|i| !points[..i].contains(&points[i]));
    Ok(distinct.then_some(points))
}

impl Roses<'_> {
    fn at(&self, place: Index) -> Result<WeibullRose, Error> {
        let view = &self.fields.view;
        // An empty sector borrows its other values from the nearer end of the given ones.
        let (count, last) = (self.sectors.count(), self.given - 1);
        let sector = |s: usize| {
            place.with(
                Axis::Direction,
                if s > last && s - last > count - s { 0 } else { s.min(last) },
            )
        };
        let [mut frequencies, mut scales, mut shapes] = self
            .parameters
            .each_ref()
            .map(|field| (0..count).map(|s| field.at(sector(s))).collect::<Vec<_>>());
        frequencies[self.given..].fill(0.0);
        let total: f64 = frequencies.iter().sum();
        let is_partial = self.given < count && total > 0.0 && total < 1.0;
        if !is_partial && !is_about_one(total / 100.0) && !is_about_one(total) {
            return Err(bad_sum(self.fields, "sector_probability", total));
        }
        for s in 0..count {
            frequencies[s] /= total;
            scales[s] *= self.air.speed_factor(sector(s));
            // Files give a sector without wind an A or k of zero. Any distribution does for it.
            if frequencies[s] == 0.0 && scales[s] * shapes[s] == 0.0 {
                (scales[s], shapes[s]) = (1.0, 2.0);
            }
        }
        let rose =
            view.check(WeibullRose::new(self.sectors.clone(), &frequencies, &scales, &shapes))?;
        let Some(intensity) = &self.air.intensity else { return Ok(rose) };
        let (speeds, order) = &self.intensity_speeds;
        let values = Array2::from_shape_fn((count, speeds.len()), |(s, v)| {
            intensity.at(sector(s).with(Axis::Speed, order[v]))
        });
        let turbulence = if intensity.values().len() == 1 {
            Turbulence::constant(intensity.values()[0])
        } else {
            Turbulence::table(self.sectors.clone(), speeds.clone(), values)
        };
        Ok(rose.with_turbulence(view.check(turbulence)?))
    }
}

fn is_about_one(total: f64) -> bool {
    (total - 1.0).abs() <= ROUNDING
}

fn bad_sum(fields: &Fields, key: &str, total: f64) -> Error {
    let cause = format!("the probabilities sum to {total:.4}, not to about 1");
    fields.view.require(key).map_or_else(|error| error, |view| view.invalid(cause))
}

pub(super) fn table(fields: &mut Fields, notes: &mut Vec<String>) -> Result<Form, Error> {
    let directions = fields.coordinate(Axis::Direction)?;
    let (speeds, order) = fields.sorted(Axis::Speed)?;
    let probability = fields.required("probability", &BOTH)?;
    let mut given = fields.optional("sector_probability", &[Axis::Direction])?;
    let air = Air::read(fields, &BOTH, notes)?;
    let space = Space::read(fields, [&probability].into_iter().chain(&given).chain(air.fields()))?;
    let shape = (directions.len(), speeds.len());
    if shape.0.saturating_mul(shape.1) > 10_000_000 {
        return Err(fields.view.location().limit(10_000_000, "flow cases"));
    }
    let cell = |place: Index, (d, v): (usize, usize)| {
        place.with(Axis::Direction, d).with(Axis::Speed, order[v])
    };
    let joint = |given: &Option<Field>, place| {
        Array2::from_shape_fn(shape, |at| {
            probability.at(cell(place, at)) * given.as_ref().map_or(1.0, |g| g.at(cell(place, at)))
        })
    };
    if given.is_some() && shape.0 > 1 && is_about_one(joint(&None, Index::default()).sum()) {
        let view = fields.view.require("sector_probability")?;
        notes.push(view.note("not applied, since `probability` already sums to 1"));
        given = None;
    }
    // A table that starts near cut-in has left out the calms.
    let least = if speeds.len() > 1 && speeds[0] >= 2.0 { 0.8 } else { 0.95 };
    let mut lowest = f64::INFINITY;
    for total in space.nodes().map(|place| joint(&given, place).sum()) {
        if !(least..=1.0 + ROUNDING).contains(&total) {
            return Err(bad_sum(fields, "probability", total));
        }
        lowest = lowest.min(total);
    }
    if lowest < 1.0 - ROUNDING {
        let message = format!("the sum is {lowest:.3}; no turbine runs for the rest of the year");
        notes.push(fields.view.require("probability")?.note(message));
    }

    if !space.is_uniform() || air.operating.is_some() || vary(&air.density_factor, &BOTH) {
        let cases = Cases::Table {
            directions,
            speeds: fields.coordinate(Axis::Speed)?,
            probability,
            given,
        };
        return Ok(Form::Varying(Arc::new(Varying { cases, air, space })));
    }
    let (view, everywhere) = (&fields.view, Index::default());
    let sectors = view.check(Sectors::from_centres_degrees(&directions))?;
    let speeds: Vec<_> = speeds.iter().map(|speed| speed * air.speed_factor(everywhere)).collect();
    let bins = view.require("wind_speed")?.check(SpeedBins::from_centres(speeds.clone()))?;
    let mut rose = view.check(WindRose::new(sectors.clone(), bins, joint(&given, everywhere)))?;
    if let Some(intensity) = &air.intensity {
        let values = Array2::from_shape_fn(shape, |at| intensity.at(cell(everywhere, at)));
        rose = rose.with_turbulence(view.check(Turbulence::table(sectors, speeds, values))?);
    }
    Ok(Form::Climate(air.sheared(Climate::Table(rose))))
}
