//! A farm and its wind from separate files: `--layout`, `--turbine` and `--wind`.

mod farm;
mod flags;
pub mod records;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use leeward::formats::table::{self, Layout, Options};
use leeward::formats::{Noted, geojson};
use leeward::wind_resource::Climate;
use leeward::{Boundary, Farm, FlowCases};

use crate::output::Output;
pub use flags::{Reading, with_short_aliases};

#[derive(clap::Args, Clone)]
#[group(skip)]
pub struct Args {
    /// Turbine positions: CSV, TSV, xlsx, or a windIO wind farm
    #[arg(long, value_name = "FILE")]
    pub layout: Option<PathBuf>,
    /// Power and thrust curves: CSV, TSV, xlsx, WAsP .wtg or windIO; once for each type in the
    /// layout
    #[arg(long, value_name = "FILE")]
    turbine: Vec<PathBuf>,
    /// The wind: records or a rose in CSV, TSV or xlsx, WAsP .tab, .wrg or .rsf, or windIO
    #[arg(long, value_name = "FILE")]
    pub wind: Option<PathBuf>,
    /// Where turbines may stand: GeoJSON, or a table of corners
    #[arg(long, value_name = "FILE")]
    boundary: Option<PathBuf>,
    /// Where turbines may not stand: GeoJSON, or a table of corners
    #[arg(long, value_name = "FILE")]
    exclusions: Option<PathBuf>,
    #[command(flatten)]
    places: flags::Places,
    #[command(flatten)]
    pub machine: flags::Machine,
    #[command(flatten)]
    records: records::Args,
    #[command(flatten)]
    usage: records::Usage,
    #[command(flatten)]
    reading: Reading,
}

/// The parts of a site that the flags give. `None` keeps the system's.
#[derive(Default)]
pub struct Site {
    pub farm: Option<Farm>,
    pub boundaries: Option<Vec<Boundary>>,
    pub exclusions: Option<Vec<Boundary>>,
}

/// Whether the extension of `path` is one of `extensions`, in any letter case.
fn is(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn is_windio(path: &Path) -> bool {
    is(path, &["yaml", "yml", "nc"])
}

/// What was read, once its notes are shown.
fn shown<T>(read: Noted<T>, output: &Output) -> T {
    read.notes.iter().for_each(|note| output.note(note));
    read.value
}

impl Args {
    /// What the flags say of the site. `base` is the system's farm, for what they leave out.
    pub fn site(&self, base: Option<&Farm>, output: &Output) -> Result<Site> {
        if self.wind.as_deref().is_some_and(is_windio) {
            let unset =
                self.records == records::Args::default() && self.usage == records::Usage::default();
            ensure!(
                unset,
                "a windIO --wind holds its own columns, units and shear; leave out those flags"
            );
        }
        let mut site = Site { farm: self.farm(base, output)?, ..Site::default() };
        let mut excluded = Vec::new();
        if let Some(path) = &self.boundary {
            let (outlines, holes) = self.areas(path, output)?;
            (site.boundaries, excluded) = (Some(outlines), holes);
        }
        if let Some(path) = &self.exclusions {
            let (outlines, holes) = self.areas(path, output)?;
            if !holes.is_empty() {
                output.note(format_args!(
                    "{}: the holes in exclusions are excluded too",
                    path.display()
                ));
            }
            excluded.extend(outlines);
        }
        if base.is_some() && self.exclusions.is_none() && !excluded.is_empty() {
            output.note("the holes in --boundary replace any exclusions of the system");
        }
        site.exclusions = Some(excluded).filter(|excluded| !excluded.is_empty());
        Ok(site)
    }

    /// The outlines in a file, and the holes in them.
    fn areas(&self, path: &Path, output: &Output) -> Result<(Vec<Boundary>, Vec<Boundary>)> {
        let options = self.receptor_options()?;
        if is(path, &["geojson", "json"]) {
            let areas = shown(geojson::read_areas(path, &options)?, output);
            return Ok((areas.outlines, areas.holes));
        }
        let corners = shown(table::read_receptors(path, &options)?, output);
        let polygon = Boundary::polygon(corners.iter().map(|corner| corner.position).collect());
        Ok((vec![polygon.with_context(|| path.display().to_string())?], Vec::new()))
    }

    /// Every file that the flags name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.layout, &self.wind, &self.boundary, &self.exclusions]
            .into_iter()
            .flatten()
            .chain(&self.turbine)
    }

    /// The layout's table, if there is one, read again without its notes.
    pub fn table_of_turbines(&self) -> Result<Option<Layout>> {
        let read = self.layout_table().map(|path| table::read_layout(path, &self.layout_options()));
        Ok(read.transpose()?.map(|read| read.value))
    }

    /// The layout's file, if it is a table.
    fn layout_table(&self) -> Option<&Path> {
        self.layout.as_deref().filter(|path| !is_windio(path))
    }

    fn layout_options(&self) -> Options {
        self.places.apply(self.reading.options())
    }

    /// How to read places other than the turbines': on the layout's map, and by the flags for
    /// columns and units unless those belong to a layout.
    pub fn receptor_options(&self) -> Result<Options> {
        let Some(layout) = self.table_of_turbines()? else { return Ok(self.layout_options()) };
        Ok(layout
            .projection
            .or(self.places.utm_zone)
            .into_iter()
            .fold(self.reading.options(), Options::with_projection))
    }

    /// The wind of `--wind`, if that flag is given, made ready for `farm`.
    pub fn climate(&self, farm: &Farm, output: &Output) -> Result<Option<Climate>> {
        let Some(path) = &self.wind else { return Ok(None) };
        let wind = self.records.read(path, &self.reading, output)?;
        if let Some(density) = wind.air_density.filter(|_| self.machine.air_density.is_none())
            && (density / leeward::core::STANDARD_AIR_DENSITY - 1.0).abs() > 0.01
        {
            output.note(format_args!(
                "the air at the mast averages {density:.3} kg/m³; to correct the turbines \
                 for it give --air-density"
            ));
        }
        if matches!(wind.climate, Climate::Site(_))
            && self.places.utm_zone.is_none()
            && self.table_of_turbines()?.is_some_and(|layout| layout.projection.is_some())
        {
            bail!(
                "{} is in metres, but the layout is in degrees; name its map with --utm-zone",
                path.display()
            );
        }
        let climate = self.usage.prepare(wind, farm, output);
        climate.with_context(|| path.display().to_string()).map(Some)
    }

    /// The flow cases of `--wind` for `farm`, if that flag is given.
    pub fn flow_cases(&self, farm: &Farm, output: &Output) -> Result<Option<FlowCases>> {
        let Some((climate, path)) = self.climate(farm, output)?.zip(self.wind.as_ref()) else {
            return Ok(None);
        };
        climate.flow_cases(farm).with_context(|| path.display().to_string()).map(Some)
    }
}
