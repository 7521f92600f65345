"""Reads a table and a NAMELIST file with no program, beside pandas and f90nml: `python benches/decks.py`.

OPNET runs as a command that also writes the rows as JSON. The peers only read, in a process that has imported them.
"""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

import f90nml
import pandas
from measuring import best_time, peak_megabytes

RECORDS = 1_000_000
GROUPS = 2000
FORMAT, WIDTHS = "(A8,I6,I4,3F9.3,E13.5,A3)", [8, 6, 4, 9, 9, 9, 13, 3]
NAMES = ["ID", "N", "YEAR", "X", "Y", "Z", "FLUX", "FLAG"]


def table(opnet: str, folder: Path, chance: random.Random) -> None:
    def card(number: int) -> str:
        place = "".join(f"{chance.uniform(-999, 999):9.3f}" for _ in range(3))
        return f"S{number:<7}{chance.randrange(99999):6}{1900 + number % 99:4}{place}{chance.expovariate(1):13.5E} OK\n"

    path, out = folder / "table", folder / "table.json"
    path.write_text("".join(map(card, range(RECORDS))))
    line = [opnet, "extract", str(path), "--format", FORMAT, "--names", ",".join(NAMES), "-o", str(out)]
    ours, _ = best_time(lambda: subprocess.check_call(line))
    theirs, frame = best_time(lambda: pandas.read_fwf(path, widths=WIDTHS, names=NAMES))
    rows = json.loads(out.read_bytes())["reads"][0]["rows"]
    if [row["values"]["N"] for row in rows] != list(frame["N"]) or rows[-1]["values"]["Z"] != frame["Z"].iloc[-1]:
        raise SystemExit("the tables differ")
    print(f"| {RECORDS:,} records | {ours:.2f} | pandas.read_fwf | {theirs:.2f} | {theirs / ours:.1f} |", end="")
    print(f" {peak_megabytes(line):.0f} |")


def namelist(opnet: str, folder: Path, chance: random.Random) -> None:
    def group(number: int) -> str:
        values = ",\n    ".join(", ".join(f"{chance.random():.5f}" for _ in range(8)) for _ in range(5))
        return f" &CASE N={number}, NAME='RUN {number}', ON=.TRUE., K=3*7,\n  X={values} /\n"

    path, out = folder / "cases.nml", folder / "cases.json"
    path.write_text("".join(map(group, range(GROUPS))))
    line = [opnet, "extract", str(path), "--namelist", "-o", str(out)]
    ours, _ = best_time(lambda: subprocess.check_call(line))
    theirs, groups = best_time(lambda: f90nml.read(str(path))["case"])
    if [row["values"]["X"] for row in json.loads(out.read_bytes())["reads"][0]["rows"]] != [it["x"] for it in groups]:
        raise SystemExit("the groups differ")
    print(f"| {GROUPS:,} groups | {ours:.3f} | f90nml | {theirs:.2f} | {theirs / ours:.0f} |", end="")
    print(f" {peak_megabytes(line):.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--opnet", default="target/release/opnet")
    opnet = parser.parse_args().opnet
    print("| input | OPNET | peer | its time | ratio | OPNET's MB |\n| --- | ---: | --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        for measure in (table, namelist):
            measure(opnet, Path(folder), random.Random(1))


if __name__ == "__main__":
    main()
