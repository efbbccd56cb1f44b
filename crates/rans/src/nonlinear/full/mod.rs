//! The full equations, iterated to a steady state on a staggered grid.
//!
//! Each iteration finds what the equations lack, turns that into a change by one implicit sweep
//! downwind, and projects the speeds so that they conserve mass exactly.

mod forcing;
mod pace;
mod projection;
mod residual;
mod sweep;
mod swings;
#[cfg(test)]
mod tests;

use leeward_wake_models::flow_solver::bracket;
use std::ops::Range;

use fearless_simd::Level;
use rayon::prelude::*;

use self::forcing::Forcing;
use self::pace::Pace;
use self::projection::Projection;
use super::axis::{Axis, End, GHOSTS, graded};
use super::disk::Disk;
use super::grid::{Grid, X, Y, Z, vertical};
use super::inflow::Inflow;
use super::scene::{Findings, Scene, Step, Watcher, share_at};
use super::{Cost, Failure};

/// The variables after the three speeds, which have the numbers of their axes.
const ENERGY: usize = 3;
const SCALE: usize = 4;

/// An iteration that changes a speed by this many times the wind's will not come back.
const DIVERGED: f64 = 3.0;

/// A run has converged once an iteration changes no speed by more than this share of the wind's.
/// About ten times as much is then still to come.
const TOLERANCE: f64 = 2e-5;

/// The rotors cover at most this share of the cross-section, so that its walls do not speed them up.
const MOST_BLOCKAGE: f64 = 0.005;

/// Cells are fine from so many diameters ahead of each rotor, where its induction begins to tell, to
/// so many behind, where its wake has lost its sharp edges.
const FINE_AHEAD: f64 = 2.0;
const FINE_BEHIND: f64 = 10.0;

/// The fields of a run, with the factors of its projection.
const FIELDS: usize = 15;

/// One cell's iteration on one core of an AMD EPYC.
const SECONDS_PER_CELL: f64 = 3.5e-8;

fn grid(scene: &Scene<'_>) -> Grid {
    let width = scene.most(|disk| disk.position.y) + scene.most(|disk| -disk.position.y);
    let section = scene.disks.iter().map(Disk::area).sum::<f64>() / MOST_BLOCKAGE;
    // The margin m on each side and above solves (width + 2m) m = section.
    let margin = 0.25 * ((width * width + 8.0 * section).sqrt() - width);
    let margin = margin.max(5.0 * scene.highest_tip());

    let fine = |disk: &Disk<'_>| {
        (
            disk.position.x - FINE_AHEAD * disk.diameter,
            disk.position.x + FINE_BEHIND * disk.diameter,
        )
    };
    let mut along = graded(scene.disks.iter().map(fine).collect(), scene.spacing, [margin; 2]);
    // The outlet moves behind the farthest place, and leaves all other cells as they are.
    let farthest = scene.farthest_place();
    while let [.., before, last] = along[..]
        && before < farthest
    {
        along.push(last + (last - before));
    }
    Grid::new([
        Axis::new(&along, [End::Closed, End::Open]),
        Axis::new(&scene.faces_across(margin), [End::Closed; 2]),
        vertical(scene.spacing, scene.fine_height(), margin, End::Lid),
    ])
}

/// About how many iterations a scene takes: its wakes must pass through it, and then settle.
fn usual_iterations(scene: &Scene<'_>) -> f64 {
    let length = scene.most(|disk| disk.position.x) + scene.most(|disk| -disk.position.x);
    40.0 + 0.4 * length
}

pub(super) fn cost(scene: &Scene<'_>) -> Cost {
    let grid = grid(scene);
    let rows = grid.axes[Y].len() as f64;
    // The modes across the wind are two matrices, made from a third in double precision.
    let numbers = grid.len() as f64 * FIELDS as f64 + 4.0 * rows * rows;
    let cells = grid.cells() as f64;
    let seconds = cells * usual_iterations(scene) * SECONDS_PER_CELL * (1.0 + rows / 800.0);
    Cost { cells, bytes: numbers * size_of::<f32>() as f64, seconds }
}

pub(super) fn solve(
    scene: &Scene<'_>,
    most_iterations: usize,
    watcher: Watcher<'_>,
) -> Result<Findings, Failure> {
    let grid = grid(scene);
    let inflow = scene.inflow(&grid.axes[Z]);
    let (flow, forcings) = converge(scene, &grid, &inflow, most_iterations, watcher)?;
    let speed_at = |&place: &[f64; 3]| {
        let faces = &grid.axes[X].faces[grid.axes[X].inner()];
        let term = |(face, weight): (usize, f64)| {
            weight
                * share_at(
                    &grid,
                    &inflow,
                    &flow.variables[X][(GHOSTS + face) * grid.plane..],
                    place,
                )
        };
        bracket(faces, place[0]).into_iter().map(term).sum()
    };
    Ok(Findings {
        readings: forcings.iter().map(|forcing| forcing.read(&flow)).collect(),
        speeds: scene.places.iter().map(speed_at).collect(),
    })
}

