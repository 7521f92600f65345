//! The rules of docs/method.md, as plainly as they can be written. Nodes count from 0.

use std::collections::BTreeMap;

use opnet::model::{Problem, Tariff};
use opnet::{Run, StepRule};

const FAR: i64 = i64::MAX / 4;

type Matrix = Vec<Vec<i64>>;

/// All that the method decides.
#[derive(Debug, PartialEq)]
pub struct Answers {
    medians: Vec<usize>,
    upper_bound: i64,
    lower_bound: i64,
    iterations: usize,
    served_by: Vec<usize>,
    /// Each sub-network's parents and cost, on the complete graph and then on the streets.
    trees: Vec<[(BTreeMap<usize, usize>, i64); 2]>,
}

impl Answers {
    pub fn of(run: &Run) -> Self {
        let trees = run.flow_solutions.iter().zip(&run.street_solutions).map(|(complete, laid)| {
            let above = complete.nodes.iter().zip(&complete.predecessors).map(|(a, b)| (a.index(), b.index()));
            let below = laid.predecessors.iter().enumerate().filter_map(|(a, b)| Some((a, (*b)?.index())));
            [(above.collect(), complete.cost.0), (below.collect(), laid.cost.0)]
        });
        Self {
            medians: run.location.medians.iter().map(|node| node.index()).collect(),
            upper_bound: run.location.upper_bound.0,
            lower_bound: run.location.lower_bound.0,
            iterations: run.location.iterations,
            served_by: run.location.served_by.iter().map(|node| node.index()).collect(),
            trees: trees.collect(),
        }
    }
}

/// The 1991 method on a connected network.
pub fn solve(problem: &Problem, rule: StepRule) -> Answers {
    let (parameters, n) = (problem.parameters, problem.node_count());
    let demands: Vec<i64> = problem.demands.iter().map(|demand| demand.0).collect();
    let streets = Streets::new(problem);
    let location = Location::new(problem, &streets.distances);
    let (medians, lower_bound, iterations) = match parameters.max_concentrators {
        0 => (vec![parameters.centre.index()], location.cost(&[parameters.centre.index()]), 0),
        _ => location.solve(rule),
    };
    let nearest = |i: usize| *medians.iter().min_by_key(|&&j| location.links[i][j]).unwrap();
    let served_by: Vec<usize> = (0..n).map(|i| if medians.contains(&i) { i } else { nearest(i) }).collect();
    let (mut trees, mut loads) = (Vec::new(), BTreeMap::new());
    for &median in &medians {
        let served: BTreeMap<_, _> =
            (0..n).filter(|&i| served_by[i] == median && demands[i] > 0).map(|i| (i, demands[i])).collect();
        loads.insert(median, served.values().sum());
        trees.push(streets.sub_network(median, &served, parameters.local));
    }
    trees.push(streets.sub_network(parameters.centre.index(), &loads, parameters.interconnect));
    Answers { upper_bound: location.cost(&medians), medians, lower_bound, iterations, served_by, trees }
}

struct Location {
    sites: Vec<i64>,
    links: Matrix,
    most: usize,
}

impl Location {
    fn new(problem: &Problem, distances: &Matrix) -> Self {
        let (parameters, total) = (problem.parameters, problem.demands.iter().map(|demand| demand.0).sum::<i64>());
        let (Tariff { fixed, variable }, p) = (parameters.interconnect, parameters.max_concentrators as i64);
        let site = |&d: &i64| match p {
            0 => 0,
            _ => (2 * (variable * total + fixed * p) * d + p) / (2 * p) + parameters.site_cost.0,
        };
        let price = |demand| if demand == 0 { 0 } else { parameters.local.variable * demand + parameters.local.fixed };
        let rows = problem.demands.iter().zip(distances);
        Self {
            sites: distances[parameters.centre.index()].iter().map(site).collect(),
            links: rows.map(|(demand, row)| row.iter().map(|d| price(demand.0) * d).collect()).collect(),
            most: parameters.max_concentrators,
        }
    }

