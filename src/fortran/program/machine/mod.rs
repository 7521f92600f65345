//! Runs a program's code.

mod arrays;
mod assignments;
mod budget;
mod calls;
mod evaluate;
mod halt;
mod io;
mod items;
mod places;
mod texts;

use rustc_hash::FxHashMap;

use self::budget::Budget;
use self::calls::{Argument, Frame};
use self::halt::{Halt, Outcome};
use super::code::{Code, Count, DataType, Operation, Step, Target, Value};
use super::intrinsics::{Binary, Precision};
use super::journal::{Journal, Table, Trace};
use super::options::ProgramOptions;
use super::script::Script;
use super::shortcuts::Shortcuts;
use super::source::Origin;
use super::storage::{Cell, Mark, Memory, View};
use super::units::Units;
use crate::Result;
use crate::message::message;

struct Machine<'a, 'i> {
    code: &'a Code,
    options: &'a ProgramOptions,
    memory: Memory,
    shortcuts: Shortcuts,
    /// The steps that may still be taken before the next look at the budget.
    fuel: i64,
    /// The statement at hand, and the steps that it takes each time that it is worked out.
    origin: Origin,
    cost: u64,
    budget: Budget,
    units: Units<'i>,
    journal: Journal,
    frames: Vec<Frame>,
    /// Those of the calls that are being prepared.
    arguments: Vec<Argument>,
    number_dummies: Vec<Option<Vec<(u32, u32)>>>,
    /// For each routine, how many of its calls have not returned.
    active: Vec<u32>,
    /// That of the function which has returned last. Of a scalar, only `first` counts.
    result: View,
    /// The arrays of the first routine that get their storage at their first use, each with whether it may grow.
    late: FxHashMap<u32, bool>,
    transfers: io::Transfers<'i>,
    random: fastrand::Rng,
    /// Present while a deck is being made, but for the time in which a READ works on it.
    script: Option<Box<Script>>,
    drain: Option<Drain<'a>>,
}

/// Takes rows as they come.
pub type Drain<'d> = &'d mut dyn FnMut(&Table) -> Result<()>;

/// What a run is for, besides its variables and its rows.
#[derive(Default)]
pub struct Task<'d> {
    /// Each value then remembers the record that it came from.
    pub is_for_network: bool,
    pub trace: Option<Trace>,
    pub script: Option<Box<Script>>,
    pub drain: Option<Drain<'d>>,
}

/// What a run leaves.
pub struct Remains<'i> {
    pub memory: Memory,
    pub units: Units<'i>,
    pub journal: Journal,
    pub script: Option<Box<Script>>,
}

pub fn run<'i>(code: &Code, options: &ProgramOptions, units: Units<'i>, task: Task) -> Result<Remains<'i>> {
    let Task { is_for_network, trace, script, drain } = task;
    let memory =
        Memory::with_static_bytes(code.static_bytes).map_err(|cause| Origin::default().error(&code.files, cause))?;
    let mut machine = Machine {
        code,
        options,
        memory,
        shortcuts: Shortcuts::new(&code.steps),
        fuel: 0,
        origin: Origin::default(),
        cost: 0,
        budget: Budget::default(),
        units,
        journal: Journal::new(code, options.rows),
        frames: Vec::new(),
        arguments: Vec::new(),
        number_dummies: calls::number_dummies(code),
        active: vec![0; code.routines.len()],
        result: View::default(),
        late: FxHashMap::default(),
        transfers: io::Transfers::default(),
        random: fastrand::Rng::with_seed(1991),
        script,
        drain: drain.map(|drain| drain as Drain),
    };
    machine.journal.trace = trace;
    machine.journal.may_advise_rows = !options.rows && !is_for_network;
    machine.memory.records = is_for_network.then(Default::default);
    calls::with_room(calls::SHALLOW_CALLS + 1, || machine.start()).or_else(|halt| machine.conclude(*halt))?;
    machine.finish_transfers();
    Ok(Remains { memory: machine.memory, units: machine.units, journal: machine.journal, script: machine.script })
}

