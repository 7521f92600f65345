//! Reads and writes a 2,000 × 2,000 matrix file, beside gfortran -O2: `cargo bench --bench fortran`.
//!
//! Both go from a file to a matrix in memory and back to a file, and must give the same bytes. Each uses one thread.

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use cpu_time::ProcessTime;
use opnet::model::{Demand, DenseGraph, Length, Matrix, Scale};
use opnet::rdwr::{Document, FileKind, Layout, ReadOptions, WriteOptions};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const NODES: usize = 2000;
const ROUNDS: usize = 5;
const REAL_LAYOUT: &str = "[scale]\nlength = 2\n[PRGRAPH]\nDIJ = '(10F8.2)'\nno_arc = 99999.99";

struct Case {
    name: &'static str,
    layout: Layout,
    /// Of the first two statements, and of a row.
    formats: [&'static str; 2],
    scale: Scale,
    /// The share of cells that have an arc.
    density: f64,
}

/// Seconds to read, and seconds to write.
type Times = [f64; 2];

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let peer = folder.path().join("peer");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/matrix.f90");
    let compiled = Command::new("gfortran").args(["-O2", source, "-o"]).arg(&peer).status();
    if !compiled.is_ok_and(|status| status.success()) {
        return Err("this benchmark needs gfortran".into());
    }
    let whole =
        |name, layout, format, density| Case { name, layout, formats: [format; 2], scale: Scale::default(), density };
    let real = Layout::parse(Path::new("real"), REAL_LAYOUT)?;
    let cases = [
        whole("distances", Layout::default(), "(8I10)", 1.0),
        whole("mostly no arc", Layout::default(), "(8I10)", 0.003),
        whole("distances, wide", Layout::wide(), "(4I20)", 1.0),
        Case {
            name: "real distances",
            layout: real,
            formats: ["(8I10)", "(10F8.2)"],
            scale: Scale::new(2, 0, 2),
            density: 1.0,
        },
    ];
    println!("{NODES} x {NODES}, the best of {ROUNDS} rounds, in CPU seconds (user and system)\n");
    println!("| matrix | FORMAT | read | gfortran | ratio | write | gfortran | ratio |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for case in &cases {
        let [ours, theirs] = measure(case, folder.path(), &peer)?;
        let cells = |step: usize| format!("{:.3} | {:.3} | {:.1}", ours[step], theirs[step], theirs[step] / ours[step]);
        println!("| {} | {} | {} | {} |", case.name, case.formats[1], cells(0), cells(1));
    }
    Ok(())
}

/// Our best times and the peer's.
fn measure(case: &Case, folder: &Path, peer: &Path) -> Result<[Times; 2]> {
    let (input, output) = (folder.join("PRGRAPH"), folder.join("copy"));
    write(case, &graph(case.density), &input)?;
    let mut best = [[f64::INFINITY; 2]; 2];
    for side in (0..ROUNDS).flat_map(|_| 0..2) {
        let times = if side == 0 { ours(case, &input, &output)? } else { theirs(case, peer, &input, &output)? };
        if fs::read(&output)? != fs::read(&input)? {
            return Err(format!("the copy of {} differs", case.name).into());
        }
        fs::remove_file(&output)?;
        best[side] = [0, 1].map(|step| best[side][step].min(times[step]));
    }
    Ok(best)
}

fn graph(density: f64) -> DenseGraph {
    let mut random = fastrand::Rng::with_seed(1991);
    let cell = |_| if random.f64() < density { Length(random.i64(0..20_000)) } else { Length::NO_ARC };
    let mut graph = DenseGraph::default();
    graph.lengths = Matrix::from_cells(NODES, (0..NODES * NODES).map(cell).collect()).unwrap_or_default();
    graph.demands = vec![Demand(1); NODES];
    graph
}

fn write(case: &Case, graph: &DenseGraph, path: &Path) -> Result<()> {
    let document = Document::from_graph(FileKind::Prgraph, graph, case.scale);
    Ok(document.write(path, &WriteOptions::new(case.layout.clone()), &mut File::create(path)?)?)
}

/// The medium and the built-in layouts are recognised, as they are for a user.
fn ours(case: &Case, input: &Path, output: &Path) -> Result<Times> {
    let mut options = ReadOptions::default();
    options.layout = (case.scale != Scale::default()).then(|| case.layout.clone());
    let started = ProcessTime::now();
    let graph = Document::read(input, None, &options)?.into_graph()?;
    let reading = started.elapsed();
    write(case, &graph, output)?;
    Ok([reading, started.elapsed() - reading].map(|time| time.as_secs_f64()))
}

fn theirs(case: &Case, peer: &Path, input: &Path, output: &Path) -> Result<Times> {
    let printed = String::from_utf8(Command::new(peer).args([input, output]).args(case.formats).output()?.stdout)?;
    let times: Vec<f64> = printed.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    times.try_into().map_err(|_| "the Fortran program failed".into())
}
