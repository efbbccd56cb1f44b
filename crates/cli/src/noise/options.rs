//! The flags that describe sources, receptors and what lies between them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use leeward::Point;
use leeward::acoustics::{Atmosphere, Barrier, Ground, NoiseModel, Receptor, Spectrum};
use leeward::design::noise::Noise;
use leeward::formats::table::read_receptors;

use super::{Assessment, HEADING, sound_file};
use crate::cables::numbers;
use crate::input::{self, Input};
use crate::output::Output;

/// The sound power of a large turbine, for input that gives none.
const ASSUMED_DBA: f64 = 105.0;
/// A receptor nearer than this to a tower's axis, in metres, is inside the tower.
const TOWER_RADIUS: f64 = 1.0;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// ISO 9613-2:1996 with the general ground method
    #[value(alias = "iso9613")]
    General,
    /// ISO 9613-2:1996 with the alternative ground method
    Alternative,
    /// The IEA's simple formula, with 0.005 dB/m
    Iea,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// A table of receptors: x, y and, if wanted, name, height and limit
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    receptors: Option<PathBuf>,
    /// The height above the ground of a map, and of receptors that have none
    #[arg(long, value_name = "METRES", default_value_t = 4.0, allow_negative_numbers = true, help_heading = HEADING)]
    receptor_height: f64,
    /// The limit at receptors that have none
    #[arg(long, visible_alias = "noise-limit", value_name = "DBA", help_heading = HEADING)]
    limit: Option<f64>,
    /// Every turbine's A-weighted sound power: a total, which gets a typical spectrum, or the eight
    /// octaves from 63 Hz to 8 kHz with commas between them [default: 105]
    #[arg(long, value_name = "DBA", conflicts_with = "sound", help_heading = HEADING)]
    sound_power: Option<String>,
    /// The octaves of --sound-power are unweighted
    #[arg(long, requires = "sound_power", help_heading = HEADING)]
    unweighted: bool,
    /// Sound power by turbine type, wind speed and operating mode
    #[arg(long, value_name = "FILE.json", help_heading = HEADING)]
    sound: Option<PathBuf>,
    /// The wind speed at the hubs at which to read --sound [default: each turbine's loudest]
    #[arg(long, value_name = "M/S", requires = "sound", help_heading = HEADING)]
    noise_speed: Option<f64>,
    /// How sound travels
    #[arg(long = "propagation", value_name = "METHOD", default_value = "general", help_heading = HEADING)]
    propagation: Method,
    /// The ground factor from 0 (hard, water) to 1 (porous), or those of the source, middle and
    /// receiver regions [default: 0.5]
    #[arg(long, value_name = "G|GS,GM,GR", allow_hyphen_values = true, help_heading = HEADING)]
    ground: Option<String>,
    /// The air's temperature
    #[arg(long, value_name = "CELSIUS", default_value_t = 10.0, allow_negative_numbers = true, help_heading = HEADING)]
    temperature: f64,
    /// Its relative humidity
    #[arg(long, value_name = "PERCENT", default_value_t = 70.0, allow_negative_numbers = true, help_heading = HEADING)]
    humidity: f64,
    /// Its pressure
    #[arg(long, value_name = "PA", default_value_t = 101_325.0, help_heading = HEADING)]
    pressure: f64,
    /// The factor C0 of the meteorological correction, for long-term levels
    #[arg(long, value_name = "DB", default_value_t = 0.0, help_heading = HEADING)]
    c0: f64,
    /// A thin wall, by its ends and the height of its top; repeat it for several
    #[arg(long, value_name = "X1,Y1,X2,Y2,TOP", allow_hyphen_values = true, help_heading = HEADING)]
    barrier: Vec<String>,
    /// The height of the ground under the turbines: one for all, or one for each [default: 0]
    #[arg(long, value_name = "METRES,...", allow_hyphen_values = true, help_heading = HEADING)]
    turbine_ground: Option<String>,
    /// The height of the ground under the receptors, likewise [default: 0]
    #[arg(long, value_name = "METRES,...", allow_hyphen_values = true, help_heading = HEADING)]
    receptor_ground: Option<String>,
}

impl Options {
    /// Whether the flags ask for noise.
    pub fn given(&self) -> bool {
        self.receptors.is_some()
    }

    /// Refuses to let `out` replace the receptors or the sound file.
    pub fn check_not_input(&self, out: &Path) -> Result<()> {
        let Ok(real) = out.canonicalize() else { return Ok(()) };
        let mut inputs =
            self.receptors.iter().chain(&self.sound).filter_map(|path| path.canonicalize().ok());
        ensure!(
            inputs.all(|input| input != real),
            "{} is an input; write to another file",
            out.display()
        );
        Ok(())
    }

    /// Reads the receptors and the sound power. `input` is what `args` loaded.
    pub fn noise(&self, args: &input::Args, input: &Input, output: &Output) -> Result<Assessment> {
        let (names, receptors) = self.receptors(args, input, output)?;
        let (mut model, method) = self.model()?;
        if self.turbine_ground.is_some() || self.receptor_ground.is_some() {
            let houses: Vec<Point> = receptors.iter().map(Receptor::position).collect();
            let mut known = spot_heights(input.farm.positions(), &self.turbine_ground)
                .context("--turbine-ground")?;
            known
                .extend(spot_heights(&houses, &self.receptor_ground).context("--receptor-ground")?);
            model = model.with_terrain(move |at| interpolate(&known, at));
        }
        let (mut noise, sound) = match &self.sound {
            Some(path) => {
                let noise = sound_file::read(path, &input.farm, model, receptors, output);
                let file = path.display();
                let speed =
                    self.noise_speed.map_or("its loudest".into(), |speed| format!("{speed} m/s"));
                (
                    noise.with_context(|| file.to_string())?,
                    format!("sound power of {file} at {speed}"),
                )
            }
            None => {
                let spectrum = self.spectrum(output).context("--sound-power")?;
                let assumed = if self.sound_power.is_none() { "assumed " } else { "" };
                let sound = format!("{assumed}sound power {:.1} dB(A)", spectrum.total_dba());
                (Noise::new(model, spectrum, receptors)?, sound)
            }
        };
        if let Some(speed) = self.noise_speed {
            noise = noise.with_wind_speed(speed).context("--noise-speed")?;
        }
        Ok(Assessment {
            noise,
            names,
            basis: format!("{method}; {sound}"),
            map_height: self.receptor_height,
        })
    }

