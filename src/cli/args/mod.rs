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

pub(super) use legacy::LegacyArgs;
pub(super) use parameters::{ParameterArgs, RuleArgs, parse_amount};
pub(super) use results::{DEFAULT_FOLDER, ResultArgs};
pub(super) use search::SearchArgs;
pub(super) use source::{ProblemArgs, SourceArgs, announce};
pub(super) use subgradient::SubgradientArgs;
pub(super) use values::{Values, parse_values};
