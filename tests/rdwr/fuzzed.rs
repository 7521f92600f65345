//! What must hold for any bytes at all. The targets in .fuzz/ call these functions, and so does `fuzz_targets`.

use std::borrow::Cow;
use std::io::{Seek, Write};
use std::path::Path;

use opnet::exchange::{RebuildOptions, extract, extract_records, rebuild};
use opnet::fortran::{Format, Kind, Program, ProgramOptions, Value, read_list};
use opnet::rdwr::{Document, FileKind, Layout, ReadOptions, WriteOptions};
use opnet::request::{DiffRequest, Monitor};
use tempfile::NamedTempFile;

const FRAMINGS: [&str; 20] = [
    "lf",
    "crlf",
    "cr",
    "nel",
    "fb",
    "fb:7",
    "vb",
    "vbs",
    "rdw",
    "rdw-le",
    "vb-exclusive",
    "cms",
    "cms-le",
    "unformatted",
    "unformatted-be",
    "unformatted-8",
    "unformatted-8-be",
    "unformatted-ibm",
    "segmented",
    "stream",
];

/// A FORMAT on the first line, and records after it. Nothing panics.
pub fn format(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (format, records) = text.split_once('\n').unwrap_or((&text, ""));
    let format = format.parse::<Format>();
    for kind in [Kind::Integer4, Kind::Integer8, Kind::Real4, Kind::Real8, Kind::Logical, Kind::Character(5)] {
        let _ = read_list(records, &[kind; 4]);
        let Ok(format) = &format else { continue };
        let _ = format.read(records, &[kind; 3]).and_then(|values| format.write(&values));
    }
    if let Ok(format) = format {
        let _ = format.write(&[Value::Integer(i64::MIN), Value::Real(-1e-300), Value::Text("é".into())]);
        let _ = format.write(&[Value::Real(f64::MAX), Value::Real(0.0), Value::Real(f64::NAN)]);
    }
}

/// A byte that picks a kind of records, and a file that is taken for that kind, whole and as a stream.
pub fn records(bytes: &[u8]) {
    let Some((&pick, bytes)) = bytes.split_first() else { return };
    let mut options = ReadOptions::default();
    options.records = FRAMINGS[usize::from(pick) % FRAMINGS.len()].parse().ok();
    let _ = Document::parse(Path::new("file"), bytes, Some(FileKind::Problem), &options);
    let _ = with_file(bytes, |file| extract_records(file, &options, |_| Ok(())));
}

/// A tape, or any other container. Whatever is listed can be asked for, and no record holds a line end.
pub fn containers(bytes: &[u8]) {
    with_file(bytes, |file| {
        let mut options = ReadOptions::default();
        for choice in [None, Some("2"), Some("1/1")] {
            options.data_set = choice.map(str::to_owned);
            let _ = extract_records(file, &options, |record| {
                assert!(!record.contains('\n'));
                Ok(())
            });
        }
    });
}

/// A program in either form, which is parsed and given its storage, but is not run.
pub fn source(bytes: &[u8]) {
    for name in ["old.f", "new.f90"] {
        let _ = Program::parse(Path::new(name), &String::from_utf8_lossy(bytes));
    }
}

/// A program, a line `%%`, and their data. Whatever is read makes well-formed JSON, and may be bound as a network.
pub fn reads(bytes: &[u8]) {
    let (source, data) = parts(bytes);
    let mut running = ProgramOptions::default();
    running.rows = bytes.len() % 2 == 1;
    // Only a listing has its values edited.
    running.listing = (cfg!(unix) && bytes.len() % 4 < 2).then(|| "/dev/null".into());
    let Ok(program) = Program::parse_with(Path::new("old.f"), &source, &running) else { return };
    let Ok(found) = with_file(data, |file| extract(file, &program, &ReadOptions::default())) else { return };
    let mut json = Vec::new();
    found.write_json(&mut json).and_then(|()| found.write_csv(&mut std::io::sink())).unwrap();
    found.tables().for_each(|table| table.write_csv(&mut std::io::sink()).unwrap());
    serde_json::from_slice::<serde::de::IgnoredAny>(&json).unwrap();
    let mut options = ReadOptions::default();
    options.reads = Some(program);
    let _ = Document::parse(Path::new("file"), data, None, &options).and_then(Document::into_problem);
}

