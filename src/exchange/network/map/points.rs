//! The customers, sites and centre of a map: where each joins, and the node that it becomes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use compact_str::{CompactString, format_compact};
use rustc_hash::FxHashSet;

use super::streets::{LENGTH_PLACES, StreetPlan};
use crate::exchange::network::draft::Draft;
use crate::exchange::network::options::ReadOptions;
use crate::gis::geometry::Ruler;
use crate::gis::layers::tags::is_osm_id;
use crate::gis::layers::{Layer, Reading, Stop, VertexNames};
use crate::gis::options::Snap;
use crate::gis::streets::{Join, Vertex};
use crate::graph::{Streets, reached_from};
use crate::message::{Message, Note, Setting, message};
use crate::model::{Customer, Decimal, Length, Node, Point, Problem, SiteRule, Unserved};
use crate::support::wording::{counted, quoted, sample};
use crate::table::fields::{NODES, usual_name};
use crate::table::text::made_distinct;
use crate::{InputError, Place, Result};

/// A point this many metres from every street is named in a warning.
const FAR: f64 = 200.0;
/// No home is this many metres from its street.
const IMPLAUSIBLY_FAR: f64 = 50_000.0;
/// A centre or a site within this many metres of its street is not worth a note.
const SHORTEST_LEAD: f64 = 1.0;

struct Joined {
    stop: Stop,
    /// An index into [`Points::paths`].
    layer: u32,
    join: Join,
    node: Option<Node>,
}

impl Joined {
    fn is_customer(&self) -> bool {
        self.stop.facts.demand.is_some_and(|demand| demand != Decimal::default())
    }

    /// How far it is from its node.
    fn distance(&self) -> Length {
        Length((self.join.distance * libm::exp10(LENGTH_PLACES.into())).round() as i64)
    }

    fn has_own_terms(&self) -> bool {
        self.stop.facts.site_cost.is_some() || self.stop.facts.rule != SiteRule::Optional
    }

    /// Whether it is of use even with no demand.
    fn has_a_part(&self) -> bool {
        self.stop.facts.is_centre || self.stop.facts.is_site
    }
}

pub(super) struct Points {
    all: Vec<Joined>,
    paths: Vec<PathBuf>,
    /// For each of those, whether it is a program's table.
    are_frames: Vec<bool>,
    /// Whether the points at one vertex are one node.
    are_merged: bool,
    /// Whether a centre or a site stays where it is, with an arc to its street.
    have_leads: bool,
    unserved: Vec<Unserved>,
    /// Why each of those is not served.
    pub(super) reasons: Vec<Message>,
    pub(super) first: Option<Node>,
    pub(super) aliases: BTreeMap<String, Node>,
}

impl Points {
    pub(super) fn join(
        layers: Vec<Layer>,
        plan: &mut StreetPlan,
        ruler: &Ruler,
        reading: &mut Reading<'_>,
    ) -> Result<Self> {
        let (options, any_states_demand) = (reading.map, layers.iter().any(|layer| layer.states_demand));
        let are_merged = options.snap == Some(Snap::Vertex);
        let mut points = Self {
            all: Vec::new(),
            paths: Vec::new(),
            are_frames: Vec::new(),
            are_merged,
            have_leads: options.leads,
            unserved: Vec::new(),
            reasons: Vec::new(),
            first: None,
            aliases: BTreeMap::new(),
        };
        for (number, layer) in (0..).zip(layers) {
            let (start, join) = (points.all.len(), |stop: &Stop| Join { vertex: stop.vertex, distance: 0.0 });
            points.all.extend(layer.stops.into_iter().map(|stop| Joined {
                join: join(&stop),
                stop,
                layer: number,
                node: None,
            }));
            points.paths.push(layer.path);
            points.are_frames.push(layer.is_frame);
            points.settle_demands(
                start,
                if reading.takes_all { any_states_demand } else { layer.states_demand },
                reading,
            );
        }
        let max_drop = options.max_drop.map_or(f64::INFINITY, Decimal::to_f64);
        let is_loose = |point: &Joined| point.stop.vertex.is_none();
        let limit = |point: &Joined| if point.has_a_part() { f64::INFINITY } else { max_drop };
        let asked: Vec<(Point, f64)> =
            points.all.iter().filter(|point| is_loose(point)).map(|point| (point.stop.point, limit(point))).collect();
        let joins = match are_merged || plan.map.segments.is_empty() {
            true => plan.map.join_to_vertices(ruler, &asked, &plan.is_wanted),
            false => plan.map.join_to_streets(ruler, &asked, &plan.is_wanted, plan.overlay)?,
        };
        points.all.iter_mut().filter(|point| is_loose(point)).zip(joins).for_each(|(point, join)| point.join = join);
        if let Some(lost) = points.all.iter().find(|point| !point.join.distance.is_finite()) {
            let cause = "it lies outside the area that the coordinate system covers";
            return Err(InputError {
                place: lost.stop.place,
                ..InputError::new(&points.paths[lost.layer as usize], cause)
            }
            .into());
        }
        let notes = points.remark_on_distances(ruler);
        reading.findings.add_notes(notes);
        reading.findings.add_notes(points.remark_on_leads(ruler));
        Ok(points)
    }

