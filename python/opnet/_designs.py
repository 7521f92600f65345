"""A design, as numbers, tables, a picture and files."""

from __future__ import annotations

import io
import json
import os
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from . import _native, _optional
from ._jobs import Task, finish, gap_between
from ._keywords import CheckOptions, Path, keywords, merged
from ._labels import Labels
from ._network import MOST_ARCS_SHOWN, Network, centres_of, input_of, network_beside_a_design
from ._wording import worded

if TYPE_CHECKING:
    from pandas import DataFrame

Status: TypeAlias = Literal["optimal", "gap", "time_limit", "interrupted"]

NODE_KEYS = {"cent", "concentrator", "from", "node", "root", "to"}
# These are left out where no row has one.
OPTIONAL_COLUMNS = {"drop_length", "id", "parallel", "size", "unserved"}
LINE_TABLES = {"drops", "links", "trenches"}
PICTURE_ENDINGS = (".svg", ".html", ".htm")


def _labels_by_key(network: Network) -> dict[str, Labels]:
    """The keys and columns that hold a node or a customer."""
    return dict.fromkeys(NODE_KEYS, network._labels) | {"id": network._customers}


def labelled(network: Network, records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Records of the library's, with the user's labels put in."""
    labels = _labels_by_key(network)
    for record in records:
        for key in record.keys() & labels.keys():
            record[key] = labels[key].label(record[key])
        if "more_cent" in record:
            record["more_cent"] = list(map(network._labels.label, record["more_cent"]))
    return records


class Picture(str):
    """The text of an SVG file, which shows itself in a notebook."""

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<opnet.Picture: {len(self)} characters of SVG>"


class Design:
    """Concentrators and the trees of both levels. It has passed the checker, and draws itself in a notebook.

    `print` gives the command's summary. A table is a GeoDataFrame if the network has coordinates and GeoPandas is
    installed, and otherwise a DataFrame.

    Attributes:
        cost: The total, as an int if it is whole: the investment, and any revenue that is lost.
        investment: What is spent.
        revenue: That of the customers who are served.
        profit: The revenue less the investment.
        centres: The labels of the centres in use.
        concentrators: The labels of their nodes.
        breakdown: The parts of the cost, by name.
        parameters: Those that it was designed for, by keyword.
        notes: What was assumed, skipped or rounded.
    """

    cost: float
    investment: float
    revenue: float
    profit: float
    centres: list[Any]
    concentrators: list[Any]
    breakdown: dict[str, float]
    parameters: dict[str, Any]
    notes: list[str]

    def __init__(self, network: Network, native: _native.Design, head: dict[str, Any], notes: list[str]) -> None:
        self._network, self._handle, self.notes = network, native, notes
        self.cost, self.breakdown = head["cost"], head["breakdown"]
        self.concentrators = list(map(network._labels.label, head["concentrators"]))
        [self.parameters] = labelled(network, [head["parameters"]])
        self.investment, self.revenue = head.get("investment", self.cost), head.get("revenue", 0)
        self.profit = head.get("profit", -self.cost)
        self.centres = (
            [network._labels.label(it) for it in head["centres"]] if "centres" in head else [self.parameters["cent"]]
        )
        if more := self.parameters.pop("more_cent", None):
            self.parameters["cent"] = [self.parameters["cent"], *more]
        for key in self.parameters.keys() & {"sizes", "local_cables", "interconnect_cables"}:
            self.parameters[key.removesuffix("s")] = self.parameters.pop(key).split()

    @staticmethod
    def read(path: Path, network: Network | Path, **options: Unpack[CheckOptions]) -> SavedDesign:
        """Reads a saved design, and prices it by the parameters that it was made with.

        Args:
            path: A JSON, CSV, GeoJSON, GeoPackage or PRSOLUT file, or a folder of results.
            network: Its `Network`, or the file, which is read as the settings.toml beside the design says.
            **options: Parameters in place of the design's own, and with a file the keywords of `Network.read`.

        Raises:
            InputError: The design is not valid for the network. `check` lists all its faults.
        """
        given = merged("read", {"cent": None, "settings": None}, options, CheckOptions) | input_of(network)
        read = network_beside_a_design("read", network, given)
        labels = (read._labels, read._customers) if read else (Labels(), Labels())
        request = keywords(given | {"cent": centres_of(labels[0], given["cent"]), "solution": path})
        task = Task(lambda: _native.read_design(read._handle if read else None, request))
        handle, head = task.finish()
        return SavedDesign(Network._around(handle.network(), [], *labels), handle, json.loads(head), task.notes)

    @cached_property
    def links(self) -> DataFrame:
        """A row for each street of each tree: level, from, to, flow, root, length, cost, and any cables."""
        links = self._table("links")
        # They go along with any edited copy, for `check`.
        links.attrs["parameters"] = self.parameters
        return links

    @cached_property
    def sites(self) -> DataFrame:
        """A row for each concentrator: node, load, cost, any size, and a short label such as C07."""
        return self._table("sites")

    @cached_property
    def assignment(self) -> DataFrame:
        """A row for each customer that is served: node, concentrator, demand, path_length and total_length.

        One from a map also has its id, its drop_length and its own attributes.
        """
        return self._table("assignment")

    @cached_property
    def drops(self) -> DataFrame:
        """A row for each line from a street to a customer of a map: id, node, concentrator and length."""
        return self._table("drops")

    @cached_property
    def trenches(self) -> DataFrame:
        """A row for each street in use: its length to dig and in duct, its price and cost, and what lies in it."""
        return self._table("trenches")

    @cached_property
    def quantities(self) -> DataFrame:
        """The bill: a row for each item, with its count or lengths. The costs add up to the investment."""
        table = io.BytesIO(finish(self._handle.quantities))
        bill: DataFrame = _optional.pandas().read_csv(table)
        return bill

    @cached_property
    def unserved(self) -> dict[Any, str]:
        """The customers that are not served, each with the reason."""
        customers, reasons = self.to_dict()["unserved"], self._handle.reasons()
        beyond = {customer["id"]: worded(reason) for customer, reason in zip(customers, reasons, strict=False)}
        return beyond | {customer["id"]: customer["reason"] for customer in customers[len(reasons) :]}

    def to_dict(self) -> dict[str, Any]:
        """All that `opnet design --json` prints, with the user's labels. It needs no other package."""
        document: dict[str, Any] = json.loads(finish(self._handle.document))
        for records in ([document["parameters"]], document["links"], document["assignment"], document["unserved"]):
            labelled(self._network, records)
        document |= {"centres": list(self.centres)} if "centres" in document else {}
        return document | {"concentrators": list(self.concentrators)}

    def write(self, path: Path, *, zero_time: bool = False) -> None:
        """Saves it, whole or not at all, and never over an input. Labels are saved as text.

        Args:
            path: A file that ends in .json, .csv, .geojson, .gpkg, .kml, .xlsx, .svg or .html. A name with no ending,
                or that of a folder, gets all the files that the command's `--out` writes.
            zero_time: Writes every TIME of the eight files as 0, so that equal runs give equal bytes.
        """
        name = os.fsdecode(path)
        ending = os.path.splitext(name)[1].lower()
        if not ending or os.path.isdir(name):
            finish(lambda: self._handle.write(name, [], None, zero_time))
        elif ending in PICTURE_ENDINGS:
            finish(lambda: self._handle.write(None, [name], None, zero_time))
        else:
            finish(lambda: self._handle.write(None, [], name, zero_time))

    def plot(self, path: Path | None = None) -> Picture:
        """Draws it, at any size. The picture is the text of an SVG file, and shows itself in a notebook.

        Args:
            path: Also saves the picture as .svg, or the report as .html.
        """
        if path is not None:
            finish(lambda: self._handle.write(None, [os.fsdecode(path)], None, False))
        return Picture(finish(self._handle.picture))

    def _table(self, name: str) -> DataFrame:
        pandas = _optional.pandas()
        text, shapes, crs = finish(lambda: self._handle.table(name))
        columns, labels = {}, _labels_by_key(self._network)
        if name == "assignment":
            # The customers' own columns may be called anything.
            labels = {key: labels[key] for key in ("id", "node", "concentrator")}
        for key, cells in json.loads(text):
            if key not in OPTIONAL_COLUMNS or name == "drops" or cells.count(None) < len(cells):
                columns[key] = list(map(labels[key].label, cells)) if key in labels else cells
        table: DataFrame = pandas.DataFrame(columns)
        if shapes and (geopandas := _optional.geopandas()):
            table = geopandas.GeoDataFrame(table, geometry=_geometries(*shapes, are_lines=name in LINE_TABLES), crs=crs)
        return table

    def __str__(self) -> str:
        return str(finish(self._handle.summary)).rstrip()

    def _repr_svg_(self) -> str | None:
        return finish(self._handle.picture) if self._network.arc_count <= MOST_ARCS_SHOWN else None


def _geometries(coordinates: list[float], counts: list[int], *, are_lines: bool) -> Any:
    numpy, shapely = import_module("numpy"), import_module("shapely")
    points = numpy.array(coordinates).reshape(-1, 2)
    if not are_lines or not counts:
        return shapely.points(points)
    return shapely.linestrings(points, indices=numpy.repeat(numpy.arange(len(counts)), counts))


class BestDesign(Design):
    """The best `Design` that `design` found, with its bound.

    Attributes:
        lower_bound: No design costs less.
        optimal: Whether the bound equals the cost, exactly.
        status: Why the search stopped: "optimal", "gap", "time_limit" or "interrupted".
        gap: (cost - lower_bound) / cost.
        subproblems: The nodes of the branch-and-bound tree.
        iterations: The steps that improved their bounds.
    """

    lower_bound: float
    optimal: bool
    status: Status
    gap: float
    subproblems: int
    iterations: int

    def __init__(self, network: Network, result: tuple[_native.Design, str], notes: list[str]) -> None:
        head = json.loads(result[1])
        super().__init__(network, result[0], head, notes)
        self.lower_bound, self.optimal, self.status = head["lower_bound"], head["optimal"], head["status"]
        self.gap = gap_between(self.cost, self.lower_bound)
        self.subproblems, self.iterations = head["subproblems"], head["iterations"]

    def __repr__(self) -> str:
        quality = f"cost={self.cost}, lower_bound={self.lower_bound}, status={self.status!r}"
        return f"<opnet.BestDesign: {quality}, concentrators={len(self.concentrators)}>"


class SavedDesign(Design):
    """A `Design` from a file.

    Attributes:
        lower_bound: Its bound, if that was proved for this very problem; otherwise None.
        optimal: Whether that bound equals the cost.
    """

    lower_bound: float | None
    optimal: bool

    def __init__(self, network: Network, native: _native.Design, head: dict[str, Any], notes: list[str]) -> None:
        super().__init__(network, native, head, notes)
        self.lower_bound, self.optimal = head["lower_bound"], head["optimal"]

    def __repr__(self) -> str:
        return f"<opnet.SavedDesign: cost={self.cost}, concentrators={len(self.concentrators)}>"


class Run(Design):
    """The `Design` of the 1991 method, with the figures of the thesis's tables. It has no bound.

    Attributes:
        medians: The nodes that the location phase chose.
        ppmcf: The cost of the location problem.
        ppmcf_lower: Its lower bound.
        ppmcf_optimal: Whether those two are equal. That says nothing of the design.
        ppmcf_status: Why the search for the medians stopped, under `exact_location`; otherwise None.
        iterations: The subgradient steps.
        pfcf: The design's cost on the complete graph.
        pp2: Its cost on the streets, which is `cost`.
        subnetworks: For each tree, its net, root, demand, links, site_cost, pfcf and pp2.
    """

    medians: list[Any]
    ppmcf: float
    ppmcf_lower: float
    ppmcf_optimal: bool
    ppmcf_status: Status | None
    iterations: int
    pfcf: float
    pp2: float
    subnetworks: list[dict[str, Any]]

    def __init__(self, network: Network, result: tuple[_native.Design, str, str], notes: list[str]) -> None:
        super().__init__(network, result[0], json.loads(result[1]), notes)
        stages = json.loads(result[2])
        self.medians = list(map(network._labels.label, stages["medians"]))
        self.ppmcf, self.ppmcf_lower = stages["ppmcf"], stages["ppmcf_lower"]
        self.ppmcf_optimal, self.ppmcf_status = stages["ppmcf_optimal"], stages.get("ppmcf_status")
        self.iterations, self.pfcf, self.pp2 = stages["iterations"], stages["pfcf"], stages["pp2"]
        self.subnetworks = labelled(network, stages["subnetworks"])

    def __repr__(self) -> str:
        return f"<opnet.Run: ppmcf={self.ppmcf}, pfcf={self.pfcf}, pp2={self.pp2}, medians={len(self.medians)}>"
