//! The march back upwind, which gives the derivatives of energy by every position at once.
//!
//! Each turbine holds the derivative of energy by its speed and intensity. As a target it passes
//! that on to its sources, through the slopes of each pair's formulas. Without blockage one sweep
//! passes on everything; with it, sweeps go on until nothing is left.

use leeward_core::simd::Lanes;
use leeward_core::{LocalFlow, Point};

use super::Work;
use super::dual::{Dual, Number};
use super::field::{adjoints, headings, inflow, rotors, totals};
use super::rotor::{mix, operate};
use super::sources::SPEED_SLOT;
use super::sum::power;
use super::table::{At, Rows, vectors};
use super::work::Seeds;
use crate::Error;

/// The step, in metres, over which a climate that varies is differenced.
const CLIMATE_STEP: f64 = 0.01;

/// Books the slopes of one target's pairs, in one vector of lanes.
pub(super) struct Credit<L> {
    /// The first of the four fields that the slopes go to.
    first: usize,
    at: At<L>,
    along: L,
    across: L,
}

impl<L: Lanes> Credit<L> {
    #[inline(always)]
    pub fn new(seeds: Seeds, at: At<L>) -> Self {
        let first = if seeds == Seeds::Climate { adjoints::SPARE_ALONG } else { adjoints::ALONG };
        Self { first, at, along: at.zero, across: at.zero }
    }

    /// Books `number`, by which energy has the derivative `weight`.
    #[inline(always)]
    pub fn source<T: Number<Lanes = L>>(
        &mut self,
        table: &mut Rows<'_, { adjoints::COUNT }>,
        source: usize,
        weight: L,
        number: T,
    ) {
        self.along = weight.mul_add(number.slope(0), self.along);
        self.across = weight.mul_add(number.slope(1), self.across);
        table.add(source, self.first, self.at, -weight, number.slope(0));
        table.add(source, self.first + 1, self.at, -weight, number.slope(1));
        table.add(source, self.first + 2, self.at, weight, number.slope(2));
        table.add(source, self.first + 3, self.at, weight, number.slope(3));
    }

    #[inline(always)]
    pub fn target(&self, table: &mut Rows<'_, { adjoints::COUNT }>, target: usize) {
        let one = self.along.constant(1.0);
        table.add(target, self.first, self.at, self.along, one);
        table.add(target, self.first + 1, self.at, self.across, one);
    }
}

