//! Constants and operators.

use super::declarations::sized;
use super::typed::{Form, Typed, binary, unary};
use super::{Compiler, Usable};
use crate::fortran::program::code::{Array, ComplexTerm, DataType, OtherPlace, Place, Query, Term, Value};
use crate::fortran::program::intrinsics::{Binary, ComplexBinary, ComplexUnary, Precision, Relation, Unary};
use crate::fortran::program::parser::syntax::{Base, Expression, Operator};
use crate::fortran::program::storage::{Cell, Reference};

/// The type in which two numbers are combined. A text beside a number is a Hollerith constant.
pub fn common_type(left: &Typed, right: &Typed) -> Usable<DataType> {
    use DataType::{Character, Complex, Integer, Logical, Real};
    Ok(match (left.kind, right.kind) {
        (_, kind @ (Integer(_) | Real(_))) if left.form == Form::Typeless => kind,
        (kind @ (Integer(_) | Real(_)), _) if right.form == Form::Typeless => kind,
        (Character(_), kind) | (kind, Character(_)) if kind.cell().is_some() => kind,
        (Integer(a) | Logical(a), Integer(b) | Logical(b)) => Integer(a.max(b)),
        (Real(a), Real(b)) => Real(a.max(b)),
        (Complex(a) | Real(a), Complex(b) | Real(b)) => Complex(a.max(b)),
        (kind @ (Real(_) | Complex(_)), Integer(_)) | (Integer(_), kind @ (Real(_) | Complex(_))) => kind,
        (left, right) => return Err(format!("{left} and {right} cannot be combined").into()),
    })
}

