"""A DataFrame of pairs or of points for `locate`, which reads it as it would read the same table from a file."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from . import _native
from ._frames import Table
from ._keywords import Keywords, keywords
from ._labels import Labels
from ._optional import is_instance
from ._wording import explained

# A frame with more columns is a matrix, unless its format is given.
WIDEST = 32


@dataclass
class TableJob:
    start: Callable[[Keywords], _native.Job]
    labels: Labels
    is_of_points: bool


def table_job(frame: Any, options: Mapping[str, Any]) -> TableJob | None:
    """None for anything but a DataFrame of pairs or of points."""
    if not is_instance(frame, "pandas", "DataFrame"):
        return None
    is_matrix = frame.shape[1] > WIDEST or frame.index.equals(frame.columns)
    if options.get("format") == "matrix" or (is_matrix and not options.get("format")):
        return None
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    flat = frame.reset_index(levels) if levels else frame
    has_header = any(isinstance(key, str) for key in frame.columns)
    text = flat.to_csv(index=False, header=has_header)
    with explained():
        kind = _native.table_kind(text, keywords({name: options.get(name) for name in ("format", "column")}))
    if kind is None:
        return None
    if kind == "pairs":
        return TableJob(partial(_native.locate_table, text, kind), _labels_of_pairs(flat), is_of_points=False)
    labels, position = _labels_of_points(frame, options), Table("table", flat).id_column(options)
    named = flat.assign(**{"id" if position is None else str(flat.columns[position]): labels.names})
    return TableJob(partial(_native.locate_table, named.to_csv(index=False), kind), labels, is_of_points=True)


def _labels_of_points(frame: Any, options: Mapping[str, Any]) -> Labels:
    table = Table("table", frame)
    position = table.id_column(options)
    return Labels(table.cells(None if table.prefers_index(position, options) else position))


def _labels_of_pairs(frame: Any) -> Labels:
    """Every value that could be an id, under the text that it has in the table."""
    labels: dict[str, Hashable] = {}
    for position in range(frame.shape[1]):
        column = frame.iloc[:, position]
        values = column.drop_duplicates()
        if len(values) < len(column):
            labels = dict(zip(values.astype(str), values.tolist(), strict=True)) | labels
    return Labels(list(labels.values()), list(labels))
