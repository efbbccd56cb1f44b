//! The viscosity, and the diffusivity of heat, at the centres of a level.

use super::grid::{Grid, X, Y, Z};
use super::physics::{BUOYANCY_PER_KELVIN, Ground, KARMAN, Physics, Subgrid};
use super::plane::{Level, Plane, Stencil};
use super::real::{Real, dot, vectorized};

/// Smagorinsky's constant, as Vasel-Be-Hagh's survey has it.
const SMAGORINSKY: f64 = 0.168;

/// The Poincaré constant of second-order central differences (Rozema et al. 2015).
const POINCARE: f64 = 1.0 / 3.0;

/// In stable air, subgrid eddies are at most this times `ν / (Δ N)` long (the survey's equation 19).
const STABLE_LENGTH: f64 = 7.6;

/// Keeps 0 / 0 from a uniform flow. It is far below the square of any gradient that matters.
const TINY: f64 = 1e-30;

/// The velocity around the centres of a level.
struct Surroundings<'a, T> {
    /// Below, at and above the level.
    levels: [[Stencil<'a, T>; 3]; 3],
    per_spacing: [T; 3],
}

impl<'a, T: Real> Surroundings<'a, T> {
    #[inline(always)]
    fn new(grid: &Grid, [below, here, above]: [&'a Level<T>; 3]) -> Self {
        let levels = [below.stencils(grid), here.stencils(grid), above.stencils(grid)];
        Self { levels, per_spacing: grid.spacing.map(|spacing| T::of(1.0 / spacing)) }
    }

    /// `∂ₖuᵢ` as `[k][i]`. Across a component's own axis it is the mean over the cell's four edges.
    #[inline(always)]
    fn gradient(&self, i: usize) -> [[T; 3]; 3] {
        let [[u_below, v_below, w_below], [u, v, w], [u_above, v_above, _]] = &self.levels;
        let [per_x, per_y, per_z] = self.per_spacing;
        let quarter = T::of(0.25);
        let u_x = u.here(i) - u.at(i, -1, 0);
        let v_x = v.at(i, 1, 0) + v.at(i, 1, -1) - (v.at(i, -1, 0) + v.at(i, -1, -1));
        let w_x = w.at(i, 1, 0) + w_below.at(i, 1, 0) - (w.at(i, -1, 0) + w_below.at(i, -1, 0));
        let u_y = u.at(i, 0, 1) + u.at(i, -1, 1) - (u.at(i, 0, -1) + u.at(i, -1, -1));
        let v_y = v.here(i) - v.at(i, 0, -1);
        let w_y = w.at(i, 0, 1) + w_below.at(i, 0, 1) - (w.at(i, 0, -1) + w_below.at(i, 0, -1));
        let u_z = u_above.here(i) + u_above.at(i, -1, 0) - (u_below.here(i) + u_below.at(i, -1, 0));
        let v_z = v_above.here(i) + v_above.at(i, 0, -1) - (v_below.here(i) + v_below.at(i, 0, -1));
        let w_z = w.here(i) - w_below.here(i);
        [
            [u_x * per_x, v_x * (quarter * per_x), w_x * (quarter * per_x)],
            [u_y * (quarter * per_y), v_y * per_y, w_y * (quarter * per_y)],
            [u_z * (quarter * per_z), v_z * (quarter * per_z), w_z * per_z],
        ]
    }
}

/// `Sᵢᵢ`, and then `2Sᵢⱼ` for xy, xz and yz.
#[inline(always)]
fn strain<T: Real>(gradient: &[[T; 3]; 3]) -> [T; 6] {
    let [x, y, z] = gradient;
    [x[X], y[Y], z[Z], x[Y] + y[X], x[Z] + z[X], y[Z] + z[Y]]
}

#[inline(always)]
fn squared_length<T: Real>(vector: [T; 3]) -> T {
    dot(vector, vector)
}

/// `aᵢ aⱼ Sᵢⱼ`.
#[inline(always)]
fn stretching<T: Real>([x, y, z]: [T; 3], [xx, yy, zz, xy, xz, yz]: [T; 6]) -> T {
    dot([z, y, x], [zz * z, yz.mul_add(z, yy * y), dot([xx, xy, xz], [x, y, z])])
}

/// The filter's width Δ.
fn filter_width(grid: &Grid) -> f64 {
    grid.cell_volume().cbrt()
}

/// Fills in the viscosity of the middle one of `levels`, which lies at `height`.
pub(super) fn viscosity<T: Real>(
    grid: &Grid,
    physics: &Physics,
    height: f64,
    levels: [&Level<T>; 3],
    out: &mut Plane<T>,
) {
    let molecular = T::of(physics.viscosity);
    match physics.subgrid {
        None => out.fill(molecular),
        Some(Subgrid::MinimumDissipation) => vectorized(
            #[inline(always)]
            || minimum_dissipation(grid, levels, molecular, out.span_mut(grid)),
        ),
        Some(Subgrid::Smagorinsky) => {
            // Mason and Thomson (1992) join the length of the grid to that of the wall.
            let of_wall = match physics.ground {
                Ground::Rough { roughness, .. } => (KARMAN * (height + roughness)).powi(-2),
                _ => 0.0,
            };
            let squared_length = 1.0 / ((SMAGORINSKY * filter_width(grid)).powi(-2) + of_wall);
            vectorized(
                #[inline(always)]
                || smagorinsky(grid, levels, T::of(squared_length), molecular, out.span_mut(grid)),
            );
        }
    }
    out.wrap(grid);
}

/// `ν = max(0, −C Σₖ Δₖ² ∂ₖuᵢ ∂ₖuⱼ Sᵢⱼ) / (∂ₗuₘ ∂ₗuₘ)`.
///
/// That is the least viscosity which keeps eddies from forming below the grid. The molecular one
/// does its share of that, and so is not added to it.
#[inline(always)]
fn minimum_dissipation<T: Real>(grid: &Grid, levels: [&Level<T>; 3], molecular: T, out: &mut [T]) {
    let surroundings = Surroundings::new(grid, levels);
    let weights = grid.spacing.map(|spacing| T::of(-POINCARE * spacing * spacing));
    for i in 0..grid.span_length() {
        let gradient @ [x, y, z] = surroundings.gradient(i);
        let strain = strain(&gradient);
        let production =
            dot(weights, [stretching(x, strain), stretching(y, strain), stretching(z, strain)]);
        let squares = squared_length(x) + squared_length(y) + squared_length(z);
        let needed = production / (squares + T::of(TINY));
        out[i] = if needed > molecular { needed } else { molecular };
    }
}

/// `ν = l² sqrt(2 SᵢⱼSᵢⱼ)`.
#[inline(always)]
fn smagorinsky<T: Real>(
    grid: &Grid,
    levels: [&Level<T>; 3],
    length_squared: T,
    molecular: T,
    out: &mut [T],
) {
    let surroundings = Surroundings::new(grid, levels);
    for i in 0..grid.span_length() {
        let [xx, yy, zz, xy, xz, yz] = strain(&surroundings.gradient(i));
        let squares = T::of(2.0) * squared_length([xx, yy, zz]) + squared_length([xy, xz, yz]);
        out[i] = molecular + length_squared * squares.sqrt();
    }
}

/// Fills in `ν / Pr` with `1 / Pr = 1 + 2 l / Δ`, from the temperatures below and above the level.
/// The length l is Δ, or less in stable air (the survey's equations 17 to 20).
pub(super) fn diffusivity<T: Real>(
    grid: &Grid,
    physics: &Physics,
    viscosity: &Plane<T>,
    [below, above]: [&Plane<T>; 2],
    out: &mut Plane<T>,
) {
    let molecular = T::of(physics.viscosity);
    let stability_per_kelvin = T::of(BUOYANCY_PER_KELVIN / (2.0 * grid.spacing[Z]));
    let frequency_per_viscosity = T::of(STABLE_LENGTH / filter_width(grid).powi(2));
    vectorized(
        #[inline(always)]
        || {
            let inputs = viscosity.iter().zip(below.iter().zip(above.iter()));
            for (out, (&viscosity, (&below, &above))) in out.iter_mut().zip(inputs) {
                let eddy = viscosity - molecular;
                let stability = stability_per_kelvin * (above - below);
                // Eddies of the filter's width survive up to this frequency of buoyancy.
                let limit = frequency_per_viscosity * eddy;
                let is_shortened = stability > limit * limit;
                let length = if is_shortened { limit / stability.sqrt() } else { T::one() };
                *out = molecular + eddy * (T::one() + length + length);
            }
        },
    );
}
