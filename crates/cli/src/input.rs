//! The farm, wind and wake model that the commands share: a windIO system, separate files, or both.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use leeward::formats::windio::{Resource, System};
use leeward::wake_models::WakeModel;
use leeward::{Boundary, Farm, FlowCases, Point};

use crate::output::Output;
use crate::plain;

/// The model when neither the flags nor the file name one.
const DEFAULT_MODEL: &str = "bastankhah2014";

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Args {
    /// A windIO wind energy system; --layout, --turbine and --wind replace parts of it
    #[arg(value_name = "SYSTEM.yaml")]
    pub system: Option<PathBuf>,
    /// Which of the system's layouts to use, from 0
    #[arg(long, value_name = "N", requires = "system")]
    pub layout_index: Option<usize>,
    /// The wake model [default: the system's attributes.analysis, or else bastankhah2014]
    #[arg(long, value_name = "PRESET")]
    pub model: Option<String>,
    /// Ambient turbulence intensity as a fraction, in place of the file's
    #[arg(long, value_name = "I", allow_negative_numbers = true)]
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
    /// SYSTEM.yaml as it was read, without what the flags replace.
    pub file: Option<System>,
    args: Args,
}

impl Args {
    pub fn load(&self, output: &Output) -> Result<Input> {
        let mut file = self.system.as_ref().map(System::read).transpose()?;
        if let (Some(system), Some(index)) = (&mut file, self.layout_index) {
            *system = system.with_layout_index(index)?;
        }
        let system = file.as_ref();
        system.iter().flat_map(|system| system.notes()).for_each(|note| output.note(note));
        let site = self.plain.site(system.map(System::farm), output)?;
        let farm = site.farm.or_else(|| system.map(|system| system.farm().clone()));
        let stem = self.plain.layout.as_deref().and_then(Path::file_stem).unwrap_or_default();
        let outlines = |of: fn(&System) -> &[Boundary]| system.map_or(&[][..], of).to_vec();
        Ok(Input {
            name: system.map_or_else(|| stem.display().to_string(), |system| system.name().into()),
            farm: farm.context("give SYSTEM.yaml, or --layout and --turbine")?,
            boundaries: site.boundaries.unwrap_or_else(|| outlines(System::boundaries)),
            exclusions: site.exclusions.unwrap_or_else(|| outlines(System::exclusions)),
            substations: system.map_or(&[][..], System::substations).to_vec(),
            file,
            args: self.clone(),
        })
    }

    /// Refuses to write a result over a file that it was computed from.
    pub fn check_not_input(&self, out: &Path) -> Result<()> {
        let mut inputs = self.system.iter().chain(self.plain.files());
        let Ok(target) = out.canonicalize() else { return Ok(()) };
        if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            bail!("--out {} is one of the inputs, which would be lost", out.display());
        }
        Ok(())
    }

    /// The file of `--wind`, if it is windIO.
    fn windio_wind(&self) -> Result<Option<Resource>> {
        let is_windio = |path: &&PathBuf| {
            let extension = path.extension().unwrap_or_default();
            ["yaml", "yml", "nc"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        Ok(self.plain.wind.as_ref().filter(is_windio).map(Resource::read).transpose()?)
    }
}

impl Input {
    /// The wind, if it comes from windIO.
    pub fn resource(&self) -> Result<Option<Resource>> {
        match (&self.args.plain.wind, &self.file) {
            (None, Some(system)) => Ok(Some(system.resource()?)),
            _ => self.args.windio_wind(),
        }
    }

    /// The wind, with `--ti` applied.
    pub fn flow_cases(&self, output: &Output) -> Result<FlowCases> {
        let cases = match self.resource()? {
            Some(resource) => {
                if resource.has_density() && self.args.plain.machine.air_density.is_some() {
                    bail!(
                        "--air-density would correct twice, since the wind resource has a `density`"
                    );
                }
                resource.notes().iter().for_each(|note| output.note(note));
                Some(resource.flow_cases(&self.farm)?)
            }
            None => self.args.plain.flow_cases(&self.farm, output)?,
        };
        let cases = cases.context("give SYSTEM.yaml, or the wind with --wind")?;
        let Some(ti) = self.args.ti else { return Ok(cases) };
        cases.with_turbulence_intensity(ti).context("--ti")
    }

    /// The wake model, with a note if nothing chose it.
    pub fn model(&self, output: &Output) -> Result<WakeModel> {
        let (model, source) = self.model_and_source()?;
        if source == "default" {
            output.note(format_args!("the wake model is {DEFAULT_MODEL}; --model chooses another"));
        }
        Ok(model)
    }

    /// The wake model, and what chose it: `flag`, `file` or `default`.
    pub fn model_and_source(&self) -> Result<(WakeModel, &'static str)> {
        if let Some(name) = &self.args.model {
            return Ok((WakeModel::preset(name).context("--model")?, "flag"));
        }
        let in_file = self.file.as_ref().map(System::wake_model).transpose();
        match in_file.context("cannot use the file's wake model (--model would replace it)")? {
            Some(Some(model)) => Ok((model, "file")),
            _ => Ok((WakeModel::preset(DEFAULT_MODEL)?, "default")),
        }
    }

    /// SYSTEM.yaml, unless a flag has replaced its layout.
    pub fn unmoved_file(&self) -> Option<&System> {
        self.file.as_ref().filter(|system| system.farm().positions() == self.farm.positions())
    }

    /// The turbines' identifiers, or else their indices.
    pub fn turbine_names(&self) -> Vec<String> {
        if let Ok(Some(layout)) = self.args.plain.table_of_turbines() {
            return layout.names;
        }
        let indices = || (0..self.farm.turbine_count()).map(|index| index.to_string()).collect();
        self.unmoved_file().and_then(System::turbine_identifiers).map_or_else(indices, Vec::from)
    }

    /// The input as one windIO system, with all that the file flags replace.
    pub fn system(&self, output: &Output) -> Result<System> {
        let mut system = match &self.file {
            Some(system) if *system.farm() == self.farm => system.clone(),
            Some(system) => system.with_farm(&self.farm)?,
            None => System::new(&self.name, &self.farm)?,
        };
        if let Some(layout) = self.args.plain.table_of_turbines()? {
            system = system.with_turbine_identifiers(&layout.names)?;
        }
        if !self.boundaries.is_empty() && self.boundaries != system.boundaries() {
            system = system.with_boundaries(&self.boundaries)?;
        }
        if self.exclusions != system.exclusions() {
            system = system.with_exclusions(&self.exclusions)?;
        }
        if let Some(resource) = self.args.windio_wind()? {
            system = system.with_resource(&resource)?;
        } else if let Some(climate) = self.args.plain.climate(&self.farm, output)? {
            system = system.with_climate(&climate)?;
        } else if self.file.is_none() {
            output.note("without --wind the system has no energy_resource, which windIO demands");
        }
        Ok(system)
    }
}

/// Names the flag that helps if `model` needs a turbulence intensity and the wind has none.
pub fn check_turbulence(model: &WakeModel, cases: &FlowCases) -> Result<()> {
    if model.uses_turbulence() && cases.cases().iter().any(|c| c.turbulence_intensity().is_none()) {
        let name = model.name();
        bail!(
            "the wake model {name} needs a turbulence intensity, and the wind has none; give --ti"
        );
    }
    Ok(())
}
