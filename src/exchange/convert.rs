//! Porting a file or a folder between layouts, media and formats.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::formats::NetworkFormat;
use super::network::formats::mps;
use super::network::options::ReadOptions;
use super::network::parameters::GivenParameters;
use super::network::parsed::Network;
use super::network::read::parse_problem;
use super::network::write::{fit_for_problem_file, stage_problem};
use super::recognise::{FileType, Wanted, only_looks_like, recognise};
use crate::files::{self, Input, Outputs};
use crate::fortran::container::TapeWriter;
use crate::fortran::{self, Encoding, Framing, Medium};
use crate::message::{Message, Note, Setting, message};
use crate::port::recode::recode;
use crate::table::source;
use crate::thesis::rdwr::{self, Document, FileKind, Folder, Layout, WriteOptions};
use crate::{Error, InputError, Result};

/// What [`convert`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A network in this format. `Problem` and `Json` also stand for the other seven files, as Fortran's or as JSON.
    Format(NetworkFormat),
    /// The exact model, as [`write_mps`](super::write_mps) writes it.
    Mps,
    /// An AWS tape with standard labels, which holds one of the eight files or a folder of them.
    Tape,
    /// The input's records as they are, on another medium, whatever they hold. Any input that is neither a network nor
    /// one of the eight files is converted so without it.
    Deck,
}

const FORTRAN: Target = Target::Format(NetworkFormat::Problem);
const JSON: Target = Target::Format(NetworkFormat::Json);

/// How [`convert`] reads and writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// How to read the input. Its `legacy.notify` is told of everything that is assumed or left out, on either side.
    pub reading: ReadOptions,
    /// Which of the eight files the input is, if that is not to be recognised.
    pub kind: Option<FileKind>,
    /// Parameters to set in a network.
    pub parameters: GivenParameters,
    /// By default the output's extension decides, and failing that it is a Fortran file.
    pub target: Option<Target>,
    /// The layout of a Fortran file. By default a layout that is named for reading is used, unless it is a layout file
    /// and the input turns out to be in it.
    pub layout: Option<Layout>,
    /// The medium of a Fortran file, if not plain text. On a tape it is by default EBCDIC cards.
    pub medium: Option<Medium>,
    /// Writes the input's title cards even if the layout has none.
    pub keep_titles: bool,
    /// Whether the user has asked for one of the eight files by name.
    pub(crate) refuses_decks: bool,
}

/// One file that [`convert`] wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Converted {
    /// Which of the eight it is; PROBLEM for any network, and for any other deck.
    pub kind: FileKind,
    /// Whether it is such a deck, whose records were copied.
    pub is_deck: bool,
    /// The input.
    pub from: PathBuf,
    /// The output.
    pub to: PathBuf,
}

/// Ports a network, one of the eight files, a folder of them, or any other deck. All the outputs appear or none, and none replaces an input.
///
/// ```
/// use opnet::exchange::{ConvertOptions, convert};
/// use opnet::rdwr::Layout;
///
/// # let scratch = tempfile::tempdir()?;
/// # let wide = scratch.path();
/// let mut options = ConvertOptions::default();
/// options.layout = Some(Layout::wide());
/// assert_eq!(convert("golden/table-4.9/test-3".as_ref(), wide, &options)?.len(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convert(input: &Path, output: &Path, options: &ConvertOptions) -> Result<Vec<Converted>> {
    convert_all(input, output, options).map_err(|error| options.reading.legacy.for_caller(error))
}

