"""Compares listings beside numdiff, and then very long ones alone: `python3 benches/listings.py`.

It needs numdiff, and 3 GB in the folder for temporary files.
"""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from measuring import best_time, peak_megabytes

SHORT_LINES = 50_000
LINES_PER_GIGABYTE = 12_700_000
COLUMNS = 5
# From a line's number and its values to the other side's values.
Change = Callable[[int, list[float]], list[float]]


def lines(count: int, change: Change, seed: int = 1) -> Iterator[str]:
    """A table in E14.6, with a heading on each page."""
    chance, form = random.Random(seed), "%8d" + "%14.6E" * COLUMNS + "\n"
    for number in range(count):
        if number % 60 == 0:
            yield "    STEP" + "         VALUE" * COLUMNS + "\n"
        yield form % (number, *change(number, [chance.random() * 2000 - 1000 for _ in range(COLUMNS)]))


def write(path: Path, content: Iterator[str]) -> None:
    with path.open("w") as file:
        file.writelines(content)


def unchanged(_: int, values: list[float]) -> list[float]:
    return values


def rounded(_: int, values: list[float]) -> list[float]:
    return [value * (1 + 3e-7) for value in values]


def seldom(period: int) -> Change:
    return lambda number, values: [2 * values[0], *values[1:]] if number % period == period // 2 else values


def count_of(line: list[str]) -> int:
    return int(json.loads(subprocess.run([*line, "--json"], capture_output=True, check=False).stdout)["count"])


def beside_numdiff(opnet: str, a: Path, b: Path) -> None:
    print("| the second listing has | OPNET | numdiff | ratio |\n| --- | ---: | ---: | ---: |")
    write(a, lines(SHORT_LINES, unchanged))
    cases = [
        ("one value in 5,000 changed", seldom(1000), 1e-5),
        ("most last digits changed, within the tolerance", rounded, 1e-5),
        ("the same with no tolerance", rounded, 0),
    ]
    for name, change, share in cases:
        write(b, lines(SHORT_LINES, change))
        own, peer = [opnet, "diff", str(a), str(b), "--rtol", str(share)], ["numdiff", "-r", str(share), str(a), str(b)]
        ours, count = best_time(partial(count_of, own))
        theirs, done = best_time(partial(subprocess.run, peer, capture_output=True, check=False))
        if count != done.stdout.count(b"@ Absolute error"):
            raise SystemExit(f"{name}: the counts differ")
        print(f"| {name} | {ours:.3f} | {theirs:.2f} | {theirs / ours:.0f} |", flush=True)


def alone(name: str, opnet: str, a: Path, b: Path) -> None:
    line = [opnet, "diff", str(a), str(b)]
    seconds, count = best_time(lambda: count_of(line), rounds=1)
    print(
        f"| {name} | {a.stat().st_size / 1e6:.0f} | {count:,} | {seconds:.1f} | {peak_megabytes(line):.0f} |",
        flush=True,
    )


def long_ones(opnet: str, a: Path, b: Path) -> None:
    print("\n| listings | MB each | differences | seconds | peak MB |\n| --- | ---: | ---: | ---: | ---: |")
    for count in (LINES_PER_GIGABYTE // 100, LINES_PER_GIGABYTE // 10, LINES_PER_GIGABYTE):
        write(a, lines(count, unchanged))
        write(b, (line[8:] for line in lines(count, unchanged, seed=2) if "STEP" not in line))
        alone("nothing in common", opnet, a, b)
    changed = enumerate(lines(LINES_PER_GIGABYTE, seldom(20_000)))
    write(b, (line if number % 100_000 else " RESTARTED\n" + line for number, line in changed))
    alone("nearly equal, with insertions", opnet, a, b)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--opnet", default="target/release/opnet")
    parser.add_argument("--short", action="store_true", help="only the comparison with numdiff")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for measure in [beside_numdiff] if given.short else [beside_numdiff, long_ones]:
            measure(given.opnet, Path(folder, "a.lst"), Path(folder, "b.lst"))


if __name__ == "__main__":
    main()
