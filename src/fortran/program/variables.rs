//! The storage of a running program.

use std::borrow::Cow;

use super::cells::{Cells, Origin};
use super::code::Declared;
use crate::fortran::format::{Batch, Datum, Type};
use crate::support::wording::quoted;

/// In all arrays together. A matrix of 10,000 × 10,000 fits.
const MAX_ELEMENTS: usize = if cfg!(fuzzing) { 1 << 12 } else { 120_000_000 };

pub(super) fn extent(first: i64, last: i64) -> usize {
    usize::try_from((i128::from(last) - i128::from(first) + 1).max(0)).unwrap_or(usize::MAX)
}

/// How many elements of the limit one of this type takes.
pub(super) fn weight(kind: Type) -> usize {
    if let Type::Character(length) = kind { 4 + usize::from(length) / 16 } else { 1 }
}

/// Refuses `size` more elements beside those `in_use`.
pub(super) fn admit(name: &str, size: usize, in_use: usize) -> Result<usize, String> {
    let refusal = || {
        format!("{name} takes the arrays past the limit of {MAX_ELEMENTS} elements: declare it smaller, or end it in *")
    };
    (size <= MAX_ELEMENTS - in_use).then_some(size).ok_or_else(refusal)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Dimension {
    pub(super) first: i64,
    /// `usize::MAX` for `*`.
    pub(super) extent: usize,
    pub(super) stride: usize,
}

/// A scalar or an array, with what has been put in it.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) kind: Type,
    pub(super) dimensions: Vec<Dimension>,
    /// Whether its bounds are known yet.
    pub(super) has_room: bool,
    pub(super) cells: Cells,
    /// How many values that were read have been replaced by later ones.
    pub(super) replaced: u64,
    pub(super) was_read: bool,
    /// For each dimension, how far the data goes. It is set when the program has ended.
    pub(crate) shape: Vec<usize>,
}

impl Variable {
    pub(super) fn new(declared: &Declared, keeps_records: bool) -> Self {
        let is_scalar = declared.dimensions.is_empty();
        Self {
            name: declared.name.clone(),
            kind: declared.kind,
            dimensions: Vec::new(),
            has_room: is_scalar,
            cells: Cells::new(is_scalar, keeps_records),
            replaced: 0,
            was_read: false,
            shape: Vec::new(),
        }
    }

    /// Gives an array its first subscripts and extents, and says how much of the limit that takes. The first subscript
    /// varies fastest in storage, as in Fortran, unless the array is kept `by_rows`.
    pub(super) fn lay_out(&mut self, bounds: &[(i64, usize)], by_rows: bool, in_use: usize) -> Result<usize, String> {
        self.dimensions = bounds.iter().map(|&(first, extent)| Dimension { first, extent, stride: 0 }).collect();
        let (mut size, by_rows) = (1_usize, by_rows && bounds.iter().all(|bounds| bounds.1 != usize::MAX));
        for index in 0..bounds.len() {
            let dimension = &mut self.dimensions[if by_rows { bounds.len() - 1 - index } else { index }];
            dimension.stride = admit(&self.name, size, 0)?;
            size = if dimension.extent == usize::MAX { 0 } else { size.saturating_mul(dimension.extent) };
        }
        self.has_room = true;
        self.grow(size, in_use)
    }

    /// Makes room for `size` elements, and says how much more of the limit that takes.
    pub(super) fn grow(&mut self, size: usize, in_use: usize) -> Result<usize, String> {
        let more = admit(&self.name, (size - self.size()).saturating_mul(weight(self.kind)), in_use)?;
        self.cells.grow(size).map(|()| more)
    }

    /// The elements that there is room for.
    pub(super) fn size(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn has_values(&self) -> bool {
        self.cells.end > 0
    }

    /// The value of an element, if it has one.
    #[inline(always)]
    pub(crate) fn get(&self, offset: usize) -> Option<Cow<'_, Datum>> {
        self.cells.get(offset)
    }

    /// Appends an element as JSON spells it, if it is a finite number, and says whether it is.
    #[inline(always)]
    pub(crate) fn spell(&self, offset: usize, out: &mut Vec<u8>) -> bool {
        self.cells.spell(offset, out)
    }

    /// The record that an element's value came from, if the run kept that.
    pub(crate) fn record(&self, offset: usize) -> Option<usize> {
        self.cells.record(offset)
    }

    /// Takes a value that has just been read.
    #[inline(always)]
    pub(super) fn receive(&mut self, offset: usize, datum: Datum, origin: Origin) -> Result<(), String> {
        self.replaced += u64::from(self.cells.is_set(offset, false));
        self.was_read = true;
        self.cells.set(offset, datum, origin)
    }

