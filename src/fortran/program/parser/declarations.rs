//! The grammar of headings and declarations.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until};
use nom::character::complete::{char, satisfy};
use nom::combinator::{eof, map_opt, not, opt, peek, rest, success, value, verify};
use nom::multi::{many0, many1, separated_list0};
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::expressions::{
    Parsed, arguments, bracketed, constant, designator, expression, listed, name, targets, whole,
};
use super::syntax::{
    Argument, Attributes, Base, Boundary, Declaration, Entity, Expression, Heading, Initial, Repeated, Size,
    Specification, TypeName, Use,
};

/// `*8`, `*(N)` or `*(*)`.
fn starred(text: &str) -> Parsed<'_, Size> {
    let stated = alt((whole.map(Expression::integer), bracketed(expression))).map(Size::Bytes);
    preceded(char('*'), alt((value(Size::Assumed, tag("(*)")), stated))).parse(text)
}

/// `(8)`, `(KIND=DP)` or `(LEN=*)`.
fn selector(base: &Base, arguments: Vec<Argument>) -> Option<Size> {
    let is_text = *base == Base::Character;
    let wanted = |argument| match argument {
        Argument::Named(keyword, inner) => (keyword == if is_text { "LEN" } else { "KIND" }).then_some(*inner),
        other => Some(other),
    };
    match arguments.into_iter().find_map(wanted) {
        Some(Argument::Value(size)) => Some(if is_text { Size::Bytes(size) } else { Size::Kind(size) }),
        Some(Argument::Star(None)) if is_text => Some(Size::Assumed),
        None if is_text => Some(Size::Usual),
        _ => None,
    }
}

/// In IMPLICIT, the last parentheses hold letters.
fn type_name(text: &str, is_implicit: bool) -> Parsed<'_, TypeName> {
    let sized = |word, base, bytes| value(TypeName { base, size: Size::Bytes(Expression::integer(bytes)) }, tag(word));
    let derived =
        preceded(tag("TYPE"), bracketed(name)).map(|name| TypeName { base: Base::Derived(name), size: Size::Usual });
    let mut complete = alt((
        sized("DOUBLEPRECISION", Base::Real, 8),
        sized("DOUBLECOMPLEX", Base::Complex, 16),
        sized("BYTE", Base::Integer, 1),
        derived,
    ));
    complete.parse(text).or_else(|_| {
        let (rest, base) = alt((
            value(Base::Integer, tag("INTEGER")),
            value(Base::Real, tag("REAL")),
            value(Base::Complex, tag("COMPLEX")),
            value(Base::Logical, tag("LOGICAL")),
            value(Base::Character, tag("CHARACTER")),
        ))
        .parse(text)?;
        let is_selector = |after: &str| !is_implicit || after.starts_with('(');
        let selected = map_opt(terminated(arguments, verify(peek(rest_of), is_selector)), |it| selector(&base, it));
        let (rest, size) = alt((starred, selected, success(Size::Usual))).parse(rest)?;
        Ok((rest, TypeName { base, size }))
    })
}

fn rest_of(text: &str) -> Parsed<'_, &str> {
    rest(text)
}

fn dummies(text: &str) -> Parsed<'_, Vec<String>> {
    let dummy = alt((name.map(Some), value(None, alt((char('*'), char('&'))))));
    bracketed(separated_list0(char(','), dummy)).map(|all| all.into_iter().flatten().collect()).parse(text)
}

/// What follows FUNCTION, SUBROUTINE or ENTRY, with the size that may follow a function's name.
fn signature(text: &str) -> Parsed<'_, (Heading, Option<Size>)> {
    let result = opt(preceded(tag("RESULT"), bracketed(name)));
    let heading = |(name, size, dummies, result, _): (_, _, Option<_>, _, _)| {
        (Heading { name, dummies: dummies.unwrap_or_default(), result, ..Heading::default() }, size)
    };
    (name, opt(starred), opt(dummies), result, opt((tag("BIND"), arguments))).map(heading).parse(text)
}

pub fn entry(text: &str) -> Parsed<'_, Heading> {
    preceded(tag("ENTRY"), signature).map(|(heading, _)| heading).parse(text)
}

/// `REAL FUNCTION F(N)` declares an array, unless a routine `may_begin` where it stands.
pub fn routine(text: &str, may_begin: bool) -> Parsed<'_, Heading> {
    let prefixes = || many0(alt((tag("RECURSIVE"), tag("PURE"), tag("IMPURE"), tag("ELEMENTAL"))));
    let kind = opt(verify(|text| type_name(text, false), |_| may_begin));
    let word = alt((value(true, tag("FUNCTION")), value(false, tag("SUBROUTINE"))));
    let (rest, (before, kind, after, is_function, (heading, size))) =
        (prefixes(), kind, prefixes(), word, signature).parse(text)?;
    if kind.is_some() && !(is_function && text.ends_with(')')) {
        return nom::combinator::fail().parse(text);
    }
    let has = |prefix| before.contains(&prefix) || after.contains(&prefix);
    let kind = kind.map(|kind| TypeName { size: size.unwrap_or(kind.size), base: kind.base });
    Ok((rest, Heading { is_function, kind, is_recursive: has("RECURSIVE"), is_elemental: has("ELEMENTAL"), ..heading }))
}

