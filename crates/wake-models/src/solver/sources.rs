//! Reading sources and geometry from the tables, as formulas take them.

use leeward_core::simd::{Lanes, Real};

use super::Setup;
use super::dual::Number;
use super::field::{controls, headings, inflow, rotors};
use super::setup::Rotor;
use super::table::{At, Rows};
use super::work::{Pair, Seeds, State};
use crate::source::MAX_TERMS;
use crate::{Source, Terms};

/// The state of every turbine. What a formula does not read of it, the compiler does not load.
pub(super) struct Sources<'t> {
    pub headings: Rows<'t, { headings::COUNT }>,
    pub inflow: Rows<'t, { inflow::COUNT }>,
    pub controls: Rows<'t, { controls::COUNT }>,
    pub rotors: Rows<'t, { rotors::COUNT }, 2>,
    turbines: &'t [Rotor],
    controlled: bool,
    ambient_growth: bool,
    /// 1 where dual numbers are seeded with the climate, and 0 where with the waked state.
    climate: f64,
}

impl State {
    #[inline(always)]
    pub(super) fn sources<'t>(&'t mut self, setup: &'t Setup<'_>) -> Sources<'t> {
        Sources {
            headings: self.headings.rows(),
            inflow: self.inflow.rows(),
            controls: self.controls.rows(),
            rotors: self.rotors.rows(),
            turbines: &setup.rotors,
            controlled: setup.controlled,
            ambient_growth: setup.model.ambient_growth,
            climate: if self.seeds == Seeds::Climate { 1.0 } else { 0.0 },
        }
    }
}

/// The slots of dual numbers for a source's speed and intensity.
pub(super) const SPEED_SLOT: usize = 2;
pub(super) const INTENSITY_SLOT: usize = 3;

impl Sources<'_> {
    /// The turbine, without loading anything that differs between lanes.
    #[inline(always)]
    pub fn rotor(&self, turbine: usize) -> Rotor {
        self.turbines[turbine]
    }

    /// A field of its state that dual numbers are seeded with.
    #[inline(always)]
    pub fn waked<T: Number>(
        &self,
        turbine: usize,
        field: usize,
        slot: usize,
        at: At<T::Lanes>,
    ) -> T {
        T::fixed(self.rotors.value(turbine, field, at))
            .with_slope(slot, at.zero.constant(1.0 - self.climate))
    }

    /// A field of its inflow that dual numbers are seeded with in the pass for the climate.
    #[inline(always)]
    fn undisturbed<T: Number>(
        &self,
        rotor: &Rotor,
        field: usize,
        slot: usize,
        at: At<T::Lanes>,
    ) -> T {
        T::fixed(self.inflow.peek(rotor.inflow, field, at))
            .with_slope(slot, at.zero.constant(self.climate))
    }

    #[inline(always)]
    pub fn free_speed<T: Number>(&self, rotor: &Rotor, at: At<T::Lanes>) -> T {
        self.undisturbed(rotor, inflow::FREE, SPEED_SLOT, at)
    }

    #[inline(always)]
    pub fn control<L: Lanes>(&self, turbine: usize, field: usize, at: At<L>) -> L {
        self.controls.peek(if self.controlled { turbine } else { 0 }, field, at)
    }

    #[inline(always)]
    pub fn get<T: Number>(&self, turbine: usize, rotor: &Rotor, at: At<T::Lanes>) -> Source<T> {
        let ambient_intensity = self.undisturbed(rotor, inflow::AMBIENT, INTENSITY_SLOT, at);
        let waked = self.waked(turbine, rotors::INTENSITY, INTENSITY_SLOT, at);
        Source {
            diameter: rotor.diameter,
            hub_height: rotor.hub_height,
            ct: self.rotors.get(turbine, rotors::CT, at),
            free_speed: self.free_speed(rotor, at),
            intensity: if self.ambient_growth { ambient_intensity } else { waked },
            ambient_intensity,
            yaw: T::fixed(self.control(turbine, controls::STEER, at)),
            cos_yaw: T::fixed(self.control(turbine, controls::COS_YAW, at)),
        }
    }

    /// How far downwind and to the left of the source the target lies, in each lane's wind.
    #[inline(always)]
    pub fn offset<T: Number>(&self, pair: &Pair, at: At<T::Lanes>) -> (T, T) {
        let (east, north) = (
            self.headings.value(0, headings::EAST, at),
            self.headings.value(0, headings::NORTH, at),
        );
        let along = east.mul_add(east.constant(pair.east), north * pair.north);
        let across = east.mul_add(east.constant(pair.north), north * -pair.east);
        (T::variable(along, 0), T::variable(across, 1))
    }
}

impl Rows<'_, MAX_TERMS, 2> {
    #[inline(always)]
    pub(super) fn terms<T: Number>(&self, turbine: usize, at: At<T::Lanes>) -> Terms<T> {
        let values = [
            self.get(turbine, 0, at),
            self.get(turbine, 1, at),
            self.get(turbine, 2, at),
            self.get(turbine, 3, at),
            self.get(turbine, 4, at),
            self.get(turbine, 5, at),
        ];
        Terms { values, count: MAX_TERMS }
    }

    #[inline(always)]
    pub(super) fn set_terms<T: Number>(
        &mut self,
        turbine: usize,
        at: At<T::Lanes>,
        terms: &Terms<T>,
    ) {
        each_slot!(FIELD => {
            if FIELD < terms.count {
                self.set(turbine, FIELD, at, terms.values[FIELD]);
            }
        } for 0 1 2 3 4 5);
    }
}
