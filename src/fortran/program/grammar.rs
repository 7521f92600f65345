//! The grammar of statements, which have lost their blanks.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, satisfy};
use nom::combinator::{all_consuming, eof, not, opt, peek, rest, value};
use nom::multi::{many0, many1, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::expressions::{Parsed, arguments, bracketed, constant, expression, name, reference, whole};
use super::syntax::{Argument, Base, Count, Declaration, Entity, Expression, Item, Repeated, Size, Specifier, Syntax};
use crate::support::wording::quoted;

/// How the statements begin that cannot change what is read.
const IDLE: [&str; 14] = [
    "CONTINUE",
    "PRINT",
    "PUNCH",
    "PAUSE",
    "FLUSH",
    "PROGRAM",
    "SUBROUTINE",
    "FUNCTION",
    "SAVE",
    "EXTERNAL",
    "INTRINSIC",
    "USEISO_FORTRAN_ENV",
    "USE,INTRINSIC",
    "DEALLOCATE",
];

/// Statements that are known and refused, with what to do about them.
const REFUSED: [(&str, &str); 10] = [
    ("CALL", "paste the routine's input statements in its place, or delete it if it reads nothing"),
    ("INCLUDE", "paste the file's declarations in its place"),
    ("USE", "paste the module's declarations in its place"),
    ("EQUIVALENCE", "delete it if no variable that is read shares its storage"),
    ("BACKSPACE", "read the record into a CHARACTER variable, and READ from that as often as needed"),
    ("NAMELIST", "only formatted, list-directed and unformatted input is read"),
    ("DECODE", "READ from the variable instead"),
    ("ENDFILE", "delete it if it is for another file"),
    ("INQUIRE", "assign the values that it would find"),
    ("SELECTCASE", "write it with IF"),
];

pub(super) fn parse(text: &str) -> Result<Syntax, String> {
    all_consuming(statement).parse(text).map(|(_, syntax)| syntax).map_err(|_| {
        let guarded = (tag("IF"), bracketed(expression)).parse(text).map_or(text, |(action, _)| action);
        match REFUSED.iter().find(|(start, _)| guarded.starts_with(start)) {
            Some((start, remedy)) => format!("{start} could change what is read, and is not run: {remedy}"),
            None => format!("{} is not understood, and could change what is read: mend it or delete it", quoted(text)),
        }
    })
}

/// Fortran has no reserved words, so a statement is the first kind that takes all of its text.
fn entire<'a, P: Parser<&'a str, Error = nom::error::Error<&'a str>>>(
    inner: P,
) -> impl Parser<&'a str, Output = P::Output, Error = P::Error> {
    terminated(inner, eof)
}

fn statement(text: &str) -> Parsed<'_, Syntax> {
    let condition = || preceded(tag("IF"), bracketed(expression));
    let labels = (whole, char(','), whole, char(','), whole).map(|(less, _, zero, _, more)| [less, zero, more]);
    let endings = alt((tag("PROGRAM"), tag("SUBROUTINE"), tag("FUNCTION")));
    alt((
        entire(assignment),
        entire(terminated(condition(), tag("THEN"))).map(Syntax::IfThen),
        entire((condition(), labels)).map(|(sign, labels)| Syntax::BySign(sign, labels)),
        (condition(), action).map(|(condition, action)| Syntax::If(condition, action.into())),
        entire(preceded(tag("ELSE"), opt(terminated(condition(), tag("THEN"))))).map(Syntax::Else),
        entire(value(Syntax::EndIf, tag("ENDIF"))),
        entire(value(Syntax::EndDo, tag("ENDDO"))),
        entire(value(Syntax::End, (tag("END"), opt((endings, opt(name)))))),
        entire(preceded(tag("DO"), loop_head)),
        preceded((tag("FORMAT"), peek(char('('))), rest).map(|format: &str| Syntax::Format(format.to_owned())),
        entire(preceded(tag("IMPLICIT"), implicit)),
        entire(value(Syntax::Idle, (kind(true), tag("FUNCTION"), name, arguments))),
        entire(declaration).map(Syntax::Declaration),
        entire(preceded(tag("DATA"), many1(terminated((items, values), opt(char(',')))))).map(Syntax::Data),
        entire(value(Syntax::Idle, eof)),
        action,
    ))
    .parse(text)
}

