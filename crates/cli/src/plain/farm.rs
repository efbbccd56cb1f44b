//! Joining a layout and its turbines into a farm.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use leeward::core::{PowerForm, STANDARD_AIR_DENSITY};
use leeward::formats::table::{self, Layout, Options};
use leeward::formats::{wasp, windio};
use leeward::wind_resource::air;
use leeward::{Farm, Turbine};

use super::{Args, is, is_windio, shown};
use crate::output::Output;

impl Args {
    /// The farm, if the flags change anything of `base`.
    pub(super) fn farm(&self, base: Option<&Farm>, output: &Output) -> Result<Option<Farm>> {
        let own = self
            .layout
            .as_ref()
            .filter(|path| is_windio(path))
            .map(windio::read_farm)
            .transpose()?
            .map(|farm| shown(farm, output));
        let base = own.as_ref().or(base);
        let layout =
            self.layout_table().map(|path| table::read_layout(path, &self.layout_options()));
        let layout = layout.transpose()?.map(|layout| shown(layout, output));
        let machine = &self.machine;
        if layout.is_none()
            && self.turbine.is_empty()
            && machine.hub_height.or(machine.air_density).is_none()
        {
            return Ok(own);
        }
        let types: Vec<Turbine> = match base.filter(|_| self.turbine.is_empty()) {
            Some(base) => {
                base.types().iter().map(|turbine| self.adjusted(turbine)).collect::<Result<_>>()?
            }
            None => self
                .turbine
                .iter()
                .map(|path| self.read_turbine(path, layout.as_ref(), output))
                .collect::<Result<_>>()?,
        };
        ensure!(!types.is_empty(), "give the turbine with --turbine");
        if let Some((layout, path)) = layout.zip(self.layout_table()) {
            return self
                .join(layout, types, output)
                .with_context(|| path.display().to_string())
                .map(Some);
        }
        let base = base.context("give the turbines' positions with --layout")?;
        let indices = match types.len() {
            1 => vec![0; base.turbine_count()],
            count if count == base.types().len() => base.type_indices().to_vec(),
            count => bail!(
                "--turbine is given {count} times, but the farm has {} types",
                base.types().len()
            ),
        };
        Ok(Some(Farm::mixed(types, indices, base.positions().to_vec())?))
    }

    /// A windIO turbine with the hub height and the air density of the flags.
    fn adjusted(&self, turbine: &Turbine) -> Result<Turbine> {
        let height = self.machine.hub_height.unwrap_or(turbine.hub_height());
        let turbine = turbine.with_hub_height(height).context("--hub-height")?;
        let Some(density) = self.machine.air_density else { return Ok(turbine) };
        let own = match turbine.power_curve().form() {
            PowerForm::Cp { air_density, .. } => *air_density,
            _ => STANDARD_AIR_DENSITY,
        };
        air::correct_turbine(&turbine, own, density).context("--air-density")
    }

    fn read_turbine(
        &self,
        path: &Path,
        layout: Option<&Layout>,
        output: &Output,
    ) -> Result<Turbine> {
        let mut options = self.reading.options();
        if let Some(layout) = layout {
            // The layout may hold what a table of power lacks.
            let row = (0..layout.positions.len()).find(|&row| match &layout.types {
                Some(types) if self.turbine.len() > 1 => {
                    squashed(&types[row]) == squashed(&stem(path))
                }
                _ => true,
            });
            if let Some(height) = layout.hub_heights.iter().copied().collect::<Option<Vec<_>>>() {
                options = options.with_hub_height(height[row.unwrap_or(0)]);
            }
            if let Some(diameter) =
                row.and_then(|row| layout.diameters[row]).filter(|_| !is(path, &["wtg"]))
            {
                options = options.with_diameter(diameter);
            }
        }
        let options = self.machine.apply(options);
        if !is_windio(path) && !is(path, &["wtg"]) {
            let one_size = self.turbine.len() == 1 || self.machine.diameter.is_none();
            ensure!(
                one_size,
                "--diameter suits one turbine; for several, give the layout a diameter column"
            );
            return self.read_curves(path, options, output);
        }
        let (name, alone) = (path.display(), self.turbine.len() == 1);
        ensure!(
            !(alone && self.machine.speaks_of_a_table()),
            "{name} holds its own columns, units and Ct; leave out those flags"
        );
        if is_windio(path) {
            ensure!(
                self.machine.diameter.is_none(),
                "{name} holds its own diameter; leave out --diameter"
            );
            return self.adjusted(&shown(windio::read_turbine(path)?, output));
        }
        Ok(shown(wasp::read_wtg(path, &options)?, output))
    }

