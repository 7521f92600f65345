//! Runs the instructions. Whatever gives `None` leaves the statement to the machine.

use super::instruction::{Element, Instruction, Jump, REGISTERS, Register, Shortcuts, Storing, Subscript, Word};
use crate::fortran::program::code::Target;
use crate::fortran::program::intrinsics::{Complex, Precision};
use crate::fortran::program::storage::{Cell, Mark, Memory};

struct Registers([u64; REGISTERS]);

impl Registers {
    #[inline(always)]
    fn get(&self, register: Register) -> u64 {
        self.0[usize::from(register) % REGISTERS]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: u64) {
        self.0[usize::from(register) % REGISTERS] = value;
    }

    #[inline(always)]
    fn integers(&self, register: Register) -> (i64, i64) {
        (self.get(register) as i64, self.get(register.wrapping_add(1)) as i64)
    }

    #[inline(always)]
    fn reals(&self, register: Register) -> (f64, f64) {
        (f64::from_bits(self.get(register)), f64::from_bits(self.get(register.wrapping_add(1))))
    }

    #[inline(always)]
    fn set_integer(&mut self, register: Register, value: Option<i64>) -> Option<()> {
        value.and_then(|value| i32::try_from(value).ok()).map(|value| self.set(register, value as u64))
    }

    #[inline(always)]
    fn combine(&mut self, register: Register, precision: Precision, operation: impl FnOnce(f64, f64) -> f64) {
        let (left, right) = self.reals(register);
        self.set(register, precision.round(operation(left, right)).to_bits());
    }

    #[inline(always)]
    fn complex(&self, register: Register) -> Complex {
        let (real, imaginary) = self.reals(register);
        Complex { real, imaginary }
    }

    #[inline(always)]
    fn set_complex(&mut self, register: Register, value: Complex) {
        self.set(register, value.real.to_bits());
        self.set(register.wrapping_add(1), value.imaginary.to_bits());
    }

    #[inline(always)]
    fn load(&mut self, register: Register, word: Word, memory: &Memory, address: u32) -> Option<u32> {
        let value = if word == Word::Double {
            number(memory, address, Cell::Real8)
        } else if word == Word::Integer {
            number(memory, address, Cell::Integer4)
        } else if word == Word::Single {
            number(memory, address, Cell::Real4)
        } else {
            let cell = part_of(word);
            self.set(register.wrapping_add(1), memory.load(address.wrapping_add(cell.size() as u32), cell));
            number(memory, address, cell)
        };
        value.map(|value| self.set(register, value)).map(|()| address)
    }

    /// `source` is the address of the last load.
    #[inline(always)]
    fn store(
        &self,
        register: Register,
        Storing { word, mark, is_copy }: Storing,
        address: u32,
        source: u32,
        memory: &mut Memory,
    ) {
        let value = self.get(register);
        if word == Word::Double {
            memory.store(address, Cell::Real8, value);
        } else if word == Word::Integer {
            memory.store(address, Cell::Integer4, value);
        } else if word == Word::Single {
            memory.store(address, Cell::Real4, value);
        } else {
            let (cell, second) = (part_of(word), address.wrapping_add(part_of(word).size() as u32));
            memory.store(address, cell, value);
            memory.store(second, cell, self.get(register.wrapping_add(1)));
            memory.raise(second, mark);
        }
        memory.raise(address, mark);
        if is_copy && memory.has_facts() {
            memory.copy_facts(address, source, if word == Word::Double { 8 } else { 4 });
        }
    }
}

#[inline(always)]
fn part_of(word: Word) -> Cell {
    if word == Word::Complex(Precision::Single) { Cell::Real4 } else { Cell::Real8 }
}

#[inline(always)]
fn number(memory: &Memory, address: u32, cell: Cell) -> Option<u64> {
    Some(memory.load(address, cell)).filter(|&value| value != 0 || memory.mark(address) != Mark::Unset)
}

