//! FORMAT specifications, parsed into a flat list of operations.

use std::fmt;
use std::str::FromStr;

use nom::branch::alt;
use nom::bytes::complete::tag_no_case;
use nom::character::complete::{char, multispace0, one_of, satisfy};
use nom::combinator::{opt, value};
use nom::multi::fold_many1;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use crate::fortran::fault::{Cause, Fault};
use crate::support::keyword::keywords;

const MAX_TEXT: usize = 10_000;
const MAX_REPEAT: usize = 10_000_000;
const MAX_WIDTH: usize = 32_767;
const MAX_SCALE: usize = 127;
/// Bounds the work between two values, which `(9999(9999(1X)),I5)` would otherwise make endless.
const MAX_IDLE_STEPS: usize = 10_000;
pub(super) const MAX_DEPTH: usize = 16;

/// What a blank after the first digit of a number means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Blanks {
    /// Nothing, as under BN: "42   " is 42.
    #[default]
    Null,
    /// A zero, as under BZ and in FORTRAN 66: "42   " is 42000.
    Zero,
}

keywords!(Blanks { Null => "null bn ignore", Zero => "zero bz" });

/// What a FORMAT counts in a file of UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ColumnUnit {
    /// Bytes, as every compiler does.
    Bytes,
    /// Characters, as in a file that was converted from an older encoding.
    Characters,
}

keywords!(ColumnUnit { Bytes => "bytes byte", Characters => "characters character" });

/// A descriptor that transfers a value. One without a width has width 0. The letter of ES is S, and that of EN is N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Descriptor {
    pub(super) letter: char,
    pub(super) width: usize,
    /// The `m` of `Iw.m` or the `d` of `Fw.d`.
    pub(super) digits: Option<usize>,
    /// The `e` of `Ew.dEe`.
    pub(super) exponent: Option<usize>,
}

impl Descriptor {
    pub(super) fn decimals(self) -> usize {
        self.digits.unwrap_or(0)
    }

    pub(super) fn is_real(self) -> bool {
        matches!(self.letter, 'F' | 'E' | 'D' | 'G' | 'S' | 'N')
    }

    pub(super) fn radix(self) -> Option<u32> {
        match self.letter {
            'I' => Some(10),
            'Z' => Some(16),
            'O' => Some(8),
            'B' => Some(2),
            _ => None,
        }
    }

