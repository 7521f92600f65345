//! The grammar of expressions and lists, in a statement that has no blanks.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{alpha1, char, digit1, one_of};
use nom::combinator::{cond, fail, map_opt, not, opt, value};
use nom::multi::{many_m_n, many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::syntax::{Argument, Count, Designator, Expression, Item, Operator, Part};
use crate::fortran::format::quoted;

pub type Parsed<'a, T> = IResult<&'a str, T>;
pub type Failure<'a> = nom::error::Error<&'a str>;

/// Bounds the depth of what is made of a designator or of `A**B**C`.
const MAX_PARTS: usize = 32;

pub fn name(text: &str) -> Parsed<'_, String> {
    let length = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_$".contains(byte)).count();
    match text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '$') {
        true => Ok((&text[length..], text[..length].to_owned())),
        false => fail().parse(text),
    }
}

pub fn whole<T: std::str::FromStr>(text: &str) -> Parsed<'_, T> {
    map_opt(digit1, |digits: &str| digits.parse().ok()).parse(text)
}

pub fn bracketed<'a, P: Parser<&'a str, Error = Failure<'a>>>(
    inner: P,
) -> impl Parser<&'a str, Output = P::Output, Error = P::Error> {
    delimited(char('('), inner, char(')'))
}

pub fn listed<'a, P: Parser<&'a str, Error = Failure<'a>>>(
    inner: P,
) -> impl Parser<&'a str, Output = Vec<P::Output>, Error = P::Error> {
    separated_list1(char(','), inner)
}

/// The text that a parser takes. nom's `recognize` measures it wrongly where a run of characters ends the input.
fn taken<'a>(text: &'a str, mut parser: impl Parser<&'a str, Error = Failure<'a>>) -> Parsed<'a, &'a str> {
    parser.parse(text).map(|(rest, _)| (rest, &text[..text.len() - rest.len()]))
}

/// The characters within the parentheses that a text begins with, but for those in strings or in inner parentheses.
pub fn outermost(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut depth, mut quote) = (0, None);
    let level = move |(at, byte): (usize, u8)| {
        match (quote, byte) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[') => depth += 1,
            (None, b')' | b']') => depth -= 1,
            _ => {}
        }
        (depth > 0).then_some((depth == 1 && quote.is_none()).then_some((at, byte)))
    };
    text.bytes().enumerate().map_while(level).flatten()
}

pub fn arguments(text: &str) -> Parsed<'_, Vec<Argument>> {
    let (mut rest, mut all) = (char('(').parse(text)?.0, Vec::new());
    while let Ok((after, next)) = preceded(cond(!all.is_empty(), char(',')), argument).parse(rest) {
        push_tightly(&mut all, next);
        rest = after;
    }
    char(')').parse(rest).map(|(rest, _)| (rest, all))
}

/// Most lists have one or two items, and room for four would double what a large program takes.
fn push_tightly<T>(list: &mut Vec<T>, item: T) {
    list.reserve_exact(usize::from(list.len() < 2));
    list.push(item);
}

fn argument(text: &str) -> Parsed<'_, Argument> {
    match terminated(name, (char('='), not(one_of("=>")))).parse(text) {
        Ok((rest, keyword)) => unnamed(rest).map(|(rest, inner)| (rest, Argument::Named(keyword, inner.into()))),
        Err(_) => unnamed(text),
    }
}

pub fn unnamed(text: &str) -> Parsed<'_, Argument> {
    if let Ok((rest, label)) = preceded(one_of("*&$"), whole).parse(text) {
        return Ok((rest, Argument::Label(label)));
    } else if let Some(rest) = text.strip_prefix('*') {
        return Ok((rest, Argument::Star(None)));
    }
    let (rest, first) = opt(expression).parse(text)?;
    if let Some(rest) = rest.strip_prefix(":*") {
        return Ok((rest, Argument::Star(first)));
    }
    let (rest, others) = many_m_n(0, 2, preceded(char(':'), opt(expression))).parse(rest)?;
    match (first, others.len()) {
        (Some(only), 0) => Ok((rest, Argument::Value(only))),
        (None, 0) => fail().parse(text),
        (first, _) => {
            let mut others = others.into_iter();
            Ok((rest, Argument::Range([first, others.next().flatten(), others.next().flatten()].into())))
        }
    }
}

pub fn designator(text: &str) -> Parsed<'_, Designator> {
    let (mut rest, name) = name(text)?;
    let mut parts = Vec::new();
    while parts.len() < MAX_PARTS && rest.starts_with(['(', '%']) {
        let (after, part) = alt((arguments.map(Part::Arguments), component)).parse(rest)?;
        push_tightly(&mut parts, part);
        rest = after;
    }
    Ok((rest, Designator { name, parts }))
}

