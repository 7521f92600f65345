import copy
import functools
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import opnet

VILLAGE = "examples/village/village.osm"
PRICES = {"nmed": 4, "locfix": 30, "locvar": 2, "intfix": 10, "cstins": 4000}


def again(thing):
    return pickle.loads(pickle.dumps(thing))


def files(design, folder):
    design.write(folder, zero_time=True)
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_network_needs_no_file_once_it_is_pickled():
    shutil.copy(VILLAGE, "moved.osm")
    network = opnet.Network.read("moved.osm")
    pickled = pickle.dumps(network)
    best = opnet.design(network, **PRICES)
    Path("moved.osm").unlink()
    restored = pickle.loads(pickled)
    assert (repr(restored), restored.notes) == (repr(network), network.notes)
    assert files(opnet.design(restored, **PRICES), "restored") == files(best, "original")


def test_each_kind_of_design_comes_back_whole():
    bid = opnet.design(settings="examples/fibre/bid.toml")
    bid.write("bid")
    designs = [
        bid,
        opnet.Design.read("bid", VILLAGE),
        opnet.run("examples/town/streets.csv", nodes_file="examples/town/nodes.csv", nmed=2),
    ]
    for number, design in enumerate(designs):
        restored = again(design)
        assert (repr(restored), str(restored), restored.to_dict()) == (repr(design), str(design), design.to_dict())
        assert restored.assignment.equals(design.assignment)
        assert restored.plot() == design.plot()
        assert files(restored, f"restored{number}") == files(design, f"original{number}")


def test_labels_and_the_guard_on_inputs_are_kept(fork, prices):
    network = opnet.Network.from_networkx(fork)
    assert again(opnet.design(copy.deepcopy(network), cent="c", **prices)).concentrators == ["j"]
    network.write("fork.json")
    with pytest.raises(opnet.InputError, match="input"):
        again(opnet.design("fork.json", **prices)).write("fork.json")


def test_a_request_and_every_other_result_can_be_pickled(fork, prices):
    network = opnet.Network.from_networkx(fork)
    request = again(functools.partial(opnet.design, network, cent="c", **prices))
    best = request()
    assert best.cost == 2142
    assert again(opnet.check(network, best)).valid
    assert again(opnet.locate(network, nmed=1)).cost == opnet.locate(network, nmed=1).cost
    assert len(again(opnet.sweep(network, cent="c", nmed=[0, 1])).table) == 2


def test_a_pickle_of_another_version_or_a_damaged_one_is_refused(fork):
    restore, (version, state) = opnet.Network.from_networkx(fork)._handle.__reduce__()
    with pytest.raises(ValueError, match="pickled by OPNET 0.0.1"):
        restore("0.0.1", state)
    with pytest.raises(ValueError, match="damaged"):
        restore(version, state[:-9])


def test_the_example_plans_areas_on_a_local_cluster():
    shutil.copy(VILLAGE, "east.osm")
    line = [sys.executable, "examples/areas/plan.py", VILLAGE, "east.osm", "--gap", "0.3", "--out", "plans"]
    rows = subprocess.check_output(line, text=True, timeout=600).splitlines()
    assert [row.split(",")[0] for row in rows] == ["village"] * 3 + ["east"] * 3
    assert [row.split(",", 1)[1] for row in rows[:3]] == [row.split(",", 1)[1] for row in rows[3:]]
    saved = opnet.Design.read("plans/east, on poles.json", "east.osm")
    assert f"east, on poles: {saved.cost:.0f}, within" in rows[5]
