//! Saying what a file is, and showing its records.

mod guess;
mod listing;
mod ruler;

use std::fmt;
use std::path::Path;

use serde::Serialize;

use self::guess::Guess;
use self::listing::Listing;
use self::ruler::Shown;
use crate::files::Input;
use crate::fortran::{Content, Framing, Medium, Volume, encoding_doubt, is_unmarked, unmarked_advice};
use crate::message::Setting;
use crate::model::{Decimal, Scale};
use crate::support::keyword::Keyword;
use crate::support::wording::{counted, visible};
use crate::table::source;
use crate::thesis::rdwr::{self, Document, Examined, FileKind, Reading};
use crate::{Error, Place, Result};

/// What the findings call the format of the eight files.
const FORTRAN: &str = "problem";
/// The same for one that is none of the eight.
const OTHER: &str = "deck";

/// What [`inspect`](crate::exchange::inspect()) assumes and shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InspectOptions {
    /// Which of the eight files it is, if that is not to be recognised.
    pub kind: Option<FileKind>,
    /// Its layout and medium, likewise.
    pub legacy: rdwr::ReadOptions,
    /// The first record to show, from 1. The default is the first, or one just before a fault.
    pub start: Option<usize>,
    /// How many records to show; 12 by default.
    pub count: usize,
}

impl Default for InspectOptions {
    fn default() -> Self {
        Self { kind: None, legacy: rdwr::ReadOptions::default(), start: None, count: 12 }
    }
}

/// What is known of a file. It displays and serialises as `opnet inspect` prints it, in the words that the flags take.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    pub(crate) format: &'static str,
    bytes: usize,
    compression: Option<&'static str>,
    /// The outermost container, and any inside the data set that is taken from it.
    #[serde(flatten)]
    container: Option<Listing>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inner: Vec<Listing>,
    pub(crate) file: Option<&'static str>,
    encoding: Option<String>,
    records: Option<String>,
    record_count: Option<usize>,
    padding: Option<&'static str>,
    floats: Option<&'static str>,
    carriage_control: bool,
    layout: Option<String>,
    ignored_columns: Vec<String>,
    blanks: Option<&'static str>,
    titles: Vec<String>,
    scale: Option<Places>,
    sub_networks: Option<usize>,
    /// The scalars, of the first sub-network if there are several.
    #[serde(serialize_with = "as_object")]
    fields: Vec<(&'static str, Decimal)>,
    /// For any other deck: the FORMATs that its columns suggest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    guessed_formats: Vec<Guess>,
    pub(crate) notes: Vec<String>,
    /// Why the file cannot be read, if it cannot.
    #[serde(serialize_with = "as_message")]
    pub error: Option<Error>,
    shown: Vec<Shown>,
    #[serde(skip)]
    is_binary: bool,
}

#[derive(Debug, Serialize)]
struct Places {
    length: u32,
    demand: u32,
    cost: u32,
}

fn as_object<S: serde::Serializer>(fields: &[(&str, Decimal)], out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_map(fields.iter().copied())
}

fn as_message<S: serde::Serializer>(error: &Option<Error>, out: S) -> std::result::Result<S::Ok, S::Error> {
    error.as_ref().map(Error::to_string).serialize(out)
}

/// `describe` is offered the data set's name, content and options first, and returns whether it is no Fortran file.
pub(crate) fn inspect_with(
    path: &Path,
    options: &InspectOptions,
    describe: impl Fn(&mut Inspection, &Path, &[u8], &rdwr::ReadOptions) -> Result<bool>,
) -> Result<Inspection> {
    let input = Input::open(source::split(path).0)?;
    let (bytes, compression) = (input.length as usize, input.compression);
    let mut found = Inspection { format: FORTRAN, bytes, compression, ..Inspection::default() };
    found.error = examine(path, input, options, &describe, &mut found).err().map(|it| options.legacy.for_caller(it));
    Ok(found)
}

