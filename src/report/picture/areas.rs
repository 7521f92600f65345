//! A colour for each concentrator's area.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::markup::LOCAL;
use super::position::Position;
use crate::graph::{Dijkstra, Streets, UNREACHED};
use crate::model::{Node, Problem, Tree};

/// After Okabe and Ito, and Tol, without the interconnection's vermilion and the concentrators' yellow.
pub(super) const PALETTE: [&str; 8] =
    [LOCAL, "#009e73", "#cc79a7", "#332288", "#56b4e9", "#999933", "#882255", "#117733"];
/// The shading of each centre's district, light enough for any tree to show on it.
pub(super) const SHADES: [&str; 6] = ["#dcecf7", "#fdebcf", "#dff2e3", "#f5e0ee", "#e8e4f7", "#f3f2cf"];
/// About so many spots stand for all the areas together, each of which is compared with every other.
const MOST_SPOTS: usize = 4000;

/// An index into the palette for each tree. It keeps the colour that its root has in `kept`, unless a neighbour has that.
/// Any other gets one that no neighbour has, and of those the one whose nearest use so far is the farthest away.
pub(super) fn colours(
    problem: &Problem,
    trees: &[&Tree],
    positions: &[Position],
    kept: &FxHashMap<Node, u8>,
) -> Vec<u8> {
    let nodes = |tree: &&Tree| {
        let mut nodes: Vec<Node> = tree.links.iter().map(|link| link.to).collect();
        nodes.sort_unstable();
        [tree.root].into_iter().chain(nodes).collect()
    };
    let areas: Vec<Vec<Node>> = trees.iter().map(nodes).collect();
    let (neighbours, each) = (neighbours(problem, &areas), (MOST_SPOTS / areas.len().max(1)).max(1));
    let mut order: Vec<usize> = (0..areas.len()).collect();
    order.sort_by_key(|&area| (!kept.contains_key(&trees[area].root), Reverse(neighbours[area].len())));
    let (mut coloured, mut colours) = (Vec::<(Position, u8)>::new(), vec![None; areas.len()]);
    for area in order {
        let spots = areas[area].iter().step_by(areas[area].len().div_ceil(each)).map(|node| positions[node.index()]);
        let mut nearest = [f64::INFINITY; PALETTE.len()];
        for [x, y] in spots.clone() {
            for &([other_x, other_y], colour) in coloured.iter().rev().take(MOST_SPOTS) {
                let squared = (x - other_x) * (x - other_x) + (y - other_y) * (y - other_y);
                nearest[usize::from(colour)] = nearest[usize::from(colour)].min(squared);
            }
        }
        let merit = |colour: &u8| {
            let is_free = neighbours[area].iter().all(|&other| colours[other] != Some(*colour));
            (is_free, kept.get(&trees[area].root) == Some(colour), nearest[usize::from(*colour)].to_bits())
        };
        let colour = (0..PALETTE.len() as u8).rev().max_by_key(merit).unwrap_or(0);
        coloured.extend(spots.map(|spot| (spot, colour)));
        colours[area] = Some(colour);
    }
    colours.into_iter().flatten().collect()
}

/// Two areas are neighbours if they share a node, or if a street leads from the ground nearest to one into the other's.
fn neighbours(problem: &Problem, areas: &[Vec<Node>]) -> Vec<BTreeSet<usize>> {
    let mut neighbours = vec![BTreeSet::new(); areas.len()];
    if areas.len() < 2 {
        return neighbours;
    }
    let mut join = |one: u32, other: u32| {
        if one != other {
            neighbours[one as usize].insert(other as usize);
            neighbours[other as usize].insert(one as usize);
        }
    };
    // Each node is reached by way of its area.
    let (streets, mut search) = (Streets::of(problem), Dijkstra::new(problem.node_count()));
    for (area, node) in (0..).zip(areas).flat_map(|(area, nodes)| nodes.iter().map(move |it| (area, it.index() as u32)))
    {
        if search.label(node) == 0 { join(area, search.via(node)) } else { search.offer(node, 0, area) }
    }
    while let Some((node, distance)) = search.settle() {
        for (far, arc) in streets.around(Node::from_index(node as usize)) {
            search.offer(far.index() as u32, distance.saturating_add(arc.length.0), search.via(node));
        }
    }
    let ends = problem.arcs.iter().map(|arc| [arc.from, arc.to].map(|end| end.index() as u32));
    ends.filter(|ends| ends.iter().all(|&end| search.label(end) < UNREACHED))
        .for_each(|[a, b]| join(search.via(a), search.via(b)));
    neighbours
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Arc, Demand, Length};

    /// Positions are no help here, as all are the same.
    #[test]
    fn areas_that_a_street_joins_differ_in_colour() {
        let node = Node::from_index;
        let across = (0..100).filter(|at| at % 10 < 9).map(|at| (at, at + 1));
        let arcs = across.chain((0..90).map(|at| (at, at + 10))).map(|(a, b)| Arc::new(node(a), node(b), Length(1)));
        let problem = Problem::new(Default::default(), vec![Demand(1); 100], arcs.collect());
        let trees: Vec<Tree> = (0..100).map(|at| Tree::new(node(at), Demand(1), Vec::new())).collect();
        let kept = FxHashMap::from_iter([(node(0), 5), (node(1), 5)]);
        let colours = colours(&problem, &Vec::from_iter(&trees), &[[0.0; 2]; 100], &kept);
        assert!(problem.arcs.iter().all(|arc| colours[arc.from.index()] != colours[arc.to.index()]));
        assert!(colours[..2].contains(&5));
    }
}
