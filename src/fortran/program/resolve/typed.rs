//! An expression with its type and its rank, and the conversions between types.

use super::{Compiler, Usable};
use crate::fortran::program::code::{Array, ComplexTerm, DataType, Operand, OtherPlace, Place, Term, UNNAMED, Value};
use crate::fortran::program::intrinsics::{Binary, ComplexPart, ComplexUnary, Precision, Unary};
use crate::fortran::program::storage::{Cell, Reference};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// All or part of a variable, which a routine or a READ may change.
    Variable,
    /// The same with a vector subscript.
    Scattered,
    Literal,
    /// A binary, octal or hexadecimal constant, whose bits suit any type.
    Typeless,
    Computed,
}

/// For an array, `value` is that of one element, and `operands` are the arrays that it takes elements from.
#[derive(Clone)]
pub struct Typed {
    pub value: Value,
    pub kind: DataType,
    pub operands: Vec<Operand>,
    pub rank: usize,
    pub form: Form,
}

impl Typed {
    pub fn computed(value: Value, kind: DataType) -> Self {
        Self { value, kind, operands: Vec::new(), rank: 0, form: Form::Computed }
    }

    pub fn number(term: impl Into<Term>, kind: DataType) -> Self {
        Self::computed(Value::Number(term.into()), kind)
    }

    pub fn integer(value: i64) -> Self {
        Self::number(Term::integer(value), DataType::INTEGER)
    }

    pub fn variable(place: Place, kind: DataType) -> Self {
        Self { form: Form::Variable, ..Self::computed(Value::Stored(place), kind) }
    }

    /// Another value for each of the same elements.
    pub fn map(self, kind: DataType, change: impl FnOnce(Value) -> Value) -> Self {
        Self { value: change(self.value), kind, form: Form::Computed, ..self }
    }

    pub fn is_constant(&self) -> bool {
        match &self.value {
            Value::Number(term) => matches!(term, Term::Constant(_)),
            Value::Complex(ComplexTerm::Parts(parts)) => matches!(**parts, [Term::Constant(_), Term::Constant(_)]),
            _ => self.form == Form::Literal,
        }
    }

    pub fn cell(&self) -> Cell {
        self.kind.cell().unwrap_or(Cell::Integer4)
    }

    /// For a type that is no complex number, text or derived type.
    pub fn term(self) -> Term {
        let cell = self.cell();
        self.value.term(cell)
    }

    pub fn complex(self) -> ComplexTerm {
        self.value.complex(self.kind)
    }
}

impl Value {
    pub(super) fn term(self, cell: Cell) -> Term {
        match self {
            Self::Number(term) => term,
            Self::Stored(place) => Term::Load(cell, place),
            Self::Complex(whole) => part(ComplexPart::Real, Precision::of(cell), whole),
        }
    }

    pub(super) fn complex(self, kind: DataType) -> ComplexTerm {
        match (self, kind) {
            (Self::Complex(term), _) => term,
            (Self::Stored(place), DataType::Complex(size)) => ComplexTerm::Load(size, place),
            (real, _) => ComplexTerm::Parts([real.term(kind.cell().unwrap_or(Cell::Real8)), Term::Constant(0)].into()),
        }
    }
}

pub fn part(part: ComplexPart, precision: Precision, whole: ComplexTerm) -> Term {
    match (part, whole) {
        (ComplexPart::Real, ComplexTerm::Parts(parts)) if matches!(parts[1], Term::Constant(_)) => {
            let [real, _] = *parts;
            real
        }
        (_, whole) => Term::OfComplex(part, precision, whole.into()),
    }
}

/// Constants are worked out at once.
pub fn unary(operation: Unary, operand: Term) -> Term {
    match operand {
        Term::Constant(value) if let Ok(result) = operation.apply(value) => Term::Constant(result),
        _ => Term::Unary(operation, operand.into()),
    }
}

pub fn binary(operation: Binary, left: Term, right: Term) -> Term {
    match (&left, &right) {
        (Term::Constant(i), Term::Constant(j)) if let Ok(result) = operation.apply(*i, *j) => Term::Constant(result),
        _ => Term::Binary(operation, [left, right].into()),
    }
}

pub fn recast(term: Term, from: Cell, to: Cell) -> Term {
    let is_widening = from.is_real() == to.is_real() && from.size() <= to.size();
    if is_widening { term } else { unary(Unary::Convert(from, to), term) }
}

