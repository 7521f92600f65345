//! Folders of results: older files in them, folders that cannot be written, and what signals leave behind.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::common::{Desk, TOWN, assert_says};

fn temporaries(desk: &Desk) -> Vec<String> {
    let names =
        std::fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name.starts_with(".opnet-")).collect();
    names.sort();
    names
}

#[test]
fn the_files_of_an_earlier_run_are_named_and_kept() {
    let desk = Desk::with_town();
    desk.ok("generate --nodes 9 --arcs 12 --demands 3 -o net");
    desk.write("plan/notes.txt", "mine");
    for _ in 0..2 {
        assert!(!desk.notes(&format!("design {TOWN} --out plan")).contains("warning"));
    }
    let (bill, warning) = (desk.read("plan/quantities.csv"), desk.notes("design net --out plan"));
    assert_says(
        &warning,
        &["warning: plan still holds", "design.csv, design.geojson", "customers.csv, quantities.csv"],
    );
    assert!(!warning.contains("notes.txt") && !warning.contains("PRSOLUT"), "{warning}");
    assert_eq!(desk.read("plan/quantities.csv"), bill);

    desk.ok("run net --out old");
    assert_eq!(desk.notes("run old/PROBLEM --out old"), "");
    assert_says(desk.notes("design old/PROBLEM --capacity 2 --out old"), &["run: PRGRAPH, ", "PRSOLUT"]);
}

/// Not even root can make a file in /proc. NMED 1 cannot hold the demand, which only the search would find.
#[test]
#[cfg(target_os = "linux")]
fn an_output_that_cannot_be_written_is_refused_before_the_search() {
    let (desk, long) = (Desk::with_network(5), "x".repeat(300));
    for command in ["design", "run", "sweep"] {
        for output in ["--out /proc/plan", "--plot /proc/plan.svg", &format!("--out {long}")] {
            let line = format!("{command} net --nmed 1 --capacity 1 {output}");
            desk.refuses(&line, &[output.split(' ').nth(1).unwrap()]);
        }
    }
}

#[test]
fn only_abandoned_temporary_files_are_cleared() {
    let desk = Desk::with_network(5);
    for (name, hours) in [(".opnet-old123", 2), (".opnet-new123", 0), (".opnet-my-notes", 2)] {
        let written = SystemTime::now() - Duration::from_secs(3600 * hours);
        File::create(desk.path(name)).unwrap().set_modified(written).unwrap();
    }
    desk.ok("convert net net.json");
    assert_eq!(temporaries(&desk), [".opnet-my-notes", ".opnet-new123"]);
}

#[cfg(unix)]
mod signals {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use super::*;

    /// The output is open while the command waits for its input.
    fn signalled_while_writing(desk: &Desk, prelude: &str, signal: &str) -> Child {
        let script = format!("{prelude}; exec \"$0\" extract - -o records.txt");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_opnet")]).current_dir(desk.path(""));
        let mut child = shell.stdin(Stdio::piped()).spawn().unwrap();
        while temporaries(desk).is_empty() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        child
    }

    /// The tests themselves may run under `nohup`, or as a script's background job, which ignores SIGQUIT.
    fn ends_a_shell(signal: &str) -> Option<i32> {
        Command::new("sh").args(["-c", &format!("ulimit -c 0; kill -{signal} $$")]).status().unwrap().signal()
    }

    #[test]
    fn termination_leaves_no_temporary_file() {
        let signals: &[&str] = if cfg!(target_os = "linux") { &["TERM", "HUP", "QUIT", "XCPU"] } else { &["TERM"] };
        for (name, number) in signals.iter().filter_map(|name| Some((name, ends_a_shell(name)?))) {
            let desk = Desk::new();
            let mut child = signalled_while_writing(&desk, "ulimit -c 0", name);
            let _input = child.stdin.take();
            assert_eq!(child.wait().unwrap().signal(), Some(number));
            assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 0, "{name}");
        }
    }

    #[test]
    fn an_ignored_hangup_stays_ignored() {
        let desk = Desk::new();
        let mut child = signalled_while_writing(&desk, "trap '' HUP", "HUP");
        child.stdin.take().unwrap().write_all(b"ONE CARD\n").unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(std::fs::read_to_string(desk.path("records.txt")).unwrap(), "ONE CARD\n");
    }

    #[test]
    fn a_limit_on_file_size_is_an_error_that_leaves_nothing() {
        let (desk, script) = (Desk::with_network(6), "ulimit -f 16; exec \"$0\" run net --out new/run");
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", script, env!("CARGO_BIN_EXE_opnet")]).current_dir(desk.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert_says(String::from_utf8(output.stderr).unwrap(), &["new/run/PR", "too large"]);
        assert!(!desk.path("new").exists());
    }
}
