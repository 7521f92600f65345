"""Progress, Ctrl-C and threads. These searches have no proof in reach, so no test needs a clock."""

import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import numpy as np
import pytest

import opnet


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    # A shell starts a job in the background with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="module")
def cube():
    graph = nx.hypercube_graph(9)
    nx.set_edge_attributes(graph, 1, "length")
    nx.set_node_attributes(graph, {corner: sum(corner) % 2 for corner in graph}, "demand")
    return opnet.Network.from_networkx(graph)


@pytest.fixture(params=["design", "locate"])
def search(request, cube):
    if request.param == "design":
        return partial(opnet.design, cube)
    return partial(opnet.locate, np.random.default_rng(0).integers(1000, 2000, (300, 300)), nmed=12)


def test_ctrl_c_gives_the_best_so_far(search):
    begun = threading.Event()
    # That this thread runs at all shows that the search does not hold the GIL.
    threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        search(progress=lambda _: begun.set())
    best = caught.value.best
    assert (best.status, best.optimal) == ("interrupted", False) and best.lower_bound < best.cost
    assert type(pickle.loads(pickle.dumps(caught.value))) is KeyboardInterrupt


def test_an_interrupted_sweep_keeps_its_rows(cube):
    def press_ctrl_c(done, count):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(opnet.Interrupted) as caught:
        opnet.sweep(cube, locfix=range(8), threads=1, progress=press_ctrl_c)
    assert [row["status"] for row in caught.value.best] in (["optimal"], ["optimal", "interrupted"])
    assert any("left out" in note for note in caught.value.best.notes)


def test_an_exception_in_the_callback_ends_the_search(search):
    with pytest.raises(ZeroDivisionError):
        search(progress=lambda _: 1 / 0)


def test_limits_end_the_search(search):
    assert search(time_limit=0).status == "time_limit"
    best = search(gap=0.5)
    assert best.status == "gap" and 0 < best.gap <= 0.5


def test_progress_comes_on_the_callers_thread_and_brackets_the_result():
    seen = []
    best = opnet.design(
        "examples/village/village.osm",
        nmed=4,
        locfix=30,
        intfix=10,
        drop_price=1000,
        progress=lambda now: seen.append((now, threading.current_thread())),
    )
    assert len(seen) > 1 and {thread for _, thread in seen} == {threading.current_thread()}
    assert all(now.lower_bound <= best.cost <= now.cost for now, _ in seen)
    assert (seen[-1][0].cost, seen[-1][0].gap) == (best.cost, 0)


def cost_at(nmed):
    return opnet.design("legacy-data/networks/network-6.problem", nmed=nmed).cost


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_solve_side_by_side():
    with ThreadPoolExecutor() as threads:
        assert list(threads.map(cost_at, [0, 6, 10])) == [6818, 4478, 3528]
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(cost_at, [0, 6, 10]) == [6818, 4478, 3528]
