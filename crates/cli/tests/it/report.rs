//! `leeward report`. Its numbers are held to those of the other commands.

use std::fs;

use crate::run::{failure, fixture, json};

const AWKWARD: &str = "R&D <b>Nord</b>";
const ESCAPED: &str = "R&amp;D &lt;b&gt;Nord&lt;/b&gt;";

fn assert_shows(html: &str, texts: &[&str]) {
    for text in texts {
        assert!(html.contains(text), "the report lacks {text}");
    }
    for text in ["<script", " src=", "<link", "url(", "NaN", "<b>"] {
        assert!(!html.contains(text), "the report holds {text}");
    }
}

#[test]
fn a_report_stands_alone_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (system, out) = (path("farm.yaml"), path("report.html"));
    let original = fs::read_to_string(fixture("cases/iea37-16.yaml")).unwrap();
    let renamed = original.lines().map(|line| match line.split_once("name:") {
        Some((indent, _)) if indent.trim().is_empty() => format!("{indent}name: \"{AWKWARD}\"\n"),
        _ => format!("{line}\n"),
    });
    fs::write(&system, renamed.collect::<String>()).unwrap();

    let result = json(&["report", &system, "--model", "iea37", "--out", &out]);
    assert_eq!(result["aep_gwh"], json(&["aep", &system, "--model", "iea37"])["aep_gwh"]);
    let html = fs::read_to_string(&out).unwrap();
    // Published: IEA Task 37 gives 366,941.57 MWh for this layout.
    assert_shows(
        &html,
        &["366.94 GWh", ESCAPED, "iea37", "Wind rose", "Flow at 110 m", "Wake loss (%)"],
    );
    assert_eq!(html.matches("<tr>").count(), (1 + 1) + (1 + 16));
    assert!(!html.contains(">Battery<") && !html.contains(">Cables<") && !html.contains(">Noise<"));
    assert!(!html.contains(&path("")) && html.len() < 400_000, "{} bytes", html.len());
}

#[test]
fn cables_noise_and_a_battery_are_added_by_their_flags() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (system, houses, out) =
        (fixture("cases/iea37-16.yaml"), path("houses.csv"), path("report.html"));
    fs::write(&houses, format!("name,x,y\n{AWKWARD},1900,0\nFar,0,-3000\n")).unwrap();
    let noise = ["--receptors", &houses, "--sound-power", "105", "--limit", "35"];
    let cables = ["--substation=300,200", "--capacity", "6", "--voltage", "33"];
    let battery = ["--band", "0.05"];
    json(&[&["report", &system, "--out", &out][..], &noise, &cables, &battery].concat());

    let level = json(&[&["noise", &system][..], &noise].concat())["level_dba"][0].as_f64().unwrap();
    let power = json(&[&["storage", &system][..], &battery].concat())["power_mw"].as_f64().unwrap();
    let (level, power) = (format!("{level:.1} dB(A)"), format!("{power:.2} MW"));
    assert_shows(
        &fs::read_to_string(&out).unwrap(),
        &[&level, &power, ESCAPED, "Substation", "Losses a year", "Delivered"],
    );
}

#[test]
fn a_failure_leaves_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (system, out) = (path("farm.yaml"), path("report.html"));
    fs::copy(fixture("cases/iea37-16.yaml"), &system).unwrap();
    fs::write(&out, "an older report").unwrap();
    assert!(failure(&["report", &system, "--out", &system]).contains("one of the inputs"));
    assert!(
        failure(&["report", &system, "--out", &out, "--flow-speed", "900"])
            .contains("--flow-speed")
    );
    assert!(
        failure(&["report", &system, "--out", &out, "--capacity", "5"]).contains("--substation")
    );
    assert_eq!(fs::read(&system).unwrap(), fs::read(fixture("cases/iea37-16.yaml")).unwrap());
    assert_eq!(fs::read_to_string(&out).unwrap(), "an older report");
}
