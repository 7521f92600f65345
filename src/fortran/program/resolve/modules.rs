//! What Fortran 90 declares: USE, interfaces and derived types.

use super::outline::Line;
use super::scopes::{Meaning, Scope, SymbolId};
use super::typed::Typed;
use super::{Compiler, Usable};
use crate::fortran::program::code::{Array, Component, DataType, Derived, OtherPlace, UNNAMED};
use crate::fortran::program::parser::syntax::{Attributes, Base, Initial, Specification, Syntax, Use};
use crate::fortran::program::storage::{MAX_MEMORY_BYTES, MAX_RANK, Reference, View};

/// The constants of the module ISO_FORTRAN_ENV.
const STANDARD_NAMES: [(&str, i64); 12] = [
    ("INT8", 1),
    ("INT16", 2),
    ("INT32", 4),
    ("INT64", 8),
    ("REAL32", 4),
    ("REAL64", 8),
    ("REAL128", 16),
    ("INPUT_UNIT", 5),
    ("OUTPUT_UNIT", 6),
    ("ERROR_UNIT", 0),
    ("IOSTAT_END", -1),
    ("IOSTAT_EOR", -2),
];

/// The modules in which compilers keep routines that are intrinsic here.
const VENDORS: [&str; 6] = ["DFLIB", "DFPORT", "IFPORT", "MSFLIB", "PORTLIB", "F90_UNIX"];
const MAX_TYPE_DEPTH: usize = 32;

/// One of them, which a pasted fragment may use without its USE statement.
pub fn standard_constant(name: &str) -> Option<i64> {
    STANDARD_NAMES.iter().find(|known| known.0 == name).map(|known| known.1)
}

