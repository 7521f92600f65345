//! Any of the eight files, as named fields of exact numbers.

use super::FileKind;
use super::schema::{Shape, Spec, Unit};
use crate::model::{Cost, Decimal, Length, Scale};

/// "No arc" among a field's values.
pub(super) const NO_ARC: i64 = i64::MAX;

/// The content of one of the eight files, apart from its layout and medium.
///
/// It borrows the matrices of a structure that it is made from, and gives its own to one that it is turned into.
#[derive(Clone, Debug)]
pub struct Document<'a> {
    pub(super) kind: FileKind,
    pub(super) scale: Scale,
    pub(super) titles: Vec<String>,
    pub(super) sections: Vec<Section<'a>>,
    /// Whether it was read by a layout file.
    pub(crate) is_foreign: bool,
    /// The parameters that a deck did not have, and that stand at their usual values.
    pub(crate) lacking: Vec<&'static str>,
}

impl<'a> Document<'a> {
    /// Which file it is.
    pub fn kind(&self) -> FileKind {
        self.kind
    }

    /// The decimal places that its whole numbers stand for.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The title cards that stood above the data.
    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// Sets every TIME to 0, so that the files of two runs can be the same.
    pub(crate) fn zero_time(&mut self) {
        let fields = self.sections.iter_mut().flat_map(|section| &mut section.fields);
        fields.filter(|field| field.is_time()).for_each(|field| field.values = Values::Owned(vec![0]));
    }

    /// One section, or one for each sub-network.
    pub(crate) fn sections(&self) -> &[Section<'a>] {
        &self.sections
    }

    /// The section, field and index of the first value that differs.
    pub(super) fn first_difference(&self, other: &Self) -> Option<(usize, usize, usize)> {
        let in_section = |(section, (ours, theirs)): (usize, (&Section, &Section))| {
            ours.fields().zip(theirs.fields()).enumerate().find_map(|(field, (ours, theirs))| {
                let differs = |&index: &usize| ours.get(index) != theirs.get(index);
                (0..ours.len().min(theirs.len())).find(differs).map(|index| (section, field, index))
            })
        };
        self.sections.iter().zip(&other.sections).enumerate().find_map(in_section)
    }
}

/// One pass through a file's statements.
#[derive(Clone, Debug)]
pub(crate) struct Section<'a> {
    pub(super) fields: Vec<Field<'a>>,
}

impl<'a> Section<'a> {
    /// The fields, in file order.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter()
    }

    /// NET, in a file that has sub-networks.
    pub(crate) fn net(&self) -> Option<i64> {
        self.scalar("NET")
    }

    pub(super) fn scalar(&self, name: &str) -> Option<i64> {
        self.fields().find(|field| field.name() == name).map(|field| field.values.get(0))
    }
}

/// A scalar, vector or matrix.
#[derive(Clone, Debug)]
pub(crate) struct Field<'a> {
    pub(super) spec: &'static Spec,
    pub(super) shape: Shape,
    /// The length of a vector, or the order of a matrix.
    pub(super) count: usize,
    pub(super) places: u32,
    pub(super) values: Values<'a>,
}

impl Field<'_> {
    pub(crate) fn name(&self) -> &'static str {
        self.spec.name
    }

    pub(crate) fn is_time(&self) -> bool {
        self.spec.unit == Unit::Seconds
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// A value in the user's units; `None` is "no arc".
    pub(crate) fn get(&self, index: usize) -> Option<Decimal> {
        let units = self.values.get(index);
        (units != NO_ARC || !self.spec.takes_no_arc).then(|| Decimal::new(units, self.places))
    }

    /// None, one or two subscripts, from 1.
    pub(crate) fn subscripts(&self, index: usize) -> Vec<usize> {
        self.shape.subscripts(self.count, index)
    }

    /// `NNOS`, `DEMI(3)` or `DIJ(3,4)`.
    pub(crate) fn label(&self, index: usize) -> String {
        self.shape.label(self.name(), self.count, index)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Values<'a> {
    Owned(Vec<i64>),
    Lengths(&'a [Length]),
    Costs(&'a [Cost]),
}

impl Values<'_> {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Owned(values) => values.len(),
            Self::Lengths(values) => values.len(),
            Self::Costs(values) => values.len(),
        }
    }

    pub(super) fn get(&self, index: usize) -> i64 {
        match self {
            Self::Owned(values) => values[index],
            Self::Lengths(values) => values[index].0,
            Self::Costs(values) => values[index].0,
        }
    }

    pub(super) fn copy(&self, range: std::ops::Range<usize>, out: &mut Vec<i64>) {
        out.clear();
        match self {
            Self::Owned(values) => out.extend(&values[range]),
            Self::Lengths(values) => out.extend(values[range].iter().map(|length| length.0)),
            Self::Costs(values) => out.extend(values[range].iter().map(|cost| cost.0)),
        }
    }

    pub(super) fn into_vec(self) -> Vec<i64> {
        match self {
            Self::Owned(values) => values,
            borrowed => (0..borrowed.len()).map(|index| borrowed.get(index)).collect(),
        }
    }
}
