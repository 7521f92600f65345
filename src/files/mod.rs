//! Reading inputs and writing outputs without losing anything. `-` is standard input or output.

mod input;
mod outputs;
mod temporary;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use input::{Bytes, Input, MAX_UNPACKED_BYTES, compression_of, past_the_cap, read, refuse_oversize};
pub(crate) use outputs::Outputs;
#[cfg(feature = "cli")]
pub(crate) use outputs::write_standard_output;
#[cfg(feature = "cli")]
pub(crate) use temporary::{abandon_outputs, before_the_first_output};

use crate::message::{Setting, message};
use crate::{Error, Result};

/// Room for a 10,000-node matrix in the wide layout.
pub(crate) const MAX_INPUT_BYTES: u64 = 4 << 30;
const BUFFER_BYTES: usize = 1 << 16;

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether reading it uses it up, as with standard input or a pipe.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_standard_stream(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A path without the `.gz` or `.bz2` that compression added.
pub(crate) fn unpacked_name(path: &Path) -> PathBuf {
    let is_packed =
        path.extension().is_some_and(|end| ["gz", "bz2"].iter().any(|known| end.eq_ignore_ascii_case(known)));
    if is_packed { path.with_extension("") } else { path.to_owned() }
}

/// Refuses `-` where a folder of outputs is meant.
pub(crate) fn refuse_stream_as_folder(folder: &Path) -> Result<()> {
    if is_standard_stream(folder) {
        Err(Error::invalid(Setting::OUT, message!["the files need a folder; ", Setting::JSON, " prints the result"]))
    } else {
        Ok(())
    }
}

/// Refuses `-` as more than one of a command's inputs.
pub(crate) fn read_standard_input_once<P: AsRef<Path>>(inputs: impl IntoIterator<Item = P>) -> Result<()> {
    match inputs.into_iter().filter(|path| is_standard_stream(path.as_ref())).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::invalid("-", "standard input can be read only once")),
    }
}

/// The paths in a folder, in order.
pub(crate) fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).and_then(|listing| listing.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listing.map_err(|source| Error::io(folder, source))?;
    paths.sort();
    Ok(paths)
}

/// Whether two paths lead to one existing file.
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}
