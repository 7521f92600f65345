//! A much smaller network whose optimum is a lower bound: dead ends are folded away, and runs of taps become one.
//!
//! That is exact but for concentrators at the places that go. A site that stays stands for those, at a discount that
//! an [`Allowance`] limits. `docs/model.md` has the proofs.

mod allowance;
mod dead_ends;
mod run;
#[cfg(test)]
pub(super) mod tests;

use std::iter::successors;

pub(super) use self::allowance::Allowance;
use self::allowance::Floors;
use self::run::{Run, Segment, SiteCosts};
use super::heuristic::Tree;
use super::layers::Layers;
use super::network::FlowNetwork;
use super::outline::{Outline, Place, Site};
use crate::design::shared::NONE;
use crate::graph::{Streets, UNREACHED};
use crate::model::{Arc, Length, Node, Tariff};

/// Folding uses plain arithmetic, so it leaves alone a network whose prices add up to more.
const MAX_TOTAL: i128 = 1 << 56;

/// The way back from a folded network to the real one.
pub(super) struct Fold {
    /// The real place behind each folded one.
    places: Vec<u32>,
    levels: u32,
    /// The real root, which is behind any folded node that is no place's copy.
    root: u32,
    /// The real arcs behind each folded one.
    paths: Vec<Vec<u32>>,
    /// The real arc into each place that is gone, unless a path passes through it.
    feeds: Vec<u32>,
}

impl Fold {
    /// `None` if customers may be left out, if the prices are too high, or if more than `max_terminals` would stay.
    pub fn new(
        layers: &Layers<'_>,
        real: &FlowNetwork,
        allowance: &Allowance,
        max_terminals: usize,
    ) -> Option<(Self, FlowNetwork)> {
        let mut folder = Folder::new(&layers.outline, allowance).filter(|_| !real.has_waivers)?;
        folder.fold_dead_ends();
        let roads = folder.fold_runs();
        let places: Vec<u32> = (0..).zip(&folder.is_alive).filter(|(_, alive)| **alive).map(|(it, _)| it).collect();
        if places.iter().filter(|&&place| folder.places[place as usize].demand > 0).count() > max_terminals {
            return None;
        }
        let (network, origins) = folder.outline(&places, &roads).network();

        let levels = layers.outline.levels;
        let fold = Self { places, levels, root: real.root, paths: Vec::new(), feeds: Vec::new() };
        let arc_between = |tail: u32, head: u32, road: u32| {
            let mut arcs = real.entering(head);
            arcs.find(|&(index, arc)| arc.tail == tail && layers.roads[index as usize] == road).map_or(NONE, |it| it.0)
        };
        let path = |(arc, &origin): (&super::network::Arc, &u32)| {
            let [tail, head] = [arc.tail, arc.head].map(|copy| fold.real_node(copy));
            let Some(road) = roads.get(origin as usize) else { return vec![arc_between(tail, head, NONE)] };
            let is_forward = road.span.from.index() as u32 == tail / levels;
            let step = |&(from, to, road): &Step| {
                let [from, to] = if is_forward { [from, to] } else { [to, from] }.map(|it| it * levels + tail % levels);
                arc_between(from, to, road)
            };
            road.steps.iter().map(step).collect()
        };
        let paths = network.arcs.iter().zip(&origins).map(path).collect();
        let local = |place| layers.outline.local_copy(place);
        let feeds = folder.feeds.iter().map(|&(from, to, road)| arc_between(local(from), local(to), road)).collect();
        Some((Self { paths, feeds, ..fold }, network))
    }

    pub fn real_node(&self, node: u32) -> u32 {
        self.places
            .get((node / self.levels) as usize)
            .map_or(self.root, |place| place * self.levels + node % self.levels)
    }

    /// A folded tree much like a real one. `None` if its sites cannot feed everything.
    pub fn imitate<'a>(&self, folded: &'a FlowNetwork, real: &Tree<'_>) -> Option<Tree<'a>> {
        let mut feeders = vec![NONE; real.network.node_count()];
        self.feeds.iter().map(|&arc| real.network.arc(arc)).for_each(|arc| feeders[arc.head as usize] = arc.tail);
        let stand_in = |node| successors(Some(node), |&it| Some(feeders[it as usize]).filter(|&it| it != NONE)).last();
        let mut heads: Vec<u32> = real.site_heads().filter_map(stand_in).collect();
        heads.sort_unstable();
        let paths = folded.paths_from_root(|index, arc| match arc.site {
            true if heads.binary_search(&self.real_node(arc.head)).is_ok() => arc.variable.min(1),
            true => UNREACHED,
            false => {
                let missing = self.paths[index as usize].iter().filter(|&&step| !real.has_arc(step));
                missing.map(|&step| real.network.arc(step)).map(|arc| 1 + arc.fixed + arc.variable).sum()
            }
        });
        Tree::along(folded, &paths)
    }

