//! What every command shares: help, completions, pipes and colour.

use std::process::Stdio;

use serde_json::Value;

use crate::common::{Desk, TOWN, assert_says, in_project};

fn command_names(desk: &Desk) -> Vec<String> {
    let help = desk.ok("--help");
    let listing = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let names = listing.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let names: Vec<String> = names.filter(|&name| name != "help").map(String::from).collect();
    assert!(names.len() > 10, "{help}");
    names
}

#[test]
fn every_command_has_examples_and_a_place_in_the_manual() {
    let (desk, manual) = (Desk::new(), std::fs::read_to_string(in_project("docs/commands.md")).unwrap());
    for name in command_names(&desk) {
        let help = desk.ok(&format!("{name} --help"));
        let examples = help.split_once("Example").unwrap_or_else(|| panic!("{name} has no examples")).1;
        assert_says(examples, &[&format!("opnet {name}")]);
        assert_says(&manual, &[&format!("`{name}`")]);
    }
}

fn keys(value: &Value) -> Vec<&str> {
    match value {
        Value::Object(members) => {
            members.iter().flat_map(|(key, value)| [vec![&**key], keys(value)].concat()).collect()
        }
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_json_key_is_in_the_manual() {
    let (desk, manual) = (Desk::with_town(), std::fs::read_to_string(in_project("docs/commands.md")).unwrap());
    for line in [
        "design _ --out best",
        "design _ --cent Exchange --cent Quay --revenue 400 --budget 99999 --cover 0.1 --local-cable 99:1 \
         --interconnect-cable 9:1 --split 8 --size 99:9 --units 2 --gap 1 --out bid",
        "check _ bid",
        "run _ --exact-location --out out",
        "lelrs --dir out --layout wide",
        "opsnet --dir out --layout wide",
        "locate out/PRFCPME",
        "check _ best",
        "plot _ best -o town.svg",
        "diff out out",
        "verify best",
        "generate --nodes 9 --arcs 12 --demands 3 -o PROBLEM",
        "convert _ town.json",
        "convert out run.aws --layout wide",
        "extract run.aws",
    ] {
        for key in keys(&desk.json(&line.replace('_', TOWN))) {
            assert!(manual.contains(&format!("`{key}`")), "{line}: {key}");
        }
    }
}

#[test]
fn completions_know_every_command() {
    let desk = Desk::new();
    let names = command_names(&desk);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = desk.ok(&format!("completions {shell}"));
        assert!(script.contains("nodes-file") && names.iter().all(|name| script.contains(name)), "{shell}");
    }
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let desk = Desk::with_town();
    let design = desk.ok(&format!("design {TOWN} --json"));
    assert_eq!(desk.piped("design - --nodes-file nodes.csv --json", &desk.read("streets.csv")), design);
    assert_eq!(desk.piped("design streets.csv --nodes-file - --json", &desk.read("nodes.csv")), design);
    for format in ["json", "geojson"] {
        let network = desk.ok(&format!("convert {TOWN} - --to {format}"));
        assert_eq!(desk.piped("design - --json", &network), design);
    }
    desk.piped(&format!("check {TOWN} -"), &design);
    assert_eq!(desk.piped(&format!("plot {TOWN} -"), &design), desk.ok(&format!("design {TOWN} --plot -")));
    for line in ["design - --nodes-file -", "plot - -", "check - -", "check streets.csv - --nodes-file -"] {
        assert_says(desk.refusal(line), &["only once"]);
    }
    assert!(!desk.path("-").exists());
}

#[test]
fn run_and_design_refuse_to_share_standard_output_in_the_same_words() {
    let desk = Desk::with_town();
    for flags in ["--out -", "--json --plot -"] {
        assert_eq!(desk.refusal(&format!("run {TOWN} {flags}")), desk.refusal(&format!("design {TOWN} {flags}")));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::with_town();
    desk.ok(&format!("run {TOWN} --out out"));
    for line in [
        "--help",
        "completions bash",
        "tables 4.8",
        "generate --nodes 9 --arcs 12 --demands 3",
        "run _",
        "design _",
        "design _ --json",
        "check _ out",
        "diff out out",
        "inspect out/PRSOLUT",
        "extract out/PRGRAPH",
        "locate out/PRFCPME",
        "convert _ - --to json",
        "plot _ out",
        "sweep _ --nmed 1,2",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = desk.command(&line.replace('_', TOWN));
        let status = command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
}

#[test]
fn no_color_turns_colour_off() {
    let desk = Desk::with_town();
    let is_coloured = |line: &str, no_color: &str| {
        let mut command = desk.command(&line.replace('_', TOWN));
        let output = command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap();
        [output.stdout, output.stderr].concat().contains(&0x1b)
    };
    assert!(is_coloured("--help", ""));
    for line in ["--help", "design --no-such-flag", "design missing", "design _", "run _", "tables 4.8"] {
        assert!(!is_coloured(line, "1"), "{line}");
    }
}

#[test]
#[cfg(feature = "maps")]
fn the_tutorial_prints_what_it_says() {
    let (desk, tutorial) = (Desk::with_town(), std::fs::read_to_string(in_project("docs/tutorial.md")).unwrap());
    for name in ["village.osm", "cabinets.csv"] {
        desk.write(name, std::fs::read(in_project("examples/village").join(name)).unwrap());
    }
    assert_prints(&desk, &tutorial, 9);
}

#[test]
fn the_worked_bids_print_what_the_manual_says() {
    let desk = Desk::new();
    for name in [
        "village/village.osm",
        "fibre/bid.toml",
        "heating/bid.toml",
        "heating/streets.csv",
        "heating/streets.nodes.csv",
    ] {
        let path = format!("examples/{name}");
        std::fs::create_dir_all(desk.path(&path).parent().unwrap()).unwrap();
        desk.write(&path, std::fs::read(in_project(&path)).unwrap());
    }
    assert_prints(&desk, &std::fs::read_to_string(in_project("docs/bids.md")).unwrap(), 2);
}

/// Runs the commands in a page's transcripts, of which there must be at least so many.
fn assert_prints(desk: &Desk, page: &str, least: usize) {
    let transcripts = page.split("```console\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let steps: Vec<&str> = transcripts.flat_map(|transcript| transcript.split("$ opnet ").skip(1)).collect();
    assert!(steps.len() >= least);
    for step in steps {
        let (line, shown) = step.split_once('\n').unwrap();
        assert_says(desk.ok(line), &shown.split("…\n").collect::<Vec<_>>());
    }
}
