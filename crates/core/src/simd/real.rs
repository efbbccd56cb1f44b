//! The numbers that formulas are generic over.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// A number in a formula: an `f64`, several in SIMD lanes, or one that carries derivatives.
///
/// An `f64` may stand on the right of an operator, so write `-x + 1.0` for `1 - x`. Lanes cannot
/// branch: compute both sides and [`select`](Self::select).
///
/// A later release adds only methods that have a default.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The outcome of a comparison, lane by lane.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// `value` as a number of the same kind as this one.
    fn constant(self, value: f64) -> Self;

    /// `self * factor + term`, fused where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    /// The square root. Its derivative at zero is taken as zero.
    fn sqrt(self) -> Self;

    /// The exponential, of an argument within ±700; a lower one gives less than 1e-300.
    fn exp(self) -> Self;

    /// The natural logarithm, of an argument taken as at least 1e-300.
    fn ln(self) -> Self;

    /// The absolute value.
    fn abs(self) -> Self;

    /// The largest whole number that is not above this one.
    fn floor(self) -> Self;

    /// The smaller of two numbers.
    fn min(self, other: Self) -> Self;

    /// The larger of two numbers.
    fn max(self, other: Self) -> Self;

    /// Where `self < other`.
    fn less(self, other: Self) -> Self::Mask;

    /// `yes` where `mask` holds, and `no` elsewhere.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// Whether `mask` holds in any lane, to skip work that no lane needs.
    fn any(mask: Self::Mask) -> bool;

    /// `table[self]` for a whole number within the table; some finite value for any other.
    ///
    /// Tables of exactly 16, 32 or 64 entries are the fastest.
    fn lookup(self, table: &[f64]) -> Self;

    /// This number where `mask` holds, and zero elsewhere.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.constant(0.0))
    }

    /// Where `self < limit`.
    #[inline(always)]
    fn below(self, limit: f64) -> Self::Mask {
        self.less(self.constant(limit))
    }

    /// Where `self > limit`.
    #[inline(always)]
    fn above(self, limit: f64) -> Self::Mask {
        self.constant(limit).less(self)
    }

    /// The larger of this number and `limit`.
    #[inline(always)]
    fn at_least(self, limit: f64) -> Self {
        self.max(self.constant(limit))
    }

    /// The smaller of this number and `limit`.
    #[inline(always)]
    fn at_most(self, limit: f64) -> Self {
        self.min(self.constant(limit))
    }

    /// The square.
    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    /// The reciprocal.
    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// A power of a number that is not negative.
    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        (self.ln() * exponent).exp()
    }

    /// The polynomial with these coefficients, the constant first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        if N < 6 {
            return horner(self, &coefficients, 0, 1);
        }
        // Even and odd terms are two chains of half the length, which run side by side.
        let square = self.square();
        horner(square, &coefficients, 1, 2).mul_add(self, horner(square, &coefficients, 0, 2))
    }

    /// The sine.
    #[inline(always)]
    fn sin(self) -> Self {
        let half_turns = (self * (1.0 / PI) + 0.5).floor();
        let rest = self - half_turns * PI;
        let odd = half_turns - (half_turns * 0.5).floor() * 2.0;
        rest * rest.square().polynomial(SINE) * (odd * -2.0 + 1.0)
    }

    /// The cosine.
    #[inline(always)]
    fn cos(self) -> Self {
        (self + FRAC_PI_2).sin()
    }

    /// The angle of the point (`x`, `self`), between -π and π.
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let (run, rise) = (x.abs(), self.abs());
        let (small, large) = (run.min(rise), run.max(rise).at_least(1e-150));
        // Past 22.5°, measure from the diagonal, so that the series stays short.
        let past = (large * 0.414_213_562_373_095).less(small);
        let t = Self::select(past, small - large, small) / Self::select(past, small + large, large);
        let angle = t.mul_add(t.square().polynomial(ARCTANGENT), t.constant(FRAC_PI_4).only(past));
        let angle = Self::select(run.less(rise), -angle + FRAC_PI_2, angle);
        let angle = Self::select(x.below(0.0), -angle + PI, angle);
        Self::select(self.below(0.0), -angle, angle)
    }
}

/// The polynomial of every `step`-th coefficient from `first`.
#[inline(always)]
fn horner<T: Real, const N: usize>(x: T, coefficients: &[f64; N], first: usize, step: usize) -> T {
    if N <= first {
        return x.constant(0.0);
    }
    let mut index = first + (N - 1 - first) / step * step;
    let mut sum = x.constant(coefficients[index]);
    while index > first {
        index -= step;
        sum = sum.mul_add(x, x.constant(coefficients[index]));
    }
    sum
}

/// Taylor's series of `sin(x) / x` in `x²`.
const SINE: [f64; 11] = {
    let mut series = [1.0; 11];
    let mut k = 1;
    while k < series.len() {
        series[k] = -series[k - 1] / (2 * k * (2 * k + 1)) as f64;
        k += 1;
    }
    series
};

/// Chebyshev's approximation of `atan(t) / t` in `t²`, for `|t| <= tan 22.5°`.
const ARCTANGENT: [f64; 10] = [
    0.999999999999999,
    -0.3333333333322143,
    0.19999999978392663,
    -0.14285712661684793,
    0.11111048853751296,
    -0.09089529956562307,
    0.07673535428183285,
    -0.0650598296717084,
    0.05024762118940128,
    -0.025316479573776477,
];

/// Plain numbers side by side, as a [`Kernel`](super::Kernel) gets them.
pub trait Lanes: Real {
    /// How many.
    const WIDTH: usize;

    /// The first [`WIDTH`](Self::WIDTH) of `values`; panics, as indexing does, if there are fewer.
    fn load(self, values: &[f64]) -> Self;

    /// Writes the first [`WIDTH`](Self::WIDTH) of `values`; panics if there are fewer.
    fn store(self, values: &mut [f64]);

    /// The sum of the lanes.
    fn sum(self) -> f64;

    /// The largest lane.
    fn largest(self) -> f64;

    /// A bit for each lane in which `mask` holds, the first lane lowest.
    fn bits(mask: Self::Mask) -> u64;
}
