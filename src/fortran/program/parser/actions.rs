//! The grammar of executable statements.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::char;
use nom::combinator::{eof, map_opt, not, opt, rest, success, value};
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::expressions::{
    Failure, Parsed, arguments, bracketed, count, designator, expression, items, listed, name, outermost, unnamed,
    whole,
};
use super::syntax::{Action, Argument, Item, Repetition, Structure, Verb};

/// Fortran has no reserved words, so a statement is the first kind that takes all of its text.
pub fn entire<'a, P: Parser<&'a str, Error = Failure<'a>>>(
    inner: P,
) -> impl Parser<&'a str, Output = P::Output, Error = P::Error> {
    terminated(inner, eof)
}

pub fn assignment(text: &str) -> Parsed<'_, Action> {
    let (rest, target) = designator(text)?;
    let (rest, (is_pointing, value)) = entire(preceded(char('='), (opt(char('>')), expression))).parse(rest)?;
    Ok((rest, if is_pointing.is_some() { Action::PointAt(target, value) } else { Action::Assign(target, value) }))
}

pub fn structure(text: &str) -> Parsed<'_, Structure> {
    let (text, own_name) = opt(terminated(name, (char(':'), not(char(':'))))).parse(text)?;
    let condition = || delimited(tag("IF"), bracketed(expression), tag("THEN"));
    let named = |word| terminated(tag(word), opt(name));
    let repetition = alt((
        entire(count).map(Repetition::Counted),
        preceded(tag("WHILE"), bracketed(expression)).map(Repetition::While),
        success(Repetition::Forever),
    ));
    alt((
        entire(condition()).map(Structure::If),
        entire(value(Structure::ElseWhere, tag("ELSEWHERE"))),
        entire(delimited(tag("ELSE"), opt(condition()), opt(name))).map(Structure::Else),
        entire(value(Structure::EndIf, named("ENDIF"))),
        entire(value(Structure::EndDo, named("ENDDO"))),
        entire(value(Structure::EndSelect, named("ENDSELECT"))),
        entire(value(Structure::EndWhere, named("ENDWHERE"))),
        entire((tag("DO"), opt(whole), opt(char(',')), repetition))
            .map(|(_, label, _, repetition)| Structure::Do(own_name.clone(), label, repetition)),
        entire(preceded(tag("SELECTCASE"), bracketed(expression))).map(Structure::Select),
        entire(delimited(tag("CASE"), alt((value(Vec::new(), tag("DEFAULT")), arguments)), opt(name)))
            .map(Structure::Case),
        entire(preceded(tag("WHERE"), bracketed(expression))).map(Structure::Where),
    ))
    .parse(text)
}

/// An action, or an IF with the one that it guards.
pub fn guarded(text: &str) -> Parsed<'_, Action> {
    let Ok((rest, condition)) = preceded(tag("IF"), bracketed(expression)).parse(text) else { return action(text) };
    if let Ok((rest, labels)) = signs(rest) {
        return Ok((rest, Action::BySign(condition, labels)));
    }
    let inner_if =
        preceded(tag("IF"), (bracketed(expression), signs)).map(|(sign, labels)| Action::BySign(sign, labels));
    let (rest, action) = alt((assignment, inner_if, action)).parse(rest)?;
    Ok((rest, Action::If(condition, action.into())))
}

fn signs(text: &str) -> Parsed<'_, [u32; 3]> {
    entire(map_opt(listed(whole), |labels| labels.try_into().ok())).parse(text)
}

