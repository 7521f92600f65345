//! A network in the user's decimals and names, as a reader collects it, and its conversion to whole numbers.

use std::collections::BTreeMap;
use std::path::Path;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::options::ReadOptions;
use super::parsed::Network;
use crate::exchange::formats::NetworkFormat;
use crate::gis::align::lengths_stay_in_metres;
use crate::gis::geometry::{Bounds, Earth, Ruler, is_in_degrees};
use crate::message::{Setting, message};
use crate::model::{
    Arc, Cost, Course, Crs, Decimal, Demand, Geometry, Length, Level, MAX_ARCS, MAX_NODES, Magnitudes, Node, Overrides,
    PLAUSIBLE_PLACES, Parameter, Places, Point, Problem, Scale, Site, SiteRule, Survey, rounded_demand,
};
use crate::support::wording::{quoted, sample};
use crate::table::cells::{Cells, NodeFacts, sum};
use crate::table::fields::Field;
use crate::table::findings::Findings;
use crate::table::rounding;
use crate::table::text::canonical;
use crate::{Error, Result};

/// What prices and revenues with a program's many decimals keep.
const MONEY_PLACES: u32 = 3;
const SAMPLE_ARCS: usize = 1000;

type DraftSite = (Option<Decimal>, SiteRule, Option<Decimal>);

pub(super) struct DraftArc {
    pub(super) ends: [Node; 2],
    pub(super) length: Decimal,
    pub(super) paid_length: Decimal,
}

#[derive(Default)]
pub(super) struct Draft {
    pub(super) arcs: Vec<DraftArc>,
    pub(super) demands: Vec<Decimal>,
    pub(super) names: Vec<String>,
    pub(super) geometry: Geometry,
    pub(super) centres: Vec<Node>,
    pub(super) revenues: BTreeMap<Node, Decimal>,
    centre_costs: BTreeMap<Node, Decimal>,
    /// The length of each node's drop, as far as any has one.
    pub(super) drops: Vec<Decimal>,
    pub(super) survey: Option<Survey>,
    pub(super) findings: Findings,
    listed_sites: Vec<Node>,
    /// Each one's cost, rule and capacity.
    sites: BTreeMap<Node, DraftSite>,
    /// As far as any arc has one.
    trench_prices: Vec<Option<Decimal>>,

    /// Short names lie in the table itself, which saves a cache miss for each look-up.
    by_name: FxHashMap<CompactString, Node>,
    /// The same for names that are small numbers: each one's node number, or 0.
    by_number: Vec<u32>,
}

impl Draft {
    pub(super) fn with(findings: Findings) -> Self {
        Self { findings, ..Self::default() }
    }

    /// A draft that is quick to find the nodes whose names are numbers up to `most`.
    pub(super) fn expecting_numbers(most: usize) -> Self {
        Self { by_number: vec![0; most.min(MAX_NODES) + 1], ..Self::default() }
    }

    pub(super) fn add_node(&mut self) -> Result<Node> {
        if self.demands.len() == MAX_NODES {
            Problem::admit_size(MAX_NODES as u64 + 1, 0)?;
        }
        self.demands.push(Decimal::default());
        Ok(Node::from_index(self.demands.len() - 1))
    }

    /// The node called `name`, which is added if it is new.
    pub(super) fn node(&mut self, name: &str) -> Result<Node> {
        self.canonical_node(&canonical(name))
    }

    /// As [`Self::node`], for a name that is [`canonical`] already.
    pub(super) fn canonical_node(&mut self, name: &str) -> Result<Node> {
        let number = plain_number(name).filter(|&number| number < self.by_number.len());
        let known = match number {
            Some(number) => Node::from_number(self.by_number[number]),
            None => self.by_name.get(name).copied(),
        };
        if let Some(node) = known {
            return Ok(node);
        }
        let node = self.add_node()?;
        match number {
            Some(number) => self.by_number[number] = node.number(),
            None => drop(self.by_name.insert(name.into(), node)),
        }
        self.names.push(name.to_owned());
        Ok(node)
    }

