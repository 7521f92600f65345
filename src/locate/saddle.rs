//! Primal-dual steps towards the saddle point of the linear relaxation, over the few sites that are in question.
//!
//! Each multiplier takes an exact proximal step against the shares, and each share then steps along its extrapolated
//! reduced cost. Both steps are scaled by how many links meet there.

use super::instance::Instance;
use super::subproblem::{State, Subproblem};
use super::tuning::{
    CAUTION, GREATEST_BALANCE, IDLE_WEIGHT, LEAST_BALANCE, LEAST_SHARE, LONGEST_STRIDE, MOST_PRICE_TRIALS, REBALANCING,
    ROOM_TOLERANCE, SHORTEST_STRIDE, SPARE_LINKS, STRIDE_GROWTH,
};

struct Row {
    client: u32,
    length: u32,
    start: usize,
    multiplier: f64,
    /// The cost of the first link that is left out.
    cap: f64,
    step: f64,
    sum: f64,
}

#[derive(Default)]
struct Column {
    site: usize,
    cost: f64,
    step: f64,
    /// What the clients gained from it before the latest step.
    gained: f64,
    /// Where the share would go if sites had no price.
    aim: f64,
    sum: f64,
}

pub(super) struct Saddle {
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// Each row's costs and columns.
    links: Vec<(f64, u32)>,
    shares: Vec<f64>,
    room: f64,
    price: f64,
    stride: f64,
    /// The cost of the open sites, and of the clients that have no choice.
    settled: f64,
}

impl Saddle {
    /// Holds these free sites, and each client's links to them up to a little above its multiplier.
    pub(super) fn new(instance: &Instance, subproblem: &mut Subproblem, sites: &[usize], price: i64) -> Self {
        const OPEN: u32 = u32::MAX - 1;
        const ABSENT: u32 = u32::MAX;
        let mut places: Vec<u32> =
            subproblem.states.iter().map(|&it| if it == State::Open { OPEN } else { ABSENT }).collect();
        sites.iter().zip(0..).for_each(|(&site, place)| places[site] = place);
        let column = |&site: &usize| Column { site, cost: instance.site_costs[site] as f64, ..Column::default() };
        let opening: i64 = subproblem.sites(State::Open).map(|site| instance.site_costs[site]).sum();
        let mut saddle = Self {
            rows: Vec::with_capacity(instance.client_count()),
            columns: sites.iter().map(column).collect(),
            links: Vec::new(),
            shares: sites.iter().map(|&site| subproblem.shares[site]).collect(),
            room: subproblem.room(instance) as f64,
            price: price as f64,
            stride: subproblem.stride,
            settled: (instance.fixed_cost + opening) as f64,
        };
        let mut near = vec![(0, 0); sites.len() + 1];
        for (client, multiplier) in subproblem.multipliers.iter_mut().enumerate() {
            let (start, mut cap) = (saddle.links.len(), instance.ceilings[client] as f64);
            let (scale, mut degree) = (f64::from(subproblem.scales[client]) * subproblem.balance, 0.0);
            // Always writing, and only sometimes advancing, avoids a branch that cannot be predicted.
            let (mut count, mut below, whole) = (0, 0, *multiplier as i64);
            for link in instance.row(client) {
                let place = places[link.site as usize];
                near[count] = (link.cost, place);
                count += usize::from(place != ABSENT);
                below = if link.cost <= whole { count } else { below };
                if (place == OPEN) | (count > below + SPARE_LINKS) {
                    (cap, count) = (link.cost as f64, count - 1);
                    break;
                }
            }
            saddle.links.extend(near[..count].iter().map(|&(cost, place)| (cost as f64, place)));
            for &(_, place) in &near[..count.min(below + 1)] {
                saddle.columns[place as usize].step += scale;
                degree += if saddle.shares[place as usize] > 0.0 { 1.0 } else { IDLE_WEIGHT };
            }
            let links = &saddle.links[start..];
            *multiplier = if links.is_empty() { cap } else { multiplier.min(cap) };
            links
                .iter()
                .for_each(|&(cost, place)| saddle.columns[place as usize].gained += most(*multiplier - cost, 0.0));
            if links.is_empty() {
                saddle.settled += cap;
            } else {
                let (length, step) = (links.len() as u32, scale / most(degree, 1.0));
                saddle.rows.push(Row {
                    client: client as u32,
                    length,
                    start,
                    multiplier: *multiplier,
                    cap,
                    step,
                    sum: 0.0,
                });
            }
        }
        let least_scale = instance.unit as f64 * subproblem.balance;
        saddle.columns.iter_mut().for_each(|column| column.step = 1.0 / column.step.max(least_scale));
        // The processor predicts the end of a loop that is as long as the one before.
        saddle.rows.sort_by_key(|row| row.length);
        saddle
    }

