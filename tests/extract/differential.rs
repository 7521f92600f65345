//! The same statements, compiled by gfortran and run here, must read the same values: from a deck as it was made,
//! and from one that has been rebuilt with other values.

use std::collections::BTreeMap;

use fastrand::Rng;
use opnet::exchange::{RebuildOptions, extract, rebuild};
use opnet::fortran::{Encoding, Program, ProgramOptions};
use opnet::rdwr::ReadOptions;
use serde_json::{Value, json};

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

fn theirs(printed: &str) -> Values {
    printed.lines().map(|line| line.split_once('=').unwrap()).map(|(key, value)| (key.into(), value.into())).collect()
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

/// The rows of a file, without the records that they begin at.
fn rows(desk: &Desk, program: &Program, file: &str) -> (Value, Vec<Value>) {
    let mut json = Vec::new();
    extract(&desk.path(file), program, &ReadOptions::default()).unwrap().write_json(&mut json).unwrap();
    let all: Value = serde_json::from_slice(&json).unwrap();
    let values = values_of(&all);
    (all, values)
}

fn values_of(all: &Value) -> Vec<Value> {
    let rows = all["reads"].as_array().unwrap().iter().flat_map(|read| read["rows"].as_array().unwrap());
    rows.map(|row| row["values"].clone()).collect()
}

/// Changes some values that steer nothing, and adds or removes a row of a READ that goes on to the end of the file.
fn edit(all: &mut Value, case: &Case, random: &mut Rng) {
    let reads = all["reads"].as_array_mut().unwrap();
    let rows = reads.iter_mut().flat_map(|read| read["rows"].as_array_mut().unwrap());
    for (name, values) in rows.flat_map(|row| row["values"].as_object_mut().unwrap()) {
        let kind = case.variables.iter().find(|variable| variable.name == *name).unwrap().kind;
        for value in if let Value::Array(all) = values { &mut all[..] } else { std::slice::from_mut(values) } {
            *value = match kind {
                Type::Integer(4) | Type::Character(120) => continue,
                _ if random.bool() => continue,
                Type::Integer(_) => json!(random.i32(-98..9999)),
                Type::Real(_) => json!(f64::from(2 * random.i32(-190..20_000) + 1) / 4.0),
                Type::Logical => json!(random.bool()),
                Type::Character(_) => json!(random.choice(["A", "z", "7", "/", ","])),
            };
        }
    }
    let last = case.statements.iter().find(|(_, statement)| statement.contains("END=")).map(|it| it.1.as_str());
    let is_last = |rows: &&mut Vec<Value>| {
        rows[0]["values"]
            .as_object()
            .unwrap()
            .keys()
            .any(|name| last.is_some_and(|it| it.ends_with(&format!(" {name}(K)"))))
    };
    if let Some(rows) = reads.last_mut().and_then(|read| read["rows"].as_array_mut()).filter(is_last) {
        let (index, values) = (random.usize(..rows.len()), rows[0]["values"].clone());
        if random.bool() { drop(rows.remove(index)) } else { rows.insert(index, json!({"values": values})) }
    }
}

fn rebuild_with_edits(desk: &Desk, seed: u64, case: &Case, source: &str, is_like: bool) {
    let (file, mut keeping) = (format!("data{seed}"), ProgramOptions::default());
    keeping.rows = true;
    let program = Program::parse_with("old".as_ref(), source, &keeping).unwrap();
    let (mut all, mut options) = (rows(desk, &program, &file).0, RebuildOptions::default());
    edit(&mut all, case, &mut Rng::with_seed(seed + u64::from(is_like)));
    (options.rows, options.like) = (Some(all.to_string()), is_like.then(|| desk.path(&file)));
    let old = String::from_utf8_lossy(&std::fs::read(desk.path(&file)).unwrap()).into_owned();
    desk.write(
        &file,
        rebuild(&program, &options).unwrap_or_else(|error| panic!("{error}\n{source}\n{old}\n{all}")).bytes,
    );
    assert_eq!(rows(desk, &program, &file).1, values_of(&all), "seed {seed}:\n{source}");
}

fn compare(seeds: std::ops::Range<u64>, is_fixed: bool) {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(seeds.start));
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
        let theirs = theirs(printed);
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

    for is_like in [true, false] {
        cases.iter().for_each(|(seed, case, source)| rebuild_with_edits(&desk, *seed, case, source, is_like));
        let printed = program.run(&desk.path(""), "");
        for ((seed, case, source), printed) in cases.iter().zip(printed.split("####\n").skip(1)) {
            assert_eq!(
                ours(&desk, case, source, &format!("data{seed}")),
                theirs(printed),
                "seed {seed}, rebuilt:\n{source}"
            );
        }
    }
}

#[test]
fn statements_in_fixed_form_read_what_gfortran_reads() {
    compare(0..CASES, true);
}

#[test]
fn statements_in_free_form_read_what_gfortran_reads() {
    compare(CASES..2 * CASES, false);
}
