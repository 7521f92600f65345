//! Unformatted files of other machines.

use serde_json::{Value, json};

use super::unformatted;
use crate::common::{Desk, assert_says};

fn desk(source: &str, file: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::holding(&[("old.f90", source)]);
    desk.write("file", file);
    desk
}

fn found(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("extract file --reads old.f90 {flags}"))
}

#[test]
fn the_byte_order_is_said_and_doubted() {
    let little = [1911_i32.to_le_bytes(), 2.5_f32.to_le_bytes(), 7_i32.to_le_bytes(), 0.1_f32.to_le_bytes()].concat();
    let big: Vec<u8> = little.chunks(4).flat_map(|word| word.iter().rev().copied()).collect();
    let values = json!({"N": 1911, "X": 2.5, "M": 7, "Y": 0.1});
    let desk = desk("read(8) n, x\nread(8) m, y", &little);
    assert_says(
        &found(&desk, "--records fb:8")["notes"],
        &["taken as big-endian", "likely to be wrong: --byte-order little", "1911"],
    );
    for flags in ["--records fb:8 --byte-order little", "--records stream"] {
        assert_eq!(found(&desk, flags)["variables"], values);
        assert!(!found(&desk, flags)["notes"].to_string().contains("wrong"));
    }
    desk.refuses("extract file --reads old.f90", &["--records stream"]);
    desk.write("file", &big);
    assert_says(&found(&desk, "--records stream")["notes"], &["taken as little-endian", "wrong: --byte-order big"]);
    assert_eq!(found(&desk, "--records stream --byte-order big")["variables"], values);
    desk.write("old.f90", "dimension k(9)\nread(8) n, (k(i), i=1,n)");
    desk.write("file", 2_i32.to_be_bytes().repeat(3));
    desk.refuses("extract file --reads old.f90 --records stream", &["--byte-order big"]);
    desk.write("old.f90", "read *, n");
    desk.write("file", "1\n");
    desk.refuses("extract file --reads old.f90 --byte-order big", &["--byte-order", "every READ has a format"]);
}

#[test]
fn convert_in_open_says_which_machine_wrote_a_file() {
    let d_float: &[u8] = b"\x49\x41\xDA\x0F\x21\xA2\xC0\x68";
    for (word, single, double) in [
        ("VAXD", b"\x8C\x43\x9A\x99", d_float),
        ("vaxg", b"\x8C\x43\x9A\x99", b"\x29\x40\xFB\x21\x44\x54\x18\x2D"),
        ("IBM", b"\x42\x46\x4C\xCD", b"\x41\x32\x43\xF6\xA8\x88\x5A\x30"),
        ("BIG_ENDIAN", &70.3_f32.to_be_bytes(), &std::f64::consts::PI.to_be_bytes()),
    ] {
        let source = format!("real*8 d\nopen(8, access='stream', convert='{word}')\nread(8) x, d");
        let found = found(&desk(&source, [single, double].concat()), "");
        assert_eq!(
            (&found["variables"], &found["notes"]),
            (&json!({"X": 70.3, "D": std::f64::consts::PI}), &json!([])),
            "{word}"
        );
    }
    desk("open(8, form='unformatted', convert='CRAY')\nread(8) x", [0; 8])
        .refuses("extract file --reads old.f90", &["CRAY"]);
}

#[test]
fn the_segments_of_vms_are_joined() {
    let file = b"\x06\0\x03\0\x03\0\0\0\x07\0\x01\0\x8C\x43\0\0\x48 \x04\0\0\0\x42\0\x07\0\x02\0\0\x50\x41\0\0 ";
    let desk = desk("dimension h(9)\nread(8) n\nread(8) (h(i), i=1,n)", file);
    assert_eq!(found(&desk, "")["variables"], json!({"N": 3, "H": [70, 12.5, 3.25]}));
    assert_says(&found(&desk, "")["notes"], &["VAX"]);
    desk.write("file", &file[..file.len() - 10]);
    desk.refuses("extract file --reads old.f90 --records vms", &["record 2", "cut short"]);
}

#[test]
fn a_record_of_twice_the_size_suggests_double_precision() {
    let reals: Vec<u8> = [10.25_f64, 11.5].iter().flat_map(|real| real.to_le_bytes()).collect();
    for (source, record) in [("read(8) x, y", reals.clone()), ("read(8) n, x, y", [&[2, 0, 0, 0], &reals[..]].concat())]
    {
        assert_says(&found(&desk(source, unformatted(&[record])), "")["notes"], &["REAL*8"]);
    }
}

#[test]
fn a_zero_keeps_its_sign() {
    let desk = desk("read '(f5.0,f4.0,i4)', d, e, n\nread *, f", " -00.-0  -00\n-0.0\n");
    assert_says(
        desk.ok("extract file --reads old.f90 --rows"),
        &["\"D\": -0.0,\n", "\"E\": -0.0,", "{\"F\": -0.0}", "loses its sign"],
    );
    desk.write("old.f90", "read(8) x");
    desk.write("file", unformatted(&[(-0.0_f32).to_le_bytes().into()]));
    assert_says(desk.ok("extract file --reads old.f90"), &["\"X\": -0.0"]);
}
