//! Mean power over some of a solved block's lanes.

use std::ops::Range;

use leeward_core::simd::{Kernel, Lanes};

use super::Work;
use super::field::{inflow, rotors};
use super::table::vectors;

struct Weigh<'w, 'a> {
    work: &'w mut Work<'a>,
    lanes: Range<usize>,
    gross: bool,
    totals: &'w mut [f64],
}

impl Work<'_> {
    /// Adds each own turbine's power times probability over `lanes` to its total.
    pub fn add_mean_power(&mut self, lanes: Range<usize>, totals: &mut [f64]) {
        self.setup.model.instructions.run(Weigh { work: self, lanes, gross: false, totals });
    }

    /// Adds the same without wakes or controls, over all lanes, for each row of inflow.
    pub fn add_gross_power(&mut self, totals: &mut [f64]) {
        let lanes = 0..self.block.cases.len();
        self.setup.model.instructions.run(Weigh { work: self, lanes, gross: true, totals });
    }
}

impl Kernel for Weigh<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let (setup, packs) = (self.work.setup, self.work.block.packs);
        let (inflow, solved) = (self.work.state.inflow.rows(), self.work.state.rotors.rows());
        let steps = zero.load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let (first, end) = (self.lanes.start as f64, self.lanes.end as f64);
        let whole =
            self.lanes.start.is_multiple_of(L::WIDTH) && self.lanes.end.is_multiple_of(L::WIDTH);
        for (index, total) in self.totals.iter_mut().enumerate() {
            let (row, mut sum) =
                (if self.gross { index } else { setup.rotors[index].inflow }, zero);
            for at in vectors(zero, packs).holding(&self.lanes) {
                let mut power = if self.gross {
                    inflow.value(row, inflow::GROSS_POWER, at)
                } else {
                    solved.value(index, rotors::POWER, at)
                };
                if !whole {
                    let lane = steps + at.lane() as f64;
                    power = power.only(!lane.below(first) & lane.below(end));
                }
                sum = power.mul_add(inflow.value(row, inflow::PROBABILITY, at), sum);
            }
            *total += sum.sum();
        }
    }
}
