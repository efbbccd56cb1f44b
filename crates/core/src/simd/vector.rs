//! Lanes in the processor's widest registers.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::{Kernel, Lanes, Real};

/// Adding this to a small number leaves the nearest whole number in the sum's lowest bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Chebyshev's approximation of `exp(r)` for `|r| <= ln 2 / 2`.
const EXPONENTIAL: [f64; 11] = [
    1.0,
    1.0000000000000013,
    0.5000000000000001,
    0.16666666666615648,
    0.041666666666624164,
    0.008333333367311603,
    0.0013888888917196719,
    0.0001984119064754424,
    2.4801521322368692e-05,
    2.7632640675430236e-06,
    2.7620075879983367e-07,
];

/// The same for `|r| <= ln 2 / 32`.
const SHORT_EXPONENTIAL: [f64; 7] = [
    1.0,
    1.0000000000000007,
    0.5000000000000001,
    0.16666666664209706,
    0.041666666663595475,
    0.008333472974951229,
    0.0013889063440655327,
];

/// `2^(j/16)`, with j taken off the bits to which `exp` adds it again.
const SIXTEENTHS: [f64; 16] = {
    let mut powers: [f64; 16] = [
        1.0,
        1.0442737824274138,
        1.0905077326652577,
        1.1387886347566916,
        1.189207115002721,
        1.241857812073484,
        1.2968395546510096,
        1.3542555469368927,
        SQRT_2,
        1.4768261459394993,
        1.5422108254079407,
        1.6104903319492543,
        1.681792830507429,
        1.7562521603732995,
        1.8340080864093424,
        1.9152065613971474,
    ];
    let mut j = 0;
    while j < 16 {
        powers[j] = f64::from_bits(powers[j].to_bits() - ((j as u64) << 48));
        j += 1;
    }
    powers
};

/// Chebyshev's approximation of `2 atanh(s) / s` in `s²`, for `|s| <= 3 - sqrt 8`.
const LOGARITHM: [f64; 7] = [
    2.0000000000000004,
    0.6666666666655292,
    0.40000000061741614,
    0.2857141602110767,
    0.22223434547517906,
    0.18121934431215214,
    0.16837659970680488,
];

#[inline(always)]
pub(super) fn run<S: Gather, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(Vector::<S>(S::f64s::splat(simd, 0.0))),
    )
}

/// Reads a table at each lane's index.
pub(super) trait Gather: Simd {
    /// Whether a table of 16 entries is read in one instruction, by the index's lowest four bits.
    const PERMUTES: bool = false;

    #[inline(always)]
    fn gather(self, indices: Self::u64s, table: &[f64]) -> Self::f64s {
        gather_by_lane(self, indices, table)
    }
}

#[inline(always)]
fn gather_by_lane<S: Simd>(simd: S, indices: S::u64s, table: &[f64]) -> S::f64s {
    let mut values = S::f64s::splat(simd, 0.0);
    if let Some(last) = table.len().checked_sub(1) {
        for lane in 0..S::f64s::LEN {
            values[lane] = table[(indices[lane] as u32 as usize).min(last)];
        }
    }
    values
}

