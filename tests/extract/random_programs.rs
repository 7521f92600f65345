//! Seeded random input parts of programs, each with data that suits it.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer(usize),
    Real(usize),
    Logical,
    Character(usize),
}

pub struct Variable {
    pub name: String,
    pub kind: Type,
    pub bounds: Vec<(i64, i64)>,
}

/// What no data is, so that the compiled program can tell which elements it has read.
pub const UNSET: i64 = -99;

pub struct Case {
    random: Rng,
    is_binary: bool,
    pub variables: Vec<Variable>,
    pub declarations: Vec<String>,
    pub statements: Vec<(Option<u32>, String)>,
    pub records: Vec<Vec<u8>>,
    labels: u32,
}

/// A descriptor's text, its width and its decimals.
type Field = (String, usize, usize);

impl Case {
    pub fn new(seed: u64, is_binary: bool) -> Self {
        let (variables, declarations, statements, records) = Default::default();
        let mut case =
            Self { random: Rng::with_seed(seed), is_binary, variables, declarations, statements, records, labels: 0 };
        case.declarations
            .extend(["IMPLICIT REAL*8 (D), INTEGER*2 (H)".into(), "PARAMETER (MOST = 3*4, LESS = MOST/2 - 1)".into()]);
        for _ in 0..case.random.usize(1..6) {
            match case.random.usize(..6) {
                5 => case.defaults(),
                0 => case.scalars(),
                1 => case.vectors(),
                2 => case.matrix(),
                3 => case.until_zero(),
                _ => case.optional(),
            }
        }
        if case.random.bool() {
            case.until_end();
        }
        case
    }

    fn label(&mut self) -> u32 {
        self.labels += 10;
        self.labels
    }

    fn say(&mut self, statement: String) {
        self.statements.push((None, statement));
    }

    fn kind(&mut self) -> Type {
        let kinds = [Type::Integer(2), Type::Integer(4), Type::Integer(8), Type::Real(4), Type::Real(8)];
        if self.random.usize(..6) == 0 {
            Type::Character(self.random.usize(1..9))
        } else {
            kinds[self.random.usize(..5)]
        }
    }

    /// Declares a variable in one of the ways that there are. A last subscript of 12 or 5 is a constant's.
    fn declare(&mut self, kind: Type, bounds: &[(i64, i64)]) -> String {
        let letter = match kind {
            Type::Integer(2) => Some('H'),
            Type::Integer(4) => Some('N'),
            Type::Real(4) => Some('X'),
            Type::Real(8) => Some('D'),
            _ => None,
        };
        let letter = letter.filter(|_| self.random.bool());
        let name = format!("{}{}", letter.unwrap_or('V'), self.variables.len());
        let spelt = |&(first, last): &(i64, i64)| {
            let last = [(12, "MOST"), (5, "LESS")]
                .iter()
                .find(|named| named.0 == last)
                .map_or(last.to_string(), |named| named.1.into());
            if first == 1 { last } else { format!("{first}:{last}") }
        };
        let shape = if bounds.is_empty() {
            String::new()
        } else {
            format!("({})", bounds.iter().map(spelt).collect::<Vec<_>>().join(", "))
        };
        let word = match kind {
            Type::Real(8) if self.random.bool() => "DOUBLE PRECISION".into(),
            Type::Integer(size) if self.random.bool() => format!("INTEGER(KIND={size})"),
            Type::Integer(size) => format!("INTEGER*{size}"),
            Type::Real(size) => format!("REAL*{size}"),
            Type::Logical => "LOGICAL".into(),
            Type::Character(length) => format!("CHARACTER*{length}"),
        };
        let is_apart = letter.is_some() || self.random.bool();
        self.declarations
            .extend(letter.is_none().then(|| format!("{word} {name}{}", if is_apart { "" } else { &shape })));
        if is_apart && !bounds.is_empty() {
            let block = format!("COMMON /B{}{}/", self.random.u32(..), name);
            self.declarations.push(format!("{} {name}{shape}", if self.random.bool() { "DIMENSION" } else { &block }));
        }
        self.variables.push(Variable { name: name.clone(), kind, bounds: bounds.to_vec() });
        name
    }

    fn field(&mut self, kind: Type) -> Field {
        let (width, decimals) = (self.random.usize(9..26), self.random.usize(..5));
        match kind {
            Type::Integer(_) if self.random.usize(..8) == 0 => (format!("G{width}.0"), width, 0),
            Type::Integer(_) => (format!("I{}", width - 4), width - 4, 0),
            Type::Real(_) => {
                (format!("{}{width}.{decimals}", self.random.choice(['F', 'E', 'D', 'G']).unwrap()), width, decimals)
            }
            Type::Logical => ("L3".into(), 3, 0),
            Type::Character(length) if self.random.bool() => ("A".into(), length, 0),
            Type::Character(_) => (format!("A{}", decimals + 2), decimals + 2, 0),
        }
    }

