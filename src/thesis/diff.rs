//! Comparing two of the eight files, or two folders of them, value by value. Layout, medium and TIME do not count.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::model::Decimal;
use crate::support::wording::hexadecimal;
use crate::thesis::rdwr::{Document, Field, FileKind, Folder, ReadOptions, Section, WriteOptions};
use crate::{Error, InputError, Result, files};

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

/// One side of a difference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A field's value, in the user's units.
    Number(Decimal),
    /// Anything else, in words: "no arc", "absent", "7 values" or a checksum.
    Text(String),
}

/// One place where two files differ. It displays as a line of `opnet diff`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Which of the eight files.
    pub file: &'static str,
    /// The sub-network, in a file that has them.
    pub net: Option<i64>,
    /// `None` where a whole file or sub-network differs.
    pub field: Option<&'static str>,
    /// The subscripts, from 1.
    pub index: Vec<usize>,
    /// What the first side has.
    pub a: Value,
    /// What the second has.
    pub b: Value,
}

/// What [`diff`] found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The files that were compared.
    pub files: Vec<&'static str>,
    /// How many differences there are, listed or not.
    pub count: usize,
    /// Those that are listed.
    pub differences: Vec<Difference>,
    /// How many more of the current file's differences may be listed.
    #[serde(skip)]
    room: usize,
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
            [a, b] => {
                self.files.push(kind.name());
                self.whole(None, presence(&a), presence(&b));
            }
        }
        Ok(())
    }

    fn checksums(&mut self, kind: FileKind, a: String, b: String) {
        self.files.push(kind.name());
        if a != b {
            self.add(None, Some("SHA-256"), Vec::new, Value::Text(a), Value::Text(b));
        }
    }

    fn documents(&mut self, a: &Document, b: &Document) -> Result<()> {
        let is_graph = |document: &Document| matches!(document.kind(), FileKind::Prgraph | FileKind::Prgrphc);
        if a.kind() != b.kind() && !(is_graph(a) && is_graph(b)) {
            return Err(Error::invalid("diff", format!("a {} cannot be compared with a {}", a.kind(), b.kind())));
        }
        self.files.push(a.kind().name());
        // Sub-networks pair up by NET, so that one more median does not shift all that follows.
        let mut pairs = BTreeMap::<_, [Vec<&Section>; 2]>::new();
        for (side, document) in [a, b].into_iter().enumerate() {
            for section in document.sections() {
                pairs.entry((section.net() == Some(0), section.net())).or_default()[side].push(section);
            }
        }
        for ((_, net), [in_a, in_b]) in pairs {
            for repeat in 0..in_a.len().max(in_b.len()) {
                match (in_a.get(repeat), in_b.get(repeat)) {
                    (Some(a), Some(b)) => a.fields().zip(b.fields()).for_each(|(a, b)| self.fields(net, a, b)),
                    (a, b) => self.whole(net, presence(&a), presence(&b)),
                }
            }
        }
        Ok(())
    }

    fn fields(&mut self, net: Option<i64>, a: &Field, b: &Field) {
        if a.is_time() {
            return;
        }
        if a.len() != b.len() {
            let size = |field: &Field| Value::Text(format!("{} values", field.len()));
            self.add(net, Some(a.name()), Vec::new, size(a), size(b));
            // The cells of two matrices of different orders do not line up.
            if a.len() > 0 && a.subscripts(0).len() > 1 {
                return;
            }
        }
        let value = |field: &Field, at| field.get(at).map_or_else(|| Value::Text("no arc".to_owned()), Value::Number);
        for at in (0..a.len().min(b.len())).filter(|&at| a.get(at) != b.get(at)) {
            self.add(net, Some(a.name()), || a.subscripts(at), value(a, at), value(b, at));
        }
    }

    fn whole(&mut self, net: Option<i64>, a: Value, b: Value) {
        self.add(net, None, Vec::new, a, b);
    }

    fn add(
        &mut self,
        net: Option<i64>,
        field: Option<&'static str>,
        index: impl Fn() -> Vec<usize>,
        a: Value,
        b: Value,
    ) {
        self.count += 1;
        if let (Some(&file), 1..) = (self.files.last(), self.room) {
            self.room -= 1;
            self.differences.push(Difference { file, net, field, index: index(), a, b });
        }
    }
}

fn presence<T>(thing: &Option<T>) -> Value {
    Value::Text(if thing.is_some() { "present" } else { "absent" }.to_owned())
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.file)?;
        if let Some(net) = self.net {
            write!(f, ", NET {net}")?;
        }
        if let Some(field) = self.field {
            write!(f, ", {field}")?;
        }
        if !self.index.is_empty() {
            write!(f, "({})", self.index.iter().map(usize::to_string).collect::<Vec<_>>().join(","))?;
        }
        write!(f, ": {} in A, {} in B", self.a, self.b)
    }
}
