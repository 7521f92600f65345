"""One network solved for many values of its parameters."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from . import _native, _optional
from ._designs import labelled
from ._errors import InputError
from ._jobs import Task
from ._keywords import NO_GAP, ONE_MINUTE, Amount, FixedRules, Path, ReadOptions, keywords, merged, several, spelt
from ._network import Network, input_of, network_of

if TYPE_CHECKING:
    from pandas import DataFrame

Values: TypeAlias = Amount | Iterable[Amount] | str | None


class SweepOptions(ReadOptions, FixedRules, total=False):
    capacity: Values
    reach: Values
    trench: Values
    drop_price: Values
    revenue: Values
    budget: Values
    cover: Values
    split: Values
    units: Values
    centre: Hashable | list[Any] | None
    center: Hashable | list[Any] | None
    max_concentrators: Values
    local_fixed: Values
    local_variable: Values
    interconnect_fixed: Values
    interconnect_variable: Values
    site_cost: Values


class Sweep:
    """The runs of a `sweep`. It iterates over its rows, and draws its chart in a notebook.

    Attributes:
        rows: For each run, the columns of `opnet sweep` that it has, such as "nmed", "cost" and "lower_bound". A run
            with no design has an "error".
        notes: How many runs were left out, have no design, or stopped before a proof.
    """

    rows: list[dict[str, Any]]
    notes: list[str]

    def __init__(self, network: Network, result: tuple[str, str], notes: list[str]) -> None:
        self.rows = labelled(network, json.loads(result[0])["rows"])
        self._chart, self.notes = result[1], notes

    @cached_property
    def table(self) -> DataFrame:
        """The rows as a DataFrame."""
        table: DataFrame = _optional.pandas().DataFrame(self.rows)
        return table

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return f"<opnet.Sweep: rows={len(self)}>"

    def _repr_svg_(self) -> str:
        return self._chart


def _listed(name: str, values: Any) -> str | None:
    if values is None:
        return None
    if isinstance(values, Iterable) and not isinstance(values, str):
        values = list(islice(values, _native.MAX_RUNS + 1))
        if not 0 < len(values) <= _native.MAX_RUNS:
            raise InputError(f"it must have from 1 to {_native.MAX_RUNS} values", field=name)
    return ",".join(spelt(name, value) for value in several(values))


def sweep(
    network: Network | Path | None = None,
    *,
    cent: Hashable | list[Any] | None = None,
    together: bool | None = None,
    nmed: Values = None,
    locfix: Values = None,
    locvar: Values = None,
    intfix: Values = None,
    intvar: Values = None,
    cstins: Values = None,
    method: Literal["design", "run", "both"] | None = None,
    time_limit: float | None = ONE_MINUTE,
    gap: float = NO_GAP,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    settings: Path | None = None,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Solves a network for every combination of some values.

    Args:
        network: A `Network`, or a file to read.
        cent: One centre, as for `design`, or a list of them to try in turn.
        together: Gives every run all of those centres instead.
        nmed, locfix, locvar, intfix, intvar, cstins: One value or several, such as `range(1, 11)`.
        method: Solves each case as `design` does, which is the default, as `run` does, or by both.
        time_limit, gap: As for `design`. They hold for each run.
        threads: How many runs go at once; None for one for each core.
        progress: Is called with how many runs are done and how many there are.
        settings: A settings file, which may name the network as `input`. Keywords override it.
        **options: Values for `capacity`, `reach`, `trench`, `drop_price`, `revenue`, `budget`, `cover`, `split` and
            `units`, and one `size`, `local_cable` and `interconnect_cable` for all the runs. With a file, also the
            keywords of `Network.read`.

    Raises:
        Interrupted: Ctrl-C was pressed. This is a KeyboardInterrupt, and its `best` has the runs that were begun.
    """
    prices = {"nmed": nmed, "locfix": locfix, "locvar": locvar, "intfix": intfix, "intvar": intvar, "cstins": cstins}
    limits = {"method": method, "time_limit": time_limit, "gap": gap, "threads": threads}
    modes = {"together": together, "settings": settings}
    given = merged("sweep", {"cent": cent, **prices, **limits, **modes}, options, SweepOptions) | input_of(network)
    network, cent = network_of("sweep", network, given), given.pop("cent")
    fixed = {"input", *limits, *modes, *ReadOptions.__annotations__, *FixedRules.__annotations__}
    given = {name: value if name in fixed else _listed(name, value) for name, value in given.items()}
    # A tuple is a label or a position.
    given["cent"] = [network._centre(one) for one in ([cent] if isinstance(cent, tuple) else several(cent))]
    watch = progress and (lambda done, count: progress(int(done), int(count)))
    return Task(partial(_native.sweep, network._handle, keywords(given))).search(partial(Sweep, network), watch)
