//! `opnet extract` beside its peers: `cargo bench --bench reads`.
//!
//! A 2,000 × 2,000 matrix is read by the same statements under gfortran -O2, programs that compute are run as gfortran
//! -O0 compiles them, a large source is started, and a 1 GB tape is unloaded by hetget.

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

/// The programs of kernels.f90.
const KERNELS: [&str; 6] = ["elimination", "relaxation", "heapsort", "calls", "complex", "text"];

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
    computing()?;
    starting()?;
    tape()
}

fn compile(name: &str, source: &str) -> Result<()> {
    compile_with("-O2", name, source)
}

fn compile_with(level: &str, name: &str, source: &str) -> Result<()> {
    fs::write(format!("{name}.f90"), source)?;
    let compiled = Command::new("gfortran").args([level, "-std=legacy", &format!("{name}.f90"), "-o", name]).status();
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

/// The best time of a command, on the clock.
fn best_time(line: &[&str], output: &str) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..ROUNDS {
        let started = Instant::now();
        let status =
            Command::new(line[0]).args(&line[1..]).stdin(File::open("deck")?).stdout(File::create(output)?).status()?;
        best = best.min(started.elapsed().as_secs_f64());
        status.success().then_some(()).ok_or("a program failed")?;
    }
    Ok(best)
}

fn computing() -> Result<()> {
    println!("\n| program | OPNET | gfortran -O0 | ratio |\n| --- | ---: | ---: | ---: |");
    compile_with("-O0", "kernels", include_str!("kernels.f90"))?;
    for (number, name) in (1..).zip(KERNELS) {
        fs::write("deck", format!("{number}\n"))?;
        let line = [OPNET, "extract", "deck", "--reads", "kernels.f90", "--listing", "ours.txt", "--only", "KERNEL"];
        let (ours, theirs) = (best_time(&line, "out.json")?, best_time(&["./kernels"], "theirs.txt")?);
        if fs::read("ours.txt")? != fs::read("theirs.txt")? {
            return Err(format!("the listings of {name} differ").into());
        }
        println!("| {name} | {ours:.2} | {theirs:.3} | {:.1} |", ours / theirs);
    }
    Ok(())
}

/// The time until a large program has read its first card.
fn starting() -> Result<()> {
    let routine = |number: usize| {
        let statements = (1..=22).map(|label| {
            let step = format!("A(I,{label}) = A(I-1,{label})*X + SQRT(ABS(B(I) - {label}.5))/(Y + N)");
            format!("      DO {label} I = 2, N\n      IF (B(I) .GT. X) CALL S{number}(A(1,I), Y, N-1)\n      WRITE (6,99) I, X\n{label:5} {step}\n")
        });
        let blocks: String =
            (0..8).map(|block| format!("      COMMON /C{block}/ P{block}(100), Q{block}, K{block}(5,5)\n")).collect();
        let head = format!("      SUBROUTINE S{}(B, X, N)\n      DIMENSION A(50,22), B(N)\n{blocks}", number + 1);
        head + &statements.collect::<String>() + "   99 FORMAT (1X,I5,F10.3)\n      END\n"
    };
    let source = "      READ *, N\n      END\n".to_owned() + &(0..500).map(routine).collect::<String>();
    fs::write("large.f", &source)?;
    let seconds = best_time(&[OPNET, "extract", "deck", "--reads", "large.f"], "out.json")?;
    let started = Instant::now();
    Command::new("gfortran").args(["-fsyntax-only", "-std=legacy", "-w", "large.f"]).status()?;
    let theirs = started.elapsed().as_secs_f64();
    let lines = source.lines().count();
    println!(
        "\nA source of {lines} lines starts in {seconds:.2} s; gfortran -fsyntax-only: {theirs:.2} s; ratio {:.1}",
        theirs / seconds
    );
    Ok(())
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
