//! The words that stand for an enum's values, in flags, layout files and reports.

pub(crate) trait Keyword: Copy + 'static {
    const ALL: &'static [Self];

    /// Its name, and then any other spellings, with blanks between them.
    fn words(self) -> &'static str;

    fn name(self) -> &'static str {
        self.words().split(' ').next().unwrap_or_default()
    }

    /// The value that is spelt so, in any case.
    fn from_word(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.words().split(' ').any(|known| known.eq_ignore_ascii_case(word)))
    }
}

/// Implements [`Keyword`] from each variant's words.
macro_rules! keywords {
    ($name:ty { $($variant:ident => $words:literal),+ $(,)? }) => {
        impl $crate::support::keyword::Keyword for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn words(self) -> &'static str {
                match self {
                    $(Self::$variant => $words),+
                }
            }
        }
    };
}
pub(crate) use keywords;
