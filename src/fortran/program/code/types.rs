//! The types of values.

use std::fmt;

use crate::fortran::format::Type;
use crate::fortran::program::storage::{Cell, View};

/// Sizes are in bytes. That of a complex number is its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataType {
    Integer(u8),
    Real(u8),
    Complex(u8),
    Logical(u8),
    /// With its length, if that is a constant.
    Character(Option<u32>),
    /// Its index among the derived types, and its size.
    Derived(u32, u32),
}

impl DataType {
    pub const INTEGER: Self = Self::Integer(4);
    pub const LOGICAL: Self = Self::Logical(4);

    /// That of a binary, octal or hexadecimal constant in DATA.
    pub const TYPELESS: Self = Self::Logical(0);

    /// One that is only ever copied.
    pub fn bytes(count: u32) -> Self {
        Self::Derived(u32::MAX, count)
    }

    pub fn size(self) -> Option<u32> {
        match self {
            Self::Integer(size) | Self::Real(size) | Self::Logical(size) => Some(size.into()),
            Self::Complex(size) => Some(2 * u32::from(size)),
            Self::Character(length) => length,
            Self::Derived(_, size) => Some(size),
        }
    }

    /// How a number, a logical or a part of a complex number is stored.
    pub fn cell(self) -> Option<Cell> {
        match self {
            Self::Integer(size) | Self::Logical(size) => Some(Cell::integer(size.into())),
            Self::Real(size) | Self::Complex(size) => Some(Cell::real(size.into())),
            Self::Character(_) | Self::Derived(..) => None,
        }
    }

    /// What a field holds of a value of this type and `length`.
    pub fn field(self, length: u32) -> Type {
        match self {
            Self::Integer(size) => Type::Integer(size),
            Self::Real(size) | Self::Complex(size) => Type::Real(size),
            Self::Logical(size) => Type::Logical(size),
            Self::Character(_) | Self::Derived(..) => Type::Character(length),
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Character(_))
    }

    pub fn is_complex(self) -> bool {
        matches!(self, Self::Complex(_))
    }

    /// Whether they differ at most in the length of a text.
    pub fn is_like(self, other: Self) -> bool {
        self == other || self.is_text() && other.is_text()
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Complex(size) => write!(f, "COMPLEX*{}", 2 * size),
            Self::Character(_) => f.write_str("CHARACTER"),
            Self::Derived(..) => f.write_str("a derived type"),
            _ => self.field(0).fmt(f),
        }
    }
}

#[derive(Debug, Default)]
pub struct Derived {
    pub components: Vec<Component>,
    /// The address of a value that has the components' initial values, if there are any.
    pub prototype: Option<u32>,
    /// Whether it has an allocatable component, however deep.
    pub is_deep: bool,
    /// How many derived types lie one within another in it.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub kind: DataType,
    /// Its address is its offset. For a pointer or an allocatable, only the rank counts.
    pub view: View,
    pub is_pointer: bool,
    pub is_allocatable: bool,
}

impl Component {
    pub fn is_indirect(&self) -> bool {
        self.is_pointer || self.is_allocatable
    }
}
