//! A refusal carries the settings that it speaks of, so that each front end can spell them.

use std::path::Path;

use opnet::Error;
use opnet::fortran::Program;
use opnet::message::Mention;
use opnet::rdwr::{Document, ReadOptions};

use crate::common::documents::SMALL;

fn refusal(deck: &str, options: &ReadOptions) -> Error {
    Document::parse(Path::new("deck"), deck.as_bytes(), None, options).unwrap_err()
}

fn mentions(error: &Error) -> Vec<String> {
    error.message().mentions().map(Mention::to_string).collect()
}

fn reading_by(statements: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.reads = Some(Program::parse(Path::new("old.f"), statements).unwrap());
    options
}

#[test]
fn a_fault_in_a_field_keeps_its_remedy() {
    let by_layout = refusal(&SMALL.replace("        15", "        1J"), &ReadOptions::default());
    assert_eq!(mentions(&by_layout), ["--overpunch yes"]);
    let by_statements = refusal("   1J\n", &reading_by("      READ(5,'(I5)') N\n"));
    assert_eq!(mentions(&by_statements), ["--overpunch yes"]);
}

#[test]
fn a_fault_in_the_cards_of_a_job_keeps_its_remedy() {
    let job = format!("{:80}{:80}{:80}1 2", "//OLD JOB", "//SYSIN DD *", "3 4");
    let mut options = ReadOptions::default();
    options.records = Some("fb:80".parse().unwrap());
    assert_eq!(mentions(&refusal(&job, &options)), ["--records fb:LENGTH"]);
}

#[test]
fn a_wrong_binding_is_still_an_invalid_argument() {
    for (mut options, wanted) in [(ReadOptions::default(), "--bind"), (reading_by("      READ(5,*) N\n"), "--bind X=N")]
    {
        options.bindings.push(("X".into(), "N".into()));
        let error = refusal("1\n", &options);
        assert!(matches!(&error, Error::Invalid { name, .. } if name == wanted), "{error:?}");
    }
}
