//! The one rule that finds the eight files by name, in a folder or on a tape.

use std::path::{Path, PathBuf};

use super::{FileKind, ReadOptions};
use crate::files::{self, Input};
use crate::fortran::container::{Container, DataSet};
use crate::message::{Setting, message};
use crate::{InputError, Result};

/// Files with these extensions lie beside the eight, and often share a name with one.
const OTHER_EXTENSIONS: &str =
    "toml f for f77 f90 ftn csv geojson stp mps svg html png pdf md log bak old orig swp aws het tap xmi";

/// A folder, or a tape that serves as one.
pub(crate) struct Folder {
    path: PathBuf,
    pub(crate) is_tape: bool,
    /// The names in it, each with the file that it stands for.
    entries: Vec<(String, Option<FileKind>)>,
}

fn kind_of(name: &str) -> Option<FileKind> {
    let path = files::unpacked_name(Path::new(name));
    let is_other =
        path.extension().is_some_and(|end| OTHER_EXTENSIONS.split(' ').any(|other| end.eq_ignore_ascii_case(other)));
    FileKind::from_path(&path).filter(|_| !is_other && !name.starts_with('.') && !name.ends_with('~'))
}

impl Folder {
    /// `None` for a file, unless it is a tape with several of the eight files and no data set is chosen.
    pub(crate) fn recognise(path: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        if files::is_standard_stream(path) {
            return Ok(None);
        } else if path.is_dir() {
            return Self::open(path).map(Some);
        }
        let tape = (path.is_file() && options.data_set.is_none()).then(|| Self::open(path).ok()).flatten();
        Ok(tape.filter(|tape| tape.kinds().count() > 1))
    }

    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path.is_file() {
            let container = Container::open(&Input::open(path)?, None, None);
            let container = container.map_err(|fault| InputError::new(path, fault.message()))?;
            return Ok(Self::of_tape(
                path,
                &container.ok_or_else(|| InputError::new(path, "this is no folder and no tape"))?.sets,
            ));
        }
        let entry = |entry: PathBuf| {
            let name = entry.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let kind = kind_of(&name).filter(|_| !entry.is_dir());
            (name, kind)
        };
        Ok(Self { path: path.to_owned(), is_tape: false, entries: files::list(path)?.into_iter().map(entry).collect() })
    }

    /// Eight data sets with no names are taken to be in the order in which a run makes them.
    pub(super) fn of_tape(path: &Path, sets: &[DataSet]) -> Self {
        let is_in_order = sets.len() == FileKind::ALL.len() && sets.iter().all(|set| set.name().is_empty());
        let kind = |set: &DataSet| {
            if is_in_order { Some(FileKind::ALL[set.number - 1]) } else { FileKind::from_path(Path::new(set.name())) }
        };
        Self {
            path: path.to_owned(),
            is_tape: true,
            entries: sets.iter().map(|set| (set.title(), kind(set))).collect(),
        }
    }

    pub(crate) fn kinds(&self) -> impl Iterator<Item = FileKind> {
        FileKind::ALL.into_iter().filter(|&kind| self.entries.iter().any(|entry| entry.1 == Some(kind)))
    }

    /// What else it holds.
    pub(crate) fn others(&self) -> impl Iterator<Item = PathBuf> {
        self.entries.iter().filter(|entry| entry.1.is_none()).map(|(name, _)| self.path.join(name))
    }

    /// The place of the one entry that is named as this file.
    pub(super) fn position(&self, kind: FileKind) -> Result<Option<usize>> {
        let mut found: Vec<usize> =
            (0..self.entries.len()).filter(|&index| self.entries[index].1 == Some(kind)).collect();
        // `town.problem` is a network of its own, which a run in the same folder has copied to PROBLEM.
        let is_network = |index: &usize| !self.is_tape && self.entries[*index].0.ends_with(".problem");
        if !found.iter().all(is_network) {
            found.retain(|index| !is_network(index));
        }
        match found[..] {
            [first, second, ..] => {
                let remedy = if self.is_tape {
                    message![Setting::DATA_SET, " picks one"]
                } else {
                    "move one of them away".into()
                };
                let (first, second) = (&self.entries[first].0, &self.entries[second].0);
                let cause = message!["both {first} and {second} are named as {kind}: ", remedy];
                Err(InputError::new(&self.path, cause).into())
            }
            _ => Ok(found.pop()),
        }
    }

    /// The path to read a file from, as that kind. On a tape, it is the tape's own.
    pub(crate) fn find(&self, kind: FileKind) -> Result<Option<PathBuf>> {
        let path = |index: usize| if self.is_tape { self.path.clone() } else { self.path.join(&self.entries[index].0) };
        Ok(self.position(kind)?.map(path))
    }

    /// The same, or else a path whose reading will say that the file is missing.
    pub(crate) fn expect(&self, kind: FileKind) -> Result<PathBuf> {
        Ok(self
            .find(kind)?
            .unwrap_or_else(|| if self.is_tape { self.path.clone() } else { self.path.join(kind.name()) }))
    }
}
