//! The way back, from values to a deck.
//!
//! The program runs up to three times: on the old deck, to learn which records each row came from; with a script, whose
//! values its READs punch; and on the new deck, to see that every value comes back.

mod check;
mod groups;
mod original;
mod store;

use std::borrow::Cow;
use std::path::Path;

use self::original::Original;
use self::store::afresh;
pub use self::store::{admit, on_tape};
use super::harvest::harvest;
use super::journal::{Remark, Table, Trace};
use super::machine::{Remains, Task};
use super::script::{Script, Target, assigned, entries, statement};
use super::sourceless;
use super::units::{Access, Connection, Counting, DECK, File};
use super::{Habits, Program, ProgramOptions};
use crate::files::Input;
use crate::fortran::container::{self, Opened, Request};
use crate::fortran::format::{ColumnUnit, Rules};
use crate::fortran::medium::{ByteOrder, Encoding, Framing, Medium, Records};
use crate::message::{Message, Note, Setting, message};
use crate::support::wording::{counted, quoted};
use crate::{Error, InputError, Result};

pub struct Order<'o, 'i> {
    /// The rows as JSON, and the name of their file.
    pub values: Option<(&'o Path, &'o str)>,
    pub settings: &'o [(String, String)],
    /// The old deck, and the whole file that it is in.
    pub like: Option<(&'o Opened<'i>, &'o Input<'i>)>,
    pub habits: Habits,
    pub target: Target,
    pub path: &'o Path,
}

pub struct Rebuilt {
    pub bytes: Vec<u8>,
    pub records: usize,
    /// Of those, the ones that the old deck does not have; and of its own, the ones that are gone.
    pub changed: usize,
    pub removed: usize,
    pub notes: Vec<Note>,
}

/// How a program takes its deck.
#[derive(Default)]
struct Manner {
    connection: Connection,
    /// For unformatted records.
    binary: Option<Medium>,
    rules: Rules<'static>,
    column_unit: Option<ColumnUnit>,
}

impl Manner {
    fn of(file: &File) -> Result<Self> {
        if file.observed.has_text && file.observed.has_binary {
            return Err(InputError::new(
                file.name.as_ref(),
                "the program reads it both with and without a format, so it cannot be rebuilt",
            )
            .into());
        }
        let records = &file.cards.supply;
        Ok(Self {
            connection: file.connection.clone().unwrap_or_default(),
            binary: file.representation.as_ref().map(|it| it.medium),
            rules: file.cards.rules,
            column_unit: records.counting.unit.or(records.first_wide.map(|_| ColumnUnit::Characters)),
        })
    }

    /// Whether the file is one run of bytes, whatever its records.
    fn is_unmarked(&self) -> bool {
        self.binary.is_some() && self.connection.access != Access::Sequential
    }

    fn direct_length(&self) -> Option<usize> {
        self.connection.record_length.filter(|_| self.connection.access == Access::Direct)
    }
}

/// One order, as far as it has come.
struct Work<'w, 'i> {
    program: Program,
    order: &'w Order<'w, 'i>,
    script: Box<Script>,
    manner: Manner,
    original: Option<Original>,
    notes: Vec<Note>,
}

impl Program {
    pub(crate) fn rebuild(&self, order: &Order) -> Result<Rebuilt> {
        let options = ProgramOptions { rows: true, listing: None, printer: None, ..self.options.clone() };
        let mut script = Box::new(Script::new(&self.code));
        let source = order.values.map(|values| values.0).or(order.like.map(|like| like.0.path.as_path()));
        (script.source, script.settings) = (source.unwrap_or(order.path).into(), assigned(order.settings)?);
        let (manner, original, notes) = Default::default();
        let work = Work { program: Self { options, ..self.clone() }, order, script, manner, original, notes };
        if self.reads_any_group { work.groups() } else { work.by_program() }
    }
}

impl Work<'_, '_> {
    fn keeps_medium(&self) -> bool {
        self.order.like.is_some() && self.order.target == Target::default()
    }

    fn note(&mut self, note: impl Into<Message>) {
        self.notes.push(InputError::new(&self.script.source, note).message().into());
    }

