//! Turns statements into operations: loops and IF blocks become jumps, and labels become their targets.

mod transfers;

use std::collections::BTreeMap;

use super::code::{Code, Operation, Target};
use super::source::{MAX_NESTING, Source};
use super::symbols::{Symbols, Usable};
use super::syntax::{self, Expression, Label, Reference, Repeated, Syntax};
use super::terms::admit_assignment;
use super::{Refusal, grammar};

/// A loop or an IF block that has not ended yet.
enum Block {
    Loop {
        label: Option<Label>,
        again: Target,
        exit: Target,
        closing: Operation,
    },
    /// `otherwise` is where a false condition goes, unless ELSE has been passed.
    Choice {
        otherwise: Option<Target>,
        exit: Target,
    },
}

struct Compiler<'a> {
    symbols: Symbols,
    code: Code,
    /// DATA statements, which take effect before anything else wherever they stand.
    initial: Vec<(usize, Vec<syntax::Item>, Vec<Repeated>)>,
    line: usize,
    /// With the line where each began.
    blocks: Vec<(usize, Block)>,
    labels: BTreeMap<Label, Target>,
    /// The labels that must exist, with a line that goes to each.
    needed: BTreeMap<Label, usize>,
    formats: BTreeMap<Label, (usize, &'a str)>,
}

pub(super) fn compile(source: Source) -> Result<Code, Refusal> {
    let parse =
        |statement: &super::source::Statement| grammar::parse(&statement.text).map_err(|cause| (statement.line, cause));
    let parsed: Vec<Syntax> = source.statements.iter().map(parse).collect::<Result<_, _>>()?;
    let statements = || source.statements.iter().zip(&parsed);
    let formats = statements().filter_map(|(statement, syntax)| match syntax {
        Syntax::Format(text) => Some((statement.label?, (statement.line, text.as_str()))),
        _ => None,
    });
    let mut compiler = Compiler {
        symbols: Symbols::new(),
        code: Code { notes: source.notes.clone(), ..Code::default() },
        initial: Vec::new(),
        line: 0,
        blocks: Vec::new(),
        labels: BTreeMap::new(),
        needed: BTreeMap::new(),
        formats: formats.collect(),
    };
    let (prologue, start) = (compiler.target(), compiler.target());
    compiler.emit(Operation::Jump(prologue));
    compiler.fix(start);
    let mut has_ended = false;
    for (statement, syntax) in statements() {
        compiler.line = statement.line;
        if std::mem::replace(&mut has_ended, matches!(syntax, Syntax::End)) {
            return Err((statement.line, "a statement follows END: give the input part of one routine".into()));
        }
        compiler.labelled(statement.label, syntax).map_err(|cause| (compiler.line, cause))?;
    }
    compiler.finish(prologue, start)
}

