//! The two precisions, and loops over them on the processor's widest registers.

use std::ops::{AddAssign, SubAssign};

use leeward_core::simd::{Kernel, Lanes, dispatch};
use rustfft::FftNum;

/// `f32` or `f64`.
pub(crate) trait Real:
    FftNum + PartialOrd + AddAssign + SubAssign + Default + bytemuck::Pod
{
    fn of(value: f64) -> Self;

    fn to_f64(self) -> f64;

    fn to_f32(self) -> f32;

    fn sqrt(self) -> Self;

    /// `self · factor + term` with one rounding. An x86 processor from before 2013 has no such
    /// instruction, and gives the same bits far more slowly.
    fn mul_add(self, factor: Self, term: Self) -> Self;
}

macro_rules! real {
    ($type:ty) => {
        impl Real for $type {
            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                self.mul_add(factor, term)
            }
        }
    };
}

real!(f32);
real!(f64);

#[inline(always)]
pub(super) fn dot<T: Real>(a: [T; 3], b: [T; 3]) -> T {
    a[2].mul_add(b[2], a[1].mul_add(b[1], a[0] * b[0]))
}

/// Runs `work` with the widest instructions that the processor has. Its loops use them only where
/// they are inlined, so `work` and all that it calls must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    struct Loops<F>(F);

    impl<R, F: FnOnce() -> R> Kernel for Loops<F> {
        type Output = R;

        #[inline(always)]
        fn run<L: Lanes>(self, _: L) -> R {
            (self.0)()
        }
    }

    dispatch(Loops(work))
}