    fn remark_on_leads(&self, ruler: &Ruler) -> Option<Message> {
        let is_apart = |point: &&Joined| point.has_a_part() && point.join.distance > ruler.metres(SHORTEST_LEAD);
        let apart: Vec<&Joined> = self.all.iter().filter(is_apart).filter(|_| !self.have_leads).collect();
        let (length, names) =
            (apart.iter().map(|it| it.join.distance).sum(), sample(apart.iter().map(|it| self.id(it))));
        let lines = format!("the lines from centres and sites to their streets, {} in all,", ruler.show(length));
        (!apart.is_empty()).then(|| message!["{lines} are not priced without ", Setting::LEADS.on(), ": {names}"])
    }

    /// Gives the points from `start` on, which are of one layer, a demand of 1 or says that they have none.
    fn settle_demands(&mut self, start: usize, are_stated: bool, reading: &mut Reading<'_>) {
        let takes_all = reading.takes_all;
        let is_home = |point: &Joined| {
            !(point.stop.facts.is_centre || if takes_all { point.has_own_terms() } else { point.stop.facts.is_site })
        };
        let lacking: Vec<usize> = (start..self.all.len())
            .filter(|&at| is_home(&self.all[at]) && self.all[at].stop.facts.demand.is_none())
            .collect();
        let Some(path) = self.paths.last().filter(|_| !lacking.is_empty()) else { return };
        if are_stated {
            let names = sample(lacking.iter().map(|&at| self.id(&self.all[at])));
            reading.note(
                path,
                format!(
                    "{} with no demand, unlike the others, and so not served: {names}",
                    counted(lacking.len(), "point")
                ),
            );
            self.leave_out(lacking.iter().map(|&at| self.left_out(&self.all[at], "it has no demand".into())).collect());
        } else {
            reading.note(path, "no point has a \"demand\", so each demand point counts for 1");
            lacking.into_iter().for_each(|at| self.all[at].stop.facts.demand = Some(1.into()));
        }
    }

    fn left_out(&self, point: &Joined, reason: Message) -> (Unserved, Message) {
        let Stop { point: at, attributes, .. } = point.stop;
        (Unserved { id: self.id(point), point: at, reason: reason.to_string(), attributes }, reason)
    }

    fn leave_out(&mut self, points: Vec<(Unserved, Message)>) {
        for (point, reason) in points {
            self.unserved.push(point);
            self.reasons.push(reason);
        }
    }

    /// What a point is called, or else its layer and its number there.
    fn id(&self, point: &Joined) -> CompactString {
        point.stop.names.iter().find(|name| !name.is_empty()).cloned().unwrap_or_else(|| {
            let file = self.paths[point.layer as usize].file_name().unwrap_or_default().to_string_lossy();
            let (Place::Feature(number) | Place::Line(number) | Place::Record(number)) =
                point.stop.place.unwrap_or(Place::Line(0));
            format_compact!("{file}#{number}")
        })
    }

    /// Where a point comes from.
    fn origin(&self, point: &Joined) -> Message {
        let path = &self.paths[point.layer as usize];
        let within =
            point.stop.place.map_or_else(|| quoted(&self.id(point)).into(), |place| Message::place(path, place));
        message![path.display().to_string(), ", ", within]
    }

