//! Lift and drag against the angle of attack.

use std::sync::Arc;

use leeward_wake_models::flow_solver::bracket;

use crate::error::{Error, require, within};

/// A table gives way to a flat plate within so many degrees of its end, as a stall deepens.
const BLEND_DEGREES: f64 = 15.0;

/// The drag of a flat plate across the wind, on a blade's aspect ratio of about 15 (Viterna and
/// Corrigan 1982).
const PLATE_DRAG: f64 = 1.4;

/// An airfoil's polar. Clones share the table.
///
/// Beyond the table's angles it becomes a flat plate.
///
/// # Examples
///
/// ```
/// let thin = leeward_les::Airfoil::new(vec![[-10.0, -1.1, 0.02], [10.0, 1.1, 0.02]])?;
/// assert!((thin.lift_and_drag(5.0)[0] - 0.55).abs() < 1e-12);
/// assert!(thin.lift_and_drag(90.0)[0].abs() < 1e-12);
/// # Ok::<(), leeward_les::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Airfoil {
    angles: Arc<[f64]>,
    rows: Arc<[[f64; 3]]>,
}

impl Airfoil {
    /// From `rows` of the angle of attack in degrees, and the coefficients of lift and of drag.
    ///
    /// # Errors
    ///
    /// If there are fewer than two rows, the angles do not rise, or a number is impossible.
    pub fn new(rows: Vec<[f64; 3]>) -> Result<Self, Error> {
        require(rows.len() >= 2, || "an airfoil needs at least two angles of attack".into())?;
        for &[angle, lift, drag] in &rows {
            within("an angle of attack in degrees", -180.0..=180.0, angle)?;
            within("a coefficient of lift", -10.0..=10.0, lift)?;
            within("a coefficient of drag", 0.0..=10.0, drag)?;
        }
        for pair in rows.windows(2) {
            let (first, second) = (pair[0][0], pair[1][0]);
            require(first < second, || {
                format!("an airfoil's angles must rise, but {second}° follows {first}°")
            })?;
        }
        Ok(Self { angles: rows.iter().map(|row| row[0]).collect(), rows: rows.into() })
    }

    /// The coefficients of lift and of drag at an angle of attack.
    pub fn lift_and_drag(&self, degrees: f64) -> [f64; 2] {
        let degrees = degrees - 360.0 * (degrees / 360.0).round();
        let weights = bracket(&self.angles, degrees);
        let [lift, drag] = [1, 2].map(|column| {
            weights.iter().map(|&(row, weight)| weight * self.rows[row][column]).sum::<f64>()
        });
        let (lowest, highest) = self.range();
        let plate = ((lowest - degrees).max(degrees - highest) / BLEND_DEGREES).min(1.0);
        if plate <= 0.0 {
            return [lift, drag];
        }
        let (sin, cos) = degrees.to_radians().sin_cos();
        [
            lift + plate * (PLATE_DRAG * sin * cos - lift),
            drag + plate * (PLATE_DRAG * sin * sin - drag),
        ]
    }

    /// The first and the last angle of the table.
    pub(crate) fn range(&self) -> (f64, f64) {
        (self.angles[0], self.angles[self.angles.len() - 1])
    }
}

leeward_core::checked_serde!(Airfoil { rows: Vec<[f64; 3]> } -> Error { Self::new(rows) });
