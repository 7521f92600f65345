//! A network as a file gave it, with the parameters that have been set since.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::centre::{Placing, find, find_centre};
use super::options::ReadOptions;
use super::parameters::GivenParameters;
use crate::exchange::formats::NetworkFormat;
use crate::message::{Message, Note, Originals, Setting, message};
use crate::model::{Node, Parameter, Problem, Rule, Site, SiteRule};
use crate::support::wording::sample;
use crate::table::findings::Sifting;
use crate::table::rounding::Noise;
use crate::table::text::canonical;
use crate::thesis::rdwr;
use crate::{Result, files};

/// A problem, and what reading it involved.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Network {
    /// The problem. Where the file gives no parameters, NMED is 0, LOCFIX is 1 and the other prices are 0.
    pub problem: Problem,
    /// The format that it was in.
    pub format: NetworkFormat,
    /// What was skipped, snapped or assumed, for the user to see.
    pub notes: Vec<String>,
    pub(crate) originals: Originals,
    /// The parameters that the file did not give.
    pub(crate) assumed: Vec<Parameter>,
    pub(crate) centre_assumed: bool,
    /// The parameters that have been set since.
    pub(crate) given: GivenParameters,
    /// The file that it came from, and then any others that were read with it.
    pub(crate) inputs: Vec<PathBuf>,
    /// Further names of nodes, where several points of a map fell on one.
    pub(crate) aliases: BTreeMap<String, Node>,
    /// Why each of the survey's unserved customers is left out, in their order.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub(crate) unserved_reasons: Vec<Message>,
    /// The nodes that the file marks as sites.
    pub(in crate::exchange) listed_sites: Vec<Node>,
    pub(in crate::exchange) has_only_listed_sites: bool,
    /// Whether a centre or a site that is added later gets a line to its street.
    pub(in crate::exchange) has_leads: bool,
    pub(in crate::exchange) noise: Noise,
    pub(in crate::exchange) sifting: Sifting,
    /// The notes on whatever may keep a saved design from fitting it.
    pub(in crate::exchange) corrections: Vec<Message>,
    /// The path and the options that it was read by.
    pub(in crate::exchange) origin: Option<Box<(PathBuf, ReadOptions)>>,
}

