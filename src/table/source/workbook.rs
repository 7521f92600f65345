//! The sheets of a workbook, each as CSV text in which a line is a row.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use calamine::{Data, ExcelDateTime, Range, Reader};

use super::archive::Archive;
use super::damage::{damaged, guarded};
use super::layers::{doubt, layer_path, named_layer};
use crate::message::Setting;
use crate::support::wording::sample;
use crate::table::csv::{Sheet, UNCALCULATED};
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
        let mut has_stand_ins = false;
        if bytes.starts_with(b"PK") {
            has_stand_ins = asks_to_be_calculated(&mut Archive::open(path, bytes)?)?;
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
                let cells = workbook.worksheet_range(&name).map_err(|cause| damaged(path, cause))?;
                // A formula that cannot be parsed is no reason to refuse the stored values.
                let formulas = workbook.worksheet_formula(&name).unwrap_or_default();
                Ok((name, as_csv(&with_formulas_marked(cells, &formulas, has_stand_ins))))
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

/// Programs that cannot calculate store 0 with each formula, and ask the spreadsheet to calculate them all.
fn asks_to_be_calculated(archive: &mut Archive<'_>) -> Result<bool> {
    let Some(at) = archive.names().iter().position(|name| name == "xl/workbook.xml") else { return Ok(false) };
    Ok(memchr::memmem::find(&archive.read(at)?, b"fullCalcOnLoad=\"1\"").is_some())
}

fn with_formulas_marked(mut cells: Range<Data>, formulas: &Range<String>, has_stand_ins: bool) -> Range<Data> {
    let (top, left) = formulas.start().unwrap_or_default();
    let places = formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
    let lacks_value = |&place: &(u32, u32)| match cells.get_value(place) {
        None | Some(Data::Empty) => true,
        Some(value) => has_stand_ins && *value == Data::Float(0.0),
    };
    let lacking: Vec<(u32, u32)> = places.filter(lacks_value).collect();
    let corners = || lacking.iter().copied().chain(cells.start()).chain(cells.end());
    let start = corners().reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).filter(|_| !lacking.is_empty());
    if let Some((start, end)) = start.zip(corners().reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))) {
        cells = if cells.is_empty() { Range::new(start, end) } else { cells.range(start, end) };
    }
    lacking.into_iter().for_each(|place| cells.set_value(place, Data::String(UNCALCULATED.into())));
    cells
}

/// As ISO 8601 writes it, so that it cannot pass for the number of days that is stored.
fn date_text(value: &ExcelDateTime) -> String {
    if value.is_duration() || value.as_f64() < 1.0 {
        let seconds = (value.as_f64() * 86_400.0).round() as i64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match value.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn as_csv(cells: &Range<Data>) -> Vec<u8> {
    let (Some((top, _)), mut rows) = (cells.start(), cells.rows()) else { return Vec::new() };
    let text = |cell: &Data| match cell {
        // Spreadsheets show 15 digits, and the rest is the noise of their arithmetic.
        Data::Float(value) => format!("{value:.14e}").parse().unwrap_or(*value).to_string(),
        Data::DateTime(value) => date_text(value),
        other => other.to_string().replace(['\n', '\r'], " "),
    };
    let mut sheet = Sheet::new(rows.next().unwrap_or_default().iter().map(text));
    rows.for_each(|row| sheet.row(row.iter().map(text)));
    [vec![b'\n'; top as usize], sheet.finish()].concat()
}
