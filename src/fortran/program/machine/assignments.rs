//! Gives values and storage to variables.

use super::Machine;
use super::arrays::common_shape;
use super::halt::Outcome;
use crate::fortran::program::code::{
    Allocation, Array, ArrayAssignment, Assignment, DataType, Place, Term, Value, VariableId,
};
use crate::fortran::program::intrinsics::Complex;
use crate::fortran::program::storage::{Cell, Mark, Reference, View};

/// Bounds the chain of allocatable components that is copied or freed.
const MAX_COMPONENT_DEPTH: usize = 100;

/// A first subscript and a count.
pub fn bounds(first: i64, last: i64) -> Outcome<(i32, u32)> {
    let count = i32::try_from(last.saturating_sub(first).saturating_add(1).max(0)).ok();
    Ok(i32::try_from(first)
        .ok()
        .zip(count.map(|count| count as u32))
        .ok_or("a bound is past the limit of 2147483647")?)
}

impl<'a> Machine<'a, '_> {
    #[inline(always)]
    pub(super) fn copy_number(&mut self, cell: Cell, to: &'a Place, from: &'a Place) -> Outcome {
        let (source, target) = (self.address(from)?, self.address(to)?);
        let bits = Cell::integer(cell.size());
        let value = self.load(source, bits, from);
        self.memory.store(target, bits, value);
        self.memory.raise(target, Mark::Computed);
        if self.memory.has_facts() {
            self.memory.copy_facts(target, source, cell.size());
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, Assignment { target, value, kind, mark }: &'a Assignment) -> Outcome {
        match (kind, value) {
            (DataType::Complex(size), _) => {
                let (value, address) = (self.complex_value(value, *kind)?, self.address(target)?);
                self.store_complex(address, *size, value, *mark);
                Ok(())
            }
            (DataType::Derived(..), Value::Stored(source)) => {
                let (source, target) = (self.address(source)?, self.address(target)?);
                self.copy_derived(target, source, *kind, 0)
            }
            _ => self.locate(target).and_then(|target| self.store(target, value, *kind, *mark)),
        }
    }

    pub(super) fn store_complex(&mut self, address: u32, size: u8, value: Complex, mark: Mark) {
        for (address, part) in [(address, value.real), (address.wrapping_add(size.into()), value.imaginary)] {
            self.memory.store(address, Cell::real(size.into()), part.to_bits());
            self.memory.raise(address, mark);
        }
    }

    /// The value has the target's type. A derived type's allocatable components are not copied.
    pub(super) fn store(&mut self, target: Reference, value: &'a Value, kind: DataType, mark: Mark) -> Outcome {
        match (kind, kind.cell(), value) {
            (DataType::Complex(size), ..) => {
                self.complex_value(value, kind).map(|it| self.store_complex(target.address, size, it, mark))
            }
            (_, Some(cell), Value::Stored(source)) => {
                let address = self.address(source)?;
                self.load(address, cell, source);
                self.memory.copy_number(target.address, address, cell.size(), mark);
                Ok(())
            }
            (_, Some(cell), _) => {
                let value = self.value(value, cell)?;
                self.memory.store(target.address, cell, value);
                self.memory.raise(target.address, mark);
                Ok(())
            }
            (DataType::Character(_), _, Value::Stored(source)) => {
                let source = self.text(source)?;
                self.memory.move_text(target, source, mark);
                self.spend_on_bytes(target.length.into())
            }
            (_, _, Value::Stored(source)) => {
                let source = self.locate(source)?;
                self.memory.copy(target.address, source.part(0, kind.size().unwrap_or(0)));
                self.spend(source.length.into())
            }
            _ => Ok(()),
        }
    }

    /// On the stack.
    pub(super) fn copy_of(&mut self, value: &'a Value, kind: DataType) -> Outcome<Reference> {
        if let (None, Value::Stored(text)) = (kind.size(), value) {
            let text = self.text(text)?;
            let copy = Reference::alone(self.push(text.length.into())?, text.length);
            self.memory.move_text(copy, text, Mark::Computed);
            return Ok(copy);
        }
        let length = kind.size().unwrap_or(0);
        let copy = Reference::alone(self.push(length.into())?, length);
        self.store(copy, value, kind, Mark::Computed).map(|()| copy)
    }

    /// The same for the commonest argument, of which it gives the address.
    #[inline(always)]
    pub(super) fn pushed_number(&mut self, term: &'a Term, cell: Cell, length: u32) -> Outcome<u32> {
        let (address, value) = (self.push(length.into())?, self.operand(term)?);
        self.memory.store(address, cell, value);
        self.memory.raise(address, Mark::Computed);
        Ok(address)
    }

    fn copy_derived(&mut self, to: u32, from: u32, kind: DataType, depth: usize) -> Outcome {
        let DataType::Derived(index, size) = kind else { return Ok(()) };
        let derived = self.code.derived.get(index as usize).filter(|derived| derived.is_deep && to != from);
        self.spend(size.into())?;
        self.memory.copy(to, Reference::alone(from, size));
        if depth > MAX_COMPONENT_DEPTH {
            return Err(format!("components lie more than the limit of {MAX_COMPONENT_DEPTH} deep").into());
        }
        for component in derived.iter().flat_map(|derived| &derived.components).filter(|it| !it.is_pointer) {
            let offset = component.view.first.address;
            let (mut target, mut source) = (component.view.placed(to + offset), component.view.placed(from + offset));
            if component.is_allocatable {
                source = self.memory.view(from + offset, component.view.rank);
                if source.first.address == 0 {
                    continue;
                }
                target = source.placed(self.take(source.bytes())?);
                self.memory.set_view(to + offset, &target);
                self.copy_elements(&target, &source)?;
            }
            for index in (0..source.count()).take_while(|_| matches!(component.kind, DataType::Derived(..))) {
                self.copy_derived(target.nth(index), source.nth(index), component.kind, depth + 1)?;
            }
        }
        Ok(())
    }

    pub(super) fn assign_array(&mut self, assignment: &'a ArrayAssignment) -> Outcome {
        let ArrayAssignment { kind, mark, .. } = *assignment;
        let mut source = self.sized_view(&assignment.source)?;
        let mask =
            assignment.mask.as_ref().map(|mask| self.sized_view(mask).and_then(|it| self.duplicate(it))).transpose()?;
        if let Some((descriptor, variable)) = &assignment.fitted {
            let slot = self.address(descriptor)?;
            let old = self.memory.view(slot, source.rank);
            if old.first.address == 0 || !old.counts().eq(source.counts()) {
                source = self.duplicate(source)?;
                self.deallocate(descriptor, *variable, false)?;
                let view = View::packed(
                    source.first.part(0, kind.size().unwrap_or(0)),
                    source.counts().map(|count| (1, count)),
                );
                let view = view.placed(self.take(view.bytes())?);
                self.memory.set_view(slot, &view);
            }
        }
        let target = self.sized_view(&assignment.target)?;
        let count = common_shape([&target, &source].into_iter().chain(&mask))?.count();
        if assignment.scattered.is_some()
            || source.first.low < target.first.high && target.first.low < source.first.high
        {
            source = self.duplicate(source)?;
        }
        self.spend(count)?;
        for index in 0..count {
            if mask.is_some_and(|mask| self.memory.load(mask.nth(index), Cell::Integer4) == 0) {
                continue;
            }
            let (mut to, from) = (target.first.at(target.nth(index)), source.first.at(source.nth(index)));
            if let Some((slot, element)) = &assignment.scattered {
                self.memory.set_reference(*slot, to);
                to = self.locate(element)?;
            }
            match kind {
                DataType::Character(_) => {
                    self.spend_on_bytes(to.length.into()).map(|()| self.memory.move_text(to, from, mark))?
                }
                DataType::Derived(..) => self.copy_derived(to.address, from.address, kind, 0)?,
                DataType::Complex(_) => self.memory.copy(to.address, from),
                _ => self.memory.copy_number(to.address, from.address, to.length as usize, mark),
            }
        }
        Ok(())
    }

    pub(super) fn allocate(&mut self, allocation: &'a Allocation) -> Outcome {
        let all = allocation.bounds.iter().map(|(first, last)| bounds(self.integer(first)?, self.integer(last)?));
        let view = View::packed(Reference::alone(0, allocation.length), all.collect::<Outcome<Vec<_>>>()?);
        let slot = self.address(&allocation.descriptor)?;
        if !allocation.is_pointer && self.memory.reference(slot).address != 0 {
            return Err(format!(
                "{} is allocated twice, which would lose what it holds",
                self.name(allocation.variable)
            )
            .into());
        }
        let view = view.placed(self.take(view.bytes())?);
        self.memory.set_view(slot, &view);
        self.memory.raise(slot, Mark::Computed);
        self.give_initial_values(&view, allocation.kind)
    }

    pub(super) fn give_initial_values(&mut self, view: &View, kind: DataType) -> Outcome {
        if let DataType::Derived(index, size) = kind
            && let Some(prototype) = self.code.derived.get(index as usize).and_then(|derived| derived.prototype)
        {
            self.spend(view.bytes())?;
            (0..view.count()).for_each(|index| self.memory.copy(view.nth(index), Reference::alone(prototype, size)));
        }
        Ok(())
    }

    pub(super) fn deallocate(&mut self, descriptor: &'a Place, variable: VariableId, is_strict: bool) -> Outcome {
        let slot = self.address(descriptor)?;
        if is_strict && self.memory.reference(slot).address == 0 {
            return Err(self.unbound(variable));
        }
        self.release_storage(slot, variable);
        Ok(())
    }

    /// A variable keeps the last storage that it had, so that its values are still part of the result.
    pub(super) fn release_storage(&mut self, slot: u32, variable: VariableId) {
        let (view, mut address) = (self.view_of(variable), self.memory.reference(slot).address);
        if address != 0 && address == view.first.address && self.memory.has_read(view.first) {
            address = self.journal.retire(variable, view);
        }
        self.memory.free(address);
        self.memory.set_reference(slot, Reference::default());
    }

    pub(super) fn point(&mut self, descriptor: &'a Place, target: Option<&'a Array>) -> Outcome {
        let (view, slot) = (target.map(|target| self.sized_view(target)).transpose()?, self.address(descriptor)?);
        self.memory.set_view(slot, &view.unwrap_or_default());
        Ok(())
    }
}
