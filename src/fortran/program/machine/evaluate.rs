//! Works out numbers.

use super::Machine;
use super::halt::Outcome;
use crate::fortran::program::code::{ComplexTerm, DataType, Place, Query, Term, Value};
use crate::fortran::program::intrinsics::{Complex, Fault};
use crate::fortran::program::storage::{Cell, Mark};

impl<'a> Machine<'a, '_> {
    /// Like [`Machine::number`], with no call for the commonest terms.
    #[inline(always)]
    pub(super) fn operand(&mut self, term: &'a Term) -> Outcome<u64> {
        match term {
            Term::Constant(value) => Ok(*value),
            Term::Load(cell, place @ Place::Fixed(address, _)) => Ok(self.load(*address, *cell, place)),
            _ => self.number(term),
        }
    }

    #[inline(always)]
    pub(super) fn integer(&mut self, term: &'a Term) -> Outcome<i64> {
        match term {
            Term::Load(Cell::Integer4, place @ Place::Fixed(address, _)) => {
                Ok(self.load(*address, Cell::Integer4, place) as i64)
            }
            _ => self.number(term).map(|value| value as i64),
        }
    }

    /// Storage that was never set is 0, so no other value needs its mark looked at.
    #[inline(always)]
    pub(super) fn load(&mut self, address: u32, cell: Cell, place: &Place) -> u64 {
        let value = self.memory.load(address, cell);
        if value == 0 && self.memory.mark(address) == Mark::Unset {
            self.remark_unset(place, address);
        }
        value
    }

    pub(super) fn number(&mut self, term: &'a Term) -> Outcome<u64> {
        match term {
            Term::Constant(value) => Ok(*value),
            Term::Load(cell, place) => self.address(place).map(|address| self.load(address, *cell, place)),
            Term::Binary(operation, both) => {
                let (left, right) = (self.operand(&both[0])?, self.operand(&both[1])?);
                operation.apply(left, right).or_else(|fault| self.arithmetic_fault(fault))
            }
            Term::Unary(operation, inner) => {
                operation.apply(self.operand(inner)?).or_else(|fault| self.arithmetic_fault(fault))
            }
            Term::Choose(all) => {
                let is_true = self.number(&all[0])? != 0;
                self.operand(&all[if is_true { 1 } else { 2 }])
            }
            _ => self.rarer_number(term),
        }
    }

    #[inline(never)]
    fn rarer_number(&mut self, term: &'a Term) -> Outcome<u64> {
        match term {
            Term::With(assignments, body) => {
                assignments.iter().try_for_each(|assignment| self.assign(assignment))?;
                self.number(body)
            }
            Term::OfComplex(part, precision, whole) => Ok(self.complex(whole)?.part(*part, *precision).to_bits()),
            Term::Query(query) => self.query(query),
            _ => self.number(term),
        }
    }

    /// Old programs rely on overflow for hashes and random numbers, and to compare Hollerith constants.
    #[cold]
    pub(super) fn arithmetic_fault(&mut self, fault: Fault) -> Outcome<u64> {
        match fault {
            Fault::DivisionByZero => Err("an integer is divided by 0".into()),
            Fault::Overflow(wrapped) => {
                if !std::mem::replace(&mut self.journal.has_overflowed, true) {
                    self.journal
                        .remark(self.origin, "an integer overflows, and wraps round as it does in the hardware".into());
                }
                Ok(wrapped)
            }
        }
    }

    fn query(&mut self, query: &'a Query) -> Outcome<u64> {
        Ok(match query {
            Query::CompareText(relation, left, right) => {
                let (left, right) = (self.text(left)?, self.text(right)?);
                relation.holds(Some(self.memory.compare_text(left, right))).into()
            }
            Query::CompareComplex(left, right) => (self.complex(left)? == self.complex(right)?).into(),
            Query::Length(text) => self.locate(text)?.length.into(),
            Query::Search(search, text, wanted, is_backwards) => {
                let (text, wanted, is_backwards) =
                    (self.text(text)?, self.text(wanted)?, self.number(is_backwards)? != 0);
                self.spend(4)?;
                self.search(*search, text, wanted, is_backwards) as u64
            }
            Query::Code(text) => {
                self.text(text).map(|text| self.memory.bytes(text).first().map_or(0, |&code| code.into()))?
            }
            Query::Address(slot) => self.address(slot).map(|slot| self.memory.reference(slot).address.into())?,
            Query::Start(array) => self.view(array)?.first.address.into(),
            Query::Size(array) => self.sized_view(array)?.count(),
            Query::Measure(measure, array, dimension) => {
                let (view, dimension) = (self.view(array)?, self.integer(dimension)?);
                super::arrays::measure(*measure, &view, dimension)? as u64
            }
            Query::Fold { operands, element, operation, first } => {
                let mut total = *first;
                self.each_element(operands, |this| {
                    total =
                        operation.apply(total, this.number(element)?).or_else(|fault| this.arithmetic_fault(fault))?;
                    Ok(())
                })?;
                total
            }
            Query::Extreme(array, cell, relation) => self.extreme(array, *cell, *relation)?,
            Query::ArgumentCount => self.options.arguments.len() as u64,
            Query::Random => {
                let note = "the random numbers are OPNET's own, and not those of any compiler";
                self.journal.remark_once(self.origin, note.into());
                f64::from(self.random.f32()).to_bits()
            }
        })
    }

    pub(super) fn complex(&mut self, term: &'a ComplexTerm) -> Outcome<Complex> {
        Ok(match term {
            ComplexTerm::Parts(parts) => Complex {
                real: f64::from_bits(self.operand(&parts[0])?),
                imaginary: f64::from_bits(self.operand(&parts[1])?),
            },
            ComplexTerm::Load(size, place) => self.load_complex(*size, place)?,
            ComplexTerm::Unary(operation, precision, inner) => self.complex(inner)?.unary(*operation, *precision),
            ComplexTerm::Binary(operation, precision, both) => {
                self.complex(&both[0])?.binary(*operation, self.complex(&both[1])?, *precision)
            }
            ComplexTerm::WholePower(precision, both) => {
                self.complex(&both.0)?.power(self.integer(&both.1)?, *precision)
            }
        })
    }

    fn load_complex(&mut self, size: u8, place: &'a Place) -> Outcome<Complex> {
        let (address, cell) = (self.address(place)?, Cell::real(size.into()));
        let parts = [self.load(address, cell, place), self.memory.load(address.wrapping_add(size.into()), cell)];
        Ok(Complex { real: f64::from_bits(parts[0]), imaginary: f64::from_bits(parts[1]) })
    }

    /// One that is a number.
    pub(super) fn value(&mut self, value: &'a Value, cell: Cell) -> Outcome<u64> {
        match value {
            Value::Number(term) => self.number(term),
            Value::Stored(place) => self.address(place).map(|address| self.load(address, cell, place)),
            Value::Complex(term) => self.complex(term).map(|whole| whole.real.to_bits()),
        }
    }

    /// Any number, as a complex one.
    pub(super) fn complex_value(&mut self, value: &'a Value, kind: DataType) -> Outcome<Complex> {
        match (value, kind) {
            (Value::Complex(term), _) => self.complex(term),
            (Value::Stored(place), DataType::Complex(size)) => self.load_complex(size, place),
            _ => {
                let cell = kind.cell().unwrap_or(Cell::Real8);
                let bits = self.value(value, cell)?;
                Ok(Complex {
                    real: if cell.is_real() { f64::from_bits(bits) } else { bits as i64 as f64 },
                    imaginary: 0.0,
                })
            }
        }
    }
}
