//! What every command prints: the result on stdout, notes and progress on stderr.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use leeward::optimizers::{Observer, Progress};
use leeward::project::Monitor;
use serde::Serialize;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const BAR_STEPS: f64 = 1000.0;

/// The exit status of a program that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The terminal: the user's choice of text or JSON, and the progress of a job.
pub struct Output {
    json: bool,
    /// The bar, which is drawn only on a terminal, and the figure that it follows.
    progress: Option<(ProgressBar, String)>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, progress: None }
    }

    /// Prints a command's result: `json` as one object under `--json`, and otherwise `text`.
    pub fn print(
        &self,
        json: &impl Serialize,
        text: impl Fn(&mut Formatter<'_>) -> fmt::Result,
    ) -> Result<()> {
        let result =
            if self.json { serde_json::to_string(json)? } else { fmt::from_fn(text).to_string() };
        match writeln!(io::stdout().lock(), "{}", result.trim_end()) {
            // A reader such as `head` has seen all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other.context("cannot print the result"),
        }
    }

    /// Shows the notes that came after a job, and adds them to its outcome's.
    pub fn add_notes(&mut self, later: Vec<String>, notes: &mut Vec<String>) {
        later.iter().for_each(|note| self.note(note));
        notes.extend(later);
    }
}

impl Observer for Output {
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        if let Some((bar, figure)) = &self.progress {
            bar.set_position((progress.fraction * BAR_STEPS) as u64);
            bar.set_message(match progress.feasible {
                true => format!("best {figure}: {:.3}", progress.best),
                false => "looking for a layout that meets every limit".into(),
            });
        }
        stop_if_interrupted()
    }
}

impl Monitor for Output {
    fn note(&mut self, note: &str) {
        to_stderr("note", note);
    }

    fn begin(&mut self, figure: &str) {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {elapsed} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        self.progress = Some((ProgressBar::new(BAR_STEPS as u64).with_style(style), figure.into()));
    }

    fn count(&mut self, done: usize, total: usize) -> ControlFlow<()> {
        if let Some((bar, things)) = &self.progress {
            bar.set_position((BAR_STEPS * done as f64 / total as f64) as u64);
            bar.set_message(format!("{done} of {total} {things}"));
        }
        stop_if_interrupted()
    }

    fn solving(&mut self, progress: &leeward::rans::Progress) -> ControlFlow<()> {
        if let Some((bar, _)) = &self.progress {
            bar.set_position((BAR_STEPS * progress.fraction) as u64);
            if let Some((iteration, residual)) = progress.residual {
                bar.set_message(format!("iteration {iteration}, residual {residual:.1e}"));
            }
        }
        stop_if_interrupted()
    }

    fn simulating(&mut self, progress: &leeward::les::Progress) -> ControlFlow<()> {
        if let Some((bar, _)) = &self.progress {
            bar.set_position((BAR_STEPS * progress.fraction) as u64);
            bar.set_message(progress.to_string());
        }
        stop_if_interrupted()
    }

    fn end(&mut self) {
        if let Some((bar, _)) = self.progress.take() {
            bar.finish_and_clear();
        }
    }
}

fn stop_if_interrupted() -> ControlFlow<()> {
    match INTERRUPTED.load(Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}

/// From now on, Ctrl-C and SIGTERM end a search and keep its result. A further Ctrl-C ends the
/// program, but no SIGTERM does, since `timeout` and some schedulers send two at once.
///
/// Only a command with a best so far or a checkpoint calls this. Any other ends at once, and leaves no half of a file.
pub fn catch_interrupts() -> Result<()> {
    let interrupted = || Arc::clone(&INTERRUPTED);
    // Actions run in this order, so the first sees only earlier signals.
    flag::register_conditional_shutdown(SIGINT, INTERRUPTED_STATUS, interrupted())
        .and_then(|_| flag::register(SIGINT, interrupted()))
        .and_then(|_| flag::register(SIGTERM, interrupted()))
        .map(drop)
        .context("cannot catch Ctrl-C and SIGTERM")
}

/// Prints one labelled line on stderr. If that fails, there is nowhere left to say so.
pub fn to_stderr(label: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
