//! A variable of a program that has ended.

use std::sync::Arc;

use crate::fortran::format::{Datum, Type};
use crate::fortran::medium::{Medium, RealBits};
use crate::fortran::program::storage::{Axis, Mark, Memory};

/// A scalar or an array. An element is known by its offset, in bytes from the first.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Type,
    /// For each dimension, how far the data goes.
    pub shape: Vec<usize>,
    /// Whether a READ has put a value where an earlier one had.
    pub is_replaced: bool,
    memory: Arc<Memory>,
    address: u32,
    axes: Vec<Axis>,
    /// The highest mark that any element has.
    pub(super) mark: Mark,
}

impl Variable {
    /// No stride is negative, and every element lies in memory.
    pub(super) fn new(name: String, kind: Type, memory: &Arc<Memory>, address: u32, axes: Vec<Axis>) -> Self {
        let mut variable = Self {
            name,
            kind,
            shape: Vec::new(),
            is_replaced: false,
            memory: memory.clone(),
            address,
            axes,
            mark: Mark::Unset,
        };
        // Values that the statements gave count only in an array that has no others.
        for least in [Mark::Computed, Mark::Given] {
            if variable.mark == Mark::Unset {
                variable.measure(least);
            }
        }
        variable
    }

    fn mark_at(&self, address: u32) -> Mark {
        let length = if let Type::Character(length) = self.kind { length } else { 1 };
        (0..length).map(|offset| self.memory.mark(address + offset)).max().unwrap_or(Mark::Unset)
    }

    /// Finds how far the elements go that have at least this mark.
    fn measure(&mut self, least: Mark) {
        let mut order: Vec<usize> = (0..self.axes.len()).collect();
        order.sort_by_key(|&axis| std::cmp::Reverse(self.axes[axis].stride));
        let (mut shape, mut mark) = (vec![0; self.axes.len()], Mark::Unset);
        self.search(self.address, &order, least, &mut shape, &mut mark);
        (self.shape, self.mark) = (shape, mark);
    }

    /// Says whether the part that begins at an address and runs along these axes has such an element.
    fn search(&self, address: u32, axes: &[usize], least: Mark, shape: &mut [usize], highest: &mut Mark) -> bool {
        let [outer, inner @ ..] = axes else {
            let mark = self.mark_at(address);
            *highest = if mark >= least { mark.max(*highest) } else { *highest };
            return mark >= least;
        };
        let (Axis { count, stride, .. }, mut is_found) = (self.axes[*outer], false);
        let stride = stride.max(1) as u32;
        let Some(last) = self.memory.last_marked(address..address.saturating_add(count.saturating_mul(stride))) else {
            return false;
        };
        for index in (0..count.min((last - address) / stride + 1)).rev() {
            if self.search(address + index * stride, inner, least, shape, highest) {
                (shape[*outer], is_found) = (shape[*outer].max(index as usize + 1), true);
                if inner.is_empty() {
                    break;
                }
            }
        }
        is_found
    }

    #[cfg(feature = "python")]
    pub fn is_real(&self) -> bool {
        matches!(self.kind, Type::Real(_))
    }

    /// The value of an element, if it has one.
    #[inline(always)]
    pub fn get(&self, offset: usize) -> Option<Datum> {
        self.memory.get(self.address.wrapping_add(offset as u32), self.kind).filter(|it| !matches!(it, Datum::Missing))
    }

    /// The record that an element's value came from, if the run kept that.
    pub fn record(&self, offset: usize) -> Option<usize> {
        let record = self.memory.records.as_ref()?.get(self.address.wrapping_add(offset as u32), self.kind.size())?;
        (record > 0).then_some(record as usize)
    }

    /// `N` or `A(2,3)`.
    pub fn label(&self, offset: usize) -> String {
        let subscript = |axis: &Axis| {
            let outer = self.axes.iter().map(|other| other.stride).filter(|&other| other > axis.stride).min();
            let within = outer.map_or(offset, |outer| offset % outer as usize) / axis.stride.max(1) as usize;
            (i64::from(axis.lower) + (within % axis.count.max(1) as usize) as i64).to_string()
        };
        let subscripts: Vec<String> = self.axes.iter().map(subscript).collect();
        if subscripts.is_empty() { self.name.clone() } else { format!("{}({})", self.name, subscripts.join(",")) }
    }

    /// Each dimension's first subscript, and how far apart its elements lie.
    pub fn axes(&self) -> Vec<(i64, usize)> {
        self.axes.iter().map(|axis| (axis.lower.into(), axis.stride as usize)).collect()
    }

    /// The offset of an element by its subscripts, if it is within the bounds.
    pub fn offset(&self, subscripts: &[i64]) -> Option<usize> {
        self.axes.iter().zip(subscripts).try_fold(0, |offset, (axis, subscript)| {
            let index =
                u32::try_from(subscript.checked_sub(axis.lower.into())?).ok().filter(|&index| index < axis.count)?;
            Some(offset + index as usize * axis.stride as usize)
        })
    }

    /// The values that were read into its first elements.
    fn values(&self) -> impl Iterator<Item = Datum> {
        let step = |(offset, position): (usize, usize), (axis, &used): (&Axis, &usize)| {
            (offset + position % used * axis.stride as usize, position / used)
        };
        let offsets = (0..self.shape.iter().product::<usize>().min(100_000))
            .map(move |position| self.axes.iter().zip(&self.shape).fold((0, position), step).0);
        offsets
            .filter(|&offset| self.memory.mark(self.address + offset as u32) == Mark::Read)
            .filter_map(|it| self.get(it))
    }

    /// What is wrong, if the bits that were read into it look like those of another type.
    pub fn misread(&self, medium: Medium) -> Option<String> {
        let (name, kind) = (&self.name, self.kind);
        let floats =
            self.values().filter_map(|datum| if let Datum::Float { bits, .. } = datum { Some(bits) } else { None });
        let mut floats = floats.filter(|&bits| bits != 0).take(1000).peekable();
        if floats.peek().is_some() && floats.all(|bits| bits >> (8 * kind.size() - 9) == 0) {
            return Some(format!(
                "{name} is {kind}, but its values are too small to be meant, as the bits of an INTEGER would be"
            ));
        }
        let integers =
            self.values().filter_map(|datum| if let Datum::Integer(whole) = datum { Some(whole) } else { None });
        let (whole, real) = RealBits::new(kind.size(), medium.floats_or_usual()).misread(integers)?;
        Some(format!("{name} is {kind}, but has values such as {whole}, which is the bits of the REAL {real}"))
    }
}
