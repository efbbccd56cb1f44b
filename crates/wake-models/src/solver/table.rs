//! Storage for numbers that differ from lane to lane.

use leeward_core::simd::{Lanes, MAX_WIDTH, Real};

use super::dual::{Number, SLOTS};

/// The lanes in a pack, which fills one cache line.
pub(crate) const PACK: usize = MAX_WIDTH;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Pack([f64; PACK]);

const EMPTY: Pack = Pack([0.0; PACK]);

// The mask changes no offset, but shows the compiler that none is out of bounds.
impl Pack {
    #[inline(always)]
    fn load<L: Lanes>(&self, at: At<L>) -> L {
        at.zero.load(&self.0[at.offset & (PACK - L::WIDTH)..])
    }

    #[inline(always)]
    fn store<L: Lanes>(&mut self, at: At<L>, lanes: L) {
        lanes.store(&mut self.0[at.offset & (PACK - L::WIDTH)..]);
    }
}

/// The place of one vector among a block's lanes.
#[derive(Clone, Copy)]
pub(crate) struct At<L> {
    pub zero: L,
    pack: usize,
    offset: usize,
}

impl<L: Lanes> At<L> {
    /// The bit of its pack, for [`Vectors::except`].
    #[inline(always)]
    pub fn bit(self) -> u64 {
        1 << self.pack
    }

    /// The first of its lanes.
    #[inline(always)]
    pub fn lane(self) -> usize {
        self.pack * PACK + self.offset
    }
}

/// The vectors that make up some packs.
#[derive(Clone)]
pub(crate) struct Vectors<L> {
    zero: L,
    range: std::ops::Range<usize>,
    /// A bit for each of the first 64 packs that is passed over.
    idle: u64,
}

#[inline(always)]
pub(crate) fn vectors<L: Lanes>(zero: L, packs: usize) -> Vectors<L> {
    Vectors { zero, range: 0..packs * (PACK / L::WIDTH), idle: 0 }
}

impl<L: Lanes> Vectors<L> {
    /// Without the packs that have their bit set.
    #[inline(always)]
    pub fn except(self, idle: u64) -> Self {
        Self { idle, ..self }
    }

    /// Only those that hold one of `lanes`.
    #[inline(always)]
    pub fn holding(self, lanes: &std::ops::Range<usize>) -> Self {
        Self { range: lanes.start / L::WIDTH..lanes.end.div_ceil(L::WIDTH), ..self }
    }
}

impl<L: Lanes> Iterator for Vectors<L> {
    type Item = At<L>;

    #[inline(always)]
    fn next(&mut self) -> Option<At<L>> {
        let (mut index, parts) = (self.range.next()?, PACK / L::WIDTH);
        while self.idle >> (index / parts % 64) & 1 != 0 {
            index = self.range.next()?;
        }
        Some(At { zero: self.zero, pack: index / parts, offset: index % parts * L::WIDTH })
    }
}

/// Rows of `F` fields, each with a number per lane and, for gradients, the last `K` of its slopes.
#[derive(Default)]
pub(crate) struct Table<const F: usize, const K: usize = 0> {
    values: Vec<[Pack; F]>,
    slopes: Vec<[[Pack; K]; F]>,
    packs: usize,
}

impl<const F: usize, const K: usize> Table<F, K> {
    /// Makes room. What the rows held is kept only if `packs` stays the same.
    #[inline]
    pub fn reserve(&mut self, rows: usize, packs: usize, slopes: bool) {
        self.packs = packs;
        if self.values.len() < rows * packs {
            self.values.resize(rows * packs, [EMPTY; F]);
        }
        if slopes && self.slopes.len() < rows * packs {
            self.slopes.resize(rows * packs, [[EMPTY; K]; F]);
        }
    }

    /// Makes room, and sets every value to zero.
    pub fn reset(&mut self, rows: usize, packs: usize) {
        self.values.clear();
        self.reserve(rows, packs, false);
    }

    #[inline(always)]
    pub fn lane(&self, row: usize, field: usize, lane: usize) -> f64 {
        self.values[row * self.packs + lane / PACK][field].0[lane % PACK]
    }

    #[inline(always)]
    pub fn lane_mut(&mut self, row: usize, field: usize, lane: usize) -> &mut f64 {
        &mut self.values[row * self.packs + lane / PACK][field].0[lane % PACK]
    }

    /// The table as slices, whose bounds a loop can keep in registers.
    #[inline(always)]
    pub fn rows(&mut self) -> Rows<'_, F, K> {
        Rows { values: &mut self.values, slopes: &mut self.slopes, packs: self.packs }
    }
}

pub(crate) struct Rows<'t, const F: usize, const K: usize = 0> {
    values: &'t mut [[Pack; F]],
    slopes: &'t mut [[[Pack; K]; F]],
    packs: usize,
}

impl<const F: usize, const K: usize> Rows<'_, F, K> {
    /// A field without its slopes.
    #[inline(always)]
    pub fn value<L: Lanes>(&self, row: usize, field: usize, at: At<L>) -> L {
        self.values[row * self.packs + at.pack][field].load(at)
    }

    /// As [`value`](Self::value), but with no check of bounds left behind if the result is not used.
    #[inline(always)]
    pub fn peek<L: Lanes>(&self, row: usize, field: usize, at: At<L>) -> L {
        debug_assert!(row * self.packs + at.pack < self.values.len());
        let fields = self.values.get(row * self.packs + at.pack);
        fields.map_or(&EMPTY, |fields| &fields[field]).load(at)
    }

    #[inline(always)]
    pub fn get<T: Number>(&self, row: usize, field: usize, at: At<T::Lanes>) -> T {
        let mut number = T::fixed(self.value(row, field, at));
        if const { T::SLOPES && K > 0 } {
            let slopes = &self.slopes[row * self.packs + at.pack][field];
            each_slot!(SLOT => {
                if const { SLOT + K >= SLOTS } {
                    number = number.with_slope(SLOT, slopes[(SLOT + K) % SLOTS].load(at));
                }
            });
        }
        number
    }

    /// One lane of a table of one row, copied to all lanes, with the slopes by the two distances.
    #[inline(always)]
    pub fn spread<T: Number>(&self, field: usize, lane: usize, zero: T::Lanes) -> T {
        let number = T::fixed(zero.constant(self.values[lane / PACK][field].0[lane % PACK]));
        if !T::SLOPES {
            return number;
        }
        let slopes = &self.slopes[lane / PACK][field];
        let (along, across) = (slopes[0].0[lane % PACK], slopes[1].0[lane % PACK]);
        number.with_slope(0, zero.constant(along)).with_slope(1, zero.constant(across))
    }

    #[inline(always)]
    pub fn set<T: Number>(&mut self, row: usize, field: usize, at: At<T::Lanes>, number: T) {
        let index = row * self.packs + at.pack;
        self.values[index][field].store(at, number.value());
        if const { T::SLOPES && K > 0 } {
            let slopes = &mut self.slopes[index][field];
            each_slot!(SLOT => {
                if const { SLOT + K >= SLOTS } {
                    slopes[(SLOT + K) % SLOTS].store(at, number.slope(SLOT));
                }
            });
        }
    }

    /// Adds `factor * amount` to a field's value.
    #[inline(always)]
    pub fn add<L: Lanes>(&mut self, row: usize, field: usize, at: At<L>, factor: L, amount: L) {
        self.set(row, field, at, factor.mul_add(amount, self.value(row, field, at)));
    }
}