/// What a logical IF may guard.
fn action(text: &str) -> Parsed<'_, Syntax> {
    let unit = || specifier.map(|unit| vec![unit]);
    let targets = bracketed(separated_list1(char(','), whole));
    let allocated = separated_list1(char(','), terminated(reference, not(char('='))));
    let leave = alt((tag("REWIND"), tag("CLOSE")));
    alt((
        entire(assignment),
        entire(preceded(tag("READ"), read)),
        entire(preceded(tag("GOTO"), whole)).map(Syntax::GoTo),
        entire((tag("GOTO"), targets, opt(char(',')), expression))
            .map(|(_, labels, _, number)| Syntax::ByNumber(labels, number)),
        entire(preceded(tag("OPEN"), specifiers)).map(Syntax::Open),
        entire(preceded(leave, alt((specifiers, unit())))).map(Syntax::Leave),
        delimited(tag("WRITE"), specifiers, rest).map(Syntax::Write),
        entire(preceded(tag("ALLOCATE"), bracketed((allocated, many0(preceded(char(','), specifier))))))
            .map(|(arrays, options)| Syntax::Allocate(arrays, options)),
        entire(value(Syntax::Exit, tag("EXIT"))),
        entire(value(Syntax::Cycle, tag("CYCLE"))),
        entire(value(Syntax::Stop, (tag("CALLEXIT"), opt(arguments)))),
        entire(value(Syntax::Stop, (alt((tag("STOP"), tag("ERRORSTOP"), tag("RETURN"))), opt(constant)))),
        idle,
    ))
    .parse(text)
}

/// An assignment that was not understood, such as `SAVED=[1,2]`, must not pass for one of these.
fn idle(text: &str) -> Parsed<'_, Syntax> {
    let is_assignment = (reference, char('=')).parse(text).is_ok();
    match IDLE.iter().any(|start| text.starts_with(start)) && !is_assignment {
        true => Ok(("", Syntax::Idle)),
        false => nom::combinator::fail().parse(text),
    }
}

fn assignment(text: &str) -> Parsed<'_, Syntax> {
    (reference, char('='), expression).map(|(target, _, value)| Syntax::Assign(target, value)).parse(text)
}

fn count(text: &str) -> Parsed<'_, Count> {
    let next = || preceded(char(','), expression);
    let parts = (name, char('='), expression, next(), opt(next()));
    parts.map(|(counter, _, first, last, step)| Count { counter, first, last, step }).parse(text)
}

fn loop_head(text: &str) -> Parsed<'_, Syntax> {
    let (rest, label) = terminated(opt(whole), opt(char(','))).parse(text)?;
    alt((
        preceded(tag("WHILE"), bracketed(expression)).map(|condition| Syntax::DoWhile(label, condition)),
        opt(count).map(|count| Syntax::Do(label, count)),
    ))
    .parse(rest)
}

fn specifier(text: &str) -> Parsed<'_, Specifier> {
    let key = opt(terminated(name, (char('='), not(char('=')))));
    (key, alt((value(None, char('*')), expression.map(Some)))).map(|(key, value)| Specifier { key, value }).parse(text)
}

fn specifiers(text: &str) -> Parsed<'_, Vec<Specifier>> {
    bracketed(separated_list1(char(','), specifier)).parse(text)
}

/// `READ (5,10) A`, or `READ 10, A` from the standard unit.
fn read(text: &str) -> Parsed<'_, Syntax> {
    let short = specifier.map(|format| vec![Specifier { key: None, value: None }, format]);
    let (rest, (specifiers, _, items)) = (alt((specifiers, short)), opt(char(',')), opt(items)).parse(text)?;
    Ok((rest, Syntax::Read(specifiers, items.unwrap_or_default())))
}

fn items(text: &str) -> Parsed<'_, Vec<Item>> {
    let implied = bracketed((items, char(','), count)).map(|(items, _, count)| Item::Loop(items, count.into()));
    separated_list1(char(','), alt((terminated(reference, not(char('='))).map(Item::Reference), implied))).parse(text)
}

fn values(text: &str) -> Parsed<'_, Vec<Repeated>> {
    let repeated = (opt(terminated(constant, char('*'))), constant);
    delimited(char('/'), separated_list1(char(','), repeated), char('/')).parse(text)
}

/// `*8`, `*(N)` or `*(*)`.
fn starred(text: &str) -> Parsed<'_, Size> {
    preceded(char('*'), alt((whole.map(|size| Size::Stated(Expression::Integer(size))), selector))).parse(text)
}

