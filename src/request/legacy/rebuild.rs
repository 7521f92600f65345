//! A new deck for an old program.

use std::path::PathBuf;

use crate::exchange::{RebuildOptions, Rebuilt};
use crate::files::{self, Outputs};
use crate::fortran::{ByteOrder, Encoding, Floats, Framing, Padding, Records, decode_text};
use crate::message::{Setting, message};
use crate::port::rebuild::rebuild_as;
use crate::request::job::{Context, Job, request};
use crate::request::parts::{LegacySettings, SourcelessSettings};
use crate::request::settings::{Fields, Guarded, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::{Error, Result};

/// Makes a deck that an old program reads, from edited rows or from settings: `opnet rebuild`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RebuildRequest {
    /// The rows, as `opnet extract --rows` writes them in JSON. Without them, they are the old deck's.
    pub input: Option<PathBuf>,
    /// The old deck. Whatever has not changed keeps the bytes that it has there.
    pub like: Option<PathBuf>,
    /// Values by their variables or elements, as in `("W(2)", "0.5")`.
    pub set: Vec<(String, String)>,
    /// The file to write, or `-` for standard output. Without it, the deck is only in the answer.
    pub out: Option<PathBuf>,
    /// The medium in one word. A file whose extension is `aws` is a tape.
    pub to: Option<RebuildFormat>,
    /// The new deck's encoding.
    pub to_encoding: Option<Encoding>,
    /// How its records are told apart.
    pub to_records: Option<Records>,
    /// The reals of its unformatted records.
    pub to_floats: Option<Floats>,
    /// The order of their numbers' bytes.
    pub to_byte_order: Option<ByteOrder>,
    /// Begins each record with an ASA carriage-control character.
    pub to_carriage_control: bool,
    /// Fills the file to a multiple of 128 bytes.
    pub to_padding: Option<Padding>,
    /// The program, and the old deck's medium. A layout, bindings and a listing have no part in this.
    pub legacy: LegacySettings,
    /// What stands in for the program, if there is none.
    pub sourceless: SourcelessSettings,
    /// The rows themselves, in the place of a file of them.
    pub(crate) rows: Option<String>,
    origin: Origin,
}

request!(RebuildRequest => Rebuilt);

/// The medium that a [`RebuildRequest`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RebuildFormat {
    /// Lines of UTF-8.
    Text,
    /// EBCDIC cards, or a mainframe's unformatted records.
    Ebcdic,
    /// gfortran's unformatted records.
    Unformatted,
    /// An AWS tape with standard labels.
    Aws,
}

keywords!(RebuildFormat { Text => "text", Ebcdic => "ebcdic", Unformatted => "unformatted", Aws => "aws tape" });

impl Fields for RebuildRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self {
            input,
            like,
            set,
            out,
            to,
            to_encoding,
            to_records,
            to_floats,
            to_byte_order,
            to_carriage_control,
            to_padding,
            legacy,
            sourceless,
            rows: _,
            origin: _,
        } = self;
        each(Setting::INPUT, input);
        each(Setting::LIKE, like);
        let refusal = "give a name, =, and its value, as in NMED=5 or W(2)=0.5";
        each(Setting::SET, &mut Guarded::new(set, |text| text.as_encoded_bytes().contains(&b'='), refusal));
        each(Setting::OUT, out);
        each(Setting::TO, to);
        each(Setting::TO_ENCODING, to_encoding);
        each(Setting::TO_RECORDS, to_records);
        each(Setting::TO_FLOATS, to_floats);
        each(Setting::TO_BYTE_ORDER, to_byte_order);
        each(Setting::TO_CARRIAGE_CONTROL, to_carriage_control);
        each(Setting::TO_PADDING, to_padding);
        sourceless.visit(each);
        each(Setting::MISSING, &mut legacy.program.missing);
        legacy.visit(each);
    }
}

impl Job for RebuildRequest {
    type Answer = Rebuilt;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        self.sourceless.refuse_conflicts(&self.legacy, "rebuild")?;
        let is_piped = |path: &Option<PathBuf>| path.as_deref().is_some_and(files::is_standard_stream);
        if self.legacy.program.listing.is_some() {
            Err(Error::invalid(Setting::LISTING, "`opnet extract` gives the listing of the new deck"))
        } else if is_piped(&self.input) && is_piped(&self.like) {
            Err(Error::invalid(Setting::LIKE, "standard input is taken by the rows"))
        } else {
            Ok(())
        }
    }

    fn perform(&self, context: &Context) -> Result<Rebuilt> {
        let mut reading = self.sourceless.read_options(&self.legacy, &context.notes)?;
        let outputs =
            Outputs::protecting(self.input.iter().chain(&self.like).map(|path| &**path).chain(reading.files()));
        self.out.iter().try_for_each(|out| outputs.try_out(out))?;
        let lacking = || message!["it needs ", Setting::READS, ", ", Setting::FORMAT, " or ", Setting::NAMELIST];
        let program = reading.reads.take().ok_or_else(|| Error::invalid("rebuild", lacking()))?;
        let read = |path: &PathBuf| files::read(path).map(|bytes| decode_text(&bytes, None).into_owned());
        let is = |format| self.to == Some(format);
        let options = RebuildOptions {
            rows: self.rows.clone().map(Ok).or(self.input.as_ref().map(read)).transpose()?,
            set: self.set.clone(),
            like: self.like.clone(),
            reading,
            encoding: self
                .to_encoding
                .or(is(RebuildFormat::Ebcdic).then_some(Encoding::Ebcdic037))
                .or(is(RebuildFormat::Text).then_some(Encoding::Utf8)),
            records: self.to_records.or(is(RebuildFormat::Unformatted).then(|| Framing::Unformatted.into())),
            floats: self.to_floats,
            byte_order: self.to_byte_order,
            carriage_control: self.to_carriage_control,
            padding: self.to_padding,
            on_tape: is(RebuildFormat::Aws),
        };
        let (rows, out) = (self.input.as_deref().unwrap_or("the rows".as_ref()), self.out.as_deref());
        let made = rebuild_as(&program, &options, rows, out.unwrap_or("the new deck".as_ref()))?;
        if let Some(out) = out {
            outputs.stream(out, |pen| pen.write_all(&made.bytes).map_err(|cause| Error::io(out, cause)))?;
        }
        Ok(made)
    }
}