pub fn boundary(text: &str) -> Parsed<'_, Boundary> {
    let units = alt((tag("PROGRAM"), tag("SUBROUTINE"), tag("FUNCTION"), tag("MODULE"), tag("BLOCKDATA")));
    let access = (char(','), alt((tag("PUBLIC"), tag("PRIVATE"))));
    // CDC's PROGRAM statement lists its files.
    let program = delimited(tag("PROGRAM"), name, alt((eof, preceded(peek(char('(')), rest))));
    alt((
        value(Boundary::EndInterface, (tag("ENDINTERFACE"), rest)),
        value(Boundary::EndType, (tag("ENDTYPE"), opt(name))),
        value(Boundary::End, (tag("END"), opt((units, opt(name))), eof)),
        program.map(Boundary::Program),
        preceded((opt(tag("MODULE")), tag("PROCEDURE"), opt(tag("::"))), listed(name)).map(Boundary::ModuleProcedures),
        preceded(tag("MODULE"), name).map(Boundary::Module),
        value(Boundary::BlockData, (tag("BLOCKDATA"), opt(name))),
        value(Boundary::Contains, tag("CONTAINS")),
        preceded(tag("INTERFACE"), terminated(opt(name), eof)).map(Boundary::Interface),
        value(Boundary::Interface(None), (opt(tag("ABSTRACT")), tag("INTERFACE"), rest)),
        preceded((tag("TYPE"), opt(access), opt(tag("::"))), name).map(Boundary::Type),
    ))
    .parse(text)
}

pub fn specification(text: &str) -> Parsed<'_, Specification> {
    let data = many1(terminated((targets, values), opt(char(','))));
    let group = (delimited(char('/'), name, char('/')), terminated(listed(name), opt(char(','))));
    let constant = separated_pair(name, char('='), expression).map(|(name, value)| Entity {
        name,
        initial: Initial::Value(value),
        ..Entity::default()
    });
    let constants = |entities| {
        let attributes = Attributes { is_constant: true, ..Attributes::default() };
        Specification::Declaration(Declaration { attributes, entities, ..Declaration::default() })
    };
    alt((
        preceded((tag("FORMAT"), peek(char('('))), rest).map(|format: &str| Specification::Format(format.to_owned())),
        preceded(tag("DATA"), data).map(Specification::Data),
        preceded(tag("COMMON"), common).map(Specification::Common),
        preceded(tag("IMPLICIT"), implicit),
        preceded(tag("PARAMETER"), bracketed(listed(constant))).map(constants),
        preceded(tag("EQUIVALENCE"), listed(bracketed(listed(designator)))).map(Specification::Equivalence),
        preceded(tag("NAMELIST"), many1(group)).map(Specification::Namelist),
        preceded(tag("USE"), usage).map(Specification::Use),
        value(Specification::Idle, alt((tag("SEQUENCE"), preceded(tag("IMPORT"), rest)))),
        typed.map(Specification::Declaration),
        attributed.map(Specification::Declaration),
    ))
    .parse(text)
}

fn implicit(text: &str) -> Parsed<'_, Specification> {
    let letter = || satisfy(|letter| letter.is_ascii_uppercase() || letter == '$');
    let range = (letter(), opt(preceded(char('-'), letter()))).map(|(first, last)| (first, last.unwrap_or(first)));
    let rules = listed((|text| type_name(text, true), bracketed(listed(range))));
    let none = alt((tag("NONE"), tag("UNDEFINED(A-Z)")));
    alt((value(Vec::new(), none), rules)).map(Specification::Implicit).parse(text)
}

/// One that a module defines. A statement that uses it cannot be run.
fn operator(text: &str) -> Parsed<'_, &str> {
    delimited(alt((tag("OPERATOR("), tag("ASSIGNMENT("))), take_until(")"), char(')')).parse(text)
}

