//! The executable statements that are not blocks.

use std::rc::Rc;

use super::scopes::Meaning;
use super::typed::Typed;
use super::{Compiler, Usable};
use crate::fortran::program::code::{DataType, Operation, Target};
use crate::fortran::program::parser::syntax::{Action, Argument, Designator, Expression, Label, Part};

impl Compiler<'_> {
    pub(super) fn statement(&mut self, action: &Action) {
        if let Action::Assign(target, body) = action
            && !self.body.has_executed
            && self.define_function(target, body).is_some()
        {
            return;
        }
        self.body.has_executed = true;
        self.action(action).unwrap_or_else(|cause| self.refuse(cause));
    }

    /// Takes an assignment for a statement function, if it can be one.
    fn define_function(&mut self, Designator { name, parts }: &Designator, body: &Expression) -> Option<()> {
        let [Part::Arguments(arguments)] = &parts[..] else { return None };
        let dummy = |argument: &Argument| {
            if let Argument::Value(it) = argument { it.as_name().map(str::to_owned) } else { None }
        };
        let dummies = arguments.iter().map(dummy).collect::<Option<_>>()?;
        self.find(name).is_none_or(|symbol| self.rank_of(symbol) == 0).then_some(())?;
        let symbol = self.own_symbol(name);
        self.symbols[symbol].meaning = Meaning::StatementFunction(Rc::new((dummies, body.clone())));
        Some(())
    }

    fn jump(&mut self, label: Label) -> Usable<Target> {
        match self.has_label(label) {
            true => Ok(self.destination(label)),
            false => {
                Err(format!("no statement has the label {label}: if the reading ends there, add `{label} STOP`").into())
            }
        }
    }

    fn action(&mut self, action: &Action) -> Usable<()> {
        let operation = match action {
            Action::Continue => return Ok(()),
            Action::Assign(target, value) => self.mask().and_then(|mask| self.assign(target, value, mask))?,
            Action::Where(mask, target, value) => {
                self.expression(mask).and_then(|mask| self.assign(target, value, Some(mask)))?
            }
            Action::PointAt(pointer, target) => self.point_at(pointer, target)?,
            Action::Call(name, arguments) => return self.call_statement(name, arguments),
            Action::Return(number) => {
                Operation::Return(number.as_ref().map(|number| self.integer(number)).transpose()?)
            }
            Action::Stop(code, is_error) => return self.stop(code.as_ref(), *is_error),
            Action::GoTo(label) => Operation::Jump(self.jump(*label)?),
            Action::ByNumber(labels, number) => Operation::ByNumber(
                self.integer(number)?,
                labels.iter().map(|&label| self.destination(label)).collect(),
            ),
            Action::BySign(value, labels) => match self.scalar(value)? {
                value if matches!(value.kind, DataType::Integer(_) | DataType::Real(_) | DataType::Complex(_)) => {
                    let is_real = value.cell().is_real();
                    Operation::BySign(value.term(), is_real, labels.map(|label| self.destination(label)))
                }
                value => return Err(format!("{} has no sign", value.kind).into()),
            },
            Action::AssignLabel(label, name) => self.assign_label(*label, name)?,
            Action::GoToAssigned(name) => Operation::ByLabel(self.integer(&Expression::name(name))?),
            Action::If(condition, action) => match **action {
                Action::GoTo(label) if self.has_label(label) => {
                    Operation::JumpIf(self.condition(condition)?, true, self.destination(label))
                }
                _ => {
                    let otherwise = self.test(condition);
                    self.statement(action);
                    self.fix(otherwise);
                    return Ok(());
                }
            },
            Action::Exit(name) => Operation::Jump(self.loop_targets(name)?.0),
            Action::Cycle(name) => Operation::Jump(self.loop_targets(name)?.1),
            Action::Allocate(objects) => return self.each_object(objects, |this, object, _| this.allocation(object)),
            Action::Deallocate(objects) => {
                return self.each_object(objects, |this, object, has_status| {
                    let descriptor = this.descriptor(&Expression::Designator(object.clone()))?;
                    Ok(Operation::Deallocate(descriptor.place, descriptor.variable, !has_status))
                });
            }
            Action::Nullify(objects) => {
                return self.each_object(objects, |this, object, _| this.point_at(object, &Expression::name("NULL")));
            }
            Action::InputOutput(verb, specifiers, items) => self.input_output(*verb, specifiers, items)?,
        };
        self.emit(operation);
        Ok(())
    }

    pub(super) fn stop(&mut self, code: Option<&Expression>, is_error: bool) -> Usable<()> {
        let code = match code {
            Some(code) => Some(self.scalar(code)?),
            None => is_error.then(|| Typed::integer(1)),
        };
        self.emit(Operation::Stop(code.map(|code| (code.value, code.kind).into())));
        Ok(())
    }

    /// The variable takes the label's own number.
    fn assign_label(&mut self, label: Label, name: &str) -> Usable<Operation> {
        match self.body.formats.get(&label) {
            Some(&format) => self.code.routines[self.scope].formats.push((label, format)),
            None => {
                let target = self.jump(label)?;
                self.code.routines[self.scope].labels.push((label, target));
            }
        }
        let variable = self.assignable(&Designator { name: name.into(), parts: Vec::new() })?;
        self.uses_of(&variable, |uses| uses.is_auxiliary = true);
        self.assignment(variable, Typed::integer(label.into()), None)
    }
}
