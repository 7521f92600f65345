//! The eight files of a folder, and the checksums that stand for those that it leaves out.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::support::wording::hexadecimal;
use crate::thesis::rdwr::{Document, FileKind, Folder, ReadOptions, WriteOptions};
use crate::{Result, files};

/// Stands in for files that a folder leaves out: their SHA-256 sums in the default layout, with TIME zero.
pub(crate) const CHECKSUMS: &str = "SHA256SUMS";

/// One of the eight files in a folder.
pub(in crate::compare) struct Entry {
    /// The file itself, or that of the checksums.
    pub(super) path: PathBuf,
    pub(super) checksum: Option<String>,
}

pub(in crate::compare) struct Entries {
    pub(in crate::compare) by_kind: BTreeMap<FileKind, Entry>,
    /// Whether the folder has checksums, and those are of the eight alone.
    has_only_ours: bool,
}

/// The sum and the file of a line of checksums, if that is one of the eight.
fn listed(line: &str) -> Option<(&str, FileKind)> {
    let (sum, name) = line.split_once(' ')?;
    Some((sum, name.trim().trim_start_matches('*').parse().ok()?))
}

impl Entries {
    /// Those of these files that a folder has, or has the checksum of.
    pub(in crate::compare) fn of(path: &Path, folder: &Folder, kinds: &[FileKind]) -> Result<Self> {
        let (mut by_kind, sums) = (BTreeMap::new(), path.join(CHECKSUMS));
        let text = sums.is_file().then(|| files::read(&sums)).transpose()?.unwrap_or_default();
        let text = String::from_utf8_lossy(&text);
        for (sum, kind) in text.lines().filter_map(listed) {
            by_kind.insert(kind, Entry { path: sums.clone(), checksum: Some(sum.to_ascii_lowercase()) });
        }
        let has_only_ours = !by_kind.is_empty() && text.lines().all(|line| line.is_empty() || listed(line).is_some());
        for &kind in kinds {
            by_kind.extend(folder.find(kind)?.map(|path| (kind, Entry { path, checksum: None })));
        }
        Ok(Self { by_kind, has_only_ours })
    }

    /// The files in the folder that these account for.
    pub(in crate::compare) fn names(&self) -> Vec<OsString> {
        let own = self.by_kind.values().filter(|entry| entry.checksum.is_none());
        let names = own.filter_map(|entry| entry.path.file_name());
        names.chain(self.has_only_ours.then_some(CHECKSUMS.as_ref())).map(Into::into).collect()
    }
}

pub(super) fn checksum(mut document: Document) -> String {
    document.zero_time();
    let mut bytes = Vec::new();
    if document.write(Path::new(CHECKSUMS), &WriteOptions::default(), &mut bytes).is_err() {
        return "values too wide for the default layout".to_owned();
    }
    hexadecimal(&Sha256::digest(bytes))
}

/// A file of checksums, with those of the eight taken again from the files in `fresh`.
pub(crate) fn renewed_checksums(stored: &Path, fresh: &Path) -> Result<String> {
    let renewed = |line: &str| match listed(line).filter(|(_, kind)| fresh.join(kind.name()).is_file()) {
        Some((sum, kind)) => Document::read(&fresh.join(kind.name()), Some(kind), &ReadOptions::default())
            .map(|document| format!("{}{}\n", checksum(document), &line[sum.len()..])),
        None => Ok(format!("{line}\n")),
    };
    String::from_utf8_lossy(&files::read(stored)?).lines().map(renewed).collect()
}
