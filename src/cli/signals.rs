//! Ctrl-C and the other signals, none of which may leave a half-written file.

use std::sync::OnceLock;

use crate::{Interrupt, files};

const INTERRUPTED: i32 = 130;

/// That of the search, once one has begun.
static SEARCH: OnceLock<Interrupt> = OnceLock::new();

/// Without a handler a signal simply ends the process, which is no reason to refuse the work. So failures are ignored.
pub(super) fn listen() {
    // Once this is handled, a write past the limit on file size fails as any other does, with a message.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(
        signal_hook::consts::SIGXFSZ,
        std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false)),
    );
    // Each of the other handlers has a thread, whose heap takes address space that reading may need.
    files::before_the_first_output(|| {
        // This leaves Ctrl-C alone where it is ignored, as in a script's background job.
        let _ = ctrlc::try_set_handler(on_ctrl_c);
        #[cfg(unix)]
        listen_for_termination();
    });
}

/// From now on the first Ctrl-C raises `interrupt`, and a second one ends the process.
pub(super) fn raise_on_ctrl_c(interrupt: Interrupt) {
    let _ = SEARCH.set(interrupt);
    let _ = ctrlc::set_handler(on_ctrl_c);
}

fn on_ctrl_c() {
    match SEARCH.get() {
        Some(interrupt) if !interrupt.is_raised() => interrupt.raise(),
        // A shell stops its script only if the command died of the signal.
        #[cfg(unix)]
        None => die_of(signal_hook::consts::SIGINT),
        _ => files::abandon_outputs(|| std::process::exit(INTERRUPTED)),
    }
}

#[cfg(unix)]
fn listen_for_termination() {
    let (ready, readiness) = std::sync::mpsc::channel::<()>();
    // The thread sets the handlers, so that no signal is swallowed if there can be no thread.
    let listen = move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal_signals()) else { return };
        drop(ready);
        signals.forever().for_each(die_of);
    };
    let _ = std::thread::Builder::new().stack_size(1 << 16).spawn(listen);
    let _ = readiness.recv();
}

/// Those that would end the process. One that it ignores, as it does SIGHUP under `nohup`, must stay ignored.
#[cfg(unix)]
fn fatal_signals() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM, SIGXCPU};

    // Only Linux tells which are ignored without unsafe code.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let Some(ignored) = mask else { return vec![SIGTERM] };
    [SIGTERM, SIGHUP, SIGQUIT, SIGXCPU].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect()
}

#[cfg(unix)]
fn die_of(signal: i32) {
    files::abandon_outputs(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
}
