//! The solver against exact solutions, and the laws that its differences obey.

use std::f64::consts::{PI, TAU};

use approx::assert_abs_diff_eq;
use rand::RngExt;

use super::fluxes::Centres;
use super::plane::Plane;
use super::*;

/// Unequal in every way, so that no axis can stand in for another.
fn uneven() -> Grid {
    Grid { cells: [20, 12, 14], spacing: [1.0, 0.7, 0.5] }
}

fn noise(variable: usize, [x, y, z]: [usize; 3]) -> f64 {
    leeward_core::stream(variable as u64, (x + 1000 * (y + 1000 * z)) as u64)
        .random_range(-1.0..1.0)
}

fn cells(grid: &Grid) -> impl Iterator<Item = [usize; 3]> + use<> {
    let [columns, rows, _] = grid.cells;
    (0..grid.cell_count())
        .map(move |cell| [cell % columns, cell / columns % rows, cell / (columns * rows)])
}

fn mean<T: Real>(flow: &Flow<T>, of: impl Fn([usize; 3]) -> f64) -> f64 {
    cells(flow.grid()).map(of).sum::<f64>() / flow.grid().cell_count() as f64
}

fn energy<T: Real>(flow: &Flow<T>) -> f64 {
    mean(flow, |cell| [X, Y, Z].iter().map(|&axis| 0.5 * flow.value(axis, cell).powi(2)).sum())
}

fn run<T: Real>(flow: &mut Flow<T>, seconds: f64, steps: usize, forcing: &Forcing<'_, T>) {
    for _ in 0..steps {
        flow.step(seconds / steps as f64, forcing);
    }
}

/// A flow with every term, after a few steps from noise.
fn stirred<T: Real>(subgrid: Subgrid) -> Flow<T> {
    let ground = Ground::Rough { roughness: 0.01, log_height: 25f64.ln(), shear: 1.0 };
    let physics = Physics {
        subgrid: Some(subgrid),
        viscosity: 0.0,
        ground,
        coriolis: 0.1,
        heat_flux: Some(0.3),
    };
    let mut flow = Flow::new(uneven(), physics);
    flow.start_from(noise);
    let mut force = Patch::around(&uneven(), [0.5, 8.0, 6.0], [0.0; 3], 1.0);
    force.spread([0.5, 8.0, 6.0], [-3.0, 1.0, 2.0]);
    run(&mut flow, 0.5, 5, &Forcing { drive: [0.1, 0.0], forces: &[&force], inflow: None });
    flow
}

fn largest_divergence<T: Real>(flow: &Flow<T>) -> f64 {
    let (grid, mut plane) = (flow.grid(), Plane::<T>::zeros(flow.grid()));
    let mut largest = 0.0_f64;
    for pair in flow.levels[..=grid.cells[Z]].windows(2) {
        pressure::divergence(grid, [&pair[0], &pair[1]], 1.0, plane.span_mut(grid));
        plane.wrap(grid);
        largest = plane.iter().fold(largest, |largest, value| largest.max(value.to_f64().abs()));
    }
    largest
}

#[test]
fn the_divergence_is_at_the_level_of_rounding() {
    // Speeds and spacings are near 1, and a divergence adds six speeds.
    let single = largest_divergence(&stirred::<f32>(Subgrid::MinimumDissipation));
    assert!(single < 10.0 * f64::from(f32::EPSILON), "{single}");
    let double = largest_divergence(&stirred::<f64>(Subgrid::Smagorinsky));
    assert!(double < 10.0 * f64::EPSILON, "{double}");
}

#[test]
fn the_longest_waves_of_a_long_flat_box_lose_their_divergence_in_single_precision() {
    let grid = Grid { cells: [4096, 2, 4], spacing: [10.0, 10.0, 1.0] };
    let mut flow = Flow::<f32>::new(grid, Physics::default());
    flow.start_from(|axis, [x, ..]| if axis == X { (TAU * x as f64 / 4096.0).sin() } else { 0.0 });
    assert!(energy(&flow) < 1e-6, "{}", energy(&flow));
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let flow = pool.install(|| stirred::<f32>(Subgrid::MinimumDissipation));
        let bits = |cell| [0, 1, 2, 3].map(|variable| flow.value(variable, cell).to_bits());
        cells(flow.grid()).map(bits).collect::<Vec<_>>()
    };
    let alone = on(1);
    for threads in [2, 3, 7] {
        assert!(on(threads) == alone, "{threads} threads");
    }
}

