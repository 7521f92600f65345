//! A new deck for an old program, from edited rows or from settings.

use std::fmt;
use std::path::{Path, PathBuf};

use super::open::open;
use crate::files::Input;
use crate::fortran::{ByteOrder, Encoding, Floats, Padding, Program, RebuildOrder, Records, Target};
use crate::message::{Setting, message};
use crate::support::wording::counted;
use crate::thesis::rdwr::ReadOptions;
use crate::{Error, Result};

/// What [`rebuild`] makes a deck of, and which medium it is on.
///
/// If nothing is said of the medium, it is the old deck's. Otherwise it is plain text, or for unformatted records
/// gfortran's, as far as nothing else is said.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RebuildOptions {
    /// The JSON that an [`Extraction`](crate::exchange::Extraction) with rows writes. Without it, the rows are the old deck's.
    pub rows: Option<String>,
    /// Values by their variables or elements, as in `("W(2)", "0.5")`. They override the rows.
    pub set: Vec<(String, String)>,
    /// The old deck. Whatever has not changed keeps the bytes that it has there.
    pub like: Option<PathBuf>,
    /// What that file's content does not say of it.
    pub reading: ReadOptions,
    /// The new deck's encoding.
    pub encoding: Option<Encoding>,
    /// How its records are told apart.
    pub records: Option<Records>,
    /// The reals of its unformatted records.
    pub floats: Option<Floats>,
    /// The order of their numbers' bytes.
    pub byte_order: Option<ByteOrder>,
    /// Whether each record begins with an ASA carriage-control character.
    pub carriage_control: bool,
    /// What follows the last record.
    pub padding: Option<Padding>,
    /// Whether it is the one data set of an AWS tape.
    pub on_tape: bool,
}

/// A new deck, which its program has read again.
#[derive(Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Rebuilt {
    /// The whole file.
    #[serde(skip)]
    pub bytes: Vec<u8>,
    /// How many records the deck has.
    pub records: usize,
    /// How many of those the old deck does not have as they are.
    pub changed: usize,
    /// How many of the old deck's are gone.
    pub removed: usize,
}

/// Runs a program again, with each READ writing its next row in the form that it would have read it in.
///
/// A value that would not come back the same is refused by its name. The new deck is not written anywhere.
///
/// ```
/// use opnet::exchange::{RebuildOptions, rebuild};
/// use opnet::fortran::Program;
///
/// let mut options = RebuildOptions::default();
/// options.like = Some("examples/cables/cables.dat".into());
/// options.set = vec![("AMPS(3)".into(), "18.25".into())];
/// let deck = rebuild(&Program::load("examples/cables/drop.f".as_ref())?, &options)?;
/// assert_eq!(String::from_utf8(deck.bytes)?.lines().nth(1), Some("   120   155    80    90    45 18.25"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn rebuild(program: &Program, options: &RebuildOptions) -> Result<Rebuilt> {
    rebuild_as(program, options, "the rows".as_ref(), "the new deck".as_ref())
        .map_err(|error| options.reading.for_caller(error))
}

/// The paths name the rows and the new deck in messages.
pub(crate) fn rebuild_as(program: &Program, options: &RebuildOptions, rows: &Path, path: &Path) -> Result<Rebuilt> {
    let RebuildOptions {
        encoding, records, floats, byte_order, carriage_control, padding, on_tape, ref reading, ..
    } = *options;
    if options.rows.is_none() && options.like.is_none() {
        return Err(Error::invalid(
            "rebuild",
            message!["it needs the rows as JSON, or an old deck with ", Setting::LIKE],
        ));
    }
    let of_the_old = [
        (Setting::DATA_SET, reading.data_set.is_some()),
        (Setting::ENCODING, reading.encoding.is_some()),
        (Setting::RECORDS, reading.records.is_some()),
        (Setting::FLOATS, reading.floats.is_some()),
        (Setting::BYTE_ORDER, reading.byte_order.is_some()),
        (Setting::CARRIAGE_CONTROL, reading.carriage_control.is_some()),
    ];
    if let Some((setting, _)) = of_the_old.iter().find(|(_, is_given)| *is_given && options.like.is_none()) {
        let cause = message![
            "it describes the deck of ",
            Setting::LIKE,
            "; the ",
            Setting::TO,
            "-… options describe the new one"
        ];
        return Err(Error::invalid(*setting, cause));
    }
    let open_like =
        |like: &PathBuf| Input::open(like).and_then(|whole| Ok((open(like, whole.clone(), reading)?, whole)));
    let like = options.like.as_ref().map(open_like).transpose()?;
    let target = Target { encoding, records, floats, byte_order, carriage_control, padding, is_tape: on_tape };
    let keeps_container = target == Target::default() && like.as_ref().is_some_and(|(deck, _)| deck.is_member());
    let is_named_tape = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aws"));
    let made = program.rebuild(&RebuildOrder {
        values: options.rows.as_deref().map(|json| (rows, json.trim_start_matches('\u{FEFF}'))),
        settings: &options.set,
        like: like.as_ref().map(|(deck, whole)| (deck, whole)),
        habits: reading.habits(),
        target: Target { is_tape: on_tape || is_named_tape && !keeps_container, ..target },
        path,
    })?;
    reading.tell(made.notes);
    Ok(Rebuilt { bytes: made.bytes, records: made.records, changed: made.changed, removed: made.removed })
}

impl fmt::Display for Rebuilt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { records, changed, removed, .. } = self;
        writeln!(f, "The deck has {}: {changed} new or changed, and {removed} removed.", counted(*records, "record"))
    }
}

impl fmt::Debug for Rebuilt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rebuilt")
            .field("records", &self.records)
            .field("changed", &self.changed)
            .finish_non_exhaustive()
    }
}
