//! The stage in which a target takes its speed, and answers with power and thrust.

use leeward_core::simd::{Lanes, Real};

use super::Work;
use super::dual::Number;
use super::field::{controls, inflow, rotors, totals};
use super::response::Reading;
use super::sources::SPEED_SLOT;
use super::sum::power;
use super::table::vectors;
use crate::Scaling;
use crate::turbulence::Mixing;

/// The intensity where wakes add `added` in all to `ambient`.
#[inline(always)]
pub(super) fn mix<T: Real>(mixing: Mixing, ambient: T, added: T) -> T {
    if mixing == Mixing::MaximumInQuadrature {
        (ambient.square() + added.square()).sqrt()
    } else {
        ambient + added
    }
}

/// A speed that is never below zero, but still NaN if a formula gave that.
#[inline(always)]
pub(super) fn not_negative<L: Lanes>(speed: L) -> L {
    L::select(speed.below(0.0), speed.constant(0.0), speed)
}

/// Takes the target's speed and intensity from the totals, and then runs its turbine.
#[inline(always)]
pub(super) fn settle<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (setup, target, relaxation) = (work.setup, work.target, work.relaxation);
    let (inflow, mut table, totals) =
        (work.state.inflow.rows(), work.state.rotors.rows(), work.totals.rows());
    let (blocks, by_point) =
        (setup.model.blockage.is_some(), setup.model.average.of_speeds.is_some());
    let mixing = setup.mixing.as_ref().map(|mixing| mixing.0);
    let (mut change, mut sum) = (zero, zero);
    for at in vectors(zero, work.block.packs) {
        let mut free = inflow.value(target.inflow, inflow::FREE, at);
        if blocks {
            let mut blocked = zero;
            if relaxation > 0.0 {
                let before = table.value(target.turbine, rotors::BLOCKED, at);
                let step = totals.value(0, totals::BLOCKED, at) - before;
                (blocked, change) = (before + step * relaxation, change.max(step.abs()));
            }
            table.set(target.turbine, rotors::BLOCKED, at, blocked);
            free = free - blocked;
        }
        let speed = not_negative(free - totals.value(0, totals::DEFICIT, at));
        table.set(target.turbine, rotors::SPEED, at, speed);
        if by_point {
            table.set(
                target.turbine,
                rotors::POWER_SPEED,
                at,
                not_negative(free - totals.value(0, totals::POWER_DEFICIT, at)),
            );
        }
        let mut intensity = inflow.value(target.inflow, inflow::AMBIENT, at);
        if let Some(mixing) = mixing {
            intensity = mix(mixing, intensity, totals.value(0, totals::ADDED, at));
        }
        table.set(target.turbine, rotors::INTENSITY, at, intensity);
        sum = sum + speed + intensity;
    }
    work.finite &= !L::any(!sum.below(f64::MAX));
    if blocks {
        work.change = work.change.max(change.largest());
    }
    operate::<L>(zero, work);
}

/// Sets the target's thrust, its power and the scale of its wake.
#[inline(always)]
pub(super) fn operate<T: Number>(zero: T::Lanes, work: &mut Work<'_>) {
    let (setup, model, turbine) = (work.setup, work.setup.model, work.target.turbine);
    let mut sources = work.state.sources(setup);
    let rotor = sources.rotor(turbine);
    let response = &setup.kinds[rotor.kind].response;
    let (controlled, scaling) = (setup.controlled, model.scaling);
    let for_power =
        if model.average.of_speeds.is_some() { rotors::POWER_SPEED } else { rotors::SPEED };
    for at in vectors(zero, work.block.packs) {
        let (free, speed) = (
            sources.free_speed::<T>(&rotor, at),
            sources.waked::<T>(turbine, rotors::SPEED, SPEED_SLOT, at),
        );
        let thrust_reading = Reading::new(speed, free);
        let power_reading = Reading::new(sources.waked(turbine, for_power, SPEED_SLOT, at), free);
        let (ct, watts) = if controlled {
            let (cos, [on_power, on_thrust, on_ct]) =
                (sources.control(turbine, controls::COS_YAW, at), model.yaw_loss.exponents);
            let (met, limit) = (
                T::fixed(power(cos, on_power)),
                T::fixed(sources.control(turbine, controls::POWER_LIMIT, at)),
            );
            let unlimited = response.power(thrust_reading.yawed(met));
            let derated = T::select(
                limit.less(unlimited),
                limit / unlimited,
                limit.constant(1.0).only(limit.above(0.0)),
            );
            let share =
                T::fixed(power(cos, on_ct) * sources.control(turbine, controls::THRUST, at))
                    * derated;
            let ct = response.ct(thrust_reading.yawed(T::fixed(power(cos, on_thrust)))) * share;
            (ct, response.power(power_reading.yawed(met)).min(limit))
        } else {
            (response.ct(thrust_reading), response.power(power_reading))
        };
        let scale = match scaling {
            Scaling::SourceFree => free,
            Scaling::SourceWaked => speed,
            Scaling::TargetFree => free.constant(1.0),
        };
        sources.rotors.set(turbine, rotors::CT, at, ct);
        sources.rotors.set(turbine, rotors::POWER, at, watts);
        sources.rotors.set(turbine, rotors::SCALE, at, scale);
    }
}

/// Holds at zero the thrust of every rotor that has none now.
///
/// Two turbines at the edge of cut-in or cut-out can start and stop each other for ever.
#[inline(always)]
pub(super) fn hold_stopped<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (table, mut controls) = (work.state.rotors.rows(), work.state.controls.rows());
    for turbine in 0..work.setup.rotors.len() {
        for at in vectors(zero, work.block.packs) {
            let running = table.value(turbine, rotors::CT, at).above(0.0);
            controls.set(turbine, controls::THRUST, at, zero.constant(1.0).only(running));
        }
    }
}
