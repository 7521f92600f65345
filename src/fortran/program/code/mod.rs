//! A program whose names all have a meaning, as the machine runs it.

mod terms;
mod transfers;
mod types;

use std::ops::Range;
use std::path::PathBuf;

pub use self::terms::*;
pub use self::transfers::*;
pub use self::types::{Component, DataType, Derived};
use super::source::Origin;
use super::storage::{Cell, Mark, Memory, Reference, View};
use crate::fortran::Format;
use crate::message::Message;

/// An index among the variables.
pub type VariableId = u32;
/// An index among the operations. While a routine is being compiled, it is one among that routine's targets.
pub type Target = u32;

#[derive(Debug, Default)]
pub struct Code {
    pub files: Vec<PathBuf>,
    pub notes: Vec<(Origin, Message)>,
    /// For each file, the line of its last END, which a deck may follow.
    pub last_ends: Vec<u32>,
    pub steps: Vec<Step>,
    /// What DATA statements and their like do, before anything else.
    pub initial: Vec<Step>,
    pub routines: Vec<Routine>,
    pub entries: Vec<Entry>,
    /// What starts the program, and the routine that it runs.
    pub start: Option<(Call, usize)>,
    pub variables: Vec<Variable>,
    pub derived: Vec<Derived>,
    /// Those of FORMAT statements and literals, or what is wrong with them.
    pub formats: Vec<Result<Format, String>>,
    /// Each literal text with its storage, in the order of their addresses.
    pub literals: Vec<(Reference, String)>,
    pub static_bytes: u32,
    pub reads: Vec<Read>,
    pub has_unformatted_read: bool,
    /// Whether it was made of a FORMAT alone, so that its lines mean nothing to the user.
    pub is_made_up: bool,
}

#[derive(Debug)]
pub struct Step {
    pub operation: Operation,
    pub origin: Origin,
    /// How many steps of the limit it takes.
    pub cost: u32,
}

#[derive(Debug, Default)]
pub struct Routine {
    pub name: String,
    /// The storage that belongs to one call, and is saved if the routine is called again before it has returned.
    pub frame: Vec<Range<u32>>,
    /// The variables that get their storage or their shape at each call, in the order in which they need them.
    pub shaped: Vec<VariableId>,
    /// The variables that its statements name, in the order of first use.
    pub mentioned: Vec<VariableId>,
    /// Whether its result lies on the stack, which its caller must then release.
    pub leaves_result: bool,
    /// Where an assigned GO TO may go, by label.
    pub labels: Vec<(u32, Target)>,
    /// The formats that ASSIGN may give, by label.
    pub formats: Vec<(u32, usize)>,
}

/// One way into a routine: its heading, or an ENTRY.
#[derive(Debug, Default)]
pub struct Entry {
    pub name: String,
    pub routine: usize,
    pub start: Target,
    /// `None` for one that the routine never uses.
    pub dummies: Vec<Option<VariableId>>,
    pub result: Option<Array>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub routine: usize,
    pub kind: DataType,
    pub rank: usize,
    pub home: Home,
    /// For a pointer or an allocatable, whose home holds only a descriptor of where it lies.
    pub is_indirect: bool,
    pub uses: Uses,
}

impl Variable {
    /// All of it, as it is now.
    pub fn view(&self, memory: &Memory) -> View {
        match &self.home {
            Home::Fixed(view) if self.is_indirect => memory.view(view.first.address, self.rank),
            Home::Fixed(view) => **view,
            home if self.is_indirect => memory.view(memory.reference(home.slot()).address, self.rank),
            home => memory.view(home.slot(), self.rank),
        }
    }
}

/// What the statements do with a variable, which decides whether it is part of the result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uses {
    pub is_assigned: bool,
    /// It counts a loop, or takes a status.
    pub is_auxiliary: bool,
    /// It is a constant, or a statement function's argument.
    pub is_hidden: bool,
    /// A READ names it.
    pub is_listed: bool,
    /// It is in COMMON or in a module.
    pub is_shared: bool,
}

#[derive(Clone, Debug)]
pub enum Home {
    Fixed(Box<View>),
    /// The slot holds a view of the actual argument.
    Dummy(u32, Box<Shape>),
    /// The slot holds a view of storage that is taken at each call.
    Automatic(u32, Box<Shape>),
    /// A dummy procedure, whose slot holds an entry's number from 1.
    Procedure(u32),
}

