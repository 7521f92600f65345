//! Running a request for a person: its notes on standard error, a progress line on a terminal, and Ctrl-C.

use indicatif::{ProgressBar, ProgressStyle};

use super::{print, signals};
use crate::Result;
use crate::request::job::{Context, Job};
use crate::request::{Event, Monitor};

pub(super) fn answer<R: Job>(request: &R) -> Result<R::Answer> {
    request.answer(&Context::new(&monitor()))
}

fn monitor() -> Monitor {
    let style = ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
    let (line, monitor) = (ProgressBar::no_length().with_style(style), Monitor::default());
    let interrupt = monitor.interrupt.clone();
    monitor.on_event(move |event| match event {
        Event::Note(note) if note.is_warning => print::message(note),
        Event::Note(note) => print::message(format_args!("note: {note}")),
        Event::SearchBegan => signals::raise_on_ctrl_c(interrupt.clone()),
        _ if line.is_hidden() => {}
        Event::Progress { cost, lower_bound, gap, elapsed } => {
            let (seconds, percent) = (elapsed.as_secs_f64(), 100.0 * gap);
            line.set_message(format!("{seconds:6.1} s  cost {cost}  bound {lower_bound}  gap {percent:.3}%"));
        }
        Event::Runs { done, count } => line.set_message(format!("{done} of {count} runs")),
        Event::SearchEnded => line.finish_and_clear(),
    })
}