fn examine(
    file: &Path,
    input: Input,
    options: &InspectOptions,
    describe: &impl Fn(&mut Inspection, &Path, &[u8], &rdwr::ReadOptions) -> Result<bool>,
    found: &mut Inspection,
) -> Result<()> {
    let (legacy, mut listings) = (&options.legacy, Vec::new());
    let opened =
        legacy.unwrap(file, input.clone(), options.kind, |container, set| listings.push(Listing::new(container, set)));
    let mut listings = listings.into_iter();
    (found.container, found.inner) = (listings.next(), listings.collect());
    // A tape may hold anything, so only a data set that is meant to be one of the eight files must be one.
    let is_free =
        found.container.is_some() && options.kind.is_none() && legacy.layout.is_none() && legacy.reads.is_none();
    let opened = match opened {
        Err(error) if is_free && legacy.data_set.is_none() => {
            found.notes.push(error.to_string());
            return Ok(());
        }
        opened => opened?,
    };
    found.notes = opened.notes.iter().map(ToString::to_string).collect();
    let (path, (bytes, settled)) = (&opened.path, legacy.content(&opened, &[])?);
    if describe(found, path, &bytes, &settled)? {
        return Ok(());
    }
    let as_it_is = rdwr::ReadOptions { data_set: Some("whole".into()), ..settled.clone() };
    let may_be_other = rdwr::may_be_other(path, options.kind, legacy);
    let examined = rdwr::examine(path, &bytes, options.kind, &settled);
    if may_be_other
        && examined.as_ref().map_or(true, |it| it.is_other)
        && is_unmarked(&bytes, settled.encoding, settled.records)
    {
        found.add_bytes(&bytes, options);
        return Ok(());
    }
    let Examined { volume, reading, is_other } = examined?;
    let is_other = is_other || is_free && reading.is_err() && may_be_other || legacy.reads.is_some();
    let chosen = legacy.data_set.iter().flat_map(|choice| choice.split('/')).count();
    if is_other && is_free && opened.is_in_job && !found.inner.is_empty() && chosen <= found.inner.len() {
        // The job itself is then the likelier to be of interest.
        let legacy = rdwr::ReadOptions { data_set: Some(opened.whole_job()), ..legacy.clone() };
        return examine(file, input, &InspectOptions { legacy, ..options.clone() }, describe, found);
    }
    let before_the_fault = || if is_other { 0 } else { fault_record(&reading).saturating_sub(options.count / 2) };
    let skipped = options.start.map_or_else(before_the_fault, |start| start.saturating_sub(1));
    found.shown = ruler::select(&volume.content, skipped, options.count);
    found.add_medium(volume.medium, &volume.content);
    match &legacy.reads {
        Some(program) => {
            found.layout = program.files().next().map(|file| file.display().to_string());
            found.add_document(&Document::parse(path, &bytes, options.kind, &as_it_is)?);
        }
        None if is_other => found.add_other(&volume),
        None => found.add_reading(reading?),
    }
    Ok(())
}

fn fault_record(reading: &Result<Reading>) -> usize {
    let Err(Error::Input(error)) = reading else { return 0 };
    if let Some(Place::Line(number) | Place::Record(number)) = error.place { number as usize - 1 } else { 0 }
}

impl Inspection {
    fn add_medium(&mut self, medium: Medium, content: &Content) {
        self.is_binary = matches!(content, Content::Binary(_));
        self.encoding = (!self.is_binary).then(|| medium.encoding.to_string());
        self.records = Some(medium.records.to_string());
        self.floats = self.is_binary.then(|| medium.floats_or_usual().name());
        self.padding = medium.padding.map(Keyword::name);
        self.carriage_control = medium.carriage_control;
        self.record_count = Some(match content {
            Content::Text(text) => text.lines().count(),
            Content::Binary(records) => records.len(),
        });
    }

    fn add_other(&mut self, volume: &Volume) {
        self.format = OTHER;
        if let Content::Text(text) = &volume.content {
            self.guessed_formats = guess::formats(text);
            self.notes.extend(encoding_doubt(volume.medium.encoding, text).map(|doubt| doubt.to_string()));
        }
        let kind = Setting::KIND.word("PROBLEM");
        self.notes.push(format!("it is none of the eight files, as {kind} would show; `opnet extract` ports it"));
    }

