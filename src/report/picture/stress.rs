//! Positions for a connected graph whose distances on paper follow those along its streets.
//!
//! Pivot MDS (Brandes and Pich) gives the start, and the sparse stress model (Ortmann, Klimenta and Brandes) refines it.
//! Only sums, products, quotients and square roots are used, so every platform gives the same picture.

use super::position::{Position, scattered};
use crate::graph::Dijkstra;

/// Nodes × pivots, which bounds the memory.
const MOST_TERMS: usize = 1_500_000;
/// Nodes × pivots × rounds, which bounds the time.
const MOST_WORK: usize = 80_000_000;
const POWER_ITERATIONS: usize = 100;

/// For each node, its neighbours and their positive distances.
pub(super) type Graph = [Vec<(u32, f32)>];

pub(super) fn positions(graph: &Graph) -> Vec<Position> {
    let count = graph.len();
    if count <= 2 {
        return (0..count)
            .map(|node| [graph[node].first().map_or(0.0, |arc| f64::from(arc.1)) * node as f64, 0.0])
            .collect();
    }
    let pivots = Pivots::spread(graph, (MOST_TERMS / count).clamp(12, 120).min(count));
    let mut positions = pivots.classical_scaling();
    let weights = pivots.weights();
    for _ in 0..(MOST_WORK / weights.len()).clamp(4, 200) {
        for node in 0..count {
            let near = graph[node].iter().map(|&(other, length)| (other as usize, length, 1.0 / (length * length)));
            let far = pivots.row(node).zip(&weights[node * pivots.nodes.len()..]).map(|((at, d), &w)| (at, d, w));
            positions[node] = least_stress(node, near.chain(far), &positions);
        }
    }
    positions
}

/// Where `node` best keeps its distance from the others, each given with that distance and its weight.
fn least_stress(node: usize, terms: impl Iterator<Item = (usize, f32, f32)>, positions: &[Position]) -> Position {
    let here = positions[node];
    let (mut x, mut y, mut total) = (0.0, 0.0, 0.0);
    for (other, distance, weight) in terms {
        let (there, weight) = (positions[other], f64::from(weight));
        let (dx, dy) = (here[0] - there[0], here[1] - there[1]);
        let stretch = f64::from(distance) / (dx * dx + dy * dy + 1e-18).sqrt();
        x += weight * (there[0] + stretch * dx);
        y += weight * (there[1] + stretch * dy);
        total += weight;
    }
    if total > 0.0 { [x / total, y / total] } else { here }
}

struct Pivots {
    nodes: Vec<usize>,
    /// A row for each node, with its distance from every pivot.
    distances: Vec<f32>,
}

impl Pivots {
    /// Each pivot is the node farthest from those before it.
    fn spread(graph: &Graph, count: usize) -> Self {
        let mut pivots = Self { nodes: Vec::new(), distances: vec![0.0; graph.len() * count] };
        let mut nearest = vec![f32::INFINITY; graph.len()];
        for column in 0..count {
            let farthest = (0..graph.len()).min_by(|&a, &b| nearest[b].total_cmp(&nearest[a])).unwrap_or(0);
            pivots.nodes.push(farthest);
            for (node, distance) in distances_from(graph, farthest).into_iter().enumerate() {
                pivots.distances[node * count + column] = distance;
                nearest[node] = nearest[node].min(distance);
            }
        }
        pivots
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.distances.chunks_exact(self.nodes.len())
    }

    fn row(&self, node: usize) -> impl Iterator<Item = (usize, f32)> {
        self.nodes.iter().copied().zip(self.distances[node * self.nodes.len()..].iter().copied())
    }

    /// A pivot pulls for all those nodes of its region that are nearer to it than to the node being moved.
    fn weights(&self) -> Vec<f32> {
        let mut regions = vec![Vec::new(); self.nodes.len()];
        for row in self.rows() {
            let nearest = (0..row.len()).min_by(|&a, &b| row[a].total_cmp(&row[b])).unwrap_or(0);
            regions[nearest].push(row[nearest]);
        }
        regions.iter_mut().for_each(|region| region.sort_by(f32::total_cmp));
        let weight = |(&distance, region): (&f32, &Vec<f32>)| {
            let stands_for = region.partition_point(|&member| member <= distance / 2.0) as f32;
            if distance > 0.0 { stands_for / (distance * distance) } else { 0.0 }
        };
        self.rows().flat_map(|row| row.iter().zip(&regions).map(weight)).collect()
    }

    /// The two main axes of the doubly centred squared distances, at the scale of the distances.
    fn classical_scaling(&self) -> Vec<Position> {
        let (width, count) = (self.nodes.len(), self.rows().len());
        let square = |distance: f32| f64::from(distance) * f64::from(distance);
        let means: Vec<f64> =
            (0..width).map(|column| self.rows().map(|row| square(row[column])).sum::<f64>() / count as f64).collect();
        let centred = |row: &[f32]| {
            let shifted: Vec<f64> = row.iter().zip(&means).map(|(&distance, mean)| square(distance) - mean).collect();
            let mean = shifted.iter().sum::<f64>() / width as f64;
            shifted.into_iter().map(|value| value - mean).collect::<Vec<f64>>()
        };
        let mut gram = vec![vec![0.0; width]; width];
        for row in self.rows().map(centred) {
            for (sums, factor) in gram.iter_mut().zip(&row) {
                sums.iter_mut().zip(&row).for_each(|(sum, value)| *sum += factor * value);
            }
        }
        let first = main_axis(&gram, &vec![0.0; width], 0);
        let second = main_axis(&gram, &first, 1);
        let raw: Vec<Position> = self.rows().map(centred).map(|row| [dot(&row, &first), dot(&row, &second)]).collect();

        let apart = |a: Position, b: Position| ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])).sqrt();
        let drawn: f64 = raw.iter().map(|&position| apart(position, raw[self.nodes[0]])).sum();
        let real: f64 = self.rows().map(|row| f64::from(row[0])).sum();
        let scale = if drawn > 0.0 { real / drawn } else { 0.0 };
        // Twin nodes would start on one spot, and so never part.
        let nudged = |(node, [x, y]): (usize, Position)| {
            let [dx, dy] = scattered(node);
            [x * scale + dx / 20.0, y * scale + dy / 20.0]
        };
        raw.into_iter().enumerate().map(nudged).collect()
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The leading eigenvector at right angles to `other`, by power iteration.
fn main_axis(matrix: &[Vec<f64>], other: &[f64], start: usize) -> Vec<f64> {
    let mut axis: Vec<f64> = (0..matrix.len()).map(|index| scattered(index)[start]).collect();
    for _ in 0..POWER_ITERATIONS {
        axis = matrix.iter().map(|row| dot(row, &axis)).collect();
        let shared = dot(&axis, other);
        axis.iter_mut().zip(other).for_each(|(value, other)| *value -= shared * other);
        let size = dot(&axis, &axis).sqrt().max(f64::MIN_POSITIVE);
        axis.iter_mut().for_each(|value| *value /= size);
    }
    axis
}

fn distances_from(graph: &Graph, source: usize) -> Vec<f32> {
    // Floats that are not negative sort as their bits do, so the bits can be the labels.
    let distance = |label: i64| u32::try_from(label).map_or(f32::INFINITY, f32::from_bits);
    let mut search = Dijkstra::new(graph.len());
    search.offer(source as u32, 0, 0);
    while let Some((node, label)) = search.settle() {
        for &(next, length) in &graph[node as usize] {
            search.offer(next, (distance(label) + length).to_bits().into(), node);
        }
    }
    search.into_labels().into_iter().map(distance).collect()
}
