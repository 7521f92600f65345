"""Designs many exchange areas under several scenarios, on Dask's distributed scheduler.

    python examples/areas/plan.py AREA... [--scheduler tcp://HOST:8786]

Each AREA is a file that OPNET reads. With no scheduler, it starts a cluster on this machine.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

from distributed import Client

import opnet

PRICES: dict[str, Any] = {"locfix": 3, "locvar": 0.02, "intfix": 3, "size": {8: 600, 16: 1000}, "nmed": 12}
SCENARIOS: dict[str, dict[str, Any]] = {
    "dug": {"trench": 45, "reach": 400},
    "dug, short reach": {"trench": 45, "reach": 200},
    "on poles": {"reach": 400},
}


def design(network: opnet.Network, scenario: dict[str, Any], gap: float) -> opnet.BestDesign:
    # The design keeps its notes, and each worker has one core.
    with warnings.catch_warnings(action="ignore", category=opnet.Note):
        return opnet.design(network, **PRICES, **scenario, gap=gap, time_limit=60, threads=1)


def main() -> None:
    parser = argparse.ArgumentParser(description="Designs each area under each scenario.")
    parser.add_argument("areas", nargs="+", type=Path)
    parser.add_argument("--scheduler", help="the address of a running Dask scheduler")
    parser.add_argument("--gap", type=float, default=0.02, help="how near the best a design must be proved")
    parser.add_argument("--out", type=Path, help="a folder for the designs")
    given = parser.parse_args()

    local: dict[str, Any] = {} if given.scheduler else {"threads_per_worker": 1, "dashboard_address": None}
    with Client(given.scheduler, **local) as client:
        # The files are read here and sent once, so the workers need no access to them.
        networks = {path: client.scatter(opnet.Network.read(path), hash=False) for path in given.areas}
        runs = {
            (path, name): client.submit(design, network, scenario, given.gap)
            for path, network in networks.items()
            for name, scenario in SCENARIOS.items()
        }
        for (path, name), run in runs.items():
            try:
                best = run.result()
            except (opnet.InfeasibleError, opnet.NoSolutionError) as error:
                print(f"{path.stem}, {name}: {error}")
                continue
            print(f"{path.stem}, {name}: {best.cost:.0f}, within {best.gap:.1%} of the best")
            if given.out:
                given.out.mkdir(parents=True, exist_ok=True)
                best.write(given.out / f"{path.stem}, {name}.json")


if __name__ == "__main__":
    main()
