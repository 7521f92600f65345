"""Porting any Fortran data set, and making a new deck for its program."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Complex, Integral, Real
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from . import _native, _optional
from ._jobs import finish
from ._keywords import DeckOptions, MediumOptions, Path, RebuildOptions, is_path, keywords, refuse_unknown

if TYPE_CHECKING:
    from pandas import DataFrame

# The columns of a frame that are no values of its READ.
PLACES = ("record", "file")


def _as_floats(value: Any) -> Any:
    """JSON has infinities and NaN as words."""
    if isinstance(value, list):
        return list(map(_as_floats, value))
    # FORTRAN 66 kept text in reals too.
    is_number = isinstance(value, int | float) or value in ("Infinity", "-Infinity", "NaN")
    return float(value) if is_number else value


def _frame(read: dict[str, Any], reals: list[str]) -> DataFrame:
    """The rows of one READ statement."""
    lines = []
    for row in read.pop("rows"):
        values = row.pop("values")
        lines.append(row | {name: _as_floats(value) if name in reals else value for name, value in values.items()})
    frame: DataFrame = _optional.pandas().DataFrame(lines)
    frame.attrs.update(read)
    return frame


@overload
def extract(
    path: Path | None = None,
    *,
    reads: Path | Iterable[Path],
    rows: Literal[True],
    only: str | Iterable[str] | None = None,
    settings: Path | None = None,
    **options: Unpack[DeckOptions],
) -> dict[str, DataFrame]: ...
@overload
def extract(
    path: Path | None = None,
    *,
    reads: Path | Iterable[Path],
    rows: Literal[False] = False,
    only: str | Iterable[str] | None = None,
    settings: Path | None = None,
    **options: Unpack[DeckOptions],
) -> dict[str, Any]: ...
@overload
def extract(
    path: Path | None = None,
    *,
    format: str,
    names: str | Iterable[str] | None = None,
    header: int | None = None,
    rows: bool = False,
    only: str | Iterable[str] | None = None,
    settings: Path | None = None,
    **options: Unpack[DeckOptions],
) -> dict[str, DataFrame]: ...
@overload
def extract(
    path: Path | None = None,
    *,
    namelist: Literal[True],
    rows: bool = False,
    only: str | Iterable[str] | None = None,
    settings: Path | None = None,
    **options: Unpack[DeckOptions],
) -> dict[str, DataFrame]: ...
@overload
def extract(
    path: Path, *, reads: None = None, settings: None = None, **options: Unpack[MediumOptions]
) -> list[str]: ...
@overload
def extract(
    path: Path | None = None,
    *,
    reads: None = None,
    rows: bool = False,
    only: str | Iterable[str] | None = None,
    settings: Path,
    **options: Unpack[DeckOptions],
) -> dict[str, Any] | list[str]: ...
def extract(
    path: Path | None = None,
    *,
    reads: Path | Iterable[Path] | None = None,
    rows: bool = False,
    format: str | None = None,
    names: str | Iterable[str] | None = None,
    header: int | None = None,
    namelist: bool = False,
    only: str | Iterable[str] | None = None,
    settings: Path | None = None,
    **options: Unpack[DeckOptions],
) -> dict[str, Any] | list[str]:
    """Ports any Fortran data set, on any medium: what its old program reads from it, or else its records.

    Args:
        path: The file, which may be a tape, an XMIT file or EBCDIC.
        reads: The old program's sources, or folders of them. Its declarations and READ statements alone will do.
        rows: Whether to give every execution of every READ, and not the variables as the program leaves them.
        format: The FORMAT of every row, where there is no program.
        names: The names of its fields. One such as "W(4)" is a list.
        header: The records before the first row.
        namelist: Whether the file is NAMELIST groups, where there is no program.
        only: The variables to keep.
        settings: A settings file, which the keywords override.
        **options: The command's flags for programs and media, such as `unit`, `entry`, `listing` and `encoding`.

    Returns:
        With `reads`, each variable by its name in capitals. An array is a list, nested by its first subscript, that
        starts at its declared lower bound and has None for any element that was not read. Reals become floats.
        With `rows` too, a DataFrame for each READ statement, by a name such as `2-INPUT-line-41`. It has a row for each
        execution, and an array's values are a list in one cell. Its `attrs` have `source`, `line` and `routine`.
        `format` gives one such DataFrame, and `namelist` one for each group's name.
        With none of these, the records as text, or in hexadecimal if they are binary.
    """
    refuse_unknown("extract", options, DeckOptions)
    named: dict[str, Any] = {"input": path, "reads": reads, "rows": rows or None, "only": only, "settings": settings}
    named |= {"format": format, "names": names, "header": header, "namelist": namelist or None}
    document, texts, tables = finish(lambda: _native.extract(keywords({**named, **options}, renamed={})))
    if document is None:
        return list(texts)
    found = json.loads(document)
    if "reads" in found:
        return {name: _frame(read, reals) for read, (name, reals) in zip(found["reads"], tables, strict=True)}
    variables: dict[str, Any] = found["variables"]
    return variables | {real: _as_floats(variables[real]) for real in texts}


def _is_absent(value: Any) -> bool:
    """pandas has several ways to say so."""
    return value is None or type(value).__name__ == "NAType" or (isinstance(value, float) and math.isnan(value))


def _json(value: Any) -> str:
    """NaN is null, as pandas makes it of a null. NumPy's narrow floats know their own digits."""
    if _is_absent(value):
        return "null"
    if isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real | Decimal):
        return str(value) if math.isfinite(value) else json.dumps(json.dumps(float(value)))
    if isinstance(value, Complex):
        return _json([value.real, value.imag])
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(str(name))}: {_json(own)}" for name, own in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ", ".join(map(_json, value)) + "]"
    if hasattr(value, "item"):
        return _json(value.item())
    raise TypeError(f"a deck cannot hold a value of type {type(value).__name__}")


