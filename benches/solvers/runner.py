"""Runs OPNET and HiGHS as processes, and measures them."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

Argument = str | int | float | Path

# HiGHS does not look at the clock in some of its phases.
HIGHS_GRACE_SECONDS = 30


@dataclass(frozen=True)
class Answer:
    cost: Decimal
    bound: Decimal
    optimal: bool
    seconds: float
    megabytes: float

    @property
    def gap(self) -> Decimal:
        return (self.cost - self.bound) / self.cost

    def confirm(self, name: str, optimum: Decimal) -> None:
        if not self.bound <= optimum <= self.cost or (self.optimal and self.cost != optimum):
            sys.exit(f"{name}: {self} contradicts the optimum {optimum}")


@dataclass(frozen=True)
class Runner:
    binary: Path
    scratch: Path

    def call(self, *arguments: Argument) -> str:
        command = [str(self.binary), *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def solve(self, *arguments: Argument) -> Answer:
        """The whole process is timed, from its start to its last byte of JSON, which stays in `answer.json`."""
        command = [str(self.binary), *map(str, arguments), "--json"]
        with self.answer.open("w") as out, (self.scratch / "messages").open("w+") as messages:
            started = time.perf_counter()
            process = subprocess.Popen(command, stdout=out, stderr=messages)
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            if process.returncode != 0:
                messages.seek(0)
                sys.exit(f"{command} failed:\n{messages.read()}")
        # Links are dropped as they are read, since a child's peak memory starts from this process's.
        found = json.loads(
            self.answer.read_text(), parse_float=Decimal, object_hook=lambda it: it if "optimal" in it else None
        )
        cost, bound = Decimal(found["cost"]), Decimal(found["lower_bound"])
        return Answer(cost, bound, found["optimal"], seconds, usage.ru_maxrss / 1024)

    def median_of_five(self, *arguments: Argument) -> Answer:
        return sorted((self.solve(*arguments) for _ in range(5)), key=lambda answer: answer.seconds)[2]

    def checked_design(self, network: list[Argument], *options: Argument) -> Answer:
        answer = self.solve("design", *network, *options)
        self.call("check", network[0], self.answer, *network[1:])
        return answer

    @property
    def answer(self) -> Path:
        return self.scratch / "answer.json"


def highs_seconds(kind: str, path: Path, limit: float, optimum: Decimal) -> float | None:
    """How long HiGHS takes to prove `optimum`, or None if it does not within the limit."""
    command = [sys.executable, str(Path(__file__).with_name("highs_worker.py")), kind, str(path), str(limit)]
    try:
        output = subprocess.check_output(command, timeout=limit + HIGHS_GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    result = json.loads(output)
    if result["optimum"] is None:
        return None
    if round(result["optimum"]) != optimum:
        sys.exit(f"{path}: HiGHS proves {result['optimum']}, not {optimum}")
    return float(result["seconds"])
