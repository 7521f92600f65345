//! Small maps and tables that are easy to misread, each with its right result in `cases/cases.tsv`.

use serde_json::Value;

use crate::common::{Desk, in_project};

/// `json` is `refused` or lists `KEY=VALUE`, where `#KEY` is the length of a list. One of the words in `note` must be said.
#[test]
fn every_case_has_its_result() {
    let table = std::fs::read_to_string(in_project("tests/exchange/cases/cases.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [folder, line, json, note] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let mut command = Desk::new().command(&format!("{line} --json"));
        let output = command.current_dir(in_project("tests/exchange/cases").join(folder)).output().unwrap();
        let notes = String::from_utf8_lossy(&output.stderr);
        let has_status = output.status.code() == Some(if json == "refused" { 2 } else { 0 });
        assert!(has_status && note.split('|').any(|words| notes.contains(words)), "{line}: {notes}");
        if json == "refused" {
            continue;
        }
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        for (key, expected) in json.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
            let found = match (key.strip_prefix('#'), &result[key]) {
                (Some(list), _) => result[list].as_array().unwrap().len().to_string(),
                (None, Value::Array(items)) => items[0].to_string().replace('"', ""),
                (None, value) => value.to_string(),
            };
            let is_near =
                found.parse::<f64>().is_ok_and(|found| (found - expected.parse::<f64>().unwrap()).abs() <= 0.02);
            assert!(is_near || found == expected, "{line}: {key} is {found}");
        }
    }
}
