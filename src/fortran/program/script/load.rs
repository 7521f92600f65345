//! Makes a script of the user's rows, or of the old deck's, and finds where in the old deck each came from.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::given::{Entry, GivenRow, values_in, values_of};
use super::row::{Row, statement};
use super::{Script, Unchecked};
use crate::InputError;
use crate::Result;
use crate::fortran::format::punch::Wanted;
use crate::fortran::program::code::Code;
use crate::fortran::program::journal::{Element, LITERALS, Table};
use crate::support::wording::{quoted, sample};

/// The statement that an entry has the rows of. Its line may have moved, if nothing else could be meant.
fn statement_of(code: &Code, entry: &Entry, is_taken: &[bool]) -> Option<usize> {
    let names =
        || entry.rows.iter().flat_map(|row| &row.values.0).map(|(name, _)| name).filter(|name| *name != LITERALS);
    let mut found: Vec<usize> = (0..code.reads.len()).filter(|&read| !is_taken[read]).collect();
    let tests: [&dyn Fn(usize) -> bool; 4] = [
        &|read| code.routines[code.reads[read].routine].name.eq_ignore_ascii_case(&entry.routine),
        &|read| code.reads[read].origin.line == entry.line,
        &|read| code.files[code.reads[read].origin.file as usize].file_name() == Path::new(&entry.source).file_name(),
        &|read| names().all(|name| code.reads[read].columns.iter().any(|it| it.name.eq_ignore_ascii_case(name))),
    ];
    for test in tests {
        if found.iter().any(|&read| test(read)) {
            found.retain(|&read| test(read));
        }
    }
    found
        .first()
        .copied()
        .filter(|&read| tests[1](read) || found.len() == 1 && (tests[3](read) || code.reads.len() == 1))
}

fn row_in(code: &Code, table: &Table, index: usize) -> Row {
    let count = code.reads[table.read].columns.len();
    let values = (0..count).map(|column| values_in(table, index, column).into_iter().map(Some).collect()).collect();
    let title = values_in(table, index, count).first().and_then(|title| title.0.first()).map(|title| title.word());
    Row { read: table.read, record: Some(table.rows[index].0), values, title, is_as_before: true, ..Row::default() }
}

fn is_same(one: &Option<Wanted>, other: &Option<Wanted>) -> bool {
    one.as_ref().zip(other.as_ref()).is_some_and(|(one, other)| one == other || one.is(&other.0))
}

impl Script {
    /// The old deck's own rows.
    pub fn keep_rows(&mut self, code: &Code, tables: &[Table]) {
        let tables: BTreeMap<usize, &Table> = tables.iter().map(|table| (table.read, table)).collect();
        for (index, visit) in self.visits.iter_mut().enumerate() {
            let Some((number, table)) = visit.row.zip(tables.get(&visit.read)) else { continue };
            let (mut row, mut elements) = (row_in(code, table, number), FxHashMap::<_, Vec<usize>>::default());
            let mut counts: Vec<usize> = row.values.iter().map(Vec::len).collect();
            for Element { column, subscripts, .. } in std::mem::take(&mut visit.elements).into_iter().rev() {
                let label = table.columns[column].name.to_uppercase() + &subscripts;
                for setting in self.settings.iter_mut().filter(|setting| setting.label == label) {
                    (setting.is_new, row.is_as_before) = (false, false);
                }
                counts[column] = counts[column].saturating_sub(1);
                elements.entry((column, subscripts)).or_default().push(counts[column]);
            }
            self.rows[visit.read].push_back(Row { visit: Some(index), elements: Some(elements), ..row });
        }
        (self.is_by_settings, self.is_live) = (true, vec![true; self.visits.len()]);
    }

