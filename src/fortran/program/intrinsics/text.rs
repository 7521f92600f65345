//! The functions that look through a text.

#[derive(Clone, Copy, Debug)]
pub enum Search {
    /// For a whole text.
    Index,
    /// For any character of a set.
    Scan,
    /// For any character that is not in a set.
    Verify,
}

impl Search {
    /// The position from 1, or 0 for none.
    pub fn find(self, text: &[u8], wanted: &[u8], is_backwards: bool) -> usize {
        let found = match self {
            Self::Index if is_backwards => memchr::memmem::rfind(text, wanted),
            Self::Index => memchr::memmem::find(text, wanted),
            Self::Scan | Self::Verify => {
                let mut counts = [matches!(self, Self::Verify); 256];
                wanted.iter().for_each(|&byte| counts[usize::from(byte)] = matches!(self, Self::Scan));
                let counts = |byte: &u8| counts[usize::from(*byte)];
                if is_backwards { text.iter().rposition(counts) } else { text.iter().position(counts) }
            }
        };
        found.map_or(0, |at| at + 1)
    }

    /// The same for characters that do not fit a byte.
    pub fn find_letters(self, text: &str, wanted: &str, is_backwards: bool) -> usize {
        let set: std::collections::BTreeSet<char> = wanted.chars().collect();
        let counts = |letter: char| set.contains(&letter) == matches!(self, Self::Scan);
        let found = match (self, is_backwards) {
            (Self::Index, false) => text.find(wanted),
            (Self::Index, true) => text.rfind(wanted),
            (_, false) => text.find(counts),
            (_, true) => text.rfind(counts),
        };
        found.map_or(0, |at| text[..at].chars().count() + 1)
    }
}
