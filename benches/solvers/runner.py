"""Runs OPNET and HiGHS as processes, and measures them."""

import json
import os
import re
import subprocess
import sys
import termios
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

Argument = str | int | float | Path
# Seconds since the process began, and the gap in percent.
Gaps = list[tuple[float, float]]

# HiGHS does not look at the clock in some of its phases.
HIGHS_GRACE_SECONDS = 30


@dataclass(frozen=True)
class Answer:
    cost: Decimal
    bound: Decimal
    optimal: bool
    seconds: float
    megabytes: float
    gaps: Gaps = field(repr=False)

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
        # Progress is shown only on a terminal.
        screen, terminal = os.openpty()
        termios.tcsetwinsize(terminal, (24, 200))
        with self.answer.open("w") as out:
            started = time.perf_counter()
            process = subprocess.Popen(command, stdout=out, stderr=terminal, env=os.environ | {"TERM": "xterm"})
            os.close(terminal)
            messages, gaps = watch(screen, started)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{command} failed:\n{messages}")
        # Links are dropped as they are read, since a child's peak memory starts from this process's.
        found = json.loads(
            self.answer.read_text(), parse_float=Decimal, object_hook=lambda it: it if "optimal" in it else None
        )
        cost, bound = Decimal(found["cost"]), Decimal(found["lower_bound"])
        gaps.append((seconds, float(100 * (cost - bound) / (cost or 1))))
        return Answer(cost, bound, found["optimal"], seconds, usage.ru_maxrss / 1024, gaps)

    def seconds_for_two(self, *arguments: Argument) -> float:
        started = time.perf_counter()
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda _: self.call(*arguments), range(2)))
        return time.perf_counter() - started

    def median_of_five(self, *arguments: Argument) -> Answer:
        return sorted((self.solve(*arguments) for _ in range(5)), key=lambda answer: answer.seconds)[2]

    def checked_design(self, network: list[Argument], *options: Argument) -> Answer:
        answer = self.solve("design", *network, *options)
        self.call("check", network[0], self.answer, *network[1:])
        return answer

    @property
    def answer(self) -> Path:
        return self.scratch / "answer.json"


def watch(screen: int, started: float) -> tuple[str, Gaps]:
    """Reads a terminal until its process ends, and closes it."""
    messages, gaps = b"", []
    # Linux reports the end as an error.
    with suppress(OSError), open(screen, "rb", buffering=0) as shown:
        while chunk := shown.read(65536):
            messages = messages[-4096:] + chunk
            gaps += [(time.perf_counter() - started, float(gap)) for gap in re.findall(rb"gap ([\d.]+)%", chunk)]
    return messages.decode(errors="replace"), gaps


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
