//! The files that a program sees. It reads only those that the user has named, and what it writes stays in memory.

mod connection;
mod evidence;
mod file;
mod inputs;
mod records;
mod stream;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use self::connection::{Access, Connection};
pub use self::evidence::Evidence;
pub use self::file::{File, Observed, Representation};
pub use self::records::{Counting, Records};
use super::options::{Habits, ProgramOptions};
use crate::fortran::container::Opened;
use crate::fortran::format::{Missing, Unended};
use crate::message::{Message, Setting, message};
use crate::support::wording::quoted;

/// For the listing, and as much again for all other files together.
pub const MAX_OUTPUT_BYTES: usize = if cfg!(fuzzing) { 1 << 14 } else { 256 << 20 };
const MAX_FILES: usize = 10_000;
pub const DECK: usize = 0;
/// The name of the file that holds what is typed at prompts.
pub const ANSWERS: &str = "the answers";
pub const STANDARD_INPUT: i64 = 5;
pub const STANDARD_OUTPUT: i64 = 6;
const STANDARD_ERROR: i64 = 0;

/// What a file is known by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Unit(i64),
    /// In capitals, and without its folder.
    Name(String),
}

impl Key {
    pub fn of_name(name: &str) -> Self {
        Self::Name(name.trim().rsplit(['/', '\\']).next().unwrap_or_default().to_uppercase())
    }

    /// As a user spells either.
    pub fn parse(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::of_name(text), Self::Unit)
    }
}

/// Where a WRITE goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Listing,
    Nowhere,
    File(usize),
}

/// What the program has printed.
#[derive(Default)]
pub struct Listing {
    pub text: Vec<u8>,
    pub unended: Option<Unended>,
}

pub struct Units<'i> {
    /// The deck, the other inputs, and then the program's own. One is `None` while a statement works on it.
    pub files: Vec<Option<Box<File<'i>>>>,
    pub input_count: usize,
    pub connections: BTreeMap<i64, Connection>,
    known: BTreeMap<Key, usize>,
    /// Two names that differ only in their folders or their case are different files, once the program writes both.
    written: BTreeMap<String, usize>,
    /// What the program knows the deck as, once it has read from it.
    deck_as: Option<String>,
    /// The deck's own name, whether the user has told the program that, and whether it has come across it otherwise.
    deck_name: String,
    is_told: bool,
    knows_deck: bool,
    /// Scratch files that have been closed.
    spare: Vec<usize>,
    habits: Habits,
    pub missing: Option<Rc<Missing>>,
    printer: Option<Key>,
    pub listing: Option<Listing>,
    pub held_bytes: usize,
}

/// A pasted fragment may never set the variable that is its unit, which then has a number of its own below this.
pub const UNSET_UNITS: i64 = -(1 << 32);

fn describe(unit: i64, connection: &Connection) -> String {
    match &connection.name {
        Some(name) => format!("the file {}", quoted(name)),
        None if unit < UNSET_UNITS => "a unit whose number is never set".into(),
        None => format!("unit {unit}"),
    }
}

