//! `leeward noise`.

use std::fs;

use approx::assert_abs_diff_eq;
use leeward::formats::windio::System;
use leeward::{Farm, Point};
use tempfile::TempDir;

use crate::run::{failure, fixture, json, numbers, text};

/// A folder with a system of V80s at `hub_height`, and a file of receptors.
fn site(turbines: &[(f64, f64)], hub_height: f64, receptors: &str) -> (TempDir, [String; 2]) {
    let folder = tempfile::tempdir().unwrap();
    let paths =
        ["system.yaml", "houses.csv"].map(|name| folder.path().join(name).display().to_string());
    let system = System::read(fixture("cases/hornsrev1.yaml")).unwrap();
    let turbine = system.farm().turbine(0).with_hub_height(hub_height).unwrap();
    let farm = Farm::new(turbine, turbines.iter().map(|&at| Point::from(at)).collect()).unwrap();
    system.with_farm(&farm).unwrap().write(&paths[0]).unwrap();
    fs::write(&paths[1], receptors).unwrap();
    (folder, paths)
}

fn command<'a>(paths: &'a [String; 2], flags: &[&'a str]) -> Vec<&'a str> {
    [&["noise", &paths[0], "--receptors", &paths[1]], flags].concat()
}

/// Published: ISO/TR 17534-3, cases T01, T04, T05 and T06.
#[test]
fn the_standards_cases_are_reproduced() {
    let (_folder, paths) = site(&[(10.0, 10.0)], 1.0, "x,y,height\n200,50,4\n");
    let common =
        ["--sound-power", "93,93,93,93,93,93,93,93", "--unweighted", "--temperature", "20"];
    for (flags, expected) in [
        (&["--ground", "0"][..], 44.29),
        (&["--ground", "0.2,0.426,0.67"], 42.23),
        (&["--propagation", "alternative"], 39.30),
        (&["--ground", "0.9,0.599,0.372", "--receptor-ground", "10"], 40.59),
    ] {
        let result = json(&command(&paths, &[&common, flags].concat()));
        assert_abs_diff_eq!(numbers(&result["level_dba"])[0], expected, epsilon = 0.05);
    }
    let walled =
        json(&command(&paths, &[&common[..], &["--barrier", "100,-500,100,500,8"]].concat()));
    assert!(numbers(&walled["level_dba"])[0] < 41.53 - 3.0);
}

/// The survey's case VIII, with the house at hub height so that distances are horizontal.
#[test]
fn the_surveys_case_is_reproduced_and_mapped() {
    let turbines = [(279.0, 215.0), (395.0, 821.0), (757.0, 1243.0), (1337.0, 1431.0)];
    let (folder, paths) = site(&turbines, 70.0, "name,x,y,height,limit\nFarm,1337,292,70,30\n");
    let result = json(&command(&paths, &["--propagation", "iea", "--sound-power", "100"]));
    assert_abs_diff_eq!(numbers(&result["level_dba"])[0], 31.75, epsilon = 0.005);
    assert_abs_diff_eq!(numbers(&result["turbine_level_dba"][0])[0], 26.20, epsilon = 0.005);
    assert_eq!(result["limits_exceeded"], 1);
    for (name, content) in [("map.svg", "Receptors"), ("map.csv", "level_dba")] {
        let path = folder.path().join(name).display().to_string();
        assert!(text(&command(&paths, &["--map", &path])).contains("assumed sound power 105.0"));
        assert!(fs::read_to_string(path).unwrap().contains(content));
    }
}

#[test]
fn a_sound_file_of_version_1_gives_speeds_and_modes() {
    let (_folder, paths) = site(&[(0.0, 0.0), (0.0, 3000.0)], 70.0, "x,y\n500,0\n");
    let sound = fixture("noise/sound-v1.json");
    let run = |flags: &[&str]| json(&command(&paths, &[&["--sound", &sound], flags].concat()));
    let level = |flags: &[&str]| numbers(&run(flags)["level_dba"])[0];
    // Analytic: 105 dB(A) at the loudest, and half way from 94 to 103 at 6 m/s.
    assert_abs_diff_eq!(level(&[]) - level(&["--noise-speed", "6"]), 6.5, epsilon = 1e-9);

    for (cut, mode) in [(2.0, "low"), (4.0, "night")] {
        let limit = level(&[]) - cut;
        let result = run(&["--choose-modes", "--limit", &limit.to_string()]);
        assert_eq!(result["modes"], serde_json::json!([mode, null]));
        assert!(
            numbers(&result["level_dba"])[0] <= limit
                && result["mode_loss_gwh"].as_f64() > Some(0.0)
        );
    }
    assert!(
        failure(&command(&paths, &["--sound", &sound, "--choose-modes", "--limit", "10"]))
            .contains("quietest")
    );
    assert!(failure(&command(&paths, &["--sound", &sound, "--choose-modes"])).contains("--limit"));
}

#[test]
fn bad_input_is_named() {
    let (folder, paths) = site(&[(0.0, 0.0)], 70.0, "name,x,y\nMill,500,0\n");
    let sound = folder.path().join("sound.json").display().to_string();
    for (content, cause) in [
        (r#"{"version": 2, "other": 1}"#, "version 2"),
        (r#"{"version": 1, "typs": []}"#, "typs"),
        (r#"{"version": 1, "types": []}"#, "it has no type"),
        (r#"{"version": 1, "types": [{"sound": {"speeds": [5], "total_dba": []}}]}"#, "1 speeds"),
    ] {
        fs::write(&sound, content).unwrap();
        let message = failure(&command(&paths, &["--sound", &sound]));
        assert!(message.contains(cause) && message.contains("sound.json"), "{message}");
    }
    for (flags, cause) in [
        (&["--humidity", "120"][..], "between 0 and 100 %"),
        (&["--humidity", "-5"], "between 0 and 100 %"),
        (&["--ground", "2"], "ground factor"),
        (&["--map", &paths[1]], "is an input"),
        (&["--sound-power", "100,100"], "eight octaves"),
        (&["--turbine-ground", "1,2"], "--turbine-ground"),
    ] {
        assert!(failure(&command(&paths, flags)).contains(cause), "{flags:?}");
    }
    assert!(failure(&["noise", &paths[0]]).contains("--receptors"));
    fs::write(&paths[1], "name,x,y\nMill,0,0\n").unwrap();
    assert!(failure(&command(&paths, &[])).contains("receptor `Mill`: it is on top of turbine 0"));
}
