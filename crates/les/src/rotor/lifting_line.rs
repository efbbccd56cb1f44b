//! The filtered lifting line (Martínez-Tossas and Meneveau 2019).
//!
//! The grid spreads a blade's lift over two cells, where a real blade has it within a quarter of its
//! chord. The trailing vortices are then too wide, and induce too little near the tip and the root.
//! This is the downwash that is missing. It takes the place of a tip loss.

use std::f64::consts::TAU;

use super::Section;

/// The width that best stands for an airfoil, in chords.
const OPTIMAL_WIDTH: f64 = 0.25;

/// The downwash at each element for a unit of `½ cl c W` on each other one.
#[derive(Debug)]
pub(super) struct LiftingLine {
    influence: Vec<Vec<f64>>,
}

impl LiftingLine {
    /// For `elements` of one `span`, whose forces the grid spreads over this `width`.
    pub fn new(elements: &[Section], span: f64, width: f64) -> Self {
        let influence = |target: &Section, source: &Section| {
            let distance = target.radius - source.radius;
            let of_width = |width| {
                primitive(distance + 0.5 * span, width) - primitive(distance - 0.5 * span, width)
            };
            // A grid that resolves the chord misses nothing.
            (of_width(width.min(OPTIMAL_WIDTH * source.chord)) - of_width(width)) / TAU
        };
        let row = |target| elements.iter().map(|source| influence(target, source)).collect();
        Self { influence: elements.iter().map(row).collect() }
    }

    /// The missing downwash at each element, from each one's `circulation`.
    pub fn downwash(&self, circulation: &[f64]) -> impl Iterator<Item = f64> {
        self.influence.iter().map(move |row| row.iter().zip(circulation).map(|(a, b)| a * b).sum())
    }
}

/// The integral of `g/e² + (g − 1)/(2s²)` up to s, with `g = exp(−s²/e²)`. With it, an element is
/// integrated exactly however narrow the `width` e is.
fn primitive(distance: f64, width: f64) -> f64 {
    -(-(distance / width).powi(2)).exp_m1() / (2.0 * distance)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Airfoil;

    /// Analytic (Prandtl): an elliptic load has the even downwash `Γ₀ / (2b)`. A grid that spreads it
    /// far beyond the span misses all of that.
    #[test]
    fn an_elliptic_wing_has_prandtls_downwash() {
        let airfoil = Airfoil::new(vec![[0.0; 3], [1.0, 0.0, 0.0]]).unwrap();
        let places = (0..400).map(|element| (f64::from(element) + 0.5) / 200.0 - 1.0);
        let wing: Vec<_> =
            places.map(|place| Section::new(place, 1e-3, 0.0, airfoil.clone())).collect();
        let load: Vec<f64> =
            wing.iter().map(|element| (1.0 - element.radius.powi(2)).sqrt()).collect();
        let line = LiftingLine::new(&wing, 1.0 / 200.0, 1e3);
        for downwash in line.downwash(&load).skip(40).take(320) {
            assert!((downwash - 0.25).abs() < 2e-3, "{downwash}");
        }
    }
}
