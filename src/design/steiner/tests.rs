//! Each reduction and bound against brute force, on graphs with many ties and on graphs with few.

use fastrand::Rng;

use super::ascent::{Dual, Surcharges};
use super::distance::{self, Distances};
use super::exclusion::Twig;
use super::graph::{FAR, Graph, Link, Tree};
use super::relaxation::{Prices, Relaxation};
use super::search::Search;
use super::subproblem::Subproblem;
use super::tuning::{DEEP, HUB, Thoroughness};
use super::{blocks, branching, degree, heuristic, inclusion, reduce};
use crate::limits::{Limits, Watch};

fn watch() -> Watch {
    let mut limits = Limits::default();
    limits.time = None;
    Watch::start(&limits)
}

/// The cheapest of the spanning trees on the terminals and each set of other nodes. It shares no code with the search.
fn brute_force(graph: &Graph) -> Option<Tree> {
    let optional: Vec<u32> = graph.nodes().filter(|&node| !graph.is_terminal(node)).collect();
    let mut edges: Vec<u32> = graph.edges().collect();
    edges.sort_by_key(|&edge| graph.edge(edge).cost);
    let spanning = |set: u32| {
        let mut pieces: Vec<_> = graph.nodes().map(|node| graph.is_terminal(node).then_some(node)).collect();
        (0..optional.len())
            .filter(|at| set >> at & 1 == 1)
            .for_each(|at| pieces[optional[at] as usize] = Some(optional[at]));
        let mut tree = Tree::default();
        for &edge in &edges {
            let [a, b] = graph.edge(edge).ends.map(|end| pieces[end as usize]);
            if a.is_some() && b.is_some() && a != b {
                pieces.iter_mut().filter(|piece| **piece == a).for_each(|piece| *piece = b);
                tree.cost += graph.edge(edge).cost;
                tree.edges.push(edge);
            }
        }
        (tree.edges.len() + 1 == pieces.iter().flatten().count()).then_some(tree)
    };
    (0..1 << optional.len()).filter_map(spanning).min_by_key(|tree| tree.cost)
}

/// A connected graph with loops and parallel edges. In some the terminals are far from the rest, and in some they are
/// joined only to the rest, which makes the relaxation weak.
fn random_graph(seed: u64, least_cost: i64) -> Graph {
    let random = &mut Rng::with_seed(seed);
    let (optional, terminals) = (random.u32(3..9), random.u32(2..8));
    let (count, is_covering) = (optional + terminals, seed.is_multiple_of(3));
    let mut ends: Vec<_> =
        (1..count).map(|to| [random.u32(..if is_covering { to.min(optional) } else { to }), to]).collect();
    for _ in 0..random.u32(count / 2..3 * count) {
        ends.push([random.u32(..if is_covering { optional } else { count }), random.u32(..count)]);
    }
    let (base, spread, drop) =
        [(0, 3, 0), (0, 100, 0), (20, 3, 20), (0, 10, 30), (1 << 48, 1 << 46, 0)][random.u32(..5) as usize];
    let cost = |ends: [u32; 2]| base + random.i64(least_cost..=spread) + if ends[1] >= optional { drop } else { 0 };
    let costs: Vec<i64> = ends.iter().copied().map(cost).collect();
    Graph::new((0..count).map(|node| node >= optional).collect(), ends.into_iter().zip(costs))
}

fn copy(graph: &Graph) -> Graph {
    let edges = graph.edges().map(|edge| (graph.edge(edge).ends, graph.edge(edge).cost));
    Graph::new(graph.nodes().map(|node| graph.is_terminal(node)).collect(), edges)
}

/// Graphs that the degree tests leave something of, each as if it were given, and with its optimum.
fn hard_graphs() -> impl Iterator<Item = (Graph, i64)> {
    (0..1500).filter_map(|seed| {
        let mut graph = random_graph(seed, 1);
        degree::simplify(&mut graph);
        let graph = (graph.terminal_count() > 1).then(|| copy(&graph))?;
        let optimum = brute_force(&graph)?.cost;
        Some((graph, optimum))
    })
}

