//! A network from the file of a map, with any files of points.

use std::path::Path;

use super::geojson;
use crate::exchange::formats::NetworkFormat;
use crate::exchange::network::map::assemble::assemble;
#[cfg(feature = "maps")]
use crate::exchange::network::map::network_layer::as_layer;
use crate::exchange::network::options::ReadOptions;
use crate::exchange::network::parsed::Network;
use crate::exchange::network::points_file::read_points_file;
use crate::gis::formats::geojson::{Document, layer};
use crate::gis::formats::read::{read_layers, read_points};
use crate::gis::layers::{Content, Stop, no_streets};
use crate::gis::options::Snap;
#[cfg(feature = "maps")]
use crate::message::{Setting, message};
use crate::table::fields::Choice;
use crate::table::{source, text};
use crate::{Error, InputError, Result};

pub(in crate::exchange) fn parse(
    format: NetworkFormat,
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    chosen: &[Choice],
) -> Result<Network> {
    let others = options.nodes_files().map(|path| read_points_file(path, options, chosen));
    let (others, mut reading) = (others.collect::<Result<Vec<_>>>()?, options.map_reading(chosen));
    let streets = match format {
        NetworkFormat::GeoJson => {
            let text = text::decode(bytes);
            let document = Document::parse(path, &text)?;
            match &document.marker {
                Some(marker) if marker.is_design() => {
                    return Err(InputError::new(path, "this is a design, not a network").into());
                }
                Some(_) if others.is_empty() => return geojson::read_ours(&document, options),
                _ => reading.takes_all = options.map.snap == Some(Snap::Vertex),
            }
            vec![layer(path, &document, Content::Streets, &mut reading)?]
        }
        #[cfg(feature = "maps")]
        NetworkFormat::GraphMl => {
            let mut network = super::graphml::parse(path, bytes, options, chosen)?;
            if others.is_empty() {
                if !network.problem.has_demand() {
                    network.add_notes([message!["no node has demand: pass ", Setting::NODES_FILE]]);
                }
                return options.refuse_those_of_points().map(|()| network);
            }
            reading.confirm_filters_elsewhere();
            vec![as_layer(path, network, &mut reading)?]
        }
        #[cfg(not(feature = "maps"))]
        NetworkFormat::GraphMl => return Err(InputError::new(path, source::NEEDS_MAPS).into()),
        _ if source::map_file(bytes).is_none() => {
            return Err(InputError::new(path, "its content is not of this format").into());
        }
        NetworkFormat::Osm if !others.is_empty() => {
            // Sites, a centre and ducts come beside the buildings, and only customers replace them.
            let points = read_points(&others, &mut reading)?;
            reading.has_other_points = points.iter().flat_map(|layer| &layer.stops).any(Stop::may_be_a_customer);
            let streets = read_layers(path, bytes, Content::Streets, &mut reading)?;
            return assemble(format, streets, points, reading, options);
        }
        _ => read_layers(path, bytes, Content::Streets, &mut reading)?,
    };
    let points = read_points(&others, &mut reading)?;
    assemble(format, streets, points, reading, options)
}

pub(in crate::exchange) fn is_for_lack_of_streets(error: &Error) -> bool {
    matches!(error, Error::Input(fault) if fault.cause == no_streets().to_string())
}
