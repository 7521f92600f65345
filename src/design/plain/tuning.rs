//! Every number that steers the plain search's speed and memory. None of them can make a bound wrong.

use std::ops::RangeInclusive;

/// Work is counted in nodes visited, so that no setting depends on the clock.
#[derive(Clone, Debug)]
pub(in crate::design) struct Tuning {
    // Memory.
    /// The most potentials that all commodities together may have. It also caps the time of a round.
    pub max_potentials: usize,
    /// With more potentials than this the relaxation takes too long to gain on the ascent, so there is no branching.
    pub max_relaxed_potentials: usize,
    /// The relaxation's regions stop growing at this many entries in all. The default takes about a gigabyte.
    pub max_entries: usize,
    /// Open subproblems that hold more than this are searched depth first, so that they stop multiplying.
    pub max_open_bytes: usize,

    // Streets with no cycle.
    /// Dynamic programming gives way to the rest of the search after making so many lines in all.
    pub max_lines: u64,
    /// It does so too if one pass has more entries of history. Each takes 16 bytes.
    pub max_history: usize,

    // Connected facility location.
    /// The most pairs of a site and a demand, for each arc of the network and in all.
    pub pairs_per_arc: usize,
    pub max_pairs: usize,
    /// The most sites that are joined. Each triples the work of that.
    pub max_joined_sites: usize,
    /// The bound knows little of the interconnection, so that may be at most this part of the first design's cost.
    pub max_interconnection_share: f64,

    // Folding.
    /// A network with fewer terminals is bounded as it is.
    pub least_terminals_to_fold: usize,
    /// The part of a design's cost that its sites' discounts may come to.
    pub fold_loss: f64,
    /// The surcharge on sites, as a part of the penalty that the first design needed.
    pub surcharge_share: f64,
    /// A flow is little if it is at most this part of that of the first design's mean site.
    pub small_flow_share: f64,
    /// How many places around an underpriced site lose their discounts.
    pub exempt_places: usize,

    // The smaller copy on which a large network's concentrators are first placed.
    /// A smaller network needs no copy.
    pub least_nodes_to_coarsen: usize,
    /// How many nodes the copy may have. Each stands for a cell of the network.
    pub cells: RangeInclusive<usize>,
    /// How many it should have for each concentrator that NMED allows.
    pub cells_per_allowed_site: usize,
    /// How much smaller than the network the copy must be.
    pub least_nodes_per_cell: usize,
    /// The copy says little about concentrators that serve fewer cells than this.
    pub least_cells_per_site: usize,
    /// Concentrators that serve fewer nodes than this find their own way on the network itself.
    pub wide_area: usize,
    /// The local search on the copy.
    pub work_per_cell: u64,

    // The first design.
    /// How many times its own flow a path is expected to gain later. A first design overrates its flows, because
    /// the descent closes sites and merges paths more readily than it opens them.
    pub flow_growth: i64,
    /// This many terminals are inserted in a wholly random order, and the rest in sweeps that are kinder to the cache.
    pub shuffled_terminals: usize,
    /// The penalty that closes surplus sites starts at the tree's cost for each site, divided by this.
    pub least_penalty_divisor: i64,
    /// It grows by one part in this many until few enough sites are open.
    pub penalty_growth_divisor: i64,

    // Local search.
    /// How many nodes of a loose subtree are tried as its new top.
    pub max_tops: usize,
    /// How many terminals' share of the network a search covers for a lone terminal, once it has some path.
    pub patience: usize,
    /// The most nodes that a search settles, once it has some path.
    pub max_patience: usize,
    /// A descent ends with a pass that gains less than one part in this many.
    pub least_gain_divisor: i128,
    /// The most nodes that are looked at to find an area to ruin.
    pub max_area: usize,
    /// The most key paths that one ruin cuts. At least 2.
    pub max_cuts: usize,
    /// The tenths of the work that go to opening, closing and moving sites.
    pub site_work_tenths: u64,
    /// How many terminals count as one site's. Twice as many key paths may follow a changed site.
    pub site_area: RangeInclusive<usize>,
    /// How many key paths below a site are cut when it closes.
    pub closing_cuts: RangeInclusive<usize>,
    /// How many terminals are drawn in search of one that is left out, for every other move.
    pub recruiting_tries: usize,
    /// The most key paths around it whose customers are brought in together.
    pub most_recruits: usize,
    /// Some tenths of a second. Bounds that take less than this are taken to be near a proof.
    pub work_between_reports: u64,
    /// Local search's work as a multiple of the bound's, near a proof, which it would only delay on one thread.
    pub share_near_a_proof: f64,
    /// The same otherwise.
    pub share_far_from_a_proof: f64,
    /// A round of the relaxation with this much work is long.
    pub long_round: u64,
    /// The same multiple for the design that a long round suggests.
    pub rounding_share: f64,
    /// Each round that gains nothing halves that work, down to this part of it.
    pub least_work_share: f64,
    /// Without branching, the work on each half of the terminals before the halves are joined.
    pub work_per_node_of_a_half: u64,

