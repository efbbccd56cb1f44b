//! `leeward storage`.

use anyhow::{Result, bail};

use crate::input;
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    args.input.load(output)?;
    bail!("not built yet")
}