/// The reduced graph has the same optimum, and its cheapest tree unfolds to one of the graph given.
#[track_caller]
fn assert_keeps(given: &Graph, reduced: &Graph, optimum: i64) {
    let tree = reduced.unfold(&brute_force(reduced).unwrap());
    let real = heuristic::tidy(given, &tree);
    assert_eq!((tree.cost, real.cost), (optimum, optimum));
    let reached = heuristic::orient(given, &real, given.terminals().next().unwrap()).1;
    assert!(given.terminals().all(|terminal| reached.contains(&terminal)));
}

/// Holds a reduction against brute force, and adds up what it returns.
#[track_caller]
fn sum_over_graphs(mut reduce: impl FnMut(&mut Graph, i64) -> usize) -> usize {
    let reduced = |(given, optimum): (Graph, i64)| {
        let mut graph = given.clone();
        let count = reduce(&mut graph, optimum);
        assert_keeps(&given, &graph, optimum);
        count
    };
    hard_graphs().map(reduced).sum()
}

fn ascended(graph: &Graph, root: u32) -> Dual {
    let mut dual = Dual::new(graph, root);
    dual.ascend(graph, &watch(), &mut |_, _, _| {});
    dual
}

#[test]
fn free_edges_and_the_degree_tests_keep_the_optimum() {
    // Free edges; non-terminals with one edge and with two; terminals with one edge and with a terminal nearest.
    let mut counts = [0; 5];
    for given in (0..1000).map(|seed| random_graph(seed, 0)) {
        let mut graph = given.clone();
        degree::contract_free_edges(&mut graph);
        assert!(graph.edges().all(|edge| graph.edge(edge).cost > 0));
        counts[0] += usize::from(graph.edge_count() < given.edge_count());
        let rule = |graph: &Graph, node: u32| match (graph.is_terminal(node), graph.links(node)) {
            (false, links) => (1..=2).contains(&links.len()).then_some(links.len()),
            (true, [_]) => Some(3),
            (true, links) => {
                links.iter().min_by_key(|link| link.cost).and_then(|link| graph.is_terminal(link.to).then_some(4))
            }
        };
        graph.nodes().filter_map(|node| rule(&graph, node)).for_each(|rule| counts[rule] += 1);
        assert!(degree::simplify(&mut graph));
        assert_keeps(&given, &graph, brute_force(&given).unwrap().cost);
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn a_free_edge_beside_the_tree_does_not_draw_it_aside() {
    let edges = [([0, 1], 5), ([0, 2], 3), ([2, 3], 0), ([3, 1], 3)];
    let given = Graph::new(vec![true, true, false, false], edges.into_iter());
    let mut graph = given.clone();
    degree::contract_free_edges(&mut graph);
    assert_keeps(&given, &graph, 5);
}

#[test]
fn parallel_edges_between_hubs_are_merged_in_the_end() {
    let count = 3 * HUB as u32;
    let spokes = (2..count).flat_map(|node| [([0, node], i64::from(node % 7 + 1)), ([1, node], 5)]);
    let mut graph = Graph::new((0..count).map(|node| node < 2).collect(), spokes);
    assert!(degree::simplify(&mut graph));
    assert_eq!((graph.offset, graph.unfold(&Tree::default()).edges.len()), (6, 2));
}

#[test]
fn discounting_leaves_keeps_the_optimum() {
    let count = sum_over_graphs(|graph, _| inclusion::discount_leaves(graph, &watch()));
    assert!(count > 500, "{count}");
}

#[test]
fn short_links_are_in_a_cheapest_tree() {
    let random = &mut Rng::with_seed(0);
    let count = sum_over_graphs(|graph, _| {
        let distances = Distances::new(graph, distance::weights(graph, random), 4, &watch()).unwrap();
        let links = inclusion::short_links(graph, &distances);
        reduce::contract(graph, &links);
        links.len()
    });
    assert!(count > 100, "{count}");
}

#[test]
fn special_distances_are_never_too_short_and_mostly_exact() {
    let (mut exact, mut pairs) = (0, 0);
    for (graph, _) in hard_graphs() {
        let count = graph.node_count();
        let mut least = vec![vec![FAR; count]; count];
        for node in graph.nodes() {
            graph.links(node).iter().for_each(|link| least[node as usize][link.to as usize] = link.cost);
        }
        // Floyd and Warshall's recursion: first for the legs, and then for the walks of several.
        for via in graph.nodes().filter(|&node| !graph.is_terminal(node)).chain(graph.terminals()) {
            for (a, b) in (0..count * count).map(|pair| (pair / count, pair % count)) {
                let (first, second) = (least[a][via as usize], least[via as usize][b]);
                least[a][b] = least[a][b].min(if graph.is_terminal(via) { first.max(second) } else { first + second });
            }
        }
        let costs = graph.edges().map(|edge| graph.edge(edge).cost).collect();
        let mut distances = Distances::new(&graph, costs, 4, &watch()).unwrap();
        for (a, b) in graph.nodes().flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (found, least) = (distances.between(&graph, a, b), least[a as usize][b as usize]);
            assert!(found >= least);
            (exact, pairs) = (exact + usize::from(found == least), pairs + 1);
        }
    }
    assert!(10 * exact > 9 * pairs, "{exact} {pairs}");
}

#[test]
fn each_way_to_refute_a_twig_spares_the_lightest_tree() {
    let (random, watch) = (&mut Rng::with_seed(0), &watch());
    // Edges by distance, by duals, by going on, and by going on with duals; forks by their span alone.
    let mut counts = [0; 5];
    for (graph, optimum) in hard_graphs() {
        let weights = distance::weights(&graph, random);
        let weighted = graph.edges().map(|edge| (graph.edge(edge).ends, weights[edge as usize]));
        let terminal = graph.nodes().map(|node| graph.is_terminal(node)).collect();
        let lightest = brute_force(&Graph::new(terminal, weighted)).unwrap().edges;
        let surcharges = |root| Surcharges::new(&graph, ascended(&graph, root), optimum + 1, watch).unwrap();
        let duals: Vec<_> = graph.terminals().take(2).map(surcharges).collect();
        let mut distances = Distances::new(&graph, weights, 8, watch).unwrap();
        let mut is_refuted = vec![false; 2 * graph.edge_numbers()];
        for (way, (depth, roots)) in [(0, 0), (0, 1), (4, 0), (4, 2)].into_iter().enumerate() {
            let mut twig = Twig::new(&mut distances, &duals[..roots], Thoroughness { depth, ..DEEP });
            for node in graph.nodes() {
                let links = graph.links(node);
                for &link in links.iter().filter(|&&link| twig.excludes_edge(&graph, node, link)) {
                    assert!(!lightest.contains(&link.edge()));
                    counts[way] += usize::from(!std::mem::replace(&mut is_refuted[link.arc as usize], true));
                }
                let star: Vec<Link> = links.iter().copied().filter(|link| lightest.contains(&link.edge())).collect();
                assert!(graph.is_terminal(node) || star.is_empty() || !twig.excludes_star(&graph, node, star));
            }
        }
        for node in graph.nodes().filter(|&node| !graph.is_terminal(node)) {
            let &[a, b, c, ..] = graph.links(node) else { continue };
            let mut is_far =
                |from: u32, to: Link| distances.between(&graph, from, to.to) >= distances.weights[to.edge() as usize];
            let has_no_shortcut = [a, b, c]
                .iter()
                .all(|&to| [node, a.to, b.to, c.to].iter().all(|&from| from == to.to || is_far(from, to)));
            let mut twig = Twig::new(&mut distances, &[], Thoroughness { depth: 0, ..DEEP });
            counts[4] += usize::from(has_no_shortcut && twig.excludes_star(&graph, node, [a, b, c]));
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn deeper_twigs_and_duals_each_exclude_more_and_keep_the_optimum() {
    let edges_left = |depth: u32, roots: usize| {
        let (random, watch) = (&mut Rng::with_seed(0), &watch());
        sum_over_graphs(|graph, optimum| {
            let surcharges = |root| Surcharges::new(graph, ascended(graph, root), optimum + 1, watch).unwrap();
            let duals: Vec<_> = graph.terminals().take(roots).map(surcharges).collect();
            reduce::pass(graph, &duals, Thoroughness { depth, ..DEEP }, random, watch);
            graph.edge_count()
        })
    };
    let left = [sum_over_graphs(|graph, _| graph.edge_count()), edges_left(0, 0), edges_left(4, 0), edges_left(4, 2)];
    assert!(left.is_sorted_by(|more, fewer| *more > fewer + 200), "{left:?}");
}

#[test]
fn replacing_nodes_keeps_the_optimum() {
    let random = &mut Rng::with_seed(1);
    let count = sum_over_graphs(|graph, _| {
        let numbers = graph.edge_numbers();
        reduce::pass(graph, &[], DEEP, random, &watch());
        // With nothing contracted, only a replacement makes a new edge.
        usize::from(graph.offset == 0 && graph.edge_numbers() > numbers)
    });
    assert!(count > 20, "{count}");
}

#[test]
fn blocks_are_solved_apart() {
    let (watch, graphs) = (watch(), hard_graphs().filter(|(graph, _)| graph.node_count() < 8).collect::<Vec<_>>());
    let mut contracted = 0;
    for (seed, [(a, _), (b, _)]) in (0..).zip(graphs.as_chunks().0) {
        // The first node of one is some node of the other, and now and then it has no other terminal.
        let shifted =
            |node: u32| if node == 0 { seed % a.node_count() as u32 } else { node + a.node_count() as u32 - 1 };
        let terminal = a.nodes().map(|node| a.is_terminal(node));
        let terminal = terminal.chain(b.nodes().skip(1).map(|node| b.is_terminal(node) && seed % 5 > 0));
        let edges = a.edges().map(|edge| (a.edge(edge).ends, a.edge(edge).cost));
        let edges = edges.chain(b.edges().map(|edge| (b.edge(edge).ends.map(shifted), b.edge(edge).cost)));
        let given = Graph::new(terminal.collect(), edges);
        let mut graph = given.clone();
        graph.compact();
        blocks::solve_all_but_the_largest(&mut graph, &mut Search::new(branching::solve, &watch, None, u64::MAX));
        contracted += usize::from(graph.offset > 0);
        assert_keeps(&given, &graph, brute_force(&given).unwrap().cost);
    }
    assert!(contracted > 50, "{contracted}");
}

#[test]
fn the_relaxation_gains_on_the_ascent_and_neither_passes_the_optimum() {
    let (random, watch, mut tight, mut gained) = (&mut Rng::with_seed(0), watch(), 0, 0);
    for (mut graph, optimum) in hard_graphs() {
        graph.rename(0);
        let first = ascended(&graph, 0).bound(&graph);
        let mut relaxation = Relaxation::new(&graph, Prices::new(), &watch);
        (0..10).for_each(|_| relaxation.step(random));
        let (second, prices) = (relaxation.dual().bound(&graph), relaxation.finish().1);
        assert!(first <= optimum && second <= optimum);
        tight += usize::from(first == optimum);
        gained += usize::from(second > first);
        // The prices outlast a change of the graph.
        graph.contract(random.u32(..graph.edge_count() as u32));
        if degree::simplify(&mut graph) && graph.terminal_count() > 1 {
            let bound = Relaxation::new(&graph, prices, &watch).dual().bound(&graph);
            assert!(bound <= graph.offset + brute_force(&graph).unwrap().cost);
        }
    }
    assert!(tight > 500 && gained > 10, "{tight} {gained}");
}

#[test]
fn splitting_loses_no_tree_with_either_bound() {
    let (watch, mut splits) = (watch(), 0);
    for (at, (graph, optimum)) in hard_graphs().enumerate() {
        let mut search = Search::new(branching::solve, &watch, None, u64::MAX);
        let mut root = Subproblem::new(graph, false);
        root.graph.rename(0);
        let mut open = vec![if at % 2 == 0 { root.relaxed() } else { root }];
        // Small graphs never stall, so these are split at once.
        while let Some(mut subproblem) = open.pop() {
            if subproblem.depth < 2 || subproblem.round(&mut search) {
                open.extend(subproblem.split(&mut search));
                splits += 1;
            }
        }
        assert_eq!(search.best.cost, optimum);
    }
    assert!(splits > 1000, "{splits}");
}
