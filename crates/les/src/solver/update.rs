//! One stage of Runge-Kutta in one level, from the fluxes around it.

use super::fluxes::{Centres, Faces, Sideways};
use super::grid::{Grid, X, Y, Z};
use super::physics::{BUOYANCY_PER_KELVIN, Physics};
use super::plane::{Level, Plane, Stencil};
use super::real::{Real, dot, vectorized};

/// A stage in the low-storage form of Williamson (1980). With the rate of change R:
///
/// ```text
/// increment = carried + Δt R      state += weight · increment      carried = kept · increment
/// ```
#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub weight: f64,
    pub kept: f64,
}

/// His scheme of third order. Nothing is carried from one step to the next.
pub(super) const STAGES: [Stage; 3] = [
    Stage { weight: 1.0 / 3.0, kept: -5.0 / 9.0 },
    Stage { weight: 15.0 / 16.0, kept: -153.0 / 128.0 },
    Stage { weight: 8.0 / 15.0, kept: 0.0 },
];

/// The fluxes around a level.
pub(super) struct Around<'a, T> {
    pub sideways: &'a Sideways<T>,
    /// Below the level and above it.
    pub faces: [&'a Faces<T>; 2],
    /// Its own, and those of the next level if there is one.
    pub centres: (&'a Centres<T>, Option<&'a Centres<T>>),
}

/// All that a stage is for every level.
pub(super) struct Update<'a> {
    pub grid: &'a Grid,
    pub physics: &'a Physics,
    pub stage: Stage,
    pub time_step: f64,
    /// The acceleration along x and y that drives the wind.
    pub drive: [f64; 2],
}

/// A flux at the far side of a cell and at the near side, as planes and steps along x and y.
type Sides<'a, T> = [(&'a Plane<T>, isize, isize); 2];

impl Update<'_> {
    /// Advances a `level`, whose ghosts are then out of date.
    pub fn apply<T: Real>(
        &self,
        level: &mut Level<T>,
        carried: &mut Level<T>,
        around: &Around<'_, T>,
    ) {
        let Around { sideways: Sideways { xx, xy, yy, heat }, faces: [below, above], centres } =
            *around;
        if self.physics.coriolis != 0.0 {
            self.add_coriolis(level, carried);
        }
        let ([u, v, w], [carried_u, carried_v, carried_w]) =
            (&mut level.velocity, &mut carried.velocity);
        let vertical = |above, below| [(above, 0, 0), (below, 0, 0)];

        let fluxes = [ahead(xx, X), behind(xy, Y), vertical(&above.xz, &below.xz)];
        self.advance(u, carried_u, fluxes, self.drive[X]);
        let fluxes = [behind(xy, X), ahead(yy, Y), vertical(&above.yz, &below.yz)];
        self.advance(v, carried_v, fluxes, self.drive[Y]);
        // The highest level's vertical speed is that at the top, and stays zero.
        if let (here, Some(next)) = centres {
            if let Some(heat) = &above.heat {
                self.add_buoyancy(&heat.temperature, carried_w);
            }
            let fluxes = [behind(&above.xz, X), behind(&above.yz, Y), vertical(&next.zz, &here.zz)];
            self.advance(w, carried_w, fluxes, 0.0);
        }

        if let (
            Some(temperature),
            Some(carried),
            Some([along_x, along_y]),
            Some(below),
            Some(above),
        ) = (&mut level.temperature, &mut carried.temperature, heat, &below.heat, &above.heat)
        {
            // What the ground gives is taken evenly from the whole box. That changes no gradient,
            // and keeps the temperature near zero, where single precision resolves it.
            let warming = -self.physics.heat_flux.unwrap_or(0.0) / self.grid.size()[Z];
            let fluxes =
                [behind(along_x, X), behind(along_y, Y), vertical(&above.flux, &below.flux)];
            self.advance(temperature, carried, fluxes, warming);
        }
    }

    /// Advances one variable by the `fluxes` along each axis, and by an even `source`.
    fn advance<T: Real>(
        &self,
        state: &mut Plane<T>,
        carried: &mut Plane<T>,
        fluxes: [Sides<'_, T>; 3],
        source: f64,
    ) {
        let (grid, length) = (self.grid, self.grid.span_length());
        let fluxes = fluxes.map(|sides| {
            sides.map(|(plane, along_x, along_y)| {
                let shift = along_x + along_y * grid.stride() as isize;
                &plane[grid.span().start.wrapping_add_signed(shift)..][..length]
            })
        });
        vectorized(
            #[inline(always)]
            || self.advance_span(state.span_mut(grid), carried.span_mut(grid), fluxes, source),
        );
    }

    #[inline(always)]
    fn advance_span<T: Real>(
        &self,
        state: &mut [T],
        carried: &mut [T],
        [x, y, z]: [[&[T]; 2]; 3],
        source: f64,
    ) {
        let per_spacing = self.grid.spacing.map(|spacing| T::of(self.time_step / spacing));
        let (weight, kept) = (T::of(self.stage.weight), T::of(self.stage.kept));
        let gained = T::of(self.time_step * source);
        for i in 0..state.len() {
            let inflows = [x[1][i] - x[0][i], y[1][i] - y[0][i], z[1][i] - z[0][i]];
            let increment = (carried[i] + gained) + dot(per_spacing, inflows);
            state[i] = weight.mul_add(increment, state[i]);
            carried[i] = kept * increment;
        }
    }

    /// Adds `f (v, −u)`, which does no work.
    fn add_coriolis<T: Real>(&self, level: &Level<T>, carried: &mut Level<T>) {
        let grid = self.grid;
        let factor = T::of(0.25 * self.time_step * self.physics.coriolis);
        let [carried_u, carried_v, _] = &mut carried.velocity;
        vectorized(
            #[inline(always)]
            || {
                let [u, v, _] = level.stencils(grid);
                turn(grid, [u, v], factor, carried_u.span_mut(grid), carried_v.span_mut(grid));
            },
        );
    }

    /// Adds `g θ / θ0` from the `temperature` at the faces. The pressure takes up its mean.
    fn add_buoyancy<T: Real>(&self, temperature: &Plane<T>, carried: &mut Plane<T>) {
        let factor = T::of(self.time_step * BUOYANCY_PER_KELVIN);
        for (carried, &temperature) in carried.iter_mut().zip(temperature.iter()) {
            *carried += factor * temperature;
        }
    }
}

#[inline(always)]
fn turn<T: Real>(
    grid: &Grid,
    [u, v]: [Stencil<'_, T>; 2],
    factor: T,
    to_u: &mut [T],
    to_v: &mut [T],
) {
    for i in 0..grid.span_length() {
        to_u[i] += factor * ((v.here(i) + v.at(i, 1, 0)) + (v.at(i, 0, -1) + v.at(i, 1, -1)));
        to_v[i] -= factor * ((u.here(i) + u.at(i, -1, 0)) + (u.at(i, 0, 1) + u.at(i, -1, 1)));
    }
}

/// For a variable on a face across `axis`: the `flux` in the next cell, and in its own.
fn ahead<T>(flux: &Plane<T>, axis: usize) -> Sides<'_, T> {
    [(flux, isize::from(axis == X), isize::from(axis == Y)), (flux, 0, 0)]
}

/// For a variable midway between the faces across `axis`: the `flux` of its cell, and of the last.
fn behind<T>(flux: &Plane<T>, axis: usize) -> Sides<'_, T> {
    [(flux, 0, 0), (flux, -isize::from(axis == X), -isize::from(axis == Y))]
}
