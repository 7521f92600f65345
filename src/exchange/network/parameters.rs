//! Parameters as a user gives them, beside those of a file.

use super::centre::find_centre;
use crate::message::{Message, Setting, Value};
use crate::model::{Overrides, Parameter, Problem, Size};
use crate::{Error, Result};

/// The seven parameters in the user's terms, to replace a problem's own. `None` keeps what the problem has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GivenParameters {
    /// CENT: a node's name or number, `auto` for the [`best_centre`](crate::best_centre), or a position as `LON,LAT` or
    /// `X,Y`. The street that is nearest to a position is divided there.
    pub centre: Option<String>,
    /// NMED and the prices.
    pub values: Overrides,
    /// The sizes of concentrator; none keeps what the problem has.
    pub sizes: Vec<Size>,
}

impl GivenParameters {
    /// Sets them, and returns a note if a centre was chosen.
    pub fn apply(&self, problem: &mut Problem) -> Result<Option<String>> {
        self.apply_with_note(problem).map(|note| note.map(|note| note.to_string())).map_err(Error::with_flags)
    }

    pub(crate) fn apply_with_note(&self, problem: &mut Problem) -> Result<Option<Message>> {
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

    /// The settings that would give them, if there are any.
    pub(in crate::exchange) fn as_settings(&self) -> Option<Message> {
        let centre = self.centre.iter().map(|label| Setting::CENT.with(Value::Name(label.clone())));
        let number = |parameter: Parameter| Some(parameter.setting().number(parameter.given(&self.values)?));
        let sizes = (!self.sizes.is_empty()).then(|| Value::Words(self.sizes.iter().map(Size::to_string).collect()));
        let settings: Vec<_> = centre
            .chain(Parameter::ALL.into_iter().filter_map(number))
            .chain(sizes.map(|sizes| Setting::SIZE.with(sizes)))
            .collect();
        (!settings.is_empty()).then(|| Message::join(settings, " "))
    }
}
