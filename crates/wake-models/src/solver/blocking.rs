//! The stages of blockage. Its blocks have one direction, so geometry runs with a pair in each lane.

use leeward_core::simd::Real;

use super::adjoint::Credit;
use super::dual::Number;
use super::field::{pairs, totals};
use super::roles::Stages;
use super::table::vectors;
use super::{ABREAST, PACK, Work};
use crate::blockage::Blockage;

/// The speed-up fades in over this share of the wake's radius on either side of its edge. A sharp
/// edge, which moves with thrust, could keep the iteration from converging.
const EDGE: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Blocks<B>(pub B);

impl<B: Blockage> Blocks<B> {
    /// Fills fields 0 and 1 with each pair's footprint, and field 2 with its sign.
    #[inline(always)]
    fn footprints<T: Number>(&self, zero: T::Lanes, work: &mut Work<'_>) {
        let (met, rotors) = (&mut work.met, &work.setup.rotors);
        let packs = met.pairs.len().div_ceil(PACK);
        for lane in 0..packs * PACK {
            let pair = &met.pairs[lane.min(met.pairs.len() - 1)];
            let offset = work.order.turn((pair.east, pair.north).into());
            for (field, value) in
                [offset.x, offset.y, pair.up, rotors[pair.source].diameter].into_iter().enumerate()
            {
                *met.footprints.lane_mut(0, field, lane) = value;
            }
        }
        let mut table = met.footprints.rows();
        for at in vectors(zero, packs) {
            let (x, y) =
                (T::variable(table.value(0, 0, at), 0), T::variable(table.value(0, 1, at), 1));
            let (z, per_radius) =
                (T::fixed(table.value(0, 2, at)), T::fixed(table.value(0, 3, at).recip() * 2.0));
            let r = (y.square() + z.square()).sqrt() * per_radius;
            let [first, second] = self.0.footprint(x.abs().at_least(ABREAST) * per_radius, r);
            let one = x.constant(1.0);
            table.set(0, 0, at, first);
            table.set(0, 1, at, second);
            table.set(0, 2, at, one.only(x.below(-ABREAST)) - one.only(x.above(ABREAST)));
        }
    }
}

impl<B: Blockage> Stages for Blocks<B> {
    #[inline(always)]
    fn prepare<T: Number>(&self, zero: T::Lanes, work: &mut Work<'_>) {
        let (sources, mut prepared) =
            (work.state.sources(work.setup), work.prepared.surroundings.rows());
        let turbine = work.target.turbine;
        for at in vectors(zero, work.block.packs) {
            prepared.set_terms(
                turbine,
                at,
                &self.0.prepare(&sources.get::<T>(turbine, &sources.rotor(turbine), at)),
            );
        }
    }

    #[inline(always)]
    fn apply<T: Number>(&self, zero: T::Lanes, work: &mut Work<'_>) {
        self.footprints::<T>(zero, work);
        let (seeds, deflected, busy) =
            (work.state.seeds, work.setup.deflected, work.busy::<T>(zero));
        let (sources, prepared) =
            (work.state.sources(work.setup), work.prepared.surroundings.rows());
        let (met, mut totals, mut table) =
            (&mut work.met, work.totals.rows(), work.adjoints.rows());
        let (values, footprints) = (met.values.rows(), met.footprints.rows());
        for at in busy {
            let (mut sum, mut credit) = (zero, Credit::new(seeds, at));
            for (row, pair) in met.pairs.iter().enumerate() {
                let footprint =
                    [footprints.spread::<T>(0, row, zero), footprints.spread::<T>(1, row, zero)];
                let scale = sources.free_speed::<T>(&sources.rotor(pair.source), at)
                    * T::fixed(footprints.spread::<T::Lanes>(2, row, zero));
                let mut deficit =
                    self.0.deficit(&prepared.terms(pair.source, at), footprint) * scale;
                if row < met.wakes {
                    let mut y = sources.offset::<T>(pair, at).1;
                    if deflected {
                        y = y - values.get::<T>(row, pairs::SHIFT, at);
                    }
                    let out = (y.square() + pair.up * pair.up).sqrt()
                        / values.get::<T>(row, pairs::RADIUS, at).at_least(1e-9);
                    deficit =
                        deficit * ((out - 1.0) * (0.5 / EDGE) + 0.5).at_least(0.0).at_most(1.0);
                }
                sum = sum + deficit.value();
                if T::SLOPES {
                    credit.source(
                        &mut table,
                        pair.source,
                        totals.value(0, totals::BY_BLOCKED, at),
                        deficit,
                    );
                }
            }
            if T::SLOPES {
                credit.target(&mut table, work.target.turbine);
            }
            totals.set(0, totals::BLOCKED, at, sum);
        }
    }
}
