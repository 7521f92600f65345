//! Finding and reading the files of a program.

use std::fs;
use std::path::{Path, PathBuf};

use crate::fortran::medium::{Sequential, decode_text};
use crate::{Error, InputError, Result, files};

pub const MAX_SOURCE_BYTES: usize = 16 << 20;
const EXTENSIONS: [&str; 9] = ["f", "for", "ftn", "f66", "f77", "f90", "f95", "f03", "f08"];

pub fn too_large(path: &Path) -> Error {
    InputError::new(path, format!("the source is past the limit of {} MiB", MAX_SOURCE_BYTES >> 20)).into()
}

pub fn folder_of(path: &Path) -> PathBuf {
    path.parent().map_or_else(PathBuf::new, Path::to_owned)
}

/// Each file, and whether it was named itself rather than found in a folder.
pub fn expand_folders(paths: &[&Path]) -> Result<Vec<(PathBuf, bool)>> {
    let is_source = |path: &PathBuf| {
        let extension = path.extension().and_then(|end| end.to_str()).unwrap_or_default();
        EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) && path.is_file()
    };
    let mut found: Vec<(PathBuf, bool)> = Vec::new();
    for &path in paths {
        let is_folder = path.is_dir();
        let members =
            if is_folder { files::list(path)?.into_iter().filter(is_source).collect() } else { vec![path.into()] };

        let earlier = found.len();
        for member in members {
            let is_same = |known: &PathBuf| known.file_name() == member.file_name() && files::same_file(known, &member);
            match found[..earlier].iter_mut().find(|(known, _)| is_same(known)) {
                Some((_, is_named)) => *is_named |= !is_folder,
                None => found.push((member, !is_folder)),
            }
        }
    }
    match paths.first().filter(|_| found.is_empty()) {
        Some(folder) => {
            Err(InputError::new(folder, "the folder has no file with a name such as *.f, *.for or *.f90").into())
        }
        None => Ok(found),
    }
}

pub fn read(path: &Path) -> Result<String> {
    let input = files::Input::open(path)?;
    if input.length > MAX_SOURCE_BYTES as u64 {
        return Err(too_large(path));
    }
    let bytes = input.read_all(path)?;
    let head = &bytes[..bytes.len().min(4096)];
    if head.is_ascii() && head.contains(&b'\n') && !head.contains(&0) {
        return Ok(decode_text(&bytes, None).into());
    }
    let mut cards = Sequential::open(&files::Input::of_bytes(&bytes), Default::default())
        .map_err(|fault| InputError::new(path, fault.message()))?;
    if cards.medium.records.framing.line_end().is_some() {
        return Ok(decode_text(&bytes, None).replace('\u{85}', "\n"));
    }
    // The source may have come off the same tape as the data.
    let mut text = Vec::new();
    while cards
        .advance()
        .and_then(|is_found| cards.text(&mut text).map(|()| is_found))
        .map_err(|fault| fault.in_file(path, cards.medium))?
    {
        text.push(b'\n');
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// The file that an INCLUDE means, if it lies within one of the `allowed` folders once links are followed.
///
/// Old systems ignored case, and their names begin with devices and folders that are long gone.
pub fn find<'a>(name: &str, folders: impl Iterator<Item = &'a PathBuf>, allowed: &[PathBuf]) -> Option<PathBuf> {
    let real = |path: &Path| fs::canonicalize(Path::new(".").join(path)).ok();
    let is_allowed = |path: &PathBuf| {
        let is_within =
            |found: PathBuf| allowed.iter().filter_map(|folder| real(folder)).any(|it| found.starts_with(it));
        path.is_file() && real(path).is_some_and(is_within)
    };
    let last = name.rsplit(['/', '\\', ':', ']']).next()?.trim_matches(['(', ')']);
    let namesake = |folder: &Path| {
        let members = files::list(&Path::new(".").join(folder)).ok()?;
        let found =
            members.iter().filter_map(|member| member.file_name()).find(|own| own.eq_ignore_ascii_case(last))?;
        Some(folder.join(found))
    };
    let folders: Vec<_> = folders.filter(|_| !allowed.is_empty()).collect();
    let exact = folders.iter().map(|folder| folder.join(name)).find(is_allowed);
    exact.or_else(|| folders.iter().filter_map(|folder| namesake(folder)).find(is_allowed))
}
