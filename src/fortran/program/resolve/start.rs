//! Where the program begins.

use std::collections::{BTreeMap, BTreeSet};

use super::Compiler;
use super::outline::{Head, Unit};
use crate::fortran::program::code::{Actual, Call, Callee, Code, OtherPlace};
use crate::fortran::program::parser::syntax::{Action, Argument, Designator, Expression, Part, Syntax, Verb};
use crate::fortran::program::source::Origin;
use crate::message::{Message, Setting, message};
use crate::support::wording::sample;
use crate::{Error, Result};

/// What the user has said of a program, as far as it changes the code.
pub struct Choices<'a> {
    pub entry: Option<Designator>,
    pub skipped: &'a [String],
    /// The files that were named themselves, and not found in a folder.
    pub named_files: Vec<u32>,
}

/// The index of the main program that is to be compiled, if any. Those without a name are MAIN, MAIN2 and so on.
pub fn main_program(units: &[Unit], choices: &Choices, code: &mut Code) -> Result<Option<usize>> {
    // Whatever lies between or after the units, such as a deck, looks like one more main program.
    let has_statement = |unit: &Unit| unit.lines.iter().any(|line| !matches!(line.syntax, Syntax::Broken(_)));
    let is_alone = units.iter().filter(|unit| unit.origin.line > 0).count() == 1;
    let is_main = |unit: &Unit| matches!(unit.head, Head::Program(_)) && (is_alone || has_statement(unit));
    let all: Vec<usize> = (0..units.len()).filter(|&index| is_main(&units[index])).collect();
    let name = |index: usize| match (&units[index].head, all.partition_point(|&other| other < index)) {
        (Head::Program(None), before @ 1..) => format!("MAIN{}", before + 1),
        _ => units[index].name().to_owned(),
    };
    if let Some(entry) = &choices.entry {
        return Ok(all.iter().copied().find(|&index| name(index) == entry.name));
    }
    let (mut mains, readers) = (all.clone(), if all.len() > 1 { readers(units) } else { BTreeSet::new() });
    let preferences: [&dyn Fn(usize) -> bool; 4] = [
        &|index| units[index].has_end,
        &|index| units[index].lines.len() > 1,
        &|index| choices.named_files.contains(&units[index].origin.file),
        &|index| readers.contains(&index),
    ];
    for is_preferred in preferences {
        if mains.iter().any(|&index| is_preferred(index)) {
            mains.retain(|&index| is_preferred(index));
        }
    }
    if let [first, second, ..] = mains[..] {
        let (origin, advice) = (units[second].origin, Setting::ENTRY.word(name(second)));
        if mains.iter().any(|&index| units[index].origin.file != units[first].origin.file) {
            let other = units[first].origin.error(&code.files, "another begins here").message();
            let cause = message!["this is one of several main programs (", other, "): name its file, or give ", advice];
            return Err(origin.error(&code.files, cause).into());
        }
        code.notes.push((
            origin,
            message!["this is a second main program, and the first is run; ", advice, " runs this one"],
        ));
    }
    Ok(mains.first().copied())
}

/// The units that have a READ, or that may lead to one through CALL.
fn readers(units: &[Unit]) -> BTreeSet<usize> {
    fn actions<'u>(unit: &'u Unit, each: &mut impl FnMut(&'u Action)) {
        for line in &unit.lines {
            match &line.syntax {
                Syntax::Action(Action::If(_, action)) => each(action),
                Syntax::Action(action) => each(action),
                _ => {}
            }
        }
        unit.children.iter().for_each(|child| actions(child, each));
    }
    let (mut callers, mut due) = (BTreeMap::<&str, Vec<usize>>::new(), Vec::new());
    for (index, unit) in units.iter().enumerate() {
        actions(unit, &mut |action| match action {
            Action::Call(name, _) => callers.entry(name).or_default().push(index),
            Action::InputOutput(Verb::Read, ..) => due.push(index),
            _ => {}
        });
    }
    let mut found = BTreeSet::new();
    while let Some(index) = due.pop() {
        if found.insert(index) {
            let names = [&units[index]].into_iter().chain(&units[index].children).map(Unit::name);
            due.extend(names.filter_map(|name| callers.remove(name)).flatten());
        }
    }
    found
}

