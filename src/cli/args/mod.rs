//! The flags that commands share.

mod choices;
mod legacy;
mod maps;
mod parameters;
mod results;
mod search;
mod source;
mod subgradient;
mod values;

pub(crate) use legacy::LegacyArgs;
pub(crate) use parameters::{ParameterArgs, RuleArgs, parse_amount};
pub(crate) use results::{DEFAULT_FOLDER, ResultArgs};
pub(crate) use search::SearchArgs;
pub(crate) use source::{ProblemArgs, SourceArgs, announce};
pub(crate) use subgradient::SubgradientArgs;
pub(crate) use values::{Values, parse_values};