impl Network {
    /// Adds to `notes`, and keeps the settings that these speak of.
    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = impl Into<Note>>) {
        self.originals.extend(&mut self.notes, notes);
    }

    pub(crate) fn take_notes(&mut self) -> Vec<Note> {
        self.originals.take(&mut self.notes)
    }

    pub(crate) fn new(problem: Problem, format: NetworkFormat) -> Self {
        Self {
            problem,
            format,
            notes: Vec::new(),
            originals: Originals::default(),
            assumed: Vec::new(),
            centre_assumed: false,
            given: GivenParameters::default(),
            inputs: Vec::new(),
            aliases: BTreeMap::new(),
            unserved_reasons: Vec::new(),
            listed_sites: Vec::new(),
            has_only_listed_sites: false,
            has_leads: false,
            noise: Noise::default(),
            sifting: Sifting::default(),
            corrections: Vec::new(),
            origin: None,
        }
    }

    /// Whether it was read from the PROBLEM in `folder`.
    pub(crate) fn is_problem_of(&self, folder: &Path) -> bool {
        // A run copies `town.problem` to PROBLEM, but would make a twin of `problem.dat`.
        let is_deck =
            |path: &Path| self.format == NetworkFormat::Problem && NetworkFormat::from_extension(path).is_none();
        let is_named = |path: &&PathBuf| path.ends_with(rdwr::FileKind::Problem.name()) || is_deck(path);
        let problem = rdwr::Folder::open(folder).ok().and_then(|folder| folder.find(rdwr::FileKind::Problem).ok()?);
        let problem = problem.unwrap_or_else(|| folder.join(rdwr::FileKind::Problem.name()));
        self.inputs.first().filter(is_named).is_some_and(|path| files::same_file(path, &problem))
    }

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
                self.add_notes(notes);
            }
            None => self.problem.set(&given.values)?,
        }
        given.set_sizes(&mut self.problem)?;
        if self.problem.parameters.max_concentrators == 0
            && (!given.sizes.is_empty() || given.values.capacity.is_some())
        {
            self.add_notes(["sizes and capacities have no effect: with NMED 0 there is no concentrator"]);
        }
        let has_drops = !self.problem.drops.is_empty() || self.problem.mapped_customers().is_some();
        if !has_drops && given.values.drop_price.is_some_and(|price| price != 0.into()) {
            let cause = "only a map has drops, or a node table with drop_length";
            self.add_notes([message![Parameter::DropPrice.setting(), " has no effect: {cause}"]]);
        }
        let is_for_two_levels = given.values.split.is_some() || !given.interconnect_cables.is_empty();
        if self.problem.parameters.max_concentrators == 0 && is_for_two_levels {
            self.add_notes(["a split and the interconnection's cables have no effect: with NMED 0 there is none"]);
        }
        if given.values.units.is_some() && !self.problem.has(Rule::Capacities) {
            self.add_notes([message![Parameter::Units.setting(), " has no effect: the concentrators have no sizes"]]);
        }
        let is_alone = given.centres().count() == 1;
        let centres: Vec<Node> = given.centres().map(|label| self.centre_at(label, is_alone)).collect::<Result<_>>()?;
        if !centres.is_empty() {
            self.problem.set_centres(&centres);
        }
        self.assumed.retain(|parameter| parameter.given(&given.values).is_none());
        self.centre_assumed &= centres.is_empty();
        self.given = given.or(&self.given);
        Ok(())
    }

    /// The node with this name or number. Where several points of a map fell on one node, each name finds it.
    pub fn find(&self, label: &str) -> Option<Node> {
        self.aliases.get(&*canonical(label)).copied().or_else(|| find(&self.problem, label))
    }

    /// The same, or for `auto` the best centre, or for a position the nearest place, with a note. An error suggests names.
    pub fn find_centre(&mut self, label: &str) -> Result<Node> {
        self.centre_at(label, true)
    }

    fn centre_at(&mut self, label: &str, is_alone: bool) -> Result<Node> {
        if let Some(node) = self.find(label) {
            return Ok(node);
        }
        let count = self.problem.node_count();
        let (centre, note) = find_centre(&mut self.problem, label, Placing { is_alone, has_lead: self.has_leads })?;
        self.forbid_unlisted_from(count);
        self.add_notes(note);
        Ok(centre)
    }

    /// Where the sites are listed, the nodes from this index on have been added since, and are none.
    pub(super) fn forbid_unlisted_from(&mut self, index: usize) {
        let added = self.problem.nodes().skip(index).filter(|_| self.has_only_listed_sites);
        self.problem.sites.extend(added.map(|node| (node, Site { rule: SiteRule::Forbidden, ..Site::default() })));
    }

    /// A note on the parameters that neither the file nor [`Network::set_parameters`] gave.
    pub fn assumptions(&self) -> Option<String> {
        self.note_on_assumptions().map(|note| note.to_string())
    }

    /// A cost does not make its node a centre.
    pub(crate) fn note_on_idle_centre_costs(&self) -> Option<Message> {
        let idle = self.problem.bid.centre_costs.keys().filter(|&&node| !self.problem.is_centre(node));
        let labels: Vec<_> = idle.map(|&node| self.problem.label(node)).collect();
        let cause = "these have a cost as a centre, but are neither marked as one nor named by ";
        (!labels.is_empty()).then(|| message![cause, Setting::CENT, ": ", sample(labels)])
    }

    pub(crate) fn note_on_assumptions(&self) -> Option<Message> {
        // The defaults are what an STP file means, so they need no remark.
        let assumed = GivenParameters::of(&self.problem, self.centre_assumed, self.assumed.iter().copied());
        assumed
            .as_settings()
            .filter(|_| self.format != NetworkFormat::Stp)
            .map(|settings| message!["not given, so assumed: ", settings])
    }
}
