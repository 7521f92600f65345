//! Whole programs must print what they print under gfortran.

use std::fs;

use super::random_computations::Computation;
use super::random_programs::lines;
use crate::common::{Desk, gfortran, in_project};

const FLAGS: [&str; 4] = ["-std=legacy", "-w", "-ffp-contract=off", "-fno-range-check"];
const CASES: u64 = 150;

#[test]
fn the_sample_programs_print_their_recorded_listings() {
    for name in ["storage.f", "files.f", "modern.f90"] {
        let (desk, source) = (Desk::new(), in_project("tests/extract/sources").join(name));
        let deck = fs::read_to_string(source.with_extension("dat")).unwrap();
        let fresh =
            gfortran::Program::compile(source.to_str().unwrap(), &FLAGS).map(|it| it.run(&desk.path(""), &deck));
        let recorded = format!("tests/extract/sources/{}.txt", name.split('.').next().unwrap());
        let theirs = String::from_utf8(gfortran::recorded(&recorded, fresh.map(String::into_bytes))).unwrap();
        desk.write(name, fs::read(&source).unwrap());
        desk.write("deck", deck);
        desk.ok(&format!("extract deck --reads {name} --listing listing"));
        assert_eq!(desk.read("listing"), theirs, "{name}");
    }
}

#[test]
fn random_computations_print_what_gfortran_prints() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(1));
    let cases: Vec<Computation> = (0..CASES).map(Computation::new).collect();
    let calls = (0..CASES).flat_map(|seed| ["PRINT '(A)', '####'".into(), format!("CALL CASE{seed}")]);
    let main: Vec<_> = calls.chain(["END".into()]).map(|statement| (None, statement)).collect();
    let sources: Vec<String> = cases.iter().map(|case| lines(&case.statements, true, &mut random)).collect();
    let deck: String = cases.iter().map(|case| case.deck.as_str()).collect();
    desk.write("all.f", lines(&main, true, &mut random) + &sources.concat());
    desk.write("deck", &deck);
    desk.ok("extract deck --reads all.f --listing listing");
    let ours = desk.read("listing");
    assert!(ours.lines().count() > 10 * cases.len());
    let Some(program) = gfortran::Program::compile(desk.path("all.f").to_str().unwrap(), &FLAGS) else { return };
    let theirs = program.run(&desk.path(""), &deck);
    for ((ours, theirs), source) in ours.split("####").zip(theirs.split("####")).skip(1).zip(&sources) {
        assert_eq!(ours, theirs, "\n{source}");
    }
    assert_eq!(ours.len(), theirs.len());
}
