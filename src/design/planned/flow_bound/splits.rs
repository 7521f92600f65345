//! What a relaxation can be split on: how many of some arcs a design has.

use super::layers::{Layers, Role, SPANNING};
use crate::design::plain::{Constrained, Row};
use crate::design::planned::town::{INTERCONNECT, LOCAL};
use crate::design::planned::tuning::{MOST_RELAXED_SIZES, NEARLY_WHOLE};

/// One side has at most `count` of the arcs, and the other more.
pub(super) struct Split {
    pub arcs: Vec<u32>,
    pub count: i64,
}

impl Split {
    pub fn row(&self, is_more: bool) -> Row {
        match is_more {
            true => Row { counted: Vec::new(), offsetting: self.arcs.clone(), limit: -self.count - 1 },
            false => Row { counted: self.arcs.clone(), offsetting: Vec::new(), limit: self.count },
        }
    }
}

/// The most promising of each kind.
pub(super) fn candidates(layers: &Layers<'_>, relaxation: &Constrained) -> Vec<Split> {
    let Layers { network, town, .. } = layers;
    let arcs = || (0..network.arcs.len() as u32).map(|arc| (arc, layers.role(arc)));
    let alone = |wanted: fn(Role) -> bool| -> Vec<(Vec<u32>, f32)> {
        let used = arcs().filter(|&(arc, role)| wanted(role) && relaxation.built(arc) > 0.0);
        used.map(|(arc, _)| (vec![arc], network.arc(arc).fixed as f32)).collect()
    };
    let mut trenches = vec![(Vec::new(), 0.0); town.edges.len()];
    for (arc, role) in arcs() {
        if let Role::Street(SPANNING, edge) = role {
            trenches[edge as usize].0.push(arc);
            trenches[edge as usize].1 = network.arc(arc).fixed as f32;
        }
    }
    // The arcs are in the order of their nodes, so the sites beyond a node are a run of them.
    let sites: Vec<u32> = arcs().filter(|(_, role)| matches!(role, Role::Site(..))).map(|(arc, _)| arc).collect();
    let from_size = |least: usize| {
        sites.iter().copied().filter(move |&arc| matches!(layers.role(arc), Role::Site(size) if size >= least))
    };
    let sizes = (0..MOST_RELAXED_SIZES).map(|least| (from_size(least).collect(), 1.0)).collect();
    let beyond = |least: usize| {
        let sites: Vec<u32> = from_size(least).collect();
        let mut sets = Vec::new();
        for heads in layers.subtrees() {
            let [start, end] =
                [heads.start, heads.end].map(|end| sites.partition_point(|&arc| network.arc(arc).head < end));
            let weight = ((end - start).min(sites.len() - (end - start)) as f32).sqrt().sqrt();
            sets.extend((start < end).then_some((sites[start..end].to_vec(), weight)));
        }
        sets
    };
    let kinds = [
        trenches,
        sizes,
        beyond(0),
        beyond(1),
        alone(|role| matches!(role, Role::Street(INTERCONNECT, _))),
        alone(|role| matches!(role, Role::Street(LOCAL, _))),
        alone(|role| matches!(role, Role::Waiver)),
    ];
    let best = |sets: Vec<(Vec<u32>, f32)>| {
        let scored = sets.into_iter().filter_map(|(arcs, weight)| {
            let built: f32 = arcs.iter().map(|&arc| relaxation.built(arc)).sum();
            let distance = (built - built.round()).abs();
            (distance >= NEARLY_WHOLE).then_some((weight * distance, Split { arcs, count: built as i64 }))
        });
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, split)| split)
    };
    kinds.into_iter().filter_map(best).collect()
}
