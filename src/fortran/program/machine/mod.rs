//! Runs a program's operations on one file.

mod read;

use std::collections::BTreeMap;

use super::cells::Origin;
use super::code::{Code, Item, Operation, Term};
use super::evaluate::Passes;
use super::remarks::{self, Observed};
use super::transfer::{Halt, MAX_STEPS, Outcome};
use super::unit::{Deck, Given, Habits};
use super::variables::{Store, Variable};
use super::{Harvest, Program, located};
use crate::fortran::container::Opened;
use crate::fortran::format::{Blanks, Cards, Datum, Format, Rules};
use crate::fortran::medium::{Decoder, Sequential, Stated};
use crate::message::message;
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
        Sequential::open(&data.input, stated).map_err(|fault| InputError::new(&data.path, fault.message()))?;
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
                // An element that was read stays part of the data, whatever is put in it.
                let origin = match target {
                    Item::One(place) => {
                        let offset = store.locate(place)?;
                        let was_read = store.variables[place.variable].cells.is_set(offset, false);
                        if was_read { Origin::Record(self.cards.supply.file.count) } else { origin }
                    }
                    _ => origin,
                };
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

    fn error(&self, halt: Halt, program: &Program, data: &Opened) -> Error {
        let Deck { file, text, .. } = &self.cards.supply;
        let cause = match halt {
            Halt::Data(fault, field) => {
                let is_at_hand = fault.span.record == file.count;
                let excerpt = fault.span.excerpt(&String::from_utf8_lossy(text), 0).filter(|_| is_at_hand);
                let (source, line) = (program.path.display(), self.line);
                let cause = message![fault.message(), " (in the READ of {source}, line {line})"];
                let place = file.medium.place(fault.span.record);
                return InputError { place, field, excerpt, ..InputError::new(&data.path, cause) }.into();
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
