//! A scratch folder to run `opnet` in, and the networks that several tests share.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use opnet::exchange::{Network, ReadOptions, read_problem};
use serde_json::Value;

pub use crate::common::{Desk, assert_says, in_project};

/// The example town's arguments.
pub const TOWN: &str = "streets.csv --nodes-file nodes.csv";

/// Names that are markup, quotation, a formula or a separator somewhere.
pub const AWKWARD_NAMES: [&str; 5] = ["<b>&\"", "</script><!--", "=1+1", "São João, 3; 'x'", "]]>&amp;"];

impl Desk {
    pub fn with_tables(streets: impl AsRef<[u8]>, nodes: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write("streets.csv", streets);
        desk.write("nodes.csv", nodes);
        desk
    }

    pub fn with_town() -> Self {
        let table = |name| fs::read(in_project("examples/town").join(name)).unwrap();
        Self::with_tables(table("streets.csv"), table("nodes.csv"))
    }

    /// A row of [`AWKWARD_NAMES`] from west to east. The first is the centre and the second a required site.
    pub fn with_awkward_names() -> Self {
        let cells = AWKWARD_NAMES.map(|name| format!("\"{}\"", name.replace('"', "\"\"")));
        let mut streets = String::from("from,to,length\n");
        streets.extend(cells.windows(2).map(|pair| format!("{},{},2.5\n", pair[0], pair[1])));
        let mut nodes = String::from("id,demand,x,y,required,nmed,locvar,cstins\n");
        nodes.extend((0..).zip(&cells).map(|(at, cell)| format!("{cell},{at},{at},{},{},1,2,7\n", at % 2, at == 1)));
        Self::with_tables(streets, nodes)
    }

    /// The network in the two tables.
    pub fn network(&self) -> opnet::Result<Network> {
        let mut options = ReadOptions::default();
        options.nodes_file = Some(self.path("nodes.csv"));
        read_problem(&self.path("streets.csv"), &options)
    }

    pub fn open(&self, name: &str) -> opnet::Result<Network> {
        read_problem(&self.path(name), &ReadOptions::default())
    }

    /// What a command that must succeed prints.
    pub fn run(&self, line: &str) -> String {
        succeeded(line, self.command(line).output().unwrap())
    }

    pub fn run_with_input(&self, line: &str, input: &str) -> String {
        let mut command = self.command(line);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        succeeded(line, child.wait_with_output().unwrap())
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    /// The message of a command that must refuse its input.
    pub fn refusal(&self, line: &str) -> String {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "opnet {line}\n{message}");
        message
    }
}

fn succeeded(line: &str, output: Output) -> String {
    assert!(output.status.success(), "opnet {line}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A CSV table's rows, by column name.
pub fn rows(table: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The first of `programs` that is installed. If none is, the test is skipped, unless `variable` is 1.
pub fn outside_tool(programs: &[&str], variable: &str) -> Option<Command> {
    let installed = |program: &&&str| Command::new(program).arg("--version").output().is_ok();
    let found = programs.iter().find(installed).map(Command::new);
    if found.is_none() {
        assert!(!std::env::var(variable).is_ok_and(|value| value == "1"), "{variable} is 1, but no {}", programs[0]);
        // Unlike `eprintln!`, this gets past the test harness's capture.
        let _ = writeln!(std::io::stderr(), "notice: {} is not installed, so a test is skipped", programs[0]);
    }
    found
}
