//! An input, which is never held in memory, though the program may go back in it.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::fortran::container::Opened;
use crate::fortran::fault::Fault;
use crate::fortran::format::Order;
use crate::fortran::medium::{Sequential, Stated};
use crate::fortran::program::options::Habits;

/// Going back further than this reads the file again from its start.
const RECENT_RECORDS: usize = 1024;
const RECENT_BYTES: usize = 16 << 20;

pub struct Stream<'i> {
    pub opened: Rc<Opened<'i>>,
    pub file: Sequential<'i>,
    pub habits: Habits,
    /// Whether the first READ was unformatted.
    pub is_binary: bool,
    /// The last records that the file has given, as bytes and as text. They are kept once the program has gone back.
    recent: VecDeque<[Vec<u8>; 2]>,
    recent_bytes: usize,
    pub remembers: bool,
    /// Of the sequence numbers that have been cut off.
    pub order: Order,
    /// The bytes that have been read again, which earn no steps but cost them.
    pub reread: u64,
}

impl<'i> Stream<'i> {
    pub fn open(opened: Rc<Opened<'i>>, habits: Habits, is_binary: bool) -> Result<Self, Fault> {
        let file = Self::begin(&opened, habits, is_binary)?;
        let (recent, order) = Default::default();
        Ok(Self { opened, file, habits, is_binary, recent, recent_bytes: 0, remembers: false, order, reread: 0 })
    }

    fn begin(opened: &Opened<'i>, habits: Habits, is_binary: bool) -> Result<Sequential<'i>, Fault> {
        let stated = Stated { encoding: opened.encoding, records: opened.records, is_binary };
        let mut file = Sequential::open(&opened.input, stated)?;
        (file.medium.floats, file.medium.byte_order) = (habits.floats, habits.byte_order);
        Ok(file)
    }

    /// Puts the text of a record, counted from 1, in an empty `out`. Says whether it is known to be ASCII, if it exists.
    #[inline(always)]
    pub fn text(&mut self, number: usize, out: &mut Vec<u8>) -> Result<Option<bool>, Fault> {
        if self.remembers || number != self.file.count + 1 {
            return self.recall(number).map(|found| found.map(|[_, text]| out.clone_from(text)).map(|()| false));
        } else if !self.file.advance()? {
            return Ok(None);
        }
        let is_ascii = self.file.take_text(out)?;
        self.habits.trim(out, number, &mut self.order);
        Ok(Some(is_ascii))
    }

    pub fn bytes(&mut self, number: usize) -> Result<Option<&[u8]>, Fault> {
        if self.remembers || number != self.file.count + 1 {
            return self.recall(number).map(|found| found.map(|[bytes, _]| &bytes[..]));
        }
        Ok(self.file.advance()?.then(|| self.file.bytes()))
    }

    #[cold]
    fn recall(&mut self, number: usize) -> Result<Option<&[Vec<u8>; 2]>, Fault> {
        if !self.remembers || number + self.recent.len() <= self.file.count {
            (self.recent, self.recent_bytes) = Default::default();
        }
        if number + self.recent.len() <= self.file.count {
            // Telling the medium again takes as long as reading its first part many times.
            self.reread += self.file.progress().0 + 20 * self.opened.input.length.min(1 << 20) + 10_000;
            self.file = Self::begin(&self.opened, self.habits, self.is_binary)?;
        }
        while self.file.count < number {
            if !self.file.advance()? {
                return Ok(None);
            }
            let mut text = Vec::new();
            self.file.text(&mut text)?;
            self.habits.trim(&mut text, self.file.count, &mut self.order);
            while (self.recent.len() == RECENT_RECORDS || self.recent_bytes > RECENT_BYTES)
                && let Some([oldest, _]) = self.recent.pop_front()
            {
                self.recent_bytes -= oldest.len();
            }
            self.recent_bytes += self.file.bytes().len();
            self.recent.push_back([self.file.bytes().to_vec(), text]);
        }
        Ok(self.recent.get(self.recent.len() + number - self.file.count - 1))
    }

    /// Whether only blank records follow the first `count`.
    pub fn ends_after(&mut self, count: usize) -> bool {
        let is_binary = self.is_binary;
        self.remembers = true;
        for number in count + 1..count + RECENT_RECORDS {
            match self.recall(number) {
                Ok(Some([_, text])) if !is_binary && text.trim_ascii().is_empty() => {}
                other => return matches!(other, Ok(None)),
            }
        }
        false
    }
}
