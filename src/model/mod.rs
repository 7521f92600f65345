//! The problem, a design, its cost, and the rules that any solver must respect. This module knows no file and no solver.

mod bid;
mod catalogue;
mod decimal;
mod design;
mod feasibility;
mod fingerprint;
mod geometry;
mod mapped;
mod matrix;
mod named_siting;
mod overriding;
mod parameter;
mod plane;
mod planning;
mod pricing;
mod problem;
mod rounding;
mod rule;
mod scale;
mod service;
mod siting;
mod size;
mod stages;
mod survey;
mod units;
mod validation;

pub(crate) use bid::Splitter;
pub(crate) use catalogue::Catalogue;
pub use decimal::{Decimal, DecimalError};
pub use design::{Design, Link, Method, Tree};
pub(crate) use feasibility::admit_required_sites;
pub(crate) use fingerprint::Fingerprint;
pub use geometry::{Geometry, Point};
pub use matrix::Matrix;
pub(crate) use named_siting::Labels;
pub use named_siting::NamedSitingProblem;
pub use parameter::Overrides;
pub(crate) use parameter::{Parameter, Unit};
pub(crate) use plane::{Plane, Whole};
pub use pricing::CostBreakdown;
pub(crate) use pricing::{PricedLink, trench_length, trenches};
pub(crate) use problem::Bid;
pub use problem::{Arc, Level, MAX_ARCS, MAX_NODES, Parameters, Problem, Site, SiteRule, Tariff};
pub(crate) use rounding::{Magnitudes, PLAUSIBLE_PLACES, Places, rounded_demand};
pub(crate) use rule::Rule;
pub use scale::Scale;
pub(crate) use service::{Cable, Quantities, Service};
pub(crate) use siting::flags;
pub use siting::{MAX_SITING_CELLS, SitingProblem};
pub use size::Size;
pub(crate) use stages::admit_dense_size;
pub use stages::{
    DenseGraph, FlowProblem, FlowSolution, LocationProblem, LocationSolution, MAX_DENSE_NODES, StreetSolution,
};
pub(crate) use survey::{Attributes, Backdrop, Course, Crs, Customer, Lists, Survey, Unserved};
pub use units::{Cost, Demand, Length, Node};
