//! OPEN, CLOSE, INQUIRE, and the statements that position a file.

use std::collections::BTreeMap;

use super::super::Machine;
use super::super::halt::{Halt, Outcome};
use super::failure;
use crate::fortran::program::code::{FileStatement, Specified, Target};
use crate::fortran::program::parser::syntax::Verb;
use crate::fortran::program::storage::Mark;
use crate::fortran::program::units::{Access, Connection, File, MAX_OUTPUT_BYTES};
use crate::fortran::{Blanks, ByteOrder, Floats};
use crate::message::message;
use crate::support::wording::quoted;

const MAX_UNITS: usize = 10_000;

/// The specifiers of OPEN that change nothing here.
const IDLE: &str = "FILE NAME STATUS TYPE ACCESS FORM RECL RECORDSIZE BLANK POSITION CONVERT ACTION MODE DELIM SHARE \
                    CARRIAGECONTROL BLOCKSIZE BUFFERED BUFFERCOUNT DISPOSE DISP MAXREC INITIALSIZE RECORDTYPE ENCODING";

#[derive(Clone)]
enum Answer {
    Number(i64),
    Word(String),
}

/// The values of a statement's specifiers. Words are in capitals, but for a file's name.
struct Given(BTreeMap<String, Answer>);

impl Given {
    fn word(&self, keywords: &[&str]) -> Option<&str> {
        keywords
            .iter()
            .find_map(|&keyword| if let Answer::Word(word) = self.0.get(keyword)? { Some(word.as_str()) } else { None })
    }

    fn is(&self, keywords: &[&str], words: &[&str]) -> bool {
        self.word(keywords).is_some_and(|word| words.contains(&word))
    }
}

