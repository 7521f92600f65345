//! A dense square matrix.

use crate::Result;
use crate::support::memory;

/// A square matrix, stored row after row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Matrix<T> {
    order: usize,
    cells: Vec<T>,
}

impl<T> Matrix<T> {
    /// The matrix with these cells, row after row, or `None` if there are not `order`² of them.
    pub fn from_cells(order: usize, cells: Vec<T>) -> Option<Self> {
        (order.checked_mul(order) == Some(cells.len())).then_some(Self { order, cells })
    }

    pub(crate) fn filled(order: usize, value: T) -> Result<Self>
    where
        T: Clone,
    {
        memory::admit_items("a matrix of the 1991 method", order * order, size_of::<T>())?;
        Ok(Self { order, cells: vec![value; order * order] })
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The rows, from the first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> {
        self.cells.chunks_exact(self.order.max(1))
    }

    pub(crate) fn row(&self, row: usize) -> &[T] {
        &self.cells[row * self.order..][..self.order]
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[row * self.order..][..self.order]
    }

    pub(crate) fn cells(&self) -> &[T] {
        &self.cells
    }

    pub(crate) fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }
}
