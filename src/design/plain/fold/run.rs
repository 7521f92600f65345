//! A run of taps along a street, and the segments of it that a good design feeds whole from one side.

use super::Folder;
use super::allowance::Floors;
use crate::design::plain::outline::{Outline, Site};
use crate::model::Tariff;

/// Keeps the search for a segment's best shape quick.
const MAX_TAPS: usize = 64;

/// A place along a run. The sums include it.
#[derive(Clone, Copy, Default)]
pub(super) struct Stop {
    pub place: u32,
    /// The road to the next stop, and its length without a duct.
    pub road: u32,
    pub gap: i64,
    /// How far it is from the first stop, and how much of that has no duct.
    pub position: i64,
    pub unpaid_position: i64,
    demand_sum: i64,
    /// The sum of demand × position.
    moment_sum: i64,
    site_cost: i64,
    floors: Floors,
}

/// What a site may cost if it stands for others too.
#[derive(Clone, Copy)]
pub(super) struct SiteCosts {
    pub plain: i64,
    /// With no flow. The cost rises from this to the plain one at `small_flow`.
    pub small: i64,
    pub small_flow: i64,
}

impl SiteCosts {
    pub fn flat(cost: i64) -> Self {
        Self { plain: cost, small: cost, small_flow: 0 }
    }

    /// Costs that are above neither, at any flow.
    pub fn below(self, other: Self) -> Self {
        let small_flow = self.small_flow.max(other.small_flow);
        Self { plain: self.plain.min(other.plain), small: self.small.min(other.small), small_flow }
    }
}

/// Stops that one of them, the `head`, stands for.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub first: usize,
    pub head: usize,
    pub last: usize,
}

impl Segment {
    fn lone(stop: usize) -> Self {
        Self { first: stop, head: stop, last: stop }
    }
}

/// The first and last stops are not taps, and their demands are left out. Sites are optional at all stops or at none.
pub(super) struct Run {
    pub stops: Vec<Stop>,
    pub has_sites: bool,
    local: Tariff,
    interconnect: Tariff,
    max_small_flow: i64,
}

impl Run {
    /// The run that leaves `start` by `road`, for `next`.
    pub fn new(folder: &Folder<'_>, start: u32, (mut next, mut road): (u32, u32), is_inner: &[bool]) -> Self {
        let stop_at = |place: u32, before: Stop| Stop {
            place,
            site_cost: if let Site::Optional(cost) = folder.places[place as usize].site { cost } else { 0 },
            floors: folder.floors[place as usize],
            ..before
        };
        let (mut stops, mut stop) = (Vec::new(), stop_at(start, Stop::default()));
        loop {
            let street = &folder.outline.roads[road as usize];
            (stop.road, stop.gap) = (road, street.unpaid_length().0);
            stops.push(stop);
            stop = stop_at(next, stop);
            stop.position += street.length.0;
            stop.unpaid_position += street.unpaid_length().0;
            let onward = folder.around(next).find(|&(_, other)| other != road).filter(|_| is_inner[next as usize]);
            let Some(onward) = onward else { break };
            stop.demand_sum += folder.places[next as usize].demand;
            stop.moment_sum += folder.places[next as usize].demand * stop.position;
            (next, road) = onward;
        }
        stops.push(stop);
        let has_sites = matches!(folder.places[start as usize].site, Site::Optional(_));
        let Outline { local, interconnect, .. } = *folder.outline;
        Self { stops, has_sites, local, interconnect, max_small_flow: folder.max_small_flow }
    }

    /// Joins taps as far as the floors allow. The ends of the run are segments too.
    pub fn segments(&self) -> Vec<Segment> {
        let mut segments = vec![Segment::lone(0)];
        for tap in 1..self.stops.len() - 1 {
            let mut last = Segment::lone(tap);
            while let [.., before, previous] = segments[..]
                && let Some(joined) = self.joined(before, previous, last)
            {
                segments.pop();
                last = joined;
            }
            segments.push(last);
        }
        segments.push(Segment::lone(self.stops.len() - 1));
        segments
    }

    fn joined(&self, before: Segment, left: Segment, right: Segment) -> Option<Segment> {
        let (first, last) = (left.first, right.last);
        if last - first >= MAX_TAPS || !self.is_needless_break(first - 1, left.last, last) {
            return None;
        }
        let margin = |segment: &Segment| match self.has_sites {
            true => self.margin(before, *segment).min(self.margin(*segment, Segment::lone(last + 1))),
            false => 0,
        };
        let middle = self.stops[first].position.midpoint(self.stops[last].position);
        let central = (first..=last).min_by_key(|&stop| (self.stops[stop].position - middle).abs())?;
        let shapes = [last, first, central].map(|head| Segment { first, head, last });
        shapes.into_iter().max_by_key(margin).filter(|segment| margin(segment) >= 0)
    }

    /// Whether leaving out the road after `before` or the one after `after` is as good as leaving out the one after
    /// `stop`, whatever it costs to feed the two sides.
    fn is_needless_break(&self, before: usize, stop: usize, after: usize) -> bool {
        let [(x0, y0), (x, y), (x1, y1)] = [before, stop, after].map(|stop| {
            let Stop { demand_sum, moment_sum, gap, .. } = self.stops[stop];
            (i128::from(demand_sum), i128::from(2 * self.local.variable * moment_sum - self.local.fixed * gap))
        });
        (y - y0) * (x1 - x0) >= (y1 - y0) * (x - x0)
    }

