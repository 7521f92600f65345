//! Two decks, by what is read from them.

use serde_json::json;

use super::{compared, count};
use crate::common::{Desk, assert_says, tapes};

#[test]
fn a_difference_names_its_variable_subscripts_and_record() {
    let source =
        "dimension w(0:1,2)\n1 read(5,'(i3)',end=2) n\nread(5,'(3f5.1)') ((w(i,j), j=1,2), i=0,1)\ngo to 1\n2 end";
    let case = "  7\n  125  2.0    3\n  4.0\n";
    let desk = Desk::holding(&[("old.f90", source), ("a", &case.repeat(2))]);
    desk.write("b", tapes::cards(&format!("{case} 07 A COMMENT\n 12.5   20  0.3\n 4.01\n"), 80).concat());
    let found = compared(&desk, "a b --reads old.f90");
    assert_eq!((&found["count"], &found["differences"][0]["index"]), (&json!(1), &json!([1, 2])));
    assert_says(desk.expect(1, "diff a b --reads old.f90"), &["W(1,2), record 6: 4 in A, 4.01 in B"]);
    desk.ok("diff a b --reads old.f90 --last-digit 1");
    desk.ok("diff a b --reads old.f90 --ignore ^W$");
    desk.write("b", case.replace('7', "8").replace("4.0", "5.0") + &case.repeat(2));
    assert_says(
        desk.expect(1, "diff a b --reads old.f90"),
        &["N, record 1 of B: absent in A, 8 in B", "2 differences"],
    );
    desk.write("b", case.replace("4.0", "4.X"));
    desk.refuses("diff a b --reads old.f90", &["b, line 3"]);
}

#[test]
fn a_variable_is_a_real_by_its_type() {
    assert_eq!(count("dat", "  100  100\n", "  101  100\n", "--format (I5,F5.0) --rtol 0.1"), 1);
    assert_eq!(count("dat", "  100  100\n", "  100  101\n", "--format (I5,F5.0) --rtol 0.1"), 0);
    assert_eq!(count("dat", "12  \n", "12.0\n", "--format (A4)"), 1);
    assert_eq!(count("dat", "-9.9\n", " ---\n", "--format (F4.1) --missing=-9.9 --missing=---"), 0);
    let group = " &CASE N=2, W=1.5,2.5, Z=(1.,2.) /\n";
    assert_eq!(count("nml", group, "! first\n $case z=(1,2) w=1.50, 2.5\n n=2 $end\n", "--namelist"), 0);
    assert_eq!(count("nml", group, group.replace("2.)", "2.1)").replace("N=2", "M=2"), "--namelist"), 3);
}

#[test]
fn unformatted_files_of_two_machines_are_compared_by_value() {
    let record = |bytes: [[u8; 4]; 3]| [bytes[0], bytes[1], bytes[2], bytes[0]].concat();
    let desk = Desk::holding(&[("old.f90", "read(8) n, x")]);
    desk.write("pc", record([8_i32.to_le_bytes(), 1911_i32.to_le_bytes(), 0.1_f32.to_le_bytes()]));
    desk.write("sun", record([8_i32.to_be_bytes(), 1911_i32.to_be_bytes(), 0.1_f32.to_be_bytes()]));
    desk.ok("diff pc sun --reads old.f90");
    assert_says(desk.expect(1, "diff pc sun"), &["give --reads"]);
}
