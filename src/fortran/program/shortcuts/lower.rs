//! Makes instructions of the statements that allow it.

use super::instruction::{
    Counter, Element, Instruction, Jump, REGISTERS, Register, Shortcuts, Storing, Subscript, Word,
};
use crate::fortran::program::code::{Assignment, ComplexTerm, DataType, Operation, Place, Step, Target, Term, Value};
use crate::fortran::program::intrinsics::{Binary, Precision, Relation, Unary};
use crate::fortran::program::storage::{Cell, Mark, SCRATCH};

/// Where a jump goes, until every instruction has its index.
#[derive(Clone, Copy)]
enum Aim {
    Statement(Target),
    /// An index among the labels within statements.
    Label(usize),
}

struct Lowering {
    instructions: Vec<Instruction>,
    /// A jump's `to` is an index among these at first.
    aims: Vec<Aim>,
    labels: Vec<u32>,
    /// The next free word for a subscript.
    scratch: u32,
    statement_count: usize,
}

impl Shortcuts {
    pub fn new(steps: &[Step]) -> Self {
        let (instructions, aims, labels) = Default::default();
        let mut lowering = Lowering { instructions, aims, labels, scratch: 0, statement_count: steps.len() };
        let (mut shortcuts, mut cost) = (Self::default(), 0);
        for (index, step) in (0..).zip(steps.iter().map(Some).chain([None])) {
            let start = lowering.instructions.len();
            lowering.scratch = SCRATCH.start;
            if step.and_then(|step| lowering.operation(&step.operation)).is_none() {
                lowering.instructions.truncate(start);
                lowering.instructions.push(Instruction::Leave);
            }
            shortcuts.starts.push((start as u32, cost));
            shortcuts.statements.resize(lowering.instructions.len(), index);
            cost += step.map_or(0, |step| i64::from(step.cost));
        }
        for (instruction, &statement) in lowering.instructions.iter_mut().zip(&shortcuts.statements) {
            let Some(jump) = instruction.jump_mut() else { continue };
            *jump = match lowering.aims[jump.to as usize] {
                Aim::Label(label) => Jump { to: lowering.labels[label], saving: 0 },
                Aim::Statement(target) => {
                    let ((to, there), (_, here)) =
                        (shortcuts.starts[target as usize], shortcuts.starts[statement as usize + 1]);
                    Jump { to, saving: (there - here).clamp(i32::MIN.into(), i32::MAX.into()) as i32 }
                }
            };
        }
        Self { instructions: lowering.instructions, ..shortcuts }
    }
}

impl Instruction {
    fn jump_mut(&mut self) -> Option<&mut Jump> {
        match self {
            Self::Jump(jump)
            | Self::JumpIf(.., jump)
            | Self::JumpIfIntegers(.., jump)
            | Self::JumpIfReals(.., jump) => Some(jump),
            Self::Enter(_, jump) | Self::Repeat(_, jump) => Some(jump),
            _ => None,
        }
    }
}

fn word_of(cell: Cell) -> Option<Word> {
    match cell {
        Cell::Integer4 => Some(Word::Integer),
        Cell::Real4 => Some(Word::Single),
        Cell::Integer8 | Cell::Real8 => Some(Word::Double),
        Cell::Integer1 | Cell::Integer2 => None,
    }
}

fn complex_word(size: u8) -> Option<Word> {
    (size <= 8).then(|| Word::Complex(Precision::of(Cell::real(size.into()))))
}

/// A term and the constant that is added to it.
fn with_offset(term: &Term) -> Option<(&Term, i32)> {
    let Term::Binary(operation, both) = term else { return None };
    let constant = i32::try_from(both[1].as_integer()?).ok()?;
    match operation {
        Binary::Add(Cell::Integer4) => Some((&both[0], constant)),
        Binary::Subtract(Cell::Integer4) => Some((&both[0], constant.checked_neg()?)),
        _ => None,
    }
}

/// Each method gives `None` if the statement cannot have a shortcut.
impl Lowering {
    fn add(&mut self, instruction: Instruction) -> Option<()> {
        self.instructions.push(instruction);
        Some(())
    }

    fn jump(&mut self, aim: Aim) -> Option<Jump> {
        self.aims.push(aim);
        let exists = !matches!(aim, Aim::Statement(target) if target as usize > self.statement_count);
        exists.then_some(Jump { to: self.aims.len() as u32 - 1, saving: 0 })
    }

    /// Makes instructions that may jump to their own end.
    fn skipping(&mut self, part: impl FnOnce(&mut Self, Aim) -> Option<()>) -> Option<()> {
        let label = self.labels.len();
        self.labels.push(0);
        part(self, Aim::Label(label)).map(|()| self.labels[label] = self.instructions.len() as u32)
    }