/// The same parts. A program that is a FORMAT or is empty stands for none. The deck's own rows give the deck again, and
/// neither other values nor another medium make a panic.
pub fn decks(bytes: &[u8]) {
    let (source, data) = parts(bytes);
    let mut running = ProgramOptions::default();
    (running.rows, running.missing) =
        (true, if bytes.len().is_multiple_of(5) { vec!["-9".into()] } else { Vec::new() });
    let program = match source.as_bytes() {
        [] => Ok(Program::of_namelists(&running)),
        [b'(', ..] => Program::of_format(&source, &[""; 0], bytes.len() % 2, &running),
        _ => Program::parse_with(Path::new("old.f"), &source, &running),
    };
    let Ok(program) = program else { return };
    with_file(data, |file| {
        let (mut json, mut options) = (Vec::new(), RebuildOptions::default());
        let _ = opnet::exchange::inspect(file, &Default::default());
        let Ok(found) = extract(file, &program, &ReadOptions::default()) else { return };
        found.write_json(&mut json).unwrap();
        let rows = String::from_utf8(json).unwrap();
        (options.rows, options.like) = (Some(rows.clone()), Some(file.into()));
        assert!(rebuild(&program, &options).map_or(true, |deck| deck.bytes == data || data.starts_with(b"\x1F\x8B")));
        let (head, values) = rows.split_once("\"values\"").unwrap_or((&rows, ""));
        let edits = [("1", "-12.5"), ("2", "3"), ("[", "[7,"), ("\"record\": 2, ", ""), ("A", "é'")];
        let (old, new) = edits[bytes.len() / 5 % edits.len()];
        options.rows = Some(format!("{head}\"values\"{}", values.replace(old, new)));
        let _ = rebuild(&program, &options);
        options.like = None;
        let _ = rebuild(&program, &options);
        (options.rows, options.like) = (None, Some(file.into()));
        for (name, value) in [("N", "3"), ("X(2)", "-1.25"), ("C", "ñ")] {
            options.set = vec![(name.into(), value.into())];
            let _ = rebuild(&program, &options);
        }
    });
}

/// Two files with a line `%%` between them. They are the same both ways or neither.
pub fn listings(bytes: &[u8]) {
    let ((a, b), folder) = (parts(bytes), tempfile::tempdir().unwrap());
    let ending = ["lst", "csv", "json"][bytes.len() % 3];
    let [first, second] = ["a", "b"].map(|name| folder.path().join(format!("{name}.{ending}")));
    std::fs::write(&first, &*a).and(std::fs::write(&second, b)).unwrap();
    let are_same = |a: &Path, b: &Path| {
        let mut request = DiffRequest::default();
        (request.a, request.b, request.leeway.tolerance.last_digit) = (Some(a.into()), Some(b.into()), Some(1));
        let compared = request.run(&Monitor::default()).ok()?.answer;
        assert!(serde_json::to_string(&compared).is_ok() && !compared.to_string().contains('\x1B'));
        Some(compared.same)
    };
    assert_eq!(are_same(&first, &second), are_same(&second, &first));
}

fn parts(bytes: &[u8]) -> (Cow<'_, str>, &[u8]) {
    let end = bytes.windows(4).position(|mark| mark == b"\n%%\n").unwrap_or(bytes.len());
    (String::from_utf8_lossy(&bytes[..end]), bytes.get(end + 4..).unwrap_or_default())
}

/// One file serves all the inputs of a thread.
fn with_file<T>(bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    thread_local!(static FILE: NamedTempFile = NamedTempFile::new().unwrap());
    FILE.with(|file| {
        let mut handle = file.as_file();
        handle
            .rewind()
            .and_then(|()| handle.write_all(bytes))
            .and_then(|()| handle.set_len(bytes.len() as u64))
            .unwrap();
        read(file.path())
    })
}

/// A file of which nothing is known. Whatever is read from it survives JSON, cards and unformatted records.
pub fn detection(bytes: &[u8]) {
    let Ok(document) = Document::parse(Path::new("file"), bytes, None, &ReadOptions::default()) else { return };
    let json = json(&document);
    assert_eq!(values(&reread(&document, json.as_bytes(), None)), values(&document));
    for (layout, framing) in [
        (Layout::default(), "lf"),
        (Layout::wide(), "fb"),
        (Layout::free(), "vbs:20"),
        (Layout::default(), "unformatted"),
    ] {
        let mut options = WriteOptions::new(layout);
        options.medium.records = framing.parse().unwrap();
        assert_survives(&document, &options, None);
    }
}

/// A layout file, a line `%%`, and a deck. Whatever is read from the deck survives that layout.
pub fn layout(bytes: &[u8]) {
    let (text, deck) = parts(bytes);
    let Ok(layout) = Layout::parse(Path::new("layout"), &text) else { return };
    let mut options = ReadOptions::default();
    options.layout = Some(layout.clone());
    if let Ok(document) = Document::parse(Path::new("file"), deck, None, &options) {
        assert_survives(&document, &WriteOptions::new(layout.clone()), Some(layout));
    }
}

fn assert_survives(document: &Document, options: &WriteOptions, layout: Option<Layout>) {
    let mut bytes = Vec::new();
    if document.write(Path::new("file"), options, &mut bytes).is_ok() {
        assert_eq!(values(&reread(document, &bytes, layout)), values(document));
    }
}

fn reread(document: &Document, bytes: &[u8], layout: Option<Layout>) -> Document<'static> {
    let mut options = ReadOptions::default();
    options.layout = layout;
    let outcome = Document::parse(Path::new("file"), bytes, Some(document.kind()), &options);
    outcome.unwrap_or_else(|error| panic!("{error}\nin {:?}", String::from_utf8_lossy(bytes)))
}

fn json(document: &Document) -> String {
    let mut bytes = Vec::new();
    document.write_json(Path::new("file"), &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The values in the user's units, without what a layout may change: titles, the scale and the digits of TIME.
fn values(document: &Document) -> Vec<String> {
    let is_kept = |line: &&str| !["\"titles\"", "\"scale\"", "\"TIME\""].iter().any(|key| line.contains(key));
    json(document).lines().filter(is_kept).map(str::to_owned).collect()
}
