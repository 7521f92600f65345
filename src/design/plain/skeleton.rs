//! The streets that matter: dead ends are dropped, and a run of plain nodes becomes one road.

use crate::graph::{Streets, pieces_of_centres};
use crate::model::{Arc, Length, Node, Problem, SiteRule};

/// A path between two kept nodes.
pub(super) struct Road {
    /// Its ends and its total lengths.
    pub span: Arc,
    /// Where its inner nodes are in [`Skeleton::inner`].
    inner: std::ops::Range<u32>,
}

pub(super) struct Skeleton {
    pub nodes: Vec<Node>,
    pub roads: Vec<Road>,
    inner: Vec<Node>,
}

impl Skeleton {
    /// Some optimal design uses only what this keeps.
    pub fn new(problem: &Problem, streets: &Streets<'_>, reachable: Vec<bool>) -> Self {
        let mut is_centre = vec![false; problem.node_count()];
        problem.centres().for_each(|node| is_centre[node.index()] = true);
        let pruner = Pruner { problem, streets, is_centre };
        let alive = pruner.without_dead_ends(reachable);
        let kept: Vec<bool> =
            problem.nodes().map(|node| alive[node.index()] && !pruner.is_bend(node, &alive)).collect();
        // This order keeps neighbours close together in memory.
        let mut nodes = pieces_of_centres(problem, streets).concat();
        nodes.retain(|node| kept[node.index()]);
        let (mut roads, mut inner) = (Vec::new(), Vec::new());
        for &from in &nodes {
            for (first, mut arc) in pruner.around(from, &alive) {
                let start = inner.len();
                let mut span = Arc { from, to: first, ..*arc };
                while !kept[span.to.index()] {
                    inner.push(span.to);
                    let onward = pruner.around(span.to, &alive).find(|&(_, other)| !std::ptr::eq(other, arc));
                    let Some(onward) = onward else { break };
                    (span.to, arc) = onward;
                    span.length = Length(span.length.0.saturating_add(arc.length.0));
                    span.paid_length = Length(span.paid_length.0.saturating_add(arc.paid_length.0));
                }
                // Each road is met from both ends, and a ring is of no use.
                if from < span.to {
                    roads.push(Road { span, inner: start as u32..inner.len() as u32 });
                } else {
                    inner.truncate(start);
                }
            }
        }
        Self { nodes, roads, inner }
    }

    /// Every node along a road, from its end `start`.
    pub fn walk(&self, road: &Road, start: Node) -> Vec<Node> {
        let inner = &self.inner[road.inner.start as usize..road.inner.end as usize];
        let mut nodes = [&[road.span.from], inner, &[road.span.to]].concat();
        if start != road.span.from {
            nodes.reverse();
        }
        nodes
    }
}

struct Pruner<'a> {
    problem: &'a Problem,
    streets: &'a Streets<'a>,
    is_centre: Vec<bool>,
}

impl<'a> Pruner<'a> {
    fn around(&self, node: Node, alive: &[bool]) -> impl Iterator<Item = (Node, &'a Arc)> {
        self.streets.around(node).filter(|(far, _)| alive[far.index()])
    }

    /// Whether a design need not visit `node` for its own sake.
    fn is_plain(&self, node: Node) -> bool {
        !self.is_centre[node.index()]
            && self.problem.demands[node.index()].0 == 0
            && self.problem.site_rule(node) != SiteRule::Required
    }

    fn is_site(&self, node: Node) -> bool {
        self.problem.parameters.max_concentrators > 0 && self.problem.site_rule(node) != SiteRule::Forbidden
    }

    /// Whether a concentrator at `node` could stand at `other` for no more.
    fn can_move(&self, node: Node, other: Node) -> bool {
        self.is_site(other) && self.problem.site_cost(other) <= self.problem.site_cost(node)
    }

    fn without_dead_ends(&self, mut alive: Vec<bool>) -> Vec<bool> {
        let mut degrees: Vec<usize> = self.problem.nodes().map(|node| self.streets.around(node).count()).collect();
        for mut node in self.problem.nodes() {
            while alive[node.index()] && degrees[node.index()] == 1 && self.is_plain(node) {
                let Some((next, _)) = self.around(node, &alive).next() else { break };
                if self.is_site(node) && !self.can_move(node, next) {
                    break;
                }
                alive[node.index()] = false;
                degrees[next.index()] -= 1;
                node = next;
            }
        }
        alive
    }

    /// Whether `node` only joins two streets. Without ducts the cost of a concentrator is linear in its position along
    /// them, so one end is as good.
    fn is_bend(&self, node: Node, alive: &[bool]) -> bool {
        let mut around = self.around(node, alive);
        let (Some(a), Some(b), None) = (around.next(), around.next(), around.next()) else { return false };
        let can_slide = |(far, arc): (Node, &Arc)| arc.paid_length.0 == 0 && self.can_move(node, far);
        self.is_plain(node) && (!self.is_site(node) || can_slide(a) && can_slide(b))
    }
}