impl Work<'_> {
    /// Adds the solved block's derivatives of mean power, in W/m, to each own turbine's.
    pub fn add_gradient(&mut self, gradient: &mut [Point]) -> Result<(), Error> {
        let (setup, count) = (self.setup, self.setup.rotors.len());
        self.reserve(true);
        self.adjoints.reset(count, self.block.packs);
        self.seed(Seeds::Waked);
        stage!(self, start);
        let mut largest = 0.0;
        for sweep in 1.. {
            self.change = 0.0;
            self.sweep_back();
            largest = self.change.max(largest);
            if setup.model.blockage.is_none() || self.change <= 1e-10 * largest {
                break;
            } else if sweep >= setup.model.most_sweeps {
                return Err(Error::NotConverged {
                    direction_degrees: self.block.degrees,
                    sweeps: sweep,
                });
            }
        }
        stage!(self, turn_to_map);
        for (turbine, total) in gradient.iter_mut().enumerate() {
            total.x += self.adjoints.lane(turbine, adjoints::ALONG, 0);
            total.y += self.adjoints.lane(turbine, adjoints::ACROSS, 0);
        }
        if setup.local {
            self.seed(Seeds::Climate);
            self.sweep_back();
            self.state.seeds = Seeds::Waked;
            for (turbine, total) in gradient.iter_mut().enumerate() {
                total.x += self.climate_slope(turbine, Point::new(CLIMATE_STEP, 0.0))?;
                total.y += self.climate_slope(turbine, Point::new(0.0, CLIMATE_STEP))?;
            }
        }
        self.finite &= gradient.iter().all(|slope| (slope.x + slope.y).is_finite());
        self.check_finite()
    }

    /// Gives every source's thrust and terms their slopes.
    fn seed(&mut self, seeds: Seeds) {
        self.state.seeds = seeds;
        for rank in 0..self.setup.rotors.len() {
            self.aim(rank);
            stage!(self, operate, Dual<L>);
            self.prepare(true);
        }
    }

    fn sweep_back(&mut self) {
        let (setup, model) = (self.setup, self.setup.model);
        for rank in (0..setup.rotors.len()).rev() {
            self.aim(rank);
            self.find_pairs(true);
            stage!(self, take);
            self.deflect(true);
            if model.average.of_speeds.is_some() {
                for &node in model.average.nodes.iter() {
                    self.node = Some(node);
                    self.sum_wakes(false);
                    stage!(self, weigh_point);
                    self.sum_wakes(true);
                }
                self.node = None;
            } else {
                self.sum_wakes(true);
            }
            if let (Some(turbulence), Some((_, sum))) = (&model.turbulence, &setup.mixing) {
                turbulence.stages.apply(self, true);
                sum.stages.apply(self, false);
                stage!(self, weigh_added);
                sum.stages.apply(self, true);
            }
            self.feel_blockage(true);
        }
    }

    /// The derivative of mean power by a step of one turbine, through the climate that it meets.
    fn climate_slope(&self, turbine: usize, step: Point) -> Result<f64, Error> {
        let (ahead, behind) =
            (self.flows(turbine, step), self.flows(turbine, Point::new(-step.x, -step.y)));
        let (ahead, behind, steps) = match (ahead, behind) {
            (Ok(ahead), Ok(behind)) => (ahead, behind, 2.0),
            // At the edge of the climate's grid, the difference is one-sided.
            (Ok(ahead), Err(_)) => (ahead, self.flows(turbine, Point::default())?, 1.0),
            (Err(_), behind) => (self.flows(turbine, Point::default())?, behind?, 1.0),
        };
        let worth = |flow: &LocalFlow, lane: usize| {
            self.adjoints.lane(turbine, adjoints::FREE, lane) * flow.speed
                + self.adjoints.lane(turbine, adjoints::AMBIENT, lane)
                    * flow.turbulence_intensity.unwrap_or(0.0)
                + self.state.rotors.lane(turbine, rotors::POWER, lane) * flow.probability
        };
        let change: f64 = self
            .lanes()
            .map(|(lane, _)| worth(&ahead[lane], lane) - worth(&behind[lane], lane))
            .sum();
        Ok(change / (steps * CLIMATE_STEP))
    }
}

/// Gives each own turbine the derivative of its own energy by its speed.
#[inline(always)]
fn start<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (inflow, solved, mut table) =
        (work.state.inflow.rows(), work.state.rotors.rows(), work.adjoints.rows());
    for (turbine, rotor) in work.setup.rotors[..work.setup.own].iter().enumerate() {
        for at in vectors(zero, work.block.packs) {
            let slope = solved.get::<Dual<L>>(turbine, rotors::POWER, at).slope(SPEED_SLOT);
            table.set(
                turbine,
                adjoints::POWER_SPEED,
                at,
                slope * inflow.value(rotor.inflow, inflow::PROBABILITY, at),
            );
        }
    }
}

/// Takes what the target has to pass on: what is pending, or in the pass for the climate all of it.
#[inline(always)]
fn take<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (setup, turbine, climate) =
        (work.setup, work.target.turbine, work.state.seeds == Seeds::Climate);
    let (solved, mut table, mut totals) =
        (work.state.rotors.rows(), work.adjoints.rows(), work.totals.rows());
    let (by_point, one) = (setup.model.average.of_speeds.is_some(), zero.constant(1.0));
    let again = setup.local || setup.model.blockage.is_some();
    work.idle = u64::MAX;
    let fields = [
        (adjoints::SPEED, adjoints::SPENT_SPEED),
        (adjoints::POWER_SPEED, adjoints::SPENT_POWER_SPEED),
        (adjoints::INTENSITY, adjoints::SPENT_INTENSITY),
    ];
    for at in vectors(zero, work.block.packs) {
        let mut taken = [zero; 3];
        for (amount, (pending, spent)) in taken.iter_mut().zip(fields) {
            *amount = table.value(turbine, if climate { spent } else { pending }, at);
            if again && !climate {
                table.set(turbine, pending, at, zero);
                table.add(turbine, spent, at, *amount, one);
                work.change = work.change.max(amount.abs().largest());
            }
        }
        if L::any((taken[0].abs() + taken[1].abs() + taken[2].abs()).above(0.0)) {
            work.idle &= !at.bit();
        }
        let by_speed = taken[0].only(solved.value(turbine, rotors::SPEED, at).above(0.0));
        let for_power = if by_point { rotors::POWER_SPEED } else { rotors::SPEED };
        let by_power_speed = taken[1].only(solved.value(turbine, for_power, at).above(0.0));
        totals.set(0, totals::BY_SPEED, at, by_speed);
        totals.set(0, totals::BY_POWER_SPEED, at, by_power_speed);
        totals.set(0, totals::BY_DEFICIT, at, -by_speed - by_power_speed);
        totals.set(0, totals::BY_BLOCKED, at, -by_speed - by_power_speed);
        totals.set(0, totals::BY_ADDED, at, taken[2]);
        if climate && !by_point {
            table.add(turbine, adjoints::FREE, at, by_speed + by_power_speed, one);
        }
        if climate && setup.mixing.is_none() {
            table.add(turbine, adjoints::AMBIENT, at, taken[2], one);
        }
    }
}

