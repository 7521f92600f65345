//! The grammar of statements, which have lost their blanks.

mod actions;
mod declarations;
mod expressions;
pub mod syntax;

use nom::Parser;
use nom::branch::alt;

use self::actions::entire;
use self::syntax::{Designator, Expression, Syntax};
use crate::support::wording::quoted;

/// `may_begin` says whether a routine may begin at this statement.
pub fn statement(text: &str, may_begin: bool) -> Syntax {
    let mut kinds = alt((
        actions::assignment.map(Syntax::Action),
        actions::structure.map(Syntax::Structure),
        entire(actions::guarded).map(Syntax::Action).map_opt(|syntax| (!defines_type(text)).then_some(syntax)),
        entire(|text| declarations::routine(text, may_begin)).map(|it| Syntax::Boundary(syntax::Boundary::Routine(it))),
        entire(declarations::boundary).map(Syntax::Boundary),
        entire(declarations::entry).map(Syntax::Entry),
        entire(declarations::specification).map(Syntax::Specification),
    ));
    kinds.parse(text).map_or_else(|_| Syntax::Broken(format!("{} is not understood", quoted(text))), |(_, it)| it)
}

/// DEC's TYPE statement prints, but only with `*`, a label or a literal for its format.
fn defines_type(text: &str) -> bool {
    text.strip_prefix("TYPE")
        .is_some_and(|rest| !rest.starts_with(|next: char| next.is_ascii_digit() || "*'\"".contains(next)))
}

pub fn is_statement(text: &str) -> bool {
    !matches!(statement(text, true), Syntax::Broken(_)) || text.starts_with("INCLUDE") && text.ends_with(['\'', '"'])
}

/// A name with its arguments, such as `INPUT(N=5)`.
pub fn designator(text: &str) -> Option<Designator> {
    entire(expressions::designator).parse(text).ok().map(|(_, designator)| designator)
}

/// The pieces of a format that has expressions between `<` and `>`, each with the expression after it.
pub fn varying_format(text: &str) -> Option<Vec<(String, Option<Expression>)>> {
    const MAX_EXPRESSION_BYTES: usize = 64;
    let (mut pieces, mut rest, mut quote) = (Vec::new(), text, None);
    let mut is_start = |letter: char| {
        quote = if quote.is_some() {
            quote.filter(|&open| open != letter)
        } else {
            "'\"".contains(letter).then_some(letter)
        };
        letter == '<' && quote.is_none()
    };
    while let Some((before, after)) = rest.split_once(&mut is_start) {
        let (inner, after) = after.split_once('>').filter(|(inner, _)| inner.len() < MAX_EXPRESSION_BYTES)?;
        let inner = inner.replace(' ', "").to_uppercase();
        pieces.push((before.to_owned(), Some(entire(expressions::expression).parse(&inner).ok()?.1)));
        rest = after;
    }
    (!pieces.is_empty()).then(|| pieces.into_iter().chain([(rest.to_owned(), None)]).collect())
}
