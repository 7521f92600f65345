"""The thesis's tables, and comparing runs."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _native, _optional
from ._jobs import finish
from ._keywords import Default, LegacyOptions, Path, keywords, refuse_unknown
from ._wording import worded

if TYPE_CHECKING:
    from pandas import DataFrame

USUALLY_LISTED = Default(20)


@dataclass(frozen=True, kw_only=True)
class Tables:
    """The thesis's tables, printed and computed. `print` gives them side by side, and so does a notebook.

    Attributes:
        costs_compared: How many printed costs were computed again.
        costs_same: How many of those are the same.
        known_differences: The cells of any kind that differ for a known reason.
        unexpected_differences: Those that differ for none.
        tables: Each table's id, title, notes and rows, as `opnet tables --json` prints them.
    """

    costs_compared: int
    costs_same: int
    known_differences: int
    unexpected_differences: int
    tables: list[dict[str, Any]] = field(repr=False)
    _text: str = field(repr=False)
    _markdown: str = field(repr=False)

    @cached_property
    def cells(self) -> DataFrame:
        """A row for each cell: its table, test and column, the printed and the computed value, and their status."""
        rows = ((table["id"], row) for table in self.tables for row in table["rows"])
        cells = [{"table": table, "test": row["test"], **cell} for table, row in rows for cell in row["cells"]]
        frame: DataFrame = _optional.pandas().DataFrame(cells)
        return frame

    def __str__(self) -> str:
        return self._text

    def _repr_markdown_(self) -> str:
        return self._markdown


def tables(
    *ids: str,
    all: bool = False,
    optimum: bool = False,
    data: Path | None = None,
    out: Path | None = None,
    settings: Path | None = None,
    **options: Unpack[LegacyOptions],
) -> Tables:
    """Computes the thesis's tables again, beside the printed values.

    Args:
        *ids: Which, from "4.1" to "4.11". With none, all that can be computed.
        all: Shows all eleven in full, with the printed values of those that cannot be computed.
        optimum: Adds each row's optimal cost.
        data: The input that the thesis does not give: a distance matrix for 4.1-4.4, a network for 4.5-4.7.
        out: A folder for every row's eight files, which are the golden outputs.
        settings: A settings file, which the keywords override.
        **options: The command's flags for legacy files, such as `layout`.
    """
    refuse_unknown("tables", options, LegacyOptions)
    if any(not isinstance(one, str) for one in ids):
        raise TypeError('tables go by text, as in tables("4.9", "4.10"), since the number 4.10 is also 4.1')
    named = {"ids": ids, "all": all or None, "optimum": optimum or None, "data": data, "out": out, "settings": settings}
    document, text, markdown = finish(lambda: _native.tables(keywords({**named, **options})))
    return Tables(**json.loads(document), _text=text.rstrip(), _markdown=markdown)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What `diff` found. `print` gives a line for each difference.

    Attributes:
        same: Whether there is no difference.
        count: How many there are, listed or not.
        files: Those that were compared.
        differences: Each listed one's file, net, field and index, and its values a and b.
    """

    same: bool
    count: int
    files: list[str] = field(repr=False)
    differences: list[dict[str, Any]] = field(repr=False)
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        raise TypeError("a comparison is neither true nor false: ask for its `same`")

    def __str__(self) -> str:
        return self._text


def diff(
    a: Path,
    b: Path,
    *,
    max: int = USUALLY_LISTED,
    all: bool = False,
    settings: Path | None = None,
    **options: Unpack[LegacyOptions],
) -> Comparison:
    """Compares two of the eight files, or two folders of them, by value. TIME, layout and medium do not count.

    Args:
        a: A file or a folder.
        b: What to compare it with.
        max: The most differences to list for each file. All are counted.
        all: Lists every difference.
        settings: A settings file, which the keywords override.
        **options: The command's flags for legacy files, such as `layout` and `encoding`.
    """
    refuse_unknown("diff", options, LegacyOptions)
    named = {"a": a, "b": b, "max": None if all else max, "all": all or None, "settings": settings}
    document, text = finish(lambda: _native.diff(keywords({**named, **options})))
    return Comparison(**json.loads(document), _text=worded(text).rstrip())