    fn operation(&mut self, operation: &Operation) -> Option<()> {
        let counter = |place: &Place, cell: Cell, slot: u32, step: i32| match (place, cell) {
            (&Place::Fixed(address, _), Cell::Integer4) => Some(Counter { address, slot, step }),
            _ => None,
        };
        let instruction = match operation {
            Operation::Set(cell, place, term, mark) => {
                return self.store(0, place, Storing { word: word_of(*cell)?, mark: *mark, is_copy: false }, |this| {
                    this.term(0, term)
                });
            }
            Operation::Copy(cell, to, from) => {
                let word = word_of(Cell::integer(cell.size()))?;
                return self.store(0, to, Storing { word, mark: Mark::Computed, is_copy: true }, |this| {
                    this.load(0, word, from)
                });
            }
            Operation::Assign(assignment) => return self.assignment(0, assignment),
            Operation::Jump(target) => Instruction::Jump(self.jump(Aim::Statement(*target))?),
            Operation::JumpIf(condition, truth, target) => {
                return self.branch(0, condition, *truth, Aim::Statement(*target));
            }
            Operation::BySign(value, is_real, [less, zero, more]) => {
                self.term(0, value)?;
                self.add(Instruction::Constant(1, 0))?;
                for (relation, target) in [(Relation::LESS, less), (Relation::EQUAL, zero)] {
                    let jump = self.jump(Aim::Statement(*target))?;
                    self.add(if *is_real { Instruction::JumpIfReals } else { Instruction::JumpIfIntegers }(
                        0, relation, true, jump,
                    ))?;
                }
                Instruction::Jump(self.jump(Aim::Statement(*more))?)
            }
            Operation::Enter { count, slot, exit } => {
                let step = i32::try_from(count.step.as_integer()?).ok().filter(|&step| step != 0)?;
                self.term(0, &count.first).and_then(|()| self.term(1, &count.last))?;
                Instruction::Enter(counter(&count.counter, count.cell, *slot, step)?, self.jump(Aim::Statement(*exit))?)
            }
            Operation::Repeat { counter: place, cell, slot, body } => {
                Instruction::Repeat(counter(place, *cell, *slot, 0)?, self.jump(Aim::Statement(*body))?)
            }
            _ => return None,
        };
        self.add(instruction)
    }

    fn assignment(&mut self, register: Register, Assignment { target, value, kind, mark }: &Assignment) -> Option<()> {
        let word = if let DataType::Complex(size) = *kind { complex_word(size) } else { word_of(kind.cell()?) }?;
        self.store(register, target, Storing { word, mark: *mark, is_copy: false }, |this| match value {
            Value::Number(term) => this.term(register, term),
            Value::Complex(term) => this.complex(register, term),
            Value::Stored(place) => this.load(register, word, place),
        })
    }

    /// Jumps if the condition has this truth.
    fn branch(&mut self, register: Register, condition: &Term, truth: bool, aim: Aim) -> Option<()> {
        let instruction = match condition {
            Term::Unary(Unary::Not, inner) => return self.branch(register, inner, !truth, aim),
            // .AND. is decided by a false operand, and .OR. by a true one.
            Term::Choose(all)
                if let [first, second, Term::Constant(decisive @ 0)]
                | [first, Term::Constant(decisive @ 1), second] = &**all =>
            {
                let decisive = *decisive == 1;
                return self.skipping(|this, end| {
                    this.branch(register, first, decisive, if decisive == truth { aim } else { end })?;
                    this.branch(register, second, truth, aim)
                });
            }
            Term::Binary(operation @ (Binary::Compare(relation) | Binary::RealCompare(relation)), both) => {
                self.term(register, &both[0]).and_then(|()| self.term(register + 1, &both[1]))?;
                let compare = if matches!(operation, Binary::Compare(_)) {
                    Instruction::JumpIfIntegers
                } else {
                    Instruction::JumpIfReals
                };
                compare(register, *relation, truth, self.jump(aim)?)
            }
            _ => {
                self.term(register, condition)?;
                Instruction::JumpIf(register, truth, self.jump(aim)?)
            }
        };
        self.add(instruction)
    }

