//! The content of an input, unpacked.

use std::io::Read;
use std::path::Path;

use super::name::{SIDECARS, sidecar, split};
use super::signature::{MapFile, map_file, refuse_foreign};
use super::workbook::Workbook;
use crate::files::{self, Input};
use crate::support::memory;
use crate::table::{csv, text};
use crate::{Error, InputError, Result};

const CHUNK_BYTES: usize = 1 << 16;

/// The content of the file, unpacked. A table in UTF-16 comes as UTF-8, and is never held in its own form.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let (file, layer) = split(path);
    let is_part = |end: &str| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(end));
    if SIDECARS[1..].iter().any(|end| is_part(end)) && sidecar(file, SIDECARS[0]).is_some() {
        return Err(InputError::new(file, "this is one part of a shapefile: name the .shp file beside it").into());
    }
    let bytes = match wide_table(file)? {
        Some(bytes) => bytes,
        None => files::read(file)?,
    };
    if layer.is_some() && !matches!(map_file(&bytes), Some(MapFile::GeoPackage | MapFile::Archive | MapFile::Workbook))
    {
        return Err(
            InputError::new(file, "only a GeoPackage, a zip archive or a workbook has layers to choose from").into()
        );
    }
    Ok(bytes)
}

fn wide_table(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut head = Vec::new();
    let peek = |head: &mut Vec<u8>| std::fs::File::open(path)?.take(CHUNK_BYTES as u64).read_to_end(head);
    let is_large =
        !files::is_standard_stream(path) && path.is_file() && peek(&mut head).is_ok_and(|count| count == CHUNK_BYTES);
    let is_table = || {
        let sample = text::decode(&head);
        csv::could_be_table(&sample)
            && text::lines(&sample).next().is_some_and(|(_, line)| line.contains(char::is_alphabetic))
    };
    let Some(encoding) = text::wide_encoding(&head).filter(|_| is_large && is_table()) else { return Ok(None) };
    let (input, failed) = (Input::open(path)?, |source| Error::io(path, source));
    let (mut reader, mut decoder) = (input.reader().map_err(failed)?, encoding.new_decoder());
    let (mut bytes, mut decoded) = (Vec::new(), String::with_capacity(2 * CHUNK_BYTES));
    files::refuse_oversize(path, input.length)?;
    memory::reserve("reading the table", &mut bytes, input.length as usize / 2).map_err(|error| error.in_file(path))?;
    loop {
        let count = reader.read(&mut head).map_err(failed)?;
        decoded.clear();
        // Two bytes never become more than three, so there is room for all.
        let _ = decoder.decode_to_string(&head[..count], &mut decoded, count == 0);
        bytes.extend_from_slice(decoded.as_bytes());
        if count == 0 {
            return Ok(Some(bytes));
        }
    }
}

/// The bytes of a file that should be a table. Of a workbook, that is the sheet that is named, or its only one.
pub(crate) fn read_table(path: &Path) -> Result<Vec<u8>> {
    let bytes = read(path)?;
    if map_file(&bytes) == Some(MapFile::Workbook) {
        return Workbook::open(path, &bytes)?.take(|_| true, "a table").map(|(_, text)| text);
    }
    refuse_foreign(path, &bytes).map(|()| bytes)
}
