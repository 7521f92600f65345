//! `opnet extract` beside its peers: `cargo bench --bench reads`.
//!
//! A 2,000 × 2,000 matrix is read by the same statements under gfortran -O2, and a 1 GB tape is unloaded by hetget.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use opnet::exchange::extract;
use opnet::fortran::Program;

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/common/tapes.rs"]
mod tapes;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 5;
const OPNET: &str = env!("CARGO_BIN_EXE_opnet");
const BY_ROWS: &str = "DO 10 I = 1, N\n10 READ (8,F) (A(I,J), J = 1, N)";
const BY_COLUMNS: &str = "READ (8,F) ((A(I,J), I = 1, N), J = 1, N)";

/// The type, the format, and the statements, in which `,F` stands for the format.
const CASES: [(&str, &str, &str); 7] = [
    ("INTEGER", ",'(8I10)'", BY_ROWS),
    ("INTEGER", ",'(16I5)'", BY_COLUMNS),
    ("REAL", ",'(10F8.2)'", BY_ROWS),
    ("REAL*8", ",'(5E16.8)'", BY_COLUMNS),
    ("INTEGER", ",*", BY_ROWS),
    ("REAL*8", ",*", BY_ROWS),
    ("REAL*8", "", BY_ROWS),
];

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    std::env::set_current_dir(scratch.path())?;
    println!("2000 x 2000, the best of {ROUNDS} rounds, in CPU seconds; the whole command in seconds on the clock\n");
    println!("| type | format | by | read | gfortran | ratio | command, to JSON | ratio |");
    println!("| --- | --- | --- | ---: | ---: | ---: | ---: | ---: |");
    for (kind, format, statements) in CASES {
        let [ours, theirs, whole] = matrix(kind, format, statements)?;
        let (format, order) =
            (format.trim_matches([',', '\'']), if statements == BY_ROWS { "rows" } else { "columns" });
        let format = if format.is_empty() { "unformatted" } else { format };
        let (ratio, whole_ratio) = (theirs / ours, theirs / whole);
        println!(
            "| {kind} | `{format}` | {order} | {ours:.3} | {theirs:.3} | {ratio:.1} | {whole:.3} | {whole_ratio:.1} |"
        );
    }
    tape()
}

fn compile(name: &str, source: &str) -> Result<()> {
    fs::write(format!("{name}.f90"), source)?;
    let compiled = Command::new("gfortran").args(["-O2", "-std=legacy", &format!("{name}.f90"), "-o", name]).status();
    if compiled.is_ok_and(|status| status.success()) { Ok(()) } else { Err("this benchmark needs gfortran".into()) }
}

/// The best times of our reading, of the peer's, and of our command.
fn matrix(kind: &str, format: &str, statements: &str) -> Result<[f64; 3]> {
    let declarations = format!("PARAMETER (N = 2000)\n{kind} A(N,N)\n");
    let open = format!("OPEN (8, FILE='matrix', FORM='{}FORMATTED')\n", if format.is_empty() { "UN" } else { "" });
    let statements = statements.replace(",F", format) + "\n";
    let fill = "DO J = 1, N\nDO I = 1, N\nA(I,J) = MOD(I*7919 + J*I*31 + J, 199999)/2.1D1\nEND DO\nEND DO\n";
    compile("write", &format!("{declarations}{open}{fill}{}END\n", statements.replace("READ", "WRITE")))?;
    let timed =
        format!("CALL CPU_TIME(T0)\n{open}{statements}CALL CPU_TIME(T1)\nPRINT *, T1 - T0, SUM(DBLE(A))\nEND\n");
    compile("peer", &format!("{declarations}{timed}"))?;
    fs::write("old.f90", declarations + &statements)?;
    let _ = fs::remove_file("matrix");
    Command::new("./write").status()?;

    let (mut best, mut their_sum) = ([f64::INFINITY; 3], 0.0);
    for _ in 0..ROUNDS {
        let started = ProcessTime::now();
        let found = extract(Path::new("matrix"), &Program::load(Path::new("old.f90"))?, &Default::default())?;
        let ours = started.elapsed().as_secs_f64();
        drop(found);
        let printed = String::from_utf8(Command::new("./peer").output()?.stdout)?;
        let numbers: Vec<f64> = printed.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        let [theirs, sum] = numbers.try_into().map_err(|_| "the Fortran program failed")?;
        let started = Instant::now();
        Command::new(OPNET)
            .args(["extract", "matrix", "--reads", "old.f90", "-o", "out.json"])
            .stderr(Stdio::null())
            .status()?;
        let times = [ours, theirs, started.elapsed().as_secs_f64()];
        (best, their_sum) = (std::array::from_fn(|side| best[side].min(times[side])), sum);
    }
    let json: serde_json::Value = serde_json::from_slice(&fs::read("out.json")?)?;
    let rows = json["variables"]["A"].as_array().ok_or("no matrix was read")?;
    let sum: f64 = rows.iter().filter_map(|row| row.as_array()).flatten().filter_map(|value| value.as_f64()).sum();
    if (sum / their_sum - 1.0).abs() < 1e-8 { Ok(best) } else { Err("the sums of the two matrices differ".into()) }
}

/// The seconds that a command takes, and its peak memory in kilobytes as Linux last reported it.
fn watched(line: &[&str]) -> Result<(f64, u64)> {
    let (started, mut peak) = (Instant::now(), 0);
    let mut child = Command::new(line[0]).args(&line[1..]).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak = peak.max(kilobytes.unwrap_or(0));
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok((started.elapsed().as_secs_f64(), peak))
}

fn tape() -> Result<()> {
    const BLOCKS: usize = 31_250;
    let cards: String =
        (0..400_u64).map(|card| format!("{:10}{:10}{:10}  A CARD\n", card, card * card, card * 7919)).collect();
    let block = tapes::cards(&cards, 80).concat();
    let tape = tapes::labelled(&[("BIG", "F3200000080", vec![vec![0]; BLOCKS])]);
    let mut file = BufWriter::new(File::create("tape.aws")?);
    file.write_all(&tapes::het(&tape, 65_535, 0, |own| if own.len() == 1 { block.clone() } else { own.to_vec() }))?;
    drop(file);
    let (seconds, kilobytes) = watched(&[OPNET, "extract", "tape.aws", "-o", "ours.txt"])?;
    println!("\nA tape of 1 GB to lines: {seconds:.1} s, in {:.1} MB", kilobytes as f64 / 1000.0);
    match watched(&["hetget", "-a", "-s", "tape.aws", "theirs.txt", "1"]) {
        Ok(_) if fs::read("ours.txt")? != fs::read("theirs.txt")? => {
            return Err("the lines differ from hetget's".into());
        }
        Ok((theirs, kilobytes)) => {
            println!("hetget: {theirs:.1} s, in {:.1} MB; ratio {:.1}", kilobytes as f64 / 1000.0, theirs / seconds);
        }
        Err(_) => println!("hetget is not installed"),
    }
    Ok(())
}
