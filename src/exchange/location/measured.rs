//! A location problem whose distances are computed, or have a program's many decimals, kept with as many as fit.

use rayon::prelude::*;

use super::amounts::Amounts;
use crate::gis::geometry::Bounds;
use crate::message::Note;
use crate::model::{
    Cost, Decimal, NamedSitingProblem, PLAUSIBLE_PLACES, Plane, Point, SitingProblem, Whole, rounded_demand,
};
use crate::support::memory;
use crate::table::rounding;
use crate::{Error, Result};

/// The largest whole number that a solution may cost.
const ROOM: f64 = (1_u64 << 60) as f64;
/// Weights with a program's many decimals keep this many.
pub(super) const WEIGHT_PLACES: u32 = 4;
/// Points in a plane with more pairs than this are kept as points.
const MOST_LISTED_PAIRS: usize = 1_000_000;

/// The clients' weights and the sites' costs.
pub(super) struct Terms {
    /// One for each client.
    pub(super) weights: Vec<Decimal>,
    /// One for each site.
    pub(super) site_costs: Vec<Option<Decimal>>,
    pub(super) notes: Vec<Note>,
}

impl Terms {
    /// Rounds the weights if they have a program's many decimals. `heading` is what their column is called.
    pub(super) fn round_weights(&mut self, heading: &str) {
        if self.weights.iter().any(|weight| weight.places() > PLAUSIBLE_PLACES) {
            self.weights.iter_mut().for_each(|weight| *weight = rounded_demand(*weight, WEIGHT_PLACES));
            self.notes.push(rounding::note(heading, WEIGHT_PLACES).into());
        }
    }

    /// The most places, up to `wanted`, that distances of up to `longest` can have.
    pub(super) fn places(&self, longest: f64, wanted: u32) -> u32 {
        self.places_for(self.dearest(longest), wanted)
    }

    /// No solution costs more.
    pub(super) fn dearest(&self, longest: f64) -> f64 {
        let total: f64 = self.weights.iter().map(|weight| weight.to_f64()).sum();
        total.max(1.0) * longest + self.site_costs.iter().flatten().map(|cost| cost.to_f64()).sum::<f64>()
    }

    /// The most places, up to `wanted`, that distances can have if a sum of costs may come to `sum`.
    pub(super) fn places_for(&self, sum: f64, wanted: u32) -> u32 {
        let of_weights = self.weights.iter().map(|weight| weight.places()).max().unwrap_or(0);
        let fits = |places: &u32| places + of_weights <= 18 && sum * libm::exp10((places + of_weights).into()) <= ROOM;
        (0..=wanted).rev().find(fits).unwrap_or(0)
    }

    /// The problem, and whether any site has a cost. `distance` gives whole units of `places` for a client and a site.
    pub(super) fn into_problem(
        self,
        places: u32,
        distance: impl Fn(usize, usize) -> Cost + Sync,
    ) -> Result<(NamedSitingProblem, bool)> {
        let (clients, sites) = (self.weights.len(), self.site_costs.len());
        if clients == 0 || sites == 0 {
            return Err(Error::invalid("rows", "a location problem needs at least one client and one site"));
        }
        self.with_links(Amounts { units: matrix(clients, sites, distance)?, places }, None)
    }

    /// The same for straight lines between points.
    pub(super) fn into_plane_problem(
        self,
        places: u32,
        whole: Whole,
        [clients, sites]: [Vec<Point>; 2],
    ) -> Result<(NamedSitingProblem, bool)> {
        let bounds = Bounds::of(clients.iter().chain(&sites).copied());
        let longest = whole.of(bounds.map_or(0.0, |bounds| bounds.low.distance(bounds.high))).0;
        let plane = Plane { clients, sites, whole, longest, factor: 1 };
        if plane.clients.len().saturating_mul(plane.sites.len()) <= MOST_LISTED_PAIRS {
            return self.into_problem(places, |client, site| plane.cost(client, site));
        }
        SitingProblem::admit_points(plane.clients.len() as u64, plane.sites.len() as u64)?;
        if Cost(longest) == Cost::NO_ARC {
            return Err(Error::Overflow("the distance between two points"));
        }
        self.with_links(Amounts { units: Vec::new(), places }, Some(plane))
    }

    pub(super) fn with_links(self, links: Amounts, plane: Option<Plane>) -> Result<(NamedSitingProblem, bool)> {
        let (mut costs, mut weights) = (Amounts::default(), Amounts::default());
        self.site_costs.iter().try_for_each(|cost| costs.push(Some(cost.unwrap_or_default())))?;
        let mut named = NamedSitingProblem { places: links.places, ..NamedSitingProblem::default() };
        (named.problem.link_costs, named.problem.plane) = (links.units, plane);
        named.set_site_costs(costs)?;
        if self.weights.iter().any(|&weight| weight != 1.into()) {
            self.weights.iter().try_for_each(|&weight| weights.push(Some(weight)))?;
            named.set_weights(weights)?;
        }
        named.add_notes(self.notes);
        Ok((named, self.site_costs.iter().any(Option::is_some)))
    }
}

/// Puts the matrix of a problem's distances in place of its points.
pub(super) fn list_distances(problem: &mut SitingProblem) -> Result<()> {
    if let Some(plane) = problem.plane.take() {
        problem.link_costs = matrix(plane.clients.len(), plane.sites.len(), |client, site| plane.cost(client, site))?;
    }
    Ok(())
}

fn matrix(clients: usize, sites: usize, distance: impl Fn(usize, usize) -> Cost + Sync) -> Result<Vec<Cost>> {
    SitingProblem::admit_size(clients as u64, sites as u64)?;
    let mut cells = Vec::new();
    memory::reserve("the distances", &mut cells, clients * sites)?;
    cells.par_extend((0..clients * sites).into_par_iter().map(|cell| distance(cell / sites, cell % sites)));
    Ok(cells)
}
