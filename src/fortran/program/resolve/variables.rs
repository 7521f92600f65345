//! Gives a variable its home, at its first use.

use super::outline::Head;
use super::scopes::{Meaning, SymbolId};
use super::{Compiler, Usable};
use crate::fortran::program::code::{DataType, Home, Shape, Term, Uses, Variable, VariableId};
use crate::fortran::program::parser::syntax::{Argument, Size};
use crate::fortran::program::storage::{MAX_MEMORY_BYTES, MAX_RANK, Reference, View};
use crate::message::message;

/// Leaves room for the slots of statements, which cannot be refused.
const MAX_STATIC_BYTES: u64 = MAX_MEMORY_BYTES - MAX_MEMORY_BYTES / 50;

fn is_deferred(dimension: &Argument) -> bool {
    matches!(dimension, Argument::Range(ends) if ends[1].is_none())
}

impl Compiler<'_> {
    /// Static storage.
    pub(super) fn reserve(&mut self, bytes: u64) -> Usable<u32> {
        let address = self.code.static_bytes;
        if bytes > MAX_STATIC_BYTES.saturating_sub(address.into()) {
            let limit = MAX_MEMORY_BYTES >> 20;
            return Err(
                format!("it takes the program's storage past the limit of {limit} MiB: declare it smaller").into()
            );
        }
        self.code.static_bytes += bytes.max(1).next_multiple_of(8) as u32;
        Ok(address)
    }

    /// The same, for what belongs to one call of the routine at hand.
    pub(super) fn slot(&mut self, bytes: u32) -> u32 {
        let start = self.code.static_bytes;
        self.code.static_bytes = start.saturating_add(bytes.next_multiple_of(8)).min(i32::MAX as u32 & !7);
        let (frame, end) = (&mut self.code.routines[self.scope].frame, self.code.static_bytes);
        match frame.last_mut().filter(|last| last.end == start) {
            Some(last) => last.end = end,
            None => frame.push(start..end),
        }
        start
    }

    /// Each dimension's first subscript and count, if they are all constants.
    pub(super) fn constant_bounds(&mut self, dimensions: &[Argument]) -> Option<Vec<(i32, u32)>> {
        let bounds = |dimension: &Argument| {
            let (first, last) = match dimension {
                Argument::Value(last) => (1, self.constant_integer(last).ok()?),
                Argument::Range(ends) if ends[2].is_none() => {
                    (self.constant_integer(ends[0].as_ref()?).ok()?, self.constant_integer(ends[1].as_ref()?).ok()?)
                }
                _ => return None,
            };
            Some((
                i32::try_from(first).ok()?,
                (i128::from(last) - i128::from(first) + 1).clamp(0, i32::MAX.into()) as u32,
            ))
        };
        dimensions.iter().map(bounds).collect()
    }

    fn is_indirect(&self, symbol: SymbolId) -> bool {
        let symbol = &self.symbols[symbol];
        let has_no_bounds = !symbol.is_dummy && symbol.dimensions.iter().flatten().any(is_deferred);
        symbol.attributes.is_pointer || symbol.attributes.is_allocatable || has_no_bounds
    }

    /// Whether a dummy takes its shape from the actual argument, and whether it takes a whole descriptor.
    pub(super) fn dummy_needs(&self, dummy: SymbolId) -> (bool, bool) {
        (self.symbols[dummy].dimensions.iter().flatten().any(is_deferred), self.is_indirect(dummy))
    }

    /// The storage that a symbol needs, at address 0, if constants decide that.
    pub(super) fn fixed_view(&mut self, symbol: SymbolId) -> Usable<View> {
        if self.is_indirect(symbol) {
            return Ok(View::scalar(Reference::alone(0, View::bytes_for(self.rank_of(symbol)))));
        }
        let (kind, scope) = (self.type_of(symbol)?, self.symbols[symbol].scope);
        let dimensions = self.symbols[symbol].dimensions.clone().unwrap_or_default();
        let bounds = self.deeper(symbol, |this| Ok(this.within(scope, |this| this.constant_bounds(&dimensions))))?;
        let view = kind.size().zip(bounds).map(|(length, bounds)| View::packed(Reference::alone(0, length), bounds));
        view.ok_or_else(|| format!("the size of {} is no constant", self.symbols[symbol].name).into())
    }

    /// The variable that a symbol is.
    pub(super) fn variable(&mut self, symbol: SymbolId) -> Usable<VariableId> {
        let symbol = self.symbols[symbol].same_as.unwrap_or(symbol);
        let found = &self.symbols[symbol];
        let variable = match &found.meaning {
            Meaning::Unusable(cause) => return Err(cause.clone()),
            _ if self.wants_constant && !found.attributes.is_constant && !found.is_counter => {
                return Err(format!("{} is no constant", found.name).into());
            }
            Meaning::Variable(variable) => *variable,
            Meaning::Open => {
                let scope = found.scope;
                let made = self.deeper(symbol, |this| this.within(scope, |this| this.new_variable(symbol)));
                self.symbols[symbol].meaning = made.clone().map_or_else(Meaning::Unusable, Meaning::Variable);
                made?
            }
            _ => return Err(format!("{} is no variable", found.name).into()),
        };
        if self.mentions.insert((self.scope, variable)) {
            self.code.routines[self.scope].mentioned.push(variable);
        }
        Ok(variable)
    }

    fn new_variable(&mut self, symbol: SymbolId) -> Usable<VariableId> {
        let (name, kind, rank) = (self.symbols[symbol].name.clone(), self.type_of(symbol)?, self.rank_of(symbol));
        if rank > MAX_RANK {
            return Err(format!("{name} has more dimensions than the limit of {MAX_RANK}").into());
        }
        let (scope, found, is_indirect) =
            (&self.scopes[self.scope], self.symbols[symbol].clone(), self.is_indirect(symbol));
        let is_saved =
            found.attributes.is_saved || found.shared.is_some() || scope.saves_all && found.result_of.is_none();
        let is_recursive = matches!(&scope.unit.head, Head::Routine(heading) if heading.is_recursive);
        let (is_in_routine, is_in_module) =
            (matches!(scope.unit.head, Head::Routine(_)), matches!(scope.unit.head, Head::Module(_)));
        let mut uses = Uses { is_shared: is_in_module, ..Uses::default() };
        let home = match self.fixed_view(symbol) {
            Ok(mut view) if !found.is_dummy && (is_saved || !is_recursive) => {
                let placed = match found.shared {
                    Some(place) => self.place_in_block(&mut view, place).map(|is_common| uses.is_shared |= is_common),
                    None => self.reserve(view.bytes()).map(|address| view = view.placed(address)),
                };
                placed.map_err(|cause| message!["{name} cannot be used: ", cause])?;
                Home::Fixed(view.into())
            }
            _ => {
                let shape = self.shape(symbol, kind)?.into();
                let slot = self.slot(View::bytes_for(rank));
                if found.is_dummy { Home::Dummy(slot, shape) } else { Home::Automatic(slot, shape) }
            }
        };
        // A local begins each call anew if it is allocatable, or if its type has initial values.
        let is_renewed = is_in_routine
            && !is_saved
            && !found.is_dummy
            && (found.attributes.is_allocatable || self.prototype(kind).is_some());
        let needs_shape = match &home {
            Home::Dummy(_, shape) => {
                !shape.bounds.is_empty()
                    || shape.is_by_value
                    || shape.length.as_ref().is_some_and(|it| it.as_integer().is_none())
            }
            Home::Automatic(..) => true,
            _ => is_renewed && !found.attributes.is_pointer,
        };
        let is_fixed = matches!(home, Home::Fixed(_));
        let variable = self.add_variable(Variable { name, routine: self.scope, kind, rank, home, is_indirect, uses });
        self.code.routines[self.scope].shaped.extend(needs_shape.then_some(variable));
        if let Some(prototype) = self.prototype(kind).filter(|_| is_fixed && !is_indirect && found.shared.is_none()) {
            let target = self.whole(variable);
            self.initialise(target, prototype)?;
        }
        Ok(variable)
    }

    pub(super) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.code.variables.push(variable);
        self.code.variables.len() as VariableId - 1
    }

    /// One that no statement names. With a rank, it is allocatable.
    pub(super) fn hidden_variable(&mut self, name: &str, kind: DataType, rank: usize) -> Usable<VariableId> {
        let length = if rank > 0 { Some(View::bytes_for(rank)) } else { kind.size().filter(|&size| size <= 1 << 12) };
        let length = length.ok_or_else(|| format!("{name} needs a constant length of at most 4096"))?;
        let home = Home::Fixed(View::scalar(Reference::alone(self.slot(length), length)).into());
        let uses = Uses { is_hidden: true, ..Uses::default() };
        Ok(self.add_variable(Variable {
            name: name.into(),
            routine: self.scope,
            kind,
            rank,
            home,
            is_indirect: rank > 0,
            uses,
        }))
    }

    fn shape(&mut self, symbol: SymbolId, kind: DataType) -> Usable<Shape> {
        let (found, (is_assumed, is_indirect)) = (self.symbols[symbol].clone(), self.dummy_needs(symbol));
        let is_by_value = found.attributes.is_by_value;
        if is_indirect {
            let length = Some(Term::integer(View::bytes_for(self.rank_of(symbol)).into()));
            return Ok(Shape { length, bounds: Vec::new(), is_assumed: false, is_by_value });
        }
        let length = match (kind.size(), &found.length) {
            (Some(size), _) => Some(Term::integer(size.into())),
            (None, Some(Size::Bytes(length))) => Some(self.integer(length)?),
            _ if found.is_dummy || found.result_of.is_some() => None,
            _ => {
                let name = &found.name;
                return Err(
                    format!("the length of {name} is (*): give it the length that the caller's variable has").into()
                );
            }
        };
        let dimensions = found.dimensions.as_deref().unwrap_or_default();
        let mut bounds = Vec::new();
        for (index, dimension) in dimensions.iter().enumerate() {
            let (first, last) = match dimension {
                Argument::Value(last) => (None, Some(last)),
                Argument::Range(ends) if ends[2].is_none() && ends[1].is_none() == is_assumed => {
                    (ends[0].as_ref(), ends[1].as_ref())
                }
                Argument::Star(first) if index + 1 == dimensions.len() => (first.as_ref(), None),
                _ => return Err(format!("{} needs bounds; only its last may be *", found.name).into()),
            };
            let first = first.map_or(Ok(Term::integer(1)), |first| self.integer(first))?;
            bounds.push((first, last.map(|last| self.integer(last)).transpose()?));
        }
        Ok(Shape { length, bounds, is_assumed, is_by_value })
    }
}
