//! The file beside a design that says how it was made.

use std::path::Path;

use crate::files;

/// The second is used where the first is taken.
pub(crate) const SETTINGS_FILES: [&str; 2] = ["settings.toml", "design.settings.toml"];
/// By this line a settings file is known to be ours, and not one that the user or another program has put there.
pub(crate) const FIRST_LINE_OF_SETTINGS: &str = "# Written by `opnet design`.";

pub(crate) fn is_our_settings_file(path: &Path) -> bool {
    path.is_file() && files::read(path).is_ok_and(|bytes| bytes.starts_with(FIRST_LINE_OF_SETTINGS.as_bytes()))
}