    /// Says how far the points are from the streets, and lists those that are left out for it.
    fn remark_on_distances(&mut self, ruler: &Ruler) -> Vec<Note> {
        if self.all.is_empty() {
            let advice = message!["add some, or pass ", Setting::NODES_FILE];
            return vec![message!["there is no Point or building, so no node has demand: ", advice].into()];
        }
        let (mut near, beyond): (Vec<&Joined>, Vec<&Joined>) =
            self.all.iter().partition(|point| point.join.vertex.is_some());
        let beyond: Vec<&Joined> = beyond.into_iter().filter(|point| point.is_customer()).collect();
        let mut notes = Vec::new();
        if let Some(farthest) = near.iter().rev().max_by(|a, b| a.join.distance.total_cmp(&b.join.distance)) {
            let (distance, count) = (farthest.join.distance, counted(near.len(), "point"));
            let doubt =
                if distance > ruler.metres(IMPLAUSIBLY_FAR) { ": are its longitude and latitude swapped?" } else { "" };
            let vertices = || near.iter().map(|point| point.join.vertex).collect::<FxHashSet<_>>().len();
            let target = if self.are_merged { counted(vertices(), "node") } else { "the streets".into() };
            let (distance, origin) = (ruler.show(distance), self.origin(farthest));
            let note =
                message!["{count} snapped to {target}; the largest snap distance is {distance} (", origin, "){doubt}"];
            notes.push(note.into());
        }
        near.retain(|point| point.join.distance > ruler.metres(FAR));
        near.sort_by(|a, b| b.join.distance.total_cmp(&a.join.distance));
        let names = |points: &[&Joined]| sample(points.iter().map(|point| self.id(point)));
        if !near.is_empty() {
            notes.push(Note::warning(message![
                counted(near.len(), "point"),
                " more than {FAR} m from any street, which ",
                Setting::MAX_DROP,
                " leaves out if customers: ",
                names(&near)
            ]));
        }
        if !beyond.is_empty() {
            let (count, names) = (counted(beyond.len(), "customer"), names(&beyond));
            notes.push(message!["{count} beyond ", Setting::MAX_DROP, ", and so not served: {names}"].into());
        }
        let reason = |point: &Joined| {
            let distance = ruler.show(point.join.distance);
            message!["it is {distance} from the nearest street, which is beyond ", Setting::MAX_DROP]
        };
        self.leave_out(beyond.iter().map(|point| self.left_out(point, reason(point))).collect());
        notes
    }

    /// The vertex of each point that has one, and whether the point has a site cost or rule.
    pub(super) fn vertices(&self) -> impl Iterator<Item = (Vertex, bool)> {
        self.all.iter().filter_map(|point| Some((point.join.vertex?, point.has_own_terms())))
    }

    /// Gives each point a node, with its demand, drop and name. `nodes` has the node at each vertex.
    pub(super) fn add_to(&mut self, draft: &mut Draft, nodes: &[Option<Node>], plan: &StreetPlan) -> Result<()> {
        self.take_nodes(draft, nodes, plan)?;
        let mut customers = Vec::new();
        for (point, node) in self.all.iter().filter_map(|point| Some((point, point.node?))) {
            let fault = |field, cause: &str| {
                let (layer, name) = (point.layer as usize, usual_name(NODES, field));
                let name = if self.are_frames[layer] { name.to_owned() } else { format!("property {}", quoted(name)) };
                let error = InputError::new(&self.paths[layer], cause).field(name);
                InputError { place: point.stop.place, ..error }.into()
            };
            draft.add_facts(node, point.stop.facts, fault)?;
            if point.is_customer() {
                let drop = point.distance();
                draft.add_drop(node, Decimal::new(drop.0, LENGTH_PLACES))?;
                let (Stop { point: at, attributes, facts, .. }, id) = (&point.stop, self.id(point));
                customers.push(Customer {
                    id,
                    node,
                    point: *at,
                    drop,
                    demand: facts.demand.filter(|_| self.are_merged),
                    attributes: *attributes,
                });
            }
        }
        let ids = customers.iter_mut().map(|it| &mut it.id).chain(self.unserved.iter_mut().map(|it| &mut it.id));
        draft.findings.add_notes(make_distinct(ids.collect()));
        self.first = self.all.iter().find_map(|point| point.node);
        let is_named = self.name_nodes(draft, nodes, plan);
        let survey = draft.survey.get_or_insert_default();
        (survey.customers, survey.unserved, survey.is_named) =
            (Some(customers), std::mem::take(&mut self.unserved), is_named);
        Ok(())
    }

    /// The centre has the first claim to the street's own node, and a site the next. Any other point at that place gets
    /// a node of its own, at the end of an arc of no length, so that it keeps its name, its demand and its rule.
    fn take_nodes(&mut self, draft: &mut Draft, nodes: &[Option<Node>], plan: &StreetPlan) -> Result<()> {
        let mut is_taken = vec![false; draft.demands.len()];
        if let Some(VertexNames::Nodes(names)) = &plan.names {
            is_taken[..names.len()].fill(true);
        }
        let rank = |point: &Joined| if point.stop.facts.is_centre { 0 } else { 2 - u8::from(point.stop.facts.is_site) };
        for turn in 0..3 {
            for point in self.all.iter_mut().filter(|point| rank(point) == turn) {
                let Some((vertex, street)) =
                    point.join.vertex.and_then(|vertex| Some((vertex, nodes[vertex as usize]?)))
                else {
                    continue;
                };
                point.node = Some(street);
                if self.have_leads && point.has_a_part() && point.distance().0 > 0 {
                    let own = draft.add_node()?;
                    draft.place(own, point.stop.point);
                    draft.add_arc(
                        [street, own],
                        Decimal::new(point.distance().0, LENGTH_PLACES),
                        Decimal::default(),
                    )?;
                    (point.node, point.join.distance) = (Some(own), 0.0);
                } else if !self.are_merged
                    && point.stop.vertex.is_none()
                    && std::mem::replace(&mut is_taken[street.index()], true)
                {
                    let own = draft.add_node()?;
                    draft.place(own, plan.map.vertices[vertex as usize]);
                    draft.add_arc([street, own], Decimal::default(), Decimal::default())?;
                    point.node = Some(own);
                }
            }
        }
        Ok(())
    }

