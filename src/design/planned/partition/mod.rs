//! Cuts one tree of streets into areas and places their sites, all at once, by dynamic programming from the leaves.
//!
//! Annealing moves one border at a time, and full concentrators stand in each other's way. This only supplies designs:
//! its areas never share a street, and it tells only some loads and lengths apart.

mod labels;

use self::labels::{Label, Sieve};
use super::layout::{Area, Layout, TreeFinder};
use super::town::{Edge, INTERCONNECT, LOCAL, Town, UNLIMITED};
use super::tuning::RENT_TRIALS;
use crate::design::shared::{History, NONE};
use crate::limits::Watch;
use crate::support::sets::Sets;

/// The labels of a subtree.
#[derive(Default)]
struct Subtree {
    /// Those whose top area has no site yet, and those in which it has.
    wants: Vec<Label>,
    offers: Vec<Label>,
}

pub(super) struct Partition<'a> {
    town: &'a Town<'a>,
    /// The nodes, each after its parent and with the edge from it.
    tree: Vec<(u32, u32)>,
    /// By node, as are the next two. One that is left out has none.
    demands: Vec<i64>,
    demands_below: Vec<i64>,
    /// The length of the path from the root.
    depths: Vec<i64>,
    left_out: Vec<u32>,
    reach: i64,
    history: History,
    sieve: Sieve,
}

impl<'a> Partition<'a> {
    /// The tree has each of the `preferred` edges that closes no cycle with those before it, and then the cheapest.
    pub fn new(town: &'a Town<'a>, preferred: impl Iterator<Item = u32>, left_out: &[u32]) -> Self {
        let mut rest: Vec<u32> = (0..town.edges.len() as u32).collect();
        let cost = |edge: &Edge| (edge.trench + edge.fixed[LOCAL], edge.length);
        rest.sort_by_key(|&edge| cost(&town.edges[edge as usize]));
        let mut sets = Sets::new(town.node_count());
        let joins = |&edge: &u32| sets.join(town.edges[edge as usize].ends[0], town.edges[edge as usize].ends[1]);
        let tree = TreeFinder::new(town).tree(town.root, &preferred.chain(rest).filter(joins).collect::<Vec<_>>());
        let (mut demands, mut depths) = (town.demands.clone(), vec![0; town.node_count()]);
        left_out.iter().for_each(|&node| demands[node as usize] = 0);
        let mut demands_below = demands.clone();
        for &(node, edge) in &tree[1..] {
            depths[node as usize] = depths[town.across(edge, node) as usize] + town.edges[edge as usize].length;
        }
        for &(node, edge) in tree[1..].iter().rev() {
            demands_below[town.across(edge, node) as usize] += demands_below[node as usize];
        }
        let reach = town.problem.reach().map_or(UNLIMITED, |reach| reach.0.min(UNLIMITED));
        let (left_out, history, sieve) = (left_out.to_vec(), History::default(), Sieve::new());
        Self { town, tree, demands, demands_below, depths, left_out, reach, history, sieve }
    }

    /// The best layout with at most NMED sites, or else one with as few as it finds. Each site is charged a rent to
    /// keep them so few, which is sought from `rent` on. `usual` is about what one area costs.
    pub fn layout(&mut self, rent: &mut i64, usual: i64, watch: &Watch) -> Option<Layout> {
        let (mut too_low, mut enough, mut best) = (None, None, None);
        for _ in 0..RENT_TRIALS {
            let Some(layout) = self.at_rent(*rent, watch) else { break };
            let count = layout.areas.len();
            *(if count > self.town.limit { &mut too_low } else { &mut enough }) = Some(*rent);
            best = if count <= self.town.limit || enough.is_none() { Some(layout) } else { best };
            *rent = match (too_low, enough) {
                (_, Some(high)) if count == self.town.limit || high == 0 => break,
                (Some(low), Some(high)) => low + (high - low) / 2,
                (Some(low), None) => low.saturating_mul(4).max(usual / 8 + 1).min(UNLIMITED >> 8),
                (None, _) => Some(*rent / 4).filter(|&lower| lower > usual / 64).unwrap_or(0),
            };
        }
        *rent = enough.unwrap_or(0);
        best
    }

