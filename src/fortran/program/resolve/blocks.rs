//! Labels, loops and blocks, which all become jumps.

use std::collections::BTreeMap;

use super::expressions::negation;
use super::outline::Line;
use super::scopes::SymbolId;
use super::typed::Typed;
use super::{Compiler, Usable};
use crate::fortran::Format;
use crate::fortran::program::code::{Count, DataType, NOWHERE, Operation, Step, Target, Term, VariableId};
use crate::fortran::program::parser::syntax::{
    self, Argument, Designator, Expression, Initial, Label, Operator, Repetition, Specification, Structure, Syntax,
};
use crate::fortran::program::source::Origin;
use crate::message::Message;

const MAX_BLOCK_DEPTH: usize = 256;

/// One that has not ended yet.
enum Block {
    Loop {
        name: Option<String>,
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
    /// `next` is where the next test goes. The selector is `None` if it cannot be compiled.
    Selection {
        selector: Option<Typed>,
        next: Target,
        default: Option<Target>,
        exit: Target,
    },
    /// With its mask, and whether ELSEWHERE has been passed.
    Masked(Option<VariableId>, bool),
}

/// What is known of the routine that is being compiled.
#[derive(Default)]
pub struct Body {
    targets: Vec<Target>,
    labels: BTreeMap<Label, Target>,
    pub formats: BTreeMap<Label, usize>,
    /// The texts of those that may have expressions in them.
    pub varying: BTreeMap<Label, String>,
    /// With the line where each began.
    blocks: Vec<(Origin, Block)>,
    pub has_executed: bool,
    /// The values that declarations give, each with its scope. They wait for all COMMON blocks to have their sizes.
    pub initialised: Vec<(usize, SymbolId, Origin, Initial)>,
}

impl Compiler<'_> {
    pub(super) fn emit(&mut self, operation: Operation) {
        let (needs, origin) = (std::mem::take(&mut self.needs), self.origin);
        self.code.steps.extend(needs.has_stack.then_some(Step { operation: Operation::Release, origin, cost: 0 }));
        self.code.steps.push(Step { operation, origin, cost: 1 + needs.operands / 8 + needs.calls });
    }

    pub(super) fn refuse(&mut self, cause: Message) {
        self.emit(Operation::Refuse(cause));
    }

    pub(super) fn target(&mut self) -> Target {
        self.body.targets.push(NOWHERE);
        self.body.targets.len() as Target - 1
    }

    /// Makes a target of the next operation.
    pub(super) fn fix(&mut self, target: Target) {
        self.body.targets[target as usize] = self.code.steps.len() as Target;
    }

    /// A label that no statement has leads nowhere, which is a fault only if it is gone to.
    pub(super) fn destination(&mut self, label: Label) -> Target {
        self.body.labels.get(&label).copied().unwrap_or_else(|| self.target())
    }

    pub(super) fn has_label(&self, label: Label) -> bool {
        self.body.labels.contains_key(&label)
    }

    pub(super) fn is_in_counted_loop(&self) -> bool {
        self.body.blocks.iter().any(|(_, block)| matches!(block, Block::Loop { closing: Operation::Repeat { .. }, .. }))
    }

    pub(super) fn add_format(&mut self, text: &str) -> usize {
        self.code.formats.push(Format::of_program(text).map_err(|fault| fault.to_string()));
        self.code.formats.len() - 1
    }

    pub(super) fn begin_body(&mut self, lines: &[Line]) {
        for (scope, symbol, origin, initial) in std::mem::take(&mut self.body.initialised) {
            (self.origin, self.needs) = (origin, Default::default());
            self.within(scope, |this| {
                this.declared_value(symbol, &initial).unwrap_or_else(|cause| this.spoil(origin, cause))
            });
        }
        (self.body, self.needs) = Default::default();
        for (line, label) in lines.iter().filter_map(|line| Some((line, line.label?))) {
            let is_new = match &line.syntax {
                Syntax::Specification(Specification::Format(text)) => {
                    let format = self.add_format(text);
                    self.body.varying.extend(self.code.formats[format].is_err().then(|| (label, text.clone())));
                    self.body.formats.insert(label, format).is_none()
                }
                _ => {
                    let target = self.target();
                    self.body.labels.insert(label, target).is_none()
                }
            };
            if !is_new {
                self.spoil(line.origin, format!("two statements have the label {label}").into());
            }
        }
    }

    pub(super) fn end_body(&mut self, first_step: usize) {
        if let Some((origin, block)) = self.body.blocks.pop() {
            let cause = match block {
                Block::Loop { label: Some(label), .. } => format!("the loop has no statement {label} to end it"),
                Block::Loop { .. } => "the loop has no END DO".into(),
                Block::Choice { .. } => "the IF block has no END IF".into(),
                _ => "the block has no end".into(),
            };
            self.spoil_structure(origin, cause.into());
        }
        let targets = &self.body.targets;
        let jumps = self.code.steps[first_step..].iter_mut().flat_map(|step| step.operation.targets_mut());
        let assigned = self.code.routines[self.scope].labels.iter_mut().map(|label| &mut label.1);
        jumps.chain(assigned).for_each(|target| *target = targets[*target as usize]);
    }

