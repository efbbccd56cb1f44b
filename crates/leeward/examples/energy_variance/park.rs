//! The paper's turbine, and its variant of the PARK wake as a deficit of our own.

use std::f64::consts::PI;

use anyhow::Result;
use leeward::wake_models::deficit::{Deficit, Profile, Section};
use leeward::wake_models::{Cone, Real, Source, Terms};
use leeward::{Curve, PowerCurve, Turbine};

/// The paper gives neither. These are from the benchmark that it follows (Mosetti et al. 1994).
const CT: f64 = 0.88;
const ROUGHNESS: f64 = 0.3;

const DIAMETER: f64 = 40.0;
const HUB_HEIGHT: f64 = 60.0;

/// 0.3 v³ kW from 2.3 m/s, up to 630 kW, until 18 m/s (equation 10).
pub fn turbine() -> Result<Turbine> {
    let density = leeward::core::STANDARD_AIR_DENSITY;
    let cp = 300.0 / (0.5 * density * PI * (DIAMETER / 2.0).powi(2));
    let power =
        PowerCurve::from_cp(Curve::new(vec![2.3, 18.0], vec![cp; 2])?, density, Some(630e3))?;
    // The paper's deficits do not depend on the speed (equation 5).
    let ct = Curve::new(vec![0.0, 100.0], vec![CT; 2])?;
    Ok(Turbine::new("Turbine", DIAMETER, HUB_HEIGHT, power, ct)?)
}

/// A top hat that starts at the expanded radius and counts by the root of its overlap with a
/// rotor of the same size (equations 1 to 3).
#[derive(Debug)]
pub struct Park {
    spread: f64,
}

impl Park {
    pub fn new() -> Self {
        Self { spread: 0.5 / (HUB_HEIGHT / ROUGHNESS).ln() }
    }
}

impl Deficit for Park {
    const PROFILE: Profile = Profile::Custom;

    #[inline(always)]
    fn prepare<T: Real>(&self, source: &Source<T>) -> Terms<T> {
        let twice_induction = -(-source.ct + 1.0).sqrt() + 1.0;
        Terms::new([twice_induction, source.expansion(CT).sqrt() * (0.5 * source.diameter)])
    }

    #[inline(always)]
    fn section<T: Real>(&self, _: &Source<T>, terms: &Terms<T>, x: T) -> Section<T> {
        let [twice_induction, first_radius] = terms.get();
        let radius = first_radius + x * self.spread;
        Section::new(twice_induction * (first_radius / radius).square(), radius)
    }

    #[inline(always)]
    fn shape<T: Real>(&self, source: &Source<T>, section: &Section<T>, y: T, z: f64) -> T {
        let (wake, rotor) = (section.width, 0.5 * source.diameter);
        // Beyond these distances the rotor is wholly inside the wake, or wholly outside.
        let apart = (y.square() + z * z).sqrt().max(wake - rotor).min(wake + rotor);
        let along = (apart.square() + wake.square() - rotor * rotor) / (apart * 2.0);
        let half_chord = (wake.square() - along.square()).at_least(0.0).sqrt();
        let lens = wake.square() * half_chord.atan2(along)
            + half_chord.atan2(apart - along) * (rotor * rotor)
            - apart * half_chord;
        (lens.at_least(0.0) / y.constant(PI * rotor * rotor)).sqrt().only(apart.less(wake + rotor))
    }

    #[inline(always)]
    fn reach<T: Real>(&self, source: &Source<T>, terms: &Terms<T>) -> Option<Cone<T>> {
        let [_, first_radius] = terms.get();
        Some(Cone::new(first_radius + 0.5 * source.diameter, first_radius.constant(self.spread)))
    }

    fn uses_turbulence(&self) -> bool {
        false
    }
}
