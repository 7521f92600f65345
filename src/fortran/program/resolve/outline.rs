//! Divides a file's statements into program units.

use crate::fortran::program::parser::syntax::{Boundary, Heading, Label, Specification, Syntax, TypeName};
use crate::fortran::program::parser::{self};
use crate::fortran::program::source::{Origin, Statement};

/// A module holds routines, and those may hold theirs.
const MAX_DEPTH: usize = 3;

pub struct Line {
    pub origin: Origin,
    pub label: Option<Label>,
    pub syntax: Syntax,
}

pub enum Head {
    /// With its name, if it has a PROGRAM statement.
    Program(Option<String>),
    Module(String),
    BlockData,
    Routine(Heading),
}

pub struct Unit {
    pub origin: Origin,
    pub head: Head,
    pub lines: Vec<Line>,
    /// The routines after its CONTAINS.
    pub children: Vec<Unit>,
    /// The routines that its interface blocks describe, each with its type if it is a function.
    pub interfaces: Vec<(String, Option<TypeName>)>,
    /// Generic names, each with the routines that it stands for.
    pub generics: Vec<(String, Vec<String>)>,
    pub has_end: bool,
    has_contains: bool,
}

impl Unit {
    fn new(origin: Origin, head: Head) -> Self {
        let (lines, children, interfaces, generics) = Default::default();
        Self { origin, head, lines, children, interfaces, generics, has_end: false, has_contains: false }
    }

    pub fn name(&self) -> &str {
        match &self.head {
            Head::Program(name) => name.as_deref().unwrap_or("MAIN"),
            Head::Module(name) | Head::Routine(Heading { name, .. }) => name,
            Head::BlockData => "BLOCK DATA",
        }
    }
}

fn parsed(statement: Statement, may_begin: bool) -> Line {
    let syntax = statement.text.map_or_else(Syntax::Broken, |text| parser::statement(&text, may_begin));
    Line { origin: statement.origin, label: statement.label, syntax }
}

pub fn units(statements: Vec<Statement>) -> Vec<Unit> {
    let (mut done, mut open) = (Vec::new(), Vec::<Unit>::new());
    let mut close = |open: &mut Vec<Unit>| {
        let unit = open.pop();
        open.last_mut().map_or(&mut done, |host| &mut host.children).extend(unit);
    };
    let mut statements = statements.into_iter();
    while let Some(statement) = statements.next() {
        // What is not understood between two units, such as a line of job control, belongs to neither.
        let is_between = |unit: &Unit| matches!(unit.head, Head::Program(None)) && unit.lines.iter().all(is_broken);
        let line = parsed(
            statement,
            open.last().is_none_or(|unit| unit.has_contains || unit.lines.len() < 100 && is_between(unit)),
        );
        let head = match line.syntax {
            Syntax::Boundary(Boundary::Program(name)) => Head::Program(Some(name)),
            Syntax::Boundary(Boundary::Module(name)) => Head::Module(name),
            Syntax::Boundary(Boundary::BlockData) => Head::BlockData,
            Syntax::Boundary(Boundary::Routine(heading)) => Head::Routine(heading),
            _ => {
                open.extend(open.is_empty().then(|| Unit::new(line.origin, Head::Program(None))));
                let Some(unit) = open.last_mut() else { continue };
                match &line.syntax {
                    Syntax::Boundary(Boundary::Interface(name)) => interface(unit, name.clone(), &mut statements),
                    Syntax::Boundary(Boundary::Contains) if !is_in_type(unit) => unit.has_contains = true,
                    Syntax::Boundary(Boundary::End) => {
                        unit.has_end = true;
                        unit.lines.push(line);
                        close(&mut open);
                    }
                    _ => unit.lines.push(line),
                }
                continue;
            }
        };
        // A unit that lacks its END ends where the next begins.
        while open.last().is_some_and(|unit| !unit.has_contains || !matches!(head, Head::Routine(_)))
            || open.len() == MAX_DEPTH
        {
            close(&mut open);
        }
        open.push(Unit::new(line.origin, head));
    }
    while !open.is_empty() {
        close(&mut open);
    }
    done
}

fn is_broken(line: &Line) -> bool {
    matches!(line.syntax, Syntax::Broken(_))
}

fn is_in_type(unit: &Unit) -> bool {
    let last = unit.lines.iter().rev().take(1000).find_map(|line| match &line.syntax {
        Syntax::Boundary(boundary) => Some(boundary),
        _ => None,
    });
    matches!(last, Some(Boundary::Type(_)))
}

/// Every routine's own source is at hand, so an interface says little more than that a name is a routine's.
fn interface(unit: &mut Unit, generic: Option<String>, statements: &mut impl Iterator<Item = Statement>) {
    let (mut names, mut depth, mut result) = (Vec::new(), 0_usize, String::new());
    for statement in statements {
        match parsed(statement, depth % 2 == 0).syntax {
            Syntax::Boundary(Boundary::EndInterface) if depth == 0 => break,
            Syntax::Boundary(Boundary::ModuleProcedures(more)) if depth == 0 => names.extend(more),
            Syntax::Boundary(Boundary::Routine(heading)) if depth == 0 => {
                (depth, result) = (1, heading.result.unwrap_or_else(|| heading.name.clone()));
                names.push(heading.name.clone());
                unit.interfaces.push((heading.name, heading.kind));
            }
            Syntax::Boundary(Boundary::Routine(_) | Boundary::Interface(_)) => depth += 1,
            Syntax::Boundary(Boundary::End | Boundary::EndInterface) => depth = depth.saturating_sub(1),
            Syntax::Specification(Specification::Declaration(declaration)) if depth == 1 => {
                let declares_result = declaration.entities.iter().any(|entity| entity.name == result);
                if let Some((_, kind @ None)) = unit.interfaces.last_mut().filter(|_| declares_result) {
                    *kind = declaration.kind;
                }
            }
            _ => {}
        }
    }
    unit.generics.extend(generic.map(|generic| (generic, names)));
}
