//! Where the eight files are among others, and their differences as reports.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::eight::{self, CHECKSUMS, Comparison, DiffOptions, Entries};
use super::finding::Finding;
use super::pair::Files;
use super::report::{FileReport, Form};
use super::rules::Rules;
use crate::files::Input;
use crate::message::{Notes, Setting, message};
use crate::thesis::rdwr::{Document, FileKind, Folder, ReadOptions, is_json};
use crate::{InputError, Result, files};

/// A longer file whose name says nothing is one of the eight only in our own layout, which needs no trials in memory.
const MAX_TRIED_BYTES: u64 = 16 << 20;
const SAMPLE_BYTES: usize = 1 << 16;

/// Whether a name is surely that of one of the eight, as `problem.out` is not.
pub(super) fn is_named_so(path: &Path) -> bool {
    let name = files::unpacked_name(path);
    name.file_name().is_some_and(|name| FileKind::ALL.iter().any(|kind| name == kind.name()))
}

/// Whether the user's flags describe the eight files.
fn are_described(reading: &ReadOptions) -> bool {
    reading.layout.is_some() || !reading.bindings.is_empty()
}

/// Whether a long text has lines that begin with a word, or reals with exponents, far below where any titles would be.
fn is_plainly_a_listing(input: &Input) -> bool {
    let head = input.head(SAMPLE_BYTES);
    let is_foreign = |line: &&[u8]| {
        let has_exponent = line.windows(3).any(|it| matches!(it, [b'0'..=b'9', b'E' | b'D' | b'e', b'+' | b'-']));
        has_exponent || line.trim_ascii_start().first().is_some_and(u8::is_ascii_alphabetic)
    };
    let is_text = head.len() == SAMPLE_BYTES && head.is_ascii() && !head.contains(&0) && !is_json(&head);
    is_text && head.split(|&byte| byte == b'\n').skip(100).filter(is_foreign).count() > 1
}

/// Keeps back the notes of a reading that may fail.
fn tried<T>(rules: &Rules, read: impl FnOnce(&DiffOptions) -> Result<T>) -> Result<T> {
    let notes = Notes::default();
    let reading = ReadOptions { notes: Some(notes.clone()), notify: None, ..rules.reading.clone() };
    read(&DiffOptions { reading, max_listed: rules.max_listed }).inspect(|_| rules.reading.tell(notes.take()))
}

/// A file and a folder of the eight, or tapes of them.
pub(super) fn any([a, b]: [&Path; 2], rules: &Rules) -> Result<Comparison> {
    tried(rules, |options| eight::diff(a, b, options))
}

/// `None` if two files are not both one of the eight, and nothing says that they must be.
pub(super) fn two_files(Files { paths, inputs }: &Files, rules: &Rules) -> Result<Option<Comparison>> {
    let (named, reading) = (paths.map(FileKind::from_path), &rules.reading);
    let is_sure = paths.iter().any(|path| is_named_so(path)) || are_described(reading);
    let is_hinted = is_sure || named != [None; 2];
    let is_long = inputs.iter().any(|input| input.length > MAX_TRIED_BYTES);
    let is_in_our_layout = || paths.iter().any(|path| Document::streamed(path, None, &reading.quiet()).is_some());
    let is_made_up = reading.reads.as_ref().is_some_and(|it| it.is_one_table() || it.reads_any_group());
    let is_other =
        || reading.reads.is_none() && (inputs.iter().any(is_plainly_a_listing) || is_long && !is_in_our_layout());
    if is_made_up || !is_hinted && (rules.is_lenient() || is_other()) {
        return Ok(None);
    }
    let found = tried(rules, |options| {
        let (options, limit) = options.settled();
        let read = |side: usize| {
            let (path, kind) = (paths[side], named[side].or(named[1 - side]));
            match Document::streamed(path, kind, &options) {
                Some(document) => Ok(document),
                None => Document::parse(path, &inputs[side].read_all(path)?, kind, &options),
            }
        };
        let (a, b, mut comparison) = (read(0)?, read(1)?, Comparison::listing(limit));
        if reading.reads.is_some() && !is_hinted && !a.is_foreign && !b.is_foreign {
            return Err(InputError::new(paths[0], "the program reads no network").into());
        }
        if !is_hinted && a.titles() != b.titles() {
            options.tell([format!("both are read as a {}, so their titles do not count", a.kind())]);
        }
        comparison.documents(&a, &b).map(|()| comparison)
    });
    match found {
        Err(_) if !is_sure => {
            let kind = named[0].or(named[1]).filter(|_| reading.reads.is_none());
            reading.tell(
                kind.map(|kind| format!("the two are not both a {kind}, so they are compared as other files are")),
            );
            Ok(None)
        }
        found => found.map(Some),
    }
}