    /// Takes some steps, and moves the subproblem to their mean, in which later ones weigh more. Gives the cost of its shares.
    pub(super) fn advance(&mut self, subproblem: &mut Subproblem, steps: u32) -> f64 {
        let mut gains = vec![0.0; self.columns.len()];
        let mut total = 0.0;
        for step in 1..=steps {
            let weight = f64::from(step);
            total += weight;
            let moved = self.move_multipliers(&mut gains, weight);
            self.move_shares(&mut gains, weight, moved);
        }
        subproblem.stride = self.stride;
        let (mut moved_multipliers, mut moved_shares) = (0.0, 0.0);
        for row in &self.rows {
            let multiplier = &mut subproblem.multipliers[row.client as usize];
            let change = row.sum / total - *multiplier;
            moved_multipliers += change * change / row.step;
            *multiplier = row.sum / total;
        }
        for (column, share) in self.columns.iter().zip(&mut self.shares) {
            *share = if *share == 0.0 && column.sum < LEAST_SHARE * total { 0.0 } else { column.sum / total };
            let change = *share - subproblem.shares[column.site];
            moved_shares += change * change / column.step;
            subproblem.shares[column.site] = *share;
        }
        if moved_multipliers > 0.0 {
            let ratio = (0.5 * moved_multipliers / moved_shares).clamp(0.01, 100.0);
            subproblem.balance =
                (subproblem.balance * libm::pow(ratio, REBALANCING)).clamp(LEAST_BALANCE, GREATEST_BALANCE);
        }
        self.cost()
    }

    /// Gives the square of the distance moved.
    fn move_multipliers(&mut self, gains: &mut [f64], weight: f64) -> f64 {
        let mut moved = 0.0;
        for row in &mut self.rows {
            let step = row.step * self.stride;
            let links = &self.links[row.start..][..row.length as usize];
            let mut aim = row.multiplier + step;
            let mut multiplier = least(aim, row.cap);
            for &(cost, place) in links {
                aim -= step * self.shares[place as usize];
                multiplier = least(multiplier, most(cost, aim));
            }
            for &(cost, place) in links {
                gains[place as usize] += most(multiplier - cost, 0.0);
            }
            moved += (multiplier - row.multiplier) * (multiplier - row.multiplier) / row.step;
            row.multiplier = multiplier;
            row.sum += weight * multiplier;
        }
        moved
    }

    /// Also sets the stride by how far the two moves worked against each other.
    fn move_shares(&mut self, gains: &mut [f64], weight: f64, mut moved: f64) {
        for ((column, gain), share) in self.columns.iter_mut().zip(&*gains).zip(&self.shares) {
            column.aim = share + self.stride * column.step * (2.0 * gain - column.gained - column.cost);
        }
        self.find_price();
        let mut coupling = 0.0;
        for ((column, gain), share) in self.columns.iter_mut().zip(gains).zip(&mut self.shares) {
            let new = least(most(column.aim - self.stride * column.step * self.price, 0.0), 1.0);
            coupling += (new - *share) * (*gain - column.gained);
            moved += (new - *share) * (new - *share) / column.step;
            (*share, column.gained) = (new, std::mem::take(gain));
            column.sum += weight * new;
        }
        let safe = CAUTION * moved / (2.0 * coupling.abs());
        self.stride = most(least(safe, least(self.stride * STRIDE_GROWTH, LONGEST_STRIDE)), SHORTEST_STRIDE);
    }

    /// Finds the least price of a site at which the shares fit the room, by Newton's method within a bracket.
    fn find_price(&mut self) {
        let (mut low, mut high) = (-1.0, f64::INFINITY);
        for _ in 0..MOST_PRICE_TRIALS {
            let (mut excess, mut slope, mut steps) = (-self.room, 0.0, 0.0);
            for column in &self.columns {
                let step = self.stride * column.step;
                let share = column.aim - step * self.price;
                excess += least(most(share, 0.0), 1.0);
                slope += if (share > 0.0) & (share < 1.0) { step } else { 0.0 };
                steps += step;
            }
            if excess.abs() < ROOM_TOLERANCE || (excess < 0.0 && self.price == 0.0) {
                return;
            }
            *(if excess > 0.0 { &mut low } else { &mut high }) = self.price;
            let next = most(self.price + excess / most(slope, 1e-3 * steps), 0.0);
            self.price =
                if low < next && next < high { next } else { most(low, 0.0).midpoint(least(high, 2.0 * next)) };
        }
    }

    /// The cost of the shares, which estimates the linear relaxation's from above.
    fn cost(&self) -> f64 {
        let opening: f64 = self.columns.iter().zip(&self.shares).map(|(column, share)| column.cost * share).sum();
        let service = |row: &Row| {
            let (mut paid, mut unserved) = (0.0, 1.0);
            for &(cost, place) in &self.links[row.start..][..row.length as usize] {
                let part = least(self.shares[place as usize], unserved);
                (paid, unserved) = (paid + part * cost, unserved - part);
            }
            paid + unserved * row.cap
        };
        self.settled + opening + self.rows.iter().map(service).sum::<f64>()
    }
}

// Unlike `f64::min` and `max`, these are one instruction each.
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
