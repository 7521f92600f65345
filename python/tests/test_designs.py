"""Designs, their files, the checker and sweeps."""

import json
import pickle
import shutil
import warnings
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import opnet
from opnet import Network

PROBLEM = "golden/table-4.10/test-5/PROBLEM"


def test_a_design_and_its_files_are_the_commands(command):
    best = opnet.design(PROBLEM, out="ours")
    assert best.to_dict() == command("design", PROBLEM, "--out", "theirs")
    assert Path("ours/design.json").read_text() == Path("theirs/design.json").read_text()
    assert "Proved optimal" in str(best) and repr(best).startswith("<opnet.BestDesign: cost=4478,")
    assert type(best.links) is pd.DataFrame and best.links["cost"].sum() + best.sites["cost"].sum() == best.cost


def test_a_network_is_not_changed_by_a_design(fork, prices):
    network = Network.from_networkx(fork)
    first = opnet.design(network, cent="c", **prices)
    assert opnet.design(network, cent="a").parameters["nmed"] == 0
    assert opnet.design(network, **first.parameters).to_dict() == first.to_dict()


@pytest.mark.parametrize("size", [{1: 5, 2: 30}, [(1, 5), (2, 30)], ["1:5", "2:30"]])
def test_sizes_may_be_given_in_several_ways(fork, prices, size):
    network = Network.from_networkx(fork)
    best = opnet.design(network, cent="c", size=size, reach=50, trench=1, **prices)
    assert (best.cost, best.sites["size"].tolist(), best.breakdown["trenches"]) == (2142 + 30 + 102, [2], 102)
    assert opnet.design(network, **best.parameters).cost == best.cost


def test_a_design_with_nothing_to_serve_has_empty_tables():
    graph = nx.Graph([(1, 2, {"length": 1})])
    nx.set_node_attributes(graph, {1: (0, 0), 2: (1, 0)}, "pos")
    best = opnet.design(Network.from_networkx(graph), nmed=1)
    assert best.links.empty and best.assignment.empty and best.sites.empty and "cost" in best.links


def test_pictures_keep_labels_as_text(fork, prices):
    network = Network.from_networkx(nx.relabel_nodes(fork, {"j": "<script>&"}))
    table = opnet.sweep(network, cent=["c", "<script>&"], nmed=[0, 1])
    for shown in (network, opnet.design(network, cent="c", **prices), table):
        picture = ElementTree.fromstring(shown._repr_svg_())
        assert picture.tag.endswith("svg") and not [it for it in picture.iter() if it.tag.endswith("script")]


def test_every_file_of_a_design_is_written_and_read_back(command):
    network = Network.read("examples/town/streets.csv", nodes_file="examples/town/nodes.csv")
    best = opnet.design(network, plot=["a.svg", Path("a.html")])
    network.write("town.json")
    for name in ("b.json", "b.csv", "b.geojson", "plan"):
        best.write(Path(name))
        assert opnet.check(network, name).cost == command("check", "town.json", name)["cost"] == best.cost
    for name in ("b.gpkg", "b.svg", "b.html"):
        best.write(name)
    assert Path("a.svg").read_text() == Path("b.svg").read_text() == best._repr_svg_()
    assert Path("b.gpkg").read_bytes().startswith(b"SQLite") and Path("a.html").read_bytes().startswith(b"<!")
    with pytest.raises(ValueError, match="must end in"):
        best.write("b.png")


def test_no_input_is_overwritten_even_from_another_folder(monkeypatch):
    shutil.copy("examples/town/streets.csv", "streets.csv")
    network = Network.read("streets.csv")
    best, before = opnet.design(network), Path("streets.csv").read_bytes()
    Path("below").mkdir()
    monkeypatch.chdir("below")
    for saved in (best, network):
        with pytest.raises(opnet.InputError, match="will not be overwritten"):
            saved.write("../streets.csv")
    assert Path("../streets.csv").read_bytes() == before


def test_outputs_are_refused_before_the_search():
    Path("file").touch()
    with pytest.raises(NotADirectoryError):
        opnet.design(PROBLEM, out="file/plan", progress=pytest.fail)
    with pytest.raises(ValueError, match="must end in"):
        opnet.design(PROBLEM, plot="plan.png", progress=pytest.fail)


def test_a_design_is_judged_by_its_own_parameters_unless_others_are_given():
    best = opnet.design(PROBLEM, nmed=10)
    verdict = opnet.check(PROBLEM, best)
    assert verdict and (verdict.cost, verdict.optimal, verdict.breakdown) == (3528, True, best.breakdown)
    verdict = opnet.check(PROBLEM, best, nmed=2)
    assert not verdict and "NMED is 2" in verdict.faults[0] and str(verdict).startswith("Not valid")


