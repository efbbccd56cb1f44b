//! A space with more variables added.

use leeward_core::{Farm, Point, Turbine};

use super::{Space, Variable, check_count, turned};
use crate::site::Push;
use crate::{Error, Site};

/// Whether a choice is made once or for each turbine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Per {
    /// One choice for all turbines.
    Farm,
    /// A choice for each turbine.
    Turbine,
}

impl Per {
    pub(super) fn count(self, space: &impl Space) -> usize {
        match self {
            Self::Farm => 1,
            Self::Turbine => space.most_turbines().max(1),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Change {
    Tilt { north: f64, depth: f64 },
    Rotate(Point),
    Count,
    Types(Vec<Turbine>),
    HubHeights,
    Nudge(Site),
}

/// A space with more variables added by a method of [`Space`].
#[derive(Debug, Clone)]
pub struct Varied<S> {
    inner: S,
    inner_count: usize,
    added: Vec<Variable>,
    change: Change,
}

impl<S: Space> Varied<S> {
    pub(super) fn new(inner: S, added: Vec<Variable>, change: Change) -> Self {
        Self { inner_count: inner.variables().len(), inner, added, change }
    }
}

impl<S: Space> Space for Varied<S> {
    fn variables(&self) -> Vec<Variable> {
        [self.inner.variables(), self.added.clone()].concat()
    }

    fn farm(&self, values: &[f64]) -> Result<Farm, Error> {
        check_count(self.inner_count + self.added.len(), values)?;
        let (inner, own) = values.split_at(self.inner_count);
        let farm = self.inner.farm(inner)?;
        let count = farm.turbine_count();
        let value = |turbine: usize| own[turbine % own.len()];
        let whole = |turbine: usize| self.added[0].allowed(value(turbine)) as usize;
        let mut positions = farm.positions().to_vec();
        let (mut types, mut indices) = (farm.types().to_vec(), farm.type_indices().to_vec());
        match &self.change {
            Change::Tilt { north, depth } => {
                positions.iter_mut().for_each(|p| p.x += own[0] * (north - p.y) / depth);
            }
            Change::Rotate(pivot) => {
                for p in &mut positions {
                    let offset = turned(Point::new(p.x - pivot.x, p.y - pivot.y), own[0]);
                    *p = Point::new(pivot.x + offset.x, pivot.y + offset.y);
                }
            }
            Change::Count => {
                positions.truncate(whole(0));
                indices.truncate(whole(0));
            }
            Change::Types(offered) => {
                (types, indices) = (offered.clone(), (0..count).map(whole).collect());
            }
            Change::HubHeights => {
                types.clear();
                for (turbine, index) in indices.iter_mut().enumerate() {
                    let raised = farm.turbine(turbine).with_hub_height(value(turbine))?;
                    if raised.hub_height() < raised.diameter() / 2.0 {
                        let message = format!("the blades of turbine {turbine} reach the ground");
                        return Err(Error::unbuildable(message));
                    }
                    let same = |other: &Turbine| {
                        other.hub_height() == raised.hub_height() && *other == raised
                    };
                    *index = types.iter().position(same).unwrap_or(types.len());
                    if *index == types.len() {
                        types.push(raised);
                    }
                }
            }
            Change::Nudge(site) => {
                site.push_apart(&mut positions, &site.spacing().of(&farm), Push::BRIEF);
            }
        }
        Ok(Farm::mixed(types, indices, positions)?)
    }

    fn most_turbines(&self) -> usize {
        match self.change {
            Change::Count => self.added[0].upper as usize,
            _ => self.inner.most_turbines(),
        }
    }
}
