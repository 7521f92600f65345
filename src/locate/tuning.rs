//! The numbers that steer the location solver's speed and memory. None of them can make a bound wrong.

/// How hard a subproblem is worked on.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub steps_in_a_round: u32,
    pub max_rounds: u32,
    /// It is enough once the bound lacks at most this part of the gap to be that of the linear relaxation.
    pub tolerance: f64,
}

// Lists of links.
/// The first local search holds the columns of about this many links, and so does the core at first.
pub(super) const LINK_BUDGET: usize = 4_000_000;
/// A client's first list has half as many sites again as there are for each open one, and this many more.
pub(super) const SPARE_DEPTH: usize = 16;
/// Its length if any number of sites may open.
pub(super) const UNLIMITED_DEPTH: usize = 100;
/// The core's lists grow by this factor whenever they prove too short.
pub(super) const CORE_GROWTH: usize = 4;
/// So few links are listed even when time is up, for the sake of a fair solution.
pub(super) const ALWAYS_LISTED: u64 = 500_000;
/// Multipliers finer than this part of a unit of cost would not improve a bound.
pub(super) const MAX_FRACTION_BITS: u32 = 20;
/// A scan of all the sites is quicker than a walk of the tree that visits one in this many.
pub(super) const SCAN_RATIO: usize = 24;
/// Links are copied once no more than this part of their sites is left.
pub(super) const WORTH_THINNING: f64 = 0.6;

// Local search.
/// How many candidates are tried between looks at the clock.
pub(super) const CLOCK_INTERVAL: usize = 64;
/// The local search starts from the sites with more than this share.
pub(super) const FAVOURED_SHARE: f64 = 0.45;
/// In a crossover, how far the number of open sites may stray beyond the way from the first solution's to the limit.
pub(super) const LEEWAY: usize = 16;

// The root.
/// How much of a client's scale is its own second cost; the rest is the mean of all.
pub(super) const OWN_SCALE: f64 = 0.63;
/// The most that a cost is expected to be, as a multiple of the next lower one.
pub(super) const PLAUSIBLE_JUMP: i64 = 4;
/// How far a multiplier starts along the way from its client's first cost to its second.
pub(super) const FIRST_RISE: f64 = 0.3;
/// The length of the multipliers' first steps against that of the shares'.
pub(super) const FIRST_BALANCE: f64 = 0.2;
/// The root is worked on in legs, between which solutions are built and lists grow.
pub(super) const FIRST_LEG: Schedule = Schedule { steps_in_a_round: 20, max_rounds: 4, tolerance: 0.15 };
/// How many more steps the rounds of each later leg take.
pub(super) const MORE_STEPS: u32 = 6;
/// After this many legs the core is searched, whether or not the root has converged.
pub(super) const MOST_LEGS: u32 = 20;

// Primal-dual steps.
/// A bound that falls shows that the multipliers ran past sites that were left out. Their steps then shrink by this.
pub(super) const RETREAT: f64 = 0.6;
/// A round takes in as many sites without a share as there are with one, and this many more.
pub(super) const FEWEST_NEWCOMERS: usize = 16;
/// How many links a row holds above its multiplier.
pub(super) const SPARE_LINKS: usize = 2;
/// What a link to a site without a share counts for in the length of a multiplier's step.
pub(super) const IDLE_WEIGHT: f64 = 0.3;
/// A share that ends at 0 stays there unless its mean is at least this.
pub(super) const LEAST_SHARE: f64 = 0.001;
/// The stride keeps to this part of the longest that the latest moves show to be stable.
pub(super) const CAUTION: f64 = 0.75;
/// It grows by at most this factor in a step.
pub(super) const STRIDE_GROWTH: f64 = 1.03;
/// It is never shorter than this.
pub(super) const SHORTEST_STRIDE: f64 = 0.5;
/// It is never longer than this.
pub(super) const LONGEST_STRIDE: f64 = 8.0;
/// The balance drifts, by this power of the ratio, to where the multipliers move twice as far as the shares.
pub(super) const REBALANCING: f64 = 0.1;
/// It never falls below this.
pub(super) const LEAST_BALANCE: f64 = 0.05;
/// It never rises above this.
pub(super) const GREATEST_BALANCE: f64 = 1e18;
/// The search for a site's price ends after this many trials.
pub(super) const MOST_PRICE_TRIALS: usize = 40;
/// It also ends once the shares miss the room by less than this.
pub(super) const ROOM_TOLERANCE: f64 = 1e-7;

