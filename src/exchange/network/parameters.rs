//! Parameters as a user gives them, beside those of a file.

use super::centre::{Placing, find_centre};
use crate::message::{Message, Setting, Value};
use crate::model::{Level, Overrides, Parameter, Problem, Size};
use crate::{Error, Result};

/// The parameters in the user's terms, to replace a problem's own. `None` keeps what the problem has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GivenParameters {
    /// CENT: a node's name or number, `auto` for the [`best_centre`](crate::best_centre), or a position as `LON,LAT` or
    /// `X,Y`. The street that is nearest to a position is divided there.
    pub centre: Option<String>,
    /// Further centres, each given as `centre` is. Together with that, they replace all of the problem's own.
    pub more_centres: Vec<String>,
    /// NMED and the prices.
    pub values: Overrides,
    /// The sizes of concentrator; none keeps what the problem has.
    pub sizes: Vec<Size>,
    /// The sizes of cable for the local trees, each with its price for a unit of length; none keeps what the problem has.
    pub local_cables: Vec<Size>,
    /// The same for the interconnection.
    pub interconnect_cables: Vec<Size>,
}

impl GivenParameters {
    /// Sets them, and returns a note if a centre was chosen.
    pub fn apply(&self, problem: &mut Problem) -> Result<Option<String>> {
        self.apply_with_note(problem).map(|note| note.map(|note| note.to_string())).map_err(Error::with_flags)
    }

    pub(crate) fn apply_with_note(&self, problem: &mut Problem) -> Result<Option<Message>> {
        problem.set(&self.values)?;
        self.set_sizes(problem)?;
        let placing = Placing { is_alone: self.centres().count() == 1, has_lead: false };
        let found: Vec<_> = self.centres().map(|label| find_centre(problem, label, placing)).collect::<Result<_>>()?;
        let (centres, notes): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        if !centres.is_empty() {
            problem.set_centres(&centres);
        }
        let notes: Vec<Message> = notes.into_iter().flatten().collect();
        Ok((!notes.is_empty()).then(|| Message::join(notes, "; ")))
    }

    pub(crate) fn centres(&self) -> impl Iterator<Item = &String> {
        self.centre.iter().chain(&self.more_centres)
    }

    /// The sizes of concentrators and of each level's cables.
    pub(crate) fn size_lists(&self) -> [(Setting, &Vec<Size>); 3] {
        [
            (Setting::SIZE, &self.sizes),
            (Setting::LOCAL_CABLE, &self.local_cables),
            (Setting::INTERCONNECT_CABLE, &self.interconnect_cables),
        ]
    }

    pub(super) fn set_sizes(&self, problem: &mut Problem) -> Result<()> {
        for (level, cables) in [(Level::Local, &self.local_cables), (Level::Interconnect, &self.interconnect_cables)] {
            if !cables.is_empty() {
                problem.set_cables(level, cables)?;
            }
        }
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
        let or = |own: &Vec<Size>, other| if own.is_empty() { Vec::clone(other) } else { own.clone() };
        let Self { centre, more_centres, .. } = if self.centres().next().is_some() { self } else { others };
        Self {
            centre: centre.clone(),
            more_centres: more_centres.clone(),
            values,
            sizes: or(&self.sizes, &others.sizes),
            local_cables: or(&self.local_cables, &others.local_cables),
            interconnect_cables: or(&self.interconnect_cables, &others.interconnect_cables),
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
        let mut centres = problem.centres().filter(|_| with_centre).map(|node| problem.label(node).into_owned());
        Self { centre: centres.next(), more_centres: centres.collect(), values, ..Self::default() }
    }

    /// The settings that would give them, if there are any.
    pub(in crate::exchange) fn as_settings(&self) -> Option<Message> {
        let centre = self.centres().map(|label| Setting::CENT.with(Value::Name(label.clone())));
        let number = |parameter: Parameter| Some(parameter.setting().number(parameter.given(&self.values)?));
        let lists = self.size_lists().into_iter().filter(|(_, sizes)| !sizes.is_empty());
        let lists =
            lists.map(|(setting, sizes)| setting.with(Value::Words(sizes.iter().map(Size::to_string).collect())));
        let settings: Vec<_> = centre.chain(Parameter::ALL.into_iter().filter_map(number)).chain(lists).collect();
        (!settings.is_empty()).then(|| Message::join(settings, " "))
    }
}
