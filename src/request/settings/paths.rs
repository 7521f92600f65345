//! The paths among a request's settings, as seen from another folder.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use super::slot::{Fields, Kind};
use crate::files;

/// `words` are those that the setting takes in place of a file.
pub(super) fn is_file_name(text: &OsStr, words: &[&str]) -> bool {
    !text.is_empty() && !files::is_standard_stream(text.as_ref()) && words.iter().all(|word| text != *word)
}

/// Makes the paths hold after a change of the working folder.
#[cfg(feature = "python")]
pub(crate) fn absolute(fields: &mut dyn Fields) {
    move_paths(fields, &|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
}

/// Makes them those that a settings file in `folder`, which must exist, would give.
pub(crate) fn relative_to(folder: &Path, fields: &mut dyn Fields) {
    let folder = without_links(folder);
    move_paths(fields, &|path| way_from(&folder, &resolved(path)));
}

/// A file's own name is left as it is, because it may end in a layer, and may have other files beside it.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => without_links(parent).join(name),
        _ => without_links(path),
    }
}

fn move_paths(fields: &mut dyn Fields, moved: &dyn Fn(&Path) -> PathBuf) {
    fields.visit(&mut |_, slot| {
        let (words, has_key) = match slot.form().kind {
            Kind::Path(words) => (words, false),
            Kind::KeyedPath => (&[][..], true),
            _ => return,
        };
        let texts = slot.texts();
        slot.clear();
        for text in texts {
            if let Some((key, path)) = text.to_str().and_then(|text| text.split_once('=')).filter(|_| has_key) {
                let _ = slot.add(format!("{key}={}", moved(path.as_ref()).display()).as_ref());
                continue;
            }
            let path = match is_file_name(&text, words).then(|| moved(text.as_ref())) {
                Some(path) if is_file_name(path.as_os_str(), words) => path,
                Some(like_a_word) => Path::new(".").join(like_a_word),
                None => text.into(),
            };
            // It was valid before, and a path stays a path.
            let _ = slot.add(path.as_os_str());
        }
    });
}

/// From a link, `..` would lead out of its target.
fn without_links(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
}

/// Paths that share no more than a root are not moved together, so the target then stays absolute.
fn way_from(folder: &Path, target: &Path) -> PathBuf {
    let shared: Vec<_> = folder.components().zip(target.components()).take_while(|(own, other)| own == other).collect();
    if !shared.iter().any(|(step, _)| matches!(step, Component::Normal(_))) {
        return target.to_owned();
    }
    let up = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
    let steps: Vec<&OsStr> = up.chain(target.components().skip(shared.len())).map(Component::as_os_str).collect();
    // Slashes hold on every system.
    steps.join(OsStr::new("/")).into()
}
