//! Expressions, by what they give: a number, a complex number, a place in memory, or an array.

use super::{Call, DataType, Item, VariableId};
use crate::fortran::program::intrinsics::{
    Binary, ComplexBinary, ComplexPart, ComplexUnary, Precision, Relation, Search, Unary,
};
use crate::fortran::program::storage::{Cell, Reference, View};

/// Gives an integer, a real or a logical.
#[derive(Clone, Debug)]
#[repr(u8)]
pub enum Term {
    Constant(u64),
    Load(Cell, Place),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    /// The second if the first is true, and otherwise the third.
    Choose(Box<[Term; 3]>),
    /// The term, once a statement function's arguments have their values.
    With(Vec<super::Assignment>, Box<Term>),
    OfComplex(ComplexPart, Precision, Box<ComplexTerm>),
    Query(Box<Query>),
}

impl Term {
    pub fn integer(value: i64) -> Self {
        Self::Constant(value as u64)
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Constant(value) = *self { Some(value as i64) } else { None }
    }
}

/// The rarer terms.
#[derive(Clone, Debug)]
pub enum Query {
    CompareText(Relation, Place, Place),
    CompareComplex(ComplexTerm, ComplexTerm),
    Length(Place),
    /// With whether it goes backwards.
    Search(Search, Place, Place, Term),
    /// The code of a text's first character.
    Code(Place),
    /// The address that a descriptor or a dummy's slot holds, which is 0 for none.
    Address(Place),
    /// That of an array's first element.
    Start(Array),
    /// How many elements it has.
    Size(Array),
    /// Along a dimension.
    Measure(Measure, Array, Term),
    /// Combines every element with those before it, from a first value on.
    Fold {
        operands: Vec<Operand>,
        element: Term,
        operation: Binary,
        first: u64,
    },
    /// The position from 1 of the first element that no other has this relation to.
    Extreme(Array, Cell, Relation),
    ArgumentCount,
    /// From 0 up to 1.
    Random,
}

#[derive(Clone, Copy, Debug)]
pub enum Measure {
    Lower,
    Upper,
    Count,
}

#[derive(Clone, Debug)]
pub enum ComplexTerm {
    Parts(Box<[Term; 2]>),
    /// With the size of a part.
    Load(u8, Place),
    Unary(ComplexUnary, Precision, Box<ComplexTerm>),
    Binary(ComplexBinary, Precision, Box<[ComplexTerm; 2]>),
    WholePower(Precision, Box<(ComplexTerm, Term)>),
}

/// A scalar of any type. Text and derived types are always somewhere in memory.
#[derive(Clone, Debug)]
pub enum Value {
    Number(Term),
    Complex(ComplexTerm),
    Stored(Place),
}

#[derive(Clone, Debug)]
pub enum Place {
    /// The address of a variable that has one for good.
    Fixed(u32, VariableId),
    /// The address of a slot that holds a reference.
    Bound(u32, VariableId),
    FixedElement(Box<FixedElement>),
    /// With the slot that holds the array's view.
    BoundElement(u32, Box<(Vec<Term>, VariableId)>),
    Other(Box<OtherPlace>),
}

/// An element of an array whose address and bounds are constants.
#[derive(Clone, Debug)]
pub struct FixedElement {
    pub first: Reference,
    /// The address that an element with subscripts of 0 would have.
    pub origin: i64,
    /// Each with its stride.
    pub subscripts: Vec<(Term, i64)>,
    pub variable: VariableId,
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub enum OtherPlace {
    /// A literal text, or other storage without a name.
    Known(Reference),
    Element(Array, Vec<Term>),
    /// At an offset, and of a length.
    Component(Place, u32, u32),
    /// What the descriptor at a place describes.
    Target(Place, VariableId),
    Substring(Place, Term, Option<Term>),
    /// A value that has been put on the stack.
    Copy(Value, DataType),
    /// The bytes of a place, cut or filled to a length on the stack.
    Resized(Place, Term),
    /// All the bytes of an array.
    Packed(Array),
    /// An array's first element.
    First(Array),
    Joined(Vec<Place>),
    Trimmed(Place),
    /// With whether it moves to the right.
    Adjusted(Place, bool),
    Repeated(Place, Term),
    Character(Term),
    /// A command argument, by its number.
    Argument(Term),
    Choose(Term, Place, Place),
    With(Vec<super::Assignment>, Place),
    /// A function's result.
    Result(Call),
}

impl From<OtherPlace> for Place {
    fn from(place: OtherPlace) -> Self {
        Self::Other(place.into())
    }
}

impl From<Query> for Term {
    fn from(query: Query) -> Self {
        Self::Query(query.into())
    }
}

impl Place {
    /// The variable that it is all or part of.
    pub fn variable(&self) -> Option<VariableId> {
        match self {
            Self::Fixed(_, variable) | Self::Bound(_, variable) => Some(*variable).filter(|&it| it != UNNAMED),
            Self::FixedElement(element) => Some(element.variable),
            Self::BoundElement(_, element) => Some(element.1),
            Self::Other(other) => match &**other {
                OtherPlace::Element(array, _) => array.variable(),
                OtherPlace::Component(whole, ..) | OtherPlace::Substring(whole, ..) => whole.variable(),
                OtherPlace::Target(_, variable) => Some(*variable),
                _ => None,
            },
        }
    }
}

/// Stands for the variable of a slot that has none.
pub const UNNAMED: VariableId = VariableId::MAX;

/// An array in an expression that goes element by element. Its slot holds a reference to the element at hand.
#[derive(Clone, Debug)]
pub struct Operand {
    pub slot: u32,
    pub array: Array,
}

#[derive(Clone, Debug)]
pub enum Subscript {
    One(Term),
    /// First, last and stride.
    Range([Option<Term>; 3]),
}

/// Gives a view.
#[derive(Clone, Debug)]
pub enum Array {
    Fixed(Box<View>, VariableId),
    /// The address of a slot that holds the view, and the rank.
    Bound(u32, usize, VariableId),
    /// The same for a descriptor anywhere.
    Described(Place, usize, VariableId),
    /// A component, whose view has its offset for an address.
    Component(Place, Box<View>),
    Scalar(Place),
    Section(Box<Array>, Vec<Subscript>),
    /// The same part of each element.
    Parts(Box<Operand>, Place),
    /// The values of an expression, on the stack.
    Computed(Vec<Operand>, Box<Value>, DataType),
    Constructed(Vec<Item>),
    Result(Box<Call>),
    Transformed(Box<Transform>),
}

#[derive(Clone, Debug)]
pub enum Transform {
    /// Along each dimension.
    Measures(Measure, Array),
    Transpose(Array),
    /// With a list of integers of four bytes, and its length.
    Reshape(Array, Array, usize),
    /// Combines the elements along a dimension, from a first value on.
    Fold {
        array: Array,
        dimension: Term,
        cell: Cell,
        operation: Binary,
        first: u64,
    },
    /// The product of two matrices, or of a matrix and a vector.
    Product(Array, Array, Cell, [Binary; 2]),
    /// The elements for which a mask of four bytes is true.
    Pack(Array, Array),
}

impl Array {
    pub fn variable(&self) -> Option<VariableId> {
        match self {
            Self::Fixed(_, variable) | Self::Bound(.., variable) | Self::Described(.., variable) => {
                Some(*variable).filter(|&it| it != UNNAMED)
            }
            Self::Component(place, _) | Self::Scalar(place) => place.variable(),
            Self::Section(array, _) => array.variable(),
            Self::Parts(operand, _) => operand.array.variable(),
            _ => None,
        }
    }
}
