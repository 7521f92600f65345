//! Finds the files to compare, in folders, on tapes or as checksums, and reads them in pairs.

use std::path::Path;

use super::comparison::Comparison;
use super::entries::{Entries, Entry, checksum};
use crate::thesis::rdwr::{Document, FileKind, Folder, ReadOptions};
use crate::{Error, InputError, Result, files};

/// How [`diff`] reads and what it lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// The layout and medium of both sides.
    pub reading: ReadOptions,
    /// The most differences to list for each file, if not all. Those that are left out are still counted.
    pub max_listed: Option<usize>,
}

impl DiffOptions {
    /// How each side is read, and the most differences to list for each file.
    pub(in crate::compare) fn settled(&self) -> (ReadOptions, usize) {
        (ReadOptions { is_compared: true, ..self.reading.shared() }, self.max_listed.unwrap_or(usize::MAX))
    }
}

/// Compares two files, two folders, or a file with its namesake in a folder.
///
/// ```
/// use opnet::thesis::diff::diff;
///
/// let (a, b) = ("golden/table-4.9/test-3/PRSFCPM".as_ref(), "golden/table-4.9/test-4".as_ref());
/// assert_eq!(diff(a, a, &Default::default())?.count, 0);
/// assert_eq!(diff(a, b, &Default::default())?.differences[0].to_string(), "PRSFCPM, NMED: 3 in A, 2 in B");
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn diff(a: &Path, b: &Path, options: &DiffOptions) -> Result<Comparison> {
    files::read_standard_input_once([a, b])?;
    let (options, limit) = options.settled();
    let (options, mut comparison) = (&options, Comparison::listing(limit));
    let (a_is_folder, file, folder) = match (Folder::recognise(a, options)?, Folder::recognise(b, options)?) {
        (Some(in_a), Some(in_b)) => {
            let both = [some_entries(a, &in_a, &FileKind::ALL)?, some_entries(b, &in_b, &FileKind::ALL)?];
            return Comparison::of_entries(both, options, limit, false);
        }
        (None, None) => {
            let read =
                |path, other| Document::read(path, FileKind::from_path(path).or(FileKind::from_path(other)), options);
            return comparison.documents(&read(a, b)?, &read(b, a)?).map(|()| comparison);
        }
        (Some(folder), None) => (true, b, (a, folder)),
        (None, Some(folder)) => (false, a, (b, folder)),
    };
    let document = Document::read(file, FileKind::from_path(file), options)?;
    let kind = document.kind();
    let read = |path: &Path| Document::read(path, Some(kind), options);
    let absent = || InputError::new(folder.0, format!("the folder has no {kind}"));
    let entry = some_entries(folder.0, &folder.1, &[kind])?.by_kind.remove(&kind).ok_or_else(absent)?;
    match entry.checksum {
        None if a_is_folder => comparison.documents(&read(&entry.path)?, &document)?,
        None => comparison.documents(&document, &read(&entry.path)?)?,
        Some(sum) if a_is_folder => comparison.checksums(kind, sum, checksum(document)),
        Some(sum) => comparison.checksums(kind, checksum(document), sum),
    }
    Ok(comparison)
}

fn some_entries(path: &Path, folder: &Folder, kinds: &[FileKind]) -> Result<Entries> {
    let entries = Entries::of(path, folder, kinds)?;
    if entries.by_kind.is_empty() && folder.kinds().next().is_none() {
        return Err(InputError::new(path, "the folder has none of the eight files").into());
    }
    Ok(entries)
}

impl Comparison {
    /// Where damage `is_a_difference`, a file that cannot be read is no error.
    pub(in crate::compare) fn of_entries(
        mut sides: [Entries; 2],
        options: &ReadOptions,
        limit: usize,
        is_a_difference: bool,
    ) -> Result<Self> {
        let mut comparison = Self::listing(limit);
        for kind in FileKind::ALL {
            let entries = sides.each_mut().map(|side| side.by_kind.remove(&kind));
            let paths = entries.each_ref().map(|entry| entry.as_ref().map(|entry| entry.path.clone()));
            match comparison.entries(kind, entries, options) {
                _ if paths == [None, None] => continue,
                Err(damage @ Error::Input(_)) if is_a_difference => comparison.damaged(kind, &damage),
                outcome => outcome?,
            }
            comparison.parts.last_mut().into_iter().for_each(|part| part.paths = paths.clone());
        }
        Ok(comparison)
    }

    fn entries(&mut self, kind: FileKind, entries: [Option<Entry>; 2], options: &ReadOptions) -> Result<()> {
        let read = |entry: &Entry| Document::read(&entry.path, Some(kind), options);
        let sum = |entry: &Entry| entry.checksum.clone().map_or_else(|| read(entry).map(checksum), Ok);
        match &entries {
            [None, None] => {}
            [Some(a), Some(b)] if a.checksum.is_none() && b.checksum.is_none() => {
                self.documents(&read(a)?, &read(b)?)?
            }
            [Some(a), Some(b)] => self.checksums(kind, sum(a)?, sum(b)?),
            [a, b] => self.one_sided(kind, a, b),
        }
        Ok(())
    }
}
