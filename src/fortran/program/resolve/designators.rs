//! A name with its subscripts, components and substring.

use super::modules::standard_constant;
use super::scopes::Meaning;
use super::typed::{Form, Typed};
use super::{Compiler, Usable};
use crate::fortran::program::code::{
    Array, ComplexTerm, DataType, FixedElement, Home, OtherPlace, Place, Subscript, Term, UNNAMED, Value, VariableId,
};
use crate::fortran::program::parser::syntax::{Argument, Designator, Expression, Part};

/// What a designator has led to so far.
enum Reached {
    Scalar(Place),
    Array(Array, usize),
}

/// A pointer or an allocatable.
pub struct Descriptor {
    pub place: Place,
    pub variable: VariableId,
    pub kind: DataType,
    pub rank: usize,
}

fn target(descriptor: Place, rank: usize, variable: VariableId) -> Reached {
    match (descriptor, rank) {
        (descriptor, 0) => Reached::Scalar(OtherPlace::Target(descriptor, variable).into()),
        (Place::Fixed(slot, _), _) => Reached::Array(Array::Bound(slot, rank, variable), rank),
        (descriptor, _) => Reached::Array(Array::Described(descriptor, rank, variable), rank),
    }
}

fn element(array: Array, subscripts: Vec<Term>) -> Place {
    match array {
        Array::Fixed(view, variable) => {
            let (mut origin, mut varying) = (i64::from(view.first.address), Vec::new());
            for (subscript, axis) in subscripts.into_iter().zip(view.axes()) {
                let (known, stride) =
                    (subscript.as_integer().and_then(|it| i32::try_from(it).ok()), i64::from(axis.stride));
                origin =
                    origin.wrapping_add((i64::from(known.unwrap_or(0)) - i64::from(axis.lower)).wrapping_mul(stride));
                varying.extend(known.is_none().then_some((subscript, stride)));
            }
            Place::FixedElement(FixedElement { first: view.first, origin, subscripts: varying, variable }.into())
        }
        Array::Bound(slot, _, variable) => Place::BoundElement(slot, (subscripts, variable).into()),
        other => OtherPlace::Element(other, subscripts).into(),
    }
}

