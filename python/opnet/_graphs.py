"""A networkx graph, or a table of arcs and one of nodes, as nodes and edges for the extension."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError
from ._frames import Frame, Table, is_nan, roles
from ._keywords import crs_name
from ._labels import Labels
from ._wording import explained

# Each key, with its column if it was wanted.
Attributes: TypeAlias = dict[Hashable, list[Any] | None]


@dataclass
class Graph:
    labels: Labels
    nodes: Frame
    edges: Frame
    # The two ends of each edge in turn, as a buffer of 32-bit positions among the labels.
    ends: Sequence[int]
    is_directed: bool = False
    is_of_tables: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return self.labels.names


def _listed(keys: list[Hashable]) -> str:
    return ", ".join(map(repr, keys[:8])) + (" and more" if len(keys) > 8 else "") if keys else "none"


def _wanted_for(name: str, options: Mapping[str, Any]) -> Callable[[Hashable], bool]:
    """Whether an attribute could have a role, if no other has a better claim."""
    return lambda key: key == "pos" or bool(roles(name, [key], options, of_arcs=name == "edges"))


def _add_attributes(frame: Frame, attributes: Attributes, options: Mapping[str, Any]) -> list[str]:
    """Adds those that have a role, and returns notes on any that has one under another name."""
    keys, chosen, notes = list(attributes), options["column"].values(), []
    found = roles(frame.name, keys, options, of_arcs=frame.name == "edges")
    for position, role in _roles_to_read(found).items():
        key = keys[position]
        (frame.add_shapes if role == "geometry" else frame.add)(key, attributes[key] or [])
        if role and key not in chosen and str(key).replace("_", "").lower() != role:
            name = re.sub(r"(?<=.)(cost|length|price)$", r"_\1", role)
            notes.append(f"{frame.name}: {key!r} is read as the {name}; column={{{name!r}: None}} leaves it out")
    return notes


def _roles_to_read(found: list[tuple[str, int]]) -> dict[int, str]:
    """By position, without those that the graph's own structure has."""
    return {position: role for role, position in found if role not in ("id", "from", "to")}


def of_networkx(graph: Any, length: str, demand: str, options: dict[str, Any]) -> Graph:
    """Settles the attributes of the length and of the demand in `options`."""
    if not hasattr(graph, "adjacency"):
        raise TypeError(f"graph must be a networkx graph, not a {type(graph).__name__}")
    # Only the attributes that are named count, since a "weight" may be anything.
    chosen = options["column"] = {"length": length, "demand": demand, **(options.get("column") or {})}
    with explained():
        labels, of_nodes = _native.nodes_of(graph, _wanted_for("nodes", options))
        packed, of_edges = _native.edges_of(graph, labels, _wanted_for("edges", options))
    ends = memoryview(packed).cast("I")
    if not ends:
        del chosen["length"]
    elif chosen["length"] not in of_edges:
        remedy = f"name one of {_listed(list(of_edges))} with length=" if of_edges else "give each edge one"
        raise InputError(f"no edge has a {chosen['length']!r}: {remedy}", "edges")
    for_nodes = options if chosen["demand"] in of_nodes else options | {"column": chosen | {"demand": None}}
    if chosen["demand"] == "demand" and "demand" not in of_nodes:
        del chosen["demand"]

    nodes = Frame("nodes", len(labels), lambda row: f"node {labels[row]!r}", crs=crs_name(graph.graph.get("crs")))
    edges = Frame("edges", len(ends) // 2, lambda row: f"edge {(labels[ends[2 * row]], labels[ends[2 * row + 1]])!r}")
    notes = _add_attributes(nodes, of_nodes, for_nodes) + _add_attributes(edges, of_edges, options)
    if (positions := of_nodes.get("pos")) and "x" not in of_nodes:
        for axis, key in enumerate("xy"):
            nodes.add(key, [at[axis] if _is_pair(at) else None for at in positions])
    if "osmid" in of_edges:
        # Its presence says whose data this is.
        edges.add("osmid", [])
    return Graph(Labels(labels), nodes, edges, ends, is_directed=graph.is_directed(), notes=notes)


def _is_pair(position: Any) -> bool:
    return hasattr(position, "__len__") and not isinstance(position, str | Mapping) and len(position) == 2


def _frame_of(table: Table, found: list[tuple[str, int]], notes: list[str]) -> Frame:
    frame, read = table.frame(), _roles_to_read(found)
    for position, key in enumerate(table.keys):
        add = frame.add_shapes if read.get(position) == "geometry" and not frame.shapes else frame.add
        add(key, table.cells(position) if position in read else [])
    unused = [key for position, key in enumerate(table.keys) if all(at != position for _, at in found)]
    notes += [f"{table.name}: columns not used: {_listed(unused)}"] if unused else []
    return frame


def _labels_in(table: Table, position: int | None) -> list[Hashable]:
    labels = table.cells(position)
    if table.has_nan(position):
        row = next(row for row, label in enumerate(labels) if is_nan(label))
        key = None if position is None else str(table.keys[position])
        raise InputError("the node's label is missing", table.name, table.frame().place(row), key)
    return labels


def _only_column(table: Table, found: list[tuple[str, int]], role: str) -> int:
    positions = [position for own, position in found if own == role]
    if len(positions) != 1:
        fault = "several columns could be" if positions else "no column is"
        raise InputError(f"{fault} the {role!r} among {_listed(table.keys)}: name it with column=", table.name)
    return positions[0]


def _label_column(nodes: Table, options: Mapping[str, Any], ends: Iterable[Hashable]) -> int | None:
    """Between an index of the user's own and a column of ids, the one that the arcs refer to."""
    position = nodes.id_column(options)
    if position is None or not nodes.prefers_index(position, options):
        return position
    named = set(ends)
    return max((position, None), key=lambda at: len(named.intersection(nodes.cells(at))))


def of_tables(arcs: Any, nodes: Any, options: Mapping[str, Any], *, has_points: bool) -> Graph:
    arc_table = Table("arcs", arcs)
    found = roles("arcs", arc_table.keys, options, of_arcs=True)
    start_at, end_at, _ = (_only_column(arc_table, found, role) for role in ("from", "to", "length"))
    starts, ends, notes = _labels_in(arc_table, start_at), _labels_in(arc_table, end_at), list[str]()
    edges, listed, node_frame = _frame_of(arc_table, found, notes), [], Frame("nodes", 0, str)
    if nodes is not None:
        table = Table("nodes", nodes)
        found = roles("nodes", table.keys, options, of_arcs=False)
        listed = _labels_in(table, _label_column(table, options, chain(starts, ends)))
        is_label = [("id", at) for at, key in enumerate(table.keys) if key in table.index.names]
        # A column that is not used is probably the demand, under another name.
        if not has_points and len({at for _, at in found + is_label}) < len(table.keys):
            _only_column(table, found, "demand")
        node_frame = _frame_of(table, found + is_label, notes)
        if len(set(listed)) != len(listed):
            label = Counter(listed).most_common(1)[0][0]
            row = listed.index(label, listed.index(label) + 1)
            raise InputError(f"{label!r} has a row already", "nodes", node_frame.place(row))
    positions = {label: position for position, label in enumerate(listed)}
    in_turn = chain.from_iterable(zip(starts, ends, strict=True))
    numbered = array("I", [positions.setdefault(label, len(positions)) for label in in_turn])
    return Graph(Labels(list(positions)), node_frame, edges, numbered, is_of_tables=True, notes=notes)
