//! The file of `--sound`: sound power by turbine type, wind speed and operating mode.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use leeward::acoustics::{NoiseModel, OperatingMode, Receptor, SoundPower, Spectrum};
use leeward::design::noise::Noise;
use leeward::{Curve, Farm, PowerCurve, Turbine};
use serde::Deserialize;

use crate::output::Output;

const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default, rename = "source")]
    _source: String,
    types: Vec<Type>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Type {
    /// None stands for every type that has no entry of its own.
    name: Option<String>,
    sound: Sound,
    #[serde(default)]
    modes: Vec<Mode>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sound {
    speeds: Vec<f64>,
    total_dba: Option<Vec<f64>>,
    octaves_dba: Option<Vec<[f64; 8]>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mode {
    name: String,
    sound: Sound,
    speeds: Vec<f64>,
    power_kw: Vec<f64>,
    ct: Option<Vec<f64>>,
}

/// The noise of `farm` with the sound power and the modes in the file.
pub fn read(
    path: &Path,
    farm: &Farm,
    model: NoiseModel,
    receptors: Vec<Receptor>,
    output: &Output,
) -> Result<Noise> {
    let text = std::fs::read_to_string(path)?;
    let text = text.trim_start_matches('\u{feff}');
    let Header { version } = serde_json::from_str(text)?;
    ensure!(version == VERSION, "it is of version {version}, but only version {VERSION} is known");
    let File { types, .. } = serde_json::from_str(text)?;

    let mut used: Vec<&Turbine> = farm.turbines().collect();
    used.sort_by_key(|turbine| turbine.name());
    used.dedup_by_key(|turbine| turbine.name());
    for (index, entry) in types.iter().enumerate() {
        let again = types[..index].iter().any(|earlier| earlier.name == entry.name);
        ensure!(!again, "entry {index} of `types` is for the same type as an earlier one");
        if let Some(name) =
            entry.name.as_ref().filter(|&name| used.iter().all(|t| t.name() != name))
        {
            output.note(format_args!("{}: the farm has no type `{name}`", path.display()));
        }
    }

    // Every type gets its own sound below, so the one for all is never heard.
    let mut noise = Noise::new(model, Spectrum::SILENCE, receptors)?;
    for turbine in &used {
        let name = turbine.name();
        let entry = |name| types.iter().find(|entry| entry.name.as_deref() == name);
        let entry = entry(Some(name))
            .or(entry(None))
            .with_context(|| format!("it has no type `{name}`"))?;
        let modes = entry.modes.iter().map(|mode| {
            let own =
                if used.len() > 1 { format!("{name} {}", mode.name) } else { mode.name.clone() };
            mode.of(turbine, &own).with_context(|| format!("mode `{}` of `{name}`", mode.name))
        });
        let sound = entry.sound.power().with_context(|| format!("the sound of `{name}`"))?;
        noise = noise.with_type(name, sound).with_modes(name, modes.collect::<Result<_>>()?)?;
    }
    Ok(noise)
}

impl Sound {
    fn power(&self) -> Result<SoundPower> {
        let spectra: Result<Vec<Spectrum>, _> = match (&self.total_dba, &self.octaves_dba) {
            (Some(totals), None) => totals.iter().copied().map(Spectrum::typical_turbine).collect(),
            (None, Some(octaves)) => octaves.iter().copied().map(Spectrum::from_dba).collect(),
            _ => bail!("give either `total_dba` or `octaves_dba`"),
        };
        let (spectra, speeds) = (spectra?, self.speeds.len());
        ensure!(
            spectra.len() == speeds,
            "it has {speeds} speeds, but levels for {}",
            spectra.len()
        );
        Ok(SoundPower::table(self.speeds.iter().copied().zip(spectra).collect())?)
    }
}

impl Mode {
    fn of(&self, base: &Turbine, name: &str) -> Result<OperatingMode> {
        let watts = self.power_kw.iter().map(|kw| kw * 1e3).collect();
        let power =
            PowerCurve::table(Curve::new(self.speeds.clone(), watts).context("`power_kw`")?);
        let ct = match &self.ct {
            Some(ct) => Curve::new(self.speeds.clone(), ct.clone()).context("`ct`")?,
            None => base.ct_curve().clone(),
        };
        let turbine = Turbine::new(name, base.diameter(), base.hub_height(), power, ct)?;
        Ok(OperatingMode::new(turbine, self.sound.power()?))
    }
}