impl<'i> Units<'i> {
    /// `others` are the files of the options' units.
    pub fn new(deck: &Opened<'i>, others: &[Opened<'i>], options: &ProgramOptions, habits: Habits) -> Self {
        let inputs = [deck].into_iter().chain(others);
        let mut files: Vec<_> =
            inputs.map(|input| Some(File::new(input.path.display().to_string(), Some(input.clone().into())))).collect();
        let mut known: BTreeMap<_, _> = options.units.iter().map(|(key, _)| Key::parse(key)).zip(1..).collect();
        let input_count = files.len();
        if !options.answers.is_empty() {
            let mut terminal = File::new(ANSWERS.into(), None);
            terminal.cards.supply.held = options.answers.iter().map(|answer| answer.clone().into_bytes()).collect();
            known.entry(Key::Unit(STANDARD_INPUT)).or_insert(files.len());
            files.push(Some(terminal));
        }
        let deck_name = deck.file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        let is_own = |text: &String| Key::of_name(text) == Key::Name(deck_name.clone());
        let is_told = options.arguments.iter().chain(&options.answers).any(is_own);
        let (printer, listing) =
            (options.printer.as_deref().map(Key::parse), options.listing.as_ref().map(|_| Listing::default()));
        let (connections, written, spare, held_bytes) = Default::default();
        Self {
            files,
            input_count,
            connections,
            known,
            written,
            deck_as: None,
            deck_name,
            is_told,
            knows_deck: false,
            spare,
            habits: Habits { column_unit: options.column_unit, ..habits },
            missing: Missing::new(&options.missing).map(Rc::new),
            printer,
            listing,
            held_bytes,
        }
    }

    /// Only what blanks mean and what a column is hold for the other files too.
    pub fn habits(&self, file: usize) -> Habits {
        let Habits { blanks, column_unit, .. } = self.habits;
        if file == DECK { self.habits } else { Habits { blanks, column_unit, ..Habits::default() } }
    }

    /// The file that a unit is, or would be with this name, if that is known.
    pub fn find(&self, unit: Option<i64>, name: Option<&str>) -> Option<usize> {
        let by_name = name.and_then(|name| self.written.get(name).or_else(|| self.known.get(&Key::of_name(name))));
        let by_unit = unit.and_then(|unit| self.known.get(&Key::Unit(unit)));
        by_name.or(by_unit.filter(|&&file| name.is_none() || (1..self.input_count).contains(&file))).copied()
    }

    pub fn is_deck_free(&self) -> bool {
        self.deck_as.is_none()
    }

    /// Programs change a name's extension, or cut it short.
    fn is_like_deck(&self, name: Option<&str>) -> bool {
        let start: String = self.deck_name.chars().take_while(|&letter| letter != '.').take(4).collect();
        matches!(name.map(Key::of_name), Some(Key::Name(own)) if own.starts_with(&start))
    }

    /// Whether a file that is none of those that are known may be the deck.
    pub fn may_be_deck(&self, name: Option<&str>) -> bool {
        self.is_deck_free() && (!self.is_told || name.is_none() || self.is_like_deck(name))
    }

    /// The same for a file that the program only asks about, as it does about those that it can do without.
    pub fn is_likely_deck(&self, name: &str) -> bool {
        self.may_be_deck(Some(name)) && (!self.knows_deck || self.is_like_deck(Some(name)))
    }

    /// A program that has the deck's name in its source or in another input will open the deck by that name.
    pub fn mind_mention(&mut self, text: &str) {
        self.knows_deck |=
            self.deck_as.is_none() && self.deck_name.contains('.') && text.to_uppercase().contains(&self.deck_name);
    }

    /// For a deck that follows its program in one file.
    pub fn begin_deck_after(&mut self, records: usize) {
        if let Some(deck) = &mut self.files[DECK] {
            (deck.start, deck.observed.furthest) = (records, records);
            deck.rewind();
        }
    }

    /// How to give a program the file that it lacks.
    pub fn advice(&self, key: &str) -> Message {
        let prompt = match (self.deck_as.as_deref(), key.parse::<i64>()) {
            (Some("unit 5"), Err(_)) => {
                message![", or if the program asks for the deck's name, give that with ", Setting::ANSWER]
            }
            (_, Ok(STANDARD_INPUT)) => message![", or give what is typed at its prompts with ", Setting::ANSWER],
            _ => Message::default(),
        };
        message!["name that file with ", Setting::UNIT.pair(key, "FILE"), prompt]
    }

    /// The connection that a READ uses. The first file that is read and is not known is the deck.
    pub fn for_reading(&mut self, unit: i64) -> Result<(usize, &Connection), Message> {
        let name = self.connections.get(&unit).and_then(|it| it.name.as_deref());
        let (found, may_be_deck) = (self.find(Some(unit), name), self.may_be_deck(name));
        let connection = self.connections.entry(unit).or_default();
        let file = match (connection.file.or(found), &self.deck_as) {
            (Some(file), _) => file,
            (None, None) if may_be_deck => {
                self.deck_as = Some(describe(unit, connection));
                *self.known.entry(connection.name.as_deref().map_or(Key::Unit(unit), Key::of_name)).or_insert(DECK)
            }
            (None, first) => {
                let first = first.as_deref().unwrap_or("the file that the program has been told of");
                let key = connection
                    .name
                    .clone()
                    .unwrap_or_else(|| if unit < UNSET_UNITS { "N".into() } else { unit.to_string() });
                let own = describe(unit, connection);
                return Err(message!["this READ is from {own}, and the deck is {first}: ", self.advice(&key)]);
            }
        };
        let connection = self.connections.entry(unit).or_default();
        connection.file = Some(file);
        Ok((file, connection))
    }

    pub fn for_writing(&mut self, unit: i64, is_unformatted: bool) -> Result<Destination, Message> {
        let connection = self.connections.get(&unit);
        let (name, is_opened) = (connection.and_then(|it| it.name.clone()), connection.is_some_and(|it| it.is_opened));
        // A terminal was often unit 5 both ways.
        let is_terminal = unit == STANDARD_OUTPUT || !is_opened && (unit == STANDARD_INPUT || unit < UNSET_UNITS);
        let is_printer = match &self.printer {
            Some(key) => *key == Key::Unit(unit) || name.as_deref().is_some_and(|name| *key == Key::of_name(name)),
            None => is_terminal,
        };
        if is_printer && !is_unformatted {
            return Ok(if self.listing.is_some() { Destination::Listing } else { Destination::Nowhere });
        } else if is_terminal || unit == STANDARD_ERROR && !is_opened {
            return Ok(Destination::Nowhere);
        }
        let file = match connection.and_then(|it| it.file).or_else(|| self.find(Some(unit), name.as_deref())) {
            Some(file) => file,
            None => self.create(unit, name.as_deref(), false)?,
        };
        self.connections.entry(unit).or_default().file = Some(file);
        Ok(Destination::File(file))
    }

    /// An empty file of the program's own.
    pub fn create(&mut self, unit: i64, name: Option<&str>, is_scratch: bool) -> Result<usize, Message> {
        let earlier = name.filter(|_| !is_scratch).and_then(|name| self.written.get(name).copied());
        earlier.inspect(|&file| self.empty(file));
        let file = earlier.or_else(|| self.spare.pop()).unwrap_or(self.files.len());
        if file == MAX_FILES {
            return Err(format!("the program has more files than the limit of {MAX_FILES}").into());
        }
        self.files.resize_with(self.files.len().max(file + 1), || None);
        self.files[file] = Some(File::new(name.map_or_else(|| format!("unit {unit}"), str::to_owned), None));
        match name {
            _ if is_scratch => {}
            Some(name) => drop(self.written.insert(name.into(), file)),
            None => drop(self.known.insert(Key::Unit(unit), file)),
        }
        Ok(file)
    }

    fn empty(&mut self, file: usize) {
        if let Some(file) = &mut self.files[file] {
            file.seek(0);
            self.held_bytes = self.held_bytes.saturating_sub(file.cards.supply.cut());
        }
    }

    /// Deleting one of the user's files only closes it.
    pub fn close(&mut self, unit: i64, deletes: bool) {
        let Some(Connection { file: Some(file), is_scratch, .. }) = self.connections.remove(&unit) else { return };
        self.files[file].iter_mut().for_each(|file| file.rewind());
        let is_shared = self.connections.values().any(|other| other.file == Some(file)) || self.files[file].is_none();
        if (deletes || is_scratch) && file >= self.input_count && !is_shared {
            self.empty(file);
            self.files[file] = Some(File::new(String::new(), None));
            self.known.retain(|_, known| *known != file);
            self.written.retain(|_, known| *known != file);
            self.spare.push(file);
        }
    }

    /// Whether the deck has been read to its end, and so has every other input that has been begun.
    pub fn are_spent(&mut self) -> bool {
        let mut inputs = self.files[..self.input_count].iter_mut().enumerate();
        inputs.all(|(index, file)| file.as_mut().is_some_and(|file| index != DECK && !file.is_begun || file.is_spent()))
    }

    /// The files that the program has written and not read, by the names that it gives them.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        let own = self.files[self.input_count..].iter().flatten();
        own.filter(|file| file.observed.is_written && file.observed.furthest == 0).map(|file| file.name.as_str())
    }
}
