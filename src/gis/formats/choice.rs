//! Which of a file's layers are its streets and its points.

use std::path::Path;

use crate::gis::layers::{Content, Reading, no_streets};
use crate::message::Setting;
use crate::support::wording::sample;
use crate::table::source::{doubt, named_layer};
use crate::{InputError, Result};

/// Which of a file's layers to read: the one that is named, or else its streets and its points, where there is no doubt.
pub(super) fn choose_layers(
    path: &Path,
    names: &[String],
    has_lines: &[bool],
    content: Content,
    reading: &mut Reading<'_>,
) -> Result<Vec<usize>> {
    if let Some(named) = named_layer(path, names)? {
        return Ok(vec![named]);
    }
    let (lines, points): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(|&at| has_lines[at]);
    let wants_points = content == Content::Points || !reading.has_other_points;
    let mut chosen = Vec::new();
    for (kind, is_wanted, what, setting) in [
        (lines, content == Content::Streets, "the streets", None),
        (points, wants_points, "the points", Some(Setting::NODES_FILE)),
    ] {
        match kind[..] {
            [_, _, ..] if is_wanted => return Err(doubt(path, what, kind.iter().map(|&at| &names[at]), setting)),
            [only] if is_wanted => chosen.push(only),
            [] if is_wanted && chosen.is_empty() => {
                let cause = if content == Content::Streets {
                    no_streets()
                } else {
                    "it has no layer of points or polygons".into()
                };
                return Err(InputError::new(path, cause).into());
            }
            _ => {}
        }
    }
    if names.len() > 1 {
        reading.note(path, format!("of its layers, read {}", sample(chosen.iter().map(|&at| &names[at]))));
    }
    Ok(chosen)
}
