//! The files that an entry point reads and writes.

use std::path::Path;

use super::rdwr::{Document, FileKind, FileOptions, ReadOptions};
use super::soundness;
use crate::files::Outputs;
use crate::model::{DenseGraph, Scale};
use crate::{Error, InputError, Result};

/// The content of the last file that an entry point wrote.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scaled<T> {
    /// Its structures, in whole numbers.
    pub content: T,
    /// The decimal places that those stand for.
    pub scale: Scale,
}

/// The files of one call of an entry point.
pub(super) struct FileSet<'a> {
    paths: [&'a Path; 8],
    options: &'a FileOptions,
    reading: ReadOptions,
    /// The scale of the first file read, which every other must share, and that file.
    scale: Option<(Scale, FileKind)>,
    outputs: Outputs,
}

impl<'a> FileSet<'a> {
    /// Has `module` work on these files. Its outputs appear only if it succeeds.
    pub(super) fn work<T>(
        inputs: &[(FileKind, &'a Path)],
        outputs: &[(FileKind, &'a Path)],
        options: &'a FileOptions,
        module: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Scaled<T>> {
        let mut paths = FileKind::ALL.map(|kind| Path::new(kind.name()));
        inputs.iter().chain(outputs).for_each(|&(kind, path)| paths[kind as usize] = path);
        let outputs = options.protecting(inputs.iter().map(|&(_, path)| path));
        let reading = if inputs.len() > 1 { options.reading.shared() } else { options.reading.clone() };
        let mut files = Self { paths, options, reading, scale: None, outputs };
        let (content, scale) = (module(&mut files)?, files.scale());
        files.outputs.commit().map(|()| Scaled { content, scale })
    }

    pub(super) fn scale(&self) -> Scale {
        self.scale.map_or_else(Scale::default, |(scale, _)| scale)
    }

    pub(super) fn set_scale(&mut self, scale: Scale) {
        self.scale = Some((scale, FileKind::Problem));
    }

    pub(super) fn read(&mut self, kind: FileKind) -> Result<Document<'static>> {
        let document = Document::read(self.paths[kind as usize], Some(kind), &self.reading)?;
        let (scale, first) = *self.scale.get_or_insert((document.scale(), kind));
        if document.scale() != scale {
            return Err(self.mixed(kind, first)(Error::invalid("SCALE", "the numbers of decimals differ")));
        }
        Ok(document)
    }

    pub(super) fn read_graph(&mut self, kind: FileKind) -> Result<DenseGraph> {
        let graph = self.read(kind)?.into_graph()?;
        soundness::graph(&graph, kind == FileKind::Prgrphc).map_err(self.blame(kind))?;
        Ok(graph)
    }

    pub(super) fn write(&mut self, document: Document<'_>) -> Result<()> {
        self.options.stage(&mut self.outputs, vec![(self.paths[document.kind() as usize].to_owned(), document)])
    }

    /// Names the file that an error came from.
    pub(super) fn blame(&self, kind: FileKind) -> impl Fn(Error) -> Error + use<'a> {
        let file = self.paths[kind as usize];
        move |error| error.in_file(file)
    }

    /// Words a disagreement between two files.
    pub(super) fn mixed(&self, kind: FileKind, other: FileKind) -> impl Fn(Error) -> Error + use<'a> {
        let file = self.paths[kind as usize];
        move |error| match error {
            Error::Invalid { name, cause } => {
                let cause = format!("{cause}: this file and {other} come from different runs");
                InputError::new(file, cause).field(name).into()
            }
            other => other.in_file(file),
        }
    }
}
