//! The instructions. An operation takes its operands from a register and the next, and leaves its result in the first.

use crate::fortran::program::intrinsics::{
    Binary, ComplexBinary, ComplexPart, ComplexUnary, Precision, Relation, Unary,
};
use crate::fortran::program::storage::{Mark, Reference};

pub type Register = u8;
pub const REGISTERS: usize = 32;

/// How a value is stored. A complex number takes two registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Integer,
    Single,
    /// Or any other eight bytes.
    Double,
    Complex(Precision),
}

/// An integer of four bytes at a fixed address, with a constant added.
#[derive(Clone, Copy, Default)]
pub struct Subscript {
    pub address: u32,
    pub offset: i32,
    /// In an array of fixed bounds.
    pub stride: i64,
}

#[derive(Default)]
pub struct Element {
    pub subscripts: [Subscript; 3],
    pub rank: usize,
    /// For an array of fixed bounds.
    pub first: Reference,
    pub origin: i64,
    /// For any other.
    pub slot: u32,
}

#[derive(Clone, Copy)]
pub struct Storing {
    pub word: Word,
    pub mark: Mark,
    /// Whether the value is the one that was loaded last, whose spelling goes with it.
    pub is_copy: bool,
}

#[derive(Clone, Copy)]
pub struct Jump {
    /// An index among the instructions.
    pub to: u32,
    /// The steps of the statements that it passes over, which are negative if it goes back.
    pub saving: i32,
}

#[repr(u8)]
pub enum Instruction {
    /// The machine must run this statement.
    Leave,
    Constant(Register, u64),
    LoadInteger(Register, u32),
    LoadFixed(Register, Word, u32),
    LoadBound(Register, Word, u32),
    LoadFixedElement(Register, Word, Box<Element>),
    LoadBoundElement(Register, Word, Box<Element>),
    StoreFixed(Register, Storing, u32),
    StoreBound(Register, Storing, u32),
    StoreFixedElement(Register, Storing, Box<Element>),
    StoreBoundElement(Register, Storing, Box<Element>),
    /// Puts a subscript where an element can take it from.
    Spill(Register, u32),
    Add(Register),
    AddConstant(Register, i32),
    Subtract(Register),
    Multiply(Register),
    RealAdd(Register, Precision),
    RealSubtract(Register, Precision),
    RealMultiply(Register, Precision),
    RealDivide(Register, Precision),
    Square(Register, Precision),
    Binary(Register, Binary),
    Unary(Register, Box<Unary>),
    ComplexBinary(Register, ComplexBinary, Precision),
    ComplexUnary(Register, ComplexUnary, Precision),
    ComplexPart(Register, ComplexPart, Precision),
    Jump(Jump),
    /// If the register is or is not zero.
    JumpIf(Register, bool, Jump),
    /// If the comparison of two integers gives this.
    JumpIfIntegers(Register, Relation, bool, Jump),
    JumpIfReals(Register, Relation, bool, Jump),
    /// The first two registers have a loop's first and last value. It jumps if there is no pass.
    Enter(Counter, Jump),
    Repeat(Counter, Jump),
}

#[derive(Clone, Copy)]
pub struct Counter {
    pub address: u32,
    pub slot: u32,
    pub step: i32,
}

#[derive(Default)]
pub struct Shortcuts {
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction, the index of its statement.
    pub(super) statements: Vec<u32>,
    /// For each statement and one more: its first instruction, and the steps of all those before it.
    pub(super) starts: Vec<(u32, i64)>,
}
