//! Works out texts.

use super::Machine;
use super::halt::Outcome;
use crate::fortran::program::code::{OtherPlace, Place, UNNAMED};
use crate::fortran::program::intrinsics::Search;
use crate::fortran::program::storage::{Mark, Reference};

impl<'a> Machine<'a, '_> {
    /// One whose characters are used.
    pub(super) fn text(&mut self, place: &'a Place) -> Outcome<Reference> {
        let text = self.locate(place)?;
        if text.length > 0
            && self.memory.mark(text.address) == Mark::Unset
            && self.memory.bytes(text).first() == Some(&0)
        {
            self.remark_unset(place, text.address);
        }
        self.spend_on_bytes(text.length.into()).map(|()| text)
    }

    /// A specifier's word, or a name.
    pub(super) fn word(&mut self, place: &'a Place) -> Outcome<String> {
        self.locate(place).map(|text| self.memory.text(text).trim_matches([' ', '\0']).to_owned())
    }

    fn room(&mut self, length: u64) -> Outcome<Reference> {
        self.push(length).map(|address| Reference::alone(address, length as u32))
    }

    fn blanks(&self, text: Reference, is_trailing: bool) -> u32 {
        let (bytes, is_blank) = (self.memory.bytes(text).iter(), |byte: &&u8| **byte == b' ');
        (if is_trailing { bytes.rev().take_while(is_blank).count() } else { bytes.take_while(is_blank).count() }) as u32
    }

    pub(super) fn made_text(&mut self, place: &'a OtherPlace) -> Outcome<Reference> {
        match place {
            OtherPlace::Substring(whole, first, last) => {
                let (text, first) = (self.locate(whole)?, self.integer(first)?);
                let last = last.as_ref().map_or(Ok(text.length.into()), |last| self.integer(last))?;
                let Ok(length @ 1..) =
                    u32::try_from(last.saturating_sub(first).saturating_add(1).clamp(0, u32::MAX.into()))
                else {
                    return Ok(text.part(0, 0));
                };
                let (part, start) =
                    (text.part(0, length), i64::from(text.address).saturating_add(first).saturating_sub(1));
                let name = self.name(whole.variable().unwrap_or(UNNAMED));
                let refusal = || format!("{name}({first}:{last}) is out of bounds: its length is {}", text.length);
                Ok(part.at(part.admits(start).ok_or_else(refusal)?))
            }
            OtherPlace::Trimmed(text) => {
                self.text(text).map(|text| text.part(0, text.length - self.blanks(text, true)))
            }
            OtherPlace::Resized(text, length) => {
                let (text, length) = (self.locate(text)?, self.integer(length)?);
                let room = self.room(length.max(0) as u64)?;
                self.memory.move_text(room, text, Mark::Computed);
                Ok(room)
            }
            OtherPlace::Joined(parts) => {
                let parts = parts.iter().map(|part| self.text(part)).collect::<Outcome<Vec<_>>>()?;
                let (room, mut offset) = (self.room(parts.iter().map(|part| u64::from(part.length)).sum())?, 0);
                for part in parts {
                    self.memory.move_text(room.part(offset, part.length), part, Mark::Computed);
                    offset += part.length;
                }
                Ok(room)
            }
            OtherPlace::Adjusted(text, is_right) => {
                let text = self.text(text)?;
                let (room, blanks) = (self.room(text.length.into())?, self.blanks(text, *is_right));
                let (to, from) = if *is_right { (blanks, 0) } else { (0, blanks) };
                self.memory.move_text(room, text.part(0, 0), Mark::Computed);
                self.memory.move_text(
                    room.part(to, text.length - blanks),
                    text.part(from, text.length - blanks),
                    Mark::Computed,
                );
                Ok(room)
            }
            OtherPlace::Repeated(text, times) => {
                let (text, times) = (self.text(text)?, self.integer(times)?.max(0) as u64);
                let room = self.room(times.saturating_mul(text.length.into()))?;
                self.spend((room.length / text.length.max(1)).into())?;
                for offset in (0..room.length).step_by(text.length.max(1) as usize) {
                    self.memory.move_text(room.part(offset, text.length), text, Mark::Computed);
                }
                Ok(room)
            }
            OtherPlace::Character(code) => {
                let code = self.integer(code)? as u8;
                self.new_text(char::from(code).encode_utf8(&mut [0; 2]))
            }
            OtherPlace::Argument(number) => {
                let (number, arguments) = (usize::try_from(self.integer(number)?).ok(), &self.options.arguments);
                let given = number
                    .and_then(|number| if number == 0 { Some("program") } else { Some(arguments.get(number - 1)?) });
                self.new_text(given.unwrap_or_default())
            }
            _ => Ok(Reference::default()),
        }
    }

    fn new_text(&mut self, text: &str) -> Outcome<Reference> {
        let room = self.room(text.chars().count() as u64)?;
        self.memory.set_text(room, text, Mark::Computed);
        Ok(room)
    }

    pub(super) fn search(&self, search: Search, text: Reference, wanted: Reference, is_backwards: bool) -> usize {
        match self.memory.is_wide(wanted) {
            true => search.find_letters(&self.memory.text(text), &self.memory.text(wanted), is_backwards),
            false => search.find(self.memory.bytes(text), self.memory.bytes(wanted), is_backwards),
        }
    }
}
