//! An input as the user named it: a file, or as `FILE:LAYER` one layer or sheet of it.

use std::path::{Path, PathBuf};

use crate::files;

/// The files that belong to a shapefile.
pub(super) const SIDECARS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

/// The file and the layer. A file whose own name holds a colon has none.
pub(crate) fn split(path: &Path) -> (&Path, Option<&str>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut colons = text.match_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        colons.find(|(file, _)| file.is_file())
    });
    parts.map_or((path, None), |(file, layer)| (file, Some(layer)))
}

/// The file beside `path` that has this extension, in either case.
pub(crate) fn sidecar(path: &Path, extension: &str) -> Option<PathBuf> {
    let stem = files::unpacked_name(split(path).0);
    let candidates = [extension.to_owned(), extension.to_ascii_uppercase()].map(|end| stem.with_extension(end));
    candidates.into_iter().find(|file| !files::is_standard_stream(path) && file.is_file())
}

/// The file, and then any that are read with it.
pub(crate) fn files_of(path: &Path) -> Vec<PathBuf> {
    let is_shapefile = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("shp"));
    let extensions = if is_shapefile { &SIDECARS[1..] } else { &["prj"] };
    [split(path).0.to_owned()].into_iter().chain(extensions.iter().filter_map(|end| sidecar(path, end))).collect()
}