    /// The real tree that a folded one stands for. It costs more by its sites' discounts.
    pub fn unfold<'a>(&self, real: &'a FlowNetwork, arcs: &[u32]) -> Tree<'a> {
        let paths = arcs.iter().flat_map(|&arc| &self.paths[arc as usize]);
        Tree::from_arcs(real, self.feeds.iter().chain(paths).copied())
    }
}

/// From one place to the next, by a road.
type Step = (u32, u32, u32);

/// A road of the folded outline, between real places.
struct Road {
    span: Arc,
    local_fixed: [i64; 2],
    steps: Vec<Step>,
}

struct Folder<'a> {
    outline: &'a Outline,
    streets: Streets<'a>,
    places: Vec<Place>,
    is_alive: Vec<bool>,
    floors: Vec<Floors>,
    /// What the sites at the heads and ends of runs come to cost.
    run_sites: Vec<Option<SiteCosts>>,
    max_small_flow: i64,
    /// What is added to every arc into a place's local copy, so that none is negative.
    entry_costs: Vec<i64>,
    feeds: Vec<Step>,
    offset: i64,
}

impl<'a> Folder<'a> {
    fn new(outline: &'a Outline, allowance: &Allowance) -> Option<Self> {
        let (mut places, mut floors) = (outline.places.clone(), vec![Floors::default(); outline.places.len()]);
        let mut site_costs = i128::from(outline.offset) + i128::from(allowance.surcharge) * outline.max_sites as i128;
        for (index, place) in places.iter_mut().enumerate() {
            site_costs = site_costs.max(place.centre.unwrap_or(0).into());
            if let Site::Optional(cost) = &mut place.site {
                *cost = cost.saturating_add(allowance.surcharge);
                floors[index] = allowance.floors(index, *cost);
                site_costs = site_costs.max((*cost).into());
            }
        }
        let demand = places.iter().map(|place| i128::from(place.demand)).sum::<i128>();
        let length = outline.roads.iter().map(|road| i128::from(road.length.0)).sum::<i128>();
        let rate = [outline.local, outline.interconnect].iter().try_fold(demand + 1, |sum, tariff| {
            demand
                .checked_mul(tariff.variable.into())?
                .checked_add(sum + i128::from(tariff.fixed))
                .filter(|&it| it < MAX_TOTAL)
        })?;
        (rate.checked_mul(length + 1)?.max(site_costs) < MAX_TOTAL).then(|| Self {
            outline,
            streets: Streets::new(places.len(), &outline.roads),
            is_alive: vec![true; places.len()],
            entry_costs: vec![0; places.len()],
            run_sites: vec![None; places.len()],
            max_small_flow: allowance.max_small_flow,
            places,
            floors,
            feeds: Vec::new(),
            offset: outline.offset - allowance.surcharge * outline.max_sites as i64,
        })
    }

    /// The neighbours that are left, each with the road there.
    fn around(&self, place: u32) -> impl Iterator<Item = (u32, u32)> {
        let all = self.streets.indexed(Node::from_index(place as usize)).iter();
        all.filter(|(far, _)| self.is_alive[far.index()]).map(|&(far, road)| (far.index() as u32, road))
    }

    /// Whether only its demand brings a design to `place`.
    fn is_tap(&self, place: u32) -> bool {
        let Place { demand, site, centre } = self.places[place as usize];
        centre.is_none() && demand > 0 && site != Site::Required
    }

    fn remove(&mut self, place: u32, feeder: u32, road: u32) {
        self.is_alive[place as usize] = false;
        self.feeds.push((feeder, place, road));
    }

    /// Whether `place` is a tap between two places with the same kind of site.
    fn is_inner(&self, place: u32) -> bool {
        let kind = |place: u32| std::mem::discriminant(&self.places[place as usize].site);
        let can_slide = self.places[place as usize].site == Site::Forbidden
            || self.outline.local.variable >= self.outline.interconnect.variable;
        self.is_tap(place)
            && can_slide
            && self.around(place).count() == 2
            && self.around(place).all(|(far, _)| kind(far) == kind(place))
    }