fn component(text: &str) -> Parsed<'_, Part> {
    preceded(char('%'), name).map(Part::Component).parse(text)
}

pub fn count(text: &str) -> Parsed<'_, Box<Count>> {
    let next = || preceded(char(','), expression);
    let parts = (name, char('='), expression, next(), opt(next()));
    parts.map(|(counter, _, first, last, step)| Count { counter, first, last, step }.into()).parse(text)
}

pub fn items(text: &str) -> Parsed<'_, Vec<Item>> {
    listed(item).parse(text)
}

pub fn item(text: &str) -> Parsed<'_, Item> {
    item_of(expression)(text)
}

/// Those of a DATA statement, where a slash is no division.
pub fn targets(text: &str) -> Parsed<'_, Vec<Item>> {
    listed(item_of(|text| designator.map(Expression::Designator).parse(text))).parse(text)
}

/// An implied DO is told by its equals sign, so that no text is parsed twice.
fn item_of(plain: fn(&str) -> Parsed<'_, Expression>) -> impl Fn(&str) -> Parsed<'_, Item> {
    move |text| {
        let bytes = text.as_bytes();
        let is_assigning = |&(at, byte): &(usize, u8)| {
            byte == b'=' && !b"=<>/".contains(&bytes[at - 1]) && bytes.get(at + 1) != Some(&b'=')
        };
        let Some((equals, _)) = outermost(text).find(is_assigning) else { return plain.map(Item::Value).parse(text) };
        let Some(comma) = text[..equals].rfind(',') else { return fail().parse(text) };
        match (items(&text[1..comma])?, terminated(count, char(')')).parse(&text[comma + 1..])?) {
            (("", inner), (rest, count)) => Ok((rest, Item::Loop(inner, count))),
            _ => fail().parse(text),
        }
    }
}

fn chain<'a>(
    text: &'a str,
    operand: fn(&str) -> Parsed<'_, Expression>,
    operators: &[(&str, Operator)],
) -> Parsed<'a, Expression> {
    let (rest, first) = operand(text)?;
    chain_after(rest, first, operand, operators)
}

fn chain_after<'a>(
    mut rest: &'a str,
    first: Expression,
    operand: fn(&str) -> Parsed<'_, Expression>,
    operators: &[(&str, Operator)],
) -> Parsed<'a, Expression> {
    let mut others = Vec::new();
    while let Some(&(sign, operator)) =
        operators.iter().find(|(sign, _)| sign.as_bytes().first() == rest.as_bytes().first() && rest.starts_with(sign))
        && let Ok((after, next)) = operand(&rest[sign.len()..])
    {
        push_tightly(&mut others, (operator, next));
        rest = after;
    }
    Ok((rest, if others.is_empty() { first } else { Expression::Chain(first.into(), others) }))
}

pub fn expression(text: &str) -> Parsed<'_, Expression> {
    use Operator::{Equivalent, Inequivalent};
    chain(text, disjunction, &[(".EQV.", Equivalent), (".NEQV.", Inequivalent), (".XOR.", Inequivalent)])
}

fn disjunction(text: &str) -> Parsed<'_, Expression> {
    chain(text, conjunction, &[(".OR.", Operator::Or)])
}

fn conjunction(text: &str) -> Parsed<'_, Expression> {
    chain(text, negation, &[(".AND.", Operator::And)])
}

fn negation(text: &str) -> Parsed<'_, Expression> {
    if !text.starts_with('.') {
        return comparison(text);
    }
    let (rest, (negations, inner)) = (many0(tag(".NOT.")), comparison).parse(text)?;
    Ok((rest, if negations.len() % 2 == 1 { Expression::Not(inner.into()) } else { inner }))
}

fn comparison(text: &str) -> Parsed<'_, Expression> {
    use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Unequal};
    const OPERATORS: [(&str, Operator); 13] = [
        (".LE.", LessOrEqual),
        (".GE.", GreaterOrEqual),
        (".LT.", Less),
        (".GT.", Greater),
        (".EQ.", Equal),
        (".NE.", Unequal),
        ("<=", LessOrEqual),
        (">=", GreaterOrEqual),
        ("<>", Unequal),
        ("<", Less),
        (">", Greater),
        ("==", Equal),
        ("/=", Unequal),
    ];
    chain(text, joining, &OPERATORS)
}

fn joining(text: &str) -> Parsed<'_, Expression> {
    chain(text, sum, &[("//", Operator::Join)])
}

