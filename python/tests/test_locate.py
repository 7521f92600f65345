"""The location problem, from every kind of input."""

import itertools
import math

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import opnet

TOWNS = [[0, 4, 9], [4, 0, 5], [9, 5, 0]]


@pytest.fixture
def frame():
    return pd.DataFrame(TOWNS, index=["a", "b", "c"], columns=[(1, 1), "Elm, North", 7])


def test_every_kind_of_matrix_gives_the_same_answer():
    wide = np.repeat(np.array(TOWNS), 2, axis=1)
    types = [np.int8, np.uint64, np.float32, np.float64, ">f8", object]
    kinds = [TOWNS, tuple(map(tuple, TOWNS)), list(np.array(TOWNS)), wide[:, ::2], np.asfortranarray(TOWNS)]
    frames = [pd.DataFrame(TOWNS), pd.DataFrame(TOWNS, dtype="Int64"), pd.DataFrame(TOWNS, dtype=object)]
    for costs in kinds + frames + [np.array(TOWNS, dtype=kind) for kind in types]:
        best = opnet.locate(costs, nmed=1)
        assert (best.cost, best.lower_bound, best.optimal, best.status, best.gap) == (9, 9, True, "optimal", 0)
        assert (best.open, best.served_by, best.notes) == ([1], {0: 1, 1: 1, 2: 1}, [])


@pytest.mark.parametrize("seed", range(24))
def test_random_matrices_match_brute_force(seed):
    chance, size = np.random.default_rng(seed), 10.0 ** (seed % 12 - 6)
    costs, weights, site_costs = size * chance.random((6, 9)).T, chance.random(9), size * chance.random(6) / 2
    limit = seed % 4 + 1

    def cost_of(sites):
        return weights @ costs[:, sites].min(axis=1) + site_costs[sites].sum()

    choices = (list(sites) for count in range(limit) for sites in itertools.combinations(range(6), count + 1))
    best = opnet.locate(costs, nmed=limit, weights=weights, site_costs=site_costs)
    assert best.optimal and cost_of(best.open) == min(map(cost_of, choices))
    assert best.cost == pytest.approx(cost_of(best.open), rel=1e-5)
    assert any("rounded" in note for note in best.notes)


@pytest.mark.parametrize(
    "rule", [{"capacity": 900}, {"unreachable": math.inf}, {"fixed_cost": 1e9 + 0.5}, {"site_costs": [1e9 / 3, 0, 1]}]
)
def test_floats_are_rounded_as_far_as_each_rule_needs(rule):
    chance = np.random.default_rng(0)
    costs, weights = 1e4 * chance.random((900, 3)), chance.random(900)
    if "unreachable" in rule:
        costs[::2, 0] = math.inf
    best = opnet.locate(costs, nmed=2, weights=weights, gap=0.5, **rule)
    sites = np.array(rule.get("site_costs", [rule.get("fixed_cost", 0)] * 3))[best.open].sum()
    assert best.cost == pytest.approx(sites + weights @ costs[range(900), list(best.served_by.values())], rel=1e-5)


def test_decimals_and_large_integers_stay_exact():
    best = opnet.locate([[0.1, 5], [0.2, 5]], nmed=1)
    assert (best.cost, best.notes) == (0.3, [])
    for kind in (list, np.array):
        assert opnet.locate(kind([[2**55 + 1, 2**55 + 2]]), nmed=1).cost == 2**55 + 1
    assert opnet.locate([[1.26, 5]], nmed=1, decimals=1).cost == 1.3


def test_a_dataframe_keeps_its_labels(frame):
    best = opnet.locate(frame, nmed=1, weights=pd.Series({"c": 10, "a": 1, "b": 1}))
    assert (best.cost, best.open) == (14, [7])
    assert best.assignment.to_dict("list") == {"client": ["a", "b", "c"], "site": [7, 7, 7]}
    assert opnet.locate(frame, nmed=1, require=(1, 1)).open == [(1, 1)]
    assert opnet.locate(frame, nmed=1, forbid=["Elm, North", (1, 1)]).open == [7]
    assert opnet.locate(frame, site_costs={7: 1, (1, 1): 1, "Elm, North": 50}).cost == 6
    with pytest.raises(opnet.InputError, match='no sites: "demand"; leave them out, or pass format="matrix"'):
        opnet.locate(frame.assign(demand=1), nmed=1)
    with pytest.warns(opnet.Note, match='every column is a site, even "demand"'):
        assert opnet.locate(frame.assign(demand=1), nmed=1, format="matrix").open == ["demand"]


def test_capacities_are_obeyed():
    assert opnet.locate(TOWNS, nmed=2, weights=[2, 2, 1], capacity=3).served_by == {0: 0, 1: 1, 2: 1}
    assert opnet.locate(TOWNS, nmed=1, capacity=np.array([3, 2, 3])).open == [0]
    with pytest.raises(opnet.InfeasibleError):
        opnet.locate(TOWNS, nmed=1, capacity=2)


@pytest.mark.parametrize(
    ("cell", "declared"),
    [
        (math.inf, math.inf),
        (math.nan, "missing"),
        (None, "missing"),
        (math.nan, math.nan),
        (-1, -1),
        (1e300, [7, 1e300]),
    ],
)
def test_a_cell_may_mean_no_way(cell, declared):
    costs = [[0, cell, 9], [4, 0, 5], [9, 5, 0]]
    assert opnet.locate(costs, nmed=1, unreachable=declared).open == [0]
    with pytest.raises(opnet.InputError) as caught:
        opnet.locate(costs, nmed=1)
    assert caught.value.field == "row 0, column 1"


