//! Gives every name its meaning and its storage, and so turns statements into code.
//!
//! The declarations of all units come first, because a COMMON block is as long as its longest declaration. A statement
//! that cannot be compiled becomes an operation that says why, if it is ever reached.

mod array_functions;
mod assignments;
mod association;
mod blocks;
mod calls;
mod declarations;
mod designators;
mod expressions;
mod functions;
mod items;
mod keywords;
mod library;
mod modules;
mod outline;
mod routines;
mod scopes;
mod start;
mod statements;
mod transfers;
mod typed;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::outline::{Unit, units};
use self::scopes::{Scope, Symbol, SymbolId};
pub use self::start::Choices;
use super::code::{Code, VariableId};
use super::source::Origin;
use super::storage::FIRST_ADDRESS;
use crate::Result;
use crate::message::Message;

/// In one statement, with its statement functions written out. This bounds the depth of its terms.
const MAX_OPERATORS: u32 = 2000;
const MAX_TERMS: u64 = 20_000_000;

type Usable<T> = std::result::Result<T, Message>;

struct Compiler<'a> {
    code: Code,
    choices: &'a Choices<'a>,
    /// Each has the index of its routine.
    scopes: Vec<Scope<'a>>,
    symbols: Vec<Symbol>,
    /// The entries of the external routines, and the scopes of the modules.
    externals: FxHashMap<String, Vec<usize>>,
    modules: FxHashMap<String, usize>,
    signatures: Vec<routines::Signature>,
    /// Where the main program begins.
    main: Option<Origin>,
    blocks: association::Blocks,
    literals: FxHashMap<String, u32>,
    /// Each routine with each variable that it names.
    mentions: FxHashSet<(usize, VariableId)>,
    scope: usize,
    origin: Origin,
    body: blocks::Body,
    /// While this is set, a variable is no operand.
    wants_constant: bool,
    /// How deep one definition has led into another.
    depth: usize,
    /// What the statement at hand has needed so far.
    needs: Needs,
    terms: u64,
    /// Whether any arithmetic is on REAL*16.
    has_quadruple: bool,
}

#[derive(Clone, Copy, Default)]
struct Needs {
    operators: u32,
    operands: u32,
    calls: u32,
    has_stack: bool,
}

/// `code` has the files and the notes of the source.
pub fn compile(mut units: Vec<Unit>, choices: &Choices, code: Code) -> Result<Code> {
    library::add_missing(&mut units);
    let mut compiler = Compiler {
        code: Code { static_bytes: FIRST_ADDRESS, ..code },
        choices,
        scopes: Vec::new(),
        symbols: Vec::new(),
        externals: Default::default(),
        modules: Default::default(),
        signatures: Vec::new(),
        main: None,
        blocks: Default::default(),
        literals: Default::default(),
        mentions: Default::default(),
        scope: 0,
        origin: Origin::default(),
        body: Default::default(),
        wants_constant: false,
        depth: 0,
        needs: Needs::default(),
        terms: 0,
        has_quadruple: false,
    };
    let main = start::main_program(&units, choices, &mut compiler.code)?;
    compiler.main = main.map(|main| units[main].origin);
    for (index, unit) in units.iter().enumerate() {
        if Some(index) == main || !matches!(unit.head, outline::Head::Program(_)) {
            compiler.register(unit, None);
        }
    }
    let scopes = 0..compiler.scopes.len();
    scopes.clone().for_each(|scope| compiler.declare(scope));
    scopes.clone().for_each(|scope| compiler.within(scope, Compiler::routine));
    compiler.code.start = Some(compiler.start()?);
    scopes.for_each(|scope| compiler.within(scope, Compiler::connect_entries));
    Ok(compiler.code)
}

impl Compiler<'_> {
    /// Counts operators against the limits.
    fn spend(&mut self, operators: u32) -> Usable<()> {
        self.needs.operators = self.needs.operators.saturating_add(operators);
        self.terms += u64::from(operators.min(MAX_OPERATORS));
        if self.needs.operators > MAX_OPERATORS {
            Err(format!("the statement has more operators than the limit of {MAX_OPERATORS}").into())
        } else if self.terms > MAX_TERMS {
            Err(format!("the program has more operators than the limit of {MAX_TERMS}").into())
        } else {
            Ok(())
        }
    }

    /// Follows one definition into another, which may lead back to the first.
    fn deeper<T>(&mut self, symbol: SymbolId, work: impl FnOnce(&mut Self) -> Usable<T>) -> Usable<T> {
        const MAX_DEPTH: usize = 16;
        if self.depth == MAX_DEPTH {
            return Err(format!("{} is defined by itself, or too deeply", self.symbols[symbol].name).into());
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }
}
