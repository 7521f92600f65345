//! Work that the system has no memory for is refused, and what streams needs little.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::process::Command;

use crate::common::{Desk, assert_says, tapes};

/// The status and the messages of a command under `ulimit -v`.
fn limited(desk: &Desk, kilobytes: u32, line: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -v {kilobytes}; exec \"$0\" {line}");
    let output = Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_opnet")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn too_little_memory_is_a_refusal_that_says_how_much_is_needed() {
    let desk = Desk::new();
    File::create(desk.path("huge")).unwrap().set_len(3_000_000_000).unwrap();
    desk.ok("generate --nodes 10000 --arcs 20000 --demands 9000 --nmed 5 -o work/PROBLEM");
    desk.write(
        "streets.csv",
        (1..3_000_000).fold("from,to,length\n".to_owned(), |text, node| text + &format!("{node},0,1\n")),
    );
    desk.write("big.f", "real a(10000,10000)\nread *, a(1,1)");
    for (kilobytes, line, need) in [
        (2_000_000, "run huge", "3.0 GB"),
        (2_000_000, "convert huge out", "3.0 GB"),
        (2_000_000, "run work/PROBLEM", "3.3 GB"),
        (1_000_000, "mgrphs --dir work", "1.6 GB"),
        (1_000_000, "locate work/PROBLEM", "1.4 GB"),
        (250_000, "design streets.csv", "at least"),
        (300_000, "extract work/PROBLEM --reads big.f", "402 MB"),
    ] {
        let (status, message) = limited(&desk, kilobytes, line);
        assert_eq!(status, Some(2), "{line}: {message}");
        assert_says(message, &["not enough memory", need]);
    }
}

#[test]
fn extract_reads_a_tape_that_is_larger_than_its_memory() {
    let desk = Desk::new();
    let block = tapes::cards(&"A CARD\n".repeat(400), 80).concat();
    let packed = tapes::zlib(&block);
    let tape = tapes::labelled(&[("BIG", "F3200000080", vec![vec![0]; 5000])]);
    desk.write(
        "tape",
        tapes::het(&tape, 65_535, 1, |block| if block.len() == 1 { packed.clone() } else { tapes::zlib(block) }),
    );
    assert_eq!(limited(&desk, 130_000, "extract tape -o cards"), (Some(0), String::new()));
    assert_eq!(desk.path("cards").metadata().unwrap().len(), 7 * 400 * 5000);
}
