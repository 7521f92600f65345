//! Works out arrays, as views of storage.

use super::Machine;
use super::halt::Outcome;
use crate::fortran::program::code::{
    Array, DataType, Measure, Operand, Subscript, Transform, UNNAMED, Value, VariableId,
};
use crate::fortran::program::intrinsics::{Binary, Relation};
use crate::fortran::program::storage::{ASSUMED, Axis, Cell, Mark, Reference, View};

pub fn measure(measure: Measure, view: &View, dimension: i64) -> Outcome<i64> {
    let axis = usize::try_from(dimension).ok().and_then(|dimension| view.axes().get(dimension.checked_sub(1)?));
    match (measure, axis.ok_or("the array has no such dimension")?) {
        (Measure::Lower, axis) => Ok(axis.lower.into()),
        (_, Axis { count: ASSUMED, .. }) => Err("the last bound of the array is *".into()),
        (Measure::Upper, axis) => Ok(axis.upper()),
        (Measure::Count, axis) => Ok(axis.count.into()),
    }
}

/// The first of the views that is an array, once it is sure that the others have its shape.
pub fn common_shape<'v>(views: impl IntoIterator<Item = &'v View>) -> Outcome<View> {
    let mut arrays = views.into_iter().filter(|view| view.rank > 0);
    let first = arrays.next().copied().unwrap_or_default();
    if arrays.all(|other| other.counts().eq(first.counts())) {
        Ok(first)
    } else {
        Err("arrays of different shapes are combined".into())
    }
}

