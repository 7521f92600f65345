//! A deck that READ statements make a network of.

use super::unformatted;
use crate::common::{Desk, assert_says};

const PLAIN: &str = "4 1 1 1 20 1 10 5\n0 3 0 2\n3\n1 2 7.5\n2 3 4\n3 4 9\n";
const PRICES: &str = "--nmed 1 --locfix 1 --locvar 20 --intfix 1 --intvar 10 --cstins 5";

fn desk(source: &str, deck: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::new();
    desk.write("plain", PLAIN);
    desk.write("old.f", source);
    desk.write("deck", deck);
    desk
}

fn rows_of_three() -> Desk {
    desk(
        "dimension iq(9), arc(9,3)\nread *, n, m\nread *, (iq(i), i=1,n)\nread *, ((arc(k,j), j=1,3), k=1,m)",
        "4 3\n0 3 0 2\n1 2 7.5 2 3 4\n3 4 9\n",
    )
}

const BOUND: &str =
    "--reads old.f --bind nnos=n --bind DEMI=IQ --bind EXTR1=ARC(*,1) --bind EXTR2=arc(:,2) --bind DIST=ARC(*,3)";

#[test]
fn every_command_takes_the_deck_and_flags_supply_what_it_lacks() {
    let desk = rows_of_three();
    for (command, key) in [("run", "pp2"), ("design", "cost"), ("locate", "cost")] {
        assert_eq!(
            desk.json(&format!("{command} deck {BOUND} {PRICES}"))[key],
            desk.json(&format!("{command} plain"))[key]
        );
    }
    desk.ok("run plain --out out");
    for line in ["check deck out", "plot deck out", "sweep deck", "convert deck ported"] {
        desk.ok(&format!("{line} {BOUND} {PRICES}"));
    }
    desk.ok("diff ported plain");
    assert_says(desk.ok(&format!("inspect deck {BOUND}")), &["NNOS 4", "NARCS 3"]);
    assert_says(desk.expect(1, &format!("diff deck plain {BOUND}")), &["LOCVAR: 0 in A, 20 in B"]);
    desk.copy("deck", "work/problem.dat");
    desk.ok(&format!("mgrphs --dir work {BOUND} {PRICES}"));
    desk.ok("diff work/PRGRPHC out");
    assert_says(
        desk.notes(&format!("design deck {BOUND} --nmed 1")),
        &["NARCS, so it is taken as 3", "not given, so assumed: --cent \"1\" --locfix 1 --locvar 0"],
    );
    desk.refuses(&format!("convert deck old.f {BOUND}"), &["will not be overwritten"]);
}

#[test]
fn a_matrix_and_a_list_of_demands_make_a_network_too() {
    let source = "dimension dij(9,9), demi(9)\nread *, nnos\nread *, ((dij(i,j), j=1,nnos), i=1,nnos)\n1 read(5,*,end=2) i, demi(i)\ngoto 1\n2 stop";
    let desk = desk(source, "4\n0 7.5 0 0\n7.5 0 4 0\n0 0 0 9\n999999999 0 9 0\n4 2\n2 3\n");
    assert_says(
        desk.notes(&format!("convert deck ported --reads old.f {PRICES}")),
        &["DIJ gives 3 arcs", "no demand is read for 2 nodes"],
    );
    desk.ok("diff ported plain");
    desk.write("deck", "2\n0 1\n2 0\n1 1\n");
    desk.refuses("run deck --reads old.f", &["line 3, DIJ(2,1)", "the other way it is 1"]);
}

#[test]
fn a_wrong_binding_or_value_is_named() {
    let desk = rows_of_three();
    desk.refuses("run deck --reads old.f", &["--bind DEMI=NAME", "\"IQ\""]);
    desk.refuses("run deck --reads old.f --bind DEMI=IX", &["nothing is read into IX"]);
    desk.refuses("run deck --reads old.f --bind DEMAND=IQ", &["one of NNOS"]);
    desk.refuses("run deck --reads old.f --bind DEMI=ARC", &["DEMI is a list"]);
    desk.refuses("run deck --bind DEMI=IQ", &["--reads"]);
    desk.refuses(&format!("run deck {BOUND} --bind NARCS=N"), &["EXTR1(4)", "NARCS is 4"]);
    desk.write("deck", "4 3\n0 3 0 2\n1 2 7.5\n2 5 4\n3 4 9\n");
    desk.refuses(&format!("run deck {BOUND}"), &["deck, line 4, ARC(2,2) as EXTR2(2): 5 is not a node"]);
}

#[test]
fn demands_that_begin_at_node_0_are_refused() {
    let desk = desk(
        "integer demi(0:2), extr1(1), extr2(1)\ndimension dist(1)\nread *, demi, extr1, extr2, dist",
        "1 1 1 1 2 5\n",
    );
    desk.refuses("run deck --reads old.f", &["DEMI(0)", "numbered from 1"]);
}

#[test]
fn the_bits_of_a_real_are_no_demand() {
    let record =
        [0_f32.to_le_bytes(), 3_f32.to_le_bytes(), 1_i32.to_le_bytes(), 2_i32.to_le_bytes(), 7.125_f32.to_le_bytes()]
            .concat();
    let desk = desk(
        "integer demi(2), extr1(1), extr2(1)\ndimension dist(1)\nread(1) demi, extr1, extr2, dist",
        unformatted(&[record]),
    );
    desk.refuses("run deck --reads old.f", &["DEMI is INTEGER*4", "REAL 3"]);
    desk.write("old.f", desk.read("old.f").replace("integer demi(2),", "real demi(2); integer"));
    assert_eq!(desk.json("design deck --reads old.f --round-lengths 2")["cost"], 7.13);
}

#[test]
fn a_whole_program_with_a_second_file_makes_a_network_and_its_design_remembers_how() {
    let source = "dimension iq(9)\ncall plot\nread *, nnos, (iq(i), i=1,nnos)\ncall arcs\nprint '(i2)', nnos\nend\n\
                  subroutine arcs\ninteger extr1, extr2\ncommon extr1(9), extr2(9), dist(9)\n\
                  read(8,*) narcs, (extr1(k), extr2(k), dist(k), k=1,narcs)\nend";
    let desk = desk(source, "4 0 3 0 2\n");
    desk.write("roads", "3 1 2 7.5 2 3 4 3 4 9\n");
    desk.ok(&format!(
        "design deck --reads old.f --unit 8=roads --skip plot --bind DEMI=IQ --listing listing --out out {PRICES}"
    ));
    assert_eq!(desk.read("listing"), " 4\n");
    assert_eq!(desk.json("design --settings out/settings.toml")["cost"], desk.json("design plain")["cost"]);
}
