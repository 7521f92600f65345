//! Sets of lines, of which only the lowest at some argument from 0 up matter.

use crate::design::shared::NONE;

/// A design of a subtree whose top area is unfinished. It costs `cost + slope·x`.
///
/// If that area has no site yet, the slope is its load, and `x` the variable cost of the path to its top. If it has one,
/// the slope is that variable cost, and `x` the load that it will take on outside the subtree.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub slope: i64,
    pub cost: i64,
    /// Whether the interconnection must come into the subtree, and how many of its sites count towards the limit.
    pub is_fed: bool,
    pub count: u32,
    /// The place of the top area's site, if it has one.
    pub site: u32,
    /// The finished areas, as up to two entries of the history.
    pub areas: [u32; 2],
}

impl Line {
    pub const IDLE: Self = Self { slope: 0, cost: 0, is_fed: false, count: 0, site: NONE, areas: [NONE; 2] };

    pub fn at(&self, x: i64) -> i64 {
        self.cost.saturating_add(self.slope.saturating_mul(x))
    }

    /// Takes in another part of the subtree, which costs so much.
    pub fn with(&self, other: &Self, cost: i64) -> Self {
        let (is_fed, areas) = (self.is_fed || other.is_fed, [self.areas[0], other.areas[0]]);
        Self { cost: self.cost.saturating_add(cost), is_fed, count: self.count + other.count, areas, ..*self }
    }

    /// The step to a line with a greater slope, as a point.
    fn towards(&self, next: &Self) -> [i128; 2] {
        [(next.slope - self.slope).into(), (next.cost - self.cost).into()]
    }
}

/// Whether the first step descends more steeply than the second.
fn is_steeper(a: [i128; 2], b: [i128; 2]) -> bool {
    a[1] * b[0] < b[1] * a[0]
}

/// Which lines are kept.
#[derive(Clone, Copy)]
pub(super) struct Sieve {
    /// With `Some`, each count keeps its own lowest lines, as far as they come within so much of the lowest of any count.
    pub slack: Option<i64>,
    pub most_sites: u32,
}

impl Sieve {
    /// The runs of sifted `lines` that are envelopes.
    pub fn classes(self, lines: &[Line]) -> impl Iterator<Item = &[Line]> + Clone {
        lines.chunk_by(move |a, b| a.is_fed == b.is_fed && (self.slack.is_none() || a.count == b.count))
    }

    /// Leaves the classes one after another, each by rising slope.
    pub fn sift(self, lines: &mut Vec<Line>) {
        lines.retain(|line| self.slack.is_none() || line.count <= self.most_sites);
        lines.sort_by_key(|line| (line.is_fed, line.slope));
        let Some(slack) = self.slack else { return keep_lowest(lines, |a, b| a.is_fed == b.is_fed) };
        let mut lowest = lines.clone();
        keep_lowest(&mut lowest, |a, b| a.is_fed == b.is_fed);
        let mut at = 0;
        lines.retain(|line| {
            while lowest.get(at + 1).is_some_and(|next| (next.is_fed, next.slope) <= (line.is_fed, line.slope)) {
                at += 1;
            }
            let [run, rise] = lowest[at].towards(line);
            let chord = lowest.get(at + 1).filter(|next| next.is_fed == line.is_fed);
            let chord = chord.map_or([1, 0], |next| lowest[at].towards(next));
            !is_steeper(chord, [run, rise - i128::from(slack)])
        });
        lines.sort_by_key(|line| (line.is_fed, line.count));
        keep_lowest(lines, |a, b| (a.is_fed, a.count) == (b.is_fed, b.count));
    }
}

/// Of each run of lines that are alike, whose slopes must rise, keeps the lower convex hull as far as it descends.
fn keep_lowest(lines: &mut Vec<Line>, is_alike: impl Fn(&Line, &Line) -> bool) {
    let (mut first, mut end) = (0, 0);
    for at in 0..lines.len() {
        let line = lines[at];
        if end == 0 || !is_alike(&lines[end - 1], &line) {
            first = end;
        } else if line.cost >= lines[end - 1].cost {
            continue;
        }
        end -= usize::from(end > first && lines[end - 1].slope == line.slope);
        while end >= first + 2 && !is_steeper(lines[end - 2].towards(&lines[end - 1]), lines[end - 1].towards(&line)) {
            end -= 1;
        }
        lines[end] = line;
        end += 1;
    }
    lines.truncate(end);
}

/// Adds the envelope of the sums of a line from each of two envelopes.
pub(super) fn add_sums(a: &[Line], b: &[Line], sums: &mut Vec<Line>) {
    let (mut i, mut j) = (0, 0);
    loop {
        sums.push(Line { slope: a[i].slope + b[j].slope, ..a[i].with(&b[j], b[j].cost) });
        match (a.get(i + 1), b.get(j + 1)) {
            (None, None) => return,
            (Some(x), Some(y)) if is_steeper(b[j].towards(y), a[i].towards(x)) => j += 1,
            (Some(_), _) => i += 1,
            (None, Some(_)) => j += 1,
        }
    }
}

/// Adds each of the `offers`, with the one of the `wants` that is the lowest at its slope. Both are envelopes.
pub(super) fn add_servings(offers: &[Line], wants: &[Line], servings: &mut Vec<Line>) {
    let mut at = wants.len() - 1;
    for offer in offers {
        while at > 0 && wants[at - 1].at(offer.slope) <= wants[at].at(offer.slope) {
            at -= 1;
        }
        servings.push(offer.with(&wants[at], wants[at].at(offer.slope)));
    }
}