    // Dual ascent.
    /// The first price of a site, as a part of the one that the first design needed, which tends to be too high.
    pub first_multiplier_share: f64,
    /// The ratio between the first prices that are tried.
    pub multiplier_factor: f64,
    /// How many more multipliers are tried where the limit on sites binds.
    pub multiplier_trials: u32,
    /// A larger ascent is not repeated, since refitted cones find the multiplier sooner.
    pub max_retried_potentials: usize,
    /// Regions of this many nodes are too costly to search for every commodity in vain.
    pub crowded_region: usize,
    /// Commodities are raised in parallel where there are this many, with this many potentials each.
    pub parallel_ascent: (usize, usize),
    /// An ascent that no relaxation will follow grows its regions this many times as slowly.
    pub last_ascent_slowness: usize,

    // Distant sites.
    /// Sites are distant if there are so many nodes for each, and that comes to so many potentials for all demands.
    pub distant_sites: (usize, usize),
    /// Waivers keep the potentials nearer, so with them it takes this many times the nodes.
    pub distance_with_waivers: usize,
    /// How often the payments are found anew.
    pub distant_passes: u32,
    /// A demand pays at most so many times its share of the best design's interconnection towards the bound on that.
    pub dearest_trunk_share: i64,
    /// A larger network has time for only two passes, and none for a bound on the interconnection.
    pub max_distant_nodes: usize,
    /// How many rounds of the relaxation find them, if it has no more than so many potentials.
    pub distant_rounds: u32,
    pub max_distant_potentials: usize,
    /// A demand's list goes as far as so many of the best design's sites.
    pub listed_sites: usize,
    /// How often the sample of sites grows before a design is built, and again meanwhile.
    pub refinements: [usize; 2],
    /// What they leave is shared out over so many terminals' share of the network.
    pub near_terminals: usize,
    /// That gets at most so many potentials in all.
    pub max_near_potentials: usize,
    /// The most pairs of a group of demands and a site that are listed. Each takes 36 bytes.
    pub max_listed: usize,
    /// Local search is told that the lists take this much work.
    pub work_beside_the_lists: u64,

    // The relaxation.
    /// The steps of a subproblem's first round.
    pub first_steps: usize,
    /// How many more each later round takes.
    pub more_steps: usize,
    /// The most steps of a round.
    pub max_steps: usize,
    /// A thread takes about this many entries at a time.
    pub entries_per_district: usize,
    /// How many entries take a step in the time that local search visits a node.
    pub entries_per_work: u64,
    /// How many steps pass between looks at the inactive links.
    pub pricing_interval: usize,
    /// The first primal step, as a part of the natural one.
    pub root_step: f64,
    /// The longest primal step after a split, after fixing, and at any time, likewise.
    pub branch_step: f64,
    pub shrunk_step: f64,
    pub max_step: f64,
    /// How far a step goes beyond its target, as a part of its length. Below 1.
    pub overshoot: f32,
    /// How many times as far as the flows the potentials should move in a run, each in the norm of its steps.
    pub balance: f64,
    /// The multiplier's step is at least this over the number of slots, as a part of the longest that is safe. All
    /// potentials must follow it, which takes long where they are many.
    pub multiplier_slots: f32,
    /// What that step is multiplied or divided by after a run.
    pub multiplier_growth: f32,
    /// Smaller flows are noise.
    pub least_flow: f32,
    /// The design that follows the ascent prices an arc at its slack and one part in this many of its fixed cost.
    pub guide_divisor: i64,

    // Side rules.
    /// The parts of a site's cost that the first ascents charge as a toll on its demand.
    pub toll_shares: [f64; 4],
    /// The longest primal step, as a part of the natural one. Tolls move all potentials at once, which needs long steps.
    pub constrained_step: f64,
    /// How many more steps each round takes than the one before.
    pub more_tied_steps: usize,
    /// How many entries take a step in the time that annealing visits a node.
    pub tied_entries_per_work: u64,

