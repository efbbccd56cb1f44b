//! Does a row of turbines make more power if every other rotor turns the other way?
//!
//! Two large-eddy simulations meet the very same turbulent inflow, so that most of the scatter
//! cancels in their difference. What is left is reported with its standard error. Pass `--quick` for a
//! short, coarse run.

use std::ops::ControlFlow;

use indicatif::ProgressBar;
use leeward::les::Rotation::{Anticlockwise, Clockwise};
use leeward::les::{Les, Mean, Rotation, Simulation};
use leeward::prelude::*;
use ndarray::Axis;

/// Diameters between the turbines: those of Lillgrund's rows from the south-west.
const SPACING: f64 = 4.3;
const TURBINES: u8 = 4;

fn main() -> anyhow::Result<()> {
    let quick = std::env::args().any(|argument| argument == "--quick");
    let turbine = datasets::turbines::siemens_swt_2_3_93()?;
    let gap = SPACING * turbine.diameter();
    let row = Farm::new(
        turbine,
        (0..TURBINES).map(|place| Point::new(gap * f64::from(place), 0.0)).collect(),
    )?;
    let wind = FlowCase::new(Direction::from_degrees(270.0)?, 9.0, 1.0)?
        .with_turbulence_intensity(0.08)?;

    // The first run saves its spun-up inflow, and the second starts from that.
    let folder = tempfile::tempdir()?;
    let mut les =
        Les::new().with_margins(3.0, 5.0, 4.0)?.with_precursor(folder.path().join("inflow.les"));
    if quick {
        les = les
            .with_cells_per_diameter(4.0)?
            .with_margins(2.0, 2.0, 2.0)?
            .with_lid(230.0)?
            .with_duration(300.0)?;
    }
    let plan = les.plan(&row, &FlowCases::new(vec![wind])?, &[])?;
    println!("Each case is {plan}.");
    plan.notes.iter().for_each(|note| println!("note: {note}"));

    let simulate = |rotations: &[Rotation]| -> anyhow::Result<Simulation> {
        let bar = ProgressBar::new(1000);
        let les = les.clone().with_rotations(rotations)?.with_observer(move |progress| {
            bar.set_position((1000.0 * progress.fraction) as u64);
            ControlFlow::Continue(())
        });
        Ok(les.simulate(&row, &wind)?)
    };
    let (alike, alternate) = (simulate(&[Clockwise])?, simulate(&[Clockwise, Anticlockwise])?);
    anyhow::ensure!(alike.inflow() == alternate.inflow(), "the two runs met different winds");
    println!(
        "The inflow reached a turbulence intensity of {:.3}.",
        alike.inflow().turbulence_intensity
    );
    alike.notes().iter().for_each(|note| println!("note: {note}"));

    println!(
        "\n{:<8} {:>20} {:>20} {:>16}",
        "Turbine", "All clockwise (kW)", "Alternate (kW)", "Difference (kW)"
    );
    let (before, after) = (&alike.power() / 1e3, &alternate.power() / 1e3);
    let gain = &after - &before;
    for turbine in 0..row.turbine_count() {
        let mean = |power: &ndarray::Array2<f64>| {
            Mean::of(&power.column(turbine).to_vec()).map(|mean| format!("{mean:.1}"))
        };
        println!(
            "{:<8} {:>20} {:>20} {:>16}",
            turbine + 1,
            mean(&before)?,
            mean(&after)?,
            mean(&gain)?
        );
    }

    let percent = gain.sum_axis(Axis(1)) * 100.0 / (alike.farm_power().value / 1e3);
    let difference = Mean::of(&percent.to_vec())?;
    println!("\nReversing every other rotor changes the row's power by {difference:.2} %.");
    match difference.is_significant() {
        true => println!("That is significant at 95 %."),
        false => {
            println!("That is not significant at 95 %: this run cannot tell it from no change.")
        }
    }
    Ok(())
}
