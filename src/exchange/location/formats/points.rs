//! Points as clients and sites, at straight-line or geodesic distances.

use std::path::Path;

use super::matrix::distinct;
use crate::exchange::location::measured::Terms;
use crate::exchange::location::options::{Distances, SitingOptions};
use crate::exchange::network::options::Sites;
use crate::exchange::network::points_file::read_points_file;
use crate::exchange::plausibility;
use crate::gis::align::align;
use crate::gis::formats::read::{is_layer, read_layers};
use crate::gis::geometry::{Bounds, Ruler};
use crate::gis::layers::{Content, Layer, Reading, Stop, settle_roles};
use crate::message::{Setting, message};
use crate::model::{Decimal, NamedSitingProblem, SiteRule};
use crate::support::wording::{counted, sample};
use crate::table::fields::Choice;
use crate::table::text;
use crate::{Error, Result};

pub(in crate::exchange) fn parse(
    path: &Path,
    bytes: &[u8],
    options: &SitingOptions,
    chosen: &[Choice],
) -> Result<(NamedSitingProblem, bool)> {
    let mut reading = options.reading.map_reading(chosen);
    let mut all = read_layers(path, bytes, Content::Points, &mut reading)?;
    for path in options.reading.nodes_files() {
        let (path, bytes) = read_points_file(path, &options.reading, chosen)?;
        all.extend(read_layers(&path, &bytes, Content::Points, &mut reading)?);
    }
    // Small numbers under x and y are likelier a plane's than degrees.
    if let Some(table) = all.first_mut().filter(|_| !is_layer(bytes) && options.reading.map.crs.is_none()) {
        table.crs.get_or_insert_default();
    }
    of_layers(path, all, reading, options)
}

/// The problem, and whether any site has a cost.
pub(in crate::exchange) fn of_layers(
    path: &Path,
    mut all: Vec<Layer>,
    mut reading: Reading<'_>,
    options: &SitingOptions,
) -> Result<(NamedSitingProblem, bool)> {
    let mut rest = options.reading.clone();
    rest.map.crs = None;
    rest.refuse_those_of_maps()?;
    let (_, ruler) = align(&mut all, &mut reading)?;
    settle_roles(&mut all, &mut reading);

    let (mut stops, mut weights) = (Vec::new(), Vec::new());
    for layer in &all {
        let is_home = |stop: &&Stop| !stop.facts.is_site && stop.facts.demand.is_none();
        let lacking = layer.stops.iter().filter(is_home).count();
        if lacking > 0 {
            let meaning =
                if layer.states_demand { "unlike the others, and so no client" } else { "so each counts for 1" };
            reading.note(&layer.path, format!("{} with no demand, {meaning}", counted(lacking, "point")));
        }
        stops.extend(&layer.stops);
        weights.extend(
            layer
                .stops
                .iter()
                .map(|stop| stop.facts.demand.unwrap_or(i64::from(is_home(&stop) && !layer.states_demand).into())),
        );
    }
    let clients: Vec<usize> = (0..stops.len()).filter(|&at| weights[at] != Decimal::default()).collect();
    let sites: Vec<usize> =
        (0..stops.len()).filter(|&at| options.reading.sites == Sites::Any || stops[at].facts.is_listed).collect();
    if sites.is_empty() && !stops.is_empty() {
        return Err(Error::invalid(
            Setting::SITES.word("listed"),
            "no point is marked as a site, and none has a site cost",
        ));
    }
    let site_costs: Vec<_> = sites.iter().map(|&at| stops[at].facts.site_cost).collect();
    if options.fixed_cost.is_none()
        && options.site_costs.is_none()
        && site_costs.iter().any(Option::is_some)
        && site_costs.contains(&None)
    {
        reading.note(
            path,
            message![
                "the points with no site cost open for nothing; ",
                Setting::SITES.word("listed"),
                " keeps them closed"
            ],
        );
    }
    let how = match (&ruler, ruler.unit()) {
        (Ruler::Plane(_), Some(unit)) => message!["straight-line distances in {unit}"],
        (Ruler::Plane(_), None) => message![
            "straight-line distances in their own units; for longitudes and latitudes, pass ",
            Setting::CRS.word("EPSG:4326")
        ],
        _ => "geodesic distances in metres".into(),
    };
    reading.note(
        path,
        message!["read as ", counted(clients.len(), "client"), " and ", counted(sites.len(), "site"), ", at ", how],
    );
    let names = distinct_names(&stops, &mut reading, path);
    let points = [&clients, &sites].map(|chosen| chosen.iter().map(|&at| stops[at].point).collect::<Vec<_>>());
    reading.findings.add_notes(plausibility::of_customers(&points[0], |at| names[clients[at]].as_str().into(), &ruler));

    let mut terms = Terms {
        weights: clients.iter().map(|&at| weights[at]).collect(),
        site_costs,
        notes: std::mem::take(&mut reading.findings.notes),
    };
    terms.round_weights(reading.findings.noise.demand_heading());
    let longest = match ruler {
        Ruler::Plane(_) => {
            Bounds::of(stops.iter().map(|stop| stop.point)).map_or(0.0, |bounds| bounds.low.distance(bounds.high))
        }
        _ => 2.0 * stops.iter().map(|stop| ruler.length(stops[0].point, stop.point)).fold(0.0, f64::max),
    };
    if stops.iter().any(|stop| !ruler.length(stops[0].point, stop.point).is_finite()) {
        return Err(Error::invalid("geometry", "a point lies outside the area that its coordinate system covers"));
    }
    let rule = options.distances.unwrap_or(Distances::Exact);
    let places = terms.places(longest, rule.places(options));
    let whole = rule.whole(places);
    let (mut named, has_site_costs) = match ruler {
        Ruler::Plane(_) => terms.into_plane_problem(places, whole, points)?,
        _ => terms.into_problem(places, |client, site| whole.of(ruler.length(points[0][client], points[1][site])))?,
    };
    let with_rule = |rule| (0..sites.len()).filter(|&site| stops[sites[site]].facts.rule == rule).collect();
    (named.problem.required, named.problem.forbidden) = (with_rule(SiteRule::Required), with_rule(SiteRule::Forbidden));
    named.capacities = sites.iter().map(|&at| stops[at].facts.capacity).collect();
    let labels = |noun, chosen: &[usize]| distinct(noun, chosen.iter().map(|&at| names[at].clone()).collect());
    Ok((
        NamedSitingProblem { clients: labels("client", &clients)?, sites: labels("site", &sites)?, ..named },
        has_site_costs,
    ))
}

/// Each point's name, or else its number. A name that comes again gets the number too.
fn distinct_names(stops: &[&Stop], reading: &mut Reading<'_>, path: &Path) -> Vec<String> {
    let name = |(number, stop): (usize, &&Stop)| {
        stop.names.iter().find(|name| !name.is_empty()).map_or_else(|| number.to_string(), ToString::to_string)
    };
    let (names, repeated) = text::made_distinct((1..).zip(stops).map(name).collect());
    if !repeated.is_empty() {
        reading.note(path, format!("these names come again, and then with the point's number: {}", sample(repeated)));
    }
    names
}
