//! Who serves a demand that lies on several of PRSOLUT's local trees.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use super::prices::{arc_into, tree_costs};
use super::{ArcIndex, Rooted};
use crate::Result;
use crate::model::Node;

/// The choice is a subset-sum problem, so the search for it is cut off after this many steps.
const MAX_STEPS: usize = 20_000_000;
/// About as many steps as pricing one node of a tree takes.
const STEPS_TO_PRICE_A_NODE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Matched,
    NoChoiceMatches,
    GaveUp,
}

/// One tree that could serve a demand, and what that would add to its cost and to the interconnection's.
#[derive(Clone, Copy)]
struct Offer {
    tree: usize,
    place: usize,
    local: i128,
    interconnect: i128,
}

struct Customer {
    node: Node,
    demand: i128,
    offers: Vec<Offer>,
}

/// Sound trees that cover every demand. Tree 0 is the interconnection, and it reaches all the other roots.
pub(super) struct Overlap<'a> {
    arc_index: &'a ArcIndex<'a>,
    trees: &'a [Rooted],
    /// The place of each tree's root in the interconnection.
    feeds: Vec<usize>,
    customers: Vec<Customer>,
}

impl<'a> Overlap<'a> {
    pub(super) fn new(arc_index: &'a ArcIndex<'a>, trees: &'a [Rooted]) -> Result<Self> {
        let problem = arc_index.problem;
        let places: FxHashMap<Node, usize> = trees[0].nodes.iter().copied().zip(0..).collect();
        let feeds: Vec<usize> = trees.iter().map(|tree| places[&tree.root()]).collect();
        let feed_prices = unit_prices(arc_index, &trees[0])?;
        let mut offers = BTreeMap::<Node, Vec<Offer>>::new();
        for (tree, shape) in trees.iter().enumerate().skip(1) {
            for (place, (&node, price)) in shape.nodes.iter().zip(unit_prices(arc_index, shape)?).enumerate() {
                let demand = i128::from(problem.demands[node.index()].0);
                // A share past any cost that a file can state only has to stay past it.
                let share = |price: i128| price.saturating_mul(demand).min(1 << 64);
                if demand > 0 {
                    let offer =
                        Offer { tree, place, local: share(price), interconnect: share(feed_prices[feeds[tree]]) };
                    offers.entry(node).or_default().push(offer);
                }
            }
        }
        let customer =
            |(node, offers): (Node, _)| Customer { node, demand: problem.demands[node.index()].0.into(), offers };
        Ok(Self { arc_index, trees, feeds, customers: offers.into_iter().map(customer).collect() })
    }

    /// Each tree's flows under a choice that gives the stated costs, or else under the thesis's choice.
    pub(super) fn flows_that_cost(mut self, stated: &[i128]) -> Result<(Vec<Vec<i128>>, Outcome)> {
        self.prefer_the_nearest_median();
        let mut choices = vec![0; self.customers.len()];
        let costs = self.costs(&choices)?;
        let outcome = if costs == stated { Outcome::Matched } else { self.search(stated, &costs, &mut choices)? };
        if outcome != Outcome::Matched {
            choices.fill(0);
        }
        Ok((self.flows(&choices), outcome))
    }

    /// Orders each customer's offers: DAD first, then by cost.
    fn prefer_the_nearest_median(&mut self) {
        if self.customers.iter().all(|customer| customer.offers.len() == 1) {
            return;
        }
        let nearest = nearest_roots(self.arc_index, self.trees);
        let tariff = self.arc_index.problem.parameters.local;
        for Customer { node, offers, .. } in &mut self.customers {
            let dad = if (tariff.fixed, tariff.variable) == (0, 0) { 1 } else { nearest[node.index()] };
            offers.sort_by_key(|offer| (offer.place != 0, offer.tree != dad, offer.local + offer.interconnect));
        }
    }

    /// Each tree's flows when each customer takes the offer of that index.
    fn flows(&self, choices: &[usize]) -> Vec<Vec<i128>> {
        let mut amounts: Vec<Vec<i128>> = self.trees.iter().map(|tree| vec![0; tree.nodes.len()]).collect();
        for (customer, &choice) in self.customers.iter().zip(choices) {
            let offer = customer.offers[choice];
            amounts[offer.tree][offer.place] += customer.demand;
            amounts[0][self.feeds[offer.tree]] += customer.demand;
        }
        self.trees.iter().zip(amounts).map(|(tree, amounts)| tree.flows_for(amounts)).collect()
    }

    fn costs(&self, choices: &[usize]) -> Result<Vec<i128>> {
        tree_costs(self.arc_index, self.trees, &self.flows(choices))
    }