    /// A value in at most `width` columns.
    fn spelling(&mut self, kind: Type, width: usize) -> String {
        let random = &mut self.random;
        let sign = *random.choice(&["", "", "-", "+"]).unwrap();
        let mut digits = |most: usize| (0..random.usize(1..=most)).map(|_| random.char('0'..='8')).collect::<String>();
        match kind {
            Type::Integer(size) => format!("{sign}{}", digits((width - 1).min(2 * size))),
            Type::Real(_) => {
                let (whole, fraction, power) = (digits(2), digits(width - 8), digits(1));
                let forms = [
                    format!("{whole}.{fraction}"),
                    format!("{whole}{fraction}"),
                    format!(".{fraction}E-{power}"),
                    format!("{whole}.{fraction}D+0{power}"),
                    format!("{whole}.+{power}"),
                ];
                format!("{sign}{}", forms[random.usize(..forms.len())])
            }
            Type::Logical => random.choice(["T", "F", ".T.", "f"]).unwrap().into(),
            Type::Character(_) => (0..width)
                .map(|at| if at > 0 && random.usize(..5) == 0 { ' ' } else { random.alphanumeric() })
                .collect(),
        }
    }

    fn bytes(&mut self, kind: Type, fixed: Option<i64>) -> Vec<u8> {
        let real = (self.random.f64() - 0.5) * 10_f64.powi(self.random.i32(-5..9));
        match kind {
            Type::Integer(size) => {
                fixed.unwrap_or(self.random.i64(0..1 << 14) << (8 * size - 16)).to_le_bytes()[..size].into()
            }
            Type::Real(4) => (real as f32).to_le_bytes().into(),
            Type::Real(_) => real.to_le_bytes().into(),
            Type::Logical => u32::from(self.random.bool()).to_le_bytes().into(),
            Type::Character(length) => self.spelling(kind, length).into(),
        }
    }

    /// How a READ edits a list that goes through these types again and again: its specifier, and its fields if it has any.
    fn editing(&mut self, cycle: &[Type]) -> (String, Vec<Field>) {
        if self.is_binary || self.random.usize(..4) == 0 {
            return (if self.is_binary { "" } else { ", *" }.into(), Vec::new());
        }
        let fields: Vec<Field> = cycle.iter().map(|&kind| self.field(kind)).collect();
        let times = self.random.usize(1..4);
        let format = format!(
            "({times}({}))",
            fields.iter().map(|field| format!("1X,{}", field.0)).collect::<Vec<_>>().join(", ")
        );
        let specifier = match self.random.usize(..3) {
            0 => format!("'{format}'"),
            1 => {
                let label = self.label();
                self.statements.push((Some(label), format!("FORMAT {format}")));
                label.to_string()
            }
            _ => {
                let name = self.declare(Type::Character(120), &[]);
                self.say(format!("READ (10, '(A)') {name}"));
                self.records.push(format.into());
                format!("FMT={name}")
            }
        };
        (format!(", {specifier}"), fields.iter().cycle().take(times * cycle.len()).cloned().collect())
    }

    /// Adds the records of one READ. A value is random unless it is given.
    fn punch(&mut self, fields: &[Field], values: &[(Type, Option<i64>)]) {
        let mut record = Vec::new();
        for (index, &(kind, fixed)) in values.iter().enumerate() {
            let is_odd = fixed.is_none() && kind != Type::Logical && self.random.usize(..12) == 0;
            if self.is_binary {
                record.extend(self.bytes(kind, fixed));
            } else if fields.is_empty() {
                let text = fixed.map_or_else(|| self.spelling(kind, 12), |whole| whole.to_string());
                let text = if matches!(kind, Type::Character(_)) { format!("'{text}'") } else { text };
                let text = if is_odd {
                    "1*".into()
                } else if self.random.usize(..9) == 0 {
                    format!("1*{text}")
                } else {
                    text
                };
                record.extend(format!("{text}{}", self.random.choice([" ", ",", " , ", "   "]).unwrap()).bytes());
                if index + 1 < values.len() && self.random.usize(..4) == 0 {
                    self.records.push(std::mem::take(&mut record));
                }
            } else {
                if index > 0 && index % fields.len() == 0 {
                    self.records.push(std::mem::take(&mut record));
                }
                let width = fields[index % fields.len()].1;
                let text = fixed.map_or_else(|| self.spelling(kind, width), |whole| whole.to_string());
                let text = if is_odd { String::new() } else { text };
                let is_left = self.random.usize(..6) == 0;
                record.extend(if is_left { format!("#{text:<width$}") } else { format!("#{text:>width$}") }.bytes());
            }
        }
        if self.is_binary && self.random.usize(..4) == 0 {
            record.extend(b"never read");
        }
        self.records.push(record);
    }

