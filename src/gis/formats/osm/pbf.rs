//! OpenStreetMap's binary format: blocks of Protocol Buffers, each compressed by itself.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use prost::Message;
use rayon::prelude::*;

use super::extract::Extract;
use super::pbf_schema::{Blob, BlobHeader, DenseNodes, Group, HeaderBlock, PrimitiveBlock, WAY_MEMBER};
use crate::gis::geometry::is_in_degrees;
use crate::model::Point;
use crate::support::wording::quoted;
use crate::table::source::damaged;
use crate::{InputError, Result};

const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
/// The format's own limit, packed or unpacked.
const MAX_BLOCK_BYTES: usize = 32 << 20;
/// So many blocks are unpacked at once.
const BATCH: usize = 8;

pub(super) fn read(path: &Path, mut bytes: &[u8], extract: &mut Extract<'_, '_>) -> Result<()> {
    while !bytes.is_empty() {
        let mut batch = Vec::new();
        while !bytes.is_empty() && batch.len() < BATCH {
            batch.push(next_blob(&mut bytes).ok_or_else(|| damaged(path, "a block's header does not fit it"))?);
        }
        for block in batch.par_iter().map(|(kind, blob)| decode(path, kind, blob)).collect::<Vec<_>>() {
            if let Some(block) = block? {
                Block::new(path, &block).add_to(extract)?;
            }
        }
    }
    Ok(())
}

/// The kind and the bytes of the first block, which it takes off.
fn next_blob<'a>(bytes: &mut &'a [u8]) -> Option<(String, &'a [u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (header, rest) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
    let BlobHeader { kind, size } = BlobHeader::decode(header).ok()?;
    let blob;
    (blob, *bytes) = rest.split_at_checked(usize::try_from(size).ok().filter(|&size| size <= MAX_BLOCK_BYTES)?)?;
    Some((kind, blob))
}

/// `None` for the file's header.
fn decode(path: &Path, kind: &str, blob: &[u8]) -> Result<Option<PrimitiveBlock>> {
    let malformed = |cause: prost::DecodeError| damaged(path, cause);
    let content = unpack(path, Blob::decode(blob).map_err(malformed)?)?;
    match kind {
        "OSMData" => PrimitiveBlock::decode(&content[..]).map(Some).map_err(malformed),
        "OSMHeader" => {
            let needed = HeaderBlock::decode(&content[..]).map_err(malformed)?.required_features;
            let Some(feature) = needed.iter().find(|feature| !KNOWN_FEATURES.contains(&feature.as_str())) else {
                return Ok(None);
            };
            let advice = "of a history file, take one day with `osmium time-filter`";
            Err(InputError::new(path, format!("it needs {}, which is not read; {advice}", quoted(feature))).into())
        }
        _ => Err(damaged(path, format!("it has a block of the kind {}", quoted(kind)))),
    }
}

fn unpack(path: &Path, blob: Blob) -> Result<Vec<u8>> {
    let Some(packed) = blob.zlib_data else {
        let cause = "a block is empty, or not compressed with zlib: rewrite it with `osmium cat FILE -o NEW.osm.pbf`";
        return blob.raw.ok_or_else(|| InputError::new(path, cause).into());
    };
    let mut content = Vec::with_capacity(usize::try_from(blob.raw_size).unwrap_or(0).min(MAX_BLOCK_BYTES));
    let mut reader = flate2::bufread::ZlibDecoder::new(&packed[..]).take(MAX_BLOCK_BYTES as u64 + 1);
    match reader.read_to_end(&mut content).map_err(|cause| damaged(path, cause))? {
        ..=MAX_BLOCK_BYTES => Ok(content),
        _ => Err(damaged(path, "a block unpacks to more than 32 MiB")),
    }
}

/// Ids and coordinates are stored as the steps between them.
fn summed(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0_i64, |sum, &step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    })
}

struct Block<'a> {
    path: &'a Path,
    content: &'a PrimitiveBlock,
    strings: Vec<Cow<'a, str>>,
}

impl<'a> Block<'a> {
    fn new(path: &'a Path, content: &'a PrimitiveBlock) -> Self {
        let strings = content.strings.iter().flat_map(|table| &table.strings);
        Self { path, content, strings: strings.map(|bytes| String::from_utf8_lossy(bytes)).collect() }
    }

    fn text(&self, index: u32) -> Result<&str> {
        let text = self.strings.get(index as usize).map(AsRef::as_ref);
        text.ok_or_else(|| damaged(self.path, "a tag is not in its block's table"))
    }

    fn tags(&self, keys: &[u32], values: &[u32]) -> Result<Vec<(&str, &str)>> {
        keys.iter().zip(values).map(|(&key, &value)| Ok((self.text(key)?, self.text(value)?))).collect()
    }

    fn point(&self, lon: i64, lat: i64) -> Point {
        let PrimitiveBlock { lon_offset, lat_offset, .. } = *self.content;
        let degrees = |offset: i64, steps: i64| {
            offset.saturating_add(steps.saturating_mul(self.content.granularity().into())) as f64 / 1e9
        };
        Point { x: degrees(lon_offset, lon), y: degrees(lat_offset, lat) }
    }

    fn add_to(&self, extract: &mut Extract<'_, '_>) -> Result<()> {
        for Group { nodes, dense, ways, relations } in &self.content.groups {
            dense.iter().try_for_each(|dense| self.add_dense_nodes(dense, extract))?;
            for node in nodes {
                extract.add_node(node.id, self.point(node.lon, node.lat), &self.tags(&node.keys, &node.values)?)?;
            }
            for way in ways {
                let points = summed(&way.lons).zip(summed(&way.lats)).map(|(lon, lat)| self.point(lon, lat));
                let mut located = summed(&way.nodes).zip(points).filter(|(_, at)| is_in_degrees(at));
                located.try_for_each(|(id, at)| extract.add_node(id, at, &[]))?;
                extract.add_way(way.id, summed(&way.nodes), &self.tags(&way.keys, &way.values)?);
            }
            for relation in relations {
                let members = summed(&relation.members).zip(&relation.roles).zip(&relation.kinds);
                let ways = members.filter(|(_, kind)| **kind == WAY_MEMBER);
                let ways = ways.map(|((id, &role), _)| (id, self.text(role).unwrap_or_default()));
                extract.add_relation(relation.id, ways, &self.tags(&relation.keys, &relation.values)?);
            }
        }
        Ok(())
    }

    fn add_dense_nodes(&self, dense: &DenseNodes, extract: &mut Extract<'_, '_>) -> Result<()> {
        if dense.lons.len() != dense.ids.len() || dense.lats.len() != dense.ids.len() {
            return Err(damaged(self.path, "some nodes have no coordinates"));
        }
        let (mut rest, mut tags) = (&dense.tags[..], Vec::new());
        for (id, (lon, lat)) in summed(&dense.ids).zip(summed(&dense.lons).zip(summed(&dense.lats))) {
            tags.clear();
            while let [key @ (1..), value, after @ ..] = rest {
                tags.push((self.text(*key)?, self.text(*value)?));
                rest = after;
            }
            rest = rest.get(1..).unwrap_or_default();
            extract.add_node(id, self.point(lon, lat), &tags)?;
        }
        Ok(())
    }
}
