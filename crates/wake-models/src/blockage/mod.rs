//! How a rotor slows the wind ahead of it, and speeds it up beside its wake.
//!
//! With blockage every turbine affects every other, so the solver iterates, and the time grows
//! with the square of the number of turbines.

mod rankine;
mod rathmann;
mod self_similar;

use std::fmt::Debug;

use leeward_core::simd::Real;

pub use rankine::RankineHalfBody;
pub use rathmann::Rathmann;
pub use self_similar::SelfSimilar;

use crate::{Source, Terms};

/// The formula of a rotor's induction zone.
///
/// The solver mirrors it into a speed-up behind the rotor, leaves it out inside the wake, scales it
/// by the source's free speed and sums it linearly. Mark each method `#[inline(always)]`, as for a
/// [`Deficit`](crate::deficit::Deficit).
pub trait Blockage: Debug + Send + Sync + 'static {
    /// Works out what depends on the source alone.
    fn prepare<T: Real>(&self, source: &Source<T>) -> Terms<T>;

    /// Works out what depends on the place alone: the positive distance `x` ahead of the rotor and
    /// `r` from its axis, both in rotor radii.
    fn footprint<T: Real>(&self, x: T, r: T) -> [T; 2];

    /// The deficit there, as a fraction of the speed.
    fn deficit<T: Real>(&self, terms: &Terms<T>, footprint: [T; 2]) -> T;
}

/// The share of a vortex cylinder's induction that is left `x` radii ahead: `1 - x / sqrt(1 + x²)`.
#[inline(always)]
fn ahead<T: Real>(x: T) -> T {
    -x / (x.square() + 1.0).sqrt() + 1.0
}
