//! The survey's searches. Expected values come from enumerating every layout of small cases.

use std::ops::ControlFlow;
use std::time::Duration;

use approx::assert_relative_eq;
use leeward_core::{Direction, Farm, FlowCase, FlowCases, Point, Turbine};
use leeward_design::survey::Survey;
use leeward_design::{Design, Energy, Error, Found, Objective, Site, Spacing, maximise, minimise};
use leeward_optimizers::{Annealing, Budget, Checkpoint, Progress, Run, Stop};
use leeward_wake_models::WakeModel;
use leeward_wake_models::deficit::Jensen;

const ROUGHNESS: f64 = 0.3;
const MINUTE: Duration = Duration::from_secs(60);

/// Twelve candidates 200 m apart, in an uneven wind.
struct Case {
    site: Site,
    cases: FlowCases,
    model: WakeModel,
}

fn turbine() -> Turbine {
    leeward_datasets::turbines::vestas_v80().unwrap()
}

fn run(evaluations: u64) -> Run<'static> {
    Run::new(Budget::evaluations(evaluations)).with_seed(1)
}

impl Case {
    fn new(spacing: f64, winds: &[(f64, f64)]) -> Self {
        let site = Site::rectangle(Point::new(0.0, 0.0), Point::new(600.0, 400.0)).unwrap();
        let case = |&(degrees, share)| {
            FlowCase::new(Direction::from_degrees(degrees).unwrap(), 9.0, share).unwrap()
        };
        Self {
            site: site.with_spacing(Spacing::metres(spacing).unwrap()),
            cases: FlowCases::new(winds.iter().map(case).collect()).unwrap(),
            model: WakeModel::new(
                Jensen::new(0.5 / (turbine().hub_height() / ROUGHNESS).ln()).unwrap(),
            ),
        }
    }

    fn usual(spacing: f64) -> Self {
        Self::new(spacing, &[(265.0, 0.5), (230.0, 0.3), (10.0, 0.2)])
    }

    fn candidates(&self) -> Vec<Point> {
        (0..12).map(|i| Point::new(200.0 * f64::from(i % 4), 200.0 * f64::from(i / 4))).collect()
    }

    fn survey<'a>(&self, objective: impl Objective + 'a) -> Survey<'a> {
        Survey::new(turbine(), &self.site, self.candidates(), &self.model, &self.cases, objective)
            .unwrap()
    }

    fn design(&self, layout: &[Point]) -> Design {
        Design::new(Farm::new(turbine(), layout.to_vec()).unwrap(), &self.model, &self.cases)
    }

    fn gwh(&self, layout: &[Point]) -> f64 {
        self.design(layout).aep().unwrap().gwh()
    }

    /// Every layout of `count` turbines that keeps the spacing.
    fn layouts(&self, count: u32) -> Vec<Vec<Point>> {
        let all = self.candidates();
        let masks = (1..1u32 << all.len()).filter(|mask| mask.count_ones() == count);
        let layouts = masks.map(|mask| {
            (0..all.len()).filter(|i| mask >> i & 1 == 1).map(|i| all[i]).collect::<Vec<_>>()
        });
        layouts.filter(|layout| self.site.check(self.design(layout).farm()).is_ok()).collect()
    }

    fn best(&self, count: u32, score: impl Fn(&[Point]) -> f64) -> f64 {
        self.layouts(count).iter().map(|layout| score(layout)).fold(f64::MIN, f64::max)
    }
}

fn assert_value(found: &Found, expected: f64) {
    assert_relative_eq!(found.value(), expected, max_relative = 1e-12);
}

#[test]
fn each_greedy_stage_is_the_best_addition() {
    let case = Case::usual(200.0);
    let found = case.survey(Energy).greedy(5..=5, run(1000)).unwrap();
    assert_eq!((found.stop(), found.evaluations()), (Stop::Converged, 12 + 11 + 10 + 9 + 8));
    let placed = found.farm().positions();
    for count in 1..=5 {
        let extends =
            |layout: &[Point]| placed[..count - 1].iter().all(|point| layout.contains(point));
        let best =
            case.best(count as u32, |layout| if extends(layout) { case.gwh(layout) } else { 0.0 });
        assert_relative_eq!(case.gwh(&placed[..count]), best, max_relative = 1e-12);
    }
}

