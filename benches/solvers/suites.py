"""The suites beside HiGHS, and those with planning rules."""

import csv
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from bench import (
    Bench,
    Case,
    Race,
    Suite,
    effort,
    header,
    most_megabytes,
    race_header,
    race_row,
    row,
    tally,
    times_as_fast,
)
from runner import Answer, Argument, highs_seconds

LEGACY = Path(__file__).resolve().parents[2] / "legacy-data"
VILLAGE = LEGACY.parent / "examples" / "village" / "village.osm"
THESIS_TABLES = {"4.8": 4, "4.9": 5, "4.10": 6, "4.11": 7}
PARAMETERS = ["NMED", "LOCFIX", "LOCVAR", "INTFIX", "INTVAR", "CSTINS"]
FIBRE_RULES = "--trench 45 --locfix 3 --locvar 0.02 --intfix 3 --size 48:2000 --size 144:4500 --reach 800"
BINDING_RULES = {
    "helsinki": "--cent 200 --nmed 100 --locfix 10 --locvar 0.3 --intfix 12 --size 16:900 --size 32:1500 --reach 300",
    "kotka": "--cent 700 --nmed 50 --trench 10 --locfix 3 --locvar 0.05 --intfix 4 --size 48:1500 --reach 650",
    "village": "--nmed 6 --trench 45 --locfix 3 --locvar 0.02 --intfix 3 --size 8:600 --size 16:1000 --reach 250",
}
BESIDE_HIGHS = Case(header("case", "optimum", "OPNET s", "HiGHS s", "ratio"))
TINY, LARGER = "two-level, tiny", "two-level, 60 to 300 nodes"


def beside_highs(name: str, ours: Answer, theirs: float | None, races: list[Race]) -> Case:
    """Adds a problem to `races`, and gives its own row."""
    races.append(Race(ours.optimal, ours.seconds, theirs))
    cost = ours.cost if ours.optimal else f"{ours.cost}, not proved"
    highs = f"{theirs:.3f}" if theirs else "not finished"
    return Case(row(name, cost, f"{ours.seconds:.4f}", highs, times_as_fast(races[-1].ratio)))


def flags(values: list[str]) -> list[Argument]:
    return [f"--{name.lower()}={value or 0}" for name, value in zip(PARAMETERS, values, strict=True)]


def two_level_cases(bench: Bench) -> Iterator[tuple[str, list[Argument], str]]:
    """Each case's name, arguments and set."""
    for table, network in THESIS_TABLES.items():
        with (LEGACY / "tables" / f"{table}.csv").open() as rows:
            # A row without PP2 is a location problem only.
            for test in (test for test in csv.DictReader(rows) if test["PP2"]):
                path = LEGACY / "networks" / f"network-{network}.problem"
                arguments = [path, *flags([test[name] for name in PARAMETERS])]
                yield f"{table} test {test['test']}", arguments, LARGER if network >= 6 else TINY
    for name in bench.optima("two-level"):
        yield name, [bench.data / "two-level" / f"{name}.problem"], LARGER


def two_level(bench: Bench) -> Iterator[str]:
    yield BESIDE_HIGHS
    model = bench.runner.scratch / "model.mps"
    sets: dict[str, list[Race]] = {}
    for name, network, group in two_level_cases(bench):
        ours = bench.runner.median_of_five("design", *network, "--threads", 1)
        ours.confirm(name, bench.optima("two-level").get(name, ours.cost))
        bench.runner.call("convert", network[0], model, "--to", "mps", *network[1:])
        theirs = highs_seconds("mps", model, bench.design_limit, ours.cost)
        yield beside_highs(name, ours, theirs, sets.setdefault(group, []))
    yield race_header("HiGHS")
    yield from (race_row(group, races) for group, races in sets.items())


def location_cases(bench: Bench, folder: str, name: str) -> list[Argument]:
    if folder == "kn57":
        return [bench.data / folder / "kn57_dist.txt", "--fixed-cost", name]
    return [bench.data / folder / (name if folder == "ufl-galvao-raggi" else f"{name}.txt")]


