//! `--layout`, `--turbine` and `--wind`. Expected energies are analytic.

use approx::assert_relative_eq;

use super::{Folder, notes, number};
use crate::run::{failure, fixture, json, numbers, shared};

/// 100 kW for each m/s up to 20, so a steady 10 m/s gives 8.76 GWh, and a Ct of 0.75.
const CURVE: &str =
    "Diameter: 80\nHub height: 70\nws,power [kW],ct\n0,0,0.75\n20,2000,0.75\n25,2000,0.75\n";

/// The arguments for a layout and wind, with `more` after them.
fn site(folder: &Folder, layout: &str, wind: &str, more: &[&str]) -> Vec<String> {
    let files = [
        ("--layout", "layout.csv", layout),
        ("--turbine", "small.csv", CURVE),
        ("--wind", "wind.csv", wind),
    ];
    let flags =
        files.into_iter().flat_map(|(flag, name, text)| [flag.to_owned(), folder.file(name, text)]);
    ["aep".to_owned()]
        .into_iter()
        .chain(flags)
        .chain(more.iter().map(|&word| word.to_owned()))
        .collect()
}

fn words(args: &[String]) -> Vec<&str> {
    args.iter().map(String::as_str).collect()
}

fn energies(layout: &str, wind: &str, more: &[&str]) -> Vec<f64> {
    numbers(&json(&words(&site(&Folder::new(), layout, wind, more)))["turbine_aep_gwh"])
}

fn refusal(layout: &str, wind: &str, more: &[&str]) -> String {
    failure(&words(&site(&Folder::new(), layout, wind, more)))
}

#[test]
fn records_give_the_energy_of_a_year_like_them() {
    // Half the time the second turbine is in Jensen's wake: 2a = 0.5, and D / (D + 2 k x) = 2/3.
    let expected = [8.76, 8.76 * (1.0 - 0.5 * 0.5 * 4.0 / 9.0)];
    let wind = "Speed (km/h);Direction\n36;270\n-999;270\n36;0\n";
    assert_relative_eq!(
        energies("x,y\n0,0\n500,0\n", wind, &["--model", "jensen"])[..],
        expected[..],
        max_relative = 1e-12
    );
    // 500 m along the equator.
    let degrees = "lat,lon\n0,10\n0,10.004491576\n";
    assert_relative_eq!(
        energies(degrees, wind, &["--model", "jensen"])[..],
        expected[..],
        max_relative = 1e-7
    );
}

#[test]
fn shear_and_density_are_applied_only_on_request() {
    let (lone, mast) = ("x,y\n0,0\n", "Spd35m,Spd17.5m,Dir\n10,8,270\n");
    let energy =
        |more: &[&str]| energies(lone, mast, &[&["--speed", "Spd35m"], more].concat())[0] / 8.76;
    assert_relative_eq!(energy(&[]), 1.0, max_relative = 1e-12);
    assert!(
        notes(&words(&site(&Folder::new(), lone, mast, &["--speed", "1"]))).contains("--shear")
    );
    assert_relative_eq!(energy(&["--shear", "fit"]), 1.25, max_relative = 1e-12);
    assert_relative_eq!(energy(&["--shear", "fit-log"]), 1.2, max_relative = 1e-12);
    assert_relative_eq!(
        energy(&["--shear", "0.5", "--measurement-height", "25", "--hub-height", "49"]),
        1.4,
        max_relative = 1e-12
    );
    assert_relative_eq!(energy(&["--air-density", "0.893025"]), 0.9, max_relative = 1e-12);
    assert!(refusal(lone, "ws,wd\n10,0\n", &["--shear", "0.1"]).contains("--measurement-height"));
}

#[test]
fn a_layout_chooses_among_turbines_and_towers() {
    let folder = Folder::new();
    let large = folder.file("Large.csv", &CURVE.replace("2000", "4000").replace("80", "120"));
    let layout = "x,y,type,hub height\n0,0,LARGE,100\n900,0,small,100\n1800,0,small,25\n";
    let (wind, shear) = ("ws100,wd\n10,0\n", ["--shear", "0.5"]);
    let found = energies(layout, wind, &[&["--turbine", &large][..], &shear].concat());
    assert_relative_eq!(found[..], [17.52, 8.76, 4.38][..], max_relative = 1e-12);
    assert!(refusal(layout, wind, &[]).contains("--type-column none"));
    assert!(
        refusal(&layout.replace("LARGE", "other"), wind, &["--turbine", &large])
            .contains("\"other\"")
    );
}

