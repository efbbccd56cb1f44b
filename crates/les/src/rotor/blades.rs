//! The shape of a rotor's blades.

use std::sync::Arc;

use leeward_wake_models::flow_solver::bracket;
use serde::{Deserialize, Serialize};

use super::Airfoil;
use crate::error::{Error, require, within};

/// A blade's cross-section.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    pub(super) radius: f64,
    pub(super) chord: f64,
    pub(super) twist_degrees: f64,
    pub(super) airfoil: Airfoil,
}

impl Section {
    /// The section at this distance from the shaft. Its twist lessens the angle of attack.
    pub fn new(radius: f64, chord: f64, twist_degrees: f64, airfoil: Airfoil) -> Self {
        Self { radius, chord, twist_degrees, airfoil }
    }
}

/// A rotor's straight and rigid blades, without cone or tilt.
///
/// Chord and twist are linear between the sections and level beyond them, and each place has the
/// airfoil of the nearest section.
///
/// # Examples
///
/// ```
/// assert_eq!(leeward_les::Blades::nrel_5mw()?.tip_radius(), 63.0);
/// # Ok::<(), leeward_les::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Blades {
    pub(super) count: usize,
    pub(super) root_radius: f64,
    tip_radius: f64,
    sections: Arc<[Section]>,
}

impl Blades {
    /// So many blades, from the root to the tip, with their `sections` in that order.
    ///
    /// # Errors
    ///
    /// If there are fewer than two sections, or they are out of order, off the blade or impossible.
    pub fn new(
        count: usize,
        root_radius: f64,
        tip_radius: f64,
        sections: Vec<Section>,
    ) -> Result<Self, Error> {
        within("the number of blades", 1.0..=24.0, count as f64)?;
        within("the radius of a blade's tip", 1e-4..=1e4, tip_radius)?;
        within("the radius of a blade's root", 0.0..=0.9 * tip_radius, root_radius)?;
        require(sections.len() >= 2, || "a blade needs at least two sections".into())?;
        for section in &sections {
            within("the radius of a blade's section", root_radius..=tip_radius, section.radius)?;
            within("a blade's chord", 1e-6 * tip_radius..=tip_radius, section.chord)?;
            within("a blade's twist in degrees", -90.0..=90.0, section.twist_degrees)?;
        }
        for pair in sections.windows(2) {
            let (inner, outer) = (pair[0].radius, pair[1].radius);
            require(inner < outer, || {
                format!("a blade's radii must rise, but {outer} m follows {inner} m")
            })?;
        }
        Ok(Self { count, root_radius, tip_radius, sections: sections.into() })
    }

    /// Those of the NREL 5-MW reference turbine (Jonkman et al. 2009), whose diameter is 126 m.
    pub fn nrel_5mw() -> Result<Self, Error> {
        // Anything but a number becomes NaN, which the constructors refuse.
        let triples = |line: &str| -> Vec<[f64; 3]> {
            let triple = |text: &str| {
                let mut numbers = text.split_whitespace().map(str::parse);
                std::array::from_fn(|_| numbers.next().and_then(Result::ok).unwrap_or(f64::NAN))
            };
            line.split(';').map(triple).collect()
        };
        let table = include_str!("../../data/nrel-5mw.txt");
        let lines: Vec<&str> = table.lines().filter(|line| !line.starts_with('#')).collect();
        let mut sections = Vec::new();
        for [_name, own_sections, polar] in lines.as_chunks().0 {
            let airfoil = Airfoil::new(triples(polar))?;
            let section = |[radius, chord, twist]: [f64; 3]| {
                Section::new(radius, chord, twist, airfoil.clone())
            };
            sections.extend(triples(own_sections).into_iter().map(section));
        }
        Self::new(3, 1.5, 63.0, sections)
    }

    /// The distance from the shaft to a tip.
    pub fn tip_radius(&self) -> f64 {
        self.tip_radius
    }

    /// The section at any `radius`.
    pub(super) fn section_at(&self, radius: f64) -> Section {
        let radii: Vec<f64> = self.sections.iter().map(|section| section.radius).collect();
        let [(inner, _), (outer, share)] = bracket(&radii, radius);
        let (inner, outer) = (&self.sections[inner], &self.sections[outer]);
        Section {
            radius,
            chord: inner.chord + share * (outer.chord - inner.chord),
            twist_degrees: inner.twist_degrees
                + share * (outer.twist_degrees - inner.twist_degrees),
            airfoil: if share < 0.5 { inner } else { outer }.airfoil.clone(),
        }
    }

    /// The angles of attack that every airfoil's table covers.
    pub(crate) fn tabulated_degrees(&self) -> (f64, f64) {
        let ranges = self.sections.iter().map(|section| section.airfoil.range());
        ranges.fold((-180.0, 180.0), |all, one| (one.0.max(all.0), one.1.min(all.1)))
    }
}

leeward_core::checked_serde!(Blades {
    count: usize,
    root_radius: f64,
    tip_radius: f64,
    sections: Vec<Section>,
} -> Error { Self::new(count, root_radius, tip_radius, sections) });
