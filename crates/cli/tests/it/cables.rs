//! `leeward cables`.

use approx::assert_relative_eq;
use leeward::formats::windio::System;
use serde_json::Value;

use crate::run::{failure, fixture, json, leeward, numbers, text};

const SUBSTATION: &str = "--substation=360150,6153900";

fn edges(result: &Value) -> Vec<(i64, i64)> {
    serde_json::from_value(result["edges"].clone()).unwrap()
}

#[test]
fn lillgrund_is_cabled_as_short_as_optiwindnet_does_it() {
    let file = fixture("cases/lillgrund.yaml");
    let result = json(&["cables", &file, SUBSTATION, "--capacity", "10", "--evaluations", "50000"]);
    let system = System::read(&file).unwrap();
    let at = |node: i64| {
        usize::try_from(node)
            .map_or((360_150.0, 6_153_900.0).into(), |i| system.farm().positions()[i])
    };
    let length: f64 = edges(&result).iter().map(|&(from, to)| at(from).distance(at(to))).sum();
    assert_eq!(edges(&result).len(), 48);
    assert_relative_eq!(result["length_m"].as_f64().unwrap(), length, max_relative = 1e-12);
    // A peer's figure: OptiWindNet 0.3.2.
    assert!(length <= 15_921.0, "{length}");
    assert!(numbers(&result["edge_load"]).iter().all(|&load| load <= 10.0));
}

#[test]
fn a_sized_network_is_written_as_windio_and_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let [out, figure] =
        ["out.yaml", "out.svg"].map(|name| folder.path().join(name).display().to_string());
    let flags = [
        "--voltage",
        "33",
        "--cable",
        "95,300,100",
        "--cable",
        "240,480,200,0.08",
        "--seconds",
        "0",
    ];
    let start = [
        "cables",
        &fixture("cases/lillgrund.yaml"),
        SUBSTATION,
        "--out",
        &out,
        "--figure",
        &figure,
    ];
    let result = json(&[&start[..], &flags].concat());
    // Analytic: √3 × 33 kV × 300 A carries seven turbines of 2.3 MW, and 480 A eleven.
    assert_eq!(result["capacity"], 11);
    let links = numbers(&result["edge_load"]).into_iter().zip(numbers(&result["edge_length_m"]));
    let cost: f64 =
        links.map(|(load, length)| length * if load > 7.0 { 200.0 } else { 100.0 }).sum();
    assert_relative_eq!(result["cost"].as_f64().unwrap(), cost, max_relative = 1e-12);
    assert!((0.1..5.0).contains(&result["loss_gwh"].as_f64().unwrap()));

    let array = System::read(&out).unwrap().collection_array().unwrap().unwrap();
    assert_eq!(array.edges.iter().map(|edge| (edge.0, edge.1)).collect::<Vec<_>>(), edges(&result));
    assert_eq!(array.cables.iter().map(|cable| cable.capacity).collect::<Vec<_>>(), [7.0, 11.0]);
    assert!(std::fs::read_to_string(figure).unwrap().contains("33 kV 240 mm2"));
    // The written system brings its substation.
    assert_eq!(
        edges(&json(&["cables", &out, "--capacity", "11", "--seconds", "0"])),
        edges(&result)
    );
}

#[test]
fn several_substations_and_detours_are_reported() {
    let file = fixture("cases/iea37-16.yaml");
    let two = [
        "--substation",
        "-900,300",
        "--substation=900,-300",
        "--capacity",
        "4",
        "--seconds",
        "0.05",
    ];
    let ends: Vec<i64> =
        edges(&json(&[&["cables", &file][..], &two].concat())).iter().map(|e| e.1).collect();
    assert!(ends.contains(&-1) && ends.contains(&-2));

    // Turbines 0, 1 and 6 lie on the x axis.
    let in_line = ["cables", &file, "--substation=2000,0", "--capacity", "1"];
    assert!(!json(&in_line)["detours"].as_array().unwrap().is_empty());
    assert!(text(&in_line).contains("detour"));
    assert!(String::from_utf8_lossy(&leeward(&in_line).stderr).contains("take a detour"));
}

#[test]
fn bad_input_is_named() {
    let file = fixture("cases/iea37-16.yaml");
    for (flags, cause) in [
        (&["--capacity", "4"][..], "--substation"),
        (&["--substation=50,50"], "--capacity"),
        (&["--substation=50", "--capacity", "4"], "X,Y"),
        (&["--substation=nan,5", "--capacity", "4"], "finite"),
        (&["--substation=0,0", "--capacity", "4"], "stand in one place"),
        (&["--substation=50,50", "--capacity", "0"], "at least one turbine"),
        (&["--substation=50,50", "--capacity", "4", "--seconds", "inf"], "time for the search"),
        (
            &["--substation=50,50", "--voltage", "10", "--cable", "50,100,1"],
            "one turbine needs 3.35 MW",
        ),
        (&["--substation=50,50", "--voltage", "33", "--capacity", "15"], "carries 14"),
        (&["--substation=50,50", "--voltage", "30"], "--cable"),
    ] {
        let message = failure(&[&["cables", &file][..], flags].concat());
        assert!(message.contains(cause), "{flags:?}: {message}");
    }
}