    pub(super) fn add_arc(&mut self, ends: [Node; 2], length: Decimal, paid_length: Decimal) -> Result<()> {
        if self.arcs.len() == MAX_ARCS {
            Problem::admit_size(0, MAX_ARCS as u64 + 1)?;
        }
        self.arcs.push(DraftArc { ends, length, paid_length });
        Ok(())
    }

    pub(super) fn place(&mut self, node: Node, point: Point) {
        let points = &mut self.geometry.points;
        points.resize(points.len().max(node.index() + 1), None);
        points[node.index()] = Some(point);
    }

    pub(super) fn add_drop(&mut self, node: Node, length: Decimal) -> Result<()> {
        if length != Decimal::default() {
            self.drops.resize(self.drops.len().max(node.index() + 1), Decimal::default());
            self.drops[node.index()] = sum(self.drops[node.index()], length).ok_or(Error::Overflow("a drop"))?;
        }
        Ok(())
    }

    /// Gives the latest arc its own trench price.
    pub(super) fn add_trench_price(&mut self, price: Option<Decimal>) {
        if price.is_some() {
            self.trench_prices.resize(self.arcs.len().saturating_sub(1), None);
            self.trench_prices.push(price);
        }
    }

    /// Gives the latest arc its bends, and the street of this number in the survey.
    pub(super) fn add_course(&mut self, bends: impl IntoIterator<Item = Point>, street: u32) {
        let survey = self.survey.get_or_insert_default();
        let ends = Default::default();
        survey.courses.resize(self.arcs.len().saturating_sub(1), Course { ends, bends: u32::MAX, street: u32::MAX });
        let mut bends = bends.into_iter().peekable();
        let bends = if bends.peek().is_some() { survey.bends.push(bends) as u32 } else { u32::MAX };
        survey.courses.push(Course { ends, bends, street });
    }

    /// Gives the latest arc its name and its whole shape, drawn from either end. That places an end that has no place.
    pub(super) fn add_shape(&mut self, shape: &[Point], name: &str) {
        let Some(&DraftArc { ends: [from, to], .. }) = self.arcs.last() else { return };
        let mut bends = Vec::new();
        if let [first, inner @ .., last] = shape {
            let gap = |node: Node, end: &Point| {
                self.geometry.points.get(node.index()).copied().flatten().map(|at| at.distance(*end))
            };
            let misfit = |start, end| gap(from, start).unwrap_or(0.0) + gap(to, end).unwrap_or(0.0);
            let is_reversed = misfit(last, first) < misfit(first, last);
            let ends = if is_reversed { [(from, last), (to, first)] } else { [(from, first), (to, last)] };
            let unplaced: Vec<_> = ends.into_iter().filter(|&(node, end)| gap(node, end).is_none()).collect();
            unplaced.into_iter().for_each(|(node, &end)| self.place(node, end));
            bends.extend(inner);
            if is_reversed {
                bends.reverse();
            }
        }
        let names = &mut self.survey.get_or_insert_default().street_names;
        names.extend((names.last().is_none_or(|last| last != name)).then(|| name.into()));
        let street = names.len() as u32 - 1;
        self.add_course(bends, street);
    }

    /// Takes coordinates for longitudes and latitudes if the stated lengths are about those in metres that they give.
    pub(super) fn settle_degrees(&mut self) {
        let (earth, points) = (Earth::new(), &self.geometry.points);
        let measured = self.arcs.iter().take(SAMPLE_ARCS).filter_map(|arc| {
            let [a, b] = arc.ends.map(|end| points.get(end.index()).copied().flatten());
            Some((earth.metres(a?, b?), arc.length.to_f64()))
        });
        let (straight, stated) = measured.fold((0.0, 0.0), |sums, arc| (sums.0 + arc.0, sums.1 + arc.1));
        self.geometry.geographic |=
            points.iter().flatten().all(is_in_degrees) && (0.9..20.0).contains(&(stated / straight));
    }