    pub(super) fn mismatch(self, wanted: &str) -> Cause {
        Cause::Format(format!("the FORMAT has {self} where {wanted} is needed"))
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if matches!(self.letter, 'S' | 'N') { "E" } else { "" }, self.letter)?;
        let width = (self.width > 0).then_some(self.width);
        for (mark, number) in [("", width), (".", self.digits), ("E", self.exponent)] {
            if let Some(number) = number {
                write!(f, "{mark}{number}")?;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Control {
    Right(usize),
    Left(usize),
    /// Go to a column, counted from 0.
    Column(usize),
    Records(usize),
    Colon,
    /// `$`, which keeps a WRITE from ending its record.
    Hold,
    Plus(bool),
    Scale(i32),
    Blanks(Blanks),
    Literal(Vec<u8>),
}

impl Control {
    /// The column that a READ is at after it.
    #[inline]
    pub(super) fn moved(&self, column: usize) -> usize {
        match self {
            Self::Right(columns) => column.saturating_add(*columns),
            Self::Left(columns) => column.saturating_sub(*columns),
            Self::Column(column) => *column,
            // Skipping it lets one FORMAT serve for writing and for reading back.
            Self::Literal(text) => column.saturating_add(text.len()),
            _ => column,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Op {
    Data(usize, Descriptor),
    Control(Control),
    Open(usize),
    Close,
}

/// A parsed FORMAT, such as `(2I5,F8.2)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Format {
    text: String,
    pub(super) ops: Vec<Op>,
    /// Where control goes back to when values remain at the last parenthesis, if a descriptor follows it.
    pub(super) reversion: Option<usize>,
    /// About the most columns and steps that one value can take.
    pub(in crate::fortran) effort: usize,
}

impl Format {
    fn descriptors(&self) -> impl Iterator<Item = Descriptor> {
        self.ops.iter().filter_map(|op| if let Op::Data(_, descriptor) = op { Some(*descriptor) } else { None })
    }

    /// The FORMAT that a text begins with. As in Fortran, whatever follows its last parenthesis does not count, and a
    /// field may lack its width.
    pub(in crate::fortran) fn of_program(text: &str) -> Result<Self, Fault> {
        Self::parse(&text[..text.floor_char_boundary(MAX_TEXT)], true)
    }

    pub(in crate::fortran) fn has_literals(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Control(Control::Literal(_))))
    }

    /// The same with other text in its first literals, as a READ of FORTRAN 66 left it.
    pub(in crate::fortran) fn with_literals(&self, texts: &[Vec<u8>]) -> Self {
        let mut changed = self.clone();
        let literals = changed
            .ops
            .iter_mut()
            .filter_map(|op| if let Op::Control(Control::Literal(it)) = op { Some(it) } else { None });
        literals.zip(texts).for_each(|(literal, text)| literal.clone_from(text));
        changed
    }

    pub(crate) fn has_reals(&self) -> bool {
        self.descriptors().any(Descriptor::is_real)
    }

    /// Whether it transfers numbers, and nothing else.
    pub(crate) fn is_numeric(&self) -> bool {
        self.descriptors().next().is_some() && self.descriptors().all(|field| !matches!(field.letter, 'A' | 'L'))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl FromStr for Format {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        Self::parse(text, false)
    }
}

impl Format {
    fn parse(text: &str, is_of_program: bool) -> Result<Self, Fault> {
        let fault = |rest: &str, cause: String| {
            let position = text[..text.len() - rest.trim_start().len()].chars().count() + 1;
            Cause::Format(format!("at character {position} of the FORMAT: {cause}")).nowhere()
        };
        within("a FORMAT's length", text.len(), MAX_TEXT).map_err(|cause| Cause::Format(cause).nowhere())?;
        let (mut rest, _) = symbol('(')(text).map_err(|_| fault(text, "it must begin with (".into()))?;
        let mut builder = Builder { groups: vec![Group::default()], is_of_program, ..Builder::default() };
        while !builder.groups.is_empty() {
            let (after, op) = item(rest).map_err(|_| fault(rest, expectation(rest)))?;
            builder.push(op).map_err(|cause| fault(rest, cause))?;
            rest = symbol(',')(after).map_or(after, |(after, _)| after);
        }
        if !is_of_program && !rest.trim().is_empty() {
            return Err(fault(rest, "text follows the last parenthesis".into()));
        }
        let repeats = builder.ops[builder.last_group..].iter().any(|op| matches!(op, Op::Data(..)));
        let (reversion, effort) = (repeats.then_some(builder.last_group), builder.effort);
        Ok(Self { text: text.trim().to_owned(), reversion, effort, ops: builder.ops })
    }
}

fn expectation(rest: &str) -> String {
    match rest.trim() {
        "" => "a closing parenthesis is missing".into(),
        rest => format!("no edit descriptor begins {:?}", rest.chars().take(12).collect::<String>()),
    }
}

#[derive(Default)]
struct Group {
    repeat: usize,
    idle_steps: usize,
    has_data: bool,
}

/// Checks the limits as the operations arrive.
#[derive(Default)]
struct Builder {
    ops: Vec<Op>,
    groups: Vec<Group>,
    last_group: usize,
    effort: usize,
    is_of_program: bool,
}

impl Builder {
    fn push(&mut self, op: Op) -> Result<(), String> {
        let (steps, has_data) = match &op {
            Op::Data(repeat, descriptor) => {
                positive("a repeat count", *repeat, MAX_REPEAT)?;
                check_descriptor(*descriptor, self.is_of_program)?;
                self.effort = self.effort.max(descriptor.width.max(descriptor.decimals()));
                (0, true)
            }
            Op::Control(Control::Hold) if !self.is_of_program => return Err("a record must end".into()),
            Op::Control(Control::Right(0)) if self.is_of_program => (1, false),
            Op::Control(control) => (check_control(control)?, false),
            Op::Open(repeat) => {
                positive("a repeat count", *repeat, MAX_REPEAT)?;
                within("the depth of parentheses", self.groups.len(), MAX_DEPTH)?;
                if self.groups.len() == 1 {
                    self.last_group = self.ops.len();
                }
                self.groups.push(Group { repeat: *repeat, ..Group::default() });
                (1, false)
            }
            Op::Close => {
                let group = self.groups.pop().unwrap_or_default();
                (group.idle_steps.saturating_mul(if group.has_data { 1 } else { group.repeat }), group.has_data)
            }
        };
        let Some(group) = self.groups.last_mut() else { return Ok(()) };
        group.idle_steps = group.idle_steps.saturating_add(steps);
        group.has_data |= has_data;
        self.effort = self.effort.max(group.idle_steps);
        self.ops.push(op);
        within("the number of steps that transfer no value", group.idle_steps, MAX_IDLE_STEPS)
    }
}

fn within(what: &str, number: usize, limit: usize) -> Result<(), String> {
    if number <= limit { Ok(()) } else { Err(format!("{what} is past the limit of {limit}")) }
}

fn positive(what: &str, number: usize, limit: usize) -> Result<(), String> {
    if number == 0 { Err(format!("{what} cannot be 0")) } else { within(what, number, limit) }
}

fn check_descriptor(descriptor: Descriptor, is_of_program: bool) -> Result<(), String> {
    let Descriptor { letter, width, digits, exponent } = descriptor;
    if letter == 'Q' && (width > 0 || !is_of_program) {
        return Err("Q is no edit descriptor here".into());
    } else if width == 0 && letter != 'A' && !is_of_program {
        return Err(format!("{letter} needs a width of 1 or more"));
    }
    within("a width", width, MAX_WIDTH)?;
    within("a number of digits", descriptor.decimals(), MAX_WIDTH)?;
    exponent.map_or(Ok(()), |digits| positive("an exponent's width", digits, 9))?;
    match digits {
        None if descriptor.is_real() && !is_of_program => {
            Err(format!("{descriptor} needs its decimals, as in {descriptor}.2"))
        }
        Some(_) if matches!(letter, 'A' | 'L') => Err(format!("{letter} takes no decimals")),
        Some(least) if descriptor.radix().is_some() && least > width && width > 0 => {
            Err(format!("{descriptor} asks for more digits than its width"))
        }
        _ => Ok(()),
    }
}

/// The steps that a valid control takes.
fn check_control(control: &Control) -> Result<usize, String> {
    match control {
        Control::Right(columns) | Control::Left(columns) => positive("a move", *columns, MAX_WIDTH)?,
        Control::Column(column) => positive("a column", column.wrapping_add(1), MAX_WIDTH)?,
        Control::Scale(power) => within("a scale factor", power.unsigned_abs() as usize, MAX_SCALE)?,
        Control::Records(count) => return positive("a repeat count", *count, MAX_REPEAT).map(|()| *count),
        Control::Literal(text) => return Ok(text.len().max(1)),
        _ => {}
    }
    Ok(1)
}

// Blanks mean nothing outside literals, so every token skips them.
fn symbol(letter: char) -> impl Fn(&str) -> IResult<&str, char> {
    move |text| preceded(multispace0, satisfy(|found| found.eq_ignore_ascii_case(&letter))).parse(text)
}

fn number(text: &str) -> IResult<&str, usize> {
    let digit = preceded(multispace0, satisfy(|found| found.is_ascii_digit()));
    let append = |sum: usize, digit: char| sum.saturating_mul(10).saturating_add(digit as usize - '0' as usize);
    fold_many1(digit, || 0, append).parse(text)
}

fn repeat(text: &str) -> IResult<&str, usize> {
    opt(number).map(|count| count.unwrap_or(1)).parse(text)
}

fn item(text: &str) -> IResult<&str, Op> {
    alt((
        value(Op::Close, symbol(')')),
        (repeat, symbol('(')).map(|(count, _)| Op::Open(count)),
        value(Op::Open(MAX_REPEAT), (symbol('*'), symbol('('))),
        control.map(Op::Control),
        (repeat, descriptor).map(|(count, descriptor)| Op::Data(count, descriptor)),
    ))
    .parse(text)
}

fn control(text: &str) -> IResult<&str, Control> {
    let pair = |first, second| (symbol(first), symbol(second));
    let sign = opt(preceded(multispace0, one_of("+-")));
    alt((
        (sign, number, symbol('P')).map(|(sign, size, _)| {
            Control::Scale(i32::try_from(size).unwrap_or(i32::MAX) * if sign == Some('-') { -1 } else { 1 })
        }),
        (repeat, symbol('X')).map(|(columns, _)| Control::Right(columns)),
        (repeat, symbol('/')).map(|(count, _)| Control::Records(count)),
        value(Control::Colon, symbol(':')),
        value(Control::Hold, alt((symbol('$'), symbol('\\')))),
        preceded(pair('T', 'L'), number).map(Control::Left),
        preceded(pair('T', 'R'), number).map(Control::Right),
        preceded(symbol('T'), number).map(|column| Control::Column(column.saturating_add(1).wrapping_sub(2))),
        value(Control::Plus(true), pair('S', 'P')),
        value(Control::Plus(false), (symbol('S'), opt(symbol('S')))),
        value(Control::Blanks(Blanks::Null), pair('B', 'N')),
        value(Control::Blanks(Blanks::Zero), pair('B', 'Z')),
        alt((hollerith, quoted)).map(|literal| Control::Literal(literal.into_bytes())),
    ))
    .parse(text)
}

fn descriptor(text: &str) -> IResult<&str, Descriptor> {
    let letter = preceded(multispace0, one_of("IFEDGALZOBQifedgalzobq"));
    let letter =
        alt((preceded(symbol('E'), alt((symbol('S'), symbol('N')))), letter)).map(|it| it.to_ascii_uppercase());
    let (rest, (letter, width, digits)) = (letter, opt(number), opt(preceded(symbol('.'), number))).parse(text)?;
    let (rest, exponent) = match letter {
        'E' | 'G' | 'S' | 'N' => opt(preceded(symbol('E'), number)).parse(rest)?,
        _ => (rest, None),
    };
    Ok((rest, Descriptor { letter, width: width.unwrap_or(0), digits, exponent }))
}

fn hollerith(text: &str) -> IResult<&str, String> {
    let (rest, (length, _, _)) = (number, multispace0, tag_no_case("H")).parse(text)?;
    nom::bytes::complete::take(length).map(str::to_owned).parse(rest)
}

pub(in crate::fortran) fn quoted(text: &str) -> IResult<&str, String> {
    let (rest, quote) = preceded(multispace0, one_of("'\"")).parse(text)?;
    let letter = alt((satisfy(|found| found != quote), preceded(char(quote), char(quote))));
    (nom::multi::many0(letter), char(quote)).map(|(letters, _)| letters.into_iter().collect()).parse(rest)
}
