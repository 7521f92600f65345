//! Layouts: the FORMAT of each statement, and what else a program's files need to be understood.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::FileKind;
use super::schema::{Spec, Unit};
use crate::fortran::{Blanks, Format, Number};
use crate::model::Scale;
use crate::{Error, Result};

pub(super) const NO_ARC_DEFAULT: i64 = 999_999_999;
pub(super) const NO_ARC_WIDE: i64 = 999_999_999_999_999_999;
/// Every file that is recognised is tried in each built-in layout, so their FORMATs are parsed once.
static FORMATS: LazyLock<[Option<Format>; 3]> =
    LazyLock::new(|| ["(8I10)", "(4I20)", "(F10.2)"].map(|text| text.parse().ok()));

/// The layouts that are recognised without being named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Builtin {
    #[default]
    Default,
    Wide,
    Free,
}

/// How the eight files are laid out. The default is `(8I10)`, with 999999999 for "no arc".
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Layout {
    /// `None` for a layout file.
    pub(super) builtin: Option<Builtin>,
    /// The files that a layout file describes; the others have the default layout.
    pub(super) plans: BTreeMap<FileKind, Plan>,
    /// The layout file that it was loaded from, which no output may replace.
    pub(super) file: Option<PathBuf>,
}

impl Layout {
    /// `(4I20)`, with eighteen nines for "no arc", and INTEGER*8 where it is unformatted.
    pub fn wide() -> Self {
        Self::named(Builtin::Wide)
    }

    /// List-directed: numbers parted by blanks, tabs or commas.
    pub fn free() -> Self {
        Self::named(Builtin::Free)
    }

    /// `default`, `wide` or `free`, or else the layout file of that name. Naming `default` differs from
    /// [`Layout::default`] in one way: a file that is valid in several layouts is read in this one.
    pub fn by_name(name: &Path) -> Result<Self> {
        match name.to_str() {
            Some("default") => Ok(Self::named(Builtin::Default)),
            Some("wide") => Ok(Self::wide()),
            Some("free") => Ok(Self::free()),
            _ if name.exists() => Self::load(name),
            _ => Err(Error::invalid(name.display().to_string(), "a layout is default, wide, free or an existing file")),
        }
    }

    fn named(builtin: Builtin) -> Self {
        Self { builtin: Some(builtin), plans: BTreeMap::new(), file: None }
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub(crate) fn is_builtin(&self) -> bool {
        self.plans.is_empty()
    }

    /// Whether it is a layout file that says how this file is laid out.
    pub(crate) fn describes(&self, kind: FileKind) -> bool {
        self.plans.contains_key(&kind)
    }

    pub(super) fn plan(&self, kind: FileKind) -> Cow<'_, Plan> {
        self.plans.get(&kind).map_or_else(|| Cow::Owned(self.builtin.unwrap_or_default().plan(kind)), Cow::Borrowed)
    }
}

/// The layout of one statement.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Transfer {
    /// `None` is list-directed.
    pub(super) format: Option<Format>,
    /// Whether one statement takes all the rows or arcs.
    pub(super) one_statement: bool,
}

/// The layout of one file.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Plan {
    pub(super) name: String,
    pub(super) builtin: Option<Builtin>,
    /// One for each of the file's statements.
    pub(super) transfers: Vec<Transfer>,
    pub(super) no_arc: Number,
    /// The number of title cards, where it is fixed.
    pub(super) titles: Option<usize>,
    /// Columns that hold no data, counted from 0 and in order.
    pub(super) ignored: Vec<Range<usize>>,
    /// The label of the sequence numbers that are written in the last ignored columns.
    pub(super) sequence: Option<String>,
    /// Whether a card whose FORMAT reaches ignored columns has data there.
    pub(super) full_cards: bool,
    pub(super) blanks: Option<Blanks>,
    pub(super) scale: Option<Scale>,
    pub(super) integer_bytes: usize,
    /// If it is not stated, a record's length tells on input, and it is 4 on output.
    pub(super) real_bytes: Option<usize>,
}

impl Builtin {
    pub(super) const ALL: [Self; 3] = [Self::Default, Self::Wide, Self::Free];

    pub(super) fn plan(self, kind: FileKind) -> Plan {
        let [narrow, wide, time] = FORMATS.each_ref().map(Option::as_ref);
        let (name, integers, time, no_arc, integer_bytes) = match self {
            Self::Default => ("default", narrow, time, NO_ARC_DEFAULT, 4),
            Self::Wide => ("wide", wide, time, NO_ARC_WIDE, 8),
            Self::Free => ("free", None, None, NO_ARC_DEFAULT, 4),
        };
        let transfers = kind.statements().iter().map(|statement| Transfer {
            format: if statement.key == "TIME" { time } else { integers }.cloned(),
            one_statement: false,
        });
        Plan {
            name: name.to_owned(),
            builtin: Some(self),
            transfers: transfers.collect(),
            no_arc: Number::from_units(no_arc, 0),
            titles: None,
            ignored: Vec::new(),
            sequence: None,
            full_cards: false,
            blanks: None,
            scale: None,
            integer_bytes,
            real_bytes: None,
        }
    }
}

impl Plan {
    /// A free-form PROBLEM with any number of arcs to a line.
    pub(super) fn packed_arcs() -> Self {
        let mut plan = Builtin::Free.plan(FileKind::Problem);
        plan.transfers.iter_mut().for_each(|transfer| transfer.one_statement = true);
        plan
    }

    pub(super) fn is_free(&self) -> bool {
        self.builtin == Some(Builtin::Free)
    }

    /// The number that stands for "no arc" in a field. Zero can only do so for lengths: zero costs are common.
    pub(super) fn no_arc(&self, spec: &Spec) -> Option<&Number> {
        (spec.takes_no_arc && (spec.unit == Unit::Length || !self.no_arc.is_zero())).then_some(&self.no_arc)
    }

    /// Whether any statement but TIME has a real field.
    pub(super) fn has_reals(&self, kind: FileKind) -> bool {
        let mut data = kind.statements().iter().zip(&self.transfers).filter(|(statement, _)| statement.key != "TIME");
        data.any(|(_, transfer)| transfer.format.as_ref().is_some_and(Format::has_reals))
    }

    /// Whether decimals are written as they are, and not as whole numbers under a scale card.
    pub(super) fn writes_decimals(&self, kind: FileKind) -> bool {
        self.scale.is_some() || self.has_reals(kind) || (self.is_free() && kind == FileKind::Problem)
    }
}
