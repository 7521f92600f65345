"""Settings files, the plain names of the parameters, and messages in Python's own terms."""

import os
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import opnet
from opnet import Network

VILLAGE = "examples/village/village.osm"
TOWN = "input = '../examples/town/streets.csv'\nnodes-file = '../examples/town/nodes.csv'\n"


def saved(text):
    Path("job").mkdir(exist_ok=True)
    Path("job/a.toml").write_text(text)
    return "job/a.toml"


def test_a_settings_file_gives_what_keywords_do_not():
    settings = saved(TOWN + "nmed = 2\nlocal-fixed = 3\ngap = 1\n")
    best = opnet.design(settings=settings)
    assert (best.parameters["nmed"], best.parameters["locfix"], best.status) == (2, 3, "gap")
    best = opnet.design(settings=settings, max_concentrators=1, gap=0)
    assert (best.parameters["nmed"], best.parameters["locfix"], best.optimal) == (1, 3, True)
    assert [row["nmed"] for row in opnet.sweep(settings=settings)] == [2]
    assert len(opnet.locate(settings=settings).open) <= 2
    assert opnet.check(design=best, settings=settings, nmed=1).cost == best.cost
    assert Network.read(settings=settings).notes[0] == "job/a.toml: not used here: nmed, local-fixed, gap"
    assert opnet.run(settings=saved(TOWN + "nmed = 2")).parameters["nmed"] == 2
    matrix = "input = '../examples/matrix/truss.rsa'\nreads = '../examples/matrix/read.f'\nonly = 'NROW'"
    assert opnet.extract(settings=saved(matrix)) == {"NROW": 6}


def test_a_network_in_memory_takes_the_place_of_the_input(fork):
    best = opnet.design(Network.from_networkx(fork), settings=saved(TOWN + "centre = 'c'\nout = 'plan'"))
    assert best.parameters["cent"] == "c" and "not used: input, nodes-file" in best.notes[0]
    assert tomllib.loads(Path("job/plan/settings.toml").read_text()) == {"cent": "c"}


def test_an_unknown_key_is_refused_with_the_nearest():
    with pytest.raises(opnet.InputError, match='nearest is "time-limit"') as caught:
        opnet.design(settings=saved(TOWN + "time_limit = 2"))
    assert (caught.value.file, caught.value.place, caught.value.field) == ("job/a.toml", "line 3", "time_limit")


def test_the_saved_settings_repeat_the_call_after_a_change_of_folder():
    network = Network.read(VILLAGE, max_drop=14)
    best, village = opnet.design(network, nmed=3, locvar=1), os.path.abspath(VILLAGE)
    os.mkdir("other")
    os.chdir("other")
    best.write("plan")
    assert opnet.design(settings="plan/settings.toml").to_dict() == best.to_dict()
    verdict = opnet.check(village, "plan")
    assert verdict.optimal and "max_drop=14" in verdict.notes[0]
    assert best.unserved and all("`max_drop`" in reason for reason in best.unserved.values())


def test_a_layout_file_is_read_once():
    Path("cards.toml").write_text('format = "(8I10)"')
    best = opnet.design(Network.read("legacy-data/networks/network-5.problem", layout="cards.toml"))
    os.remove("cards.toml")
    best.write("plan")
    assert Path("plan/PRSOLUT").exists()


def test_each_plain_name_stands_for_one_of_1991(fork):
    plain = {"max_concentrators": 1, "local_fixed": 2, "local_variable": 3, "site_cost": 6}
    plain |= {"interconnect_fixed": 4, "interconnect_variable": 5}
    usual = {"cent": "c", "nmed": 1, "locfix": 2, "locvar": 3, "intfix": 4, "intvar": 5, "cstins": 6}
    network = Network.from_networkx(fork)
    best = opnet.design(network, centre="c", **plain)
    assert best.parameters == opnet.run(network, center="c", **plain).parameters == usual
    assert opnet.sweep(network, centre=["c"], **plain).rows == opnet.sweep(network, **usual).rows
    assert opnet.locate(network, centre="c", **plain).cost == opnet.locate(network, **usual).cost
    assert opnet.check(network, best, centre="c", **plain).optimal
    with pytest.raises(TypeError, match="two values for 'nmed'"):
        opnet.design(network, nmed=1, max_concentrators=2)


def test_advice_is_spelt_as_the_keyword_that_works():
    arcs = pd.DataFrame({"from": ["a"], "to": ["b"], "length": [1]})
    nodes = pd.DataFrame({"demand": [1], "site": ["--north, feature 1"]}, index=["b"])
    with pytest.raises(opnet.InputError) as caught:
        Network.from_frames(arcs, nodes)
    assert caught.value.cause.startswith('"--north, feature 1" is not')
    assert caught.value.cause.endswith('pass column={"site": None}')
    assert Network.from_frames(arcs, nodes, column={"site": None}).demand_count == 1
