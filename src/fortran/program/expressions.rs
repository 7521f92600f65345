//! The grammar of expressions, in a statement that has no blanks.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{map_opt, not, opt, recognize, value};
use nom::multi::{many_m_n, many0, separated_list0};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::syntax::{Argument, Expression, Operator, Reference};
use crate::fortran::format::quoted;
use crate::fortran::number::Number;

pub(super) type Parsed<'a, T> = IResult<&'a str, T>;

pub(super) fn name(text: &str) -> Parsed<'_, String> {
    let rest = take_while(|letter: char| letter.is_ascii_alphanumeric() || "_$".contains(letter));
    recognize((satisfy(|first| first.is_ascii_alphabetic() || first == '$'), rest)).map(str::to_owned).parse(text)
}

pub(super) fn whole<T: std::str::FromStr>(text: &str) -> Parsed<'_, T> {
    map_opt(digit1, |digits: &str| digits.parse().ok()).parse(text)
}

pub(super) fn bracketed<'a, P: Parser<&'a str, Error = nom::error::Error<&'a str>>>(
    inner: P,
) -> impl Parser<&'a str, Output = P::Output, Error = P::Error> {
    delimited(char('('), inner, char(')'))
}

pub(super) fn arguments(text: &str) -> Parsed<'_, Vec<Argument>> {
    bracketed(separated_list0(char(','), argument)).parse(text)
}

fn argument(text: &str) -> Parsed<'_, Argument> {
    if let Some(rest) = text.strip_prefix('*') {
        return Ok((rest, Argument::Open(None)));
    }
    let (rest, first) = opt(expression).parse(text)?;
    if let Some(rest) = rest.strip_prefix(":*") {
        return Ok((rest, Argument::Open(first)));
    }
    let (rest, others) = many_m_n(0, 2, preceded(char(':'), opt(expression))).parse(rest)?;
    match (first, others.len()) {
        (Some(only), 0) => Ok((rest, Argument::Value(only))),
        (None, 0) => nom::combinator::fail().parse(text),
        (first, _) => {
            let mut others = others.into_iter();
            Ok((rest, Argument::Range([first, others.next().flatten(), others.next().flatten()])))
        }
    }
}

pub(super) fn reference(text: &str) -> Parsed<'_, Reference> {
    (name, many_m_n(0, 2, arguments)).map(|(name, groups)| Reference { name, groups }).parse(text)
}

fn chain<'a>(
    text: &'a str,
    operand: fn(&str) -> Parsed<'_, Expression>,
    operator: impl Parser<&'a str, Output = Operator, Error = nom::error::Error<&'a str>>,
) -> Parsed<'a, Expression> {
    let (rest, (first, others)) = (operand, many0((operator, operand))).parse(text)?;
    Ok((rest, chained(first, others)))
}

fn chained(first: Expression, others: Vec<(Operator, Expression)>) -> Expression {
    if others.is_empty() { first } else { Expression::Chain(first.into(), others) }
}

pub(super) fn expression(text: &str) -> Parsed<'_, Expression> {
    let unlike = value(Operator::Inequivalent, alt((tag(".NEQV."), tag(".XOR."))));
    chain(text, disjunction, alt((value(Operator::Equivalent, tag(".EQV.")), unlike)))
}

fn disjunction(text: &str) -> Parsed<'_, Expression> {
    chain(text, conjunction, value(Operator::Or, tag(".OR.")))
}

fn conjunction(text: &str) -> Parsed<'_, Expression> {
    chain(text, negation, value(Operator::And, tag(".AND.")))
}

fn negation(text: &str) -> Parsed<'_, Expression> {
    let (rest, (is_negated, inner)) = (opt(tag(".NOT.")), comparison).parse(text)?;
    Ok((rest, if is_negated.is_some() { Expression::Not(inner.into()) } else { inner }))
}

fn comparison(text: &str) -> Parsed<'_, Expression> {
    let spelt = |operator, old, new| value(operator, alt((tag(old), tag(new))));
    let operator = alt((
        spelt(Operator::LessOrEqual, ".LE.", "<="),
        spelt(Operator::GreaterOrEqual, ".GE.", ">="),
        spelt(Operator::Less, ".LT.", "<"),
        spelt(Operator::Greater, ".GT.", ">"),
        spelt(Operator::Equal, ".EQ.", "=="),
        spelt(Operator::Unequal, ".NE.", "/="),
    ));
    chain(text, joining, operator)
}

fn joining(text: &str) -> Parsed<'_, Expression> {
    chain(text, sum, value(Operator::Join, tag("//")))
}

fn sum(text: &str) -> Parsed<'_, Expression> {
    let operator = alt((value(Operator::Add, char('+')), value(Operator::Subtract, char('-'))));
    let (rest, (sign, first, others)) = (opt(one_of("+-")), product, many0((operator, product))).parse(text)?;
    Ok((rest, chained(signed(sign, first), others)))
}

fn signed(sign: Option<char>, size: Expression) -> Expression {
    if sign == Some('-') { Expression::Negative(size.into()) } else { size }
}

fn product(text: &str) -> Parsed<'_, Expression> {
    chain(text, power, alt((value(Operator::Multiply, char('*')), value(Operator::Divide, char('/')))))
}

fn power(text: &str) -> Parsed<'_, Expression> {
    let (rest, (base, exponent)) = (primary, opt((value(Operator::Power, tag("**")), primary))).parse(text)?;
    Ok((rest, chained(base, exponent.into_iter().collect())))
}

/// A value in a DATA statement.
pub(super) fn constant(text: &str) -> Parsed<'_, Expression> {
    (opt(one_of("+-")), primary).map(|(sign, size)| signed(sign, size)).parse(text)
}

fn primary(text: &str) -> Parsed<'_, Expression> {
    alt((
        value(Expression::Logical(true), tag(".TRUE.")),
        value(Expression::Logical(false), tag(".FALSE.")),
        number,
        quoted.map(Expression::Text),
        reference.map(Expression::Reference),
        bracketed(expression),
    ))
    .parse(text)
}

fn number(text: &str) -> Parsed<'_, Expression> {
    // The point in `1.EQ.N` belongs to the operator.
    let point = || terminated(char('.'), not((nom::character::complete::alpha1, char('.'))));
    // At the end of a text, nom's `digit0` gives a rest that `recognize` measures wrongly.
    let mantissa = alt((recognize((digit1, opt((point(), opt(digit1))))), recognize((char('.'), digit1))));
    let exponent = opt((one_of("EDQ"), opt(one_of("+-")), digit1));
    let literal = |(digits, kind): (&str, Option<&str>)| match digits.parse() {
        Ok(whole) => Some(Expression::Integer(whole)),
        Err(_) if digits.bytes().all(|byte| byte.is_ascii_digit()) => None,
        Err(_) => {
            let is_double =
                digits.contains(['D', 'Q']) || kind.is_some_and(|kind| !["4", "SP", "REAL32"].contains(&kind));
            Some(Expression::Real(Number::parse(digits.as_bytes())?, if is_double { 8 } else { 4 }))
        }
    };
    let kind = opt(preceded(char('_'), nom::character::complete::alphanumeric1));
    map_opt((recognize((mantissa, exponent)), kind), literal).parse(text)
}