    fn by_program(mut self) -> Result<Rebuilt> {
        let (order, code) = (self.order, self.program.code.clone());
        let entries = order.values.map(|(path, json)| entries(path, json)).transpose()?;
        let old = order.like.map(|(like, _)| self.study(like)).transpose()?.unwrap_or_default();
        match &entries {
            Some(entries) => self.script.take_rows(&code, entries, &old)?,
            None => self.script.keep_rows(&code, &old),
        }
        drop((old, entries));
        if self.script.is_as_before && order.like.is_some() {
            self.note("its rows are those of the old deck; only `reads` counts, and not `variables`");
        }
        self.script.may_text_follow = order.values.is_none();
        let (records, punched) = match self.script.is_as_before && self.keeps_medium() {
            true => {
                let mut records = Vec::new();
                self.script.lay(&mut records, 0..usize::MAX, false);
                (records, None)
            }
            false => self.punch().map(|(records, tables)| (records, Some(tables)))?,
        };
        self.refuse_unused()?;
        let (bytes, medium) = self.store(&records)?;
        let found = self.read_again(&bytes, medium, |program, deck, habits| program.run(deck, habits, false))?;
        if let Some(punched) = punched {
            let note = check::compare(&code, &self.script, &punched, &found.tables.unwrap_or_default())?;
            note.into_iter().for_each(|note| self.note(note));
        }
        Ok(self.finish(bytes, &records))
    }

    fn groups(mut self) -> Result<Rebuilt> {
        let (order, mut old) = (self.order, Vec::new());
        let read = |program: &Program, deck: &Opened, habits, all: &mut Vec<_>| {
            sourceless::groups::read(&mut program.units(deck, &[], habits), |group| {
                all.push(group);
                Ok(())
            })
            .map(drop)
        };
        if let Some((like, _)) = order.like {
            read(&self.program, like, order.habits, &mut old)?;
            self.take_original(like, like.records)?;
        }
        let entries = order.values.map(|(path, json)| entries(path, json)).transpose()?;
        let planned = groups::plan(&mut self.script, entries.as_deref(), &mut old)?;
        self.refuse_unused()?;
        let records = groups::punch(&mut self.script, &planned, &old)?;
        let ((bytes, medium), mut found) = (self.store(&records)?, Vec::new());
        self.read_again(&bytes, medium, |program, deck, habits| read(program, deck, habits, &mut found))?;
        groups::compare(&self.script, &planned, &found).map(|()| self.finish(bytes, &records))
    }

    fn take_original(&mut self, like: &Opened, records: Option<Records>) -> Result<()> {
        let mut original = Original::read(like, records, self.order.habits, self.manner.binary.is_some())?;
        self.script.old = std::mem::take(&mut original.records);
        self.original = Some(original);
        Ok(())
    }

    /// Runs the program on the old deck, and gives its rows.
    fn study(&mut self, like: &Opened) -> Result<Vec<Table>> {
        let (program, habits) = (self.program.clone(), self.order.habits);
        let trace = Some(Trace { visits: Vec::new(), elements: self.order.values.is_none().then(Vec::new) });
        let others = program.open_others()?;
        let mut remains = program.execute(program.units(like, &others, habits), Task { trace, ..Task::default() })?;
        self.script.visits = remains.journal.trace.take().unwrap_or_default().visits;
        let deck = remains.units.files[DECK].as_deref();
        let was_stream = deck.is_some_and(|deck| deck.is_stream);
        let held = deck.map(|deck| deck.cards.supply.held.clone()).unwrap_or_default();
        self.manner = deck.map(Manner::of).transpose()?.unwrap_or_default();
        if self.manner.is_unmarked() {
            self.script.old = held;
        } else {
            self.take_original(like, like.records)?;
            if let Some(length) = self.manner.direct_length().filter(|_| held.len() != self.script.old.len()) {
                self.take_original(like, Some(Records::fixed(length)))?;
            }
        }
        let found = harvest(&program.code, &program.options, remains)?;
        self.notes.extend(found.notes);
        if let Some(old) = self.manner.binary.filter(|_| !self.keeps_medium()) {
            let coding = |it: Medium| (it.is_little_endian(), it.floats_or_usual(), it.encoding.is_ebcdic());
            let is_stream = self.order.target.records.is_some_and(|it| it.framing == Framing::Stream);
            if coding(old) != coding(self.order.target.binary(&self.manner.connection)) || is_stream != was_stream {
                self.script.old.clear();
                self.note("the new deck keeps its numbers in another way, so it has only what the program reads");
            }
        }
        Ok(found.tables.unwrap_or_default())
    }

