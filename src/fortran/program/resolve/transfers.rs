//! The statements of input and output, with their specifiers.

use super::items::Listing;
use super::scopes::Meaning;
use super::typed::{Form, Typed};
use super::{Compiler, Usable};
use crate::fortran::program::code::{
    DataType, Editing, FileStatement, Handlers, Member, Namelist, Operation, OtherPlace, Place, Read, Specified,
    Transfer, Unit, Value,
};
use crate::fortran::program::parser;
use crate::fortran::program::parser::syntax::{Argument, Expression, Item, Verb};
use crate::fortran::program::storage::Cell;

/// The specifiers of a statement by their keywords. `None` is an asterisk.
struct Specifiers<'e>(Vec<(&'e str, Option<&'e Expression>)>);

impl<'e> Specifiers<'e> {
    fn new(arguments: &'e [Argument], is_transfer: bool) -> Usable<Self> {
        let named = |(index, argument): (usize, &'e Argument)| {
            let (keyword, value) = match argument {
                Argument::Named(keyword, value) => (keyword.as_str(), &**value),
                _ if index == 0 => ("UNIT", argument),
                _ if index == 1 && is_transfer => ("FMT", argument),
                // DEC's READONLY and SHARED.
                Argument::Value(word) if let Some(word) = word.as_name() => return Ok((word, None)),
                _ => return Err("a specifier has no keyword".into()),
            };
            match value {
                Argument::Value(value) => Ok((keyword, Some(value))),
                Argument::Star(None) => Ok((keyword, None)),
                _ => Err(format!("the value of {keyword}= is not understood").into()),
            }
        };
        arguments.iter().enumerate().map(named).collect::<Usable<_>>().map(Self)
    }

    fn take(&mut self, keyword: &str) -> Option<Option<&'e Expression>> {
        self.0.iter().position(|specifier| specifier.0 == keyword).map(|index| self.0.remove(index).1)
    }

    fn value(&mut self, keyword: &str) -> Option<&'e Expression> {
        self.take(keyword).flatten()
    }
}

