//! Running the command in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use super::{assert_says, in_project};

pub const EIGHT_FILES: [&str; 8] =
    ["PROBLEM", "PRGRAPH", "PRGRPHC", "PRFCPME", "PRSFCPM", "PRFCFLW", "PRSFCFL", "PRSOLUT"];

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A scratch folder to run `opnet` in.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// One that holds these files.
    pub fn holding(files: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        files.iter().for_each(|(name, content)| desk.write(name, content));
        desk
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `opnet` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_opnet"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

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

    /// What a command prints, given `input`. It must end with this status.
    #[track_caller]
    pub fn outcome(&self, status: i32, arguments: &str, input: &str) -> Outcome {
        let outcome = self.run_with_input(arguments, input);
        assert_eq!(outcome.status, Some(status), "opnet {arguments}\n{}{}", outcome.out, outcome.err);
        outcome
    }

    /// Standard output of a command that must end with this status.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> String {
        self.outcome(status, arguments, "").out
    }

    /// Standard error of a command that must succeed.
    #[track_caller]
    pub fn notes(&self, arguments: &str) -> String {
        self.outcome(0, arguments, "").err
    }

    /// Standard output of a command that must succeed on `input`.
    #[track_caller]
    pub fn piped(&self, arguments: &str, input: &str) -> String {
        self.outcome(0, arguments, input).out
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.expect(0, arguments)
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --json"))).unwrap()
    }

    /// The message of a command that must end with status 2, and leave every file as it was.
    #[track_caller]
    pub fn refusal(&self, arguments: &str) -> String {
        let before = contents(&self.path(""));
        let outcome = self.outcome(2, arguments, "");
        assert_eq!(outcome.out, "", "opnet {arguments}");
        assert!(before == contents(&self.path("")), "opnet {arguments} changed the folder");
        outcome.err
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        assert_says(self.refusal(arguments), words);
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