/// What two folders have of the eight.
#[derive(Default)]
pub(super) struct Found {
    pub(super) comparison: Comparison,
    /// The names on each side that this has dealt with.
    pub(super) taken: [Vec<OsString>; 2],
}

/// `None` if neither has any, or if what only has such a name cannot be read as one. `prefix` leads from the tree's root.
pub(super) fn two_folders(paths: [&Path; 2], prefix: &str, rules: &Rules) -> Result<Option<Found>> {
    let folders = [Folder::open(paths[0])?, Folder::open(paths[1])?];
    let has_any = |side: usize| FileKind::ALL.iter().any(|kind| paths[side].join(kind.name()).is_file());
    let is_sure = has_any(0) || has_any(1) || are_described(&rules.reading);
    let found = tried(rules, |options| {
        let entries = |side: usize| Entries::of(paths[side], &folders[side], &FileKind::ALL);
        let mut entries = [entries(0)?, entries(1)?];
        let taken = entries.each_ref().map(Entries::names);
        // Those that are excluded are named with the other files.
        entries.iter_mut().for_each(|it| it.by_kind.retain(|kind, _| !rules.excludes(&format!("{prefix}{kind}"))));
        let is_kept = |name: &OsString| !rules.excludes(&format!("{prefix}{}", name.display()));
        let taken = taken.map(|names| names.into_iter().filter(is_kept).collect::<Vec<_>>());
        let is_paired = entries[0].by_kind.keys().any(|kind| entries[1].by_kind.contains_key(kind));
        let (options, limit) = options.settled();
        let comparison = Comparison::of_entries(entries, &options, limit, rules.is_rerun)?;
        Ok((!comparison.files.is_empty() && (is_sure || is_paired)).then_some(Found { comparison, taken }))
    });
    found.or_else(|error| if is_sure { Err(error) } else { Ok(None) })
}

/// The data sets of tapes that are none of the eight.
pub(super) fn other_data_sets(tapes: impl Iterator<Item = Folder>) -> Vec<FileReport> {
    let name = |path: PathBuf| path.file_name().unwrap_or_default().display().to_string();
    let remark = || message!["it is none of the eight files, so only ", Setting::DATA_SET, " compares it"];
    let mut names: Vec<String> =
        tapes.filter(|it| it.is_tape).flat_map(|it| it.others().map(name).collect::<Vec<_>>()).collect();
    names.sort();
    names.dedup();
    names.iter().map(|name| FileReport::uncounted(name, remark())).collect()
}

pub(super) fn reports(comparison: &Comparison, prefix: &str, rules: &Rules) -> Vec<FileReport> {
    let report = |(name, part): (&&str, &eight::Part)| {
        let (file, count) = (format!("{prefix}{name}"), part.count);
        let own = comparison.differences.iter().filter(|difference| difference.file == *name);
        let findings = own.map(|difference| Finding::of_eight(&file, difference)).collect();
        let is_summed = part.paths.iter().flatten().any(|path| path.ends_with(CHECKSUMS));
        let is_misled = count > 0 && rules.is_lenient() && !is_summed;
        let remarks = is_misled.then(|| "the eight files are compared exactly, whatever the tolerances".into());
        let (remarks, paths, compared_as) =
            (part.damage.clone().or(remarks).into_iter().collect(), part.paths.clone(), Some(Form::Thesis));
        FileReport {
            file,
            compared_as,
            count,
            beyond_tolerance: count,
            findings,
            remarks,
            paths,
            ..FileReport::default()
        }
    };
    comparison.files.iter().zip(&comparison.parts).map(report).collect()
}
