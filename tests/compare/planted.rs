//! Changes are planted in random listings, which are also spelt in another way. Exactly those must be found.

use fastrand::Rng;
use opnet::compare::Extent;
use opnet::request::{DiffRequest, Monitor};

use crate::common::Desk;

#[derive(Clone)]
enum Field {
    Word(&'static str),
    Whole(i32),
    /// Seven digits, and the power of ten of the point before them.
    Real(i32, i32),
}

/// Its lines in A and in B, and whether it is of one field.
type Change = (Option<u64>, Option<u64>, bool);

fn real(random: &mut Rng) -> Field {
    let power = if random.u8(..20) == 0 { random.i32(-150..150) } else { random.i32(-5..5) };
    Field::Real(random.i32(1_000_100..9_000_000) * if random.bool() { 1 } else { -1 }, power)
}

/// Tables under headings that repeat, with or without a column that counts their rows.
fn listing(random: &mut Rng, length: usize) -> Vec<Vec<Field>> {
    let mut lines = Vec::new();
    while lines.len() < length {
        lines.push(["RESULTS", "OF", "THE", "STEP"].map(Field::Word).into());
        let (columns, is_counted) = (random.usize(3..7), random.bool());
        for row in 1..random.i32(2..60) {
            let count = is_counted.then_some(Field::Whole(row));
            lines.push(count.into_iter().chain((0..columns).map(|_| real(random))).collect());
        }
    }
    lines
}

/// As E14.7 prints it, where a minus sign touches the field before it.
fn as_fortran(field: &Field) -> String {
    match *field {
        Field::Word(word) => format!(" {word}"),
        Field::Whole(whole) => format!("{whole:5}"),
        Field::Real(digits, power) => {
            let (sign, letter) = (if digits < 0 { '-' } else { ' ' }, if power.abs() > 99 { "" } else { "D" });
            format!("{sign}0.{}{letter}{power:+03}", digits.abs())
        }
    }
}

fn as_c(field: &Field, noise: i32) -> String {
    match *field {
        Field::Real(digits, power) => format!("{}e{}\t", digits + noise, power - 7),
        _ => as_fortran(field).trim().to_owned() + "\t",
    }
}

fn planted(seed: u64) -> ([String; 2], Vec<Change>) {
    let mut random = Rng::with_seed(seed);
    let (length, noise) = (if seed.is_multiple_of(20) { 5_000 } else { 300 }, seed as i32 % 2 * 9);
    let (mut a, mut b, mut changes, mut in_b, mut rest) = (String::new(), String::new(), Vec::new(), 0, 0_u32);
    for (in_a, mut line) in (1..).zip(listing(&mut random, length)) {
        a.extend(line.iter().map(as_fortran).chain(["\n".into()]));
        // Two changes that touch could be told in more than one way.
        let kind =
            if rest == 0 && line.len() > 1 && !matches!(line[0], Field::Word(_)) { random.u8(..40) } else { u8::MAX };
        rest = if kind < 4 { 2 } else { rest.saturating_sub(1) };
        let mut add = |line: &[Field], random: &mut Rng| {
            b.extend(line.iter().map(|field| as_c(field, random.i32(-noise..=noise))).chain(["\r\n".into()]));
            in_b += 1;
            Some(in_b)
        };
        match kind {
            0 => changes.push((Some(in_a), None, false)),
            1 => {
                for _ in 0..if random.u8(..30) == 0 { 1_500 } else { random.usize(1..4) } {
                    let new: Vec<Field> = line.iter().map(|_| real(&mut random)).collect();
                    changes.push((None, add(&new, &mut random), false));
                }
                add(&line, &mut random);
            }
            2 | 3 => {
                let at = random.usize(..line.len());
                line[at] = match line[at] {
                    Field::Whole(whole) => Field::Whole(whole + 1),
                    Field::Real(digits, power) if kind == 2 => {
                        Field::Real(digits + digits.signum() * random.i32(200..900_000), power)
                    }
                    _ => Field::Word(["NaN", "**************"][random.usize(..2)]),
                };
                changes.push((Some(in_a), add(&line, &mut random), true));
            }
            _ => drop(add(&line, &mut random)),
        }
    }
    ([a, b], changes)
}

#[test]
fn exactly_the_planted_changes_are_found() {
    let (desk, mut request, mut total) = (Desk::new(), DiffRequest::default(), 0);
    (request.a, request.b, request.all) = (Some(desk.path("a")), Some(desk.path("b")), true);
    request.leeway.tolerance.rtol = Some(1e-5);
    for seed in 0..200 {
        let ([a, b], changes) = planted(seed);
        desk.write("a", a);
        desk.write("b", b);
        let compared = request.run(&Monitor::default()).unwrap().answer;
        let line = |spot: &Option<opnet::compare::Spot>| spot.as_ref().map(|spot| spot.line);
        let found = compared.reports[0]
            .findings
            .iter()
            .map(|it| (line(&it.in_a), line(&it.in_b), it.extent == Some(Extent::Field)));
        let found: Vec<Change> = found.collect();
        let first_wrong = found.iter().zip(&changes).find(|(found, planted)| found != planted);
        assert!(found == changes, "seed {seed}: {} for {}, from {first_wrong:?}", found.len(), changes.len());
        total += compared.comparison.count;
    }
    assert!(total > 10_000);
}
