//! From a file's bytes to its document: recognises the medium, then the kind and the layout.

use std::path::Path;

use super::deck;
use super::layout::{Builtin, Plan};
use super::parse::Failure;
use super::readings::{Reading, Refusal, Search};
use super::{Document, FileKind, ReadOptions, Text, bound, json, unformatted};
use crate::files::Input;
use crate::fortran::container::Opened;
use crate::fortran::{self, Content, Framing, SEQUENCE_COLUMNS, Span, Volume};
use crate::message::{Message, Setting, message};
use crate::{Error, InputError, Place, Result, files};

const SAMPLE_BYTES: usize = 1 << 14;
/// Bounds the work of splitting a big file into cards of one length after another.
const SPLITTING_BYTES: usize = 1 << 26;
const NARCS_STATEMENT: usize = 2;

type Outcome = std::result::Result<Reading, Box<Refusal>>;

impl Document<'static> {
    /// Reads a file, or standard input for `-`. With no `kind`, its content and name tell which of the eight it is.
    pub fn read(path: &Path, kind: Option<FileKind>, options: &ReadOptions) -> Result<Self> {
        Self::streamed(path, kind, options).map_or_else(|| Self::parse(path, &files::read(path)?, kind, options), Ok)
    }

    /// Parses the bytes of a file. `path` names it in messages.
    pub fn parse(path: &Path, bytes: &[u8], kind: Option<FileKind>, options: &ReadOptions) -> Result<Self> {
        let document = Self::parse_in_part(path, bytes, kind, options)?;
        if !document.lacking.is_empty() {
            let usual = "unless a flag gives them, CENT and LOCFIX are 1, and the others 0";
            let note = format!("the deck has no {}; {usual}", document.lacking.join(", "));
            options.tell([InputError::new(path, note).message()]);
        }
        Ok(document)
    }

    /// The same, for a caller that itself tells of the parameters that a deck is `lacking`.
    pub(crate) fn parse_in_part(
        path: &Path,
        bytes: &[u8],
        kind: Option<FileKind>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let opened = options.unwrap(path, Input::of_bytes(bytes), kind, |_, _| {})?;
        let outcome = Self::of_data_set(&opened, bytes, kind, options).map_err(|error| options.for_caller(error));
        // A layout file may count the cards of a job among its titles.
        if outcome.is_err() && opened.is_in_job && options.layout.is_some() {
            let whole = ReadOptions { data_set: Some(opened.whole_job()), ..options.clone() };
            return Self::parse_in_part(path, bytes, kind, &whole).or(outcome);
        }
        outcome
    }

    fn of_data_set(opened: &Opened, whole: &[u8], kind: Option<FileKind>, options: &ReadOptions) -> Result<Self> {
        let is_problem =
            kind.or_else(|| FileKind::from_path(&opened.path)).is_none_or(|kind| kind == FileKind::Problem);
        options.tell(opened.notes.clone());
        match &options.reads {
            None if !options.bindings.is_empty() => {
                Err(Error::invalid(Setting::BIND, message!["it names the variables of ", Setting::READS]))
            }
            None => Self::by_layout(opened, whole, kind, options),
            Some(_) if !is_problem && kind.is_some() => {
                options.refuse_idle(&opened.path, Some((Setting::READS, "it reads only a PROBLEM")))?;
                Self::by_layout(opened, whole, kind, options)
            }
            Some(program) => {
                // Like a layout file, the statements do not keep OPNET's own files from being compared with the deck.
                let fits = || bound::read(program, opened, &options.quiet()).is_ok_and(|read| read.1);
                let ours =
                    ReadOptions { notify: options.notify, notes: options.notes.clone(), ..ReadOptions::default() };
                if options.is_compared
                    && !fits()
                    && let Ok(document) = Self::by_layout(opened, whole, kind, &ours)
                {
                    let note = message![Setting::READS, " does not fit it, so it is read as one of the eight files"];
                    options.tell([InputError::new(&opened.path, note).message()]);
                    return Ok(document);
                }
                bound::read(program, opened, options).map(|(document, _)| document)
            }
        }
    }

    fn by_layout(opened: &Opened, whole: &[u8], kind: Option<FileKind>, options: &ReadOptions) -> Result<Self> {
        let (path, (bytes, settled)) = (&opened.path, options.content(opened, whole)?);
        if is_json(&bytes) {
            let given = ReadOptions { data_set: None, reads: None, ..options.clone() };
            return from_json(path, &fortran::decode_text(&given.modern_text(path, &bytes)?, None), kind, options);
        }
        let Examined { volume, reading, .. } = examine(path, &bytes, kind, &settled)?;
        let reading = reading?;
        let located = |(record, note): (usize, Message)| InputError {
            place: volume.medium.place(record),
            ..InputError::new(path, note)
        };
        options.tell(reading.notes.into_iter().map(|note| located(note).message()));
        Ok(reading.document)
    }
}

