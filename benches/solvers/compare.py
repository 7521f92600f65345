"""Measures `opnet design` and `opnet locate`, beside other solvers, and prints a Markdown row for each set.

docs/benchmarks.md says what the data folder holds.
"""

import argparse
import tempfile
from pathlib import Path

import bids
import large
import shapes
import suites
from bench import TARGET, Bench, build, show
from runner import Runner

SUITES = suites.SUITES | large.SUITES | bids.SUITES | shapes.SUITES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of test sets")
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), help="the suites to run")
    parser.add_argument("--cases", action="store_true", help="also print a row for each single case")
    parser.add_argument("--opnet", type=Path, help="the binary to measure (default: a release build of this checkout)")
    parser.add_argument("--design-limit", type=float, default=300, help="seconds for HiGHS on each design problem")
    parser.add_argument("--locate-limit", type=float, default=20, help="seconds for HiGHS on each p-median problem")
    parser.add_argument("--plot", type=Path, default=TARGET / "gaps.svg", help="where the towns' gaps are drawn")
    options = parser.parse_args()
    if not options.data.is_dir():
        parser.error(f"{options.data} is not a folder")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(options.opnet or build(), Path(scratch))
        bench = Bench(runner, options.data, options.design_limit, options.locate_limit, options.plot)
        for name in options.only:
            show(name, SUITES[name](bench), options.cases)


if __name__ == "__main__":
    main()
