//! The ground and the top: the ghost levels beyond them, and the ground's drag.

use super::fluxes::Faces;
use super::grid::{Grid, X, Y};
use super::physics::{Ground, KARMAN};
use super::plane::{Level, Plane};
use super::real::Real;

/// Sets the first and the last of `levels`, which are ghosts, so that central differences in the
/// outermost cells give the gradients that the walls call for. A ghost's vertical speed stays zero.
pub(super) fn fill_ghosts<T: Real>(ground: Ground, levels: &mut [Level<T>]) {
    // A ghost is the outermost level and the next, each times its factor.
    const MIRRORED: [f64; 2] = [1.0, 0.0];
    const EXTRAPOLATED: [f64; 2] = [2.0, -1.0];
    let at_ground = match ground {
        Ground::Slip => MIRRORED,
        #[cfg(test)]
        Ground::NoSlip => [-1.0, 0.0],
        // The profile has U' = U φ / (z ln(z/z0)) at z = Δz / 2, and the difference spans 2 Δz.
        Ground::Rough { log_height, shear, .. } => [-4.0 * shear / log_height, 1.0],
    };
    let fill = |ghost: &mut Level<T>, outer: &Level<T>, inner: &Level<T>, factors: [f64; 2]| {
        for axis in [X, Y] {
            combine(
                &mut ghost.velocity[axis],
                [&outer.velocity[axis], &inner.velocity[axis]],
                factors,
            );
        }
        if let (Some(ghost), Some(outer), Some(inner)) =
            (&mut ghost.temperature, &outer.temperature, &inner.temperature)
        {
            combine(ghost, [outer, inner], EXTRAPOLATED);
        }
    };
    if let [ghost, outer, inner, ..] = levels {
        fill(ghost, outer, inner, at_ground);
    }
    if let [.., inner, outer, ghost] = levels {
        fill(ghost, outer, inner, MIRRORED);
    }
}

fn combine<T: Real>(out: &mut [T], [outer, inner]: [&[T]; 2], factors: [f64; 2]) {
    let factors = factors.map(T::of);
    for (out, (&outer, &inner)) in out.iter_mut().zip(outer.iter().zip(inner)) {
        *out = factors[0] * outer + factors[1] * inner;
    }
}

/// The stress of rough ground, `−(κ / ln(z/z0))² |ũ| ũ`.
///
/// The law holds for the mean wind. On the bare speed of each cell it would give too much stress, so
/// ũ is filtered over two cells (Bou-Zeid, Meneveau and Parlange 2005).
#[derive(Debug)]
pub(super) struct Drag<T> {
    coefficient: T,
    filtered: [Plane<T>; 2],
}

impl<T: Real> Drag<T> {
    pub fn new(grid: &Grid, ground: Ground) -> Option<Self> {
        let Ground::Rough { log_height, .. } = ground else { return None };
        let coefficient = T::of((KARMAN / log_height).powi(2));
        Some(Self { coefficient, filtered: [Plane::zeros(grid), Plane::zeros(grid)] })
    }

    /// Sets the fluxes of momentum through the `ground` under the `lowest` level.
    pub fn fill(&mut self, grid: &Grid, lowest: &Level<T>, ground: &mut Faces<T>) {
        for (filtered, speed) in self.filtered.iter_mut().zip(&lowest.velocity) {
            filter(grid, speed, filtered.span_mut(grid));
            filtered.wrap(grid);
        }
        let [u, v] = self.filtered.each_ref().map(|plane| plane.stencil(grid));
        let (xz, yz) = (ground.xz.span_mut(grid), ground.yz.span_mut(grid));
        let quarter = T::of(0.25);
        let stress =
            |own: T, other: T| -self.coefficient * (own * own + other * other).sqrt() * own;
        for i in 0..grid.span_length() {
            let v_at_u =
                quarter * ((v.here(i) + v.at(i, 1, 0)) + (v.at(i, 0, -1) + v.at(i, 1, -1)));
            let u_at_v =
                quarter * ((u.here(i) + u.at(i, -1, 0)) + (u.at(i, 0, 1) + u.at(i, -1, 1)));
            xz[i] = stress(u.here(i), v_at_u);
            yz[i] = stress(v.here(i), u_at_v);
        }
        ground.xz.wrap(grid);
        ground.yz.wrap(grid);
    }
}

/// The weights 1, 2, 1 along x and along y.
fn filter<T: Real>(grid: &Grid, speed: &Plane<T>, out: &mut [T]) {
    let (speed, two) = (speed.stencil(grid), T::of(2.0));
    for (i, out) in out.iter_mut().enumerate() {
        let row = |row| (speed.at(i, -1, row) + speed.at(i, 1, row)) + two * speed.at(i, 0, row);
        *out = T::of(1.0 / 16.0) * ((row(-1) + row(1)) + two * row(0));
    }
}
