//! Porting a file or a folder between layouts, media and formats.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::exchange::{ConvertOptions, Converted, GivenParameters, NetworkFormat, Target, convert};
use crate::fortran::{Encoding, Floats, Framing, Medium, Padding, Records};
use crate::message::Setting;
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::{LAYOUT, Source};
use crate::request::settings::{Fields, Guarded, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::thesis::rdwr::{FileKind, Layout};

/// Ports a network, one of the eight files or a folder of them: `opnet convert`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertRequest {
    /// Which of the eight files the input is.
    pub kind: Option<FileKind>,
    /// What to write. By default the output's extension decides, and failing that it is a Fortran file.
    pub to: Option<OutputFormat>,
    /// The FORMATs to write: `default`, `wide`, `free`, or a layout file.
    pub to_layout: Option<PathBuf>,
    /// The default is UTF-8, or EBCDIC on a tape.
    pub to_encoding: Option<Encoding>,
    /// The default is lines, or 80-column cards for EBCDIC.
    pub to_records: Option<Records>,
    /// The reals of unformatted records.
    pub to_floats: Option<Floats>,
    /// Begins each record with an ASA carriage-control character.
    pub to_carriage_control: bool,
    /// Fills the file to a multiple of 128 bytes.
    pub to_padding: Option<Padding>,
    /// Writes the input's title cards even if the layout has none.
    pub keep_titles: bool,
    /// Parameters to set in a network.
    pub parameters: GivenParameters,
    /// The input.
    pub source: Source,
    /// The file or folder to write, which must be given.
    pub output: Option<PathBuf>,
    origin: Origin,
}

request!(ConvertRequest => Vec<Converted>);

/// What a [`ConvertRequest`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// One of the eight files.
    Problem,
    /// The same in the wide layout.
    Wide,
    /// The same in free form.
    Free,
    /// The same as EBCDIC cards.
    Ebcdic,
    /// The same as unformatted records.
    Unformatted,
    /// The same, or a folder of them, on an AWS tape.
    Aws,
    /// One of the eight files or a network, as JSON.
    Json,
    /// An arc list and a node table.
    Csv,
    /// A map.
    GeoJson,
    /// The network's Steiner tree problem.
    Stp,
    /// The exact model.
    Mps,
    /// The input's records as they are, whatever they hold.
    Deck,
}

keywords!(OutputFormat {
    Problem => "problem fortran legacy text",
    Wide => "wide",
    Free => "free",
    Ebcdic => "ebcdic",
    Unformatted => "unformatted",
    Aws => "aws tape",
    Json => "json",
    Csv => "csv",
    GeoJson => "geojson",
    Stp => "stp gr",
    Mps => "mps",
    Deck => "deck",
});

impl Fields for ConvertRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            kind,
            to,
            to_layout,
            to_encoding,
            to_records,
            to_floats,
            to_carriage_control,
            to_padding,
            keep_titles,
            parameters,
            source,
            output,
            origin: _,
        } = self;
        each(Setting::KIND, kind);
        each(Setting::TO, to);
        each(Setting::TO_LAYOUT, &mut Guarded::of_kind(to_layout, LAYOUT));
        each(Setting::TO_ENCODING, to_encoding);
        each(Setting::TO_RECORDS, to_records);
        each(Setting::TO_FLOATS, to_floats);
        each(Setting::TO_CARRIAGE_CONTROL, to_carriage_control);
        each(Setting::TO_PADDING, to_padding);
        each(Setting::KEEP_TITLES, keep_titles);
        parameters.visit(each);
        source.visit(each);
        each(Setting::OUTPUT, output);
    }
}

impl Job for ConvertRequest {
    type Answer = Vec<Converted>;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn perform(&self, context: &Context) -> Result<Vec<Converted>> {
        let (input, output) = (self.source.path()?, required(self.output.as_deref(), Setting::OUTPUT)?);
        let options = ConvertOptions {
            reading: self.source.options(&context.notes)?,
            kind: self.kind,
            parameters: self.parameters.clone(),
            target: self.to.map(OutputFormat::target),
            layout: self.layout()?,
            medium: self.medium(output),
            keep_titles: self.keep_titles,
            refuses_decks: self.to == Some(OutputFormat::Problem),
        };
        convert(input, output, &options)
    }
}

impl OutputFormat {
    fn target(self) -> Target {
        Target::Format(match self {
            Self::Problem | Self::Wide | Self::Free | Self::Ebcdic | Self::Unformatted => NetworkFormat::Problem,
            Self::Json => NetworkFormat::Json,
            Self::Csv => NetworkFormat::Csv,
            Self::GeoJson => NetworkFormat::GeoJson,
            Self::Stp => NetworkFormat::Stp,
            Self::Aws => return Target::Tape,
            Self::Mps => return Target::Mps,
            Self::Deck => return Target::Deck,
        })
    }
}

impl ConvertRequest {
    fn layout(&self) -> Result<Option<Layout>> {
        Ok(match (&self.to_layout, self.to) {
            (Some(name), _) => Some(Layout::by_name(name)?),
            (_, Some(OutputFormat::Wide)) => Some(Layout::wide()),
            (_, Some(OutputFormat::Free)) => Some(Layout::free()),
            _ => None,
        })
    }

    /// `None` if no setting speaks of it.
    fn medium(&self, output: &Path) -> Option<Medium> {
        let (carriage_control, padding, floats) = (self.to_carriage_control, self.to_padding, self.to_floats);
        let records =
            self.to_records.or((self.to == Some(OutputFormat::Unformatted)).then(|| Framing::Unformatted.into()));
        let named = self.to.map(OutputFormat::target).filter(|&target| target != Target::Deck);
        let is_tape = named.or_else(|| Target::from_extension(output)) == Some(Target::Tape);
        let is_ibm =
            self.to == Some(OutputFormat::Ebcdic) || records.is_some_and(|it| it.framing == Framing::UnformattedIbm);
        let encoding = self.to_encoding.or(is_ibm.then_some(Encoding::Ebcdic037));
        if encoding.is_none() && records.is_none() && !carriage_control && padding.is_none() && floats.is_none() {
            return None;
        }
        let encoding = encoding.unwrap_or(if is_tape { Encoding::Ebcdic037 } else { Encoding::Utf8 });
        let records = records.unwrap_or(if encoding.is_ebcdic() || is_tape { Framing::Fb } else { Framing::Lf }.into());
        Some(Medium { encoding, records, carriage_control, padding, floats, byte_order: None })
    }
}
