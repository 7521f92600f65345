//! One reading of a file: its statements, in order, under one layout.

use super::column::{self, Column};
use super::deck::Heading;
use super::document::NO_ARC;
use super::layout::{Builtin, NO_ARC_WIDE, Plan, Transfer};
use super::schema::{Shape, Statement, Unit};
use super::{Document, FileKind};
use crate::fortran::{Cause, Fault, Number, RealBits, Source, Span};
use crate::message::{Message, Setting, message};
use crate::support::memory;

/// Blank cards and `r*c` let a small file stand for many values, but not for more than this.
const SPARE_VALUES: usize = if cfg!(fuzzing) { 1000 } else { 1_000_000 };
const VALUES_PER_BYTE: usize = if cfg!(fuzzing) { 2 } else { 100 };

const HOLDING: &str = "holding the file's values";

/// A document, and notes with their records.
pub(super) type Noted = (Document<'static>, Vec<(usize, Message)>);

/// Why a reading failed, and how far it had come.
#[derive(Clone, Debug, Default)]
pub(super) struct Failure {
    pub(super) span: Span,
    pub(super) field: Option<String>,
    pub(super) cause: Message,
    pub(super) is_cut: bool,
    /// Whether no record was left.
    pub(super) is_end: bool,
    pub(super) values_read: usize,
    /// How many of the file's kinds of statement were read whole.
    pub(super) statements_read: usize,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        let hint = matches!(fault.cause, Cause::Unread).then(|| message![" (see ", Setting::LAYOUT, ")"]);
        Self {
            is_cut: matches!(fault.cause, Cause::Cut),
            is_end: matches!(fault.cause, Cause::EndOfFile),
            cause: message![fault.message(), hint],
            span: fault.span,
            ..Self::default()
        }
    }
}

impl Failure {
    pub(super) fn at(span: Span, cause: impl Into<Message>) -> Self {
        Self { span, cause: cause.into(), ..Self::default() }
    }

    fn of(self, column: &Column) -> Self {
        Self { field: Some(column.label()), ..self }
    }
}

/// What a reading needs to know besides its records.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) kind: FileKind,
    pub(super) plan: &'a Plan,
    pub(super) heading: &'a Heading,
    pub(super) bytes: usize,
    /// Present for unformatted records.
    pub(super) real_bits: Option<RealBits>,
    /// The decimals that lengths are rounded to.
    pub(super) round_lengths: Option<u32>,
    /// A section, field and index to fail at, which is how a value's place is found.
    pub(super) stop: Option<(usize, usize, usize)>,
}

impl<'a> Task<'a> {
    pub(super) fn new(kind: FileKind, plan: &'a Plan, heading: &'a Heading, bytes: usize) -> Self {
        Self { kind, plan, heading, bytes, real_bits: None, round_lengths: None, stop: None }
    }

    pub(super) fn read(self, source: &mut impl Source<'a>) -> Result<Noted, Failure> {
        let mut parser = Parser {
            task: self,
            source,
            sections: Vec::new(),
            columns: Vec::new(),
            values_read: 0,
            statements_read: 0,
            notes: Vec::new(),
        };
        let outcome = parser.file().and_then(|()| parser.check_bits());
        let Parser { mut sections, values_read, statements_read, notes, .. } = parser;
        outcome.map_err(|failure| Failure {
            values_read: values_read.max(failure.values_read),
            statements_read,
            ..failure
        })?;
        if let Some(scale) = self.heading.scale {
            let columns = sections.iter_mut().flatten();
            columns.for_each(|column| column.places += column.spec.unit.places(scale).unwrap_or(0));
        }
        match column::assemble(self.kind, sections, self.heading.scale.or(self.plan.scale).unwrap_or_default()) {
            Ok(document) => Ok((
                Document { titles: self.heading.titles.clone(), is_foreign: self.plan.builtin.is_none(), ..document },
                notes,
            )),
            Err(error) => Err(Failure { cause: error.message(), values_read, statements_read, ..Failure::default() }),
        }
    }
}

struct Parser<'a, 's, S> {
    task: Task<'a>,
    source: &'s mut S,
    sections: Vec<Vec<Column>>,
    /// The section being read.
    columns: Vec<Column>,
    values_read: usize,
    statements_read: usize,
    notes: Vec<(usize, Message)>,
}

impl<'a, S: Source<'a>> Parser<'a, '_, S> {
    fn file(&mut self) -> Result<(), Failure> {
        let Task { kind, plan, .. } = self.task;
        loop {
            for (statement, transfer) in kind.statements().iter().zip(&plan.transfers) {
                self.statement(statement, transfer).map_err(|failure| self.in_sub_network(failure))?;
                self.statements_read += 1;
            }
            self.sections.push(std::mem::take(&mut self.columns));
            match self.source.remainder() {
                None => return Ok(()),
                Some(_) if kind.has_sub_networks() => {}
                Some(span) => {
                    let cause = format!("data follows the end of the {kind} file: a count is too small");
                    return Err(Failure::at(span, cause));
                }
            }
        }
    }