    fn cost(&self, open: &[usize]) -> i64 {
        let service = self.links.iter().map(|row| open.iter().map(|&j| row[j]).min().unwrap());
        open.iter().map(|&j| self.sites[j]).chain(service).sum()
    }

    /// What these sites cost together with each other site in turn.
    fn costs_with_one_more(&self, open: &[usize]) -> Vec<i64> {
        let fixed: i64 = open.iter().map(|&j| self.sites[j]).sum();
        let mut costs: Vec<i64> = self.sites.iter().map(|site| fixed + site).collect();
        for row in self.links.iter().filter(|row| row.iter().any(|&c| c != 0)) {
            let nearest = open.iter().map(|&j| row[j]).min().unwrap_or(FAR);
            costs.iter_mut().zip(row).for_each(|(cost, &c)| *cost += c.min(nearest));
        }
        costs
    }

    /// The medians, LINF and NITER.
    fn solve(&self, rule: StepRule) -> (Vec<usize>, i64, usize) {
        let (values, slacks) = self.dual_ascent();
        let medians = self.substitute(self.greedy(), &slacks);
        let bound = values.iter().sum();
        if self.cost(&medians) > bound { self.subgradient(medians, values, rule) } else { (medians, bound, 0) }
    }

    fn greedy(&self) -> Vec<usize> {
        let mut open = Vec::new();
        while open.len() < self.most {
            match self.costs_with_one_more(&open).into_iter().zip(0..).filter(|(_, j)| !open.contains(j)).min() {
                Some((cost, j)) if open.is_empty() || cost < self.cost(&open) => open.push(j),
                _ => break,
            }
        }
        open
    }

    fn dual_ascent(&self) -> (Vec<i64>, Vec<i64>) {
        let mut values: Vec<i64> = self.links.iter().map(|row| *row.iter().min().unwrap()).collect();
        let (mut slacks, mut again) = (self.sites.clone(), true);
        while std::mem::take(&mut again) {
            for (row, value) in self.links.iter().zip(&mut values).filter(|(row, _)| row.iter().any(|&c| c != 0)) {
                let affordable: Vec<usize> = (0..row.len()).filter(|&j| row[j] <= *value).collect();
                let mut step = affordable.iter().map(|&j| slacks[j]).min().unwrap();
                if let Some(rise) = row.iter().map(|c| c - *value).filter(|&rise| 0 < rise && rise < step).min() {
                    (step, again) = (rise, true);
                }
                *value += step;
                affordable.iter().for_each(|&j| slacks[j] -= step);
            }
        }
        (values, slacks)
    }

    fn substitute(&self, mut open: Vec<usize>, slacks: &[i64]) -> Vec<usize> {
        loop {
            let without = |position: usize| [&open[..position], &open[position + 1..]].concat();
            let costs: Matrix = (0..open.len()).map(|position| self.costs_with_one_more(&without(position))).collect();
            let candidates = (0..slacks.len()).filter(|j| slacks[*j] == 0 && !open.contains(j));
            let swaps =
                candidates.flat_map(|j| costs.iter().zip(0..).map(move |(costs, position)| (costs[j], j, position)));
            match swaps.min() {
                Some((cost, j, position)) if cost < self.cost(&open) => open[position] = j,
                _ => return open,
            }
        }
    }

    /// The open sites, the bound and the subgradient.
    fn relax(&self, u: &[i64]) -> (Vec<usize>, i64, Vec<i64>) {
        let rows = || self.links.iter().zip(u);
        let mut reduced = self.sites.clone();
        rows().for_each(|(row, u)| reduced.iter_mut().zip(row).for_each(|(sum, c)| *sum += (c - u).min(0)));
        let mut open: Vec<usize> = (0..u.len()).collect();
        open.sort_by_key(|&j| reduced[j]);
        open.truncate(self.most);
        open.retain(|&j| reduced[j] <= 0);
        open.sort_unstable();
        let bound = u.iter().copied().chain(open.iter().map(|&j| reduced[j])).sum();
        let slopes = rows().map(|(row, &u)| 1 - open.iter().filter(|&&j| row[j] < u).count() as i64).collect();
        (open, bound, slopes)
    }

