//! The filtered actuator disk (Calaf, Meneveau and Meyers 2010; Shapiro, Gayme and Meneveau 2019).

use std::f64::consts::{FRAC_2_PI, TAU};

use leeward_core::STANDARD_AIR_DENSITY;

use super::{Mount, Reading};
use crate::archive::{Archive, Stored};
use crate::solver::{Grid, Patch};

/// Momentum theory fails beyond an induction of 0.4, which gives this Ct.
pub(crate) const MOST_CT: f64 = 0.96;

/// The width Δ of the filter `exp(−6r²/Δ²)`, in diagonals of a cell.
const FILTER_WIDTH: f64 = 1.5;

/// The swirl starts at this share of the radius, about where a blade's root becomes an airfoil.
const HUB: f64 = 0.15;

/// A rotor that pushes evenly against the wind, and may turn it.
#[derive(Debug)]
pub(crate) struct Disk {
    mount: Mount,
    /// The filtered disk times its axis. Its product with the flow is the mean speed through it.
    pub mean: Patch,
    /// The force on the air for a unit of torque.
    swirl: Option<Patch>,
    pub force: Patch,
    /// `1 − A ∫ R² dA`: the share of the induction that the filter smears beyond the disk.
    smeared: f64,
    /// The free speed along its axis, as its controller has come to see it.
    sensed_speed: f64,
}

impl Disk {
    pub fn new(mount: &Mount, grid: &Grid) -> Self {
        let diagonal = grid.spacing.iter().map(|spacing| spacing * spacing).sum::<f64>().sqrt();
        let (width, radius) = (FILTER_WIDTH * diagonal / 6f64.sqrt(), mount.radius());
        let force = mount.patch(grid, width);

        // Points a third of the filter's width apart add up to a smooth disk.
        let rings = (3.0 * radius / width).ceil().max(8.0);
        let each_point = |inner: f64, visit: &mut dyn FnMut([f64; 3], [f64; 3], f64, f64)| {
            let (step, spokes) = ((1.0 - inner) / rings, 6.0 * rings);
            for ring in 0..rings as usize {
                let share_of_radius = inner + (ring as f64 + 0.5) * step;
                let share_of_area = 2.0 * share_of_radius * step / (1.0 - inner * inner) / spokes;
                for spoke in 0..spokes as usize {
                    let [outwards, onwards] = mount.directions(TAU * spoke as f64 / spokes);
                    let arm = share_of_radius * radius;
                    visit(mount.point(outwards, arm), onwards, arm, share_of_area);
                }
            }
        };
        let mut mean = force.clone();
        each_point(0.0, &mut |point, _, _, share| {
            mean.spread(point, mount.axis().map(|part| share * part))
        });
        // A force that falls as 1/r gives each area the same torque, as blades of even circulation do.
        let swirl = mount.rotation.map(|_| {
            let mut swirl = force.clone();
            each_point(HUB, &mut |point, onwards, arm, share| {
                swirl.spread(point, onwards.map(|part| -share / arm * part));
            });
            swirl
        });
        let sensed_speed = mount.free_speed * mount.yaw.cos();
        Self {
            mount: mount.clone(),
            mean,
            swirl,
            force,
            smeared: smeared(width / radius),
            sensed_speed,
        }
    }

    /// Sets the force for the next `time_step`, from the filtered `mean_speed` through the disk.
    pub fn advance(&mut self, mean_speed: f64, time_step: f64) -> Reading {
        let (mount, turbine) = (&self.mount, &self.mount.turbine);
        // A gust does not stop a turbine that runs, and a lull does not start one in a storm.
        let (_, cut_out) = turbine.operating_range();
        let on_curves = |speed: f64| match mount.is_running() {
            true => speed.min(cut_out * (1.0 - 1e-9)),
            false => mount.free_speed,
        };
        let ct = turbine.ct(on_curves(self.sensed_speed)).min(MOST_CT);
        let induction = 0.5 * (1.0 - (1.0 - ct).sqrt());
        let local_ct = 4.0 * induction / (1.0 - induction);
        let disk_speed = mean_speed.max(0.0) / (1.0 + 0.25 * local_ct * self.smeared);
        let free_speed = disk_speed / (1.0 - induction);
        self.sensed_speed += mount.responsiveness(time_step) * (free_speed - self.sensed_speed);

        // Forces are over the air's density.
        let thrust = 0.5 * local_ct * mount.area() * disk_speed * disk_speed;
        let power = turbine.power(on_curves(free_speed));
        self.force.clear();
        self.force.add(-thrust, &self.mean);
        let tip_speed = mount.control.tip_speed(mount.radius(), self.sensed_speed);
        if let Some(swirl) = self.swirl.as_ref().filter(|_| tip_speed > 0.0) {
            // No rotor turns with more power than it takes from the wind.
            let shaft_power = (power / STANDARD_AIR_DENSITY).min(thrust * disk_speed);
            self.force.add(shaft_power * mount.radius() / tip_speed, swirl);
        }
        Reading {
            speed: free_speed / mount.yaw.cos(),
            power,
            thrust: STANDARD_AIR_DENSITY * thrust,
        }
    }
}

/// `1 − A ∫ R² dA` for a disk of unit radius that is filtered by `exp(−r²/ε²)`, with ε the `width`.
///
/// The integral is the mean overlap of two such disks, whose offset is the difference of two draws
/// from the filter. That offset has Rayleigh's distribution with a scale of ε.
pub(super) fn smeared(width: f64) -> f64 {
    const STEPS: usize = 2000;
    let step = 2.0 / STEPS as f64;
    let term = |index: usize| {
        let offset = (index as f64 + 0.5) * step;
        let half = 0.5 * offset;
        let overlap = FRAC_2_PI * (half.acos() - half * (1.0 - half * half).sqrt());
        overlap * offset / width.powi(2) * (-0.5 * (offset / width).powi(2)).exp() * step
    };
    1.0 - (0..STEPS).map(term).sum::<f64>()
}

impl Stored for Disk {
    fn exchange(&mut self, archive: &mut Archive<'_>) {
        archive.number(&mut self.sensed_speed);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    /// Published: for a narrow filter it is `Δ / (R sqrt(3π))` (Shapiro et al. 2019).
    #[test]
    fn a_narrow_filter_smears_as_its_series_says() {
        let delta = 0.1;
        let share = super::smeared(delta / 6f64.sqrt()) / (delta / (3.0 * PI).sqrt());
        assert!((share - 1.0).abs() < 3e-3, "{share}");
    }
}