#[test]
fn without_viscosity_only_the_time_step_costs_energy() {
    let lost = |steps| {
        let mut flow = Flow::<f64>::new(uneven(), Physics { coriolis: 0.3, ..Physics::default() });
        flow.start_from(noise);
        let (start, momentum) = (energy(&flow), mean(&flow, |cell| flow.value(Z, cell)));
        run(&mut flow, 1.0, steps, &Forcing::default());
        assert_abs_diff_eq!(mean(&flow, |cell| flow.value(Z, cell)), momentum, epsilon = 1e-15);
        1.0 - energy(&flow) / start
    };
    let (coarse, fine) = (lost(100), lost(200));
    assert!(fine.abs() < 1e-7, "{fine}");
    // Third order: half the step loses an eighth.
    assert_abs_diff_eq!(coarse / fine, 8.0, epsilon = 0.2);
}

/// Analytic: a vortex of one wavenumber keeps its shape, is carried by the mean wind, and decays as
/// `exp(−2νt)`.
#[test]
fn a_moving_vortex_converges_at_second_order_in_each_plane() {
    for (first, second) in [(X, Y), (X, Z), (Y, Z)] {
        let error = |count: usize| {
            let mut cells = [2; 3];
            (cells[first], cells[second]) = (count, count);
            let grid = Grid::filling([TAU; 3], cells);
            let exact = |axis: usize, cell, time: f64| {
                let node = grid.node(axis, cell);
                let (a, b, decay) = (node[first] - time, node[second], (-0.1 * time).exp());
                match axis {
                    _ if axis == first => 1.0 + decay * a.sin() * b.cos(),
                    _ if axis == second => -decay * a.cos() * b.sin(),
                    _ => 0.0,
                }
            };
            let mut flow =
                Flow::<f64>::new(grid, Physics { viscosity: 0.05, ..Physics::default() });
            flow.start_from(|axis, cell| exact(axis, cell, 0.0));
            run(&mut flow, 1.0, 50, &Forcing::default());
            mean(&flow, |cell| (flow.value(second, cell) - exact(second, cell, 1.0)).powi(2)).sqrt()
        };
        let (coarse, fine) = (error(16), error(32));
        assert!(fine < 4e-3, "{fine}");
        assert_abs_diff_eq!((coarse / fine).log2(), 2.0, epsilon = 0.05);
    }
}

/// Analytic: without a force, the wind turns clockwise once in `2π / f`.
#[test]
fn an_inertial_oscillation_has_its_period() {
    let grid = Grid { cells: [4, 4, 4], spacing: [100.0; 3] };
    let mut flow = Flow::<f64>::new(grid, Physics { coriolis: 1e-4, ..Physics::default() });
    flow.start_from(|axis, _| if axis == X { 1e-3 } else { 0.0 });
    run(&mut flow, 0.25 * TAU / 1e-4, 100, &Forcing::default());
    assert_abs_diff_eq!(flow.value(X, [1, 2, 3]), 0.0, epsilon = 1e-9);
    assert_abs_diff_eq!(flow.value(Y, [1, 2, 3]), -1e-3, epsilon = 1e-9);
}

/// Analytic (Ekman 1905): `u = G (1 − e^(−z/δ) cos(z/δ))` and `v = G e^(−z/δ) sin(z/δ)`.
#[test]
fn a_uniform_wind_over_sticking_ground_becomes_ekmans_spiral() {
    // With f = 1 and ν = ½ the depth δ is 1.
    let grid = Grid { cells: [2, 2, 48], spacing: [1e3, 1e3, 0.125] };
    let physics =
        Physics { viscosity: 0.5, coriolis: 1.0, ground: Ground::NoSlip, ..Physics::default() };
    let mut flow = Flow::<f64>::new(grid, physics);
    flow.start_from(|axis, _| if axis == X { 1.0 } else { 0.0 });
    run(&mut flow, 120.0, 8000, &Forcing { drive: [0.0, 1.0], ..Forcing::default() });
    for level in 0..48 {
        let height = grid.height(level);
        let (fading, (sin, cos)) = ((-height).exp(), height.sin_cos());
        assert_abs_diff_eq!(flow.value(X, [0, 0, level]), 1.0 - fading * cos, epsilon = 5e-3);
        assert_abs_diff_eq!(flow.value(Y, [0, 0, level]), fading * sin, epsilon = 5e-3);
    }
}

