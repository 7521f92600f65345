//! The bytes themselves, each with a mark that says how it got its value.
//!
//! An address outside the memory reads as zero and takes no value. Only a program that has overwritten its own
//! descriptors can come by one.

use std::ops::Range;

use super::heap::Heap;
use super::shadow::Shadow;
use super::spelling::Spelling;
use super::view::{Axis, Reference, View};
use crate::fortran::Number;

/// No variable lies below this, so that 0 can mean none.
pub const FIRST_ADDRESS: u32 = 256;
/// Words that any statement may use while it runs. They count as set.
pub const SCRATCH: Range<u32> = 128..FIRST_ADDRESS;

/// How a number is stored. While it is computed with, an integer is an `i64` and a real an `f64`, both as their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Integer1,
    Integer2,
    Integer4,
    Integer8,
    Real4,
    Real8,
}

impl Cell {
    pub fn integer(size: usize) -> Self {
        match size {
            1 => Self::Integer1,
            2 => Self::Integer2,
            4 => Self::Integer4,
            _ => Self::Integer8,
        }
    }

    /// A real of more than eight bytes is computed with as one of eight.
    pub fn real(size: usize) -> Self {
        if size == 4 { Self::Real4 } else { Self::Real8 }
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::Real4 | Self::Real8)
    }

    pub fn size(self) -> usize {
        match self {
            Self::Integer1 => 1,
            Self::Integer2 => 2,
            Self::Integer4 | Self::Real4 => 4,
            Self::Integer8 | Self::Real8 => 8,
        }
    }
}

/// A mark is only ever raised. A number has it on its first byte, and a text on each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Unset,
    /// A constant of the program.
    Given,
    Computed,
    Read,
}

#[derive(Default)]
pub struct Memory {
    pub(super) bytes: Vec<u8>,
    /// Two bits for each byte.
    pub(super) marks: Vec<u8>,
    pub(super) heap: Heap,
    pub(super) spellings: Shadow<Spelling>,
    /// The numbers whose digits are too many for a spelling.
    pub(super) long_numbers: Vec<Number>,
    /// The characters that have no byte.
    pub(super) letters: Shadow<char>,
    /// The record that each value came from, if that is asked for.
    pub records: Option<Shadow<u32>>,
}

impl Memory {
    #[inline(always)]
    fn word<const N: usize>(&self, address: u32) -> [u8; N] {
        let start = address as usize;
        self.bytes.get(start..start + N).and_then(|bytes| bytes.try_into().ok()).unwrap_or([0; N])
    }

    #[inline(always)]
    fn set_word<const N: usize>(&mut self, address: u32, word: [u8; N]) {
        let start = address as usize;
        if let Some(bytes) = self.bytes.get_mut(start..start + N) {
            bytes.copy_from_slice(&word);
        }
    }

    #[inline(always)]
    pub fn load(&self, address: u32, cell: Cell) -> u64 {
        match cell {
            Cell::Integer4 => i32::from_le_bytes(self.word(address)) as u64,
            Cell::Real4 => f64::from(f32::from_le_bytes(self.word(address))).to_bits(),
            Cell::Integer8 | Cell::Real8 => u64::from_le_bytes(self.word(address)),
            Cell::Integer2 => i16::from_le_bytes(self.word(address)) as u64,
            Cell::Integer1 => i8::from_le_bytes(self.word(address)) as u64,
        }
    }

    /// Leaves the mark as it is.
    #[inline(always)]
    pub fn store(&mut self, address: u32, cell: Cell, value: u64) {
        match cell {
            Cell::Integer4 => self.set_word(address, (value as u32).to_le_bytes()),
            Cell::Real4 => self.set_word(address, (f64::from_bits(value) as f32).to_le_bytes()),
            Cell::Integer8 | Cell::Real8 => self.set_word(address, value.to_le_bytes()),
            Cell::Integer2 => self.set_word(address, (value as u16).to_le_bytes()),
            Cell::Integer1 => self.set_word(address, [value as u8]),
        }
    }

    pub fn bytes(&self, place: Reference) -> &[u8] {
        self.bytes.get(range(place)).unwrap_or_default()
    }

    pub fn bytes_mut(&mut self, place: Reference) -> &mut [u8] {
        self.bytes.get_mut(range(place)).unwrap_or_default()
    }

    #[inline(always)]
    pub fn mark(&self, address: u32) -> Mark {
        match self.marks.get(address as usize / 4).map_or(0, |marks| marks >> (address % 4 * 2) & 3) {
            0 => Mark::Unset,
            1 => Mark::Given,
            2 => Mark::Computed,
            _ => Mark::Read,
        }
    }

    /// Gives the mark that it had.
    #[inline(always)]
    pub fn raise(&mut self, address: u32, mark: Mark) -> u8 {
        let Some(marks) = self.marks.get_mut(address as usize / 4) else { return 0 };
        let shift = address % 4 * 2;
        let old = *marks >> shift & 3;
        if old < mark as u8 {
            *marks ^= (old ^ mark as u8) << shift;
        }
        old
    }

