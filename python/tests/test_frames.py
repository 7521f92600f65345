"""Networks from pandas and GeoPandas."""

import math

import geopandas as gpd
import networkx as nx
import pandas as pd
import pytest
from shapely import LineString, Point, box

import opnet
from opnet import Network


@pytest.fixture
def arcs():
    return pd.DataFrame({"source": [10, 20, 20], "target": [20, 30, 40], "length": [100, 1, 1]})


@pytest.fixture
def nodes():
    return pd.DataFrame({"id": [10, 20, 30, 40], "demand": [0, 0, 1, 1]})


def test_frames_give_what_their_files_give(command):
    files = ["examples/town/streets.csv", "examples/town/nodes.csv"]
    arcs, nodes = map(pd.read_csv, files)
    best = opnet.design(Network.from_frames(arcs, nodes.fillna({"demand": 0})))
    assert best.to_dict() == command("design", files[0], "--nodes-file", files[1])


def test_labels_may_be_a_column_or_an_index(arcs, nodes, prices):
    cases = [
        (arcs, nodes, None),
        (arcs.set_index(["source", "target"]), nodes.set_index("id"), None),
        (arcs, nodes.set_index("id").rename_axis(None), None),
        (arcs, nodes.set_index("id").rename_axis("corner").assign(name=list("wxyz")), None),
        (arcs, nodes.rename_axis("row"), None),
        (arcs.convert_dtypes(), nodes.iloc[::-1].convert_dtypes(), None),
        (arcs.set_axis(list("pqr"), axis=1), nodes.set_axis(["k", "n"], axis=1), "p q r k n"),
    ]
    for arc_table, node_table, names in cases:
        column = names and dict(zip(["from", "to", "length", "id", "demand"], names.split(), strict=True))
        best = opnet.design(Network.from_frames(arc_table, node_table, column=column), cent=10, **prices)
        assert (best.cost, best.concentrators, best.assignment["node"].sort_values().tolist()) == (2142, [20], [30, 40])


def test_what_is_passed_over_is_noted(arcs, nodes):
    network = Network.from_frames(arcs.assign(ductt=True), nodes[1:])
    assert network.notes == [
        "arcs: columns not used: 'ductt'",
        '1 node in the arc list only, and so without demand: "10"',
    ]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a, n: (a.assign(length=[1, math.nan, 1]), n), "arcs, row 1, length: NaN"),
        (lambda a, n: (a.assign(length=pd.array([1, 1, None])), n), "arcs, row 2, length: NaN"),
        (lambda a, n: (a.assign(length=[1, 1, -2]).set_axis(list("xyz")), n), "row 'z', length: .* is negative"),
        (lambda a, n: (a, n.assign(demand=[0, 0, None, 1])), "nodes, row 2, demand: NaN"),
        (lambda a, n: (a.assign(target=[20, None, 40]), n), "row 1, target: the node's label is missing"),
        (lambda a, n: (a.drop(columns="length"), n), "no column is the 'length'"),
        (lambda a, n: (a.assign(start=1), n), "several columns could be the 'from'"),
        (lambda a, n: (a.assign(distance=1), n), "could both be"),
        (lambda a, n: (a, n.assign(id=[10, 20, 30, 20])), "row 3: 20 has a row already"),
        (lambda a, n: (a, n.assign(id=[10, 20, 30, 41])), 'row 3: "41" has demand, but no arc reaches it'),
        (lambda a, n: (a, n.astype({"id": str})), "has demand, but no arc reaches it"),
        (lambda a, n: (a, n.rename(columns={"demand": "flats"})), "no column is the 'demand'"),
    ],
)
def test_bad_frames_are_refused(arcs, nodes, spoil, message):
    with pytest.raises(opnet.InputError, match=message):
        Network.from_frames(*spoil(arcs, nodes))


EAST, NORTH, CRS = 500_000, 6_700_000, "EPSG:3067"


def placed(shapes, **columns):
    frame = gpd.GeoDataFrame(columns, geometry=shapes, crs=CRS)
    return frame.set_geometry(frame.translate(EAST, NORTH))


@pytest.fixture
def streets():
    lines = [[(0, 0), (100, 0), (200, 0)], [(100, 0), (100, 50), (160, 130)], [(0, 0), (100, 50)]]
    return placed(list(map(LineString, lines)), kind=["road", "road", "path"])


@pytest.fixture
def homes():
    return placed([Point(150, -10), box(155, 135, 165, 145), Point(20, -400)], flats=[2, 3, 1]).set_axis(list("xyz"))