#[inline(always)]
fn subscript(memory: &Memory, Subscript { address, offset, .. }: &Subscript) -> Option<i64> {
    number(memory, *address, Cell::Integer4).map(|value| value as i64 + i64::from(*offset))
}

#[inline(always)]
fn bound(memory: &Memory, slot: u32) -> Option<u32> {
    Some(memory.load(slot, Cell::Integer4) as u32).filter(|&address| address != 0)
}

#[inline(always)]
fn fixed_element(memory: &Memory, element: &Element) -> Option<u32> {
    let mut address = element.origin;
    for own in element.subscripts.iter().take(element.rank) {
        address = address.wrapping_add(subscript(memory, own)?.wrapping_mul(own.stride));
    }
    element.first.admits(address)
}

#[inline(always)]
fn bound_element(memory: &Memory, element: &Element) -> Option<u32> {
    let first = memory.reference(element.slot);
    let mut address = i64::from(first.address);
    for (index, own) in element.subscripts.iter().enumerate().take(element.rank) {
        let axis = memory.axis(element.slot, index);
        address =
            address.wrapping_add((subscript(memory, own)? - i64::from(axis.lower)).wrapping_mul(axis.stride.into()));
    }
    first.admits(address)
}

impl Shortcuts {
    #[inline(always)]
    pub fn has(&self, statement: Target) -> bool {
        let start = self.starts.get(statement as usize);
        start.is_some_and(|start| !matches!(self.instructions[start.0 as usize], Instruction::Leave))
    }

    /// Runs from a statement on, and gives the first that the machine must run. It also stops once the fuel has run out.
    #[inline(never)]
    pub fn run(&self, statement: Target, memory: &mut Memory, fuel: &mut i64) -> Target {
        // The fuel is less than this by the steps of all the statements before the one at hand, so only jumps change it.
        let (start, before) = self.starts[statement as usize];
        let (mut next, mut credit) = (start as usize, *fuel + before);
        let _ = self.follow(&mut next, &mut credit, memory);
        let statement = self.statements[next - 1];
        *fuel = credit - self.starts[statement as usize].1;
        statement
    }

    /// Ends with `next` just past an instruction of the statement that is not done.
    #[inline(always)]
    fn follow(&self, next: &mut usize, credit: &mut i64, memory: &mut Memory) -> Option<()> {
        let (mut registers, mut source, instructions) = (Registers([0; REGISTERS]), 0, &self.instructions[..]);
        let floor = self.starts[self.statements[*next] as usize].1;
        loop {
            let instruction = &instructions[*next];
            *next += 1;
            let Jump { to, saving } = match *instruction {
                Instruction::Jump(jump) => jump,
                Instruction::JumpIf(register, truth, jump) if (registers.get(register) != 0) == truth => jump,
                Instruction::JumpIfIntegers(register, relation, truth, jump) => {
                    let (left, right) = registers.integers(register);
                    if relation.holds(Some(left.cmp(&right))) == truth { jump } else { continue }
                }
                Instruction::JumpIfReals(register, relation, truth, jump) => {
                    let (left, right) = registers.reals(register);
                    if relation.holds(left.partial_cmp(&right)) == truth { jump } else { continue }
                }
                Instruction::Enter(counter, jump) => {
                    let ((first, last), step) = (registers.integers(0), i64::from(counter.step));
                    let span = last.checked_sub(first)?.checked_add(step)?;
                    let passes = if step == 1 { span } else { span.checked_div(step)? }.max(0) as u64;
                    memory.store(counter.address, Cell::Integer4, first as u64);
                    memory.raise(counter.address, Mark::Computed);
                    memory.store(counter.slot, Cell::Integer8, passes.saturating_sub(1));
                    memory.store(counter.slot + 8, Cell::Integer8, step as u64);
                    if passes == 0 { jump } else { continue }
                }
                Instruction::Repeat(counter, jump) => {
                    let (left, step) =
                        (memory.load(counter.slot, Cell::Integer8), memory.load(counter.slot + 8, Cell::Integer8));
                    memory.store(
                        counter.address,
                        Cell::Integer4,
                        memory.load(counter.address, Cell::Integer4).wrapping_add(step),
                    );
                    let Some(left) = left.checked_sub(1) else { continue };
                    memory.store(counter.slot, Cell::Integer8, left);
                    jump
                }
                _ => {
                    compute(instruction, &mut registers, memory, &mut source)?;
                    continue;
                }
            };
            (*next, *credit) = (to as usize, *credit + i64::from(saving));
            if saving < 0 && *credit < floor {
                *next += 1;
                return None;
            }
        }
    }
}

