//! Keywords, which arrive as a command's flags.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::support::wording::quoted;
use crate::{Error, Result};

pub(super) type Flags = Vec<OsString>;

pub(super) fn parse<T: clap::Args>(flags: Flags) -> Result<T> {
    let command = T::augment_args(clap::Command::new("opnet").no_binary_name(true));
    command.try_get_matches_from(flags).and_then(|matches| T::from_arg_matches(&matches)).map_err(refusal)
}

fn refusal(error: clap::Error) -> Error {
    let texts = |kind| match error.get(kind) {
        Some(ContextValue::String(text)) => vec![text.clone()],
        Some(ContextValue::Strings(texts)) => texts.clone(),
        _ => Vec::new(),
    };
    // A flag comes with the name of its value, as in `--gap <G>`.
    let flag = |kind| texts(kind).first().and_then(|text| text.split(' ').next()).unwrap_or_default().to_owned();
    let (value, choices) = (quoted(&texts(ContextKind::InvalidValue).concat()), texts(ContextKind::ValidValue));
    let cause = match error.kind() {
        ErrorKind::ValueValidation => {
            format!("{value} is not valid: {}", error.source().map(ToString::to_string).unwrap_or_default())
        }
        ErrorKind::InvalidValue if choices.is_empty() => format!("{value} is not valid"),
        ErrorKind::InvalidValue => format!("{value} is none of {}", choices.join(", ")),
        ErrorKind::ArgumentConflict if flag(ContextKind::PriorArg) == flag(ContextKind::InvalidArg) => {
            "it takes one value".into()
        }
        ErrorKind::ArgumentConflict => format!("it cannot be used with {}", flag(ContextKind::PriorArg)),
        ErrorKind::MissingRequiredArgument => "another keyword that is given needs this one".into(),
        kind => kind.to_string(),
    };
    Error::invalid(flag(ContextKind::InvalidArg), cause)
}
