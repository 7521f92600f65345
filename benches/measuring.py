"""The time and the memory of a command."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def best_time(work: Callable[[], Any], rounds: int = 3) -> tuple[float, Any]:
    times, result = [], None
    for _ in range(rounds):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def peak_megabytes(line: list[str]) -> float:
    """As Linux last reported it."""
    peak, child = 0, subprocess.Popen(line, stdout=subprocess.DEVNULL)
    while child.poll() is None:
        status = Path(f"/proc/{child.pid}/status").read_text().splitlines()
        peak = max([peak, *(int(row.split()[1]) for row in status if row.startswith("VmHWM:"))])
        time.sleep(0.005)
    return peak / 1000