    /// The unit of the stated lengths, where the nodes are placed in `crs`.
    pub(super) fn unit_of_lengths(&mut self, path: &Path, crs: &Crs) -> Option<&'static str> {
        let points = &self.geometry.points;
        let ruler = Ruler::new(crs, Bounds::of(points.iter().flatten().copied()));
        let streets = self.arcs.iter().filter_map(|arc| {
            let [a, b] = arc.ends.map(|end| points.get(end.index()).copied().flatten());
            Some(([a?, b?], arc.length.to_f64()))
        });
        let in_metres = ruler.for_stated_metres(crs, streets);
        self.findings.add_notes(in_metres.is_some().then(|| lengths_stay_in_metres(path, crs)));
        in_metres.unwrap_or(ruler).unit()
    }

    /// Adds all that one row or feature says of `node` and of the network.
    pub(super) fn describe(&mut self, node: Node, cells: &impl Cells) -> Result<()> {
        let facts = NodeFacts::read(cells)?;
        self.add_facts(node, facts, |field, cause| cells.fault(field, cause))?;
        self.add_drop(node, cells.amount(Field::Drop)?.unwrap_or_default())?;
        self.findings.add(facts, cells)
    }

    pub(super) fn add_facts(
        &mut self,
        node: Node,
        facts: NodeFacts,
        fault: impl Fn(Field, &str) -> Error,
    ) -> Result<()> {
        let (demand, own) = (&mut self.demands[node.index()], facts.demand.unwrap_or_default());
        if ![*demand, own].contains(&0.into()) && self.revenues.contains_key(&node) != facts.revenue.is_some() {
            return Err(fault(Field::Demand, "it shares its node with another customer, and only one has a revenue"));
        }
        *demand = sum(*demand, own).ok_or(Error::Overflow("a node's demand"))?;
        if let Some(revenue) = facts.revenue.filter(|_| own != 0.into()) {
            let all = self.revenues.entry(node).or_default();
            *all = sum(*all, revenue).ok_or(Error::Overflow("a node's revenue"))?;
        }
        self.centres.extend(facts.is_centre.then_some(node));
        if facts.centre_cost.is_some_and(|cost| self.centre_costs.insert(node, cost).is_some_and(|other| other != cost))
        {
            return Err(fault(Field::Centre, "another point gives this node a different cost as a centre"));
        }
        let site = (facts.site_cost, facts.rule, facts.capacity);
        if site != DraftSite::default() && self.sites.insert(node, site).is_some_and(|other| other != site) {
            return Err(fault(Field::Site, "another point gives this node a different site"));
        }
        self.listed_sites.extend(facts.is_listed.then_some(node));
        Ok(())
    }

    /// Where the names are exactly 1 to n, in any order, makes them the nodes' numbers.
    pub(super) fn number_if_possible(&mut self) {
        let count = self.names.len();
        let as_number = |name: &String| Node::from_number(plain_number(name).filter(|&number| number <= count)? as u32);
        let Some(numbers) = self.names.iter().map(as_number).collect::<Option<Vec<Node>>>() else { return };
        let renumbered = |node: Node| numbers[node.index()];
        self.names = Vec::new();
        self.arcs.iter_mut().for_each(|arc| arc.ends = arc.ends.map(renumbered));
        self.centres.iter_mut().for_each(|node| *node = renumbered(*node));
        for amounts in [&mut self.revenues, &mut self.centre_costs] {
            *amounts = amounts.iter().map(|(&node, &amount)| (renumbered(node), amount)).collect();
        }
        self.sites = self.sites.iter().map(|(&node, &site)| (renumbered(node), site)).collect();
        self.listed_sites.iter_mut().for_each(|node| *node = renumbered(*node));
        self.demands = permuted(&self.demands, &numbers);
        if !self.drops.is_empty() {
            self.drops = permuted(&self.drops, &numbers);
        }
        if !self.geometry.points.is_empty() {
            self.geometry.points = permuted(&self.geometry.points, &numbers);
        }
    }

    /// The finished network. `assumed_centre` is used if nothing has marked one.
    pub(super) fn finish(
        mut self,
        format: NetworkFormat,
        assumed_centre: Node,
        options: &ReadOptions,
    ) -> Result<Network> {
        (self.by_name, self.by_number) = Default::default();
        if !self.findings.other_roles.is_empty() {
            let known = "only centre, site, required and forbidden have one";
            self.findings.note(format!("roles with no effect: {}; {known}", sample(&self.findings.other_roles)));
        }
        let mut overrides = Overrides::default();
        for parameter in Parameter::of_thesis().chain(self.findings.parameters.keys().copied()) {
            let value = self.findings.parameters.get(&parameter).copied().unwrap_or(parameter.default_value());
            parameter.set(value, &mut overrides).map_err(|cause| Error::invalid(parameter.key(), cause))?;
        }
        options.round_lengths.inspect(|&places| self.round([places, u32::MAX, u32::MAX]));
        let mut places = self.places();
        let mut noise = std::mem::take(&mut self.findings.noise);
        if !options.is_exact {
            noise.settle(places, options.round_lengths.is_some());
        }
        if let Some((fewer, notes)) = noise.fit(places, || self.magnitudes(overrides)) {
            self.round(fewer);
            self.findings.add_notes(notes);
            places = self.places();
        }
        let scale = Scale::new(places[0], places[1], places[2]);
        if scale.length > PLAUSIBLE_PLACES && options.round_lengths.is_none() {
            let advice = message!["if costs grow too large to compute, pass ", Setting::ROUND_LENGTHS.number(3)];
            self.findings.note(message![
                "lengths have up to ",
                scale.length.to_string(),
                " decimals, and all are kept; ",
                advice
            ]);
        }
        let mut problem = self.in_whole_units(scale)?;
        problem.parameters.centre = assumed_centre;
        problem.set_centres(&self.centres);
        problem.set(&overrides)?;
        problem.set_sizes(&self.findings.sizes)?;
        problem.set_cables(Level::Local, &self.findings.local_cables)?;
        problem.set_cables(Level::Interconnect, &self.findings.interconnect_cables)?;
        if !options.is_exact {
            self.round_money();
        }
        if !self.trench_prices.is_empty() {
            self.trench_prices.resize(problem.arcs.len(), None);
            problem.set_trench_prices(self.trench_prices)?;
        }
        problem.set_revenues(self.revenues)?;
        problem.set_centre_costs(self.centre_costs)?;
        problem.validate()?;
        if let Some(mut survey) = self.survey {
            survey
                .courses
                .resize(problem.arcs.len(), Course { ends: Default::default(), bends: u32::MAX, street: u32::MAX });
            survey.courses.iter_mut().zip(&problem.arcs).for_each(|(course, arc)| course.ends = [arc.from, arc.to]);
            survey.crs.is_geographic = problem.geometry.geographic;
            *problem.survey_mut() = survey;
        }
        let mut network = Network {
            assumed: Parameter::of_thesis()
                .filter(|parameter| !self.findings.parameters.contains_key(parameter))
                .collect(),
            centre_assumed: self.centres.is_empty(),
            noise,
            sifting: self.findings.sifting,
            corrections: self.findings.corrections,
            listed_sites: self.listed_sites,
            ..Network::new(problem, format)
        };
        network.add_notes(self.findings.notes);
        Ok(network)
    }

    /// Rounds the columns of money that a program has left with implausibly many decimals.
    fn round_money(&mut self) {
        let columns: [(_, Vec<&mut Decimal>); 3] = [
            ("trench", self.trench_prices.iter_mut().flatten().collect()),
            ("revenue", self.revenues.values_mut().collect()),
            ("centre_cost", self.centre_costs.values_mut().collect()),
        ];
        for (name, amounts) in columns {
            if amounts.iter().any(|amount| amount.places() > PLAUSIBLE_PLACES) {
                amounts.into_iter().for_each(|amount| *amount = amount.rounded(MONEY_PLACES));
                self.findings.note(rounding::note(name, MONEY_PLACES));
            }
        }
    }

    fn places(&self) -> Places {
        let lengths = self.arcs.iter().flat_map(|arc| [arc.length, arc.paid_length]).chain(self.drops.iter().copied());
        let demands = self.demands.iter().map(|demand| demand.places());
        let costs = self.sites.values().filter_map(|site| site.0).map(Decimal::places);
        [lengths.map(Decimal::places).max(), demands.max(), costs.max()].map(Option::unwrap_or_default)
    }

    fn magnitudes(&self, prices: Overrides) -> Magnitudes {
        Magnitudes {
            total_length: self.arcs.iter().map(|arc| arc.length.to_f64()).sum(),
            total_demand: self.demands.iter().map(|demand| demand.to_f64()).sum(),
            dearest_site: self.sites.values().filter_map(|site| site.0).map(Decimal::to_f64).fold(0.0, f64::max),
            prices,
        }
    }

    fn round(&mut self, [length, demand, site]: Places) {
        let lengths =
            self.arcs.iter_mut().flat_map(|arc| [&mut arc.length, &mut arc.paid_length]).chain(&mut self.drops);
        lengths.for_each(|value| *value = value.rounded(length));
        self.demands.iter_mut().for_each(|value| *value = rounded_demand(*value, demand));
        self.sites.values_mut().filter_map(|site| site.0.as_mut()).for_each(|value| *value = value.rounded(site));
    }

    fn in_whole_units(&mut self, scale: Scale) -> Result<Problem> {
        let whole = |name: &str, value: Decimal, places: u32| {
            value.units(places).ok_or_else(|| {
                let advice = message!["use fewer decimals (", Setting::ROUND_LENGTHS, " rounds the lengths)"];
                Error::invalid(
                    name,
                    message![quoted(&value.to_string()), " cannot be kept with {places} decimals: ", advice],
                )
            })
        };
        let length = |value| whole("length", value, scale.length).map(Length);
        let arc = |arc: &DraftArc| {
            let street = Arc::new(arc.ends[0], arc.ends[1], length(arc.length)?);
            Ok(Arc { paid_length: length(arc.paid_length)?, ..street })
        };
        let site = |(&node, &(cost, rule, capacity)): (&Node, &DraftSite)| {
            let cost = cost.map(|cost| whole("site cost", cost, scale.cost).map(Cost)).transpose()?;
            Ok((node, Site { cost, rule, capacity, is_built: false }))
        };
        if !self.geometry.points.is_empty() {
            self.geometry.points.resize(self.demands.len(), None);
        }
        if !self.drops.is_empty() {
            self.drops.resize(self.demands.len(), Decimal::default());
        }
        let demands = self.demands.iter().map(|&demand| whole("demand", demand, scale.demand).map(Demand));
        Ok(Problem {
            demands: demands.collect::<Result<_>>()?,
            arcs: self.arcs.iter().map(arc).collect::<Result<_>>()?,
            sites: self.sites.iter().map(site).collect::<Result<_>>()?,
            drops: self.drops.iter().map(|&drop| length(drop)).collect::<Result<_>>()?,
            names: std::mem::take(&mut self.names),
            geometry: std::mem::take(&mut self.geometry),
            scale,
            ..Problem::default()
        })
    }
}

/// The number that a name spells, if it does so in the usual way.
fn plain_number(name: &str) -> Option<usize> {
    if matches!(name.as_bytes(), [b'1'..=b'9', ..]) { name.parse().ok() } else { None }
}

fn permuted<T: Copy + Default>(values: &[T], destinations: &[Node]) -> Vec<T> {
    let mut moved = vec![T::default(); destinations.len()];
    for (&value, node) in values.iter().zip(destinations) {
        moved[node.index()] = value;
    }
    moved
}
