//! The few lines of the C preprocessor that choose among statements. Any other stays, as a line that is not understood.

use std::borrow::Cow;

/// The same lines, with those that are not compiled made empty. Only a `#define` with no value defines a name.
pub fn obey<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Cow<'a, str>> {
    let mut defined: std::collections::BTreeSet<&str> = Default::default();
    // For each open conditional: whether its lines count, and whether a branch has been taken.
    let mut open: Vec<(bool, bool)> = Vec::new();
    let mut obeyed = |line: &'a str| -> Cow<'a, str> {
        let is_on = open.last().is_none_or(|branch| branch.0);
        let Some(directive) = line.strip_prefix('#').map(str::trim) else {
            return if is_on { line } else { "" }.into();
        };
        let (word, rest) =
            directive.split_at(directive.find(|it: char| !it.is_alphabetic()).unwrap_or(directive.len()));
        let rest = rest.trim();
        let truth = match word {
            "ifdef" => Some(defined.contains(rest)),
            "ifndef" => Some(!defined.contains(rest)),
            _ => condition(rest, |name| defined.contains(name)),
        };
        match (word, truth, open.last_mut()) {
            ("if" | "ifdef" | "ifndef", _, _) if !is_on => open.push((false, true)),
            ("if" | "ifdef" | "ifndef", Some(truth), _) => open.push((truth, truth)),
            ("elif", Some(truth), Some(branch)) => *branch = (truth && !branch.1, truth || branch.1),
            ("else", _, Some(branch)) => *branch = (!branch.1, true),
            ("endif", _, Some(_)) => drop(open.pop()),
            ("elif", None, Some((_, false))) => return line.into(),
            _ if !is_on => {}
            ("define", ..) if !rest.contains(char::is_whitespace) => drop(defined.insert(rest)),
            ("include", ..) => return format!("      INCLUDE '{}'", rest.trim_matches(['"', '<', '>'])).into(),
            _ => return line.into(),
        }
        "".into()
    };
    lines.map(&mut obeyed).collect()
}

/// `0`, `1`, `NAME` or `defined(NAME)`, with or without `!`.
fn condition(text: &str, is_defined: impl Fn(&str) -> bool) -> Option<bool> {
    let (is_negated, text) = text.strip_prefix('!').map_or((false, text), |rest| (true, rest.trim()));
    let name = text.strip_prefix("defined").unwrap_or(text).trim_matches([' ', '(', ')']);
    let is_name = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    is_name.then(|| is_negated != name.parse::<i64>().map_or_else(|_| is_defined(name), |number| number != 0))
}
