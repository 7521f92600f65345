"""The library's errors and notes in Python's terms: keywords for settings, and labels for the numbers of rows."""

from __future__ import annotations

import errno
import json
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InfeasibleError, InputError, InternalError, NoSolutionError, Note
from ._keywords import KEYWORDS

if TYPE_CHECKING:
    from ._frames import Frame

# Words, a setting with any value, or a place in a file.
Piece: TypeAlias = str | dict[str, Any]

# The library's own refusals have no number from the system.
ERRNO_OF_REASON = {"entity not found": errno.ENOENT, "is a directory": errno.EISDIR, "not a directory": errno.ENOTDIR}


def worded(pieces: Sequence[Piece], frames: Sequence[Frame] = (), names: Mapping[str, str] | None = None) -> str:
    """`names` has what to call any setting that the caller knows by no keyword."""
    names = {**KEYWORDS, **({"nodes-file": "points"} if frames else {}), **(names or {})}

    def text(piece: Piece) -> str:
        if isinstance(piece, str):
            return piece
        if "unit" in piece:
            return _place(os.fspath(piece["file"]), piece["unit"], piece["number"], frames)
        name = names.get(piece["key"], piece["key"].replace("-", "_"))
        return f"{name}={_value(piece['kind'], piece['texts'])}" if piece["kind"] else f"`{name}`"

    return "".join(map(text, pieces))


def _value(kind: str, texts: list[str]) -> str:
    literals = [json.dumps(text, ensure_ascii=False) for text in texts]
    match kind:
        case "true":
            return "True"
        case "number":
            return texts[0]
        case "position":
            return f"({texts[0]}, {texts[1]})"
        case "pair":
            return f"{{{literals[0]}: {literals[1] if texts[1] else None}}}"
    return literals[0] if len(literals) == 1 else f"[{', '.join(literals)}]"


def _place(file: str, unit: str, number: int, frames: Sequence[Frame]) -> str:
    return next(
        (frame.place(number - 1) for frame in frames if frame.name == file and 0 < number <= frame.rows),
        f"{unit} {number}",
    )


def _exception(parts: dict[str, Any], frames: Sequence[Frame]) -> Exception:
    kind, file, cause = parts["kind"], parts["file"] and os.fspath(parts["file"]), worded(parts["cause"], frames)
    if kind == "io":
        number = parts["errno"] or ERRNO_OF_REASON.get(parts["reason"])
        return OSError(number, os.strerror(number), file) if number else OSError(cause)
    if kind in ("input", "infeasible"):
        place, field = worded(parts["place"], frames) or None, worded(parts["field"], frames).strip("`") or None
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