    /// A node takes the name of its first point. The others go by their file's name for them or by their numbers, which
    /// are marked if points go by numbers too. Returns whether each node has a name that a person gave it.
    fn name_nodes(&mut self, draft: &mut Draft, nodes: &[Option<Node>], plan: &StreetPlan) -> Vec<bool> {
        let count = draft.demands.len();
        let (mut names, mut is_named) = (vec![String::new(); count], vec![false; count]);
        let mut taken: FxHashSet<&str> = FxHashSet::default();
        if let Some(VertexNames::Nodes(own)) = &plan.names {
            names[..own.len()].clone_from_slice(own);
            taken.extend(own.iter().map(String::as_str));
        }
        for (point, node) in self.all.iter().filter_map(|point| Some((point, point.node?))) {
            for name in point.stop.names.iter().filter(|name| !name.is_empty() && taken.insert(name)) {
                if names[node.index()].is_empty() {
                    names[node.index()] = name.to_string();
                    is_named[node.index()] = point.stop.place.is_some() && !is_osm_id(name);
                } else {
                    self.aliases.insert(name.to_string(), node);
                }
            }
        }
        if taken.is_empty() && plan.names.is_none() {
            return is_named;
        }
        let mut numbers: Vec<Option<i64>> = vec![None; count];
        if let Some(VertexNames::Osm(ids)) = &plan.names {
            nodes
                .iter()
                .zip(ids)
                .filter_map(|(node, &id)| Some(((*node)?, id)))
                .for_each(|(node, id)| numbers[node.index()] = Some(id));
        }
        let mark = if taken.iter().any(|name| name.parse::<u32>().is_ok()) { "n" } else { "" };
        for (index, name) in names.iter_mut().enumerate().filter(|(_, name)| name.is_empty()) {
            *name = match (numbers[index], &plan.names) {
                (Some(id), _) => format!("n{id}"),
                (None, Some(_)) => format!("p{}", index + 1),
                (None, None) => format!("{mark}{}", index + 1),
            };
            while taken.contains(name.as_str()) {
                name.insert(0, 'n');
            }
        }
        draft.names = names;
        is_named
    }

    /// Says so if some streets are cut off from the centre, and finds a point on them, since nodes have no label there.
    pub(super) fn island_note(&self, problem: &Problem, options: &ReadOptions) -> Option<Message> {
        let reached = reached_from(&Streets::of(problem), problem.centres());
        let apart = Some(reached.iter().filter(|&&reached| !reached).count()).filter(|&count| count > 0)?;
        let is_stranded = |point: &&Joined| point.node.is_some_and(|node| !reached[node.index()]);
        let stranded = self.all.iter().find(is_stranded).map(|point| {
            // The largest piece is no substitute for the streets of many points.
            let are_few = self.all.iter().filter(is_stranded).count() <= (self.all.len() / 10).max(1);
            let remedy = match are_few {
                true => message!["join its street, or pass ", Setting::SKIP_ISLANDS.on(), " if that is a scrap"],
                false => "so are many others, so join their streets".into(),
            };
            message!["; one is the nearest to a point (", self.origin(point), "): ", remedy]
        });
        let rule = if options.map.snap == Some(Snap::Vertex) { "" } else { " or where one ends on another" };
        let count = counted(apart, "node");
        Some(message![
            "{count} cannot be reached from the centre, as lines join only at a shared vertex{rule}",
            stranded
        ])
    }
}

/// Gives an id that has come before the customer's number, and says so.
fn make_distinct(ids: Vec<&mut CompactString>) -> Option<String> {
    let mut seen = FxHashSet::with_capacity_and_hasher(ids.len(), Default::default());
    if ids.iter().all(|id| seen.insert(id.as_str())) {
        return None;
    }
    let (distinct, repeated) = made_distinct(ids.iter().map(ToString::to_string).collect());
    ids.into_iter().zip(distinct).for_each(|(id, distinct)| *id = distinct.into());
    Some(format!("these ids come again, and then with the customer's number: {}", sample(repeated)))
}