#[test]
fn greedy_finishes_its_layout_on_any_budget() {
    for limit in [1, 2, 13, 30] {
        let found = Case::usual(200.0).survey(Energy).greedy(5..=5, run(limit)).unwrap();
        assert_eq!((found.farm().turbine_count(), found.evaluations()), (5, limit));
        assert_eq!(found.stop(), Stop::Evaluations);
    }
}

#[test]
fn annealing_finds_the_best_number_and_places() {
    let case = Case::usual(200.0);
    let cost = 0.7 * case.gwh(&[Point::default()]);
    let profit = || {
        maximise("profit", move |d: &Design| {
            Ok(d.aep()?.gwh() - cost * d.farm().turbine_count() as f64)
        })
    };
    let bests =
        (1..=12).map(|n| (case.best(n, |layout| case.gwh(layout)) - cost * f64::from(n), n));
    let (best, count) = bests.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    assert!((3..10).contains(&count));
    let found = case.survey(profit()).anneal(1..=12, Annealing::new(), run(6000)).unwrap();
    assert_value(&found, best);
    assert_eq!(found.history().last().unwrap().value, found.value());
    let greedy = case.survey(profit()).greedy(1..=usize::MAX, run(1000)).unwrap();
    assert!(greedy.value() <= best + 1e-9 && greedy.farm().turbine_count() < 12);
}

#[test]
fn annealing_and_ants_obey_a_constraint() {
    let case = Case::usual(200.0);
    let easting = |layout: &[Point]| layout.iter().map(|point| point.x).sum::<f64>();
    let best = case.best(3, |layout| if easting(layout) <= 200.0 { case.gwh(layout) } else { 0.0 });
    let limit = |most| {
        minimise("easting", move |d: &Design| Ok(easting(d.farm().positions()))).at_most(most)
    };
    let survey = case.survey(Energy).subject_to(limit(200.0));
    assert_value(&survey.anneal(3..=3, Annealing::new(), run(2000)).unwrap(), best);
    assert!(easting(survey.ant_colony(3, run(500)).unwrap().farm().positions()) <= 200.0);
    let hopeless = case.survey(Energy).subject_to(limit(-1.0));
    for result in [
        hopeless.anneal(3..=3, Annealing::new(), run(100)),
        hopeless.ant_colony(3, run(100)),
        hopeless.greedy(3..=3, run(100)),
        hopeless.definite_points(3, ROUGHNESS),
        hopeless.integer_programme(3, MINUTE),
    ] {
        assert!(matches!(result, Err(Error::Infeasible { .. })), "{result:?}");
    }
}

#[test]
fn annealing_resumes_to_the_same_layout() {
    let folder = tempfile::tempdir().unwrap();
    let saving = || run(600).with_checkpoint(Checkpoint::new(folder.path().join("state")));
    let survey = Case::usual(150.0).survey(Energy).with_free_positions();
    let anneal = |run| survey.anneal(4..=6, Annealing::new(), run).unwrap();
    let stop = |p: &Progress| {
        if p.evaluations > 200 && p.best > 0.0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    assert_eq!(anneal(saving().with_observer(stop)).stop(), Stop::Interrupted);
    assert_eq!(anneal(saving()).farm(), anneal(run(600)).farm());
    let fewer = survey.anneal(2..=3, Annealing::new(), saving()).unwrap_err();
    assert!(fewer.to_string().contains("the checkpoint holds"), "{fewer}");
}

#[test]
fn ants_end_where_no_single_move_helps_and_some_colony_finds_the_best() {
    let case = Case::usual(200.0);
    let colonies: Vec<Found> = (0..6)
        .map(|seed| case.survey(Energy).ant_colony(4, run(600).with_seed(seed)).unwrap())
        .collect();
    for found in &colonies {
        let near = |layout: &[Point]| {
            layout.iter().filter(|p| found.farm().positions().contains(p)).count() >= 3
        };
        assert_value(
            found,
            case.best(4, |layout| if near(layout) { case.gwh(layout) } else { 0.0 }),
        );
    }
    let best = colonies.iter().max_by(|a, b| a.value().total_cmp(&b.value())).unwrap();
    assert_value(best, case.best(4, |layout| case.gwh(layout)));
    assert_eq!(case.survey(Energy).ant_colony(12, run(600)).unwrap().stop(), Stop::Converged);
}

#[test]
fn free_positions_beat_the_best_candidates_on_any_number_of_threads() {
    let case = Case::usual(200.0);
    let best = case.best(5, |layout| case.gwh(layout));
    let survey = case.survey(Energy).with_free_positions();
    assert!(survey.anneal(5..=5, Annealing::new(), run(3000)).unwrap().value() > best);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| survey.ant_colony(5, run(3000)).unwrap())
    });
    assert_eq!(one.farm(), three.farm());
    let onward = survey.with_start(one.farm().positions()).unwrap();
    assert_eq!(onward.ant_colony(5, run(1)).unwrap().farm(), one.farm());
}