    pub(super) fn receive_batch(&mut self, place: (usize, isize), batch: &Batch) -> Result<(), String> {
        self.replaced += self.cells.set_batch(place, batch, self.kind.size())?;
        self.was_read |= !batch.values.is_empty();
        Ok(())
    }

    /// `N` or `A(2,3)`.
    pub(crate) fn label(&self, offset: usize) -> String {
        let subscript = |dimension: &Dimension| {
            (i128::from(dimension.first) + (offset / dimension.stride.max(1) % dimension.extent.max(1)) as i128)
                .to_string()
        };
        let subscripts: Vec<String> = self.dimensions.iter().map(subscript).collect();
        if subscripts.is_empty() { self.name.clone() } else { format!("{}({})", self.name, subscripts.join(",")) }
    }

    /// Each dimension's first subscript, and how far apart its elements lie.
    pub(crate) fn axes(&self) -> Vec<(i64, usize)> {
        self.dimensions.iter().map(|dimension| (dimension.first, dimension.stride)).collect()
    }

    /// The offset of an element by its subscripts, if it is within the bounds.
    pub(crate) fn offset(&self, subscripts: &[i64]) -> Option<usize> {
        self.dimensions.iter().zip(subscripts).try_fold(0_usize, |offset, (dimension, &subscript)| {
            offset.checked_add(dimension.index(subscript)?.checked_mul(dimension.stride)?)
        })
    }

    /// Finds how far the data goes. Values that the statements gave count only in an array that has no others.
    pub(super) fn measure(&mut self) {
        for with_given in [false, true] {
            let fastest = self
                .dimensions
                .iter()
                .filter(|dimension| dimension.stride == 1)
                .map(|dimension| dimension.extent)
                .max();
            let (end, run) = (self.cells.end, fastest.unwrap_or(1).max(1));
            self.shape = vec![0; self.dimensions.len()];
            for start in (0..end).step_by(run) {
                let last =
                    (start..end.min(start.saturating_add(run))).rfind(|&offset| self.cells.is_set(offset, with_given));
                let Some(offset) = last else { continue };
                for (used, dimension) in self.shape.iter_mut().zip(&self.dimensions) {
                    *used = (*used).max(offset / dimension.stride % dimension.extent + 1);
                }
            }
            if !self.shape.contains(&0) {
                return;
            }
        }
    }

    /// The values, in the order of storage.
    pub(crate) fn values(&self) -> impl Iterator<Item = Cow<'_, Datum>> {
        (0..self.cells.end).filter_map(|offset| self.get(offset))
    }
}

impl Dimension {
    #[inline]
    pub(super) fn index(&self, subscript: i64) -> Option<usize> {
        usize::try_from(subscript.checked_sub(self.first)?).ok().filter(|&index| index < self.extent)
    }
}

/// All the variables of a running program.
#[derive(Default)]
pub(super) struct Store<'a> {
    pub(super) declared: &'a [Declared],
    pub(super) variables: Vec<Variable>,
    /// How much of the limit on elements is in use.
    pub(super) elements: usize,
    /// The steps that may still be taken before the next look at whether the file has moved.
    pub(super) fuel: i64,
    /// The steps that reading had earned at the last look.
    pub(super) earned: i64,
    /// The steps that each value costs besides its own, under the FORMAT in use.
    pub(super) surcharge: i64,
    /// Kept for its room.
    pub(super) batch: Batch,
}

impl Datum {
    /// What a variable of this type holds once the value is assigned to it.
    pub(super) fn fitted(self, kind: Type) -> Result<Self, String> {
        match (self, kind) {
            (Self::Integer(whole), Type::Integer(_)) if !kind.holds(whole) => {
                Err(format!("{whole} is too large for {kind}"))
            }
            (Self::Integer(digits), Type::Real(_)) => Ok(Self::Decimal { digits, exponent: 0 }),
            (Self::Text(text), _) => {
                let text = String::from_utf8_lossy(&text);
                Ok(Self::Text(text.chars().take(kind.size()).collect::<String>().into_bytes()))
            }
            (datum @ Self::Integer(_), Type::Integer(_)) | (datum @ Self::Logical(_), Type::Logical(_)) => Ok(datum),
            (datum @ (Self::Decimal { .. } | Self::Long(_) | Self::Float { .. }), Type::Real(_)) => Ok(datum),
            (datum, _) => {
                let shown = datum.to_number().map_or("the value".into(), |number| quoted(&number.to_string()));
                Err(format!("{shown} is put where {} is needed", kind.noun()))
            }
        }
    }
}