    pub fn raise_all(&mut self, place: Reference, mark: Mark) {
        let (Range { start, end }, all) = (range(place), 0x55 * mark as u8);
        let whole = start.next_multiple_of(4).min(end)..(end - end % 4).max(start.next_multiple_of(4).min(end));
        for address in (start..whole.start).chain(whole.end..end) {
            self.raise(address as u32, mark);
        }
        for marks in self.marks.get_mut(whole.start / 4..whole.end / 4).unwrap_or_default() {
            if *marks != all {
                *marks = (0..4).fold(0, |new, field| new | (*marks & 3 << (2 * field)).max(all & 3 << (2 * field)));
            }
        }
    }

    /// The last address of a range whose byte may have a mark.
    pub fn last_marked(&self, addresses: Range<u32>) -> Option<u32> {
        let first = addresses.start as usize / 4;
        let marks = self.marks.get(first..addresses.end.div_ceil(4) as usize)?;
        let blank = marks.rchunks(512).take_while(|chunk| chunk.iter().fold(0, |all, marks| all | marks) == 0).count();
        let last = marks[..marks.len().saturating_sub(512 * blank)].iter().rposition(|&marks| marks != 0)?;
        Some((4 * (first + last) as u32 + 3).min(addresses.end - 1))
    }

    /// Whether anything has been read into the storage around a place.
    pub fn has_read(&self, place: Reference) -> bool {
        let marks = self.marks.get(place.low as usize / 4..place.high.div_ceil(4) as usize).unwrap_or_default();
        marks.chunks(512).any(|chunk| chunk.iter().fold(0, |all, marks| all | marks & marks >> 1 & 0x55) != 0)
    }

    #[inline]
    pub fn copy_number(&mut self, to: u32, from: u32, size: usize, mark: Mark) {
        self.store(to, Cell::integer(size), self.load(from, Cell::integer(size)));
        self.raise(to, mark);
        if self.has_facts() {
            self.copy_facts(to, from, size);
        }
    }

    /// Moves elements of `length` bytes to fresh storage. Both addresses are aligned.
    pub fn relocate(&mut self, to: u32, from: Reference, length: u32) {
        let Some(last) = self.last_marked(from.address..from.address.saturating_add(from.length)) else { return };
        let used = from.part(0, from.length.min((last - from.address).saturating_add(length.max(16))));
        if range(used.at(to)).end.max(range(used).end) <= self.bytes.len() {
            self.bytes.copy_within(range(used), to as usize);
            self.marks.copy_within(used.address as usize / 4..range(used).end.div_ceil(4), to as usize / 4);
            let step = if self.letters.is_empty() { length.clamp(1, 8) } else { 1 };
            (0..used.length)
                .step_by(step as usize)
                .for_each(|offset| self.copy_all_facts(to + offset, used.address + offset));
        }
    }

    fn copy_all_facts(&mut self, to: u32, from: u32) {
        if self.has_facts() {
            [1, 2, 4, 8]
                .into_iter()
                .filter(|&size| (from as usize).is_multiple_of(size.min(4)))
                .for_each(|size| self.copy_facts(to, from, size));
        }
        if !self.letters.is_empty() {
            self.letters.set(to, 1, self.letters.get(from, 1));
        }
    }

    /// Copies a value of any type, with whatever is known of it.
    pub fn copy(&mut self, to: u32, from: Reference) {
        if range(from.at(to)).end.max(range(from).end) > self.bytes.len() {
            return;
        }
        self.bytes.copy_within(range(from), to as usize);
        for offset in 0..from.length {
            let (target, source) = (to + offset, from.address + offset);
            let mark = self.mark(source);
            if mark > Mark::Unset {
                self.raise(target, mark);
                self.copy_all_facts(target, source);
            }
        }
    }

    #[inline(always)]
    pub fn reference(&self, slot: u32) -> Reference {
        let words: [u8; 16] = self.word(slot);
        let word = |at: usize| u32::from_le_bytes([words[at], words[at + 1], words[at + 2], words[at + 3]]);
        Reference { address: word(0), length: word(4), low: word(8), high: word(12) }
    }

    #[inline]
    pub fn set_reference(&mut self, slot: u32, Reference { address, length, low, high }: Reference) {
        self.set_word::<16>(slot, bytemuck::cast([address, length, low, high].map(u32::to_le_bytes)));
    }

    #[inline(always)]
    pub fn axis(&self, slot: u32, index: usize) -> Axis {
        let words: [u8; 12] = self.word(slot.wrapping_add(View::bytes_for(index)));
        let word = |at: usize| i32::from_le_bytes([words[at], words[at + 1], words[at + 2], words[at + 3]]);
        Axis { lower: word(0), count: word(4) as u32, stride: word(8) }
    }

    #[inline]
    pub fn set_axis(&mut self, slot: u32, index: usize, Axis { lower, count, stride }: Axis) {
        let words = [lower, count as i32, stride].map(i32::to_le_bytes);
        self.set_word::<12>(slot.wrapping_add(View::bytes_for(index)), bytemuck::cast(words));
    }

    pub fn view(&self, slot: u32, rank: usize) -> View {
        let mut view = View::scalar(self.reference(slot));
        (0..rank).for_each(|index| view.push(self.axis(slot, index)));
        view
    }

    pub fn set_view(&mut self, slot: u32, view: &View) {
        self.set_reference(slot, view.first);
        view.axes().iter().enumerate().for_each(|(index, &axis)| self.set_axis(slot, index, axis));
    }
}

#[inline(always)]
pub(super) fn range(place: Reference) -> Range<usize> {
    place.address as usize..place.address as usize + place.length as usize
}