impl Compiler<'_> {
    pub(super) fn constant(&mut self, expression: &Expression) -> Usable<Typed> {
        let outer = (std::mem::replace(&mut self.wants_constant, true), std::mem::take(&mut self.needs));
        let outcome = self.expression(expression);
        (self.wants_constant, self.needs) = outer;
        outcome
    }

    pub(super) fn constant_integer(&mut self, expression: &Expression) -> Usable<i64> {
        let value = self.constant(expression)?;
        Ok(self.whole_number(value)?.as_integer().ok_or("a constant integer is needed")?)
    }

    pub(super) fn scalar(&mut self, expression: &Expression) -> Usable<Typed> {
        Ok(Some(self.expression(expression)?)
            .filter(|it| it.rank == 0)
            .ok_or("an array is put where one value is needed")?)
    }

    /// A real is cut, as old compilers did with subscripts.
    pub(super) fn integer(&mut self, expression: &Expression) -> Usable<Term> {
        let value = self.scalar(expression)?;
        self.whole_number(value)
    }

    pub(super) fn whole_number(&mut self, value: Typed) -> Usable<Term> {
        match value.kind {
            _ if value.rank > 0 => Err("an array is put where one value is needed".into()),
            DataType::Integer(_) | DataType::Real(_) => Ok(self.converted(value, DataType::Integer(8))?.term()),
            other => Err(format!("{other} is put where an integer is needed").into()),
        }
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> Usable<Term> {
        let value = self.scalar(expression)?;
        match value.kind {
            DataType::Logical(_) | DataType::Integer(_) => Ok(value.term()),
            other => Err(format!("{other} is put where a logical is needed").into()),
        }
    }

    pub(super) fn text(&mut self, expression: &Expression) -> Usable<Place> {
        let value = self.scalar(expression)?;
        match value.value {
            Value::Stored(place) if value.kind.is_text() => Ok(place),
            _ => Err(format!("{} is put where a text is needed", value.kind).into()),
        }
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Usable<Typed> {
        self.needs.operands += 1;
        match expression {
            Expression::Number(digits, kind) => self.number(digits, kind.as_deref()),
            Expression::Logical(truth) => Ok(Typed::number(Term::Constant((*truth).into()), DataType::LOGICAL)),
            Expression::Text(text) => self.literal(text),
            Expression::Bits(bits) => {
                Ok(Typed { form: Form::Typeless, ..Typed::number(Term::Constant(*bits), DataType::Integer(8)) })
            }
            Expression::Complex(parts) => {
                let parts = [self.scalar(&parts[0])?, self.scalar(&parts[1])?];
                let size = parts.iter().map(|it| if let DataType::Real(size) = it.kind { size } else { 4 }).max();
                self.complex_of(parts, size.unwrap_or(4))
            }
            Expression::Designator(designator) => self.designator(designator),
            Expression::Excerpt(text, range) => {
                let whole = self.literal(text)?;
                self.substring(whole, range)
            }
            Expression::Bracketed(inner) => {
                let inner = self.expression(inner)?;
                Ok(Typed { form: if inner.is_constant() { inner.form } else { Form::Computed }, ..inner })
            }
            Expression::Negative(inner) => self.expression(inner).and_then(negative),
            Expression::Not(inner) => self.expression(inner).and_then(negation),
            Expression::Chain(first, others) => {
                let mut left = self.expression(first)?;
                for (operator, right) in others {
                    self.spend(1)?;
                    let calls = self.needs.calls;
                    let right = self.expression(right)?;
                    left = self.operation(*operator, left, right, self.needs.calls > calls)?;
                }
                Ok(left)
            }
            Expression::Constructor(items) => {
                let (items, kind) = self.constructor_items(items)?;
                Ok(self.elements(Array::Constructed(items), kind, 1))
            }
        }
    }

    fn number(&mut self, digits: &str, kind: Option<&Expression>) -> Usable<Typed> {
        let size = kind.map(|kind| self.constant_integer(kind)).transpose()?;
        if let Ok(whole) = digits.parse::<i64>() {
            let usual = if whole <= 1 << 31 { 4 } else { 8 };
            return Ok(Typed::number(Term::integer(whole), sized(&Base::Integer, size.unwrap_or(usual))?));
        } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(format!("{digits} is too large for an integer").into());
        }
        let usual = if digits.contains('Q') {
            16
        } else if digits.contains('D') {
            8
        } else {
            4
        };
        let (kind, digits) = (sized(&Base::Real, size.unwrap_or(usual))?, digits.replace(['D', 'Q'], "E"));
        let value = if kind == DataType::Real(4) { digits.parse::<f32>().map(f64::from) } else { digits.parse() };
        Ok(Typed::number(Term::Constant(value.map_err(|_| "a number is not understood")?.to_bits()), kind))
    }

    /// Blanks follow it in memory, as a routine may take a Hollerith constant for whole words.
    pub(super) fn literal(&mut self, text: &str) -> Usable<Typed> {
        let length = text.chars().count() as u32;
        let room = length.max(1).next_multiple_of(8);
        let address = match self.literals.get(text) {
            Some(&address) => address,
            None => {
                let address = self.reserve(room.into())?;
                self.literals.insert(text.into(), address);
                self.code.literals.push((Reference::alone(address, room), text.into()));
                address
            }
        };
        let place = OtherPlace::Known(Reference::alone(address, room).part(0, length)).into();
        Ok(Typed { form: Form::Literal, ..Typed::variable(place, DataType::Character(Some(length))) })
    }

    /// The text of a literal.
    pub(super) fn spelling(&self, typed: &Typed) -> Option<&str> {
        let Value::Stored(Place::Other(place)) = &typed.value else { return None };
        let OtherPlace::Known(place) = **place else { return None };
        let index = self.code.literals.binary_search_by_key(&place.address, |literal| literal.0.address).ok()?;
        Some(&self.code.literals[index].1)
    }

    pub(super) fn complex_of(&mut self, parts: [Typed; 2], size: u8) -> Usable<Typed> {
        let [real, imaginary] = parts.map(|part| self.converted(part, DataType::Real(size)).map(Typed::term));
        Ok(Typed::computed(ComplexTerm::Parts([real?, imaginary?].into()).into(), DataType::Complex(size)))
    }

    /// `has_call` says whether the right operand must be worked out even if the left one decides.
    pub(super) fn operation(&mut self, operator: Operator, left: Typed, right: Typed, has_call: bool) -> Usable<Typed> {
        let mut parts = [left, right];
        let (operands, rank) = self.gather(&mut parts)?;
        let [left, right] = parts;
        let scalar = match operator {
            Operator::Join => self.joined(left, right),
            Operator::Less => self.comparison(Relation::LESS, left, right),
            Operator::LessOrEqual => self.comparison(Relation::LESS_OR_EQUAL, left, right),
            Operator::Equal => self.comparison(Relation::EQUAL, left, right),
            Operator::Unequal => self.comparison(Relation::UNEQUAL, left, right),
            Operator::GreaterOrEqual => self.comparison(Relation::GREATER_OR_EQUAL, left, right),
            Operator::Greater => self.comparison(Relation::GREATER, left, right),
            Operator::And | Operator::Or | Operator::Equivalent | Operator::Inequivalent => {
                self.logic(operator, left, right, has_call)
            }
            _ => self.arithmetic(operator, left, right),
        };
        Ok(Typed { operands, rank, ..scalar? })
    }

    fn joined(&mut self, left: Typed, right: Typed) -> Usable<Typed> {
        if let (Some(left), Some(right)) = (self.spelling(&left), self.spelling(&right))
            && left.len() + right.len() < 1000
        {
            return self.literal(&[left, right].concat());
        }
        let (DataType::Character(first), DataType::Character(second)) = (left.kind, right.kind) else {
            return Err("only texts can be joined".into());
        };
        let mut parts = match self.place_of(left.value, left.kind) {
            Place::Other(other) => match *other {
                OtherPlace::Joined(parts) => parts,
                other => vec![other.into()],
            },
            place => vec![place],
        };
        parts.push(self.place_of(right.value, right.kind));
        let length = first.zip(second).and_then(|(first, second)| first.checked_add(second));
        Ok(Typed::computed(Value::Stored(self.stacked(OtherPlace::Joined(parts))), DataType::Character(length)))
    }

    pub(super) fn comparison(&mut self, relation: Relation, left: Typed, right: Typed) -> Usable<Typed> {
        if left.kind.is_text() && right.kind.is_text() {
            let [left, right] = [left, right].map(|text| self.place_of(text.value, text.kind));
            return Ok(Typed::number(Query::CompareText(relation, left, right), DataType::LOGICAL));
        }
        let kind = common_type(&left, &right)?;
        let (left, right) = (self.converted(left, kind)?, self.converted(right, kind)?);
        let term = match kind {
            DataType::Complex(_) => {
                let is_equal = Query::CompareComplex(left.complex(), right.complex()).into();
                match relation {
                    Relation::EQUAL => is_equal,
                    Relation::UNEQUAL => unary(Unary::Not, is_equal),
                    _ => return Err("complex numbers have no order".into()),
                }
            }
            DataType::Real(_) => binary(Binary::RealCompare(relation), left.term(), right.term()),
            _ => binary(Binary::Compare(relation), left.term(), right.term()),
        };
        Ok(Typed::number(term, DataType::LOGICAL))
    }

    fn logic(&mut self, operator: Operator, left: Typed, right: Typed, has_call: bool) -> Usable<Typed> {
        let operation = match operator {
            Operator::And => Binary::And,
            Operator::Or => Binary::Or,
            _ => Binary::Xor,
        };
        let (DataType::Logical(first), DataType::Logical(second)) = (left.kind, right.kind) else {
            // On integers, old compilers worked bit by bit.
            let kind = Some(common_type(&left, &right)?).filter(|kind| matches!(kind, DataType::Integer(_)));
            let kind = kind.ok_or("a logical operator needs logicals or integers")?;
            let bits = binary(operation, self.converted(left, kind)?.term(), self.converted(right, kind)?.term());
            let flipped = if operator == Operator::Equivalent { -1 } else { 0 };
            return Ok(Typed::number(binary(Binary::Xor, bits, Term::integer(flipped)), kind));
        };
        let is_folded = left.is_constant() && right.is_constant();
        let (left, right, not) = (left.term(), right.term(), |term| unary(Unary::Not, term));
        let term = match operator {
            Operator::And if !has_call && !is_folded => Term::Choose([left, right, Term::Constant(0)].into()),
            Operator::Or if !has_call && !is_folded => Term::Choose([left, Term::Constant(1), right].into()),
            Operator::And => not(binary(Binary::Or, not(left), not(right))),
            Operator::Or => not(binary(Binary::And, not(left), not(right))),
            Operator::Equivalent => not(binary(Binary::Xor, not(left), not(right))),
            _ => binary(Binary::Xor, not(left), not(right)),
        };
        Ok(Typed::number(term, DataType::Logical(first.max(second))))
    }

    fn arithmetic(&mut self, operator: Operator, left: Typed, right: Typed) -> Usable<Typed> {
        let kind = common_type(&left, &right)?;
        let cell = kind.cell().unwrap_or(Cell::Integer4);
        self.mind_precision(kind);
        let (precision, left) = (Precision::of(cell), self.converted(left, kind)?);
        if operator == Operator::Power && cell.is_real() && matches!(right.kind, DataType::Integer(_)) {
            return Ok(match kind.is_complex() {
                true => Typed::computed(
                    ComplexTerm::WholePower(precision, (left.complex(), right.term()).into()).into(),
                    kind,
                ),
                false => Typed::number(binary(Binary::WholePower(precision), left.term(), right.term()), kind),
            });
        }
        let right = self.converted(right, kind)?;
        let (whole, real, complex) = match operator {
            Operator::Add => (Binary::Add(cell), Binary::RealAdd(precision), ComplexBinary::Add),
            Operator::Subtract => (Binary::Subtract(cell), Binary::RealSubtract(precision), ComplexBinary::Subtract),
            Operator::Multiply => (Binary::Multiply(cell), Binary::RealMultiply(precision), ComplexBinary::Multiply),
            Operator::Divide => (Binary::Divide(cell), Binary::RealDivide(precision), ComplexBinary::Divide),
            _ => (Binary::Power(cell), Binary::RealPower(precision), ComplexBinary::Power),
        };
        Ok(match kind.is_complex() {
            true => Typed::computed(
                ComplexTerm::Binary(complex, precision, [left.complex(), right.complex()].into()).into(),
                kind,
            ),
            false => Typed::number(binary(if cell.is_real() { real } else { whole }, left.term(), right.term()), kind),
        })
    }

    pub(super) fn mind_precision(&mut self, kind: DataType) {
        const NOTE: &str = "arithmetic on REAL*16 is done in double precision";
        if matches!(kind, DataType::Real(16) | DataType::Complex(16))
            && !std::mem::replace(&mut self.has_quadruple, true)
        {
            self.code.notes.push((self.origin, NOTE.into()));
        }
    }
}

