//! Calls, and the storage that a routine's dummies and automatic variables get at each.

use super::Machine;
use super::assignments::bounds;
use super::halt::{Halt, Outcome};
use crate::fortran::program::code::{
    Actual, Array, Call, Callee, Code, DataType, Entry, Home, OtherPlace, Place, Routine, Shape, Value, VariableId,
};
use crate::fortran::program::source::Origin;
use crate::fortran::program::storage::{ASSUMED, Axis, Reference, View};

const MAX_CALL_DEPTH: usize = if cfg!(fuzzing) { 20 } else { 2000 };
/// These get their stack at the start, which saves looking at it for each.
pub const SHALLOW_CALLS: usize = 8;
/// What an array of unknown size gets before it is passed on, as it cannot grow after that.
const PASSED_ARRAY_BYTES: u64 = if cfg!(fuzzing) { 1 << 8 } else { 32 << 20 };
/// The length that marks a reference as an entry's number.
const PROCEDURE: u32 = u32::MAX;

pub struct Frame {
    pub entry: usize,
    pub caller: Origin,
}

#[derive(Clone, Copy, Default)]
pub struct Argument {
    reference: Reference,
    /// The address and the rank of the actual argument's whole view.
    shape: Option<(u32, usize)>,
    is_unbound: bool,
}

/// Makes sure of enough stack for so many calls from the deepest statements, whatever thread this is.
pub fn with_room<T>(calls: usize, work: impl FnOnce() -> T) -> T {
    const CALL_BYTES: usize = 2 << 20;
    stacker::maybe_grow(calls * CALL_BYTES, (calls + 8) * CALL_BYTES, work)
}

/// For each entry whose dummies are all scalars of a fixed size, and which has nothing else to prepare: their slots and sizes.
pub fn number_dummies(code: &Code) -> Vec<Option<Vec<(u32, u32)>>> {
    let sized = |dummy: &Option<VariableId>| match &code.variables[(*dummy)? as usize].home {
        Home::Dummy(slot, shape) if shape.bounds.is_empty() && !shape.is_assumed => {
            Some((*slot, shape.length.as_ref()?.as_integer()? as u32))
        }
        _ => None,
    };
    let of_entry = |entry: &Entry| {
        code.routines[entry.routine].shaped.is_empty().then(|| entry.dummies.iter().map(sized).collect()).flatten()
    };
    code.entries.iter().map(of_entry).collect()
}

fn frame(routine: &Routine) -> impl Iterator<Item = Reference> {
    routine.frame.iter().map(|range| Reference::alone(range.start, range.end - range.start))
}

