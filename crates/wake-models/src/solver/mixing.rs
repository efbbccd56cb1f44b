//! The stages of added turbulence.

use leeward_core::simd::Real;

use super::dual::Number;
use super::field::{pairs, totals};
use super::overlap::Lens;
use super::roles::Stages;
use super::table::vectors;
use super::{ABREAST, Work};
use crate::turbulence::{AddedTurbulence, Mixing};
use crate::{Induction, Source};

#[derive(Debug)]
pub(super) struct Adds<M> {
    pub model: M,
    /// FLORIS's way: a wake counts for the share of the rotor's points that feel it, within 15 D
    /// behind its rotor and 2 D beside it.
    pub counted: bool,
}

/// The induction of a yawed rotor, as FLORIS has it.
#[inline(always)]
pub(super) fn yawed_induction<T: Real>(source: &Source<T>) -> T {
    Induction::Momentum.at(source.ct.at_most(0.9999) * source.cos_yaw) / source.cos_yaw
}

impl<M: AddedTurbulence> Stages for Adds<M> {
    #[inline(always)]
    fn prepare<T: Number>(&self, zero: T::Lanes, work: &mut Work<'_>) {
        let (sources, mut prepared) =
            (work.state.sources(work.setup), work.prepared.turbulence.rows());
        let turbine = work.target.turbine;
        let rotor = sources.rotor(turbine);
        for at in vectors(zero, work.block.packs) {
            let mut source = sources.get::<T>(turbine, &rotor, at);
            if self.counted && !T::SLOPES {
                let a = yawed_induction(&source);
                source.ct = a * (-a + 1.0) * 4.0;
            }
            prepared.set_terms(turbine, at, &self.model.prepare(&source));
        }
        if let Some(cone) = self.model.extent(rotor.diameter) {
            work.cone = (cone.radius, cone.slope);
        }
    }

    #[inline(always)]
    fn apply<T: Number>(&self, zero: T::Lanes, work: &mut Work<'_>) {
        let busy = work.busy::<T>(zero);
        let (sources, prepared) = (work.state.sources(work.setup), work.prepared.turbulence.rows());
        let (mut values, mut lens) = (work.met.values.rows(), Lens::new(zero));
        let (deflected, radius) = (work.setup.deflected, work.target.radius);
        // Where only the largest counts, the nearest sources go first, and a source that could not
        // exceed them even with all of the rotor in its wake needs no overlap.
        let largest_only =
            matches!(work.setup.mixing, Some((Mixing::Maximum | Mixing::MaximumInQuadrature, _)));
        let mut totals = work.totals.rows();
        for at in busy.clone() {
            totals.set(0, totals::ADDED, at, zero);
        }
        for (row, pair) in work.met.pairs[..work.met.direct].iter().enumerate().rev() {
            let (pair, rotor) = (*pair, sources.rotor(pair.source));
            let fills_wake = self.model.extent(rotor.diameter).is_none();
            for at in busy.clone() {
                let (x, straight) = sources.offset::<T>(&pair, at);
                let y = if deflected {
                    straight - values.get::<T>(row, pairs::SHIFT, at)
                } else {
                    straight
                };
                let (off_axis, mut felt) = (y.square() + pair.up * pair.up, x.above(ABREAST));
                let wake = values.get::<T>(row, pairs::RADIUS, at);
                if self.counted {
                    felt = felt
                        & !x.above(15.0 * rotor.diameter)
                        & straight.abs().below(2.0 * rotor.diameter);
                } else if fills_wake {
                    felt = felt & off_axis.less((wake + radius).square());
                }
                if !T::any(felt) {
                    values.set(row, pairs::ADDED, at, T::fixed(zero));
                    continue;
                }
                let (source, terms) =
                    (sources.get(pair.source, &rotor, at), prepared.terms(pair.source, at));
                let mut added =
                    self.model.added(&source, &terms, x.at_least(ABREAST), off_axis.sqrt());
                if self.counted {
                    added = added * T::fixed(values.value(row, pairs::COVER, at));
                } else if fills_wake {
                    let largest = totals.value(0, totals::ADDED, at);
                    if largest_only && !T::any(felt & T::fixed(largest).less(added)) {
                        values.set(row, pairs::ADDED, at, T::fixed(zero));
                        continue;
                    }
                    added = added * lens.share(off_axis, wake, radius);
                    totals.set(0, totals::ADDED, at, largest.max(added.only(felt).value()));
                }
                // Some fits grow without bound towards the rotor.
                values.set(
                    row,
                    pairs::ADDED,
                    at,
                    T::select(added.above(1.0), x.constant(1.0), added).only(felt),
                );
            }
        }
    }
}
