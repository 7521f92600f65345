//! Opens one of the user's files, in the way that the program's first READ from it needs.

use super::connection::{Access, Connection};
use super::file::File;
use super::records::Counting;
use super::stream::Stream;
use crate::fortran::format::{Rules, Supply};
use crate::fortran::medium::{Encoding, Framing, unmarked_advice};
use crate::fortran::program::options::Habits;
use crate::message::{Setting, message};
use crate::{Error, InputError, Result};

/// Direct and stream access hold the file in memory.
const MAX_LOADED_BYTES: u64 = 1 << 30;

impl File<'_> {
    /// `may_mix` says whether the program has any unformatted READ.
    pub fn begin(
        &mut self,
        connection: &Connection,
        habits: Habits,
        is_unformatted: bool,
        may_mix: bool,
    ) -> Result<()> {
        let Some(opened) = self.input.clone() else { return Ok(()) };
        let refusal = |cause| Err(Error::invalid(Setting::READS, cause).in_file(&opened.path));
        if !std::mem::replace(&mut self.is_begun, true) {
            let is_loaded =
                connection.access == Access::Direct || connection.access == Access::Stream && is_unformatted;
            if is_loaded && opened.input.length > MAX_LOADED_BYTES {
                return refusal(message!["a file for direct or stream access is past the limit of 1 GiB"]);
            } else if is_loaded && is_unformatted {
                // The user knows better where RECL= counted words.
                let stated = opened.records.filter(|records| records.framing == Framing::Fb && !opened.is_member());
                let record_length = stated.and_then(|records| records.size).or(connection.record_length);
                return self.load_bytes(
                    opened.input.read_all(&opened.path)?,
                    record_length.filter(|_| connection.access == Access::Direct),
                );
            }
            let stream = Stream::open(opened.clone(), habits, is_unformatted)
                .map_err(|fault| InputError::new(&opened.path, fault.message()))?;
            let overpunch = habits.overpunch.unwrap_or(stream.file.shows_overpunch);
            self.cards.rules = Rules { overpunch, observant: true, ..Rules::default() };
            let is_utf8 = matches!(stream.file.medium.encoding, Encoding::Utf8 | Encoding::Utf8Bom);
            let unit = habits.column_unit.filter(|_| is_utf8);
            self.cards.supply.counting = Counting { unit, is_open: is_utf8 && unit.is_none() };
            self.cards.supply.stream = Some(stream.into());
            if is_loaded {
                return self.load_lines(connection);
            }
        }
        let Some(framing) = self.cards.supply.stream.as_ref().map(|stream| stream.file.medium.records.framing) else {
            return Ok(());
        };
        if is_unformatted && framing.line_end().is_some() {
            refusal(message!["a READ has no format, but the file has no record lengths; ", unmarked_advice()])
        } else if !may_mix && framing.is_unformatted() {
            refusal("the records are unformatted, but every READ has a format".into())
        } else {
            Ok(())
        }
    }

    fn load_bytes(&mut self, bytes: Vec<u8>, record_length: Option<usize>) -> Result<()> {
        self.cards.supply.held = match record_length {
            Some(length) => {
                crate::support::memory::admit_items("holding a file", bytes.len() / length, length + 48)?;
                bytes.chunks(length).map(<[u8]>::to_vec).collect()
            }
            None => vec![bytes],
        };
        Ok(())
    }

    /// A record is a line, or in a file with no line ends as many columns as OPEN says.
    fn load_lines(&mut self, connection: &Connection) -> Result<()> {
        let (records, mut lines) = (&mut self.cards.supply, Vec::new());
        let Some((path, medium)) = records.stream.as_ref().map(|it| (it.opened.path.clone(), it.file.medium)) else {
            return Ok(());
        };
        while records.advance().map_err(|fault| fault.in_file(&path, medium))? {
            crate::support::memory::reserve("holding a file", &mut lines, 1)?;
            lines.push(records.text.clone());
        }
        let is_guessed = medium.records.framing.line_end().is_none()
            && records.stream.as_ref().is_some_and(|it| it.opened.records.is_none());
        if let Some(length) =
            connection.record_length.filter(|_| lines.len() == 1 || is_guessed && !medium.records.framing.is_variable())
        {
            lines = lines.concat().chunks(length).map(<[u8]>::to_vec).collect();
        }
        (records.held, records.stream) = (lines, None);
        self.seek(0);
        Ok(())
    }
}
