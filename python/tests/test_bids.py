"""Several centres, revenue and cables, by the user's own labels."""

import networkx as nx
import pytest

import opnet


@pytest.fixture
def road():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 10), (1, 2, 200), (2, 3, 10), (1, (9, 9), 90)], weight="length")
    graph.add_nodes_from(
        [(1, {"demand": 5, "worth": 99}), (2, {"demand": 1, "worth": 50}), ((9, 9), {"demand": 1, "worth": 7})]
    )
    return opnet.Network.from_networkx(graph, column={"revenue": "worth"})


def test_a_bid_has_its_accounts_and_its_labels(road):
    best = opnet.design(road, cent=[0, 3], locfix=0, local_cable={2: 1, 4: 1.5})
    assert (best.cost, best.investment, best.revenue, best.profit, best.optimal) == (42, 35, 149, 114, True)
    assert (best.centres, best.to_dict()["centres"], list(best.unserved)) == ([0, 3], [0, 3], [(9, 9)])
    assert list(best.links["cables"]) == ["1x2 1x4", "1x2"]
    assert best.quantities["cost"].sum() == best.investment
    assert opnet.check(road, best).valid
    assert opnet.design(road, **best.parameters).cost == best.cost


def test_a_budget_and_a_cover_bind(road):
    assert opnet.design(road, cent=[0, 3], budget=10).revenue == 99
    assert opnet.design(road, cent=[0, 3], cover="100%").unserved == {}
    with pytest.raises(opnet.InfeasibleError, match="the budget"):
        opnet.design(road, cent=[0, 3], cover=1, budget=10)


def test_a_sweep_varies_the_terms(road):
    rows = opnet.sweep(road, cent=0, budget=[0, 10]).rows
    assert [(row["profit"], row["coverage"]) for row in rows] == [(0, 0), (89, 0.7142)]
    rows = opnet.sweep(road, cent=[0, 3], together=True, budget=[10, 20]).rows
    assert [row["profit"] for row in rows] == [89, 129]
