"""The location problem alone: p-median, plant location, or both."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cached_property, partial
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from . import _native, _optional
from ._designs import Status
from ._errors import InputError
from ._frames import Frame, point_layers
from ._jobs import Progress, Task
from ._keywords import (
    NO_GAP,
    ONE_MINUTE,
    Amount,
    Keywords,
    MapOptions,
    Path,
    PlainNames,
    Prices,
    ReadOptions,
    is_path,
    keywords,
    merged,
    several,
    split,
)
from ._labels import Labels
from ._matrices import matrix_of
from ._network import Network, input_of, is_file, network_of
from ._tables import table_job

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pandas import DataFrame

Amounts: TypeAlias = Iterable[Amount] | Mapping[Any, Amount] | Path


class LocateOptions(ReadOptions, Prices, PlainNames, total=False):
    unreachable: float | str | Iterable[float | str] | None
    decimals: int | None
    distances: Literal["floor", "round", "exact"] | None
    labels: Literal["none", "rows", "columns", "both"] | None
    capacities: bool


class Siting:
    """The sites that `locate` opens, with its bound. `print` gives the command's summary.

    Sites and clients go by their labels. Those of a list or an array are positions from 0.

    Attributes:
        cost: The total, as an int if it is whole.
        lower_bound: No solution costs less.
        optimal: Whether the bound equals the cost, exactly.
        status: Why the search stopped: "optimal", "gap", "time_limit" or "interrupted".
        gap: (cost - lower_bound) / cost.
        open: The open sites.
        served_by: Each client's site.
        subproblems: The nodes of the branch-and-bound tree.
        iterations: The steps that improved their bounds.
        notes: What was assumed, skipped or rounded.
    """

    cost: float
    lower_bound: float
    optimal: bool
    status: Status
    gap: float
    open: list[Any]
    served_by: dict[Any, Any]
    subproblems: int
    iterations: int
    notes: list[str]

    def __init__(self, clients: Labels, sites: Labels, result: tuple[str, str], notes: list[str]) -> None:
        found, self._text, self.notes = json.loads(result[0]), result[1].rstrip(), notes
        self.cost, self.lower_bound, self.gap = found["cost"], found["lower_bound"], found["gap"]
        self.optimal, self.status = found["optimal"], found["status"]
        self.subproblems, self.iterations = found["subproblems"], found["iterations"]
        self.open = list(map(sites.label, found["open"]))
        self._pairs = [(clients.label(pair["client"]), sites.label(pair["site"])) for pair in found["assignment"]]
        self.served_by = dict(self._pairs)

    @cached_property
    def assignment(self) -> DataFrame:
        """A row for each client, with its site."""
        columns = {key: [pair[at] for pair in self._pairs] for at, key in enumerate(("client", "site"))}
        table: DataFrame = _optional.pandas().DataFrame(columns)
        return table

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        quality = f"cost={self.cost}, lower_bound={self.lower_bound}, status={self.status!r}"
        return f"<opnet.Siting: {quality}, open={len(self.open)}>"


def _unmasked(name: str, chosen: Any, sites: Labels | None) -> object:
    """The sites that a mask of booleans picks, by label if it is a Series. Anything else stays as it is."""
    flags = several(chosen)
    if not any(isinstance(flag, bool) or _optional.is_instance(flag, "numpy", "bool_") for flag in flags):
        return flags if isinstance(chosen, Iterator) else chosen
    if _optional.is_instance(chosen, "pandas", "Series") and (
        sites is None or all(sites.name(label) is not None for label in chosen.index)
    ):
        return chosen.index[chosen.to_numpy(dtype=bool)].tolist()
    if sites is None:
        raise TypeError(f"{name} takes the sites' labels here, as they have no order that a mask could go by")
    if len(flags) != len(sites.names):
        raise InputError(f"as a mask it has {len(flags)} values for {len(sites.names)} sites", field=name)
    return [sites.label(site) for site, flag in zip(sites.names, flags, strict=True) if flag]


def _site_names(sites: Labels, chosen: object) -> list[str]:
    """One site or several. A tuple is one if a site has it as its label."""
    if chosen is None:
        return []
    labels = [chosen] if sites.name(chosen) is not None else several(chosen)
    return [str(label) if (name := sites.name(label)) is None else name for label in labels]


def locate(
    costs: ArrayLike | DataFrame | Network | Path | None = None,
    *,
    nmed: int | None = None,
    fixed_cost: Amount | None = None,
    site_costs: Amounts | None = None,
    weights: Amounts | None = None,
    capacity: Amount | Iterable[Amount] | Mapping[Any, Amount] | None = None,
    require: Hashable | Iterable[Hashable] | None = None,
    forbid: Hashable | Iterable[Hashable] | None = None,
    time_limit: float | None = ONE_MINUTE,
    gap: float = NO_GAP,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    settings: Path | None = None,
    **options: Unpack[LocateOptions],
) -> Siting:
    """Opens sites and serves each client from one, at the least cost, with a bound that proves it.

    Args:
        costs: A matrix with a row for each client and a column for each site, as lists, an array or a DataFrame. Or
            else a DataFrame of pairs or of points, a GeoDataFrame, a `Network`, or any file that `opnet locate` reads.
        nmed: The most sites that may open.
        fixed_cost: The cost of opening any site.
        site_costs: Each site's own cost. A dictionary or a Series goes by label, and a list or an array by position.
            Unless `costs` is a matrix, it must be a file.
        weights: A factor on each client's row, likewise.
        capacity: The most weight that a site may serve, as one number or, for a matrix, one for each site. Each client
            is then served whole.
        require: The sites that must open, as labels or as a mask of booleans.
        forbid: The sites that must stay closed, likewise.
        time_limit, gap, threads, progress: As for `design`.
        settings: A settings file, which may name a file as `input`. Keywords override it.
        **options: `unreachable` is the cell that means "no way", such as `math.inf`, or "missing" for NaN and infinity.
            `decimals` rounds the cells, and `format="matrix"` takes them as they stand, though they look like a
            triangle, pairs or points. A network takes the parameters of `design`, and a file its flags for reading.

    Raises:
        InputError: A cell is negative or NaN, the sizes do not match or, as `InfeasibleError`, no solution exists.
        NoSolutionError: Under capacities, the time ran out before any solution was found.
        Interrupted: Ctrl-C was pressed. This is a KeyboardInterrupt, and its `best` is the best solution so far.
    """
    given: dict[str, Any] = {"site_costs": site_costs, "weights": weights, "capacity": capacity}
    is_flag = {name: is_path(value) or isinstance(value, Real | Decimal | None) for name, value in given.items()}
    for name in ("site_costs", "weights"):
        if isinstance(given[name], Real | Decimal):
            raise TypeError(f"{name} takes several numbers; fixed_cost is one cost for every site")
    lists = {name: given.pop(name) for name in is_flag if not is_flag[name]}
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads}
    named = {"nmed": nmed, "fixed_cost": fixed_cost, **limits, **given, "settings": settings}
    given = merged("locate", named, options, LocateOptions) | input_of(costs)
    # A cell must be matched in all its digits.
    given["unreachable"] = list(map(str, several(options.get("unreachable"))))

    start: Callable[[Keywords], _native.Job]
    frames: list[Frame] = []
    clients = sites = Labels()
    # The sites, where they have an order that a mask can go by.
    in_order: Labels | None = None
    if is_file(costs, given):
        start = _native.locate_file
    elif isinstance(costs, Network):
        network = network_of("locate", costs, given)
        start, clients, sites = partial(_native.locate_network, network._handle), network._labels, network._labels
        given["cent"] = network._centre(given.get("cent"))
    elif _optional.is_instance(costs, "geopandas", "GeoDataFrame"):
        frames, clients = point_layers(costs, split(options, MapOptions)[0])
        start, sites, in_order = partial(_native.locate_points, frames[0]), clients, clients
    elif table := table_job(costs, options):
        start, clients, sites = table.start, table.labels, table.labels
        in_order = table.labels if table.is_of_points else None
    else:
        for name in (split(options, ReadOptions)[0].keys() - {"format"}) | (options.keys() & {"labels"}):
            raise TypeError(f"{name} says how a file is read, and this is a matrix")
        if options.get("format") not in (None, "matrix"):
            raise TypeError("only a DataFrame or a file can hold pairs or points, and this is a matrix")
        matrix, clients, sites = matrix_of(costs, lists)
        start, lists, in_order = partial(_native.locate_matrix, matrix), {}, sites
    for name in lists:
        raise TypeError(f"only a matrix takes a list as {name}: other inputs have their own, or take a file")
    for name, chosen in (("require", require), ("forbid", forbid)):
        given[name] = _site_names(sites, _unmasked(name, chosen, in_order))
    return Task(partial(start, keywords(given)), frames).search_with_bound(partial(Siting, clients, sites), progress)
