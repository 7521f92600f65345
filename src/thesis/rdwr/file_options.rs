//! Reading and writing several of the eight files alike.

use std::path::{Path, PathBuf};

use super::{Document, Layout, ReadOptions, WriteOptions};
use crate::files::Outputs;
use crate::message::{Setting, message};
use crate::{Error, Result};

/// How the eight files are read and written. The default recognises any file, and writes the default layout.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FileOptions {
    /// The layout and medium of the inputs.
    pub reading: ReadOptions,
    /// Those of the outputs.
    pub writing: WriteOptions,
    /// Writes every TIME as 0, so that equal runs give equal bytes.
    pub zero_time: bool,
    /// Takes the wide layout where a value does not fit, which is otherwise an error.
    pub widen: bool,
}

impl FileOptions {
    /// Outputs that will replace neither these inputs nor a layout file.
    pub(crate) fn protecting<'a>(&'a self, inputs: impl IntoIterator<Item = &'a Path>) -> Outputs {
        Outputs::protecting(inputs.into_iter().chain(self.reading.files()).chain(self.writing.layout.file()))
    }

    /// Prepares files, all in one layout.
    pub(crate) fn stage(&self, outputs: &mut Outputs, mut files: Vec<(PathBuf, Document<'_>)>) -> Result<()> {
        files.iter_mut().filter(|_| self.zero_time).for_each(|(_, document)| document.zero_time());
        let mut stage = |writing: &WriteOptions| {
            outputs.all_or_none(|outputs| files.iter().try_for_each(|(path, file)| file.stage(outputs, path, writing)))
        };
        match stage(&self.writing) {
            Err(Error::Input(_)) if self.widen => {
                stage(&WriteOptions { layout: Layout::wide(), ..self.writing.clone() })?
            }
            outcome => return outcome,
        }
        let subject = match &files[..] {
            [(_, only)] => format!("{} has", only.kind()),
            _ => "the eight files have".to_owned(),
        };
        let wide = Setting::LAYOUT.word("wide");
        self.writing.tell(message!["some values need more than ten columns, so {subject} ", wide]);
        Ok(())
    }
}