@pytest.mark.parametrize(
    ("costs", "keywords", "message"),
    [
        ([[0, 1], [1]], {}, "row 1: it has 1 values, and not 2"),
        ([0, 1], {}, "row 0"),
        ([], {}, "at least one row"),
        ([[]], {}, "at least one row"),
        (np.zeros((3, 0)), {}, "at least one row"),
        (np.zeros(3), {}, "two dimensions"),
        ([[0, "1"]], {}, "numbers alone"),
        (np.ones((2, 2), complex), {}, "real numbers"),
        (np.ma.masked_equal(TOWNS, 9), {}, "NaN"),
        (pd.DataFrame({"a": [1, None]}, dtype="Int64"), {}, "row 1, column a: NaN"),
        (pd.DataFrame({"town": ["Ash"], "a": [1]}), {}, "column 'town'"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), {}, "'a' appears twice"),
        ([[2**63 - 1]], {}, "too large"),
        (np.array([[2**64 - 1]]), {}, "too large"),
        ([[1e-22, 2e-22]], {}, "cannot keep its decimals"),
        ([[0.25, 1e18]], {}, "cannot keep its decimals"),
        (np.broadcast_to(np.int8(1), (10**6, 10**6)), {}, "past the limit"),
        (TOWNS, {"weights": [1, 1]}, "weights: it has 2 values for 3 clients"),
        (TOWNS, {"weights": [1, math.nan, 1]}, "weights: for client 1"),
        (TOWNS, {"weights": {0: 1, 1: 1}}, "no value for 2"),
        (TOWNS, {"weights": dict.fromkeys(range(4), 1)}, "a value for 3"),
        (TOWNS, {"site_costs": [1, -1, 1]}, "is negative"),
        (TOWNS, {"site_costs": [1, 1, 1], "fixed_cost": 1}, "cannot be used with `fixed_cost`"),
        (TOWNS, {"require": 3}, "no site is"),
        (TOWNS, {"nmed": 0}, "nmed"),
        (TOWNS, {"nmed": None}, "needs `fixed_cost` or `nmed`"),
        (TOWNS, {"locfix": 1}, "locfix: it is for a network"),
    ],
)
def test_bad_matrices_are_refused(costs, keywords, message):
    with pytest.raises(opnet.InputError, match=message):
        opnet.locate(costs, **{"nmed": 1} | keywords)


def test_what_is_no_matrix_is_not_taken_for_one():
    with pytest.raises(TypeError, match="dict"):
        opnet.locate({0: {0: 0, 1: 5}, 1: {0: 5, 1: 0}}, nmed=1)
    with pytest.raises(TypeError, match="only a matrix"):
        opnet.locate("golden/table-4.9/test-3/PRFCPME", weights=[1, 2])


def test_points_are_clients_and_sites():
    points = gpd.GeoDataFrame({"demand": [1, 1, 5]}, list("pqr"), geometry=gpd.points_from_xy([0, 3, 6], [0, 4, 8]))
    best = opnet.locate(points.set_crs(3067), nmed=1)
    assert (best.cost, best.open, best.served_by) == (15, ["r"], dict.fromkeys("pqr", "r"))


def test_a_file_and_its_network_give_what_the_command_gives(command):
    path = "legacy-data/networks/network-6.problem"
    theirs = command("locate", path, "--nmed", 6, "--forbid", 14)
    for costs in (path, opnet.Network.read(path)):
        best = opnet.locate(costs, nmed=6, forbid=14)
        assert (best.cost, best.open) == (theirs["cost"], theirs["open"])


X = np.array([0, 1, 3, 10, 12])
LINE = abs(X[:, None] - X)


def test_a_mask_picks_sites():
    assert opnet.locate(LINE, nmed=2, require=X == 12).open == [1, 4]
    assert opnet.locate(LINE, nmed=1, forbid=(X == 3).tolist()).cost == 23
    named = pd.DataFrame(LINE, index=list("abcde"), columns=list("abcde"))
    assert opnet.locate(named, nmed=1, require=pd.Series([True, False], index=["e", "a"])).open == ["e"]
    with pytest.raises(opnet.InputError, match="2 values for 5 sites"):
        opnet.locate(LINE, nmed=1, require=[True, False])


@pytest.mark.parametrize("columns", [["origin", "destination", "distance"], ["i", "j", "km"], None])
def test_a_frame_of_pairs_is_read_as_a_file_would_be(columns):
    pairs = pd.DataFrame([(i + 10, j + 10, LINE[i, j]) for i in range(5) for j in range(5)], columns=columns)
    for frame in [pairs] + ([pairs.set_index(columns[:2])] if columns else []):
        best = opnet.locate(frame, nmed=1)
        assert (best.cost, best.open, best.served_by[14]) == (21, [12], 12)
    with pytest.raises(opnet.InputError, match="list of pairs"):
        opnet.locate(pairs.to_numpy(), nmed=1)


def test_a_frame_of_points_keeps_its_labels():
    points = pd.DataFrame({"x": X + 1000, "y": 500})
    assert opnet.locate(points, nmed=1).open == [2]
    best = opnet.locate(points.set_axis(list("abcde")), nmed=2, require=X == 12)
    assert (best.cost, best.open) == (5, ["b", "e"])


def test_a_triangle_and_an_empty_diagonal_are_completed_unless_the_format_is_given():
    assert opnet.locate(np.tril(LINE), nmed=2).cost == 5
    assert opnet.locate(np.where(np.tril(LINE) > 0, np.nan, LINE), nmed=2).cost == 5
    assert opnet.locate(np.where(LINE == 0, np.nan, LINE), nmed=2, unreachable="missing").cost == 5
    assert opnet.locate(np.tril(LINE), nmed=2, format="matrix").cost == 0