fn convert_all(input: &Path, output: &Path, options: &ConvertOptions) -> Result<Vec<Converted>> {
    let named = options.target.or_else(|| Target::from_extension(output));
    // One file of a tape is meant wherever a folder could not be.
    let may_be_folder = input.is_dir()
        || named.is_none_or(|named| matches!(named, FORTRAN | JSON | Target::Tape))
            && Target::from_extension(output).is_none_or(|named| named == Target::Tape)
            && !(options.need_a_network()
                || options.kind.is_some()
                || files::is_standard_stream(output) && named != Some(Target::Tape));
    let folder = may_be_folder.then(|| Folder::recognise(input, &options.reading.legacy)).transpose()?.flatten();
    let target =
        options.admit(named.filter(|&named| folder.is_none() || options.target.is_some() || named == Target::Tape))?;
    let (jobs, options) = match &folder {
        None => (vec![(input.to_owned(), options.kind)], options.clone()),
        Some(folder) => {
            let reading = ReadOptions { legacy: options.reading.legacy.shared(), ..options.reading.clone() };
            (options.folder_jobs(input, folder, output, target)?, ConvertOptions { reading, ..options.clone() })
        }
    };
    let layout_file = options.layout.as_ref().and_then(Layout::file).map(Path::to_owned);
    let inputs = jobs.iter().map(|(path, _)| path.clone()).chain(options.reading.inputs(input)).chain(layout_file);
    let mut outputs = Outputs::protecting(inputs);
    let (mut converted, mut settled) = (Vec::new(), options.layout.clone());
    let mut next = |(from, kind): (PathBuf, Option<FileKind>)| {
        let content = options.read(&from, kind, target, folder.is_none() && FileKind::from_path(output).is_none())?;
        let kind = if let Content::File(document) = &content { document.kind() } else { FileKind::Problem };
        let to = match target {
            _ if folder.is_none() || target == Target::Tape => output.to_owned(),
            JSON => output.join(format!("{kind}.json")),
            _ => output.join(kind.name()),
        };
        let layout =
            if target.is_fortran() { options.layout_for(&content, kind, &mut settled) } else { Layout::default() };
        let file = Converted { kind, is_deck: matches!(content, Content::Deck(_)), from, to };
        converted.push(file.clone());
        Ok((content, layout, file))
    };
    let mut jobs = jobs.into_iter().map(&mut next).peekable();
    if target == Target::Tape && !matches!(jobs.peek(), Some(Ok((Content::Deck(_), ..)))) {
        outputs.add(output, |out| options.write_tape(output, out, jobs))?;
    } else {
        jobs.try_for_each(|job| options.stage(&mut outputs, job?, target))?;
    }
    outputs.commit().map(|()| converted)
}

impl Target {
    pub(crate) fn from_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "mps" => Some(Self::Mps),
            "aws" => Some(Self::Tape),
            _ => NetworkFormat::from_extension(path).map(Self::Format),
        }
    }

    fn is_fortran(self) -> bool {
        matches!(self, FORTRAN | Self::Tape | Self::Deck)
    }
}

/// An input that has been read, the layout to write it in, and where it goes.
type Job = (Content, Layout, Converted);

/// What an input turned out to be.
enum Content {
    /// One of the eight files, with its titles.
    File(Document<'static>),
    Network(Box<Network>),
    /// The bytes of any other file.
    Deck(Vec<u8>),
}

/// Whether a file that cannot be read is not meant to be a network or one of the eight files.
fn is_other_deck(path: &Path, bytes: &[u8], kind: Option<FileKind>, options: &rdwr::ReadOptions) -> bool {
    let is_modern = match recognise(path, bytes, Wanted::Data, &[]) {
        Ok(FileType::Legacy { otherwise: None }) => false,
        Ok(FileType::Legacy { otherwise: Some(format) } | FileType::Network(format)) => {
            !only_looks_like(format, path, bytes)
        }
        _ => true,
    };
    let is_other = || {
        let opened = options.quiet().unwrap(path, Input::of_bytes(bytes), kind, |_, _| {})?;
        let (bytes, settled) = options.quiet().content(&opened, bytes)?;
        let is_stream = settled.records.is_some_and(|records| records.framing == Framing::Stream);
        Ok::<_, Error>(is_stream || rdwr::examine(&opened.path, &bytes, kind, &settled)?.is_other)
    };
    !is_modern && !bytes.is_empty() && is_other().unwrap_or(false)
}

impl ConvertOptions {
    fn tell(&self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.reading.legacy.tell(notes);
    }

