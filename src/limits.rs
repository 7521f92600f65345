//! How an exact search is stopped and watched. `design` and `locate` share these.

use std::fmt;
use std::ops::AddAssign;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use serde::{Serialize, Serializer};

use crate::model::Cost;
use crate::support::keyword::{Keyword, keywords};
use crate::{Error, Result};

const MAX_THREADS: usize = 256;

/// A switch that ends a search from another thread. Its clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the search to return its best answer now.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Interrupt::raise`] has been called.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The state of a running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best solution so far.
    pub cost: Cost,
    /// No solution costs less.
    pub lower_bound: Cost,
    /// The time since the search began.
    pub elapsed: Duration,
}

/// Why a search stopped. It is displayed and serialised as `optimal`, `gap`, `time_limit` or `interrupted`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Status {
    /// The bound reached the cost.
    Optimal,
    /// The bound came within [`Limits::gap`] of the cost.
    Gap,
    /// [`Limits::time`] ran out.
    TimeLimit,
    /// [`Limits::interrupt`] was raised.
    Interrupted,
}

keywords!(Status { Optimal => "optimal", Gap => "gap", TimeLimit => "time_limit", Interrupted => "interrupted" });

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// What a search spent. It is counted and not timed, so that equal runs report the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "python", derive(serde::Deserialize))]
pub(crate) struct Effort {
    pub(crate) subproblems: u64,
    pub(crate) iterations: u64,
}

impl AddAssign for Effort {
    fn add_assign(&mut self, more: Self) {
        self.subproblems += more.subproblems;
        self.iterations += more.iterations;
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "python", derive(serde::Deserialize))]
pub(crate) struct Ending {
    pub(crate) status: Status,
    #[serde(flatten)]
    pub(crate) effort: Effort,
}

/// (cost − bound) / cost, or 0 for a cost of 0.
pub(crate) fn gap(cost: Cost, lower_bound: Cost) -> f64 {
    if cost.0 <= lower_bound.0 { 0.0 } else { (cost.0 - lower_bound.0) as f64 / cost.0 as f64 }
}

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// When a search stops, and what it may use. Whatever stops it, it returns its best solution and a valid bound.
#[derive(Clone)]
#[non_exhaustive]
pub struct Limits {
    /// The wall-clock time allowed, 60 s by default. `None` searches until the proof.
    pub time: Option<Duration>,
    /// Stop once (cost − bound) / cost is at most this fraction. The default, 0, asks for a proof.
    pub gap: f64,
    /// How many threads to use. The default, 0, is one for each core.
    pub threads: usize,
    /// Ends the search when raised.
    pub interrupt: Interrupt,
    observer: Option<Observer>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: Some(Duration::from_secs(60)),
            gap: 0.0,
            threads: 0,
            interrupt: Interrupt::default(),
            observer: None,
        }
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("time", &self.time)
            .field("gap", &self.gap)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

impl Limits {
    /// Has `observer` called as the cost and the bound move.
    #[must_use]
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Adds a cost that the search leaves out to whatever the observer is shown.
    pub(crate) fn reporting_with(&self, constant: Cost) -> Self {
        let Some(observer) = self.observer.clone() else { return self.clone() };
        self.clone().on_progress(move |now| {
            let [cost, lower_bound] = [now.cost, now.lower_bound].map(|it| Cost(it.0.saturating_add(constant.0)));
            observer(Progress { cost, lower_bound, ..now });
        })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if !(0.0..=1.0).contains(&self.gap) {
            return Err(Error::invalid("gap", format!("{} is not a fraction from 0 to 1", self.gap)));
        }
        if self.threads > MAX_THREADS {
            return Err(Error::invalid("threads", format!("{} is more than {MAX_THREADS}", self.threads)));
        }
        Ok(())
    }

    /// Starts the clock and runs `search` on a pool of the requested number of threads.
    pub(crate) fn run<T: Send>(&self, search: impl FnOnce(&Watch) -> Result<T> + Send) -> Result<T> {
        self.validate()?;
        let watch = Watch::start(self);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build();
        pool.map_err(|failure| Error::invalid("threads", failure.to_string()))?.install(|| search(&watch))
    }
}

/// [`Limits`] with the clock running.
pub(crate) struct Watch {
    limits: Limits,
    started: Instant,
    /// What first told the search to stop.
    stopped_by: OnceLock<Status>,
    /// The highest bound that the search has reported.
    highest_bound: AtomicI64,
    /// That of a solution which the search has not found itself.
    known_cost: Option<Cost>,
}

