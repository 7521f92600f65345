import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

import networkx as nx
import pytest

PROJECT = Path(__file__).resolve().parents[2]
COMMAND = shutil.which("opnet", path=sysconfig.get_path("scripts"))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test works in an empty folder, from which the project's data can be reached by its usual paths."""
    for folder in ("examples", "golden", "legacy-data"):
        (tmp_path / folder).symlink_to(PROJECT / folder)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the command that the wheel installed, and returns its JSON."""

    def call(*arguments):
        return json.loads(subprocess.check_output([COMMAND, *map(str, arguments), "--json"]))

    return call


@pytest.fixture
def fork():
    """A long street from the centre to a junction, and two customers beyond it."""
    graph = nx.Graph()
    graph.add_weighted_edges_from([("c", "j", 100), ("j", "a", 1), ("j", "b", 1)], weight="length")
    nx.set_node_attributes(graph, {"a": 1, "b": 1}, "demand")
    return graph


@pytest.fixture
def prices():
    return {"nmed": 1, "locfix": 1, "locvar": 20, "intfix": 1, "intvar": 10}
