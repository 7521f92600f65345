//! The XML in which JUnit reports tests, and which most servers for continuous integration show.

use crate::support::markup::Escaped;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    Failure,
    Error,
}

pub(crate) struct Test<'t> {
    pub(crate) name: &'t str,
    pub(crate) class: &'t str,
    pub(crate) fault: Option<Fault>,
    pub(crate) summary: String,
    pub(crate) details: String,
}

/// It has no times, so that equal runs give equal files.
pub(crate) fn document(suite: &str, tests: &[Test]) -> String {
    let count = |fault| tests.iter().filter(|test| test.fault == Some(fault)).count();
    let (total, failures, errors) = (tests.len(), count(Fault::Failure), count(Fault::Error));
    let head = format!(r#"name="{}" tests="{total}" failures="{failures}" errors="{errors}""#, Escaped(suite));
    let case = |test: &Test| {
        let details: String = test.details.lines().map(|line| format!("\n{}", Escaped(line))).collect();
        let summary = Escaped(&test.summary);
        let content = match test.fault {
            Some(Fault::Failure) => format!(r#"<failure message="{summary}">{details}</failure>"#),
            Some(Fault::Error) => format!(r#"<error message="{summary}">{details}</error>"#),
            None => format!("<system-out>{summary}{details}</system-out>"),
        };
        let (name, class) = (Escaped(test.name), Escaped(test.class));
        format!("    <testcase name=\"{name}\" classname=\"{class}\">\n      {content}\n    </testcase>\n")
    };
    let cases: String = tests.iter().map(case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {head}>\n  <testsuite {head}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}
