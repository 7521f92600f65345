//! The 1991 method's subgradient phase.

use crate::message::Setting;
use crate::request::settings::{Fields, Visitor};
use crate::support::keyword::keywords;
use crate::{RunOptions, StepRule};

/// How the 1991 method's subgradient phase steps.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SubgradientSettings {
    /// The equation for the step size. The default is the thesis's own.
    pub step_rule: Option<StepRule>,
    /// MAX_IT, the most iterations. The default depends on the equation.
    pub max_it: Option<u32>,
}

keywords!(StepRule { Thesis => "2.19 thesis", GalvaoRaggi => "2.20 galvao-raggi" });

impl Fields for SubgradientSettings {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { step_rule, max_it } = self;
        each(Setting::STEP_RULE, step_rule);
        each(Setting::MAX_IT, max_it);
    }
}

impl SubgradientSettings {
    pub(crate) fn options(&self) -> RunOptions {
        let max_iterations = self.max_it.map(|limit| limit as usize);
        RunOptions { step_rule: self.step_rule.unwrap_or_default(), max_iterations, exact_location: None }
    }
}
