//! Files as each format version wrote them must open in every later release. They are never regenerated.

use std::process::Command;

#[test]
fn version_1_designs_still_check_against_their_network() {
    for design in ["design.json", "design.csv", "PRSOLUT"] {
        let output = Command::new(env!("CARGO_BIN_EXE_opnet"))
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/version-1"))
            .args(["check", "network.json", design, "--json"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{design}: {output:?}");
        let verdict: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(verdict["cost"].to_string(), "328310.45", "{design}");
    }
}