    /// Blocks that do not match are likely to come from a statement that is not understood, which is then named instead.
    fn spoil_structure(&mut self, origin: Origin, cause: Message) {
        let broken = self.scopes[self.scope].fault.is_none().then(|| {
            let mut lines = self.scopes[self.scope].unit.lines.iter();
            lines.find_map(|line| {
                if let Syntax::Broken(it) = &line.syntax { Some((line.origin, it.as_str().into())) } else { None }
            })
        });
        let (origin, cause) = broken.flatten().unwrap_or((origin, cause));
        self.spoil(origin, cause);
    }

    pub(super) fn labelled(&mut self, line: &Line) {
        line.label.and_then(|label| self.body.labels.get(&label).copied()).inspect(|&target| self.fix(target));
        let ends_here =
            |block: &(Origin, Block)| matches!(block.1, Block::Loop { label: own @ Some(_), .. } if own == line.label);
        let mut outcome = Ok(());
        match &line.syntax {
            Syntax::Structure(Structure::EndDo) if self.body.blocks.last().is_some_and(ends_here) => {}
            Syntax::Structure(structure) => {
                self.body.has_executed = true;
                outcome = self.block_statement(structure);
            }
            Syntax::Action(action) => self.statement(action),
            Syntax::Broken(cause) => self.refuse(cause.as_str().into()),
            _ => {}
        }
        while outcome.is_ok() && self.body.blocks.last().is_some_and(ends_here) {
            outcome = self.end_loop();
        }
        if self.body.blocks.iter().any(ends_here) {
            outcome = Err("a loop ends here, but a block inside it has not ended".into());
        }
        outcome.unwrap_or_else(|cause| self.spoil_structure(line.origin, cause));
    }

    fn open(&mut self, block: Block) -> Usable<()> {
        if self.body.blocks.len() == MAX_BLOCK_DEPTH {
            return Err(format!("loops and blocks lie more than the limit of {MAX_BLOCK_DEPTH} deep").into());
        }
        self.body.blocks.push((self.origin, block));
        Ok(())
    }

    /// Goes on if the condition holds, and gives the target that it jumps to otherwise.
    pub(super) fn test(&mut self, condition: &Expression) -> Target {
        let otherwise = self.target();
        let jump = self.condition(condition).map(|condition| Operation::JumpIf(condition, false, otherwise));
        self.emit(jump.unwrap_or_else(Operation::Refuse));
        otherwise
    }

    /// A fault here is one in the nesting of blocks. Any other is met when the statement is reached.
    fn block_statement(&mut self, structure: &Structure) -> Usable<()> {
        match structure {
            Structure::Do(name, label, repetition) => self.begin_loop(name.clone(), *label, repetition),
            Structure::EndDo => self.end_loop(),
            Structure::If(condition) => {
                let (otherwise, exit) = (Some(self.test(condition)), self.target());
                self.open(Block::Choice { otherwise, exit })
            }
            Structure::Select(selector) => {
                let selector = self.scalar(selector).map(|it| self.held(it)).map_err(|cause| self.refuse(cause)).ok();
                let (next, exit) = (self.target(), self.target());
                self.emit(Operation::Jump(next));
                self.open(Block::Selection { selector, next, default: None, exit })
            }
            Structure::Where(mask) => {
                let mask = self.keep_mask(mask).map_err(|cause| self.refuse(cause)).ok();
                self.open(Block::Masked(mask, false))
            }
            _ => {
                let (origin, block) = self.body.blocks.pop().ok_or("the statement is in no block")?;
                let rest = self.go_on(structure, block)?;
                self.body.blocks.extend(rest.map(|block| (origin, block)));
                Ok(())
            }
        }
    }

    /// Divides or ends a block, and gives what is left of it.
    fn go_on(&mut self, structure: &Structure, block: Block) -> Usable<Option<Block>> {
        Ok(match (structure, block) {
            (Structure::Else(condition), Block::Choice { otherwise: Some(here), exit }) => {
                self.emit(Operation::Jump(exit));
                self.fix(here);
                Some(Block::Choice { otherwise: condition.as_ref().map(|condition| self.test(condition)), exit })
            }
            (Structure::EndIf, Block::Choice { otherwise, exit }) => {
                otherwise.into_iter().chain([exit]).for_each(|target| self.fix(target));
                None
            }
            (Structure::Case(values), Block::Selection { selector, mut next, mut default, exit }) => {
                self.emit(Operation::Jump(exit));
                let body = self.target();
                if values.is_empty() {
                    default = Some(body);
                } else {
                    self.fix(next);
                    let tests = selector
                        .iter()
                        .try_for_each(|it| values.iter().try_for_each(|value| self.case(it, value, body)));
                    tests.unwrap_or_else(|cause| self.refuse(cause));
                    next = self.target();
                    self.emit(Operation::Jump(next));
                }
                self.fix(body);
                Some(Block::Selection { selector, next, default, exit })
            }
            (Structure::EndSelect, Block::Selection { next, default, exit, .. }) => {
                self.emit(Operation::Jump(exit));
                self.fix(next);
                self.emit(Operation::Jump(default.unwrap_or(exit)));
                self.fix(exit);
                None
            }
            (Structure::ElseWhere, Block::Masked(mask, false)) => Some(Block::Masked(mask, true)),
            (Structure::EndWhere, Block::Masked(..)) => None,
            _ => return Err("the statement does not belong to the block that it is in".into()),
        })
    }