impl Compiler<'_> {
    fn emit(&mut self, operation: Operation) {
        self.code.operations.push((self.line, operation));
    }

    fn target(&mut self) -> Target {
        self.code.targets.push(None);
        self.code.targets.len() - 1
    }

    /// Makes a target of the next operation.
    fn fix(&mut self, target: Target) {
        self.code.targets[target] = Some(self.code.operations.len());
    }

    fn label(&mut self, label: Label) -> Target {
        let fresh = self.code.targets.len();
        let target = *self.labels.entry(label).or_insert(fresh);
        if target == fresh { self.target() } else { target }
    }

    fn destination(&mut self, label: Label) -> Target {
        self.needed.entry(label).or_insert(self.line);
        self.label(label)
    }

    fn finish(mut self, prologue: Target, start: Target) -> Result<Code, Refusal> {
        if let Some((line, block)) = self.blocks.last() {
            return Err((
                *line,
                match block {
                    Block::Loop { label: Some(label), .. } => format!("the loop has no statement {label} to end it"),
                    Block::Loop { .. } => "the loop has no END DO".into(),
                    Block::Choice { .. } => "the IF block has no END IF".into(),
                },
            ));
        }
        if let Some((label, line)) =
            self.needed.iter().find(|(label, _)| self.code.targets[self.labels[label]].is_none())
        {
            return Err((
                *line,
                format!("no statement has the label {label}: if the reading ends there, add `{label} STOP`"),
            ));
        }
        if !self.code.reads_text && !self.code.reads_binary {
            return Err((
                0,
                "there is no READ statement; in fixed form, a line that begins with C is a comment".into(),
            ));
        }
        self.emit(Operation::Stop);
        self.fix(prologue);
        for (line, items, values) in std::mem::take(&mut self.initial) {
            self.line = line;
            self.data(&items, &values).map_err(|cause| (line, cause))?;
        }
        self.emit(Operation::Jump(start));
        Ok(Code { variables: self.symbols.variables, ..self.code })
    }

    fn labelled(&mut self, label: Option<Label>, syntax: &Syntax) -> Usable<()> {
        if let Some(label) = label {
            let target = self.label(label);
            if self.code.targets[target].is_some() {
                return Err(format!("two statements have the label {label}"));
            }
            self.fix(target);
        }
        let ends_here =
            |block: &(usize, Block)| matches!(block.1, Block::Loop { label: own @ Some(_), .. } if own == label);
        if !(matches!(syntax, Syntax::EndDo) && self.blocks.last().is_some_and(ends_here)) {
            self.statement(syntax)?;
        }
        while self.blocks.last().is_some_and(ends_here) {
            self.end_loop()?;
        }
        if self.blocks.iter().any(ends_here) {
            Err("a loop ends here, but a block inside it has not ended".into())
        } else {
            Ok(())
        }
    }

    fn statement(&mut self, syntax: &Syntax) -> Usable<()> {
        let operation = match syntax {
            Syntax::Declaration(declaration) => return self.declare(declaration),
            Syntax::Implicit(rules) => return self.symbols.set_implicit(rules),
            Syntax::Data(groups) => {
                self.initial.extend(groups.iter().map(|(items, values)| (self.line, items.clone(), values.clone())));
                return Ok(());
            }
            Syntax::Format(_) | Syntax::Idle => return Ok(()),
            Syntax::Write(specifiers) => return self.pass_write(specifiers),
            Syntax::Do(..)
            | Syntax::DoWhile(..)
            | Syntax::EndDo
            | Syntax::If(..)
            | Syntax::IfThen(_)
            | Syntax::Else(_)
            | Syntax::EndIf => {
                return self.structure(syntax);
            }
            Syntax::Read(specifiers, items) => Operation::Read(self.read(specifiers, items)?.into()),
            Syntax::Open(specifiers) | Syntax::Leave(specifiers) => self.position(specifiers)?,
            Syntax::Allocate(arrays, options) => return self.allocate(arrays, options),
            Syntax::Assign(reference, value) => {
                let is_given = self.symbols.is_constant(value);
                let (target, (value, kind)) = (self.symbols.target(reference)?, self.symbols.term(value)?);
                let variable = self.symbols.variable(&reference.name)?;
                admit_assignment(self.symbols.variables[variable].kind, kind)?;
                self.symbols.variables[variable].is_assigned = true;
                Operation::Assign { target, value, is_given }
            }
            Syntax::Exit | Syntax::Cycle => {
                let innermost = self.blocks.iter().rev().find_map(|(_, block)| match block {
                    Block::Loop { again, exit, .. } => {
                        Some(if matches!(syntax, Syntax::Exit) { *exit } else { *again })
                    }
                    Block::Choice { .. } => None,
                });
                Operation::Jump(innermost.ok_or("it is in no loop")?)
            }
            Syntax::GoTo(label) => Operation::Jump(self.destination(*label)),
            Syntax::BySign(value, labels) => {
                Operation::BySign(self.symbols.term(value)?.0, labels.map(|label| self.destination(label)))
            }
            Syntax::ByNumber(labels, number) => Operation::ByNumber(
                self.symbols.integer_term(number)?,
                labels.iter().map(|&label| self.destination(label)).collect(),
            ),
            Syntax::Stop | Syntax::End => Operation::Stop,
        };
        self.emit(operation);
        Ok(())
    }

    fn declare(&mut self, declaration: &syntax::Declaration) -> Usable<()> {
        for entity in &declaration.entities {
            self.symbols.declare(declaration, entity)?;
            if !declaration.is_constant && !entity.values.is_empty() {
                let whole = syntax::Item::Reference(Reference { name: entity.name.clone(), groups: Vec::new() });
                self.initial.push((self.line, vec![whole], entity.values.clone()));
            }
        }
        Ok(())
    }

    fn data(&mut self, items: &[syntax::Item], values: &[Repeated]) -> Usable<()> {
        let items = self.symbols.items(items)?;
        let value = |(count, value): &Repeated| {
            let count = match count {
                None => 1,
                Some(count) => {
                    usize::try_from(self.symbols.constant_integer(count)?).map_err(|_| "a count is negative")?
                }
            };
            Ok((count, self.symbols.term(value)?.0))
        };
        let values = values.iter().map(value).collect::<Usable<_>>()?;
        self.emit(Operation::Data(items, values));
        Ok(())
    }

    fn open(&mut self, block: Block) -> Usable<()> {
        self.blocks.push((self.line, block));
        if self.blocks.len() <= MAX_NESTING {
            Ok(())
        } else {
            Err(format!("loops and blocks lie more than the limit of {MAX_NESTING} deep"))
        }
    }

    /// Goes on if the condition holds, and gives the target that it jumps to otherwise.
    fn test(&mut self, condition: &Expression) -> Usable<Target> {
        let (condition, otherwise) = (self.symbols.condition(condition)?, self.target());
        self.emit(Operation::JumpUnless(condition, otherwise));
        Ok(otherwise)
    }

    fn structure(&mut self, syntax: &Syntax) -> Usable<()> {
        let (body, again, exit) = (self.target(), self.target(), self.target());
        match syntax {
            Syntax::Do(label, Some(count)) => {
                let (count, slot) = (self.symbols.count(count)?, self.code.loops);
                let closing = Operation::Repeat { slot, counter: count.counter, body };
                self.code.loops += 1;
                self.emit(Operation::Enter { slot, count: count.into(), exit });
                self.fix(body);
                self.open(Block::Loop { label: *label, again, exit, closing })
            }
            Syntax::Do(label, None) | Syntax::DoWhile(label, _) => {
                self.fix(body);
                let exit = if let Syntax::DoWhile(_, condition) = syntax { self.test(condition)? } else { exit };
                self.open(Block::Loop { label: *label, again, exit, closing: Operation::Jump(body) })
            }
            Syntax::If(condition, action) => {
                let otherwise = self.test(condition)?;
                self.statement(action).map(|()| self.fix(otherwise))
            }
            Syntax::IfThen(condition) => {
                let otherwise = Some(self.test(condition)?);
                self.open(Block::Choice { otherwise, exit })
            }
            Syntax::Else(condition) => {
                let Some((line, Block::Choice { otherwise: Some(here), exit })) = self.blocks.pop() else {
                    return Err("ELSE is in no IF block".into());
                };
                self.emit(Operation::Jump(exit));
                self.fix(here);
                let otherwise = condition.as_ref().map(|condition| self.test(condition)).transpose()?;
                self.blocks.push((line, Block::Choice { otherwise, exit }));
                Ok(())
            }
            Syntax::EndIf => {
                let Some((_, Block::Choice { otherwise, exit })) = self.blocks.pop() else {
                    return Err("END IF ends no IF block".into());
                };
                otherwise.into_iter().chain([exit]).for_each(|target| self.fix(target));
                Ok(())
            }
            _ => self.end_loop(),
        }
    }

    fn end_loop(&mut self) -> Usable<()> {
        let Some((line, Block::Loop { again, exit, closing, .. })) = self.blocks.pop() else {
            return Err("END DO ends no loop".into());
        };
        self.fix(again);
        self.code.operations.push((line, closing));
        self.fix(exit);
        Ok(())
    }
}
