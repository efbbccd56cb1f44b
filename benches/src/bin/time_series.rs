//! Ten-minute records on Horns Rev 1, from the file to the annual energy, beside PyWake's
//! time-series mode. Both run on one thread, and neither rounds or bins a record.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use leeward::formats::table::{Options, read_wind};
use leeward::wake_models::WakeModel;
use leeward::{Farm, FlowCases, datasets};
use leeward_benches::{fastest, number, on_threads, peer, quick};
use rand::RngExt;
use rand_distr::StandardNormal;
use serde_json::{Value, json};

const YEAR: usize = 52_560;
const MODELS: [&str; 3] = ["jensen", "bastankhah2014", "niayifar2016"];

/// Writes `count` records: the wind's two components wander about a south-westerly mean, with a
/// memory of half a day, so speeds are near Rayleigh's with a mean of 9.5 m/s.
fn write_records(path: &Path, count: usize) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let mut random = leeward::core::stream(6, 0);
    let (memory, mut gust) = (0.986_f64, [0.0_f64; 2]);
    let mut time = jiff::civil::date(2011, 1, 1).at(0, 0, 0, 0);
    writeln!(file, "Timestamp,Speed,Direction,TI")?;
    for _ in 0..count {
        let kick = 7.0 * (1.0 - memory * memory).sqrt();
        gust = gust.map(|old| memory * old + kick * random.sample::<f64, _>(StandardNormal));
        let (west, south) = (3.5 + gust[0], 2.0 + gust[1]);
        let (speed, direction) = (west.hypot(south), 180.0 + west.atan2(south).to_degrees());
        let intensity = 0.05 + 0.05 * random.random::<f64>();
        writeln!(file, "{time},{speed:.3},{direction:.6},{intensity:.4}")?;
        time += jiff::SignedDuration::from_mins(10);
    }
    Ok(file.flush()?)
}

fn cases(path: &Path, farm: &Farm) -> Result<FlowCases> {
    Ok(read_wind(path, &Options::new())?.value.climate.flow_cases(farm)?)
}

/// Our energy, times and peak memory for one file, measured in a process that does nothing else.
fn measure(path: &Path, model: &str, repeats: usize) -> Result<Value> {
    let (farm, model) = (datasets::horns_rev_1()?.farm().clone(), WakeModel::preset(model)?);
    on_threads(1, || {
        let reading = fastest(repeats, || cases(path, &farm).map(drop))?.1;
        let (gwh, seconds) =
            fastest(repeats, || Ok(model.aep(&farm, &cases(path, &farm)?)?.gwh()))?;

        Ok(
            json!({"gwh": gwh, "seconds": seconds, "reading": reading, "megabytes": leeward_benches::peak_megabytes()}),
        )
    })
}

fn in_child(path: &str, model: &str, repeats: usize) -> Result<Value> {
    let arguments = ["--measure", path, model, &repeats.to_string()];
    let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn main() -> Result<()> {
    if let [_, flag, path, model, repeats] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--measure"
    {
        println!("{}", measure(Path::new(path), model, repeats.parse()?)?);
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let inside = |name: &str| {
        folder.path().join(name).into_os_string().into_string().ok().context("the path is not text")
    };
    let (short, long, site) = (inside("short.csv")?, inside("long.csv")?, inside("farm.json")?);
    let count = if quick() { YEAR / 12 } else { YEAR };
    write_records(Path::new(&short), count)?;
    write_records(Path::new(&long), 10 * count)?;

    let farm = datasets::horns_rev_1()?.farm().clone();
    let turbine = farm.turbine(0);
    let speeds = turbine.ct_curve().speeds();
    let (x, y): (Vec<f64>, Vec<f64>) = farm.positions().iter().map(|p| (p.x, p.y)).unzip();
    let description = json!({
        "x": x, "y": y, "diameter": turbine.diameter(), "hub_height": turbine.hub_height(),
        "speeds": speeds, "ct": turbine.ct_curve().values(),
        "power": speeds.iter().map(|&speed| turbine.power(speed)).collect::<Vec<_>>(),
    });
    std::fs::write(&site, description.to_string())?;

    println!(
        "Horns Rev 1, {count} records and ten times as many, from the file to the AEP, on one thread\n"
    );
    println!(
        "| Model | Leeward (s) | Of which reading (s) | PyWake (s) | Ratio | AEP differs \
         by | Ten times the records (s) | Growth | Their peak memory (MB) |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for model in MODELS {
        let (ours, tenfold) = (in_child(&short, model, 5)?, in_child(&long, model, 1)?);
        let theirs = peer("time_series.py", &[&site, &short, model])?;
        let (seconds, peer_seconds) = (number(&ours, "seconds")?, number(&theirs, "seconds")?);
        let (reading, long_seconds) = (number(&ours, "reading")?, number(&tenfold, "seconds")?);
        let difference = (number(&ours, "gwh")? / number(&theirs, "aep_gwh")? - 1.0).abs();
        let memory =
            tenfold["megabytes"].as_f64().map_or_else(|| "unknown".into(), |mb| format!("{mb:.0}"));
        let (ratio, growth) = (peer_seconds / seconds, long_seconds / seconds);
        println!(
            "| `{model}` | {seconds:.3} | {reading:.3} | {peer_seconds:.1} | {ratio:.0} \
             | {difference:.0e} | {long_seconds:.2} | {growth:.1} | {memory} |"
        );
        ensure!(difference < 1e-6, "{model} disagrees with PyWake");
    }
    Ok(())
}
