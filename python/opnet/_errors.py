"""The exceptions and the warning."""

from collections.abc import Callable
from functools import cached_property
from typing import Any


class Error(Exception):
    """The base of OPNET's own exceptions. A file that cannot be opened or written raises OSError instead."""


class InputError(Error, ValueError):
    """A file, a table or an argument is wrong.

    Attributes:
        cause: What is wrong.
        file: The file, or the name of the argument that holds the table, such as "nodes".
        place: Where in it, such as "line 7", "row 3" or "edge ('a', 'b')".
        field: The column, attribute or keyword.
        excerpt: The card with the field underlined, for a Fortran file.

    All but the cause may be None.
    """

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        place: str | None = None,
        field: str | None = None,
        excerpt: str | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause, self.file, self.place, self.field, self.excerpt = cause, file, place, field, excerpt

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place, self.field) if part)
        return (f"{where}: " if where else "") + self.cause + (f"\n{self.excerpt}" if self.excerpt else "")


class InfeasibleError(InputError):
    """No solution exists, as when no street leads from the centre to a demand."""


class NoSolutionError(Error, RuntimeError):
    """The search was stopped before it had any solution, though one may exist."""


class InternalError(Error, RuntimeError):
    """A fault in OPNET. No result is given."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `design`, `locate`, `sweep` or `run`. Its `best` is what they had found."""

    def __init__(self, collect: Callable[[], Any]) -> None:
        super().__init__("the best result so far is this exception's `best`")
        self._collect = collect

    @cached_property
    def best(self) -> Any:
        """What the call would have returned at its time limit, or None if it had no solution.

        If the search is still winding up, this waits for it.
        """
        return self._collect()

    def __reduce__(self) -> tuple[type[KeyboardInterrupt], tuple[()]]:
        # A running search cannot go to another process.
        return KeyboardInterrupt, ()


class Note(UserWarning):
    """Something was assumed, skipped or rounded."""