impl<'a> Machine<'a, '_> {
    pub(super) fn view(&mut self, array: &'a Array) -> Outcome<View> {
        match array {
            Array::Fixed(view, _) => Ok(**view),
            Array::Bound(slot, rank, variable) => self.described(*slot, *rank, *variable),
            Array::Described(place, rank, variable) => {
                self.address(place).and_then(|slot| self.described(slot, *rank, *variable))
            }
            Array::Component(whole, view) => {
                self.address(whole).map(|address| view.placed(address.wrapping_add(view.first.address)))
            }
            Array::Scalar(place) => self.locate(place).map(View::scalar),
            Array::Section(whole, subscripts) => self.section(whole, subscripts),
            Array::Parts(operand, part) => {
                let mut view = self.sized_view(&operand.array)?;
                // The part of an element that does not exist still has a length.
                self.memory.set_reference(operand.slot, Reference::alone(view.first.address, view.first.length));
                let part = self.locate(part)?;
                view.first = Reference { address: part.address, length: part.length, ..view.first };
                Ok(view)
            }
            Array::Computed(operands, value, kind) => self.computed(operands, value, *kind),
            Array::Constructed(items) => self.constructed(items),
            Array::Result(call) => {
                self.function(call)?;
                self.duplicate(self.result)
            }
            Array::Transformed(transform) => self.transformed(transform),
        }
    }

    /// One whose every element is about to be used.
    pub(super) fn sized_view(&mut self, array: &'a Array) -> Outcome<View> {
        let (mut view, variable) = (self.view(array)?, array.variable().unwrap_or(UNNAMED));
        if view.is_assumed() {
            return Err(format!("{} ends in *, so a loop must say how much of it is meant", self.name(variable)).into());
        } else if !view.fits() && self.late.get(&variable) == Some(&true) {
            self.grow_for_anything(variable)?;
            view = self.view(array)?;
        }
        if view.fits() {
            Ok(view)
        } else {
            Err(format!("{} is out of bounds: it goes past its real storage", self.name(variable)).into())
        }
    }

    fn described(&mut self, slot: u32, rank: usize, variable: VariableId) -> Outcome<View> {
        if self.memory.reference(slot).address == 0 {
            if self.late.contains_key(&variable) {
                self.bind_late(variable)?
            } else {
                return Err(self.unbound(variable));
            }
        }
        Ok(self.memory.view(slot, rank))
    }

    fn section(&mut self, whole: &'a Array, subscripts: &'a [Subscript]) -> Outcome<View> {
        let whole = self.view(whole)?;
        let (mut view, mut address) = (View::scalar(whole.first), i128::from(whole.first.address));
        for (subscript, axis) in subscripts.iter().zip(whole.axes()) {
            let first = match subscript {
                Subscript::One(term) => self.integer(term)?.into(),
                Subscript::Range([_, None, _]) if axis.count == ASSUMED => {
                    return Err("a section goes up to a bound of *".into());
                }
                Subscript::Range(terms) => {
                    let mut range = [axis.lower.into(), axis.upper(), 1];
                    for (value, term) in range.iter_mut().zip(terms) {
                        *value = term.as_ref().map_or(Ok(*value), |term| self.integer(term))?;
                    }
                    let [first, last, step] = range.map(i128::from);
                    let count = (last - first + step).checked_div(step).ok_or("a section has a stride of 0")?;
                    let stride = (step * i128::from(axis.stride)).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                    view.push(Axis { lower: 1, count: count.clamp(0, i32::MAX.into()) as u32, stride });
                    first
                }
            };
            address += (first - i128::from(axis.lower)) * i128::from(axis.stride);
        }
        if view.count() > 0 {
            view.first.address = address.clamp(1, u32::MAX.into()) as u32;
        }
        Ok(view)
    }

    /// Storage on the stack for an array of these counts.
    pub(super) fn new_array(&mut self, length: u32, counts: impl Iterator<Item = u32>) -> Outcome<View> {
        let view = View::packed(Reference::alone(0, length), counts.map(|count| (1, count)));
        self.spend(view.count())?;
        self.push(view.bytes()).map(|address| view.placed(address))
    }

    pub(super) fn duplicate(&mut self, view: View) -> Outcome<View> {
        let copy = self.new_array(view.first.length, view.counts())?;
        self.copy_elements(&copy, &view).map(|()| copy)
    }

    pub(super) fn copy_elements(&mut self, to: &View, from: &View) -> Outcome {
        self.spend(from.count().saturating_add(from.bytes() / 4))?;
        (0..from.count()).for_each(|index| self.memory.copy(to.nth(index), from.first.at(from.nth(index))));
        Ok(())
    }

    /// The same values side by side, copied if need be.
    pub(super) fn packed(&mut self, view: View) -> Outcome<View> {
        if view.is_packed() { Ok(view) } else { self.duplicate(view) }
    }

    fn operand_views(&mut self, operands: &'a [Operand]) -> Outcome<Vec<View>> {
        operands.iter().map(|operand| self.sized_view(&operand.array)).collect()
    }

    fn point_at_element(&mut self, operands: &[Operand], views: &[View], index: u64) -> Outcome {
        for (operand, view) in operands.iter().zip(views) {
            self.memory.set_reference(operand.slot, view.first.at(view.nth(index)));
        }
        self.spend(operands.len() as u64 + self.cost)
    }

    pub(super) fn each_element(
        &mut self,
        operands: &'a [Operand],
        mut work: impl FnMut(&mut Self) -> Outcome,
    ) -> Outcome {
        let views = self.operand_views(operands)?;
        let level = self.memory.level();
        (0..common_shape(&views)?.count()).try_for_each(|index| {
            self.point_at_element(operands, &views, index)?;
            work(self).map(|()| self.memory.release(level))
        })
    }

    fn computed(&mut self, operands: &'a [Operand], value: &'a Value, kind: DataType) -> Outcome<View> {
        let views = self.operand_views(operands)?;
        let shape = common_shape(&views)?;
        let length = match (kind.size(), value) {
            (None, Value::Stored(text)) if shape.count() > 0 => {
                self.point_at_element(operands, &views, 0)?;
                self.locate(text)?.length
            }
            (size, _) => size.unwrap_or(0),
        };
        let result = self.new_array(length, shape.counts())?;
        let level = self.memory.level();
        for index in 0..shape.count() {
            self.point_at_element(operands, &views, index)?;
            self.store(result.first.part(index as u32 * length, length), value, kind, Mark::Computed)?;
            self.memory.release(level);
        }
        Ok(result)
    }

    pub(super) fn extreme(&mut self, array: &'a Array, cell: Cell, relation: Relation) -> Outcome<u64> {
        let view = self.sized_view(array)?;
        self.spend(view.count())?;
        let beats = if cell.is_real() { Binary::RealCompare(relation) } else { Binary::Compare(relation) };
        let values = (0..view.count()).map(|index| (index + 1, self.memory.load(view.nth(index), cell)));
        Ok(values
            .reduce(|best, next| if beats.apply(next.1, best.1) == Ok(1) { next } else { best })
            .map_or(0, |best| best.0))
    }

    /// A new array of numbers, each of which `element` gives by its position.
    fn filled(
        &mut self,
        cell: Cell,
        counts: Vec<u32>,
        mut element: impl FnMut(&mut Self, u64) -> Outcome<u64>,
    ) -> Outcome<View> {
        let result = self.new_array(cell.size() as u32, counts.into_iter())?;
        for index in 0..result.count() {
            let value = element(self, index)?;
            self.memory.store(result.nth(index), cell, value);
            self.memory.raise(result.nth(index), Mark::Computed);
        }
        Ok(result)
    }

    fn combine(&mut self, operation: Binary, left: u64, right: u64) -> Outcome<u64> {
        self.spend(1)?;
        operation.apply(left, right).or_else(|fault| self.arithmetic_fault(fault))
    }

    fn transformed(&mut self, transform: &'a Transform) -> Outcome<View> {
        match transform {
            Transform::Measures(which, array) => {
                let view = self.view(array)?;
                self.filled(Cell::Integer4, vec![view.rank as u32], |_, index| {
                    Ok(measure(*which, &view, index as i64 + 1)? as u64)
                })
            }
            Transform::Transpose(array) => {
                let mut view = self.sized_view(array)?;
                view.all_axes.swap(0, 1);
                self.duplicate(view)
            }
            Transform::Reshape(source, shape, rank) => {
                let (source, shape) =
                    (self.sized_view(source).and_then(|it| self.duplicate(it))?, self.sized_view(shape)?);
                let counts = (0..shape.count().min(8))
                    .map(|index| (1, (self.memory.load(shape.nth(index), Cell::Integer4) as i32).max(0) as u32));
                let view = View::packed(source.first, counts);
                if view.rank == *rank && view.count() <= source.count() {
                    Ok(view)
                } else {
                    Err("RESHAPE has too few values".into())
                }
            }
            Transform::Fold { array, dimension, cell, operation, first } => {
                let (whole, dimension) = (self.sized_view(array)?, self.integer(dimension)?);
                let (count, mut rest) = (measure(Measure::Count, &whole, dimension)? as u32, View::scalar(whole.first));
                (1..).zip(whole.axes()).filter(|axis| axis.0 != dimension).for_each(|axis| rest.push(*axis.1));
                let stride = whole.axes()[dimension as usize - 1].stride as u32;
                self.filled(*cell, rest.counts().collect(), |this, index| {
                    let mut addresses = (0..count).map(|step| rest.nth(index).wrapping_add(step.wrapping_mul(stride)));
                    addresses.try_fold(*first, |total, address| {
                        this.combine(*operation, total, this.memory.load(address, *cell))
                    })
                })
            }
            Transform::Product(left, right, cell, [multiply, add]) => {
                let (left, right) = (self.sized_view(left)?, self.sized_view(right)?);
                let (rows, inner) = (if left.rank == 2 { left.all_axes[0].count } else { 1 }, right.all_axes[0].count);
                if left.axes().last().map(|axis| axis.count) != Some(inner) {
                    return Err("the matrices of MATMUL do not match".into());
                }
                let counts = left.counts().take(left.rank - 1).chain(right.counts().skip(1)).collect();
                let (rows, inner) = (u64::from(rows), u64::from(inner));
                self.filled(*cell, counts, |this, index| {
                    (0..inner).try_fold(0, |sum, step| {
                        let factors = [left.nth(index % rows + step * rows), right.nth(step + index / rows * inner)];
                        let product = this.combine(
                            *multiply,
                            this.memory.load(factors[0], *cell),
                            this.memory.load(factors[1], *cell),
                        )?;
                        this.combine(*add, sum, product)
                    })
                })
            }
            Transform::Pack(array, mask) => {
                let views = [self.sized_view(array)?, self.sized_view(mask)?];
                let mut result =
                    self.new_array(views[0].first.length, [common_shape(&views)?.count() as u32].into_iter())?;
                result.all_axes[0].count = 0;
                for index in 0..views[0].count() {
                    if self.memory.load(views[1].nth(index), Cell::Integer4) != 0 {
                        self.memory.copy(result.nth(result.count()), views[0].first.at(views[0].nth(index)));
                        result.all_axes[0].count += 1;
                    }
                }
                Ok(result)
            }
        }
    }
}
