//! The even force that keeps the wind at its speed and direction.

use crate::archive::{Archive, Stored};
use crate::solver::{Flow, Real, X, Y, Z};

/// The time in which an error of the speed is mended, in turnovers `H / u*` of the layer. It is long
/// beside the eddies that pass a rotor, and short beside the spin-up.
const RESPONSE: f64 = 0.25;

/// A controller on the mean wind at one height.
///
/// A constant force `u*² / H` would leave the speed to chance, and reach it only after some twenty
/// turnovers. This one comes to the same force, and with Coriolis's to the geostrophic one too.
#[derive(Debug, Clone)]
pub(crate) struct Drive {
    speed: f64,
    height: f64,
    response_time: f64,
    /// The acceleration along y that balances Coriolis's force on that wind.
    geostrophic: f64,
    /// The integral part of the acceleration, along x and y.
    steady: [f64; 2],
}

impl Drive {
    /// For this `speed` at `height`, in a layer of that `turnover` time. It starts from the `guess`.
    pub fn new(speed: f64, height: f64, turnover: f64, guess: [f64; 2]) -> Self {
        Self {
            speed,
            height,
            response_time: RESPONSE * turnover,
            geostrophic: guess[Y],
            steady: guess,
        }
    }

    /// The acceleration for the next step, from the first so many `columns` of the `flow`.
    pub fn next<T: Real>(&mut self, flow: &Flow<T>, columns: usize, time_step: f64) -> [f64; 2] {
        let grid = flow.grid();
        let place = (self.height / grid.spacing[Z] - 0.5).clamp(0.0, (grid.cells[Z] - 1) as f64);
        let lower = (place as usize).min(grid.cells[Z] - 2);
        let mean = |axis: usize, level: usize| {
            let plane = &flow.levels()[level].velocity[axis];
            let row_sum = |row| {
                plane[grid.row(row)][..columns].iter().map(|speed| speed.to_f64()).sum::<f64>()
            };
            (0..grid.cells[Y]).map(row_sum).sum::<f64>() / (columns * grid.cells[Y]) as f64
        };
        [(X, self.speed), (Y, 0.0)].map(|(axis, wanted)| {
            let (below, above) = (mean(axis, lower), mean(axis, lower + 1));
            let error = wanted - (below + (place - lower as f64) * (above - below));
            // The quarter damps the loop critically.
            self.steady[axis] += 0.25 * time_step * error / self.response_time.powi(2);
            self.steady[axis] + error / self.response_time
        })
    }

    /// Follows a flow whose eddies are made faster by `factor`, and whose stress by its square.
    pub fn rescale(&mut self, factor: f64) {
        self.steady[X] *= factor * factor;
        self.steady[Y] += (factor * factor - 1.0) * (self.steady[Y] - self.geostrophic);
    }
}

impl Stored for Drive {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        archive.numbers(&mut self.steady);
    }
}