impl Watch {
    pub(crate) fn start(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            started: Instant::now(),
            stopped_by: OnceLock::new(),
            highest_bound: AtomicI64::new(0),
            known_cost: None,
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The same clock, with `reserve` taken off the time allowed, but no more than half of that.
    pub(crate) fn reserving(&self, reserve: Duration) -> Self {
        let time = self.limits.time.map(|time| time - reserve.min(time / 2));
        let Self { started, known_cost, .. } = *self;
        Self { started, known_cost, ..Self::start(&Limits { time, ..self.limits.clone() }) }
    }

    /// A watch for which a search that has any solution has one at this cost too.
    pub(crate) fn knowing(&self, known_cost: Option<Cost>) -> Self {
        Self { known_cost, ..self.reserving(Duration::ZERO) }
    }

    fn least(&self, cost: Cost) -> Cost {
        self.known_cost.filter(|_| cost.0 < i64::MAX).map_or(cost, |known| known.min(cost))
    }

    /// Limits for a search within this one, which gets a `share` of the time if that much is left, and stops at `gap`.
    pub(crate) fn for_a_part(&self, share: f64, gap: f64) -> Limits {
        let time = self.limits.time.map(|time| time.mul_f64(share).min(time.saturating_sub(self.elapsed())));
        Limits { time, gap, observer: None, ..self.limits.clone() }
    }

    /// Whether time is up or the user has interrupted.
    pub(crate) fn expired(&self) -> bool {
        let cause = if self.limits.interrupt.is_raised() {
            Status::Interrupted
        } else if self.limits.time.is_some_and(|time| self.elapsed() >= time) {
            Status::TimeLimit
        } else {
            return false;
        };
        self.stopped_by.get_or_init(|| cause);
        true
    }

    /// The gap at which the search may stop.
    pub(crate) fn gap(&self) -> f64 {
        self.limits.gap
    }

    /// Whether the bound is as close to the cost as was asked.
    pub(crate) fn close_enough(&self, cost: Cost, lower_bound: Cost) -> bool {
        gap(self.least(cost), lower_bound) <= self.limits.gap
    }

    /// Shows a cost and a bound on the whole problem to the observer.
    pub(crate) fn report(&self, cost: Cost, lower_bound: Cost) {
        self.highest_bound.fetch_max(lower_bound.0, Ordering::Relaxed);
        if let Some(observer) = &self.limits.observer {
            observer(Progress { cost: self.least(cost), lower_bound, elapsed: self.elapsed() });
        }
    }

    /// Why the search stopped with this result. Every bound along the way is held against the cost, because a search
    /// that prunes by a wrong one ends with its bound equal to its cost, which would pass for a proof.
    pub(crate) fn conclude(&self, cost: Cost, lower_bound: Cost) -> Result<Status> {
        confirm_bound(lower_bound.0.max(self.highest_bound.load(Ordering::Relaxed)).into(), cost)?;
        Ok(match self.stopped_by.get() {
            _ if lower_bound == cost => Status::Optimal,
            Some(&cause) if !self.close_enough(cost, lower_bound) => cause,
            _ => Status::Gap,
        })
    }
}

/// A lower bound above the cost of a solution is a fault in a solver.
pub(crate) fn confirm_bound(bound: i128, cost: Cost) -> Result<()> {
    match bound <= cost.0.into() {
        true => Ok(()),
        false => Err(Error::Internal(format!("a lower bound of {bound} is above a solution's cost of {cost}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_the_cost_is_an_internal_error() {
        let watch = Watch::start(&Limits::default());
        assert!(matches!(watch.conclude(Cost(9), Cost(10)), Err(Error::Internal(_))));
        watch.report(Cost(12), Cost(10));
        assert_eq!(watch.conclude(Cost(10), Cost(10)).unwrap(), Status::Optimal);
        assert!(matches!(watch.conclude(Cost(9), Cost(9)), Err(Error::Internal(_))));
    }

    #[test]
    fn the_first_cause_of_a_stop_is_kept() {
        let limits = Limits { time: Some(Duration::ZERO), ..Limits::default() };
        let watch = Watch::start(&limits);
        assert!(watch.expired());
        limits.interrupt.raise();
        assert!(watch.expired());
        assert_eq!(watch.conclude(Cost(10), Cost(5)).unwrap(), Status::TimeLimit);
    }
}
