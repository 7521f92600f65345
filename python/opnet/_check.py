"""Verifying a design against its network."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._designs import Design
from ._jobs import Task, finish
from ._keywords import CheckOptions, Path, is_path, keywords, merged
from ._labels import Labels
from ._network import Network, centres_of, input_of, network_beside_a_design
from ._optional import is_instance
from ._wording import worded

if TYPE_CHECKING:
    from pandas import DataFrame

LINK_COLUMNS = ("level", "from", "to", "flow", "root", "parallel")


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
        old_cost: With `reprice`, what the design cost when it was made.
        notes: Which parameters were taken from where.
    """

    valid: bool
    faults: list[str]
    cost: float | None
    breakdown: dict[str, float] = field(repr=False)
    lower_bound: float | None
    optimal: bool
    unverified_bound: float | None = field(repr=False)
    old_cost: float | None = field(default=None, repr=False)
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
    design: "Design | DataFrame | Path | None" = None,
    *,
    reprice: bool | None = None,
    settings: Path | None = None,
    **options: Unpack[CheckOptions],
) -> Verdict:
    """Verifies a design and computes its cost again, with code that the solvers do not share.

    A design that is not valid raises nothing: see the verdict's `faults`.

    Args:
        network: A `Network`, or a file to read. A file is read as the settings.toml beside a saved design says, where no
            keyword says otherwise.
        design: A `Design`, which is judged by its own parameters. Or its `links`, which may have been edited. Or
            else a file or a folder, for which the network's parameters come first, as for the command.
        reprice: Says that other prices are meant. The verdict then has the `old_cost` too, which is no fault.
        settings: A settings file, which may name the network as `input`. Keywords override it.
        **options: Parameters and rules that override both, as for `design`; how a PRSOLUT is stored, such as `layout`;
            and with a network's file, the keywords of `Network.read`.
    """
    given = merged("check", {"cent": None, "reprice": reprice, "settings": settings}, options, CheckOptions)
    given |= input_of(network)
    if design is None and settings is None:
        raise TypeError("check() needs a design")
    is_saved = design is None or is_path(design)
    read = network_beside_a_design("check", network, given, is_needed=not is_saved)
    labels, made = read._labels if read else Labels(), None
    if isinstance(design, Design):
        made = finish(design._handle.document)
    elif not is_saved:
        made = _as_csv(design, labels, given)
    given |= {"cent": centres_of(labels, given["cent"]), "solution": design if is_saved else None}
    task = Task(lambda: _native.check(read._handle if read else None, made, keywords(given)))
    document, text = task.finish()
    found = json.loads(document)
    return Verdict(
        **{key: found.get(key) for key in ("valid", "faults", "cost", "lower_bound", "optimal", "unverified_bound")},
        breakdown={part: found[key] for part, key in PARTS.items() if found.get(key) is not None},
        old_cost=found.get("old_cost"),
        notes=task.notes,
        _text=worded(text, names={"json": "faults"}).rstrip(),
    )


def _as_csv(links: Any, labels: Labels, given: dict[str, Any]) -> str:
    """Also adds to `given` the parameters that the frame came with."""
    if not is_instance(links, "pandas", "DataFrame"):
        raise TypeError(f"check() takes a Design, a frame of links or a path, not a {type(links).__name__}")
    given |= {key: value for key, value in links.attrs.get("parameters", {}).items() if given.get(key) is None}

    def name(node: Any) -> str:
        # A column of numbers becomes one of floats when a row is added with a gap in it.
        node = int(node) if isinstance(node, float) and node.is_integer() and labels.name(node) is None else node
        return labels.name(node) or str(node)

    table = links[[key for key in LINK_COLUMNS if key in links]].copy()
    for key in table.columns.intersection(["from", "to", "root", "parallel"]):
        table[key] = table[key].map(name if key != "parallel" else "{:.0f}".format, na_action="ignore")
    return str(table.to_csv(index=False))
