//! The shipped samples, which other programs made, and damage to them.

use std::io::Write;
use std::process::{Command, Stdio};

use opnet::fortran::Encoding;
use opnet::rdwr::ReadOptions;

use crate::common::documents::{assert_refused, problem, read_with, sample, write, writing};
use crate::common::gfortran::{is_required, recorded};
use crate::common::in_project;

#[test]
fn every_sample_holds_the_same_problem() {
    let plain = problem(sample("media/plain.txt")).unwrap();
    let paths = std::fs::read_dir(in_project("legacy-data/media")).unwrap().map(|entry| entry.unwrap().path());
    let samples: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "bin" || end == "txt")).collect();
    assert!(samples.len() >= 25);
    for path in samples {
        assert_eq!(problem(std::fs::read(&path).unwrap()).unwrap(), plain, "{}", path.display());
    }
}

#[test]
fn the_samples_are_written_again_byte_for_byte() {
    let media = [
        ("plain.txt", ""),
        ("ebcdic-037-fb80.bin", "ebcdic-037 fb"),
        ("ebcdic-275-title.bin", "ebcdic-275 fb titles"),
        ("ebcdic-500-lf.bin", "ebcdic-500 lf titles"),
        ("ebcdic-1047-nel.bin", "ebcdic-1047 nel titles"),
        ("ebcdic-fba133.bin", "ebcdic-037 fb asa"),
        ("ebcdic-v.bin", "ebcdic-037 v"),
        ("ebcdic-vb.bin", "ebcdic-037 vb:400"),
        ("ebcdic-vbs.bin", "ebcdic-037 vbs:64"),
        ("ebcdic-rdw.bin", "ebcdic-037 rdw"),
        ("ascii-fb80.bin", "fb"),
        ("asa.txt", "asa"),
        ("dos-ctrl-z.txt", "crlf ctrl-z"),
        ("mac-cr.txt", "cr"),
        ("utf-8-bom.txt", "utf-8-bom titles"),
        ("utf-16le.txt", "utf-16le crlf"),
        ("utf-16be.txt", "utf-16be"),
        ("latin-1.txt", "latin-1 titles"),
        ("unformatted-ibm.bin", "unformatted-ibm:64"),
    ];
    for (name, medium) in media {
        let bytes = sample(&format!("media/{name}"));
        let document = read_with(&bytes, &ReadOptions::default()).unwrap();
        assert!(write(&document, &writing(medium)).unwrap() == bytes, "{name}");
    }
}

#[test]
fn a_title_tells_the_code_page() {
    let titles = [
        ("ebcdic-275-title.bin", "REDE DE SÃO JOÃO, ESTAÇÃO CENTRAL"),
        ("ebcdic-500-lf.bin", "NETWORK [1]"),
        ("ebcdic-1047-nel.bin", "NETWORK [1]"),
    ];
    for (name, title) in titles {
        assert_eq!(read_with(sample(&format!("media/{name}")), &ReadOptions::default()).unwrap().titles(), [title]);
    }
}

#[test]
fn a_character_that_a_page_lacks_is_an_error() {
    let titled = read_with(sample("media/ebcdic-500-lf.bin"), &ReadOptions::default()).unwrap();
    assert_refused(write(&titled, &writing("ebcdic-275 fb titles")), &["title", "no character '['"]);
}

