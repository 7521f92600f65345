//! All shortest distances by Bellman-Ford on whole rows, which the processor does many cells at a time.
//!
//! It is several times as fast as a search from each node where shortest paths have few arcs.

use super::{Adjacency, Streets, pieces};
use crate::model::{Length, Matrix, Node};

/// Twice this still fits an i32.
const FAR: i32 = (1 << 30) - 1;
/// By now a search from each node would have been about as fast.
const MAX_SWEEPS: u32 = 24;

/// The distances, unless they are too long for 32 bits or take too many sweeps to settle.
pub(super) fn distances(streets: &Streets<'_>, adjacency: &Adjacency) -> Option<Matrix<Length>> {
    let count = adjacency.node_count();
    let longest_at = |node| adjacency.around(Node::from_index(node)).iter().map(|(_, length)| length.0).max();
    if (0..count).filter_map(longest_at).fold(0, i64::saturating_add) >= FAR.into() {
        return None;
    }
    // The rows and the matrix are held together for a moment, which a search from each node does not need.
    crate::support::memory::admit_items("the distances", count * count, size_of::<i32>() + size_of::<Length>()).ok()?;
    let mut rows = vec![vec![FAR; count]; count];
    for (node, row) in rows.iter_mut().enumerate() {
        row[node] = 0;
    }
    // Sweeping outwards and back in this order carries a distance along many arcs at once.
    let mut order: Vec<usize> = pieces(streets).into_iter().flatten().map(Node::index).collect();
    // When each row last changed, and when it last took in its neighbours' rows.
    let (mut changed, mut refreshed, mut clock) = (vec![1_u32; count], vec![0_u32; count], 1);
    for _ in 0..MAX_SWEEPS {
        order.reverse();
        let began = clock;
        for &node in &order {
            clock += 1;
            let mut row = std::mem::take(&mut rows[node]);
            for &(far, length) in adjacency.around(Node::from_index(node)) {
                // An arc that is longer than a known path between its ends is on no shortest path.
                let useful = changed[far.index()] > refreshed[node] && length.0 <= row[far.index()].into();
                if useful && relax(&mut row, &rows[far.index()], length.0 as i32) {
                    changed[node] = clock;
                }
            }
            (rows[node], refreshed[node]) = (row, clock);
        }
        if changed.iter().all(|&time| time <= began) {
            let length = |distance: i32| if distance == FAR { Length::NO_ARC } else { Length(distance.into()) };
            let mut cells = Vec::with_capacity(count * count);
            rows.into_iter().for_each(|row| cells.extend(row.into_iter().map(length)));
            return Matrix::from_cells(count, cells);
        }
    }
    None
}

/// Lowers `row` by way of a neighbour's, and says whether anything changed.
fn relax(row: &mut [i32], neighbours: &[i32], length: i32) -> bool {
    let mut changes = 0;
    for (distance, onward) in row.iter_mut().zip(neighbours) {
        let difference = onward + length - *distance;
        let saving = difference & (difference >> 31);
        *distance += saving;
        changes |= saving;
    }
    changes != 0
}