    fn term(&mut self, register: Register, term: &Term) -> Option<()> {
        let register = Some(register).filter(|&register| usize::from(register) + 4 < REGISTERS)?;
        let instruction = match term {
            Term::Constant(value) => Instruction::Constant(register, *value),
            Term::Load(cell, place) => return self.load(register, word_of(*cell)?, place),
            _ if let Some((inner, offset)) = with_offset(term) => {
                self.term(register, inner).map(|()| Instruction::AddConstant(register, offset))?
            }
            Term::Binary(Binary::WholePower(precision), both) if both[1].as_integer() == Some(2) => {
                self.term(register, &both[0]).map(|()| Instruction::Square(register, *precision))?
            }
            Term::Binary(operation, both) => {
                self.term(register, &both[0]).and_then(|()| self.term(register + 1, &both[1]))?;
                match *operation {
                    Binary::Add(Cell::Integer4) => Instruction::Add(register),
                    Binary::Subtract(Cell::Integer4) => Instruction::Subtract(register),
                    Binary::Multiply(Cell::Integer4) => Instruction::Multiply(register),
                    Binary::RealAdd(precision) => Instruction::RealAdd(register, precision),
                    Binary::RealSubtract(precision) => Instruction::RealSubtract(register, precision),
                    Binary::RealMultiply(precision) => Instruction::RealMultiply(register, precision),
                    Binary::RealDivide(precision) => Instruction::RealDivide(register, precision),
                    other => Instruction::Binary(register, other),
                }
            }
            Term::Unary(operation, inner) => {
                self.term(register, inner).map(|()| Instruction::Unary(register, (*operation).into()))?
            }
            Term::OfComplex(part, precision, whole) => {
                self.complex(register, whole).map(|()| Instruction::ComplexPart(register, *part, *precision))?
            }
            Term::Choose(all) => {
                return self.skipping(|this, end| {
                    this.skipping(|this, otherwise| {
                        this.branch(register, &all[0], false, otherwise).and_then(|()| this.term(register, &all[1]))?;
                        this.jump(end).and_then(|jump| this.add(Instruction::Jump(jump)))
                    })?;
                    this.term(register, &all[2])
                });
            }
            // To give a statement function its arguments twice does no harm.
            Term::With(assignments, body) => {
                return assignments
                    .iter()
                    .try_for_each(|it| self.assignment(register, it))
                    .and_then(|()| self.term(register, body));
            }
            Term::Query(_) => return None,
        };
        self.add(instruction)
    }

    fn complex(&mut self, register: Register, term: &ComplexTerm) -> Option<()> {
        let register = Some(register).filter(|&register| usize::from(register) + 4 < REGISTERS)?;
        match term {
            ComplexTerm::Parts(parts) => {
                self.term(register, &parts[0]).and_then(|()| self.term(register + 1, &parts[1]))
            }
            ComplexTerm::Load(size, place) => self.load(register, complex_word(*size)?, place),
            ComplexTerm::Unary(operation, precision, inner) => self
                .complex(register, inner)
                .and_then(|()| self.add(Instruction::ComplexUnary(register, *operation, *precision))),
            ComplexTerm::Binary(operation, precision, both) => {
                self.complex(register, &both[0]).and_then(|()| self.complex(register + 2, &both[1]))?;
                self.add(Instruction::ComplexBinary(register, *operation, *precision))
            }
            ComplexTerm::WholePower(..) => None,
        }
    }

    fn load(&mut self, register: Register, word: Word, place: &Place) -> Option<()> {
        let instruction = match *place {
            Place::Fixed(address, _) if word == Word::Integer => Instruction::LoadInteger(register, address),
            Place::Fixed(address, _) => Instruction::LoadFixed(register, word, address),
            Place::Bound(slot, _) => Instruction::LoadBound(register, word, slot),
            Place::FixedElement(_) => Instruction::LoadFixedElement(register, word, self.element(register, place)?),
            _ => Instruction::LoadBoundElement(register, word, self.element(register, place)?),
        };
        self.add(instruction)
    }

    /// The target's subscripts come first, so that the value's is the last load.
    fn store(
        &mut self,
        register: Register,
        place: &Place,
        storing: Storing,
        value: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let instruction = match *place {
            Place::Fixed(address, _) => Instruction::StoreFixed(register, storing, address),
            Place::Bound(slot, _) => Instruction::StoreBound(register, storing, slot),
            Place::FixedElement(_) => Instruction::StoreFixedElement(register, storing, self.element(register, place)?),
            _ => Instruction::StoreBoundElement(register, storing, self.element(register, place)?),
        };
        value(self).and_then(|()| self.add(instruction))
    }

    fn element(&mut self, register: Register, place: &Place) -> Option<Box<Element>> {
        let (mut element, terms): (Element, Vec<_>) = match place {
            Place::FixedElement(own) => (
                Element { first: own.first, origin: own.origin, ..Element::default() },
                own.subscripts.iter().map(|it| (&it.0, it.1)).collect(),
            ),
            Place::BoundElement(slot, own) => {
                (Element { slot: *slot, ..Element::default() }, own.0.iter().map(|it| (it, 0)).collect())
            }
            _ => return None,
        };
        element.rank = Some(terms.len()).filter(|&rank| rank <= element.subscripts.len())?;
        for (subscript, (term, stride)) in element.subscripts.iter_mut().zip(terms) {
            let (inner, offset) = with_offset(term).unwrap_or((term, 0));
            let address = if let Term::Load(Cell::Integer4, Place::Fixed(address, _)) = *inner {
                address
            } else {
                self.spill(register, inner)?
            };
            *subscript = Subscript { address, offset, stride };
        }
        Some(element.into())
    }

    fn spill(&mut self, register: Register, term: &Term) -> Option<u32> {
        let address = Some(self.scratch).filter(|address| SCRATCH.contains(address))?;
        self.scratch += 4;
        self.term(register, term).and_then(|()| self.add(Instruction::Spill(register, address))).map(|()| address)
    }
}
