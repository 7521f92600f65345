"""The keywords that several functions share, and how any keyword becomes the command's flag."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any, Literal, TypeAlias, TypedDict, TypeGuard

Amount: TypeAlias = float | Decimal
Path: TypeAlias = str | os.PathLike[str]

SWITCHES = {"all", "capacities", "exact_location", "optimum", "skip_islands"}
REPEATED = {"cent", "forbid", "nodes_file", "require", "unreachable", "where"}
# Some thirty years.
NO_TIME_LIMIT = 10**9


class MediumOptions(TypedDict, total=False):
    """How a legacy file is stored. Whatever is not given is recognised from the content."""

    data_set: int | str | None
    blanks: Literal["null", "zero"] | None
    columns: Literal[72, 80] | None
    encoding: str | None
    records: str | None
    carriage_control: bool | None
    floats: Literal["ieee", "ibm"] | None
    overpunch: bool | None


class LegacyOptions(MediumOptions, total=False):
    """The same, with the FORMATs of the eight files."""

    layout: Path | None
    reads: Path | None
    bind: Mapping[str, str] | None


class MapOptions(TypedDict, total=False):
    """How tables, graphs and maps become a network."""

    column: Mapping[str, str | None] | None
    sites: Literal["any", "listed"] | None
    round_lengths: int | None
    where: str | Iterable[str] | None
    join_within: Amount | None
    max_drop: Amount | None
    snap: Literal["edge", "vertex"] | None
    skip_islands: bool
    crs: Any


class ReadOptions(LegacyOptions, MapOptions, total=False):
    """How any file becomes a network."""

    nodes_file: Path | Iterable[Path] | None
    format: str | None
    decimal_mark: Literal["point", "comma"] | None


class FixedRules(TypedDict, total=False):
    drop_price: Amount | None
    size: Mapping[Any, Amount] | Iterable[tuple[Amount, Amount]] | str | Iterable[str] | None


class DesignOptions(ReadOptions, FixedRules, total=False):
    """Those, and the rules that the thesis's model does not have."""

    capacity: Amount | None
    reach: Amount | None
    trench: Amount | None


class Prices(TypedDict, total=False):
    cent: Hashable | None
    locfix: Amount | None
    locvar: Amount | None
    intfix: Amount | None
    intvar: Amount | None
    cstins: Amount | None


def refuse_unknown(function: str, options: Mapping[str, object], known: type) -> None:
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def split(options: Mapping[str, object], wanted: type) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options that `wanted` has, and the rest."""
    own = {name: value for name, value in options.items() if name in wanted.__annotations__}
    return own, {name: value for name, value in options.items() if name not in own}


def is_path(value: object) -> TypeGuard[Path]:
    return isinstance(value, str | os.PathLike)


def several(value: Any) -> list[Any]:
    """One value or many as a list, which is empty for None."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes) else [value]


def spelt(name: str, value: Any) -> str:
    if isinstance(value, str | bool | Decimal | Integral):
        return str(value)
    if isinstance(value, Real):
        # Fifteen digits make 0.1 + 0.2 the 0.3 that was meant. NumPy's narrow floats know their own digits.
        return f"{float(value if isinstance(value, Rational) else str(value)):.15g}"
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise TypeError(f"{name} cannot be of type {type(value).__name__}")


def crs_name(crs: Any) -> str | None:
    """A coordinate system, which may be pyproj's, as the library takes it."""
    if not hasattr(crs, "to_epsg"):
        return None if crs is None else str(crs)
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else str(crs.to_wkt("WKT1_GDAL"))


def _values(name: str, value: Any) -> list[str]:
    if name == "size":
        sizes = list(value.items()) if isinstance(value, Mapping) else several(value)
        return [":".join(spelt(name, part) for part in several(size)) for size in sizes]
    if name in ("bind", "column"):
        if not isinstance(value, Mapping):
            raise TypeError(f"{name} takes a dictionary, not a {type(value).__name__}")
        return [f"{key}={'' if own is None else own}" for key, own in value.items()]
    return [spelt(name, one) for one in (several(value) if name in REPEATED else [value])]


def flags(keywords: Mapping[str, object], *arguments: Path) -> list[str]:
    """The command line for these keywords, without those that are None, and then for the arguments."""
    line = []
    for name, value in keywords.items():
        flag = "--from" if name == "format" else f"--{name.replace('_', '-')}"
        if name == "time_limit" and value in (None, math.inf):
            value = NO_TIME_LIMIT
        elif name == "crs":
            value = crs_name(value)
        if name in SWITCHES:
            line += [flag] if value else []
        elif value is not None:
            line += [f"{flag}={text}" for text in _values(name, value)]
    return [*line, "--", *map(os.fsdecode, arguments)]