    /// Runs the program with the script, and gives the new records and the rows that are in them.
    fn punch(&mut self) -> Result<(Vec<Vec<u8>>, Vec<Table>)> {
        let (order, program) = (self.order, self.program.clone());
        let kept = self.manner.binary.or(self.original.as_ref().map(|it| it.medium)).filter(|_| self.keeps_medium());
        self.script.target = kept.map_or(order.target, Target::of);
        // A compiler counts the bytes of UTF-8, unless the old deck has shown that it is meant for another.
        let is_utf8 = |encoding| matches!(encoding, Encoding::Utf8 | Encoding::Utf8Bom);
        let unit = program.options.column_unit.or(self.manner.column_unit).unwrap_or(ColumnUnit::Bytes);
        let unit = Some(unit).filter(|_| is_utf8(self.script.target.text(None).encoding));

        let (empty, others) = (self.opened(Input::of_bytes(&[])), program.open_others()?);
        let mut units = program.units(&empty, &others, order.habits);
        let mut deck = File::new(order.path.display().to_string(), None);
        deck.start = units.files[DECK].as_ref().map_or(0, |deck| deck.start);
        let records =
            if self.keeps_medium() { order.like.and_then(|like| like.0.records) } else { order.target.records };
        deck.is_stream = records.is_some_and(|records| records.framing == Framing::Stream);
        self.script.lay(&mut deck.cards.supply.held, 0..deck.start, false);
        (deck.cards.rules, deck.cards.supply.counting) =
            (Rules { observant: true, ..self.manner.rules }, Counting { unit, is_open: false });
        deck.rewind();
        units.files[DECK] = Some(deck);
        let task = Task { script: Some(std::mem::take(&mut self.script)), ..Task::default() };
        let Remains { mut units, journal, script, .. } = program.execute(units, task)?;
        self.script = script.unwrap_or_default();

        if let Some(row) = self.script.left_over() {
            let end = journal
                .remarks
                .into_iter()
                .rev()
                .find_map(|it| if let Remark::OnProgram(_, note) = it { Some(note) } else { None });
            let names =
                program.code.reads[row.read].columns.iter().map(|column| &*column.name).collect::<Vec<_>>().join(", ");
            let cause = message![
                "the program ends without reading this row: a count may be too small",
                end.map(|end| message!["; its last note is: ", end])
            ];
            return Err(self.script.refusal(&program.code, row, names, cause));
        }
        let mut deck = units.files[DECK].take().ok_or_else(|| Error::Internal("the deck is in use".into()))?;
        self.manner = Manner { column_unit: unit.filter(|_| self.manner.column_unit.is_none()), ..Manner::of(&deck)? };
        let mut records = std::mem::take(&mut deck.cards.supply.held);
        self.script
            .lay_rest(&mut records, self.manner.is_unmarked() && self.manner.connection.access == Access::Stream);
        Ok((records, journal.rows.map(|rows| rows.into_tables()).unwrap_or_default()))
    }

    fn refuse_unused(&mut self) -> Result<()> {
        if let Some(unused) = self.script.settings.iter().find(|setting| setting.uses == 0) {
            let code = &self.program.code;
            let has_name =
                |read: &usize| code.reads[*read].columns.iter().any(|it| it.name.eq_ignore_ascii_case(unused.name()));
            let hint = (0..code.reads.len()).find(has_name).map(|read| {
                format!(
                    "; {} has the name, and an element is set by its subscripts, as in {}(1)",
                    statement(code, read),
                    unused.name()
                )
            });
            return Err(Error::invalid(
                Setting::SET,
                message!["nothing is read from the deck into ", quoted(&unused.label), hint],
            ));
        }
        let repeated = self.script.settings.iter().filter(|setting| setting.uses > 1);
        let notes: Vec<String> = repeated
            .map(|it| format!("{} is read {}, and is set each time", it.label, counted(it.uses, "time")))
            .collect();
        notes.into_iter().for_each(|note| self.note(note));
        Ok(())
    }

    /// The whole new file, and the medium of the deck in it.
    fn store(&self, records: &[Vec<u8>]) -> Result<(Vec<u8>, Medium)> {
        let (Order { target, path, like, .. }, Script { old, origins, .. }) = (self.order, &*self.script);
        let mut medium = match (self.manner.binary, &self.original) {
            (_, Some(original)) if self.keeps_medium() => {
                Medium { records: original.medium.records, ..self.manner.binary.unwrap_or(original.medium) }
            }
            (Some(binary), _) => binary,
            (None, _) => target.text(self.manner.direct_length()),
        };
        admit(medium, self.manner.binary.is_some())?;
        let content = match &self.original {
            Some(original) if self.keeps_medium() => original.write_like(old, records, origins),
            _ if self.manner.is_unmarked() => {
                let stated =
                    old.first().filter(|_| old.len() > 1).map(Vec::len).or(target.records.and_then(|it| it.size));
                let length = self.manner.direct_length().map(|length| stated.unwrap_or(length));
                // The last of the old records may have been short.
                let (last, others) = records.split_last().filter(|_| records.last() == old.last()).unzip();
                let own = Medium { records: length.map_or(medium.records, Records::fixed), ..medium };
                let content = afresh(own, true, others.unwrap_or(records).iter().map(Cow::from));
                medium.records = own.records;
                content.map(|content| [content, last.cloned().unwrap_or_default()].concat())
            }
            Some(original) if self.manner.binary.is_none() => {
                let card = |(record, origin): (&Vec<u8>, &Option<usize>)| {
                    Cow::from(original.plain_card(record, *origin).into_bytes())
                };
                afresh(medium, false, records.iter().zip(origins).map(card))
            }
            _ => afresh(medium, self.manner.binary.is_some(), records.iter().map(Cow::from)),
        };
        let content = content.map_err(|fault| fault.in_file(path, Medium { records: Framing::Fb.into(), ..medium }))?;
        let bytes = match like {
            _ if target.is_tape => on_tape(medium, &content)?,
            Some((like, whole)) if self.keeps_medium() && like.is_member() => {
                store::in_container(like, whole, medium.records, &content)?
            }
            _ => content,
        };
        Ok((bytes, medium))
    }