    /// Nothing in an unformatted record tells a real from an integer, but the bits of a real make a huge integer.
    fn check_bits(&mut self) -> Result<(), Failure> {
        let Some(bits) = self.task.real_bits else { return Ok(()) };
        for column in self.sections.iter().flatten().filter(|column| !column.has_reals) {
            let (name, values) = (column.spec.name, || column.values.iter().copied().filter(|&value| value != NO_ARC));
            if let Some((whole, real)) = bits.misread(values()) {
                let cause = format!("{whole} is the bits of the REAL {real}");
                return Err(Failure {
                    field: Some(name.to_owned()),
                    ..Failure::at(Span::record(column.record), cause)
                });
            } else if let Some((whole, real)) =
                values().find_map(|whole| Some((whole, bits.real(whole)?))).filter(|_| self.notes.is_empty())
            {
                self.notes.push((
                    column.record,
                    message!["{whole} in {name} is read as an INTEGER; as a REAL it would be {real}"],
                ));
            }
        }
        Ok(())
    }

    /// Free form cannot show whether one statement read each arc, or one read all the first ends and then the others.
    fn note_split_arcs(&mut self, record: usize) {
        if self.notes.is_empty() {
            let note = message![
                "the records do not hold one arc each, so the numbers are assumed to come arc by arc: ",
                "EXTR1, EXTR2, DIST; if each array comes whole, in turn, give the program's READ statements with ",
                Setting::READS
            ];
            self.notes.push((record, note));
        }
    }

    fn in_sub_network(&self, mut failure: Failure) -> Failure {
        let net = self.columns.first().filter(|column| column.spec.name == "NET").and_then(|net| net.values.first());
        if let (Some(field), Some(net)) = (&mut failure.field, net) {
            *field = format!("NET {net}, {field}");
        }
        failure
    }

    fn statement(&mut self, statement: &'static Statement, transfer: &'a Transfer) -> Result<(), Failure> {
        let first = self.columns.len();
        self.add_column(statement, 0);
        let (repeats, each) = statement.shape.extent(self.columns[first].count, transfer.one_statement);
        let width = statement.fields.len();
        self.admit(repeats * each * width, first)?;
        let values = (repeats * each).min(self.task.bytes / 2);
        // No other reading would need less, so this is the fault to report.
        let refused =
            |error: crate::Error| Failure { values_read: usize::MAX, ..Failure::at(Span::default(), error.message()) };
        memory::admit_items(HOLDING, values * width, size_of::<i64>() * width.min(2)).map_err(refused)?;
        self.columns[first].values.reserve(values);
        let is_loose = matches!(statement.shape, Shape::Tuples(_)) && self.task.plan.is_free();
        // A column's range may depend on the scalar before it, so it is made only when its turn comes.
        let run = if width == 1 { each } else { 1 };
        for _ in 0..repeats {
            let begun = self.source.begin(transfer.format.as_ref(), each * width);
            begun.map_err(|fault| Failure::from(fault).of(&self.columns[first]))?;
            for offset in (0..each / run.max(1)).flat_map(|_| 0..width) {
                if self.columns.len() == first + offset {
                    self.add_column(statement, offset);
                }
                let before = self.source.record();
                self.values(first + offset, run)?;
                if is_loose && (transfer.one_statement || offset > 0 && self.source.record() != before) {
                    self.note_split_arcs(self.source.record());
                }
            }
            let named = |fault| Failure { field: Some(statement.key.to_owned()), ..Failure::from(fault) };
            self.source.end().map_err(named)?;
        }
        (self.columns.len() - first..width).for_each(|offset| self.add_column(statement, offset));
        Ok(())
    }

    fn add_column(&mut self, statement: &'static Statement, offset: usize) {
        let stated = self.task.plan.scale.filter(|_| self.task.heading.scale.is_none());
        self.columns.push(Column::after(&self.columns, &statement.fields[offset], statement.shape, stated));
    }

    fn admit(&self, values: usize, first: usize) -> Result<(), Failure> {
        let (bytes, column) = (self.task.bytes, &self.columns[first]);
        if self.values_read + values <= bytes.saturating_mul(VALUES_PER_BYTE).saturating_add(SPARE_VALUES) {
            return Ok(());
        }
        let counter = column.shape.counter().unwrap_or(column.spec.name);
        let cause = format!("{} is too large for a file of {bytes} bytes, or the file is cut short", column.count);
        let record = self.source.record();
        Err(Failure { field: Some(counter.to_owned()), ..Failure::at(Span::record(record), cause) })
    }

