"""What every suite is given. A suite yields lines of Markdown, and stops the run at any wrong answer."""

import csv
import subprocess
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean

from runner import Answer, Runner

PROJECT = Path(__file__).resolve().parents[2]
TARGET = PROJECT / "target"


def build() -> Path:
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", TARGET], cwd=PROJECT, check=True)
    return TARGET / "release" / "opnet"


def read_optima(folder: Path) -> dict[str, Decimal]:
    rows = (line.split("\t") for line in (folder / "optima.tsv").read_text().splitlines()[1:])
    return {row[0]: Decimal(row[1]) for row in rows}


@dataclass(frozen=True)
class Bench:
    runner: Runner
    data: Path
    design_limit: float
    locate_limit: float
    plot: Path

    def cases(self, folder: str, table: str = "optima.tsv") -> list[dict[str, str]]:
        with (self.data / folder / table).open() as rows:
            return list(csv.DictReader(rows, delimiter="\t"))

    def optima(self, folder: str) -> dict[str, Decimal]:
        return read_optima(self.data / folder)


Suite = Callable[[Bench], Iterator[str]]


class Case(str):
    """A line of the table of single cases, which is printed only on request."""


def show(name: str, lines: Iterable[str], with_cases: bool) -> None:
    """Prints a suite's cases as they come, and then its summary."""
    print(f"\n## {name}\n", flush=True)
    summary, gap_above = [], ""
    for line in lines:
        if not isinstance(line, Case):
            summary.append(line)
        elif with_cases:
            print(line, flush=True)
            gap_above = "\n"
    print(gap_above + "\n".join(summary), flush=True)


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*names: str) -> str:
    return row(*names) + "\n" + row("---", *["---:"] * (len(names) - 1))


def gap(answer: Answer) -> str:
    return "proved" if answer.optimal else f"{answer.gap:.3%}"


def effort(answer: Answer) -> list[str]:
    return [gap(answer), f"{answer.seconds:.1f}", f"{answer.megabytes:.0f}"]


def tally(answers: list[Answer]) -> list[str]:
    """How many are proved, the slowest time and the total time."""
    times = [answer.seconds for answer in answers]
    return [f"{sum(answer.optimal for answer in answers)} of {len(answers)}", f"{max(times):.2f}", f"{sum(times):.2f}"]


def most_megabytes(answers: list[Answer]) -> str:
    return f"{max(answer.megabytes for answer in answers):.0f}"


@dataclass(frozen=True)
class Race:
    """One problem's seconds in OPNET, and in a peer if that finished."""

    is_proved: bool
    ours: float
    theirs: float | None

    @property
    def ratio(self) -> float | None:
        return self.theirs / self.ours if self.theirs and self.is_proved else None


def times_as_fast(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.{1 if ratio < 10 else 0}f}"


def race_header(peer: str) -> str:
    return header(
        "set", "OPNET proved", "slowest s", f"compared with {peer}", "least ratio", "mean ratio", "greatest ratio"
    )


def race_row(name: str, races: list[Race]) -> str:
    ratios = [race.ratio for race in races if race.ratio]
    spread = [times_as_fast(of(ratios) if ratios else None) for of in (min, geometric_mean, max)]
    proved = f"{sum(race.is_proved for race in races)} of {len(races)}"
    return row(name, proved, f"{max(race.ours for race in races):.3f}", len(ratios), *spread)
