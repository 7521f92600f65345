//! The real compiler, where there is one, and its recorded results.
//!
//! `OPNET_REQUIRE_GFORTRAN=1` fails without the compiler. `OPNET_RECORD=1` renews the recorded results.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::common::in_project;

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| value == "1")
}

/// Whether the tests must run the real tools.
pub fn is_required() -> bool {
    is_set("OPNET_REQUIRE_GFORTRAN") || is_set("OPNET_RECORD")
}

/// A compiled program of tests/fortran/programs.
pub struct Program {
    folder: TempDir,
}

impl Program {
    /// `None` if there is no compiler and none is required.
    pub fn compile(source: &str, flags: &[&str]) -> Option<Self> {
        let program = Self { folder: tempfile::tempdir().unwrap() };
        let source = in_project("tests/fortran/programs").join(source);
        // The files of any modules go where the compiler runs.
        let mut command = Command::new("gfortran");
        match command.current_dir(&program.folder).args(flags).arg(source).arg("-o").arg(program.path()).output() {
            Ok(output) => {
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
                Some(program)
            }
            Err(error) => {
                assert!(!is_required(), "gfortran is required: {error}");
                None
            }
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("program")
    }

    /// Runs it in `folder`, and returns what it prints.
    pub fn run(&self, folder: &Path, input: &str) -> String {
        let input_path = self.folder.path().join("input");
        fs::write(&input_path, input).unwrap();
        let mut command = Command::new(self.path());
        command.current_dir(folder).stdin(fs::File::open(input_path).unwrap());
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

/// A file of the project that keeps a result. A `fresh` result must be the same, or else renews it.
pub fn recorded(path: &str, fresh: Option<Vec<u8>>) -> Vec<u8> {
    let path = in_project(path);
    if let Some(fresh) = fresh.as_ref().filter(|_| is_set("OPNET_RECORD")) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, fresh).unwrap();
    }
    let kept = fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    assert!(fresh.is_none_or(|fresh| fresh == kept), "{} is out of date: OPNET_RECORD=1 renews it", path.display());
    kept
}
