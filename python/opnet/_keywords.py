"""The keywords that several functions share, and how keywords become the settings of a request."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any, Literal, TypeAlias, TypedDict, TypeGuard

from . import _native

Amount: TypeAlias = float | Decimal
ByteOrder: TypeAlias = Literal["little", "big"]
Floats: TypeAlias = Literal["ieee", "ibm", "vax", "vax-g"]
Path: TypeAlias = str | os.PathLike[str]

# Some thirty years.
NO_TIME_LIMIT = 10**9
# Where a keyword is not its setting's key with underscores.
KEYWORDS = {"from": "format"}


class Default(int):
    """A default that a signature shows, and that does not override a settings file."""


ONE_MINUTE, NO_GAP = Default(60), Default(0)


class MediumOptions(TypedDict, total=False):
    """How a legacy file is stored. Whatever is not given is recognised from the content."""

    data_set: int | str | None
    blanks: Literal["null", "zero"] | None
    columns: Literal[72, 80] | None
    encoding: str | None
    records: str | None
    carriage_control: bool | None
    floats: Floats | None
    byte_order: ByteOrder | None
    overpunch: bool | None


class ProgramOptions(MediumOptions, total=False):
    """The same, with how the old program is run."""

    include: Path | Iterable[Path] | None
    unit: Mapping[int | str, Path] | None
    arg: str | Iterable[str] | None
    answer: str | Iterable[str] | None
    entry: str | None
    skip: str | Iterable[str] | None
    listing: Path | None
    printer: int | str | None
    max_steps: int | None
    column_unit: Literal["bytes", "characters"] | None


class DeckOptions(ProgramOptions, total=False):
    """The same, with what marks a missing value."""

    missing: str | float | Iterable[str | float] | None


class RebuildOptions(DeckOptions, total=False):
    """The same, with the medium of a new deck."""

    to: Literal["text", "ebcdic", "unformatted", "aws"] | None
    to_encoding: str | None
    to_records: str | None
    to_floats: Floats | None
    to_byte_order: ByteOrder | None
    to_carriage_control: bool | None
    to_padding: Literal["ctrl-z", "nul"] | None


class LegacyOptions(ProgramOptions, total=False):
    """The same, with the FORMATs of the eight files."""

    layout: Path | None
    reads: Path | Iterable[Path] | None
    bind: Mapping[str, str] | None


class Leeway(TypedDict, total=False):
    """What does not count as a difference."""

    rtol: float | None
    atol: float | None
    last_digit: int | None
    ignore: str | Iterable[str] | None
    exclude: str | Iterable[str] | None


class DiffOptions(LegacyOptions, DeckOptions, Leeway, total=False):
    """The same, with how both sides are read."""

    format: str | None
    names: str | Iterable[str] | None
    header: int | None
    namelist: bool | None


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
    leads: bool
    trench_by: Mapping[str, Amount] | str | Iterable[str] | None
    crs: Any


class ReadOptions(LegacyOptions, MapOptions, total=False):
    """How any file becomes a network."""

    nodes_file: Path | Iterable[Path] | None
    format: str | None
    decimal_mark: Literal["point", "comma"] | None
    # Each is a path, a Design or, for the second, a GeoDataFrame. The first may be a list.
    built: Any
    sites_from: Any


Sizes: TypeAlias = Mapping[Any, Amount] | Iterable[tuple[Amount, Amount]] | str | Iterable[str] | None


class FixedRules(TypedDict, total=False):
    size: Sizes
    local_cable: Sizes
    interconnect_cable: Sizes


class PlainNames(TypedDict, total=False):
    """Other names for cent, nmed, locfix, locvar, intfix, intvar and cstins."""

    centre: Hashable | list[Any] | None
    center: Hashable | list[Any] | None
    max_concentrators: int | None
    local_fixed: Amount | None
    local_variable: Amount | None
    interconnect_fixed: Amount | None
    interconnect_variable: Amount | None
    site_cost: Amount | None


class DesignOptions(ReadOptions, FixedRules, PlainNames, total=False):
    """Those, and the rules that the thesis's model does not have."""

    capacity: Amount | None
    reach: Amount | None
    trench: Amount | None
    drop_price: Amount | None
    revenue: Amount | None
    budget: Amount | None
    cover: Amount | None
    split: int | None
    units: int | None


class Prices(TypedDict, total=False):
    cent: Hashable | list[Any] | None
    locfix: Amount | None
    locvar: Amount | None
    intfix: Amount | None
    intvar: Amount | None
    cstins: Amount | None


class CheckOptions(DesignOptions, Prices, total=False):
    nmed: int | None


def refuse_unknown(function: str, options: Mapping[str, object], known: type) -> None:
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def merged(function: str, named: Mapping[str, Any], options: Mapping[str, Any], known: type) -> dict[str, Any]:
    """A function's own keywords and its options together, with the plain names replaced by those of 1991."""
    refuse_unknown(function, options, known)
    given = dict(named)
    for name, value in options.items():
        usual = _native.ALIASES.get(name.replace("_", "-"), name)
        if given.get(usual) is None:
            given[usual] = value
        elif value is not None:
            raise TypeError(f"{function}() got two values for {usual!r}, which has several names")
    return given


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
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    raise TypeError(f"{name} cannot be of type {type(value).__name__}")


def crs_name(crs: Any) -> str | None:
    """A coordinate system, which may be pyproj's, as the library takes it."""
    if not hasattr(crs, "to_epsg"):
        return None if crs is None else str(crs)
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else str(crs.to_wkt("WKT1_GDAL"))


def _values(name: str, key: str, value: Any) -> list[str]:
    if key in _native.SWITCHES:
        return [str(bool(value))]
    if name in (*FixedRules.__annotations__, "trench_by"):
        sizes = list(value.items()) if isinstance(value, Mapping) else several(value)
        return [":".join(spelt(name, part) for part in several(size)) for size in sizes]
    if name in ("bind", "column", "unit"):
        if not isinstance(value, Mapping):
            raise TypeError(f"{name} takes a dictionary, not a {type(value).__name__}")
        return [f"{key}={os.fspath(own) if is_path(own) else '' if own is None else own}" for key, own in value.items()]
    return [spelt(name, one) for one in (several(value) if key in _native.REPEATED else [value])]


@dataclass
class Keywords:
    """What the extension fills a request in with."""

    file: str | None
    # By their keys in a settings file.
    values: dict[str, list[str]]


def keywords(given: Mapping[str, Any], renamed: Mapping[str, str] = KEYWORDS) -> Keywords:
    """Leaves out what is None, empty or a default, so that a settings file can give it."""
    keys, values = {keyword: key for key, keyword in renamed.items()}, {}
    for name, value in given.items():
        if name == "time_limit" and value in (None, math.inf):
            value = NO_TIME_LIMIT
        elif name == "crs":
            value = crs_name(value)
        if name != "settings" and value is not None and not isinstance(value, Default):
            key = keys.get(name, name.replace("_", "-"))
            values[key] = _values(name, key, value)
    file = given.get("settings")
    return Keywords(None if file is None else os.fsdecode(file), {key: own for key, own in values.items() if own})
