//! Sixteen neighbouring frequencies, worked on at once.
//!
//! Every frequency is an independent problem of the same shape, so the vector lanes run over
//! frequency. Everything here is inlined into callers that are compiled for the processor at hand.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

pub(crate) const LANES: usize = 16;

/// One number for each frequency of a block.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Block(pub [f64; LANES]);

impl Block {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// `first`, `first × ratio`, `first × ratio²` and so on.
    #[inline(always)]
    pub fn geometric(first: f64, ratio: f64) -> Self {
        let (mut terms, mut power) = (Self::splat(first), ratio);
        for bit in [1, 2, 4, 8] {
            terms = terms * Self(from_fn(|lane| if lane & bit == 0 { 1.0 } else { power }));
            power *= power;
        }
        terms
    }

    #[inline(always)]
    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        for value in &mut self.0 {
            *value = function(*value);
        }
        self
    }

    #[inline(always)]
    pub fn any(self, test: impl Fn(f64) -> bool) -> bool {
        self.0.iter().fold(false, |any, &value| any | test(value))
    }

    #[inline(always)]
    pub fn single(self) -> SingleBlock {
        SingleBlock(from_fn(|lane| self.0[lane] as f32))
    }
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Block {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}
lane_by_lane!(Add add, Sub sub, Mul mul);

/// A [`Block`] in single precision.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct SingleBlock(pub [f32; LANES]);
