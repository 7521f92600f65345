"""Solves one model with HiGHS on one thread, and prints the result as JSON.

Usage: highs_worker.py mps|pmed FILE SECONDS. Only the solve is timed: not reading, nor building the model.
"""

import json
import sys
import time
from pathlib import Path

import highspy
import numpy as np

from pmed import read_p_median


def load_p_median(solver: highspy.Highs, path: Path) -> None:
    """The standard strong model: a column for each site and each link, and no link beyond its site."""
    distances, medians = read_p_median(path)
    count = len(distances)
    sites = np.arange(count, dtype=np.int32)
    links = np.arange(count, count + count * count, dtype=np.int32)
    columns = np.concatenate([sites, links])
    solver.addVars(columns.size, np.zeros(columns.size), np.ones(columns.size))
    solver.changeColsCost(links.size, links, distances.ravel())
    solver.changeColsIntegrality(count, sites, np.ones(count, dtype=np.uint8))
    solver.addRow(medians, medians, count, sites, np.ones(count))
    solver.addRows(count, np.ones(count), np.ones(count), links.size, sites * count, links, np.ones(links.size))
    pairs = np.column_stack([links, np.tile(sites, count)]).ravel()
    starts = np.arange(0, pairs.size, 2, dtype=np.int32)
    signs = np.tile([1.0, -1.0], links.size)
    solver.addRows(links.size, np.full(links.size, -np.inf), np.zeros(links.size), pairs.size, starts, pairs, signs)


def main(kind: str, path: str, seconds: str) -> None:
    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    # The costs are whole numbers, so a gap below 1 is a proof.
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", 0.999)
    if kind == "pmed":
        load_p_median(solver, Path(path))
    elif solver.readModel(path) != highspy.HighsStatus.kOk:
        sys.exit(f"HiGHS cannot read {path}")
    solver.setOptionValue("time_limit", float(seconds))
    started = time.perf_counter()
    solver.run()
    elapsed = time.perf_counter() - started
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    cost = solver.getInfo().objective_function_value if optimal else None
    print(json.dumps({"seconds": elapsed, "optimum": cost}))


if __name__ == "__main__":
    main(*sys.argv[1:])
