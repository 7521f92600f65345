"""A network, from a file or from the objects of networkx, pandas and GeoPandas."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Unpack

from . import _graphs, _native
from ._earlier import drawing_of, has_objects, listed, take_earlier
from ._frames import Frame, Table, point_layers
from ._jobs import Task, finish
from ._keywords import LegacyOptions, MapOptions, Path, ReadOptions, is_path, keywords, refuse_unknown, spelt, split
from ._labels import Labels
from ._wording import warn

if TYPE_CHECKING:
    import networkx as nx
    from geopandas import GeoDataFrame
    from pandas import DataFrame

# A larger picture would take long to make, and make a notebook slow.
MOST_ARCS_SHOWN = 100_000


class Network:
    """Streets with their demands, to be designed any number of times. It never changes.

    Make one with `read`, `from_networkx`, `from_frames` or `from_geopandas`.

    Attributes:
        node_count: The nodes.
        arc_count: The streets between them.
        demand_count: The nodes that have demand.
        notes: What was assumed, skipped or rounded in reading it.
    """

    node_count: int
    arc_count: int
    demand_count: int
    notes: list[str]
    _handle: _native.Network
    _labels: Labels
    _customers: Labels

    def __init__(self) -> None:
        raise TypeError("make a Network with read, from_networkx, from_frames or from_geopandas")

    @classmethod
    def read(cls, path: Path | None = None, *, settings: Path | None = None, **options: Unpack[ReadOptions]) -> Network:
        """Reads any file that the command does: a map, a table, or a PROBLEM, STP or JSON file.

        Args:
            path: The file, or "FILE:LAYER" for one layer or sheet. Its format is recognised from its content.
            settings: A settings file, which may name the network as `input`. Keywords override it.
            **options: The command's flags for input, maps and legacy files, such as `nodes_file="homes.gpkg"`,
                `column={"demand": "flats"}` or `skip_islands=True`. `--from` is `format`.
        """
        refuse_unknown("read", options, ReadOptions)
        if path is None and settings is None:
            raise TypeError("read() needs a path or settings")
        given = {"input": path, "settings": settings, **options}
        earlier = take_earlier(given, only_objects=True)
        return cls._of_file(given, is_alone=True)._going_on(earlier)

    @classmethod
    def _of_file(cls, given: Mapping[str, object], *, is_alone: bool) -> Network:
        return cls._made(lambda: _native.read_file(keywords(given), is_alone))

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        points: GeoDataFrame | Sequence[GeoDataFrame] | None = None,
        *,
        length: str = "length",
        demand: str = "demand",
        **options: Unpack[MapOptions],
    ) -> Network:
        """Takes a graph of any kind, such as OSMnx's. Every edge is a street that can be used in both directions.

        Args:
            graph: Its nodes keep their labels. Attributes such as "x", "y", "site_cost", "duct" and "geometry" are
                read as the columns of a table are.
            points: Customers and sites to join to the nearest street, for which the nodes need coordinates.
            length: The attribute with an edge's length. Every edge must have it.
            demand: The attribute with a node's demand, or the column with a point's. A node without it has none.
            **options: The command's flags for maps, such as `column`, `where`, `sites` and `max_drop`.
        """
        refuse_unknown("from_networkx", options, MapOptions)
        settled = dict(options)
        return cls._of_graph(_graphs.of_networkx(graph, length, demand, settled), points, settled)

    @classmethod
    def from_frames(
        cls,
        arcs: DataFrame,
        nodes: DataFrame | None = None,
        points: GeoDataFrame | Sequence[GeoDataFrame] | None = None,
        **options: Unpack[MapOptions],
    ) -> Network:
        """Takes a table of arcs and one of nodes, whose columns are known by the same names as a CSV file's.

        Args:
            arcs: The columns "from", "to" and "length", or "source", "target" and the like.
            nodes: The column "demand". The nodes' labels are the index, or the column "id".
            points: Customers and sites to join to the nearest street, for which the nodes need coordinates.
            **options: The command's flags for maps. `column={"demand": "flats"}` names a column.
        """
        refuse_unknown("from_frames", options, MapOptions)
        return cls._of_graph(_graphs.of_tables(arcs, nodes, options, has_points=points is not None), points, options)

    @classmethod
    def from_geopandas(
        cls,
        streets: GeoDataFrame,
        points: GeoDataFrame | Sequence[GeoDataFrame] | None = None,
        **options: Unpack[MapOptions],
    ) -> Network:
        """Makes a network of a map: lines are joined where they meet, and points to their nearest streets.

        Args:
            streets: Lines. Their lengths are measured, in metres unless their system has another unit.
            points: Customers, sites and the centre, as points or polygons in any coordinate system. Their labels are
                the index, or the column "id". Without a column "demand", each counts for 1.
            **options: The command's flags for maps, such as `column`, `where`, `max_drop` and `skip_islands`.
        """
        refuse_unknown("from_geopandas", options, MapOptions)
        lines, (layers, labels) = Table("streets", streets).layer(), point_layers(points, options)
        given = keywords(options)
        return cls._made(lambda: _native.read_map(lines, layers, given), [lines, *layers], points=labels)

    @classmethod
    def _of_graph(cls, graph: _graphs.Graph, points: object, options: Mapping[str, Any]) -> Network:
        (layers, labels), given = point_layers(points, options), keywords(options)
        frames = [graph.nodes, graph.edges, *layers]
        return cls._made(lambda: _native.read_graph(graph, layers, given), frames, graph.labels, labels, graph.notes)

    @classmethod
    def _made(
        cls,
        start: Callable[[], _native.Job],
        frames: Sequence[Frame] = (),
        nodes: Labels | None = None,
        points: Labels | None = None,
        notes: Sequence[str] = (),
    ) -> Network:
        for note in notes:
            warn(note)
        task, nodes, points = Task(start, frames), nodes or Labels(), points or Labels()
        return cls._around(task.finish(), [*notes, *task.notes], nodes.before(points), points.before(nodes))

    @classmethod
    def _around(cls, handle: _native.Network, notes: list[str], labels: Labels, customers: Labels) -> Network:
        network = cls.__new__(cls)
        network._handle, network.notes, network._labels, network._customers = handle, notes, labels, customers
        network.node_count, network.arc_count, network.demand_count = handle.counts()
        return network

    def _going_on(self, earlier: Mapping[str, Any]) -> Network:
        """A copy with `built` and `sites_from`, if there are any."""
        if not earlier:
            return self
        built, sites = [drawing_of("built", it) for it in listed(earlier.get("built"))], earlier.get("sites_from")
        task = Task(lambda: self._handle.going_on(built, None if sites is None else drawing_of("sites_from", sites)))
        return self._around(task.finish(), [*self.notes, *task.notes], self._labels, self._customers)

    def write(self, path: Path) -> None:
        """Saves it for the command, as .json, .csv, .geojson, .stp or .problem. Labels are saved as text."""
        finish(lambda: self._handle.write(os.fsdecode(path)))

    def _centre(self, cent: Any) -> str | None:
        return centre_of(self._labels, cent)

    def __repr__(self) -> str:
        return f"<opnet.Network: {self.node_count} nodes, {self.arc_count} arcs, {self.demand_count} with demand>"

    def _repr_svg_(self) -> str | None:
        return finish(self._handle.picture) if self.arc_count <= MOST_ARCS_SHOWN else None


def network_of(function: str, source: Any, given: dict[str, Any]) -> Network:
    """The network that a function was given, or that in the file which it or its settings name.

    It takes from `given` the earlier designs that only it can deal with.
    """
    earlier = take_earlier(given, only_objects=is_file(source, given))
    return _as_it_is(function, source, given)._going_on(earlier)


def _as_it_is(function: str, source: Any, given: Mapping[str, Any]) -> Network:
    reading, _ = split(given, ReadOptions)
    if is_file(source, given):
        return Network._of_file({**reading, **input_of(source), "settings": given["settings"]}, is_alone=False)
    if not isinstance(source, Network):
        advice = ": pass it to Network.from_networkx first" if hasattr(source, "adjacency") else ""
        raise TypeError(f"{function}() takes a Network or a path, not a {type(source).__name__}{advice}")
    for name in reading:
        raise TypeError(f"{name} says how a network is read, and this one has been: give it where the Network is made")
    return source


def network_beside_a_design(
    function: str, source: Any, given: dict[str, Any], *, is_needed: bool = False
) -> Network | None:
    """None leaves a file to the library, which reads it by the settings beside the design."""
    if is_file(source, given) and not is_needed and not has_objects(given):
        return None
    # With a Network, the keywords of legacy files are for the design.
    legacy = split(given, LegacyOptions)[0] if isinstance(source, Network) else {}
    for name in legacy:
        del given[name]
    network = network_of(function, source, given)
    given |= legacy
    return network


def input_of(source: object) -> dict[str, object]:
    return {"input": source if is_path(source) else None}


def centres_of(labels: Labels, cent: Any) -> list[str | None] | None:
    """One centre or a list of them. A list of two numbers is a position, unless they are whole."""
    if cent is None:
        return None
    is_position = isinstance(cent, list) and len(cent) == 2 and all(isinstance(it, Real) for it in cent)
    is_list = isinstance(cent, list) and (not is_position or all(isinstance(it, Integral) for it in cent))
    return [centre_of(labels, one) for one in (cent if is_list else [cent])]


def centre_of(labels: Labels, cent: Any) -> str | None:
    """A node's label, "auto", or a position, as the library takes it."""
    if cent is None:
        return None
    if (name := labels.name(cent)) is not None:
        return name
    position = (cent.x, cent.y) if getattr(cent, "geom_type", None) == "Point" else cent
    if isinstance(position, tuple | list) and len(position) == 2 and all(hasattr(it, "real") for it in position):
        return ",".join(repr(float(spelt("cent", number))) for number in position)
    return str(cent)


def is_file(source: object, given: Mapping[str, Any]) -> bool:
    """Whether a function's first argument names a file, or leaves that to its settings."""
    return is_path(source) or (source is None and given["settings"] is not None)
