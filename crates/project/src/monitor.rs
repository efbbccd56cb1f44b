//! Following a job while it runs.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak, mpsc};

use leeward_formats::Noted;
use leeward_optimizers::{Observer, Progress};

/// An [`Observer`] of a job's searches that also hears each note as it is made, and so before a
/// long search or a failure.
pub trait Monitor: Observer {
    /// An assumption or a doubt. The outcome lists it too.
    fn note(&mut self, _note: &str) {}

    /// Long work begins, in which [`Progress::best`] is this figure, such as "AEP (GWh)".
    fn begin(&mut self, _figure: &str) {}

    /// Long work that is no search has `done` so many of the `total` things that [`begin`](Self::begin)
    /// named, such as "periods". `Break` ends it with an error, since it has no result before its end.
    fn count(&mut self, _done: usize, _total: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// A flow solver has come so far. `Break` ends it with an error. By default this is a
    /// [`count`](Self::count) of thousandths.
    fn solving(&mut self, progress: &leeward_rans::Progress) -> ControlFlow<()> {
        self.count((1000.0 * progress.fraction) as usize, 1000)
    }

    /// The same for a large-eddy simulation.
    fn simulating(&mut self, progress: &leeward_les::Progress) -> ControlFlow<()> {
        self.count((1000.0 * progress.fraction) as usize, 1000)
    }

    /// That work has ended.
    fn end(&mut self) {}
}

/// A closure sees the progress alone.
impl<F: FnMut(&Progress) -> ControlFlow<()>> Monitor for F {}

/// Hears how many things are done of how many, and says whether to go on.
pub type Counter<'a> = dyn Fn(usize, usize) -> ControlFlow<()> + Sync + 'a;

/// The way from a solver on any thread to the monitor, and the wish to stop on the way back.
///
/// The solver may outlive its work, so it holds the sender only weakly. The reports then end with
/// the work, even if that panics.
pub struct Line<P>(Weak<(mpsc::Sender<P>, AtomicBool)>);

impl<P> Line<P> {
    pub fn report(&self, progress: P) -> ControlFlow<()> {
        let Some(line) = self.0.upgrade() else { return ControlFlow::Continue(()) };
        let (sender, is_stopped) = &*line;
        match sender.send(progress).is_err() || is_stopped.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

/// The notes of one piece of work, and whoever follows it.
#[derive(Default)]
pub struct Log<'m> {
    notes: Vec<String>,
    monitor: Option<&'m mut dyn Monitor>,
}

impl<'m> Log<'m> {
    pub fn new(monitor: &'m mut dyn Monitor) -> Self {
        Self { notes: Vec::new(), monitor: Some(monitor) }
    }

    /// Tells of an assumption or a doubt, once.
    pub fn note(&mut self, note: impl Display) {
        let note = note.to_string();
        if !self.notes.contains(&note) {
            self.monitor.iter_mut().for_each(|monitor| monitor.note(&note));
            self.notes.push(note);
        }
    }

    pub fn note_all(&mut self, notes: impl IntoIterator<Item = impl Display>) {
        notes.into_iter().for_each(|note| self.note(note));
    }

    /// What was read, once its notes are kept.
    pub fn keep<T>(&mut self, read: Noted<T>) -> T {
        self.note_all(read.notes);
        read.value
    }

    /// The notes so far.
    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    /// Does parallel `work` on a number of `things`, which it may count off from any thread.
    pub fn count<T: Send>(&mut self, things: &str, work: impl FnOnce(&Counter) -> T + Send) -> T {
        // A monitor stays on this thread, which waits. A thread of the pool cannot be spared for that.
        let free_to_wait = rayon::current_thread_index().is_none();
        let Some(monitor) = self.monitor.as_mut().filter(|_| free_to_wait) else {
            return work(&|_, _| ControlFlow::Continue(()));
        };
        let ((sender, counts), stop) = (mpsc::channel(), &AtomicBool::new(false));
        monitor.begin(things);
        let result = std::thread::scope(|scope| {
            let worker = scope.spawn(move || {
                work(&|done, total| {
                    // Two hundred steps make a smooth bar, and wake this thread seldom.
                    let is_step = done == total || done.is_multiple_of(total.div_ceil(200));
                    let unheard = is_step && sender.send((done, total)).is_err();
                    match unheard || stop.load(Ordering::Relaxed) {
                        true => ControlFlow::Break(()),
                        false => ControlFlow::Continue(()),
                    }
                })
            });
            for (done, total) in counts {
                stop.fetch_or(monitor.count(done, total).is_break(), Ordering::Relaxed);
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        monitor.end();
        result
    }

    /// Does the `work` of a flow solver, whose progress is meanwhile shown to the monitor. Returns that
    /// progress too, as it last stood.
    pub fn follow<P: Send, T: Send>(
        &mut self,
        show: fn(&mut dyn Monitor, &P) -> ControlFlow<()>,
        work: impl FnOnce(Line<P>) -> T + Send,
    ) -> (T, Option<P>) {
        let (sender, reports) = mpsc::channel();
        let line = Arc::new((sender, AtomicBool::new(false)));
        let for_monitor = Arc::downgrade(&line);
        let work = move || work(Line(Arc::downgrade(&line)));
        let free_to_wait = rayon::current_thread_index().is_none();
        let Some(monitor) = self.monitor.as_mut().filter(|_| free_to_wait) else {
            return (work(), reports.try_iter().last());
        };
        monitor.begin("thousandths of the flow");
        let outcome = std::thread::scope(|scope| {
            let (worker, mut last) = (scope.spawn(work), None);
            for progress in reports {
                if show(&mut **monitor, &progress).is_break()
                    && let Some(line) = for_monitor.upgrade()
                {
                    line.1.store(true, Ordering::Relaxed);
                }
                last = Some(progress);
            }
            (worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), last)
        });
        monitor.end();
        outcome
    }

    /// Does long `work` on `figure`, and hands it an observer that leads to the monitor.
    pub fn watch<T>(
        &mut self,
        figure: &str,
        work: impl FnOnce(&mut dyn FnMut(&Progress) -> ControlFlow<()>) -> T,
    ) -> T {
        let Some(monitor) = &mut self.monitor else {
            return work(&mut |_| ControlFlow::Continue(()));
        };
        monitor.begin(figure);
        let result = work(&mut |progress| monitor.observe(progress));
        monitor.end();
        result
    }
}
