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
        }
    };
}

real!(f32);
real!(f64);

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