/// Whether a file is meant as JSON: it names our format, or begins as an object does and not as a title in braces.
pub(crate) fn is_json(bytes: &[u8]) -> bool {
    let text = fortran::decode_text(&bytes[..bytes.len().min(SAMPLE_BYTES)], None);
    let is_object = text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    is_object || text.contains("\"opnet-file\"")
}

fn from_json(path: &Path, text: &str, kind: Option<FileKind>, options: &ReadOptions) -> Result<Document<'static>> {
    let (document, mut members) = json::parse(Text::new(path, text), kind)?;
    if let Some(part) = members.take("sites").or_else(|| members.take("ducts")) {
        return Err(part.fault("the eight files have no place for site costs, site rules or ducts"));
    }
    let labels = ["names", "points", "geographic"].map(|name| members.take(name));
    if labels.iter().any(Option::is_some) {
        let note = "the eight files have no place for the nodes' names or coordinates";
        options.tell([InputError::new(path, note).message()]);
    }
    members.finish().map(|()| document)
}

/// What a file's records say.
pub(crate) struct Examined<'a> {
    pub(crate) volume: Volume<'a>,
    pub(crate) reading: Result<Reading>,
    /// Whether it is some other deck, and not one of the eight files that is damaged.
    pub(crate) is_other: bool,
}

/// Whether nothing that the user has said or named claims a file to be one of the eight.
pub(crate) fn may_be_other(path: &Path, kind: Option<FileKind>, options: &ReadOptions) -> bool {
    kind.or(FileKind::from_path(path)).is_none() && options.layout.is_none() && options.reads.is_none()
}

/// A damaged one of the eight files has at least begun as ours do, or has been sound for a long way.
fn is_damaged(volume: &Volume, refusal: &Refusal) -> bool {
    let is_header = |card: &str| [80, 160].contains(&card.trim_end().len()) && card.split_whitespace().count() == 8;
    let has_header = match &volume.content {
        Content::Text(text) => text.lines().take(20).any(is_header),
        Content::Binary(records) => records.get(0).is_some_and(|first| first.len() == 32),
    };
    refusal.is_ambiguity || refusal.is_in_arcs || refusal.has_header() && has_header
}