/// The character of each byte, in hexadecimal. Two digits part the bytes, since iconv drops what is unassigned.
fn by_iconv(page: &str) -> String {
    let mut command = Command::new("iconv");
    command.args(["-c", "-f", page, "-t", "UTF-8"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut iconv = command.spawn().unwrap();
    let [zero, one] = if page.starts_with("CP") { *b"01" } else { [0xF0, 0xF1] };
    let bytes: Vec<u8> = (0..=255).flat_map(|byte| [byte, zero, one]).collect();
    iconv.stdin.take().unwrap().write_all(&bytes).unwrap();
    let text = String::from_utf8(iconv.wait_with_output().unwrap().stdout).unwrap();
    let letters = text.split_terminator("01").map(|letter| letter.chars().next().unwrap_or('\u{FFFD}'));
    letters.fold(page.to_owned(), |line, letter| format!("{line} {:02X}", u32::from(letter))) + "\n"
}

#[test]
fn the_code_pages_are_those_of_iconv() {
    let pages = [
        ("IBM037", Encoding::Ebcdic037),
        ("IBM500", Encoding::Ebcdic500),
        ("IBM1047", Encoding::Ebcdic1047),
        ("IBM275", Encoding::Ebcdic275),
        ("CP437", Encoding::Cp437),
        ("CP850", Encoding::Cp850),
        ("CP860", Encoding::Cp860),
        ("IBM273", Encoding::Ebcdic273),
        ("IBM277", Encoding::Ebcdic277),
        ("IBM280", Encoding::Ebcdic280),
        ("IBM284", Encoding::Ebcdic284),
        ("IBM297", Encoding::Ebcdic297),
        ("IBM1140", Encoding::Ebcdic1140),
        ("IBM1141", Encoding::Ebcdic1141),
        ("IBM1142", Encoding::Ebcdic1142),
        ("IBM1143", Encoding::Ebcdic1143),
        ("IBM1144", Encoding::Ebcdic1144),
        ("IBM1145", Encoding::Ebcdic1145),
        ("IBM1146", Encoding::Ebcdic1146),
        ("IBM1147", Encoding::Ebcdic1147),
        ("IBM1148", Encoding::Ebcdic1148),
    ];
    let fresh = is_required().then(|| pages.map(|(name, _)| by_iconv(name)).concat().into_bytes());
    let tables = String::from_utf8(recorded("tests/fortran/recorded/code-pages.txt", fresh)).unwrap();
    assert_eq!(tables.split_whitespace().count(), pages.len() * 257);
    for ((name, page), line) in pages.into_iter().zip(tables.lines()) {
        for (byte, code) in (0..=255_u8).zip(line.split(' ').skip(1)) {
            let letter = char::from_u32(u32::from_str_radix(code, 16).unwrap()).unwrap().to_string();
            assert_eq!(page.decode(&[byte]), letter, "{name}, byte {byte:02X}");
            assert!(letter == "\u{FFFD}" || page.encode(&letter) == Ok(vec![byte]), "{name}, byte {byte:02X}");
        }
    }
}

#[test]
fn both_markers_of_every_record_are_checked() {
    for (name, is_big) in [("media/unformatted-le.bin", false), ("media/unformatted-be.bin", true)] {
        let (bytes, mut start, mut record) = (sample(name), 0, 1);
        while start < bytes.len() {
            let low_byte = if is_big { 3 } else { 0 };
            let end = start + 4 + usize::from(bytes[start + low_byte]);
            for marker in [start, end] {
                let mut damaged = bytes.clone();
                damaged[marker + low_byte] += 4;
                assert_refused(problem(damaged), &[&format!("record {record}:"), "marker"]);
            }
            (start, record) = (end + 4, record + 1);
        }
    }
}

#[test]
fn ebcdic_lines_may_end_in_an_ascii_line_feed() {
    let mut bytes = sample("media/ebcdic-500-lf.bin");
    bytes.iter_mut().filter(|byte| **byte == 0x25).for_each(|byte| *byte = b'\n');
    assert_eq!(problem(bytes).unwrap(), problem(sample("media/plain.txt")).unwrap());
}

#[test]
fn a_compressed_file_is_called_so() {
    assert_refused(problem(b"\x1F\x8B\x08\0\0\0\0\0"), &["deck: ", "gzip"]);
}

#[test]
fn a_lost_block_is_noticed() {
    let mut bytes = sample("media/ebcdic-vbs.bin");
    bytes.drain(64..128);
    assert_refused(problem(bytes), &["record"]);
}
