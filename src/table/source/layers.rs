//! The layers or sheets of one file, by their names.

use std::path::{Path, PathBuf};

use super::name;
use crate::message::{Message, Setting, message};
use crate::support::wording::{quoted, sample};
use crate::{Error, InputError, Result};

/// What one layer of the file at `path` goes by.
pub(crate) fn layer_path(path: &Path, name: &str) -> PathBuf {
    format!("{}:{name}", name::split(path).0.display()).into()
}

/// Which of `names` the user asks for as `FILE:LAYER`, if any.
pub(crate) fn named_layer(path: &Path, names: &[String]) -> Result<Option<usize>> {
    let (file, Some(wanted)) = name::split(path) else { return Ok(None) };
    let found = names
        .iter()
        .position(|name| name == wanted)
        .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    let unknown =
        || InputError::new(file, format!("it has no layer or sheet {}, but {}", quoted(wanted), sample(names)));
    Ok(Some(found.ok_or_else(unknown)?))
}

/// The error for several layers that could be `what`. One is named as the input, or else in a `setting`.
pub(crate) fn doubt<'a>(
    path: &Path,
    what: &str,
    names: impl IntoIterator<Item = &'a String>,
    setting: Option<Setting>,
) -> Error {
    let names: Vec<&String> = names.into_iter().collect();
    let example = layer_path(path, names.first().map_or("", |name| name)).display().to_string();
    let example: Message = setting.map_or_else(|| (&example).into(), |setting| setting.word(&example).into());
    InputError::new(path, message!["any of ", sample(names), " could be {what}: name one, as in ", example]).into()
}
