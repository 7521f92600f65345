//! Runs a program's operations on one file.

use std::collections::BTreeMap;

use super::cells::Origin;
use super::code::{Code, Editing, Item, Operation, Place, Read, Term, Unit};
use super::evaluate::Passes;
use super::remarks::{self, Observed};
use super::transfer::{Halt, MAX_STEPS, Outcome};
use super::unit::{Deck, Given, Habits, Unformatted};
use super::variables::{Store, Variable};
use super::{Harvest, Program, located};
use crate::fortran::container::Opened;
use crate::fortran::encoding::Decoder;
use crate::fortran::{Blanks, Cards, Cause, Datum, Fault, Format, Reader, Rules, Sequential, Span, Stated};
use crate::{Error, InputError, Result};

/// A unit's number, or the name of a variable that the pasted statements never set.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum UnitName {
    Number(i64),
    Variable(usize),
}

/// What OPEN, CLOSE and REWIND have said of a unit.
#[derive(Clone, Default)]
struct Connection<'a> {
    blanks: Option<Blanks>,
    /// With its line.
    obstacle: Option<(usize, &'a str)>,
    /// The line that left it after it had been read from.
    left_at: Option<usize>,
}

struct Machine<'a, 'f> {
    code: &'a Code,
    store: Store<'a>,
    cards: Cards<'static, Deck<'f>>,
    habits: Habits,
    /// For the text in unformatted records.
    decoder: Decoder,
    loops: Vec<Passes>,
    /// The unit that the file is, and the line of the first READ from it.
    unit: Option<(UnitName, usize)>,
    connections: BTreeMap<UnitName, Connection<'a>>,
    /// The last format that was computed.
    computed: Option<(Vec<u8>, Format)>,
    line: usize,
    observed: Observed,
}

pub(super) fn run(program: &Program, data: &Opened, habits: Habits, keeps_records: bool) -> Result<Harvest> {
    let code = &*program.code;
    let stated = Stated { encoding: data.encoding, records: data.records, is_binary: !code.reads_text };
    let mut file =
        Sequential::open(&data.input, stated).map_err(|fault| InputError::new(&data.path, fault.to_string()))?;
    file.medium.floats = habits.floats;
    remarks::admit(code, &file, habits).map_err(|error| error.in_file(&data.path))?;
    let overpunch = habits.overpunch.unwrap_or(file.shows_overpunch);
    let rules = Rules { blanks: habits.blanks.unwrap_or_default(), overpunch, observant: true, ..Rules::default() };
    let variables = code.variables.iter().map(|declared| Variable::new(declared, keeps_records)).collect();
    let mut machine = Machine {
        code,
        store: Store { declared: &code.variables, variables, fuel: MAX_STEPS, ..Store::default() },
        decoder: file.medium.encoding.decoder(),
        cards: Cards::new(Deck::new(file, habits), 0, rules),
        habits,
        loops: vec![Passes::default(); code.loops],
        unit: None,
        connections: BTreeMap::new(),
        computed: None,
        line: 0,
        observed: Observed::default(),
    };
    machine.operate().map_err(|halt| machine.error(*halt, program, data))?;
    remarks::harvest(program, data, machine.store.variables, machine.cards, habits, machine.observed)
}

