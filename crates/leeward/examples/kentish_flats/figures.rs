//! The study's figures, written to `target/figures/kentish_flats`.

use anyhow::{Context, Result};
use leeward::design::{Design, Found};
use leeward::plot::{self, Chart, FarmPower, Figure, Map};
use leeward::storage_sizing::{Battery, Sizing, Start};
use leeward::turbulence_spectra::{Welch, Window};
use leeward::{Direction, Farm, FlowCases};
use ndarray::s;

use crate::{LITHIUM, Setting, TURBULENCE_INTENSITY};

fn save(name: &str, figure: Figure) -> Result<()> {
    Ok(figure.save(format!("target/figures/kentish_flats/{name}.svg"))?)
}

/// The rose, the histogram of deviations, a period with the battery at work, and the power spectrum.
pub fn battery(setting: &Setting, farm: &Farm, rose: &FlowCases) -> Result<()> {
    save("rose", plot::wind_rose(rose)?)?;
    let storage = setting.storage(LITHIUM, 1)?;
    let rated = storage.battery(&Design::new(farm.clone(), &setting.model, rose))?;
    let histogram = rated.rating.as_ref().context("the battery was not sampled")?.histogram();
    let (edges, percent) = (histogram.edges_pu(), histogram.shares() * 100.0);
    let chart = Chart::new(
        "Deviations without a battery",
        "Power less forecast (p.u.)",
        "Share of the time (%)",
    )
    .with_bars("", edges.slice(s![70..=130]), percent.slice(s![70..130]))
    .with_mark("Band", -0.04)
    .with_mark("Band", 0.04);
    save("deviations", chart.draw()?)?;

    // The wind of the paper's Figure 6.
    let wind = FlowCases::single(Direction::from_degrees(260.0)?, 11.0)?;
    let wind = wind.with_turbulence_intensity(TURBULENCE_INTENSITY)?;
    let design = Design::new(farm.clone(), &setting.model, &wind);
    let period = storage.series(&design, 1, 1)?;
    let battery = Battery::new(rated.power_pu, rated.energy_puh)?.with_start(Start::Foreseen);
    let run = Sizing::new(LITHIUM).dispatch(&period, &battery)?;
    let power = FarmPower::new("p.u.", period.step(), period.power_pu())
        .with_title("Two hours at 11 m/s from 260°")
        .with_band(&(&run.reference_pu() - 0.04), &(&run.reference_pu() + 0.04))
        .with_battery(run.battery_pu())
        .with_stored_energy("p.u. h", run.stored_puh());
    save("power", power.draw()?)?;

    let periods = storage.series(&design, setting.realisations, 1)?.power_pu().to_vec();
    let sampled =
        Welch::new(period.step(), 720)?.with_window(Window::Rectangular).spectrum(&periods)?;
    let closed = storage.power_spectrum(&design, 0)?;
    let chart = plot::spectra("p.u.")
        .with_title("The farm's power at 11 m/s from 260°")
        .with_line("Sampled", closed.frequencies.view(), sampled.density().slice(s![1..360]))
        .with_line("Closed form", closed.frequencies.view(), closed.density_pu2_per_hz.view());
    save("spectrum", chart.draw()?)
}

pub fn layout(name: &str, title: &str, farm: &Farm, actual: &Farm) -> Result<()> {
    save(
        name,
        Map::new(title).with_farm(farm).with_points("Actual layout", actual.positions()).draw()?,
    )
}

pub fn convergence(found: &Found) -> Result<()> {
    let layouts = found.history().iter().map(|step| step.evaluations as f64);
    let profits = found.history().iter().map(|step| step.value / 1e6);
    save("convergence", plot::convergence("Layouts tried", "Profit (M$)", layouts, profits).draw()?)
}