/// What a value of CONVERT= means to gfortran, or to the compilers of DEC and Intel.
fn conversion(word: &str) -> Outcome<(Option<ByteOrder>, Option<Floats>)> {
    Ok(match word {
        "NATIVE" | "UNKNOWN" | "" => (None, None),
        "BIG_ENDIAN" | "SWAP" => (Some(ByteOrder::Big), Some(Floats::Ieee)),
        "LITTLE_ENDIAN" => (Some(ByteOrder::Little), Some(Floats::Ieee)),
        "IBM" => (Some(ByteOrder::Big), Some(Floats::Ibm)),
        "VAXD" | "FDX" => (Some(ByteOrder::Little), Some(Floats::VaxD)),
        "VAXG" | "FGX" => (Some(ByteOrder::Little), Some(Floats::VaxG)),
        _ => return Err(Halt::Fault(format!("CONVERT={} is not supported", quoted(word)).into()).into()),
    })
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(in super::super) fn file_statement(&mut self, statement: &'a FileStatement) -> Outcome<Option<Target>> {
        let (unit, mut given) =
            (statement.unit.as_ref().map(|unit| self.unit_number(unit)).transpose()?, Given(BTreeMap::new()));
        for (keyword, value) in &statement.specifiers {
            let value = match value {
                Specified::Number(term) => Answer::Number(self.integer(term)?),
                Specified::Text(text) if matches!(keyword.as_str(), "FILE" | "NAME") => Answer::Word(self.word(text)?),
                Specified::Text(text) => Answer::Word(self.word(text)?.to_uppercase()),
                Specified::Answer(..) => continue,
            };
            given.0.insert(keyword.clone(), value);
        }
        self.spend(100)?;
        let outcome = match (statement.verb, unit) {
            (Verb::Inquire, _) => self.inquire(statement, unit, given.word(&["FILE"])),
            (Verb::Open, None) => {
                let unit = (-10 - MAX_UNITS as i64..=-10)
                    .rfind(|unit| !self.units.connections.contains_key(unit))
                    .unwrap_or(-10);
                self.answer(statement, |keyword| (keyword == "NEWUNIT").then_some(Answer::Number(unit)))?;
                self.open(statement, unit, &given)
            }
            (Verb::Open, Some(unit)) => self.open(statement, unit, &given),
            (Verb::Close, Some(unit)) => self.close(unit, given.is(&["STATUS", "DISPOSE", "DISP"], &["DELETE"])),
            (verb, Some(unit)) => self.reposition(verb, unit),
            (_, None) => Err("the unit is missing".into()),
        };
        self.settle(&statement.handlers, outcome)
    }

    /// Does some work on the file that a unit is, if that is known.
    fn with_file(&mut self, unit: i64, work: impl FnOnce(&mut Self, &mut File<'i>) -> Outcome) -> Outcome {
        let Some(index) = self.units.connections.get(&unit).and_then(|connection| connection.file) else {
            return Ok(());
        };
        let mut file = self.units.files[index]
            .take()
            .ok_or("a function in the list of a READ or a WRITE uses that statement's unit")?;
        let outcome = self.end_unended(&mut file).and_then(|()| work(self, &mut file));
        self.units.files[index] = Some(file);
        outcome
    }

    fn close(&mut self, unit: i64, deletes: bool) -> Outcome {
        self.spend(self.units.connections.len() as u64 + self.units.files.len() as u64)?;
        self.with_file(unit, |_, _| Ok(())).map(|()| self.units.close(unit, deletes))
    }

    fn reposition(&mut self, verb: Verb, unit: i64) -> Outcome {
        if verb == Verb::EndFile {
            self.units.for_writing(unit, false).map_err(Halt::Limit)?;
        }
        self.with_file(unit, |this, file| {
            match verb {
                Verb::Backspace => file.backspace(),
                Verb::EndFile if file.input.is_some() => {
                    file.flaw = Some("the program has ended this input with ENDFILE".into())
                }
                Verb::EndFile => {
                    this.units.held_bytes = this.units.held_bytes.saturating_sub(file.cards.supply.cut());
                    file.cards.supply.is_past_end = true;
                }
                _ => file.rewind(),
            }
            Ok(())
        })
    }

    fn open(&mut self, statement: &FileStatement, unit: i64, given: &Given) -> Outcome {
        let is_usual = |keyword: &str| {
            [("PAD", "YES"), ("DECIMAL", "POINT")]
                .iter()
                .any(|&(own, word)| own == keyword && given.is(&[own], &[word]))
        };
        if let Some(keyword) =
            given.0.keys().find(|&it| !IDLE.split_whitespace().any(|known| known == it) && !is_usual(it))
        {
            return Err(Halt::Refused(format!("{keyword}= changes what is read, and is not supported").into()).into());
        }
        let (name, is) =
            (given.word(&["FILE", "NAME"]).map(str::to_owned), |words: &[&str]| given.is(&["STATUS", "TYPE"], words));
        let blanks = given.word(&["BLANK"]).map(|word| if word == "ZERO" { Blanks::Zero } else { Blanks::Null });
        // To open a unit again on its own file only changes its modes.
        if let Some(old) = self
            .units
            .connections
            .get_mut(&unit)
            .filter(|old| !is(&["SCRATCH"]) && (name.is_none() || name == old.name) && old.file.is_some())
        {
            (old.blanks, old.is_opened) = (blanks.or(old.blanks), true);
            return Ok(());
        } else if self.units.connections.len() >= MAX_UNITS {
            return Err(Halt::Limit(format!("the program has more units than the limit of {MAX_UNITS}").into()).into());
        }
        self.close(unit, false)?;
        let file = match self.units.find(Some(unit), name.as_deref()) {
            _ if is(&["SCRATCH", "NEW", "REPLACE"]) => {
                Some(self.units.create(unit, name.as_deref(), is(&["SCRATCH"])).map_err(Halt::Limit)?)
            }
            None if is(&["OLD"])
                && !self.units.may_be_deck(name.as_deref())
                && (statement.handlers.at_error.is_some() || statement.handlers.status.is_some()) =>
            {
                self.remark_missing(&name.unwrap_or_else(|| unit.to_string()));
                return Err(failure("the file does not exist"));
            }
            found => found,
        };
        let (byte_order, floats) = conversion(given.word(&["CONVERT"]).unwrap_or("NATIVE"))?;
        let is_raw = given.is(&["FORM"], &["BINARY"])
            || given.is(&["ACCESS"], &["STREAM", "TRANSPARENT"])
            || given.is(&["RECORDTYPE"], &["STREAM"]);
        let access = match given.is(&["ACCESS"], &["DIRECT"]) {
            true => Access::Direct,
            false if is_raw => Access::Stream,
            false => Access::Sequential,
        };
        let length = ["RECL", "RECORDSIZE"]
            .iter()
            .find_map(|&keyword| if let Answer::Number(it) = given.0.get(keyword)? { Some(*it) } else { None });
        let connection = Connection {
            file,
            name,
            access,
            is_unformatted: given.word(&["FORM"]).map_or(access != Access::Sequential, |form| form != "FORMATTED"),
            record_length: length
                .and_then(|length| usize::try_from(length).ok())
                .filter(|length| (1..=MAX_OUTPUT_BYTES).contains(length)),
            blanks,
            byte_order,
            floats,
            is_scratch: is(&["SCRATCH"]),
            is_opened: true,
        };
        self.units.connections.insert(unit, connection);
        let appends = given.is(&["POSITION"], &["APPEND"]) || given.is(&["ACCESS"], &["APPEND"]);
        self.with_file(unit, |_, file| {
            file.rewind();
            if appends {
                file.seek(file.cards.supply.held.len());
                file.offset = file.cards.supply.held.first().map_or(0, Vec::len);
            }
            Ok(())
        })
    }

    fn remark_missing(&mut self, name: &str) {
        let note = message![
            "the program looks for the file ",
            quoted(name),
            ", and finds none; if it needs one, ",
            self.units.advice(name)
        ];
        self.journal.remark_once(self.origin, note);
    }

    /// While the deck has not been read, any name may be the deck's.
    fn inquire(&mut self, statement: &'a FileStatement, unit: Option<i64>, name: Option<&str>) -> Outcome {
        self.spend(self.units.connections.len() as u64)?;
        let is_meant = |(number, connection): &(&i64, &Connection)| {
            if name.is_some() { connection.name.as_deref() == name } else { Some(**number) == unit }
        };
        let standard = unit.filter(|unit| [0, 5, 6].contains(unit)).map(|unit| (unit, Connection::default()));
        let found = self
            .units
            .connections
            .iter()
            .find(is_meant)
            .map(|(number, connection)| (*number, connection.clone()))
            .or(standard);
        let exists = name.map_or(unit >= Some(0), |name| {
            self.units.find(None, Some(name)).is_some() || self.units.is_likely_deck(name)
        }) || found.is_some();
        name.filter(|_| !exists).inspect(|name| self.remark_missing(name));
        let file = found.as_ref().and_then(|found| self.units.files[found.1.file?].as_deref());
        let (position, offset) = file.map_or((0, 0), |file| (file.cards.supply.position as i64, file.offset as i64));
        let (word, truth) = (|word: &str| Answer::Word(word.into()), |truth: bool| Answer::Number(truth.into()));
        let either = |truth: bool| word(if truth { "YES" } else { "NO" });
        if let Some((keyword, _)) = statement.specifiers.iter().find(|it| matches!(it.0.as_str(), "SIZE" | "IOLENGTH"))
        {
            return Err(Halt::Refused(format!("{keyword}= is not supported").into()).into());
        }
        self.answer(statement, |keyword| {
            Some(match (keyword, &found) {
                ("EXIST", _) => truth(exists),
                ("OPENED", _) => truth(found.is_some()),
                ("NAMED", _) => truth(found.as_ref().map_or(name.is_some() && exists, |found| found.1.name.is_some())),
                ("NAME", _) => word(found.as_ref().map_or(name, |found| found.1.name.as_deref())?),
                ("NUMBER", _) => Answer::Number(found.as_ref().map_or(-1, |found| found.0)),
                ("RECL", _) => Answer::Number(
                    found.as_ref().map_or(-1, |found| found.1.record_length.map_or(1 << 30, |it| it as i64)),
                ),
                ("NEXTREC", _) => Answer::Number(position + 1),
                ("POS", _) => Answer::Number(offset + 1),
                ("ACCESS" | "FORM" | "BLANK" | "ACTION" | "POSITION", None) => word("UNDEFINED"),
                ("ACCESS", Some((_, it))) => word(&format!("{:?}", it.access).to_uppercase()),
                ("FORM", Some((_, it))) => word(if it.is_unformatted { "UNFORMATTED" } else { "FORMATTED" }),
                ("BLANK", Some((_, it))) if it.is_unformatted => word("UNDEFINED"),
                ("BLANK", Some((_, it))) => word(if it.blanks == Some(Blanks::Zero) { "ZERO" } else { "NULL" }),
                ("ACTION", _) => word("READWRITE"),
                ("POSITION", _) => word(if position == 0 { "REWIND" } else { "ASIS" }),
                ("SEQUENTIAL", Some((_, it))) => either(it.access == Access::Sequential),
                ("DIRECT", Some((_, it))) => either(it.access == Access::Direct),
                ("FORMATTED", Some((_, it))) => either(!it.is_unformatted),
                ("UNFORMATTED", Some((_, it))) => either(it.is_unformatted),
                _ => word("UNKNOWN"),
            })
        })
    }

    /// Sets the variables that a statement's specifiers name.
    fn answer(&mut self, statement: &'a FileStatement, answer_to: impl Fn(&str) -> Option<Answer>) -> Outcome {
        for (keyword, specified) in &statement.specifiers {
            let Specified::Answer(place, kind) = specified else { continue };
            let place = self.locate(place)?;
            match (answer_to(keyword), kind.cell()) {
                (Some(Answer::Number(number)), Some(cell)) if !cell.is_real() => {
                    self.memory.store(place.address, cell, number as u64);
                    self.memory.raise(place.address, Mark::Given);
                }
                (Some(Answer::Word(word)), None) => self.memory.set_text(place, &word, Mark::Given),
                (None, _) => {}
                _ => return Err(format!("the variable of {keyword}= has the wrong type").into()),
            }
        }
        Ok(())
    }
}
