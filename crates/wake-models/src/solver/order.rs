//! The turbines in order downwind, and which of them reach a target.

use leeward_core::Point;
use leeward_core::simd::Lanes;

use super::setup::Rotor;
use super::work::Pair;
use super::{PACK, Work};

/// The radius of a wake that has no cone.
pub(super) const EVERYWHERE: f64 = 1e30;

/// By rank downwind, in the frame of the block's middle direction. The numbers are padded to packs.
pub(crate) struct Order {
    heading: Point,
    /// The distance downwind, and the turbine.
    sorted: Vec<(f64, usize)>,
    along: Vec<f64>,
    across: Vec<f64>,
    /// Each wake's cone, widened to hold it in every lane and for every target.
    radius: Vec<f64>,
    slope: Vec<f64>,
}

impl Order {
    pub fn new(turbines: usize) -> Self {
        let padded = || vec![0.0; turbines.next_multiple_of(PACK)];
        let sorted = (0..turbines).map(|turbine| (0.0, turbine)).collect();
        Self {
            heading: Point::default(),
            sorted,
            along: padded(),
            across: padded(),
            radius: padded(),
            slope: padded(),
        }
    }

    pub fn turbine(&self, rank: usize) -> usize {
        self.sorted[rank].1
    }

    /// The number of turbines upwind of `position`.
    pub fn rank_of(&self, position: Point) -> usize {
        let along = self.turn(position).x;
        self.sorted.partition_point(|entry| entry.0 < along)
    }

    #[inline(always)]
    pub fn turn(&self, p: Point) -> Point {
        Point::new(
            p.x * self.heading.x + p.y * self.heading.y,
            p.y * self.heading.x - p.x * self.heading.y,
        )
    }

    pub fn sort(&mut self, heading: Point, rotors: &[Rotor]) {
        self.heading = heading;
        for rank in 0..self.sorted.len() {
            self.sorted[rank].0 = self.turn(rotors[self.sorted[rank].1].position).x + 0.0;
        }
        // The last block's order is nearly right, which suits insertion. Ties go by index, so the
        // result does not depend on what that block was.
        let (sorted, mut allowance) = (&mut self.sorted, 6 * rotors.len());
        for rank in 1..sorted.len() {
            let (entry, mut place) = (sorted[rank], rank);
            while place > 0 && entry < sorted[place - 1] {
                sorted[place] = sorted[place - 1];
                place -= 1;
            }
            sorted[place] = entry;
            allowance = allowance.saturating_sub(rank - place);
            if allowance == 0 {
                sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                break;
            }
        }
        for rank in 0..rotors.len() {
            let turned = self.turn(rotors[self.turbine(rank)].position);
            (self.along[rank], self.across[rank]) = (turned.x, turned.y);
        }
    }
}

impl Work<'_> {
    /// Keeps the target's cone, widened for lanes whose wind turns by up to the block's spread.
    #[inline]
    pub(super) fn keep_cone(&mut self) {
        let (spread, (radius, slope)) = (self.block.spread, self.cone);
        let narrowing = 1.0 - spread * (slope + 0.5 * spread);
        let widening = if narrowing > 0.0 { 1.0 / narrowing } else { EVERYWHERE };
        self.order.radius[self.target.rank] = (radius + self.setup.margin) * widening;
        self.order.slope[self.target.rank] = (slope + spread) * widening;
    }

    /// Whether the one order downwind held for every lane: no wake may reach a turbine of an
    /// earlier rank in any of them.
    pub(super) fn has_one_order(&self) -> bool {
        let (order, turn) = (&self.order, 1.1 * self.block.spread);
        // Mostly no wake starts as wide as the two nearest turbines stand apart.
        let widest = order.radius[..order.sorted.len()].iter().copied().fold(0.0, f64::max);
        if turn == 0.0 || 1.2 * widest < self.setup.closest {
            return true;
        }
        (1..order.sorted.len()).all(|source| {
            let reach = 1.1 * order.radius[source];
            let behind = |rank: &usize| order.along[source] - order.along[*rank];
            (0..source).rev().take_while(|rank| behind(rank) < reach * turn).all(|rank| {
                let aside = (order.across[source] - order.across[rank]).abs();
                aside > reach || behind(&rank) >= aside * turn
            })
        })
    }

    /// Lists the pairs of the target.
    #[inline]
    pub(super) fn find_pairs(&mut self, slopes: bool) {
        stage!(self, cull);
        let (met, setup, target) = (&mut self.met, self.setup, self.target);
        met.direct = met.pairs.len();
        if setup.model.mirror {
            for index in 0..met.direct {
                let pair = met.pairs[index];
                met.pairs.push(Pair {
                    up: target.height + setup.rotors[pair.source].hub_height,
                    ..pair
                });
            }
        }
        met.wakes = met.pairs.len();
        met.values.reserve(met.wakes, self.block.packs, slopes);
    }

    /// Appends every turbine that is not listed yet, but for the target itself.
    pub(super) fn add_other_pairs(&mut self) {
        let mut listed = 0;
        for &(_, source) in &self.order.sorted {
            if listed < self.met.direct && self.met.pairs[listed].source == source {
                listed += 1;
            } else if source != self.target.turbine {
                self.met.pairs.push(self.target.pair(source, &self.setup.rotors[source]));
            }
        }
    }
}

impl super::work::Target {
    #[inline(always)]
    pub fn pair(&self, source: usize, rotor: &Rotor) -> Pair {
        let (east, north) =
            (self.position.x - rotor.position.x, self.position.y - rotor.position.y);
        Pair { source, east, north, up: self.height - rotor.hub_height }
    }
}

#[inline(always)]
fn cull<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (order, target, rotors) = (&work.order, work.target, &work.setup.rotors[..]);
    let here = order.turn(target.position);
    let (along, across) = (zero.constant(here.x), zero.constant(here.y));
    let pairs = &mut work.met.pairs;
    pairs.clear();
    let mut start = 0;
    while start < target.rank {
        let count = (target.rank - start).min(64);
        let span = start..start + count.next_multiple_of(L::WIDTH);
        let (xs, ys) = (&order.along[span.clone()], &order.across[span.clone()]);
        let (radii, slopes) = (&order.radius[span.clone()], &order.slope[span]);
        let places = xs.chunks_exact(L::WIDTH).zip(ys.chunks_exact(L::WIDTH));
        let cones = radii.chunks_exact(L::WIDTH).zip(slopes.chunks_exact(L::WIDTH));
        let mut missed = 0;
        for (index, ((x, y), (radius, slope))) in places.zip(cones).enumerate() {
            let edge = zero.load(slope).mul_add(along - zero.load(x), zero.load(radius));
            missed |= L::bits(edge.less((across - zero.load(y)).abs())) << (index * L::WIDTH);
        }
        let mut reached = !missed & (u64::MAX >> (64 - count));
        while reached != 0 {
            let source = order.sorted[start + reached.trailing_zeros() as usize].1;
            pairs.push(target.pair(source, &rotors[source]));
            reached &= reached - 1;
        }
        start += 64;
    }
}
