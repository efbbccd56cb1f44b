//! A given battery at work, sample by sample.

use ndarray::ArrayView1;

use crate::error::{Error, check, zero_or_more};
use crate::sizing::demand;
use crate::{HOUR, Rule, Series, Sizing};

/// A miss smaller than this, per unit, is rounding.
const ROUNDING: f64 = 1e-9;

/// The charge with which a battery enters each period.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Whatever the period before left. Nothing restores the charge.
    Carried,
    /// The initial charge, as if it were restored between periods.
    Reset,
    /// The charge that centres the coming swing, which the energy rating takes for granted.
    Foreseen,
}

/// A battery of a given size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Battery {
    power: f64,
    energy: f64,
    limits: (f64, f64),
    initial: Option<f64>,
    start: Start,
}

impl Battery {
    /// A battery that may run from empty to full, begins half way, and carries its charge over.
    pub fn new(power_pu: f64, energy_puh: f64) -> Result<Self, Error> {
        Ok(Self {
            power: zero_or_more("the battery's power", power_pu)?,
            energy: zero_or_more("the battery's energy", energy_puh)?,
            limits: (0.0, 1.0),
            initial: None,
            start: Start::Carried,
        })
    }

    /// Keeps the state of charge between the fractions `lowest` and `highest`.
    pub fn with_charge_limits(self, lowest: f64, highest: f64) -> Result<Self, Error> {
        check("the lowest state of charge", lowest, "in [0, 1)", |x| (0.0..1.0).contains(&x))?;
        let expected = "above the lowest and at most 1";
        check("the highest state of charge", highest, expected, |x| x > lowest && x <= 1.0)?;
        let limited = Self { limits: (lowest, highest), ..self };
        self.initial.map_or(Ok(limited), |initial| limited.with_initial_charge(initial))
    }

    /// Begins at the state of charge `fraction`, and not half way between the limits.
    pub fn with_initial_charge(self, fraction: f64) -> Result<Self, Error> {
        let within = |x| (self.limits.0..=self.limits.1).contains(&x);
        check("the initial state of charge", fraction, "within the limits of charge", within)?;
        Ok(Self { initial: Some(fraction), ..self })
    }

    /// Sets the charge with which each period is entered.
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }
}

/// What a battery did. Its arrays begin at [`first_sample`](Self::first_sample) of the series.
///
/// The stored energy rises by `charged - discharged - lost + restored`.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Dispatch {
    first_sample: usize,
    reference: Vec<f64>,
    battery: Vec<f64>,
    stored: Vec<f64>,
    time_held: f64,
    periods_held: f64,
    charged: f64,
    discharged: f64,
    lost: f64,
    restored: f64,
    cycles: f64,
}

impl Dispatch {
    /// The first sample that has a forecast.
    pub fn first_sample(&self) -> usize {
        self.first_sample
    }

    /// The forecast, or under a ramp limit the output that was aimed for.
    pub fn reference_pu(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.reference)
    }

    /// The battery's power, positive when it discharges. The grid gets this plus the plant's.
    pub fn battery_pu(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.battery)
    }

    /// The energy stored after each sample.
    pub fn stored_puh(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.stored)
    }

    /// The share of the samples in which the rule was met.
    pub fn time_held(&self) -> f64 {
        self.time_held
    }

    /// The share of the periods in which the rule was met throughout.
    pub fn periods_held(&self) -> f64 {
        self.periods_held
    }

    /// The energy taken from the plant.
    pub fn charged_puh(&self) -> f64 {
        self.charged
    }

    /// The energy given to the grid.
    pub fn discharged_puh(&self) -> f64 {
        self.discharged
    }

    /// The energy lost in charging and discharging.
    pub fn lost_puh(&self) -> f64 {
        self.lost
    }

    /// The net energy that the battery's [`Start`] put in between periods.
    pub fn restored_puh(&self) -> f64 {
        self.restored
    }

    /// Equivalent full cycles: the energy that entered and left the cells, over twice the rating.
    pub fn cycles(&self) -> f64 {
        self.cycles
    }
}

impl Sizing {
    /// Runs `battery` on `series`. At each sample it gives or takes the least power that meets the
    /// rule, as far as its power and its charge allow.
    pub fn dispatch(&self, series: &Series, battery: &Battery) -> Result<Dispatch, Error> {
        let judged = self.judged(series)?;
        let (cells, hours) = (self.cells(series.step()), series.step() / HOUR);
        let (tolerance, limit) = (self.rule.tolerance(), battery.power);
        let (empty, full) = (battery.limits.0 * battery.energy, battery.limits.1 * battery.energy);
        let initial = battery.initial.map_or(0.5 * (empty + full), |share| share * battery.energy);

        let mut run = Dispatch { first_sample: judged.first, ..Dispatch::default() };
        let (mut stored, mut output, mut throughput) = (initial, judged.power[0], 0.0);
        let periods =
            judged.power.chunks(judged.period).zip(judged.reference.chunks(judged.period));
        let period_count = periods.len();
        for (power, reference) in periods {
            let samples = power.iter().copied().zip(reference.iter().copied());
            let start = match battery.start {
                Start::Carried => stored,
                Start::Reset => initial,
                Start::Foreseen => {
                    let demands = samples.clone().map(|(p, r)| demand(p, r, tolerance));
                    let (least, most) = cells.extremes(demands.map(|d| d.clamp(-limit, limit)));
                    (0.5 * (empty + full + least + most)).clamp(empty, full)
                }
            };
            run.restored += start - stored;
            stored = start;
            if series.periodic {
                output = power[0];
            }
            let mut held = 0;
            for (power, mut reference) in samples {
                if let Rule::Ramp { pu_per_minute } = self.rule {
                    // After a miss, the ramp is counted from what the grid really got.
                    let ramp = pu_per_minute * series.step() / 60.0;
                    reference = power.clamp(output - ramp, output + ramp);
                }
                let wanted = demand(power, reference, tolerance);
                let given = wanted
                    .min(limit.min((stored - empty) / cells.discharging))
                    .max(-limit.min((full - stored) / cells.charging));
                let drawn = cells.drawn(given);
                stored = (stored - drawn).clamp(empty, full);
                output = power + given;
                held += usize::from((wanted - given).abs() <= ROUNDING);
                throughput += drawn.abs();
                run.discharged += given.max(0.0) * hours;
                run.charged -= given.min(0.0) * hours;
                run.lost += drawn - given * hours;
                run.reference.push(reference);
                run.battery.push(given);
                run.stored.push(stored);
            }
            run.time_held += held as f64;
            run.periods_held += f64::from(held == power.len());
        }
        run.time_held /= judged.power.len() as f64;
        run.periods_held /= period_count as f64;
        run.cycles = if throughput > 0.0 { 0.5 * throughput / battery.energy } else { 0.0 };
        Ok(run)
    }
}
