//! The statements that have specifiers: READ, those that position a unit, and those that are passed over.

use super::Compiler;
use crate::fortran::fault::Fault;
use crate::fortran::format::{Blanks, Datum, Format, Type};
use crate::fortran::program::code::{Editing, Item, Operation, Place, Read, Term, Unit};
use crate::fortran::program::symbols::Usable;
use crate::fortran::program::syntax::{self, Expression, Label, Reference, Specifier};

const STANDARD_INPUT: i64 = 5;
/// The modes of OPEN that change how records are read, each with the value that does not.
const MODES: [(&str, &str); 4] =
    [("ACCESS", "SEQUENTIAL"), ("DECIMAL", "POINT"), ("PAD", "YES"), ("POSITION", "REWIND ASIS")];

impl Compiler<'_> {
    /// The variable that a unit names, if it is an internal file.
    fn internal<'s>(&self, unit: &'s Specifier) -> Option<&'s Reference> {
        let Some(Expression::Reference(reference)) = &unit.value else { return None };
        self.symbols.is_text(&reference.name).then_some(reference)
    }

    fn unit_number(&mut self, unit: &Specifier) -> Usable<Term> {
        unit.value.as_ref().map_or(Ok(Term::integer(STANDARD_INPUT)), |unit| self.symbols.integer_term(unit))
    }

    pub(super) fn pass_write(&mut self, specifiers: &[Specifier]) -> Usable<()> {
        match keyed(specifiers).find(|(key, _)| *key == "UNIT").and_then(|(_, unit)| self.internal(unit)) {
            Some(Reference { name, .. }) => {
                Err(format!("WRITE into {name} could change what is read, and is not run: assign its text"))
            }
            None => self.clear_status(specifiers),
        }
    }

    /// A statement that is passed over has not failed.
    fn clear_status(&mut self, specifiers: &[Specifier]) -> Usable<()> {
        for (_, status) in keyed(specifiers).filter(|(key, _)| ["IOSTAT", "STAT"].contains(key)) {
            let target = Item::One(self.status(status)?);
            self.emit(Operation::Assign { target, value: Term::integer(0), is_given: true });
        }
        Ok(())
    }

    fn status(&mut self, specifier: &Specifier) -> Usable<Place> {
        let Some(Expression::Reference(reference)) = &specifier.value else {
            return Err("a status needs a variable".into());
        };
        let place = self.symbols.place(reference)?;
        self.symbols.variables[place.variable].is_auxiliary = true;
        Ok(place)
    }

    pub(super) fn position(&mut self, specifiers: &[Specifier]) -> Usable<Operation> {
        let (mut unit, mut blanks, mut obstacle) = (None, None, None);
        for (key, specifier) in keyed(specifiers) {
            let word = match &specifier.value {
                Some(Expression::Text(word)) => word.trim().to_uppercase(),
                _ => "…".into(),
            };
            match (key, word.as_str()) {
                ("UNIT" | "NEWUNIT", _) => unit = Some(self.unit_number(specifier)?),
                ("BLANK", "ZERO") => blanks = Some(Blanks::Zero),
                ("BLANK", "NULL") => blanks = Some(Blanks::Null),
                _ if key == "BLANK"
                    || MODES.iter().any(|mode| mode.0 == key && !mode.1.split(' ').any(|usual| usual == word)) =>
                {
                    obstacle = Some(format!("{key}='{word}'"));
                }
                _ => {}
            }
        }
        self.clear_status(specifiers)?;
        Ok(Operation::Position { unit: unit.ok_or("it names no unit")?, blanks, obstacle })
    }

    pub(super) fn allocate(&mut self, arrays: &[Reference], options: &[Specifier]) -> Usable<()> {
        if let Some((key, _)) = keyed(options).find(|(key, _)| !["STAT", "ERRMSG"].contains(key)) {
            return Err(format!("ALLOCATE with {key}= is not run"));
        }
        for Reference { name, groups } in arrays {
            let variable = self.symbols.variable(name)?;
            let bounds = self.symbols.bounds(name, groups.first().map_or(&[], Vec::as_slice))?;
            let declared = &self.symbols.variables[variable];
            if !declared.is_allocatable || declared.dimensions.len() != bounds.len() {
                return Err(format!("{name} is not declared as ALLOCATABLE with that many dimensions"));
            }
            self.emit(Operation::Allocate(variable, bounds));
        }
        self.clear_status(options)
    }

    pub(super) fn read(&mut self, specifiers: &[Specifier], items: &[syntax::Item]) -> Usable<Read> {
        let (mut unit, mut editing, mut at_end, mut status) = (None, Editing::Unformatted, None, None);
        for (key, specifier) in keyed(specifiers) {
            match (key, &specifier.value) {
                ("UNIT", _) if let Some(text) = self.internal(specifier) => {
                    let variable = self.symbols.variable(&text.name)?;
                    self.symbols.variables[variable].is_used = true;
                    unit = Some(Unit::Internal(self.symbols.target(text)?));
                }
                ("UNIT", _) => unit = Some(Unit::Numbered(self.unit_number(specifier)?)),
                ("FMT", format) => editing = self.editing(format.as_ref())?,
                ("END", Some(Expression::Integer(label))) => {
                    at_end = Some(self.label(Label::try_from(*label).unwrap_or(0)))
                }
                ("IOSTAT", _) => status = Some(self.status(specifier)?),
                // Bad data is always an error here, so this way is never taken.
                ("ERR" | "IOMSG", _) => {}
                _ => return Err(format!("READ with {key}= is not run: only UNIT, FMT, END, ERR and IOSTAT are known")),
            }
        }
        let (unit, items) = (unit.ok_or("READ names no unit")?, self.symbols.items(items)?);
        self.mark_listed(&items);
        match (&unit, &editing) {
            (Unit::Internal(_), Editing::Unformatted) => return Err("READ from a variable needs a format".into()),
            (Unit::Internal(_), _) => {}
            (_, Editing::Unformatted) => self.code.reads_binary = true,
            _ => self.code.reads_text = true,
        }
        Ok(Read { unit, editing, items, at_end, status })
    }

    fn mark_listed(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::One(Place { variable, .. }) | Item::Run(Place { variable, .. }, _) | Item::Whole(variable) => {
                    self.symbols.variables[*variable].is_listed = true;
                }
                Item::Loop(inner, _) => self.mark_listed(inner),
            }
        }
    }

    fn editing(&mut self, format: Option<&Expression>) -> Usable<Editing> {
        let text = match format {
            None => return Ok(Editing::List),
            Some(Expression::Integer(label)) => {
                let found = Label::try_from(*label).ok().and_then(|label| self.formats.get(&label));
                let &(line, text) =
                    found.ok_or_else(|| format!("there is no FORMAT statement with the label {label}"))?;
                let format = text.parse().inspect_err(|_| self.line = line);
                return self.fixed(format);
            }
            Some(Expression::Reference(Reference { name, groups }))
                if groups.is_empty() && self.symbols.is_array(name) =>
            {
                let variable = self.symbols.variable(name)?;
                let declared = &mut self.symbols.variables[variable];
                (declared.is_used, declared.is_taken_whole) = (true, true);
                return Ok(Editing::Stored(variable));
            }
            Some(other) => self.symbols.term(other)?,
        };
        match text {
            (Term::Constant(Datum::Text(text), _), _) => self.fixed(Format::at_run_time(&text)),
            (term, Type::Character(_)) => Ok(Editing::Computed(term)),
            _ => Err("a format is a label, an asterisk, or text".into()),
        }
    }

    fn fixed(&mut self, format: Result<Format, Fault>) -> Usable<Editing> {
        let format = format.map_err(|fault| fault.to_string())?;
        let known = self.code.formats.iter().position(|known| *known == format);
        self.code.formats.extend(known.is_none().then_some(format));
        Ok(Editing::Fixed(known.unwrap_or(self.code.formats.len() - 1)))
    }
}

/// Specifiers with their keys. The first two that have none are the unit and the format.
fn keyed(specifiers: &[Specifier]) -> impl Iterator<Item = (&str, &Specifier)> {
    let keys = ["UNIT", "FMT"].into_iter().chain(std::iter::repeat("a third value and no key"));
    specifiers.iter().zip(keys).map(|(specifier, key)| (specifier.key.as_deref().unwrap_or(key), specifier))
}