/// Analytic: a standing wave in stable air has the frequency `N kx / |k|`.
#[test]
fn an_internal_wave_has_its_frequency() {
    let (grid, lapse_rate) = (Grid::filling([2000.0, 100.0, 500.0], [64, 2, 32]), 0.01);
    let (kx, kz) = (TAU / 2000.0, PI / 500.0);
    let frequency = (BUOYANCY_PER_KELVIN * lapse_rate).sqrt() * kx / kx.hypot(kz);
    let shape = |cell| {
        let [x, _, z] = grid.node(3, cell);
        (kx * x).cos() * (kz * z).sin()
    };
    let background = |cell: [usize; 3]| lapse_rate * grid.height(cell[Z]);
    let mut flow = Flow::<f64>::new(grid, Physics { heat_flux: Some(0.0), ..Physics::default() });
    flow.start_from(
        |variable, cell| if variable == 3 { background(cell) + 1e-4 * shape(cell) } else { 0.0 },
    );
    for sixth in 1..=6 {
        run(&mut flow, TAU / frequency / 6.0, 20, &Forcing::default());
        let amplitude =
            4e4 * mean(&flow, |cell| (flow.value(3, cell) - background(cell)) * shape(cell));
        assert_abs_diff_eq!(amplitude, (TAU * f64::from(sixth) / 6.0).cos(), epsilon = 0.015);
    }
}

/// Analytic: under an insulating top the flux falls linearly, so `θ' = −Q (1 − z/H) / κ`.
#[test]
fn cooled_still_air_conducts_the_flux_of_the_ground() {
    let grid = Grid::filling([1.0; 3], [2, 2, 8]);
    let mut flow = Flow::<f64>::new(
        grid,
        Physics { viscosity: 1.0, heat_flux: Some(-2.0), ..Physics::default() },
    );
    run(&mut flow, 2.0, 500, &Forcing::default());
    for level in 1..8 {
        let gradient = 8.0 * (flow.value(3, [0, 0, level]) - flow.value(3, [0, 0, level - 1]));
        assert_abs_diff_eq!(gradient, 2.0 * (1.0 - level as f64 / 8.0), epsilon = 1e-6);
    }
    assert_abs_diff_eq!(mean(&flow, |cell| flow.value(3, cell)), 0.0, epsilon = 1e-12);
}

/// Analytic: the box loses momentum by the stress `(κ U / ln(z/z0))²`, against the wind.
#[test]
fn rough_ground_drags_as_the_log_law_says() {
    let ground = Ground::Rough { roughness: 0.01, log_height: 4.0, shear: 1.0 };
    let mut flow = Flow::<f64>::new(uneven(), Physics { ground, ..Physics::default() });
    flow.start_from(|axis, _| [4.0, -3.0, 0.0][axis]);
    flow.step(1e-6, &Forcing::default());
    let stress =
        |axis: usize, start: f64| 7.0 * (start - mean(&flow, |cell| flow.value(axis, cell))) / 1e-6;
    assert_abs_diff_eq!(stress(X, 4.0), 0.25 * 0.8, epsilon = 1e-5);
    assert_abs_diff_eq!(stress(Y, -3.0), -0.25 * 0.6, epsilon = 1e-5);
}

