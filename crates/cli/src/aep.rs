//! `leeward aep`: annual energy, wake loss, and the way from there to P50 and P90.

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use leeward::core::HOURS_PER_YEAR;
use leeward::formats::table::Results;
use leeward::wake_models::Aep;
use leeward::wind_resource::{EnergyYield, with_direction_uncertainty};
use serde::Serialize;

use crate::input::{self, Input};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    /// Also give the slope of AEP against each turbine's x and y
    #[arg(long)]
    gradient: bool,
    /// Print a row for each turbine
    #[arg(long)]
    per_turbine: bool,
    /// Write a row for each turbine, as CSV or, if FILE ends in .json, as JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Standard deviation of the wind's direction about that of each flow case
    #[arg(long, value_name = "DEGREES", help_heading = "Net energy")]
    direction_uncertainty: Option<f64>,
    /// A loss after wakes, such as availability=3% or electrical=0.02; repeat for a chain
    #[arg(long, value_name = "NAME=SHARE", value_parser = named_share, help_heading = "Net energy")]
    loss: Vec<(String, f64)>,
    /// A standard deviation of the energy, such as measurement=4%; repeat for independent ones
    #[arg(long, value_name = "NAME=SHARE", value_parser = named_share, help_heading = "Net energy")]
    uncertainty: Vec<(String, f64)>,
    /// Standard deviation of one year's energy about the long-term mean
    #[arg(long, value_name = "SHARE", value_parser = share, help_heading = "Net energy")]
    variability: Option<f64>,
    /// The years over which that variability averages out
    #[arg(long, default_value_t = 1.0, requires = "variability", help_heading = "Net energy")]
    years: f64,
}

fn share(text: &str) -> Result<f64, String> {
    let (number, scale) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.trim().parse::<f64>().map(|number| number / scale).ok();
    let share = share.filter(|share| (0.0..1.0).contains(share));
    share.ok_or_else(|| {
        "expected a fraction below 1 such as 0.03, or a percentage such as 3%".into()
    })
}

fn named_share(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').unwrap_or(("other", text));
    Ok((name.trim().into(), share(value)?))
}

/// The result, under the keys that scripts rely on.
#[derive(Serialize)]
struct Summary<'a> {
    name: &'a str,
    model: &'a str,
    model_source: &'static str,
    turbines: usize,
    flow_cases: usize,
    rated_power_mw: f64,
    aep_gwh: f64,
    gross_aep_gwh: f64,
    wake_loss_percent: f64,
    capacity_factor_percent: f64,
    turbine_aep_gwh: Vec<f64>,
    turbine_gross_aep_gwh: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    farms: Vec<FarmShare<'a>>,
    #[serde(flatten)]
    gradient: Option<Gradient>,
    #[serde(flatten)]
    net: Option<Net>,
    solve_seconds: f64,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct FarmShare<'a> {
    name: &'a str,
    turbines: usize,
    aep_gwh: f64,
}

#[derive(Serialize)]
struct Gradient {
    d_aep_dx_gwh_per_m: Vec<f64>,
    d_aep_dy_gwh_per_m: Vec<f64>,
}

#[derive(Serialize)]
struct Net {
    losses: Vec<Loss>,
    p50_gwh: f64,
    #[serde(flatten)]
    spread: Option<Spread>,
}

#[derive(Serialize)]
struct Loss {
    name: String,
    percent: f64,
    gwh: f64,
}

#[derive(Serialize)]
struct Spread {
    uncertainty_percent: f64,
    p75_gwh: f64,
    p90_gwh: f64,
    p99_gwh: f64,
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    let input = args.input.load(output)?;
    let (model, model_source) = input.model_and_source()?;
    let mut cases = input.flow_cases(output)?;
    if let Some(degrees) = args.direction_uncertainty {
        cases = with_direction_uncertainty(&cases, degrees).context("--direction-uncertainty")?;
    }
    input::check_turbulence(&model, &cases)?;

