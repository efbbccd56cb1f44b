//! Jobs in parts give the bits of the whole.

use leeward_core::{Farm, Point};
use leeward_design::{Objective, minimise};
use leeward_project::{AepJob, Job, OptimizeJob, PartOutcome, Project, StorageJob, WindJob, sweep};
use serde_json::{Value, json};

fn three_v80s() -> Project {
    let plant = leeward_datasets::horns_rev_1().unwrap();
    let positions = (0..3).map(|i| Point::new(400.0 * f64::from(i), 0.0)).collect();
    let row = Farm::new(plant.farm().turbine(0).clone(), positions);
    Project::new("row", row.unwrap()).with_climate(plant.climate().clone())
}

fn job<J: Job>(settings: Value) -> J {
    serde_json::from_value(settings).unwrap()
}

/// Each part, in reverse, on a project and with a result that have both travelled as text.
fn parts<J: Job>(project: &Project, job: &J) -> Vec<PartOutcome<J>> {
    let elsewhere: Project =
        serde_json::from_str(&serde_json::to_string(project).unwrap()).unwrap();
    let sent = |index| serde_json::to_string(&elsewhere.run_part(job, index).unwrap()).unwrap();
    (0..project.count_parts(job).unwrap())
        .rev()
        .map(|index| serde_json::from_str(&sent(index)).unwrap())
        .collect()
}

fn assert_divides<J: Job>(project: &Project, job: &J, count: usize) {
    let timeless = |outcome: J::Outcome| {
        let mut keys = serde_json::to_value(outcome).unwrap();
        keys.as_object_mut().unwrap().retain(|key, _| !key.ends_with("_seconds"));
        keys
    };
    let parts = parts(project, job);
    assert_eq!(parts.len(), count);
    assert_eq!(
        timeless(project.merge(job, parts, None).unwrap()),
        timeless(project.run(job).unwrap())
    );
}

#[test]
fn flow_solvers_divide_by_direction_also_beside_a_neighbour() {
    let project = three_v80s();
    let neighbour =
        Farm::new(project.farm().unwrap().turbine(0).clone(), vec![Point::new(-400.0, 0.0)]);
    let rans = json!({"model": "rans-marching", "cells-per-diameter": 4, "rans-directions": 4, "rans-speeds": 2});
    assert_divides::<AepJob>(&project.clone().with_neighbour(neighbour.unwrap()), &job(rans), 4);
    let les = json!({"model": "les", "ti": 0, "cells-per-diameter": 4, "lid": 200, "les-seconds": 10, "rans-directions": 2, "rans-speeds": 1});
    assert_divides::<AepJob>(&project, &job(les), 2);
    assert_divides::<AepJob>(&project, &job(json!({"model": "jensen"})), 1);
}

#[test]
fn a_battery_divides_by_realisations() {
    for periodic in [false, true] {
        assert_divides::<StorageJob>(
            &three_v80s(),
            &job(json!({"realisations": 4100, "periodic": periodic})),
            3,
        );
    }
    assert_divides::<StorageJob>(&three_v80s(), &job(json!({"closed-form": true})), 1);
}

#[test]
fn a_search_divides_by_starts_of_which_the_first_is_the_lone_search() {
    let project = Project::from(leeward_datasets::iea37_case_1(16).unwrap());
    let lone: OptimizeJob = job(json!({"model": "iea37", "min-spacing": 2, "evaluations": 5000}));
    let mut several = lone.clone();
    several.search.starts = Some(4);
    assert_divides(&project, &several, 4);
    let (one, best) = (project.run(&lone).unwrap(), project.run(&several).unwrap());
    assert!(best.aep_gwh >= one.aep_gwh && best.evaluations > 3 * one.evaluations);

    let refusal =
        |job: &OptimizeJob, parts| project.merge(job, parts, None).unwrap_err().to_string();
    let all = parts(&project, &several);
    assert!(refusal(&several, all[1..].to_vec()).contains("each of its 4 parts once"));
    assert!(refusal(&lone, all).contains("another job"));
    assert!(project.run_part(&several, 4).is_err());
    several.search.checkpoint = Some("never".into());
    assert!(project.run(&several).unwrap_err().to_string().contains("--starts"));
}

/// The objective alone would crowd the turbines against the border at x = −1300 m.
#[test]
fn a_search_takes_your_own_objective_and_constraint() {
    let xs = |design: &leeward_design::Design| {
        design.farm().positions().iter().map(|at| at.x).collect::<Vec<_>>()
    };
    let westmost =
        minimise("westmost", move |design| Ok(xs(design).into_iter().fold(0.0, f64::min)));
    let project = Project::from(leeward_datasets::iea37_case_1(16).unwrap())
        .with_objective(minimise("sum of x", move |design| Ok(xs(design).iter().sum())))
        .subject_to(westmost.at_least(-1100.0));
    let found =
        project.run::<OptimizeJob>(&job(json!({"min-spacing": 2, "evaluations": 8000}))).unwrap();
    assert_eq!(found.figures["objective_value"], Some(found.x.iter().sum()));
    assert!(
        found.x.iter().all(|&x| x > -1100.01) && found.x.iter().sum::<f64>() < -4000.0,
        "{:?}",
        found.x
    );
    assert!(serde_json::to_string(&project).unwrap_err().to_string().contains("sum of x"));
    let both = project.run::<OptimizeJob>(&job(json!({"objective": "noise", "min-spacing": 2})));
    let message = both.unwrap_err().to_string();
    assert!(message.contains("--objective"), "{message}");
}

#[test]
fn a_sweep_names_the_setting_that_it_cannot_vary() {
    let refusal =
        |name, values| sweep(&WindJob::default(), &[(name, values)]).unwrap_err().to_string();
    assert!(refusal("modle", vec![json!(1)]).contains("modle"));
    assert!(refusal("sectors", vec![json!("many")]).contains("sectors"));
    assert!(refusal("sectors", vec![]).contains("from 1 to"));
}
