//! Shows that no best tree contains a given twig, by trying every way in which the twig could go on.
//!
//! A best tree is a lightest one that costs less than the upper bound. All of them survive each test, so the tests of
//! one pass may rely on each other's results.

use super::ascent::Surcharges;
use super::distance::Distances;
use super::graph::{FAR, Graph, Link};
use super::tuning::{ROOTS, Thoroughness};
use crate::design::shared::NONE;

/// The most nodes of a twig.
const MOST_MEMBERS: usize = 16;
/// A twig is not continued from a node with more edges than this, of those that survive a first test.
const MOST_BRANCHES: usize = 6;
/// Nor from one with more than this in all.
const MOST_LINKS: usize = 16;

#[derive(Clone, Copy, Default)]
struct Member {
    node: u32,
    parent: usize,
    /// The weight of the edge from the parent, and of all edges up to this member.
    weight: i64,
    total_weight: i64,
    degree: u32,
    /// Whether the tree has no edges here but the twig's.
    is_closed: bool,
    /// For each dual, the slacks of all arcs up to this member, led away from the first.
    slack: [i64; ROOTS],
    /// What leading them away from this member instead adds to that.
    turn: [i64; ROOTS],
    /// The special distance to each earlier member.
    distances: [i64; MOST_MEMBERS],
}

pub(super) struct Twig<'a> {
    distances: &'a mut Distances,
    duals: &'a [Surcharges],
    members: [Member; MOST_MEMBERS],
    len: usize,
    how: Thoroughness,
    /// How many more leaves the current question may try.
    left: i64,
    /// How many have been tried in all.
    pub work: u64,
}

impl<'a> Twig<'a> {
    pub fn new(distances: &'a mut Distances, duals: &'a [Surcharges], how: Thoroughness) -> Self {
        Self { distances, duals, members: Default::default(), len: 0, how, left: 0, work: 0 }
    }

    fn begin(&mut self, node: u32) {
        (self.members[0], self.len, self.left) = (Member { node, ..Member::default() }, 1, self.how.patience);
    }

    /// Whether no best tree has this edge of `node`.
    pub fn excludes_edge(&mut self, graph: &Graph, node: u32, link: Link) -> bool {
        self.begin(node);
        !self.push(graph, 0, link) || self.cannot_go_on(graph, 0, self.how.depth)
    }

    /// Whether no best tree has exactly these edges at `node`, which is no terminal.
    pub fn excludes_star(&mut self, graph: &Graph, node: u32, links: impl IntoIterator<Item = Link>) -> bool {
        self.begin(node);
        !links.into_iter().all(|link| self.push(graph, 0, link)) || self.cannot_close(graph, 0, 1, self.how.depth)
    }

    /// Adds a leaf, which the caller must take off again. False if that alone excludes the twig.
    fn push(&mut self, graph: &Graph, parent: usize, link: Link) -> bool {
        let (index, weight) = (self.len, self.distances.weights[link.edge() as usize]);
        let (earlier, rest) = self.members.split_at_mut(index);
        let (member, last) = (&mut rest[0], &earlier[index - 1]);
        (member.node, member.parent, member.degree, member.is_closed) = (link.to, parent, 1, false);
        (member.weight, member.total_weight) = (weight, last.total_weight + weight);
        for (which, dual) in self.duals.iter().enumerate() {
            let [forth, back] = [link.arc, link.arc ^ 1].map(|arc| dual.slacks[arc as usize]);
            member.slack[which] = last.slack[which] + forth;
            member.turn[which] = earlier[parent].turn[which] + back - forth;
        }
        earlier[parent].degree += 1;
        (self.len, self.left, self.work) = (index + 1, self.left - 1, self.work + 1);
        if self.is_too_dear() {
            return false;
        }
        for other in 0..index {
            self.members[index].distances[other] = self.distances.between(graph, link.to, self.members[other].node);
        }
        !self.has_shortcut()
    }

    fn pop(&mut self) {
        self.len -= 1;
        self.members[self.members[self.len].parent].degree -= 1;
    }

    /// Whether some dual puts the tree at the upper bound, wherever the path from its root enters the twig.
    fn is_too_dear(&self) -> bool {
        let members = &self.members[..self.len];
        self.duals.iter().enumerate().any(|(which, dual)| {
            let room = dual.gap - members[self.len - 1].slack[which];
            (0..self.len).filter(|&top| !members[top].is_closed).all(|top| {
                let mut room = room - members[top].turn[which] - dual.from_root[members[top].node as usize];
                // Leaves lead to distinct terminals, so of those with the same nearest one, all but one go further.
                let (mut claims, mut count) = ([(NONE, 0); MOST_MEMBERS], 0);
                for (index, leaf) in members.iter().enumerate() {
                    if room > 0 && leaf.degree == 1 && index != top {
                        let [first, second] = dual.onward[leaf.node as usize];
                        let detour = second.distance - first.distance;
                        room -= first.distance;
                        if let Some(claim) = claims[..count].iter_mut().find(|claim| claim.0 == first.terminal) {
                            room -= detour.min(claim.1);
                            claim.1 = detour.max(claim.1);
                        } else {
                            claims[count] = (first.terminal, detour);
                            count += 1;
                        }
                    }
                }
                room <= 0
            })
        })
    }