    /// Returns the roads between the places that stay.
    fn fold_runs(&mut self) -> Vec<Road> {
        let all = 0..self.places.len() as u32;
        let is_inner: Vec<bool> = all.clone().map(|it| self.is_alive[it as usize] && self.is_inner(it)).collect();
        let ends = all.filter(|&place| self.is_alive[place as usize] && !is_inner[place as usize]);
        let runs = ends.flat_map(|end| self.around(end).map(move |first| (end, first)));
        // Each run is met from both of its ends.
        let is_first_meeting = |run: &Run| {
            let (start, end) = (run.stops[0], run.stops[run.stops.len() - 1]);
            (start.place, start.road) < (end.place, end.road)
        };
        let runs: Vec<Run> =
            runs.map(|(end, first)| Run::new(self, end, first, &is_inner)).filter(is_first_meeting).collect();
        let mut roads = Vec::new();
        for run in &runs {
            let segments = run.segments();
            segments[1..segments.len() - 1].iter().for_each(|&segment| self.merge(run, segment));
            roads.extend(segments.windows(2).map(|pair| self.link(run, pair[0], pair[1])));
        }
        roads
    }

    /// Moves a segment's demand to its head, and charges what it costs to feed the rest from there.
    fn merge(&mut self, run: &Run, segment: Segment) {
        let (Segment { first, head, last }, stops) = (segment, &run.stops);
        (first..head).for_each(|tap| self.remove(stops[tap].place, stops[tap + 1].place, stops[tap].road));
        (head..last).for_each(|tap| self.remove(stops[tap + 1].place, stops[tap].place, stops[tap].road));
        let (place, [before, after]) = (stops[head].place as usize, run.spreads(segment));
        self.places[place].demand = run.demand(first - 1, last);
        self.entry_costs[place] = 2 * before.max(after);
        let dug = stops[last].unpaid_position - stops[first].unpaid_position;
        self.offset += self.outline.local.fixed * dug + before + after - self.entry_costs[place];
    }

    /// The road between two heads, whose sites take their discounts.
    fn link(&mut self, run: &Run, left: Segment, right: Segment) -> Road {
        let stops = &run.stops[left.head..=right.head];
        let (start, end) = (stops[0], stops[stops.len() - 1]);
        for (stop, costs) in [start, end].iter().zip(run.site_costs(left, right)).filter(|_| run.has_sites) {
            let known = &mut self.run_sites[stop.place as usize];
            *known = Some(known.map_or(costs, |known| known.below(costs)));
        }
        let [from, to] = [start, end].map(|stop| Node::from_index(stop.place as usize));
        let length = end.position - start.position;
        let mut span = Arc::new(from, to, Length(length));
        span.paid_length = Length(length - (end.unpaid_position - start.unpaid_position));
        // The flow for the near half of a segment does not go to the head and back.
        let gap = self.outline.local.fixed * run.stops[left.last].gap;
        let forward = gap + self.entry_costs[to.index()] - 2 * run.spreads(right)[0];
        let backward = gap + self.entry_costs[from.index()] - 2 * run.spreads(left)[1];
        let steps = stops.windows(2).map(|pair| (pair[0].place, pair[1].place, pair[0].road)).collect();
        Road { span, local_fixed: [forward, backward], steps }
    }

    fn outline(&self, places: &[u32], roads: &[Road]) -> Outline {
        let renumbered = |end: Node| Node::from_index(places.partition_point(|&place| (place as usize) < end.index()));
        let place = |&index: &u32| match self.places[index as usize] {
            place @ Place { site: Site::Optional(cost), .. } => {
                let cost = self.run_sites[index as usize].map_or(cost, |costs| costs.plain);
                Place { site: Site::Optional(cost + self.entry_costs[index as usize]), ..place }
            }
            place => place,
        };
        let small_site = |(new, &index): (u32, &u32)| {
            let SiteCosts { plain, small, small_flow } =
                self.run_sites[index as usize].filter(|it| it.small < it.plain)?;
            let fixed = small + self.entry_costs[index as usize];
            Some((new, Tariff { fixed, variable: (plain - small) / small_flow.max(1) }))
        };
        let span = |road: &Road| Arc { from: renumbered(road.span.from), to: renumbered(road.span.to), ..road.span };
        Outline {
            places: places.iter().map(place).collect(),
            roads: roads.iter().map(span).collect(),
            local_fixed: roads.iter().map(|road| road.local_fixed).collect(),
            small_sites: (0..).zip(places).filter_map(small_site).collect(),
            offset: self.offset,
            waivers: Vec::new(),
            ..*self.outline
        }
    }
}
