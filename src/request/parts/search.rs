//! When an exact search stops.

use std::time::Duration;

use crate::Result;
use crate::limits::{Limits, Progress, gap};
use crate::message::Setting;
use crate::model::Scale;
use crate::request::job::Context;
use crate::request::monitor::Event;
use crate::request::settings::{Fields, Gap, Guarded, Visitor};

/// When an exact search stops, and what it may use.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SearchSettings {
    /// The time allowed, reading included. The default is 60 s.
    pub time_limit: Option<Duration>,
    /// Stop once (cost − bound) / cost is at most this fraction. The default, 0, asks for a proof.
    pub gap: Option<f64>,
    /// From 1 to 256. The default is one for each core.
    pub threads: Option<usize>,
}

impl Fields for SearchSettings {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { time_limit, gap, threads } = self;
        each(Setting::TIME_LIMIT, time_limit);
        let mut typed = gap.map(Gap);
        each(Setting::GAP, &mut typed);
        *gap = typed.map(|Gap(fraction)| fraction);
        each(Setting::THREADS, &mut Guarded::within::<1, 256>(threads, "expected a whole number from 1 to 256"));
    }
}

impl SearchSettings {
    /// The limits with all of their time.
    pub(crate) fn limits(&self, context: &Context) -> Limits {
        let mut limits = Limits::default();
        limits.time = self.time_limit.or(limits.time);
        limits.gap = self.gap.unwrap_or(limits.gap);
        limits.threads = self.threads.unwrap_or(limits.threads);
        limits.interrupt = context.monitor.interrupt.clone();
        limits
    }

    /// Runs `search` in what is left of the time, and reports its progress on this scale.
    pub(crate) fn search<T>(
        &self,
        context: &Context,
        scale: Scale,
        search: impl FnOnce(Limits) -> Result<T>,
    ) -> Result<T> {
        let (mut limits, monitor) = (self.limits(context), context.monitor.clone());
        limits.time = limits.time.map(|time| time.saturating_sub(context.started.elapsed()));
        let limits = limits.on_progress(move |Progress { cost, lower_bound, elapsed }| {
            let (gap, cost, lower_bound) =
                (gap(cost, lower_bound), scale.show_cost(cost), scale.show_cost(lower_bound));
            monitor.report(Event::Progress { cost, lower_bound, gap, elapsed });
        });
        context.searching(|| search(limits))
    }
}
