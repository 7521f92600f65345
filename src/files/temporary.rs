//! The files that outputs are written to before they are moved into place.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const PREFIX: &str = ".opnet-";
const RANDOM_LETTERS: usize = 6;
/// A file that has not been written to for so long belongs to no running process.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// Those of this process. Holding it keeps any from being made or moved.
static PENDING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

static PREPARATION: Mutex<Option<fn()>> = Mutex::new(None);

/// Has `prepare` called once, just before an output is first written.
#[cfg(feature = "cli")]
pub(crate) fn before_the_first_output(prepare: fn()) {
    *PREPARATION.lock().unwrap_or_else(PoisonError::into_inner) = Some(prepare);
}

fn pending() -> MutexGuard<'static, Vec<PathBuf>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It is deleted when it is dropped, unless it has been moved.
pub(super) struct Temporary(PathBuf);

impl Temporary {
    pub(super) fn create(folder: &Path) -> io::Result<(Self, File)> {
        PREPARATION.lock().unwrap_or_else(PoisonError::into_inner).take().inspect(|prepare| prepare());
        Self::named_in(folder)
    }

    /// Writes a byte in the folder, and takes it away again.
    pub(super) fn try_out(folder: &Path) -> io::Result<()> {
        Self::named_in(folder).and_then(|(_kept, mut file)| file.write_all(b"\n"))
    }

    fn named_in(folder: &Path) -> io::Result<(Self, File)> {
        let mut pending = pending();
        // Plain creation, unlike the crate's own, gives the permissions that the user's umask asks for.
        let made = tempfile::Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_LETTERS)
            .make_in(folder, |name| File::create_new(name));
        let (file, path) = made?.keep()?;
        pending.push(path.clone());
        Ok((Self(path), file))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
        pending().retain(|path| *path != self.0);
    }
}

/// Moves each to its target. A signal cannot come between them. An error names the target.
pub(super) fn move_into_place(staged: &[(Temporary, PathBuf)]) -> Result<(), (&Path, io::Error)> {
    let _held = pending();
    staged.iter().try_for_each(|(file, target)| fs::rename(&file.0, target).map_err(|cause| (&**target, cause)))
}

/// Deletes every output that is not yet in place, and calls `end`, which must end the process.
#[cfg(feature = "cli")]
pub(crate) fn abandon_outputs(end: impl FnOnce()) {
    let pending = pending();
    pending.iter().for_each(|path| drop(fs::remove_file(path)));
    end();
}

/// Deletes what was left by processes that were killed.
pub(super) fn clear_abandoned(folder: &Path) {
    let is_ours = |name: &str| {
        name.strip_prefix(PREFIX)
            .is_some_and(|end| end.len() == RANDOM_LETTERS && end.bytes().all(|it| it.is_ascii_alphanumeric()))
    };
    let age = |entry: &fs::DirEntry| entry.metadata().ok()?.modified().ok()?.elapsed().ok();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_ours) && age(&entry) > Some(ABANDONED_AFTER) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
