"""The library's errors and notes in Python's terms: keywords for flags, and labels for the numbers of rows."""

from __future__ import annotations

import errno
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InfeasibleError, InputError, InternalError, NoSolutionError, Note

if TYPE_CHECKING:
    from ._frames import Frame

NUMBER = r"-?\d+(?:\.\d+)?"
VALUE = rf"""
    (?P<position> {NUMBER},{NUMBER} )
  | (?P<literal> {NUMBER} (?![\w:]) | "[^"]*" )
  | (?P<word> auto | both | columns | listed | local | missing | vertex | wide | EPSG:\w+ ) \b
"""
# What is in quotes is the user's own text, and stays as it is.
FLAG = re.compile(rf' "[^"]*" | (?<![\w/.-]) --(?P<flag> [a-z][a-z-]* ) (?: [ ] (?: {VALUE} ) )? ', re.VERBOSE)
# The library's own refusals have no number from the system.
ERRNO_OF_CAUSE = {"entity not found": errno.ENOENT, "is a directory": errno.EISDIR, "not a directory": errno.ENOTDIR}


def reworded(text: str, frames: Sequence[Frame] = ()) -> str:
    renamed = {"from": "format"} | ({"nodes_file": "points"} if frames else {})

    def keyword(found: re.Match[str]) -> str:
        flag, position, literal, word = found.group("flag", "position", "literal", "word")
        if flag is None:
            return found[0]
        name, value = flag.replace("-", "_"), f"({position})" if position else f'"{word}"' if word else literal
        name = renamed.get(name, name)
        return f"{name}={value}" if value else f"`{name}`"

    def place(found: re.Match[str]) -> str:
        # A note names its table beside the row, or else at its start.
        return (found[1] or "") + _place(found[2] or text.partition(":")[0], "feature", int(found[3]), frames)

    return re.sub(r"(([\w\[\]]+), )?feature (\d+)", place, FLAG.sub(keyword, text))


def _place(file: str | None, unit: str, number: int, frames: Sequence[Frame]) -> str:
    return next(
        (frame.place(number - 1) for frame in frames if frame.name == file and 0 < number <= frame.rows),
        f"{unit} {number}",
    )


def _exception(parts: dict[str, Any], frames: Sequence[Frame]) -> Exception:
    kind, file = parts["kind"], parts["file"] and os.fspath(parts["file"])
    if kind == "io":
        number = parts["errno"] or ERRNO_OF_CAUSE.get(parts["cause"])
        return OSError(number, os.strerror(number), file) if number else OSError(parts["message"])
    cause = reworded(parts["cause"], frames)
    if kind in ("input", "infeasible"):
        place = parts["place"] and _place(file, parts["place"][0], parts["place"][1], frames)
        field = parts["field"] and reworded(parts["field"], frames).strip("`")
        if field and frames and field.startswith("property "):
            field = field.removeprefix("property ").strip('"')
        return (InputError if kind == "input" else InfeasibleError)(cause, file, place, field, parts["excerpt"])
    return {"not_found": NoSolutionError, "memory": MemoryError}.get(kind, InternalError)(cause)


@contextmanager
def explained(frames: Sequence[Frame] = ()) -> Iterator[None]:
    """Turns the extension's failures into the package's exceptions."""
    try:
        yield
    except _native.Failure as failure:
        raise _exception(failure.args[0], frames) from None


def warn(note: str) -> None:
    """Warns at the first line outside this package."""
    level, package = 1, os.path.dirname(__file__)
    caller: FrameType | None = sys._getframe()
    while caller and os.path.dirname(caller.f_code.co_filename) == package:
        level, caller = level + 1, caller.f_back
    warnings.warn(note, Note, stacklevel=level)
