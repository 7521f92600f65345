//! The statements of input and output.

use super::{Array, Count, DataType, Operand, Place, Target, Term};
use crate::fortran::program::parser::syntax::Verb;
use crate::fortran::program::source::Origin;
use crate::fortran::program::storage::Cell;

/// A READ statement, as its rows describe it.
#[derive(Debug)]
pub struct Read {
    pub origin: Origin,
    pub routine: usize,
    pub columns: Vec<Column>,
    pub is_namelist: bool,
    /// Whether it reads from a CHARACTER variable.
    pub is_internal: bool,
    /// Whether a counted loop is around it, which the end of the file would cut short.
    pub is_in_loop: bool,
}

/// A name in the list of a READ.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub kind: DataType,
    /// Whether it may take other than one value.
    pub is_list: bool,
}

/// What each value of an item is.
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub kind: DataType,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub enum Item {
    Scalar(Place, Leaf),
    Array(Array, Leaf),
    /// Some items for each element of these arrays.
    Each(Vec<Operand>, Vec<Item>),
    Loop(Vec<Item>, Box<Count>),
    /// A loop over one element whose address is linear in the counter.
    Run(Place, Leaf, Box<Count>),
}

#[derive(Clone, Debug)]
pub enum Unit {
    /// `*`.
    Standard,
    Numbered(Term),
    /// A record for each element, unless ENCODE or DECODE gives their length.
    Internal(Array, Option<Term>),
}

#[derive(Clone, Debug)]
pub enum Editing {
    Unformatted,
    List,
    /// An index among the formats.
    Fixed(usize),
    /// DEC's, with expressions in it such as `<N>I5`. Each comes after a piece of the text.
    Varying(Vec<(String, Option<Term>)>),
    /// A label that ASSIGN has given.
    Assigned(Term),
    /// With whether its type is text. One of numbers goes on to the end of its storage.
    Text(Array, bool),
    /// For a WRITE, the reason why it has no format.
    Unusable(crate::message::Message),
    Namelist(Box<Namelist>),
}

#[derive(Clone, Debug)]
pub struct Namelist {
    pub name: String,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub array: Array,
    pub leaf: Leaf,
}

/// What a statement does if it fails.
#[derive(Clone, Debug, Default)]
pub struct Handlers {
    pub at_end: Option<Target>,
    pub at_record_end: Option<Target>,
    pub at_error: Option<Target>,
    pub status: Option<(Place, Cell)>,
    pub message: Option<Place>,
}

impl Handlers {
    pub fn targets_mut(&mut self) -> Vec<&mut Target> {
        [&mut self.at_end, &mut self.at_record_end, &mut self.at_error].into_iter().flatten().collect()
    }
}

#[derive(Clone, Debug)]
pub struct Transfer {
    /// For a READ, its index among them.
    pub read: Option<usize>,
    pub unit: Unit,
    pub editing: Editing,
    /// For a WRITE that cannot be run, the reason.
    pub items: Result<Vec<Item>, crate::message::Message>,
    pub record: Option<Term>,
    pub position: Option<Term>,
    pub advance: Option<Place>,
    /// Takes the count of characters that a READ without advance has read.
    pub size: Option<(Place, Cell)>,
    pub handlers: Handlers,
}

/// The value of a specifier, or the variable that takes it.
#[derive(Clone, Debug)]
pub enum Specified {
    Number(Term),
    Text(Place),
    Answer(Place, DataType),
}

/// OPEN, CLOSE, INQUIRE and the statements that position a file.
#[derive(Clone, Debug)]
pub struct FileStatement {
    pub verb: Verb,
    pub unit: Option<Term>,
    pub specifiers: Vec<(String, Specified)>,
    pub handlers: Handlers,
}
