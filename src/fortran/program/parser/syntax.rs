//! Statements as they are written, before any name has a meaning.

pub type Label = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Join,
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
}

#[derive(Clone, Debug)]
pub enum Expression {
    /// Its digits, and the kind after its underscore.
    Number(String, Option<Box<Expression>>),
    Logical(bool),
    Text(String),
    /// A binary, octal or hexadecimal constant.
    Bits(u64),
    Complex(Box<[Expression; 2]>),
    Designator(Designator),
    /// A part of a literal text, as in `'ABC'(I:I)`.
    Excerpt(String, Vec<Argument>),
    Bracketed(Box<Expression>),
    Negative(Box<Expression>),
    Not(Box<Expression>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    /// `(/ 1, 2 /)` or `[1, 2]`.
    Constructor(Vec<Item>),
}

impl Expression {
    pub fn integer(value: i64) -> Self {
        Self::Number(value.to_string(), None)
    }

    pub fn name(name: &str) -> Self {
        Self::Designator(Designator { name: name.into(), parts: Vec::new() })
    }

    pub fn as_name(&self) -> Option<&str> {
        match self {
            Self::Designator(Designator { name, parts }) if parts.is_empty() => Some(name),
            _ => None,
        }
    }

    pub fn as_label(&self) -> Option<Label> {
        if let Self::Number(digits, None) = self { digits.parse().ok() } else { None }
    }
}

/// A name with whatever follows it: a variable, a part of one, or a call of a function.
#[derive(Clone, Debug)]
pub struct Designator {
    pub name: String,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub enum Part {
    Arguments(Vec<Argument>),
    Component(String),
}

/// An argument, a subscript, a bound or a specifier.
#[derive(Clone, Debug)]
pub enum Argument {
    Value(Expression),
    Named(String, Box<Argument>),
    /// First, last and stride.
    Range(Box<[Option<Expression>; 3]>),
    /// `*`, or in a declaration `FIRST:*`.
    Star(Option<Expression>),
    /// `*10`, an alternate return.
    Label(Label),
}

/// What a READ, a WRITE, a DATA statement or an array constructor lists.
#[derive(Clone, Debug)]
pub enum Item {
    Value(Expression),
    Loop(Vec<Item>, Box<Count>),
}

#[derive(Clone, Debug)]
pub struct Count {
    pub counter: String,
    pub first: Expression,
    pub last: Expression,
    pub step: Option<Expression>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Base {
    Integer,
    Real,
    Complex,
    Logical,
    Character,
    Derived(String),
}

#[derive(Clone, Debug)]
pub enum Size {
    Usual,
    /// `*8`, or the length of a text.
    Bytes(Expression),
    Kind(Expression),
    /// `*(*)`.
    Assumed,
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub base: Base,
    pub size: Size,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    pub is_constant: bool,
    pub is_allocatable: bool,
    pub is_pointer: bool,
    pub is_saved: bool,
    pub is_external: bool,
    pub is_intrinsic: bool,
    pub is_private: bool,
    pub is_public: bool,
    pub is_by_value: bool,
    pub is_optional: bool,
}

/// A value of a DATA statement, and how often it is due.
pub type Repeated = (Option<Expression>, Expression);

#[derive(Clone, Debug, Default)]
pub enum Initial {
    #[default]
    None,
    Value(Expression),
    /// Between slashes.
    Data(Vec<Repeated>),
}

#[derive(Clone, Debug, Default)]
pub struct Entity {
    pub name: String,
    pub dimensions: Option<Vec<Argument>>,
    pub size: Option<Size>,
    pub initial: Initial,
}

#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub kind: Option<TypeName>,
    pub attributes: Attributes,
    pub dimensions: Option<Vec<Argument>>,
    pub entities: Vec<Entity>,
}

/// The first line of a subroutine or a function, or an ENTRY.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub name: String,
    /// Without those that are asterisks.
    pub dummies: Vec<String>,
    pub is_function: bool,
    pub kind: Option<TypeName>,
    pub result: Option<String>,
    pub is_recursive: bool,
    pub is_elemental: bool,
}

#[derive(Clone, Debug)]
pub struct Use {
    pub module: String,
    pub is_only: bool,
    /// Each local name, and the module's own.
    pub names: Vec<(String, String)>,
}

/// A statement that begins, divides or ends a program unit or a definition in one.
#[derive(Clone, Debug)]
pub enum Boundary {
    Program(String),
    Module(String),
    BlockData,
    Routine(Heading),
    Contains,
    End,
    Interface(Option<String>),
    ModuleProcedures(Vec<String>),
    EndInterface,
    Type(String),
    EndType,
}

#[derive(Clone, Debug)]
pub enum Specification {
    Use(Use),
    /// With no rules, it is IMPLICIT NONE.
    Implicit(Vec<(TypeName, Vec<(char, char)>)>),
    Declaration(Declaration),
    Common(Vec<(String, Vec<Entity>)>),
    Equivalence(Vec<Vec<Designator>>),
    Namelist(Vec<(String, Vec<String>)>),
    Data(Vec<(Vec<Item>, Vec<Repeated>)>),
    Format(String),
    /// One that changes nothing here, such as SEQUENCE.
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Read,
    Write,
    Open,
    Close,
    Inquire,
    Rewind,
    Backspace,
    EndFile,
}

#[derive(Clone, Debug)]
pub enum Action {
    Continue,
    Assign(Designator, Expression),
    PointAt(Designator, Expression),
    Call(String, Vec<Argument>),
    Return(Option<Expression>),
    /// With whether it is ERROR STOP.
    Stop(Option<Expression>, bool),
    GoTo(Label),
    /// The computed GO TO.
    ByNumber(Vec<Label>, Expression),
    /// The arithmetic IF.
    BySign(Expression, [Label; 3]),
    AssignLabel(Label, String),
    GoToAssigned(String),
    If(Expression, Box<Action>),
    Where(Expression, Designator, Expression),
    Exit(Option<String>),
    Cycle(Option<String>),
    Allocate(Vec<Argument>),
    Deallocate(Vec<Argument>),
    Nullify(Vec<Argument>),
    InputOutput(Verb, Vec<Argument>, Vec<Item>),
}

#[derive(Clone, Debug)]
pub enum Repetition {
    Forever,
    While(Expression),
    Counted(Box<Count>),
}

/// A statement that begins, divides or ends a block.
#[derive(Clone, Debug)]
pub enum Structure {
    If(Expression),
    Else(Option<Expression>),
    EndIf,
    /// With the loop's name, and the label of its last statement.
    Do(Option<String>, Option<Label>, Repetition),
    EndDo,
    Select(Expression),
    /// With no values, it is CASE DEFAULT.
    Case(Vec<Argument>),
    EndSelect,
    Where(Expression),
    ElseWhere,
    EndWhere,
}

#[derive(Clone, Debug)]
pub enum Syntax {
    Boundary(Boundary),
    Entry(Heading),
    Specification(Specification),
    Structure(Structure),
    Action(Action),
    /// With the reason why it is not understood.
    Broken(String),
}
