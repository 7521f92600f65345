//! The records of the new deck, and which of the old deck's each was made from.

use std::ops::Range;

use super::Script;
use super::row::Row;

impl Script {
    /// Appends old records. Unless they are `only_the_rest`, that is done even if they are there already.
    pub fn lay(&mut self, held: &mut Vec<Vec<u8>>, records: Range<usize>, only_the_rest: bool) {
        let first = if only_the_rest { records.start.max(self.furthest) } else { records.start };
        for index in first..records.end.min(self.old.len()) {
            held.push(self.old[index].clone());
            self.origins.resize(held.len() - 1, None);
            self.origins.push(Some(index));
            self.furthest = self.furthest.max(index + 1);
        }
    }

    pub fn lay_visit(&mut self, held: &mut Vec<Vec<u8>>, visit: usize, is_read_again: bool, is_stream: bool) {
        let visit = &self.visits[visit];
        if !is_stream {
            return self.lay(held, visit.records.clone(), is_read_again);
        }
        held.resize(1, Vec::new());
        let bytes = self.old.first().and_then(|old| old.get(visit.bytes.clone())).filter(|_| !is_read_again);
        held[0].extend(bytes.unwrap_or_default());
    }

    /// Puts records in the place of others. The first and the last keep their origins.
    pub fn exchange(&mut self, held: &mut Vec<Vec<u8>>, place: Range<usize>, records: Vec<Vec<u8>>) {
        let (old, count) = (&self.origins[place.clone()], records.len());
        let shared =
            (1..old.len().min(count)).take_while(|back| held[place.end - back] == records[count - back]).count();
        let origin = |index: usize| match count - index {
            back if back <= shared => old[old.len() - back],
            _ => old[..old.len() - shared].get(index).copied().flatten(),
        };
        let origins: Vec<_> = (0..count).map(origin).collect();
        self.origins.splice(place.clone(), origins);
        held.splice(place, records);
    }

    /// How many values a row's old records hold for it, unless other READs have had them first.
    pub fn old_count(&self, row: &Row) -> Option<u64> {
        row.visit.filter(|_| !row.is_read_again).map(|visit| self.visits[visit].count)
    }

    /// The bytes that an unformatted row is compared with, and where in its record those end that it replaces. That is
    /// `None` if it replaces as many as it has.
    pub fn old_bytes(
        &self,
        row: &Row,
        record: &mut Vec<u8>,
        start: usize,
        is_stream: bool,
    ) -> (Vec<u8>, Option<usize>) {
        let whole = self.old.first().filter(|_| is_stream).map_or(&[][..], Vec::as_slice);
        // POS= may pass over bytes.
        record.extend((record.len()..start).map(|at| whole.get(at).copied().unwrap_or(0)));
        let own = row.visit.map_or(0..0, |visit| self.visits[visit].bytes.clone());
        match (row.is_read_again, is_stream) {
            (true, true) => (record[start..record.len().min(start + own.len().max(1 << 16))].to_vec(), None),
            (true, false) => (record.clone(), None),
            (false, true) => (whole.get(own).unwrap_or_default().to_vec(), None),
            (false, false) => (record.get(own.clone()).unwrap_or_default().to_vec(), Some(own.end)),
        }
    }

    /// Changes the card that a text was taken from, as the text has changed. That lies `offset` into its variable.
    pub fn carry(
        &mut self,
        held: &mut [Vec<u8>],
        [before, after]: [&str; 2],
        offset: usize,
        length: usize,
    ) -> Result<(), String> {
        let letters = |text: &str| text.chars().collect::<Vec<char>>();
        let (whole, word, new) = (letters(before), letters(before.trim()), after.trim_end());
        if new.chars().count() > length {
            return Err(format!("it does not fit the {length} characters that it is read from"));
        }
        for record in held.get_mut(self.last_records.clone()).unwrap_or_default().iter_mut().rev() {
            let mut card = letters(&String::from_utf8_lossy(record));
            let is_at = |part: &[char], at: usize| {
                part.iter().enumerate().all(|(index, it)| it.eq_ignore_ascii_case(card.get(at + index).unwrap_or(&' ')))
            };
            let mut places = (0..card.len()).filter(|&at| !word.is_empty() && is_at(&word, at));
            let (start, old, new) =
                match ([offset, 0].into_iter().find(|&at| is_at(&whole, at)), places.next(), places.next()) {
                    (Some(at), ..) => (at, &whole, letters(&format!("{new:0$}", whole.len()))),
                    (_, Some(at), None) => (at, &word, letters(new.trim_start())),
                    _ => continue,
                };
            let had_blanks = if card.last() == Some(&' ') { card.len() } else { 0 };
            card.resize(card.len().max(start + old.len()), ' ');
            // A program may have made capitals of the card, whose own letters stay.
            let same = |(index, letter): (usize, char)| {
                if old.get(index) == Some(&letter) { card[start + index] } else { letter }
            };
            let new: Vec<char> = new.into_iter().enumerate().map(same).collect();
            card.splice(start..start + old.len(), new);
            *record = format!("{:1$}", String::from_iter(card).trim_end_matches(' '), had_blanks).into();
            self.may_text_follow = true;
            return Ok(());
        }
        Err("it is read from a CHARACTER variable, whose text is not found in the last record; change that record's text".into())
    }

    /// Appends what the old deck had after all that the program has read.
    pub fn lay_rest(&mut self, held: &mut Vec<Vec<u8>>, is_stream: bool) {
        let read = self.visits.iter().take(if self.is_by_settings { self.cursor } else { usize::MAX });
        let end = read.map(|visit| if is_stream { visit.bytes.end } else { visit.records.end }).max().unwrap_or(0);
        if is_stream {
            held.resize(1, Vec::new());
            held[0].extend(self.old.first().and_then(|old| old.get(end..)).unwrap_or_default());
        } else {
            self.lay(held, end..usize::MAX, true);
        }
        self.origins.resize(held.len(), None);
    }
}
