//! Text in memory. A character takes one byte, as in Latin-1. Any other has a stand-in there, and is kept beside it.

use std::cmp::Ordering;

use super::memory::{Mark, Memory, range};
use super::view::Reference;

const STAND_IN: u8 = 0x1A;

impl Memory {
    fn letters(&self, place: Reference) -> impl Iterator<Item = char> {
        let letter = |(address, &byte): (u32, &u8)| {
            let kept = (byte == STAND_IN).then(|| self.letters.get(address, 1)).flatten();
            kept.filter(|&letter| letter != '\0').unwrap_or(byte.into())
        };
        (place.address..).zip(self.bytes(place)).map(letter)
    }

    /// Whether it has a character that its bytes do not tell.
    pub fn is_wide(&self, place: Reference) -> bool {
        !self.letters.is_empty() && self.bytes(place).contains(&STAND_IN)
    }

    pub fn text(&self, place: Reference) -> String {
        match std::str::from_utf8(self.bytes(place)) {
            Ok(text) if text.is_ascii() && self.letters.is_empty() => text.to_owned(),
            _ => self.letters(place).collect(),
        }
    }

    /// Cuts the text to the place, or adds blanks to it.
    pub fn set_text(&mut self, place: Reference, text: &str, mark: Mark) {
        let room = self.bytes.get_mut(range(place)).unwrap_or_default();
        room.fill(b' ');
        for ((address, byte), letter) in (place.address..).zip(room).zip(text.chars()) {
            *byte = u8::try_from(letter).unwrap_or(STAND_IN);
            if *byte == STAND_IN {
                self.letters.set(address, 1, Some(letter));
            }
        }
        self.raise_all(place, mark);
    }

    /// An assignment of text, which is cut or given blanks likewise.
    pub fn move_text(&mut self, to: Reference, from: Reference, mark: Mark) {
        if !self.letters.is_empty() {
            return self.set_text(to, &self.text(from), mark);
        }
        let from = from.part(0, from.length.min(to.length));
        if range(to).end.max(range(from).end) <= self.bytes.len() {
            self.bytes.copy_within(range(from), to.address as usize);
            self.bytes[range(to.part(from.length, to.length - from.length))].fill(b' ');
            self.raise_all(to, mark);
        }
    }

    /// The shorter text is taken to end in blanks.
    pub fn compare_text(&self, left: Reference, right: Reference) -> Ordering {
        if !self.letters.is_empty() {
            let padded =
                |place| self.letters(place).chain(std::iter::repeat(' ')).take(left.length.max(right.length) as usize);
            return padded(left).cmp(padded(right));
        }
        let (left, right) = (self.bytes(left), self.bytes(right));
        let common = left.len().min(right.len());
        let to_blanks =
            |rest: &[u8]| rest.iter().find(|&&byte| byte != b' ').map_or(Ordering::Equal, |it| it.cmp(&b' '));
        left[..common]
            .cmp(&right[..common])
            .then_with(|| to_blanks(&left[common..]).then(to_blanks(&right[common..]).reverse()))
    }
}
