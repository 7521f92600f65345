//! Every execution of every READ, with the values as they were read.

use std::sync::Arc;

use crate::fortran::format::{Batch, Datum, Type};
use crate::fortran::medium::floats;
use crate::fortran::program::code::{Code, DataType, Read};

const MAX_ROW_BYTES: usize = if cfg!(fuzzing) { 1 << 14 } else { 1 << 30 };
const DRAINED_BYTES: usize = 1 << 16;
/// The name of the text that a READ puts in the Hollerith fields of its FORMAT.
pub const LITERALS: &str = "(H)";

/// One READ statement.
#[derive(Default)]
pub struct Table {
    /// Its index among the READ statements.
    pub read: usize,
    pub source: String,
    pub line: u32,
    pub routine: String,
    pub columns: Vec<Column>,
    /// The record that each execution began at, and its file unless that is the deck.
    pub rows: Vec<(usize, Option<Arc<str>>)>,
    /// Whether a row has only the names that its record gives.
    pub is_namelist: bool,
}

#[derive(Default)]
pub struct Column {
    pub name: String,
    pub is_list: bool,
    pub is_real: bool,
    /// The values as JSON, each with a line feed after it.
    text: Vec<u8>,
    /// Where each row's end.
    ends: Vec<u32>,
}

impl Column {
    /// One that has no values in the rows so far.
    pub fn after(name: &str, rows: usize) -> Self {
        Self { name: name.into(), ends: vec![0; rows], ..Self::default() }
    }

    /// Gives the bytes that the value takes.
    #[inline]
    fn add(&mut self, parts: &[Datum]) -> usize {
        let (before, text) = (self.text.len(), &mut self.text);
        match parts {
            [] | [Datum::Missing, Datum::Missing] => text.extend(b"null"),
            [one] => one.spell_json(text),
            _ => {
                for (mark, part) in [b'[', b','].into_iter().zip(parts) {
                    text.push(mark);
                    part.spell_json(text);
                }
                text.push(b']');
            }
        }
        text.push(b'\n');
        text.len() - before
    }

    /// Those of one row, as JSON.
    pub fn values(&self, row: usize) -> impl Iterator<Item = &[u8]> + Clone {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        let text = &self.text[start as usize..self.ends[row] as usize];
        text.split_inclusive(|&byte| byte == b'\n').map(|value| &value[..value.len() - 1])
    }
}

pub struct Rows {
    tables: Vec<Table>,
    /// Their indices, in the order of their first rows.
    order: Vec<usize>,
    bytes: usize,
}

impl Rows {
    pub fn new(code: &Code) -> Self {
        let table = |(index, read): (usize, &Read)| Table {
            read: index,
            source: code.files[read.origin.file as usize].display().to_string(),
            line: read.origin.line,
            routine: code.routines[read.routine].name.clone(),
            columns: (read.columns.iter())
                .map(|column| Column {
                    name: column.name.clone(),
                    is_list: column.is_list,
                    is_real: matches!(column.kind, DataType::Real(_) | DataType::Complex(_)),
                    ..Column::default()
                })
                .collect(),
            rows: Vec::new(),
            is_namelist: read.is_namelist,
        };
        Self { tables: code.reads.iter().enumerate().map(table).collect(), order: Vec::new(), bytes: 0 }
    }

    /// Adds a table that no statement has, and gives its index.
    pub fn add_table(&mut self, table: Table) -> usize {
        self.tables.push(Table { read: self.tables.len(), ..table });
        self.tables.len() - 1
    }

    pub fn table_mut(&mut self, read: usize) -> &mut Table {
        &mut self.tables[read]
    }

    pub fn add_column(&mut self, read: usize, name: &str) -> usize {
        let Table { columns, rows, .. } = &mut self.tables[read];
        self.bytes += size_of::<Column>() + 4 * rows.len();
        columns.push(Column::after(name, rows.len()));
        columns.len() - 1
    }

    /// Gives the last value of a column a point, if it is a real that would pass for an integer.
    pub fn mark_as_real(&mut self, read: usize, column: usize) {
        let text = &mut self.tables[read].columns[column].text;
        if text
            .rsplit(|&byte| byte == b'\n')
            .nth(1)
            .is_some_and(|last| last.iter().all(|it| b"-0123456789".contains(it)))
        {
            text.splice(text.len() - 1.., *b".0\n");
        }
    }

    pub fn count(&self, read: usize) -> usize {
        self.tables[read].rows.len()
    }

    /// Hands on the rows of the only statement, and forgets them, once there are enough.
    pub fn drain(&mut self, take: impl FnOnce(&Table) -> crate::Result<()>) -> crate::Result<()> {
        let Some(table) = self.tables.first_mut().filter(|_| self.bytes > DRAINED_BYTES) else { return Ok(()) };
        take(table)?;
        (self.bytes, self.order) = Default::default();
        table.rows.clear();
        for column in &mut table.columns {
            column.text.clear();
            column.ends.clear();
        }
        Ok(())
    }

    pub fn admit(&self) -> Result<(), String> {
        if self.bytes <= MAX_ROW_BYTES {
            Ok(())
        } else {
            Err(format!("the rows are past the limit of {} MiB", MAX_ROW_BYTES >> 20))
        }
    }

    /// `parts` are one value, the two parts of a complex one, or none for a null value.
    pub fn add(&mut self, read: usize, column: usize, parts: &[Datum]) {
        if self.bytes <= MAX_ROW_BYTES {
            self.bytes += self.tables[read].columns[column].add(parts);
        }
    }

    pub fn add_batch(&mut self, read: usize, column: usize, batch: &Batch, kind: Type) {
        let size = kind.size() as u8;
        for (index, &value) in batch.values.iter().enumerate() {
            let datum = match (batch.floats, batch.exponents.get(index)) {
                (Some(floats), _) => Datum::Float { bits: floats::bits_of(value, size.into()), size, floats },
                (None, Some(&exponent)) => Datum::Decimal { digits: value, exponent },
                (None, None) => Datum::Integer(value),
            };
            self.add(read, column, &[datum]);
        }
    }

    /// FORTRAN 66 read a title into the FORMAT that was to print it. One blank column is only carriage control.
    pub fn add_literals(&mut self, read: usize, texts: &[Vec<u8>]) {
        let (table, text) = (&mut self.tables[read], texts.concat());
        if table.columns.last().is_none_or(|last| last.name != LITERALS) {
            if text.trim_ascii().is_empty() {
                return;
            }
            table.columns.push(Column::after(LITERALS, table.rows.len()));
        }
        self.add(read, self.tables[read].columns.len() - 1, &[Datum::Text(text)]);
    }

    pub fn end_row(&mut self, read: usize, record: usize, file: Option<&str>) {
        let table = &mut self.tables[read];
        self.order.extend(table.rows.is_empty().then_some(read));
        let last = table.rows.last().and_then(|last| last.1.clone()).filter(|last| Some(&**last) == file);
        table.rows.push((record, last.or(file.map(Arc::from))));
        table.columns.iter_mut().for_each(|column| column.ends.push(column.text.len() as u32));
        self.bytes += size_of::<(usize, Option<Arc<str>>)>() + 4 * table.columns.len();
    }

    /// Those of the statements that have read anything, in the order of first use.
    pub fn into_tables(mut self) -> Vec<Table> {
        self.order.iter().map(|&read| std::mem::take(&mut self.tables[read])).collect()
    }
}
