//! A noise map of Horns Rev 1 on 200 x 200 points, beside PyWake's ISO 9613 model, on one thread.

use anyhow::{Result, ensure};
use leeward::acoustics::{Atmosphere, Ground, NoiseModel, Source, Spectrum};
use leeward::datasets;
use leeward_benches::{fastest, number, peer, quick};
use serde_json::json;

const HEIGHT: f64 = 1.5;
const GROUND_FACTOR: f64 = 0.5;

fn main() -> Result<()> {
    let repeats = if quick() { 1 } else { 3 };
    let site = datasets::horns_rev_1()?;
    let (turbines, hub_height) = (site.farm().positions(), site.farm().turbine(0).hub_height());
    let sound = Spectrum::typical_turbine(105.0)?;
    let axis = |start: f64| (0..200).map(|i| start + 45.0 * f64::from(i)).collect::<Vec<_>>();
    let (xs, ys) = (axis(422_200.0), axis(6_145_000.0));

    let (map, seconds) = fastest(5 * repeats, || {
        let model =
            NoiseModel::iso9613(Atmosphere::new(10.0, 70.0)?, Ground::general(GROUND_FACTOR)?);
        let sources = turbines.iter().map(|&at| Source::new(at, hub_height, sound));
        Ok(model.map(&sources.collect::<Result<Vec<_>, _>>()?, &xs, &ys, HEIGHT)?)
    })?;

    // PyWake weights nothing, so it is given the A-weighted octaves.
    let problem = json!({
        "x": turbines.iter().map(|at| at.x).collect::<Vec<_>>(),
        "y": turbines.iter().map(|at| at.y).collect::<Vec<_>>(),
        "hub_height": hub_height,
        "octaves_dba": sound.bands_dba(),
        "xs": xs,
        "ys": ys,
        "height": HEIGHT,
        "ground_factor": GROUND_FACTOR,
        "repeats": repeats,
    });
    let theirs = peer("noise.py", &[&problem.to_string()])?;
    let levels: Vec<f64> = serde_json::from_value(theirs["level_dba"].clone())?;
    ensure!(levels.len() == map.len(), "the peer's map has another size");
    let difference =
        map.iter().zip(levels).map(|(ours, theirs)| (ours - theirs).abs()).fold(0.0, f64::max);
    ensure!(difference < 0.05, "the maps differ by up to {difference} dB");

    let their_seconds = number(&theirs, "seconds")?;
    println!(
        "| Map | Leeward (ms) | PyWake (ms) | Ratio | Largest difference (dB) |\n|---|---|---|---|---|"
    );
    println!(
        "| 80 turbines, 200 x 200 points | {:.1} | {:.0} | {:.0} | {difference:.4} |",
        1e3 * seconds,
        1e3 * their_seconds,
        their_seconds / seconds
    );
    Ok(())
}
