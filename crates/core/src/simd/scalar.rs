//! The portable path: one lane, and the standard library's functions.

use super::{Kernel, Lanes, Real};

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(0.0)
}

macro_rules! from_std {
    ($($name:ident($($other:ident)?)),*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)?) -> Self {
            f64::$name(self $(, $other)?)
        }
    )*};
}

impl Real for f64 {
    type Mask = bool;

    from_std!(sqrt(), exp(), abs(), floor(), sin(), cos(), min(other), max(other), atan2(x));

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn ln(self) -> Self {
        f64::ln(self.max(1e-300))
    }

    #[inline(always)]
    fn less(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }

    #[inline(always)]
    fn lookup(self, table: &[f64]) -> Self {
        table.get(self as usize).copied().unwrap_or(0.0)
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        values[0]
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self
    }

    #[inline(always)]
    fn bits(mask: bool) -> u64 {
        mask.into()
    }
}