    /// The demand of the stops after `before`, up to `last`.
    pub fn demand(&self, before: usize, last: usize) -> i64 {
        self.stops[last].demand_sum - self.stops[before].demand_sum
    }

    /// What the flow from the head costs to the taps before it, and to those after it.
    pub fn spreads(&self, Segment { first, head, last }: Segment) -> [i64; 2] {
        let moment = |before: usize, last: usize| {
            let about_start = self.stops[last].moment_sum - self.stops[before].moment_sum;
            (about_start - self.demand(before, last) * self.stops[head].position).abs()
        };
        [if first < head { moment(first - 1, head) } else { 0 }, moment(head, last)].map(|it| self.local.variable * it)
    }

    fn widest_gap(&self, stops: std::ops::Range<usize>) -> i64 {
        self.stops[stops].iter().map(|stop| stop.gap).max().unwrap_or(0)
    }

    /// The most that a concentrator at the head can save by leaving some of its segment to others.
    fn rebate(&self, segment: Segment) -> i64 {
        let Segment { first, head, last } = segment;
        let sides = [(first..head, first.saturating_sub(1)), (head..last, last)].into_iter().zip(self.spreads(segment));
        let saving = |((inner, outer), spread): ((std::ops::Range<usize>, usize), i64)| match inner.is_empty() {
            true => 0,
            false => (self.local.fixed * (self.widest_gap(inner) - self.stops[outer].gap) + 2 * spread).max(0),
        };
        sides.map(saving).sum()
    }

    /// The most that a concentrator which feeds both heads saves by lying between them.
    fn sag(&self, left: usize, right: usize) -> i64 {
        let [start, end] = [left, right].map(|stop| self.stops[stop].position);
        let moment = |before: usize, last: usize, about: i64| {
            let about_start = self.stops[last].moment_sum - self.stops[before].moment_sum;
            i128::from((about_start - self.demand(before, last) * about).abs())
        };
        let at = |stop: usize| {
            let position = self.stops[stop].position;
            moment(left, stop, start) * i128::from(end - position)
                + moment(stop, right - 1, end) * i128::from(position - start)
        };
        let deepest = (left + 1..right).map(at).max().unwrap_or(0) as u128;
        2 * self.local.variable * deepest.div_ceil((end - start).max(1) as u128) as i64
    }

    /// The costs at which sites at two neighbouring heads also stand for the sites between them.
    pub fn site_costs(&self, left: Segment, right: Segment) -> [SiteCosts; 2] {
        let (start, end) = (self.stops[left.head], self.stops[right.head]);
        let mut costs = [start, end].map(|stop| SiteCosts::flat(stop.site_cost));
        let between = &self.stops[left.head + 1..right.head];
        if let (Some(near), Some(far)) = (between.first(), between.last()) {
            let cheapest = between.iter().fold(i64::MAX, |least, stop| least.min(stop.site_cost));
            let demand = self.demand(left.head, right.head - 1);
            // A slide to a head costs `rate` for each unit of length, less `relief` for each unit of flow.
            let rate = self.interconnect.fixed + 2 * self.local.variable * demand;
            let relief = self.local.variable - self.interconnect.variable;
            let small_flow = if relief > 0 { rate / relief + 1 } else { i64::MAX };
            let has_duct = end.position - start.position != end.unpaid_position - start.unpaid_position;
            let sag = self.sag(left.head, right.head);
            for (costs, slide) in costs.iter_mut().zip([far.position - start.position, end.position - near.position]) {
                let small = cheapest - rate * slide;
                *costs = costs.below(match has_duct || small_flow > self.max_small_flow {
                    true => SiteCosts::flat(small),
                    false => SiteCosts { plain: cheapest - sag, small: small.min(cheapest - sag), small_flow },
                });
            }
        }
        for (costs, rebate) in costs.iter_mut().zip([self.rebate(left), self.rebate(right)]) {
            (costs.plain, costs.small) = (costs.plain - rebate, costs.small - rebate);
        }
        costs
    }

    /// How far those costs stay above their floors. Negative also if a concentrator between the heads could pay without
    /// serving either of them.
    fn margin(&self, left: Segment, right: Segment) -> i64 {
        let stops = &self.stops[left.head..=right.head];
        let (start, end) = (stops[0], stops[stops.len() - 1]);
        let demand = self.demand(left.head, right.head - 1);
        let gap = self.widest_gap(left.head..left.last).max(self.widest_gap(right.first..right.head));
        let gain = (self.local.fixed * gap).saturating_mul(1 + demand);
        let gain = gain.saturating_add(2 * self.local.variable * (end.position - start.position) * demand);
        if stops.iter().any(|stop| stop.floors.small < gain) {
            return -1;
        }
        let [at_start, at_end] = self.site_costs(left, right);
        let margin = |costs: SiteCosts, floors: Floors| (costs.plain - floors.plain).min(costs.small - floors.small);
        margin(at_start, start.floors).min(margin(at_end, end.floors))
    }
}