    /// Reads a new variable, which gets this value.
    fn count(&mut self, value: i64) -> String {
        let (name, (specifier, fields)) = (self.declare(Type::Integer(4), &[]), self.editing(&[Type::Integer(4)]));
        self.say(format!("READ (10{specifier}) {name}"));
        self.punch(&fields, &[(Type::Integer(4), Some(value))]);
        name
    }

    fn scalars(&mut self) {
        let kinds: Vec<Type> = (0..self.random.usize(1..5))
            .map(|_| if self.random.usize(..6) == 0 { Type::Logical } else { self.kind() })
            .collect();
        let names: Vec<String> = kinds.iter().map(|&kind| self.declare(kind, &[])).collect();
        let (specifier, fields) = self.editing(&kinds);
        self.say(format!(
            "READ (UNIT=10{}) {}",
            specifier.replacen(", ", ", FMT=", 1).replace("FMT=FMT=", "FMT="),
            names.join(", ")
        ));
        self.punch(&fields, &kinds.iter().map(|&kind| (kind, None)).collect::<Vec<_>>());
    }

    fn vectors(&mut self) {
        let (first, last, step) = (self.random.i64(-1..3), self.random.i64(0..13), self.random.i64(1..4));
        let (count, kinds) = (self.count(last), (0..self.random.usize(1..4)).map(|_| self.kind()).collect::<Vec<_>>());
        let items: Vec<String> = kinds.iter().map(|&kind| self.declare(kind, &[(first.min(1), 12)]) + "(I)").collect();
        let range =
            if self.random.bool() { format!("{first}, {count}, {step}") } else { format!("{count}, {first}, -{step}") };
        let (specifier, fields) = self.editing(&kinds);
        self.say(format!("READ (10{specifier}) ({}, I = {range})", items.join(", ")));
        let passes = ((last - first + step) / step).max(0) as usize;
        self.punch(
            &fields,
            &kinds.iter().map(|&kind| (kind, None)).cycle().take(passes * kinds.len()).collect::<Vec<_>>(),
        );
    }

    fn matrix(&mut self) {
        let (order, kind) = (self.random.usize(1..6), self.kind());
        let (count, name) = (self.count(order as i64), self.declare(kind, &[(1, 5), (1, 6)]));
        let (specifier, fields) = self.editing(&[kind]);
        let (list, sizes) = match self.random.usize(..7) {
            0 => (name, vec![30]),
            1 => (format!("(({name}(I,J), I = 1, {count}), J = 1, {count})"), vec![order * order]),
            2 => (format!("({name}(I,I), I = 1, {count}), {name}(1,6)"), vec![order + 1]),
            3 => (format!("{name}(1:{count}, 2:6:2)"), vec![3 * order]),
            4 => (format!("({name}({count} + 1 - J, MOD(7*J, 6) + 1), J = 1, {count})"), vec![order]),
            shape => {
                let label = self.label();
                self.say(format!("DO {label} I = 1, {count}"));
                let last = if shape == 5 { "I" } else { &count };
                self.statements.push((Some(label), format!("READ (10{specifier}) ({name}(I,J), J = 1, {last})")));
                (1..=order)
                    .for_each(|row| self.punch(&fields, &vec![(kind, None); if shape == 5 { row } else { order }]));
                return;
            }
        };
        self.say(format!("READ (10{specifier}) {list}"));
        sizes.into_iter().for_each(|size| self.punch(&fields, &vec![(kind, None); size]));
    }

    /// Reads an array, and then gives constants to some of its elements and to a scalar.
    fn defaults(&mut self) {
        let kind = self.random.choice([Type::Integer(4), Type::Real(4), Type::Real(8)]).unwrap();
        let (array, scalar) = (self.declare(kind, &[(1, 5)]), self.declare(kind, &[]));
        let (specifier, fields) = self.editing(&[kind]);
        self.say(format!("READ (10{specifier}) {array}"));
        self.punch(&fields, &[(kind, None), (kind, None), (kind, None), (kind, None), (kind, Some(7))]);
        for target in [scalar, format!("{array}({})", self.random.usize(3..6))] {
            let (whole, quarters) = (self.random.i32(-98..99), 25 * self.random.u8(..4));
            let fraction = if kind == Type::Integer(4) { String::new() } else { format!(".{quarters}") };
            self.say(format!("{target} = {whole}{fraction}"));
        }
    }

