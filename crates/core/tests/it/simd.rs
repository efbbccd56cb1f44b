//! Vector maths against the standard library, on every instruction set.

use leeward_core::simd::{InstructionSet, Kernel, Lanes};
use proptest::prelude::*;

struct Functions<'a>([f64; 8], [f64; 8], &'a [f64]);

impl Kernel for Functions<'_> {
    type Output = [[f64; 8]; 6];

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let mut out = [[0.0; 8]; 6];
        for start in (0..8).step_by(L::WIDTH) {
            let (x, y) = (zero.load(&self.0[start..]), zero.load(&self.1[start..]));
            let entry = x.abs().floor().at_most(self.2.len() as f64 - 1.0).lookup(self.2);
            let values = [x.exp(), y.exp().ln(), x.sin(), x.cos(), y.atan2(x), entry];
            for (row, value) in out.iter_mut().zip(values) {
                value.store(&mut row[start..]);
            }
        }
        out
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn functions_match_the_standard_library(
        x in prop::array::uniform8(-80.0..80.0f64),
        y in prop::array::uniform8(-80.0..80.0f64),
        length in prop::sample::select(vec![1, 16, 23, 32, 64, 100]),
    ) {
        let table: Vec<f64> = (0..length).map(|i| f64::from(i * i + 1)).collect();
        for set in InstructionSet::available() {
            let out = set.run(Functions(x, y, &table));
            for i in 0..8 {
                prop_assert!((out[0][i] / x[i].exp() - 1.0).abs() < 1e-14, "exp on {}", set.name());
                prop_assert!((out[1][i] - y[i]).abs() < 3e-14, "ln on {}", set.name());
                prop_assert!((out[2][i] - x[i].sin()).abs() < 3e-14);
                prop_assert!((out[3][i] - x[i].cos()).abs() < 3e-14);
                prop_assert!((out[4][i] - y[i].atan2(x[i])).abs() < 2e-15);
                prop_assert_eq!(out[5][i], table[(x[i].abs() as usize).min(table.len() - 1)]);
            }
        }
    }
}