def location(bench: Bench) -> Iterator[str]:
    yield header("set", "proved", "slowest s", "total s", "most MB")
    for folder in ("pmed", "ufl-orlib", "ufl-galvao-raggi", "kn57"):
        answers = []
        for name, optimum in bench.optima(folder).items():
            answers.append(bench.runner.solve("locate", *location_cases(bench, folder, name), "--threads", 1))
            answers[-1].confirm(name, optimum)
        yield row(folder, *tally(answers), most_megabytes(answers))


def p_median(bench: Bench) -> Iterator[str]:
    yield BESIDE_HIGHS
    races: list[Race] = []
    for name, optimum in bench.optima("pmed").items():
        path = bench.data / "pmed" / f"{name}.txt"
        ours = bench.runner.median_of_five("locate", path, "--threads", 1)
        ours.confirm(name, optimum)
        theirs = highs_seconds("pmed", path, bench.locate_limit, optimum)
        yield beside_highs(name, ours, theirs, races)
    yield race_header("HiGHS")
    yield race_row("p-median", races)


def with_flags_beside_highs(bench: Bench, folder: str, case: dict[str, str], races: list[Race]) -> str:
    """One case of a folder whose optima come with flags. HiGHS gets the export."""
    name, optimum, flags = case["name"], Decimal(case["optimum"]), case["flags"].split()
    path, model = bench.data / folder / f"{name}.csv", bench.runner.scratch / "model.mps"
    ours = bench.runner.median_of_five("design", path, *flags, "--threads", 1, "--time-limit", 10)
    ours.confirm(name, optimum)
    bench.runner.call("check", path, bench.runner.answer, *flags)
    bench.runner.call("convert", path, model, "--to", "mps", *flags)
    return beside_highs(name, ours, highs_seconds("mps", model, bench.design_limit, optimum), races)


def planning(bench: Bench) -> Iterator[str]:
    yield BESIDE_HIGHS
    races: list[Race] = []
    for case in (case for case in bench.cases("planning") if case["optimum"] != "none"):
        yield with_flags_beside_highs(bench, "planning", case, races)
    yield race_header("HiGHS")
    yield race_row("sizes, reach and trenches", races)


def planned_towns(bench: Bench) -> Iterator[str]:
    yield header("town", "NMED", "cost", "proved gap", "s", "MB")
    for town, most, seconds in (("kotka", 200, 60), ("monaco", 2000, 120)):
        network: list[Argument] = [bench.data / "towns" / f"{town}.csv", "--nmed", most, *FIBRE_RULES.split()]
        answer = bench.runner.checked_design(network, "--time-limit", seconds)
        yield row(town, most, answer.cost, *effort(answer))


def binding_rules(bench: Bench) -> Iterator[str]:
    yield header("town", "cost", "proved gap", "s", "MB")
    for town, rules in BINDING_RULES.items():
        path, seconds = (VILLAGE, 30) if town == "village" else (bench.data / "towns" / f"{town}.csv", 60)
        answer = bench.runner.checked_design([path, *rules.split()], "--time-limit", seconds)
        yield row(town, answer.cost, *effort(answer))


def capacitated(bench: Bench) -> Iterator[str]:
    yield header("set", "optimum found", "proved", "widest gap", "slowest proof s", "total s")
    sets: dict[str, list[tuple[Answer, Decimal]]] = {}
    for case in bench.cases("capacitated"):
        name, optimum = case["name"], Decimal(case["optimum"])
        path = bench.data / "capacitated" / f"{name}.csv"
        answer = bench.runner.solve("locate", path, "--nmed", case["nmed"], "--threads", 1, "--time-limit", 20)
        answer.confirm(name, optimum)
        sets.setdefault(name.rstrip("0123456789"), []).append((answer, optimum))
    for name, results in sets.items():
        proofs = [answer.seconds for answer, _ in results if answer.optimal]
        yield row(
            name,
            f"{sum(answer.cost == optimum for answer, optimum in results)} of {len(results)}",
            len(proofs),
            f"{max(answer.gap for answer, _ in results):.2%}",
            f"{max(proofs, default=0):.2f}",
            f"{sum(answer.seconds for answer, _ in results):.1f}",
        )


SUITES: dict[str, Suite] = {
    "two-level": two_level,
    "location": location,
    "p-median": p_median,
    "planning": planning,
    "planned-towns": planned_towns,
    "binding-rules": binding_rules,
    "capacitated": capacitated,
}
