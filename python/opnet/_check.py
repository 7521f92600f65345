"""Verifying a design against its network."""

import json
from dataclasses import dataclass, field
from typing import Unpack

from . import _native
from ._designs import Design
from ._jobs import Task
from ._keywords import DesignOptions, LegacyOptions, Path, Prices, keywords, merged, split
from ._labels import Labels
from ._network import Network, centres_of, input_of, is_file, network_of
from ._wording import worded


class CheckOptions(DesignOptions, Prices, total=False):
    nmed: int | None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` found. It is true if the design is valid, and `print` gives the command's report.

    Attributes:
        valid: Whether there is no fault.
        faults: Each one, in words.
        cost: The cost as the checker computes it, or None if the design cannot be priced.
        breakdown: The parts of that cost, by name.
        lower_bound: The design's bound, if it was proved for this very problem.
        optimal: Whether that bound equals the cost.
        unverified_bound: A bound that came with the design, but is not known to belong to this problem.
        notes: Which parameters were taken from where.
    """

    valid: bool
    faults: list[str]
    cost: float | None
    breakdown: dict[str, float] = field(repr=False)
    lower_bound: float | None
    optimal: bool
    unverified_bound: float | None = field(repr=False)
    notes: list[str] = field(repr=False)
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return self._text


PARTS = {
    "concentrators": "site_cost",
    "interconnect": "interconnect_cost",
    "local": "local_cost",
    "drops": "drop_cost",
    "trenches": "trench_cost",
}


def check(
    network: Network | Path | None = None,
    design: Design | Path | None = None,
    *,
    settings: Path | None = None,
    **options: Unpack[CheckOptions],
) -> Verdict:
    """Verifies a design and computes its cost again, with code that the solvers do not share.

    A design that is not valid raises nothing: see the verdict's `faults`.

    Args:
        network: A `Network`, or a file to read. A file is read as the settings.toml beside a saved design says, where no
            keyword says otherwise.
        design: A `Design`, which is judged by its own parameters. Or else a PRSOLUT, JSON, CSV or GeoJSON file or a
            folder, for which the network's parameters come first, as for the command.
        settings: A settings file, which may name the network as `input`. Keywords override it.
        **options: Parameters and rules that override both, as for `design`; how a PRSOLUT is stored, such as `layout`;
            and with a network's file, the keywords of `Network.read`.
    """
    given = merged("check", {"cent": None, "settings": settings}, options, CheckOptions) | input_of(network)
    if design is None and settings is None:
        raise TypeError("check() needs a design")
    made = design._handle if isinstance(design, Design) else None
    # Two files are left to the library, which reads the network by the settings beside the design.
    handle, labels = None, Labels()
    if made or not is_file(network, given):
        read = network_of("check", network, split(given, LegacyOptions)[1] if isinstance(network, Network) else given)
        handle, labels = read._handle, read._labels
    given |= {"cent": centres_of(labels, given["cent"]), "solution": None if made else design}
    task = Task(lambda: _native.check(handle, made, keywords(given)))
    document, text = task.finish()
    found = json.loads(document)
    return Verdict(
        **{key: found.get(key) for key in ("valid", "faults", "cost", "lower_bound", "optimal", "unverified_bound")},
        breakdown={part: found[key] for part, key in PARTS.items() if found.get(key) is not None},
        notes=task.notes,
        _text=worded(text, names={"json": "faults"}).rstrip(),
    )
