//! Streets that have no cycle, as a tree that hangs from the centre, with the network's arcs at each place.

use crate::design::plain::heuristic::Tree;
use crate::design::plain::network::{Arc, FlowNetwork};
use crate::design::plain::outline::Outline;
use crate::design::shared::NONE;

pub(super) struct Places<'a> {
    pub network: &'a FlowNetwork,
    outline: &'a Outline,
    /// Depth first.
    pub order: Vec<u32>,
    /// By place, as are the next two.
    parents: Vec<u32>,
    pub demands: Vec<i64>,
    /// The arcs to it from its parent on the interconnection and on the local level, and the local one back.
    roads: Vec<[Option<u32>; 3]>,
}

impl<'a> Places<'a> {
    /// `None` if the streets have a cycle, or there are several centres.
    pub fn new(outline: &'a Outline, network: &'a FlowNetwork) -> Option<Self> {
        let (count, stride) = (outline.places.len(), outline.stride());
        (outline.roads.len() + 1 == count && !outline.has_own_root).then_some(())?;
        let (mut order, mut parents, mut pending) = (Vec::new(), vec![NONE; count], vec![0]);
        let mut roads = vec![[None; 3]; count];
        while let Some(place) = pending.pop() {
            order.push(place);
            for level in 0..outline.levels {
                let is_local = level + 1 == outline.levels;
                let along = |(_, arc): &(u32, &Arc)| arc.head % stride == level;
                for (index, arc) in network.leaving(place * stride + level).filter(along) {
                    let far = arc.head / stride;
                    if far != parents[place as usize] {
                        (parents[far as usize], roads[far as usize][usize::from(is_local)]) = (place, Some(index));
                        pending.extend(is_local.then_some(far));
                    } else if is_local {
                        roads[place as usize][2] = Some(index);
                    }
                }
            }
        }
        let demands = outline.places.iter().map(|place| place.demand).collect();
        Some(Self { network, outline, order, parents, demands, roads })
    }

    pub fn parent(&self, place: u32) -> Option<u32> {
        Some(self.parents[place as usize]).filter(|&parent| parent != NONE)
    }

    pub fn roads(&self, place: u32) -> [Option<u32>; 3] {
        self.roads[place as usize]
    }

    fn site_arc(&self, place: u32) -> Option<u32> {
        let mut entering = self.network.entering(self.outline.local_copy(place));
        entering.find(|(_, arc)| arc.tail == place * self.outline.stride()).map(|(index, _)| index)
    }

    /// With one level, the centre is as good as a required site.
    pub fn site(&self, place: u32) -> Option<Arc> {
        let is_root = self.outline.local_copy(place) == self.network.root;
        self.site_arc(place).map(|arc| *self.network.arc(arc)).or(is_root.then_some(Arc::free(0, 0)))
    }

    /// The two arcs to a customer that may be left out.
    pub fn drop_and_waiver(&self, place: u32) -> Option<[u32; 2]> {
        let terminal = self.network.has_waivers.then_some(self.outline.local_copy(place) + 1)?;
        let (waiver, _) = self.network.waiver(terminal)?;
        self.network.entering(terminal).find(|(_, arc)| !arc.waiver).map(|(drop, _)| [drop, waiver])
    }

    /// The tree with these areas, each of which is its top and its site. One with no site is a customer that is left out.
    pub fn tree(&self, areas: &[(u32, u32)]) -> Tree<'a> {
        // Of two arcs into one node, the later counts.
        let downwards = |&place: &u32| {
            let [feed, down, _] = self.roads(place);
            [feed, down, self.drop_and_waiver(place).map(|arcs| arcs[0])]
        };
        let mut arcs: Vec<u32> = self.order.iter().flat_map(downwards).flatten().collect();
        for &(top, mut place) in areas {
            if place == NONE {
                arcs.extend(self.drop_and_waiver(top).map(|arcs| arcs[1]));
                continue;
            }
            arcs.extend(self.site_arc(place));
            while place != top {
                arcs.extend(self.roads(place)[2]);
                place = self.parents[place as usize];
            }
        }
        Tree::from_arcs(self.network, arcs)
    }
}
