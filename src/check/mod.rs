//! Verifying a design and recomputing its cost. Nothing here is shared with the solvers, not even their pricing.

mod arcs;
mod bid;
mod checked;
mod overlap;
mod planning;
mod prices;
mod prsolut;
mod rooted;
mod sets;
mod siting;

use rustc_hash::FxHashMap;

use crate::model::{Cost, CostBreakdown, Demand, Design, Node, Problem, SiteRule, Tree};
use crate::{Error, Result};
use arcs::ArcIndex;
pub(crate) use checked::Claim;
pub use checked::{Bound, CheckedDesign};
use prices::tree_costs;
pub use prsolut::check_prsolut;
pub(crate) use prsolut::recover_design;
use rooted::Rooted;
pub(crate) use siting::confirm_siting;

const TOO_COSTLY: Error = Error::Overflow("the design's cost");

/// What a check found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Verdict {
    /// Each thing that is wrong, in words; empty for a valid design.
    pub faults: Vec<String>,
    /// The recomputed cost, unless the trees are too broken to have one.
    pub cost: Option<CostBreakdown>,
}

impl Verdict {
    /// Whether nothing is wrong.
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }

    /// The costs of a valid design, or else its first fault.
    pub(crate) fn into_costs(self) -> std::result::Result<CostBreakdown, String> {
        match (self.faults.into_iter().next(), self.cost) {
            (None, Some(costs)) => Ok(costs),
            (fault, _) => Err(fault.unwrap_or_else(|| "it has no trees".to_owned())),
        }
    }

    pub(crate) fn broken(faults: Vec<String>) -> Self {
        Self { faults, cost: None }
    }
}

/// Verifies that a design's trees use real arcs, serve once every demand that is not left out, and obey every rule, and prices them.
///
/// The flows must balance at every node, so none is taken on trust. A bad design is a [`Verdict`] with faults; only a
/// bad problem is an error.
///
/// ```
/// let network = opnet::generate(&opnet::GenerateOptions::new(60, 240, 10))?;
/// let mut design = opnet::run(&network, &Default::default())?.design;
/// assert_eq!(opnet::check(&network, &design)?.cost.map(|cost| cost.total.0), Some(3568));
///
/// design.interconnect.links.pop();
/// assert!(!opnet::check(&network, &design)?.is_valid());
/// # Ok::<(), opnet::Error>(())
/// ```
pub fn check(problem: &Problem, design: &Design) -> Result<Verdict> {
    problem.validate()?;
    let mut faults = Vec::new();
    let served = bid::served(problem, &design.left_out, &mut faults);
    let Verdict { mut faults, cost } = check_trees(&served, design, faults)?;
    let cost = cost.map(|costs| bid::settle(problem, &served, costs, &mut faults)).transpose()?;
    Ok(Verdict { faults, cost })
}