    fn subgradient(&self, mut best: Vec<usize>, mut u: Vec<i64>, rule: StepRule) -> (Vec<usize>, i64, usize) {
        let (n, mut lower_bound, mut t) = (u.len(), u.iter().sum(), 0);
        let offer = |best: &mut Vec<usize>, open: Vec<usize>| {
            if !open.is_empty() && self.cost(&open) < self.cost(best) {
                *best = open;
            }
        };
        let (mut open, mut bound, mut g) = self.relax(&u);
        offer(&mut best, open);
        let limit = if rule == StepRule::Thesis { 2 * n } else { n };
        while t < limit && self.cost(&best) > lower_bound && g.iter().any(|&g| g != 0) {
            let square = (t as f64 / n as f64) * (t as f64 / n as f64);
            let exponent = if rule == StepRule::Thesis || 2 * t <= n { -square } else { -4.0 * (square * square) };
            let norm: i64 = g.iter().map(|g| g * g).sum();
            let step = 2.0 * libm::exp(exponent) * (self.cost(&best) - bound) as f64 / norm as f64;
            u = u.iter().zip(&g).map(|(&u, &g)| (u as f64 + step * g as f64).max(0.0) as i64).collect();
            (open, bound, g) = self.relax(&u);
            if bound > lower_bound {
                lower_bound = bound;
                offer(&mut best, open);
            }
            t += 1;
        }
        (best, lower_bound, t)
    }
}

struct Streets {
    lengths: Matrix,
    distances: Matrix,
    /// For each source, each node's predecessor on its shortest path.
    predecessors: Vec<Vec<usize>>,
}

/// A tree as each node's parent. The root is its own.
type Parents = BTreeMap<usize, usize>;

fn path_to_root(parents: &Parents, from: usize) -> Vec<usize> {
    std::iter::successors(Some(from), |node| Some(parents[node]).filter(|parent| parent != node)).collect()
}

/// The positions from `from` up to the root, which is 0 and is left out.
fn below_the_root(parents: &[usize], from: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(from), |&i| Some(parents[i])).take_while(|&i| i != 0)
}

fn depth(parents: &Parents, node: usize, lengths: &Matrix) -> i64 {
    path_to_root(parents, node).windows(2).map(|pair| lengths[pair[0]][pair[1]]).sum()
}

fn tree_cost(parents: &Parents, demands: &BTreeMap<usize, i64>, tariff: Tariff, lengths: &Matrix) -> i64 {
    let length: i64 = parents.iter().map(|(&node, &parent)| lengths[node][parent]).sum();
    let carriage: i64 = demands.iter().map(|(&node, demand)| demand * depth(parents, node, lengths)).sum();
    tariff.fixed * length + tariff.variable * carriage
}

fn dijkstra(lengths: &Matrix, source: usize) -> (Vec<i64>, Vec<usize>) {
    let n = lengths.len();
    let (mut distances, mut predecessors, mut settled) = (vec![FAR; n], vec![source; n], vec![false; n]);
    distances[source] = 0;
    while let Some(near) = (0..n).filter(|&node| !settled[node]).min_by_key(|&node| distances[node]) {
        settled[near] = true;
        for far in 0..n {
            if distances[near] + lengths[near][far] < distances[far] {
                (distances[far], predecessors[far]) = (distances[near] + lengths[near][far], near);
            }
        }
    }
    (distances, predecessors)
}

impl Streets {
    fn new(problem: &Problem) -> Self {
        let n = problem.node_count();
        let mut lengths: Matrix = (0..n).map(|i| (0..n).map(|j| if i == j { 0 } else { FAR }).collect()).collect();
        for arc in &problem.arcs {
            let (i, j) = (arc.from.index(), arc.to.index());
            let least = lengths[i][j].min(arc.length.0);
            (lengths[i][j], lengths[j][i]) = (least, least);
        }
        let (distances, predecessors) = (0..n).map(|source| dijkstra(&lengths, source)).unzip();
        Self { lengths, distances, predecessors }
    }

