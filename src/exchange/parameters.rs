//! Parameters as a user gives them, beside those of a file.

use super::text::canonical;
use super::{Network, NetworkFormat, position};
use crate::graph::best_centre;
use crate::model::{Node, Overrides, Parameter, Problem, Site, SiteRule, Size};
use crate::support::wording::{quoted, sample};
use crate::{Error, Result};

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

    fn set_sizes(&self, problem: &mut Problem) -> Result<()> {
        if self.sizes.is_empty() { Ok(()) } else { problem.set_sizes(&self.sizes) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These, and from `others` what these lack.
    pub(super) fn or(&self, others: &Self) -> Self {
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
    pub(super) fn of(problem: &Problem, with_centre: bool, parameters: impl IntoIterator<Item = Parameter>) -> Self {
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
    pub(super) fn as_flags(&self) -> Option<String> {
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

impl Network {
    /// Sets parameters. If a centre is chosen, a note says which.
    ///
    /// ```
    /// use opnet::exchange::{GivenParameters, read_problem};
    ///
    /// let mut network = read_problem("legacy-data/networks/network-6.problem".as_ref(), &Default::default())?;
    /// let mut given = GivenParameters::default();
    /// (given.centre, given.values.max_concentrators) = (Some("auto".into()), Some(6));
    /// network.set_parameters(&given)?;
    /// assert_eq!(network.notes, ["--cent auto chose node 14"]);
    /// # Ok::<(), opnet::Error>(())
    /// ```
    pub fn set_parameters(&mut self, given: &GivenParameters) -> Result<()> {
        let magnitudes = || self.problem.magnitudes(given.values);
        match self.noise.fit(self.problem.places(), magnitudes) {
            Some((places, notes)) => {
                self.problem = self.problem.rounded(places, &magnitudes().prices)?;
                self.notes.retain(|note| !note.contains("and all are kept"));
                self.notes.extend(notes);
            }
            None => self.problem.set(&given.values)?,
        }
        given.set_sizes(&mut self.problem)?;
        if self.problem.parameters.max_concentrators == 0
            && (!given.sizes.is_empty() || given.values.capacity.is_some())
        {
            self.notes.push("sizes and capacities have no effect: with NMED 0 there is no concentrator".into());
        }
        let has_drops = !self.problem.drops.is_empty() || self.problem.mapped_customers().is_some();
        if !has_drops && given.values.drop_price.is_some_and(|price| price != 0.into()) {
            self.notes
                .push("--drop-price has no effect: only a map has drops, or a node table with drop_length".into());
        }
        if let Some(label) = &given.centre {
            self.problem.parameters.centre = self.find_centre(label)?;
        }
        self.assumed.retain(|parameter| parameter.given(&given.values).is_none());
        self.centre_assumed &= given.centre.is_none();
        self.given = given.or(&self.given);
        Ok(())
    }

    /// The node with this name or number. Where several points of a map fell on one node, each name finds it.
    pub fn find(&self, label: &str) -> Option<Node> {
        self.aliases.get(&*canonical(label)).copied().or_else(|| find(&self.problem, label))
    }

    /// The same, or for `auto` the best centre, or for a position the nearest place, with a note. An error suggests names.
    pub fn find_centre(&mut self, label: &str) -> Result<Node> {
        if let Some(node) = self.find(label) {
            return Ok(node);
        }
        let count = self.problem.node_count();
        let (centre, note) = find_centre(&mut self.problem, label)?;
        if centre.index() == count && self.has_only_listed_sites {
            self.problem.sites.insert(centre, Site { rule: SiteRule::Forbidden, ..Site::default() });
        }
        self.notes.extend(note);
        Ok(centre)
    }

    /// A note on the parameters that neither the file nor [`Network::set_parameters`] gave.
    pub fn assumptions(&self) -> Option<String> {
        // The defaults are what an STP file means, so they need no remark.
        let assumed = GivenParameters::of(&self.problem, self.centre_assumed, self.assumed.iter().copied());
        assumed
            .as_flags()
            .filter(|_| self.format != NetworkFormat::Stp)
            .map(|flags| format!("not given, so assumed: {flags}"))
    }
}

fn find(problem: &Problem, label: &str) -> Option<Node> {
    problem.find(label).or_else(|| problem.find(&canonical(label)))
}

fn find_centre(problem: &mut Problem, label: &str) -> Result<(Node, Option<String>)> {
    if let Some(node) = find(problem, label) {
        return Ok((node, None));
    }
    if label.eq_ignore_ascii_case("auto") {
        let centre = best_centre(problem)?;
        return Ok((centre, Some(format!("--cent auto chose node {}", problem.label(centre)))));
    }
    if let Some(position) = position::parse(label) {
        return position::node_at(problem, position, label).map(|(node, note)| (node, Some(note)));
    }
    let wanted = label.to_lowercase();
    let alike: Vec<&String> = problem.names.iter().filter(|name| name.to_lowercase().contains(&wanted)).collect();
    let hint = match (problem.names.is_empty(), alike.is_empty()) {
        (true, _) => format!("the nodes are 1..{}", problem.node_count()),
        (false, true) => format!("the nodes are {}", sample(&problem.names)),
        (false, false) => format!("did you mean {}?", sample(alike)),
    };
    Err(Error::invalid("--cent", format!("the network has no node {}; {hint}", quoted(label))))
}
