//! The sheets of a workbook, each as CSV text in which a line is a row.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use calamine::{Data, Range, Reader};

use super::archive::Archive;
use super::damage::{damaged, guarded};
use super::layers::{doubt, layer_path, named_layer};
use crate::message::Setting;
use crate::support::wording::sample;
use crate::table::csv::Sheet;
use crate::{InputError, Result};

pub(crate) struct Workbook {
    path: PathBuf,
    /// Those that are not empty, and not yet taken.
    sheets: Vec<(String, Vec<u8>)>,
    /// Whether the user has named the first of them.
    is_first_named: bool,
}

impl Workbook {
    pub(crate) fn open(path: &Path, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK") {
            Archive::open(path, bytes)?.confirm_size()?;
        }
        let mut sheets = guarded(path, || {
            let unread = |_| {
                InputError::new(
                    path,
                    "this workbook is damaged, encrypted or of an unknown kind: save each sheet as CSV",
                )
            };
            let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unread)?;
            let is_grid = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
            let names: Vec<String> =
                workbook.sheets_metadata().iter().filter(is_grid).map(|sheet| sheet.name.clone()).collect();
            let read = |name: String| {
                workbook
                    .worksheet_range(&name)
                    .map(|cells| (name, as_csv(&cells)))
                    .map_err(|cause| damaged(path, cause))
            };
            names.into_iter().map(read).collect::<Result<Vec<_>>>()
        })?;
        let named = named_layer(path, &sheets.iter().map(|sheet| sheet.0.clone()).collect::<Vec<_>>())?;
        let first = named.map(|at| sheets.remove(at));
        sheets.retain(|sheet| !sheet.1.is_empty());
        sheets.splice(..0, first);
        Ok(Self { path: path.to_owned(), sheets, is_first_named: named.is_some() })
    }

    pub(crate) fn len(&self) -> usize {
        self.sheets.len()
    }

    /// The sheet that is named, or the only one, or the only one that `fits`.
    pub(crate) fn take(&mut self, fits: impl Fn(&[u8]) -> bool, what: &str) -> Result<(PathBuf, Vec<u8>)> {
        if std::mem::take(&mut self.is_first_named) || self.sheets.len() == 1 {
            return Ok(self.remove(0));
        }
        self.take_any(fits, what)?.ok_or_else(|| match self.sheets.is_empty() {
            true => InputError::new(&self.path, "the workbook is empty").into(),
            false => {
                let names = sample(self.sheets.iter().map(|sheet| &sheet.0));
                InputError::new(
                    &self.path,
                    format!("no sheet has the columns of {what}; they are {names}; name one as FILE:SHEET"),
                )
                .into()
            }
        })
    }

    /// The only sheet that `fits`, if one does.
    pub(crate) fn take_any(&mut self, fits: impl Fn(&[u8]) -> bool, what: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
        let fitting: Vec<usize> = (0..self.sheets.len()).filter(|&at| fits(&self.sheets[at].1)).collect();
        if fitting.len() > 1 {
            let setting = (what == "the nodes").then_some(Setting::NODES_FILE);
            return Err(doubt(&self.path, what, fitting.iter().map(|&at| &self.sheets[at].0), setting));
        }
        Ok(fitting.first().map(|&at| self.remove(at)))
    }

    fn remove(&mut self, index: usize) -> (PathBuf, Vec<u8>) {
        let (name, text) = self.sheets.remove(index);
        (layer_path(&self.path, &name), text)
    }
}

fn as_csv(cells: &Range<Data>) -> Vec<u8> {
    let (Some((top, _)), mut rows) = (cells.start(), cells.rows()) else { return Vec::new() };
    let text = |cell: &Data| match cell {
        // Spreadsheets show 15 digits, and the rest is the noise of their arithmetic.
        Data::Float(value) => format!("{value:.14e}").parse().unwrap_or(*value).to_string(),
        other => other.to_string().replace(['\n', '\r'], " "),
    };
    let mut sheet = Sheet::new(rows.next().unwrap_or_default().iter().map(text));
    rows.for_each(|row| sheet.row(row.iter().map(text)));
    [vec![b'\n'; top as usize], sheet.finish()].concat()
}