fn negative(inner: Typed) -> Usable<Typed> {
    let (kind, cell) = (inner.kind, inner.cell());
    let negated = |term| unary(Unary::Negate(cell), term);
    match kind {
        DataType::Integer(_) | DataType::Real(_) => {
            Ok(inner.map(kind, |value| Value::Number(negated(value.term(cell)))))
        }
        DataType::Complex(_) => Ok(inner.map(kind, |value| match value.complex(kind) {
            ComplexTerm::Parts(parts) => ComplexTerm::Parts(parts.map(negated).into()).into(),
            whole => ComplexTerm::Unary(ComplexUnary::Negate, Precision::of(cell), whole.into()).into(),
        })),
        _ => Err(format!("{kind} has no negative").into()),
    }
}

pub fn negation(inner: Typed) -> Usable<Typed> {
    let (kind, cell) = (inner.kind, inner.cell());
    match kind {
        DataType::Logical(_) => Ok(inner.map(kind, |value| Value::Number(unary(Unary::Not, value.term(cell))))),
        DataType::Integer(_) => {
            Ok(inner.map(kind, |it| Value::Number(binary(Binary::Xor, it.term(cell), Term::integer(-1)))))
        }
        _ => Err(format!("{kind} is put where a logical is needed").into()),
    }
}
