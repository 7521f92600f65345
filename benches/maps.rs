//! From an OpenStreetMap extract to a network, beside GDAL's `ogr2ogr` turning the same file into layers.
//!
//! Run it with `cargo bench --bench maps -- [EXTRACT]…`. Each case is read in a process of its own, for its peak memory.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use opnet::exchange::read_problem;

#[path = "common/memory.rs"]
mod memory;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/common/osm.rs"]
mod osm;

const REPEATS: usize = 3;
const READ_FLAG: &str = "--read";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, path] = &arguments[..]
        && flag == READ_FLAG
    {
        return read_once(Path::new(path));
    }
    println!("| extract | buildings | nodes | seconds | µs a building | peak MB | ogr2ogr, seconds | ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for path in arguments.iter().map(Path::new) {
        measure(&path.file_name().unwrap_or_default().to_string_lossy(), path)?;
    }
    let folder = tempfile::tempdir()?;
    for buildings in [62_500, 250_000, 1_000_000] {
        let path = folder.path().join("grid.osm.pbf");
        fs::write(&path, osm::Extract::grid(buildings).pbf())?;
        measure("generated", &path)?;
    }
    Ok(())
}

/// Prints one row.
fn measure(name: &str, path: &Path) -> Outcome<()> {
    let mut best = (0, 0, f64::MAX, None);
    for _ in 0..REPEATS {
        let child = Command::new(env::current_exe()?).arg(READ_FLAG).arg(path).output()?;
        let run: (usize, usize, f64, Option<f64>) =
            serde_json::from_slice(&child.stdout).map_err(|_| String::from_utf8_lossy(&child.stderr).into_owned())?;
        best = if run.2 < best.2 { run } else { best };
    }
    let ((buildings, nodes, seconds, peak), peer) = (best, peer_seconds(path).unwrap_or(f64::NAN));
    let (each, peak, ratio) = (1e6 * seconds / buildings as f64, peak.unwrap_or(f64::NAN), peer / seconds);
    println!("| {name} | {buildings} | {nodes} | {seconds:.2} | {each:.1} | {peak:.0} | {peer:.2} | {ratio:.1} |");
    Ok(())
}

/// It only builds the shapes, in memory, and joins nothing. `None` if GDAL is not installed.
fn peer_seconds(path: &Path) -> Option<f64> {
    let (started, mut command) = (Instant::now(), Command::new("ogr2ogr"));
    let output = command.args(["-f", "Memory", "layers"]).arg(path).args(["lines", "multipolygons"]).output().ok()?;
    output.status.success().then(|| started.elapsed().as_secs_f64())
}

/// Prints the number of customers and of nodes, the seconds and the peak memory.
fn read_once(path: &Path) -> Outcome<()> {
    let started = Instant::now();
    let problem = read_problem(path, &Default::default())?.problem;
    let (seconds, customers) =
        (started.elapsed().as_secs_f64(), problem.demands.iter().filter(|demand| demand.0 > 0).count());
    println!("{}", serde_json::json!([customers, problem.node_count(), seconds, memory::peak_megabytes()]));
    Ok(())
}
