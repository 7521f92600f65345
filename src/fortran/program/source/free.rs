//! Source in free form.

use std::borrow::Cow;

use super::condense::Condenser;
use super::{Origin, Statement};

/// Whether a line is a comment of fixed form that cannot be a statement.
pub fn is_comment_card(line: &str) -> bool {
    let rest = line.strip_prefix(['C', 'c']);
    let rest = rest.filter(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'));
    rest.is_some_and(|rest| !rest.trim_start().starts_with(['=', '(', '%']) || rest.starts_with("=="))
}

pub fn statements(lines: &[Cow<str>], file: u32) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut open: Option<(Origin, Option<u32>, Condenser)> = None;
    for (line, text) in (1..).zip(lines) {
        let mut rest = text.trim_start();
        if rest.is_empty() || rest.starts_with('!') || (open.is_none() && is_comment_card(text)) {
            continue;
        }
        let (origin, label, mut condenser) = match open.take() {
            Some(open) => {
                rest = rest.strip_prefix('&').unwrap_or(text);
                open
            }
            None => {
                let after = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
                let label = rest[..rest.len() - after.len()].parse().ok();
                rest = if label.is_some() { after } else { rest };
                (Origin { file, line }, label, Condenser::default())
            }
        };
        condenser.add(rest.trim_end());
        match condenser.take_ampersand() {
            true => open = Some((origin, label, condenser)),
            false => statements.extend(condenser.finish(origin, label)),
        }
    }
    statements.extend(open.into_iter().flat_map(|(origin, label, condenser)| condenser.finish(origin, label)));
    statements
}
