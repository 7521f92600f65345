//! The flags, Ctrl-C handling and progress line of the exact searches.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::cli::progress;
use crate::limits::gap;
use crate::model::Scale;
use crate::{Interrupt, Limits, Progress, Result};

const INTERRUPTED: i32 = 130;

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// Stop after this many seconds, with the best solution so far and a valid bound
    #[arg(long, value_name = "S", default_value = "60", value_parser = parse_seconds)]
    time_limit: Duration,
    /// Stop once (cost − bound) / cost is at most this: a fraction (0.01) or a percentage (1%)
    #[arg(long, value_name = "G", default_value = "0", value_parser = parse_gap)]
    gap: f64,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

impl SearchArgs {
    /// The limits as given, with what is left of the time since `started`.
    pub(crate) fn given(&self, started: Instant) -> Limits {
        let mut limits = Limits::default();
        limits.time = Some(self.time_limit.saturating_sub(started.elapsed()));
        limits.gap = self.gap;
        limits.threads = self.threads();
        limits
    }

    /// 0 is one for each core.
    pub(crate) fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }

    /// The limits from now on. The first Ctrl-C raises their interrupt; a second one ends the process.
    pub(crate) fn limits(&self) -> Limits {
        self.under_ctrl_c(Instant::now())
    }

    fn under_ctrl_c(&self, started: Instant) -> Limits {
        let mut limits = self.given(started);
        limits.interrupt = interrupt_on_ctrl_c();
        limits
    }

    /// Runs `search` in what is left of the time limit since `started`, showing its progress on a terminal.
    pub(crate) fn search<T>(
        &self,
        started: Instant,
        scale: Scale,
        search: impl FnOnce(&Limits) -> Result<T>,
    ) -> Result<T> {
        let limits = self.under_ctrl_c(started);
        progress::with_line(|line| search(&limits.on_progress(move |now| line.show(|| progress_line(now, scale)))))
    }
}

fn progress_line(Progress { cost, lower_bound, elapsed }: Progress, scale: Scale) -> String {
    format!(
        "{:6.1} s  cost {}  bound {}  gap {:.3}%",
        elapsed.as_secs_f64(),
        scale.show_cost(cost),
        scale.show_cost(lower_bound),
        100.0 * gap(cost, lower_bound)
    )
}

fn interrupt_on_ctrl_c() -> Interrupt {
    static INTERRUPT: OnceLock<Interrupt> = OnceLock::new();
    let install = || {
        let interrupt = Interrupt::default();
        let handle = interrupt.clone();
        // Without a handler Ctrl-C simply ends the process, which is no reason to refuse to search.
        let _ = ctrlc::set_handler(
            move || if handle.is_raised() { std::process::exit(INTERRUPTED) } else { handle.raise() },
        );
        interrupt
    };
    INTERRUPT.get_or_init(install).clone()
}

fn parse_seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected seconds, 0 or more")
}

fn parse_gap(text: &str) -> std::result::Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let fraction = number.trim().parse::<f64>().ok().map(|value| value / whole);
    fraction
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a fraction from 0 to 1, or a percentage such as 2%")
}