    let start = Instant::now();
    let gradient = args.gradient.then(|| model.gradient(&input.farm, &cases)).transpose()?;
    let aep = match &gradient {
        Some(gradient) => gradient.aep().clone(),
        None => model.aep(&input.farm, &cases)?,
    };
    let solve_seconds = start.elapsed().as_secs_f64();

    let rated_power = input.farm.rated_power();
    let summary = Summary {
        name: &input.name,
        model: model.name(),
        model_source,
        turbines: input.farm.turbine_count(),
        flow_cases: cases.cases().len(),
        rated_power_mw: rated_power / 1e6,
        aep_gwh: aep.gwh(),
        gross_aep_gwh: aep.gross_gwh(),
        wake_loss_percent: loss_percent(aep.gwh(), aep.gross_gwh()),
        capacity_factor_percent: 100.0 * aep.gwh() * 1e9 / (rated_power * HOURS_PER_YEAR),
        turbine_aep_gwh: aep.turbine_gwh().to_vec(),
        turbine_gross_aep_gwh: aep.turbine_gross_gwh().to_vec(),
        farms: farm_shares(&input, &aep),
        gradient: gradient.map(|gradient| Gradient {
            d_aep_dx_gwh_per_m: gradient.dx_gwh_per_m().to_vec(),
            d_aep_dy_gwh_per_m: gradient.dy_gwh_per_m().to_vec(),
        }),
        net: net(&args, aep.gwh())?,
        solve_seconds,
        notes: output.notes(),
    };
    if let Some(path) = &args.out {
        args.input.check_not_input(path)?;
        turbine_table(&input, &summary).write(path)?;
    }
    let rows = (args.per_turbine || args.gradient).then(|| turbine_rows(&input, &summary));
    output.print(&summary, format_args!("{summary}\n{}", rows.unwrap_or_default()))
}

fn farm_shares<'a>(input: &'a Input, aep: &Aep) -> Vec<FarmShare<'a>> {
    let Some(system) = input.unmoved_file().filter(|system| system.farms().len() > 1) else {
        return Vec::new();
    };
    let share = |(name, turbines): (&'a str, std::ops::Range<usize>)| FarmShare {
        name,
        turbines: turbines.len(),
        aep_gwh: turbines.map(|turbine| aep.turbine_gwh()[turbine]).sum(),
    };
    system.farms().map(share).collect()
}

fn net(args: &Args, gwh: f64) -> Result<Option<Net>> {
    let is_uncertain = !args.uncertainty.is_empty() || args.variability.is_some();
    if args.loss.is_empty() && !is_uncertain {
        return Ok(None);
    }
    let mut energy = EnergyYield::new(gwh)?;
    for (name, loss) in &args.loss {
        energy = energy.with_loss(name, *loss)?;
    }
    for (name, deviation) in &args.uncertainty {
        energy = energy.with_uncertainty(name, *deviation)?;
    }
    if let Some(deviation) = args.variability {
        energy = energy.with_annual_variability(deviation, args.years).context("--years")?;
    }
    let loss = |(name, share, gwh): (&str, f64, f64)| Loss {
        name: name.into(),
        percent: 100.0 * share,
        gwh,
    };
    let spread = Spread {
        uncertainty_percent: 100.0 * energy.total_uncertainty(),
        p75_gwh: energy.exceeded_gwh(0.75)?,
        p90_gwh: energy.p90_gwh(),
        p99_gwh: energy.exceeded_gwh(0.99)?,
    };
    let losses = energy.losses().map(loss).collect();
    Ok(Some(Net { losses, p50_gwh: energy.p50_gwh(), spread: is_uncertain.then_some(spread) }))
}

/// The share of `gross` that is lost. Rounding never shows as a loss of -0.00.
pub fn loss_percent(net: f64, gross: f64) -> f64 {
    let percent = if gross > 0.0 { 100.0 * (1.0 - net / gross) } else { 0.0 };
    if percent.abs() < 1e-9 { 0.0 } else { percent }
}

