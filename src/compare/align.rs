//! Pairs the items of two lists: by their names, or in order and around whatever was inserted.
//!
//! Lines that occur once on each side are anchors, as in patience diff. Between anchors, the cheapest pairing is found
//! within a band around the diagonal. So the work grows with the lines, and never with their square.

use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sketch::{LONE, Sketch};

/// An item of each side, or of one alone.
pub(super) type Pair = [Option<usize>; 2];

/// A gap is searched whole if that takes no more than so many cells for each of its lines.
const CELLS_PER_LINE: usize = 32;
pub(super) const BAND: usize = 24;
/// A band grows by the difference in length, up to this.
const WIDENING: usize = 200;
const MAX_DEPTH: usize = 4;

/// In the order of `a`, with what only `b` has at the end. A name that repeats is paired in turn.
pub(super) fn by_name<K: Hash + Eq>(a: impl IntoIterator<Item = K>, b: impl IntoIterator<Item = K>) -> Vec<Pair> {
    let mut unpaired = FxHashMap::<K, VecDeque<usize>>::default();
    b.into_iter().enumerate().for_each(|(index, name)| unpaired.entry(name).or_default().push_back(index));
    let partner = |(index, name): (usize, K)| [Some(index), unpaired.get_mut(&name).and_then(VecDeque::pop_front)];
    let mut pairs: Vec<Pair> = a.into_iter().enumerate().map(partner).collect();
    let mut rest: Vec<usize> = unpaired.into_values().flatten().collect();
    rest.sort_unstable();
    pairs.extend(rest.into_iter().map(|index| [None, Some(index)]));
    pairs
}

/// By position if the lists are as long as each other, and otherwise by what their items' texts look like.
pub(super) fn in_order<T: AsRef<str>>(lengths: [usize; 2], text: impl Fn(usize, usize) -> T) -> Vec<Pair> {
    if lengths[0] == lengths[1] {
        return (0..lengths[0]).map(|index| [Some(index); 2]).collect();
    }
    let sketches = |side: usize| (0..lengths[side]).map(|index| Sketch::of_text(text(side, index).as_ref())).collect();
    let [a, b]: [Vec<Sketch>; 2] = [sketches(0), sketches(1)];
    Alignment::new(&a, &b).pairs
}

pub(super) struct Alignment<'s> {
    sides: [&'s [Sketch]; 2],
    pub(super) pairs: Vec<Pair>,
    /// The lines of the first side that are anchors.
    is_anchor: Vec<bool>,
}

type Gap = [Range<usize>; 2];

impl<'s> Alignment<'s> {
    pub(super) fn new(a: &'s [Sketch], b: &'s [Sketch]) -> Self {
        let mut alignment = Self { sides: [a, b], pairs: Vec::new(), is_anchor: vec![false; a.len()] };
        alignment.fill([0..a.len(), 0..b.len()], 0);
        alignment
    }

    /// Whether two lines are paired because they are alike, and not for want of anything better.
    pub(super) fn is_sound(&self, [a, b]: Pair) -> bool {
        a.zip(b).is_some_and(|(a, b)| self.is_anchor[a] || self.sides[0][a].close == self.sides[1][b].close)
    }

    fn fill(&mut self, gap: Gap, depth: usize) {
        let ([a, b], [rows, columns]) = (self.parts(&gap), [gap[0].len(), gap[1].len()]);
        if rows * columns <= CELLS_PER_LINE * (rows + columns) {
            return self.search(&gap, columns);
        }
        let keys: [fn(&Sketch) -> u64; 2] = [|it| it.close, |it| it.frame];
        for key in keys.into_iter().filter(|_| depth < MAX_DEPTH) {
            let anchors = chain(unique_pairs(a, b, key));
            if !anchors.is_empty() {
                return self.fill_around(gap, &anchors, depth + 1);
            }
        }
        let known: FxHashSet<u64> = a.iter().map(keys[0]).collect();
        let (has_common, before) = (b.iter().any(|it| known.contains(&it.close)), self.pairs.len());
        self.search(&gap, if has_common { BAND + rows.abs_diff(columns).min(WIDENING) } else { 1 });

        // Where all lines repeat and the band is too narrow, each is paired with its like in turn.
        let sound = self.pairs[before..].iter().filter(|&&pair| self.is_sound(pair)).count();
        if has_common && depth < MAX_DEPTH && 2 * sound < rows.min(columns) {
            let in_turn = by_name(a.iter().map(keys[0]), b.iter().map(keys[0]));
            let anchors = chain(in_turn.into_iter().filter_map(|[a, b]| a.zip(b)).collect());
            if 2 * anchors.len() > rows.min(columns) {
                self.pairs.truncate(before);
                self.fill_around(gap, &anchors, MAX_DEPTH);
            }
        }
    }

    fn parts(&self, [a, b]: &Gap) -> [&'s [Sketch]; 2] {
        [&self.sides[0][a.clone()], &self.sides[1][b.clone()]]
    }

    fn fill_around(&mut self, gap: Gap, anchors: &[(usize, usize)], depth: usize) {
        let (mut a, mut b) = (gap[0].start, gap[1].start);
        for (next_a, next_b) in anchors.iter().map(|anchor| (gap[0].start + anchor.0, gap[1].start + anchor.1)) {
            self.fill([a..next_a, b..next_b], depth);
            self.pairs.push([Some(next_a), Some(next_b)]);
            self.is_anchor[next_a] = true;
            (a, b) = (next_a + 1, next_b + 1);
        }
        self.fill([a..gap[0].end, b..gap[1].end], depth);
    }

