//! Watching and stopping a request while it runs.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::limits::Interrupt;
use crate::message::Note;
use crate::model::Decimal;

/// Something that happens while a request runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something was assumed, skipped or rounded. The outcome has these too.
    Note(&'a Note),
    /// From now on, the interrupt ends the work with the best result so far.
    SearchBegan,
    /// The best cost or the bound has moved. Both are in the user's units.
    #[non_exhaustive]
    Progress {
        /// The cost of the best solution so far.
        cost: Decimal,
        /// No solution costs less.
        lower_bound: Decimal,
        /// (cost − bound) / cost.
        gap: f64,
        /// The time since the search began.
        elapsed: Duration,
    },
    /// One more run of a sweep has ended.
    #[non_exhaustive]
    Runs {
        /// How many have.
        done: usize,
        /// How many there are.
        count: usize,
    },
    /// There will be no more progress.
    SearchEnded,
}

type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// What a caller may use to follow a request, and to stop it. The default does neither.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Monitor {
    /// Ends a search when raised.
    pub interrupt: Interrupt,
    observer: Option<Observer>,
}

impl Monitor {
    /// Has `observer` called with each event, from any thread.
    #[must_use]
    pub fn on_event(self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    pub(super) fn report(&self, event: Event<'_>) {
        self.observer.iter().for_each(|observer| observer(event));
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("interrupt", &self.interrupt).finish_non_exhaustive()
    }
}
