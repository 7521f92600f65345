//! What must hold for any bytes in a table or a map. The targets in .fuzz/ call these functions, and so do the tests.

use std::path::{Path, PathBuf};

use opnet::exchange::{ReadOptions, SitingOptions, read_problem, read_siting};
use tempfile::TempDir;

thread_local! {
    static FOLDER: TempDir = tempfile::tempdir().unwrap();
}

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.with(|folder| folder.path().join(name));
    std::fs::write(&path, bytes).unwrap();
    path
}

fn read_network(path: &Path, nodes_file: Option<PathBuf>) {
    let mut options = ReadOptions::default();
    options.nodes_file = nodes_file;
    if let Ok(network) = read_problem(path, &options) {
        network.problem.validate().unwrap();
    }
}

/// A table, as an arc list, as a node table or as whatever `locate` takes it for.
pub fn tables(bytes: &[u8]) {
    let (path, mut options) = (file("table.csv", bytes), SitingOptions::default());
    options.parameters.values.max_concentrators = Some(1);
    match bytes.len() % 3 {
        0 => read_network(&path, None),
        1 => read_network(&file("arcs.csv", b"from,to,length\n1,2,3\nA,B,4\n"), Some(path)),
        _ => drop(read_siting(&path, &options)),
    }
}

/// The attribute table of a shapefile that has one point.
pub fn attributes(bytes: &[u8]) {
    let mut shapes = [0; 128];
    (shapes[2], shapes[3], shapes[27], shapes[28], shapes[29], shapes[32]) = (0x27, 0x0a, 64, 0xe8, 3, 1);
    (shapes[103], shapes[107], shapes[108]) = (1, 10, 1);
    file("point.dbf", bytes);
    read_network(&file("street.csv", b"wkt\n\"LINESTRING (0 0, 1 0)\"\n"), Some(file("point.shp", &shapes)));
}

/// One geometry: as WKB if it starts with a byte order, and otherwise as WKT.
pub fn geometries(bytes: &[u8]) {
    let cell = match bytes {
        [0 | 1, ..] => bytes.iter().map(|byte| format!("{byte:02X}")).collect(),
        _ => String::from_utf8_lossy(bytes).replace('"', ""),
    };
    let table = format!("wkt\n\"LINESTRING (0 0, 1 0)\"\n\"{cell}\"\n");
    read_network(&file("shapes.csv", table.as_bytes()), None);
}