impl Summary<'_> {
    fn turbine_loss_percent(&self, turbine: usize) -> f64 {
        loss_percent(self.turbine_aep_gwh[turbine], self.turbine_gross_aep_gwh[turbine])
    }
}

fn turbine_table(input: &Input, summary: &Summary) -> Results {
    let farm = &input.farm;
    let table = Results::new()
        .with_text("turbine", input.turbine_names())
        .with_text("type", farm.turbines().map(|turbine| turbine.name()))
        .with_numbers("x", farm.positions().iter().map(|point| point.x))
        .with_numbers("y", farm.positions().iter().map(|point| point.y))
        .with_numbers("aep_gwh", summary.turbine_aep_gwh.clone())
        .with_numbers("gross_aep_gwh", summary.turbine_gross_aep_gwh.clone())
        .with_numbers(
            "wake_loss_percent",
            (0..summary.turbines).map(|i| summary.turbine_loss_percent(i)),
        );
    let Some(gradient) = &summary.gradient else { return table };
    table
        .with_numbers("d_aep_dx_gwh_per_m", gradient.d_aep_dx_gwh_per_m.clone())
        .with_numbers("d_aep_dy_gwh_per_m", gradient.d_aep_dy_gwh_per_m.clone())
}

fn turbine_rows(input: &Input, summary: &Summary) -> String {
    let names = input.turbine_names();
    let width = names.iter().map(|name| name.chars().count()).fold(7, usize::max);
    let mut rows = format!("{:width$}        x (m)        y (m)  AEP (GWh)  Loss (%)", "Turbine");
    if summary.gradient.is_some() {
        rows += "  d/dx (GWh/m)  d/dy (GWh/m)";
    }
    for (i, (name, point)) in names.iter().zip(input.farm.positions()).enumerate() {
        let (gwh, loss) = (summary.turbine_aep_gwh[i], summary.turbine_loss_percent(i));
        rows += &format!("\n{name:width$} {:12.1} {:12.1} {gwh:10.3} {loss:9.2}", point.x, point.y);
        if let Some(Gradient { d_aep_dx_gwh_per_m: dx, d_aep_dy_gwh_per_m: dy }) = &summary.gradient
        {
            rows += &format!(" {:13.3e} {:13.3e}", dx[i], dy[i]);
        }
    }
    rows
}

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, turbines, rated_power_mw, flow_cases, model, .. } = self;
        writeln!(
            f,
            "{name}: {turbines} turbines, {rated_power_mw:.1} MW, {flow_cases} flow cases"
        )?;
        let source = match self.model_source {
            "default" => " (the default; --model chooses another)",
            "file" => ", from the file's attributes.analysis",
            _ => "",
        };
        writeln!(f, "Wake model: {model}{source}\n")?;
        let mut row = |label: &str, value: f64, unit: &str| {
            let decimals = if unit == "GWh" { 3 } else { 2 };
            writeln!(f, "{label:<24} {value:10.decimals$} {unit}")
        };
        row("Gross AEP", self.gross_aep_gwh, "GWh")?;
        row("Wake loss", self.wake_loss_percent, "%")?;
        row("AEP", self.aep_gwh, "GWh")?;
        row("Capacity factor", self.capacity_factor_percent, "%")?;
        if let Some(net) = &self.net {
            for loss in &net.losses {
                row(&format!("Loss: {}", loss.name), loss.percent, "%")?;
            }
            row("P50", net.p50_gwh, "GWh")?;
            if let Some(spread) = &net.spread {
                row("Uncertainty", spread.uncertainty_percent, "%")?;
                row("P75", spread.p75_gwh, "GWh")?;
                row("P90", spread.p90_gwh, "GWh")?;
                row("P99", spread.p99_gwh, "GWh")?;
            }
        }
        for farm in &self.farms {
            writeln!(f, "{}: {:.3} GWh from {} turbines", farm.name, farm.aep_gwh, farm.turbines)?;
        }
        writeln!(f, "\nSolved in {:.3} s", self.solve_seconds)
    }
}
