//! Farm power in time, with its band and its battery.

use crate::chart::draw_panels;
use crate::error::{Error, check, require};
use crate::{Chart, Figure, Values};

/// Farm power against time, with the band it must keep to and the battery that keeps it there.
///
/// ```
/// use leeward_plot::FarmPower;
///
/// let figure = FarmPower::new("MW", 60.0, [50.0, 58.0, 41.0])
///     .with_band([45.0; 3], [55.0; 3])
///     .with_battery([0.0, -3.0, 4.0])
///     .draw()?;
/// assert!(figure.svg().contains("Delivered"));
/// # Ok::<(), leeward_plot::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct FarmPower {
    title: String,
    unit: String,
    step: f64,
    power: Vec<f64>,
    band: Option<(Vec<f64>, Vec<f64>)>,
    battery: Option<Vec<f64>>,
    energy: Option<(String, Vec<f64>)>,
}

impl FarmPower {
    /// The farm's `power` in `unit`, such as `"MW"` or `"p.u."`, every `step` seconds.
    pub fn new(unit: &str, step: f64, power: impl Values) -> Self {
        let (title, unit, power) = ("Farm power".into(), unit.into(), power.into_values());
        Self { title, unit, step, power, band: None, battery: None, energy: None }
    }

    /// The same figure under another title.
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Shades the band, given at each step.
    pub fn with_band(self, lower: impl Values, upper: impl Values) -> Self {
        Self { band: Some((lower.into_values(), upper.into_values())), ..self }
    }

    /// Adds the battery's power, positive in discharge, and the sum that is delivered.
    pub fn with_battery(self, power: impl Values) -> Self {
        Self { battery: Some(power.into_values()), ..self }
    }

    /// Adds the energy in the battery at each step, in `unit`.
    pub fn with_stored_energy(self, unit: &str, energy: impl Values) -> Self {
        Self { energy: Some((unit.into(), energy.into_values())), ..self }
    }

    /// Draws the figure.
    pub fn draw(&self) -> Result<Figure, Error> {
        require(self.step > 0.0, "the time step", "positive", self.step)?;
        let (seconds, time_label) = match self.step * self.power.len() as f64 {
            ..300.0 => (1.0, "Time (s)"),
            ..18_000.0 => (60.0, "Time (min)"),
            _ => (3600.0, "Time (h)"),
        };
        let time: Vec<f64> =
            (0..self.power.len()).map(|i| i as f64 * self.step / seconds).collect();
        let panel = |last: bool, quantity: &str, unit: &str| {
            Chart::new(
                &self.title,
                if last { time_label } else { "" },
                &format!("{quantity} ({unit})"),
            )
        };
        let mut farm = panel(self.battery.is_none() && self.energy.is_none(), "Power", &self.unit);
        if let Some((lower, upper)) = &self.band {
            farm = farm.with_band("Allowed band", &time, lower, upper);
        }
        farm = farm.with_line("Farm", &time, &self.power);
        let mut below = Vec::new();
        if let Some(battery) = &self.battery {
            check("the battery's power", battery, time.len())?;
            farm = farm.with_line(
                "Delivered",
                &time,
                self.power.iter().zip(battery).map(|(a, b)| a + b),
            );
            below.push(
                panel(self.energy.is_none(), "Discharge", &self.unit).with_line("", &time, battery),
            );
        }
        if let Some((unit, energy)) = &self.energy {
            check("the stored energy", energy, time.len())?;
            below.push(panel(true, "Stored", unit).with_line("", &time, energy));
        }
        let panels: Vec<_> =
            [(&farm, 220.0)].into_iter().chain(below.iter().map(|chart| (chart, 100.0))).collect();
        draw_panels(&panels)
    }
}
