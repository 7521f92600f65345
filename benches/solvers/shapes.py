"""The suites on generated networks that are hard by their shape or their size: trees, and short time limits."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

from bench import Bench, Suite, header, row
from runner import Argument

TREE_NODES = 5000
TREE_PRICES = "--cent 1 --locfix 3 --locvar 5 --intfix 2 --intvar 0.1 --cstins 10"
# Each gives a node's parent, which has a lower number.
SHAPES: dict[str, Callable[[int, random.Random], int]] = {
    "one street": lambda node, _: node - 1,
    "random": lambda node, chance: chance.randint(max(1, node - 20), node - 1),
    "binary": lambda node, _: node // 2,
    "star": lambda _node, _chance: 1,
}


def tree(bench: Bench, shape: str, nodes: int) -> Path:
    """With a home at each node."""
    path, chance = bench.runner.scratch / "tree.csv", random.Random(1)
    streets = (f"{SHAPES[shape](node, chance)},{node},{chance.randint(5, 40)}\n" for node in range(2, nodes + 1))
    path.write_text("from,to,length\n" + "".join(streets))
    path.with_suffix(".nodes.csv").write_text("id,demand\n" + "".join(f"{node + 1},1\n" for node in range(nodes)))
    return path


def trees(bench: Bench) -> Iterator[str]:
    yield header("shape", "proved", "slowest s")
    for shape in SHAPES:
        network: list[Argument] = [tree(bench, shape, TREE_NODES), *TREE_PRICES.split()]
        answers = [bench.runner.checked_design([*network, "--nmed", most]) for most in (1, 5, 50, 700, 2500)]
        proved = sum(answer.optimal for answer in answers)
        yield row(shape, f"{proved} of {len(answers)}", f"{max(answer.seconds for answer in answers):.2f}")


def deadlines(bench: Bench) -> Iterator[str]:
    def city(nodes: int) -> Path:
        path = bench.runner.scratch / f"{nodes}.problem"
        bench.runner.call("generate", "--kind", "streets", "--nodes", nodes, "--demands", nodes // 5, "-o", path)
        return path

    yield header("network", "flags", "s")
    for name, path, flags in (
        ("20,000 nodes", city(20_000), "--reach 1000 --nmed 200 --threads 1 --gap 100%"),
        ("200,000 nodes", city(200_000), "--capacity 21 --nmed 2000 --time-limit 5"),
        (
            "a star of 20,000",
            tree(bench, "star", 20_000),
            "--cent 1 --nmed 500 --capacity 48 --trench 20 --time-limit 1",
        ),
    ):
        yield row(name, f"`{flags}`", f"{bench.runner.solve('design', path, *flags.split()).seconds:.2f}")


SUITES: dict[str, Suite] = {"trees": trees, "deadlines": deadlines}