    fn search(&mut self, gap: &Gap, band: usize) {
        let [a, b] = self.parts(gap);
        let found = cheapest([a.len(), b.len()], band, |row, column| a[row].distance(&b[column]));
        self.pairs.extend(found.into_iter().map(|pair| [0, 1].map(|side| pair[side].map(|it| gap[side].start + it))));
    }
}

/// The places of each key that occurs once on each side, in the order of `a`.
fn unique_pairs(a: &[Sketch], b: &[Sketch], key: fn(&Sketch) -> u64) -> Vec<(usize, usize)> {
    let mut seen = FxHashMap::<u64, ([usize; 2], usize)>::with_capacity_and_hasher(a.len(), Default::default());
    a.iter().for_each(|line| seen.entry(key(line)).or_default().0[0] += 1);
    for (index, line) in b.iter().enumerate() {
        seen.entry(key(line)).and_modify(|(counts, place)| (counts[1], *place) = (counts[1] + 1, index));
    }
    let partner =
        |(index, line)| Some(seen[&key(line)]).filter(|found| found.0 == [1, 1]).map(|found| (index, found.1));
    let are_close = |own: usize, other: usize| a.get(own).zip(b.get(other)).is_some_and(|(a, b)| a.close == b.close);
    let is_telling = |&(own, other): &(usize, usize)| {
        !a[own].is_one_real() || are_close(own + 1, other + 1) || are_close(own.wrapping_sub(1), other.wrapping_sub(1))
    };
    a.iter().enumerate().filter_map(partner).filter(is_telling).collect()
}

/// The longest series of these pairs that rises on both sides. One whose shift no neighbour shares is taken for chance.
fn chain(pairs: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let (mut tails, mut before) = (Vec::<usize>::new(), Vec::with_capacity(pairs.len()));
    for (index, pair) in pairs.iter().enumerate() {
        let length = tails.partition_point(|&tail| pairs[tail].1 < pair.1);
        before.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        match tails.get_mut(length) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let mut series: Vec<_> =
        std::iter::successors(tails.last().copied(), |&at| before[at]).map(|at| pairs[at]).collect();
    series.reverse();
    let shift = |at: usize| series.get(at).map(|(a, b)| b.wrapping_sub(*a));
    let is_backed = |&at: &usize| shift(at) == shift(at + 1) || shift(at) == shift(at.wrapping_sub(1));
    (0..series.len()).filter(is_backed).map(|at| series[at]).collect()
}

/// The cheapest pairing that stays within `band` of the diagonal, where an item alone costs [`LONE`].
pub(super) fn cheapest([rows, columns]: [usize; 2], band: usize, cost: impl Fn(usize, usize) -> u32) -> Vec<Pair> {
    #[derive(Clone, Copy)]
    enum Move {
        Both,
        Row,
        Column,
    }
    if rows == 0 || columns == 0 || rows + columns == 2 {
        let pair = |at: usize| [(at < rows).then_some(at), (at < columns).then_some(at)];
        return (0..rows.max(columns)).map(pair).collect();
    }
    let diagonal = |row: usize| (row as u64 * columns as u64 / rows as u64) as usize;
    let span = |row: usize| diagonal(row).saturating_sub(band)..(diagonal(row + 1) + band).min(columns) + 1;
    let (mut moves, mut starts) = (Vec::new(), Vec::with_capacity(rows + 1));
    let (mut above, mut sums, mut above_start) = (Vec::<u64>::new(), Vec::<u64>::new(), 0);
    for row in 0..=rows {
        starts.push(moves.len());
        for column in span(row) {
            let from_above = |column: usize| above.get(column.wrapping_sub(above_start));
            let (mut sum, mut best) = (if row + column == 0 { 0 } else { u64::MAX }, Move::Both);
            // Of equal ways the last is taken. Walking back, a lone item then comes first, and so pairs do in the result.
            let mut consider = |before: Option<&u64>, price: u32, way: Move| {
                if let Some(total) = before.map(|before| before + u64::from(price)).filter(|&total| total <= sum) {
                    (sum, best) = (total, way);
                }
            };
            if let before @ Some(_) = column.checked_sub(1).and_then(from_above) {
                consider(before, cost(row - 1, column - 1), Move::Both);
            }
            consider(from_above(column), LONE, Move::Row);
            consider(sums.last(), LONE, Move::Column);
            sums.push(sum);
            moves.push(best);
        }
        std::mem::swap(&mut above, &mut sums);
        sums.clear();
        above_start = span(row).start;
    }
    let (mut pairs, mut row, mut column) = (Vec::new(), rows, columns);
    while row + column > 0 {
        let taken = moves[starts[row] + column - span(row).start];
        let [has_row, has_column] = [!matches!(taken, Move::Column), !matches!(taken, Move::Row)];
        (row, column) = (row - usize::from(has_row), column - usize::from(has_column));
        pairs.push([has_row.then_some(row), has_column.then_some(column)]);
    }
    pairs.reverse();
    pairs
}