def test_the_checker_finds_a_changed_network_and_a_changed_file(fork, prices):
    network = Network.from_networkx(fork)
    best = opnet.design(network, cent="c", **prices)
    Path("cut.json").write_text(json.dumps(best.to_dict() | {"links": best.to_dict()["links"][:-1]}))
    assert not opnet.check(network, "cut.json").valid
    fork.add_edge("c", "a", length=1)
    verdict = opnet.check(Network.from_networkx(fork), best)
    assert (verdict.valid, verdict.optimal, verdict.lower_bound, verdict.unverified_bound) == (True, False, None, 2142)


def test_a_sweep_is_the_commands(command):
    steps = []
    table = opnet.sweep(
        PROBLEM,
        nmed=range(0, 7, 6),
        locvar=np.linspace(0.1, 0.3, 3),
        method="both",
        progress=lambda *it: steps.append(it),
    )
    assert list(table) == command("sweep", PROBLEM, "--nmed=0,6", "--locvar=0.1..0.3:0.1", "--method=both")["rows"]
    assert len(table) == len(table.table) == 12 and steps[-1] == (12, 12)
    for values in ([], range(10**12)):
        with pytest.raises(ValueError, match="nmed: it must have from 1"):
            opnet.sweep(PROBLEM, nmed=values)


def test_a_sweep_keeps_labels(fork):
    network = Network.from_networkx(nx.relabel_nodes(fork, {"c": (0, 0), "j": 5}))
    assert [(row["cent"], row["cost"]) for row in opnet.sweep(network, cent=[(0, 0), 5])] == [((0, 0), 102), (5, 2)]
    assert len(opnet.sweep(network, cent=(0, 0))) == 1


@pytest.mark.parametrize(
    ("keywords", "field"),
    [
        ({"locfix": -1}, "locfix"),
        ({"locvar": float("nan")}, "locvar"),
        ({"cstins": float("inf")}, "cstins"),
        ({"nmed": 1.5}, "nmed"),
        ({"nmed": True}, "nmed"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"gap": 2}, "gap"),
        ({"threads": 0}, "threads"),
        ({"cent": "nowhere"}, "cent"),
        ({"cent": (1, 2)}, "cent"),
        ({"size": [(0, -1)]}, "size"),
    ],
)
def test_a_bad_keyword_is_named(fork, keywords, field):
    with pytest.raises(ValueError, match=f"^{field}: ") as caught:
        opnet.design(Network.from_networkx(fork), **keywords)
    assert caught.value.field == field and "--" not in str(caught.value)


def test_a_mistaken_call_is_a_type_error(fork):
    network = Network.from_networkx(fork)
    for call, message in [
        (lambda: opnet.design(network, nmeds=1), "unexpected keyword argument 'nmeds'"),
        (lambda: opnet.design(network, nmed=[1]), "nmed cannot be of type list"),
        (lambda: opnet.design(network, max_drop=5), "where the Network is made"),
        (lambda: opnet.design(fork), "from_networkx"),
        (lambda: Network.from_networkx([(1, 2)]), "networkx graph"),
        (lambda: Network.read(PROBLEM, help=True), "unexpected keyword"),
        (Network, "make a Network"),
    ]:
        with pytest.raises(TypeError, match=message):
            call()


def test_exceptions_carry_their_cause_and_place(fork):
    Path("--streets.csv").write_text("from,to,length\na,b,1\nb,c,--far\n")
    with pytest.raises(opnet.InputError) as caught:
        Network.read("--streets.csv")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.file, error.place, error.cause) == ("--streets.csv", "line 3", '"--far" is not a number')
        assert "length" in error.field
    with pytest.raises(FileNotFoundError) as missing:
        Network.read("absent.csv")
    assert missing.value.filename == "absent.csv"
    fork.add_node("island", demand=1)
    with pytest.raises(opnet.InfeasibleError, match="island"):
        opnet.design(Network.from_networkx(fork), cent="c")


def test_notes_are_warnings_at_the_callers_line(fork, capfd):
    with pytest.warns(opnet.Note) as caught:
        best = opnet.design(Network.from_networkx(fork), nmed=1, locfix=2, locvar=0, intfix=0, intvar=0)
    assert [str(note.message) for note in caught] == best.notes == ['not given, so assumed: cent="c" cstins=0']
    assert caught[0].filename == __file__ and capfd.readouterr() == ("", "")
    with warnings.catch_warnings(action="error"), pytest.raises(opnet.Note):
        opnet.design(Network.from_networkx(fork))
