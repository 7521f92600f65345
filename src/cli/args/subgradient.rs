//! The flags of the 1991 method's subgradient phase.

use crate::{RunOptions, StepRule};

#[derive(clap::Args)]
#[command(next_help_heading = "Subgradient phase")]
pub(crate) struct SubgradientArgs {
    /// The equation for the step size
    #[arg(long, value_name = "EQ", default_value = "2.19")]
    step_rule: Equation,
    /// MAX_IT, the most iterations [default: 2·NNOS with eq. 2.19, NNOS with eq. 2.20]
    #[arg(long, value_name = "N")]
    max_it: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Equation {
    /// The thesis's own, behind all its tables
    #[value(name = "2.19", alias = "thesis")]
    Thesis,
    /// The one that Galvão and Raggi used
    #[value(name = "2.20", alias = "galvao-raggi")]
    GalvaoRaggi,
}

impl SubgradientArgs {
    pub(crate) fn options(&self) -> RunOptions {
        let step_rule = match self.step_rule {
            Equation::Thesis => StepRule::Thesis,
            Equation::GalvaoRaggi => StepRule::GalvaoRaggi,
        };
        RunOptions { step_rule, max_iterations: self.max_it.map(|limit| limit as usize), exact_location: None }
    }
}
