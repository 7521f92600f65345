//! Extracted variables as JSON and as CSV.

use std::io::{self, Write};

use super::extraction::Extraction;
use super::rows::{FLUSH_BYTES, text_cell};
use crate::fortran::{Datum, Variable};

pub(crate) const FORMAT: &str = "opnet-extract";
const VERSION: u32 = 1;

/// Text that is gathered in memory, and handed on in pieces.
struct Pen<'a> {
    text: Vec<u8>,
    out: &'a mut dyn Write,
}

impl Pen<'_> {
    #[inline(always)]
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    fn json(&mut self, value: &impl serde::Serialize) -> io::Result<()> {
        Ok(serde_json::to_writer(&mut self.text, value)?)
    }

    #[inline]
    fn flush_past(&mut self, bytes: usize) -> io::Result<()> {
        if self.text.len() > bytes {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, variable: &Variable, offset: usize, is_json: bool) -> io::Result<()> {
        match variable.get(offset) {
            None => self.put(if is_json { "null" } else { "" }),
            Some(datum) if is_json => datum.spell_json(&mut self.text),
            Some(datum) if datum.spell(&mut self.text) => {}
            Some(text @ Datum::Text(_)) => self.put(&text_cell(&text.word())),
            Some(other) => self.put(&other.word()),
        }
        self.flush_past(FLUSH_BYTES)
    }

    /// The part of a variable that begins at `offset` and runs along these axes, each with its length and stride.
    fn nested(&mut self, variable: &Variable, offset: usize, axes: &[(usize, usize)], depth: usize) -> io::Result<()> {
        let [(length, stride), inner @ ..] = axes else { return self.value(variable, offset, true) };
        self.put("[");
        for index in 0..*length {
            if index > 0 {
                self.text.push(b',');
            }
            if inner.is_empty() {
                self.value(variable, offset + index * stride, true)?;
            } else {
                self.put(if depth == 0 { "\n      " } else { "" });
                self.nested(variable, offset + index * stride, inner, depth + 1)?;
            }
        }
        self.put(if depth == 0 && !inner.is_empty() { "\n    ]" } else { "]" });
        Ok(())
    }

    /// A row for each element below `offset` that has a value, the last subscript varying fastest.
    fn rows(&mut self, variable: &Variable, offset: usize, subscripts: &mut Vec<i128>, width: usize) -> io::Result<()> {
        if let Some(&length) = variable.shape.get(subscripts.len()) {
            let (first, stride) = variable.axes()[subscripts.len()];
            for index in 0..length {
                subscripts.push(i128::from(first) + index as i128);
                self.rows(variable, offset + index * stride, subscripts, width)?;
                subscripts.pop();
            }
        } else if variable.get(offset).is_some() {
            self.put(&text_cell(&variable.name));
            for position in 0..=width {
                self.put(",");
                subscripts.get(position).inspect(|&&subscript| self.put(itoa::Buffer::new().format(subscript)));
            }
            self.value(variable, offset, false)?;
            self.put("\n");
        }
        Ok(())
    }

    fn grid<'v>(
        &mut self,
        rows: usize,
        columns: usize,
        cell: impl Fn(usize, usize) -> Option<(&'v Variable, usize)>,
    ) -> io::Result<()> {
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            cell(row, column).map_or(Ok(()), |(variable, offset)| self.value(variable, offset, false))?;
            self.put(if column + 1 < columns { "," } else { "\n" });
        }
        Ok(())
    }
}

pub(super) fn write_heading(out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n")
}

impl Extraction {
    /// Writes one object, whose `variables` has each name with its value. An array runs to the last element that was
    /// read, nested by its first subscript, with `null` for any that was not. Any rows are in `reads`.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_heading(out)?;
        self.write_members(out)?;
        if self.has_rows() {
            out.write_all(b",\n  \"reads\": [")?;
            for (index, table) in self.tables().enumerate() {
                out.write_all(&b",\n    "[usize::from(index == 0)..]).and_then(|()| table.write_json(out))?;
            }
            out.write_all(b"\n  ]")?;
        }
        out.write_all(b"\n}\n")
    }

    /// All but the heading and the rows.
    pub(super) fn write_members(&self, out: &mut dyn Write) -> io::Result<()> {
        let (harvest, mut pen) = (&self.harvest, Pen { text: Vec::new(), out });
        pen.put(&format!(
            "  \"records_read\": {},\n  \"records_unread\": {},\n  \"notes\": ",
            harvest.records_read, harvest.records_unread
        ));
        pen.json(&self.notes)?;
        let firsts = |variable: &Variable| variable.axes().iter().map(|axis| axis.0).collect::<Vec<_>>();
        let shifted = harvest.variables.iter().map(|variable| (&variable.name, firsts(variable)));
        pen.put(",\n  \"lower_bounds\": ");
        pen.json(
            &shifted
                .filter(|(_, firsts)| firsts.iter().any(|&first| first != 1))
                .collect::<std::collections::BTreeMap<_, _>>(),
        )?;
        pen.put(",\n  \"variables\": {");
        for (index, variable) in harvest.variables.iter().enumerate() {
            pen.put(&format!("{}\n    \"{}\": ", if index > 0 { "," } else { "" }, variable.name));
            let axes: Vec<_> = variable.shape.iter().copied().zip(variable.axes().iter().map(|axis| axis.1)).collect();
            pen.nested(variable, 0, &axes, 0)?;
        }
        pen.put("\n  }");
        pen.flush_past(0)
    }

    /// Writes a row for each value, with its variable and its subscripts. After [`Extraction::select`], scalars and
    /// lists are columns side by side instead, and a single matrix is written as it is.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (variables, mut pen) = (&self.harvest.variables[..], Pen { text: Vec::new(), out });
        let rank = variables.iter().map(|variable| variable.shape.len()).max().unwrap_or(0);
        match variables {
            [matrix] if self.is_selected && rank == 2 => {
                let (down, across) = (matrix.axes()[0].1, matrix.axes()[1].1);
                pen.grid(matrix.shape[0], matrix.shape[1], |row, column| Some((matrix, row * down + column * across)))?;
            }
            _ if self.is_selected && rank < 2 => {
                pen.put(&(self.names().map(text_cell).collect::<Vec<_>>().join(",") + "\n"));
                let length = |variable: &Variable| variable.shape.first().copied().unwrap_or(1);
                let strides: Vec<usize> =
                    variables.iter().map(|it| it.axes().first().map_or(0, |axis| axis.1)).collect();
                let cell = |row, column: usize| {
                    (row < length(&variables[column])).then_some((&variables[column], row * strides[column]))
                };
                pen.grid(variables.iter().map(length).max().unwrap_or(0), variables.len(), cell)?;
            }
            _ => {
                let subscripts: String = ('i'..).take(rank).flat_map(|letter| [letter, ',']).collect();
                pen.put(&format!("variable,{subscripts}value\n"));
                variables.iter().try_for_each(|variable| pen.rows(variable, 0, &mut Vec::new(), rank))?;
            }
        }
        pen.flush_past(0)
    }
}
