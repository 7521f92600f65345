//! The numbers that steer the planned search's speed and memory. None of them can make a bound wrong.
//!
//! Work is counted in nodes visited, so that no setting depends on the clock.

use std::ops::RangeInclusive;

/// Those that the tests change, so that small towns take the paths of large ones.
#[derive(Clone, Copy)]
pub(in crate::design) struct Tuning {
    /// A town is branched on if its Lagrangean relaxation has no more prices than this.
    pub max_prices: usize,
    /// The searches without the planning rules stop after this many rounds.
    pub max_plain_rounds: u64,
    /// The first stage of annealing looks at each node about so often.
    pub annealing_work: f64,
    /// The bound by flows is left out past so many nodes, or pairs of a customer and a node within its reach.
    pub max_relaxed_nodes: usize,
    pub max_pairs: usize,
    /// It is branched on if its relaxation has no more entries than this.
    pub max_branched_entries: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            max_prices: 3_000_000,
            max_plain_rounds: 60,
            annealing_work: 100.0,
            max_relaxed_nodes: 100_000,
            max_pairs: 30_000_000,
            max_branched_entries: 150_000,
        }
    }
}

/// A chance, out of 100.
pub(super) type Percent = u32;

// The first bound and the first design.
/// The share of the time that each search without the planning rules may take, as may the search for any design at all.
pub(super) const PART_SHARE: f64 = 0.2;
/// The searches without the planning rules stop this near their optimum, or at this part of the gap that was asked for.
pub(super) const PLAIN_GAP: f64 = 0.001;
pub(super) const PLAIN_GAP_SHARE: f64 = 0.1;
/// With fewer prices than this, branching is so quick that those searches get only `FEW_PLAIN_ROUNDS`.
pub(super) const FEW_PRICES: usize = 100_000;
pub(super) const FEW_PLAIN_ROUNDS: u64 = 4;
/// With fewer pairs of a customer and a node, the bound by flows soon overtakes them, so they get `SOME_PLAIN_ROUNDS`.
pub(super) const QUICK_FLOWS: usize = 15_000_000;
pub(super) const SOME_PLAIN_ROUNDS: u64 = 6;
/// The table of what each load costs in sizes has at most this many entries.
pub(super) const MOST_LOADS: i64 = 100_000;
/// The multiplier on the number of concentrators is tried in so many steps, up to the cheapest size's cost.
pub(super) const REBATE_STEPS: i128 = 8;
/// With more pairs of a customer and a site, annealing alone must find a first design.
pub(super) const MOST_PAIRS: usize = 2_000_000;

/// A first layout is made, and a layout is completed, with so much work even when time is up.
pub(super) const UNTIMED_WORK: u64 = 2_000_000;

// Annealing.
/// A town with fewer customers is small: its trees are cheap to rebuild whole.
pub(super) const FEW_CUSTOMERS: usize = 100;
/// A cycle's first temperature in a small town, as a part of the cost for each customer.
pub(super) const SMALL_TOWN_HEAT: f64 = 0.3;
/// That in any other town grows with the square of the cycle's work, between these two, as a short cycle could not
/// recover from much.
pub(super) const FIRST_HEAT: f64 = 0.08;
pub(super) const MOST_HEAT: f64 = 0.45;
/// Nor does it pass this part of the cost for each area.
pub(super) const AREA_HEAT: f64 = 0.011;
/// After so many cycles, the bound by flows is near enough its end to guide one.
pub(super) const GUIDED_CYCLE: u32 = 3;
/// A cycle cools to this, in so many stages.
pub(super) const LAST_HEAT: f64 = 0.004;
pub(super) const STAGES: u32 = 24;
/// How the work grows with each cycle, for the first `GROWING_CYCLES`.
pub(super) const CYCLE_GROWTH: f64 = 1.6;
pub(super) const GROWING_CYCLES: u32 = 30;
/// A move with more work than this looks at the clock.
pub(super) const LONG_MOVE: u64 = 50_000;
/// While a customer is unserved, a move that leaves no more of them is kept whatever it costs.
pub(super) const KEEP_ANY_MOVE: Percent = 5;

