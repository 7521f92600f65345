//! A short account of a line, by which its partner on the other side is found.

use super::number::Printed;
use super::tokens::{self, Kind, Token};

/// What it costs to leave a line without a partner. Any pair costs less than two of these.
pub(super) const LONE: u32 = 100;
/// Two lines that differ by more than rounding cost from the first of these up to their sum.
const CHANGED: (u32, u32) = (80, 110);
/// Two reals that are this far apart agree in no more than five digits.
const ROUGHLY: u32 = 4;
/// Lines of one real agree so roughly by chance, so it takes a run of them to outweigh a shift.
const BY_CHANCE: u32 = 140;
/// Only so many tokens of a line are compared one by one.
const MOST_MARKS: usize = 24;

#[derive(Clone, Copy)]
struct Mark {
    hash: u32,
    /// A real's first six digits and their power of ten.
    real: Option<(i32, i16)>,
}

pub(super) struct Sketch {
    exact: u64,
    /// With only three digits of each real, so that rounding seldom changes it.
    pub(super) close: u64,
    /// With the words and integers alone.
    pub(super) frame: u64,
    marks: Box<[Mark]>,
}

impl Sketch {
    pub(super) fn of_text(text: &str) -> Self {
        let mut all = Vec::new();
        tokens::words(text, 0..text.len(), &mut all);
        Self::new(text, &all)
    }

    pub(super) fn new(line: &str, tokens: &[Token]) -> Self {
        let ([mut exact, mut close, mut frame], mut marks) = ([0; 3], Vec::with_capacity(tokens.len().min(MOST_MARKS)));
        for token in tokens {
            let number = (token.kind == Kind::Number).then(|| Printed::parse(token.of(line))).flatten();
            let normal = number.map(|number| number.normal());
            let hash = normal.map_or_else(|| text_hash(token.of(line)), |it| mixed(mixed(0, it.0 as u64), it.1 as u64));
            let real = normal.filter(|_| number.is_some_and(|number| number.is_real));
            let real = real.map(|(digits, power)| ((digits / 10_i64.pow(12)) as i32, power as i16));
            exact = mixed(exact, hash);
            close = mixed(
                close,
                real.map_or(hash, |(digits, power)| mixed(mixed(0, (digits / 1000) as u64), power as u64)),
            );
            frame = mixed(frame, if real.is_some() { 1 } else { hash });
            marks.extend((marks.len() < MOST_MARKS).then_some(Mark { hash: (hash >> 32) as u32, real }));
        }
        Self { exact, close, frame, marks: marks.into() }
    }

    /// Two such lines are often close by chance.
    pub(super) fn is_one_real(&self) -> bool {
        matches!(*self.marks, [Mark { real: Some(_), .. }])
    }

    /// What it costs to pair two lines.
    pub(super) fn distance(&self, other: &Self) -> u32 {
        if self.exact == other.exact {
            return 0;
        }
        let (own, others) = (&self.marks, &other.marks);
        let longest = own.len().max(others.len()).max(1) as u32;
        // In hundredths of a token.
        let apart = |(a, b): (&Mark, &Mark)| match a.real.zip(b.real) {
            _ if a.hash == b.hash => 0,
            Some((a, b)) if a.1 == b.1 && a.0.abs_diff(b.0) < 1000 => 1 + (1 + a.0.abs_diff(b.0)).ilog2(),
            Some(_) => 80,
            None => 100,
        };
        let mut sum: u32 = own.iter().zip(others).map(apart).sum();
        if own.len() != others.len() {
            let from_the_end = own.iter().rev().zip(others.iter().rev()).map(apart).sum();
            sum = sum.min(from_the_end) + 100 * own.len().abs_diff(others.len()) as u32;
        }
        match sum {
            ROUGHLY..80 if self.is_one_real() && other.is_one_real() => BY_CHANCE + sum,
            ..80 => 1 + sum / 2,
            _ => CHANGED.0 + CHANGED.1 * sum / (100 * longest),
        }
    }
}

/// Unlike the hashers of maps, this is the same on every platform. The alignment depends on it.
fn mixed(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn text_hash(text: &str) -> u64 {
    text.bytes().fold(0, |hash, byte| mixed(hash, byte.into()))
}
