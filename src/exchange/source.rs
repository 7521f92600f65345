//! An input as the user named it: a file, or as `FILE:LAYER` one layer or sheet of it.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::recognise::{MapFile, map_file};
use super::{csv, text};
use crate::files::{self, Input};
use crate::support::memory;
use crate::{Error, InputError, Result};

/// The files that belong to a shapefile.
const SIDECARS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];
const CHUNK_BYTES: usize = 1 << 16;

/// The file and the layer. A file whose own name holds a colon has none.
pub(super) fn split(path: &Path) -> (&Path, Option<&str>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut colons = text.match_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        colons.find(|(file, _)| file.is_file())
    });
    parts.map_or((path, None), |(file, layer)| (file, Some(layer)))
}

/// The file beside `path` that has this extension, in either case.
pub(super) fn sidecar(path: &Path, extension: &str) -> Option<PathBuf> {
    let stem = files::unpacked_name(split(path).0);
    let candidates = [extension.to_owned(), extension.to_ascii_uppercase()].map(|end| stem.with_extension(end));
    candidates.into_iter().find(|file| !files::is_standard_stream(path) && file.is_file())
}

/// The file, and then any that are read with it.
pub(super) fn files_of(path: &Path) -> Vec<PathBuf> {
    let is_shapefile = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("shp"));
    let extensions = if is_shapefile { &SIDECARS[1..] } else { &["prj"] };
    [split(path).0.to_owned()].into_iter().chain(extensions.iter().filter_map(|end| sidecar(path, end))).collect()
}

/// The content of the file, unpacked. A table in UTF-16 comes as UTF-8, and is never held in its own form.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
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