/// The viscosity and the diffusivity of heat in cells of 2 m, where `∂ₖuᵢ` is `gradient[k][i]`.
fn mixing(subgrid: Subgrid, gradient: [[f64; 3]; 3], lapse_rate: f64) -> [f64; 2] {
    let grid = Grid { cells: [4, 4, 3], spacing: [2.0; 3] };
    let mut levels = [0, 1, 2].map(|_| Level::<f64>::zeros(&grid, true));
    for cell @ [column, row, level] in cells(&grid) {
        for (variable, plane) in levels[level].planes_mut().enumerate() {
            let node = grid.node(variable, cell);
            plane[grid.row(row).start + column] = match variable {
                3 => lapse_rate * node[Z],
                _ => [X, Y, Z].iter().map(|&axis| gradient[axis][variable] * node[axis]).sum(),
            };
        }
    }
    let mut centres = Centres::new(&grid, true);
    centres.fill(
        &grid,
        &Physics { subgrid: Some(subgrid), ..Physics::default() },
        1,
        levels.each_ref(),
    );
    let entry = grid.row(1).start + 1;
    [centres.viscosity[entry], centres.diffusivity.unwrap()[entry]]
}

/// Analytic, from each model's formula.
#[test]
fn the_subgrid_models_have_their_values_in_even_gradients() {
    let shear = [[0.0; 3], [0.0; 3], [0.5, 0.0, 0.0]];
    let squeezed = [[-2.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let stretched = squeezed.map(|row| row.map(|rate: f64| -rate));
    assert_eq!(mixing(Subgrid::MinimumDissipation, shear, 0.0)[0], 0.0);
    assert_eq!(mixing(Subgrid::MinimumDissipation, stretched, 0.0)[0], 0.0);
    // −⅓ · 4 · (−8 + 1 + 1) / 6
    assert_abs_diff_eq!(
        mixing(Subgrid::MinimumDissipation, squeezed, 0.0)[0],
        4.0 / 3.0,
        epsilon = 1e-12
    );
    // With ∂z u = 1 too, the term of z is Sxx + 2 Sxz + Szz = 0, and the squares sum to 7.
    let both = [squeezed[X], squeezed[Y], [1.0, 0.0, 1.0]];
    assert_abs_diff_eq!(
        mixing(Subgrid::MinimumDissipation, both, 0.0)[0],
        4.0 / 3.0 * 7.0 / 7.0,
        epsilon = 1e-12
    );

    let viscosity = (0.168_f64 * 2.0).powi(2) * 0.5;
    let [neutral, unstable, stable] =
        [0.0, -1.0, 1.0].map(|lapse| mixing(Subgrid::Smagorinsky, shear, lapse));
    assert_abs_diff_eq!(neutral[0], viscosity, epsilon = 1e-12);
    assert_abs_diff_eq!(neutral[1], 3.0 * viscosity, epsilon = 1e-12);
    assert_abs_diff_eq!(unstable[1], 3.0 * viscosity, epsilon = 1e-12);
    let length = 7.6 * viscosity / 2.0 / (9.81_f64 / 300.0).sqrt();
    assert_abs_diff_eq!(stable[1], viscosity * (1.0 + 2.0 * length / 2.0), epsilon = 1e-12);
}

#[test]
fn a_spread_force_gives_exactly_its_momentum_even_across_the_edges_and_at_the_ground() {
    let mut flow = Flow::<f64>::new(uneven(), Physics::default());
    let mut force = Patch::around(&uneven(), [0.2, 8.3, 0.4], [0.0; 3], 1.1);
    force.spread([0.2, 8.3, 0.4], [-3.0, 2.0, 0.0]);
    flow.step(0.1, &Forcing { forces: &[&force], ..Forcing::default() });
    let volume: f64 = uneven().size().iter().product();
    assert_abs_diff_eq!(volume * mean(&flow, |cell| flow.value(X, cell)), -0.3, epsilon = 1e-12);
    assert_abs_diff_eq!(volume * mean(&flow, |cell| flow.value(Y, cell)), 0.2, epsilon = 1e-12);
}

#[test]
fn a_step_tells_its_courant_number_and_any_nan() {
    let mut flow = Flow::<f32>::new(uneven(), Physics::default());
    flow.start_from(|axis, _| [2.0, -0.7, 0.0][axis]);
    assert_abs_diff_eq!(flow.step(0.1, &Forcing::default()), 0.3, epsilon = 1e-6);
    assert!(flow.step(0.1, &Forcing { drive: [f64::NAN, 0.0], ..Forcing::default() }).is_nan());
}
