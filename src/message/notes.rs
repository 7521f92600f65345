//! Notes on what was assumed, skipped or rounded, and their way to whoever asked for the work.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use super::text::Message;

/// Something that was assumed, skipped or rounded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Note {
    /// What it says.
    pub message: Message,
    /// Whether the result is probably not what was meant. Such a note is displayed after "warning: ".
    pub is_warning: bool,
}

impl Note {
    pub(crate) fn warning(message: impl Into<Message>) -> Self {
        Self { message: message.into(), is_warning: true }
    }
}

impl<T: Into<Message>> From<T> for Note {
    fn from(message: T) -> Self {
        Self { message: message.into(), is_warning: false }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_warning { "warning: " } else { "" }, self.message)
    }
}

type NoteObserver = Arc<dyn Fn(&Note) + Send + Sync>;

/// The notes of one job. Each is shown to any observer at once, and kept for the result. Clones share the list.
#[derive(Clone, Default)]
pub(crate) struct Notes(Arc<Shared>);

#[derive(Default)]
struct Shared {
    kept: Mutex<Vec<Note>>,
    /// The options that hold it must stay unwind-safe.
    observer: AssertUnwindSafe<Option<NoteObserver>>,
}

impl Notes {
    pub(crate) fn shown_to(observer: NoteObserver) -> Self {
        Self(Arc::new(Shared { kept: Mutex::default(), observer: AssertUnwindSafe(Some(observer)) }))
    }

    pub(crate) fn add(&self, note: impl Into<Note>) {
        let note = note.into();
        self.0.observer.iter().for_each(|observer| observer(&note));
        self.0.kept.lock().unwrap_or_else(PoisonError::into_inner).push(note);
    }

    pub(crate) fn extend(&self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        notes.into_iter().for_each(|note| self.add(note));
    }

    pub(crate) fn take(&self) -> Vec<Note> {
        std::mem::take(&mut self.0.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Debug for Notes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Notes").finish_non_exhaustive()
    }
}

/// The notes behind a public list of strings, such as a network's, which its owner is free to change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Originals(Vec<Note>);

impl Originals {
    /// Adds their texts to `texts`.
    pub(crate) fn extend(&mut self, texts: &mut Vec<String>, notes: impl IntoIterator<Item = impl Into<Note>>) {
        for note in notes.into_iter().map(Into::into) {
            texts.push(note.to_string());
            self.0.push(note);
        }
    }

    /// Empties `texts`, and gives each as the note that it was made from.
    pub(crate) fn take(&mut self, texts: &mut Vec<String>) -> Vec<Note> {
        let originals = std::mem::take(&mut self.0);
        let original = |text: String| {
            originals.iter().find(|note| note.to_string() == text).cloned().unwrap_or_else(|| text.into())
        };
        texts.drain(..).map(original).collect()
    }
}
