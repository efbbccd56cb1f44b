//! `leeward optimize`: the default layout search, for any objective under any limits.

mod goals;
mod settings;

use std::fmt::Write;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use leeward::design::{Design, Error, Found, LayoutSearch, Objective, Site};
use leeward::optimizers::{Progress, Run, Stop};
use serde_json::json;

use self::goals::Goals;
use self::settings::Settings;
use crate::output::Output;
use crate::{cables, input};

const BAR_STEPS: f64 = 1000.0;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: input::Args,
    /// Where to write the system with its new layout
    #[arg(long, value_name = "OUT.yaml", help_heading = "Search")]
    out: Option<PathBuf>,
    /// A YAML file with `version: 1` and any of the settings below; flags replace its keys
    #[arg(long, value_name = "STUDY.yaml", help_heading = "Search")]
    study: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(args: Args, output: &Output) -> Result<()> {
    let began = Instant::now();
    // The first Ctrl-C ends the search and keeps its result; the second ends the program.
    ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    })
    .context("cannot catch Ctrl-C")?;
    let settings = match &args.study {
        Some(path) => args.settings.or(Settings::read(path)?),
        None => args.settings,
    };
    let input = args.input.load(output)?;
    let site = settings.site(&input)?;
    let (model, cases) = (input.model(output)?, input.flow_cases(output)?);
    input::check_turbulence(&model, &cases)?;
    let goals = Goals::new(&settings, &input, &args.input, output)?;
    // Whatever can go wrong with the output should do so before the search.
    let target = match &args.out {
        Some(path) => {
            // A system may be updated in place, since all but its layout is kept.
            input::Args { system: None, ..args.input.clone() }.check_not_input(path)?;
            let mut others =
                [&args.study, &settings.receptors, &settings.sound].into_iter().flatten();
            let same = |other: &PathBuf| other.canonicalize().ok() == path.canonicalize().ok();
            ensure!(!others.any(same), "--out {} is one of the inputs", path.display());
            Some((writable(path)?, input.system(output)?))
        }
        None => None,
    };
    if target.is_none() {
        output.note("without --out the layout is only printed");
    }

    let start = Design::new(repaired(&site, &input, output)?, &model, &cases);
    // A search for energy alone begins by solving the start, which is slow for a large farm.
    let plain = goals.figures.len() == 1 && goals.constraints.is_empty();
    let mut before = if plain { Vec::new() } else { goals.figures(&start)? };
    let mut search = LayoutSearch::new(start.farm(), &site, &model, &cases);
    if let Some(objective) = &goals.objective {
        search = search.with_objective(objective);
    }
    search = goals.constraints.iter().fold(search, LayoutSearch::subject_to);
    let run = Run::new(settings.budget(began.elapsed())?).with_seed(settings.seed.unwrap_or(0));
    let found = watched(&search, run, &goals.name(), output)?;
    if plain {
        before.push(found.history().first().map(|step| step.value));
    }
    if found.stop() == Stop::Interrupted {
        output.note("interrupted: this is the best layout so far");
    }

    if let Some((path, system)) = target {
        let mut system = system.with_farm(found.farm())?;
        if let Some(routed) = &goals.cables {
            let collection = routed.collection(found.design())?;
            let array = cables::collection_array(&collection, found.farm());
            system = system.with_collection_array(collection.network().substations(), &array)?;
        }
        system.write(path)?;
    }
    report(&found, &before, &goals, args.out.as_deref(), output)
}

/// The input's farm, moved to fit the site if it does not.
fn repaired(site: &Site, input: &input::Input, output: &Output) -> Result<leeward::Farm> {
    let farm = site.repair(&input.farm)?;
    if let Err(fault) = site.check(&input.farm) {
        output.note(format_args!("the starting layout was repaired, because {fault}"));
    }
    Ok(farm)
}

/// Runs the search under a progress bar, until it ends or Ctrl-C is pressed.
fn watched(
    search: &LayoutSearch<'_>,
    run: Run<'_>,
    name: &str,
    output: &Output,
) -> Result<Found, Error> {
    let bar = output.progress(BAR_STEPS as u64);
    let shown = bar.clone();
    let name = name.to_owned();
    let found = search.run(run.with_observer(move |progress: &Progress| {
        shown.set_position((progress.fraction * BAR_STEPS) as u64);
        shown.set_message(match progress.feasible {
            true => format!("best {name}: {:.3}", progress.best),
            false => "looking for a layout that meets every limit".into(),
        });
        match INTERRUPTED.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }));
    bar.finish_and_clear();
    found
}

/// Passes `path` on if a file can be made there, and leaves what is there untouched.
fn writable(path: &Path) -> Result<&Path> {
    let context = || format!("cannot write {}", path.display());
    ensure!(!path.is_dir(), "{}: it is a folder", context());
    if !path.exists() || path.is_file() {
        let probe = path.with_file_name(format!(".leeward-{}.tmp", std::process::id()));
        fs::File::create_new(&probe).and_then(|_| fs::remove_file(&probe)).with_context(context)?;
    }
    Ok(path)
}

fn report(
    found: &Found,
    before: &[Option<f64>],
    goals: &Goals,
    out: Option<&Path>,
    output: &Output,
) -> Result<()> {
    let (design, points) = (found.design(), found.farm().positions());
    let mut json = json!({
        "x": points.iter().map(|point| point.x).collect::<Vec<_>>(),
        "y": points.iter().map(|point| point.y).collect::<Vec<_>>(),
        "gross_aep_gwh": design.aep()?.gross_gwh(),
        "model": design.model().name(),
        "objective": goals.key,
        "evaluations": found.evaluations(),
        "search_seconds": found.elapsed().as_secs_f64(),
        "stop": found.stop().to_string(),
        "notes": output.notes(),
    });
    let mut text = format!("{:40} {:>16} {:>16}\n", "", "Start", "Found");
    let shown = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.3}"));
    for (((key, figure), &start), value) in
        goals.figures.iter().zip(before).zip(goals.figures(design)?)
    {
        json[key] = json!(value);
        json["start"][key] = json!(start);
        writeln!(text, "{:40} {:>16} {:>16}", figure.name(), shown(start), shown(value))?;
    }
    let (count, seconds, stop) = (found.evaluations(), found.elapsed().as_secs_f64(), found.stop());
    let model = design.model().name();
    writeln!(
        text,
        "\n{count} evaluations in {seconds:.1} s ({stop}), with the wake model {model}."
    )?;
    match out {
        Some(path) => {
            writeln!(text, "The layout fits the site to 1 mm, and is in {}.", path.display())?
        }
        None => {
            writeln!(text, "\n{:>14} {:>14}", "x (m)", "y (m)")?;
            points
                .iter()
                .try_for_each(|point| writeln!(text, "{:14.4} {:14.4}", point.x, point.y))?;
        }
    }
    output.print(&json, text)
}