// Branching.
/// The work on any subproblem but the root.
pub(super) const BELOW_THE_ROOT: Schedule = Schedule { steps_in_a_round: 16, max_rounds: 4, tolerance: 0.6 };
/// The most subproblems that a round starts from, and so the most threads that can be busy.
pub(super) const ROUND_WIDTH: usize = 8;
/// The most subproblems that one thread bounds between two rounds.
pub(super) const DIVE_LENGTH: u64 = 4;
/// Open subproblems that hold more than this are searched depth first, so that they stop multiplying.
pub(super) const MOST_OPEN_BYTES: usize = 256 << 20;
/// The mean of all the sites counts for this many splits of each one.
pub(super) const PRIOR_SPLITS: f64 = 2.0;
/// A rise after a smaller change of a share than this says little about a whole share.
pub(super) const LEAST_CHANGE: f64 = 0.05;

// Regions.
/// With fewer open sites than this, every region would border on all the others.
pub(super) const FEWEST_FOR_REGIONS: f64 = 24.0;
/// A share within this of 0 or 1 counts as whole.
pub(super) const NEARLY_WHOLE: f64 = 0.02;
/// Regions are of no use once one has more than this part of the sites.
pub(super) const LARGEST_REGION: f64 = 0.5;
/// Slack spreads one client further with each sweep of centring.
pub(super) const CENTRING_SWEEPS: usize = 10;
/// The subproblems that a region gets at first.
pub(super) const FIRST_BUDGET: u64 = 30;
/// The factor on that whenever nothing else is left to do.
pub(super) const BUDGET_GROWTH: u64 = 4;
/// The price first moves by at most one of this many parts of itself, since the multipliers stay where they are.
pub(super) const FIRST_STRIDE_PARTS: i64 = 200;

// Samples of sites, for `listed`.
/// About how many links the first sample has. Each refinement adds at most a third as many.
pub(super) const SAMPLED_LINKS: usize = 500_000;
/// But it has at least so many sites for each that is open.
pub(super) const SAMPLED_PER_OPEN: usize = 16;
/// It grows until the other sites lower its bound by less than this part.
pub(super) const SETTLED_GAP: f64 = 0.0002;
/// The work on the first sample.
pub(super) const FIRST_SAMPLE: Schedule = Schedule { steps_in_a_round: 60, max_rounds: 9, tolerance: 0.0 };
/// The work on each refinement.
pub(super) const LATER_SAMPLE: Schedule = Schedule { max_rounds: 5, ..FIRST_SAMPLE };

// Sites that must be joined, for `connected`.
/// The work on the root.
pub(super) const CONNECTED_ROOT: Schedule = Schedule { steps_in_a_round: 30, max_rounds: 10, tolerance: 0.15 };
/// The work on any other subproblem.
pub(super) const CONNECTED_BELOW_THE_ROOT: Schedule = Schedule { steps_in_a_round: 16, max_rounds: 3, tolerance: 0.6 };

// Capacities.
/// How hard the subgradient method works on a subproblem.
#[derive(Clone, Copy)]
pub(super) struct Subgradient {
    /// The first step, as a multiple of the one that would close the gap.
    pub first_factor: f64,
    /// So many steps without gain halve that factor.
    pub patience: u32,
    /// It gives up at this factor, or after so many steps.
    pub least_factor: f64,
    pub most_steps: u32,
    /// A solution is built once in so many steps.
    pub rounding_interval: u32,
}

pub(super) const CAPACITATED_ROOT: Subgradient =
    Subgradient { first_factor: 1.5, patience: 30, least_factor: 0.002, most_steps: 3000, rounding_interval: 3 };
pub(super) const CAPACITATED_BELOW_THE_ROOT: Subgradient =
    Subgradient { first_factor: 0.7, patience: 5, least_factor: 0.05, most_steps: 60, rounding_interval: 20 };
/// How much of the last direction stays in the next.
pub(super) const DEFLECTION: f64 = 0.6;
/// A step aims at this multiple of the best solution's cost.
pub(super) const OVERSHOOT: f64 = 1.001;
/// But it aims no further than this multiple of the bound, and a little more.
pub(super) const FARTHEST_TARGET: f64 = 1.3;
/// That little is one part in this many of the dearest solution's cost.
pub(super) const TARGET_MARGIN_DIVISOR: f64 = 200.0;
/// The least weight of the latest step in the shares, which are running means.
pub(super) const LEAST_SHARE_WEIGHT: f32 = 0.03;
/// A site that is chosen more evenly than this is split on before any link.
pub(super) const FRACTIONAL_SITE: f32 = 0.1;
/// With more sites than this, forcing each in turn takes too long.
pub(super) const MOST_SITES_PROBED: usize = 400;
/// A swap is tried only if it brings one of its clients to one of its few cheapest open sites.
pub(super) const NEAREST_SITES: usize = 4;
/// How many subproblems are explored at once.
pub(super) const CAPACITATED_BATCH: usize = 8;
/// Past this, the deepest subproblems go first.
pub(super) const CAPACITATED_OPEN_BYTES: usize = 512 << 20;
