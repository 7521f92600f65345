//! From the files of a program to its statements: INCLUDE, the two forms of source, comments and continuations.

mod condense;
mod directives;
mod files;
mod fixed;
mod free;

use std::path::{Path, PathBuf};

use self::files::MAX_SOURCE_BYTES;
pub use self::files::expand_folders;
use crate::{InputError, Place, Result};

const MAX_INCLUDE_DEPTH: usize = 16;
/// A file counts each time that it is included.
const MAX_EXPANDED_BYTES: usize = 2 * MAX_SOURCE_BYTES;
const FREE_EXTENSIONS: [&str; 4] = ["f90", "f95", "f03", "f08"];

/// A line of one of the program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    pub file: u32,
    /// 0 is the file as a whole.
    pub line: u32,
}

impl Origin {
    pub fn error(self, files: &[PathBuf], cause: impl Into<crate::message::Message>) -> InputError {
        let path = files.get(self.file as usize).map_or(Path::new(""), PathBuf::as_path);
        InputError { place: (self.line > 0).then_some(Place::Line(self.line.into())), ..InputError::new(path, cause) }
    }
}

pub struct Statement {
    /// Its first line.
    pub origin: Origin,
    pub label: Option<u32>,
    /// In capitals and without blanks, but for its strings. A Hollerith constant has become a string.
    pub text: std::result::Result<String, String>,
}

/// Says whether a text is a statement.
pub type Judge = fn(&str) -> bool;

pub struct Source<'a> {
    /// Every file that has been read.
    pub files: Vec<PathBuf>,
    /// Those of them that were included.
    included: Vec<PathBuf>,
    pub notes: Vec<(Origin, String)>,
    /// Where INCLUDE may look: beside the named sources, and in the folders that were named for it.
    source_folders: Vec<PathBuf>,
    include_folders: &'a [PathBuf],
    judge: Judge,
    bytes: usize,
    expanded_bytes: usize,
}

impl<'a> Source<'a> {
    pub fn new(include_folders: &'a [PathBuf], judge: Judge) -> Self {
        let (files, included, notes, source_folders) = Default::default();
        Self { files, included, notes, source_folders, include_folders, judge, bytes: 0, expanded_bytes: 0 }
    }

    /// The statements of a file, with those of the files that it includes.
    pub fn load(&mut self, path: &Path) -> Result<Vec<Statement>> {
        self.source_folders.push(files::folder_of(path));
        self.parse(path, &files::read(path)?)
    }

    /// The same for a text that `path` names in messages.
    pub fn parse(&mut self, path: &Path, text: &str) -> Result<Vec<Statement>> {
        let extension = path.extension().and_then(|end| end.to_str()).unwrap_or_default();
        let is_named_free = FREE_EXTENSIONS.iter().any(|free| extension.eq_ignore_ascii_case(free));
        let mut statements = Vec::new();
        self.add(path, text, is_named_free, 0, &mut statements).map(|()| statements)
    }

    pub fn is_included(&self, path: &Path) -> bool {
        self.included.iter().any(|known| known.file_name() == path.file_name() && crate::files::same_file(known, path))
    }

    fn add(&mut self, path: &Path, text: &str, leans_free: bool, depth: usize, out: &mut Vec<Statement>) -> Result<()> {
        let file = self.register(path, text.len())?;
        let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\u{1A}', '\0']).replace('\u{A0}', " ");
        let lines = directives::obey(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')));
        let is_fixed = fixed::fits(&lines, leans_free);
        let statements = match is_fixed {
            true => fixed::statements(&lines, file, self.judge, &mut self.notes),
            false => free::statements(&lines, file),
        };
        for statement in statements {
            let Some(name) = statement.text.as_deref().ok().and_then(included_name) else {
                out.push(statement);
                continue;
            };
            match self.find(path, name, depth) {
                Ok(found) => {
                    self.add(&found, &files::read(&found)?, !is_fixed, depth + 1, out)?;
                    self.included.extend(Some(found).filter(|found| !self.included.contains(found)));
                }
                Err(cause) => out.push(Statement { text: Err(cause), ..statement }),
            }
        }
        Ok(())
    }

    /// Counts a file against the limits, and gives its number.
    fn register(&mut self, path: &Path, bytes: usize) -> Result<u32> {
        let known = self.files.iter().position(|file| file == path);
        self.bytes += if known.is_none() { bytes } else { 0 };
        // Opening a file takes as long as reading a few of its lines.
        self.expanded_bytes += bytes.max(1000);
        if self.bytes > MAX_SOURCE_BYTES {
            return Err(files::too_large(path));
        } else if self.expanded_bytes > MAX_EXPANDED_BYTES {
            let limit = MAX_EXPANDED_BYTES >> 20;
            return Err(InputError::new(path, format!("INCLUDE takes the source past the limit of {limit} MiB")).into());
        }
        self.files.extend(known.is_none().then(|| path.to_owned()));
        Ok(known.unwrap_or(self.files.len() - 1) as u32)
    }

    fn find(&self, from: &Path, name: &str, depth: usize) -> std::result::Result<PathBuf, String> {
        if depth == MAX_INCLUDE_DEPTH {
            return Err(format!("INCLUDE lies more than the limit of {MAX_INCLUDE_DEPTH} deep"));
        }
        let allowed: Vec<PathBuf> = self.source_folders.iter().chain(self.include_folders).cloned().collect();
        let own = [files::folder_of(from)];
        files::find(name, own.iter().chain(self.include_folders).chain(&self.source_folders), &allowed).ok_or_else(
            || {
                format!(
                    "INCLUDE finds no file {} in the folders that were named",
                    crate::support::wording::quoted(name)
                )
            },
        )
    }
}

fn included_name(statement: &str) -> Option<&str> {
    let quoted = statement.strip_prefix("INCLUDE").or_else(|| statement.strip_prefix("$INCLUDE:"))?;
    let name = quoted.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
    // VAX FORTRAN let a switch follow the name.
    Some(["/LIST", "/NOLIST", "/list", "/nolist"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name).trim())
}

/// A text as a statement has it: in capitals and without blanks, but for its strings.
pub fn condensed(text: &str) -> Option<String> {
    let mut condenser = condense::Condenser::default();
    condenser.add(text);
    condenser.finish(Origin::default(), None).pop()?.text.ok()
}