def test_a_map_gives_what_its_files_give(streets, homes, prices, command):
    streets.to_file("streets.gpkg")
    homes.to_crs(4326).rename_axis("id").to_file("homes.gpkg")
    options = {"column": {"demand": "flats"}, "where": "kind=road", "max_drop": 50}
    best = opnet.design(Network.from_geopandas(streets, homes.to_crs(4326), **options), cent=(EAST, NORTH), **prices)
    line = "streets.gpkg --nodes-file homes.gpkg --column demand=flats --where kind=road --max-drop 50"
    line += f" --cent {EAST},{NORTH} " + " ".join(f"--{name} {value}" for name, value in prices.items())
    theirs = command("design", *line.split())
    assert (best.cost, best.to_dict()["assignment"]) == (theirs["cost"], theirs["assignment"])
    assert list(best.unserved) == ["z"] and "max_drop" in " ".join(best.unserved.values())


def test_the_tables_of_a_map_are_geodataframes(streets, homes, prices):
    best = opnet.design(Network.from_geopandas(streets, homes.set_axis([7, 8, 9])), cent=9, **prices)
    assert best.links.crs == best.assignment.crs == best.sites.crs == CRS
    assert best.links.length.tolist() == pytest.approx(best.links["length"].tolist(), abs=0.002)
    assert best.assignment["id"].tolist() == [7, 8, 9]
    assert best.assignment.geometry.tolist() == homes.centroid.tolist()
    assert best.sites["node"].tolist() == best.concentrators
    assert best.quantities["cost"].sum() == pytest.approx(best.cost)


def test_points_go_by_their_index_or_their_ids(streets, homes):
    pairs = pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)])
    counted = homes.reset_index(drop=True)
    for points, column, labels in [
        (counted, None, [0, 1, 2]),
        (counted.assign(id=[5, 6, 7]), None, [5, 6, 7]),
        (counted.assign(name=["Mill", None, "Quay"]), None, ["Mill", 1, "Quay"]),
        (homes.set_axis(pairs).assign(name="Inn"), None, pairs.tolist()),
        (homes.assign(ref=[5, 6, 7]), {"id": "ref"}, [5, 6, 7]),
        ([homes[:1], homes[1:].geometry], None, ["x", "y", "z"]),
    ]:
        best = opnet.design(Network.from_geopandas(streets, points, column=column), cent=labels[0])
        assert (best.assignment["id"].tolist(), best.parameters["cent"]) == (labels, labels[0])


def test_the_customers_file_has_the_points_own_columns(streets, homes):
    opnet.design(Network.from_geopandas(streets, homes.assign(id=[7, 8, 9])), out="plan")
    saved = pd.read_csv("plan/customers.csv")
    assert saved[["id", "input_id", "flats"]].to_numpy().tolist() == [["x", 7, 2], ["y", 8, 3], ["z", 9, 1]]


def test_points_join_a_graph_and_its_frames(homes):
    graph = nx.Graph([((0, 0), (1, 0), {"length": 200})], crs=homes.crs)
    nx.set_node_attributes(graph, {(0, 0): {"x": EAST, "y": NORTH}, (1, 0): {"x": EAST + 200, "y": NORTH}})
    corners = placed([Point(0, 0), Point(200, 0)], id=list(graph))
    for network in (
        Network.from_networkx(graph, homes, demand="flats"),
        Network.from_frames(nx.to_pandas_edgelist(graph), corners, homes, column={"demand": "flats"}),
    ):
        best = opnet.design(network, cent=(0, 0), locvar=1)
        assert (best.cost, best.parameters["cent"]) == (160 + 20 + 2 * 150 + 3 * 160, (0, 0))


def test_only_a_site_or_the_centre_may_have_nan_as_its_demand(streets, homes):
    homes["demand"] = [1, 2, math.nan]
    with pytest.raises(ValueError, match="points, row 'z', demand: NaN"):
        Network.from_geopandas(streets, homes)
    best = opnet.design(Network.from_geopandas(streets, homes.assign(centre=[False, False, True])))
    assert best.parameters["cent"] == "z"


def test_a_map_that_cannot_be_right_is_refused(streets, homes):
    with pytest.raises(ValueError, match="does not overlap the streets"):
        Network.from_geopandas(streets, homes.set_geometry(homes.translate(90_000)))
    with pytest.raises(ValueError, match="no LineString"):
        Network.from_geopandas(homes, homes)
    with pytest.raises(TypeError, match="GeoDataFrame"):
        Network.from_geopandas(streets, pd.DataFrame({"x": [1], "y": [2]}))
