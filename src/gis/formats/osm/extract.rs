//! The elements of an extract that may matter, gathered in whatever order they come.

use compact_str::{CompactString, format_compact};
use rayon::prelude::*;

use crate::gis::geometry::is_in_degrees;
use crate::gis::layers::{Line, Reading, tags};
use crate::model::{Decimal, Lists, Point};
use crate::support::memory;
use crate::table::fields::{Choice, Field};
use crate::{Error, Result};

/// An extract's nodes are held in memory, at 24 bytes each.
const MAX_NODES: usize = 200_000_000;
/// OpenStreetMap allows no more in a relation.
const MOST_MEMBERS: usize = 32_000;
/// The tags that a customer keeps, beside its address and any that `--column` names.
const KEPT: [&str; 6] = ["building", "name", "building:levels", "building:flats", "amenity", "shop"];

pub(super) type Tags<'t> = [(&'t str, &'t str)];

pub(super) enum Outline {
    Node(i64),
    Way(i64),
    /// With its ways, and whether each is a hole.
    Relation(i64, Box<[(i64, bool)]>),
}

impl Outline {
    /// As the address of its page on openstreetmap.org ends.
    pub(super) fn id(&self) -> CompactString {
        match self {
            Self::Node(id) => format_compact!("node/{id}"),
            Self::Way(id) => format_compact!("way/{id}"),
            Self::Relation(id, _) => format_compact!("relation/{id}"),
        }
    }
}

pub(super) struct Building {
    pub(super) outline: Outline,
    /// The value of the tag that is chosen as the id.
    pub(super) name: CompactString,
    pub(super) demand: Decimal,
    pub(super) attributes: u32,
    /// Where Overpass puts it, when it is asked for `out center`.
    pub(super) centre: Option<Point>,
}

pub(super) struct Extract<'r, 'a> {
    pub(super) reading: &'r mut Reading<'a>,
    wants_streets: bool,
    wants_buildings: bool,
    pub(super) nodes: Vec<(i64, Point)>,
    /// Each way's id and the index of its list in `refs`.
    ways: Vec<(i64, usize)>,
    pub(super) refs: Lists<i64>,
    /// The list in `refs` of each of the `lines`.
    pub(super) streets: Vec<usize>,
    pub(super) lines: Vec<Line>,
    pub(super) buildings: Vec<Building>,
    pub(super) filtered: usize,
    pub(super) unclosed: usize,
    pub(super) not_customers: usize,
    pub(super) without_demand: usize,
    /// The centre of the way or relation that is added next.
    pub(super) centre: Option<Point>,
}

fn tag<'t>(tags: &Tags<'t>, key: &str) -> Option<&'t str> {
    tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
}

impl<'r, 'a> Extract<'r, 'a> {
    pub(super) fn new(reading: &'r mut Reading<'a>, wants_streets: bool, wants_buildings: bool) -> Self {
        Self {
            reading,
            wants_streets,
            wants_buildings,
            nodes: Vec::new(),
            ways: Vec::new(),
            refs: Lists::default(),
            streets: Vec::new(),
            lines: Vec::new(),
            buildings: Vec::new(),
            filtered: 0,
            unclosed: 0,
            not_customers: 0,
            without_demand: 0,
            centre: None,
        }
    }

    pub(super) fn add_node(&mut self, id: i64, point: Point, tags: &Tags<'_>) -> Result<()> {
        if !is_in_degrees(&point) {
            return Err(Error::invalid(
                format!("node {id}"),
                format!("[{}, {}] is not a longitude and a latitude", point.x, point.y),
            ));
        }
        let reason = "cut the town out with `osmium extract`";
        Error::unless_within("nodes", self.nodes.len() as u64 + 1, MAX_NODES as u64, reason)?;
        if self.nodes.len() == self.nodes.capacity() {
            let more = self.nodes.len() / 2 + 1024;
            memory::reserve("reading the extract", &mut self.nodes, more)?;
        }
        self.nodes.push((id, point));
        if self.is_customer(tags) {
            self.add_building(Outline::Node(id), tags);
        }
        Ok(())
    }

