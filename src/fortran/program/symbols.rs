//! The names of a program: their types, their dimensions and the values of its constants.

use std::collections::BTreeMap;

use super::code::{Bounds, Declared, Term};
use super::syntax::{Argument, Base, Declaration, Entity, Expression, ImplicitRule, Size};
use super::variables;
use crate::fortran::format::{Datum, Type};

const MAX_RANK: usize = 7;
const MAX_LENGTH: i64 = 32_767;
const MAX_NAMES: usize = 10_000;
/// The kinds that the module ISO_FORTRAN_ENV names, and its number for the standard input.
const STANDARD_NAMES: [(&str, i64); 8] = [
    ("INT8", 1),
    ("INT16", 2),
    ("INT32", 4),
    ("INT64", 8),
    ("REAL32", 4),
    ("REAL64", 8),
    ("INPUT_UNIT", 5),
    ("IOSTAT_END", -1),
];

/// What is wrong with a name is kept until it is used, because a pasted COMMON has many that never are.
pub(super) type Usable<T> = Result<T, String>;

#[derive(Clone, Default)]
struct Symbol {
    kind: Option<Usable<Type>>,
    dimensions: Option<Vec<Argument>>,
    constant: Option<Usable<(Datum, Type)>>,
    /// Its index among the variables, once it has been used.
    variable: Option<usize>,
}

pub(super) struct Symbols {
    by_name: BTreeMap<String, Symbol>,
    /// By first letter.
    implicit: BTreeMap<char, Usable<Type>>,
    pub(super) variables: Vec<Declared>,
    /// The room that the arrays in use take, where their bounds are constant.
    elements: usize,
    /// Whether the bounds of an array are being looked up.
    is_bounding: bool,
}

impl Symbols {
    pub(super) fn new() -> Self {
        let usual = |letter| (letter, Ok(if ('I'..='N').contains(&letter) { Type::Integer(4) } else { Type::Real(4) }));
        let implicit = ('A'..='Z').chain(['$']).map(usual).collect();
        Self { by_name: BTreeMap::new(), implicit, variables: Vec::new(), elements: 0, is_bounding: false }
    }

    pub(super) fn set_implicit(&mut self, rules: &[ImplicitRule]) -> Usable<()> {
        if !self.variables.is_empty() {
            return Err("IMPLICIT must come before the executable statements".into());
        } else if rules.is_empty() {
            self.implicit.clear();
        }
        for (base, size, ranges) in rules {
            let kind = self.sized(*base, size);
            self.implicit
                .extend(ranges.iter().flat_map(|&(first, last)| first..=last).map(|letter| (letter, kind.clone())));
        }
        Ok(())
    }

    fn sized(&mut self, base: Base, size: &Size) -> Usable<Type> {
        let size = match size {
            Size::Usual => {
                if base == Base::Character {
                    1
                } else {
                    4
                }
            }
            Size::Stated(size) => self.constant_integer(size)?,
            Size::Assumed => return Err("its length is (*): give it the length that the caller's variable has".into()),
        };
        match (base, size) {
            (Base::Complex, _) => {
                Err("it is COMPLEX: declare it REAL with a first dimension of 2, and read both parts".into())
            }
            (Base::Integer, 1 | 2 | 4 | 8) => Ok(Type::Integer(size as u8)),
            (Base::Real, 4 | 8 | 16) => Ok(Type::Real(size as u8)),
            (Base::Logical, 1 | 2 | 4 | 8) => Ok(Type::Logical(size as u8)),
            (Base::Character, 1..=MAX_LENGTH) => Ok(Type::Character(size as u16)),
            (Base::Character, _) => Err(format!("its length of {size} is not from 1 to the limit of {MAX_LENGTH}")),
            _ => Err(format!("its type has no size of {size} bytes")),
        }
    }

    pub(super) fn declare(&mut self, declaration: &Declaration, entity: &Entity) -> Usable<()> {
        let name = &entity.name;
        let mut symbol = self.by_name.get(name).cloned().unwrap_or_default();
        let dimensions = entity.dimensions.as_ref().or(declaration.dimensions.as_ref());
        if symbol.variable.is_some() {
            return Err(format!("{name} is declared after it has been used"));
        } else if self.by_name.len() >= MAX_NAMES {
            return Err(format!("there are more names than the limit of {MAX_NAMES}"));
        } else if declaration.kind.is_some() && symbol.kind.is_some()
            || dimensions.is_some() && symbol.dimensions.is_some()
        {
            return Err(format!("{name} is declared twice"));
        }
        symbol.dimensions = symbol.dimensions.or(dimensions.cloned());
        if let Some((base, size)) = &declaration.kind {
            let size = entity.size.as_ref().unwrap_or(size);
            let is_fitted = matches!(size, Size::Assumed) && *base == Base::Character;
            // A constant of assumed length is as long as its value, which a length of 0 stands for.
            symbol.kind = Some(if is_fitted { Ok(Type::Character(0)) } else { self.sized(*base, size) });
        }
        if declaration.is_constant {
            let kind = symbol.kind.clone().unwrap_or_else(|| self.implicit_type(name));
            symbol.constant = Some(match &entity.values[..] {
                [(_, value)] if symbol.dimensions.is_none() => kind.and_then(|kind| self.constant_of(value, kind)),
                _ => Err("only a scalar can be a constant".into()),
            });
        }
        if let Some(size) = symbol.dimensions.as_deref().and_then(|dimensions| self.constant_size(dimensions)) {
            variables::admit(name, size, 0)?;
        }
        self.by_name.insert(name.clone(), symbol);
        Ok(())
    }