impl<'a> Machine<'a, '_> {
    fn start(&mut self) -> Outcome {
        self.code.literals.iter().for_each(|(place, text)| self.memory.set_text(*place, text, Mark::Given));
        let level = self.memory.level();
        for step in &self.code.initial {
            self.begin(step).and_then(|()| self.perform(&step.operation))?;
            self.memory.release(level);
        }
        self.code.start.iter().try_for_each(|(call, _)| self.call(call).map(drop))
    }

    #[inline(always)]
    fn begin(&mut self, step: &Step) -> Outcome {
        (self.origin, self.cost) = (step.origin, step.cost.into());
        self.spend(self.cost + 1)
    }

    /// Runs until a RETURN, and gives the number of the alternate return that it takes.
    fn execute(&mut self, mut next: Target) -> Outcome<i64> {
        let level = self.memory.level();
        loop {
            if self.shortcuts.has(next) {
                next = self.shortcuts.run(next, &mut self.memory, &mut self.fuel);
            }
            let lost = || Halt::Refused("no statement has the label that this one goes to".into());
            let step = self.code.steps.get(next as usize).ok_or_else(lost)?;
            next += 1;
            self.begin(step)?;
            match &step.operation {
                Operation::Release => self.memory.release(level),
                Operation::Return(number) => return number.as_ref().map_or(Ok(0), |number| self.integer(number)),
                other => next = self.perform(other)?.unwrap_or(next),
            }
        }
    }

    /// Gives the target that it jumps to, if any.
    #[inline]
    fn perform(&mut self, operation: &'a Operation) -> Outcome<Option<Target>> {
        let nth = |targets: &[Target], number: i64| targets.get(usize::try_from(number).ok()?.checked_sub(1)?).copied();
        match operation {
            Operation::Set(cell, place, term, mark) => {
                let (value, address) = (self.number(term)?, self.address(place)?);
                self.memory.store(address, *cell, value);
                self.memory.raise(address, *mark);
            }
            Operation::Copy(cell, to, from) => self.copy_number(*cell, to, from)?,
            Operation::Jump(target) => return Ok(Some(*target)),
            Operation::JumpIf(condition, truth, target) => {
                return Ok(((self.number(condition)? != 0) == *truth).then_some(*target));
            }
            Operation::Enter { count, slot, exit } => {
                let (passes, step, _) = self.begin_count(count)?;
                self.memory.store(*slot, Cell::Integer8, passes.saturating_sub(1));
                self.memory.store(slot + 8, Cell::Integer8, step);
                return Ok((passes == 0).then_some(*exit));
            }
            Operation::Repeat { counter, cell, slot, body } => {
                let (left, address) = (self.memory.load(*slot, Cell::Integer8), self.address(counter)?);
                self.advance_counter(address, *cell, self.memory.load(slot + 8, Cell::Integer8));
                self.memory.store(*slot, Cell::Integer8, left.saturating_sub(1));
                return Ok((left > 0).then_some(*body));
            }
            Operation::Call(call, returns) => return self.call(call).map(|number| nth(returns, number)),
            Operation::BySign(value, is_real, targets) => {
                let value = self.number(value)?;
                let sign =
                    if *is_real { f64::from_bits(value).partial_cmp(&0.0) } else { Some((value as i64).cmp(&0)) };
                return Ok(Some(targets[sign.map_or(2, |sign| (sign as i8 + 1) as usize)]));
            }
            Operation::ByNumber(number, targets) => return self.integer(number).map(|number| nth(targets, number)),
            Operation::ByLabel(label) => {
                let label = self.integer(label)?;
                let found =
                    self.routine().and_then(|routine| routine.labels.iter().find(|known| i64::from(known.0) == label));
                return Ok(Some(found.ok_or("the GO TO's variable has not been assigned a label")?.1));
            }
            Operation::Transfer(transfer) => return self.transfer(transfer),
            Operation::File(statement) => return self.file_statement(statement),
            Operation::Assign(assignment) => self.assign(assignment)?,
            Operation::AssignArray(assignment) => self.assign_array(assignment)?,
            Operation::Data(items, values) => self.data(items, values)?,
            Operation::Allocate(allocation) => self.allocate(allocation)?,
            Operation::Deallocate(descriptor, variable, is_strict) => {
                self.deallocate(descriptor, *variable, *is_strict)?
            }
            Operation::Point(descriptor, target) => self.point(descriptor, target.as_deref())?,
            Operation::Remark(note) => self.journal.remark_once(self.origin, note.clone()),
            Operation::Refuse(cause) => return Err(Halt::Refused(cause.clone()).into()),
            Operation::Stop(code) => return Err(self.stop(code.as_deref())?.into()),
            Operation::Release | Operation::Return(_) => {}
        }
        Ok(None)
    }

    fn stop(&mut self, code: Option<&'a (Value, DataType)>) -> Outcome<Halt> {
        let shown = match code {
            Some((Value::Stored(text), DataType::Character(_))) => {
                let text = self.locate(text)?;
                Some(crate::support::wording::quoted(self.memory.text(text).trim_end()))
            }
            Some((code, DataType::Integer(size))) => Some(self.value(code, Cell::integer((*size).into()))? as i64)
                .filter(|&code| code != 0)
                .map(|code| code.to_string()),
            _ => None,
        };
        Ok(Halt::Ended(shown.map(|code| message!["the program ends with STOP {code}"])))
    }

    /// Sets a loop's counter, and gives the passes, the step and the counter's address.
    #[inline]
    fn begin_count(&mut self, count: &'a Count) -> Outcome<(u64, u64, u32)> {
        let (first, last, step) = (self.operand(&count.first)?, self.operand(&count.last)?, self.operand(&count.step)?);
        let passes = match count.cell.is_real() {
            _ if step << 1 == 0 => return Err("a loop has a step of 0".into()),
            true => {
                let ([first, last, step], precision) =
                    ([first, last, step].map(f64::from_bits), Precision::of(count.cell));
                precision.round(precision.round(precision.round(last - first) + step) / step) as u64
            }
            false if step == 1 => (last as i64).saturating_sub(first as i64).saturating_add(1).max(0) as u64,
            false => {
                let [first, last, step] = [first, last, step].map(|value| i128::from(value as i64));
                ((last - first + step) / step).clamp(0, u64::MAX.into()) as u64
            }
        };
        let address = self.address(&count.counter)?;
        self.memory.store(address, count.cell, first);
        self.memory.raise(address, Mark::Computed);
        Ok((passes, step, address))
    }

    #[inline(always)]
    fn advance_counter(&mut self, address: u32, cell: Cell, step: u64) {
        if cell == Cell::Integer4 {
            return self.memory.store(
                address,
                Cell::Integer4,
                self.memory.load(address, Cell::Integer4).wrapping_add(step),
            );
        }
        let value = self.memory.load(address, cell);
        let real = || Binary::RealAdd(Precision::of(cell)).apply(value, step).unwrap_or_default();
        self.memory.store(address, cell, if cell.is_real() { real() } else { value.wrapping_add(step) });
    }
}
