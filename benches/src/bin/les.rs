//! The large-eddy solver on Taylor and Green's vortex, beside OpenFOAM and the memory's bandwidth.

use anyhow::{Result, ensure};
use leeward::les::cases::TaylorGreen;
use leeward::les::{Les, Subgrid};
use leeward::prelude::*;
use leeward_benches::{fastest, number, on_threads, peak_megabytes, peer, quick};

/// CaNS at 128³, in double precision and without a subgrid model, on one core of a Zen 4.
const CANS_NANOSECONDS: f64 = 163.0;

/// The numbers that a stage moves to and from the memory for each cell. The sweep reads and writes
/// three speeds and three increments, and writes a spectrum; the elimination reads and writes that;
/// and the correction reads and writes the spectrum and the speeds.
const NUMBERS_TO_A_STAGE: f64 = 13.0 + 2.0 + 8.0;

/// The work that OpenFOAM is given: Courant number 0.5, at which it keeps the energy as we do.
const PEER_CELLS: usize = 64;
const PEER_STEPS: usize = 20;
const PEER_TIME_STEP: f64 = 0.05;

fn main() -> Result<()> {
    // First, while the process has held nothing larger.
    let [(alone, one), (together, two)] = [timed([128; 3], false, 1)?, timed([128; 3], false, 2)?];
    ensure!(alone == together, "a second thread changed the result");
    let bytes = peak_megabytes().map_or(f64::NAN, |megabytes| megabytes * 1e6 / 128f64.powi(3));
    let bandwidth = bandwidth()?;
    println!(
        "| Cells | Precision | One thread (ns) | Two (ns) | Second thread | Share of {:.1} GB/s |",
        bandwidth / 1e9
    );
    println!("|---|---|---|---|---|---|");
    let show = |cells: &str, precision: &str, size: f64, one: f64, two: f64| {
        let share = 100.0 * 3.0 * NUMBERS_TO_A_STAGE * size / (one * 1e-9) / bandwidth;
        println!(
            "| {cells} | {precision} | {one:.1} | {two:.1} | {:.2} | {share:.0} % |",
            one / two
        );
    };
    show("128³", "Single", 4.0, one, two);
    show("128³", "Double", 8.0, timed([128; 3], true, 1)?.1, timed([128; 3], true, 2)?.1);
    if !quick() {
        let tenfold = [320, 256, 256];
        show("320 × 256²", "Single", 4.0, timed(tenfold, false, 1)?.1, timed(tenfold, false, 2)?.1);
    }
    println!(
        "\nThe solver holds {bytes:.0} bytes a cell. CaNS took {CANS_NANOSECONDS} ns on another machine.\n"
    );
    beside_openfoam()?;
    if quick() { Ok(()) } else { one_turbine() }
}

/// The energy after some steps with the subgrid model, and the nanoseconds of a cell and a step.
fn timed(cells: [usize; 3], is_double: bool, threads: usize) -> Result<(f64, f64)> {
    on_threads(threads, || {
        let count: usize = cells.iter().product();
        let mut vortex = TaylorGreen::new(cells, Some(Subgrid::default()), is_double);
        let (_, seconds) = fastest((60_000_000 / count).max(3), || Ok(vortex.advance(1, 0.01)))?;
        Ok((vortex.energy(), 1e9 * seconds / count as f64))
    })
}

/// The bytes a second that one thread reads and writes, when it adds one long array to another.
fn bandwidth() -> Result<f64> {
    const COUNT: usize = 1 << 26;
    let (mut sums, terms) = (vec![1.0_f32; COUNT], vec![2.0_f32; COUNT]);
    let ((), seconds) = fastest(10, || {
        std::hint::black_box(&mut sums).iter_mut().zip(&terms).for_each(|(sum, term)| *sum += term);
        Ok(())
    })?;
    Ok((3 * COUNT * size_of::<f32>()) as f64 / seconds)
}

fn beside_openfoam() -> Result<()> {
    let arguments = [PEER_CELLS.to_string(), PEER_STEPS.to_string(), PEER_TIME_STEP.to_string()];
    let answer = peer("pimple.py", &arguments.each_ref().map(String::as_str))?;
    if let Some(lacking) = answer["lacking"].as_str() {
        println!("OpenFOAM is left out: {lacking}\n");
        return Ok(());
    }
    let theirs = number(&answer, "seconds")?;
    println!(
        "| Taylor-Green, {PEER_CELLS}³, Smagorinsky | Seconds | Ratio | Energy |\n|---|---|---|---|"
    );
    println!("| pimpleFoam | {theirs:.1} | | {:.5} |", number(&answer, "energy")?);
    for (precision, is_double) in [("single", false), ("double", true)] {
        let (energy, seconds) = on_threads(1, || {
            let mut vortex =
                TaylorGreen::new([PEER_CELLS; 3], Some(Subgrid::Smagorinsky), is_double);
            let (_, seconds) = fastest(1, || Ok(vortex.advance(PEER_STEPS, PEER_TIME_STEP)))?;
            Ok((vortex.energy(), seconds))
        })?;
        println!("| Ours, {precision} | {seconds:.2} | {:.0} | {energy:.5} |", theirs / seconds);
    }
    Ok(())
}

/// A V80 with the default settings, from the spin-up on.
fn one_turbine() -> Result<()> {
    let lone = Farm::new(datasets::turbines::vestas_v80()?, vec![Point::default()])?;
    let wind =
        FlowCase::new(Direction::from_degrees(270.0)?, 8.0, 1.0)?.with_turbulence_intensity(0.1)?;
    let (plan, (run, seconds)) = on_threads(2, || {
        let plan = Les::new().plan(&lone, &FlowCases::new(vec![wind])?, &[])?;
        Ok((plan, fastest(1, || Ok(Les::new().simulate(&lone, &wind)?))?))
    })?;
    println!(
        "\nOne turbine is {plan}.\nOn two threads it took {seconds:.0} s, and met {:.2} m/s.",
        run.turbines()[0].speed
    );
    Ok(())
}
