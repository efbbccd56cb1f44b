//! The fluxes of momentum and heat, by advection and diffusion together.
//!
//! Central differences of these fluxes conserve momentum, and without viscosity also energy. The
//! flux of momentum is a symmetric tensor, so six planes hold it.

use super::grid::{Grid, X, Y, Z};
use super::physics::Physics;
use super::plane::{Level, Plane};
use super::real::{Real, vectorized};
use super::subgrid;

/// What the centres of a level have.
#[derive(Debug)]
pub(super) struct Centres<T> {
    pub viscosity: Plane<T>,
    pub diffusivity: Option<Plane<T>>,
    /// The upward flux of upward momentum.
    pub zz: Plane<T>,
}

/// What crosses the faces between two levels.
#[derive(Debug)]
pub(super) struct Faces<T> {
    pub xz: Plane<T>,
    pub yz: Plane<T>,
    pub heat: Option<HeatAtFaces<T>>,
}

#[derive(Debug)]
pub(super) struct HeatAtFaces<T> {
    pub flux: Plane<T>,
    pub temperature: Plane<T>,
}

/// The horizontal fluxes within a level.
#[derive(Debug)]
pub(super) struct Sideways<T> {
    pub xx: Plane<T>,
    pub xy: Plane<T>,
    pub yy: Plane<T>,
    /// Along x and along y.
    pub heat: Option<[Plane<T>; 2]>,
}

/// The flux `uu − 2ν ∂u` of a component along its own axis, between its values at two nodes.
#[inline(always)]
fn normal_flux<T: Real>([first, second]: [T; 2], viscosity: T, per_spacing: T) -> T {
    let sum = first + second;
    let stress = viscosity * (per_spacing + per_spacing) * (first - second);
    (T::of(0.25) * sum).mul_add(sum, stress)
}

/// The flux `uv − ν (∂u/∂y + ∂v/∂x)` at an edge, or that of another pair of axes. Each component
/// comes with its values on the two sides of the edge, and one over their distance.
#[inline(always)]
fn shear_flux<T: Real>((u, per_y): ([T; 2], T), (v, per_x): ([T; 2], T), viscosities: [T; 4]) -> T {
    let advection = (u[0] + u[1]) * (v[0] + v[1]);
    let against_shear = (u[0] - u[1]).mul_add(per_y, (v[0] - v[1]) * per_x);
    let viscosity = (viscosities[0] + viscosities[1]) + (viscosities[2] + viscosities[3]);
    T::of(0.25) * viscosity.mul_add(against_shear, advection)
}

/// The flux of heat at a face, through which the air passes at `speed`.
#[inline(always)]
fn heat_flux<T: Real>(speed: T, temperatures: [T; 2], diffusivities: [T; 2], per_spacing: T) -> T {
    let advection = speed * (temperatures[0] + temperatures[1]);
    let gradient = (temperatures[1] - temperatures[0]) * per_spacing;
    T::of(0.5) * (advection - (diffusivities[0] + diffusivities[1]) * gradient)
}

fn per_spacing<T: Real>(grid: &Grid) -> [T; 3] {
    grid.spacing.map(|spacing| T::of(1.0 / spacing))
}

impl<T: Real> Centres<T> {
    pub fn new(grid: &Grid, has_temperature: bool) -> Self {
        let plane = || Plane::zeros(grid);
        Self { viscosity: plane(), diffusivity: has_temperature.then(plane), zz: plane() }
    }

    /// Those of the middle one of `levels`, whose number is `level`.
    pub fn fill(&mut self, grid: &Grid, physics: &Physics, level: usize, levels: [&Level<T>; 3]) {
        let [below, here, above] = levels;
        subgrid::viscosity(grid, physics, grid.height(level), levels, &mut self.viscosity);
        if let (Some(out), Some(below), Some(above)) =
            (&mut self.diffusivity, &below.temperature, &above.temperature)
        {
            subgrid::diffusivity(grid, physics, &self.viscosity, [below, above], out);
        }
        let per_z = per_spacing::<T>(grid)[Z];
        vectorized(
            #[inline(always)]
            || {
                let speeds = below.velocity[Z].iter().zip(here.velocity[Z].iter());
                let inputs = speeds.zip(self.viscosity.iter());
                for (out, ((&lower, &upper), &viscosity)) in self.zz.iter_mut().zip(inputs) {
                    *out = normal_flux([lower, upper], viscosity, per_z);
                }
            },
        );
    }
}

impl<T: Real> Faces<T> {
    pub fn new(grid: &Grid, has_temperature: bool) -> Self {
        let plane = || Plane::zeros(grid);
        let heat = has_temperature.then(|| HeatAtFaces { flux: plane(), temperature: plane() });
        Self { xz: plane(), yz: plane(), heat }
    }

    /// Those between two `levels`, which have these `centres`.
    pub fn fill(&mut self, grid: &Grid, levels: [&Level<T>; 2], centres: [&Centres<T>; 2]) {
        let viscosities = centres.map(|centres| &centres.viscosity);
        vectorized(
            #[inline(always)]
            || {
                let (xz, yz) = (self.xz.span_mut(grid), self.yz.span_mut(grid));
                upward_momentum(grid, levels, viscosities, xz, yz);
            },
        );
        self.xz.wrap(grid);
        self.yz.wrap(grid);

        let temperatures = levels[0].temperature.as_ref().zip(levels[1].temperature.as_ref());
        let diffusivities = centres[0].diffusivity.as_ref().zip(centres[1].diffusivity.as_ref());
        if let (Some(heat), Some(temperatures), Some(diffusivities)) =
            (&mut self.heat, temperatures, diffusivities)
        {
            vectorized(
                #[inline(always)]
                || {
                    let (flux, mean) = (heat.flux.span_mut(grid), heat.temperature.span_mut(grid));
                    let speed = &levels[0].velocity[Z];
                    upward_heat(grid, speed, temperatures.into(), diffusivities.into(), flux, mean);
                },
            );
        }
    }
}

