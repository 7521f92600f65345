//! A program with its names looked up and its structure turned into jumps.

use super::Refusal;
use super::syntax::Operator;
use crate::fortran::format::{Blanks, Datum, Format, Type};

/// An index in [`Code::targets`].
pub(super) type Target = usize;

#[derive(Debug, Default)]
pub(super) struct Code {
    pub(super) variables: Vec<Declared>,
    /// Each with its line.
    pub(super) operations: Vec<(usize, Operation)>,
    /// Where each jump goes; `None` for a label that only END= names.
    pub(super) targets: Vec<Option<usize>>,
    pub(super) formats: Vec<Format>,
    /// The number of counted DO loops.
    pub(super) loops: usize,
    /// Whether any READ from the file has a format or an asterisk, and whether any has none.
    pub(super) reads_text: bool,
    pub(super) reads_binary: bool,
    pub(super) notes: Vec<Refusal>,
}

#[derive(Clone, Debug)]
pub(super) struct Declared {
    /// Empty for the counter of an array section.
    pub(super) name: String,
    pub(super) kind: Type,
    pub(super) dimensions: Vec<Bounds>,
    /// Whether only ALLOCATE gives its bounds.
    pub(super) is_allocatable: bool,
    /// Whether a loop runs along its last dimension, and whether it is ever taken whole. If only the first holds, it is
    /// kept row by row, so that such a loop does not leap through memory.
    pub(super) has_row_loop: bool,
    pub(super) is_taken_whole: bool,
    /// Whether any expression uses its value, and whether a loop counts with it or a status is put in it.
    pub(super) is_used: bool,
    pub(super) is_auxiliary: bool,
    /// Whether an assignment names it, and whether the list of a READ does.
    pub(super) is_assigned: bool,
    pub(super) is_listed: bool,
}

/// The first subscript, and the last unless that is `*`.
pub(super) type Bounds = (Term, Option<Term>);

/// An expression that is known to make sense.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Constant(Datum, Type),
    Variable(Place),
    Negative(Box<Term>),
    Not(Box<Term>),
    /// Of integers.
    Arithmetic(Box<Term>, Vec<(Operator, Term)>),
    Logic(Box<Term>, Vec<(Operator, Term)>),
    Comparison(Box<[Term; 2]>, Operator),
    Joined(Vec<Term>),
    Function(Function, Vec<Term>),
    /// The first or else the last subscript of a variable's dimension.
    Bound {
        variable: usize,
        dimension: usize,
        is_first: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Abs,
    Mod,
    Min,
    Max,
    Index,
    LenTrim,
    Trim,
    AdjustLeft,
}

/// A scalar or an array element, or some characters of one.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) variable: usize,
    pub(super) subscripts: Vec<Term>,
    pub(super) substring: Option<Box<[Term; 2]>>,
}

#[derive(Clone, Debug)]
pub(super) struct Count {
    pub(super) counter: usize,
    /// The first value, the last and the step.
    pub(super) terms: [Term; 3],
}

#[derive(Clone, Debug)]
pub(super) enum Item {
    One(Place),
    Whole(usize),
    Loop(Vec<Item>, Box<Count>),
    /// A loop over one element whose subscripts are the counter or do not change, so that it moves by a fixed stride.
    Run(Place, Box<Count>),
}

#[derive(Clone, Debug)]
pub(super) enum Unit {
    Numbered(Term),
    /// A CHARACTER variable, or an array of them that has a record in each.
    Internal(Item),
}

#[derive(Clone, Debug)]
pub(super) enum Editing {
    Unformatted,
    List,
    /// An index in [`Code::formats`].
    Fixed(usize),
    Computed(Term),
    /// The text in all of an array's elements.
    Stored(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Read {
    pub(super) unit: Unit,
    pub(super) editing: Editing,
    pub(super) items: Vec<Item>,
    pub(super) at_end: Option<Target>,
    pub(super) status: Option<Place>,
}

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Read(Box<Read>),
    /// A value is `given` if it comes from the statements and not from the data.
    Assign {
        target: Item,
        value: Term,
        is_given: bool,
    },
    /// Each value with the number of elements that it goes in.
    Data(Vec<Item>, Vec<(usize, Term)>),
    Allocate(usize, Vec<Bounds>),
    /// OPEN, CLOSE or REWIND, with any blanks that it asks for and any mode that cannot be followed.
    Position {
        unit: Term,
        blanks: Option<Blanks>,
        obstacle: Option<String>,
    },
    Jump(Target),
    JumpUnless(Term, Target),
    BySign(Term, [Target; 3]),
    ByNumber(Term, Vec<Target>),
    /// `slot` keeps the passes that are left.
    Enter {
        slot: usize,
        count: Box<Count>,
        exit: Target,
    },
    Repeat {
        slot: usize,
        counter: usize,
        body: Target,
    },
    Stop,
}

impl Term {
    pub(super) fn integer(whole: i64) -> Self {
        Self::Constant(Datum::Integer(whole), Type::Integer(4))
    }

    /// Whether it looks at any variable of which `is_sought` holds.
    pub(super) fn mentions(&self, is_sought: &impl Fn(usize) -> bool) -> bool {
        let any = |terms: &[Self]| terms.iter().any(|term| term.mentions(is_sought));
        match self {
            Self::Constant(..) => false,
            Self::Variable(place) => {
                is_sought(place.variable)
                    || any(&place.subscripts)
                    || place.substring.as_deref().is_some_and(|ends| any(ends))
            }
            Self::Negative(inner) | Self::Not(inner) => inner.mentions(is_sought),
            Self::Arithmetic(first, others) | Self::Logic(first, others) => {
                first.mentions(is_sought) || others.iter().any(|(_, term)| term.mentions(is_sought))
            }
            Self::Comparison(sides, _) => any(&sides[..]),
            Self::Joined(terms) | Self::Function(_, terms) => any(terms),
            Self::Bound { variable, .. } => is_sought(*variable),
        }
    }

    /// The scalar variable that it is, if that is all it is.
    pub(super) fn scalar(&self) -> Option<usize> {
        if let Self::Variable(place) = self
            && place.subscripts.is_empty()
        {
            Some(place.variable)
        } else {
            None
        }
    }
}
