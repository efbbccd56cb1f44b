//! Work outside the interpreter: without its lock, without panics, and with Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use leeward::optimizers::{Observer, Progress};
use leeward::project::Monitor;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

use crate::errors::{ComputationError, InternalError, SettingError};

/// The time between two looks at the signals. Each takes the interpreter's lock.
const PAUSE: Duration = Duration::from_millis(100);

/// The process that has the threads of the global pool. A forked child has none of them.
static OWNER_OF_POOL: OnceLock<u32> = OnceLock::new();

/// Sets the number of threads that all later work shares. By default there is one for each core.
///
/// It must be called before any other work.
#[pyfunction]
pub fn set_threads(threads: u16) -> PyResult<()> {
    if threads == 0 {
        return Err(SettingError::new_err("threads: it must be at least 1"));
    }
    OWNER_OF_POOL.get_or_init(std::process::id);
    match ThreadPoolBuilder::new().num_threads(threads.into()).build_global() {
        Err(_) if rayon::current_num_threads() != usize::from(threads) => {
            Err(SettingError::new_err("threads: they can be set only before any other work"))
        }
        _ => Ok(()),
    }
}

/// Does `work` on the global pool.
pub fn compute<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    compute_on(py, None, work)
}

/// Does `work` on so many `threads` of its own, or else on the global pool.
pub fn compute_on<T: Send>(
    py: Python<'_>,
    threads: Option<u16>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let is_forked = *OWNER_OF_POOL.get_or_init(std::process::id) != std::process::id();
    let guarded = || {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Err(InternalError::new_err(format!(
                "a fault of Leeward's own: {}",
                text.unwrap_or("a panic")
            )))
        })
    };
    py.detach(|| {
        if threads.is_none() && !is_forked {
            return guarded();
        }
        // Zero leaves the number to rayon.
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build();
        pool.map_err(|fault| {
            ComputationError::new_err(format!("cannot start the threads: {fault}"))
        })?
        .install(guarded)
    })
}

/// Leads a job's notes and progress to Python's functions, and Ctrl-C back to the job.
pub struct Watcher {
    on_note: Py<PyAny>,
    on_progress: Option<Py<PyAny>>,
    figure: String,
    last_look: Instant,
    /// What Python raised, which ends the job.
    pub raised: Option<PyErr>,
}

impl Watcher {
    pub fn new(on_note: Py<PyAny>, on_progress: Option<Py<PyAny>>) -> Self {
        Self {
            on_note,
            on_progress,
            figure: String::new(),
            last_look: Instant::now(),
            raised: None,
        }
    }

    fn report(&mut self, fraction: f64, words: impl FnOnce(&str) -> String) -> ControlFlow<()> {
        if self.raised.is_none() && self.last_look.elapsed() >= PAUSE {
            let shown = Python::attach(|py| {
                py.check_signals()?;
                self.on_progress
                    .as_ref()
                    .map(|show| show.call1(py, (fraction, words(&self.figure))))
                    .transpose()
            });
            (self.raised, self.last_look) = (shown.err(), Instant::now());
        }
        if self.raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Observer for Watcher {
    fn observe(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.report(progress.fraction, |figure| match progress.feasible {
            true => format!("best {figure}: {:.3}", progress.best),
            false => "looking for a layout that meets every limit".into(),
        })
    }
}

impl Monitor for Watcher {
    fn note(&mut self, note: &str) {
        if self.raised.is_none() {
            self.raised = Python::attach(|py| self.on_note.call1(py, (note,)).err());
        }
    }

    fn begin(&mut self, figure: &str) {
        figure.clone_into(&mut self.figure);
    }

    fn count(&mut self, done: usize, total: usize) -> ControlFlow<()> {
        self.report(done as f64 / total as f64, |things| format!("{done} of {total} {things}"))
    }

    fn simulating(&mut self, progress: &leeward::les::Progress) -> ControlFlow<()> {
        self.report(progress.fraction, |_| progress.to_string())
    }
}
