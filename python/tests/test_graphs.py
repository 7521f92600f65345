"""Networks from networkx."""

import itertools
import math
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from shapely import LineString

import opnet
from opnet import Network


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_every_kind_of_graph_gives_the_same_design(fork, prices, kind):
    network = Network.from_networkx(kind(fork))
    best = opnet.design(network, cent="c", **prices)
    assert (network.node_count, network.arc_count, network.demand_count) == (4, 3, 2)
    assert (best.cost, best.lower_bound, best.optimal, best.status) == (2142, 2142, True, "optimal")
    assert best.concentrators == ["j"]


def test_one_way_edges_loops_and_parallels_are_streets():
    for graph in (nx.MultiDiGraph(), nx.MultiGraph()):
        graph.add_weighted_edges_from([(2, 1, 9), (2, 1, 4), (1, 2, 7), (2, 2, 1), (3, 2, 5)], weight="length")
        graph.nodes[3]["demand"] = 1
        network = Network.from_networkx(graph)
        assert (network.arc_count, opnet.design(network, cent=1).cost) == (5, 9)


def test_a_view_is_read_as_it_looks(fork):
    fork.add_edge("c", "a", length=1)
    view = nx.subgraph_view(fork, filter_edge=lambda *ends: set(ends) != {"c", "a"})
    assert [opnet.design(Network.from_networkx(graph), cent="c").cost for graph in (fork, view)] == [3, 102]


@pytest.mark.parametrize(
    "labels",
    [
        [3, 1, 4, 2],
        [0, 1, 2, 3],
        [-1, -2, 2**61 - 1, 0],
        [2**70, -5, 0, 10**12],
        [(0, 0), (0, 1), (1, 0), (1, 1)],
        [1, "1", " 1", "1#2"],
        ["", "auto", "--help", "7,5"],
        ["\u00e9", "e\u0301", "a\u00a0b", "a b"],
        ["<b>&", '"\n', "=SUM(A1)", "\ud800"],
        [frozenset([1]), 2.5, object(), np.int64(7)],
    ],
)
def test_nodes_keep_their_labels(fork, prices, labels):
    for turn in range(4):
        centre, junction, a, b = turned = labels[turn:] + labels[:turn]
        network = Network.from_networkx(nx.relabel_nodes(fork, dict(zip(fork, turned, strict=True))))
        best = opnet.design(network, cent=centre, **prices)
        document = best.to_dict()
        assert (best.cost, best.concentrators, best.parameters["cent"]) == (2142, [junction], centre)
        assert type(best.concentrators[0]) is type(junction)
        assert {(link["from"], link["to"]) for link in document["links"]} == {
            (centre, junction),
            (junction, a),
            (junction, b),
        }
        assert {row["node"]: row["concentrator"] for row in document["assignment"]} == {a: junction, b: junction}
        assert opnet.check(network, best).optimal
        assert opnet.locate(network, cent=centre, require=[a], **prices).served_by == {a: a, b: a}


def shortest_tree(graph, terminals):
    others = [node for node in graph if node not in terminals]
    subsets = itertools.chain.from_iterable(itertools.combinations(others, size) for size in range(len(others) + 1))
    parts = (graph.subgraph([*terminals, *subset]) for subset in subsets)
    return min(nx.minimum_spanning_tree(part, "length").size("length") for part in parts if nx.is_connected(part))


@pytest.mark.parametrize("seed", range(12))
def test_steiner_trees_match_brute_force(seed):
    chance, graph = random.Random(seed), nx.connected_watts_strogatz_graph(10, 4, 0.4, seed=seed)
    for _, _, data in graph.edges(data=True):
        data["length"] = chance.uniform(1, 50) if seed % 2 else chance.randint(0, 20)
    terminals = chance.sample(list(graph), 4)
    nx.set_node_attributes(graph, dict.fromkeys(terminals[1:], 1), "demand")
    best = opnet.design(Network.from_networkx(graph), cent=terminals[0])
    assert best.optimal and best.cost == pytest.approx(shortest_tree(graph, terminals), abs=1e-5)
    assert all(graph.has_edge(*ends) for ends in zip(best.links["from"], best.links["to"], strict=True))


def test_numbers_of_any_type_are_exact(fork):
    nx.set_edge_attributes(fork, {("c", "j"): np.float32(0.1), ("j", "a"): Decimal("0.2"), ("j", "b"): 0.3}, "length")
    fork.nodes["a"]["demand"] = np.int8(2)
    assert opnet.design(Network.from_networkx(fork), cent="c", locfix=0, locvar=0.1 + 0.2).cost == 0.3


