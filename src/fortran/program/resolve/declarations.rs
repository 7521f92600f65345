//! What the declarations of a unit say of its names.

use super::outline::Head;
use super::scopes::{Meaning, SymbolId};
use super::{Compiler, Usable};
use crate::fortran::program::code::{ComplexTerm, DataType, Term, Value};
use crate::fortran::program::intrinsics::Complex;
use crate::fortran::program::parser::syntax::{
    Action, Attributes, Base, Boundary, Declaration, Designator, Entity, Expression, Initial, Item, Part, Size,
    Specification, Syntax, TypeName,
};

const MAX_LENGTH: i64 = 1 << 24;

impl Compiler<'_> {
    /// A module is declared before the first unit that uses it.
    pub(super) fn declare(&mut self, scope: usize) {
        if !std::mem::replace(&mut self.scopes[scope].is_declared, true) {
            self.scopes[scope].host.inspect(|&host| self.declare(host));
            self.within(scope, Self::declarations);
        }
    }

    fn declarations(&mut self) {
        let unit = self.scopes[self.scope].unit;
        let (mut lines, mut has_executed, mut initialised) = (unit.lines.iter(), false, Vec::new());
        while let Some(line) = lines.next() {
            (self.origin, self.needs) = (line.origin, Default::default());
            let outcome = match &line.syntax {
                Syntax::Specification(Specification::Declaration(it)) => self.declaration(it, &mut initialised),
                Syntax::Specification(specification) => self.specification(specification),
                Syntax::Boundary(Boundary::Type(name)) => {
                    let body =
                        lines.by_ref().take_while(|it| !matches!(it.syntax, Syntax::Boundary(Boundary::EndType)));
                    self.derived_type(name, body.collect());
                    Ok(())
                }
                // It may have been a declaration, without which nothing in the unit can be trusted.
                Syntax::Broken(cause) if !has_executed => Err(cause.as_str().into()),
                Syntax::Action(Action::Assign(Designator { name, parts }, _))
                    if matches!(parts[..], [Part::Arguments(_)]) =>
                {
                    has_executed |= self.find(name).is_some_and(|symbol| self.rank_of(symbol) > 0);
                    Ok(())
                }
                Syntax::Action(_) | Syntax::Structure(_) => {
                    has_executed = true;
                    Ok(())
                }
                _ => Ok(()),
            };
            outcome.unwrap_or_else(|cause| self.spoil(line.origin, cause));
        }
        self.interfaces();
        if let Head::Routine(heading) = &unit.head
            && let (Some(kind), Some(result)) =
                (&heading.kind, self.signatures[self.scopes[self.scope].entries[0]].result)
        {
            self.set_type(result, kind, None);
        }
        self.associate();
        self.body
            .initialised
            .extend(initialised.into_iter().map(|(symbol, origin, initial)| (self.scope, symbol, origin, initial)));
    }

    fn specification(&mut self, specification: &Specification) -> Usable<()> {
        match specification {
            Specification::Use(usage) => return self.use_module(usage),
            Specification::Implicit(rules) if rules.is_empty() => {
                let none = |letter| (letter, Err("it has no type, and IMPLICIT NONE gives it none".into()));
                self.scopes[self.scope].implicit.extend(('A'..='Z').map(none));
            }
            Specification::Implicit(rules) => {
                for (kind, ranges) in rules {
                    let kind = self.data_type(&kind.base, &kind.size);
                    let letters = ranges
                        .iter()
                        .flat_map(|&(first, last)| first..=last.min('Z'))
                        .chain(ranges.iter().map(|it| it.1));
                    self.scopes[self.scope].implicit.extend(letters.map(|letter| (letter, kind.clone())));
                }
            }
            Specification::Common(blocks) => {
                for entity in blocks.iter().flat_map(|block| &block.1) {
                    self.entity(&Declaration::default(), entity);
                }
            }
            Specification::Namelist(groups) => {
                for (name, members) in groups {
                    let symbol = self.own_symbol(name);
                    match &mut self.symbols[symbol].meaning {
                        Meaning::Namelist(earlier) => earlier.extend(members.iter().cloned()),
                        other => *other = Meaning::Namelist(members.clone()),
                    }
                }
            }
            Specification::Data(groups) => groups.iter().for_each(|(items, _)| self.save_all_of(items)),
            Specification::Declaration(_)
            | Specification::Equivalence(_)
            | Specification::Format(_)
            | Specification::Idle => {}
        }
        Ok(())
    }

    fn save_all_of(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::Value(Expression::Designator(designator)) => {
                    let symbol = self.symbol(&designator.name);
                    self.symbols[symbol].attributes.is_saved = true;
                }
                Item::Loop(inner, _) => self.save_all_of(inner),
                Item::Value(_) => {}
            }
        }
    }

    fn declaration(
        &mut self,
        declaration: &Declaration,
        initialised: &mut Vec<(SymbolId, super::Origin, Initial)>,
    ) -> Usable<()> {
        let (scope, attributes) = (&mut self.scopes[self.scope], declaration.attributes);
        if declaration.entities.is_empty() {
            scope.saves_all |= attributes.is_saved;
            scope.is_private |= attributes.is_private;
        }
        for entity in &declaration.entities {
            if declaration.kind.is_none()
                && (attributes.is_public || attributes.is_private)
                && self.hand_on(&entity.name, attributes)
            {
                continue;
            }
            let symbol = self.entity(declaration, entity);
            match &entity.initial {
                Initial::None => {}
                Initial::Value(value) if attributes.is_constant => {
                    let meaning = self.constant_meaning(symbol, value);
                    self.symbols[symbol].meaning = meaning.unwrap_or_else(Meaning::Unusable);
                }
                initial => {
                    self.symbols[symbol].attributes.is_saved = true;
                    initialised.push((symbol, self.origin, initial.clone()));
                }
            }
        }
        Ok(())
    }

    pub(super) fn entity(&mut self, declaration: &Declaration, entity: &Entity) -> SymbolId {
        let id = self.own_symbol(&entity.name);
        declaration.kind.as_ref().inspect(|kind| self.set_type(id, kind, entity.size.as_ref()));
        let (symbol, more) = (&mut self.symbols[id], declaration.attributes);
        if let Some(dimensions) = entity.dimensions.as_ref().or(declaration.dimensions.as_ref()) {
            let is_repeated =
                symbol.dimensions.as_ref().is_some_and(|it| format!("{it:?}") != format!("{dimensions:?}"));
            if is_repeated {
                symbol.meaning = Meaning::Unusable(format!("{} is declared twice", entity.name).into());
            }
            symbol.dimensions = Some(dimensions.clone());
        }
        let old = symbol.attributes;
        symbol.attributes = Attributes {
            is_constant: old.is_constant | more.is_constant,
            is_allocatable: old.is_allocatable | more.is_allocatable,
            is_pointer: old.is_pointer | more.is_pointer,
            is_saved: old.is_saved | more.is_saved,
            is_external: old.is_external | more.is_external,
            is_intrinsic: old.is_intrinsic | more.is_intrinsic,
            is_private: old.is_private | more.is_private,
            is_public: old.is_public | more.is_public,
            is_optional: old.is_optional | more.is_optional,
            is_by_value: old.is_by_value | more.is_by_value,
        };
        id
    }

    /// `own_size` follows the name, as in `TITLE*72`.
    pub(super) fn set_type(&mut self, id: SymbolId, kind: &TypeName, own_size: Option<&Size>) {
        let size = own_size.unwrap_or(&kind.size);
        let mut found = self.data_type(&kind.base, size);
        let symbol = &mut self.symbols[id];
        if symbol.kind.as_ref().is_some_and(|earlier| earlier.as_ref().ok() != found.as_ref().ok()) {
            found = Err("it is declared twice".into());
        }
        symbol.length = matches!(found, Ok(DataType::Character(None))).then(|| size.clone());
        symbol.kind = Some(found);
    }

    pub(super) fn data_type(&mut self, base: &Base, size: &Size) -> Usable<DataType> {
        let bytes = match (base, size) {
            (Base::Derived(name), _) => {
                return match self.find(name).map(|symbol| &self.symbols[symbol].meaning) {
                    Some(Meaning::Type(kind)) => Ok(*kind),
                    Some(Meaning::Unusable(cause)) => Err(cause.clone()),
                    _ => Err(format!("no type is named {name}").into()),
                };
            }
            (Base::Character, Size::Usual) => 1,
            (Base::Character, Size::Assumed) => return Ok(DataType::Character(None)),
            (Base::Character, Size::Bytes(length)) => match self.constant_integer(length) {
                Ok(length) => length,
                Err(_) => return Ok(DataType::Character(None)),
            },
            (Base::Complex, Size::Bytes(size)) => self.constant_integer(size)? / 2,
            (_, Size::Bytes(size) | Size::Kind(size)) => self.constant_integer(size)?,
            _ => 4,
        };
        sized(base, bytes)
    }

    /// A number is known from here on. Any other constant is a variable that gets its value at the start.
    fn constant_meaning(&mut self, symbol: SymbolId, expression: &Expression) -> Usable<Meaning> {
        let (kind, value) = (self.type_of(symbol)?, self.constant(expression)?);
        if kind == DataType::Character(None) {
            (self.symbols[symbol].kind, self.symbols[symbol].length) = (Some(Ok(value.kind)), None);
        }
        let value = self.converted(value, kind)?;
        match &value.value {
            _ if self.rank_of(symbol) > 0 => {}
            Value::Number(Term::Constant(bits)) => return Ok(Meaning::Number(*bits)),
            Value::Complex(ComplexTerm::Parts(parts))
                if let [Term::Constant(real), Term::Constant(imaginary)] = **parts =>
            {
                return Ok(Meaning::Complex(Complex {
                    real: f64::from_bits(real),
                    imaginary: f64::from_bits(imaginary),
                }));
            }
            _ => {}
        }
        self.symbols[symbol].attributes.is_saved = true;
        let variable = self.variable(symbol)?;
        self.code.variables[variable as usize].uses.is_hidden = true;
        let target = self.whole(variable);
        self.initialise(target, value).map(|()| Meaning::Variable(variable))
    }
}

/// A type by the bytes of a value, or of a part of a complex one.
pub fn sized(base: &Base, bytes: i64) -> Usable<DataType> {
    match (base, bytes) {
        (Base::Integer, 1 | 2 | 4 | 8) => Ok(DataType::Integer(bytes as u8)),
        (Base::Logical, 1 | 2 | 4 | 8) => Ok(DataType::Logical(bytes as u8)),
        (Base::Real, 4 | 8) => Ok(DataType::Real(bytes as u8)),
        (Base::Real, 10 | 16) => Ok(DataType::Real(16)),
        (Base::Complex, 4 | 8) => Ok(DataType::Complex(bytes as u8)),
        (Base::Complex, 10 | 16) => Ok(DataType::Complex(16)),
        (Base::Character, ..=MAX_LENGTH) => Ok(DataType::Character(Some(bytes.max(0) as u32))),
        (Base::Character, _) => Err(format!("its length of {bytes} is past the limit of {MAX_LENGTH}").into()),
        _ => Err(format!("its type has no size of {bytes} bytes").into()),
    }
}
