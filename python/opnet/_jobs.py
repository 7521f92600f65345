"""Waiting for the extension's threads, in steps short enough for Ctrl-C, warnings and progress."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from . import _native
from ._errors import InputError, Interrupted, NoSolutionError
from ._wording import explained, warn, worded

if TYPE_CHECKING:
    from ._frames import Frame

STEP_MILLISECONDS = 50
# Most searches end within this after an interrupt, which leaves no thread running.
GRACE_MILLISECONDS = 300


def gap_between(cost: float, lower_bound: float) -> float:
    return (cost - lower_bound) / cost if cost > lower_bound else 0.0


@dataclass(frozen=True)
class Progress:
    """The state of a search: its best `cost`, its `lower_bound`, and the seconds that have `elapsed`."""

    cost: float
    lower_bound: float
    elapsed: float

    @property
    def gap(self) -> float:
        """(cost - lower_bound) / cost."""
        return gap_between(self.cost, self.lower_bound)


class Bounded(Protocol):
    cost: float
    lower_bound: float


Result = TypeVar("Result")
Found = TypeVar("Found", bound=Bounded)


class Task:
    """One job, with the notes that it has given."""

    def __init__(self, start: Callable[[], _native.Job], frames: Sequence[Frame] = ()) -> None:
        self.notes: list[str] = []
        self._frames = frames
        with explained(frames):
            self._job = start()

    def finish(self, watch: Callable[..., object] | None = None) -> Any:
        """Its result. `watch` is called with the figures of its progress. Any exception stops the job."""
        try:
            has_ended = False
            while not has_ended:
                has_ended = self._job.wait(STEP_MILLISECONDS)
                for note in self._job.notes():
                    self.notes.append(worded(note, self._frames))
                    warn(self.notes[-1])
                if watch and (figures := self._job.progress()):
                    watch(*figures)
        except BaseException:
            self._job.interrupt()
            raise
        with explained(self._frames):
            return self._job.result()

    def search(self, make: Callable[[Any, list[str]], Result], watch: Callable[..., object] | None = None) -> Result:
        """What `make` makes of its result and its notes, which after Ctrl-C is attached to the exception."""

        def collect() -> Result | None:
            try:
                return make(self.finish(), self.notes)
            except (InputError, NoSolutionError):
                return None

        try:
            return make(self.finish(watch), self.notes)
        except KeyboardInterrupt as interrupt:
            self._job.wait(GRACE_MILLISECONDS)
            raise Interrupted(collect) from interrupt

    def search_with_bound(
        self, make: Callable[[Any, list[str]], Found], progress: Callable[[Progress], object] | None
    ) -> Found:
        """The same for an exact search, whose last report is its result."""
        if progress is None:
            return self.search(make)
        started = time.perf_counter()

        def watch(cost: float, lower_bound: float) -> None:
            progress(Progress(cost, lower_bound, time.perf_counter() - started))

        found = self.search(make, watch)
        try:
            watch(found.cost, found.lower_bound)
        except KeyboardInterrupt as interrupt:
            raise Interrupted(lambda: found) from interrupt
        return found


def finish(start: Callable[[], _native.Job]) -> Any:
    return Task(start).finish()
