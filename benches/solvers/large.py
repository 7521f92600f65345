"""The suites that are too large for HiGHS. Some are set beside the published times of other solvers."""

import subprocess
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

import plot
from bench import Bench, Case, Race, Suite, effort, gap, header, most_megabytes, race_header, race_row, row, tally
from runner import Answer, Argument

TOWN_SECONDS = 30
# The gap at which Monaco is timed on one thread and on two.
SCALING_GAP = "0.3%"
# Nodes, and the values of NMED. There is a demand for every twenty nodes.
CITIES = {10**5: [10, 50, 500], 10**6: [100, 5000]}
# The published optima have one decimal.
CONFL_ROUNDING = Decimal("0.05")
EFFORT = ("gap", "s", "MB")


def outcomes(answers: list[Answer]) -> list[str]:
    """Every gap, so that none hides behind a better one, and the most time and memory."""
    return [", ".join(map(gap, answers)), f"{max(answer.seconds for answer in answers):.1f}", most_megabytes(answers)]


def widest_gap(answers: list[Answer]) -> str:
    return f"{max(answer.gap for answer in answers):.3%}"


def town_network(bench: Bench, case: dict[str, str]) -> list[Argument]:
    return [bench.data / "towns" / f"{case['town']}.csv", *case["flags"].split()]


def towns(bench: Bench) -> Iterator[str]:
    yield Case(header("town", "prices", "cost", *EFFORT))
    yield header("town", "prices", "gap for each", "slowest s", "most MB")
    panels = {}
    for town, cases in groupby(bench.cases("towns", "released.tsv"), lambda case: case["town"]):
        answers = {}
        for case in cases:
            answer = bench.runner.checked_design(town_network(bench, case), "--time-limit", TOWN_SECONDS)
            answers[case["prices"]] = answer
            panels[f"{town}, {case['prices']}"] = answer.gaps
            yield Case(row(town, case["prices"], f"{answer.cost:.0f}", *effort(answer)))
        yield row(town, ", ".join(answers), *outcomes(list(answers.values())))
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
    yield Case(header("nodes", "NMED", "cost", *EFFORT))
    yield header("nodes", "NMED", "gap for each", "slowest s", "most MB")
    city = bench.runner.scratch / "city.problem"
    for nodes, limits in CITIES.items():
        bench.runner.call("generate", "--kind", "streets", "--nodes", nodes, "--demands", nodes // 20, "-o", city)
        answers = []
        for most in limits:
            answers.append(bench.runner.checked_design([city, "--nmed", most], "--time-limit", 60))
            yield Case(row(f"{nodes:,}", most, answers[-1].cost, *effort(answers[-1])))
        yield row(f"{nodes:,}", ", ".join(map(str, limits)), *outcomes(answers))


def steiner_tree(bench: Bench, file: str, optimum: Decimal, seconds: int) -> Answer:
    answer = bench.runner.checked_design([bench.data / file], "--threads", 1, "--time-limit", seconds)
    answer.confirm(file, optimum)
    return answer


def proof(answer: Answer) -> str:
    return f"{answer.seconds:.2f}" if answer.optimal else f"gap {gap(answer)}"


def vienna(bench: Bench) -> Iterator[str]:
    yield Case(header("network", "nodes", "s", "SCIP-Jack s"))
    races = []
    for case in bench.cases("vienna"):
        answer = steiner_tree(bench, f"vienna/{case['name']}.gr", Decimal(case["optimum"]), 20)
        theirs = case["scip_jack_seconds"]
        races.append(Race(answer.optimal, answer.seconds, float(theirs) if theirs else None))
        yield Case(row(case["name"], case["nodes"], proof(answer), theirs))
    yield race_header("SCIP-Jack")
    yield race_row("Vienna", races)


def steinlib(bench: Bench) -> Iterator[str]:
    yield Case(header("network", "s"))
    yield header("set", "proved", "slowest s", "total s")
    for letter in "bcd":
        answers = []
        for name, optimum in bench.optima("steinlib").items():
            if name.startswith(letter):
                answers.append(steiner_tree(bench, f"steinlib/{name}.stp", optimum, 5))
                yield Case(row(name, proof(answers[-1])))
        yield row(letter.upper(), *tally(answers))


def confl(bench: Bench) -> Iterator[str]:
    yield Case(header("case", "s", "published s"))
    yield header("set", "proved", "slowest s", "total s", "widest gap", "published total s")
    folder = bench.runner.scratch / "confl"
    folder.mkdir()
    subprocess.run([sys.executable, bench.data / "confl" / "make.py", folder], check=True)
    sets: dict[str, list[dict[str, str]]] = {}
    for case in bench.cases("confl"):
        sets.setdefault(case["name"].split("-")[1], []).append(case)
    for plants, cases in sets.items():
        answers = []
        for case in cases:
            answer = bench.runner.checked_design([folder / f"{case['name']}.csv"], "--time-limit", 30)
            if not answer.bound - CONFL_ROUNDING <= Decimal(case["optimum"]) <= answer.cost + CONFL_ROUNDING:
                sys.exit(f"{case['name']}: {answer} contradicts the optimum {case['optimum']}")
            answers.append(answer)
            yield Case(row(case["name"], proof(answer), case["published_seconds"]))
        yield row(plants, *tally(answers), widest_gap(answers), sum(int(case["published_seconds"]) for case in cases))


def tsplib(bench: Bench) -> Iterator[str]:
    yield Case(header("points", "NMED", "published s", *EFFORT))
    yield header("points", "NMED", "proved", "widest gap", "total s", "published total s", "most MB")
    for name, group in groupby(bench.cases("tsplib"), lambda case: case["name"]):
        points, cases, answers = bench.data / "tsplib" / f"{name}.tsp", list(group), []
        for case in cases:
            options: list[Argument] = ["--nmed", case["nmed"], "--threads", 1, "--time-limit", 60]
            answers.append(bench.runner.solve("locate", points, "--distances", "floor", *options))
            answers[-1].confirm(name, Decimal(case["optimum"]))
            yield Case(row(name, case["nmed"], case["benders_seconds"], *effort(answers[-1])))
        yield row(
            name,
            ", ".join(case["nmed"] for case in cases),
            tally(answers)[0],
            widest_gap(answers),
            f"{sum(answer.seconds for answer in answers):.1f}",
            f"{sum(float(case['benders_seconds']) for case in cases):.1f}",
            most_megabytes(answers),
        )


SUITES: dict[str, Suite] = {
    "towns": towns,
    "threads": threads,
    "cities": cities,
    "vienna": vienna,
    "steinlib": steinlib,
    "confl": confl,
    "tsplib": tsplib,
}