/// The verdict on trees that must serve every demand, with the investment as its total.
fn check_trees(problem: &Problem, design: &Design, mut faults: Vec<String>) -> Result<Verdict> {
    let arc_index = ArcIndex::new(problem);
    let mut shapes = Vec::new();
    for (level, tree) in design.trees() {
        let ends = tree.links.iter().map(|link| (link.from, link.to));
        let parallels = tree.links.iter().filter_map(|link| Some((link.to, link.parallel?))).collect();
        shapes.extend(
            Rooted::new(&arc_index, level, tree.root, ends)
                .map(|shape| Rooted { parallels, ..shape })
                .map_err(|found| faults.extend(found)),
        );
        for (link, number) in tree.links.iter().filter_map(|link| Some((link, link.parallel?))) {
            if !(1..=arc_index.between(link.from, link.to).count()).contains(&(number as usize)) {
                faults.push(format!(
                    "link {}-{} has no parallel arc {number}",
                    problem.label(link.from),
                    problem.label(link.to)
                ));
            }
        }
    }
    if !faults.is_empty() {
        return Ok(Verdict::broken(faults));
    }
    let flows: Vec<Vec<i128>> =
        shapes.iter().zip(design.trees()).map(|(shape, (_, tree))| flows(shape, tree)).collect();
    let (upper, local) = shapes.split_at(design.upper_trees().count());
    faults = site_faults(problem, upper, local);
    let loads = serve_demands(problem, local, &flows[upper.len()..], &mut faults);
    feed_concentrators(problem, (upper, &flows), local, &loads, &mut faults);
    let has_no_price = |level, flow: i128| flow < 0 || arc_index.cable_price(level, flow).is_none();
    if shapes.iter().zip(&flows).any(|(tree, flows)| flows.iter().any(|&flow| has_no_price(tree.level, flow))) {
        return Ok(Verdict::broken(faults));
    }
    if faults.is_empty() {
        let wrong =
            design.local.iter().zip(local).zip(&loads).filter(|((tree, _), load)| **load != i128::from(tree.load.0));
        faults.extend(wrong.map(|((tree, shape), &load)| {
            let (stated, real) = (amount(problem, tree.load.0.into()), amount(problem, load));
            format!("{} states a load of {stated}, but serves {real}", shape.name(problem))
        }));
    }
    let costs = tree_costs(&arc_index, &shapes, &flows)?;
    let costs = breakdown(problem, local, costs[..upper.len()].iter().sum(), &costs[upper.len()..])?;
    let cost = Some(planning::apply(&arc_index, (&shapes, &flows), &loads, costs, &mut faults)?);
    Ok(Verdict { faults, cost })
}

/// The costs of a design that a solver has made, in which any fault is the solver's.
pub(crate) fn confirm(problem: &Problem, design: &Design) -> Result<CostBreakdown> {
    check(problem, design)?.into_costs().map_err(|fault| Error::Internal(format!("the design is not valid: {fault}")))
}

/// The stated flow into each of a tree's nodes; 0 for the root.
fn flows(shape: &Rooted, tree: &Tree) -> Vec<i128> {
    let into: FxHashMap<Node, Demand> = tree.links.iter().map(|link| (link.to, link.flow)).collect();
    shape.nodes.iter().map(|node| into.get(node).map_or(0, |flow| flow.0.into())).collect()
}

/// A flow in the user's units.
fn amount(problem: &Problem, flow: i128) -> String {
    i64::try_from(flow).map_or_else(|_| flow.to_string(), |flow| problem.scale.show_demand(Demand(flow)).to_string())
}

/// What is wrong with where the trees are rooted.
fn site_faults(problem: &Problem, upper: &[Rooted], local: &[Rooted]) -> Vec<String> {
    let (centre, limit) = (problem.parameters.centre, problem.parameters.max_concentrators);
    let mut faults = Vec::new();
    let mut fault = |node: Node, cause: &str| faults.push(format!("node {} {cause}", problem.label(node)));
    if upper[0].root() != centre {
        fault(upper[0].root(), &format!("is the interconnection's root, but CENT is {}", problem.label(centre)));
    }
    for root in upper[1..].iter().map(Rooted::root).filter(|&root| !problem.is_centre(root)) {
        fault(root, "is a root of the interconnection, but is no centre");
    }
    let (mut joined, mut rooted) = (vec![false; problem.node_count()], vec![false; problem.node_count()]);
    for &node in upper.iter().filter(|tree| tree.nodes.len() > 1).flat_map(|tree| &tree.nodes) {
        if std::mem::replace(&mut joined[node.index()], true) {
            fault(node, "is in two trees of the interconnection");
        }
    }
    problem.centres().for_each(|node| joined[node.index()] = true);
    for root in local.iter().map(Rooted::root) {
        if std::mem::replace(&mut rooted[root.index()], true) {
            fault(root, "is the root of two local trees");
        } else if limit == 0 && !problem.is_centre(root) {
            fault(root, "has a concentrator, but NMED 0 asks for one local tree from CENT");
        } else if !joined[root.index()] {
            fault(root, "has a concentrator that the interconnection does not reach");
        }
    }
    for (&node, site) in &problem.sites {
        match (site.rule, limit > 0 && rooted[node.index()]) {
            (SiteRule::Required, false) => fault(node, "is a required site, but has no concentrator"),
            (SiteRule::Forbidden, true) => fault(node, "is a forbidden site, but has a concentrator"),
            _ => {}
        }
    }
    if limit > 0 && local.len() > limit {
        faults.push(format!("there are {} concentrators, but NMED is {limit}", local.len()));
    }
    if limit == 0 && upper.iter().any(|tree| tree.nodes.len() > 1) {
        faults.push("NMED 0 asks for one level, but there are interconnection links".to_owned());
    }
    faults
}

