//! Work on threads of its own. Python waits for it in short steps, and so goes on hearing Ctrl-C and running callbacks.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::pieces::{Piece, pieces};
use crate::message::{Notes, Setting};
use crate::request::job::Context;
use crate::request::{Event, Monitor};
use crate::{Error, Interrupt, Result};

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

type Delivery = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

#[pyclass(frozen, module = "opnet._native")]
pub(super) struct Job {
    control: Arc<Control>,
    interrupt: Interrupt,
    notes: Notes,
    /// Kept, because Ctrl-C may come between any two steps of the caller.
    delivered: PyOnceLock<PyResult<Py<PyAny>>>,
}

/// What the work and its waiter share.
#[derive(Default)]
struct Control {
    /// The latest figures that have not been collected: a cost and its bound, or how many runs are done and of how many.
    progress: Mutex<Option<(f64, f64)>>,
    outcome: Mutex<Option<Result<Delivery>>>,
    ended: Condvar,
}

/// Each of these values is replaced whole, so a panic cannot leave one half made.
fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Control {
    fn observe(&self, event: Event<'_>) {
        *locked(&self.progress) = Some(match event {
            Event::Progress { cost, lower_bound, .. } => (cost.to_f64(), lower_bound.to_f64()),
            Event::Runs { done, count } => (done as f64, count as f64),
            Event::Note(_) | Event::SearchBegan | Event::SearchEnded => return,
        });
    }
}

impl Job {
    pub(super) fn start<T>(work: impl FnOnce(&Context) -> Result<T> + Send + 'static) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        Self::start_on(None, work)
    }

    /// The default is a thread for each core.
    pub(super) fn start_on<T>(
        threads: Option<usize>,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        // A pool of its own, because the threads of a global one would not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|failure| Error::invalid(Setting::THREADS, failure.to_string()))?;
        let control = Arc::new(Control::default());
        // The outcome may hold the monitor, which therefore must not hold the outcome.
        let observer = Arc::downgrade(&control);
        let context = Context::new(&Monitor::default().on_event(move |event| {
            observer.upgrade().inspect(|control| control.observe(event));
        }));
        let (interrupt, notes) = (context.monitor.interrupt.clone(), context.notes.clone());
        let job = Self { control: control.clone(), interrupt, notes, delivered: PyOnceLock::new() };
        pool.spawn(move || {
            let outcome = crate::support::panics::as_error(|| work(&context));
            *locked(&control.outcome) =
                Some(outcome.map(|value| Box::new(|py: Python<'_>| value.into_py_any(py)) as _));
            control.ended.notify_all();
        });
        Ok(job)
    }
}

#[pymethods]
impl Job {
    /// Whether the work has ended, after waiting for that without the GIL.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> bool {
        let Control { outcome, ended, .. } = &*self.control;
        self.delivered.get(py).is_some()
            || py.detach(|| {
                let waited =
                    ended.wait_timeout_while(locked(outcome), Duration::from_millis(milliseconds), |it| it.is_none());
                waited.unwrap_or_else(PoisonError::into_inner).0.is_some()
            })
    }

    fn interrupt(&self) {
        self.interrupt.raise();
    }

    /// Those since the last call.
    fn notes(&self) -> Vec<Vec<Piece>> {
        self.notes.take().iter().map(|note| pieces(&note.message)).collect()
    }

    /// The latest figures, if there have been any since the last call.
    fn progress(&self) -> Option<(f64, f64)> {
        locked(&self.control.progress).take()
    }

    /// The result of work that has ended.
    fn result(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let deliver = || {
            let outcome = locked(&self.control.outcome).take();
            outcome.unwrap_or_else(|| Err(Error::Internal("a result was asked for too soon".into())))?(py)
        };
        let delivered = self.delivered.get_or_init(py, deliver).as_ref();
        delivered.map(|value| value.clone_ref(py)).map_err(|error| error.clone_ref(py))
    }
}

/// Work that nobody can ask about is of no use.
impl Drop for Job {
    fn drop(&mut self) {
        self.interrupt.raise();
    }
}
