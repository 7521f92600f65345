//! OpenStreetMap's binary format.

use std::io::Cursor;
use std::path::Path;

use osmpbf::{BlobDecode, BlobReader, Element, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::extract::Extract;
use crate::gis::geometry::is_in_degrees;
use crate::model::Point;
use crate::support::wording::quoted;
use crate::table::source::{damaged, guarded};
use crate::{InputError, Result};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
/// So many blocks are unpacked at once, each of at most 32 MB.
const BATCH: usize = 8;

pub(super) fn read(path: &Path, bytes: &[u8], extract: &mut Extract<'_, '_>) -> Result<()> {
    let failed = |cause: osmpbf::Error| match cause.kind() {
        osmpbf::ErrorKind::Blob(osmpbf::BlobError::Empty) => InputError::new(
            path,
            "a block is empty, or not compressed with zlib: rewrite it with `osmium cat FILE -o NEW.osm.pbf`",
        )
        .into(),
        _ => damaged(path, cause),
    };
    // The reader takes a few stray bytes for the end, so it gets three more, which make a header of any.
    let mut blobs = BlobReader::new(std::io::Read::chain(Cursor::new(bytes), &[0xff; 3][..]));
    guarded(path, || {
        loop {
            let batch = blobs.by_ref().take(BATCH).collect::<osmpbf::Result<Vec<_>>>().map_err(failed)?;
            if batch.is_empty() {
                return Ok(());
            }
            for decoded in batch.par_iter().map(|blob| blob.decode()).collect::<Vec<_>>() {
                match decoded.map_err(failed)? {
                    BlobDecode::OsmData(block) => add_block(&block, extract)?,
                    BlobDecode::OsmHeader(header) => {
                        if let Some(feature) = header
                            .required_features()
                            .iter()
                            .find(|feature| !KNOWN_FEATURES.contains(&feature.as_str()))
                        {
                            let cause = format!(
                                "it needs {}, which is not read; of a history file, take one day with `osmium time-filter`",
                                quoted(feature)
                            );
                            return Err(InputError::new(path, cause).into());
                        }
                    }
                    BlobDecode::Unknown(kind) => {
                        return Err(damaged(path, format!("it has a block of the kind {}", quoted(kind))));
                    }
                }
            }
        }
    })
}

fn add_block(block: &PrimitiveBlock, extract: &mut Extract<'_, '_>) -> Result<()> {
    let point = |lon: i64, lat: i64| Point { x: lon as f64 / 1e9, y: lat as f64 / 1e9 };
    let mut tags = Vec::new();
    for element in block.elements() {
        tags.clear();
        match element {
            Element::DenseNode(node) => {
                tags.extend(node.tags());
                extract.add_node(node.id(), point(node.nano_lon(), node.nano_lat()), &tags)?;
            }
            Element::Node(node) => {
                tags.extend(node.tags());
                extract.add_node(node.id(), point(node.nano_lon(), node.nano_lat()), &tags)?;
            }
            Element::Way(way) => {
                let located =
                    way.refs().zip(way.node_locations()).map(|(id, at)| (id, point(at.nano_lon(), at.nano_lat())));
                located.filter(|(_, at)| is_in_degrees(at)).try_for_each(|(id, at)| extract.add_node(id, at, &[]))?;
                tags.extend(way.tags());
                extract.add_way(way.id(), way.refs(), &tags);
            }
            Element::Relation(relation) => {
                tags.extend(relation.tags());
                let ways = relation.members().filter(|member| member.member_type == RelMemberType::Way);
                extract.add_relation(
                    relation.id(),
                    ways.map(|member| (member.member_id, member.role().unwrap_or_default())),
                    &tags,
                );
            }
        }
    }
    Ok(())
}
