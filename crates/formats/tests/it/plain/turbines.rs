use approx::assert_relative_eq;
use leeward_core::Turbine;
use leeward_formats::table::{self, Column, Options};
use leeward_formats::{Error, Noted};

use super::{noted, refused, shared, with_file};

fn sized() -> Options {
    Options::new().with_diameter(80.0).with_hub_height(70.0)
}

fn turbine(text: &str, options: &Options) -> Result<Noted<Turbine>, Error> {
    with_file(text, |path| table::read_turbine(path, options))
}

#[test]
fn power_comes_out_in_watts() {
    for text in [
        "Wind Speed [m/s],Power [kW],Cp [-],Thrust [kN],Ct [-],,\n5,150,0.4,1,0.8,,\n25,2000,0.1,1,0.1,,\n",
        "v;P;ct\nm/s;MW;-\n5;0,15;0,8\n25;2;0,1\n",
        "speed_kmh,power_w,thrust_coefficient\n90,2e6,0.1\n18,150000,0.8\n",
        "Speed;Power;Ct [%]\n5;150,0;80\n25;2.000;10\n",
        "ws,power,ct\n5,150000,0.8\n25,2000000,0.1\n",
    ] {
        let read = turbine(text, &sized()).unwrap_or_else(|e| panic!("{text:?}: {e}")).value;
        assert_eq!(
            [read.power(5.0), read.power(25.0), read.ct(5.0)],
            [150e3, 2e6, 0.8],
            "{text:?}"
        );
    }
}

#[test]
fn a_unit_of_power_is_inferred_aloud_or_asked_for() {
    noted(&turbine("ws,power,ct\n5,150,0.8\n25,2000,0.1\n", &sized()).unwrap(), "taken in kW");
    refused(turbine("ws,power [W],ct\n5,150,0.8\n25,2000,0.1\n", &sized()), &["--power-unit"]);
    let scaled = "ws,power,ct\n5,0.075,0.8\n25,1,0.1\n";
    refused(turbine(scaled, &sized()), &["--power-unit"]);
    assert_eq!(
        turbine(scaled, &sized().with_unit(Column::Power, "MW")).unwrap().value.rated_power(),
        1e6
    );
}

#[test]
fn size_comes_from_the_file_or_is_asked_for() {
    let curve = "ws,power [kW],ct\n5,150,0.8\n25,2000,0.1\n";
    refused(turbine(curve, &Options::new()), &["--diameter", "--hub-height"]);
    for above in
        ["Rotor diameter: 80 m\nHub height = 70.5m\n", "Diameter [m],80\nHub height,70.5,m\n"]
    {
        let read = turbine(&format!("{above}{curve}"), &Options::new()).unwrap().value;
        assert_eq!((read.diameter(), read.hub_height()), (80.0, 70.5));
    }
}

#[test]
fn a_files_name_gives_the_diameter_only_if_cp_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| {
        // 0.5 * 1.225 * π * 50² * 0.45 * 10³ W is 2165 kW.
        let path = folder.path().join(name);
        std::fs::write(&path, "ws,power [kW],cp,ct\n10,2165,0.45,0.8\n20,2165,0.056,0.1\n")
            .unwrap();
        table::read_turbine(path, &Options::new().with_hub_height(90.0))
    };
    assert_eq!(read("Model_2MW_100.csv").unwrap().value.diameter(), 100.0);
    refused(read("Model_2MW_90.csv"), &["--diameter"]);
    refused(read("Model_2024.csv"), &["--diameter"]);
}

#[test]
fn coefficients_and_forces_stand_in_for_each_other() {
    let force = 0.5 * 1.225 * std::f64::consts::PI * 1600.0 * 100.0;
    let read = turbine("ws,Cp,Thrust [kN]\n5,0.4,50\n10,0.45,200\n", &sized()).unwrap().value;
    assert_relative_eq!(read.power(10.0), 0.45 * force * 10.0, max_relative = 1e-12);
    assert_relative_eq!(read.ct(10.0), 200e3 / force, max_relative = 1e-12);
    let bare = "ws,kW\n5,150\n25,2000\n";
    refused(turbine(bare, &sized()), &["--ct-column", "--thrust-coefficient"]);
    assert_eq!(turbine(bare, &sized().with_thrust_coefficient(0.75)).unwrap().value.ct(9.0), 0.75);
}

#[test]
fn a_flawed_curve_is_refused_with_its_line() {
    let read = |rows: &str| turbine(&format!("ws,power [kW],ct\n5,150,0.8\n{rows}"), &sized());
    refused(read("9,900,0.8\n8,700,0.8\n"), &["line 4", "8 follows 9"]);
    refused(read("9,,0.8\n"), &["line 3", "`power [kW]`"]);
    refused(read("9,-999,0.8\n"), &["line 3", "-999"]);
    refused(read("9,900,\n"), &["line 3", "`ct`"]);
    refused(read("90,2000,0.1\n"), &["--curve-speed-unit"]);
}

#[test]
#[ignore = "reads ../shared"]
fn the_reference_turbines_are_read() {
    let read = |name: &str, diameter| {
        let options = Options::new().with_hub_height(150.0);
        let read = table::read_turbine(shared(&format!("user-files/{name}")), &options).unwrap();
        assert_eq!((read.value.diameter(), read.notes.len()), (diameter, 1));
        read.value
    };
    let large = read("IEA_Reference_15MW_240.csv", 240.0);
    assert_relative_eq!(large.power(4.0), 595_088.475, max_relative = 1e-12);
    assert_relative_eq!(large.rated_power(), 15e6, max_relative = 1e-3);
    let small = read("NREL_Reference_5MW_126.csv", 126.0);
    assert_eq!((small.power(3.0), small.ct(3.0)), (40_520.0, 1.132_034_888));
}
