//! A location problem with the user's names and units.

use super::{Cost, Decimal, SitingProblem};
use crate::message::{Note, Originals};

/// What the user calls the sites, or the clients.
#[derive(Clone, Debug, Default)]
pub(crate) enum Labels {
    /// 1, 2, 3, …
    #[default]
    Counted,
    Numbers(Vec<i64>),
    Names(Vec<String>),
}

impl Labels {
    pub(crate) fn new(names: Vec<String>) -> Self {
        let plain_number = |name: &String| name.parse::<i64>().ok().filter(|number| number.to_string() == *name);
        names.iter().map(plain_number).collect::<Option<_>>().map_or(Self::Names(names), Self::Numbers)
    }

    pub(crate) fn name(&self, index: usize) -> Option<&str> {
        if let Self::Names(names) = self { names.get(index).map(String::as_str) } else { None }
    }

    /// The number of one that has no name. One that a caller has added goes by its position.
    pub(crate) fn number(&self, index: usize) -> i64 {
        let own = if let Self::Numbers(numbers) = self { numbers.get(index).copied() } else { None };
        own.unwrap_or((index as i64).saturating_add(1))
    }

    pub(crate) fn text(&self, index: usize) -> String {
        self.name(index).map_or_else(|| self.number(index).to_string(), str::to_owned)
    }
}

/// A location problem as a file or a network gave it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NamedSitingProblem {
    /// The problem, in whole numbers.
    pub problem: SitingProblem,
    /// The decimal places of a site's cost, and of any total.
    pub(crate) places: u32,
    /// The decimal places of a weight.
    pub(crate) weight_places: u32,
    /// In the user's units, until they go into the problem: each site's capacity, and what each client uses.
    pub(crate) capacities: Vec<Option<Decimal>>,
    pub(crate) loads: Vec<Decimal>,
    pub(crate) sites: Labels,
    pub(crate) clients: Labels,
    /// The name of the format that it came from.
    pub(crate) origin: &'static str,
    /// What was skipped, rounded or assumed, for the user to see.
    pub notes: Vec<String>,
    pub(crate) originals: Originals,
}

impl NamedSitingProblem {
    /// Adds to `notes`, and keeps the settings that these speak of.
    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.originals.extend(&mut self.notes, notes);
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        self.originals.take(&mut self.notes)
    }

    /// What the user calls a site.
    pub fn site_name(&self, site: usize) -> String {
        self.sites.text(site)
    }

    /// What the user calls a client.
    pub fn client_name(&self, client: usize) -> String {
        self.clients.text(client)
    }

    /// A cost in the user's units.
    pub fn show_cost(&self, cost: Cost) -> Decimal {
        Decimal::new(cost.0, self.places)
    }
}