impl Compiler<'_> {
    pub(super) fn use_module(&mut self, usage: &Use) -> Usable<()> {
        let Some(&module) = self.modules.get(&usage.module) else { return self.use_standard_module(usage) };
        stacker::maybe_grow(1 << 20, 8 << 20, || self.declare(module));
        let Scope { names, fault, is_private, hidden, .. } = &self.scopes[module];
        let is_public = |name: &String, symbol: SymbolId| {
            let (attributes, is_own) = (self.symbols[symbol].attributes, self.symbols[symbol].scope == module);
            !hidden.contains(name) && (!is_own || attributes.is_public || !attributes.is_private && !is_private)
        };
        let mut found = Vec::new();
        for (local, own) in &usage.names {
            let symbol = names.get(own).ok_or_else(|| format!("the module {} has nothing named {own}", usage.module));
            found.push((local.clone(), *symbol?));
        }
        let is_renamed = |name: &String| usage.names.iter().any(|(_, own)| own == name);
        if !usage.is_only {
            let others = names.iter().filter(|&(name, &symbol)| is_public(name, symbol) && !is_renamed(name));
            found.extend(others.map(|(name, &symbol)| (name.clone(), symbol)));
        }
        fault.clone().into_iter().for_each(|(origin, cause)| self.spoil(origin, cause));
        self.terms += found.len() as u64;
        self.spend(0)?;
        for (name, symbol) in found {
            self.scopes[self.scope].names.entry(name).or_insert(symbol);
        }
        Ok(())
    }

    fn use_standard_module(&mut self, usage: &Use) -> Usable<()> {
        if usage.module != "ISO_FORTRAN_ENV" && !VENDORS.contains(&usage.module.as_str()) {
            return Err(format!("no source has the module {}", usage.module).into());
        }
        for (local, value) in usage.names.iter().filter_map(|(local, own)| Some((local, standard_constant(own)?))) {
            let symbol = self.own_symbol(local);
            (self.symbols[symbol].kind, self.symbols[symbol].meaning) =
                (Some(Ok(DataType::INTEGER)), Meaning::Number(value as u64));
        }
        Ok(())
    }

    /// PUBLIC or PRIVATE for a name of another module. Says whether it is one.
    pub(super) fn hand_on(&mut self, name: &str, attributes: Attributes) -> bool {
        let is_foreign = self.find(name).is_some_and(|symbol| self.symbols[symbol].scope != self.scope);
        self.scopes[self.scope].hidden.extend((is_foreign && attributes.is_private).then(|| name.to_owned()));
        is_foreign
    }

    pub(super) fn interfaces(&mut self) {
        let unit = self.scopes[self.scope].unit;
        for (name, kind) in &unit.interfaces {
            let symbol = self.own_symbol(name);
            self.symbols[symbol].attributes.is_external = true;
            kind.as_ref().inspect(|kind| self.set_type(symbol, kind, None));
        }
        for (name, specifics) in &unit.generics {
            let earlier = self.find(name).map(|symbol| self.symbols[symbol].meaning.clone());
            let earlier = if let Some(Meaning::Generic(earlier)) = earlier { earlier } else { Vec::new() };
            let symbol = self.own_symbol(name);
            self.symbols[symbol].meaning = Meaning::Generic([&specifics[..], &earlier].concat());
        }
    }

    pub(super) fn derived_type(&mut self, name: &str, lines: Vec<&Line>) {
        let (symbol, index) = (self.own_symbol(name), self.code.derived.len());
        self.code.derived.push(Derived::default());
        // The access of a type is not kept, and to hide one would be the worse mistake.
        self.symbols[symbol].attributes.is_public = true;
        let meaning = self.components(name, index, lines).map(Meaning::Type);
        self.symbols[symbol].meaning =
            meaning.unwrap_or_else(|cause| Meaning::Unusable(crate::message::message!["in the type {name}, ", cause]));
    }

    fn components(&mut self, own_name: &str, index: usize, lines: Vec<&Line>) -> Usable<DataType> {
        let (mut derived, mut size, mut initials) = (Derived::default(), 0_u64, Vec::new());
        for line in lines {
            let declaration = match &line.syntax {
                Syntax::Specification(Specification::Declaration(declaration)) => declaration,
                Syntax::Specification(Specification::Idle) => continue,
                Syntax::Broken(cause) => return Err(cause.as_str().into()),
                _ => return Err("only components are understood".into()),
            };
            let Attributes { is_pointer, is_allocatable, .. } = declaration.attributes;
            for (kind, entity) in declaration.entities.iter().filter_map(|it| Some((declaration.kind.as_ref()?, it))) {
                let kind = match &kind.base {
                    // Its size is put in once it is known.
                    Base::Derived(name) if name == own_name && (is_pointer || is_allocatable) => {
                        DataType::Derived(index as u32, 0)
                    }
                    base => self.data_type(base, entity.size.as_ref().unwrap_or(&kind.size))?,
                };
                let length = kind.size().ok_or("a text has no constant length")?;
                let dimensions = entity.dimensions.as_deref().or(declaration.dimensions.as_deref()).unwrap_or_default();
                let first = Reference::alone(size.next_multiple_of(if kind.is_text() { 1 } else { 4 }) as u32, length);
                let view = match is_pointer || is_allocatable {
                    true => View::packed(
                        first.part(0, View::bytes_for(dimensions.len())),
                        dimensions.iter().map(|_| (1, 1)),
                    ),
                    false => View::packed(first, self.constant_bounds(dimensions).ok_or("bounds are no constants")?),
                };
                size = u64::from(first.address).saturating_add(view.bytes());
                if size > MAX_MEMORY_BYTES || dimensions.len() > MAX_RANK {
                    return Err("a component is past the limit of size or of rank".into());
                }
                let component = Component { name: entity.name.clone(), kind, view, is_pointer, is_allocatable };
                let inner = self.definition_of(kind).filter(|_| !component.is_indirect());
                derived.is_deep |= is_allocatable || inner.is_some_and(|inner| inner.is_deep);
                derived.depth = derived.depth.max(inner.map_or(0, |inner| inner.depth + 1));
                match &entity.initial {
                    Initial::Value(value) => initials.push((view, kind, self.constant(value)?)),
                    Initial::Data(_) => return Err("a component has values between slashes".into()),
                    Initial::None if component.is_indirect() => {}
                    Initial::None => initials.extend(self.prototype(kind).map(|value| (view, kind, value))),
                }
                derived.components.push(component);
            }
        }
        if derived.depth > MAX_TYPE_DEPTH {
            return Err(format!("types lie more than the limit of {MAX_TYPE_DEPTH} deep").into());
        }
        let own = DataType::Derived(index as u32, size.max(1).next_multiple_of(4) as u32);
        let recurring = derived.components.iter_mut().filter(|it| it.kind == DataType::Derived(index as u32, 0));
        recurring.for_each(|component| component.kind = own);
        derived.prototype = (!initials.is_empty()).then(|| self.reserve(size + 4)).transpose()?;
        for (view, kind, value) in initials {
            let view = view.placed(derived.prototype.unwrap_or_default() + view.first.address);
            let target = match view.rank {
                0 => Typed::variable(OtherPlace::Known(view.first).into(), kind),
                rank => self.elements(Array::Fixed(view.into(), UNNAMED), kind, rank),
            };
            self.initialise(target, value)?;
        }
        self.code.derived[index] = derived;
        Ok(own)
    }

    pub(super) fn definition_of(&self, kind: DataType) -> Option<&Derived> {
        if let DataType::Derived(index, _) = kind { self.code.derived.get(index as usize) } else { None }
    }

    /// The initial value of a derived type, if it has one.
    pub(super) fn prototype(&self, kind: DataType) -> Option<Typed> {
        let place = Reference::alone(self.definition_of(kind)?.prototype?, kind.size()?);
        Some(Typed::variable(OtherPlace::Known(place).into(), kind))
    }
}