/// Turns the derivatives by the rotor's mean speeds into that by the deficit at the present point.
#[inline(always)]
fn weigh_point<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let (model, target, climate) =
        (work.setup.model, work.target, work.state.seeds == Seeds::Climate);
    let (Some(node), Some(mean)) = (work.node, model.average.of_speeds) else { return };
    let (inflow, solved, mut totals) =
        (work.state.inflow.rows(), work.state.rotors.rows(), work.totals.rows());
    let means = [(rotors::SPEED, totals::BY_SPEED), (rotors::POWER_SPEED, totals::BY_POWER_SPEED)];
    for at in vectors(zero, work.block.packs) {
        let speed =
            inflow.value(target.inflow, inflow::FREE, at) - totals.value(0, totals::DEFICIT, at);
        let blocked = if model.blockage.is_some() {
            solved.value(target.turbine, rotors::BLOCKED, at)
        } else {
            zero
        };
        let mut weight = zero;
        for ((field, by_mean), exponent) in means.into_iter().zip(mean.exponents) {
            let ratio = speed / (solved.value(target.turbine, field, at) + blocked).at_least(1e-12);
            weight = weight + totals.value(0, by_mean, at) * power(ratio, exponent - 1.0);
        }
        let weight = weight.only(speed.above(0.0)) * node.weight;
        totals.set(0, totals::BY_DEFICIT, at, -weight);
        if climate {
            work.adjoints.rows().add(
                target.turbine,
                adjoints::FREE,
                at,
                weight,
                zero.constant(1.0),
            );
        }
    }
}

/// Turns the derivative by the target's intensity into that by the sum of what wakes add.
#[inline(always)]
fn weigh_added<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let Some((mixing, _)) = work.setup.mixing else { return };
    let (target, climate) = (work.target, work.state.seeds == Seeds::Climate);
    let (inflow, mut totals) = (work.state.inflow.rows(), work.totals.rows());
    for at in vectors(zero, work.block.packs) {
        let ambient = Dual::variable(inflow.value(target.inflow, inflow::AMBIENT, at), 0);
        let intensity: Dual<L> =
            mix(Some(mixing), ambient, Dual::variable(totals.value(0, totals::ADDED, at), 1));
        let by_intensity = totals.value(0, totals::BY_ADDED, at);
        totals.set(0, totals::BY_ADDED, at, by_intensity * intensity.slope(1));
        if climate {
            work.adjoints.rows().add(
                target.turbine,
                adjoints::AMBIENT,
                at,
                by_intensity,
                intensity.slope(0),
            );
        }
    }
}

/// Leaves the derivatives by east and north, summed over the lanes, in lane 0 of those by distance.
#[inline(always)]
fn turn_to_map<L: Lanes>(zero: L, work: &mut Work<'_>) {
    let headings = work.state.headings.rows();
    for turbine in 0..work.setup.own {
        let (table, mut by_east, mut by_north) = (work.adjoints.rows(), zero, zero);
        for at in vectors(zero, work.block.packs) {
            let (east, north) =
                (headings.value(0, headings::EAST, at), headings.value(0, headings::NORTH, at));
            let (along, across) = (
                table.value(turbine, adjoints::ALONG, at),
                table.value(turbine, adjoints::ACROSS, at),
            );
            by_east = by_east + along * east - across * north;
            by_north = by_north + along * north + across * east;
        }
        *work.adjoints.lane_mut(turbine, adjoints::ALONG, 0) = by_east.sum();
        *work.adjoints.lane_mut(turbine, adjoints::ACROSS, 0) = by_north.sum();
    }
}
