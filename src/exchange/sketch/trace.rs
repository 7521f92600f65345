//! Finding a sketch's nodes and streets in a network, where nodes may have come, gone or changed their labels.

use std::collections::BTreeMap;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mark, Sketch, Stroke};
use crate::gis::streets::Ground;
use crate::graph::{Dijkstra, Streets};
use crate::model::{Level, Node, Problem};

/// A street that has been divided elsewhere keeps its length to within this share, and this much.
const DRIFT: (f64, f64) = (0.001, 0.05);

/// One arc of a tree, in the direction of its flow.
pub(in crate::exchange) struct Step {
    pub(in crate::exchange) level: Level,
    pub(in crate::exchange) root: String,
    pub(in crate::exchange) arc: usize,
    pub(in crate::exchange) ends: [Node; 2],
}

pub(in crate::exchange) struct Finder<'a> {
    problem: &'a Problem,
    ground: Ground,
    by_label: FxHashMap<&'a str, Node>,
    by_position: RTree<GeomWithData<[f64; 2], Node>>,
}

impl<'a> Finder<'a> {
    pub(in crate::exchange) fn new(problem: &'a Problem) -> Self {
        let place = |node| problem.position(node).map(|point| GeomWithData::new([point.x, point.y], node));
        Self {
            problem,
            ground: Ground::of(problem),
            by_label: problem.names.iter().map(String::as_str).zip(problem.nodes()).collect(),
            by_position: RTree::bulk_load(problem.nodes().filter_map(place).collect()),
        }
    }

    /// A position counts for more than a label, as the labels of a map's street nodes change with its points.
    pub(in crate::exchange) fn node(&self, Mark { label, point }: &Mark) -> Option<Node> {
        let is_numbered = self.by_label.is_empty();
        let labelled = if is_numbered { self.problem.find(label) } else { self.by_label.get(&**label).copied() };
        let Some(point) = *point else { return labelled };
        let is_there = |node: &Node| {
            let distance = |own| self.ground.ruler.length(own, point);
            self.problem.position(*node).is_none_or(|own| distance(own) <= self.ground.leeway / 20.0)
        };
        let nearest = || self.by_position.nearest_neighbor([point.x, point.y]).map(|entry| entry.data);
        labelled.filter(is_there).or_else(|| nearest().filter(is_there))
    }

    /// The arcs that the links of a sketch run along, and the length of the links that run along none.
    pub(in crate::exchange) fn trace(&self, sketch: &Sketch) -> (Vec<Step>, f64) {
        let mut trees = BTreeMap::<(Level, &str), Vec<&Stroke>>::new();
        sketch.links.iter().for_each(|link| trees.entry((link.level, &link.root)).or_default().push(link));
        let mut walker = Walker {
            problem: self.problem,
            streets: Streets::of(self.problem),
            search: Dijkstra::new(self.problem.node_count()),
        };
        let (mut steps, mut lost) = (Vec::new(), 0.0);
        for ((level, root), links) in trees {
            let (mut leaving, entered): (FxHashMap<&str, Vec<&Stroke>>, FxHashSet<&str>) =
                (FxHashMap::default(), links.iter().map(|link| &*link.ends[1].label).collect());
            links.iter().for_each(|link| leaving.entry(&link.ends[0].label).or_default().push(link));
            // Each link comes with the last node above it that was confirmed, the length since, and how much of that
            // has not been counted as lost.
            let tops = links.iter().filter(|link| !entered.contains(&*link.ends[0].label));
            let mut pending: Vec<(&Stroke, Option<Node>, f64, f64)> =
                tops.map(|&link| (link, None, 0.0, 0.0)).collect();
            while let Some((link, anchor, since, uncounted)) = pending.pop() {
                let (length, [from, to]) =
                    (link.length.map(|it| it.to_f64()), link.ends.each_ref().map(|it| self.node(it)));
                let own = length.unwrap_or(0.0);
                let starts = [(anchor, length.map(|own| since + own), 0.0), (from, length, uncounted)];
                let found = starts
                    .into_iter()
                    .find_map(|(start, length, skipped)| Some((walker.path([start?, to?], length)?, skipped)));
                let (anchor, since, mut uncounted) = match found {
                    Some((path, skipped)) => {
                        steps.extend(path.into_iter().map(|(arc, ends)| Step {
                            level,
                            root: root.to_owned(),
                            arc,
                            ends,
                        }));
                        lost += skipped;
                        (to, 0.0, 0.0)
                    }
                    None if anchor.is_some() => (anchor, since + own, uncounted + own),
                    None => (from, own, uncounted + own),
                };
                let below = leaving.remove(&*link.ends[1].label).unwrap_or_default();
                pending.extend(below.into_iter().map(|next| (next, anchor, since, std::mem::take(&mut uncounted))));
                lost += uncounted;
            }
        }
        (steps, lost)
    }
}

struct Walker<'a> {
    problem: &'a Problem,
    streets: Streets<'a>,
    search: Dijkstra,
}

impl Walker<'_> {
    /// An arc between two nodes, or else the shortest path, if it has this length. Each arc comes with its ends.
    fn path(&mut self, [start, end]: [Node; 2], length: Option<f64>) -> Option<Vec<(usize, [Node; 2])>> {
        let (arcs, unit) = (&self.problem.arcs, libm::exp10(self.problem.scale.length.into()));
        let error = |units: i64| length.map_or(0.0, |length| (units as f64 / unit - length).abs());
        let most_error = DRIFT.0 * length.unwrap_or(0.0) + DRIFT.1;
        let direct = self.streets.indexed(start).iter().filter(|way| way.0 == end).map(|way| way.1 as usize);
        let direct = direct.min_by(|&a, &b| error(arcs[a].length.0).total_cmp(&error(arcs[b].length.0)));
        if let Some(arc) = direct.filter(|&arc| error(arcs[arc].length.0) <= most_error) {
            return Some(vec![(arc, [start, end])]);
        }
        let (farthest, goal) = (((length? + most_error) * unit) as i64, end.index() as u32);
        self.search.clear();
        self.search.offer(start.index() as u32, 0, u32::MAX);
        while let Some((node, distance)) = self.search.settle().filter(|&(node, it)| node != goal && it <= farthest) {
            for &(far, arc) in self.streets.indexed(Node::from_index(node as usize)) {
                self.search.offer(far.index() as u32, distance.saturating_add(arcs[arc as usize].length.0), arc);
            }
        }
        let (mut path, mut node) = ((error(self.search.label(goal)) <= most_error).then(Vec::new)?, end);
        while node != start {
            let arc = self.search.via(node.index() as u32) as usize;
            let before = if arcs[arc].to == node { arcs[arc].from } else { arcs[arc].to };
            path.push((arc, [before, std::mem::replace(&mut node, before)]));
        }
        path.reverse();
        Some(path)
    }
}