fn converge<'g>(
    scene: &'g Scene<'_>,
    grid: &'g Grid,
    inflow: &'g Inflow,
    most_iterations: usize,
    watcher: Watcher<'_>,
) -> Result<(Flow<'g>, Vec<Forcing<'g>>), Failure> {
    let reach = scene.most(|disk| disk.position.x + FINE_BEHIND * disk.diameter);
    let [_, (last_read, _)] = grid.axes[X].around(scene.farthest_place().max(reach));
    let planes_read = last_read + 1 - GHOSTS;
    let start = |time_step: f32| {
        let flow = Flow { planes_read, ..Flow::new(grid, inflow, time_step) };
        let forcings: Vec<_> = scene.disks.iter().map(|disk| Forcing::new(disk, &flow)).collect();
        (flow, forcings)
    };
    let usual = usual_iterations(scene);
    let mut pace = Pace::new(usual);
    let (mut flow, mut forcings) = start(pace.time_step());
    let mut residual = f64::INFINITY;
    for iteration in 1..=most_iterations {
        forcings.iter_mut().for_each(|forcing| forcing.follow(&flow));
        residual =
            flow.iterate(|changes| forcings.iter().for_each(|forcing| forcing.add(grid, changes)));
        if residual.is_nan() || residual > DIVERGED {
            if !pace.shorten() {
                return Err(Failure::Diverged { iteration });
            }
            // The old fields go first, since there may be no room for both.
            drop(flow);
            (flow, forcings) = start(pace.time_step());
            continue;
        }
        let share = (iteration as f64 / usual).min(0.99);
        if watcher(Step { share, residual: Some((iteration, residual)) }).is_break() {
            return Err(Failure::Stopped);
        }
        if residual < TOLERANCE {
            return Ok((flow, forcings));
        }
        pace.follow(residual);
        flow.time_step = pace.time_step();
    }
    Err(Failure::NotConverged { iterations: most_iterations, residual, tolerance: TOLERANCE })
}

/// The state of the iteration.
struct Flow<'g> {
    grid: &'g Grid,
    inflow: &'g Inflow,
    level: Level,
    time_step: f32,
    /// The inner planes whose changes make the residual. The rest only lead to the outlet, whose last
    /// cells creep on long after all that is read has settled.
    planes_read: usize,
    /// u, v, w, k, and ε or ω.
    variables: [Vec<f32>; 5],
    pressure: Vec<f32>,
    viscosity: Vec<f32>,
    production: Vec<f32>,
    /// What each variable's equation lacks, and then its change.
    changes: [Vec<f32>; 5],
    projection: Projection,
}

impl<'g> Flow<'g> {
    /// The undisturbed wind.
    fn new(grid: &'g Grid, inflow: &'g Inflow, time_step: f32) -> Self {
        let zeros = || vec![0.0; grid.len()];
        let layered = |list| Inflow::field(list, grid.len());
        Self {
            grid,
            inflow,
            level: Level::new(),
            time_step,
            planes_read: grid.axes[X].inner().len(),
            variables: [
                layered(&inflow.speed),
                zeros(),
                zeros(),
                vec![inflow.energy; grid.len()],
                layered(&inflow.scale),
            ],
            pressure: zeros(),
            viscosity: layered(&inflow.viscosity),
            production: zeros(),
            changes: std::array::from_fn(|_| zeros()),
            projection: Projection::new(grid),
        }
    }

    /// Iterates once, with the sources that `force` adds to each equation. Returns the largest
    /// change of a speed.
    fn iterate(&mut self, force: impl FnOnce(&mut [Vec<f32>; 5])) -> f64 {
        self.find_viscosity();
        let mut changes = std::mem::take(&mut self.changes);
        self.find_residuals(&mut changes);
        force(&mut changes);
        self.sweep(&mut changes);
        let residual = self.project_and_add(&mut changes);
        self.changes = changes;
        for (variable, field) in self.variables.iter_mut().enumerate() {
            extend_outlet(self.grid, field, solved_planes(self.grid, variable));
        }
        residual
    }
}

/// Runs `work` on each inner plane of some fields, with the number of that plane.
fn by_plane<const N: usize, T: Send>(
    grid: &Grid,
    fields: [&mut Vec<f32>; N],
    work: impl Fn(usize, [&mut [f32]; N]) -> T + Sync,
) -> Vec<T> {
    let mut planes = fields.map(|field| field[GHOSTS * grid.plane..].chunks_mut(grid.plane));
    let inner = grid.axes[X].inner();
    let parts = inner
        .map(|plane| (plane, planes.each_mut().map(|planes| planes.next().unwrap_or_default())));
    parts.collect::<Vec<_>>().into_par_iter().map(|(plane, parts)| work(plane, parts)).collect()
}

/// The planes in which a variable is solved for. The last is the outlet, which has only the speed
/// through it and a pressure of zero.
fn solved_planes(grid: &Grid, variable: usize) -> Range<usize> {
    let inner = grid.axes[X].inner();
    inner.start..if variable == X { inner.end } else { inner.end - 1 }
}

/// Gives all planes behind the `solved` ones the values of the last of those.
fn extend_outlet(grid: &Grid, field: &mut [f32], solved: Range<usize>) {
    for plane in solved.end..grid.axes[X].len() {
        field.copy_within(
            (solved.end - 1) * grid.plane..solved.end * grid.plane,
            plane * grid.plane,
        );
    }
}