impl Compiler<'_> {
    pub(super) fn start(&mut self) -> Result<(Call, usize)> {
        let is_main = |scope: &&super::Scope| matches!(scope.unit.head, Head::Program(_));
        let main = self.scopes.iter().find(is_main).map(|scope| scope.entries[0]);
        let (entry, parts) = match (&self.choices.entry, main) {
            (_, Some(main)) => (main, &[][..]),
            (Some(Designator { name, parts }), _) => {
                let found = self.code.entries.iter().position(|entry| entry.name == *name);
                let known =
                    || format!("no routine is named {name}; there are {}", sample(self.uncalled().map(|it| it.1)));
                (found.ok_or_else(|| Error::invalid(Setting::ENTRY, known()))?, &parts[..])
            }
            (None, None) => (self.only_root()?, &[][..]),
        };
        let arguments = match parts {
            [] => &[][..],
            [Part::Arguments(arguments)] => arguments,
            _ => return Err(Error::invalid(Setting::ENTRY, "give a name and its arguments, as in INPUT(N=5)")),
        };
        let routine = self.code.entries[entry].routine;
        self.needs = Default::default();
        let actuals = self.within(routine, |this| this.first_actuals(entry, arguments));
        let actuals = actuals.map_err(|cause| Error::invalid(Setting::ENTRY, cause))?;
        Ok((Call { callee: Callee::Entry(entry), actuals, length: 256 }, routine))
    }

    /// The external routines that no other calls.
    fn uncalled(&self) -> impl Iterator<Item = (usize, &str)> {
        let headings =
            self.scopes.iter().filter(|scope| scope.unit.origin.line > 0).filter_map(|scope| scope.entries.first());
        let is_root = |&&entry: &&usize| !self.signatures[entry].is_called;
        headings.filter(is_root).map(|&entry| (entry, self.code.entries[entry].name.as_str()))
    }

    /// A pasted subroutine is its own main program.
    fn only_root(&self) -> Result<usize> {
        let roots: Vec<_> = self.uncalled().collect();
        let cause: Message = match roots[..] {
            [(entry, _)] => return Ok(entry),
            [] => "there is no main program; in fixed form, a line that begins with C is a comment".into(),
            _ => message![
                "there is no main program: say which routine to start at with ",
                Setting::ENTRY,
                "; there are ",
                sample(roots.iter().map(|root| root.1))
            ],
        };
        Err(Origin::default().error(&self.code.files, cause).into())
    }

    /// A value takes the type of its dummy, as whoever types it need not know that.
    fn first_actuals(&mut self, entry: usize, arguments: &[Argument]) -> super::Usable<Vec<Actual>> {
        let given = self.in_order(entry, arguments)?;
        let dummies = self.signatures[entry].dummies.clone();
        let mut actuals = Vec::new();
        for (index, &dummy) in dummies.iter().enumerate() {
            let value: Option<&Expression> = given.get(index).copied().flatten();
            let Some(value) = value else {
                actuals.push(Actual::Unbound);
                continue;
            };
            self.wants_constant = true;
            let (value, kind) = (self.expression(value), self.type_of(dummy));
            self.wants_constant = false;
            let (value, kind) = (self.converted(value?, kind.clone()?)?, kind?);
            actuals.push(match value.rank {
                0 if self.rank_of(dummy) > 0 => {
                    return Err(
                        format!("{} is an array: give it a list such as [1,2]", self.symbols[dummy].name).into()
                    );
                }
                0 => {
                    let kind = if kind.size().is_some() { kind } else { value.kind };
                    Actual::Scalar(OtherPlace::Copy(value.value, kind).into())
                }
                _ => Actual::Array(self.array_of(value), true),
            });
        }
        Ok(actuals)
    }
}