impl Compiler<'_> {
    pub(super) fn input_output(&mut self, verb: Verb, arguments: &[Argument], items: &[Item]) -> Usable<Operation> {
        let is_transfer = matches!(verb, Verb::Read | Verb::Write);
        let mut specifiers = Specifiers::new(arguments, is_transfer)?;
        let handlers = self.handlers(&mut specifiers)?;
        // Input and output take far longer than most statements, and their lists use the stack.
        self.needs.operands += 64;
        let operation = match is_transfer {
            true => Operation::Transfer(self.transfer(verb == Verb::Read, specifiers, items, handlers)?.into()),
            false => Operation::File(self.file_statement(verb, specifiers, handlers)?.into()),
        };
        Ok(operation)
    }

    /// A variable that a statement sets.
    fn answer(&mut self, expression: &Expression) -> Usable<(Place, DataType)> {
        let Expression::Designator(designator) = expression else { return Err("a specifier needs a variable".into()) };
        let target =
            Some(self.assignable(designator)?).filter(|it| it.rank == 0).ok_or("a specifier needs a scalar")?;
        self.uses_of(&target, |uses| uses.is_auxiliary = true);
        Ok((self.place_of(target.value, target.kind), target.kind))
    }

    fn count_answer(&mut self, expression: Option<&Expression>) -> Usable<Option<(Place, Cell)>> {
        match expression.map(|expression| self.answer(expression)).transpose()? {
            Some((place, DataType::Integer(size))) => Ok(Some((place, Cell::integer(size.into())))),
            Some(_) => Err("a specifier needs an integer variable".into()),
            None => Ok(None),
        }
    }

    fn handlers(&mut self, specifiers: &mut Specifiers) -> Usable<Handlers> {
        let [at_end, at_record_end, at_error] = ["END", "EOR", "ERR"].map(|keyword| {
            let label =
                specifiers.value(keyword).map(|it| it.as_label().ok_or_else(|| format!("{keyword}= needs a label")));
            label.transpose().map(|label| label.map(|label| self.destination(label)))
        });
        let status = self.count_answer(specifiers.value("IOSTAT"))?;
        let message =
            specifiers.value("IOMSG").map(|it| self.answer(it)).transpose()?.filter(|it| it.1.is_text()).map(|it| it.0);
        Ok(Handlers { at_end: at_end?, at_record_end: at_record_end?, at_error: at_error?, status, message })
    }

    fn transfer(
        &mut self,
        is_read: bool,
        mut specifiers: Specifiers,
        items: &[Item],
        handlers: Handlers,
    ) -> Usable<Transfer> {
        let unit = self.unit(specifiers.take("UNIT").ok_or("the unit is missing")?, specifiers.value("RECL"))?;
        let mut listing = Listing::new(is_read);
        let editing = self.editing(specifiers.take("FMT").or(specifiers.take("NML")), &mut listing);
        let [record, position] =
            ["REC", "POS"].map(|keyword| specifiers.value(keyword).map(|it| self.integer(it)).transpose());
        let advance = specifiers.value("ADVANCE").map(|advance| self.text(advance)).transpose()?;
        let size = self.count_answer(specifiers.value("SIZE"))?;
        let mut items = self.items(items, &mut listing);
        if let Some((keyword, _)) = specifiers.0.first() {
            items = Err(format!("{keyword}= is not supported").into());
        }
        // What is wrong with a WRITE to a file matters only if its output is wanted.
        let (editing, items) = match is_read || matches!(unit, Unit::Internal(..)) {
            true => (editing?, Ok(items?)),
            false => (editing.unwrap_or_else(Editing::Unusable), items),
        };
        self.code.has_unformatted_read |= is_read && matches!(editing, Editing::Unformatted);
        let read = is_read.then(|| {
            self.code.reads.push(Read {
                origin: self.origin,
                routine: self.scope,
                columns: listing.columns,
                is_namelist: matches!(editing, Editing::Namelist(_)),
                is_internal: matches!(unit, Unit::Internal(..)),
                is_in_loop: self.is_in_counted_loop(),
            });
            self.code.reads.len() - 1
        });
        Ok(Transfer { read, unit, editing, items, record: record?, position: position?, advance, size, handlers })
    }

    /// With a `length`, it is the buffer of ENCODE or DECODE.
    fn unit(&mut self, unit: Option<&Expression>, length: Option<&Expression>) -> Usable<Unit> {
        let Some(unit) = unit else { return Ok(Unit::Standard) };
        let unit = self.expression(unit)?;
        if unit.kind.is_text() || length.is_some() {
            let length = length.map(|length| self.integer(length)).transpose()?;
            return Ok(Unit::Internal(self.array_of(unit), length));
        }
        self.whole_number(unit).map(Unit::Numbered)
    }

    fn editing(&mut self, format: Option<Option<&Expression>>, listing: &mut Listing) -> Usable<Editing> {
        let format = match format {
            None => return Ok(Editing::Unformatted),
            Some(None) => return Ok(Editing::List),
            Some(Some(format)) => format,
        };
        let text = if let Expression::Text(text) = format {
            Some(text)
        } else {
            format.as_label().and_then(|it| self.body.varying.get(&it))
        };
        if let Some(pieces) = text.and_then(|text| parser::varying_format(text)) {
            let piece = |(text, number): (String, Option<Expression>)| {
                Ok((text, number.map(|it| self.integer(&it)).transpose()?))
            };
            return pieces.into_iter().map(piece).collect::<Usable<_>>().map(Editing::Varying);
        } else if let Some(label) = format.as_label() {
            let found =
                self.body.formats.get(&label).ok_or_else(|| format!("no FORMAT statement has the label {label}"));
            return Ok(Editing::Fixed(*found?));
        } else if let Expression::Text(text) = format {
            return Ok(Editing::Fixed(self.add_format(text)));
        } else if let Some(symbol) = format.as_name().and_then(|name| self.find(name))
            && let Meaning::Namelist(names) = self.symbols[symbol].meaning.clone()
        {
            let (name, scope, mut members) =
                (self.symbols[symbol].name.clone(), self.symbols[symbol].scope, Vec::new());
            for name in names {
                let symbol = self.within(scope, |this| this.symbol(&name));
                let whole = self.variable(symbol).map(|variable| self.whole(variable))?;
                self.members(name, whole, listing, &mut members)?;
            }
            return Ok(Editing::Namelist(Namelist { name, members }.into()));
        }
        let format = self.expression(format)?;
        Ok(match format.kind {
            DataType::Integer(_)
                if format.rank == 0 && matches!(format.value, Value::Stored(Place::Fixed(..) | Place::Bound(..))) =>
            {
                Editing::Assigned(format.term())
            }
            kind if kind.is_text() || format.form == Form::Variable => {
                Editing::Text(self.array_of(format), kind.is_text())
            }
            kind => return Err(format!("{kind} is no format").into()),
        })
    }

    /// A derived type's components are members each.
    fn members(&mut self, name: String, whole: Typed, listing: &mut Listing, members: &mut Vec<Member>) -> Usable<()> {
        self.terms += 1;
        let Some(components) = self.definition_of(whole.kind).map(|derived| derived.components.clone()) else {
            let leaf = listing.leaf(&name, whole.kind, whole.rank > 0);
            self.uses_of(&whole, |uses| uses.is_listed |= listing.is_read);
            members.push(Member { name, array: self.array_of(whole), leaf });
            return Ok(());
        };
        if whole.rank > 0 {
            return Err(format!("{name} is an array of a derived type, which is not supported in a NAMELIST").into());
        }
        for component in components {
            let part = self.component_of(whole.clone(), &component)?;
            self.members(format!("{name}%{}", component.name), part, listing, members)?;
        }
        Ok(())
    }

    fn file_statement(&mut self, verb: Verb, mut specifiers: Specifiers, handlers: Handlers) -> Usable<FileStatement> {
        let unit = specifiers.value("UNIT").map(|unit| self.integer(unit)).transpose()?;
        let mut specified = Vec::new();
        for (keyword, value) in specifiers.0.into_iter().filter_map(|(keyword, value)| Some((keyword, value?))) {
            let is_answer = keyword == "NEWUNIT" || verb == Verb::Inquire && keyword != "FILE";
            let value = match is_answer {
                true => self.answer(value).map(|(place, kind)| Specified::Answer(place, kind))?,
                false => match self.expression(value)? {
                    value if value.rank == 0 && matches!(value.kind, DataType::Integer(_)) && keyword != "FILE" => {
                        Specified::Number(value.term())
                    }
                    // FORTRAN 66 kept a file's name in an array of numbers.
                    value => Specified::Text(OtherPlace::Packed(self.array_of(value)).into()),
                },
            };
            specified.push((keyword.to_owned(), value));
        }
        self.needs.has_stack = true;
        Ok(FileStatement { verb, unit, specifiers: specified, handlers })
    }
}
