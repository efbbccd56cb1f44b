//! The sum of wakes that conserves momentum (Zong and Porté-Agel 2020).
//!
//! Each wake is weighted by `u_c / U_c`: its own convection speed over that of the combined wake.
//! The paper iterates `U_c = U - Q / (S U_c)`, where S integrates the weighted wakes across the wind
//! and Q their square. That is a quadratic, so it is solved here directly. In a wake so deep that it
//! has no root, `U_c` stays at `U / 2`, where the root vanished.

use leeward_core::simd::Real;

use super::Work;
use super::dual::{Number, SLOTS};
use super::field::{adjoints, inflow, pairs, rotors, totals};
use super::sources::Sources;
use super::table::{At, Rows};
use super::work::{Pair, Seeds};

/// A wake below this share of the free speed at the target is added unweighted, as in PyWake.
const WEAK: f64 = 0.01;

/// One wake at the target. Where it is weak, `carried` and `flux` are zero.
#[derive(Clone, Copy)]
struct Wake<T> {
    /// The deficit where it is weak, and zero elsewhere.
    weak: T,
    /// The convection speed times the deficit at the target.
    carried: T,
    /// The convection speed times the deficit on the axis times σ².
    flux: T,
    variance: T,
    y: T,
    z: f64,
}

struct Reader<'r, 't, L> {
    sources: &'r Sources<'t>,
    pairs: &'r [Pair],
    deflected: bool,
    threshold: L,
    at: At<L>,
}

impl<L: leeward_core::simd::Lanes> Reader<'_, '_, L> {
    #[inline(always)]
    fn wake<T: Number<Lanes = L>>(
        &self,
        values: &Rows<'_, { pairs::COUNT }, SLOTS>,
        row: usize,
    ) -> Wake<T> {
        let (pair, at) = (&self.pairs[row], self.at);
        let (deficit, centre) =
            (values.get::<T>(row, pairs::DEFICIT, at), values.get::<T>(row, pairs::CENTRE, at));
        let strong = T::fixed(self.threshold).less(deficit);
        let speed = (self.sources.rotors.get::<T>(pair.source, rotors::SCALE, at) - centre * 0.5)
            .only(strong);
        let variance = values.get::<T>(row, pairs::RADIUS, at).square() * 0.25;
        let mut y = self.sources.offset::<T>(pair, at).1;
        if self.deflected {
            y = y - values.get::<T>(row, pairs::SHIFT, at);
        }
        Wake {
            weak: deficit.only(!strong),
            carried: speed * deficit,
            flux: speed * centre * variance,
            variance,
            y,
            z: pair.up,
        }
    }
}

/// The integral of the product of two wakes, over 2π; `other` is held constant.
#[inline(always)]
fn product<T: Number>(one: &Wake<T>, other: &Wake<T::Lanes>) -> T {
    let inverse = (one.variance + T::fixed(other.variance)).recip();
    let apart = (one.y - T::fixed(other.y)).square() + (one.z - other.z).powi(2);
    one.flux * T::fixed(other.flux) * inverse * (apart * inverse * -0.5).at_least(-100.0).exp()
}

/// Weights each deficit, for the linear sum that follows. On dual numbers, each deficit gets the
/// slopes of the whole sum by its source.
#[inline(always)]
pub(super) fn weigh<T: Number>(zero: T::Lanes, work: &mut Work<'_>) {
    let (seeds, busy) = (work.state.seeds, work.busy::<T>(zero));
    let (sources, mut values) = (work.state.sources(work.setup), work.met.values.rows());
    let (totals, mut table, strong) =
        (work.totals.rows(), work.adjoints.rows(), &mut work.met.strong);
    for at in busy {
        let free = sources.inflow.value(work.target.inflow, inflow::FREE, at);
        let threshold = free * WEAK;
        let reader = Reader {
            sources: &sources,
            pairs: &work.met.pairs,
            deflected: work.setup.deflected,
            threshold,
            at,
        };
        strong.clear();
        for row in 0..work.met.direct {
            if <T::Lanes as Real>::any(threshold.less(values.value(row, pairs::DEFICIT, at))) {
                strong.push(row);
            }
        }
        if strong.is_empty() {
            continue;
        }
        let (mut carried, mut flux, mut squared) = (zero, zero, zero);
        for (index, &row) in strong.iter().enumerate() {
            let wake = reader.wake::<T::Lanes>(&values, row);
            (carried, flux) = (carried + wake.carried, flux + wake.flux);
            squared = squared + wake.flux.square() * 0.5 / wake.variance;
            for &other in &strong[..index] {
                squared = squared
                    + product::<T::Lanes>(&wake, &reader.wake::<T::Lanes>(&values, other)) * 2.0;
            }
        }
        let per_flux = flux.at_least(1e-100).recip();
        let root = (free.square() - squared * per_flux * 4.0).at_least(0.0).sqrt();
        let per_speed = ((free + root) * 0.5).at_least(1e-100).recip();
        let per_root = root.recip().only(root.above(1e-50));
        let by_speed = -carried * per_speed * per_speed;
        for &row in strong.iter() {
            let wake = reader.wake::<T>(&values, row);
            let mut weighted = wake.weak + wake.carried * T::fixed(per_speed);
            if T::SLOPES {
                let mut change = T::empty_sum(zero) - wake.flux * T::fixed(squared * per_flux);
                for &other in strong.iter() {
                    change =
                        change + product(&wake, &reader.wake::<T::Lanes>(&values, other)) * 2.0;
                }
                weighted = weighted - change * T::fixed(by_speed * per_root * per_flux);
                // The value stays, since the other wakes still read it.
                let one = zero.constant(1.0);
                weighted = T::chain(
                    values.value(row, pairs::DEFICIT, at),
                    weighted,
                    one,
                    T::fixed(zero),
                    zero,
                );
            }
            values.set(row, pairs::DEFICIT, at, weighted);
        }
        if T::SLOPES && seeds == Seeds::Climate {
            let by_free = by_speed * (free * per_root + 1.0) * 0.5;
            table.add(
                work.target.turbine,
                adjoints::FREE,
                at,
                by_free,
                totals.value(0, totals::BY_DEFICIT, at),
            );
        }
    }
}