    /// Backtracks over the customers that have a choice. `costs` are those of everyone's first offer.
    fn search(&self, stated: &[i128], costs: &[i128], choices: &mut [usize]) -> Result<Outcome> {
        let mut open: Vec<usize> = (0..self.customers.len()).filter(|&i| self.customers[i].offers.len() > 1).collect();
        // Finishing with one tree before the next lets its LSUP rule out a wrong choice early.
        open.sort_by_key(|&index| self.customers[index].offers.iter().map(|offer| offer.tree).min());
        let mut ledger = Ledger::new(stated, costs, open.iter().map(|&index| &self.customers[index]));
        if !(0..stated.len()).all(|tree| ledger.can_balance(tree)) {
            return Ok(Outcome::NoChoiceMatches);
        }
        let pricing_steps = STEPS_TO_PRICE_A_NODE * self.trees.iter().map(|tree| tree.nodes.len()).sum::<usize>();
        let (mut depth, mut next, mut steps) = (0, 0, 0);
        while steps < MAX_STEPS {
            steps += 1;
            if depth == open.len() {
                if self.costs(choices)? == stated {
                    return Ok(Outcome::Matched);
                }
                steps += pricing_steps;
            } else if let customer = &self.customers[open[depth]]
                && next < customer.offers.len()
            {
                if ledger.try_to_book(customer, next) {
                    choices[open[depth]] = next;
                    (depth, next) = (depth + 1, 0);
                } else {
                    next += 1;
                }
                continue;
            }
            let Some(previous) = depth.checked_sub(1) else { return Ok(Outcome::NoChoiceMatches) };
            ledger.book(&self.customers[open[previous]], choices[open[previous]], -1);
            (depth, next) = (previous, choices[open[previous]] + 1);
        }
        Ok(Outcome::GaveUp)
    }
}

/// For each tree, the cost that the undecided customers must still explain, and the most that they could.
struct Ledger {
    owed: Vec<i128>,
    available: Vec<i128>,
}

impl Ledger {
    fn new<'a>(stated: &[i128], costs: &[i128], undecided: impl Iterator<Item = &'a Customer>) -> Self {
        let owed = stated.iter().zip(costs).map(|(stated, cost)| stated - cost).collect();
        let mut ledger = Self { owed, available: vec![0; stated.len()] };
        undecided.for_each(|customer| ledger.book(customer, 0, -1));
        ledger
    }

    /// Books a customer's choice, or with a `sign` of −1 takes it back.
    fn book(&mut self, customer: &Customer, choice: usize, sign: i128) {
        let chosen = customer.offers[choice];
        self.owed[chosen.tree] -= sign * chosen.local;
        self.owed[0] -= sign * chosen.interconnect;
        for offer in &customer.offers {
            self.available[offer.tree] -= sign * offer.local;
            self.available[0] -= sign * offer.interconnect;
        }
    }

    fn try_to_book(&mut self, customer: &Customer, choice: usize) -> bool {
        self.book(customer, choice, 1);
        let possible = self.can_balance(0) && customer.offers.iter().all(|offer| self.can_balance(offer.tree));
        if !possible {
            self.book(customer, choice, -1);
        }
        possible
    }

    fn can_balance(&self, tree: usize) -> bool {
        (0..=self.available[tree]).contains(&self.owed[tree])
    }
}

/// What one more unit of flow from the root to each node costs.
fn unit_prices(arc_index: &ArcIndex, tree: &Rooted) -> Result<Vec<i128>> {
    let variable = i128::from(arc_index.problem.parameters.tariff(tree.level).variable);
    let mut unit_prices = vec![0_i128; tree.nodes.len()];
    for place in 1..tree.nodes.len() {
        let length = arc_index.problem.arcs[arc_into(arc_index, tree, place, 1)?.0].length.0;
        unit_prices[place] = unit_prices[tree.parents[place]].saturating_add(variable * i128::from(length));
    }
    Ok(unit_prices)
}

/// For each node, the local tree whose root is nearest over the streets (tie: the earliest); 0 if none reaches it.
///
/// This is the checker's own search: a fault in the solvers' one must not be able to excuse itself.
fn nearest_roots(arc_index: &ArcIndex, trees: &[Rooted]) -> Vec<usize> {
    let mut nearest = vec![0; arc_index.problem.node_count()];
    let mut queue: BinaryHeap<_> = (1..trees.len()).map(|tree| Reverse((0_i128, tree, trees[tree].root()))).collect();
    while let Some(Reverse((distance, tree, node))) = queue.pop() {
        if nearest[node.index()] == 0 {
            nearest[node.index()] = tree;
            let onward = arc_index.around(node).filter(|(far, _)| nearest[far.index()] == 0);
            queue.extend(onward.map(|(far, arc)| Reverse((distance + i128::from(arc.length.0), tree, far))));
        }
    }
    nearest
}