    /// The number of elements, if nothing but constants decide it.
    fn constant_size(&mut self, dimensions: &[Argument]) -> Option<usize> {
        dimensions.iter().try_fold(1_usize, |size, dimension| {
            let mut value = |bound: &Expression| self.constant_integer(bound).ok();
            let (first, last) = match dimension {
                Argument::Value(last) => (1, value(last)?),
                Argument::Range([Some(first), Some(last), None]) => (value(first)?, value(last)?),
                _ => return None,
            };
            Some(size.saturating_mul(variables::extent(first, last)))
        })
    }

    fn implicit_type(&self, name: &str) -> Usable<Type> {
        let kind = name.chars().next().and_then(|letter| self.implicit.get(&letter));
        kind.cloned().unwrap_or_else(|| Err("it has no type, and IMPLICIT NONE gives it none".into()))
    }

    /// The value of a named constant.
    pub(super) fn constant(&self, name: &str) -> Option<Usable<(Datum, Type)>> {
        let standard = || {
            STANDARD_NAMES
                .iter()
                .find(|known| known.0 == name)
                .map(|known| Ok((Datum::Integer(known.1), Type::Integer(4))))
        };
        let found = self.by_name.get(name).map_or_else(standard, |symbol| symbol.constant.clone());
        found.map(|found| found.map_err(|cause| format!("the constant {name} cannot be used: {cause}")))
    }

    pub(super) fn is_array(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|symbol| symbol.dimensions.is_some())
    }

    pub(super) fn is_text(&self, name: &str) -> bool {
        let kind =
            self.by_name.get(name).and_then(|symbol| symbol.kind.clone()).unwrap_or_else(|| self.implicit_type(name));
        matches!(kind, Ok(Type::Character(_)))
    }

    /// The index of a variable, which is made at its first use.
    pub(super) fn variable(&mut self, name: &str) -> Usable<usize> {
        let symbol = match self.by_name.get(name) {
            Some(Symbol { variable: Some(index), .. }) => return Ok(*index),
            Some(Symbol { constant: Some(_), .. }) => {
                return Err(format!("{name} is a constant, and cannot be given a value"));
            }
            other => other.cloned().unwrap_or_default(),
        };
        let kind = match symbol.kind.clone().unwrap_or_else(|| self.implicit_type(name)) {
            Ok(Type::Character(0)) => self.sized(Base::Character, &Size::Assumed),
            other => other,
        };
        let kind = kind.map_err(|cause| format!("{name} cannot be used: {cause}"))?;
        let declared = symbol.dimensions.as_deref().unwrap_or_default();
        let is_allocatable = declared.iter().any(|dimension| matches!(dimension, Argument::Range([_, None, _])));
        let dimensions = match is_allocatable {
            true => vec![(Term::integer(1), None); declared.len().min(MAX_RANK + 1)],
            false => self.bounds(name, declared)?,
        };
        if let Some(size) = self.constant_size(declared) {
            self.elements += variables::admit(name, size.saturating_mul(variables::weight(kind)), self.elements)?;
        }
        let index = self.add(name, kind, dimensions, is_allocatable)?;
        self.by_name.insert(name.to_owned(), Symbol { variable: Some(index), ..symbol });
        Ok(index)
    }

    pub(super) fn add(
        &mut self,
        name: &str,
        kind: Type,
        dimensions: Vec<Bounds>,
        is_allocatable: bool,
    ) -> Usable<usize> {
        if dimensions.len() > MAX_RANK {
            return Err(format!("{name} has more dimensions than the limit of {MAX_RANK}"));
        } else if self.variables.len() >= MAX_NAMES {
            return Err(format!("there are more names than the limit of {MAX_NAMES}"));
        }
        let (name, is_auxiliary) = (name.to_owned(), name.is_empty());
        self.variables.push(Declared {
            name,
            kind,
            dimensions,
            is_allocatable,
            has_row_loop: false,
            is_taken_whole: false,
            is_used: false,
            is_assigned: false,
            is_listed: false,
            is_auxiliary,
        });
        Ok(self.variables.len() - 1)
    }

    pub(super) fn bounds(&mut self, name: &str, dimensions: &[Argument]) -> Usable<Vec<Bounds>> {
        if dimensions.is_empty() {
            return Ok(Vec::new());
        } else if std::mem::replace(&mut self.is_bounding, true) {
            return Err(format!("the bounds of an array cannot depend on {name}, which is an array"));
        }
        let mut bounds = |(index, dimension): (usize, &Argument)| {
            let (first, last) = match dimension {
                Argument::Value(last) => (None, Some(last)),
                Argument::Range([first @ Some(_), last @ Some(_), None]) => (first.as_ref(), last.as_ref()),
                Argument::Open(first) if index + 1 == dimensions.len() => (first.as_ref(), None),
                _ => return Err(format!("{name} needs bounds; only its last may be *")),
            };
            let first = first.map_or(Ok(Term::integer(1)), |first| self.integer_term(first))?;
            Ok((first, last.map(|last| self.integer_term(last)).transpose()?))
        };
        let found = dimensions.iter().enumerate().map(&mut bounds).collect();
        self.is_bounding = false;
        found
    }

    /// Whether an expression has no name in it but those of constants and functions.
    pub(super) fn is_constant(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Reference(reference) if reference.groups.is_empty() => self.constant(&reference.name).is_some(),
            Expression::Reference(reference) => {
                let is_value =
                    |argument: &Argument| matches!(argument, Argument::Value(value) if self.is_constant(value));
                !self.is_array(&reference.name) && reference.groups.iter().flatten().all(is_value)
            }
            Expression::Negative(inner) | Expression::Not(inner) => self.is_constant(inner),
            Expression::Chain(first, others) => {
                self.is_constant(first) && others.iter().all(|(_, other)| self.is_constant(other))
            }
            _ => true,
        }
    }
}
