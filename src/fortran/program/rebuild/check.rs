//! Compares what a new deck gives with what was put in it.

use std::collections::BTreeSet;

use crate::fortran::format::punch::Wanted;
use crate::fortran::program::code::Code;
use crate::fortran::program::journal::Table;
use crate::fortran::program::script::{Script, Unchecked, statement, values_in};
use crate::message::{Message, Setting, message};
use crate::support::wording::{counted, sample};
use crate::{Error, InputError, Result};

fn refusal(script: &Script, name: Option<String>, cause: Message) -> Error {
    InputError { field: name, ..InputError::new(&script.source, cause) }.into()
}

/// `punched` are the rows as they were written, and `found` as they are read again. Gives a note on any texts that have
/// changed with other values.
pub fn compare(code: &Code, script: &Script, punched: &[Table], found: &[Table]) -> Result<Option<Message>> {
    let (none, mut followers) = (Table::default(), BTreeSet::new());
    let reads: Vec<usize> = punched.iter().chain(found).map(|table| table.read).collect();
    for read in reads {
        let [own, other] = [punched, found].map(|all| all.iter().find(|table| table.read == read).unwrap_or(&none));
        for row in 0..own.rows.len().min(other.rows.len()) {
            for (index, (column, again)) in own.columns.iter().zip(&other.columns).enumerate() {
                if column.values(row).eq(again.values(row)) {
                    continue;
                }
                let (wanted, got) = (values_in(own, row, index), values_in(other, row, index));
                let is_set = script.settings.iter().any(|setting| setting.name().eq_ignore_ascii_case(&column.name));
                if script.may_text_follow && !is_set && wanted.iter().all(Wanted::is_text) {
                    followers.insert(&column.name);
                    continue;
                }
                let at = wanted.iter().zip(&got).take_while(|(one, other)| one == other).count();
                let shown = |values: &[Wanted]| values.get(at).map_or("nothing".into(), Wanted::to_string);
                let name = if column.is_list { format!("{}({})", column.name, at + 1) } else { column.name.clone() };
                let cause = format!(
                    "{} would come back as {}: two READs would need record {} to differ, or the deck would be read in another way (in row {} of {})",
                    shown(&wanted),
                    shown(&got),
                    other.rows[row].0,
                    row + 1,
                    statement(code, read)
                );
                return Err(refusal(script, Some(name), cause.into()));
            }
        }
        if own.rows.len() != other.rows.len() && !code.reads[read].columns.is_empty() {
            let (given, names) =
                (counted(own.rows.len(), "row"), sample(code.reads[read].columns.iter().map(|it| &it.name)));
            let cause = format!(
                "{} would come back with {}, and not {given}, of {names}",
                statement(code, read),
                other.rows.len()
            );
            return Err(refusal(script, None, cause.into()));
        }
    }
    find_derived(code, script, found)?;
    let names = sample(&followers);
    Ok((!followers.is_empty())
        .then(|| message!["the text of {names} changes too, as other values are read from its columns"]))
}

/// The rows of other files and of CHARACTER variables cannot be written, but only follow from the deck.
fn find_derived(code: &Code, script: &Script, found: &[Table]) -> Result<()> {
    let mut place = (usize::MAX, 0);
    for Unchecked { read, number, values } in &script.unchecked {
        let none = Table::default();
        let table = found.iter().find(|table| table.read == *read).unwrap_or(&none);
        let differing = |row: usize| {
            (0..values.len()).find(|&column| {
                let (got, wanted) = (values_in(table, row, column), values[column].iter().flatten());
                !values[column].is_empty()
                    && (got.len() != values[column].len() || wanted.zip(&got).any(|(a, b)| a != b && !a.is(&b.0)))
            })
        };
        // The rows are in their order, so each is looked for after the last.
        let start = if place.0 == *read { place.1 } else { 0 };
        match (start..table.rows.len()).find(|&row| differing(row).is_none()) {
            Some(row) => place = (*read, row + 1),
            None => {
                let column = Some(start.max(number - 1)).filter(|&row| row < table.rows.len()).and_then(differing);
                let from = if code.reads[*read].is_internal { "a CHARACTER variable" } else { "another file" };
                let cause = message![
                    "row {number} of ",
                    statement(code, *read),
                    " would not come back, as it is read from {from}: change the text that it comes from and leave out this \
                     statement's rows, or give the old deck with ",
                    Setting::LIKE
                ];
                return Err(refusal(
                    script,
                    column.map(|column| code.reads[*read].columns[column].name.clone()),
                    cause,
                ));
            }
        }
    }
    Ok(())
}