impl Home {
    /// Where its value or the view of it is.
    pub fn slot(&self) -> u32 {
        match self {
            Self::Fixed(view) => view.first.address,
            Self::Dummy(slot, _) | Self::Automatic(slot, _) | Self::Procedure(slot) => *slot,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Shape {
    /// The size of an element, unless the actual argument decides that.
    pub length: Option<Term>,
    /// A last bound of `None` is `*`, or in an assumed shape the actual argument's.
    pub bounds: Vec<(Term, Option<Term>)>,
    pub is_assumed: bool,
    pub is_by_value: bool,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub actuals: Vec<Actual>,
    /// The length that the caller declares for a function of text.
    pub length: u32,
}

#[derive(Clone, Debug)]
pub enum Callee {
    Entry(usize),
    Dummy(u32, VariableId),
}

#[derive(Clone, Debug)]
pub enum Actual {
    Absent,
    Scalar(Place),
    /// With whether the callee takes its shape, and so need not get its elements side by side.
    Array(Array, bool),
    Procedure(Callee),
    /// An argument of the routine that the program starts at, which gets storage by its declaration.
    Unbound,
}

/// A counted loop.
#[derive(Clone, Debug)]
pub struct Count {
    pub counter: Place,
    pub cell: Cell,
    pub first: Term,
    pub last: Term,
    pub step: Term,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Place,
    pub value: Value,
    pub kind: DataType,
    pub mark: Mark,
}

#[derive(Clone, Debug)]
pub struct ArrayAssignment {
    pub target: Array,
    /// With a vector subscript, `target` is that vector: this is its slot, and the element that it selects.
    pub scattered: Option<(u32, Place)>,
    pub source: Array,
    /// Of logicals of four bytes.
    pub mask: Option<Array>,
    pub kind: DataType,
    pub mark: Mark,
    /// The descriptor of a target that is allocated to fit the source.
    pub fitted: Option<(Place, VariableId)>,
}

#[derive(Clone, Debug)]
pub struct Allocation {
    pub descriptor: Place,
    pub variable: VariableId,
    pub kind: DataType,
    pub length: u32,
    pub bounds: Vec<(Term, Term)>,
    pub is_pointer: bool,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Operation {
    /// Gives back the stack that earlier statements have used.
    Release,
    Set(Cell, Place, Term, Mark),
    /// An assignment of one number to another of its type, which keeps its spelling.
    Copy(Cell, Place, Place),
    Assign(Box<Assignment>),
    AssignArray(Box<ArrayAssignment>),
    /// Each value of a DATA statement has how often it is due.
    Data(Vec<Item>, Vec<(u64, Value, DataType)>),
    Jump(Target),
    JumpIf(Term, bool, Target),
    BySign(Term, bool, [Target; 3]),
    ByNumber(Term, Vec<Target>),
    ByLabel(Term),
    /// A loop's slot holds the passes that are left, and the step.
    Enter {
        count: Box<Count>,
        slot: u32,
        exit: Target,
    },
    Repeat {
        counter: Place,
        cell: Cell,
        slot: u32,
        body: Target,
    },
    /// With its alternate returns.
    Call(Box<Call>, Vec<Target>),
    Return(Option<Term>),
    /// With its code.
    Stop(Option<Box<(Value, DataType)>>),
    Transfer(Box<Transfer>),
    File(Box<FileStatement>),
    Allocate(Box<Allocation>),
    /// A descriptor, and whether it is a fault if it describes nothing.
    Deallocate(Place, VariableId, bool),
    /// Makes a descriptor describe an array, or nothing.
    Point(Place, Option<Box<Array>>),
    /// Says once what was passed over.
    Remark(Message),
    /// Says why the statement cannot be run.
    Refuse(Message),
}

impl Operation {
    pub fn targets_mut(&mut self) -> Vec<&mut Target> {
        match self {
            Self::Jump(target) | Self::JumpIf(_, _, target) => vec![target],
            Self::Enter { exit: target, .. } | Self::Repeat { body: target, .. } => vec![target],
            Self::BySign(_, _, targets) => targets.iter_mut().collect(),
            Self::ByNumber(_, targets) | Self::Call(_, targets) => targets.iter_mut().collect(),
            Self::Transfer(transfer) => transfer.handlers.targets_mut(),
            Self::File(statement) => statement.handlers.targets_mut(),
            _ => Vec::new(),
        }
    }
}

/// The target of a label that no statement has.
pub const NOWHERE: Target = Target::MAX;