    fn sub_network(&self, root: usize, demands: &BTreeMap<usize, i64>, tariff: Tariff) -> [(Parents, i64); 2] {
        let nodes: Vec<usize> = [root].into_iter().chain(demands.keys().copied().filter(|&i| i != root)).collect();
        let complete = self.interchange(&self.add(&nodes, demands, tariff), &nodes, demands, tariff);
        let laid = self.lay(root, &complete);
        let costs =
            (tree_cost(&complete, demands, tariff, &self.distances), tree_cost(&laid, demands, tariff, &self.lengths));
        [(complete, costs.0), (laid, costs.1)]
    }

    fn add(&self, nodes: &[usize], demands: &BTreeMap<usize, i64>, tariff: Tariff) -> Parents {
        let mut parents = Parents::from([(nodes[0], nodes[0])]);
        while parents.len() < nodes.len() {
            let (inside, outside): (Vec<usize>, Vec<usize>) = nodes.iter().partition(|node| parents.contains_key(node));
            let pairs = inside.iter().flat_map(|&i| outside.iter().map(move |&j| (i, j)));
            let cost = |&(i, j): &(usize, usize)| {
                let d = self.distances[i][j];
                tariff.fixed * d + tariff.variable * demands[&j] * (depth(&parents, i, &self.distances) + d)
            };
            let (i, j) = pairs.min_by_key(cost).unwrap();
            parents.insert(j, i);
        }
        parents
    }

    /// Tries every move, and prices the whole tree each time. Nodes go by their position here.
    fn interchange(&self, tree: &Parents, nodes: &[usize], demands: &BTreeMap<usize, i64>, tariff: Tariff) -> Parents {
        let count = nodes.len();
        let lengths: Matrix = nodes.iter().map(|&i| nodes.iter().map(|&j| self.distances[i][j]).collect()).collect();
        let demands: Vec<i64> = nodes.iter().map(|node| demands.get(node).copied().unwrap_or(0)).collect();
        let cost = |parents: &[usize]| -> i64 {
            let depth = |node| below_the_root(parents, node).map(|i| lengths[i][parents[i]]).sum::<i64>();
            (1..count).map(|i| tariff.fixed * lengths[i][parents[i]] + tariff.variable * demands[i] * depth(i)).sum()
        };
        let mut parents: Vec<usize> =
            nodes.iter().map(|node| nodes.iter().position(|&i| i == tree[node]).unwrap()).collect();
        loop {
            let moves = (1..count).flat_map(|node| (0..count).map(move |parent| (node, parent)));
            let allowed = moves.filter(|&(node, parent)| below_the_root(&parents, parent).all(|i| i != node));
            let moved = allowed.map(|(node, parent)| [&parents[..node], &[parent], &parents[node + 1..]].concat());
            match moved.min_by_key(|parents| cost(parents)) {
                Some(best) if cost(&best) < cost(&parents) => parents = best,
                _ => return nodes.iter().zip(parents).map(|(&node, parent)| (node, nodes[parent])).collect(),
            }
        }
    }

    fn lay(&self, root: usize, complete: &Parents) -> Parents {
        let mut order: Vec<usize> = complete.keys().copied().collect();
        order.sort_by_key(|&node| path_to_root(complete, node).len());
        let mut laid = Parents::from([(root, root)]);
        for j in order {
            let targets = path_to_root(&laid, complete[&j]);
            let mut path = vec![targets.into_iter().min_by_key(|&target| self.distances[j][target]).unwrap()];
            while path[0] != j {
                path.insert(0, self.predecessors[j][path[0]]);
            }
            let new: Vec<_> = path.windows(2).take_while(|pair| !laid.contains_key(&pair[0])).collect();
            laid.extend(new.into_iter().map(|pair| (pair[0], pair[1])));
        }
        laid
    }
}