    fn at_rent(&mut self, rent: i64, watch: &Watch) -> Option<Layout> {
        self.history.clear();
        let mut subtrees: Vec<Option<Subtree>> = (0..self.town.node_count()).map(|_| None).collect();
        for at in (0..self.tree.len()).rev().take_while(|_| !watch.expired()) {
            let (node, edge) = self.tree[at];
            let below = subtrees[node as usize].take().unwrap_or_else(|| self.alone(node));
            let whole = self.with_site(node, below, rent);
            if at == 0 {
                return self.finished(node, &whole).map(|best| self.read(best.areas[0]));
            }
            let (parent, lifted) = (self.town.across(edge, node), self.lifted(node, edge, whole));
            let known = subtrees[parent as usize].take().unwrap_or_else(|| self.alone(parent));
            subtrees[parent as usize] = Some(self.joined(&known, &lifted));
        }
        None
    }

    fn alone(&self, node: u32) -> Subtree {
        let load = self.demands[node as usize];
        let length = if load > 0 { self.reach - self.town.allowances[node as usize] } else { 0 };
        Subtree { wants: vec![Label { load, length, ..Label::EMPTY }], offers: Vec::new() }
    }

    /// What a site costs with a load, and the load on its way there.
    #[inline]
    fn load_cost(&self, site: u32, load: i64) -> i64 {
        let town = self.town;
        town.size_cost(site, load) + town.variable[INTERCONNECT] * town.uplink(load) * self.depths[site as usize]
    }

    /// Adds the labels that have a site at the top.
    fn with_site(&mut self, node: u32, mut subtree: Subtree, rent: i64) -> Subtree {
        let Some(site) = self.town.sites[node as usize] else { return subtree };
        if site.is_required {
            subtree.offers.clear();
        }
        for want in subtree.wants.iter().filter(|want| want.load <= site.capacity) {
            let cost = want.cost.saturating_add(site.cost + rent + self.load_cost(node, want.load));
            subtree.offers.push(Label { cost, length: 0, site: node, is_fed: true, ..*want });
        }
        if site.is_required {
            subtree.wants.clear();
        }
        subtree
    }

    /// The cheapest label that needs nothing from above.
    fn finished(&mut self, node: u32, subtree: &Subtree) -> Option<Label> {
        let idle = subtree.wants.iter().filter(|want| want.load == 0);
        let best = *idle.chain(&subtree.offers).min_by_key(|label| label.cost)?;
        if best.site == NONE {
            return Some(best);
        }
        let areas = [self.history.with_area(best.areas[0], node, best.site), NONE];
        Some(Label { cost: best.cost, is_fed: true, areas, ..Label::EMPTY })
    }

    /// The same subtree, with the far end of the edge above it as its top.
    fn lifted(&mut self, node: u32, edge: u32, mut subtree: Subtree) -> Subtree {
        let (town, street, reach) = (self.town, self.town.edges[edge as usize], self.reach);
        let finished = self.finished(node, &subtree);
        let cable = |level, flow| street.fixed[level] + town.cable_price(level, flow) * street.length;
        let feed = cable(INTERCONNECT, town.uplink(self.demands_below[node as usize]));
        let shared = |label: &Label| street.trench + if label.is_fed { feed } else { 0 };
        let is_street = town.is_street(edge);
        subtree.offers.retain_mut(|offer| {
            // What it will carry upwards is not known yet, so it gets the smallest cable.
            offer.cost = offer.cost.saturating_add(shared(offer) + cable(LOCAL, 1));
            offer.length += street.length;
            is_street && offer.length <= reach
        });
        subtree.wants.retain_mut(|want| {
            let carried = town.variable[LOCAL] * want.load * street.length;
            want.cost = want.cost.saturating_add(shared(want) + cable(LOCAL, want.load) + carried);
            want.length += if town.limits_paths { street.length } else { 0 };
            is_street && want.load > 0 && want.length <= reach
        });
        let with_feed = |label: Label| Label { cost: label.cost.saturating_add(shared(&label)), ..label };
        subtree.wants.splice(..0, finished.map(|label| if label.is_fed { with_feed(label) } else { label }));
        subtree
    }

