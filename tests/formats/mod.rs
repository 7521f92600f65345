//! Files as each format version wrote them must open in every later release. They are never regenerated.

use std::process::Command;

use serde_json::Value;

fn verdict_on(design: &str) -> Value {
    let output = Command::new(env!("CARGO_BIN_EXE_opnet"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/version-1"))
        .args(["check", "network.json", design, "--json"])
        .output()
        .unwrap();
    assert!(output.status.success(), "{design}: {output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn version_1_designs_still_check_against_their_network() {
    for design in ["design.json", "design-with-fingerprint.json", "design.csv", "PRSOLUT"] {
        assert_eq!(verdict_on(design)["cost"], 328310.45, "{design}");
    }
}

#[test]
fn a_saved_fingerprint_still_matches() {
    assert_eq!(verdict_on("design-with-fingerprint.json")["optimal"], true);
}

#[test]
fn a_bound_without_a_fingerprint_is_kept_but_unverified() {
    let verdict = verdict_on("design.json");
    assert_eq!((&verdict["optimal"], &verdict["lower_bound"]), (&Value::Bool(false), &Value::Null));
    assert_eq!(verdict["unverified_bound"], 328310.45);
}

#[test]
fn version_1_designs_for_a_map_are_judged_by_its_vertices() {
    let opnet = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_opnet"));
        let output = command
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/version-1/map"))
            .args(arguments)
            .output()
            .unwrap();
        assert!(output.status.success(), "{arguments:?}: {output:?}");
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    for design in ["plan", "plan/design.json", "plan/design.csv", "plan/design.geojson", "plan/PRSOLUT"] {
        let [verdict, notes] = opnet(&["check", "town.geojson", design]);
        assert!(verdict.contains("Cost: 862.42") && notes.contains("nearest vertex"), "{design}");
        assert!(opnet(&["plot", "town.geojson", design])[0].contains("Cost 862.42"), "{design}");
    }
    for network in [
        &["town.geojson"][..],
        &["town.geojson", "--snap", "vertex"],
        &["network.geojson", "--nmed", "2", "--locfix", "2", "--locvar", "1", "--intfix", "1", "--cstins", "50"],
    ] {
        let verdict: Value =
            serde_json::from_str(&opnet(&[&["check"], network, &["plan", "--json"]].concat())[0]).unwrap();
        assert_eq!(verdict["cost"], 862.419, "{network:?}");
    }
}
