//! A network's node table or points, from a file of their own.

use std::path::{Path, PathBuf};

use super::options::ReadOptions;
use crate::Result;
use crate::gis::formats::table::has_places;
use crate::table::fields::{Choice, Field, NODES};
use crate::table::source::{self, MapFile, Workbook, map_file, refuse_unread};
use crate::table::{csv, text};

/// The content of a `--nodes-file`, with the name that it goes by. A workbook gives one sheet, as CSV.
pub(in crate::exchange) fn read_points_file(
    path: &Path,
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<(PathBuf, Vec<u8>)> {
    let bytes = source::read(path)?;
    refuse_unread(path, &bytes)?;
    // The flags have been judged by the network's own file.
    let encoding = options.legacy.encoding.filter(|_| !options.legacy.is_shared);
    match (map_file(&bytes), encoding) {
        (Some(MapFile::Workbook), _) => {
            let has_ids =
                |bytes: &[u8]| csv::has_header(&text::decode(bytes), NODES.with(chosen), &[Field::Id, Field::Demand]);
            Workbook::open(path, &bytes)?.take(|bytes| has_ids(bytes) || has_places(bytes, chosen), "the nodes")
        }
        (None, Some(encoding)) => Ok((path.to_owned(), encoding.decode(&bytes).into_owned().into())),
        _ => Ok((path.to_owned(), bytes)),
    }
}
