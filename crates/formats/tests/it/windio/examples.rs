//! windIO's own examples.

use std::path::PathBuf;

use leeward_core::{Farm, Point};
use leeward_formats::windio::{Resource, System, read_farm, read_turbine};

use super::{Folder, SYSTEM, assert_says, free_power, read};

fn example(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared/windio-examples").join(name)
}

/// The YAML files of one folder, of which there must be `count`.
fn examples(folder: &str, count: usize) -> Vec<PathBuf> {
    let files = std::fs::read_dir(example(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|e| e == "yaml")).collect();
    assert_eq!(files.len(), count, "{folder}");
    files
}

#[test]
#[ignore = "reads ../shared"]
fn every_resource_gives_flow_cases() {
    let turbine = read(SYSTEM).unwrap().farm().turbine(0).clone();
    let farm = Farm::new(turbine, vec![Point::new(263_655.0, 6_506_601.0)]).unwrap();
    for file in examples("plant_energy_resource", 14) {
        let cases = Resource::read(&file).unwrap().flow_cases(&farm);
        if file.ends_with("timeseries_vertical_variation.yaml") {
            assert_says(cases.unwrap_err(), &["height is 70 m", "1 to 2 m"]);
        } else {
            let total: f64 = cases.unwrap().cases().iter().map(|case| case.probability()).sum();
            assert!((0.5..1.001).contains(&total), "{file:?}: {total}");
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn netcdf_gives_what_its_yaml_twin_gives() {
    for name in ["GriddedResource", "UniformResource", "UniformWeibullResource", "WTResource"] {
        let read = |end| {
            Resource::read(example(&format!("plant_energy_resource/{name}{end}.yaml"))).unwrap()
        };
        assert!(
            read("").climate().is_some() && read("").climate() == read("_nc").climate(),
            "{name}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn every_turbine_farm_and_site_loads() {
    for file in examples("plant_energy_turbine", 3) {
        assert!(read_turbine(file).unwrap().value.rated_power() >= 3.35e6);
    }
    let folder = Folder::new();
    for (site, farm) in
        examples("plant_energy_site", 6).iter().zip(examples("plant_wind_farm", 4).iter().cycle())
    {
        let text = format!("name: x\nsite: !include {site:?}\nwind_farm: !include {farm:?}");
        let system = System::read(folder.put("system.yaml", text)).unwrap();
        assert_eq!(system.farm(), &read_farm(farm).unwrap().value);
        assert!(!system.boundaries().is_empty());
        system.write(folder.path("out.yaml")).unwrap();
        assert_eq!(
            free_power(&System::read(folder.path("out.yaml")).unwrap()),
            free_power(&system)
        );
    }
    let two = read_farm(example("plant_wind_farm/multiple_types.yaml")).unwrap().value;
    assert_eq!((two.turbine_count(), two.types().len()), (25, 2));
}
