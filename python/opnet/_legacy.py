"""The thesis's tables."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _native, _optional
from ._jobs import finish
from ._keywords import LegacyOptions, Path, keywords, refuse_unknown

if TYPE_CHECKING:
    from pandas import DataFrame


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