// What a move removes.
/// The area is around an unserved customer, if there is one.
pub(super) const AROUND_UNSERVED: Percent = 70;
/// The most nodes in the area.
pub(super) const WIDEST_AREA: u32 = 256;
/// The interconnection in the area is removed too.
pub(super) const REROUTE_INTERCONNECTION: Percent = 25;
/// Whole trees are removed in place of the area, in a small town and in any other.
pub(super) const SMALL_TOWN_WHOLE_TREES: Percent = 40;
pub(super) const WHOLE_TREES: Percent = 8;
/// How many trees that is, drawn from this list.
pub(super) const TREE_COUNTS: [usize; 5] = [1, 1, 2, 2, 3];

/// What becomes of the concentrators. As a rule, as many open as have closed.
#[derive(Clone, Copy)]
pub(super) struct SiteChances {
    /// One that is left idle closes before the pieces are inserted.
    pub close_idle: Percent,
    pub open_one_more: Percent,
    pub open_one_fewer: Percent,
}

pub(super) const AFTER_AN_AREA: SiteChances = SiteChances { close_idle: 50, open_one_more: 5, open_one_fewer: 25 };
pub(super) const AFTER_WHOLE_TREES: SiteChances = SiteChances { close_idle: 70, open_one_more: 25, open_one_fewer: 25 };

// How it inserts the pieces again.
/// The orders of insertion, each with its chance.
pub(super) const INSERTION_ORDERS: [(InsertionOrder, Percent); 5] = [
    (InsertionOrder::Random, 20),
    (InsertionOrder::HeaviestFirst, 15),
    (InsertionOrder::ShallowestFirst, 15),
    (InsertionOrder::FarthestFirst, 15),
    (InsertionOrder::NearestFirst, 35),
];

#[derive(Clone, Copy)]
pub(super) enum InsertionOrder {
    Random,
    HeaviestFirst,
    /// By the depth that a piece had in its tree.
    ShallowestFirst,
    /// By the distance from the last concentrator that was opened, or else from the middle of the area.
    FarthestFirst,
    NearestFirst,
}

/// The edges' costs get noise, of at most so many 256ths.
pub(super) const ADD_NOISE: Percent = 50;
pub(super) const NOISE: RangeInclusive<i64> = 0..=160;
/// Length is penalised, where paths are limited.
pub(super) const PENALISE_LENGTH: Percent = 20;
/// The penalty for a customer whose cheapest paths are all too long, as a multiple of what length usually costs.
pub(super) const LAST_LENGTH_PENALTY: i64 = 1 << 12;
/// A larger size of concentrator counts as free.
pub(super) const IGNORE_SIZES: Percent = 50;
/// The trenches that were removed count as still dug.
pub(super) const FOLLOW_OLD_TRENCHES: Percent = 40;

// Customers that may be left out.
/// The area is around any customer, served or not.
pub(super) const AROUND_ANY_CUSTOMER: Percent = 25;
/// In a small town, each one that is left out beyond the area is tried again too.
pub(super) const RECRUIT_FROM_AFAR: Percent = 30;
/// How many times its revenue a customer counts for in a move, drawn from this list. `None` serves it at any cost.
pub(super) const GENEROSITIES: [Option<f64>; 8] =
    [Some(0.5), Some(1.0), Some(1.0), Some(1.5), Some(2.5), Some(5.0), Some(12.0), None];
/// The pressure of a budget or a cover changes by about this part of itself in as many moves as there are customers.
pub(super) const PRESSURE_PACE: f64 = 1.0;
/// The most that one move changes it by, unless the limit is broken by much.
pub(super) const FASTEST_PRESSURE: f64 = 0.02;
/// How many times as fast it rises where the limit is broken by as much again.
pub(super) const PRESSURE_URGENCY: f64 = 100.0;
/// Its least and its most, as multiples of what a unit of investment or of demand usually costs.
pub(super) const PRESSURE_RANGE: [f64; 2] = [1e-3, 1e6];
/// Under pressure, a large town's state is kept as a design after each node has been looked at so often.
pub(super) const WORK_BETWEEN_PLANS: u64 = 2;