    fn receptors(
        &self,
        args: &input::Args,
        input: &Input,
        output: &Output,
    ) -> Result<(Vec<String>, Vec<Receptor>)> {
        let path = self.receptors.as_ref().context("give the receptors with --receptors FILE")?;
        let read = read_receptors(path, &args.plain.receptor_options()?)?;
        read.notes.iter().for_each(|note| output.note(note));
        if read.value.iter().any(|row| row.height.is_none()) {
            output.note(format_args!(
                "receptors without a height are {} m above the ground",
                self.receptor_height
            ));
        }
        let rows = read.value.into_iter().map(|row| {
            let build = || -> Result<Receptor> {
                let mut turbines = input.farm.positions().iter();
                if let Some(turbine) =
                    turbines.position(|at| at.distance(row.position) < TOWER_RADIUS)
                {
                    bail!("it is on top of turbine {turbine} (counted from 0)");
                }
                let receptor =
                    Receptor::new(row.position, row.height.unwrap_or(self.receptor_height))?;
                Ok(row
                    .limit_dba
                    .or(self.limit)
                    .map_or(Ok(receptor), |limit| receptor.with_limit_dba(limit))?)
            };
            let receptor =
                build().with_context(|| format!("{}: receptor `{}`", path.display(), row.name))?;
            Ok((row.name, receptor))
        });
        rows.collect()
    }

    fn spectrum(&self, output: &Output) -> Result<Spectrum> {
        let Some(text) = &self.sound_power else {
            output.note(format_args!(
                "the turbines' sound power is assumed to be {ASSUMED_DBA} dB(A); give --sound-power or --sound"
            ));
            return Ok(Spectrum::typical_turbine(ASSUMED_DBA)?);
        };
        let levels = numbers(text)?;
        Ok(match (&levels[..], <[f64; 8]>::try_from(&levels[..]), self.unweighted) {
            (&[total], _, false) => Spectrum::typical_turbine(total)?,
            (_, Ok(bands), false) => Spectrum::from_dba(bands)?,
            (_, Ok(bands), true) => Spectrum::from_db(bands)?,
            _ => bail!(
                "expected one A-weighted total or eight octaves, but found {} numbers",
                levels.len()
            ),
        })
    }

    /// The propagation model, and its name with its settings.
    fn model(&self) -> Result<(NoiseModel, String)> {
        let air = Atmosphere::new(self.temperature, self.humidity)?.with_pressure(self.pressure)?;
        let general = self.propagation == Method::General;
        ensure!(general || self.ground.is_none(), "--ground belongs to --propagation general");
        let iso = |ground, words: &str| {
            let (celsius, humidity) = (self.temperature, self.humidity);
            (
                NoiseModel::iso9613(air, ground),
                format!("ISO 9613-2:1996, {words}, {celsius} °C, {humidity} % humidity"),
            )
        };
        let (mut model, name) = match self.propagation {
            Method::General => {
                let text = self.ground.as_deref().unwrap_or("0.5");
                let ground = match numbers(text).context("--ground")?[..] {
                    [factor] => Ground::general(factor)?,
                    [source, middle, receiver] => Ground::by_region(source, middle, receiver)?,
                    _ => bail!("--ground takes one factor or three"),
                };
                iso(ground, &format!("ground factor {text}"))
            }
            Method::Alternative => iso(Ground::alternative(), "alternative ground method"),
            Method::Iea => (NoiseModel::iea(0.005)?, "the IEA's formula".into()),
        };
        for text in &self.barrier {
            let [x1, y1, x2, y2, top] = numbers(text).context("--barrier")?[..] else {
                bail!("--barrier takes X1,Y1,X2,Y2,TOP, but is {text}");
            };
            model = model.with_barrier(Barrier::new(Point::new(x1, y1), Point::new(x2, y2), top)?);
        }
        Ok((model.with_meteorological_correction(self.c0)?, name))
    }
}

/// The height of the ground at each of `places`.
fn spot_heights(places: &[Point], text: &Option<String>) -> Result<Vec<(Point, f64)>> {
    let heights = numbers(text.as_deref().unwrap_or("0"))?;
    let (found, count) = (heights.len(), places.len());
    ensure!(found == 1 || found == count, "expected one height or {count}, but found {found}");
    Ok(places.iter().copied().zip(heights.into_iter().cycle()).collect())
}

/// The mean of the known heights, weighted by the inverse square of their distance.
fn interpolate(known: &[(Point, f64)], at: Point) -> f64 {
    let weights =
        known.iter().map(|(place, height)| (1.0 / (place.distance(at).powi(2) + 1e-12), height));
    let (sum, total) =
        weights.fold((0.0, 0.0), |(sum, total), (w, height)| (sum + w * height, total + w));
    sum / total
}
