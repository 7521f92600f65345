//! The outputs of the 25 rows of tables 4.8-4.11. `INSTA_UPDATE=always` renews them.

use std::fmt::Write;
use std::fs;

use sha2::{Digest, Sha256};

use crate::common::{Desk, EIGHT_FILES, in_project};

/// What network 7's folders hold only as checksums.
const BIG_FILES: [&str; 4] = ["PRGRAPH", "PRGRPHC", "PRFCPME", "PRFCFLW"];

/// Each row's parameters as flags. A dash in the print is 0.
fn rows(table: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(in_project(&format!("legacy-data/tables/{table}.csv"))).unwrap();
    let names = reader.headers().unwrap().clone();
    let flag = |(name, value): (&str, &str)| format!("--{} {}", name.to_lowercase(), value.parse().unwrap_or(0));
    let flags = |row: csv::StringRecord| names.iter().zip(&row).skip(1).take(6).map(flag).collect::<Vec<_>>().join(" ");
    reader.records().map(|row| flags(row.unwrap())).collect()
}

fn checksum_line(scratch: &Desk, name: &str) -> String {
    let sum = Sha256::digest(scratch.read(&format!("out/{name}")));
    sum.iter().map(|byte| format!("{byte:02x}")).collect::<String>() + "  " + name + "\n"
}

fn assert_golden(table: &str, network: u32) {
    let renewing = std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always");
    let (scratch, mut transcript) = (Desk::with_network(network), String::new());
    for (test, flags) in (1..).zip(rows(table)) {
        let summary = scratch.ok(&format!("run net --out out --zero-time {flags}"));
        let sums = |names: &[&str]| names.iter().map(|name| checksum_line(&scratch, name)).collect::<String>();
        writeln!(transcript, "=== test {test}: {flags}\n{summary}{}", sums(&EIGHT_FILES)).unwrap();

        let whole = EIGHT_FILES.into_iter().filter(|name| network < 7 || !BIG_FILES.contains(name));
        let whole = whole.map(|name| (name, scratch.read(&format!("out/{name}"))));
        let folder = in_project(&format!("golden/table-{table}/test-{test}"));
        for (name, content) in whole.chain((network == 7).then(|| ("SHA256SUMS", sums(&BIG_FILES)))) {
            if renewing {
                fs::create_dir_all(&folder).unwrap();
                fs::write(folder.join(name), &content).unwrap();
            }
            assert!(fs::read_to_string(folder.join(name)).unwrap() == content, "{table}, test {test}: {name} differs");
            scratch.write(&format!("golden/{name}"), content);
        }
        assert_eq!(scratch.ok("diff golden out"), "No differences in 8 files.\n");
        scratch.ok("check golden/PROBLEM golden");
    }
    // The command's own way to check the folder must agree with the snapshot's.
    let mut verifying = scratch.command("verify");
    assert!(verifying.arg(in_project(&format!("golden/table-{table}"))).output().unwrap().status.success());
    insta::with_settings!({snapshot_path => "../../golden", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(format!("table-{table}"), transcript);
    });
}

#[test]
fn table_4_8() {
    assert_golden("4.8", 4);
}

#[test]
fn table_4_9() {
    assert_golden("4.9", 5);
}

#[test]
fn table_4_10() {
    assert_golden("4.10", 6);
}

#[test]
fn table_4_11() {
    assert_golden("4.11", 7);
}
