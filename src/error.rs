//! Everything that can go wrong, with enough detail to mend it.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::message::{Mention, Message, Place, message};

/// The result of any fallible call in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// A file's content is wrong, or a value does not fit the file being written.
    #[error(transparent)]
    Input(Box<InputError>),
    /// A parameter, argument or structure has an impossible value.
    #[error("{name}: {cause}")]
    Invalid {
        /// What is wrong, by the name that the user knows.
        name: String,
        /// Why.
        cause: String,
    },
    /// A request is past a stated limit.
    #[error("{value} {what} is past the limit of {limit}: {reason}")]
    TooLarge {
        /// What was counted, in the plural.
        what: &'static str,
        /// How many were asked for.
        value: u64,
        /// How many are allowed.
        limit: u64,
        /// Why there is a limit, or what to do instead.
        reason: &'static str,
    },
    /// The system would not grant the memory that the work needs.
    #[error("not enough memory: {what} needs about {} more, which the system will not grant", size(*bytes))]
    OutOfMemory {
        /// The work.
        what: &'static str,
        /// An estimate of what it needs, beyond what was in use.
        bytes: u64,
    },
    /// A sum or product would not fit the integers that hold it.
    #[error("{0} would be too large to compute exactly: use larger units or fewer decimals")]
    Overflow(&'static str),
    /// No street leads from the centre to a node that must be connected.
    #[error("node {node} {need}, but CENT (node {centre}) cannot reach it")]
    Unreachable {
        /// The node's name or number.
        node: String,
        /// Why it must be connected: "has demand" or "is a required site".
        need: &'static str,
        /// The centre's name or number.
        centre: String,
    },
    /// No solution meets the request.
    #[error("no solution exists: {0}")]
    Infeasible(String),
    /// A search ended with no solution, and with no proof that there is none.
    #[error("the search found no {0} before it was stopped, though one may exist: allow more time, or relax a rule")]
    NotFound(&'static str),
    /// An output would replace one of the inputs.
    #[error("{} is an input and will not be overwritten: choose another output", .0.display())]
    WouldOverwrite(PathBuf),
    /// A result failed its own verification, and is withheld. This is a fault in OPNET, not in the input.
    #[error("internal error: {0}. This is a fault in opnet: please report it, with the input")]
    Internal(String),
    /// A request's settings cannot be used as they are, for a cause that takes other settings or values to explain.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Settings {
        /// The setting at fault.
        name: Message,
        /// Why.
        cause: Message,
    },
}

/// The name in an [`Error::Invalid`], which for a setting is its flag.
fn subject(name: &str) -> Message {
    Mention::of_flag(name).map_or_else(|| name.into(), Message::from)
}

fn size(bytes: u64) -> String {
    match bytes.div_ceil(1_000_000) {
        megabytes @ ..1000 => format!("{megabytes} MB"),
        megabytes => format!("{:.1} GB", megabytes as f64 / 1000.0),
    }
}

impl Error {
    pub(crate) fn io(path: &Path, source: std::io::Error) -> Self {
        Self::Io { path: path.to_owned(), source }
    }

    /// [`Error::Invalid`], unless its two strings would lose a setting that the messages carry.
    pub(crate) fn invalid(name: impl Into<Message>, cause: impl Into<Message>) -> Self {
        let (name, cause): (Message, Message) = (name.into(), cause.into());
        if cause.is_plain() && subject(&name.to_string()) == name {
            return Self::Invalid { name: name.to_string(), cause: cause.to_string() };
        }
        Self::Settings { name, cause }
    }

    /// For the functions that take options and not a request, whose callers match on [`Error::Invalid`].
    pub(crate) fn with_flags(self) -> Self {
        match self {
            Self::Settings { name, cause } => Self::Invalid { name: name.to_string(), cause: cause.to_string() },
            other => other,
        }
    }

    /// The setting or the field at fault, if there is one, and the cause.
    pub(crate) fn field_and_cause(&self) -> (Option<Message>, Message) {
        match self {
            Self::Input(fault) => fault.field_and_cause(),
            Self::Invalid { name, cause } => (Some(subject(name)), cause.into()),
            Self::Settings { name, cause } => (Some(name.clone()), cause.clone()),
            other => (None, other.to_string().into()),
        }
    }

    /// What the error displays, with the settings that it speaks of kept apart.
    pub fn message(&self) -> Message {
        match (self, self.field_and_cause()) {
            (Self::Input(fault), _) => fault.message(),
            (_, (Some(name), cause)) => message![name, ": ", cause],
            (_, (None, cause)) => cause,
        }
    }

    /// Refuses a count that is past its stated limit.
    pub(crate) fn unless_within(what: &'static str, value: u64, limit: u64, reason: &'static str) -> Result<()> {
        if value <= limit { Ok(()) } else { Err(Self::TooLarge { what, value, limit, reason }) }
    }

    /// Names the file that a fault came from, where the fault does not already.
    pub(crate) fn in_file(self, file: &Path) -> Self {
        match self {
            Self::Invalid { name, cause } => InputError::new(file, cause).field(subject(&name)).into(),
            Self::Settings { name, cause } => InputError::new(file, cause).field(name).into(),
            Self::Unreachable { .. } | Self::TooLarge { .. } | Self::OutOfMemory { .. } | Self::Overflow(_) => {
                InputError::new(file, self.to_string()).into()
            }
            located => located,
        }
    }
}

/// A fault in a file: where it is, in which field, and its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputError {
    /// The file.
    pub file: PathBuf,
    /// The line or record, if the fault has one.
    pub place: Option<Place>,
    /// The field or column, if the fault has one.
    pub field: Option<String>,
    /// What is wrong.
    pub cause: String,
    /// Lines to show under the message, such as the card with the field underlined.
    pub excerpt: Option<String>,
    /// What `field` and `cause` were made from.
    pub(crate) originals: [Message; 2],
}

impl InputError {
    pub(crate) fn new(file: &Path, cause: impl Into<Message>) -> Self {
        let original = cause.into();
        let (cause, originals) = (original.to_string(), [Message::default(), original]);
        Self { file: file.to_owned(), place: None, field: None, cause, excerpt: None, originals }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn field(mut self, field: impl Into<Message>) -> Self {
        self.originals[0] = field.into();
        Self { field: Some(self.originals[0].to_string()), ..self }
    }

    /// The fields are public, so an original counts only while its text is unchanged.
    fn field_and_cause(&self) -> (Option<Message>, Message) {
        let current = |text: &String, original: &Message| {
            if *text == original.to_string() { original.clone() } else { text.into() }
        };
        let [field, cause] = &self.originals;
        (self.field.as_ref().map(|text| current(text, field)), current(&self.cause, cause))
    }

    pub(crate) fn message(&self) -> Message {
        let (field, cause) = self.field_and_cause();
        let place = self.place.map(|place| message![", ", Message::place(&self.file, place)]);
        let excerpt = self.excerpt.as_ref().map(|excerpt| format!("\n{excerpt}"));
        message![self.file.display().to_string(), place, field.map(|field| message![", ", field]), ": ", cause, excerpt]
    }

    pub(crate) fn excerpt(self, excerpt: impl Into<String>) -> Self {
        Self { excerpt: Some(excerpt.into()), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for InputError {}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Input(Box::new(error))
    }
}
