//! Finds where a value lies, and makes sure that it lies within real storage.

use super::Machine;
use super::halt::{Halt, Outcome};
use crate::fortran::program::code::{FixedElement, Home, OtherPlace, Place, Term, UNNAMED, VariableId};
use crate::fortran::program::storage::{ASSUMED, Axis, Reference, View};

impl<'a> Machine<'a, '_> {
    #[inline(always)]
    pub(super) fn address(&mut self, place: &'a Place) -> Outcome<u32> {
        match place {
            Place::Fixed(address, _) => Ok(*address),
            Place::Bound(slot, variable) => self.bound(*slot, *variable).map(|reference| reference.address),
            Place::FixedElement(element) => self.fixed_element(element),
            Place::BoundElement(slot, element) => self.bound_element(*slot, element),
            Place::Other(other) => self.other_address(other),
        }
    }

    #[inline(never)]
    fn other_address(&mut self, place: &'a OtherPlace) -> Outcome<u32> {
        match place {
            OtherPlace::Result(call) => self.function(call).map(|()| self.result.first.address),
            _ => self.other_place(place).map(|reference| reference.address),
        }
    }

    pub(super) fn locate(&mut self, place: &'a Place) -> Outcome<Reference> {
        match place {
            Place::Fixed(address, variable) => Ok(self.fixed(*address, *variable)),
            Place::Bound(slot, variable) => self.bound(*slot, *variable),
            Place::FixedElement(element) => self.fixed_element(element).map(|address| element.first.at(address)),
            Place::BoundElement(slot, element) => {
                self.bound_element(*slot, element).map(|address| self.memory.reference(*slot).at(address))
            }
            Place::Other(other) => self.other_place(other),
        }
    }

    #[inline(always)]
    pub(super) fn fixed(&self, address: u32, variable: VariableId) -> Reference {
        match self.code.variables.get(variable as usize).map(|it| &it.home) {
            Some(Home::Fixed(view)) => view.first,
            _ => Reference::alone(address, Reference::BYTES),
        }
    }

    #[inline(always)]
    fn bound(&mut self, slot: u32, variable: VariableId) -> Outcome<Reference> {
        let reference = self.memory.reference(slot);
        if reference.address == 0 { Err(self.unbound(variable)) } else { Ok(reference) }
    }

    #[inline(always)]
    fn fixed_offset(&mut self, element: &'a FixedElement) -> Outcome<i64> {
        let mut address = element.origin;
        for (subscript, stride) in &element.subscripts {
            address = address.wrapping_add(self.integer(subscript)?.wrapping_mul(*stride));
        }
        Ok(address)
    }

    fn fixed_element(&mut self, element: &'a FixedElement) -> Outcome<u32> {
        let address = self.fixed_offset(element)?;
        element.first.admits(address).ok_or_else(|| self.out_of_bounds(element.variable, address))
    }

    #[inline(always)]
    fn bound_offset(&mut self, slot: u32, subscripts: &'a [Term]) -> Outcome<(Reference, i64)> {
        let mut offset = 0_i64;
        for (index, subscript) in subscripts.iter().enumerate() {
            let (subscript, axis) = (self.integer(subscript)?, self.memory.axis(slot, index));
            offset = offset.wrapping_add(subscript.wrapping_sub(axis.lower.into()).wrapping_mul(axis.stride.into()));
        }
        let first = self.memory.reference(slot);
        Ok((first, offset.wrapping_add(first.address.into())))
    }

    fn bound_element(&mut self, slot: u32, element: &'a (Vec<Term>, VariableId)) -> Outcome<u32> {
        let (first, address) = self.bound_offset(slot, &element.0)?;
        first.admits(address).map_or_else(|| self.missed_element(slot, element, first, address), Ok)
    }

    #[cold]
    fn missed_element(
        &mut self,
        slot: u32,
        element: &'a (Vec<Term>, VariableId),
        first: Reference,
        address: i64,
    ) -> Outcome<u32> {
        let (variable, offset) = (element.1, address.saturating_sub(first.address.into()));
        match self.late.get(&variable) {
            Some(_) if first.address == 0 => self.bind_late(variable).and_then(|()| self.bound_element(slot, element)),
            Some(true) if offset >= 0 => {
                self.grow(variable, offset as u64 + u64::from(first.length)).map(|start| start + offset as u32)
            }
            _ if first.address == 0 => Err(self.unbound(variable)),
            _ => Err(self.out_of_bounds(variable, address)),
        }
    }

    /// The first element of the array that a place is an element of, and the place's address, whether or not it exists.
    #[inline(always)]
    fn reach(&mut self, place: &'a Place) -> Outcome<Option<(Reference, i64)>> {
        Ok(match place {
            Place::FixedElement(element) => Some((element.first, self.fixed_offset(element)?)),
            Place::BoundElement(slot, element) if self.memory.reference(*slot).address != 0 => {
                Some(self.bound_offset(*slot, &element.0)?)
            }
            _ => None,
        })
    }

    /// An element's place, if it is within its array's storage as that is now.
    pub(super) fn probe(&mut self, place: &'a Place) -> Outcome<Option<Reference>> {
        Ok(self.reach(place)?.and_then(|(first, address)| Some(first.at(first.admits(address)?))))
    }

    /// An element that is passed may lie outside its storage, so long as the routine does not use it.
    pub(super) fn passed(&mut self, place: &'a Place) -> Outcome<Reference> {
        match self.reach(place)? {
            Some((first, address)) => Ok(first.at(u32::try_from(address).unwrap_or(0))),
            None => self.locate(place),
        }
    }

    #[inline(never)]
    fn other_place(&mut self, place: &'a OtherPlace) -> Outcome<Reference> {
        match place {
            OtherPlace::Known(reference) => Ok(*reference),
            OtherPlace::Element(array, subscripts) => {
                let view = self.view(array)?;
                let mut address = i64::from(view.first.address);
                for (subscript, axis) in subscripts.iter().zip(view.axes()) {
                    let steps = self.integer(subscript)?.wrapping_sub(axis.lower.into());
                    address = address.wrapping_add(steps.wrapping_mul(axis.stride.into()));
                }
                let refusal =
                    || format!("a subscript of {} is out of bounds", self.name(array.variable().unwrap_or(UNNAMED)));
                Ok(view.first.at(view.first.admits(address).ok_or_else(refusal)?))
            }
            OtherPlace::Component(whole, offset, length) => {
                self.address(whole).map(|address| Reference::alone(address.wrapping_add(*offset), *length))
            }
            OtherPlace::Target(descriptor, variable) => {
                self.address(descriptor).and_then(|slot| self.bound(slot, *variable))
            }
            OtherPlace::Copy(value, kind) => self.copy_of(value, *kind),
            OtherPlace::Packed(array) => {
                let view = self.sized_view(array).and_then(|view| self.packed(view))?;
                Ok(view.first.part(0, view.bytes() as u32))
            }
            OtherPlace::First(array) => self.view(array).map(|view| view.first),
            OtherPlace::Choose(condition, first, second) => {
                let is_true = self.number(condition)? != 0;
                self.locate(if is_true { first } else { second })
            }
            OtherPlace::With(assignments, place) => {
                assignments.iter().try_for_each(|assignment| self.assign(assignment))?;
                self.locate(place)
            }
            OtherPlace::Result(call) => self.function(call).map(|()| self.result.first),
            text => self.made_text(text),
        }
    }

    pub(super) fn name(&self, variable: VariableId) -> &'a str {
        self.code.variables.get(variable as usize).map_or("a value", |variable| &variable.name)
    }

    /// All of a variable, as it is now.
    pub(super) fn view_of(&self, variable: VariableId) -> View {
        self.code.variables.get(variable as usize).map(|variable| variable.view(&self.memory)).unwrap_or_default()
    }

    /// `N` or `A(2,3)`.
    pub(super) fn label(&self, variable: VariableId, address: u32) -> String {
        format!("{}{}", self.name(variable), self.view_of(variable).subscripts(address.into()))
    }

    #[cold]
    pub(super) fn unbound(&self, variable: VariableId) -> Box<Halt> {
        let found = self.code.variables.get(variable as usize);
        let is_dummy =
            found.is_some_and(|it| matches!(it.home, Home::Dummy(..) | Home::Procedure(_)) && !it.is_indirect);
        let cause = match is_dummy {
            true if found.is_some_and(|it| self.memory.reference(it.home.slot()).high > 0) => {
                "its argument is out of bounds, or is of a smaller type"
            }
            true => "the call gives no argument for it",
            false => "it has no storage: it is not allocated, or points nowhere",
        };
        format!("{} is used, but {cause}", self.name(variable)).into()
    }

    #[cold]
    fn out_of_bounds(&self, variable: VariableId, address: i64) -> Box<Halt> {
        let (name, view) = (self.name(variable), self.view_of(variable));
        let last = |axis: &Axis| if axis.count == ASSUMED { "*".into() } else { axis.upper().to_string() };
        let bounds: Vec<String> = view.axes().iter().map(|axis| format!("{}:{}", axis.lower, last(axis))).collect();
        format!(
            "{name}{} is out of bounds: it lies outside the storage of {name}({})",
            view.subscripts(address),
            bounds.join(",")
        )
        .into()
    }

    #[cold]
    pub(super) fn remark_unset(&mut self, place: &Place, address: u32) {
        if let Some(variable) = place.variable().filter(|&variable| self.journal.is_first_unset(variable)) {
            let zero = if self.code.variables[variable as usize].kind.is_text() { "characters of code 0" } else { "0" };
            let note =
                format!("{} is used before it has a value, and is taken as {zero}", self.label(variable, address));
            self.journal.remark_unset(self.origin, note);
        }
    }
}
