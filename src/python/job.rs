//! Work on threads of its own. Python waits for it in short steps, and so goes on hearing Ctrl-C and running callbacks.

use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::cli::args::SearchArgs;
use crate::cli::print;
use crate::model::Scale;
use crate::{Error, Interrupt, Limits, Result};

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

type Delivery = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

#[pyclass(frozen, module = "opnet._native")]
pub(super) struct Job {
    control: Arc<Control>,
    notes: Mutex<Receiver<String>>,
    /// Kept, because Ctrl-C may come between any two steps of the caller.
    delivered: PyOnceLock<PyResult<Py<PyAny>>>,
}

/// What the work and its waiter share.
pub(super) struct Control {
    pub(super) interrupt: Interrupt,
    started: Instant,
    /// The latest figures that have not been collected.
    progress: Mutex<Option<Vec<f64>>>,
    outcome: Mutex<Option<Result<Delivery>>>,
    ended: Condvar,
}

/// Each of these values is replaced whole, so a panic cannot leave one half made.
fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Control {
    pub(super) fn report(&self, figures: Vec<f64>) {
        *locked(&self.progress) = Some(figures);
    }

    /// What is left of the limits. The search reports its cost and its bound.
    pub(super) fn limits(self: &Arc<Self>, search: &SearchArgs, scale: Scale) -> Limits {
        let (mut limits, control) = (search.given(self.started), self.clone());
        limits.interrupt = self.interrupt.clone();
        limits.on_progress(move |now| {
            control.report([now.cost, now.lower_bound].map(|cost| scale.show_cost(cost).to_f64()).into());
        })
    }
}

impl Job {
    pub(super) fn start<T>(work: impl FnOnce() -> Result<T> + Send + 'static) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        Self::start_on(0, |_| work())
    }

    /// 0 `threads` is one for each core.
    pub(super) fn start_on<T>(
        threads: usize,
        work: impl FnOnce(&Arc<Control>) -> Result<T> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let (listener, notes) = mpsc::channel();
        // A pool of its own, because the threads of a global one would not survive a fork.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .start_handler(move |_| print::send_notes_to(listener.clone()))
            .build()
            .map_err(|failure| Error::invalid("--threads", failure.to_string()))?;
        let control = Arc::new(Control {
            interrupt: Interrupt::default(),
            started: Instant::now(),
            progress: Mutex::default(),
            outcome: Mutex::default(),
            ended: Condvar::new(),
        });
        let job = Self { control: control.clone(), notes: notes.into(), delivered: PyOnceLock::new() };
        pool.spawn(move || {
            let outcome = crate::support::panics::as_error(|| work(&control));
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
        self.control.interrupt.raise();
    }

    /// Those since the last call.
    fn notes(&self) -> Vec<String> {
        locked(&self.notes).try_iter().collect()
    }

    /// The latest figures, if there have been any since the last call.
    fn progress(&self) -> Option<Vec<f64>> {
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
        self.control.interrupt.raise();
    }
}
