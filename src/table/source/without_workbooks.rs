//! What stands for a workbook in a build without the feature `maps`.

use std::path::{Path, PathBuf};

use super::signature::NEEDS_MAPS;
use crate::{InputError, Result};

pub(crate) enum Workbook {}

impl Workbook {
    pub(crate) fn open(path: &Path, _: &[u8]) -> Result<Self> {
        Err(InputError::new(path, NEEDS_MAPS).into())
    }

    pub(crate) fn len(&self) -> usize {
        match *self {}
    }

    pub(crate) fn take(&mut self, _: impl Fn(&[u8]) -> bool, _: &str) -> Result<(PathBuf, Vec<u8>)> {
        match *self {}
    }

    pub(crate) fn take_any(&mut self, _: impl Fn(&[u8]) -> bool, _: &str) -> Result<Option<(PathBuf, Vec<u8>)>> {
        match *self {}
    }
}