    pub(super) fn add_way(&mut self, id: i64, refs: impl IntoIterator<Item = i64>, tags: &Tags<'_>) {
        let list = self.refs.push(refs);
        self.ways.push((id, list));
        let value = |key| tag(tags, key).unwrap_or_default();
        if self.wants_streets && tags::is_street(value("highway"), value("area"), &self.reading.map.filters) {
            if self.reading.passes(|key| tag(tags, key)) {
                self.streets.push(list);
                self.lines.push(Line {
                    name: self.chosen(Field::Name, tags).unwrap_or(value("name")).into(),
                    trench: self.reading.map.trench_price(|key| tag(tags, key)),
                    ..Line::default()
                });
            } else {
                self.filtered += 1;
            }
        }
        if self.is_customer(tags) {
            match self.refs.get(list) {
                [first, _, .., last] if first == last => self.add_building(Outline::Way(id), tags),
                [] if self.centre.is_some() => self.add_building(Outline::Way(id), tags),
                _ => self.unclosed += 1,
            }
        }
    }

    /// `ways` are its members that are ways, each with its role.
    pub(super) fn add_relation<'t>(&mut self, id: i64, ways: impl Iterator<Item = (i64, &'t str)>, tags: &Tags<'_>) {
        if tag(tags, "type") == Some("multipolygon") && self.is_customer(tags) {
            let members = ways.take(MOST_MEMBERS).map(|(way, role)| (way, role == "inner")).collect();
            self.add_building(Outline::Relation(id, members), tags);
        }
    }

    fn is_customer(&mut self, tags: &Tags<'_>) -> bool {
        let Some(building) = tag(tags, "building").filter(|_| self.wants_buildings) else { return false };
        self.not_customers += usize::from(!tags::is_customer(building));
        tags::is_customer(building)
    }

    /// The value of the tag that `--column` names for a field.
    fn chosen<'t>(&self, field: Field, tags: &Tags<'t>) -> Option<&'t str> {
        let choice = Choice::of(self.reading.chosen, field)?;
        tags.iter().find(|tag| choice.names(tag.0)).map(|tag| tag.1)
    }

    fn add_building(&mut self, outline: Outline, tags: &Tags<'_>) {
        let (chosen, name) = (self.reading.chosen, self.chosen(Field::Id, tags).unwrap_or_default().into());
        let demand = self.chosen(Field::Demand, tags).and_then(|text| Decimal::parse_long_amount(text.trim()).ok());
        self.without_demand += usize::from(demand.is_none() && Choice::of(chosen, Field::Demand).is_some());
        let is_kept = |key: &str| {
            KEPT.contains(&key)
                || matches!(key, "addr:street" | "addr:housenumber" | "addr:postcode" | "addr:city")
                || chosen.iter().any(|choice| choice.name == key)
        };
        let attributes = self.reading.keep(tags.iter().copied().filter(|tag| is_kept(tag.0)));
        self.buildings.push(Building {
            outline,
            name,
            demand: demand.unwrap_or(1.into()),
            attributes,
            centre: self.centre,
        });
    }

    /// Prepares for look-ups. An element that comes twice, as in merged files, counts once.
    pub(super) fn sort(&mut self) {
        self.nodes.par_sort_by_key(|node| node.0);
        self.nodes.dedup_by_key(|node| node.0);
        self.ways.par_sort_by_key(|way| way.0);
        let key = |building: &Building| match building.outline {
            Outline::Node(id) => (0, id),
            Outline::Way(id) => (1, id),
            Outline::Relation(id, _) => (2, id),
        };
        self.buildings.par_sort_by_key(key);
        self.buildings.dedup_by_key(|building| key(building));
    }

    /// The index of a node in `nodes`.
    pub(super) fn node(&self, id: i64) -> Option<usize> {
        self.nodes.binary_search_by_key(&id, |node| node.0).ok()
    }

    /// The nodes of a way; none if the extract lacks it.
    pub(super) fn way(&self, id: i64) -> &[i64] {
        self.ways.binary_search_by_key(&id, |way| way.0).map_or(&[], |at| self.refs.get(self.ways[at].1))
    }
}
