//! Extracted variables as JSON and as CSV.

use std::io::{self, Write};

use super::extraction::Extraction;
use crate::fortran::{Datum, Type, Variable};
use crate::table::csv::as_text;

const FORMAT: &str = "opnet-extract";
const VERSION: u32 = 1;
const FLUSH_BYTES: usize = 1 << 16;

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
        if !variable.spell(offset, &mut self.text) {
            self.other(variable, offset, is_json)?;
        }
        self.flush_past(FLUSH_BYTES)
    }

    /// Whatever is not a finite number. Infinity and NaN are words, which JSON has as strings.
    #[inline(never)]
    fn other(&mut self, variable: &Variable, offset: usize, is_json: bool) -> io::Result<()> {
        match variable.get(offset).as_deref() {
            None => self.put(if is_json { "null" } else { "" }),
            Some(Datum::Logical(truth)) => self.put(if *truth { "true" } else { "false" }),
            Some(Datum::Text(text)) if is_json => self.json(&String::from_utf8_lossy(text).trim_end_matches(' '))?,
            Some(Datum::Text(text)) => match as_text(String::from_utf8_lossy(text).trim_end_matches(' ')) {
                cell if cell.is_empty() || cell.contains([',', '"', '\n', '\r']) => {
                    self.put(&format!("\"{}\"", cell.replace('"', "\"\"")))
                }
                cell => self.put(&cell),
            },
            Some(real) => {
                let word = match real.to_float(Type::Real(8)).unwrap_or(f64::NAN) {
                    f64::INFINITY => "Infinity",
                    f64::NEG_INFINITY => "-Infinity",
                    _ => "NaN",
                };
                if is_json { self.json(&word)? } else { self.put(word) }
            }
        }
        Ok(())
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
            self.put(&variable.name);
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

impl Extraction {
    /// Writes one object, whose `variables` has each name with its value. An array runs to the last element that was
    /// read, nested by its first subscript, with `null` for any that was not.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (harvest, mut pen) = (&self.harvest, Pen { text: Vec::new(), out });
        pen.put(&format!("{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n"));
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
        pen.put("\n  }\n}\n");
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
                pen.put(&(self.names().collect::<Vec<_>>().join(",") + "\n"));
                let length = |variable: &Variable| variable.shape.first().copied().unwrap_or(1);
                let cell = |row, column: usize| (row < length(&variables[column])).then_some((&variables[column], row));
                pen.grid(variables.iter().map(length).max().unwrap_or(0), variables.len(), cell)?;
            }
            _ => {
                let subscripts: String = ["i,", "j,", "k,", "l,", "m,", "n,", "o,"][..rank].concat();
                pen.put(&format!("variable,{subscripts}value\n"));
                variables.iter().try_for_each(|variable| pen.rows(variable, 0, &mut Vec::new(), rank))?;
            }
        }
        pen.flush_past(0)
    }
}