#[cfg(target_arch = "aarch64")]
impl Gather for fearless_simd::Neon {}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m512d, __m512i, _mm512_permutex2var_pd};

    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, Avx512, f64x8, u64x8};

    use super::{Gather, gather_by_lane};

    impl Gather for Avx2 {}

    fearless_simd::kernel!(
        #[inline(always)]
        fn permute(avx512: Avx512, low: __m512d, indices: __m512i, high: __m512d) -> __m512d {
            _mm512_permutex2var_pd(low, indices, high)
        }
    );

    /// One instruction picks from 16 entries, where a gather from memory takes some thirty.
    #[inline(always)]
    fn of_16(simd: Avx512, indices: u64x8<Avx512>, table: &[f64]) -> f64x8<Avx512> {
        let low = f64x8::from_slice(simd, &table[..8]);
        let high = f64x8::from_slice(simd, &table[8..16]);
        permute(simd, low.into(), indices.into(), high.into()).simd_into(simd)
    }

    #[inline(always)]
    fn of_32(simd: Avx512, indices: u64x8<Avx512>, table: &[f64]) -> f64x8<Avx512> {
        let (low, high) = (of_16(simd, indices, table), of_16(simd, indices, &table[16..]));
        (indices & 16).simd_eq(0).select(low, high)
    }

    impl Gather for Avx512 {
        const PERMUTES: bool = true;

        #[inline(always)]
        fn gather(self, indices: u64x8<Self>, table: &[f64]) -> f64x8<Self> {
            match table.len() {
                16 => of_16(self, indices, table),
                32 => of_32(self, indices, table),
                64 => (indices & 32)
                    .simd_eq(0)
                    .select(of_32(self, indices, table), of_32(self, indices, &table[32..])),
                _ => gather_by_lane(self, indices, table),
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Vector<S: Simd>(S::f64s);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $operator<f64> for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! from_simd {
    ($($name:ident($($other:ident),*)),*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)*) -> Self {
            Self(self.0.$name($($other.0),*))
        }
    )*};
}

impl<S: Gather> Real for Vector<S> {
    type Mask = S::mask64s;

    from_simd!(sqrt(), abs(), floor(), min(other), max(other), mul_add(factor, term));

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(S::f64s::splat(self.0.token(), value))
    }

    #[inline(always)]
    fn exp(self) -> Self {
        // exp(x) = 2ⁿ exp(x - n ln 2), and 2ⁿ is added straight to the exponent's bits.
        let x = self.at_least(-700.0);
        if S::PERMUTES {
            // With n in sixteenths, less is left for the polynomial.
            let rounded = x.mul_add(self.constant(16.0 * LOG2_E), self.constant(ROUNDER));
            let rest = (rounded - ROUNDER).mul_add(self.constant(-LN_2 / 16.0), x);
            let power = self.0.token().gather(rounded.0.to_bits(), &SIXTEENTHS).to_bits();
            let power = Self(S::f64s::from_bits(power + (rounded.0.to_bits() << 48)));
            return rest.polynomial(SHORT_EXPONENTIAL) * power;
        }
        let rounded = x.mul_add(self.constant(LOG2_E), self.constant(ROUNDER));
        let rest = (rounded - ROUNDER).mul_add(self.constant(-LN_2), x);
        let bits = rest.polynomial(EXPONENTIAL).0.to_bits() + (rounded.0.to_bits() << 52);
        Self(S::f64s::from_bits(bits))
    }

    #[inline(always)]
    fn ln(self) -> Self {
        // x = 2ⁿ m with m between 1/√2 and √2, and ln m = 2 atanh((m - 1) / (m + 1)).
        let bits = self.at_least(1e-300).0.to_bits();
        let biased = (bits + (2f64.to_bits() - SQRT_2.to_bits())) >> 52;
        let mantissa = Self(S::f64s::from_bits(bits - (biased << 52) + 1f64.to_bits()));
        let n = Self(S::f64s::from_bits(biased + ROUNDER.to_bits())) - (ROUNDER + 1023.0);
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        s.mul_add(s.square().polynomial(LOGARITHM), n * LN_2)
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }

    #[inline(always)]
    fn lookup(self, table: &[f64]) -> Self {
        Self(self.0.token().gather((self.0 + ROUNDER).to_bits(), table))
    }
}

impl<S: Gather> Lanes for Vector<S> {
    const WIDTH: usize = S::f64s::LEN;

    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(S::f64s::from_slice(self.0.token(), &values[..Self::WIDTH]))
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store_slice(&mut values[..Self::WIDTH]);
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.0.reduce_sum()
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self.0.reduce_max()
    }

    #[inline(always)]
    fn bits(mask: Self::Mask) -> u64 {
        mask.to_bitmask()
    }
}