/// `(8)`, `(KIND=8)` or `(LEN=*)`.
fn selector(text: &str) -> Parsed<'_, Size> {
    let size = alt((value(Size::Assumed, char('*')), expression.map(Size::Stated)));
    bracketed(preceded(opt(alt((tag("KIND="), tag("LEN=")))), size)).parse(text)
}

/// A type. In IMPLICIT, parentheses after it are a selector only if the letters' parentheses follow.
fn kind(may_end: bool) -> impl Fn(&str) -> Parsed<'_, (Base, Size)> {
    move |text| {
        let sized = |base, size| (base, Size::Stated(Expression::Integer(size)));
        let base = alt((
            value(Base::Integer, tag("INTEGER")),
            value(Base::Real, tag("REAL")),
            value(Base::Complex, alt((tag("COMPLEX"), tag("DOUBLECOMPLEX")))),
            value(Base::Logical, tag("LOGICAL")),
            value(Base::Character, tag("CHARACTER")),
        ));
        let selected = nom::combinator::map_opt((selector, peek(opt(char('(')))), |(size, letters)| {
            (may_end || letters.is_some()).then_some(size)
        });
        alt((
            value(sized(Base::Real, 8), tag("DOUBLEPRECISION")),
            value(sized(Base::Integer, 1), tag("BYTE")),
            (base, opt(alt((starred, selected))).map(|size| size.unwrap_or(Size::Usual))),
        ))
        .parse(text)
    }
}

fn implicit(text: &str) -> Parsed<'_, Syntax> {
    let letter = || satisfy(|letter| letter.is_ascii_uppercase() || letter == '$');
    let range = (letter(), opt(preceded(char('-'), letter()))).map(|(first, last)| (first, last.unwrap_or(first)));
    let rule =
        (kind(false), bracketed(separated_list1(char(','), range))).map(|((base, size), ranges)| (base, size, ranges));
    alt((value(Vec::new(), tag("NONE")), separated_list1(char(','), rule))).map(Syntax::Implicit).parse(text)
}

fn entity(text: &str) -> Parsed<'_, Entity> {
    // A value after an equals sign fills an array, however large.
    let filling = |value| vec![(Some(Expression::Integer(i64::MAX)), value)];
    let initial = alt((preceded(char('='), expression).map(filling), values));
    let (rest, (name, before, dimensions, after, values)) =
        (name, opt(starred), opt(arguments), opt(starred), opt(initial)).parse(text)?;
    Ok((rest, Entity { name, dimensions, size: before.or(after), values: values.unwrap_or_default() }))
}

fn declaration(text: &str) -> Parsed<'_, Declaration> {
    let entities = || separated_list1(char(','), entity);
    let untyped = |is_constant| move |entities| Declaration { is_constant, entities, ..Declaration::default() };
    let member =
        (name, opt(arguments)).map(|(name, dimensions)| Entity { name, dimensions, size: None, values: Vec::new() });
    let block = (opt(delimited(char('/'), opt(name), char('/'))), separated_list1(char(','), member), opt(char(',')));
    let blocks = many1(block).map(|blocks| blocks.into_iter().flat_map(|(_, members, _)| members).collect());
    alt((
        preceded((alt((tag("DIMENSION"), tag("ALLOCATABLE"))), opt(tag("::"))), entities()).map(untyped(false)),
        preceded(tag("COMMON"), blocks).map(untyped(false)),
        preceded(tag("PARAMETER"), alt((bracketed(entities()), entities()))).map(untyped(true)),
        type_statement,
    ))
    .parse(text)
}

fn type_statement(text: &str) -> Parsed<'_, Declaration> {
    let attribute = (name, opt(arguments));
    let attributes = terminated(preceded(opt(char(',')), separated_list0(char(','), attribute)), tag("::"));
    let (rest, (kind, attributes, entities)) =
        (kind(true), alt((attributes, opt(char(',')).map(|_| Vec::new()))), separated_list1(char(','), entity))
            .parse(text)?;
    let find = |wanted: &str| attributes.iter().find(|(name, _): &&(String, Option<Vec<Argument>>)| name == wanted);
    let dimensions = find("DIMENSION").and_then(|(_, dimensions)| dimensions.clone());
    Ok((rest, Declaration { kind: Some(kind), dimensions, is_constant: find("PARAMETER").is_some(), entities }))
}
