//! Resources by time.

use std::sync::Arc;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use leeward_wind_resource::{Climate, TimeSeries};

use super::super::tree::Value;
use super::super::view::View;
use super::field::{Axis, Field, Fields, Index, data};
use super::varying::{Cases, Space, Varying};
use super::{Air, Form, vary};
use crate::Error;

/// The highest turbulence intensity that a flow case takes.
const MAX_INTENSITY: f64 = 2.0;

pub(super) fn read(fields: &mut Fields, notes: &mut Vec<String>) -> Result<Form, Error> {
    let speed = fields.required("wind_speed", &[Axis::Time])?;
    let direction = fields.required("wind_direction", &[Axis::Time])?;
    let weight = fields.optional("probability", &[Axis::Time])?;
    let air = Air::read(fields, &[Axis::Time], notes)?;
    let needed = || [&speed, &direction].into_iter().chain(&weight).chain(&air.density_factor);
    let space = Space::read(fields, needed().chain(air.fields()))?;
    let view = &fields.view;
    if let Some(sectors) = view.get("sector_probability")? {
        return Err(sectors.unsupported("`sector_probability` in a time series"));
    } else if let Some(value) =
        direction.values().iter().find(|&&d| !d.is_nan() && !(-360.0..=720.0).contains(&d))
    {
        return Err(view.require("wind_direction")?.invalid(format!("{value} is no direction")));
    }

    let count = fields.length(Axis::Time);
    let is_whole = |&time: &usize| {
        let known = |place: Index| needed().all(|f| !f.at(place.with(Axis::Time, time)).is_nan());
        space.nodes().all(known)
    };
    let records: Vec<_> = (0..count).filter(is_whole).collect();
    if records.is_empty() {
        return Err(view.invalid("no record has both a speed and a direction"));
    } else if records.len() < count {
        let dropped = count - records.len();
        notes.push(view.note(format!("{dropped} of {count} records have gaps, and are left out")));
    }

    if !space.is_uniform() || weight.is_some() || air.operating.is_some() {
        if vary([&direction], &Axis::SPACE) {
            let message = "wakes follow its mean over the hubs, since they are straight";
            notes.push(view.require("wind_direction")?.note(message));
        }
        if let Some(weight) = &weight {
            let total: f64 =
                records.iter().map(|&t| weight.at(Index::default().with(Axis::Time, t))).sum();
            if !(0.8..=1.02).contains(&total) {
                let cause = format!("the probabilities sum to {total:.4}, not to about 1");
                return Err(view.require("probability")?.invalid(cause));
            }
        }
        let cases = Cases::Series { records, speed, direction, weight };
        return Ok(Form::Varying(Arc::new(Varying { cases, air, space })));
    }
    let column = |value: &dyn Fn(Index) -> f64| {
        (0..count).map(|time| value(Index::default().with(Axis::Time, time))).collect::<Vec<_>>()
    };
    let speeds = column(&|at| speed.at(at) * air.speed_factor(at));
    let mut series = view.check(TimeSeries::new(&speeds, &column(&|at| direction.at(at))))?;
    if let Some(intensity) = &air.intensity {
        series = view.check(series.with_turbulence_intensities(&column(&|at| intensity.at(at))))?;
    }
    // Every record weighs the same, so times that are mere labels do no harm.
    if let Some(seconds) = view.optional("time", data)?.and_then(|times| seconds(&times)) {
        series = series.clone().with_times(&seconds).unwrap_or(series);
    }
    Ok(Form::Climate(air.sheared(Climate::Series(series))))
}

/// ISO 8601 times, which are UTC unless they say otherwise.
fn seconds(times: &View) -> Option<Vec<i64>> {
    let Value::List(items) = &times.node.value else { return None };
    let parse = |text: &str| {
        let utc = || Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        text.parse::<Timestamp>().ok().or_else(utc).map(Timestamp::as_second)
    };
    items
        .iter()
        .map(|item| if let Value::Text(t) = &item.value { parse(t) } else { None })
        .collect()
}

/// Measured turbulence intensities as fractions without gaps.
pub(super) fn tidy(mut intensity: Field, view: &View, notes: &mut Vec<String>) -> Field {
    let count =
        |field: &Field, test: fn(f64) -> bool| field.values().iter().filter(|&&v| test(v)).count();
    let (all, gaps) = (intensity.values().len(), count(&intensity, f64::is_nan));
    if 2 * count(&intensity, |v| v > 1.0) > all - gaps {
        notes.push(view.note("most values are above 1, so they are taken for percentages"));
        intensity = intensity.map(|percent| percent / 100.0);
    }
    let high = count(&intensity, |v| v > MAX_INTENSITY);
    if high > 0 {
        notes.push(view.note(format!("{high} values above {MAX_INTENSITY} are lowered to that")));
        intensity = intensity.map(|v| if v > MAX_INTENSITY { MAX_INTENSITY } else { v });
    }
    if gaps > 0 && gaps < all {
        let known = intensity.values().iter().filter(|v| !v.is_nan());
        let mean = known.sum::<f64>() / (all - gaps) as f64;
        notes.push(view.note(format!("{gaps} of {all} values are missing, and take the mean")));
        intensity = intensity.map(|v| if v.is_nan() { mean } else { v });
    }
    intensity
}