    /// For a binary file in which nothing marks the records.
    fn add_bytes(&mut self, bytes: &[u8], options: &InspectOptions) {
        (self.format, self.is_binary) = (OTHER, true);
        (self.records, self.record_count) =
            (Some(Framing::Stream.name().into()), Some(bytes.len().div_ceil(ruler::SHOWN_BYTES)));
        self.shown = ruler::select_bytes(bytes, options.start.unwrap_or(1).saturating_sub(1), options.count);
        let (size, advice) = (ruler::SHOWN_BYTES, unmarked_advice());
        self.notes.push(format!("it is no text and has no record lengths, so it is shown {size} bytes at a time; for `opnet extract`, {advice}"));
    }

    fn add_reading(&mut self, reading: Reading) {
        self.add_document(&reading.document);
        self.layout = Some(reading.layout);
        self.ignored_columns =
            reading.ignored.iter().map(|range| format!("{}-{}", range.start + 1, range.end)).collect();
        self.blanks = reading.blanks.map(Keyword::name);
        let placed = |(record, note)| if record > 0 { format!("record {record}: {note}") } else { format!("{note}") };
        self.notes.extend(reading.notes.into_iter().map(placed));
    }

    pub(crate) fn add_document(&mut self, document: &Document) {
        let (kind, Scale { length, demand, cost }) = (document.kind(), document.scale());
        self.file = Some(kind.name());
        self.titles = document.titles().to_vec();
        self.scale = (cost > 0).then_some(Places { length, demand, cost });
        self.sub_networks = kind.has_sub_networks().then(|| document.sections().len());
        let fields = document.sections().iter().take(1).flat_map(|section| section.fields());
        let scalars = fields.filter(|field| field.subscripts(0).is_empty());
        self.fields = scalars.filter_map(|field| Some((field.name(), field.get(0)?))).collect();
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: Vec<String>, gap| (!parts.is_empty()).then(|| parts.join(gap));
        let content = match (self.file, self.sub_networks) {
            (Some(file), Some(count)) => Some(format!("{file}, with {}", counted(count, "sub-network"))),
            (file, _) => file.map(str::to_owned),
        };
        let records =
            self.records.as_ref().zip(self.record_count).map(|(kind, count)| format!("{kind}, {count} of them"));
        let places = |scale: &Places| format!("length {}, demand {}, cost {}", scale.length, scale.demand, scale.cost);
        let fields = self.fields.iter().map(|(name, value)| format!("{name} {value}"));
        let unpacked = self.compression.map(|method| format!(", once {method} has unpacked it")).unwrap_or_default();
        writeln!(f, "{:<10}{}{unpacked}", "Size", counted(self.bytes, "byte"))?;
        self.container.iter().chain(&self.inner).try_for_each(|listing| write!(f, "{listing}"))?;
        let rows = [
            ("Format", Some(self.format.to_owned()).filter(|format| format != FORTRAN && format != OTHER)),
            ("Encoding", self.encoding.clone()),
            ("Records", records),
            ("Floats", self.floats.map(str::to_owned)),
            ("Padding", self.padding.map(str::to_owned)),
            ("Column 1", self.carriage_control.then(|| "ASA carriage control".to_owned())),
            ("Content", content),
            ("Layout", self.layout.clone()),
            ("Ignored", joined(self.ignored_columns.clone(), ", ").map(|columns| format!("columns {columns}"))),
            ("Blanks", self.blanks.map(str::to_owned)),
            ("Decimals", self.scale.as_ref().map(places)),
            ("Fields", joined(fields.collect(), ", ")),
        ];
        let titles = self.titles.iter().map(|title| ("Title", title.trim().chars().map(visible).collect()));
        let rows = rows.into_iter().filter_map(|(name, value)| Some((name, value?))).chain(titles);
        let rows = rows.chain(self.guessed_formats.iter().map(|guess| ("Guess", guess.to_string())));
        for (name, value) in rows.chain(self.notes.iter().map(|note| ("Note", note.clone()))) {
            writeln!(f, "{name:<10}{value}")?;
        }
        f.write_str(&ruler::draw(&self.shown, self.is_binary, self.record_count.unwrap_or(0)))
    }
}