    /// A table of power. It may lack a hub height where all hubs are level and the wind has no
    /// shear.
    fn read_curves(&self, path: &Path, options: Options, output: &Output) -> Result<Turbine> {
        let error = match table::read_turbine(path, &options) {
            Ok(read) => return Ok(shown(read, output)),
            Err(error) => error,
        };
        let uniform =
            self.wind.as_deref().is_some_and(|wind| !is_windio(wind) && !is(wind, &["wrg", "rsf"]));
        let level = self.turbine.len() == 1 && self.machine.hub_height.is_none();
        if !(uniform && level && !self.usage.has_shear()) {
            return Err(error.into());
        }
        let read = table::read_turbine(path, &options.with_hub_height(1.0)).map_err(|_| error)?;
        let turbine = shown(read, output);
        output.note(format_args!(
            "{}: no hub height is stated, so it is set to the diameter of {} m; for \
             noise, and for wake models with a ground, give --hub-height",
            path.display(),
            turbine.diameter()
        ));
        Ok(turbine.with_hub_height(turbine.diameter())?)
    }

    /// Each turbine's index into `types`, by the layout's names for them.
    fn kinds(&self, layout: &Layout, types: &[Turbine]) -> Result<Vec<usize>> {
        let Some(names) = &layout.types else {
            ensure!(
                types.len() == 1,
                "there are {} types of turbine, so the layout needs a type column",
                types.len()
            );
            return Ok(vec![0; layout.positions.len()]);
        };
        if types.len() == 1 {
            if let Some(other) = names.iter().find(|name| squashed(name) != squashed(&names[0])) {
                bail!(
                    "it has the types {:?} and {other:?}; give --turbine for each, or \
                     --type-column none",
                    names[0]
                );
            }
            return Ok(vec![0; names.len()]);
        }
        let known = |index: usize| {
            [
                types[index].name().to_owned(),
                self.turbine.get(index).map(|path| stem(path)).unwrap_or_default(),
            ]
            .map(|name| squashed(&name))
        };
        let find = |name: &String| {
            let wanted = squashed(name);
            let matching = |test: fn(&str, &str) -> bool| -> Vec<usize> {
                (0..types.len())
                    .filter(|&index| known(index).iter().any(|own| test(own, &wanted)))
                    .collect()
            };
            let exact = matching(|own, wanted| own == wanted);
            match (&exact[..], &matching(|own, wanted| own.contains(wanted))[..]) {
                (&[index], _) | ([], &[index]) if wanted.len() > 1 || !exact.is_empty() => {
                    Ok(index)
                }
                _ => {
                    let offered: Vec<_> = types.iter().map(Turbine::name).collect();
                    bail!(
                        "the type {name:?} is not the name, or the file's name, of \
                         exactly one of {offered:?}"
                    )
                }
            }
        };
        names.iter().map(find).collect()
    }

    fn join(&self, layout: Layout, kinds: Vec<Turbine>, output: &Output) -> Result<Farm> {
        let (mut types, mut indices) = (Vec::<Turbine>::new(), Vec::new());
        for (row, kind) in self.kinds(&layout, &kinds)?.into_iter().enumerate() {
            let (kind, name) = (&kinds[kind], &layout.names[row]);
            if let Some(diameter) =
                layout.diameters[row].filter(|_| self.machine.diameter.is_none())
            {
                let agrees = (diameter / kind.diameter() - 1.0).abs() < 0.02;
                ensure!(
                    agrees,
                    "turbine {name} has a rotor of {diameter} m, but {} has one of {} m",
                    kind.name(),
                    kind.diameter()
                );
            }
            let height =
                self.machine.hub_height.or(layout.hub_heights[row]).unwrap_or(kind.hub_height());
            let turbine =
                kind.with_hub_height(height).with_context(|| format!("turbine {name}"))?;
            indices.push(types.iter().position(|known| *known == turbine).unwrap_or_else(|| {
                types.push(turbine);
                types.len() - 1
            }));
        }
        let lacking = layout.hub_heights.iter().filter(|height| height.is_none()).count();
        if self.machine.hub_height.is_none() && (1..layout.positions.len()).contains(&lacking) {
            output.note(format_args!(
                "turbines without a hub height in the layout, which take their type's: {lacking}"
            ));
        }
        let farm = Farm::mixed(types, indices, layout.positions).map_err(|error| match error {
            leeward::core::Error::Coincident { first, second, .. } => {
                let names =
                    format!("turbines {} and {}", layout.names[first], layout.names[second]);
                anyhow::Error::new(error).context(names)
            }
            other => other.into(),
        })?;
        ensure!(
            self.places.coordinate_unit.is_some() || !is_crowded(&farm),
            "most turbines stand within half a rotor of another, so the coordinates are hardly metres; \
             state their unit with --coordinate-unit, or give --decimal-mark"
        );
        Ok(farm)
    }
}

/// Whether most of a sample of the turbines have a neighbour within their own rotor's radius.
fn is_crowded(farm: &Farm) -> bool {
    let sample = farm.positions().iter().zip(farm.turbines()).take(100);
    let crowded = sample.clone().filter(|(place, turbine)| {
        let near = farm
            .positions()
            .iter()
            .filter(|other| other.distance(**place) < turbine.diameter() / 2.0);
        near.take(2).count() == 2
    });
    2 * crowded.count() > sample.len()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The letters and digits of a name, in lower case.
fn squashed(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}
