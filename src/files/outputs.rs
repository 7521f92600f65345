//! Outputs that appear whole or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::temporary::{self, Temporary};
use super::{BUFFER_BYTES, is_standard_stream, is_stream, same_file};
use crate::{Error, Result};

/// The outputs of one command. None appears until [`Outputs::commit`]; dropping them leaves no trace.
pub(crate) struct Outputs {
    inputs: Vec<PathBuf>,
    staged: Vec<(Temporary, PathBuf)>,
    streamed: Vec<(Vec<u8>, PathBuf)>,
    new_folders: Vec<PathBuf>,
}

impl Outputs {
    /// Starts a set of outputs that refuses to replace any of `inputs`.
    pub(crate) fn protecting<P: AsRef<Path>>(inputs: impl IntoIterator<Item = P>) -> Self {
        let inputs = inputs.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Self { inputs, staged: Vec::new(), streamed: Vec::new(), new_folders: Vec::new() }
    }

    /// Starts a set of outputs for a caller that has read no file.
    pub(crate) fn new() -> Self {
        Self::protecting::<&Path>([])
    }

    pub(crate) fn is_input(&self, path: &Path) -> bool {
        self.inputs.iter().any(|input| same_file(input, path))
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        let staged = self.staged.iter().map(|(_, target)| target);
        staged.chain(self.streamed.iter().map(|(_, target)| target)).any(|target| target == path)
    }

    /// Refuses a path that could not be written, so that a long search can fail before it starts.
    ///
    /// Only making a file shows that: permissions say nothing of a read-only disk, a quota or a name that is too long.
    pub(crate) fn try_out(&self, path: &Path) -> Result<()> {
        self.admit(path)?;
        if is_stream(path) {
            return Ok(());
        }
        // No folder is made, as taking it away again could upset a run beside this one.
        let is_missing =
            |path: &Path| path.symlink_metadata().is_err_and(|cause| cause.kind() == io::ErrorKind::NotFound);
        let nearest = path.ancestors().skip(1).find(|folder| !is_missing(folder)).unwrap_or(Path::new("."));
        let named = if is_missing(path) { Ok(()) } else { path.symlink_metadata().map(drop) };
        named.and_then(|()| Temporary::try_out(nearest)).map_err(|cause| Error::io(path, cause))
    }

    /// Refuses a path that cannot be an output.
    pub(crate) fn admit(&self, path: &Path) -> Result<()> {
        if is_standard_stream(path) {
            return Ok(());
        }
        if self.is_input(path) {
            return Err(Error::WouldOverwrite(path.to_owned()));
        }
        if path.is_dir() {
            return Err(Error::io(path, io::ErrorKind::IsADirectory.into()));
        }
        match path.ancestors().skip(1).find(|folder| folder.exists()) {
            Some(file) if !file.is_dir() => Err(Error::io(file, io::ErrorKind::NotADirectory.into())),
            _ => Ok(()),
        }
    }

    /// Prepares one output from bytes in memory.
    pub(crate) fn add_bytes(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.add(path, |out| out.write_all(bytes).map_err(|source| Error::io(path, source)))
    }

    /// Prepares one output, which `write` fills.
    pub(crate) fn add(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.admit(path)?;
        if self.has(path) {
            return Err(Error::invalid(path.display().to_string(), "named as two different outputs"));
        }
        // Renaming over a device or a pipe would replace it, so these are written in place.
        if is_stream(path) {
            let mut bytes = Vec::new();
            write(&mut bytes)?;
            self.streamed.push((bytes, path.to_owned()));
            return Ok(());
        }
        let failed = |source| Error::io(path, source);
        let folder = folder_of(path);
        self.create_folder(folder)?;
        let (temporary, file) = Temporary::create(folder).map_err(failed)?;
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        write(&mut out)?;
        out.flush().map_err(failed)?;
        self.staged.push((temporary, path.to_owned()));
        Ok(())
    }

    /// Writes a command's only output, which may be larger than memory. A file still appears whole or not at all.
    pub(crate) fn stream(self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.admit(path)?;
        let device: Box<dyn Write> = match fs::metadata(path) {
            _ if is_standard_stream(path) => Box::new(io::stdout().lock()),
            Ok(found) if !found.is_file() => Box::new(File::create(path).map_err(|source| Error::io(path, source))?),
            _ => return self.write(|outputs| outputs.add(path, write)),
        };
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, device);
        match write(&mut out).and_then(|()| out.flush().map_err(|source| Error::io(path, source))) {
            Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome,
        }
    }

    /// Prepares several outputs, and forgets them all if one fails.
    pub(crate) fn all_or_none(&mut self, add: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (staged, streamed) = (self.staged.len(), self.streamed.len());
        add(self).inspect_err(|_| {
            self.staged.truncate(staged);
            self.streamed.truncate(streamed);
        })
    }

    fn create_folder(&mut self, folder: &Path) -> Result<()> {
        let missing = folder.ancestors().take_while(|path| !path.as_os_str().is_empty() && !path.exists());
        let deepest_first: Vec<PathBuf> = missing.map(Path::to_owned).collect();
        self.new_folders.extend(deepest_first.into_iter().rev());
        fs::create_dir_all(folder).map_err(|source| Error::io(folder, source))
    }

    /// Has `add` prepare the outputs, and moves them into place if it succeeds.
    pub(crate) fn write<T>(mut self, add: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = add(&mut self)?;
        self.commit().map(|()| result)
    }

    /// Moves every output into place.
    pub(crate) fn commit(mut self) -> Result<()> {
        temporary::move_into_place(&self.staged).map_err(|(path, cause)| Error::io(path, cause))?;
        let folders: BTreeSet<&Path> = self.staged.iter().map(|(_, path)| folder_of(path)).collect();
        folders.into_iter().for_each(temporary::clear_abandoned);
        self.new_folders.clear();
        for (bytes, path) in &self.streamed {
            if is_standard_stream(path) {
                write_standard_output(bytes)?;
            } else {
                fs::write(path, bytes).map_err(|source| Error::io(path, source))?;
            }
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Drop for Outputs {
    fn drop(&mut self) {
        self.staged.clear();
        for folder in self.new_folders.iter().rev() {
            // Fails, as it should, if something else has put a file there.
            let _ = fs::remove_dir(folder);
        }
    }
}

/// Writes to standard output. A reader that has gone away, such as `head`, is not an error.
pub(crate) fn write_standard_output(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(source) if source.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), source))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_appears_before_the_commit() {
        let scratch = tempfile::tempdir().unwrap();
        let target = scratch.path().join("new/deeper/file");
        let mut abandoned = Outputs::new();
        abandoned.add_bytes(&target, b"lost").unwrap();
        drop(abandoned);
        assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);

        let mut outputs = Outputs::new();
        outputs.add_bytes(&target, b"kept").unwrap();
        assert!(!target.exists());
        outputs.commit().unwrap();
        assert_eq!(fs::read(&target).unwrap(), b"kept");
    }

    #[test]
    fn an_input_is_protected_under_another_spelling() {
        let scratch = tempfile::tempdir().unwrap();
        let input = scratch.path().join("input");
        fs::write(&input, "mine").unwrap();
        let refusal = Outputs::protecting([&input]).add_bytes(&scratch.path().join("./input"), b"");
        assert!(matches!(refusal, Err(Error::WouldOverwrite(_))));
    }
}
