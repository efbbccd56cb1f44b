//! `leeward storage`: the battery that keeps a farm's power near its forecast.

use std::fmt::Write;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;
use leeward::core::HOURS_PER_YEAR;
use leeward::design::storage::{RatedBattery, SchlezInfield, Sorensen, Storage};
use leeward::design::{Design, Objective};
use leeward::economics::Discounting;
use leeward::storage_sizing::{Battery, Estimate, Rating, Rule, Sizing, Start, Technology};
use leeward::{Direction, FlowCase, FlowCases};
use serde_json::{Value, json};

use crate::input::{self, Input};
use crate::output::Output;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    #[command(flatten)]
    wind: WindArgs,
    #[command(flatten)]
    battery: BatteryArgs,
    /// Also give the profit after the battery, at this price per MWh
    #[arg(long, value_name = "PRICE", help_heading = "Profit")]
    price_per_mwh: Option<f64>,
    /// The yearly discount rate, as a fraction
    #[arg(long, default_value_t = 0.03, requires = "price_per_mwh", help_heading = "Profit")]
    discount_rate: f64,
    /// The battery's life
    #[arg(long, default_value_t = 15, requires = "price_per_mwh", help_heading = "Profit")]
    years: u32,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Simulated wind")]
struct WindArgs {
    /// One free mean speed at the hubs in m/s, in place of the climate
    #[arg(long, value_name = "V", requires = "direction")]
    speed: Option<f64>,
    /// Where that wind comes from, in degrees clockwise from north
    #[arg(long, value_name = "D", requires = "speed")]
    direction: Option<f64>,
    /// The time between samples
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0)]
    step: f64,
    /// The number of periods to simulate
    #[arg(long, value_name = "N", default_value_t = 2000)]
    realisations: usize,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The decay of coherence between turbines
    #[arg(long, value_enum, default_value_t = Coherence::Sorensen)]
    coherence: Coherence,
    /// Include the turbulence that the wake model adds
    #[arg(long)]
    wake_turbulence: bool,
    /// Approximate the ratings from the power spectrum, without simulating
    #[arg(long, conflicts_with_all = ["realisations", "ramp"])]
    closed_form: bool,
    /// Then run the battery through N fresh periods, and say how often it holds
    #[arg(long, value_name = "N")]
    dispatch: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Coherence {
    Sorensen,
    SchlezInfield,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Battery")]
pub struct BatteryArgs {
    /// The kind of battery, with prices in US dollars of 2015
    #[arg(long, default_value = "lithium-ion", value_parser = PossibleValuesParser::new(Technology::PRESETS_2015.map(|t| t.name())))]
    technology: String,
    /// The round-trip efficiency as a fraction, in place of the technology's
    #[arg(long, value_name = "FRACTION")]
    efficiency: Option<f64>,
    /// The price of the power rating, in place of the technology's
    #[arg(long, value_name = "PRICE")]
    cost_per_kw: Option<f64>,
    /// The price of the energy rating, in place of the technology's
    #[arg(long, value_name = "PRICE")]
    cost_per_kwh: Option<f64>,
    /// The deviation allowed either side of the forecast, as a fraction of the farm's rating
    #[arg(long, value_name = "FRACTION", default_value_t = 0.04)]
    band: f64,
    /// Limit the ramp to this fraction of the farm's rating per minute, in place of the band
    #[arg(long, value_name = "FRACTION", conflicts_with = "band")]
    ramp: Option<f64>,
    /// The length of a period
    #[arg(long, value_name = "SECONDS", default_value_t = 7200.0)]
    period: f64,
    /// The time whose mean power is the forecast for the next
    #[arg(long, value_name = "SECONDS", default_value_t = 3600.0)]
    horizon: f64,
    /// The share of periods that the power rating covers
    #[arg(long, value_name = "FRACTION", default_value_t = 0.9)]
    power_quantile: f64,
    /// The share of periods that the energy rating covers; 1 takes the largest
    #[arg(long, value_name = "FRACTION", default_value_t = 0.9)]
    energy_quantile: f64,
}

impl BatteryArgs {
    pub fn sizing(&self) -> Result<Sizing> {
        let preset = Technology::PRESETS_2015.into_iter().find(|t| t.name() == self.technology);
        let preset = preset.context("unknown --technology")?;
        let technology = Technology::new(
            preset.name(),
            self.efficiency.unwrap_or(preset.efficiency()),
            self.cost_per_kw.unwrap_or(preset.cost_per_kw()),
            self.cost_per_kwh.unwrap_or(preset.cost_per_kwh()),
        )?;
        Ok(Sizing::new(technology)
            .with_rule(self.ramp.map_or(Rule::band(self.band), Rule::ramp)?)
            .with_period(self.period, self.horizon)?
            .with_power_quantile(self.power_quantile)?
            .with_energy_quantile(self.energy_quantile)?)
    }
}

impl WindArgs {
    fn storage(&self, sizing: Sizing) -> Result<Storage> {
        let storage = Storage::new(sizing).with_step(self.step).context("--step")?;
        let storage = match self.coherence {
            Coherence::Sorensen => storage.with_turbulence(Sorensen),
            Coherence::SchlezInfield => storage.with_turbulence(SchlezInfield),
        };
        let storage = storage.with_wake_turbulence(self.wake_turbulence);
        Ok(match self.closed_form {
            // One run can afford far more cases than a search.
            true => storage.closed_form(1024)?,
            false => storage.sampled(self.realisations, self.seed).context("--realisations")?,
        })
    }

    fn cases(&self, input: &Input, ti: Option<f64>, output: &Output) -> Result<FlowCases> {
        const NO_INTENSITY: &str = "the wind has no turbulence intensity; give one with --ti";
        let (Some(speed), Some(degrees)) = (self.speed, self.direction) else {
            let cases = input.flow_cases(output)?;
            let known = cases.cases().iter().all(|case| case.turbulence_intensity().is_some());
            anyhow::ensure!(known || cases.local_climate().is_some(), NO_INTENSITY);
            return Ok(cases);
        };
        let direction = Direction::from_degrees(degrees).context("--direction")?;
        let cases = FlowCases::single(direction, speed).context("--speed")?;
        let ti = match ti {
            Some(ti) => ti,
            None => {
                let climate = input.flow_cases(output).context("without --ti, a wind is needed")?;
                let ti = nearest_intensity(&climate, direction, speed).context(NO_INTENSITY)?;
                output.note(format_args!(
                    "the turbulence intensity is {ti}, from the nearest flow case"
                ));
                ti
            }
        };
        cases.with_turbulence_intensity(ti).context("--ti")
    }
}

/// The turbulence intensity of the case nearest to a wind. Ten degrees count as much as 1 m/s.
pub fn nearest_intensity(cases: &FlowCases, direction: Direction, speed: f64) -> Option<f64> {
    let away = |case: &FlowCase| {
        (case.speed() - speed).hypot(case.direction().degrees_from(direction) / 10.0)
    };
    cases.cases().iter().min_by(|a, b| away(a).total_cmp(&away(b)))?.turbulence_intensity()
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    let sizing = args.battery.sizing()?;
    let storage = args.wind.storage(sizing)?;
    let discounting = Discounting::new(args.discount_rate, args.years)?;
    let input = args.input.load(output)?;
    let (cases, model) = (args.wind.cases(&input, args.input.ti, output)?, input.model(output)?);
    let design = Design::new(input.farm.clone(), &model, &cases);

    let start = Instant::now();
    let battery = storage.battery(&design)?;
    let mut json = json!({
        "solve_seconds": start.elapsed().as_secs_f64(),
        "model": model.name(),
        "technology": sizing.technology().name(),
        "power_pu": battery.power_pu,
        "energy_puh": battery.energy_puh,
        "pfi_percent": battery.fluctuation_index_percent,
        "power_mw": battery.power_mw,
        "energy_mwh": battery.energy_mwh,
        "cost": battery.cost,
    });
    let rated_mw = design.farm().rated_power() / 1e6;
    let mut text = describe(&battery, sizing, model.name(), rated_mw)?;
    if let Some(rating) = &battery.rating {
        let curtailed = rating.curtailment_pu().value * rated_mw * HOURS_PER_YEAR / 1e3;
        writeln!(text, "Curtailed without it  {curtailed:.2} GWh a year")?;
        json["curtailment_gwh"] = json!(curtailed);
        add_sampling(&mut json, rating);
    }
    if let Some(price) = args.price_per_mwh {
        let profit = storage.profit(price, discounting).value(&design)?;
        writeln!(
            text,
            "Profit                {:.3} million in {} years",
            profit / 1e6,
            args.years
        )?;
        (json["profit"], json["aep_gwh"]) = (json!(profit), json!(design.aep()?.gwh()));
    }
    if let Some(periods) = args.wind.dispatch {
        let fresh = storage
            .series(&design, periods, args.wind.seed.wrapping_add(1))
            .context("--dispatch")?;
        let rated = Battery::new(battery.power_pu, battery.energy_puh)?;
        for (key, start) in [("foreseen", Start::Foreseen), ("half_full", Start::Reset)] {
            let run = sizing.dispatch(&fresh, &rated.with_start(start))?;
            let per_year =
                run.cycles() / periods as f64 * HOURS_PER_YEAR * 3600.0 / sizing.period();
            let (whole, time) = (run.periods_held(), run.time_held());
            json["dispatch"][key] =
                json!({"periods_held": whole, "time_held": time, "cycles_per_year": per_year});
            writeln!(
                text,
                "Starting {:<13}holds {:.1} % of periods and {:.1} % of the time, in {per_year:.0} cycles a year",
                key.replace('_', " "),
                100.0 * whole,
                100.0 * time,
            )?;
        }
    }
    output.print(&json, text)
}

fn add_sampling(json: &mut Value, rating: &Rating) {
    let interval = |estimate: Estimate| json!([estimate.low, estimate.high]);
    json["realisations"] = json!(rating.period_peaks_pu().len());
    json["power_pu_interval"] = interval(rating.power_pu());
    json["energy_puh_interval"] = interval(rating.energy_puh());
    json["pfi_percent_interval"] = interval(rating.fluctuation_index_percent());
    json["time_held_without_battery"] = json!(rating.time_held_without_battery());
}

fn describe(battery: &RatedBattery, sizing: Sizing, model: &str, rated_mw: f64) -> Result<String> {
    let rating = battery.rating.as_ref();
    let interval = |of: fn(&Rating) -> Estimate, digits: usize| match rating.map(of) {
        Some(Estimate { low, high: Some(high), .. }) => {
            format!(" (95 %: {low:.digits$} to {high:.digits$})")
        }
        Some(Estimate { low, .. }) => format!(" (95 %: at least {low:.digits$})"),
        None => String::new(),
    };
    let method = rating.map_or("the closed form, which is approximate".into(), |rating| {
        format!("{} periods of {} h", rating.period_peaks_pu().len(), sizing.period() / 3600.0)
    });
    let RatedBattery { power_mw, power_pu, energy_mwh, energy_puh, cost, .. } = battery;
    let (name, index) = (sizing.technology().name(), battery.fluctuation_index_percent);
    let mut text =
        format!("A {name} battery for {rated_mw} MW, wake model {model}, from {method}\n");
    writeln!(
        text,
        "Power                 {power_mw:.2} MW, {power_pu:.4} p.u.{}",
        interval(Rating::power_pu, 4)
    )?;
    writeln!(
        text,
        "Energy                {energy_mwh:.2} MWh, {energy_puh:.4} p.u. h{}",
        interval(Rating::energy_puh, 4)
    )?;
    writeln!(text, "Cost                  {:.3} million", cost / 1e6)?;
    writeln!(
        text,
        "Fluctuation index     {index:.2} %{}",
        interval(Rating::fluctuation_index_percent, 2)
    )?;
    Ok(text)
}
