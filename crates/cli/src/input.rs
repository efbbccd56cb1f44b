//! The farm, wind and wake model that the commands share: a windIO system, separate files, or both.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use leeward::{Boundary, Farm, FlowCases, Point};

use crate::output::Output;
use crate::plain;

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Args {
    /// A windIO wind energy system; --layout, --turbine and --wind replace parts of it
    #[arg(value_name = "SYSTEM.yaml")]
    pub system: Option<PathBuf>,
    /// The wake model [default: the system's attributes.analysis, or else bastankhah2014]
    #[arg(long, value_name = "PRESET")]
    pub model: Option<String>,
    /// Ambient turbulence intensity as a fraction, in place of the file's
    #[arg(long, value_name = "I")]
    pub ti: Option<f64>,
    #[command(flatten)]
    pub plain: plain::Args,
}

/// A site as the flags give it. The wind and the model are read only if a command asks for them.
pub struct Input {
    pub name: String,
    pub farm: Farm,
    /// The parcels in which turbines may stand; empty if the input names none.
    pub boundaries: Vec<Boundary>,
    pub exclusions: Vec<Boundary>,
    pub substations: Vec<Point>,
    args: Args,
}

impl Args {
    pub fn load(&self, output: &Output) -> Result<Input> {
        let site = self.plain.site(None, output)?;
        Ok(Input {
            name: String::new(),
            farm: site.farm.context("give SYSTEM.yaml, or --layout and --turbine")?,
            boundaries: site.boundaries.unwrap_or_default(),
            exclusions: site.exclusions.unwrap_or_default(),
            substations: Vec::new(),
            args: self.clone(),
        })
    }
}

impl Input {
    /// The wind, with `--ti` applied.
    pub fn flow_cases(&self, output: &Output) -> Result<FlowCases> {
        let cases = self.args.plain.flow_cases(&self.farm, output)?;
        let cases = cases.context("give SYSTEM.yaml, or the wind with --wind")?;
        match self.args.ti {
            Some(ti) => cases.with_turbulence_intensity(ti).context("--ti"),
            None => Ok(cases),
        }
    }

    /// Writes the input as a windIO system, with `farm` in place of its own.
    pub fn write(&self, _farm: &Farm, _path: &Path, _output: &Output) -> Result<()> {
        bail!("windIO is not built yet")
    }
}
