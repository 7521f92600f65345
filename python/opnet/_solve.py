"""Designing a network: exactly, or by the 1991 method."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, Literal, Unpack

from . import _native
from ._designs import BestDesign, Design, Run
from ._earlier import drawing_of
from ._jobs import Progress, Task, finish
from ._keywords import (
    NO_GAP,
    ONE_MINUTE,
    Amount,
    DesignOptions,
    Path,
    PlainNames,
    ReadOptions,
    is_path,
    keywords,
    merged,
)
from ._network import Network, centres_of, input_of, network_of


class RunOptions(ReadOptions, PlainNames, total=False):
    time_limit: float | None
    gap: float
    threads: int | None


def _start(function: str, source: Network | Path | None, given: dict[str, Any]) -> tuple[Network, Task]:
    network, text = network_of(function, source, given), None
    if given.get("start") is not None and not is_path(given["start"]):
        text = drawing_of("start", given.pop("start"))[0]
    request = keywords(given | input_of(source) | {"cent": centres_of(network._labels, given["cent"])})
    if function == "run":
        return network, Task(partial(_native.run, network._handle, request))
    return network, Task(partial(_native.design, network._handle, request, text))


def design(
    network: Network | Path | None = None,
    *,
    cent: Hashable | list[Any] | None = None,
    nmed: int | None = None,
    locfix: Amount | None = None,
    locvar: Amount | None = None,
    intfix: Amount | None = None,
    intvar: Amount | None = None,
    cstins: Amount | None = None,
    start: Design | Path | None = None,
    time_limit: float | None = ONE_MINUTE,
    gap: float = NO_GAP,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    out: Path | None = None,
    kml: bool | None = None,
    plot: Path | Iterable[Path] | None = None,
    settings: Path | None = None,
    **options: Unpack[DesignOptions],
) -> BestDesign:
    """Finds the cheapest design, or the best one within the limits, with a lower bound on all designs.

    A street costs length * (fixed + variable * flow) in each tree that uses it. A parameter that is None keeps the
    network's own. Where that has none, `locfix` is 1 and the others are 0, which asks for a Steiner tree.

    Args:
        network: A `Network`, or a file to read.
        cent: The central node: its label, a position as (x, y) or (lon, lat), or "auto" for one near the demands.
            A list gives several centres.
        nmed: The most concentrators allowed. 0 asks for one local tree from the centre.
        locfix: Local trees: the cost of a unit of length.
        locvar: Local trees: the cost of a unit of flow over a unit of length.
        intfix: Interconnection: the cost of a unit of length.
        intvar: Interconnection: the cost of a unit of flow over a unit of length.
        cstins: The cost of installing a concentrator.
        start: A design to begin from, or its file or folder. If it is still valid, the result costs no more.
        time_limit: The seconds allowed; None for no limit.
        gap: Stops once (cost - bound) / cost is at most this fraction.
        threads: How many to use; None for one for each core. The result does not depend on it.
        progress: Is called with a `Progress` as the cost and the bound move, on the caller's thread.
        out: A folder for the design's files, and for the settings.toml that repeats this call.
        kml: Whether that folder gets design.kml too.
        plot: One or more .svg or .html files to draw it in.
        settings: A settings file, which may name the network as `input`. Keywords override it.
        **options: The rules `size={48: 2000, 144: 4500}`, `capacity`, `reach`, `trench` and `drop_price`. The terms
            of a bid: `revenue`, `budget`, `cover=0.9`, `local_cable={12: 1.5, 48: 3}`, `interconnect_cable`, `split`
            and `units`. `built`, the design of an earlier phase, and `sites_from`, a design or points that are to be
            the concentrators. The plain names, such as `max_concentrators` for `nmed`. With a file, also the keywords
            of `Network.read`.

    Raises:
        InputError: An input is wrong or, as `InfeasibleError`, no design exists. Both are ValueErrors.
        NoSolutionError: Under sizes, a reach, a budget or a cover, the time ran out before any design was found.
        Interrupted: Ctrl-C was pressed. This is a KeyboardInterrupt, and its `best` is the best design so far.
    """
    prices = {"nmed": nmed, "locfix": locfix, "locvar": locvar, "intfix": intfix, "intvar": intvar, "cstins": cstins}
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads}
    named = {
        "cent": cent,
        **prices,
        **limits,
        "start": start,
        "out": out,
        "kml": kml,
        "plot": plot,
        "settings": settings,
    }
    network, task = _start("design", network, merged("design", named, options, DesignOptions))
    best = task.search_with_bound(partial(BestDesign, network), progress)
    finish(best._handle.write_as_asked)
    return best


def run(
    network: Network | Path | None = None,
    *,
    cent: Hashable | None = None,
    nmed: int | None = None,
    locfix: Amount | None = None,
    locvar: Amount | None = None,
    intfix: Amount | None = None,
    intvar: Amount | None = None,
    cstins: Amount | None = None,
    step_rule: Literal["2.19", "2.20"] | None = None,
    max_it: int | None = None,
    exact_location: bool | None = None,
    out: Path | None = None,
    zero_time: bool | None = None,
    plot: Path | Iterable[Path] | None = None,
    settings: Path | None = None,
    **options: Unpack[RunOptions],
) -> Run:
    """Designs a network of up to 10,000 nodes by the 1991 method, weaknesses included.

    Args:
        network: A `Network`, or a file to read.
        cent, nmed, locfix, locvar, intfix, intvar, cstins: As for `design`.
        step_rule: The equation for the subgradient's step: "2.19", the thesis's own and the default, or "2.20".
        max_it: The most iterations.
        exact_location: Places the concentrators with `locate`, in place of the 1991 heuristics.
        out: A folder for the eight files. With None, nothing is written.
        zero_time: Writes every TIME as 0, so that equal runs give equal bytes.
        plot: One or more .svg or .html files to draw the design in.
        settings: A settings file, which may name the network as `input`. Keywords override it.
        **options: With `exact_location`, that search's `time_limit`, `gap` and `threads`. With a file, also the
            keywords of `Network.read`.
    """
    prices = {"nmed": nmed, "locfix": locfix, "locvar": locvar, "intfix": intfix, "intvar": intvar, "cstins": cstins}
    method = {"step_rule": step_rule, "max_it": max_it, "exact_location": exact_location}
    named = {"cent": cent, **prices, **method, "out": out, "zero_time": zero_time, "plot": plot, "settings": settings}
    network, task = _start("run", network, merged("run", named, options, RunOptions))
    result = task.search(partial(Run, network))
    finish(result._handle.write_as_asked)
    return result
