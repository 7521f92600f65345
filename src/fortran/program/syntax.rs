//! Statements as they are written, before their names are looked up.

use crate::fortran::number::Number;

pub(super) type Label = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Equal,
    Unequal,
    GreaterOrEqual,
    Greater,
    And,
    Or,
    Equivalent,
    Inequivalent,
    Join,
}

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Integer(i64),
    /// With its size in bytes.
    Real(Number, u8),
    Logical(bool),
    Text(String),
    Reference(Reference),
    Negative(Box<Expression>),
    Not(Box<Expression>),
    /// Operators of one precedence, which apply from the left.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

/// A name with what is in parentheses after it: subscripts, a substring or a function's arguments.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub(super) name: String,
    pub(super) groups: Vec<Vec<Argument>>,
}

#[derive(Clone, Debug)]
pub(super) enum Argument {
    Value(Expression),
    /// `first:last:step`, each of which may be left out.
    Range([Option<Expression>; 3]),
    /// `*` or `first:*`, in a declaration.
    Open(Option<Expression>),
}

impl Argument {
    pub(super) fn value(&self) -> Option<&Expression> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// `counter = first, last, step`.
#[derive(Clone, Debug)]
pub(super) struct Count {
    pub(super) counter: String,
    pub(super) first: Expression,
    pub(super) last: Expression,
    pub(super) step: Option<Expression>,
}

/// An item of a READ or a DATA statement.
#[derive(Clone, Debug)]
pub(super) enum Item {
    Reference(Reference),
    Loop(Vec<Item>, Box<Count>),
}

/// An entry in the parentheses of READ or OPEN. Its value is `None` for an asterisk.
#[derive(Clone, Debug)]
pub(super) struct Specifier {
    pub(super) key: Option<String>,
    pub(super) value: Option<Expression>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Integer,
    Real,
    Complex,
    Logical,
    Character,
}

#[derive(Clone, Debug)]
pub(super) enum Size {
    Usual,
    Stated(Expression),
    /// `*(*)`: a constant takes its value's length.
    Assumed,
}

#[derive(Clone, Debug)]
pub(super) struct Entity {
    pub(super) name: String,
    pub(super) dimensions: Option<Vec<Argument>>,
    pub(super) size: Option<Size>,
    /// After an equals sign, or between slashes.
    pub(super) values: Vec<Repeated>,
}

/// A type with its ranges of letters.
pub(super) type ImplicitRule = (Base, Size, Vec<(char, char)>);

/// `count*value`.
pub(super) type Repeated = (Option<Expression>, Expression);

/// A type statement, or with no type DIMENSION, COMMON or PARAMETER.
#[derive(Clone, Debug, Default)]
pub(super) struct Declaration {
    pub(super) kind: Option<(Base, Size)>,
    pub(super) dimensions: Option<Vec<Argument>>,
    pub(super) is_constant: bool,
    pub(super) entities: Vec<Entity>,
}

#[derive(Clone, Debug)]
pub(super) enum Syntax {
    Declaration(Declaration),
    /// IMPLICIT NONE has no rules.
    Implicit(Vec<ImplicitRule>),
    Data(Vec<(Vec<Item>, Vec<Repeated>)>),
    Format(String),
    Read(Vec<Specifier>, Vec<Item>),
    Open(Vec<Specifier>),
    /// CLOSE or REWIND, after which the unit no longer goes on where it was.
    Leave(Vec<Specifier>),
    /// Only the unit matters, which must not be a variable that is written into.
    Write(Vec<Specifier>),
    Allocate(Vec<Reference>, Vec<Specifier>),
    Assign(Reference, Expression),
    Do(Option<Label>, Option<Count>),
    DoWhile(Option<Label>, Expression),
    EndDo,
    Exit,
    Cycle,
    If(Expression, Box<Syntax>),
    /// The arithmetic IF.
    BySign(Expression, [Label; 3]),
    IfThen(Expression),
    Else(Option<Expression>),
    EndIf,
    GoTo(Label),
    /// The computed GO TO.
    ByNumber(Vec<Label>, Expression),
    Stop,
    End,
    /// CONTINUE, or a statement that cannot change what is read.
    Idle,
}
