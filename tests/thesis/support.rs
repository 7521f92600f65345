//! Running the command in a scratch folder, and making small networks.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use fastrand::Rng;
use opnet::model::{Arc, Cost, Demand, Length, Node, Parameters, Problem, Tariff};
use serde_json::Value;

pub use crate::common::{Desk, assert_says, in_project};

pub const EIGHT_FILES: [&str; 8] =
    ["PROBLEM", "PRGRAPH", "PRGRPHC", "PRFCPME", "PRSFCPM", "PRFCFLW", "PRSFCFL", "PRSOLUT"];

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// A folder with one of the thesis's networks as `net`.
    pub fn with_network(number: u32) -> Self {
        let scratch = Self::new();
        scratch.write("net", fs::read(in_project(&format!("legacy-data/networks/network-{number}.problem"))).unwrap());
        scratch
    }

    pub fn copy(&self, from: &str, to: &str) {
        self.write(to, self.read(from));
    }

    /// Replaces a field of a file in the default layout. Lines and fields count from 1.
    pub fn set_field(&self, name: &str, line: usize, field: usize, value: &str) {
        let mut lines: Vec<String> = self.read(name).lines().map(str::to_owned).collect();
        lines[line - 1].replace_range(10 * (field - 1)..10 * field, &format!("{value:>10}"));
        self.write(name, lines.join("\n") + "\n");
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Outcome {
        let mut command = self.command(arguments);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Standard output of a command that must end with this status.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> String {
        let outcome = self.run_with_input(arguments, "");
        assert_eq!(outcome.status, Some(status), "opnet {arguments}\n{}{}", outcome.out, outcome.err);
        outcome.out
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.expect(0, arguments)
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The command must end with status 2, say all these words, and leave every file as it was.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = contents(&self.path(""));
        let outcome = self.run_with_input(arguments, "");
        assert_eq!((outcome.status, &*outcome.out), (Some(2), ""), "opnet {arguments}\n{}", outcome.err);
        assert_says(&outcome.err, words);
        assert!(before == contents(&self.path("")), "opnet {arguments} changed the folder");
    }
}

/// Every file and folder below `folder`, with its bytes.
fn contents(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        found.extend(if path.is_dir() { contents(&path) } else { Vec::new() });
        found.push((path.clone(), fs::read(&path).unwrap_or_default()));
    }
    found.sort();
    found
}

pub fn node(index: usize) -> Node {
    Node::from_number(index as u32 + 1).unwrap()
}

/// A connected network that is rich in ties, zero lengths, loops and parallel arcs.
pub fn random_problem(rng: &mut Rng, most_nodes: usize) -> Problem {
    let count = rng.usize(1..=most_nodes);
    let longest = rng.choice([1, 4, 30, 1000]).unwrap();
    let mut ends: Vec<_> = (1..count).map(|far| (rng.usize(..far), far)).collect();
    ends.extend((0..rng.usize(..=2 * count)).map(|_| (rng.usize(..count), rng.usize(..count))));
    let mut names: Vec<Node> = (0..count).map(node).collect();
    rng.shuffle(&mut names);
    let arcs = ends.into_iter().map(|(a, b)| Arc::new(names[a], names[b], Length(rng.i64(0..=longest)))).collect();
    let largest = rng.choice([1, 1, 2, 9]).unwrap();
    let demands = (0..count).map(|_| Demand(rng.i64(0..=largest))).collect();
    let mut price = |prices: [i64; 4]| rng.choice(prices).unwrap();
    let mut parameters = Parameters::default();
    parameters.local = Tariff { fixed: price([0, 1, 1, 50]), variable: price([0, 1, 20, 20]) };
    parameters.interconnect = Tariff { fixed: price([0, 1, 1, 10]), variable: price([0, 1, 3, 10]) };
    parameters.site_cost = Cost(price([0, 0, 3, 20]) * longest);
    parameters.max_concentrators = rng.usize(..=count + 1);
    parameters.centre = node(rng.usize(..count));
    Problem::new(parameters, demands, arcs)
}

/// Every non-empty set of at most `most` of the numbers below `count`.
pub fn subsets(count: usize, most: usize) -> impl Iterator<Item = Vec<usize>> {
    let sets = (1_u32..1 << count).filter(move |set| set.count_ones() as usize <= most);
    sets.map(move |set| (0..count).filter(|member| set >> member & 1 == 1).collect())
}
