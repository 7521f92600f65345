//! The statements that give values or storage: assignment, DATA, pointers and ALLOCATE.

use super::scopes::SymbolId;
use super::typed::{Form, Typed};
use super::{Compiler, Usable};
use crate::fortran::program::code::{
    Allocation, Array, ArrayAssignment, Assignment, DataType, Item, Leaf, Operation, OtherPlace, Place, Step, Term,
    UNNAMED, Uses, Value,
};
use crate::fortran::program::parser::syntax::{self, Argument, Designator, Expression, Initial, Part, Repeated};
use crate::fortran::program::storage::{Mark, Reference, View};

impl Compiler<'_> {
    pub(super) fn assign(&mut self, target: &Designator, value: &Expression, mask: Option<Typed>) -> Usable<Operation> {
        let (typed, value) = (self.assignable(target)?, self.expression(value)?);
        self.uses_of(&typed, |uses| uses.is_assigned = true);
        match value.rank > 0 && mask.is_none() && !self.is_pointer(target) {
            true => self.fitted_assignment(typed, value),
            false => self.assignment(typed, value, mask),
        }
    }

    /// An allocatable target takes the shape of the value.
    pub(super) fn fitted_assignment(&mut self, target: Typed, value: Typed) -> Usable<Operation> {
        let fitted = self.descriptor_of(&target);
        let mut operation = self.assignment(target, value, None)?;
        if let Operation::AssignArray(assignment) = &mut operation {
            assignment.fitted = fitted.map(|descriptor| (descriptor.place, descriptor.variable));
        }
        Ok(operation)
    }

    pub(super) fn uses_of(&mut self, typed: &Typed, change: impl FnOnce(&mut Uses)) {
        if let Value::Stored(place) = &typed.value
            && let Some(variable) = place.variable()
        {
            change(&mut self.code.variables[variable as usize].uses);
        }
    }

    pub(super) fn assignment(&mut self, mut target: Typed, value: Typed, mask: Option<Typed>) -> Usable<Operation> {
        let (kind, mark) = (target.kind, if value.is_constant() { Mark::Given } else { Mark::Computed });
        if value.rank != 0 && value.rank != target.rank || mask.as_ref().is_some_and(|mask| mask.rank != target.rank) {
            return Err("the two sides have different ranks".into());
        } else if value.kind.is_text() && kind.cell().is_some() && value.rank == 0 && target.rank == 0 {
            let item = Item::Scalar(self.place_of(target.value, kind), Leaf { kind, column: 0 });
            return Ok(Operation::Data(vec![item], vec![(1, value.value, value.kind)]));
        }
        let value = self.converted(value, kind)?;
        if target.rank == 0 {
            let target = self.place_of(target.value, kind);
            return Ok(match (kind.cell().filter(|_| !kind.is_complex()), value.value) {
                (Some(cell), Value::Stored(source)) if mark == Mark::Computed => Operation::Copy(cell, target, source),
                (Some(cell), value) => Operation::Set(cell, target, value.term(cell), mark),
                (None, value) => Operation::Assign(Assignment { target, value, kind, mark }.into()),
            });
        }
        let mut scattered = None;
        let target = match (target.form, target.operands.len()) {
            (Form::Scattered, 1) => {
                let vector = target.operands.remove(0);
                scattered = Some((vector.slot, self.place_of(target.value, kind)));
                vector.array
            }
            (Form::Scattered, _) => return Err("this vector subscript is not supported".into()),
            _ => self.array_of(target),
        };
        let mask =
            mask.map(|mask| self.converted(mask, DataType::LOGICAL).map(|mask| self.array_of(mask))).transpose()?;
        self.needs.has_stack = true;
        let source = self.array_of(value);
        Ok(Operation::AssignArray(ArrayAssignment { target, scattered, source, mask, kind, mark, fitted: None }.into()))
    }

    /// Gives a value before the program starts.
    pub(super) fn initialise(&mut self, target: Typed, value: Typed) -> Usable<()> {
        let mut operation = self.assignment(target, value, None)?;
        match &mut operation {
            Operation::Assign(assignment) => assignment.mark = Mark::Given,
            Operation::AssignArray(assignment) => assignment.mark = Mark::Given,
            _ => {}
        }
        self.at_start(operation);
        Ok(())
    }

    fn at_start(&mut self, operation: Operation) {
        self.code.initial.push(Step { operation, origin: self.origin, cost: 1 });
    }

    /// The value that a declaration gives.
    pub(super) fn declared_value(&mut self, symbol: SymbolId, initial: &Initial) -> Usable<()> {
        let name = Expression::name(&self.symbols[symbol].name);
        match initial {
            Initial::Value(value) => {
                let (target, value) = (self.expression(&name)?, self.constant(value)?);
                self.initialise(target, value)
            }
            Initial::Data(values) => self.data(&[syntax::Item::Value(name)], values),
            Initial::None => Ok(()),
        }
    }

    pub(super) fn data(&mut self, items: &[syntax::Item], values: &[Repeated]) -> Usable<()> {
        let items = self.data_items(items)?;
        let mut given = Vec::new();
        for (count, value) in values {
            let count = count.as_ref().map_or(Ok(1), |count| self.constant_integer(count))?;
            let value = self.old_bits(value).map_or_else(|| self.constant(value), Ok)?;
            let count =
                u64::try_from(count).ok().filter(|_| value.rank == 0).ok_or("a value of DATA is not understood")?;
            // The bits of a typeless constant suit any type, as those of a text do.
            let kind = if value.form == Form::Typeless { DataType::TYPELESS } else { value.kind };
            given.push((count, value.value, kind));
        }
        self.at_start(Operation::Data(items, given));
        Ok(())
    }

    /// IBM's `Z7FFF` and UNIVAC's `O777`, unless that is a constant's name.
    fn old_bits(&self, value: &Expression) -> Option<Typed> {
        let (letter, digits) = value.as_name().filter(|name| self.find(name).is_none())?.split_at(1);
        let bits = u64::from_str_radix(digits, [("Z", 16), ("O", 8)].iter().find(|known| known.0 == letter)?.1).ok()?;
        Some(Typed { form: Form::Typeless, ..Typed::number(Term::Constant(bits), DataType::Integer(8)) })
    }

    pub(super) fn point_at(&mut self, pointer: &Designator, target: &Expression) -> Usable<Operation> {
        let pointer = self.descriptor(&Expression::Designator(pointer.clone()))?;
        if matches!(target, Expression::Designator(it) if it.name == "NULL" && self.find("NULL").is_none()) {
            return Ok(Operation::Point(pointer.place, None));
        }
        let target = self.expression(target)?;
        if target.rank != pointer.rank || !target.kind.is_like(pointer.kind) {
            return Err("a pointer and its target differ in type or rank".into());
        }
        // One that points nowhere may be copied.
        Ok(match self.descriptor_of(&target) {
            Some(other) => {
                let kind = DataType::bytes(View::bytes_for(pointer.rank));
                Operation::Assign(
                    Assignment { target: pointer.place, value: Value::Stored(other.place), kind, mark: Mark::Given }
                        .into(),
                )
            }
            None if target.form == Form::Variable => {
                Operation::Point(pointer.place, Some(self.array_of(target).into()))
            }
            None => return Err("a pointer to a function's result is not supported".into()),
        })
    }

    /// ALLOCATE, DEALLOCATE or NULLIFY. A status is always 0, as whatever fails stops the program.
    pub(super) fn each_object(
        &mut self,
        arguments: &[Argument],
        operation: impl Fn(&mut Self, &Designator, bool) -> Usable<Operation>,
    ) -> Usable<()> {
        let has_status =
            arguments.iter().any(|argument| matches!(argument, Argument::Named(name, _) if name == "STAT"));
        for argument in arguments {
            let operation = match argument {
                Argument::Value(Expression::Designator(object)) => operation(self, object, has_status)?,
                Argument::Named(name, status)
                    if name == "STAT"
                        && let Argument::Value(Expression::Designator(status)) = &**status =>
                {
                    let status = self.assignable(status)?;
                    self.uses_of(&status, |uses| uses.is_auxiliary = true);
                    self.assignment(status, Typed::integer(0), None)?
                }
                Argument::Named(name, _) if name == "ERRMSG" => continue,
                _ => return Err("only names, STAT= and ERRMSG= are understood here".into()),
            };
            self.emit(operation);
        }
        Ok(())
    }

    pub(super) fn allocation(&mut self, object: &Designator) -> Usable<Operation> {
        let mut whole = object.clone();
        let dimensions = match whole.parts.pop_if(|last| matches!(last, Part::Arguments(_))) {
            Some(Part::Arguments(dimensions)) => dimensions,
            _ => Vec::new(),
        };
        let (is_pointer, descriptor) = (self.is_pointer(&whole), self.descriptor(&Expression::Designator(whole))?);
        let bounds = dimensions.iter().map(|dimension| match dimension {
            Argument::Value(last) => Ok((Term::integer(1), self.integer(last)?)),
            Argument::Range(ends) if let [Some(first), Some(last), None] = &**ends => {
                Ok((self.integer(first)?, self.integer(last)?))
            }
            _ => Err("a bound is not understood".into()),
        });
        let bounds = bounds.collect::<Usable<Vec<_>>>()?;
        if bounds.len() != descriptor.rank {
            return Err(format!("{} has {} dimensions", object.name, descriptor.rank).into());
        }
        let length = descriptor.kind.size().ok_or("an allocated text needs a constant length")?;
        let (variable, kind) = (descriptor.variable, descriptor.kind);
        Ok(Operation::Allocate(
            Allocation { descriptor: descriptor.place, variable, kind, length, bounds, is_pointer }.into(),
        ))
    }

    /// Keeps a value for several statements, none of which releases the stack.
    pub(super) fn held(&mut self, value: Typed) -> Typed {
        let (slot, kind) = (self.slot(Reference::BYTES), value.kind);
        let place = self.stacked(OtherPlace::Copy(value.value, kind));
        self.emit(Operation::Point(Place::Fixed(slot, UNNAMED), Some(Array::Scalar(place).into())));
        Typed::variable(Place::Bound(slot, UNNAMED), kind)
    }
}
