//! Words, with the settings and the places among them kept apart.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use super::place::Place;
use super::setting::{Mention, Setting};

/// The text of an error or a note. It displays its settings as the command's flags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Part {
    Text(String),
    Setting(Mention),
    /// Shown without its file. Python calls a row of a frame by its label.
    Place(PathBuf, Place),
}

/// Joins pieces into a [`Message`]. A literal is a format string that may name variables, and any other piece is
/// whatever converts into a message: `message!["{count} are beyond ", Setting::MAX_DROP]`.
macro_rules! message {
    (@add $all:ident;) => {};
    (@add $all:ident; $text:literal $(, $($rest:tt)*)?) => {
        $all.push(format!($text));
        $crate::message::message!(@add $all; $($($rest)*)?);
    };
    (@add $all:ident; $piece:expr $(, $($rest:tt)*)?) => {
        $all.push($piece);
        $crate::message::message!(@add $all; $($($rest)*)?);
    };
    ($($pieces:tt)*) => {{
        let mut all = $crate::message::Message::default();
        $crate::message::message!(@add all; $($pieces)*);
        all
    }};
}
pub(crate) use message;

impl Message {
    /// The text, with each setting as `spell` gives it.
    pub fn spelt(&self, spell: impl Fn(&Mention) -> String) -> String {
        let text = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(mention) => spell(mention),
            Part::Place(_, place) => place.to_string(),
        };
        self.0.iter().map(text).collect()
    }

    /// The settings that it speaks of, in order.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.0.iter().filter_map(|part| if let Part::Setting(mention) = part { Some(mention) } else { None })
    }

    pub(crate) fn place(file: &Path, place: Place) -> Self {
        Self(vec![Part::Place(file.to_owned(), place)])
    }

    pub(crate) fn join(pieces: impl IntoIterator<Item = impl Into<Self>>, separator: &str) -> Self {
        let mut all = Self::default();
        for (count, piece) in pieces.into_iter().enumerate() {
            all.push((count > 0).then_some(separator));
            all.push(piece);
        }
        all
    }

    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        for part in more.into().0 {
            match (self.0.last_mut(), part) {
                (Some(Part::Text(text)), Part::Text(more)) => *text += &more,
                (_, part) => self.0.push(part),
            }
        }
    }

    #[cfg(feature = "python")]
    pub(crate) fn parts(&self) -> &[Part] {
        &self.0
    }

    /// Whether it is words alone.
    pub(crate) fn is_plain(&self) -> bool {
        self.0.iter().all(|part| matches!(part, Part::Text(_)))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelt(Mention::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&String> for Message {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Cow<'_, str>> for Message {
    fn from(text: Cow<'_, str>) -> Self {
        text.into_owned().into()
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        Self(vec![Part::Setting(mention)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Mention::from(setting).into()
    }
}

impl<T: Into<Message>> From<Option<T>> for Message {
    fn from(piece: Option<T>) -> Self {
        piece.map(Into::into).unwrap_or_default()
    }
}