#[inline(always)]
fn upward_momentum<T: Real>(
    grid: &Grid,
    [below, above]: [&Level<T>; 2],
    viscosities: [&Plane<T>; 2],
    xz: &mut [T],
    yz: &mut [T],
) {
    let ([u, v, w], [u_above, v_above, _]) = (below.stencils(grid), above.stencils(grid));
    let (lower, upper) = (viscosities[0].stencil(grid), viscosities[1].stencil(grid));
    let [per_x, per_y, per_z] = per_spacing(grid);
    for i in 0..grid.span_length() {
        xz[i] = shear_flux(
            ([u.here(i), u_above.here(i)], per_z),
            ([w.here(i), w.at(i, 1, 0)], per_x),
            [lower.here(i), upper.here(i), lower.at(i, 1, 0), upper.at(i, 1, 0)],
        );
        yz[i] = shear_flux(
            ([v.here(i), v_above.here(i)], per_z),
            ([w.here(i), w.at(i, 0, 1)], per_y),
            [lower.here(i), upper.here(i), lower.at(i, 0, 1), upper.at(i, 0, 1)],
        );
    }
}

#[inline(always)]
fn upward_heat<T: Real>(
    grid: &Grid,
    speed: &Plane<T>,
    temperatures: [&Plane<T>; 2],
    diffusivities: [&Plane<T>; 2],
    flux: &mut [T],
    mean: &mut [T],
) {
    let (w, per_z) = (speed.stencil(grid), per_spacing(grid)[Z]);
    let (below, above) = (temperatures[0].stencil(grid), temperatures[1].stencil(grid));
    let (lower, upper) = (diffusivities[0].stencil(grid), diffusivities[1].stencil(grid));
    for i in 0..grid.span_length() {
        let temperatures = [below.here(i), above.here(i)];
        flux[i] = heat_flux(w.here(i), temperatures, [lower.here(i), upper.here(i)], per_z);
        mean[i] = T::of(0.5) * (temperatures[0] + temperatures[1]);
    }
}

impl<T: Real> Sideways<T> {
    pub fn new(grid: &Grid, has_temperature: bool) -> Self {
        let plane = || Plane::zeros(grid);
        let heat = has_temperature.then(|| [plane(), plane()]);
        Self { xx: plane(), xy: plane(), yy: plane(), heat }
    }

    /// Those of a `level`, which has these `centres`.
    pub fn fill(&mut self, grid: &Grid, level: &Level<T>, centres: &Centres<T>) {
        let Self { xx, xy, yy, heat } = self;
        vectorized(
            #[inline(always)]
            || {
                let (xx, xy, yy) = (xx.span_mut(grid), xy.span_mut(grid), yy.span_mut(grid));
                sideways_momentum(grid, level, &centres.viscosity, xx, xy, yy);
            },
        );
        [xx, xy, yy].into_iter().for_each(|plane| plane.wrap(grid));

        if let (Some([along_x, along_y]), Some(temperature), Some(diffusivity)) =
            (heat, &level.temperature, &centres.diffusivity)
        {
            vectorized(
                #[inline(always)]
                || {
                    let (along_x, along_y) = (along_x.span_mut(grid), along_y.span_mut(grid));
                    sideways_heat(grid, level, temperature, diffusivity, along_x, along_y);
                },
            );
            along_x.wrap(grid);
            along_y.wrap(grid);
        }
    }
}

#[inline(always)]
fn sideways_momentum<T: Real>(
    grid: &Grid,
    level: &Level<T>,
    viscosity: &Plane<T>,
    xx: &mut [T],
    xy: &mut [T],
    yy: &mut [T],
) {
    let ([u, v, _], viscosity) = (level.stencils(grid), viscosity.stencil(grid));
    let (per_x, per_y) = (per_spacing(grid)[X], per_spacing(grid)[Y]);
    for i in 0..grid.span_length() {
        xx[i] = normal_flux([u.at(i, -1, 0), u.here(i)], viscosity.here(i), per_x);
        yy[i] = normal_flux([v.at(i, 0, -1), v.here(i)], viscosity.here(i), per_y);
        xy[i] = shear_flux(
            ([u.here(i), u.at(i, 0, 1)], per_y),
            ([v.here(i), v.at(i, 1, 0)], per_x),
            [
                viscosity.here(i),
                viscosity.at(i, 1, 0),
                viscosity.at(i, 0, 1),
                viscosity.at(i, 1, 1),
            ],
        );
    }
}

#[inline(always)]
fn sideways_heat<T: Real>(
    grid: &Grid,
    level: &Level<T>,
    temperature: &Plane<T>,
    diffusivity: &Plane<T>,
    along_x: &mut [T],
    along_y: &mut [T],
) {
    let [u, v, _] = level.stencils(grid);
    let (temperature, diffusivity) = (temperature.stencil(grid), diffusivity.stencil(grid));
    let (per_x, per_y) = (per_spacing(grid)[X], per_spacing(grid)[Y]);
    for i in 0..grid.span_length() {
        let (own, mixing) = (temperature.here(i), diffusivity.here(i));
        let (ahead, left) = (temperature.at(i, 1, 0), temperature.at(i, 0, 1));
        along_x[i] = heat_flux(u.here(i), [own, ahead], [mixing, diffusivity.at(i, 1, 0)], per_x);
        along_y[i] = heat_flux(v.here(i), [own, left], [mixing, diffusivity.at(i, 0, 1)], per_y);
    }
}
