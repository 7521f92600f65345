//! Two decks, by what a program or a FORMAT reads from them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::align::{by_name, in_order};
use super::finding::{Extent, Finding, Spot};
use super::number::Digits;
use super::tally::Tally;
use crate::Result;
use crate::fortran::container::Opened;
use crate::fortran::{Column, Element, Program, Table};

/// Following each value to its element takes many times the deck's own memory.
const MAX_FOLLOWED_BYTES: u64 = 4 << 20;

struct Deck {
    tables: Vec<Table>,
    /// By statement and row.
    elements: FxHashMap<(usize, usize), Vec<Element>>,
}

/// One execution of a READ.
#[derive(Clone, Copy)]
struct Row<'d> {
    table: &'d Table,
    index: usize,
    elements: &'d [Element],
}

/// One value of it.
struct Read<'d> {
    /// As JSON.
    text: Cow<'d, str>,
    element: Option<&'d Element>,
}

impl Deck {
    /// Those from the deck itself, and not from the program's other files.
    fn rows(&self, table: Option<usize>) -> Vec<Row<'_>> {
        let Some(table) = table.map(|index| &self.tables[index]) else { return Vec::new() };
        let row =
            |index| Row { table, index, elements: self.elements.get(&(table.read, index)).map_or(&[], Vec::as_slice) };
        (0..table.rows.len()).filter(|&index| table.rows[index].1.is_none()).map(row).collect()
    }
}

impl<'d> Row<'d> {
    fn record(self) -> usize {
        self.table.rows[self.index].0
    }

    fn values(self, column: Option<usize>) -> Vec<Read<'d>> {
        let Some(column) = column else { return Vec::new() };
        let texts = self.table.columns[column].values(self.index);
        let elements = self.elements.iter().filter(|element| element.column == column);
        // A NAMELIST gives its values in any order, and its row has them in the array's.
        let is_followed = !self.table.is_namelist && elements.clone().count() == texts.clone().count();
        let mut elements = elements.filter(|_| is_followed);
        texts.map(|text| Read { text: String::from_utf8_lossy(text), element: elements.next() }).collect()
    }

    fn text(self) -> String {
        let values = self.table.columns.iter().flat_map(|column| column.values(self.index));
        String::from_utf8_lossy(&values.collect::<Vec<_>>().join(&b", "[..])).into()
    }
}

pub(super) fn compare(program: &Program, decks: [&Opened; 2], tally: &mut Tally) -> Result<()> {
    let reading = &tally.rules.reading;
    let is_followed = decks.iter().all(|deck| deck.input.length <= MAX_FOLLOWED_BYTES);
    let read = |deck: &Opened| {
        let (harvest, visits) = program.run_for_rows(deck, reading.habits(), is_followed)?;
        reading.tell(harvest.notes);
        let elements = visits.into_iter().filter_map(|visit| Some(((visit.read, visit.row?), visit.elements)));
        Ok::<_, crate::Error>(Deck { tables: harvest.tables.unwrap_or_default(), elements: elements.collect() })
    };
    let decks = [read(decks[0])?, read(decks[1])?];
    let statement = |table: &Table| (table.routine.clone(), (!program.reads_any_group()).then_some(table.read));
    for tables in by_name(decks[0].tables.iter().map(statement), decks[1].tables.iter().map(statement)) {
        let rows = [0, 1].map(|side| decks[side].rows(tables[side]));
        for pair in in_order([rows[0].len(), rows[1].len()], |side, index| rows[side][index].text()) {
            match [0, 1].map(|side| pair[side].map(|index| rows[side][index])) {
                [Some(a), Some(b)] => compare_rows([a, b], tally),
                rows => add_lone_row(rows, tally),
            }
        }
    }
    if !is_followed && !program.is_one_table() && tally.count() > 0 {
        tally.remark(
            "in decks this long, a subscript is the value's place in its READ, and a record is that READ's first",
        );
    }
    Ok(())
}

fn add_lone_row(rows: [Option<Row>; 2], tally: &mut Tally) {
    let columns = rows.iter().flatten().flat_map(|row| &row.table.columns);
    let names: Vec<&str> = columns.map(|column| column.name.as_str()).collect();
    // A READ with no list gives nothing to compare.
    if !names.iter().all(|name| tally.rules.ignores(name)) {
        tally.differ(|| {
            let (texts, spots) =
                (rows.map(|row| row.map(Row::text)), rows.map(|row| row.map(|it| Spot::record(it.record()))));
            Finding::new(Extent::Line, Some(&names.join(", ")), texts.each_ref().map(Option::as_deref)).at(spots)
        });
    }
}

fn compare_rows(rows: [Row; 2], tally: &mut Tally) {
    let [a, b] = rows.map(|row| row.table.columns.iter().map(|column| &column.name));
    for pair in by_name(a, b) {
        let columns = [0, 1].map(|side| pair[side].map(|index| &rows[side].table.columns[index]));
        let Some(Column { name, .. }) = columns[0].or(columns[1]).filter(|it| !tally.rules.ignores(&it.name)) else {
            continue;
        };
        let (is_real, is_list) =
            columns.iter().flatten().fold((false, false), |all, it| (all.0 | it.is_real, all.1 | it.is_list));
        let values = [0, 1].map(|side| rows[side].values(pair[side]));
        for index in 0..values[0].len().max(values[1].len()) {
            let found = values.each_ref().map(|values| values.get(index));
            let finding = |texts: [Option<&str>; 2]| {
                let element = found.iter().flatten().find_map(|read| read.element);
                let subscripts =
                    element.map(|it| it.subscripts.trim_matches(['(', ')']).split(',').flat_map(str::parse).collect());
                let index = subscripts.unwrap_or_else(|| is_list.then_some(index as i64 + 1).into_iter().collect());
                let record =
                    |side: usize| found[side].and_then(|read| read.element).map(|it| it.record).filter(|&it| it > 0);
                let spots = [0, 1].map(|side| Some(Spot::record(record(side).unwrap_or(rows[side].record()))));
                Finding { index, ..Finding::new(Extent::Field, Some(name), texts).at(spots) }
            };
            match found.map(|read| read.map(|read| &*read.text)) {
                [Some(a), Some(b)] => {
                    for (a, b) in parts(a, b) {
                        tally.add(tally.rules.numbers(a, b, is_real, Digits::Shortest), || finding([Some(a), Some(b)]));
                    }
                }
                texts => tally.differ(|| finding(texts)),
            }
        }
    }
}

/// Two complex values are compared part by part.
fn parts<'t>(a: &'t str, b: &'t str) -> impl Iterator<Item = (&'t str, &'t str)> {
    let halves = |text: &'t str| text.strip_prefix('[')?.strip_suffix(']')?.split_once(',');
    let found = halves(a).zip(halves(b));
    [Some(found.map_or((a, b), |(a, b)| (a.0, b.0))), found.map(|(a, b)| (a.1, b.1))].into_iter().flatten()
}
