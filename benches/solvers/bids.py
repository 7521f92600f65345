"""The suites with several centres, revenue, and the other terms of a bid."""

import json
from collections.abc import Iterator
from decimal import Decimal

from bench import Bench, Case, Race, Suite, effort, header, race_header, race_row, row, times_as_fast
from runner import Argument
from suites import BESIDE_HIGHS, with_flags_beside_highs

CABLES = [f"--{level}-cable={size}" for level in ("local", "interconnect") for size in ("12:1.5", "48:3", "144:6")]
RULES = "--size 48:2000 --size 144:4500 --reach 800 --split 32"
# Beside a fixed price of 1: that of the smallest cable, and the line through the smallest and the largest.
SMOOTH_CABLES = ["--locfix 2.5 --intfix 2.5", "--locfix 2.09 --locvar 0.034 --intfix 2.09 --intvar 0.034"]
PRICES = {
    "copper": "--nmed 40 --locfix 30 --locvar 0.5 --intfix 20 --intvar 0.05 --cstins 8000",
    "fibre": "--nmed 8 --locfix 60 --locvar 0.05 --intfix 8 --intvar 0 --cstins 3000",
    "planned": f"--nmed 2000 --trench 45 --locfix 1 --intfix 1 {RULES} {' '.join(CABLES)}",
}
SECOND_CENTRES = {"kotka": 700, "monaco": 7000}
# Each run's town, prices, further flags and seconds. At these revenues about a tenth of the homes do not pay.
TOWNS = [
    ("kotka", "copper", "--revenue 1200", 30),
    ("kotka", "fibre", "--revenue 1700", 30),
    ("kotka", "planned", "--revenue 1400", 60),
    ("kotka", "copper", "--revenue 1200 --budget 700000", 30),
    ("kotka", "copper", "--cover 80%", 30),
    ("monaco", "copper", "--revenue 1400", 60),
    ("monaco", "fibre", "--revenue 1400", 60),
    ("monaco", "planned", "--revenue 1100", 120),
]


def small(bench: Bench) -> Iterator[str]:
    yield BESIDE_HIGHS
    sets: dict[str, list[Race]] = {}
    for case in bench.cases("bids"):
        is_plain = case["name"].startswith("plain")
        group = "centres and revenue, 100 to 300 nodes" if is_plain else "each term, 14 and 20 nodes"
        yield with_flags_beside_highs(bench, "bids", case, sets.setdefault(group, []))
    yield race_header("HiGHS")
    yield from (race_row(group, races) for group, races in sets.items())


def cologne(bench: Bench) -> Iterator[str]:
    yield Case(header("case", "OPNET s", "dapcstp s", "ratio"))
    races = []
    for case in bench.cases("cologne"):
        path = next((bench.data / "cologne").glob(f"{case['name']}.*"))
        ours = bench.runner.median_of_five("design", path, "--threads", 1)
        ours.confirm(case["name"], Decimal(case["optimum"]))
        races.append(Race(ours.optimal, ours.seconds, float(case["published_seconds"])))
        yield Case(row(case["name"], f"{ours.seconds:.3f}", races[-1].theirs, times_as_fast(races[-1].ratio)))
    yield race_header("dapcstp")
    yield race_row("Cologne", races)


def with_two_centres(bench: Bench, town: str, flags: str) -> list[Argument]:
    return [bench.data / "towns" / f"{town}.csv", "--cent", 1, "--cent", SECOND_CENTRES[town], *flags.split()]


def towns(bench: Bench) -> Iterator[str]:
    yield header("town", "prices", "terms", "left out", "proved gap", "s", "MB")
    for town, prices, terms, seconds in TOWNS:
        network = with_two_centres(bench, town, f"{PRICES[prices]} {terms}")
        answer = bench.runner.checked_design(network, "--time-limit", seconds)
        text = bench.runner.answer.read_text()
        left_out, served = text.count('"reason"'), text.count('"path_length"')
        yield row(town, prices, f"`{terms}`", f"{left_out / (left_out + served):.1%}", *effort(answer))


def steps(bench: Bench) -> Iterator[str]:
    """A search that sees the cables' steps, beside two with smooth prices whose cables are sized afterwards."""
    yield header("trench price", "steps seen", "one price for a metre", "a straight line")
    for trench in (45, 0):
        rules = f"--nmed 2000 --trench {trench} {RULES}"
        stepped = with_two_centres(bench, "kotka", f"{rules} --locfix 1 --locvar 0 --intfix 1 --intvar 0") + [*CABLES]
        seen, cells = bench.runner.checked_design(stepped, "--time-limit", 30).cost, []
        for prices in SMOOTH_CABLES:
            bench.runner.solve("design", *with_two_centres(bench, "kotka", f"{rules} {prices}"), "--time-limit", 30)
            verdict = bench.runner.call("check", stepped[0], bench.runner.answer, *stepped[1:], "--reprice", "--json")
            cells.append(f"{json.loads(verdict, parse_float=Decimal)['cost'] / seen - 1:+.2%}")
        yield row(trench, f"{seen:,.0f}", *cells)


SUITES: dict[str, Suite] = {"bids": small, "cologne": cologne, "bid-towns": towns, "cable-steps": steps}