    /// The format to write, which is by default a Fortran file.
    fn admit(&self, target: Option<Target>) -> Result<Target> {
        let target = target.unwrap_or(FORTRAN);
        if !target.is_fortran() && (self.layout.is_some() || self.medium.is_some() || self.keep_titles) {
            let cause = message![
                Setting::KEEP_TITLES,
                " and the ",
                Setting::TO,
                "-… options describe Fortran files, and the output is another format"
            ];
            return Err(Error::invalid(Setting::TO, cause));
        }
        Ok(target)
    }

    /// Whether the input must be read as a network, and so cannot be another of the eight files.
    fn need_a_network(&self) -> bool {
        !self.parameters.is_empty() || self.reading.are_for_a_network() || self.reading.legacy.reads.is_some()
    }

    /// The eight files that a folder holds, known by their names.
    fn folder_jobs(
        &self,
        path: &Path,
        folder: &Folder,
        output: &Path,
        target: Target,
    ) -> Result<Vec<(PathBuf, Option<FileKind>)>> {
        let refusal = |cause: Message| Err(Error::invalid(path.display().to_string(), cause));
        if !matches!(target, FORTRAN | JSON | Target::Tape) {
            return refusal(
                "a folder converts to Fortran files, a tape or JSON only; give its PROBLEM file as the input".into(),
            );
        } else if self.need_a_network() || self.kind.is_some() {
            return refusal(message![
                "parameters, ",
                Setting::KIND,
                ", ",
                Setting::READS,
                " and the options of modern formats apply to one file, not to a folder"
            ]);
        } else if files::is_standard_stream(output) && target != Target::Tape {
            return refusal("a folder cannot go to standard output".into());
        }
        let jobs: Vec<_> = folder.kinds().map(|kind| Ok((folder.expect(kind)?, Some(kind)))).collect::<Result<_>>()?;
        for other in folder.others() {
            self.tell([format!("{} is not named as one of the eight files, so it is left out", other.display())]);
        }
        if jobs.is_empty() { refusal("it holds none of the eight files".into()) } else { Ok(jobs) }
    }

    fn read(&self, path: &Path, kind: Option<FileKind>, target: Target, may_be_deck: bool) -> Result<Content> {
        let (legacy, format) = (&self.reading.legacy, self.reading.format);
        let is_plain = !self.need_a_network() && format.is_none() && self.layout.is_none() && !self.keep_titles;
        if target == Target::Deck {
            let cause = "it copies records, so it takes no layout, kind or parameters";
            let admitted = is_plain && kind.is_none() && legacy.layout.is_none();
            return if admitted {
                source::read(path).map(Content::Deck)
            } else {
                Err(Error::invalid(Setting::TO.word("deck"), cause))
            };
        }
        let may_be_any_file = matches!(target, FORTRAN | JSON | Target::Tape) && !self.need_a_network();
        if may_be_any_file
            && format.is_none()
            && let Some(document) = Document::streamed(path, kind, legacy)
        {
            return Ok(Content::File(document));
        }
        let bytes = source::read(path)?;
        let may_be_deck = may_be_deck && is_plain && target.is_fortran() && !self.refuses_decks;
        match self.parse(path, &bytes, kind, may_be_any_file) {
            Err(_) if may_be_deck && is_other_deck(path, &bytes, kind, legacy) => {
                self.tell([InputError::new(
                    path,
                    "it is no network and none of the eight files, so its records are copied",
                )
                .message()]);
                Ok(Content::Deck(bytes))
            }
            outcome => outcome,
        }
    }

    fn parse(&self, path: &Path, bytes: &[u8], kind: Option<FileKind>, may_be_any_file: bool) -> Result<Content> {
        let (legacy, format) = (&self.reading.legacy, self.reading.format);
        if may_be_any_file {
            let found = match format {
                Some(NetworkFormat::Problem) => FileType::Legacy { otherwise: None },
                None | Some(NetworkFormat::Json) => recognise(path, bytes, Wanted::Data, &[])?,
                Some(other) => FileType::Network(other),
            };
            if let FileType::Legacy { .. } | FileType::LegacyJson = found {
                match Document::parse(path, bytes, kind, legacy) {
                    Err(_) if found == (FileType::Legacy { otherwise: Some(NetworkFormat::Csv) }) => {}
                    outcome => return outcome.map(Content::File),
                }
            }
        }
        if let Some(kind) = kind.filter(|&kind| kind != FileKind::Problem) {
            let cause =
                format!("only a PROBLEM takes parameters or a network's formats; a {kind} file converts to JSON");
            return Err(Error::invalid(path.display().to_string(), cause));
        }
        let mut network = parse_problem(path, bytes, &self.reading)?;
        let outcome = network.set_parameters(&self.parameters);
        self.tell(network.take_notes());
        outcome?;
        self.tell(network.note_on_assumptions());
        Ok(Content::Network(network.into()))
    }