impl Compiler<'_> {
    /// A place on the stack, which the statement must release.
    pub(super) fn stacked(&mut self, place: OtherPlace) -> Place {
        self.needs.has_stack = true;
        place.into()
    }

    /// Where a value is, once it has been put somewhere.
    pub(super) fn place_of(&mut self, value: Value, kind: DataType) -> Place {
        match value {
            Value::Stored(place) => place,
            other => self.stacked(OtherPlace::Copy(other, kind)),
        }
    }

    /// An array, taken element by element.
    pub(super) fn elements(&mut self, array: Array, kind: DataType, rank: usize) -> Typed {
        let (slot, variable) = (self.slot(Reference::BYTES), array.variable());
        let form = if variable.is_some() { Form::Variable } else { Form::Computed };
        self.needs.has_stack |= variable.is_none();
        let value = Value::Stored(Place::Bound(slot, variable.unwrap_or(UNNAMED)));
        Typed { value, kind, operands: vec![Operand { slot, array }], rank, form }
    }

    pub(super) fn array_of(&mut self, Typed { value, kind, mut operands, rank, form }: Typed) -> Array {
        let is_own = |slot: u32, operands: &[Operand]| matches!(operands, [only] if only.slot == slot);
        match value {
            _ if rank == 0 => Array::Scalar(self.place_of(value, kind)),
            Value::Stored(Place::Bound(slot, _)) if is_own(slot, &operands) => operands.remove(0).array,
            Value::Stored(place) if form == Form::Variable && operands.len() == 1 => {
                Array::Parts(operands.remove(0).into(), place)
            }
            _ => {
                self.needs.has_stack = true;
                Array::Computed(operands, value.into(), kind)
            }
        }
    }

    /// Takes the arrays out of the parts of one expression, and gives them with its rank. Beside an array, a scalar is
    /// worked out only once.
    pub(super) fn gather(&mut self, parts: &mut [Typed]) -> Usable<(Vec<Operand>, usize)> {
        let (mut operands, rank) = (Vec::new(), parts.iter().map(|part| part.rank).max().unwrap_or(0));
        for part in parts.iter_mut().filter(|_| rank > 0) {
            if part.rank == 0 && !part.is_constant() && part.form != Form::Variable {
                let (slot, placeholder) = (self.slot(Reference::BYTES), Value::Number(Term::Constant(0)));
                let once = OtherPlace::Copy(std::mem::replace(&mut part.value, placeholder), part.kind);
                operands.push(Operand { slot, array: Array::Scalar(self.stacked(once)) });
                part.value = Value::Stored(Place::Bound(slot, UNNAMED));
            } else if part.rank != 0 && part.rank != rank {
                return Err("arrays of different ranks are combined".into());
            }
            operands.append(&mut part.operands);
            part.rank = 0;
        }
        Ok((operands, rank))
    }

    /// Builds a scalar expression from parts that may be arrays.
    pub(super) fn elemental(
        &mut self,
        mut parts: Vec<Typed>,
        build: impl FnOnce(&mut Self, Vec<Typed>) -> Usable<Typed>,
    ) -> Usable<Typed> {
        let (operands, rank) = self.gather(&mut parts)?;
        let scalar = build(self, parts)?;
        Ok(Typed { operands, rank, form: Form::Computed, ..scalar })
    }

    /// What assignment makes of a value. A text keeps its length.
    pub(super) fn converted(&mut self, typed: Typed, to: DataType) -> Usable<Typed> {
        use DataType::{Character, Complex, Derived, Integer, Logical, Real};
        let (from, own) = (typed.kind, typed.cell());
        let Some(cell) = to.cell().filter(|_| from != to && !matches!(from, Derived(..))) else {
            return if from.is_like(to) {
                Ok(typed)
            } else {
                Err(format!("{from} is put where {to} is needed").into())
            };
        };
        Ok(match (from, to) {
            // The bytes are taken as they are.
            _ if from.is_text() || typed.form == Form::Typeless && cell.is_real() => {
                let length = Term::integer(to.size().unwrap_or(0).into());
                let bytes = self.place_of(typed.value, from);
                let place = self.stacked(OtherPlace::Resized(bytes, length));
                Typed { value: Value::Stored(place), kind: to, form: Form::Computed, ..typed }
            }
            (Integer(_), Integer(size) | Logical(size)) if typed.form == Form::Typeless => {
                let unused = 64 - 8 * u32::from(size);
                Typed::number(Term::integer((typed.term().as_integer().unwrap_or(0) << unused) >> unused), to)
            }
            (Complex(_), Complex(_)) => typed.map(to, |value| match value.complex(from) {
                ComplexTerm::Parts(parts) => ComplexTerm::Parts(parts.map(|it| recast(it, own, cell)).into()).into(),
                whole => ComplexTerm::Unary(ComplexUnary::Keep, Precision::of(cell), whole.into()).into(),
            }),
            (Complex(_), Integer(_) | Real(_)) => typed.map(to, |it| {
                Value::Number(recast(part(ComplexPart::Real, Precision::of(own), it.complex(from)), own, cell))
            }),
            (Integer(_) | Real(_), Complex(_)) => typed
                .map(to, |it| ComplexTerm::Parts([recast(it.term(own), own, cell), Term::Constant(0)].into()).into()),
            (Integer(_) | Real(_), Integer(_) | Real(_)) | (Integer(_) | Logical(_), Integer(_) | Logical(_)) => {
                typed.map(to, |value| Value::Number(recast(value.term(own), own, cell)))
            }
            (Character(_) | Derived(..) | Integer(_) | Real(_) | Complex(_) | Logical(_), _) => {
                return Err(format!("{from} is put where {to} is needed").into());
            }
        })
    }
}

impl From<ComplexTerm> for Value {
    fn from(term: ComplexTerm) -> Self {
        Self::Complex(term)
    }
}
