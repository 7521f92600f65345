//! The storage of a running program. An array's first subscript varies fastest, as in Fortran.

use std::borrow::Cow;

use super::code::Declared;
use crate::fortran::{Datum, Type};
use crate::memory;
use crate::wording::quoted;

/// In all arrays together. A matrix of 10,000 × 10,000 fits.
const MAX_ELEMENTS: usize = if cfg!(fuzzing) { 1 << 12 } else { 120_000_000 };
const HOLDING: &str = "holding the variables";

/// A value, what kind it is, its exponent, and the record that it came from. Zeros are an element with no value.
type Cell = [u32; 4];

const INTEGER: u32 = 1;
const DECIMAL: u32 = 2;
const FLOAT: u32 = 3;
const LOGICAL: u32 = 4;
/// The value is an index among those that do not fit a cell.
const ASIDE: u32 = 5;

/// The record of a value that the statements gave, and not the data.
pub(super) const GIVEN: u32 = u32::MAX;

pub(super) fn extent(first: i64, last: i64) -> usize {
    usize::try_from((i128::from(last) - i128::from(first) + 1).max(0)).unwrap_or(usize::MAX)
}

/// How many elements of the limit one of this type takes.
pub(super) fn weight(kind: Type) -> usize {
    if let Type::Character(length) = kind { 4 + usize::from(length) / size_of::<Cell>() } else { 1 }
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
    cells: Vec<Cell>,
    aside: Vec<Datum>,
    /// One past the last element with a value.
    end: usize,
    /// How many values that were read have been replaced by later ones.
    pub(super) replaced: u64,
    pub(super) was_read: bool,
    /// For each dimension, how far the data goes. It is set when the program has ended.
    pub(crate) shape: Vec<usize>,
}

impl Variable {
    pub(super) fn new(declared: &Declared) -> Self {
        let is_scalar = declared.dimensions.is_empty();
        Self {
            name: declared.name.clone(),
            kind: declared.kind,
            dimensions: Vec::new(),
            has_room: is_scalar,
            cells: if is_scalar { vec![Cell::default()] } else { Vec::new() },
            aside: Vec::new(),
            end: 0,
            replaced: 0,
            was_read: false,
            shape: Vec::new(),
        }
    }

    /// Gives an array its first subscripts and extents, and says how much of the limit that takes.
    pub(super) fn lay_out(&mut self, bounds: &[(i64, usize)], in_use: usize) -> Result<usize, String> {
        let mut size = 1_usize;
        for &(first, extent) in bounds {
            self.dimensions.push(Dimension { first, extent, stride: size });
            admit(&self.name, size, 0)?;
            size = if extent == usize::MAX { 0 } else { size.saturating_mul(extent) };
        }
        self.has_room = true;
        self.grow(size, in_use)
    }

    /// Makes room for `size` elements, and says how much more of the limit that takes.
    pub(super) fn grow(&mut self, size: usize, in_use: usize) -> Result<usize, String> {
        let more = admit(&self.name, (size - self.cells.len()).saturating_mul(weight(self.kind)), in_use)?;
        if self.cells.is_empty() {
            self.cells = memory::zeroed(HOLDING, size).map_err(|error| error.to_string())?;
        } else {
            let added = size - self.cells.len();
            memory::reserve(HOLDING, &mut self.cells, added).map_err(|error| error.to_string())?;
            self.cells.resize(size, Cell::default());
        }
        Ok(more)
    }

    /// The elements that there is room for.
    pub(super) fn size(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn has_values(&self) -> bool {
        self.end > 0
    }

    #[inline]
    pub(super) fn integer(&self, offset: usize) -> Option<i64> {
        let &[low, high, tag, _] = self.cells.get(offset)?;
        (tag == INTEGER).then_some((u64::from(high) << 32 | u64::from(low)) as i64)
    }

    /// The value of an element, if it has one.
    #[inline]
    pub(crate) fn get(&self, offset: usize) -> Option<Cow<'_, Datum>> {
        let &[low, high, tag, _] = self.cells.get(offset)?;
        let (bits, more) = (u64::from(high) << 32 | u64::from(low), (tag >> 16) as u16);
        Some(Cow::Owned(match tag & 0xFFFF {
            INTEGER => Datum::Integer(bits as i64),
            DECIMAL => Datum::Decimal { digits: bits as i64, exponent: more as i16 },
            FLOAT => Datum::Float { bits, size: more as u8, is_ibm: more >> 8 != 0 },
            LOGICAL => Datum::Logical(bits != 0),
            ASIDE => return Some(Cow::Borrowed(&self.aside[bits as usize])),
            _ => return None,
        }))
    }

    /// The record that an element's value came from.
    pub(crate) fn record(&self, offset: usize) -> Option<usize> {
        self.cells
            .get(offset)
            .map(|cell| cell[3])
            .filter(|&record| record != GIVEN && record > 0)
            .map(|record| record as usize)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, offset: usize, datum: Datum, record: u32) -> Result<(), String> {
        let (bits, tag) = match datum {
            // Text is replaced where it lies, so that a loop cannot use up the memory.
            _ if !self.aside.is_empty() && self.cells[offset][2] == ASIDE => self.set_aside(offset, datum)?,
            Datum::Integer(whole) => (whole as u64, INTEGER),
            Datum::Decimal { digits, exponent } => (digits as u64, DECIMAL | u32::from(exponent as u16) << 16),
            Datum::Float { bits, size, is_ibm } => (bits, FLOAT | u32::from(size) << 16 | u32::from(is_ibm) << 24),
            Datum::Logical(truth) => (truth.into(), LOGICAL),
            Datum::Long(_) | Datum::Text(_) => self.set_aside(offset, datum)?,
        };
        self.cells[offset] = [bits as u32, (bits >> 32) as u32, tag, record];
        self.end = self.end.max(offset + 1);
        Ok(())
    }

    /// Whether an element holds a value from the data. Memory that was never written is not touched to find that out.
    #[inline(always)]
    pub(super) fn holds_data(&self, offset: usize) -> bool {
        offset < self.end && !matches!(self.cells[offset], [_, _, 0, _] | [.., GIVEN])
    }

    fn set_aside(&mut self, offset: usize, datum: Datum) -> Result<(u64, u32), String> {
        if let [index, _, ASIDE, _] = self.cells[offset] {
            self.aside[index as usize] = datum;
            return Ok((index.into(), ASIDE));
        }
        if self.aside.len() == self.aside.capacity() {
            memory::admit_items(HOLDING, self.aside.len(), 2 * size_of::<Datum>() + self.kind.size())
                .map_err(|error| error.to_string())?;
        }
        self.aside.push(datum);
        Ok((self.aside.len() as u64 - 1, ASIDE))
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
            let counts = |cell: &Cell| cell[2] != 0 && (with_given || cell[3] != GIVEN);
            let rows = self.dimensions.first().map_or(1, |first| first.extent.clamp(1, self.end.max(1)));
            self.shape = vec![0; self.dimensions.len()];
            for (index, column) in self.cells[..self.end].chunks(rows).enumerate() {
                let Some(offset) = column.iter().rposition(counts).map(|last| index * rows + last) else { continue };
                for (reach, dimension) in self.shape.iter_mut().zip(&self.dimensions) {
                    *reach = (*reach).max(offset / dimension.stride % dimension.extent + 1);
                }
            }
            if !self.shape.contains(&0) {
                return;
            }
        }
    }

    /// The values, in the order of storage.
    pub(crate) fn values(&self) -> impl Iterator<Item = Cow<'_, Datum>> {
        (0..self.end).filter_map(|offset| self.get(offset))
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