fn sum(text: &str) -> Parsed<'_, Expression> {
    let (rest, first) = signed(text, product)?;
    chain_after(rest, first, |text| signed(text, product), &[("+", Operator::Add), ("-", Operator::Subtract)])
}

fn signed<'a>(text: &'a str, operand: fn(&str) -> Parsed<'_, Expression>) -> Parsed<'a, Expression> {
    let (rest, (sign, size)) = (opt(one_of("+-")), operand).parse(text)?;
    Ok((rest, if sign == Some('-') { Expression::Negative(size.into()) } else { size }))
}

/// Most compilers let a sign follow an operator, as in `A*-B` and `A**-2`.
fn product(text: &str) -> Parsed<'_, Expression> {
    let (rest, first) = power(text)?;
    chain_after(rest, first, |text| signed(text, power), &[("*", Operator::Multiply), ("/", Operator::Divide)])
}

fn power(text: &str) -> Parsed<'_, Expression> {
    let (rest, base) = primary(text)?;
    if !rest.starts_with("**") {
        return Ok((rest, base));
    }
    let (rest, exponents) = many_m_n(1, MAX_PARTS, preceded(tag("**"), (opt(one_of("+-")), primary))).parse(rest)?;
    let raise = |exponent: Option<Expression>, (sign, base): (Option<char>, Expression)| {
        let raised = match exponent {
            Some(exponent) => Expression::Chain(base.into(), vec![(Operator::Power, exponent)]),
            None => base,
        };
        Some(if sign == Some('-') { Expression::Negative(raised.into()) } else { raised })
    };
    let raised = [(None, base)].into_iter().chain(exponents).rev().fold(None, raise);
    raised.map_or_else(|| fail().parse(text), |raised| Ok((rest, raised)))
}

/// A value in a DATA statement.
pub fn constant(text: &str) -> Parsed<'_, Expression> {
    signed(text, primary)
}

fn primary(text: &str) -> Parsed<'_, Expression> {
    match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(text),
        [b'.', ..] => {
            let truth =
                alt((value(true, alt((tag(".TRUE."), tag(".T.")))), value(false, alt((tag(".FALSE."), tag(".F."))))));
            terminated(truth, opt(kind)).map(Expression::Logical).parse(text)
        }
        [b'B' | b'O' | b'Z' | b'X', b'\'' | b'"', ..] => map_opt((one_of("BOZX"), quoted), bits).parse(text),
        [b'\'' | b'"', ..] => literal(text),
        [b'(', b'/', ..] => delimited(tag("(/"), items, tag("/)")).map(Expression::Constructor).parse(text),
        [b'[', ..] => delimited(char('['), items, char(']')).map(Expression::Constructor).parse(text),
        [b'(', ..] => {
            let (rest, (first, second)) = bracketed((expression, opt(preceded(char(','), expression)))).parse(text)?;
            Ok((
                rest,
                match second {
                    Some(second) => Expression::Complex([first, second].into()),
                    None => Expression::Bracketed(first.into()),
                },
            ))
        }
        _ => designator.map(Expression::Designator).parse(text),
    }
}

fn literal(text: &str) -> Parsed<'_, Expression> {
    let (rest, letters) = quoted(text)?;
    match (one_of::<_, _, Failure>("BOZX").parse(rest), arguments(rest)) {
        (Ok((rest, radix)), _) if let Some(bits) = bits((radix, letters.clone())) => Ok((rest, bits)),
        (_, Ok((rest, range))) => Ok((rest, Expression::Excerpt(letters, range))),
        _ => Ok((rest, Expression::Text(letters))),
    }
}

fn bits((radix, digits): (char, String)) -> Option<Expression> {
    let radix = [('B', 2), ('O', 8)].iter().find(|known| known.0 == radix).map_or(16, |known| known.1);
    u64::from_str_radix(&digits.replace(' ', ""), radix).ok().map(Expression::Bits)
}

fn kind(text: &str) -> Parsed<'_, Expression> {
    preceded(char('_'), alt((whole.map(Expression::integer), name.map(|name| Expression::name(&name))))).parse(text)
}

fn number(text: &str) -> Parsed<'_, Expression> {
    // The point in `1.EQ.N` belongs to the operator.
    let point = terminated(char('.'), not((alpha1, char('.'))));
    let exponent = (one_of("EDQ"), opt(one_of("+-")), digit1);
    let (rest, digits) = taken(text, (opt(digit1), opt((point, opt(digit1))), opt(exponent)))?;
    opt(kind).map(|kind| Expression::Number(digits.to_owned(), kind.map(Box::new))).parse(rest)
}
