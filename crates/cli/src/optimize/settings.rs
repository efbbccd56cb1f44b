//! The settings of a search. Each is a flag and, under the same name, a key of a study file.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use leeward::Direction;
use leeward::design::{Site, Spacing};
use leeward::optimizers::Budget;
use serde::Deserialize;

use crate::cables;
use crate::input::Input;

const VERSION: u32 = 1;
const DEFAULT_SECONDS: f64 = 60.0;

#[derive(Clone, Copy, PartialEq, Default, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Goal {
    /// The most annual energy
    #[default]
    Energy,
    /// The most net present value, with cables and battery
    Profit,
    /// The least levelised cost of energy, with cables and battery
    Lcoe,
    /// The least levelised production cost: cables and battery, but not the turbines
    Lpc,
    /// The shortest cables
    CableLength,
    /// The cheapest battery
    Battery,
    /// The least noise at the loudest receptor
    Noise,
    /// The least effective turbulence at the worst turbine
    Turbulence,
}

/// Declares the settings, and the way in which flags replace keys, from one list.
macro_rules! settings {
    ($($heading:literal { $($(#[$meta:meta])* $name:ident: $kind:ty,)* })*) => {
        #[derive(clap::Args, Deserialize)]
        #[group(skip)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        pub struct Settings {
            #[arg(skip)]
            version: Option<u32>,
            $($($(#[$meta])* #[arg(long, help_heading = $heading)] pub $name: Option<$kind>,)*)*
        }

        impl Settings {
            fn filled_from(self, other: Self) -> Self {
                Self { version: other.version, $($($name: self.$name.or(other.$name),)*)* }
            }
        }
    };
}

settings! {
    "Search" {
        /// What to seek [default: energy]
        #[arg(value_enum)]
        objective: Goal,
        /// How long the command may take [default: 60]
        #[arg(value_name = "S", conflicts_with = "evaluations")]
        seconds: f64,
        /// How many layouts to try, with the same result on any number of threads: millions for
        /// energy alone, and otherwise tens of thousands
        #[arg(value_name = "N")]
        evaluations: u64,
        /// The seed of the random numbers [default: 0]
        #[arg(value_name = "N")]
        seed: u64,
    }
    "Limits" {
        /// The least distance between turbines, in diameters of the largest rotor [default: the
        /// system's optimisation block]
        #[arg(value_name = "DIAMETERS")]
        min_spacing: f64,
        /// A larger least distance along --spacing-direction, which makes the spacing an ellipse
        #[arg(value_name = "DIAMETERS")]
        min_spacing_along: f64,
        /// The direction of the ellipse's long axis, clockwise from north
        #[arg(value_name = "DEGREES")]
        spacing_direction: f64,
        /// The least annual energy
        #[arg(value_name = "GWH")]
        min_aep_gwh: f64,
        /// The highest effective turbulence intensity at any turbine, as a fraction
        #[arg(value_name = "I")]
        max_turbulence: f64,
        /// The Wöhler exponent of the effective turbulence [default: 10]
        #[arg(value_name = "M")]
        woehler: f64,
        /// The longest collection network
        #[arg(value_name = "METRES")]
        max_cable_length: f64,
        /// The largest power rating of the battery
        #[arg(value_name = "MW")]
        max_battery_mw: f64,
    }
    "Noise" {
        /// A table of houses, with their heights and limits if it has them
        #[arg(value_name = "FILE")]
        receptors: PathBuf,
        /// The height of receptors that have none [default: 4]
        #[arg(value_name = "METRES")]
        receptor_height: f64,
        /// Sound power by turbine type, as for `leeward noise`
        #[arg(value_name = "FILE.json")]
        sound: PathBuf,
        /// Every turbine's A-weighted sound power, which gets a typical spectrum [default: 105]
        #[arg(value_name = "DBA")]
        sound_power: f64,
        /// The highest level at each receptor that has no limit of its own
        #[arg(value_name = "DBA")]
        noise_limit: f64,
        /// ISO 9613-2's ground factor, from 0 (hard) to 1 (porous) [default: 0.5]
        #[arg(value_name = "G")]
        ground: f64,
    }
    "Cables" {
        /// A substation; repeat it for several [default: the system's]
        #[arg(value_name = "X,Y", allow_hyphen_values = true, value_parser = pair)]
        substation: Vec<[f64; 2]>,
        /// The most turbines on a cable [default: as many as the largest type carries]
        #[arg(value_name = "TURBINES")]
        capacity: usize,
        /// The voltage of the cables [default: 33]
        #[arg(value_name = "KV")]
        voltage: f64,
        /// What a euro of 2003 is worth in your currency, for the cables' prices [default: 1]
        #[arg(value_name = "FACTOR")]
        cable_price_factor: f64,
        /// The cost of laying a metre of cable [default: 0]
        #[arg(value_name = "PRICE")]
        laying_per_m: f64,
    }
    "Battery" {
        /// The battery that holds the power near its forecast: vanadium-redox, lead-acid,
        /// lithium-ion or sodium-sulphur
        #[arg(value_name = "TECHNOLOGY")]
        battery: String,
        /// What a dollar of 2015 is worth in your currency, for the battery's prices [default: 1]
        #[arg(value_name = "FACTOR")]
        battery_price_factor: f64,
    }
    "Money" {
        /// The price at which energy sells
        #[arg(value_name = "PRICE")]
        price_per_mwh: f64,
        /// The cost of building the turbines, per watt of their rating
        #[arg(value_name = "PRICE")]
        capital_per_w: f64,
        /// The cost of running them for a year, per watt of their rating
        #[arg(value_name = "PRICE")]
        yearly_per_w: f64,
        /// The yearly discount rate, as a fraction
        #[arg(value_name = "FRACTION")]
        discount_rate: f64,
        /// The farm's life
        #[arg(value_name = "N")]
        years: u32,
    }
}

impl Settings {
    /// Reads a study file. A path in it is taken from the file's folder.
    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        let read = || {
            let text = fs::read_to_string(path)?;
            // A later version may have keys that this one lacks, so the version comes first.
            match serde_saphyr::from_str::<Versioned>(&text)?.version {
                Some(VERSION) => {}
                Some(other) => {
                    bail!("it has version {other}, but this program reads version {VERSION}")
                }
                None => bail!("it needs the line `version: {VERSION}`"),
            }
            let mut settings: Self = serde_saphyr::from_str(&text)?;
            for file in [&mut settings.receptors, &mut settings.sound].into_iter().flatten() {
                *file = path.parent().unwrap_or(path).join(&file);
            }
            Ok(settings)
        };
        read().with_context(|| format!("cannot read the study {}", path.display()))
    }

    /// These flags, with the study's keys for those that are not given.
    pub fn or(self, mut study: Self) -> Self {
        if self.seconds.is_some() || self.evaluations.is_some() {
            (study.seconds, study.evaluations) = (None, None);
        }
        self.filled_from(study)
    }

    /// The search's budget, when `spent` has gone on reading the input.
    pub fn budget(&self, spent: Duration) -> Result<Budget> {
        if let Some(evaluations) = self.evaluations {
            ensure!(self.seconds.is_none(), "give either `seconds` or `evaluations`, not both");
            ensure!(evaluations > 0, "--evaluations must be at least 1");
            return Ok(Budget::evaluations(evaluations));
        }
        let seconds = self.seconds.unwrap_or(DEFAULT_SECONDS);
        Budget::seconds(seconds).context("--seconds")?;
        Ok(Budget::seconds((seconds - spent.as_secs_f64()).max(0.1 * seconds))?)
    }

    pub fn site(&self, input: &Input) -> Result<Site> {
        ensure!(!input.boundaries.is_empty(), "the site has no boundary: give --boundary");
        let site =
            Site::new(input.boundaries.clone())?.with_exclusions(input.exclusions.clone())?;
        let largest = input.farm.turbines().map(|turbine| turbine.diameter()).fold(0.0, f64::max);
        let diameters = match (self.min_spacing, &input.file) {
            (None, Some(system)) => system.minimum_spacing()?.map(|metres| metres / largest),
            (given, _) => given,
        };
        let across = diameters.context("give the least spacing with --min-spacing DIAMETERS")?;
        let circle = Spacing::diameters(across).context("--min-spacing")?;
        Ok(site.with_spacing(match (self.min_spacing_along, self.spacing_direction) {
            (None, None) => circle,
            (Some(along), Some(degrees)) => {
                let direction = Direction::from_degrees(degrees).context("--spacing-direction")?;
                circle.stretched(direction, along / across).context("--min-spacing-along")?
            }
            _ => bail!("--min-spacing-along and --spacing-direction go together"),
        }))
    }
}

fn pair(text: &str) -> Result<[f64; 2]> {
    cables::point(text).map(|point| [point.x, point.y])
}