    /// The user's rows. `tables` are the old deck's.
    pub fn take_rows(&mut self, code: &Code, entries: &[Entry], tables: &[Table]) -> Result<()> {
        self.is_live = self.visits.iter().map(|visit| visit.row.is_none()).collect();
        let visits = self.visits.iter().enumerate();
        let visits: FxHashMap<_, _> = visits.filter_map(|(index, it)| Some(((it.read, it.row?), index))).collect();
        let (mut is_taken, mut kept) = (vec![false; code.reads.len()], 0);
        for entry in entries {
            let read = statement_of(code, entry, &is_taken).ok_or_else(|| {
                let (source, line) = (quoted(&entry.source), entry.line);
                InputError::new(
                    &self.source,
                    format!("it has rows for line {line} of {source}, where the program has no READ"),
                )
            })?;
            is_taken[read] = true;
            let table = tables.iter().find(|table| table.read == read);
            let mut unclaimed = FxHashMap::<_, VecDeque<usize>>::default();
            for (index, (record, file)) in table.iter().flat_map(|table| table.rows.iter().enumerate()) {
                unclaimed.entry((*record, file.is_some())).or_default().push_back(index);
            }
            for (position, given) in entry.rows.iter().enumerate() {
                let index = given.record.and_then(|it| unclaimed.get_mut(&(it, given.file.is_some()))?.pop_front());
                let old = table.zip(index).map(|(table, index)| row_in(code, table, index));
                let mut row = self.row_of(code, read, position + 1, given, old.as_ref())?;
                kept += usize::from(row.is_as_before && index == Some(position));
                if given.file.is_none() && !code.reads[read].is_internal {
                    row.visit = index.and_then(|index| visits.get(&(read, index)).copied());
                    row.visit.inspect(|&visit| self.is_live[visit] = true);
                    self.rows[read].push_back(row);
                    continue;
                } else if !row.is_as_before {
                    self.unchecked.push(Unchecked { read, number: position + 1, values: row.values.clone() });
                }
                if let Some((old, record)) = old.zip(given.record).filter(|_| given.file.is_none()) {
                    let pairs = row.values.iter_mut().zip(&old.values).flat_map(|(own, old)| own.iter_mut().zip(old));
                    pairs.filter(|(own, old)| is_same(own, old)).for_each(|(own, _)| *own = None);
                    self.internal.entry((read, record)).or_default().push_back(row);
                }
            }
        }
        let given: usize = entries.iter().map(|entry| entry.rows.len()).sum();
        self.is_as_before = kept == given
            && kept == tables.iter().map(|table| table.rows.len()).sum::<usize>()
            && self.settings.is_empty();
        Ok(())
    }

    /// A name that the row lacks keeps the values of the old one, but in a NAMELIST.
    fn row_of(&self, code: &Code, read: usize, number: usize, given: &GivenRow, old: Option<&Row>) -> Result<Row> {
        let (columns, kept) = (&code.reads[read].columns, old.filter(|_| !code.reads[read].is_namelist));
        let values = kept.map_or_else(|| vec![Vec::new(); columns.len()], |old| old.values.clone());
        let title = old.and_then(|old| old.title.clone());
        let mut row = Row { read, number: Some(number), record: given.record, values, title, ..Row::default() };
        for (name, json) in &given.values.0 {
            let column = columns.iter().position(|column| column.name.eq_ignore_ascii_case(name));
            let is_pair = column.is_some_and(|column| columns[column].kind.is_complex() && !columns[column].is_list);
            let values =
                values_of(json, is_pair).map_err(|cause| self.refusal(code, &row, name.clone(), cause.into()))?;
            match (column, &values[..]) {
                (Some(column), _) => row.values[column] = values.into_iter().map(Some).collect(),
                (None, [title]) if name == LITERALS && title.is_text() => row.title = Some(title.0[0].word()),
                (None, _) => {
                    let (own, names) = (statement(code, read), sample(columns.iter().map(|column| &column.name)));
                    let cause = format!("row {number} of {own} has {}, but its names are {names}", quoted(name));
                    return Err(InputError::new(&self.source, cause).into());
                }
            }
        }
        let are_same =
            |(own, old): (&Vec<_>, &Vec<_>)| own.len() == old.len() && own.iter().zip(old).all(|(a, b)| is_same(a, b));
        row.is_as_before =
            old.is_some_and(|old| old.title == row.title && row.values.iter().zip(&old.values).all(are_same));
        Ok(row)
    }
}
