//! A project as serde stores it: whole, with a version, and checked when read.

use std::sync::Arc;

use leeward_core::{Boundary, Farm, Ground, Point};
use leeward_formats::windio::System;
use leeward_wake_models::{FlowModel, WakeModel};

use crate::Project;
use crate::flow::Roughness;
use crate::inputs::Measurements;
use crate::parts::{Files, Part, Receptors, Turbines, Zones};
use crate::placement::Placement;
use crate::sound::SoundFile;
use crate::wind::Wind;

const VERSION: u32 = 1;

leeward_core::checked_serde!(Project {
    version: u32 = |project| match project.own_goals.names().first() {
        Some(name) => return Err(serde::ser::Error::custom(format!("the goal `{name}` is code, and cannot be stored"))),
        None => VERSION,
    },
    name: String,
    turbines: Option<Turbines>,
    neighbours: Vec<Farm>,
    system: Option<System>,
    wind: Option<Part<Wind>>,
    boundaries: Option<Vec<Boundary>>,
    substations: Option<Vec<Point>>,
    ground: Option<Part<Ground>>,
    model: Option<WakeModel> = |project| match &project.model {
        Some(model) => Some(model.as_wake_model().ok_or_else(|| {
            let name = model.name();
            serde::ser::Error::custom(format!("the flow model `{name}` is code, and cannot be stored"))
        })?),
        None => None,
    },
    exclusions: Vec<Zones>,
    receptors: Option<Part<Receptors>>,
    sound: Option<Part<SoundFile>>,
    placement: Placement,
    roughness: Option<Roughness>,
    measurements: Measurements,
    files: Files,
    notes: Vec<String>,
} -> String {
    if version != VERSION {
        return Err(format!("the project has version {version}, but only {VERSION} is known"));
    }
    if let Some(Turbines { farm, names, density_correction, .. }) = &turbines {
        if names.as_ref().is_some_and(|names| names.len() != farm.turbine_count()) {
            return Err("the project needs one name for each turbine".into());
        }
        if density_correction.as_ref().is_some_and(|air| air.uncorrected.positions() != farm.positions()) {
            return Err("the project's uncorrected farm stands elsewhere than its farm".into());
        }
    }
    let model = model.map(|model| Arc::new(model) as Arc<dyn FlowModel>);
    Ok(Self {
        name,
        turbines,
        neighbours,
        system,
        wind,
        boundaries,
        substations,
        ground,
        model,
        exclusions,
        receptors,
        sound,
        placement,
        roughness,
        measurements,
        own_goals: Default::default(),
        files,
        notes,
    })
});
