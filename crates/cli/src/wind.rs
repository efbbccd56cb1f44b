//! `leeward wind`: the summary of a mast's records, a histogram or a rose.

mod summary;
mod text;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;
use leeward::formats::table::Results;
use leeward::wind_resource::{Climate, FitMethod, Sectors};

use crate::output::Output;
use crate::plain::{Reading, records};
use summary::Summary;

#[derive(ValueEnum, Clone, Copy)]
enum Fit {
    /// Maximum likelihood
    Likelihood,
    /// The same mean and variance
    Moments,
    /// The same energy, as in WAsP
    Energy,
}

#[derive(clap::Args)]
pub struct Args {
    /// Records or a rose in CSV, TSV or xlsx, or a WAsP .tab, .wrg or .rsf
    #[arg(value_name = "FILE")]
    wind: PathBuf,
    /// The number of sectors [default: the file's, or else 12]
    #[arg(long, value_name = "N")]
    sectors: Option<usize>,
    /// Start the first sector at north, instead of centring it there
    #[arg(long)]
    start_at_north: bool,
    /// How Weibull distributions are fitted
    #[arg(long, value_name = "METHOD", default_value = "likelihood")]
    fit: Fit,
    /// Write the sectors' frequency, A and k as .csv, which --wind reads, or as .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    records: records::Args,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    let wind = args.records.read(&args.wind, &args.reading, output)?;
    let method = match args.fit {
        Fit::Likelihood => FitMethod::MaximumLikelihood,
        Fit::Moments => FitMethod::Moments,
        Fit::Energy => FitMethod::EnergyPreserving,
    };
    let divide =
        if args.start_at_north { Sectors::starting_at_north } else { Sectors::centred_on_north };
    let count = args.sectors.or(args.start_at_north.then_some(12));
    let sectors = count.map(divide).transpose().context("--sectors")?;
    match &wind.climate {
        Climate::Series(series) => {
            records::doubts(series).iter().for_each(|doubt| output.note(doubt))
        }
        Climate::Site(site) => {
            output.note(format_args!("this is the mean of {} points", site.roses().len()))
        }
        _ => {}
    }
    let summary = Summary::new(&wind, sectors, method, output)
        .with_context(|| args.wind.display().to_string())?;
    if let Some(path) = &args.out {
        let same = path
            .canonicalize()
            .is_ok_and(|out| args.wind.canonicalize().is_ok_and(|wind| wind == out));
        anyhow::ensure!(!same, "--out would replace {}, the file that was read", path.display());
        let known = |values: &[Option<f64>]| {
            values.iter().map(|v| v.unwrap_or(f64::NAN)).collect::<Vec<_>>()
        };
        Results::new()
            .with_numbers("direction_degrees", summary.sector_direction.iter().copied())
            .with_numbers("frequency", summary.sector_frequency.iter().copied())
            .with_numbers("weibull_a", known(&summary.sector_weibull_a))
            .with_numbers("weibull_k", known(&summary.sector_weibull_k))
            .write(path)?;
    }
    output.print(&summary, &summary)
}