    // The heights of the cones.
    /// How many of the root's rounds begin by refitting them: one for so many potentials, up to a limit.
    pub potentials_per_refit: usize,
    pub max_refits: usize,
    /// The share of its nodes by which a cone may grow at a time.
    pub cone_growth: f64,
    /// About how many links the first sample of sites has.
    pub sampled_links: usize,
    /// How many samples are climbed.
    pub samples: usize,
    /// How many steps each gets.
    pub steps_per_sample: usize,

    // Branching.
    /// Reduced-cost fixing gives up once it would drop less than one arc in this many.
    pub least_fixed_divisor: usize,
    /// A round is slow if it closes less than this share of the gap.
    pub slow_gain: f64,
    /// The relaxation has converged once the proved bound is within this share of the gap from its value.
    pub converged_error: f64,
    /// How many slow rounds in a row split the root.
    pub root_patience: u32,
    /// How many split any other subproblem.
    pub branch_patience: u32,
    /// A relaxation gets one more slow round for this many entries.
    pub entries_per_slow_round: usize,
    /// How many more it gets while it has not converged.
    pub unconverged_patience: u32,
    /// How many subproblems a round advances, each on a thread of its own.
    pub batch: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            max_potentials: 24_000_000,
            max_relaxed_potentials: 8_000_000,
            max_entries: 16_000_000,
            max_open_bytes: 512 << 20,

            max_lines: 1_000_000_000,
            max_history: 60_000_000,

            pairs_per_arc: 1,
            max_pairs: 1_000_000,
            max_joined_sites: 10,
            max_interconnection_share: 0.15,

            least_terminals_to_fold: 200,
            fold_loss: 0.0005,
            small_flow_share: 0.3,
            surcharge_share: 0.3,
            exempt_places: 12,

            least_nodes_to_coarsen: 8000,
            cells: 6000..=30_000,
            cells_per_allowed_site: 12,
            least_nodes_per_cell: 16,
            least_cells_per_site: 8,
            wide_area: 1500,
            work_per_cell: 20_000,

            flow_growth: 15,
            shuffled_terminals: 1000,
            least_penalty_divisor: 16,
            penalty_growth_divisor: 3,

            max_tops: 60,
            patience: 10,
            max_patience: 3000,
            least_gain_divisor: 500,
            max_area: 2000,
            max_cuts: 12,
            site_work_tenths: 3,
            site_area: 4..=100,
            closing_cuts: 3..=12,
            recruiting_tries: 2,
            most_recruits: 64,
            work_between_reports: 20_000_000,
            share_near_a_proof: 0.5,
            share_far_from_a_proof: 0.3,
            long_round: 3_000_000,
            rounding_share: 0.4,
            least_work_share: 0.05,
            work_per_node_of_a_half: 50,

            first_multiplier_share: 0.7,
            multiplier_factor: 1.5,
            multiplier_trials: 5,
            max_retried_potentials: 600_000,
            crowded_region: 256,
            parallel_ascent: (400, 100),
            last_ascent_slowness: 3,

            distant_sites: (600, 9_000_000),
            distance_with_waivers: 7,
            distant_passes: 7,
            dearest_trunk_share: 2,
            max_distant_nodes: 500_000,
            distant_rounds: 3,
            max_distant_potentials: 1_500_000,
            listed_sites: 2,
            refinements: [3, 6],
            near_terminals: 30,
            max_near_potentials: 4_000_000,
            max_listed: 55_000_000,
            work_beside_the_lists: 200_000_000,

            first_steps: 100,
            more_steps: 20,
            max_steps: 1000,
            entries_per_district: 30_000,
            entries_per_work: 3,
            pricing_interval: 4,
            root_step: 0.3,
            branch_step: 0.3,
            shrunk_step: 0.1,
            max_step: 4.0,
            overshoot: 0.9,
            balance: 1.4,
            multiplier_growth: 2.0,
            multiplier_slots: 3000.0,
            least_flow: 1e-5,
            guide_divisor: 8,

            toll_shares: [0.0, 0.5, 0.75, 0.87],
            constrained_step: 0.4,
            more_tied_steps: 40,
            tied_entries_per_work: 10,

            potentials_per_refit: 50_000,
            max_refits: 4,
            cone_growth: 0.5,
            sampled_links: 300_000,
            samples: 4,
            steps_per_sample: 60,

            least_fixed_divisor: 10,
            slow_gain: 0.1,
            converged_error: 0.3,
            root_patience: 2,
            branch_patience: 1,
            entries_per_slow_round: 20_000,
            unconverged_patience: 10,
            batch: 2,
        }
    }
}