    fn until_zero(&mut self) {
        let (kinds, again, done) = ([Type::Integer(4), self.kind()], self.label(), self.label());
        let [count, index] = [(); 2].map(|()| self.declare(Type::Integer(4), &[]));
        let (keys, values) = (self.declare(Type::Integer(8), &[(1, 12)]), self.declare(kinds[1], &[(1, 12)]));
        let (specifier, fields) = self.editing(&kinds);
        self.say(format!("{count} = 0"));
        self.statements.push((Some(again), format!("READ (10{specifier}) {index}, {values}({count} + 1)")));
        let tests = [
            format!("IF ({index} .EQ. 0) GO TO {done}"),
            format!("IF (.NOT. ({index} > 0 .OR. {count} < 0)) GOTO {done}"),
        ];
        let test = self.random.choice(tests).unwrap();
        self.say(test);
        self.say(format!("{count} = {count} + 1"));
        self.say(format!("{keys}({count}) = -{index}**2/3 + MAX({count}, 4)*(2 - {index})"));
        self.say(format!("GO TO {again}"));
        self.statements.push((Some(done), "CONTINUE".into()));
        for left in (0..self.random.i64(1..12)).rev() {
            self.punch(&fields, &[(kinds[0], Some(left * 37)), (kinds[1], None)]);
        }
    }

    fn optional(&mut self) {
        let choice = self.random.i64(0..3);
        let flag = self.count(choice);
        let (kind, skip) = (self.kind(), if self.is_binary { "READ (10)" } else { "READ (10, *)" });
        let (name, (specifier, fields)) = (self.declare(kind, &[]), self.editing(&[kind]));
        let lines = [
            format!("IF ({flag} .EQ. 1) THEN"),
            format!("READ (10{specifier}) {name}"),
            format!("ELSE IF ({flag} .GE. 2) THEN"),
            skip.into(),
            "END IF".into(),
        ];
        lines.into_iter().for_each(|line| self.say(line));
        (0..choice.min(1)).for_each(|_| self.punch(&fields, &[(kind, None)]));
    }

    fn until_end(&mut self) {
        let (kind, last, done) = (self.kind(), self.label(), self.label());
        let (name, count) = (self.declare(kind, &[(1, 12)]), self.declare(Type::Integer(4), &[]));
        let (specifier, fields) = self.editing(&[kind]);
        self.say(format!("DO {last}, K = 1, MOST"));
        self.say(format!("READ (10{specifier}, END={done}) {name}(K)"));
        self.statements.push((Some(last), "CONTINUE".into()));
        self.statements.push((Some(done), format!("{count} = K - 1")));
        (0..self.random.usize(..9)).for_each(|_| self.punch(&fields, &[(kind, None)]));
    }
}

/// Statements as the lines of a file, broken at random places, with comments and in fixed form with sequence numbers.
pub fn lines(statements: &[(Option<u32>, String)], is_fixed: bool, random: &mut Rng) -> String {
    let mut text = String::new();
    for (label, statement) in statements {
        let statement = if random.usize(..4) == 0 { statement.to_lowercase() } else { statement.clone() };
        let (mut start, mut rest) = (label.map_or(String::new(), |label| label.to_string()), statement.as_str());
        let mut mark = ' ';
        loop {
            let (part, after) = rest.split_at(rest.len().min(random.usize(10..67)));
            text += &match (is_fixed, after.is_empty()) {
                (true, _) if random.bool() => {
                    let number = random.u32(10..99);
                    let tails = [format!("OLD000{number}"), format!("10/12/{number}"), format!("*V2+.{number}0")];
                    format!("{start:5}{mark}{part:66}{}\n", random.choice(tails).unwrap())
                }
                (true, _) => format!("{start:>5}{mark}{part}\n"),
                (false, true) => format!("{start} {mark}{part} ! it's (done\n"),
                (false, false) => format!("{start} {mark}{part}&\n"),
            };
            if random.usize(..8) == 0 {
                text += if is_fixed { "C     READ (10,*) 'NOTHING\n" } else { "  ! read (10,*) 'nothing\n" };
            }
            if after.is_empty() {
                break;
            }
            (start, rest, mark) =
                (String::new(), after, if is_fixed { random.choice(['1', '*', '$', '&']).unwrap() } else { '&' });
        }
    }
    text
}
