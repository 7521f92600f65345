//! Calls of the program's own routines, and their arguments.

use std::rc::Rc;

use super::keywords::by_keywords;
use super::scopes::{Meaning, SymbolId};
use super::typed::{Form, Typed};
use super::{Compiler, Usable, library};
use crate::fortran::program::code::{
    Actual, Array, Assignment, Call, Callee, DataType, Home, Operation, OtherPlace, Term, Uses, Value, Variable,
};
use crate::fortran::program::parser::syntax::{Argument, Expression};
use crate::fortran::program::storage::{Mark, Reference};
use crate::message::{Message, Setting, message};

/// An actual argument, before it is known what its dummy takes.
enum Given {
    Absent,
    Procedure(Callee),
    Value(Typed),
}

fn missing(name: &str) -> Message {
    message![
        "no source has the routine {name}: add its file with ",
        Setting::READS,
        ", or pass over it with ",
        Setting::SKIP.word(name)
    ]
}

impl Compiler<'_> {
    fn is_skipped(&self, name: &str) -> bool {
        self.choices.skipped.iter().any(|skipped| skipped.trim().eq_ignore_ascii_case(name))
    }

    /// The routine that a name stands for, unless that is intrinsic or missing.
    fn callee(&mut self, name: &str) -> Usable<Option<Callee>> {
        let symbol = self.find(name);
        let entry = match symbol.map(|symbol| &self.symbols[symbol]) {
            Some(found) if found.is_dummy => return symbol.map(|dummy| self.dummy_procedure(dummy)).transpose(),
            Some(found) if let Meaning::Routine(entry) = found.meaning => Some(entry),
            Some(found) if found.attributes.is_intrinsic => None,
            _ => self.external(name),
        };
        Ok(entry.map(|entry| self.called(entry)))
    }

    fn called(&mut self, entry: usize) -> Callee {
        self.signatures[entry].is_called |= self.code.entries[entry].routine != self.scope;
        Callee::Entry(entry)
    }

    fn dummy_procedure(&mut self, symbol: SymbolId) -> Usable<Callee> {
        let (name, routine) = (self.symbols[symbol].name.clone(), self.symbols[symbol].scope);
        if matches!(self.symbols[symbol].meaning, Meaning::Open) {
            let home = Home::Procedure(self.within(routine, |this| this.slot(Reference::BYTES)));
            let uses = Uses { is_hidden: true, ..Uses::default() };
            let variable = Variable {
                name: name.clone(),
                routine,
                kind: DataType::INTEGER,
                rank: 0,
                home,
                is_indirect: false,
                uses,
            };
            self.symbols[symbol].meaning = Meaning::Variable(self.add_variable(variable));
        }
        match self.symbols[symbol].meaning {
            Meaning::Variable(variable) => match self.code.variables[variable as usize].home {
                Home::Procedure(slot) | Home::Dummy(slot, _) => Ok(Callee::Dummy(slot, variable)),
                _ => Err(format!("{name} is no routine").into()),
            },
            _ => Err(format!("{name} is no routine").into()),
        }
    }

    pub(super) fn call_statement(&mut self, name: &str, arguments: &[Argument]) -> Usable<()> {
        if self.is_skipped(name) {
            self.emit(Operation::Remark(format!("the calls of {name} are passed over").into()));
            return Ok(());
        }
        let labels =
            arguments.iter().filter_map(|it| if let Argument::Label(label) = it { Some(*label) } else { None });
        let returns = labels.map(|label| self.destination(label)).collect();
        let callee = match self.specific(name, arguments)? {
            Some(callee) => callee,
            None => return self.intrinsic_subroutine(name, arguments).unwrap_or_else(|| Err(missing(name))),
        };
        let given = self.given(&callee, arguments)?;
        let call = self.call(callee, given, 0)?;
        self.emit(Operation::Call(call.into(), returns));
        Ok(())
    }

    pub(super) fn function(&mut self, name: &str, arguments: &[Argument]) -> Usable<Typed> {
        self.spend(1)?;
        let symbol = self.find(name);
        let is_own = symbol.map(|symbol| &self.symbols[symbol]).is_some_and(|found| {
            let is_routine = matches!(found.meaning, Meaning::Routine(_) | Meaning::Generic(_));
            is_routine
                || found.is_dummy
                || found.result_of.is_some()
                || found.attributes.is_external && self.externals.contains_key(name)
        });
        match symbol.map(|symbol| (symbol, self.symbols[symbol].meaning.clone())) {
            Some((symbol, Meaning::StatementFunction(definition))) => {
                return self.statement_function(symbol, &definition, arguments);
            }
            Some((_, Meaning::Type(kind))) => return self.structure(kind, arguments),
            Some((_, Meaning::Unusable(cause))) => return Err(cause),
            _ => {}
        }
        // A program's own routine goes before an intrinsic function that FORTRAN 77 did not have.
        let is_intrinsic = !is_own && (library::is_standard(name) || !self.externals.contains_key(name));
        if let Some(outcome) = is_intrinsic.then(|| self.intrinsic(name, arguments)).flatten() {
            return outcome;
        } else if self.wants_constant {
            return Err(format!("{name} is no constant").into());
        }
        let declared = self.symbol(name);
        if self.is_skipped(name) {
            self.emit(Operation::Remark(format!("the calls of {name} are passed over, and give 0").into()));
            let kind = self.type_of(declared)?;
            return if kind.is_text() { self.literal(" ") } else { self.converted(Typed::integer(0), kind) };
        }
        let unknown = || message![missing(name), "; or else {name} is an array whose DIMENSION is missing"];
        match self.specific(name, arguments)? {
            Some(callee) => self.function_result(callee, declared, arguments),
            None => self.intrinsic(name, arguments).unwrap_or_else(|| Err(unknown())),
        }
    }

    fn function_result(&mut self, callee: Callee, declared: SymbolId, arguments: &[Argument]) -> Usable<Typed> {
        self.needs.calls += 1;
        let (caller_s, mut given) = (self.type_of(declared), self.given(&callee, arguments)?);
        let (kind, rank, is_elemental) = match callee {
            Callee::Entry(entry) => {
                let result = self.signatures[entry].result.ok_or("a subroutine is used as a function")?;
                (self.type_of(result)?, self.rank_of(result), self.signatures[entry].is_elemental)
            }
            Callee::Dummy(..) => (caller_s.clone()?, 0, false),
        };
        let mut spread = (Vec::new(), 0);
        if is_elemental {
            let mut values: Vec<Typed> =
                given.iter().filter_map(|it| if let Given::Value(it) = it { Some(it.clone()) } else { None }).collect();
            self.spend(self.needs.operators)?;
            spread = self.gather(&mut values)?;
            let slots = given.iter_mut().filter(|it| matches!(it, Given::Value(_)));
            slots.zip(values).for_each(|(slot, value)| *slot = Given::Value(value));
        }
        let length = caller_s.as_ref().ok().filter(|it| it.is_text()).and_then(|it| it.size());
        let call = self.call(callee, given, length.unwrap_or(0))?;
        self.needs.has_stack = true;
        if rank > 0 {
            return Ok(self.elements(Array::Result(call.into()), kind, rank));
        }
        let result = Typed {
            operands: spread.0,
            rank: spread.1,
            ..Typed::computed(Value::Stored(OtherPlace::Result(call).into()), kind)
        };
        let is_typed_here = self.symbols[declared].scope == self.scope
            && !matches!(self.symbols[declared].meaning, Meaning::Routine(_) | Meaning::Generic(_));
        match (kind, caller_s) {
            // The next call would change it.
            (DataType::Character(_) | DataType::Derived(..), _) => {
                Ok(result.map(kind, |it| Value::Stored(OtherPlace::Copy(it, kind).into())))
            }
            (DataType::Real(8), Ok(to @ DataType::Real(4))) | (DataType::Real(4), Ok(to @ DataType::Real(8)))
                if is_typed_here =>
            {
                self.converted(result, to)
            }
            _ => Ok(result),
        }
    }

    /// Like [`Compiler::callee`], but of a generic name's routines it chooses the one that suits the arguments.
    fn specific(&mut self, name: &str, arguments: &[Argument]) -> Usable<Option<Callee>> {
        let generic = self.find(name).map(|symbol| (self.symbols[symbol].scope, self.symbols[symbol].meaning.clone()));
        let Some((scope, Meaning::Generic(specifics))) = generic else { return self.callee(name) };
        for specific in specifics {
            self.spend(1 + self.needs.operators / 8)?;
            let own = self
                .scopes
                .iter()
                .filter(|it| it.host == Some(scope) && it.unit.name() == specific)
                .find_map(|it| it.entries.first());
            let found = own
                .map(|&entry| Callee::Entry(entry))
                .map_or_else(|| self.within(scope, |this| this.callee(&specific)), |it| Ok(Some(it)))?;
            let Some(Callee::Entry(entry)) = found else { continue };
            let Ok(given) = self.given(&Callee::Entry(entry), arguments) else { continue };
            let suits = |(given, &dummy): (&Given, &SymbolId)| match given {
                Given::Value(value) => {
                    let has_rank = value.rank == self.rank_of(dummy) || self.signatures[entry].is_elemental;
                    has_rank && self.type_of(dummy).is_ok_and(|kind| kind.is_like(value.kind))
                }
                _ => true,
            };
            let dummies = &self.signatures[entry].dummies;
            let is_complete = dummies.iter().enumerate().all(|(index, &dummy)| {
                !matches!(given.get(index), None | Some(Given::Absent)) || self.symbols[dummy].attributes.is_optional
            });
            if given.len() <= dummies.len() && is_complete && given.iter().zip(dummies).all(suits) {
                return Ok(Some(self.called(entry)));
            }
        }
        if library::is_standard(name) {
            Ok(None)
        } else {
            Err(format!("no routine of {name} takes these arguments").into())
        }
    }

    /// The arguments by the positions of an entry's dummies.
    pub(super) fn in_order<'e>(&self, entry: usize, arguments: &'e [Argument]) -> Usable<Vec<Option<&'e Expression>>> {
        let names: Vec<&str> =
            self.signatures[entry].dummies.iter().map(|&dummy| self.symbols[dummy].name.as_str()).collect();
        by_keywords(arguments, &names)
    }

    fn given(&mut self, callee: &Callee, arguments: &[Argument]) -> Usable<Vec<Given>> {
        let ordered = if let Callee::Entry(entry) = callee {
            self.in_order(*entry, arguments)
        } else {
            by_keywords(arguments, &[])
        };
        ordered?.into_iter().map(|argument| argument.map_or(Ok(Given::Absent), |it| self.argument(it))).collect()
    }

    fn argument(&mut self, expression: &Expression) -> Usable<Given> {
        let Some((name, symbol)) = expression.as_name().and_then(|name| Some((name, self.find(name)?))) else {
            return self.expression(expression).map(Given::Value);
        };
        let found = &self.symbols[symbol];
        let is_procedure = match found.meaning {
            Meaning::Routine(_) => true,
            Meaning::Variable(variable) => matches!(self.code.variables[variable as usize].home, Home::Procedure(_)),
            _ => found.attributes.is_external || found.attributes.is_intrinsic,
        };
        if !is_procedure {
            return self.expression(expression).map(Given::Value);
        }
        let wrapper = self.external(&library::wrapper_name(name));
        // A routine that is missing does no harm until it is called.
        Ok(self.callee(name)?.or(wrapper.map(Callee::Entry)).map_or(Given::Absent, Given::Procedure))
    }

    fn call(&mut self, callee: Callee, given: Vec<Given>, length: u32) -> Usable<Call> {
        let mut actuals = Vec::new();
        for (index, given) in given.into_iter().enumerate() {
            let dummy = if let Callee::Entry(entry) = callee {
                self.signatures[entry].dummies.get(index).copied()
            } else {
                None
            };
            let (takes_shape, takes_descriptor) = dummy.map_or((false, false), |dummy| self.dummy_needs(dummy));
            actuals.push(match given {
                Given::Absent => Actual::Absent,
                Given::Procedure(callee) => Actual::Procedure(callee),
                Given::Value(value) if takes_descriptor => {
                    self.spend(self.needs.operators / 4)?;
                    Actual::Scalar(
                        self.descriptor_of(&value).ok_or("an argument must be a pointer or an allocatable")?.place,
                    )
                }
                Given::Value(value) if value.rank > 0 => {
                    self.needs.has_stack = true;
                    let value = if value.form == Form::Variable { value } else { self.copied(value) };
                    Actual::Array(self.array_of(value), takes_shape)
                }
                Given::Value(Typed { value: Value::Stored(place), form: Form::Variable | Form::Literal, .. }) => {
                    Actual::Scalar(place)
                }
                Given::Value(value) => Actual::Scalar(self.stacked(OtherPlace::Copy(value.value, value.kind))),
            });
        }
        Ok(Call { callee, actuals, length })
    }

    /// The same values, in storage of their own.
    pub(super) fn copied(&mut self, value: Typed) -> Typed {
        self.elements(Array::Computed(value.operands, value.value.into(), value.kind), value.kind, value.rank)
    }

    /// It is written out at each use, with arguments of its own.
    fn statement_function(
        &mut self,
        symbol: SymbolId,
        definition: &Rc<(Vec<String>, Expression)>,
        arguments: &[Argument],
    ) -> Usable<Typed> {
        let ((dummies, body), values) = (&**definition, by_keywords(arguments, &[])?);
        if values.len() != dummies.len() {
            return Err(format!("{} takes {} arguments", self.symbols[symbol].name, dummies.len()).into());
        }
        let (mut assignments, mut stand_ins) = (Vec::new(), Vec::new());
        for (dummy, value) in dummies.iter().zip(values.into_iter().flatten()) {
            let (namesake, value) = (self.symbol(dummy), self.scalar(value)?);
            let kind = self.type_of(namesake)?;
            let (value, variable) = (self.converted(value, kind)?.value, self.hidden_variable(dummy, kind, 0)?);
            let whole = self.whole(variable);
            assignments.push(Assignment {
                target: self.place_of(whole.value, kind),
                value,
                kind,
                mark: Mark::Computed,
            });
            self.symbols.push(super::Symbol {
                name: dummy.clone(),
                meaning: Meaning::Variable(variable),
                ..Default::default()
            });
            stand_ins.push((dummy.clone(), Some(self.symbols.len() - 1)));
        }
        let mut swap = |this: &mut Self| {
            let names = &mut this.scopes[this.scope].names;
            for (name, other) in &mut stand_ins {
                *other = match *other {
                    Some(symbol) => names.insert(name.clone(), symbol),
                    None => names.remove(name),
                };
            }
            stand_ins.reverse();
        };
        swap(self);
        let value = self.deeper(symbol, |this| this.scalar(body));
        swap(self);
        let kind = self.type_of(symbol)?;
        let value = self.converted(value?, kind)?;
        Ok(match kind {
            DataType::Integer(_) | DataType::Real(_) | DataType::Logical(_) => {
                Typed::number(Term::With(assignments, value.term().into()), kind)
            }
            _ => {
                let result = self.stacked(OtherPlace::Copy(value.value, kind));
                Typed::computed(Value::Stored(OtherPlace::With(assignments, result).into()), kind)
            }
        })
    }

    /// A value of a derived type, as in `POINT(1.0, 2.0)`.
    fn structure(&mut self, kind: DataType, arguments: &[Argument]) -> Usable<Typed> {
        let components = self.definition_of(kind).map(|it| it.components.clone()).unwrap_or_default();
        let values = by_keywords(arguments, &components.iter().map(|it| it.name.as_str()).collect::<Vec<_>>())?;
        let variable = self.hidden_variable("a structure", kind, 0)?;
        let whole = self.whole(variable);
        let (whole, mark) = (self.place_of(whole.value, kind), Mark::Computed);
        let mut assignments: Vec<_> = self
            .prototype(kind)
            .map(|it| Assignment { target: whole.clone(), value: it.value, kind, mark })
            .into_iter()
            .collect();
        for (component, value) in
            components.iter().zip(values).filter_map(|(component, value)| Some((component, value?)))
        {
            let value = self.expression(value)?;
            if component.is_indirect() || value.rank != component.view.rank {
                return Err(format!("the value of the component {} is not supported here", component.name).into());
            }
            let (value, bytes) = (self.converted(value, component.kind)?, component.view.bytes() as u32);
            let target = OtherPlace::Component(whole.clone(), component.view.first.address, bytes).into();
            assignments.push(match value.rank {
                0 => Assignment { target, value: value.value, kind: component.kind, mark },
                _ => {
                    let all = OtherPlace::Packed(Array::Computed(value.operands, value.value.into(), component.kind));
                    Assignment { target, value: Value::Stored(self.stacked(all)), kind: DataType::bytes(bytes), mark }
                }
            });
        }
        let result = self.stacked(OtherPlace::Copy(Value::Stored(whole), kind));
        Ok(Typed::computed(Value::Stored(OtherPlace::With(assignments, result).into()), kind))
    }
}
