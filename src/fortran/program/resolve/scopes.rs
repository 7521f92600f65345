//! Names, and what each means where it is used.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::outline::Unit;
use super::{Compiler, Usable};
use crate::fortran::program::code::{DataType, VariableId};
use crate::fortran::program::intrinsics::Complex;
use crate::fortran::program::parser::syntax::{Argument, Attributes, Expression, Size};
use crate::fortran::program::source::Origin;
use crate::message::Message;

pub type SymbolId = usize;

#[derive(Clone, Default)]
pub enum Meaning {
    /// It becomes a variable or a routine at its first use.
    #[default]
    Open,
    Number(u64),
    Complex(Complex),
    Variable(VariableId),
    /// A routine of a module or a host, by its entry.
    Routine(usize),
    /// The names of the routines that it stands for.
    Generic(Vec<String>),
    StatementFunction(Rc<(Vec<String>, Expression)>),
    Namelist(Vec<String>),
    Type(DataType),
    /// What is wrong with a name is kept until it is used, because a pasted COMMON has many that never are.
    Unusable(Message),
}

#[derive(Clone, Default)]
pub struct Symbol {
    pub name: String,
    pub scope: usize,
    pub kind: Option<Usable<DataType>>,
    /// That of a text, if it is no constant.
    pub length: Option<Size>,
    pub dimensions: Option<Vec<Argument>>,
    pub attributes: Attributes,
    pub is_dummy: bool,
    /// It counts an implied DO of constants.
    pub is_counter: bool,
    /// The entry whose result it is.
    pub result_of: Option<usize>,
    /// The block of storage that it shares, and its offset there.
    pub shared: Option<(usize, u32)>,
    /// Another symbol, whose variable it is too.
    pub same_as: Option<SymbolId>,
    pub meaning: Meaning,
}

pub struct Scope<'a> {
    pub unit: &'a Unit,
    pub host: Option<usize>,
    pub names: FxHashMap<String, SymbolId>,
    /// By first letter.
    pub implicit: BTreeMap<char, Usable<DataType>>,
    pub saves_all: bool,
    pub is_private: bool,
    /// Names from other modules that it does not hand on.
    pub hidden: Vec<String>,
    pub is_declared: bool,
    /// What keeps the whole routine from running.
    pub fault: Option<(Origin, Message)>,
    pub entries: Vec<usize>,
}

impl<'a> Scope<'a> {
    pub fn new(unit: &'a Unit, host: Option<usize>) -> Self {
        let (names, implicit, hidden, entries) = Default::default();
        let (saves_all, is_private, is_declared) = (false, false, false);
        Self { unit, host, names, implicit, saves_all, is_private, hidden, is_declared, fault: None, entries }
    }
}

impl Compiler<'_> {
    /// The symbol that a name has here or in a host.
    pub(super) fn find(&self, name: &str) -> Option<SymbolId> {
        self.find_in(self.scope, name)
    }

    pub(super) fn find_in(&self, scope: usize, name: &str) -> Option<SymbolId> {
        let scope = &self.scopes[scope];
        scope.names.get(name).copied().or_else(|| self.find_in(scope.host?, name))
    }

    /// The same, or else a new one.
    pub(super) fn symbol(&mut self, name: &str) -> SymbolId {
        self.find(name).unwrap_or_else(|| self.own_symbol(name))
    }

    /// The symbol that a declaration here is about.
    pub(super) fn own_symbol(&mut self, name: &str) -> SymbolId {
        let known = self.scopes[self.scope].names.get(name).copied();
        known.filter(|&known| self.symbols[known].scope == self.scope).unwrap_or_else(|| {
            self.symbols.push(Symbol { name: name.into(), scope: self.scope, ..Symbol::default() });
            self.scopes[self.scope].names.insert(name.into(), self.symbols.len() - 1);
            self.symbols.len() - 1
        })
    }

    pub(super) fn type_of(&self, symbol: SymbolId) -> Usable<DataType> {
        let Symbol { name, scope, kind, .. } = &self.symbols[symbol];
        let kind = kind.clone().unwrap_or_else(|| self.implicit_type(*scope, name.chars().next().unwrap_or('A')));
        kind.map_err(|cause| crate::message::message!["{name} cannot be used: ", cause])
    }

    fn implicit_type(&self, scope: usize, letter: char) -> Usable<DataType> {
        match (self.scopes[scope].implicit.get(&letter), self.scopes[scope].host) {
            (Some(kind), _) => kind.clone(),
            (None, Some(host)) => self.implicit_type(host, letter),
            (None, None) => Ok(if ('I'..='N').contains(&letter) { DataType::INTEGER } else { DataType::Real(4) }),
        }
    }

    pub(super) fn rank_of(&self, symbol: SymbolId) -> usize {
        self.symbols[symbol].dimensions.as_ref().map_or(0, Vec::len)
    }

    /// Does some work in another scope.
    pub(super) fn within<T>(&mut self, scope: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let outcome = work(self);
        self.scope = outer;
        outcome
    }

    pub(super) fn spoil(&mut self, origin: Origin, cause: Message) {
        self.scopes[self.scope].fault.get_or_insert((origin, cause));
    }
}
