//! Parameters as a user gives them, beside those of a file.

use super::centre::find_centre;
use crate::Result;
use crate::model::{Overrides, Parameter, Problem, Size};
use crate::support::wording::quoted;

/// The seven parameters in the user's terms, to replace a problem's own. `None` keeps what the problem has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GivenParameters {
    /// CENT: a node's name or number, `auto` for the [`best_centre`], or a position as `LON,LAT` or `X,Y`. The street
    /// that is nearest to a position is divided there.
    pub centre: Option<String>,
    /// NMED and the prices.
    pub values: Overrides,
    /// The sizes of concentrator; none keeps what the problem has.
    pub sizes: Vec<Size>,
}

impl GivenParameters {
    /// Sets them, and returns a note if a centre was chosen.
    pub fn apply(&self, problem: &mut Problem) -> Result<Option<String>> {
        problem.set(&self.values)?;
        self.set_sizes(problem)?;
        let Some(label) = &self.centre else { return Ok(None) };
        let (centre, note) = find_centre(problem, label)?;
        problem.parameters.centre = centre;
        Ok(note)
    }

    pub(super) fn set_sizes(&self, problem: &mut Problem) -> Result<()> {
        if self.sizes.is_empty() { Ok(()) } else { problem.set_sizes(&self.sizes) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These, and from `others` what these lack.
    pub(in crate::exchange) fn or(&self, others: &Self) -> Self {
        let mut values = self.values;
        for parameter in Parameter::ALL.into_iter().filter(|parameter| parameter.given(&self.values).is_none()) {
            // A value that was accepted once is accepted again.
            let _ = parameter.given(&others.values).map(|value| parameter.set(value, &mut values));
        }
        Self {
            centre: self.centre.clone().or_else(|| others.centre.clone()),
            values,
            sizes: if self.sizes.is_empty() { &others.sizes } else { &self.sizes }.clone(),
        }
    }

    /// Some of a problem's own.
    pub(in crate::exchange) fn of(
        problem: &Problem,
        with_centre: bool,
        parameters: impl IntoIterator<Item = Parameter>,
    ) -> Self {
        let mut values = Overrides::default();
        for parameter in parameters {
            let _ = parameter.set(parameter.of(problem), &mut values);
        }
        Self {
            centre: with_centre.then(|| problem.label(problem.parameters.centre).into_owned()),
            values,
            sizes: Vec::new(),
        }
    }

    /// The flags that would give them, if there are any.
    pub(in crate::exchange) fn as_flags(&self) -> Option<String> {
        let centre = self.centre.iter().map(|label| format!("--cent {}", quoted(label)));
        let number =
            |parameter: Parameter| Some(parameter.setting().number(parameter.given(&self.values)?).to_string());
        let flags: Vec<String> = centre
            .chain(Parameter::ALL.into_iter().filter_map(number))
            .chain(self.sizes.iter().map(|size| format!("--size {size}")))
            .collect();
        (!flags.is_empty()).then(|| flags.join(" "))
    }
}