    /// The layout of the next output. The first file that a layout file describes settles which side it is for.
    fn layout_for(&self, content: &Content, kind: FileKind, settled: &mut Option<Layout>) -> Layout {
        if let Some(layout) = settled {
            return layout.clone();
        }
        let named = self.reading.legacy.layout_of_results().unwrap_or_default();
        if !named.describes(kind) {
            return if named.is_builtin() { named } else { Layout::default() };
        }
        let describes_the_input = match content {
            Content::File(document) => document.is_foreign,
            Content::Deck(_) => true,
            Content::Network(network) => {
                network.format == NetworkFormat::Problem && self.reading.legacy.reads.is_none()
            }
        };
        if !describes_the_input {
            self.tell([message![
                "the input is not in the layout of ",
                Setting::LAYOUT,
                ", so the output is written in it"
            ]]);
        }
        settled.insert(if describes_the_input { Layout::default() } else { named }).clone()
    }

    fn writing(&self, layout: Layout, usual: Medium) -> WriteOptions {
        WriteOptions {
            layout,
            medium: self.medium.unwrap_or(usual),
            keep_titles: self.keep_titles,
            notify: self.reading.legacy.notify,
            notes: self.reading.legacy.notes.clone(),
        }
    }

    fn write_tape(&self, path: &Path, out: &mut dyn Write, jobs: impl Iterator<Item = Result<Job>>) -> Result<()> {
        let cards = Medium { encoding: Encoding::Ebcdic037, records: Framing::Fb.into(), ..Medium::default() };
        let mut tape = TapeWriter::new(out, self.medium.unwrap_or(cards))
            .map_err(|cause| Error::invalid(Setting::TO.word("aws"), cause))?;
        let failed = |source| Error::io(path, source);
        for job in jobs {
            let (content, layout, _) = job?;
            let document = match content {
                Content::File(document) => document,
                Content::Deck(_) => continue,
                Content::Network(network) => {
                    self.tell(fit_for_problem_file(&network.problem)?);
                    Document::from_problem(&network.problem)
                }
            };
            tape.begin(document.kind().name()).map_err(failed)?;
            document.write(path, &self.writing(layout, cards), &mut tape)?;
            tape.end().map_err(failed)?;
        }
        tape.finish().map_err(failed)
    }

    fn stage(
        &self,
        outputs: &mut Outputs,
        (content, layout, Converted { from, to, .. }): Job,
        target: Target,
    ) -> Result<()> {
        let (from, to, fortran) = (&from, &to, self.writing(layout, Medium::default()));
        match (content, target) {
            (Content::Deck(bytes), _) => {
                let is_tape = target == Target::Tape || Target::from_extension(to) == Some(Target::Tape);
                let medium = fortran::Target { is_tape, ..self.medium.map(fortran::Target::of).unwrap_or_default() };
                outputs.add(to, |out| recode(from, &bytes, &self.reading.legacy, medium, to, out))
            }
            (Content::File(document), JSON) => outputs.add(to, |out| document.write_json(to, out)),
            (Content::File(document), _) => document.stage(outputs, to, &fortran),
            (Content::Network(network), Target::Format(format)) => {
                stage_problem(outputs, to, &network.problem, format, &fortran).map(|notes| self.tell(notes))
            }
            (Content::Network(network), _) => {
                outputs.add(to, |out| mps::write(&network.problem, out).map_err(|error| error.in_file(from)))
            }
        }
    }
}