impl Compiler<'_> {
    pub(super) fn designator(&mut self, designator: &Designator) -> Usable<Typed> {
        let Designator { name, parts } = designator;
        let known = self.find(name);
        let is_array = known.is_some_and(|symbol| self.rank_of(symbol) > 0);
        if let [Part::Arguments(arguments), rest @ ..] = &parts[..]
            && !is_array
            && !matches!(arguments[..], [Argument::Range(_)])
        {
            let result = self.function(name, arguments)?;
            return match rest {
                [] => Ok(result),
                [Part::Arguments(range)] => self.substring(result, range),
                _ => Err(format!("{name} is no array").into()),
            };
        } else if let (None, Some(value)) = (known, standard_constant(name)) {
            return Ok(Typed::integer(value));
        } else if known.is_none() && self.wants_constant {
            return Err(format!("{name} is no constant").into());
        }
        let symbol = self.symbol(name);
        match self.symbols[symbol].meaning {
            Meaning::Number(bits) if parts.is_empty() => Ok(Typed::number(Term::Constant(bits), self.type_of(symbol)?)),
            Meaning::Complex(value) if parts.is_empty() => {
                let parts = [value.real, value.imaginary].map(|part| Term::Constant(part.to_bits()));
                Ok(Typed::computed(ComplexTerm::Parts(parts.into()).into(), self.type_of(symbol)?))
            }
            _ => {
                let variable = self.variable(symbol)?;
                let typed = self.parts_of(variable, parts)?;
                Ok(if self.symbols[symbol].attributes.is_constant && typed.rank == 0 {
                    Typed { form: Form::Literal, ..typed }
                } else {
                    typed
                })
            }
        }
    }

    /// One that is to take a value.
    pub(super) fn assignable(&mut self, designator: &Designator) -> Usable<Typed> {
        let (name, symbol) = (&designator.name, self.symbol(&designator.name));
        match &designator.parts[..] {
            _ if self.symbols[symbol].attributes.is_constant => {
                Err(format!("{name} is a constant, and cannot be given a value").into())
            }
            [Part::Arguments(arguments), ..]
                if self.rank_of(symbol) == 0 && !matches!(arguments[..], [Argument::Range(_)]) =>
            {
                Err(format!("{name} has subscripts, but is no array: its DIMENSION is missing").into())
            }
            parts => self.variable(symbol).and_then(|variable| self.parts_of(variable, parts)),
        }
    }

    pub(super) fn whole(&mut self, variable: VariableId) -> Typed {
        let kind = self.code.variables[variable as usize].kind;
        match self.home_of(variable) {
            Reached::Scalar(place) => Typed::variable(place, kind),
            Reached::Array(array, rank) => self.elements(array, kind, rank),
        }
    }

    fn home_of(&self, id: VariableId) -> Reached {
        let variable = &self.code.variables[id as usize];
        let place = match variable.home {
            Home::Fixed(ref view) if view.rank > 0 => return Reached::Array(Array::Fixed(view.clone(), id), view.rank),
            Home::Fixed(ref view) => Place::Fixed(view.first.address, id),
            Home::Dummy(slot, _) | Home::Automatic(slot, _) if variable.rank > 0 && !variable.is_indirect => {
                return Reached::Array(Array::Bound(slot, variable.rank, id), variable.rank);
            }
            Home::Dummy(slot, _) | Home::Automatic(slot, _) | Home::Procedure(slot) => Place::Bound(slot, id),
        };
        if variable.is_indirect { target(place, variable.rank, id) } else { Reached::Scalar(place) }
    }

    fn parts_of(&mut self, variable: VariableId, parts: &[Part]) -> Usable<Typed> {
        if matches!(self.code.variables[variable as usize].home, Home::Procedure(_)) {
            return Err(format!("{} is a routine", self.code.variables[variable as usize].name).into());
        }
        let (mut reached, mut parts) = (self.home_of(variable), parts.iter().peekable());
        // Of all the parts, one may be an array.
        let mut whole = Typed::variable(Place::Fixed(0, UNNAMED), self.code.variables[variable as usize].kind);
        loop {
            let subscripts = parts.next_if(|part| matches!((part, &reached), (Part::Arguments(_), Reached::Array(..))));
            let one = match (reached, subscripts) {
                (Reached::Scalar(place), _) => Typed::variable(place, whole.kind),
                (Reached::Array(array, rank), Some(Part::Arguments(all))) => {
                    self.subscripted(array, rank, whole.kind, all)?
                }
                (Reached::Array(array, rank), _) => self.elements(array, whole.kind, rank),
            };
            whole = match (whole.rank, one.rank) {
                (0, _) => one,
                (_, 0) => Typed { value: one.value, ..whole },
                _ => return Err("two parts of a name are arrays".into()),
            };
            let name = match parts.next() {
                None => return Ok(whole),
                Some(Part::Arguments(range)) if parts.peek().is_none() => return self.substring(whole, range),
                Some(Part::Arguments(_)) => return Err("a name has too many subscripts".into()),
                Some(Part::Component(name)) => name,
            };
            let component =
                self.definition_of(whole.kind).and_then(|it| it.components.iter().find(|it| it.name == *name));
            let component = component.cloned().ok_or_else(|| format!("there is no component named {name}"))?;
            let owner =
                self.place_of(std::mem::replace(&mut whole.value, Value::Number(Term::Constant(0))), whole.kind);
            let (first, rank) = (component.view.first, component.view.rank);
            whole.kind = component.kind;
            reached = match component.is_indirect() {
                true if whole.rank > 0 => {
                    return Err(format!("{name} is a pointer or an allocatable in an array").into());
                }
                true => target(OtherPlace::Component(owner, first.address, first.length).into(), rank, variable),
                false if rank == 0 => Reached::Scalar(OtherPlace::Component(owner, first.address, first.length).into()),
                false => Reached::Array(Array::Component(owner, component.view.into()), rank),
            };
        }
    }

    fn subscripted(&mut self, array: Array, rank: usize, kind: DataType, arguments: &[Argument]) -> Usable<Typed> {
        if arguments.len() != rank {
            let name = array.variable().map_or("an array", |it| &self.code.variables[it as usize].name);
            return Err(format!("{name} has {rank} dimensions, and is given {} subscripts", arguments.len()).into());
        }
        let (mut subscripts, mut vector) = (Vec::new(), None);
        for argument in arguments {
            subscripts.push(match argument {
                Argument::Value(expression) => {
                    let mut value = self.expression(expression)?;
                    if std::mem::take(&mut value.rank) > 0
                        && vector.replace(std::mem::take(&mut value.operands)).is_some()
                    {
                        return Err("only one subscript may be a vector".into());
                    }
                    Subscript::One(self.whole_number(value)?)
                }
                Argument::Range(ends) => {
                    let [first, last, stride] =
                        ends.each_ref().map(|end| end.as_ref().map(|it| self.integer(it)).transpose());
                    Subscript::Range([first?, last?, stride?])
                }
                _ => return Err("a subscript is not understood".into()),
            });
        }
        let ranges = subscripts.iter().filter(|subscript| matches!(subscript, Subscript::Range(_))).count();
        match (ranges, vector) {
            (0, vector) => {
                let terms = subscripts
                    .into_iter()
                    .filter_map(|it| if let Subscript::One(term) = it { Some(term) } else { None });
                let one = Typed::variable(element(array, terms.collect()), kind);
                Ok(match vector {
                    Some(operands) => Typed { operands, rank: 1, form: Form::Scattered, ..one },
                    None => one,
                })
            }
            (_, None) => Ok(self.elements(Array::Section(array.into(), subscripts), kind, ranges)),
            _ => Err("a vector subscript beside a range is not supported".into()),
        }
    }

    pub(super) fn substring(&mut self, whole: Typed, range: &[Argument]) -> Usable<Typed> {
        let (DataType::Character(length), [Argument::Range(ends)]) = (whole.kind, range) else {
            return Err("only an array takes subscripts, and only a text a range".into());
        };
        let [first, last, _] = ends.each_ref().map(|end| end.as_ref().map(|end| self.integer(end)).transpose());
        let (first, last) = (first?.unwrap_or(Term::integer(1)), last?);
        let end = last.as_ref().map_or(length.map(i64::from), Term::as_integer);
        let length = first
            .as_integer()
            .zip(end)
            .and_then(|(first, last)| u32::try_from(last.checked_sub(first)?.checked_add(1)?.max(0)).ok());
        let place = OtherPlace::Substring(self.place_of(whole.value, whole.kind), first, last).into();
        Ok(Typed { value: Value::Stored(place), kind: DataType::Character(length), ..whole })
    }

    /// What a pointer or an allocatable is described by, if that is what the whole of this is.
    pub(super) fn descriptor_of(&self, typed: &Typed) -> Option<Descriptor> {
        let is_indirect =
            |variable: VariableId| self.code.variables.get(variable as usize).is_some_and(|it| it.is_indirect);
        let (place, variable) = match (&typed.value, &typed.operands[..]) {
            (Value::Stored(Place::Other(other)), []) if let OtherPlace::Target(place, variable) = &**other => {
                (place.clone(), *variable)
            }
            (Value::Stored(Place::Bound(..)), [only]) => match only.array {
                Array::Bound(slot, _, variable) if is_indirect(variable) => (Place::Fixed(slot, variable), variable),
                Array::Described(ref place, _, variable) => (place.clone(), variable),
                _ => return None,
            },
            _ => return None,
        };
        (typed.form == Form::Variable).then_some(Descriptor { place, variable, kind: typed.kind, rank: typed.rank })
    }

    pub(super) fn descriptor(&mut self, expression: &Expression) -> Usable<Descriptor> {
        let typed = self.expression(expression)?;
        Ok(self.descriptor_of(&typed).ok_or("a pointer or an allocatable is needed")?)
    }

    /// Whether the last name in a designator is a pointer's.
    pub(super) fn is_pointer(&mut self, designator: &Designator) -> bool {
        let symbol = self.symbol(&designator.name);
        let mut last = (self.symbols[symbol].attributes.is_pointer, self.type_of(symbol).ok());
        for part in &designator.parts {
            if let (Part::Component(name), Some(derived)) = (part, last.1.and_then(|kind| self.definition_of(kind))) {
                let component = derived.components.iter().find(|component| component.name == *name);
                last = (component.is_some_and(|it| it.is_pointer), component.map(|it| it.kind));
            }
        }
        last.0
    }
}
