//! From the layers of a map to a network.

use super::points::Points;
use super::streets::{LENGTH_PLACES, StreetPlan};
use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::draft::Draft;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::gis::align::align;
use crate::gis::layers::{Layer, Reading, no_streets, settle_roles};
use crate::graph::best_centre;
use crate::message::Setting;
use crate::model::{Decimal, Length, Survey};
use crate::{Error, InputError, Result};

/// The network of some layers, of which the first has the streets, and of the points in `others`.
pub(in crate::exchange) fn assemble(
    format: NetworkFormat,
    mut layers: Vec<Layer>,
    others: Vec<Layer>,
    mut reading: Reading<'_>,
    options: &ReadOptions,
) -> Result<Network> {
    layers.extend(others);
    reading.confirm_filters()?;
    if layers.iter().all(|layer| layer.lines.is_empty()) {
        if !reading.map.filters.is_empty() {
            return Err(Error::invalid(Setting::WHERE, "no line passes it"));
        }
        return Err(InputError::new(&layers[0].path, no_streets()).into());
    }
    let is_osm = layers[0].is_osm();
    let (crs, ruler) = align(&mut layers, &mut reading)?;
    settle_roles(&mut layers, &mut reading);
    let attribution = layers.iter().find_map(|layer| layer.attribution);
    let mut plan = StreetPlan::new(&mut layers, &ruler, options.skip_islands, &mut reading)?;
    let mut points = Points::join(layers, &mut plan, &ruler, &mut reading)?;
    let Reading { findings, attributes, .. } = reading;
    let mut draft = Draft::with(findings);
    draft.geometry.geographic = crs.is_geographic;
    draft.survey = Some(Survey { crs, unit: ruler.unit(), attribution, ..Survey::default() });
    let nodes = plan.add_to(&mut draft, points.vertices(), &ruler)?;
    points.add_to(&mut draft, &nodes, &plan)?;
    drop((plan, nodes));

    let mut network = draft.finish(format, points.first.unwrap_or_default(), options)?;
    let places = network.problem.scale.length;
    let survey = network.problem.survey_mut();
    for customer in survey.customers.iter_mut().flatten() {
        let drop = Decimal::new(customer.drop.0, LENGTH_PLACES).rounded(places);
        customer.drop = Length(drop.units(places).ok_or(Error::Overflow("a drop"))?);
    }
    survey.attributes = attributes;
    if is_osm && network.centre_assumed {
        network.problem.parameters.centre = best_centre(&network.problem)?;
    }
    network.add_notes(points.island_note(&network.problem, options));
    network.add_notes(attribution.map(|credit| format!("map data {credit}; what you publish from it must say so")));
    Ok(Network { aliases: points.aliases, unserved_reasons: points.reasons, ..network })
}
