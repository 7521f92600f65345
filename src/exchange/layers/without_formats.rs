//! What stands for the formats in a build without the feature `maps`.

use std::path::{Path, PathBuf};

use super::{Content, Layer, Reading};
use crate::exchange::recognise::MapFile;
use crate::{Error, InputError, Result};

const LACKING: &str = "reading it needs a build with the feature `maps`";

fn lacking(path: &Path) -> Error {
    InputError::new(path, LACKING).into()
}

pub(super) fn read(_: MapFile, path: &Path, _: &[u8], _: Content, _: &mut Reading<'_>) -> Result<Vec<Layer>> {
    Err(lacking(path))
}

pub(in crate::exchange) enum Workbook {}

impl Workbook {
    pub(in crate::exchange) fn open(path: &Path, _: &[u8]) -> Result<Self> {
        Err(lacking(path))
    }

    pub(in crate::exchange) fn len(&self) -> usize {
        match *self {}
    }

    pub(in crate::exchange) fn take(&mut self, _: impl Fn(&[u8]) -> bool, _: &str) -> Result<(PathBuf, Vec<u8>)> {
        match *self {}
    }

    pub(in crate::exchange) fn take_any(
        &mut self,
        _: impl Fn(&[u8]) -> bool,
        _: &str,
    ) -> Result<Option<(PathBuf, Vec<u8>)>> {
        match *self {}
    }
}

pub(in crate::exchange) mod graphml {
    use std::path::Path;

    use crate::Result;
    use crate::exchange::fields::Choice;
    use crate::exchange::{Network, ReadOptions};

    pub(in crate::exchange) fn parse(path: &Path, _: &[u8], _: &ReadOptions, _: &[Choice]) -> Result<Network> {
        Err(super::lacking(path))
    }
}

pub(in crate::exchange) mod wkt {
    use crate::maps::Shape;
    use crate::model::Point;

    pub(in crate::exchange) fn parse(_: &str) -> Result<(Shape, Option<u32>), String> {
        Err(super::LACKING.into())
    }

    pub(in crate::exchange) fn single_line(_: &str) -> Result<Vec<Point>, String> {
        Err(super::LACKING.into())
    }
}
