//! Seeded random FORMATs, with values to write and records to read. They keep clear of the deliberate differences.

use std::cmp::Ordering;

use fastrand::Rng;

use super::differential::Case;

pub fn cases(seed: u64, count: usize) -> Vec<Case> {
    let mut random = Random(Rng::with_seed(seed));
    let case = |index| match index % 9 {
        0 | 1 => random.write(0, true),
        2 | 3 => random.write(3, true),
        4 => random.read_back(),
        5 | 6 => random.read_field(),
        7 => random.tabbed(),
        _ => random.read_list(),
    };
    (0..count).map(case).collect()
}

/// A part of a FORMAT, and the types that one pass through it transfers.
#[derive(Default)]
struct Part {
    text: String,
    types: String,
}

struct Random(Rng);

impl Random {
    /// Draws 32 bits on any platform.
    fn between(&mut self, least: usize, most: usize) -> usize {
        self.0.u32(least as u32..=most as u32) as usize
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.between(0, choices.len() - 1)]
    }

    fn letters(&mut self, alphabet: &str, least: usize, most: usize) -> String {
        let count = self.between(least, most);
        (0..count).map(|_| char::from(alphabet.as_bytes()[self.between(0, alphabet.len() - 1)])).collect()
    }

    fn digits(&mut self, least: usize, most: usize) -> String {
        let alphabet = self.pick(&["0123456789", "0123456789", "95", "05"]);
        self.letters(alphabet, least, most)
    }

    fn descriptor(&mut self) -> Part {
        let (width, real) = (self.between(1, 14), self.pick(&["r", "r", "s"]));
        let decimals = self.between(0, width.min(8));
        let (long, some) = (width + 5, decimals.max(1));
        let (text, letter) = match self.between(0, 11) {
            0 | 1 => (format!("I{width}"), "i"),
            2 => (format!("I{width}.{decimals}"), "i"),
            3..=5 => (format!("F{width}.{decimals}"), real),
            6 => (format!("{}{long}.{some}", self.pick(&["E", "D"])), real),
            7 => (format!("{}{long}.{some}E{}", self.pick(&["E", "G"]), self.between(1, 4)), real),
            8 | 9 => (format!("{}{long}.{some}", self.pick(&["E", "G", "G"])), real),
            10 => (format!("L{width}"), "l"),
            _ => (if self.0.bool() { "A".into() } else { format!("A{width}") }, "a"),
        };
        Part { text, types: letter.into() }
    }

    fn control(&mut self, has_literals: bool) -> String {
        let count = self.between(1, 12);
        match self.between(0, if has_literals { 8 } else { 6 }) {
            0 => format!("{count}X"),
            1 => format!("TR{count}"),
            2 => "/".into(),
            3 => self.pick(&[":", "2/"]).into(),
            4 => self.pick(&["SP", "SS", "S"]).into(),
            5 => self.pick(&["BN", "BZ"]).into(),
            6 => self.pick(&["0P", "1P", "1P", "2P", "-1P", "3P"]).into(),
            7 => self.pick(&["'N='", "'IT''S'", "' '", "'(,)'"]).into(),
            _ => self.pick(&["1H1", "3HA B", "2H),"]).into(),
        }
    }

    /// A list with a descriptor in it, and the types from its last group on, where reversion begins.
    fn list(&mut self, depth: usize, has_literals: bool) -> (Part, String) {
        let (mut items, mut types, mut reversion) = (Vec::new(), String::new(), 0);
        while types.is_empty() || (depth > 0 && items.len() < 5 && self.between(0, 2) > 0) {
            let repeat = self.between(0, 3).max(1);
            let part = match self.between(0, 5) {
                0 | 1 => Part { text: self.control(has_literals), ..Part::default() },
                2 if depth > 1 => {
                    reversion = types.len();
                    let (inner, _) = self.list(depth - 1, has_literals);
                    Part { text: format!("({})", inner.text), ..inner }
                }
                _ => self.descriptor(),
            };
            types += &part.types.repeat(repeat);
            items.push(if repeat > 1 && !part.types.is_empty() { format!("{repeat}{}", part.text) } else { part.text });
        }
        (Part { text: items.join(","), types: types.clone() }, types.split_off(reversion))
    }

    /// Any value but one such as 9.95, which is where G changes its number of decimals.
    fn value(&mut self, letter: char) -> String {
        loop {
            let value = self.any_value(letter);
            let digits = value.split('E').next().unwrap().replace(['-', '.'], "");
            let nines = digits.trim_matches('0').strip_suffix("95");
            if !nines.is_some_and(|nines| nines.bytes().all(|digit| digit == b'9')) {
                return value;
            }
        }
    }

    fn any_value(&mut self, letter: char) -> String {
        let sign = self.pick(&["", "", "-"]);
        match letter {
            'i' => format!("{sign}{}", self.digits(1, 7)),
            'l' => self.pick(&["T", "F"]).into(),
            'a' => self.letters("AB c1", 1, 8),
            _ => match self.between(0, 19) {
                0 => format!("{sign}{}", self.pick(&["0", "0", "1", "0.5", "0.1", "Inf"])),
                1 => format!(
                    "{sign}1.{}E{}",
                    self.digits(0, 5),
                    self.0.i32(if letter == 'r' { -300..300 } else { -37..37 })
                ),
                2..=5 => format!("{sign}0.{}E{}", self.digits(1, 9), self.0.i32(-6..9)),
                _ => format!("{sign}{}.{}", self.digits(1, 4), self.digits(0, 4)),
            },
        }
    }

    fn write(&mut self, depth: usize, has_literals: bool) -> Case {
        let (part, reversion) = self.list(depth, has_literals);
        let count = self.between(1, if depth == 0 { 2 } else { 9 });
        let types: String = part.types.chars().chain(reversion.chars().cycle()).take(count).collect();
        let values: Vec<_> = types.chars().map(|letter| self.value(letter)).collect();
        Case { op: 'W', format: format!("({})", part.text), types, input: values.join("|") }
    }

    /// Reads what the same FORMAT wrote, perhaps with a column blanked or the last record short.
    fn read_back(&mut self) -> Case {
        let case = self.write(3, false);
        let mut input = case.ours().replace('*', "1");
        let column = self.between(0, input.len().max(1) - 1);
        let whole = input.clone();
        match self.between(0, 3) {
            0 if input.len() > 1 => input.replace_range(column..=column, " "),
            1 => input.truncate(input.len().saturating_sub(self.between(1, 4))),
            _ => {}
        }
        let has_lone_sign = input.split([' ', '|']).any(|word| word.ends_with(['+', '-']));
        Case { op: 'R', input: if has_lone_sign { whole } else { input }, ..case }
    }

    /// Integers anywhere on a full card, with one move before each.
    fn tabbed(&mut self) -> Case {
        let (mut items, mut column) = (Vec::new(), 0);
        for _ in 0..self.between(1, 5) {
            let (target, width) = (self.between(0, 30), self.between(1, 8));
            let step = match target.cmp(&column) {
                Ordering::Less if self.0.bool() => format!("TL{}", column - target),
                Ordering::Greater if self.0.bool() => format!("TR{}", target - column),
                _ => format!("T{}", target + 1),
            };
            items.push(format!("{step},I{width}"));
            column = target + width;
        }
        let (format, types) = (format!("({})", items.join(",")), "i".repeat(items.len()));
        if self.0.bool() {
            return Case { op: 'R', format, types, input: self.letters("0123456789 ", 40, 40) };
        }
        let values: Vec<_> = items.iter().map(|_| self.value('i')).collect();
        Case { op: 'W', format, types, input: values.join("|") }
    }

    fn spelling(&mut self, is_real: bool) -> String {
        let sign = self.pick(&["", "", "-", "+"]);
        let number = match self.between(0, 2) {
            1 if is_real => format!("{}.{}", self.digits(1, 3), self.digits(0, 4)),
            2 if is_real => format!("{}.{}", self.digits(0, 3), self.digits(1, 4)),
            _ => self.digits(1, 6),
        };
        let mark = self.pick(&["E", "D", "e", "E+", "E-", "d-", "+", "-"]);
        let exponent =
            if is_real && self.between(0, 2) == 0 { format!("{mark}{}", self.between(0, 12)) } else { "".into() };
        format!("{sign}{number}{exponent}")
    }

    /// A number as people punch it: anywhere in its field, and now and then spoiled.
    fn read_field(&mut self) -> Case {
        let types = self.pick(&["i", "r", "r", "s"]);
        let mut input = self.spelling(types != "i");
        if self.between(0, 2) == 0 {
            let (column, stray) =
                (self.between(input.len().min(2), input.len()), self.pick(&[" ", " ", " ", ",", "O", "*"]));
            input.insert_str(column, stray);
        }
        input = format!("{}{input}{}", self.letters(" ", 0, 3), self.letters(" ", 0, 2));
        let width = input.len() + self.between(0, 2);
        let descriptor = match types {
            "i" => format!("I{width}"),
            _ => format!("{}{width}.{}", self.pick(&["F", "E", "D", "G"]), self.between(1, 4)),
        };
        let modes = [self.pick(&["", "BN,", "BZ,"]), self.pick(&["", "", "2P,", "-1P,"])].concat();
        Case { op: 'R', format: format!("({modes}{descriptor})"), types: types.into(), input }
    }

    fn read_list(&mut self) -> Case {
        let (mut types, mut input) = (String::new(), self.letters(" ", 0, 2));
        for _ in 0..self.between(1, 5) {
            let (letter, repeat) =
                (self.pick(&["i", "i", "r", "r", "s", "l", "a"]), self.between(0, 5).saturating_sub(2));
            let constant = match letter {
                _ if self.between(0, 7) == 0 => String::new(),
                "l" => self.pick(&["T", "F", ".TRUE.", ".false."]).into(),
                "a" => self.pick(&["'A B'", "'IT''S'", "'1,2/3 4 5'", "''"]).into(),
                _ => self.spelling(letter != "i"),
            };
            let count = if repeat > 0 { format!("{repeat}*") } else { String::new() };
            let is_null = count.is_empty() && constant.is_empty();
            let is_closed = input.trim_end_matches([' ', '|']).ends_with(',') || types.is_empty();
            let gap = if is_null {
                if is_closed { "," } else { ",," }
            } else {
                self.pick(&[" ", "  ", ",", ", ", " , ", "|", ",|", " | ", " /"])
            };
            input += &[&count, &constant, gap].concat();
            types += &letter.repeat(repeat.max(1));
        }
        Case { op: 'L', format: "*".into(), types, input }
    }
}
