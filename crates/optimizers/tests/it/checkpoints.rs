//! Saving and resuming.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use leeward_optimizers::{
    Checkpoint, Function, Genetic, Optimiser, ParticleSwarm, Problem, Progress, Run, Stop,
};

use crate::{assert_same, cube, mixed, optimisers, rosenbrock, run};

fn saving(path: &Path) -> Run<'static> {
    run(700, 5).with_checkpoint(Checkpoint::new(path))
}

fn stop_at(evaluations: u64) -> impl FnMut(&Progress) -> ControlFlow<()> {
    move |progress| {
        if progress.evaluations < evaluations {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

#[test]
fn every_optimiser_resumes_to_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    for (name, optimiser) in optimisers() {
        let path = folder.path().join(name);
        for evaluations in [1, 40, 100] {
            let outcome =
                optimiser.minimise(&mixed(), saving(&path).with_observer(stop_at(evaluations)));
            assert_eq!(outcome.unwrap().stop(), Stop::Interrupted, "{name}");
        }
        let whole = optimiser.minimise(&mixed(), run(700, 5)).unwrap();
        // The second time there is nothing left to do.
        for _ in 0..2 {
            assert_same(name, &optimiser.minimise(&mixed(), saving(&path)).unwrap(), &whole);
        }
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), optimisers().len());
}

#[test]
fn the_file_that_a_killed_run_leaves_resumes_to_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let (live, left) = (folder.path().join("live"), folder.path().join("left"));
    let copy = |progress: &Progress| {
        if (200..300).contains(&progress.evaluations) {
            fs::copy(&live, &left).unwrap();
        }
        ControlFlow::Continue(())
    };
    let often = Checkpoint::new(&live).with_interval(Duration::ZERO);
    let whole =
        Genetic::new().minimise(&mixed(), run(700, 5).with_checkpoint(often).with_observer(copy));
    let peek = Genetic::new().minimise(&mixed(), saving(&left).with_observer(stop_at(0))).unwrap();
    assert!((100..300).contains(&peek.evaluations()));
    assert_same(
        "killed",
        &Genetic::new().minimise(&mixed(), saving(&left)).unwrap(),
        &whole.unwrap(),
    );
}

#[test]
fn a_finished_run_can_be_extended() {
    let folder = tempfile::tempdir().unwrap();
    for (name, optimiser) in optimisers() {
        let checkpoint = Checkpoint::new(folder.path().join(name));
        let solve = |limit| {
            optimiser.minimise(&mixed(), run(limit, 5).with_checkpoint(checkpoint.clone())).unwrap()
        };
        let (short, long) = (solve(13), solve(150));
        assert!(
            long.evaluations() > 100 && long.evaluation().compare(short.evaluation()).is_lt(),
            "{name}"
        );
    }
}

#[test]
fn checkpoints_of_version_1_still_resume() {
    let folder = tempfile::tempdir().unwrap();
    for (name, optimiser) in optimisers() {
        let fixture = format!("{}/tests/fixtures/{name}-1.checkpoint", env!("CARGO_MANIFEST_DIR"));
        let path = folder.path().join(name);
        fs::copy(fixture, &path).unwrap();
        let saved = optimiser.minimise(&mixed(), saving(&path).with_observer(stop_at(0))).unwrap();
        assert!(saved.evaluations() >= 40, "{name}");
        let finished = optimiser.minimise(&mixed(), saving(&path)).unwrap();
        assert!(finished.evaluation().compare(saved.evaluation()).is_lt(), "{name}");
    }
}

#[test]
fn a_file_that_does_not_fit_is_refused_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    let problem = Function::new(cube(2, 0.0, 2.0), rosenbrock);
    Genetic::new().minimise(&problem, saving(&path)).unwrap();
    let good = fs::read(&path).unwrap();
    let refuses =
        |bytes: &[u8], optimiser: &dyn Optimiser, problem: &dyn Problem, seed, expected| {
            fs::write(&path, bytes).unwrap();
            let message =
                optimiser.minimise(problem, saving(&path).with_seed(seed)).unwrap_err().to_string();
            assert!(message.contains(expected) && message.contains("state"), "{message}");
            assert_eq!(fs::read(&path).unwrap(), bytes);
        };
    let genetic = Genetic::new();
    refuses(&good, &genetic, &problem, 6, "another run");
    refuses(&good, &ParticleSwarm::new(), &problem, 5, "another run");
    refuses(&good, &genetic, &Function::new(cube(2, 0.0, 3.0), rosenbrock), 5, "another run");
    let shifted = Function::new(cube(2, 0.0, 2.0), |x: &[f64]| rosenbrock(x) + 1.0);
    refuses(&good, &genetic, &shifted, 5, "the problem has changed");
    refuses(&good[..good.len() - 1], &genetic, &problem, 5, "damaged");
    refuses(b"leeward-checkpoint 2\n", &genetic, &problem, 5, "newer");
    refuses(b"a thesis", &genetic, &problem, 5, "not a checkpoint");
    let nowhere = genetic.minimise(&problem, saving(&folder.path().join("no/folder"))).unwrap_err();
    assert!(nowhere.to_string().contains("cannot be written"));
}