def test_only_the_named_attributes_are_lengths_and_demands(fork):
    nx.set_edge_attributes(fork, 2, "weight")
    nx.set_node_attributes(fork, 5, "weight")
    assert Network.from_networkx(fork).demand_count == 2
    assert opnet.design(Network.from_networkx(fork, length="weight", demand="weight"), cent="c").cost == 6
    with pytest.raises(ValueError, match="flats"):
        Network.from_networkx(fork, demand="flats")
    for node in "ab":
        del fork.nodes[node]["demand"]
    with pytest.warns(opnet.Note, match="no node has demand"):
        assert opnet.design(Network.from_networkx(fork)).cost == 0
    with pytest.raises(ValueError, match="no edge has a 'length': name one of 'weight'"):
        Network.from_networkx(nx.Graph([(1, 2, {"weight": 3})]))


def test_sites_and_ducts_are_read_and_other_names_are_noted(fork, prices):
    fork.nodes["j"]["cost"] = 7
    fork.edges["c", "j"]["duct"] = True
    with pytest.warns(opnet.Note, match="'cost' is read as the site_cost"):
        network = Network.from_networkx(fork)
    assert opnet.design(network, cent="c", **prices).cost == 2142 + 7 - 100
    network = Network.from_networkx(fork, column={"site_cost": None})
    assert (network.notes, opnet.design(network, cent="c", **prices).cost) == ([], 2142 - 100)


@pytest.mark.parametrize("value", [math.nan, np.float32("nan"), -1, -0.5, math.inf, "far", True, [1], 1e30, 10**30])
def test_a_bad_length_or_demand_is_refused_with_its_place(fork, value):
    fork.edges["j", "a"]["length"] = value
    with pytest.raises(opnet.InputError) as caught:
        Network.from_networkx(fork)
    assert (caught.value.file, caught.value.place, caught.value.field) == ("edges", "edge ('j', 'a')", "length")
    fork.edges["j", "a"]["length"], fork.nodes["b"]["demand"] = 1, value
    with pytest.raises(ValueError, match=r"^nodes, node 'b', demand: "):
        Network.from_networkx(fork)


@pytest.mark.parametrize("key", ["site_cost", "capacity", "x"])
def test_nan_is_refused_in_any_attribute_that_is_read(fork, key):
    fork.nodes["j"].update({"name": math.nan, "height": math.nan})
    assert Network.from_networkx(fork).notes == []
    fork.nodes["j"][key] = math.nan
    with pytest.raises(ValueError, match=f"node 'j', {key}: NaN"):
        Network.from_networkx(fork)


def test_an_edge_with_no_length_and_an_empty_graph_are_refused(fork):
    fork.add_edge("a", "b")
    with pytest.raises(ValueError, match=r"edge \('a', 'b'\), length"):
        Network.from_networkx(fork)
    with pytest.raises(ValueError, match="no nodes"):
        Network.from_networkx(nx.Graph())


@pytest.fixture
def osmnx_graph():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x, y in [(101, 26.0, 60.0), (102, 26.002, 60.0), (103, 26.002, 60.001)]:
        graph.add_node(node, x=x, y=y, street_count=2, highway="crossing")
    bend = LineString([(26.002, 60.0), (26.003, 60.0005), (26.002, 60.001)])
    for a, b, length, more in [(101, 102, 111.6, {}), (102, 103, 157.7, {"geometry": bend})]:
        graph.add_edge(a, b, length=length, osmid=[1, 2], highway=["residential", "service"], name="Quay", **more)
        graph.add_edge(b, a, length=length, osmid=1, highway="residential", oneway=False)
    graph.add_edge(101, 103, length=160, osmid=3, highway="motorway")
    graph.nodes[103]["demand"] = 4
    return graph


def test_an_osmnx_graph_keeps_its_shapes_and_its_system(osmnx_graph):
    network = Network.from_networkx(osmnx_graph)
    best = opnet.design(network, cent=101)
    assert (network.arc_count, best.cost, best.links.crs.to_epsg()) == (2, 269.3, 4326)
    assert [len(line.coords) for line in best.links.geometry] == [2, 3]
    assert "OpenStreetMap" in best.to_dict()["attribution"]
    assert any("skipped 1 edge that their tags" in note for note in network.notes)
    assert opnet.design(Network.from_networkx(osmnx_graph, where="highway=motorway"), cent=101).cost == 160


def test_a_centre_may_be_a_position(osmnx_graph, fork):
    assert opnet.design(Network.from_networkx(osmnx_graph), cent=(26.001, 60.0)).cost == pytest.approx(213.5, abs=0.1)
    nx.set_node_attributes(fork, {"c": (0, 0), "j": np.array([100.0, 0]), "a": (101, 0), "b": [100, 1]}, "pos")
    assert opnet.design(Network.from_networkx(fork), cent=(40, 3)).cost == 62
