//! The labels and queue of Dijkstra's algorithm, reusable at a cost proportional to the last search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) const UNREACHED: i64 = i64::MAX;

pub(super) struct Frontier {
    labels: Vec<i64>,
    arcs: Vec<u32>,
    touched: Vec<u32>,
    /// Label and node in one number, which compares without branching.
    queue: BinaryHeap<Reverse<i128>>,
}

impl Frontier {
    pub fn new(node_count: usize) -> Self {
        Self {
            labels: vec![UNREACHED; node_count],
            arcs: vec![0; node_count],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    pub fn clear(&mut self) {
        for node in self.touched.drain(..) {
            self.labels[node as usize] = UNREACHED;
        }
        self.queue.clear();
    }

    /// Records a way to `node` over `arc`, if it is the shortest so far.
    #[inline]
    pub fn offer(&mut self, node: u32, label: i64, arc: u32) {
        let known = &mut self.labels[node as usize];
        if label < *known {
            if *known == UNREACHED {
                self.touched.push(node);
            }
            *known = label;
            self.arcs[node as usize] = arc;
            self.queue.push(Reverse(i128::from(label) << 64 | i128::from(node)));
        }
    }

    /// The nearest node not yet settled, and its label.
    #[inline]
    pub fn settle(&mut self) -> Option<(u32, i64)> {
        while let Some(Reverse(key)) = self.queue.pop() {
            let (node, label) = (key as u32, (key >> 64) as i64);
            if self.labels[node as usize] == label {
                return Some((node, label));
            }
        }
        None
    }

    pub fn label(&self, node: u32) -> i64 {
        self.labels[node as usize]
    }

    /// The arc by which a labelled node was reached.
    pub fn arc(&self, node: u32) -> u32 {
        self.arcs[node as usize]
    }

    /// The nodes that have a label.
    pub fn touched(&self) -> &[u32] {
        &self.touched
    }

    pub fn into_labels(self) -> Vec<i64> {
        self.labels
    }
}
