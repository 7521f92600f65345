//! Single READ and WRITE statements, beside gfortran's.

use std::fmt::{self, Write};

use opnet::fortran::{Fault, Format, Kind, Value, read_list};

use super::random_cases;
use crate::common::gfortran::{Program, recorded};

const FAILED: &str = "ERR";

/// One statement. `op` is R (read), L (read a list) or W (write), and `|` parts records and values.
#[derive(Clone)]
pub struct Case {
    pub op: char,
    pub format: String,
    /// `i` INTEGER, `r` REAL*8, `s` REAL*4, `l` LOGICAL and `a` CHARACTER*6.
    pub types: String,
    pub input: String,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\t{}\t{}\t[{}]", self.op, self.format, self.types, self.input)
    }
}

impl Case {
    pub fn ours(&self) -> String {
        self.perform().map_or_else(|_| FAILED.into(), |result| self.normal(&result))
    }

    fn perform(&self) -> Result<String, Fault> {
        if self.op == 'W' {
            let values: Vec<_> = self.types.chars().zip(self.input.split('|')).map(value).collect();
            let records = self.format.parse::<Format>()?.write(&values)?;
            return Ok(records.lines().collect::<Vec<_>>().join("|"));
        }
        let (records, kinds) = (self.input.replace('|', "\n") + "\n", self.types.chars().map(kind).collect::<Vec<_>>());
        let values = match self.op {
            'L' => read_list(&records, &kinds)?,
            _ => self.format.parse::<Format>()?.read(&records, &kinds)?.into_iter().map(Some).collect(),
        };
        Ok(values.into_iter().zip(kinds).map(show).collect::<Vec<_>>().join("|"))
    }

    /// One spelling for each result.
    fn normal(&self, result: &str) -> String {
        let spell = |(letter, text): (char, &str)| match letter {
            'r' | 's' => format!("{:?}", text.trim().parse::<f64>().unwrap()),
            _ => text.trim_end().to_owned(),
        };
        match self.op {
            _ if result.starts_with(FAILED) => FAILED.into(),
            'W' => result.into(),
            _ => self.types.chars().zip(result.split('|')).map(spell).collect::<Vec<_>>().join("|"),
        }
    }
}

fn kind(letter: char) -> Kind {
    match letter {
        'i' => Kind::Integer4,
        'r' => Kind::Real8,
        's' => Kind::Real4,
        'l' => Kind::Logical,
        _ => Kind::Character(6),
    }
}

fn value((letter, text): (char, &str)) -> Value {
    match letter {
        'i' => Value::Integer(text.parse().unwrap()),
        'r' => Value::Real(text.parse().unwrap()),
        's' => Value::Real(text.parse::<f32>().unwrap().into()),
        'l' => Value::Logical(text == "T"),
        _ => Value::Text(text.into()),
    }
}

fn show((value, kind): (Option<Value>, Kind)) -> String {
    match value {
        Some(Value::Integer(whole)) => whole.to_string(),
        Some(Value::Real(real)) => format!("{real:?}"),
        Some(Value::Logical(true)) => "T".into(),
        Some(Value::Text(text)) => text,
        _ if kind == Kind::Logical => "F".into(),
        _ => "-777".into(),
    }
}

fn by_gfortran(cases: Vec<Case>) -> Option<Vec<(Case, String)>> {
    let (program, mut input) = (Program::compile("cases.f90", &[])?, String::new());
    for Case { op, format, types, input: text } in &cases {
        let (count, records) = (types.len(), text.split('|').count());
        writeln!(input, "{op}{count:5}{records:5}\n{format}\n{types}").unwrap();
        text.split('|').for_each(|part| writeln!(input, "{:5}{part}", part.len()).unwrap());
    }
    let output = program.run(&std::env::temp_dir(), &input);
    assert_eq!(output.lines().count(), cases.len());
    let results = cases.into_iter().zip(output.lines());
    Some(results.map(|(case, line)| (case.clone(), case.normal(line.strip_suffix('|').unwrap_or(line)))).collect())
}

fn table(bytes: &[u8]) -> Vec<(Case, String)> {
    let row = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        let inner = |cell: &str| cell[1..cell.len() - 1].to_owned();
        let (op, input) = (line.chars().next().unwrap(), inner(cells[3]));
        let case = Case { op, format: cells[1].into(), types: cells[2].into(), input };
        (case.clone(), case.normal(&inner(cells[4])))
    };
    std::str::from_utf8(bytes).unwrap().lines().skip(1).map(row).collect()
}

fn assert_agreement(results: &[(Case, String)]) {
    let differing = results.iter().filter(|(case, theirs)| case.ours() != *theirs);
    let mut lines: Vec<_> =
        differing.map(|(case, theirs)| format!("{case}\n  ours [{}]\n  them [{theirs}]", case.ours())).collect();
    lines.sort_by_key(String::len);
    assert!(
        lines.is_empty(),
        "{} of {} differ:\n{}",
        lines.len(),
        results.len(),
        lines[..lines.len().min(70)].join("\n")
    );
}

#[test]
fn the_edge_cases_agree() {
    let results = table(&recorded("tests/fortran/recorded/edge-cases.tsv", None));
    assert_eq!(results.len(), 166);
    assert_agreement(&results);
}

/// The table in docs/fortran.md. gfortran's side is recorded only, since later versions mend some of its faults.
#[test]
fn the_deliberate_differences_are_as_documented() {
    let theirs = table(&recorded("tests/fortran/recorded/differences.tsv", None));
    let ours = ["ERR", "ERR", "ERR", "ERR", "ERR", "1|2", " 7", " 0.9    "];
    assert_eq!(theirs.len(), ours.len());
    for ((case, theirs), ours) in theirs.iter().zip(ours) {
        assert_eq!(case.ours(), ours, "{case}");
        assert_ne!(theirs, ours, "{case}");
    }
}

#[test]
fn recorded_random_statements_agree() {
    let fresh = by_gfortran(random_cases::cases(1, 2000)).map(|results| {
        let rows = results.iter().map(|(case, theirs)| format!("{case}\t[{theirs}]\n"));
        rows.fold(String::from("op\tformat\ttypes\tinput\tgfortran\n"), |text, row| text + &row).into_bytes()
    });
    let results = table(&recorded("tests/fortran/recorded/random-cases.tsv", fresh));
    assert!(results.iter().filter(|(_, theirs)| theirs != FAILED).count() > 1500);
    assert_agreement(&results);
}

#[test]
fn many_more_random_statements_agree_where_the_compiler_is_at_hand() {
    if let Some(results) = by_gfortran(random_cases::cases(2, 30_000)) {
        assert_agreement(&results);
    }
}
