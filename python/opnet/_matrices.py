"""Lists, NumPy arrays and DataFrames of distances as flat buffers for the extension."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from . import _native
from ._errors import InputError
from ._labels import Labels
from ._optional import is_instance
from ._wording import explained

NAME = "matrix"


@dataclass
class Matrix:
    clients: list[str]
    sites: list[str]
    # Each is a buffer of 64-bit integers or floats.
    cells: Any
    weights: Any
    site_costs: Any
    capacities: Any


def _is_list(value: object) -> bool:
    return is_instance(value, "numpy", "ndarray") or (
        isinstance(value, Sequence) and not isinstance(value, str | bytes)
    )


def _packed(rows: Sequence[Sequence[Any]], name: str) -> array[int] | array[float]:
    """Integers stay exact unless there is a float among them. None becomes NaN."""
    whole, real = array("q"), array("d")
    try:
        for row in rows:
            whole.extend(iter(row))
        return whole
    except (TypeError, OverflowError):
        del whole
    for number, row in enumerate(rows):
        try:
            real.fromlist([math.nan if cell is None else cell for cell in row])
        except (TypeError, OverflowError) as error:
            place = f"row {number}" if name == NAME else None
            raise InputError(f"it must hold numbers alone: {error}", name, place) from None
    return real


def _of_array(values: Any, name: str) -> Any:
    """The array itself if it has the right type, whatever its strides."""
    numpy = import_module("numpy")
    if is_instance(values, "numpy.ma", "MaskedArray") and values.dtype.kind in "biuf":
        values = values.astype(float).filled(math.nan)
    values = numpy.asarray(values)
    if values.dtype.kind == "O":
        return _packed(numpy.atleast_2d(values).tolist(), name)
    if values.dtype.kind not in "biuf":
        raise InputError(f"it must hold real numbers, and not {values.dtype}", name)
    is_whole = values.dtype.kind != "f" and (values.dtype.kind != "u" or values.max(initial=0) < 2**63)
    return numpy.require(values, numpy.int64 if is_whole else numpy.float64, "A")


def _admit(rows: int, columns: int) -> None:
    with explained():
        _native.admit_matrix(rows, columns)


def _of_frame(frame: Any) -> Any:
    for key, dtype in zip(frame.columns, frame.dtypes, strict=True):
        if dtype.kind not in "biuf" and (dtype.name != "object" or frame[key].map(type).eq(str).any(axis=None)):
            advice = "give labels as the index, and turn a list of pairs into a matrix with DataFrame.pivot"
            raise InputError(f"it does not hold numbers: {advice}", NAME, field=f"column {key!r}")
    for noun, axis in (("client", frame.index), ("site", frame.columns)):
        if not axis.is_unique:
            raise InputError(f"the {noun} {Counter(axis.tolist()).most_common(1)[0][0]!r} appears twice", NAME)
    values = frame.to_numpy()
    # The nullable types come as objects.
    if values.dtype.kind == "O" and frame.isna().any(axis=None):
        values = frame.astype(object).where(frame.notna(), math.nan).to_numpy()
    return _of_array(values, NAME)


def _cells_of(costs: Any) -> tuple[Any, Sequence[Hashable], Sequence[Hashable]]:
    """The cells, and the labels of the clients and of the sites."""
    if is_instance(costs, "pandas", "DataFrame"):
        _admit(*costs.shape)
        return _of_frame(costs), costs.index.tolist(), costs.columns.tolist()
    if is_instance(costs, "numpy", "ndarray"):
        if costs.ndim != 2:
            raise InputError(f"it must have two dimensions, and not the shape {costs.shape}", NAME)
        _admit(*costs.shape)
        return _of_array(costs, NAME), range(costs.shape[0]), range(costs.shape[1])
    if not _is_list(costs):
        raise TypeError(f"locate() takes a matrix, points, a Network or a path, not a {type(costs).__name__}")
    for number, row in enumerate(costs):
        if not _is_list(row):
            raise InputError("it must be a list with a distance for each site", NAME, f"row {number}")
        if len(row) != len(costs[0]):
            raise InputError(f"it has {len(row)} values, and not {len(costs[0])}", NAME, f"row {number}")
    width = len(costs[0]) if costs else 0
    _admit(len(costs), width)
    return _packed(costs, NAME), range(len(costs)), range(width)


def _aligned(name: str, values: Any, labels: Sequence[Hashable]) -> Any:
    """A value for each label: by label from a dictionary or a Series, and otherwise in order."""
    if values is None:
        return None
    if is_instance(values, "pandas", "Series"):
        if isinstance(labels, range):
            return _of_array(values.to_numpy(), name)
        if not values.index.is_unique:
            raise InputError("its index has a label twice", field=name)
        values = values.to_dict()
    if isinstance(values, Mapping):
        known = set(labels)
        for label in (label for label in labels if label not in values):
            raise InputError(f"it has no value for {label!r}; a list or an array is taken in order", field=name)
        for label in (label for label in values if label not in known):
            raise InputError(f"it has a value for {label!r}, which the matrix does not have", field=name)
        values = [values[label] for label in labels]
    if is_instance(values, "numpy", "ndarray"):
        if values.squeeze().ndim > 1:
            raise InputError(f"it must have one dimension, and not the shape {values.shape}", field=name)
        return _of_array(values.ravel(), name)
    if not isinstance(values, Iterable) or isinstance(values, set | frozenset):
        raise TypeError(f"{name} must be a list, an array, a Series or a dictionary, not a {type(values).__name__}")
    return _packed([list(values)], name)


def matrix_of(costs: Any, lists: Mapping[str, Any]) -> tuple[Matrix, Labels, Labels]:
    """The matrix with any weights, site_costs and capacity in `lists`, and the labels of its clients and its sites."""
    cells, rows, columns = _cells_of(costs)
    clients, sites = Labels(rows), Labels(columns)
    weights = _aligned("weights", lists.get("weights"), rows)
    site_costs, capacities = (_aligned(name, lists.get(name), columns) for name in ("site_costs", "capacity"))
    return Matrix(clients.names, sites.names, cells, weights, site_costs, capacities), clients, sites