    /// Reads `count` values into a column: in runs where the source can, and otherwise one by one.
    fn values(&mut self, index: usize, count: usize) -> Result<(), Failure> {
        let (task, column) = (self.task, &mut self.columns[index]);
        let end = column.values.len() + count;
        let places = task.round_lengths.filter(|_| column.spec.unit == Unit::Length);
        // Under a scale card, a whole number stands for decimals.
        let places = places.map(|places| places as i32 - task.heading.scale.map_or(0, |scale| scale.length as i32));
        if column.values.is_empty() {
            column.record = self.source.record();
        }
        while column.values.len() < end {
            let start = column.values.len();
            let outcome = match task.stop {
                None if places.is_none() => read_run(task, self.source, column, end - start),
                _ => Ok(()),
            };
            self.values_read += column.values.len() - start;
            outcome.map_err(|fault| Failure::from(fault).of(column))?;
            if column.values.len() < end {
                let number = self.source.number().map_err(|fault| Failure::from(fault).of(column))?;
                let number = if let Some(places) = places { number.to_places(places) } else { number };
                column.has_reals |= self.source.was_binary_real();
                column.expect_places(self.source.decimals());
                let is_sought = task.stop == Some((self.sections.len(), index, column.values.len()));
                let taken = if is_sought { Err(Message::default()) } else { take(task, column, &number) };
                taken.map_err(|cause| Failure::at(self.source.span(), cause).of(column))?;
                self.values_read += 1;
            }
        }
        Ok(())
    }
}

/// "No arc" in a column's units, where values must stay below it.
fn ceiling(task: Task, column: &Column) -> Option<i64> {
    let applies =
        task.plan.no_arc(column.spec).is_some() || is_listed_length(task, column) || may_be_real(task, column);
    applies.then(|| task.plan.no_arc.units(column.places)).flatten().filter(|&units| units > 0)
}

/// An arc of another program's list, which might use "no arc" to cancel it.
fn is_listed_length(task: Task, column: &Column) -> bool {
    task.plan.builtin.is_none() && column.spec.unit == Unit::Length && !column.spec.takes_no_arc
}

/// Whether no writer puts "no arc" or more in this field of an unformatted record, so that such a value is a real's bits.
fn may_be_real(task: Task, column: &Column) -> bool {
    let unit = column.spec.unit;
    task.real_bits.is_some() && if task.plan.builtin.is_some() { unit.is_quantity() } else { unit == Unit::Length }
}

fn read_run<'a>(task: Task, source: &mut impl Source<'a>, column: &mut Column, most: usize) -> Result<(), Fault> {
    let (least, greatest) = column.bounds().into_inner();
    let (no_arc, ceiling) = (task.plan.no_arc(column.spec), ceiling(task, column));
    let least = if no_arc.is_some_and(Number::is_zero) { 1 } else { least };
    let accept = least..=ceiling.map_or(greatest, |top| top - i64::from(no_arc.is_none()));
    let start = column.values.len();
    let outcome = source.run(most, column.places, &accept, &mut column.values);
    if let Some(top) = ceiling {
        column.values[start..].iter_mut().for_each(|value| *value = if *value == top { NO_ARC } else { *value });
    }
    outcome
}

fn take(task: Task, column: &mut Column, number: &Number) -> Result<(), Message> {
    let plan = task.plan;
    let is_no_arc = match plan.no_arc(column.spec) {
        Some(zero) if zero.is_zero() => number.is_zero() && !column.next_is_diagonal(),
        Some(no_arc) => number == no_arc || (plan.is_free() && number.units(0) == Some(NO_ARC_WIDE)),
        None => false,
    };
    if is_no_arc {
        column.values.push(NO_ARC);
        return Ok(());
    }
    let places = number.places().max(plan.no_arc.places());
    let is_too_large =
        matches!((number.units(places), plan.no_arc.units(places)), (Some(a), Some(b)) if b > 0 && a >= b);
    if is_too_large && may_be_real(task, column) {
        Err(format!("{number} reaches \"no arc\" ({}), as the bits of a REAL would", plan.no_arc).into())
    } else if is_too_large && plan.no_arc(column.spec).is_some() {
        let hint = (plan.builtin != Some(Builtin::Wide))
            .then(|| message![": use ", Setting::LAYOUT.word("wide"), " or a layout file"]);
        Err(message![format!("{number} is above \"no arc\" ({})", plan.no_arc), hint])
    } else if is_listed_length(task, column) && *number == plan.no_arc && !number.is_zero() {
        Err(message!["{number} is the layout's \"no arc\": leave the arc out of the list"])
    } else {
        let real = || task.real_bits.filter(|_| !column.has_reals)?.real(number.units(0)?);
        let hint = real().map(|real| format!("; it is the bits of the REAL {real}"));
        column.push(number).map_err(|cause| message![cause, hint])
    }
}