#[test]
fn a_hub_height_is_needed_only_where_it_matters() {
    let folder = Folder::new();
    let args = site(&folder, "x,y\n0,0\n", "ws100,wd\n10,0\n", &[]);
    folder.file("small.csv", &CURVE.replace("Hub height: 70\n", ""));
    assert_relative_eq!(number(&json(&words(&args)), "aep_gwh"), 8.76, max_relative = 1e-12);
    assert!(notes(&words(&args)).contains("--hub-height"));
    assert!(failure(&[&words(&args)[..], &["--shear", "0.1"]].concat()).contains("--hub-height"));
}

#[test]
fn layouts_that_cannot_be_metres_are_refused() {
    let wind = "ws,wd\n10,0\n";
    let kilometres = "x,y\n0,0\n7,0\n";
    assert!(refusal(kilometres, wind, &[]).contains("--coordinate-unit"));
    assert_eq!(energies(kilometres, wind, &["--coordinate-unit", "km"]).len(), 2);
    assert!(refusal("id,x,y\nA7,0,0\nB2,0,0\n", wind, &[]).contains("turbines A7 and B2"));
}

#[test]
fn binning_and_fitting_change_the_energy_little() {
    let [layout, turbine, mast] =
        ["layout.csv", "turbine.csv", "mast.csv"].map(|name| fixture(&format!("tutorial/{name}")));
    let args = ["aep", "--layout", &layout, "--turbine", &turbine, "--wind", &mast, "--speed", "2"];
    let energy = |more: &[&str]| number(&json(&[&args[..], more].concat()), "aep_gwh");
    for form in ["table", "weibull"] {
        assert_relative_eq!(energy(&["--wind-as", form]), energy(&[]), max_relative = 0.02);
    }
}

#[test]
fn flags_replace_parts_of_a_system() {
    let folder = Folder::new();
    let (system, wind) = (fixture("cases/hornsrev1.yaml"), folder.file("w.csv", "ws,wd\n8,270\n"));
    let result =
        json(&["aep", &system, "--wind", &wind, "--layout", &folder.file("l.csv", "x,y\n0,0\n")]);
    // The V80 makes 696 kW at 8 m/s.
    assert_relative_eq!(number(&result, "aep_gwh"), 0.696 * 8.76, max_relative = 1e-12);
    let result =
        json(&["aep", &system, "--wind", &wind, "--turbine", &folder.file("t.csv", CURVE)]);
    assert_relative_eq!(number(&result, "gross_aep_gwh"), 80.0 * 0.8 * 8.76, max_relative = 1e-12);
    assert!(failure(&["aep", &system, "--shear", "0.1"]).contains("--wind"));
}

#[test]
#[ignore = "reads ../shared"]
fn every_turbine_runs_in_every_wind() {
    let folder = Folder::new();
    let layout = folder.file("layout.csv", "x,y\n0,0\n1000,1500\n");
    let turbines: [(&str, &[&str], f64); 4] = [
        ("Vestas-V80.wtg", &[], 2.0),
        ("Vestas-V112.wtg", &[], 3.075),
        ("NREL_Reference_5MW_126.csv", &["--hub-height", "90"], 5.0),
        ("IEA_Reference_15MW_240.csv", &["--diameter", "240", "--hub-height", "150"], 15.0),
    ];
    let winds: [(&str, &[&str]); 3] = [
        ("winds100.tab", &[]),
        ("grid.wrg", &[]),
        ("mast-windographer.txt", &["--speed", "Spd80mN"]),
    ];
    for (turbine, size, megawatts) in turbines {
        for (wind, columns) in winds {
            let [turbine, wind] = [turbine, wind].map(|name| shared(&format!("user-files/{name}")));
            let args = ["aep", "--layout", &layout, "--turbine", &turbine, "--wind", &wind];
            let result = json(&[&args[..], size, columns].concat());
            // Mean speeds of 8.5 to 9.6 m/s give such turbines a capacity factor near a half.
            let factor = number(&result, "gross_aep_gwh") / (2.0 * 8.76 * megawatts);
            assert!((0.35..0.7).contains(&factor), "{turbine} in {wind}: {factor}");
            assert!(number(&result, "aep_gwh") <= number(&result, "gross_aep_gwh"));
        }
    }
}