fn usage(text: &str) -> Parsed<'_, Use> {
    let nature = (char(','), alt((tag("INTRINSIC"), tag("NON_INTRINSIC"))));
    let rename = (name, opt(preceded(tag("=>"), name))).map(|(local, own)| (local.clone(), own.unwrap_or(local)));
    let names = separated_list0(char(','), alt((value(None, operator), rename.map(Some))));
    let names = preceded(char(','), (opt(tag("ONLY:")), names));
    let (rest, (module, names)) = preceded((opt(nature), opt(tag("::"))), (name, opt(names))).parse(text)?;
    let (only, names) = names.unwrap_or_default();
    Ok((rest, Use { module, is_only: only.is_some(), names: names.into_iter().flatten().collect() }))
}

fn common(text: &str) -> Parsed<'_, Vec<(String, Vec<Entity>)>> {
    let block = || delimited(char('/'), opt(name), char('/')).map(Option::unwrap_or_default);
    let members = || {
        let member = (name, opt(arguments)).map(|(name, dimensions)| Entity { name, dimensions, ..Entity::default() });
        terminated(listed(member), opt(char(',')))
    };
    let (rest, (first, others)) =
        ((opt(block()).map(Option::unwrap_or_default), members()), many0((block(), members()))).parse(text)?;
    Ok((rest, [first].into_iter().chain(others).collect()))
}

fn values(text: &str) -> Parsed<'_, Vec<Repeated>> {
    let times = terminated(alt((whole.map(Expression::integer), name.map(|name| Expression::name(&name)))), char('*'));
    delimited(char('/'), listed((opt(times), constant)), char('/')).parse(text)
}

fn entity(text: &str) -> Parsed<'_, Entity> {
    let initial = alt((
        value(Initial::None, tag("=>NULL()")),
        preceded(char('='), expression).map(Initial::Value),
        values.map(Initial::Data),
        success(Initial::None),
    ));
    (name, opt(starred), opt(arguments), opt(starred), initial)
        .map(|(name, before, dimensions, after, initial)| Entity { name, dimensions, size: before.or(after), initial })
        .parse(text)
}

/// Notes an attribute in a declaration.
fn attribute<'a>(text: &'a str, declaration: &mut Declaration) -> Parsed<'a, ()> {
    let all = &mut declaration.attributes;
    let mut idle = [false; 5];
    let [target, volatile, automatic, contiguous, protected] = &mut idle;
    let words = [
        ("PARAMETER", &mut all.is_constant),
        ("ALLOCATABLE", &mut all.is_allocatable),
        ("POINTER", &mut all.is_pointer),
        ("SAVE", &mut all.is_saved),
        ("EXTERNAL", &mut all.is_external),
        ("INTRINSIC", &mut all.is_intrinsic),
        ("PRIVATE", &mut all.is_private),
        ("PUBLIC", &mut all.is_public),
        ("VALUE", &mut all.is_by_value),
        ("TARGET", target),
        ("OPTIONAL", &mut all.is_optional),
        ("VOLATILE", volatile),
        ("AUTOMATIC", automatic),
        ("CONTIGUOUS", contiguous),
        ("PROTECTED", protected),
    ];
    if let Some((rest, flag)) = words.into_iter().find_map(|(word, flag)| Some((text.strip_prefix(word)?, flag))) {
        *flag = true;
        return Ok((rest, ()));
    }
    let dimensions = preceded(alt((tag("DIMENSION"), tag("VIRTUAL"))), opt(arguments));
    let (rest, dimensions) = alt((dimensions, value(None, (tag("INTENT"), bracketed(name))))).parse(text)?;
    declaration.dimensions = dimensions.or(declaration.dimensions.take());
    Ok((rest, ()))
}

fn typed(text: &str) -> Parsed<'_, Declaration> {
    let (mut rest, kind) = type_name(text, false)?;
    let mut declaration = Declaration { kind: Some(kind), ..Declaration::default() };
    let has_attributes = rest.contains("::");
    while let Some(after) = rest.strip_prefix(',').filter(|_| has_attributes) {
        (rest, ()) = attribute(after, &mut declaration)?;
    }
    let (rest, entities) = preceded(opt(alt((tag("::"), tag(",")))), listed(entity)).parse(rest)?;
    Ok((rest, Declaration { entities, ..declaration }))
}

/// A statement such as DIMENSION or SAVE. Without names, it is about them all.
fn attributed(text: &str) -> Parsed<'_, Declaration> {
    let mut declaration = Declaration::default();
    let (rest, ()) = preceded(not(tag("PARAMETER")), |text| attribute(text, &mut declaration)).parse(text)?;
    let block = value(None, delimited(char('/'), name, char('/')));
    let (rest, entities) =
        preceded(opt(tag("::")), separated_list0(char(','), alt((block, value(None, operator), entity.map(Some)))))
            .parse(rest)?;
    if !entities.is_empty() && entities.iter().all(Option::is_none) {
        declaration.attributes = Attributes::default();
    }
    Ok((rest, Declaration { entities: entities.into_iter().flatten().collect(), ..declaration }))
}