// The bound for a bid.
/// The cables' part gets this many times a customer's share of their cost out of its revenue, and the trenches the rest.
pub(super) const SHARE_OF_CABLES: f64 = 1.2;
/// The most multipliers of a budget and a cover that are tried with quick designs, and then with bounds.
pub(super) const QUICK_TRIALS: u32 = 12;
pub(super) const THOROUGH_TRIALS: u32 = 4;
/// No others are tried unless they may raise the bound by this part of it, nor after this share of the time.
pub(super) const LEAST_PROMISE: f64 = 0.002;
pub(super) const MULTIPLIERS_SHARE: f64 = 0.5;
/// The most loads that the Lagrangean relaxation tells apart when it sizes a cable.
pub(super) const MOST_CABLE_LOADS: i64 = 256;

// Cutting a tree into areas.
/// How many loads and lengths it tells apart.
pub(super) const LOAD_CLASSES: usize = 66;
pub(super) const LENGTH_CLASSES: usize = 18;
/// How many rents on a site are tried, to come to NMED sites.
pub(super) const RENT_TRIALS: u32 = 7;

// The bound by flows.
/// It tells at most so many sizes apart.
pub(super) const MOST_RELAXED_SIZES: usize = 3;
/// Beside branching on paths it gets so many times the work while it is ahead, and that part of it otherwise.
pub(super) const FLOWS_AHEAD: f64 = 4.0;
/// It starts as if it had had so much work, by when the smallest towns are proved.
pub(super) const FLOWS_HEAD_START: u64 = 2_000_000;
/// A step of the volume algorithm counts as a unit of work for so many prices.
pub(super) const PRICES_PER_WORK: usize = 250;
/// A relaxation has stalled once so many rounds in a row have closed less than this share of its gap, at the root and
/// in a branch.
pub(super) const SLOW_ROUNDS: [u32; 2] = [4, 1];
pub(super) const SLOW_GAIN: [f64; 2] = [0.002, 0.03];
/// The steps of a round in a branch. Each side of each split that is tried gets one.
pub(super) const BRANCH_STEPS: usize = 200;

// The volume algorithm.
/// The weight of the latest excess in the direction of a step.
pub(super) const BLEND: f32 = 0.1;
/// The first step and the longest, as multiples of the one that would get to the target.
pub(super) const FIRST_FACTOR: f64 = 0.3;
pub(super) const LONGEST_FACTOR: f64 = 2.0;
/// What that factor is multiplied by after a step that gained and kept its direction.
pub(super) const FACTOR_GROWTH: f64 = 1.1;
/// What it is multiplied by after every `PATIENCE` steps without a better bound.
pub(super) const FACTOR_SHRINKAGE: f64 = 0.7;
pub(super) const PATIENCE: u32 = 10;
/// The target lies past the best design's cost by this part of the bound.
pub(super) const OVERSHOOT: f64 = 0.002;
/// But it lies no further above the bound than this part of it, and a customer's share of the cost.
pub(super) const FARTHEST_TARGET: f64 = 0.2;
/// How fast the price of a resource that costs nothing moves, beside one that costs a customer's share.
pub(super) const LEAST_SCALE: f32 = 0.01;
/// The steps in which the bound must close `LEAST_GAIN` of its gap, at the root and below it.
pub(super) const STRETCHES: [u32; 2] = [400, 50];
pub(super) const LEAST_GAIN: f64 = 0.15;
/// That gap counts as at most one part in this many of the bound.
pub(super) const WIDEST_GAP_DIVISOR: i128 = 4;
/// The least weight of the latest step in the shares, which are running means.
pub(super) const LEAST_SHARE_WEIGHT: f32 = 0.02;

// Branching.
/// The local search on each subproblem's paths does this much work.
pub(super) const POLISH: u64 = 3000;
/// A share within this of 0 or 1 counts as whole.
pub(super) const NEARLY_WHOLE: f32 = 0.03;
/// What a site, leaving a customer out and an assignment count for, as a multiple of a customer's share of the cost.
pub(super) const SITE_WEIGHT: f32 = 4.0;
pub(super) const WAIVER_WEIGHT: f32 = 2.0;
pub(super) const ASSIGNMENT_WEIGHT: f32 = 0.5;
/// Branching gives way to a cycle of annealing after twice as many steps each time, and at first after twice this.
pub(super) const STEPS_PER_CYCLE: u64 = 2000;
/// How many subproblems are explored at once.
pub(super) const BATCH: usize = 4;
/// Open subproblems that hold more than this are searched depth first, so that they stop multiplying.
pub(super) const MOST_OPEN_BYTES: usize = 512 << 20;
