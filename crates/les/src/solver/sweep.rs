//! One thread's way up through its slab of levels, in one stage.
//!
//! A level is overwritten as soon as the fluxes around it are known, and its divergence is
//! transformed while it is still in the cache. What a slab needs of its neighbours is worked out
//! beforehand, at the seams, by the same arithmetic. So the number of slabs changes no bit.

use super::Forcing;
use super::fluxes::{Centres, Faces, Sideways};
use super::fourier::Spectrum;
use super::grid::{Grid, X, Y, Z};
use super::physics::Physics;
use super::plane::Level;
use super::pressure::Projector;
use super::real::Real;
use super::update::{Around, Update};
use super::walls::Drag;

/// The faces between two slabs, or at the ground or the top, with the centres beside them.
#[derive(Debug)]
pub(super) struct Seam<T> {
    /// The number of levels below it.
    level: usize,
    below: Centres<T>,
    above: Centres<T>,
    faces: Faces<T>,
    drag: Option<Drag<T>>,
}

impl<T: Real> Seam<T> {
    pub fn new(grid: &Grid, physics: &Physics, level: usize) -> Self {
        let has_temperature = physics.heat_flux.is_some();
        Self {
            level,
            below: Centres::new(grid, has_temperature),
            above: Centres::new(grid, has_temperature),
            faces: Faces::new(grid, has_temperature),
            drag: if level == 0 { Drag::new(grid, physics.ground) } else { None },
        }
    }

    /// Works it out from all `levels`, of which the first and the last are ghosts.
    pub fn fill(&mut self, grid: &Grid, physics: &Physics, levels: &[Level<T>]) {
        let (is_ground, is_top) = (self.level == 0, self.level == grid.cells[Z]);
        let around = |level: usize| [&levels[level], &levels[level + 1], &levels[level + 2]];
        if !is_ground {
            self.below.fill(grid, physics, self.level - 1, around(self.level - 1));
        }
        if !is_top {
            self.above.fill(grid, physics, self.level, around(self.level));
        }
        let centres = [
            if is_ground { &self.above } else { &self.below },
            if is_top { &self.below } else { &self.above },
        ];
        match &mut self.drag {
            Some(drag) => drag.fill(grid, &levels[1], &mut self.faces),
            None => self.faces.fill(grid, [&levels[self.level], &levels[self.level + 1]], centres),
        }
        if let Some(heat) = self.faces.heat.as_mut().filter(|_| is_ground || is_top) {
            heat.flux.fill(T::of(physics.heat_flux.filter(|_| is_ground).unwrap_or(0.0)));
        }
    }

    /// The mean downward flux of u through its faces.
    pub fn mean_stress(&self, grid: &Grid) -> f64 {
        let fluxes = (0..grid.cells[Y]).flat_map(|row| &self.faces.xz[grid.row(row)]);
        -fluxes.map(|flux| flux.to_f64()).sum::<f64>() / (grid.cells[X] * grid.cells[Y]) as f64
    }
}

/// One thread's levels, with all that belongs to each.
pub(super) struct Slab<'a, T> {
    pub levels: &'a mut [Level<T>],
    pub carried: &'a mut [Level<T>],
    pub spectra: &'a mut [Spectrum<T>],
    /// Below it and above it.
    pub seams: [&'a Seam<T>; 2],
}

/// The planes that one thread works in.
pub(super) struct Sweeper<T> {
    /// Those of the level and of the next.
    centres: [Centres<T>; 2],
    /// Below the level and above it.
    faces: [Faces<T>; 2],
    sideways: Sideways<T>,
    pub projector: Projector<T>,
}

impl<T: Real> Sweeper<T> {
    pub fn new(grid: &Grid, has_temperature: bool, projector: Projector<T>) -> Self {
        Self {
            centres: std::array::from_fn(|_| Centres::new(grid, has_temperature)),
            faces: std::array::from_fn(|_| Faces::new(grid, has_temperature)),
            sideways: Sideways::new(grid, has_temperature),
            projector,
        }
    }

    /// Advances the `slab`, and transforms the divergence of all its levels but the first.
    pub fn sweep(&mut self, slab: Slab<'_, T>, update: &Update<'_>, forcing: &Forcing<'_, T>) {
        let Slab { levels, carried, spectra, seams: [bottom, top] } = slab;
        let (grid, last) = (update.grid, levels.len() - 1);
        for index in 0..=last {
            let number = bottom.level + index;
            let ([own, next], [lower, upper]) = (&mut self.centres, &mut self.faces);
            let (own, lower) = match index {
                0 => (&bottom.above, &bottom.faces),
                _ if index == last => (&top.below, &*lower),
                _ => (&*own, &*lower),
            };
            let (next, upper) = match &levels[index..] {
                [here, above, beyond, ..] => {
                    next.fill(grid, update.physics, number + 1, [here, above, beyond]);
                    upper.fill(grid, [here, above], [own, next]);
                    (Some(&*next), &*upper)
                }
                [here, above] => {
                    upper.fill(grid, [here, above], [own, &top.below]);
                    (Some(&top.below), &*upper)
                }
                _ => ((top.level < grid.cells[Z]).then_some(&top.above), &top.faces),
            };
            let level = &mut levels[index];
            self.sideways.fill(grid, level, own);
            for force in forcing.forces {
                force.add_to(number, update.time_step, &mut carried[index]);
            }
            let around =
                Around { sideways: &self.sideways, faces: [lower, upper], centres: (own, next) };
            update.apply(level, &mut carried[index], &around);
            if let Some((fringe, shift)) = forcing.inflow {
                fringe.blend(grid, number, shift, level);
            }
            level.wrap(grid);
            if index > 0 {
                self.projector.transform(&levels[index - 1], &levels[index], &mut spectra[index]);
            }
            self.centres.swap(0, 1);
            self.faces.swap(0, 1);
        }
    }
}