    /// The new deck, under the name that the program knows the old one by.
    fn opened<'d>(&self, input: Input<'d>) -> Opened<'d> {
        let (path, (encoding, records, fault, notes, route, is_in_job)) = (self.order.path, Default::default());
        let file = self.order.like.map_or(path, |(like, _)| &like.file).into();
        Opened { path: path.into(), file, input, encoding, records, fault, notes, route, is_in_job }
    }

    fn read_again<T>(
        &self,
        bytes: &[u8],
        medium: Medium,
        read: impl FnOnce(&Program, &Opened, Habits) -> Result<T>,
    ) -> Result<T> {
        let (order, is_kept) = (self.order, self.keeps_medium());
        let route = order
            .like
            .filter(|_| is_kept)
            .map_or(if order.target.is_tape { "1/" } else { "" }, |(like, _)| &like.route);
        let (choice, records) = (format!("{route}whole"), Some(medium.records));
        let request = Request {
            choice: Some(&choice),
            prefer: &|_, _| Ok(None),
            encoding: None,
            records: None,
            keeps_jobs: true,
        };
        let found = container::open(order.path, Input::of_bytes(bytes), request, |_, _| {})?;
        let is_job = order.like.is_some_and(|(like, _)| is_kept && like.is_in_job);
        let (encoding, records) =
            if is_job { (found.encoding, found.records) } else { (Some(medium.encoding), records) };
        // The old deck's lines that were not UTF-8 are still there.
        let encoding = encoding.filter(|&it| {
            !(is_kept && it == Encoding::Utf8 && order.like.is_some_and(|like| like.0.encoding.is_none()))
        });
        let deck = Opened { encoding, records, ..self.opened(found.input) };
        let mut habits = Habits { overpunch: Some(self.manner.rules.overpunch), ..order.habits };
        if !is_kept {
            habits.carriage_control = medium.carriage_control.then_some(true);
        }
        if self.manner.binary.is_some() {
            habits.floats = self.manner.binary.map(Medium::floats_or_usual);
            habits.byte_order =
                self.manner.binary.map(|it| if it.is_little_endian() { ByteOrder::Little } else { ByteOrder::Big });
        }
        let mut program = self.program.clone();
        program.options.column_unit =
            program.options.column_unit.or(self.manner.column_unit.filter(|_| self.manner.binary.is_none()));
        read(&program, &deck, habits).map_err(|error| {
            InputError::new(&self.script.source, message!["the new deck would not be read again: ", error.message()])
                .into()
        })
    }

    fn finish(mut self, bytes: Vec<u8>, records: &[Vec<u8>]) -> Rebuilt {
        let Script { old, origins, .. } = &*self.script;
        let is_kept =
            |(record, origin): &(&Vec<u8>, &Option<usize>)| origin.is_some_and(|origin| old[origin] == **record);
        let changed = records.len() - records.iter().zip(origins).filter(is_kept).count();
        let removed = old.len().saturating_sub(origins.iter().flatten().count());
        let removed = if self.manner.is_unmarked() { 0 } else { removed };
        if removed > 0 && self.order.values.is_none() {
            self.note(message![
                "the program no longer reads ",
                counted(removed, "record"),
                " of it, which the new deck leaves out"
            ]);
        }
        if let Some(method) = self.order.like.and_then(|(_, whole)| whole.compression) {
            self.note(message!["the old deck is packed with {method}, and the new one is not"]);
        }
        Rebuilt { bytes, records: records.len(), changed, removed, notes: self.notes }
    }
}