fn action(text: &str) -> Parsed<'_, Action> {
    let labels = || bracketed(listed(whole));
    let masked =
        |(mask, action)| if let Action::Assign(to, from) = action { Some(Action::Where(mask, to, from)) } else { None };
    alt((
        entire(value(Action::Continue, alt((tag("CONTINUE"), eof)))),
        entire(preceded(tag("CALL"), (name, opt(arguments))))
            .map(|(name, arguments)| Action::Call(name, arguments.unwrap_or_default())),
        entire(preceded(tag("GOTO"), whole)).map(Action::GoTo),
        entire(preceded(tag("GOTO"), separated_pair(labels(), opt(char(',')), expression)))
            .map(|(labels, number)| Action::ByNumber(labels, number)),
        entire(delimited(tag("GOTO"), name, opt((opt(char(',')), labels())))).map(Action::GoToAssigned),
        entire(preceded(tag("RETURN"), opt(expression))).map(Action::Return),
        entire((opt(tag("ERROR")), tag("STOP"), opt(expression)))
            .map(|(error, _, code)| Action::Stop(code, error.is_some())),
        entire(preceded(tag("ASSIGN"), separated_pair(whole, tag("TO"), name)))
            .map(|(label, name)| Action::AssignLabel(label, name)),
        entire(preceded(tag("EXIT"), opt(name))).map(Action::Exit),
        entire(preceded(tag("CYCLE"), opt(name))).map(Action::Cycle),
        entire(preceded(tag("ALLOCATE"), arguments)).map(Action::Allocate),
        entire(preceded(tag("DEALLOCATE"), arguments)).map(Action::Deallocate),
        entire(preceded(tag("NULLIFY"), arguments)).map(Action::Nullify),
        map_opt(preceded(tag("WHERE"), (bracketed(expression), assignment)), masked),
        // Nobody waits at a PAUSE, and nothing is buffered.
        entire(value(Action::Continue, (alt((tag("PAUSE"), tag("FLUSH"))), opt(expression)))),
        value(Action::Continue, (tag("FIND("), rest)),
        entire(input_output),
    ))
    .parse(text)
}

fn input_output(text: &str) -> Parsed<'_, Action> {
    let verb = |word, verb| value(verb, tag(word));
    let controlled = (alt((verb("READ", Verb::Read), verb("WRITE", Verb::Write))), arguments, list);
    let implied = alt((
        value((Verb::Read, None), alt((tag("READ"), tag("ACCEPT")))),
        value((Verb::Write, None), alt((tag("PRINT"), tag("TYPE")))),
        value((Verb::Write, Some(7)), tag("PUNCH")),
    ));
    let unit = |number: Option<i64>| {
        number.map_or(Argument::Star(None), |number| Argument::Value(super::syntax::Expression::integer(number)))
    };
    let positioning = alt((
        verb("OPEN", Verb::Open),
        verb("CLOSE", Verb::Close),
        verb("INQUIRE", Verb::Inquire),
        verb("REWIND", Verb::Rewind),
        verb("BACKSPACE", Verb::Backspace),
        verb("ENDFILE", Verb::EndFile),
    ));
    let format = alt((value(Argument::Star(None), char('*')), unnamed));
    alt((
        entire(controlled).map(|(verb, specifiers, items)| Action::InputOutput(verb, specifiers, items)),
        entire((implied, format, list))
            .map(|((verb, number), format, items)| Action::InputOutput(verb, vec![unit(number), format], items)),
        (positioning, alt((entire(arguments), unnamed.map(|unit| vec![unit]))))
            .map(|(verb, specifiers)| Action::InputOutput(verb, specifiers, Vec::new())),
        map_opt((alt((verb("DECODE", Verb::Read), verb("ENCODE", Verb::Write))), arguments, list), coded),
    ))
    .parse(text)
}

/// `ENCODE (LENGTH, FORMAT, BUFFER)` and DECODE, which were internal files before there were any.
fn coded((verb, mut specifiers, items): (Verb, Vec<Argument>, Vec<Item>)) -> Option<Action> {
    (specifiers.len() >= 3).then(|| specifiers.swap(0, 2))?;
    specifiers[2] = Argument::Named("RECL".into(), specifiers[2].clone().into());
    Some(Action::InputOutput(verb, specifiers, items))
}

/// FORTRAN 66 let a part of a list stand in parentheses, as in `(A, B, C)`.
fn list(text: &str) -> Parsed<'_, Vec<Item>> {
    let text = text.strip_prefix(',').unwrap_or(text);
    if text.is_empty() {
        return Ok((text, Vec::new()));
    }
    entire(items).parse(text).or_else(|_| {
        let has_comma = |text: &str| outermost(text).any(|(_, byte)| byte == b',');
        let group =
            map_opt((nom::combinator::peek(rest), bracketed(items)), |(text, all)| has_comma(text).then_some(all));
        listed(alt((group, super::expressions::item.map(|item| vec![item])))).map(|all| all.concat()).parse(text)
    })
}
