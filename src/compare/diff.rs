//! Finds the files to compare, in folders, on tapes or as checksums, and reads them in pairs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::comparison::Comparison;
use crate::support::wording::hexadecimal;
use crate::thesis::rdwr::{Document, FileKind, Folder, ReadOptions, WriteOptions};
use crate::{InputError, Result, files};

/// Stands in for files that a folder leaves out: their SHA-256 sums in the default layout, with TIME zero.
const CHECKSUMS: &str = "SHA256SUMS";

/// How [`diff`] reads and what it lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// The layout and medium of both sides.
    pub reading: ReadOptions,
    /// The most differences to list for each file, if not all. Those that are left out are still counted.
    pub max_listed: Option<usize>,
}

/// One of the eight files in a folder.
enum Entry {
    File(PathBuf),
    Checksum(String),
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
    let limit = options.max_listed.unwrap_or(usize::MAX);
    let options = &ReadOptions { is_compared: true, ..options.reading.shared() };
    let mut comparison = Comparison { room: limit, ..Comparison::default() };
    let (a_is_folder, file, folder) = match (Folder::recognise(a, options)?, Folder::recognise(b, options)?) {
        (Some(in_a), Some(in_b)) => {
            let (mut in_a, mut in_b) = (entries(a, &in_a, &FileKind::ALL)?, entries(b, &in_b, &FileKind::ALL)?);
            for kind in FileKind::ALL {
                comparison.room = limit;
                comparison.entries(kind, [in_a.remove(&kind), in_b.remove(&kind)], options)?;
            }
            return Ok(comparison);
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
    match entries(folder.0, &folder.1, &[kind])?.remove(&kind).ok_or_else(absent)? {
        Entry::File(path) if a_is_folder => comparison.documents(&read(&path)?, &document)?,
        Entry::File(path) => comparison.documents(&document, &read(&path)?)?,
        Entry::Checksum(sum) if a_is_folder => comparison.checksums(kind, sum, checksum(document)),
        Entry::Checksum(sum) => comparison.checksums(kind, checksum(document), sum),
    }
    Ok(comparison)
}

/// Those of these files that a folder has, or has the checksum of.
fn entries(path: &Path, folder: &Folder, kinds: &[FileKind]) -> Result<BTreeMap<FileKind, Entry>> {
    let mut entries = BTreeMap::new();
    if path.join(CHECKSUMS).is_file() {
        for line in String::from_utf8_lossy(&files::read(&path.join(CHECKSUMS))?).lines() {
            let Some((sum, name)) = line.split_once(' ') else { continue };
            let kind = name.trim().trim_start_matches('*').parse::<FileKind>().ok();
            entries.extend(kind.map(|kind| (kind, Entry::Checksum(sum.to_ascii_lowercase()))));
        }
    }
    if entries.is_empty() && folder.kinds().next().is_none() {
        return Err(InputError::new(path, "the folder has none of the eight files").into());
    }
    for &kind in kinds {
        entries.extend(folder.find(kind)?.map(|path| (kind, Entry::File(path))));
    }
    Ok(entries)
}

fn checksum(mut document: Document) -> String {
    document.zero_time();
    let mut bytes = Vec::new();
    if document.write(Path::new(CHECKSUMS), &WriteOptions::default(), &mut bytes).is_err() {
        return "values too wide for the default layout".to_owned();
    }
    hexadecimal(&Sha256::digest(bytes))
}

impl Comparison {
    fn entries(&mut self, kind: FileKind, entries: [Option<Entry>; 2], options: &ReadOptions) -> Result<()> {
        let read = |path: &Path| Document::read(path, Some(kind), options);
        let sum = |entry| match entry {
            Entry::File(path) => read(&path).map(checksum),
            Entry::Checksum(sum) => Ok(sum),
        };
        match entries {
            [None, None] => {}
            [Some(Entry::File(a)), Some(Entry::File(b))] => self.documents(&read(&a)?, &read(&b)?)?,
            [Some(a), Some(b)] => self.checksums(kind, sum(a)?, sum(b)?),
            [a, b] => self.one_sided(kind, &a, &b),
        }
        Ok(())
    }
}
