//! A farm and its wind from separate files: `--layout`, `--turbine` and `--wind`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use leeward::{Boundary, Farm, FlowCases};

use crate::output::Output;

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Args {
    /// Turbine positions
    #[arg(long, value_name = "FILE")]
    pub layout: Option<PathBuf>,
    /// Power and thrust curves
    #[arg(long, value_name = "FILE")]
    pub turbine: Option<PathBuf>,
    /// The wind
    #[arg(long, value_name = "FILE")]
    pub wind: Option<PathBuf>,
}

/// The parts of a site that the flags give. `None` keeps the system's.
#[derive(Default)]
pub struct Site {
    pub farm: Option<Farm>,
    pub boundaries: Option<Vec<Boundary>>,
    pub exclusions: Option<Vec<Boundary>>,
}

impl Args {
    /// What the flags say of the site. `base` is the system's farm, for what they leave out.
    pub fn site(&self, _base: Option<&Farm>, _output: &Output) -> Result<Site> {
        if self.layout.is_some() || self.turbine.is_some() {
            bail!("--layout and --turbine are not built yet");
        }
        Ok(Site::default())
    }

    /// The flow cases of `--wind` for `farm`, if that flag is given.
    pub fn flow_cases(&self, _farm: &Farm, _output: &Output) -> Result<Option<FlowCases>> {
        if self.wind.is_some() {
            bail!("--wind is not built yet");
        }
        Ok(None)
    }
}
