//! Routines and their entries.

use super::Compiler;
use super::outline::{Head, Unit};
use super::scopes::{Meaning, Scope, SymbolId};
use crate::fortran::program::code::{Entry, Home, Operation, Routine, Step};
use crate::fortran::program::parser::syntax::{Heading, Specification, Syntax};
use crate::fortran::program::source::Origin;

/// What a caller has to know of an entry.
pub struct Signature {
    pub dummies: Vec<SymbolId>,
    pub result: Option<SymbolId>,
    pub is_elemental: bool,
    pub is_called: bool,
    pub origin: Origin,
}

impl<'a> Compiler<'a> {
    /// Makes a unit, its entries and the routines in it known by their names.
    pub(super) fn register(&mut self, unit: &'a Unit, host: Option<usize>) {
        let scope = self.scopes.len();
        self.scopes.push(Scope::new(unit, host));
        self.code.routines.push(Routine { name: unit.name().into(), ..Routine::default() });
        self.scope = scope;
        match &unit.head {
            Head::Program(_) => {
                self.add_entry(&Heading { name: unit.name().into(), ..Heading::default() }, unit.origin)
            }
            Head::Module(name) => {
                self.modules.entry(name.clone()).or_insert(scope);
            }
            Head::BlockData => {}
            Head::Routine(heading) => {
                self.add_entry(heading, unit.origin);
                for line in &unit.lines {
                    if let Syntax::Entry(entry) = &line.syntax {
                        self.add_entry(&Heading { is_function: heading.is_function, ..entry.clone() }, line.origin);
                    }
                }
            }
        }
        unit.children.iter().for_each(|child| self.register(child, Some(scope)));
    }

    fn add_entry(&mut self, heading: &Heading, origin: Origin) {
        let (entry, name) = (self.code.entries.len(), &heading.name);
        let dummies: Vec<_> = heading.dummies.iter().map(|dummy| self.own_symbol(dummy)).collect();
        dummies.iter().for_each(|&dummy| self.symbols[dummy].is_dummy = true);
        let result = heading.is_function.then(|| self.own_symbol(heading.result.as_ref().unwrap_or(name)));
        result.inspect(|&result| self.symbols[result].result_of = Some(entry));
        self.signatures.push(Signature {
            dummies,
            result,
            is_elemental: heading.is_elemental,
            is_called: false,
            origin,
        });
        self.code.entries.push(Entry { name: name.clone(), routine: self.scope, ..Entry::default() });
        self.scopes[self.scope].entries.push(entry);
        match self.scopes[self.scope].host {
            Some(host) => {
                let symbol = self.within(host, |this| this.own_symbol(name));
                self.symbols[symbol].meaning = Meaning::Routine(entry);
            }
            None if matches!(self.scopes[self.scope].unit.head, Head::Program(_)) => {}
            None => self.externals.entry(name.clone()).or_default().push(entry),
        }
    }

    /// Of several routines with one name, the caller's own file decides, and then the main program's.
    pub(super) fn external(&mut self, name: &str) -> Option<usize> {
        let (entries, main) = (self.externals.get(name)?, self.main.unwrap_or_default());
        let distance = |&entry: &usize| {
            let origin = self.signatures[entry].origin;
            (origin.file != self.origin.file, origin.file != main.file, origin.file == main.file && origin < main)
        };
        let entries = &entries[..entries.len().min(100)];
        let chosen = entries.iter().copied().min_by_key(distance)?;
        if let Some(&twin) = entries.iter().find(|&other| *other != chosen && distance(other) == distance(&chosen))
            && !self.signatures[chosen].is_called
        {
            let note = format!("this is a second routine named {name}, and only the first is run");
            self.code.notes.push((self.signatures[twin].origin, note.into()));
        }
        Some(chosen)
    }

    /// Compiles the statements of the scope at hand.
    pub(super) fn routine(&mut self) {
        let (unit, first_step) = (self.scopes[self.scope].unit, self.code.steps.len());
        let entries = self.scopes[self.scope].entries.clone();
        self.begin_body(&unit.lines);
        let mut entries = entries.into_iter();
        entries.next().inspect(|&first| self.code.entries[first].start = first_step as u32);
        for line in &unit.lines {
            (self.origin, self.needs) = (line.origin, Default::default());
            match &line.syntax {
                Syntax::Entry(_) if let Some(entry) = entries.next() => {
                    self.code.entries[entry].start = self.code.steps.len() as u32
                }
                Syntax::Specification(Specification::Data(groups)) => {
                    let outcome = groups.iter().try_for_each(|(items, values)| self.data(items, values));
                    outcome.unwrap_or_else(|cause| self.spoil(line.origin, cause));
                }
                _ => self.labelled(line),
            }
        }
        self.emit(Operation::Return(None));
        self.end_body(first_step);
        for entry in self.scopes[self.scope].entries.clone() {
            let result = self.signatures[entry].result.map(|result| self.result(result)).transpose();
            self.code.entries[entry].result = result.unwrap_or_else(|cause| {
                self.spoil(unit.origin, cause);
                None
            });
        }
    }

    fn result(&mut self, symbol: SymbolId) -> super::Usable<crate::fortran::program::code::Array> {
        let variable = self.variable(symbol)?;
        self.code.routines[self.scope].leaves_result |=
            matches!(self.code.variables[variable as usize].home, Home::Automatic(..));
        let whole = self.whole(variable);
        Ok(self.array_of(whole))
    }

    /// Once every routine has been compiled, it is known which dummies are used, and which routines cannot run.
    pub(super) fn connect_entries(&mut self) {
        let mut scopes = std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].host);
        let fault = scopes.find_map(|scope| self.scopes[scope].fault.clone());
        let refusal = |(origin, cause)| Step { operation: Operation::Refuse(cause), origin, cost: 1 };
        if matches!(self.scopes[self.scope].unit.head, Head::BlockData) {
            self.code.initial.extend(fault.clone().map(refusal));
        }
        for &entry in &self.scopes[self.scope].entries {
            let used = |&dummy: &SymbolId| {
                if let Meaning::Variable(it) = self.symbols[dummy].meaning { Some(it) } else { None }
            };
            self.code.entries[entry].dummies = self.signatures[entry].dummies.iter().map(used).collect();
            if let Some(fault) = fault.clone() {
                self.code.entries[entry].start = self.code.steps.len() as u32;
                self.code.steps.push(refusal(fault));
            }
        }
    }
}