impl<'a> Machine<'a, '_> {
    fn operate(&mut self) -> Outcome {
        let mut next = 0;
        while let Some((line, operation)) = self.code.operations.get(next) {
            self.line = *line;
            self.store.fuel -= 1;
            if self.store.fuel < 0 {
                self.store.refuel(self.cards.supply.file.progress())?;
            }
            next = match self.perform(operation)? {
                _ if matches!(operation, Operation::Stop) => break,
                None => next + 1,
                Some(target) => self.code.targets[target].unwrap_or_else(|| {
                    self.observed.lost_end = Some(self.line);
                    usize::MAX
                }),
            };
        }
        Ok(())
    }

    /// Gives the target that it jumps to, if any.
    #[inline]
    fn perform(&mut self, operation: &'a Operation) -> Outcome<Option<usize>> {
        let store = &mut self.store;
        match operation {
            Operation::Read(read) => return self.read(read),
            Operation::Assign { target, value, is_given } => {
                let origin = if *is_given { Origin::Statements } else { Origin::Record(self.cards.supply.file.count) };
                let values = &mut [(usize::MAX, store.value(value)?)];
                self.give(std::slice::from_ref(target), values, origin)?;
            }
            Operation::Data(items, values) => {
                let values = values.iter().map(|(count, value)| Ok((*count, store.value(value)?)));
                let mut values = values.collect::<std::result::Result<Vec<_>, String>>()?;
                self.give(items, &mut values, Origin::Statements)?;
            }
            Operation::Allocate(variable, _) if store.variables[*variable].has_room => {
                return Err(format!(
                    "{} is allocated twice, which would lose what it holds",
                    store.variables[*variable].name
                )
                .into());
            }
            Operation::Allocate(variable, bounds) => store.lay_out(*variable, bounds)?,
            Operation::Position { unit, blanks, obstacle } => {
                // A unit that the pasted part cannot work out is not the one that it reads.
                let Ok(name) = self.unit_name(unit) else { return Ok(None) };
                let left_at = self.unit.as_ref().filter(|(read, _)| *read == name).map(|_| self.line);
                let connection = self.connections.entry(name).or_default();
                connection.blanks = blanks.or(connection.blanks);
                connection.obstacle = obstacle.as_deref().map(|mode| (self.line, mode)).or(connection.obstacle);
                connection.left_at = left_at;
                self.store.fuel -= 100;
            }
            Operation::Jump(target) => return Ok(Some(*target)),
            Operation::JumpUnless(condition, target) => return Ok((!store.truth(condition)?).then_some(*target)),
            Operation::BySign(value, targets) => {
                let sign = store.compare(value, &Term::integer(0))?.map_or(1, |order| order as isize);
                return Ok(Some(targets[(sign + 1) as usize]));
            }
            Operation::ByNumber(number, targets) => {
                let index = usize::try_from(store.integer(number)?).ok().and_then(|number| number.checked_sub(1));
                return Ok(index.and_then(|index| targets.get(index).copied()));
            }
            Operation::Enter { slot, count, exit } => {
                self.loops[*slot] = store.passes(count)?;
                store.set_counter(count.counter, self.loops[*slot].first)?;
                return Ok((self.loops[*slot].count == 0).then_some(*exit));
            }
            Operation::Repeat { slot, counter, body } => {
                let passes = &mut self.loops[*slot];
                let count = passes
                    .count
                    .checked_sub(1)
                    .ok_or_else(|| "a jump has entered this loop from outside".to_owned())?;
                *passes = Passes { first: passes.after(1)?, count, ..*passes };
                store.set_counter(*counter, passes.first)?;
                return Ok((count > 0).then_some(*body));
            }
            Operation::Stop => {}
        }
        Ok(None)
    }

    fn give(&mut self, items: &[Item], values: &mut [(usize, Datum)], origin: Origin) -> Outcome {
        self.store.transfer(items, &mut Given { values, origin, progress: self.cards.supply.file.progress() })
    }

    fn unit_name(&mut self, unit: &Term) -> Outcome<UnitName> {
        Ok(match unit.scalar().filter(|&variable| !self.store.variables[variable].has_values()) {
            Some(variable) => UnitName::Variable(variable),
            None => UnitName::Number(self.store.integer(unit)?),
        })
    }

    /// Makes sure that a READ is from the one file, and goes on where the last one ended.
    fn connect(&mut self, unit: &Term) -> Outcome {
        let name = self.unit_name(unit)?;
        let (first, line) = self.unit.get_or_insert_with(|| (name.clone(), self.line));
        if *first != name {
            let cause =
                format!("this READ is from another unit than that of line {line}: give the statements of one file");
            return Err(cause.into());
        }
        match self.connections.get(&name) {
            Some(Connection { obstacle: Some((line, mode)), .. }) => {
                self.line = *line;
                Err(format!("{mode} changes what is read, and is not followed").into())
            }
            Some(Connection { left_at: Some(line), .. }) => {
                let cause = format!(
                    "the READ of line {} would begin the file again or read another, and the file is read once",
                    self.line
                );
                self.line = *line;
                Err(cause.into())
            }
            Some(Connection { blanks: Some(blanks), .. }) if self.habits.blanks.is_none() => {
                (self.cards.rules.blanks, self.observed.has_blank_mode) = (*blanks, true);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn read(&mut self, read: &'a Read) -> Outcome<Option<usize>> {
        let outcome = match (&read.unit, &read.editing) {
            (Unit::Numbered(unit), Editing::Unformatted) => {
                self.connect(unit).and_then(|()| self.unformatted(&read.items))
            }
            (Unit::Numbered(unit), _) => self.connect(unit).and_then(|()| self.formatted(read)),
            (Unit::Internal(text), _) => self.internal(text, read),
        };
        let is_end = matches!(
            outcome.as_ref().map_err(|halt| &**halt),
            Err(Halt::Data(Fault { cause: Cause::EndOfFile, .. }, _))
        );
        if !is_end || (read.at_end.is_none() && read.status.is_none()) {
            outcome.map_err(|halt| match (*halt, &read.unit) {
                (Halt::Data(Fault { cause: Cause::EndOfFile, .. }, field), Unit::Internal(_)) => {
                    let cause = Cause::Field("the READ needs more than its CHARACTER variable holds".into());
                    Halt::Data(cause.at(Span::record(self.cards.supply.file.count)), field)
                }
                (halt, _) => halt,
            })?;
        }
        if let Some(status) = &read.status {
            self.set_status(status, -i64::from(is_end))?;
        }
        // Meeting the end earns no steps, and takes longer than one.
        self.store.fuel -= if is_end { 20 } else { 0 };
        Ok(read.at_end.filter(|_| is_end))
    }

    fn set_status(&mut self, place: &Place, status: i64) -> Outcome {
        let offset = self.store.locate(place)?;
        Ok(self.store.variables[place.variable].cells.set(offset, Datum::Integer(status), Origin::Statements)?)
    }

    fn unformatted(&mut self, items: &[Item]) -> Outcome {
        let file = &mut self.cards.supply.file;
        if !file.advance()? {
            return Err(Cause::EndOfFile.at(Span::record(file.count + 1)).into());
        }
        self.cards.number = file.count;
        let mut record = Unformatted::new(file, &self.decoder);
        self.store.transfer(items, &mut record)?;
        if !record.rest.is_empty() && !items.is_empty() {
            self.observed.add_partial(file.count, record.rest.len());
        }
        Ok(())
    }

    fn formatted(&mut self, read: &'a Read) -> Outcome {
        let text = match &read.editing {
            Editing::Computed(text) => Some(self.store.text(text)?.into_bytes()),
            Editing::Stored(array) => Some(self.texts(&Item::Whole(*array))?.concat()),
            _ => None,
        };
        if let Some(text) = text.filter(|text| self.computed.as_ref().is_none_or(|(last, _)| last != text)) {
            let shown = crate::wording::quoted(String::from_utf8_lossy(&text).trim());
            let format = Format::at_run_time(&text).map_err(|fault| format!("the format is {shown}: {fault}"))?;
            self.computed = Some((text, format));
        }
        let format = match &read.editing {
            Editing::Fixed(index) => Some(&self.code.formats[*index]),
            Editing::List | Editing::Unformatted => None,
            _ => self.computed.as_ref().map(|(_, format)| format),
        };
        self.observed.has_columns |= format.is_some();
        self.observed.ends_in_list = format.is_none() && self.cards.supply.internal.is_none();
        // A FORMAT may take many steps between two values.
        self.store.fuel -= format.map_or(0, |format| format.ops.len() as i64 / 4);
        let mut reader = Reader::new(&mut self.cards);
        reader.start(format)?;
        self.store.transfer(&read.items, &mut reader)?;
        Ok(reader.finish()?)
    }

    /// The text in a variable, or in each element of an array up to the first that has none.
    fn texts(&mut self, item: &Item) -> Outcome<Vec<Vec<u8>>> {
        match item {
            Item::One(place) => Ok(vec![self.store.text(&Term::Variable(place.clone()))?.into_bytes()]),
            Item::Whole(array) => {
                let (mut texts, length) = (Vec::new(), self.store.variables[*array].kind.size());
                while let Some(Datum::Text(text)) =
                    self.store.variables[*array].get(texts.len()).map(|datum| datum.into_owned())
                {
                    texts.extend(if let Datum::Text(text) = self.store.padded(&text, length) {
                        Some(text)
                    } else {
                        None
                    });
                }
                Ok(texts)
            }
            _ => Err("a section of an array cannot be read from".to_owned().into()),
        }
    }

    fn internal(&mut self, text: &Item, read: &'a Read) -> Outcome {
        let mut records = self.texts(text)?;
        records.reverse();
        // Faults are placed at the record that the text came from, and rereading a text leaves nothing unread.
        let (number, rules) = (self.cards.number, self.cards.rules);
        (self.cards.number, self.cards.rules.observant) = (number.saturating_sub(1), false);
        self.cards.supply.internal = Some(records);
        let outcome = self.formatted(read);
        (self.cards.number, self.cards.rules, self.cards.supply.internal) = (number, rules, None);
        self.store.fuel -= 20;
        outcome
    }

    fn error(&self, halt: Halt, program: &Program, data: &Opened) -> Error {
        let Deck { file, text, .. } = &self.cards.supply;
        let cause = match halt {
            Halt::Data(fault, field) => {
                let is_at_hand = fault.span.record == file.count;
                let excerpt = fault.span.excerpt(&String::from_utf8_lossy(text), 0).filter(|_| is_at_hand);
                let mut error = InputError { field, excerpt, ..fault.in_file(&data.path, file.medium) };
                error.cause += &format!(" (in the READ of {}, line {})", program.path.display(), self.line);
                return error.into();
            }
            Halt::Program(cause) => cause,
            Halt::Endless => {
                format!("the statements are past the limit of {MAX_STEPS} steps without reading on: a loop is endless")
            }
        };
        let place = if file.count > 0 {
            format!(" (after record {} of {})", file.count, data.path.display())
        } else {
            String::new()
        };
        located(&program.path, self.line, cause + &place).into()
    }
}
