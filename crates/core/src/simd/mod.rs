//! Formulas written once, and run on plain numbers, SIMD lanes or derivatives.
//!
//! A formula is generic over [`Real`]. A loop over slices is a [`Kernel`], which [`dispatch`] runs
//! with the widest instructions that the processor has, so no compiler flag is needed.
//!
//! Mark every function between [`Kernel::run`] and the arithmetic `#[inline(always)]`, and prefer
//! loops to closures. Code that is not inlined gives the same numbers, but many times slower.
//!
//! ```
//! use leeward_core::simd::{Kernel, Lanes, dispatch};
//!
//! struct SumOfExp<'a>(&'a [f64; 16]);
//!
//! impl Kernel for SumOfExp<'_> {
//!     type Output = f64;
//!
//!     #[inline(always)]
//!     fn run<L: Lanes>(self, zero: L) -> f64 {
//!         let mut sum = zero;
//!         for chunk in self.0.chunks_exact(L::WIDTH) {
//!             sum = sum + zero.load(chunk).exp();
//!         }
//!         sum.sum()
//!     }
//! }
//!
//! assert!((dispatch(SumOfExp(&[1.0; 16])) - 16.0 * 1f64.exp()).abs() < 1e-12);
//! ```

mod real;
mod scalar;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;

pub use real::{Lanes, Real};

/// The most lanes that any instruction set has; every [`Lanes::WIDTH`] divides it.
pub const MAX_WIDTH: usize = 8;

/// A computation that can run on any number of lanes.
pub trait Kernel {
    /// What it returns.
    type Output;

    /// Runs it. `zero` is the value from which to [`load`](Lanes::load) and make
    /// [`constant`](Real::constant)s.
    fn run<L: Lanes>(self, zero: L) -> Self::Output;
}

/// Runs `kernel` on [`InstructionSet::best`].
#[inline]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    InstructionSet::best().run(kernel)
}

/// An instruction set that this processor has. Results differ between sets by rounding alone.
#[derive(Debug, Clone, Copy)]
pub struct InstructionSet(Set);

#[derive(Debug, Clone, Copy)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl InstructionSet {
    /// Plain `f64` arithmetic and the standard library's functions, which run anywhere.
    pub const PORTABLE: Self = Self(Set::Portable);

    /// The widest set.
    #[inline]
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }

    /// Every set that this processor has, the widest first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::new().as_avx512().map(Set::Avx512),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::new().as_avx2().map(Set::Avx2),
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::new().as_neon().map(Set::Neon),
            Some(Set::Portable),
        ];
        sets.into_iter().flatten().map(Self)
    }

    /// The set's usual name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Set::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Set::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "aarch64")]
            Set::Neon(_) => "NEON",
        }
    }

    /// Runs `kernel` on this set.
    #[inline(always)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Set::Portable => scalar::run(kernel),
            #[cfg(target_arch = "x86_64")]
            Set::Avx2(simd) => vector::run(simd, kernel),
            #[cfg(target_arch = "x86_64")]
            Set::Avx512(simd) => vector::run(simd, kernel),
            #[cfg(target_arch = "aarch64")]
            Set::Neon(simd) => vector::run(simd, kernel),
        }
    }
}