    /// Two subtrees with the same top, as one.
    fn joined(&mut self, a: &Subtree, b: &Subtree) -> Subtree {
        let (town, largest) = (self.town, self.town.sizes[self.town.sizes.len() - 1].0);
        let most =
            |labels: &[Label]| labels.iter().fold([0; 2], |most, it| [most[0].max(it.load), most[1].max(it.length)]);
        let [a_wants, b_wants, a_offers, b_offers] = [&a.wants, &b.wants, &a.offers, &b.offers].map(|it| most(it));
        let both = |x: &Label, y: &Label| Label {
            cost: x.cost.saturating_add(y.cost),
            load: x.load + y.load,
            is_fed: x.is_fed || y.is_fed,
            areas: [x.areas[0], y.areas[0]],
            ..*x
        };

        self.sieve.begin([(a_wants[0] + b_wants[0]).min(largest), a_wants[1].max(b_wants[1])]);
        for x in &a.wants {
            for y in b.wants.iter().filter(|y| x.load + y.load <= largest) {
                self.sieve.offer(Label { length: x.length.max(y.length), ..both(x, y) });
            }
        }
        let wants = self.kept();

        let most_load = (a_offers[0] + b_wants[0]).max(b_offers[0] + a_wants[0]).min(largest);
        self.sieve.begin([most_load, a_offers[1].max(b_offers[1])]);
        for (offers, wants) in [(&a.offers, &b.wants), (&b.offers, &a.wants)] {
            for offer in offers {
                let room = town.sites[offer.site as usize].map_or(0, |site| site.capacity) - offer.load;
                let (rate, before) = (town.variable[LOCAL] * offer.length, self.load_cost(offer.site, offer.load));
                for want in wants.iter().filter(|want| want.load <= room) {
                    if offer.length + want.length <= self.reach {
                        let label = both(offer, want);
                        let more = rate * want.load + self.load_cost(offer.site, label.load) - before;
                        self.sieve.offer(Label { cost: label.cost.saturating_add(more), ..label });
                    }
                }
            }
        }
        Subtree { wants, offers: self.kept() }
    }

    /// What the sieve keeps, each with one entry of the history.
    fn kept(&mut self) -> Vec<Label> {
        let mut labels = self.sieve.drain();
        labels.iter_mut().for_each(|label| label.areas = [self.history.both(label.areas), NONE]);
        labels
    }

    fn read(&self, last: u32) -> Layout {
        let town = self.town;
        let (mut areas, mut owners) = (Vec::new(), vec![NONE; town.node_count()]);
        for (top, site) in self.history.areas(last) {
            owners[top as usize] = areas.len() as u32;
            areas.push(Area { site, ..Area::default() });
        }
        for &(node, edge) in &self.tree {
            let is_top = owners[node as usize] != NONE || node == town.root;
            if !is_top {
                owners[node as usize] = owners[town.across(edge, node) as usize];
            }
            if let Some(area) = areas.get_mut(owners[node as usize] as usize) {
                area.edges.extend((!is_top).then_some(edge));
                area.customers.extend((self.demands[node as usize] > 0).then_some(node));
            }
        }
        let interconnect = self.tree[1..].iter().map(|&(_, edge)| edge).collect();
        Layout { interconnect, areas, left_out: self.left_out.clone() }
    }
}