/// Checks that each demand is left, whole, by one local tree, and gives each tree's load.
fn serve_demands(problem: &Problem, local: &[Rooted], flows: &[Vec<i128>], faults: &mut Vec<String>) -> Vec<i128> {
    let mut served = vec![false; problem.node_count()];
    let mut loads = Vec::new();
    for (shape, flows) in local.iter().zip(flows) {
        let left = shape.left_at_nodes(flows);
        loads.push(-left[0]);
        for (&node, &left) in shape.nodes.iter().zip(&left).skip(1).filter(|(_, left)| **left != 0) {
            let (label, demand) = (problem.label(node), problem.demands[node.index()].0.into());
            if std::mem::replace(&mut served[node.index()], true) && left == demand {
                faults.push(format!("node {label} is served twice"));
            } else if left != demand {
                let (name, left, demand) = (shape.name(problem), amount(problem, left), amount(problem, demand));
                faults.push(format!("the flows of {name} leave {left} at node {label}, whose demand is {demand}"));
            }
        }
    }
    for (root, load) in local.iter().map(Rooted::root).zip(&mut loads) {
        if !std::mem::replace(&mut served[root.index()], true) {
            *load += i128::from(problem.demands[root.index()].0);
        }
    }
    faults.extend(unserved(problem, |node| served[node.index()]));
    loads
}

fn unserved(problem: &Problem, is_served: impl Fn(Node) -> bool) -> Vec<String> {
    let missed = problem.nodes().filter(|&node| problem.demands[node.index()].0 > 0 && !is_served(node));
    missed.map(|node| format!("the demand at node {} is not served", problem.label(node))).collect()
}

/// Checks that the interconnection leaves each concentrator what its load needs, and nothing anywhere else.
fn feed_concentrators(
    problem: &Problem,
    (upper, flows): (&[Rooted], &[Vec<i128>]),
    local: &[Rooted],
    loads: &[i128],
    faults: &mut Vec<String>,
) {
    let needs: FxHashMap<Node, i128> = local.iter().map(Rooted::root).zip(loads.iter().copied()).collect();
    let stops =
        upper.iter().zip(flows).flat_map(|(tree, flows)| tree.nodes.iter().zip(tree.left_at_nodes(flows)).skip(1));
    for (node, left) in stops {
        let need = bid::uplink(problem, needs.get(node).copied().unwrap_or(0));
        if left != need {
            let (label, left, need) = (problem.label(*node), amount(problem, left), amount(problem, need));
            faults.push(format!("the flows of the interconnection leave {left} at node {label}, which needs {need}"));
        }
    }
}

fn breakdown(problem: &Problem, local: &[Rooted], interconnect: i128, local_costs: &[i128]) -> Result<CostBreakdown> {
    let charged = local.iter().filter(|_| problem.parameters.max_concentrators > 0);
    let sites: i128 = charged.map(|tree| i128::from(problem.site_cost(tree.root()).0)).sum();
    let local: i128 = local_costs.iter().sum();
    let dropped = problem.drops.iter().zip(&problem.demands).filter(|(_, demand)| demand.0 > 0);
    let drop_length: i128 = dropped.map(|(drop, _)| i128::from(drop.0)).sum();
    let drops = drop_length.checked_mul(problem.parameters.drop_price.into()).ok_or(TOO_COSTLY)?;
    let cost = |value: i128| i64::try_from(value).map(Cost).map_err(|_| TOO_COSTLY);
    Ok(CostBreakdown {
        sites: cost(sites)?,
        interconnect: cost(interconnect)?,
        local: cost(local)?,
        drops: cost(drops)?,
        total: cost(sites + interconnect + local + drops)?,
        ..CostBreakdown::default()
    })
}