impl<'a> Machine<'a, '_> {
    pub(super) fn routine(&self) -> Option<&'a Routine> {
        self.frames.last().map(|frame| &self.code.routines[self.code.entries[frame.entry].routine])
    }

    #[inline(always)]
    fn entry_of(&self, callee: &Callee) -> Outcome<usize> {
        match *callee {
            Callee::Entry(entry) => Ok(entry),
            Callee::Dummy(slot, variable) => {
                let Reference { address, length, .. } = self.memory.reference(slot);
                let entry = (address as usize)
                    .checked_sub(1)
                    .filter(|&entry| length == PROCEDURE && entry < self.code.entries.len());
                let cause =
                    || format!("{} is called, but its argument is no routine that a source has", self.name(variable));
                entry.ok_or_else(|| Halt::Refused(cause().into()).into())
            }
        }
    }

    #[inline(always)]
    pub(super) fn function(&mut self, call: &'a Call) -> Outcome {
        let index = self.entry_of(&call.callee)?;
        let entry = &self.code.entries[index];
        if entry.result.is_some() {
            self.enter(index, call).map(drop)
        } else {
            Err(format!("{} is no function", entry.name).into())
        }
    }

    /// Gives the number of the alternate return that it takes.
    pub(super) fn call(&mut self, call: &'a Call) -> Outcome<i64> {
        self.entry_of(&call.callee).and_then(|entry| self.enter(entry, call))
    }

    fn enter(&mut self, index: usize, call: &'a Call) -> Outcome<i64> {
        let (first, mut borrowed) = (self.arguments.len(), Vec::new());
        for actual in &call.actuals {
            let argument = self.argument(actual, &mut borrowed)?;
            self.arguments.push(argument);
        }
        if self.frames.len() == MAX_CALL_DEPTH {
            return Err(Halt::Limit(format!("calls lie more than the limit of {MAX_CALL_DEPTH} deep").into()).into());
        }
        let (entry, caller, cost, level) = (&self.code.entries[index], self.origin, self.cost, self.memory.level());
        let routine = &self.code.routines[entry.routine];
        let saved = (self.active[entry.routine] > 0).then(|| self.save(routine));
        self.spend(
            3 + (entry.dummies.len() / 2 + routine.shaped.len() + saved.as_ref().map_or(0, Vec::len) / 32) as u64,
        )?;
        self.active[entry.routine] += 1;
        self.frames.push(Frame { entry: index, caller });
        if !self.bind_numbers(index, first) {
            self.bind(entry, first, call.length)?;
        }
        self.arguments.truncate(first);
        let is_deep = self.frames.len() > SHALLOW_CALLS;
        let number = if is_deep { with_room(1, || self.execute(entry.start)) } else { self.execute(entry.start) }?;
        match &entry.result {
            Some(Array::Scalar(Place::Fixed(address, variable))) => self.result.first = self.fixed(*address, *variable),
            Some(Array::Scalar(place)) => self.result.first = self.locate(place)?,
            Some(array) => self.result = self.view(array)?,
            None => {}
        }
        saved.inspect(|saved| self.restore(routine, saved));
        self.active[entry.routine] -= 1;
        self.frames.pop();
        (self.origin, self.cost) = (caller, cost);
        if !routine.leaves_result {
            self.memory.release(level);
        }
        borrowed.iter().try_for_each(|(own, copy)| self.copy_elements(own, copy)).map(|()| number)
    }

    /// The frame of a routine that is called again before it has returned.
    fn save(&self, routine: &Routine) -> Vec<u8> {
        frame(routine).map(|part| self.memory.bytes(part)).collect::<Vec<_>>().concat()
    }

    fn restore(&mut self, routine: &Routine, mut saved: &[u8]) {
        for part in frame(routine) {
            let place = self.memory.bytes_mut(part);
            saved.split_off(..place.len()).inspect(|bytes| place.copy_from_slice(bytes));
        }
    }

    /// `borrowed` takes each array that had to be copied, with its copy.
    #[inline(always)]
    fn argument(&mut self, actual: &'a Actual, borrowed: &mut Vec<(View, View)>) -> Outcome<Argument> {
        let plain = |reference| Argument { reference, ..Argument::default() };
        let passed_on = |this: &mut Self, variable: Option<VariableId>| match variable
            .filter(|it| this.late.get(it) == Some(&true))
        {
            Some(variable) => this.grow_for_anything(variable),
            None => Ok(()),
        };
        // An optional argument that is absent may be passed on.
        let is_absent = |this: &Self, slot: u32, variable| {
            this.memory.reference(slot).address == 0 && !this.late.contains_key(&variable)
        };
        Ok(match actual {
            Actual::Absent => Argument::default(),
            Actual::Unbound => Argument { is_unbound: true, ..Argument::default() },
            Actual::Procedure(Callee::Dummy(slot, _)) | Actual::Scalar(Place::Bound(slot, _)) => {
                plain(self.memory.reference(*slot))
            }
            Actual::Procedure(Callee::Entry(entry)) => {
                plain(Reference { address: *entry as u32 + 1, length: PROCEDURE, low: 0, high: 0 })
            }
            Actual::Scalar(Place::Fixed(address, variable)) => plain(self.fixed(*address, *variable)),
            Actual::Scalar(Place::Other(other))
                if let OtherPlace::Copy(Value::Number(term), kind) = &**other
                    && let Some((cell, length)) = kind.cell().zip(kind.size()) =>
            {
                plain(Reference::alone(self.pushed_number(term, cell, length)?, length))
            }
            Actual::Scalar(place @ Place::Other(_)) => plain(self.locate(place)?),
            Actual::Scalar(place) => {
                if !self.late.is_empty() {
                    passed_on(self, place.variable())?;
                }
                plain(self.passed(place)?)
            }
            Actual::Array(Array::Bound(slot, _, variable), _) if is_absent(self, *slot, *variable) => {
                Argument::default()
            }
            Actual::Array(array, takes_shape) => {
                if !self.late.is_empty() {
                    passed_on(self, array.variable())?;
                }
                let view = self.view(array)?;
                if *takes_shape {
                    let slot = self.push(View::bytes_for(view.rank).into())?;
                    self.memory.set_view(slot, &view);
                    Argument { shape: Some((slot, view.rank)), ..plain(view.first) }
                } else if view.is_packed() {
                    plain(view.first)
                } else {
                    let copy = Some(view).filter(View::fits).ok_or("an array goes past its real storage")?;
                    let copy = self.duplicate(copy)?;
                    borrowed.push((view, copy));
                    plain(copy.first)
                }
            }
        })
    }

    /// The quick way for a routine that takes only numbers, which says whether it has served.
    #[inline(always)]
    fn bind_numbers(&mut self, entry: usize, first: usize) -> bool {
        let given = &self.arguments[first..];
        self.number_dummies[entry].as_ref().is_some_and(|dummies| {
            dummies.len() == given.len()
                && dummies.iter().zip(given).all(|(&(slot, length), Argument { reference, .. })| {
                    let own = Reference { length, ..*reference };
                    self.memory.set_reference(slot, own);
                    own.holds_value() && own.address != 0 && reference.length != PROCEDURE
                })
        })
    }

    /// `first` is where its arguments begin. `length` is the one that the caller gives a function of text.
    fn bind(&mut self, entry: &'a Entry, first: usize, length: u32) -> Outcome {
        let code = self.code;
        for (index, variable) in entry.dummies.iter().enumerate().filter_map(|(index, dummy)| Some((index, (*dummy)?)))
        {
            let (mut argument, found) =
                (self.arguments.get(first + index).copied().unwrap_or_default(), &code.variables[variable as usize]);
            let Home::Dummy(slot, shape) = &found.home else {
                self.memory.set_reference(found.home.slot(), argument.reference);
                continue;
            };
            if argument.reference.length != PROCEDURE {
                let own = shape.length.as_ref().and_then(|length| length.as_integer());
                argument.reference.length =
                    own.map_or(if argument.is_unbound { length } else { argument.reference.length }, |own| own as u32);
            }
            if argument.is_unbound && shape.bounds.is_empty() {
                argument.reference =
                    Reference::alone(self.take(argument.reference.length.into())?, argument.reference.length);
            } else if argument.is_unbound {
                self.late.insert(variable, true);
            } else if shape.is_assumed && argument.reference.address != 0 {
                let given = argument.shape.filter(|given| given.1 == found.rank);
                let (address, rank) =
                    given.ok_or_else(|| format!("the argument for {} is no array of its rank", found.name))?;
                self.memory.set_view(*slot, &self.memory.view(address, rank));
            }
            if shape.bounds.is_empty() && !argument.reference.holds_value() && argument.reference.length != PROCEDURE {
                argument.reference = self.outgrown(argument.reference, found.kind);
            }
            self.memory.set_reference(*slot, argument.reference);
        }
        for &variable in &code.routines[entry.routine].shaped {
            let found = &code.variables[variable as usize];
            match &found.home {
                Home::Dummy(slot, shape) => {
                    if self.memory.reference(*slot).address != 0 && entry.dummies.contains(&Some(variable)) {
                        self.shape_dummy(*slot, shape)?;
                    }
                }
                // A pasted fragment may read an array's bounds, or not know them.
                Home::Automatic(_, shape) if self.frames.len() == 1 && !shape.bounds.is_empty() => {
                    self.late.insert(variable, shape.bounds.iter().any(|bounds| bounds.1.is_none()));
                }
                Home::Automatic(slot, shape) => {
                    let view = self.declared_view(shape, Reference::alone(0, length))?;
                    let view = view.placed(self.push(view.bytes())?);
                    self.memory.set_view(*slot, &view);
                    if !found.is_indirect {
                        self.give_initial_values(&view, found.kind)?;
                    }
                }
                Home::Fixed(view) if found.is_indirect => self.release_storage(view.first.address, variable),
                Home::Fixed(view) => self.give_initial_values(view, found.kind)?,
                Home::Procedure(_) => {}
            }
        }
        Ok(())
    }

    /// A scalar dummy that is larger than its argument's storage. A text is cut to that; a number cannot be used.
    #[cold]
    fn outgrown(&self, reference: Reference, kind: DataType) -> Reference {
        match reference
            .high
            .checked_sub(reference.address)
            .filter(|_| kind.is_text() && reference.address >= reference.low)
        {
            Some(length) => reference.part(0, length),
            None => Reference { address: 0, ..reference },
        }
    }

    #[inline]
    fn declared_view(&mut self, shape: &'a Shape, mut first: Reference) -> Outcome<View> {
        if let Some(length) = &shape.length {
            first.length = self.integer(length)?.clamp(0, i32::MAX.into()) as u32;
        }
        let (mut view, mut stride) = (View::scalar(first), first.length);
        for (lower, upper) in &shape.bounds {
            let (lower, upper) = (self.integer(lower)?, upper.as_ref().map(|upper| self.integer(upper)).transpose()?);
            let (lower, count) = bounds(lower, upper.unwrap_or(lower))?;
            view.push(Axis {
                lower,
                count: if upper.is_some() { count } else { ASSUMED },
                stride: stride.min(i32::MAX as u32) as i32,
            });
            stride = stride.saturating_mul(count);
        }
        Ok(view)
    }

    fn shape_dummy(&mut self, slot: u32, shape: &'a Shape) -> Outcome {
        let mut view = self.declared_view(shape, self.memory.reference(slot))?;
        if shape.is_assumed {
            let given = self.memory.view(slot, view.rank);
            view.all_axes =
                std::array::from_fn(|index| Axis { lower: view.all_axes[index].lower, ..given.all_axes[index] });
        }
        if shape.is_by_value {
            view = self.duplicate(view)?;
        }
        self.memory.set_view(slot, &view);
        Ok(())
    }

    /// Gives an array of the first routine its storage, by the values that its bounds have now.
    pub(super) fn bind_late(&mut self, variable: VariableId) -> Outcome {
        let (Home::Dummy(slot, shape) | Home::Automatic(slot, shape)) = &self.code.variables[variable as usize].home
        else {
            return Ok(());
        };
        let view = self.declared_view(shape, self.memory.reference(*slot))?;
        let bytes = if view.is_assumed() { 0 } else { view.bytes() };
        let first = Reference::alone(self.take(bytes)?, bytes as u32).part(0, view.first.length);
        self.memory.set_view(*slot, &View { first, ..view });
        Ok(())
    }

    /// Moves an array to storage of at least so many bytes, and gives its new address.
    pub(super) fn grow(&mut self, variable: VariableId, bytes: u64) -> Outcome<u32> {
        let slot = self.code.variables[variable as usize].home.slot();
        let old = self.memory.reference(slot);
        let held = old.high.saturating_sub(old.address);
        let bytes = bytes.max(u64::from(held) * 3 / 2).max(256);
        let new = Reference::alone(self.take(bytes)?, bytes as u32).part(0, old.length);
        self.spend_on_bytes(held.into())?;
        self.memory.relocate(new.address, old.part(0, held), old.length);
        self.memory.set_reference(slot, new);
        Ok(new.address)
    }

    pub(super) fn grow_for_anything(&mut self, variable: VariableId) -> Outcome {
        if self.view_of(variable).first.address == 0 {
            self.bind_late(variable)?;
        }
        let first = self.view_of(variable).first;
        let is_small = u64::from(first.high.saturating_sub(first.low)) < PASSED_ARRAY_BYTES;
        if is_small { self.grow(variable, PASSED_ARRAY_BYTES).map(drop) } else { Ok(()) }
    }
}