#[inline(always)]
fn compute(instruction: &Instruction, registers: &mut Registers, memory: &mut Memory, source: &mut u32) -> Option<()> {
    use Instruction as I;
    let integers = |registers: &mut Registers, register, operation: fn(i64, i64) -> Option<i64>| {
        let (left, right) = registers.integers(register);
        registers.set_integer(register, operation(left, right))
    };
    match *instruction {
        I::Leave => return None,
        I::Constant(register, value) => registers.set(register, value),
        I::LoadInteger(register, address) => *source = registers.load(register, Word::Integer, memory, address)?,
        I::LoadFixed(register, word, address) => *source = registers.load(register, word, memory, address)?,
        I::LoadBound(register, word, slot) => *source = registers.load(register, word, memory, bound(memory, slot)?)?,
        I::LoadFixedElement(register, word, ref it) => {
            *source = registers.load(register, word, memory, fixed_element(memory, it)?)?
        }
        I::LoadBoundElement(register, word, ref it) => {
            *source = registers.load(register, word, memory, bound_element(memory, it)?)?
        }
        I::StoreFixed(register, storing, address) => registers.store(register, storing, address, *source, memory),
        I::StoreBound(register, storing, slot) => {
            registers.store(register, storing, bound(memory, slot)?, *source, memory)
        }
        I::StoreFixedElement(register, storing, ref it) => {
            registers.store(register, storing, fixed_element(memory, it)?, *source, memory)
        }
        I::StoreBoundElement(register, storing, ref it) => {
            registers.store(register, storing, bound_element(memory, it)?, *source, memory)
        }
        I::Spill(register, address) => {
            memory.store(address, Cell::Integer4, i32::try_from(registers.get(register) as i64).ok()? as u64)
        }
        I::Add(register) => integers(registers, register, i64::checked_add)?,
        I::Subtract(register) => integers(registers, register, i64::checked_sub)?,
        I::Multiply(register) => integers(registers, register, i64::checked_mul)?,
        I::AddConstant(register, constant) => {
            registers.set_integer(register, (registers.get(register) as i64).checked_add(constant.into()))?
        }
        I::RealAdd(register, precision) => registers.combine(register, precision, |x, y| x + y),
        I::RealSubtract(register, precision) => registers.combine(register, precision, |x, y| x - y),
        I::RealMultiply(register, precision) => registers.combine(register, precision, |x, y| x * y),
        I::RealDivide(register, precision) => registers.combine(register, precision, |x, y| x / y),
        I::Square(register, precision) => registers.combine(register, precision, |x, _| x * x),
        I::Binary(register, operation) => {
            registers.set(register, operation.apply_rarer(registers.get(register), registers.get(register + 1)).ok()?)
        }
        I::Unary(register, ref operation) => registers.set(register, operation.apply(registers.get(register)).ok()?),
        I::ComplexBinary(register, operation, precision) => registers.set_complex(
            register,
            registers.complex(register).binary(operation, registers.complex(register + 2), precision),
        ),
        I::ComplexUnary(register, operation, precision) => {
            registers.set_complex(register, registers.complex(register).unary(operation, precision))
        }
        I::ComplexPart(register, part, precision) => {
            registers.set(register, registers.complex(register).part(part, precision).to_bits())
        }
        _ => {}
    }
    Some(())
}
