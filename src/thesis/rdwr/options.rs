//! What a caller may say about the files that it reads and writes.

use std::path::Path;

use super::Layout;
use super::layout::Builtin;
use crate::Error;
use crate::fortran::{Blanks, ByteOrder, Encoding, Floats, Medium, Program, Records};
use crate::message::{Note, Notes};
use crate::support::keyword::keywords;

/// How much of a card holds data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Columns {
    /// Columns 1-72; 73-80 are sequence numbers.
    First72,
    /// Every column.
    All,
}

keywords!(Columns { First72 => "72 1-72", All => "80 1-80 all" });

/// How to read a file. Whatever is `None` is recognised from the content.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ReadOptions {
    /// A layout file, or the built-in layout to try first.
    pub layout: Option<Layout>,
    /// What blanks after a digit mean.
    pub blanks: Option<Blanks>,
    /// Whether columns 73-80 hold data.
    pub columns: Option<Columns>,
    /// The encoding of text.
    pub encoding: Option<Encoding>,
    /// How records are told apart.
    pub records: Option<Records>,
    /// Whether column 1 is ASA carriage control.
    pub carriage_control: Option<bool>,
    /// Is told of whatever was read rightly but may surprise, such as a blank field taken as zero.
    #[cfg_attr(feature = "python", serde(skip))]
    pub notify: Option<fn(&str)>,
    /// How unformatted records keep their reals.
    pub floats: Option<Floats>,
    /// The order of their numbers' bytes. By default that of the records' lengths counts, if they have any.
    pub byte_order: Option<ByteOrder>,
    /// Whether a number's last digit may carry its sign, as in `1J` for −11.
    pub overpunch: Option<bool>,
    /// The data set of a tape, an XMIT file or a job, by number or name. Slashes lead into containers within others,
    /// and `whole` opens none.
    pub data_set: Option<String>,
    /// The statements that read a PROBLEM, in the place of a layout.
    #[cfg_attr(feature = "python", serde(skip))]
    pub reads: Option<Program>,
    /// Which variable of those statements each of the thesis's names is, as in `("DEMI", "IQ")` or
    /// `("EXTR1", "ARC(*,1)")`. A variable that has the thesis's name needs none.
    pub bindings: Vec<(String, String)>,
    /// Gets what `notify` does, as whole notes.
    #[cfg_attr(feature = "python", serde(skip))]
    pub(crate) notes: Option<Notes>,
    pub(crate) round_lengths: Option<u32>,
    /// Whether the options are also those of another file, so that one which this file has no use for is no fault.
    pub(crate) is_shared: bool,
    /// Whether that other file is a PROBLEM too, which `reads` may not fit.
    pub(crate) is_compared: bool,
}

impl ReadOptions {
    /// Passes notes on to whoever listens.
    pub(crate) fn tell(&self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        notes.into_iter().for_each(|note| tell(self.notify, self.notes.as_ref(), note.into()));
    }

    /// An error as the caller expects it. Only a request has `notes`, and other callers match on [`Error::Invalid`].
    pub(crate) fn for_caller(&self, error: Error) -> Error {
        if self.notes.is_some() { error } else { error.with_flags() }
    }

    /// The same options, for a trial reading whose notes nobody is to see.
    pub(crate) fn quiet(&self) -> Self {
        Self { notify: None, notes: None, ..self.clone() }
    }

    /// The same, for one of several files.
    pub(crate) fn shared(&self) -> Self {
        Self { is_shared: true, ..self.clone() }
    }

    /// The files that describe an input, which no output may replace.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.layout.iter().filter_map(Layout::file).chain(self.reads.iter().flat_map(Program::files))
    }

    /// The layout that results follow, if one is named. Free form only settles how an input is read.
    pub(crate) fn layout_of_results(&self) -> Option<Layout> {
        self.layout.clone().filter(|layout| layout.builtin != Some(Builtin::Free))
    }
}

/// How to write a file. The default is plain text in the default layout.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The FORMATs.
    pub layout: Layout,
    /// The encoding and the records.
    pub medium: Medium,
    /// Writes the title cards even if the layout has none.
    pub keep_titles: bool,
    /// Is told of whatever the file could not hold: a title, or the last digits of a TIME.
    pub notify: Option<fn(&str)>,
    /// Gets the same, as whole notes.
    pub(crate) notes: Option<Notes>,
}

fn tell(notify: Option<fn(&str)>, notes: Option<&Notes>, note: Note) {
    notify.inspect(|notify| notify(&note.to_string()));
    notes.inspect(|notes| notes.add(note));
}

impl WriteOptions {
    pub(crate) fn tell(&self, note: impl Into<Note>) {
        tell(self.notify, self.notes.as_ref(), note.into());
    }

    /// Plain text in this layout.
    pub fn new(layout: Layout) -> Self {
        Self { layout, ..Self::default() }
    }
}
