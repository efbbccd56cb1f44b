//! `leeward flow --model les`.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use approx::assert_relative_eq;
use tempfile::TempDir;

use crate::run::{failure, fixture, json, numbers, text};

const SMALL: &str =
    "flow --model les --speed 8 --direction 270 --cells-per-diameter 4 --margins 2,2,2";

fn words<'a>(line: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    SMALL.split(' ').chain(line.split_whitespace()).chain(more.iter().copied()).collect()
}

fn path(folder: &TempDir, name: &str) -> String {
    folder.path().join(name).display().to_string()
}

#[test]
fn a_row_gives_errors_pictures_a_field_and_a_series_that_the_battery_takes() {
    let (folder, row) = (TempDir::new().unwrap(), fixture("les/row.yaml"));
    let [points, mean, last, field, series] =
        ["points.csv", "mean.svg", "last.svg", "field.vtk", "power.csv"]
            .map(|name| path(&folder, name));
    fs::write(&points, "x,y,z\n200,0,70\n-5000,0,70\n").unwrap();
    let files = ["--points", &points, "--picture", &mean, "--snapshot", &last, "--field", &field];
    let arguments =
        words("--lid 200 --les-seconds 1800 --rotation cw,ccw", &[&row, "--power-series", &series]);
    let flow = json(&[&arguments[..], &files].concat());

    let (speeds, errors) =
        (numbers(&flow["turbine_speed"]), numbers(&flow["les"]["turbine_speed_error"]));
    assert!(
        (speeds[0] - 8.0).abs() < 0.5 && speeds[1] < 7.0 && errors.iter().all(|&error| error > 0.0),
        "{flow}"
    );
    assert_relative_eq!(numbers(&flow["point_speed"])[1], 8.0, max_relative = 0.01);
    let notes = flow["notes"].to_string();
    assert!(
        notes.contains("MB") && notes.contains("should take") && notes.contains("inflow reached"),
        "{notes}"
    );
    assert_ne!(fs::read(&mean).unwrap(), fs::read(&last).unwrap());
    assert!(
        String::from_utf8_lossy(&fs::read(&field).unwrap())
            .contains("\nVECTORS last_velocity float\n")
    );
    let battery = json(&[
        "storage",
        "--power",
        &series,
        "--rated-mw",
        "6",
        "--horizon",
        "300",
        "--period",
        "600",
    ]);
    assert!(
        battery["periods"].as_f64().unwrap() >= 2.0 && battery["power_pu"].as_f64().unwrap() > 0.0,
        "{battery}"
    );
}

#[test]
fn a_run_that_is_killed_goes_on_to_the_same_bits() {
    let (folder, row) = (TempDir::new().unwrap(), fixture("les/row.yaml"));
    let (checkpoint, line) = (path(&folder, "run.les"), "--lid 200 --les-seconds 600");
    let whole = json(&words(line, &[&row]));
    let saving = words(line, &[&row, "--checkpoint", &checkpoint]);
    let mut child = Command::new(env!("CARGO_BIN_EXE_leeward"));
    child
        .args(&saving)
        .args(["--checkpoint-seconds", "0"])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = child.spawn().unwrap();
    while !fs::exists(&checkpoint).unwrap() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());

    let resumed = json(&saving);
    assert!(resumed["notes"].to_string().contains("goes on from"), "{resumed}");
    assert_eq!(
        (&resumed["turbine_power_kw"], &resumed["les"]),
        (&whole["turbine_power_kw"], &whole["les"])
    );
    assert!(failure(&[&saving[..], &["--ti", "0.12"]].concat()).contains("differs in its"));
}

#[test]
fn blades_come_from_tables_in_any_unit_or_are_built_in() {
    let (folder, lone) = (TempDir::new().unwrap(), fixture("les/nrel-5mw.yaml"));
    let [metres, millimetres, polar] =
        ["m.csv", "mm.csv", "thin.csv"].map(|name| path(&folder, name));
    fs::write(&polar, "alpha,cl,cd\n-10,-0.7,0.02\n12,1.5,0.02\n").unwrap();
    fs::write(&metres, "radius,chord,twist,airfoil\n10,4.5,13,thin\n61,2,0,thin\n").unwrap();
    fs::write(&millimetres, "r [mm];chord [mm];twist [deg]\n61000;2000;0\n10000;4500;13\n")
        .unwrap();
    let arguments = words("--uniform-inflow --lid 300 --les-seconds 5 --blades", &[]);
    let run = |more: &[&str]| json(&[&arguments[..], more, &[&lone]].concat());
    let own = run(&[&metres]);
    assert!(
        own["notes"].to_string().contains("from 10 to 63 m")
            && own["notes"].to_string().contains("flat plate")
    );
    assert_eq!(
        own["turbine_power_kw"],
        run(&[&millimetres, "--airfoil", &polar])["turbine_power_kw"]
    );
    assert_eq!(run(&["nrel-5mw"])["les"]["blade_loads"][0].as_array().unwrap().len(), 64);

    let refusal = |more: &[&str]| failure(&[&arguments[..], more, &[&lone]].concat());
    assert!(refusal(&[&millimetres]).contains("--airfoil"));
    assert!(refusal(&[&metres, "--picture", &polar]).contains("thin.csv"));
    fs::write(&metres, "r/R,chord,twist,airfoil\n0.2,4.5,13,thin\n1,2,0,thin\n").unwrap();
    assert!(refusal(&[&metres]).contains("unit"));
    fs::write(&metres, "radius,chord,twist,airfoil\n10,4.5,13,thin\n61,2,0,thick\n").unwrap();
    assert!(refusal(&[&metres]).contains("thick"));
}

#[test]
fn it_is_a_model_for_the_energy_and_bad_settings_name_their_flag() {
    let row = fixture("les/row.yaml");
    let line = "aep --model les --cells-per-diameter 4 --lid 200 --les-seconds 100";
    let energy = json(&line.split(' ').chain([row.as_str()]).collect::<Vec<_>>());
    assert!(
        energy["model"] == "les" && energy["notes"].to_string().contains("a solve by les"),
        "{energy}"
    );
    assert!(text(&words("--uniform-inflow --les-seconds 5", &[&row])).contains(" ± "));

    for (line, cause) in [
        ("--heat-flux 0.1 --obukhov-length -100", "--heat-flux"),
        ("--latitude 100", "--latitude"),
        ("--les-seconds -1", "--les-seconds"),
        ("--checkpoint-seconds 5", "--checkpoint"),
        ("--mast 0,0", "flat ground"),
        ("--lid 200 --courant 5", "blew up"),
    ] {
        let message = failure(&words(line, &[&row]));
        assert!(message.contains(cause), "{message}");
    }
    let steady = ["flow", &row, "--speed", "8", "--direction", "270"];
    assert!(failure(&[&steady[..], &["--snapshot", "never.svg"]].concat()).contains("--model les"));
    assert!(
        json(&[&steady[..], &["--seed", "1"]].concat())["notes"].to_string().contains("no effect")
    );
}