    /// Whether the last member is nearer to another than the longest unbranched stretch between them.
    fn has_shortcut(&self) -> bool {
        let (members, last) = (&self.members, self.len - 1);
        // For each member, the stretch that ends there and the longest so far.
        let mut stretches = [(0, 0); MOST_MEMBERS];
        let step = |(run, longest): (i64, i64), through: &Member, weight: i64| {
            let run = weight + if through.is_closed && through.degree == 2 { run } else { 0 };
            (run, longest.max(run))
        };
        let mut at = last;
        while at != 0 {
            stretches[members[at].parent] = step(stretches[at], &members[at], members[at].weight);
            at = members[at].parent;
        }
        (0..last).any(|at| {
            let parent = members[at].parent;
            if stretches[at].1 == 0 {
                stretches[at] = step(stretches[parent], &members[parent], members[at].weight);
            }
            members[last].distances[at] < stretches[at].1
        })
    }

    /// Whether the leaves can be joined more lightly than the twig does it. All other members must be closed.
    fn has_lighter_span(&self) -> bool {
        let (mut outside, mut count) = ([(0, FAR); MOST_MEMBERS], 0);
        for index in (0..self.len).filter(|&index| !self.members[index].is_closed) {
            outside[count].0 = index;
            count += 1;
        }
        let (mut room, mut nearest) = (self.members[self.len - 1].total_weight, 0);
        while count > 1 && room > 0 {
            let joined = outside[nearest].0;
            count -= 1;
            outside[nearest] = outside[count];
            for (leaf, distance) in &mut outside[..count] {
                *distance = self.members[joined.max(*leaf)].distances[joined.min(*leaf)].min(*distance);
            }
            nearest = (0..count).min_by_key(|&place| outside[place].1).unwrap_or(0);
            room -= outside[nearest].1;
        }
        room > 0
    }

    /// Whether the twig is excluded if member `at` has no further edge. Its children begin at `first`.
    fn cannot_close(&mut self, graph: &Graph, at: usize, first: usize, depth: u32) -> bool {
        self.members[at].is_closed = true;
        let is_excluded = self.members[at].degree == 2 && self.has_shortcut()
            || self.is_too_dear()
            || self.has_lighter_span()
            || self.cannot_go_on(graph, first, depth);
        self.members[at].is_closed = false;
        is_excluded
    }

    /// Whether some leaf from member `first` on, which as no terminal must lead further, has no way to.
    fn cannot_go_on(&mut self, graph: &Graph, first: usize, depth: u32) -> bool {
        depth > 0 && (first..self.len).rev().any(|leaf| self.is_dead_end(graph, leaf, depth - 1))
    }

    fn is_dead_end(&mut self, graph: &Graph, leaf: usize, depth: u32) -> bool {
        let Member { node, is_closed, .. } = self.members[leaf];
        let links = graph.links(node);
        if is_closed
            || graph.is_terminal(node)
            || links.len() > MOST_LINKS
            || self.left <= 0
            || self.len == MOST_MEMBERS
        {
            return false;
        }
        let (mut branches, mut count) = ([Link::default(); MOST_BRANCHES], 0);
        for &link in links {
            if self.members[..self.len].iter().any(|member| member.node == link.to) {
                continue;
            }
            // The edges alone are tried first, since they are the likeliest to survive.
            let first = self.len;
            let may_be_one_of_several = self.push(graph, leaf, link);
            let survives = may_be_one_of_several && !self.cannot_close(graph, leaf, first, depth);
            self.pop();
            if survives || may_be_one_of_several && count == MOST_BRANCHES {
                return false;
            }
            if may_be_one_of_several {
                branches[count] = link;
                count += 1;
            }
        }
        self.len + count <= MOST_MEMBERS && self.excludes_forks(graph, leaf, self.len, &branches[..count], depth)
    }

    /// Whether every way to give member `at` two or more children, by adding some of `branches`, is excluded.
    fn excludes_forks(&mut self, graph: &Graph, at: usize, first: usize, branches: &[Link], depth: u32) -> bool {
        let is_first_child = self.len == first;
        (0..branches.len().saturating_sub(is_first_child.into())).all(|index| {
            let is_excluded = !self.push(graph, at, branches[index])
                || (is_first_child || self.cannot_close(graph, at, first, depth))
                    && self.excludes_forks(graph, at, first, &branches[index + 1..], depth);
            self.pop();
            is_excluded
        })
    }
}
