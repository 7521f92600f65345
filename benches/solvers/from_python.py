"""Measures the Python package beside spopt, kmedoids and networkx, on the same objects, and prints Markdown tables.

It needs the package installed by `pip install .`, and requirements-python.txt.
"""

from __future__ import annotations

import argparse
import math
import os
import random
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any, TypeVar

import kmedoids
import networkx as nx
import numpy as np
import pandas as pd
import pulp
from networkx.algorithms.approximation import steiner_tree
from numpy.typing import NDArray
from spopt.locate import PMedian

import opnet
from bench import Case, Race, header, race_header, race_row, read_optima, row, show, times_as_fast
from pmed import read_p_median

Result = TypeVar("Result")
Matrix = NDArray[np.float64]

SPOPT_SECONDS = 120
# Those of up to 300 nodes.
SPOPT_CASES = 15
STARTS = 10


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """The result, and the median of the seconds."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return result, sorted(seconds)[repeats // 2]


def confirm(name: str, best: opnet.Siting | opnet.BestDesign, optimum: float) -> None:
    if not best.optimal or not math.isclose(best.cost, optimum, rel_tol=1e-10):
        sys.exit(f"{name}: {best!r} is no proof of the optimum {optimum}")


def excess(costs: list[float], optima: list[float]) -> list[str]:
    above = [cost / optimum - 1 for cost, optimum in zip(costs, optima, strict=True)]
    return [f"{above.count(0)} of {len(above)}", f"{mean(above):.2%}", f"{max(above):.2%}"]


def by_spopt(costs: Matrix, weights: Matrix, medians: int) -> float:
    solver = pulp.HiGHS(msg=False, gapRel=0, threads=1, timeLimit=SPOPT_SECONDS)
    model = PMedian.from_cost_matrix(costs, weights, medians).solve(solver, results=False)
    return float(weights @ costs[:, [site.value() > 0.5 for site in model.fac_vars]].min(axis=1))


def spopt_cases(data: Path) -> Iterator[tuple[str, Matrix, Matrix, int, float]]:
    pairs = pd.read_csv(data / "spopt-sf" / "distances.csv", dtype={"DestinationName": str})
    costs = pairs.pivot(index="DestinationName", columns="name", values="distance").to_numpy()
    yield "spopt-sf", costs, pairs.groupby("DestinationName")["demand"].first().to_numpy(), 4, 2848268129.7145
    for name, optimum in list(read_optima(data / "pmed").items())[:SPOPT_CASES]:
        costs, medians = read_p_median(data / "pmed" / f"{name}.txt")
        yield name, costs, np.ones(len(costs)), medians, float(optimum)


def spopt(data: Path) -> Iterator[str]:
    yield Case(header("case", "clients × sites", "OPNET cost", "s", "spopt cost", "s", "ratio"))
    races = []
    for name, costs, weights, medians, optimum in spopt_cases(data):
        best, ours = timed(partial(opnet.locate, costs, weights=weights, nmed=medians, threads=1), 5)
        confirm(name, best, optimum)
        cost, theirs = timed(partial(by_spopt, costs, weights, medians))
        # A time counts only if spopt found the optimum too.
        races.append(Race(best.optimal, ours, theirs if math.isclose(cost, optimum, rel_tol=1e-9) else None))
        size, ratio = " × ".join(map(str, costs.shape)), times_as_fast(races[-1].ratio)
        yield Case(row(name, size, f"{best.cost:.0f}", f"{ours:.4f}", f"{cost:.0f}", f"{theirs:.2f}", ratio))
    yield race_header("spopt")
    yield race_row("p-median, up to 300 clients", races)


def by_fasterpam(costs: Matrix, medians: int, starts: int) -> float:
    return min(float(kmedoids.fasterpam(costs, medians, random_state=seed, n_cpu=1).loss) for seed in range(starts))


def by_locate(costs: Matrix, medians: int) -> float:
    best = opnet.locate(costs, nmed=medians, threads=1)
    return best.cost if best.optimal else sys.exit(f"{best!r} is not proved")


def medoids(data: Path) -> Iterator[str]:
    yield header("solver", "optimum found", "mean excess", "worst", "total s", "OPNET's time ÷ its")
    optima = read_optima(data / "pmed")
    cases = [read_p_median(data / "pmed" / f"{name}.txt") for name in optima]
    solvers: dict[str, Callable[[Matrix, int], float]] = {
        "`locate`, with its proof": by_locate,
        "FasterPAM": partial(by_fasterpam, starts=1),
        f"FasterPAM, best of {STARTS} starts": partial(by_fasterpam, starts=STARTS),
    }
    runs = [[timed(partial(solve, *case), 3) for solve in solvers.values()] for case in cases]
    totals = [sum(run[at][1] for run in runs) for at in range(len(solvers))]
    for at, name in enumerate(solvers):
        quality = excess([run[at][0] for run in runs], list(map(float, optima.values())))
        yield row(name, *quality, f"{totals[at]:.2f}", f"{totals[0] / totals[at]:.1f}")


def read_steiner(path: Path) -> tuple[nx.Graph[int], list[int]]:
    graph: nx.Graph[int] = nx.Graph()
    terminals = []
    for kind, *numbers in filter(None, map(str.split, path.read_text().splitlines())):
        if kind == "E":
            graph.add_edge(int(numbers[0]), int(numbers[1]), length=int(numbers[2]))
        elif kind == "T":
            terminals.append(int(numbers[0]))
            graph.add_node(terminals[-1], demand=1)
    return graph, terminals


def by_design(graph: nx.Graph[int], terminals: list[int]) -> opnet.BestDesign:
    return opnet.design(opnet.Network.from_networkx(graph), cent=terminals[0], threads=1)


def by_networkx(graph: nx.Graph[int], terminals: list[int]) -> float:
    # Its method takes the lengths from "weight" in one of its steps, whatever it is told.
    return float(steiner_tree(graph, terminals, weight="weight").size("weight"))


def steiner(data: Path) -> Iterator[str]:
    yield header(
        "set", "OPNET proved", "total s", "networkx: optimum found", "mean excess", "worst", "total s", "ratio"
    )
    sets = [(f"SteinLib {letter.upper()}", "steinlib", letter, "stp") for letter in "bcd"]
    for title, folder, prefix, ending in [*sets, ("Vienna", "vienna", "", "gr")]:
        optima = {name: float(cost) for name, cost in read_optima(data / folder).items() if name.startswith(prefix)}
        costs, ours, theirs = list[float](), 0.0, 0.0
        for name, optimum in optima.items():
            graph, terminals = read_steiner(data / folder / f"{name}.{ending}")
            nx.set_edge_attributes(graph, nx.get_edge_attributes(graph, "length"), "weight")
            best, seconds = timed(partial(by_design, graph, terminals), 3)
            confirm(name, best, optimum)
            cost, other_seconds = timed(partial(by_networkx, graph, terminals), 3)
            costs, ours, theirs = [*costs, cost], ours + seconds, theirs + other_seconds
        quality = excess(costs, list(optima.values()))
        yield row(title, f"all {len(costs)}", f"{ours:.2f}", *quality, f"{theirs:.2f}", f"{theirs / ours:.1f}")


def large_graphs() -> Iterator[tuple[str, nx.Graph[Any]]]:
    chance = random.Random(1)
    graph: nx.Graph[Any] = nx.gnm_random_graph(300_000, 1_000_000, seed=1)
    nx.set_edge_attributes(graph, {edge: chance.randint(20, 200) for edge in graph.edges}, "length")
    yield "random, whole lengths", graph

    graph = nx.grid_2d_graph(501, 501)
    streets: nx.MultiDiGraph[int] = nx.MultiDiGraph(crs="EPSG:3067")
    ids = {corner: chance.randrange(10**12) for corner in graph}
    streets.add_nodes_from((ids[x, y], {"x": 4e5 + 100.1 * x, "y": 6.7e6 + 100.1 * y}) for x, y in graph)
    for a, b in graph.edges:
        tags = {"length": chance.uniform(100, 200), "osmid": ids[a], "highway": "residential", "oneway": False}
        streets.add_edges_from([(ids[a], ids[b]), (ids[b], ids[a])], name="High Street", **tags)
    yield "as from OSMnx, with both directions", streets
    del streets

    graph = nx.grid_2d_graph(708, 708)
    nx.set_edge_attributes(graph, {edge: chance.uniform(20, 200) for edge in graph.edges}, "length")
    nx.set_node_attributes(graph, {corner: int(chance.random() < 0.3) for corner in graph}, "demand")
    yield "grid, float lengths, pairs as labels", graph


def after_ctrl_c(work: Callable[[], object], delay: float) -> tuple[float, float]:
    """The seconds from the signal to the exception, and to its result."""
    # A shell starts a job in the background with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    pressed = time.perf_counter() + delay
    try:
        work()
    except opnet.Interrupted as interrupt:
        raised = time.perf_counter() - pressed
        if interrupt.best.status == "interrupted":
            return raised, time.perf_counter() - pressed
    sys.exit("the search was not interrupted")


def handing_over(_: Path) -> Iterator[str]:
    yield header("graph", "edges", "`from_networkx` s", "`to_scipy_sparse_array` s", "ratio")
    for name, graph in large_graphs():
        network, ours = timed(partial(opnet.Network.from_networkx, graph), 3)
        theirs = timed(partial(nx.to_scipy_sparse_array, graph, weight="length"), 3)[1]
        yield row(name, graph.number_of_edges(), f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}")

    search = partial(opnet.design, network, cent=(0, 0), nmed=100, locvar=1, intfix=1)
    raised, ready = map(max, zip(*(after_ctrl_c(search, delay) for delay in (0.5, 2, 5, 10, 20)), strict=True))
    yield f"\nOn the last, Ctrl-C raised within {raised:.2f} s, and the design was ready within {ready:.1f} s."

    # The last cell is refused, so that the call ends when it has taken and scanned all the others.
    matrix = np.random.default_rng(1).random((5000, 5000))
    matrix[-1, -1] = -1

    def hand_over() -> None:
        try:
            opnet.locate(matrix, nmed=1)
        except opnet.InputError:
            return
        sys.exit("a negative cell was accepted")

    ours, theirs = timed(hand_over, 3)[1], timed(matrix.tolist, 3)[1]
    yield f"A matrix of 5,000 × 5,000 is taken and scanned in {ours:.2f} s. Its `tolist` takes {theirs:.2f} s."


SUITES = {"spopt": spopt, "kmedoids": medoids, "steiner": steiner, "handing-over": handing_over}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of test sets")
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), help="the suites to run")
    parser.add_argument("--cases", action="store_true", help="also print a row for each of spopt's cases")
    options = parser.parse_args()
    warnings.simplefilter("ignore", opnet.Note)
    for name in options.only:
        show(name, SUITES[name](options.data), options.cases)


if __name__ == "__main__":
    main()