#[test]
fn definite_points_are_free_of_wakes_while_any_are_left() {
    let case = Case::new(200.0, &[(270.0, 0.6), (0.0, 0.4)]);
    let found = case.survey(Energy).definite_points(3, ROUGHNESS).unwrap();
    assert_value(&found, 3.0 * case.gwh(&[Point::default()]));
    // The fourth must be shaded, and takes the best place that is left.
    let more = case.survey(Energy).definite_points(4, ROUGHNESS).unwrap();
    let extends =
        |layout: &[Point]| found.farm().positions().iter().all(|point| layout.contains(point));
    assert_value(
        &more,
        case.best(4, |layout| if extends(layout) { case.gwh(layout) } else { 0.0 }),
    );
}

#[test]
fn the_programme_is_optimal_for_its_model_of_pairs() {
    for (spacing, count) in [(200.0, 1), (200.0, 2), (200.0, 5), (200.0, 7), (250.0, 4), (250.0, 6)]
    {
        let case = Case::usual(spacing);
        let alone = case.gwh(&[Point::default()]);
        let by_pairs = |layout: &[Point]| {
            let pairs = (0..layout.len()).flat_map(|i| (0..i).map(move |j| [layout[i], layout[j]]));
            layout.len() as f64 * alone
                + pairs.map(|pair| case.gwh(&pair) - 2.0 * alone).sum::<f64>()
        };
        let found = case.survey(Energy).integer_programme(count as usize, MINUTE).unwrap();
        assert_eq!(found.stop(), Stop::Exhausted);
        assert_relative_eq!(
            by_pairs(found.farm().positions()),
            case.best(count, by_pairs),
            max_relative = 1e-7
        );
        assert_value(&found, case.gwh(found.farm().positions()));
    }
}

#[test]
fn a_programme_too_large_to_prove_returns_a_layout() {
    let case = Case::usual(100.0);
    let survey = Survey::new(
        turbine(),
        &case.site,
        case.site.grid(70.0).unwrap(),
        &case.model,
        &case.cases,
        Energy,
    );
    let found = survey.unwrap().integer_programme(12, Duration::from_millis(100)).unwrap();
    assert_eq!(found.farm().turbine_count(), 12);
    assert!(found.value() > case.gwh(&case.candidates()));
}

#[test]
fn bad_input_is_named() {
    let case = Case::usual(250.0);
    assert!(case.layouts(7).is_empty());
    let survey = case.survey(Energy);
    for result in [
        survey.greedy(7..=7, run(100)),
        survey.anneal(7..=9, Annealing::new(), run(100)),
        survey.ant_colony(7, run(100)),
        survey.definite_points(7, ROUGHNESS),
        survey.integer_programme(7, MINUTE),
    ] {
        assert!(matches!(result, Err(Error::SiteTooSmall { turbines: 7, .. })), "{result:?}");
    }
    let stray = Survey::new(
        turbine(),
        &case.site,
        vec![Point::new(-5.0, 0.0)],
        &case.model,
        &case.cases,
        Energy,
    );
    for (error, expected) in [
        (stray.err(), "candidate 0"),
        (survey.greedy(0..=3, run(9)).err(), "number of turbines"),
        (survey.definite_points(2, 500.0).err(), "roughness"),
        (case.survey(Energy).with_start(&case.candidates()).err(), "too close"),
    ] {
        assert!(error.unwrap().to_string().contains(expected), "{expected}");
    }
}
