"""DataFrames and GeoDataFrames as plain columns for the extension."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from itertools import islice
from typing import Any

from . import _native
from ._keywords import crs_name, keywords
from ._labels import Labels
from ._optional import is_instance
from ._wording import explained


@dataclass
class Frame:
    name: str
    rows: int
    # What to call a row in a message.
    place: Callable[[int], str]
    names: list[str] = field(default_factory=list)
    keys: list[Hashable] = field(default_factory=list)
    columns: list[list[Any]] = field(default_factory=list)
    # Well-known binary.
    shapes: list[bytes | None] = field(default_factory=list)
    crs: str | None = None

    def add(self, key: Hashable, cells: list[Any]) -> None:
        self.keys.append(key)
        self.columns.append(cells)

    def add_shapes(self, key: Hashable, cells: list[Any]) -> None:
        """Shapely's geometries, or else well-known text."""
        shapes = [cell if hasattr(cell, "geom_type") else None for cell in cells]
        if any(shape is not None for shape in shapes):
            self.shapes = import_module("shapely").to_wkb(shapes).tolist()
        else:
            self.add(key, cells)


def roles(
    name: str, keys: Sequence[Hashable], options: Mapping[str, object], *, of_arcs: bool
) -> list[tuple[str, int]]:
    """The role and the position of each column that the library would read."""
    with explained():
        return _native.roles(name, keys, of_arcs, keywords(options))


class Table:
    """A DataFrame, whose named index levels count as columns."""

    def __init__(self, name: str, frame: Any) -> None:
        if is_instance(frame, "geopandas", "GeoSeries"):
            frame = import_module("geopandas").GeoDataFrame(geometry=frame)
        if not is_instance(frame, "pandas", "DataFrame"):
            raise TypeError(f"{name} must be a DataFrame, not a {type(frame).__name__}")
        self.name, self.index = name, frame.index
        has_geometry = is_instance(frame, "geopandas", "GeoDataFrame") and hasattr(frame, "geometry")
        self.geometry = frame.geometry if has_geometry else None
        columns = [(key, column) for key, column in frame.items() if column.dtype.name != "geometry"]
        levels = [(key, at) for at, key in enumerate(frame.index.names) if key is not None and key not in frame]
        columns += [(key, frame.index.get_level_values(at)) for key, at in levels]
        self.keys: list[Hashable] = [key for key, _ in columns]
        self._columns = [column for _, column in columns]

    def has_nan(self, position: int | None) -> bool:
        return bool(self._column(position).hasnans)

    def cells(self, position: int | None) -> list[Any]:
        """A column, or for None the index, with NaN for whatever pandas counts as missing."""
        column = self._column(position)
        cells: list[Any] = column.tolist()
        if column.hasnans:
            return [math.nan if is_missing else cell for cell, is_missing in zip(cells, column.isna(), strict=True)]
        return cells

    def _column(self, position: int | None) -> Any:
        return self.index.to_flat_index() if position is None else self._columns[position]

    def frame(self) -> Frame:
        """With its shapes, and no columns yet."""
        index = self.index
        frame = Frame(self.name, len(index), lambda row: f"row {index[row : row + 1].tolist()[0]!r}")
        if self.geometry is not None:
            frame.shapes, frame.crs = self.geometry.to_wkb().tolist(), crs_name(self.geometry.crs)
        return frame

    def layer(self) -> Frame:
        if self.geometry is None:
            raise TypeError(f"{self.name} must be a GeoDataFrame with a geometry")
        frame = self.frame()
        for position, key in enumerate(self.keys):
            frame.add(key, self.cells(position))
        return frame

    def id_column(self, options: Mapping[str, Any]) -> int | None:
        return next((at for role, at in roles(self.name, self.keys, options, of_arcs=False) if role == "id"), None)

    def prefers_index(self, id_column: int | None, options: Mapping[str, Any]) -> bool:
        """An index of the user's own comes before a column of ids, unless that is chosen."""
        only_counts = self.index.names == [None] and self.index.dtype.kind in "iu"
        chosen = [str(key).lower() for key in (options.get("column") or {}).values()]
        return not only_counts and (id_column is None or str(self.keys[id_column]).lower() not in chosen)


def is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def point_layers(points: Any, options: Mapping[str, Any]) -> tuple[list[Frame], Labels]:
    """None, one GeoDataFrame or a list of them, and the labels of all their rows."""
    if isinstance(points, list | tuple):
        tables = [Table(f"points[{number}]", frame) for number, frame in enumerate(points)]
    else:
        tables = [] if points is None else [Table("points", points)]
    frames, own = [table.layer() for table in tables], []
    for table in tables:
        position = table.id_column(options)
        ids = table.cells(None if table.prefers_index(position, options) else position)
        own += [fallback if is_nan(label) else label for label, fallback in zip(ids, table.index, strict=True)]
    labels = Labels(own)
    names = iter(labels.names)
    for frame in frames:
        frame.names = list(islice(names, frame.rows))
    return frames, labels
