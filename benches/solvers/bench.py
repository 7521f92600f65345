"""What every suite is given. A suite yields lines of Markdown, and stops the run at any wrong answer."""

import csv
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from runner import Answer, Runner

PROJECT = Path(__file__).resolve().parents[2]
TARGET = PROJECT / "target"
FIRST_RELEASE = "13bcf309e5085f38e61a983363cf2ef336a3a8e3"
BASELINE = FIRST_RELEASE[:7]


def build(source: Path, target: Path) -> Path:
    subprocess.run(["cargo", "build", "--quiet", "--release", "--target-dir", target], cwd=source, check=True)
    return target / "release" / "opnet"


def build_baseline() -> Path:
    source = TARGET / "baseline" / BASELINE
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=PROJECT)
    subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    return build(source, TARGET / "baseline")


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

    @cached_property
    def baseline(self) -> Runner:
        return Runner(build_baseline(), self.runner.scratch)

    def cases(self, folder: str, table: str = "optima.tsv") -> list[dict[str, str]]:
        with (self.data / folder / table).open() as rows:
            return list(csv.DictReader(rows, delimiter="\t"))

    def optima(self, folder: str) -> dict[str, Decimal]:
        return read_optima(self.data / folder)


Suite = Callable[[Bench], Iterator[str]]


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def header(*names: str) -> str:
    return row(*names) + "\n" + row("---", *["---:"] * (len(names) - 1))


def gap(answer: Answer) -> str:
    return "proved" if answer.optimal else f"{answer.gap:.3%}"


def effort(answer: Answer) -> list[str]:
    return [gap(answer), f"{answer.seconds:.1f}", f"{answer.megabytes:.0f}"]
