"""The suites beside the first release, which is built from git and run in turn with this checkout."""

import subprocess
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean

import numpy

import plot
from bench import BASELINE, Bench, Suite, effort, gap, header, row
from runner import Answer, Argument, Runner
from suites import location_cases, two_level_cases

TOWN_SECONDS = 30
# The gap at which Monaco is timed on one thread and on two.
SCALING_GAP = "0.3%"
# Nodes, and the values of NMED. There is a demand for every twenty nodes.
CITIES = {10**5: [10, 50, 500], 10**6: [100, 5000]}
# The published optima have one decimal.
CONFL_ROUNDING = Decimal("0.05")
MOST_MATRIX_POINTS = 6000
BOTH = ("gap", "s", "MB", f"{BASELINE}: gap", "s", "MB")


def agree(name: str, answers: list[Answer]) -> None:
    if max(answer.bound for answer in answers) > min(answer.cost for answer in answers):
        sys.exit(f"{name}: a bound is above a cost in {answers}")


def town_network(bench: Bench, case: dict[str, str]) -> list[Argument]:
    return [bench.data / "towns" / f"{case['town']}.csv", *case["flags"].split()]


def towns(bench: Bench) -> Iterator[str]:
    yield header("town", "prices", "cost", *BOTH)
    panels = {}
    for case in bench.cases("towns", "released.tsv"):
        name, runners = f"{case['town']}, {case['prices']}", {"now": bench.runner, BASELINE: bench.baseline}
        network = town_network(bench, case)
        answers = {key: it.checked_design(network, "--time-limit", TOWN_SECONDS) for key, it in runners.items()}
        agree(name, list(answers.values()))
        panels[name] = {key: answer.gaps for key, answer in answers.items()}
        now = answers["now"]
        yield row(case["town"], case["prices"], f"{now.cost:.0f}", *effort(now), *effort(answers[BASELINE]))
    bench.plot.write_text(plot.gaps_against_time(panels, TOWN_SECONDS))


