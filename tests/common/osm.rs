//! OpenStreetMap extracts of a made-up grid of streets, as PBF and as XML.

use std::fmt::Write as _;
use std::io::Write as _;

/// In units of 10⁻⁷ degrees, as the files hold them.
const BLOCK: i64 = 10_000;
const HOMES_IN_A_BLOCK: i64 = 8;
const PER_BLOB: usize = 8000;
const STRINGS: [&str; 5] = ["", "highway", "residential", "building", "house"];

#[derive(Default)]
pub struct Extract {
    /// The longitude and latitude of the nodes 1, 2, 3, …
    nodes: Vec<[i64; 2]>,
    /// Each with whether it is a street.
    ways: Vec<(Vec<i64>, bool)>,
}

impl Extract {
    /// A square town with so many buildings, each beside one of its streets.
    pub fn grid(buildings: usize) -> Self {
        let (mut extract, mut random) = (Self::default(), fastrand::Rng::with_seed(1991));
        let side = (buildings as i64 / HOMES_IN_A_BLOCK).isqrt() + 2;
        for corner in 0..side * side {
            extract.nodes.push([corner % side, corner / side].map(|step| step * BLOCK + random.i64(0..500)));
        }
        for line in 0..side {
            extract.ways.push(((0..side).map(|step| line * side + step + 1).collect(), true));
            extract.ways.push(((0..side).map(|step| step * side + line + 1).collect(), true));
        }
        for home in 0..buildings as i64 {
            let (block, first) = (home / HOMES_IN_A_BLOCK, extract.nodes.len() as i64 + 1);
            let (along, back) = (2000 + 1800 * (home % 4) + random.i64(0..600), random.i64(1200..1800));
            let [x, y] = if home % HOMES_IN_A_BLOCK < 4 { [along, back] } else { [back, along] };
            let (x, y) = (x + block % (side - 1) * BLOCK, y + block / (side - 1) * BLOCK);
            extract.nodes.extend([[x, y], [x + 600, y], [x + 600, y + 600], [x, y + 600]]);
            extract.ways.push((vec![first, first + 1, first + 2, first + 3, first], false));
        }
        extract
    }

    pub fn xml(&self) -> String {
        let mut xml = String::from("<?xml version=\"1.0\"?>\n<osm version=\"0.6\">\n");
        for (id, [lon, lat]) in (1..).zip(&self.nodes) {
            writeln!(xml, "<node id=\"{id}\" lon=\"{:.7}\" lat=\"{:.7}\"/>", *lon as f64 / 1e7, *lat as f64 / 1e7)
                .unwrap();
        }
        for (id, (refs, is_street)) in (1..).zip(&self.ways) {
            let nodes: String = refs.iter().map(|node| format!("<nd ref=\"{node}\"/>")).collect();
            let [key, value] = tag(*is_street).map(|at| STRINGS[at as usize]);
            writeln!(xml, "<way id=\"{id}\">{nodes}<tag k=\"{key}\" v=\"{value}\"/></way>").unwrap();
        }
        xml + "</osm>\n"
    }

    pub fn pbf(&self) -> Vec<u8> {
        let mut file = blob("OSMHeader", &[field(4, b"OsmSchema-V0.6"), field(4, b"DenseNodes")].concat());
        let strings = field(1, &STRINGS.map(|text| field(1, text.as_bytes())).concat());
        let mut add = |group: Vec<u8>| file.extend(blob("OSMData", &[&strings[..], &field(2, &group)].concat()));
        for (first, nodes) in (1..).step_by(PER_BLOB).zip(self.nodes.chunks(PER_BLOB)) {
            let [lons, lats] = [0, 1].map(|axis| deltas(nodes.iter().map(|node| node[axis])));
            let ids = deltas((first..).take(nodes.len()));
            add(field(2, &[field(1, &ids), field(8, &lats), field(9, &lons)].concat()));
        }
        for (first, ways) in (1..).step_by(PER_BLOB).zip(self.ways.chunks(PER_BLOB)) {
            let way = |(id, (refs, is_street)): (u64, &(Vec<i64>, bool))| {
                let ([key, value], refs) = (tag(*is_street), deltas(refs.iter().copied()));
                field(3, &[vec![8], varint(id), field(2, &[key]), field(3, &[value]), field(8, &refs)].concat())
            };
            add((first..).zip(ways).flat_map(way).collect());
        }
        file
    }
}

fn tag(is_street: bool) -> [u8; 2] {
    if is_street { [1, 2] } else { [3, 4] }
}

fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value > 0x7f {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

fn field(number: u64, content: &[u8]) -> Vec<u8> {
    [&varint(number << 3 | 2)[..], &varint(content.len() as u64), content].concat()
}

fn deltas(values: impl Iterator<Item = i64>) -> Vec<u8> {
    let mut last = 0;
    values
        .map(|value| value - std::mem::replace(&mut last, value))
        .flat_map(|delta| varint((delta << 1 ^ delta >> 63) as u64))
        .collect()
}

fn blob(kind: &str, content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packer.write_all(content).unwrap();
    let body = [vec![16], varint(content.len() as u64), field(3, &packer.finish().unwrap())].concat();
    let header = [field(1, kind.as_bytes()), vec![24], varint(body.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &body].concat()
}
