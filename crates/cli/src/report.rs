//! `leeward report`: one HTML file with inputs, model, results and figures.

mod battery;
mod cables;
mod energy;
mod inputs;
mod noise;

use std::path::PathBuf;

use anyhow::Result;
use leeward::design::Design;
use leeward::plot::{Map, Report};
use serde_json::json;

use crate::input::{self, Input};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    /// The HTML file to write
    #[arg(long, value_name = "REPORT.html")]
    out: PathBuf,
    #[command(flatten)]
    flow: energy::FlowArgs,
    #[command(flatten)]
    cables: crate::cables::Options,
    #[command(flatten)]
    noise: crate::noise::Options,
    #[command(flatten)]
    battery: battery::Args,
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    args.input.check_not_input(&args.out)?;
    args.noise.check_not_input(&args.out)?;
    let input = args.input.load(output)?;
    let (cases, model) = (input.flow_cases(output)?, input.model(output)?);
    input::check_turbulence(&model, &cases)?;
    let design = Design::new(input.farm.clone(), &model, &cases);
    let aep = design.aep()?;
    let title = if input.name.trim().is_empty() { "Wind farm" } else { &input.name };

    let mut report = energy::headlines(Report::new(title), &design)?;
    report = inputs::section(report, &args.input, &input, &design)?;
    report = energy::section(report, &args.flow, &input, &design)?;
    if args.cables.given() {
        report = cables::section(report, &args.cables, &input, &design, output)?;
    }
    if args.noise.given() {
        let assessment = args.noise.noise(&args.input, &input, output)?;
        report = noise::section(report, &assessment, &input)?;
    }
    if args.battery.given() {
        report = battery::section(report, &args.battery, &design)?;
    }
    report = energy::turbines(report, &input, &design)?;
    let notes = output.notes();
    if !notes.is_empty() {
        report =
            notes.iter().fold(report.with_section("Notes"), |report, note| report.with_text(note));
    }
    report = report.with_text(concat!("Made by Leeward ", env!("CARGO_PKG_VERSION"), "."));
    leeward::formats::write_file(&args.out, report.html())?;

    let out = args.out.display().to_string();
    let text =
        format!("Wrote {out}: {:.3} GWh a year by the wake model {}", aep.gwh(), model.name());
    let json = json!({ "out": out, "model": model.name(), "aep_gwh": aep.gwh(), "gross_aep_gwh": aep.gross_gwh() });
    output.print(&json, text)
}

/// The turbines within the site's outlines.
fn site_map(title: &str, input: &Input) -> Map {
    Map::new(title)
        .with_farm(&input.farm)
        .with_boundaries(&input.boundaries)
        .with_exclusions(&input.exclusions)
}