def threads(bench: Bench) -> Iterator[str]:
    yield header("town", "prices", "one thread, s", "two threads, s", "ratio", "two such runs at once, ratio")
    for case in (case for case in bench.cases("towns", "released.tsv") if case["town"] == "monaco"):
        arguments = [*town_network(bench, case), "--gap", SCALING_GAP, "--time-limit", 300]
        one, two = (bench.runner.solve("design", *arguments, "--threads", count) for count in (1, 2))
        if (one.cost, one.bound) != (two.cost, two.bound):
            sys.exit(f"the number of threads changed the result: {one} and {two}")
        times = (f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{one.seconds / two.seconds:.2f}")
        # What the machine gives to work that shares nothing, since its cores may share caches or be one core's halves.
        pair = bench.runner.seconds_for_two("design", *arguments, "--threads", 1)
        yield row(case["town"], case["prices"], *times, f"{2 * one.seconds / pair:.2f}")


def cities(bench: Bench) -> Iterator[str]:
    yield header("nodes", "NMED", "cost", *BOTH)
    city = bench.runner.scratch / "city.problem"
    for nodes, limits in CITIES.items():
        bench.runner.call("generate", "--kind", "streets", "--nodes", nodes, "--demands", nodes // 20, "-o", city)
        for most in limits:
            network: list[Argument] = [city, "--nmed", most]
            now, then = (it.checked_design(network, "--time-limit", 60) for it in (bench.runner, bench.baseline))
            agree(f"{nodes} nodes", [now, then])
            yield row(f"{nodes:,}", most, now.cost, *effort(now), *effort(then))


def known(runner: Runner, network: list[Argument], optimum: Decimal, *options: Argument) -> Answer:
    answer = runner.checked_design(network, *options)
    answer.confirm(str(network[0]), optimum)
    return answer


def proof(answer: Answer) -> str:
    return f"{answer.seconds:.2f}" if answer.optimal else f"gap {gap(answer)}"


def vienna(bench: Bench) -> Iterator[str]:
    yield header("network", "nodes", "s", "SCIP-Jack s", "ratio", f"{BASELINE} s")
    for case in bench.cases("vienna"):
        network: list[Argument] = [bench.data / "vienna" / f"{case['name']}.gr"]
        now, then = (
            known(runner, network, Decimal(case["optimum"]), "--threads", 1, "--time-limit", 20)
            for runner in (bench.runner, bench.baseline)
        )
        theirs = case["scip_jack_seconds"]
        ratio = f"{now.seconds / float(theirs):.2f}" if theirs and now.optimal else ""
        yield row(case["name"], case["nodes"], proof(now), theirs, ratio, proof(then))


def tally(answers: list[Answer]) -> list[str]:
    times = [answer.seconds for answer in answers]
    return [f"{sum(answer.optimal for answer in answers)} of {len(answers)}", f"{max(times):.2f}", f"{sum(times):.2f}"]


def steinlib(bench: Bench) -> Iterator[str]:
    yield header("set", "proved", "slowest s", "total s", f"{BASELINE}: proved", "slowest s", "total s")
    for letter in "bcd":
        cases = {name: optimum for name, optimum in bench.optima("steinlib").items() if name.startswith(letter)}
        options: list[Argument] = ["--threads", 1, "--time-limit", 5]
        now, then = (
            [known(runner, [bench.data / "steinlib" / f"{name}.stp"], cases[name], *options) for name in cases]
            for runner in (bench.runner, bench.baseline)
        )
        yield row(letter.upper(), *tally(now), *tally(then))


def confl(bench: Bench) -> Iterator[str]:
    yield header("plants", "proved", "slowest s", "total s", "widest gap", "published s", f"{BASELINE} on the first")
    folder = bench.runner.scratch / "confl"
    folder.mkdir()
    subprocess.run([sys.executable, bench.data / "confl" / "make.py", folder], check=True)
    sets: dict[str, list[dict[str, str]]] = {}
    for case in bench.cases("confl"):
        sets.setdefault(case["name"].split("-")[1], []).append(case)

    def solve(runner: Runner, case: dict[str, str]) -> Answer:
        answer = runner.checked_design([folder / f"{case['name']}.csv"], "--time-limit", 30)
        if not answer.bound - CONFL_ROUNDING <= Decimal(case["optimum"]) <= answer.cost + CONFL_ROUNDING:
            sys.exit(f"{case['name']}: {answer} contradicts the optimum {case['optimum']}")
        return answer

    for plants, cases in sets.items():
        answers = [solve(bench.runner, case) for case in cases]
        widest, published = max(it.gap for it in answers), sum(int(case["published_seconds"]) for case in cases)
        yield row(plants, *tally(answers), f"{widest:.3%}", published, proof(solve(bench.baseline, cases[0])))


def write_distances(points: Path, matrix: Path) -> bool:
    """The first release reads no points, so it gets their matrix, unless that is too large."""
    lines = points.read_text().split("NODE_COORD_SECTION")[1].split("EOF")[0].strip().splitlines()
    x, y = numpy.loadtxt(lines, usecols=(1, 2), unpack=True)
    if len(x) > MOST_MATRIX_POINTS:
        return False
    with matrix.open("w") as out:
        for here in zip(x, y, strict=True):
            distances = numpy.sqrt((x - here[0]) ** 2 + (y - here[1]) ** 2).astype(int)
            print(",".join(map(str, distances.tolist())), file=out)
    return True


def tsplib(bench: Bench) -> Iterator[str]:
    yield header("points", "NMED", "published s", *BOTH)
    matrix = bench.runner.scratch / "distances.csv"
    for name, cases in groupby(bench.cases("tsplib"), lambda case: case["name"]):
        points = bench.data / "tsplib" / f"{name}.tsp"
        has_matrix = write_distances(points, matrix)
        for case in cases:
            options: list[Argument] = ["--nmed", case["nmed"], "--threads", 1, "--time-limit", 60]
            answers = [bench.runner.solve("locate", points, "--distances", "floor", *options)]
            answers += [bench.baseline.solve("locate", matrix, *options)] if has_matrix else []
            for answer in answers:
                answer.confirm(name, Decimal(case["optimum"]))
            before = effort(answers[1]) if has_matrix else ["", "", ""]
            yield row(name, case["nmed"], case["benders_seconds"], *effort(answers[0]), *before)


def small_cases(bench: Bench) -> Iterator[tuple[str, str, list[Argument]]]:
    """Each case's set, name and command."""
    for name, network, _ in two_level_cases(bench):
        yield "two-level", name, ["design", *network]
    for name in (name for name in bench.optima("steinlib") if name[0] in "bc"):
        yield "steinlib B and C", name, ["design", bench.data / "steinlib" / f"{name}.stp"]
    for folder in ("pmed", "ufl-orlib", "ufl-galvao-raggi", "kn57"):
        for name in bench.optima(folder):
            yield folder, name, ["locate", *location_cases(bench, folder, name)]


def small(bench: Bench) -> Iterator[str]:
    yield header("set", "total s", f"{BASELINE} s", "mean ratio", "over 1.2", "worst case", "its s", f"{BASELINE} s")
    sets: dict[str, list[tuple[str, float, float]]] = {}
    starts = [runner.seconds_to_start() for runner in (bench.runner, bench.baseline)]
    for group, name, command in small_cases(bench):
        runs = [[it.solve(*command, "--threads", 1) for it in (bench.runner, bench.baseline)] for _ in range(5)]
        if not all(answer.optimal and answer.cost == runs[0][0].cost for pair in runs for answer in pair):
            sys.exit(f"{name}: the two do not prove one optimum: {runs[0]}")
        now, then = (min(pair[side].seconds for pair in runs) - starts[side] for side in (0, 1))
        sets.setdefault(group, []).append((name, now, then))
    for group, times in sets.items():
        ratios = [now / then for _, now, then in times]
        name, now, then = times[ratios.index(max(ratios))]
        totals = (f"{sum(it[1] for it in times):.2f}", f"{sum(it[2] for it in times):.2f}")
        slower = f"{sum(ratio > 1.2 for ratio in ratios)} of {len(ratios)}"
        yield row(group, *totals, f"{geometric_mean(ratios):.2f}", slower, name, f"{now:.4f}", f"{then:.4f}")
    yield f"\nThe start of the process is left out: {starts[0]:.4f} s, and {starts[1]:.4f} s for {BASELINE}."


SUITES: dict[str, Suite] = {
    "towns": towns,
    "threads": threads,
    "cities": cities,
    "vienna": vienna,
    "steinlib": steinlib,
    "confl": confl,
    "tsplib": tsplib,
    "small": small,
}
