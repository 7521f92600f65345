//! Reading a CSV network of a million arcs, beside a bare pass of the csv crate over the same tables.
//!
//! Run it with `cargo bench --bench csv`. Each case is read in a process of its own, for its peak memory.

use std::error::Error;
use std::fmt::Write;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use cpu_time::ProcessTime;
use opnet::exchange::{ReadOptions, read_problem};

#[path = "common/memory.rs"]
mod memory;

const MILLION: usize = 1_000_000;
const REPEATS: usize = 3;
const READ_FLAG: &str = "--read";

type Outcome<T> = Result<T, Box<dyn Error>>;

/// How a network is saved.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Numbered nodes, with the rows in the order of the streets.
    Numbered,
    /// Named nodes, with the rows in no order, so that every look-up misses the cache.
    Named,
    /// As `Named`, in UTF-16 with semicolons and decimal commas.
    Excel,
}

const CASES: [(&str, Style, usize); 5] = [
    ("numbers", Style::Numbered, MILLION),
    ("names, shuffled", Style::Named, MILLION / 4),
    ("names, shuffled", Style::Named, MILLION),
    ("names, shuffled", Style::Named, 4 * MILLION),
    ("the same from Excel, UTF-16", Style::Excel, MILLION),
];

fn main() -> Outcome<()> {
    if let [_, flag, folder] = &env::args().collect::<Vec<_>>()[..]
        && flag == READ_FLAG
    {
        return read_once(Path::new(folder));
    }
    println!("| tables | arcs | MB of files | seconds | CPU seconds | × a bare csv pass | peak MB | peak ÷ files |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    CASES.into_iter().try_for_each(|(name, style, arcs)| measure(name, style, arcs))
}

/// Prints one row.
fn measure(name: &str, style: Style, arcs: usize) -> Outcome<()> {
    let (folder, tables) = (tempfile::tempdir()?, tables(style, arcs)?);
    let mut megabytes = 0.0;
    for (path, table) in paths(folder.path()).iter().zip(&tables) {
        fs::write(path, saved(style, table))?;
        megabytes += fs::metadata(path)?.len() as f64 / 1e6;
    }
    let (mut seconds, mut cpu, mut bare, mut peak) = (f64::MAX, f64::MAX, f64::MAX, f64::NAN);
    for _ in 0..REPEATS {
        let child = Command::new(env::current_exe()?).arg(READ_FLAG).arg(folder.path()).output()?;
        let (arcs_read, taken, worked, used): (usize, f64, f64, Option<f64>) =
            serde_json::from_slice(&child.stdout).map_err(|_| String::from_utf8_lossy(&child.stderr).into_owned())?;
        assert_eq!(arcs_read, arcs);
        (seconds, cpu) = (seconds.min(taken), cpu.min(worked));
        (bare, peak) = (bare.min(bare_pass(&tables)?), used.unwrap_or(peak));
    }
    let (ratio, growth) = (cpu / bare, peak / megabytes);
    println!("| {name} | {arcs} | {megabytes:.0} | {seconds:.2} | {cpu:.2} | {ratio:.1} | {peak:.0} | {growth:.1} |");
    Ok(())
}

fn paths(folder: &Path) -> [PathBuf; 2] {
    ["streets.csv", "nodes.csv"].map(|name| folder.join(name))
}

/// The arc list and the node table of a square grid.
fn tables(style: Style, arc_count: usize) -> Outcome<[String; 2]> {
    let (side, mut random) = ((arc_count / 2).isqrt() + 2, fastrand::Rng::with_seed(1991));
    let name = |node: usize| match style {
        Style::Numbered => (node + 1).to_string(),
        Style::Named | Style::Excel => format!("Praça {} Rua {}", node / side, node % side),
    };
    let mut ends: Vec<_> = (0..arc_count).map(|arc| (arc / 2, arc / 2 + [1, side][arc % 2])).collect();
    if style != Style::Numbered {
        random.shuffle(&mut ends);
    }
    let (mut arcs, mut nodes) = (String::from("from,to,length\n"), String::from("id,demand,x,y\n"));
    for (from, to) in ends {
        writeln!(arcs, "{},{},{}.{:03}", name(from), name(to), random.u32(20..400), random.u32(..1000))?;
    }
    for node in 0..arc_count / 2 + side {
        let demand = if random.u32(..10) == 0 { random.u32(1..50).to_string() } else { String::new() };
        writeln!(nodes, "{},{demand},{}.5,{}.25", name(node), 100 * (node % side), 100 * (node / side))?;
    }
    Ok([arcs, nodes])
}

fn saved(style: Style, table: &str) -> Vec<u8> {
    if style != Style::Excel {
        return table.into();
    }
    let text = format!("\u{feff}{}", table.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// The CPU seconds that it takes merely to cut the clean tables into cells, in memory.
fn bare_pass(tables: &[String; 2]) -> Outcome<f64> {
    let (started, mut record) = (ProcessTime::now(), csv::StringRecord::new());
    for table in tables {
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        while reader.read_record(&mut record)? {
            black_box(&record);
        }
    }
    Ok(started.elapsed().as_secs_f64())
}

/// Prints the number of arcs, the seconds, the CPU seconds and the peak memory.
fn read_once(folder: &Path) -> Outcome<()> {
    let ([streets, nodes], mut options) = (paths(folder), ReadOptions::default());
    options.nodes_file = Some(nodes);
    let (started, cpu) = (Instant::now(), ProcessTime::now());
    let problem = read_problem(&streets, &options)?.problem;
    let [seconds, cpu] = [started.elapsed(), cpu.elapsed()].map(|time| time.as_secs_f64());
    println!("{}", serde_json::json!([problem.arcs.len(), seconds, cpu, memory::peak_megabytes()]));
    Ok(())
}