    fn case(&mut self, selector: &Typed, value: &Argument, body: Target) -> Usable<()> {
        let tests = match value {
            Argument::Value(value) => vec![(Operator::Equal, value)],
            Argument::Range(ends) => {
                let operators = [Operator::GreaterOrEqual, Operator::LessOrEqual];
                operators
                    .into_iter()
                    .zip(&**ends)
                    .filter_map(|(operator, end)| Some((operator, end.as_ref()?)))
                    .collect()
            }
            _ => return Err("a case is not understood".into()),
        };
        let mut all = Typed::number(Term::Constant(1), DataType::LOGICAL);
        for (operator, value) in tests {
            let value = Some(self.constant(value)?).filter(|it| it.rank == 0).ok_or("a case is an array")?;
            let one = self.operation(operator, selector.clone(), value, false)?;
            all = self.operation(Operator::And, all, one, false)?;
        }
        self.needs.has_stack = false;
        self.emit(Operation::JumpIf(all.term(), true, body));
        Ok(())
    }

    fn keep_mask(&mut self, mask: &Expression) -> Usable<VariableId> {
        let mask = Some(self.expression(mask)?).filter(|mask| mask.rank > 0).ok_or("a mask must be an array")?;
        if self.body.blocks.iter().any(|(_, block)| matches!(block, Block::Masked(..))) {
            return Err("one WHERE within another is not supported".into());
        }
        let variable = self.hidden_variable("a mask", DataType::LOGICAL, mask.rank)?;
        let whole = self.whole(variable);
        let operation = self.fitted_assignment(whole, mask)?;
        self.emit(operation);
        Ok(variable)
    }

    /// That of the WHERE block that the statement at hand is in.
    pub(super) fn mask(&mut self) -> Usable<Option<Typed>> {
        let Some((_, Block::Masked(Some(variable), is_negated))) = self.body.blocks.last() else { return Ok(None) };
        let (is_negated, mask) = (*is_negated, self.whole(*variable));
        if is_negated { negation(mask).map(Some) } else { Ok(Some(mask)) }
    }

    pub(super) fn count(&mut self, count: &syntax::Count) -> Usable<Count> {
        let counter = self.assignable(&Designator { name: count.counter.clone(), parts: Vec::new() })?;
        let (kind, cell) = (counter.kind, counter.cell());
        if counter.rank > 0 || !matches!(kind, DataType::Integer(_) | DataType::Real(_)) {
            return Err(format!("{} cannot count a loop", count.counter).into());
        }
        self.uses_of(&counter, |uses| uses.is_auxiliary = true);
        let one = Expression::integer(1);
        let terms = [&count.first, &count.last, count.step.as_ref().unwrap_or(&one)];
        let [first, last, step] =
            terms.map(|it| self.scalar(it).and_then(|it| self.converted(it, kind)).map(Typed::term));
        Ok(Count { counter: self.place_of(counter.value, kind), cell, first: first?, last: last?, step: step? })
    }

    fn begin_loop(&mut self, name: Option<String>, label: Option<Label>, repetition: &Repetition) -> Usable<()> {
        let (body, again, mut exit) = (self.target(), self.target(), self.target());
        let mut closing = Operation::Jump(body);
        if let Repetition::Counted(count) = repetition {
            let slot = self.slot(16);
            let entering = self.count(count).map(|count| {
                closing = Operation::Repeat { counter: count.counter.clone(), cell: count.cell, slot, body };
                Operation::Enter { count: count.into(), slot, exit }
            });
            self.emit(entering.unwrap_or_else(Operation::Refuse));
        }
        self.fix(body);
        if let Repetition::While(condition) = repetition {
            exit = self.test(condition);
        }
        self.open(Block::Loop { name, label, again, exit, closing })
    }

    fn end_loop(&mut self) -> Usable<()> {
        let Some((origin, Block::Loop { again, exit, closing, .. })) = self.body.blocks.pop() else {
            return Err("END DO ends no loop".into());
        };
        self.fix(again);
        self.code.steps.push(Step { operation: closing, origin, cost: 1 });
        self.fix(exit);
        Ok(())
    }

    /// Where EXIT and CYCLE go.
    pub(super) fn loop_targets(&self, wanted: &Option<String>) -> Usable<(Target, Target)> {
        let found = self.body.blocks.iter().rev().find_map(|(_, block)| match block {
            Block::Loop { name, again, exit, .. } if wanted.is_none() || name == wanted => Some((*exit, *again)),
            _ => None,
        });
        Ok(found.ok_or("the statement is in no such loop")?)
    }
}