pub(crate) fn examine<'a>(
    path: &Path,
    bytes: &'a [u8],
    kind: Option<FileKind>,
    options: &ReadOptions,
) -> Result<Examined<'a>> {
    let attempt = |records| {
        let mut volume = Volume::open(bytes, options.encoding, records)?;
        (volume.medium.floats, volume.medium.byte_order) = (options.floats, options.byte_order);
        let outcome = identify(path, &volume, bytes.len(), kind, options);
        Ok::<_, fortran::Fault>((volume, outcome))
    };
    let is_decided = |(_, outcome): &(Volume, Outcome)| outcome.as_ref().err().is_none_or(|no| no.is_ambiguity);
    let mut found = attempt(options.records);
    if !found.as_ref().is_ok_and(is_decided) && options.records.is_none_or(|records| records.size.is_none()) {
        let others = fortran::card_lengths(bytes, options.encoding).into_iter();
        let others = others.take((SPLITTING_BYTES / bytes.len().max(1)).max(2));
        // Cards that are split at a wrong length are mostly blank, and may still hold valid numbers.
        let is_convincing = |(volume, outcome): &(Volume, Outcome)| match outcome {
            Ok(reading) if reading.doubts == 0 => true,
            _ if !volume.has_usual_cards() || has_blank_cards(volume) => false,
            Ok(reading) => reading.document.is_foreign || !reading.has_blanks,
            Err(refusal) => refusal.is_ambiguity,
        };
        found = others.filter_map(|records| attempt(Some(records)).ok()).find(is_convincing).map_or(found, Ok);
    }
    let (mut volume, outcome) = found.map_err(|fault| {
        let place = fault.record().map(|record| Place::Record(record as u64));
        InputError { place, ..InputError::new(path, fault.message()) }
    })?;
    volume.medium.carriage_control = outcome.as_ref().is_ok_and(|reading| reading.has_control);
    let is_other =
        may_be_other(path, kind, options) && outcome.as_ref().is_err_and(|refusal| !is_damaged(&volume, refusal));
    let reading = outcome.map_err(|refusal| located(path, &volume, options, *refusal)).and_then(|mut reading| {
        let is_guessed = options.encoding.is_none() && matches!(volume.content, Content::Text(_));
        let doubt = fortran::encoding_doubt(volume.medium.encoding, &reading.document.titles.concat());
        reading.notes.extend(doubt.filter(|_| is_guessed).map(|doubt| (0, doubt)));
        options.refuse_idle(path, options.idle_in(&volume, &reading)).map(|()| reading)
    });
    Ok(Examined { volume, reading, is_other })
}

fn has_blank_cards(volume: &Volume) -> bool {
    matches!(&volume.content, Content::Text(text) if text.trim().contains("\n\n"))
}

/// The refusal, with whatever about the medium may have caused it.
fn located(
    path: &Path,
    volume: &Volume,
    options: &ReadOptions,
    Refusal { mut failure, excerpt, is_ambiguity, .. }: Refusal,
) -> Error {
    if let Content::Text(text) = &volume.content
        && !is_ambiguity
        && failure.span.record > 0
    {
        let cards = volume
            .medium
            .records
            .size
            .filter(|_| options.records.is_none() && volume.medium.records.framing == Framing::Fb);
        // Cards are mostly blank at their ends, and records that have run together are not.
        if let Some(size) = cards.filter(|&size| text.lines().take(1000).all(|card| card.chars().count() + 10 > size)) {
            failure.cause.push(message![
                "; the file has no line ends, so it is cut into cards of {size} columns, but perhaps ",
                fortran::LOST_LENGTHS
            ]);
        }
        let start = &text[..text.floor_char_boundary(SAMPLE_BYTES << 6)];
        if deck::sequenced_share(start.as_bytes()) == 1.0
            && let Some((record, note)) = deck::order(start, false, &SEQUENCE_COLUMNS, Some("")).note()
        {
            failure.cause.push(message!["; at record {record}, ", note]);
        }
    }
    let place = volume.medium.place(failure.span.record);
    let error = InputError { place, field: failure.field, ..InputError::new(path, failure.cause) };
    excerpt.into_iter().fold(error, InputError::excerpt).into()
}