def _entry(name: str, frame: DataFrame) -> dict[str, Any]:
    """pandas drops a frame's `attrs` in many operations, so its name says which READ it is too."""
    routine, _, line = name.partition("-")[2].rpartition("-line-")
    statement = {"routine": routine, "line": int(line)} if line.isdigit() else {"routine": name}
    # Whole columns keep their types, which rows would lose.
    columns = {str(own): list(frame[own].array) for own in frame.columns}
    records, files = (columns.pop(place, [None] * len(frame)) for place in PLACES)
    rows = [
        {
            "record": None if _is_absent(record) else int(record),
            "file": file,
            "values": {own: values[index] for own, values in columns.items()},
        }
        for index, (record, file) in enumerate(zip(records, files, strict=True))
    ]
    return statement | {"source": frame.attrs.get("source", ""), "rows": rows}


def _typed(value: Any) -> str:
    """A value as it is typed after its name."""
    if isinstance(value, str):
        return f"'{value}'"
    return _json(value).strip('"').replace("[", "(").replace("]", ")")


def rebuild(
    values: Path | DataFrame | Mapping[str, Any] | None = None,
    *,
    reads: Path | Iterable[Path] | None = None,
    like: Path | None = None,
    set: Mapping[str, Any] | None = None,
    out: Path | None = None,
    format: str | None = None,
    names: str | Iterable[str] | None = None,
    header: int | None = None,
    namelist: bool = False,
    settings: Path | None = None,
    **options: Unpack[RebuildOptions],
) -> bytes:
    """Makes a deck that an old program reads, from edited rows or with a few values changed.

    A value that does not fit its field, or that would not come back the same, is an `InputError` that names it.

    Args:
        values: The DataFrames that `extract` gave, or the JSON of `opnet extract --rows` as a file or a dictionary.
            An added row needs no `record`. With none, the rows are those of `like`.
        reads: The old program's sources, or folders of them.
        like: The old deck. Whatever has not changed keeps its bytes, and the medium stays.
        set: Values by their variables or elements, as in `{"N": 5, "W(2)": 0.5}`.
        out: The file to write.
        format: The FORMAT of every row, where there is no program.
        names: The names of its fields. By default they are the columns of a single DataFrame.
        header: The records before the first row.
        namelist: Whether the deck is NAMELIST groups, where there is no program.
        settings: A settings file, which the keywords override.
        **options: The command's flags for programs and media, such as `unit`, `missing` and `to`.

    Returns:
        The bytes of the new deck.
    """
    refuse_unknown("rebuild", options, RebuildOptions)
    given: Any = values
    if hasattr(given, "columns"):
        given = {"": given}
    if isinstance(given, Mapping) and "reads" not in given:
        if format is not None and names is None and len(given) == 1:
            names = [str(name) for frame in given.values() for name in frame.columns if name not in PLACES]
        given = {"reads": [_entry(name, frame) for name, frame in given.items()]}
    rows = None if given is None or is_path(given) else _json({"reads": given["reads"]})
    named = {"input": given if rows is None else None, "reads": reads, "like": like, "out": out, "settings": settings}
    named |= {"format": format, "names": names, "header": header, "namelist": namelist or None}
    request = keywords({**named, **options}, renamed={})
    request.values |= {"set": [f"{name}={_typed(value)}" for name, value in set.items()]} if set else {}
    return bytes(finish(lambda: _native.rebuild(request, rows)))
