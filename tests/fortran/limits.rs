//! The limits of docs/fortran.md.

use opnet::fortran::{Format, Kind, Records, Value, read_list};

use crate::common::assert_says;
use crate::common::documents::{assert_refused, problem};

#[test]
fn a_format_past_a_limit_is_refused() {
    let deep = format!("{}I5{}", "(".repeat(18), ")".repeat(18));
    let long = format!("({}I5)", "1X,".repeat(4000));
    let formats = ["(2000000000I5)", "(I32768)", "(F9.40000)", "(T99999,I1)", "(128PF9.2)", "(9999(9999(1X)),I5)"];
    for text in formats.into_iter().chain([deep.as_str(), &long, "(99999999999999999999999(I1))", "(20000/,I1)"]) {
        assert_says(text.parse::<Format>().unwrap_err().to_string(), &["limit"]);
    }
}

#[test]
fn a_huge_repeat_costs_only_what_is_used_of_it() {
    let format: Format = "(10000000(10000000(10000000I2)))".parse().unwrap();
    assert_eq!(format.write(&[Value::Integer(1), Value::Integer(2)]).unwrap(), " 1 2\n");
}

#[test]
fn a_format_without_a_field_for_a_value_does_not_loop() {
    let format: Format = "(I2,(1X))".parse().unwrap();
    assert_says(format.read("1\n2\n", &[Kind::Integer4; 2]).unwrap_err().to_string(), &["no field left"]);
}

#[test]
fn repeats_in_a_list_cannot_make_a_small_file_huge() {
    assert_says(read_list("2000000000*1\n", &[Kind::Integer4]).unwrap_err().to_string(), &["repeat count"]);
    assert_refused(problem("9000000 1 1 1 1 1 1 0\n9000000*0\n0\n"), &["NNOS", "too large for a file"]);
}

#[test]
fn record_lengths_have_limits() {
    assert_says("fb:32761".parse::<Records>().unwrap_err(), &["limit of 32760"]);
    assert_refused(problem(b"\x20\0\0\0\x01\0\0\0"), &["record 1", "marker"]);
}

/// As gfortran does. A value has no size, so a negative one has 32 bits unless its field has room for 64.
#[test]
fn hexadecimal_and_octal_fields_hold_the_sign_bit() {
    for (format, text, kind, value) in [
        ("(Z8)", "FFFFFFFF", Kind::Integer4, -1),
        ("(Z8)", "80000000", Kind::Integer4, i32::MIN.into()),
        ("(Z8)", "FFFFFFFF", Kind::Integer8, 0xFFFF_FFFF),
        ("(Z16)", "FFFFFFFFFFFFFFFE", Kind::Integer8, -2),
        ("(O11)", "37777777777", Kind::Integer4, -1),
    ] {
        let (format, values) = (format.parse::<Format>().unwrap(), [opnet::fortran::Value::Integer(value)]);
        assert_eq!(format.read(text, &[kind]).unwrap(), values);
        assert_eq!(format.write(&values).unwrap().trim_end(), text);
    }
    assert!("(Z9)".parse::<Format>().unwrap().read("1FFFFFFFF", &[Kind::Integer4]).is_err());
}