/// Reads a volume as the kind that is asked for, or else as the kind that fits it best.
fn identify(path: &Path, volume: &Volume, bytes: usize, wanted: Option<FileKind>, options: &ReadOptions) -> Outcome {
    if matches!(&volume.content, Content::Text(text) if text.trim_start().is_empty()) {
        return Err(Box::new(Failure::at(Span::default(), "the file is empty").into()));
    }
    let named = wanted.or_else(|| FileKind::from_path(path));
    let mut best_refusal = None;
    match named.map(|kind| read_as(kind, volume, bytes, options)) {
        Some(Err(refusal)) if !refusal.is_ambiguity => best_refusal = Some(*refusal),
        Some(decided) => return decided,
        None => {}
    }
    let mut best: Option<Reading> = None;
    // A spoiled list of arcs can pass for the rows of a matrix for longer, but no matrix begins with NARCS.
    let mut is_a_problem = false;
    for kind in FileKind::ALL.into_iter().filter(|&kind| Some(kind) != named && kind != FileKind::Prgrphc) {
        match read_as(kind, volume, bytes, options) {
            // A file that is named as one kind must be flawless to pass for another.
            Ok(reading) if named.is_some() && reading.doubts > 0 => {}
            Ok(reading) if best.as_ref().is_none_or(|best| reading.doubts < best.doubts) => best = Some(reading),
            Err(refusal) if named.is_none() && !is_a_problem && (kind == FileKind::Problem || refusal.has_header()) => {
                is_a_problem = kind == FileKind::Problem && refusal.failure.statements_read > NARCS_STATEMENT;
                refusal.keep_in(&mut best_refusal);
            }
            _ => {}
        }
        if best.as_ref().is_some_and(|best| best.doubts == 0) {
            break;
        }
    }
    match (best, wanted) {
        (Some(reading), None) => Ok(reading),
        (Some(reading), Some(wanted)) => {
            let cause = format!("this is a {} file, but a {wanted} file is needed", reading.document.kind);
            Err(Box::new(Failure::at(Span::default(), cause).into()))
        }
        (None, _) => {
            Err(Refusal { is_in_arcs: is_a_problem, ..best_refusal.unwrap_or_else(|| Failure::default().into()) }
                .into())
        }
    }
}

fn read_as(kind: FileKind, volume: &Volume, bytes: usize, options: &ReadOptions) -> Outcome {
    let read = |plans: &[Plan], first_is_named: bool, options: &ReadOptions| match &volume.content {
        Content::Text(text) => Search::new(kind, text, options).run(plans, first_is_named),
        Content::Binary(records) => unformatted::read(kind, records, volume.medium, bytes, plans, options),
    };
    let layout = options.layout.as_ref();
    let named = layout.and_then(|layout| layout.builtin);
    let mut builtins = Builtin::ALL;
    builtins.sort_by_key(|&builtin| Some(builtin) != named);
    let builtins = builtins.map(|builtin| builtin.plan(kind));
    match layout.and_then(|layout| layout.plans.get(&kind)) {
        None => read(&builtins, named.is_some(), options).or_else(|refusal| {
            let may_be_packed = kind == FileKind::Problem && !refusal.is_ambiguity && !refusal.failure.is_cut;
            may_be_packed.then(|| read(&[Plan::packed_arcs()], false, options).ok()).flatten().ok_or(refusal)
        }),
        // A layout file does not keep OPNET's own files from being read, so that the two can be compared.
        Some(plan) => read(std::slice::from_ref(plan), false, options).or_else(|refusal| {
            let is_text = matches!(volume.content, Content::Text(_));
            let plain = ReadOptions { round_lengths: options.round_lengths, ..ReadOptions::default() };
            let ours = (is_text && !refusal.is_ambiguity).then(|| read(&builtins[..2], false, &plain));
            ours.and_then(Outcome::ok).filter(|reading| reading.doubts == 0 && is_foreign(plan)).ok_or(refusal)
        }),
    }
}

/// Whether a plan's first statement has other columns than the built-in layouts, so that no file of its own could
/// pass for one of theirs.
fn is_foreign(plan: &Plan) -> bool {
    let header = plan.transfers[0].format.as_ref().map(|format| format.to_string().to_uppercase());
    header.is_some_and(|header| !header.contains("I10") && !header.contains("I20"))
}
