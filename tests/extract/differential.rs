//! The same statements, compiled by gfortran and run here, must read the same values.

use std::collections::BTreeMap;

use opnet::exchange::extract;
use opnet::fortran::{Encoding, Program};
use opnet::rdwr::ReadOptions;

use super::random_programs::{Case, Type, UNSET, Variable, lines};
use super::unformatted;
use crate::common::{Desk, gfortran, tapes};

const CASES: u64 = 300;

/// By `NAME,i,j`: an integer, the bits of a real, T or F, or text.
type Values = BTreeMap<String, String>;

fn is_binary(seed: u64) -> bool {
    seed % 3 == 2
}

fn unlabelled(statements: impl IntoIterator<Item = String>) -> Vec<(Option<u32>, String)> {
    statements.into_iter().map(|statement| (None, statement)).collect()
}

/// The statements that mark a variable as unset, and those that print whatever it holds besides.
fn harness(Variable { name, kind, bounds }: &Variable) -> (String, Vec<String>) {
    let subscripts = ["I", "J"][..bounds.len()].join(",");
    let element = if bounds.is_empty() { name.clone() } else { format!("{name}({subscripts})") };
    let (unset, shown, edit) = match kind {
        Type::Integer(_) => (UNSET.to_string(), element.clone(), "I0"),
        Type::Real(size) => (UNSET.to_string(), format!("TRANSFER({element},0_{size})"), "I0"),
        Type::Logical => (".FALSE.".into(), element.clone(), "L1"),
        Type::Character(_) => ("'~'".into(), format!("TRIM({element})"), "A"),
    };
    let test = if *kind == Type::Logical { String::new() } else { format!("IF ({element} .NE. {unset})") };
    let list = if bounds.is_empty() { String::new() } else { format!("{subscripts},") };
    let print = format!("{test} PRINT '(A,{}\"=\",{edit})','{name}',{list}{shown}", "\",\",I0,".repeat(bounds.len()));
    let loops = bounds.iter().zip(["I", "J"]).map(|((first, last), counter)| format!("DO {counter} = {first}, {last}"));
    (format!("{name} = {unset}"), loops.chain([print]).chain(bounds.iter().map(|_| "END DO".into())).collect())
}

fn ours(desk: &Desk, case: &Case, source: &str, file: &str) -> Values {
    let program = Program::parse("old".as_ref(), source).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let found = extract(&desk.path(file), &program, &ReadOptions::default());
    let mut table = Vec::new();
    found.unwrap_or_else(|error| panic!("{error}\n{source}")).write_csv(&mut table).unwrap();
    let entry = |row: csv::StringRecord| {
        let (name, value) = (&row[0], &row[row.len() - 1]);
        let value = match case.variables.iter().find(|variable| variable.name == name).unwrap().kind {
            Type::Real(4) => (value.parse::<f32>().unwrap().to_bits() as i32).to_string(),
            Type::Real(_) => (value.parse::<f64>().unwrap().to_bits() as i64).to_string(),
            Type::Logical => value[..1].to_uppercase(),
            _ => value.trim_start_matches('\'').to_owned(),
        };
        (row.iter().take(row.len() - 1).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(","), value)
    };
    csv::Reader::from_reader(&table[..]).records().map(|row| entry(row.unwrap())).collect()
}

/// A decimal has no negative zero.
fn without_signed_zeros(mut values: Values) -> Values {
    let zeros = [i32::MIN.to_string(), i64::MIN.to_string()];
    values.values_mut().filter(|value| zeros.contains(value)).for_each(|value| *value = "0".into());
    values
}

fn compare(seeds: std::ops::Range<u64>, is_fixed: bool) {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(seeds.start));
    let (mut whole, mut calls, mut cases) = (String::new(), Vec::new(), Vec::new());
    for seed in seeds {
        let case = Case::new(seed, is_binary(seed));
        let text: Vec<u8> = case.records.iter().flat_map(|record| record.iter().copied().chain([b'\n'])).collect();
        desk.write(&format!("data{seed}"), if is_binary(seed) { unformatted(&case.records) } else { text });
        let form = if is_binary(seed) { "UNFORMATTED" } else { "FORMATTED" };
        calls.extend([
            format!("OPEN (10, FILE='data{seed}', FORM='{form}')"),
            "PRINT '(A)', '####'".into(),
            format!("CALL CASE{seed}"),
            "CLOSE (10)".into(),
        ]);
        let (unsetting, printing): (Vec<_>, Vec<_>) = case.variables.iter().map(harness).unzip();
        let [declarations, statements] =
            [&unlabelled(case.declarations.clone()), &case.statements].map(|part| lines(part, is_fixed, &mut random));
        let plain = |statements: Vec<String>| -> String {
            let cards = |statement: &String| {
                statement
                    .as_bytes()
                    .chunks(66)
                    .map(|part| String::from_utf8_lossy(part).into_owned())
                    .collect::<Vec<_>>()
            };
            let joint = if is_fixed { "\n     &" } else { "&\n&" };
            statements.iter().map(|statement| format!("      {}\n", cards(statement).join(joint))).collect()
        };
        whole += &format!(
            "      SUBROUTINE CASE{seed}\n{declarations}{}{statements}{}      END\n",
            plain(unsetting),
            plain(printing.concat())
        );
        cases.push((seed, case, declarations + &statements));
    }
    let source = if is_fixed { "all.f" } else { "all.f90" };
    desk.write(source, whole + &calls.iter().map(|call| format!("      {call}\n")).collect::<String>() + "      END\n");
    let Some(program) = gfortran::Program::compile(desk.path(source).to_str().unwrap(), &["-std=legacy", "-w"]) else {
        return;
    };
    let (printed, mut compared) = (program.run(&desk.path(""), ""), 0);
    assert_eq!(printed.matches("####").count(), cases.len());
    for ((seed, case, source), printed) in cases.iter().zip(printed.split("####\n").skip(1)) {
        let theirs =
            printed.lines().map(|line| line.split_once('=').unwrap()).map(|(key, value)| (key.into(), value.into()));
        let theirs = without_signed_zeros(theirs.collect());
        assert_eq!(ours(&desk, case, source, &format!("data{seed}")), theirs, "seed {seed}:\n{source}");
        compared += theirs.len();
        if !is_binary(*seed) {
            let cards: Vec<Vec<u8>> = case
                .records
                .iter()
                .map(|card| Encoding::Ebcdic037.encode(std::str::from_utf8(card).unwrap()).unwrap())
                .collect();
            desk.write(
                "tape",
                tapes::aws(&tapes::labelled(&[("DATA", "V0100000996", tapes::variable_blocks(&cards, 1000))])),
            );
            assert_eq!(ours(&desk, case, source, "tape"), theirs, "seed {seed}, from a tape:\n{source}");
        }
    }
    assert!(compared > 10 * cases.len(), "only {compared} values");
}

#[test]
fn statements_in_fixed_form_read_what_gfortran_reads() {
    compare(0..CASES, true);
}

#[test]
fn statements_in_free_form_read_what_gfortran_reads() {
    compare(CASES..2 * CASES, false);
}
