"""The thesis, its golden outputs, and Fortran data sets."""

import math
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import opnet

GOLDEN = Path("golden/table-4.10/test-5")


def test_a_run_matches_the_golden_outputs(command):
    result = opnet.run(GOLDEN / "PROBLEM", out="mine", zero_time=True)
    theirs = command("run", GOLDEN / "PROBLEM")
    assert {key: getattr(result, key) for key in theirs} == theirs
    assert (result.cost, result.concentrators) == (4726, result.medians) and "(PP2): 4726" in str(result)
    assert opnet.diff("mine", GOLDEN).same
    assert Path("mine/PRSOLUT").read_bytes() == (GOLDEN / "PRSOLUT").read_bytes()
    assert opnet.check(GOLDEN / "PROBLEM", "mine").valid


def test_a_run_writes_nothing_unasked_and_refuses_idle_keywords(tmp_path):
    before = set(tmp_path.iterdir())
    assert opnet.run(GOLDEN / "PROBLEM", exact_location=True, time_limit=None).ppmcf == 4773
    assert set(tmp_path.iterdir()) == before
    with pytest.raises(ValueError, match="exact_location"):
        opnet.run(GOLDEN / "PROBLEM", time_limit=5)
    with pytest.raises(ValueError, match="cannot be used with"):
        opnet.run(GOLDEN / "PROBLEM", exact_location=True, max_it=5)


def test_a_run_keeps_labels_and_its_limit(fork, prices):
    result = opnet.run(opnet.Network.from_networkx(fork), cent="c", step_rule="2.20", **prices)
    assert result.medians == ["j"] and {tree["root"] for tree in result.subnetworks} == {"c", "j"}
    with pytest.raises(ValueError, match="limit of 10000"):
        opnet.run(opnet.Network.from_networkx(nx.empty_graph(10_001)))


def test_differences_are_the_commands():
    found = opnet.diff("golden/table-4.9/test-3", "golden/table-4.9/test-4", max=1)
    assert not found.same and found.count > len(found.differences) and "all=True lists" in str(found)
    assert found.differences[0] == {"file": "PROBLEM", "net": None, "field": "NMED", "index": [], "a": 4, "b": 2}
    assert len(opnet.diff("golden/table-4.9/test-3", "golden/table-4.9/test-4", all=True).differences) == found.count
    with pytest.raises(TypeError, match="same"):
        bool(found)


def test_the_tables_are_reproduced():
    every = opnet.tables()
    assert (every.costs_same, every.costs_compared, every.unexpected_differences) == (69, 71, 0)
    one = opnet.tables("4.10", out="files")
    assert set(one.cells["table"]) == {"4.10"} and "Table 4.10" in str(one) and "|" in one._repr_markdown_()
    assert opnet.diff("files/table-4.10/test-5", GOLDEN).same
    with pytest.raises(TypeError, match="text"):
        opnet.tables(4.10)
    with pytest.raises(ValueError, match=r"4\.1 to 4\.11"):
        opnet.tables("5.1")


def test_records_and_variables_are_extracted(command):
    cards = Path("legacy-data/media/plain.txt").read_text().splitlines()
    assert opnet.extract("legacy-data/media/ebcdic-vb.bin") == cards
    data, program = "examples/matrix/truss.rsa", "examples/matrix/read.f"
    assert opnet.extract(data, reads=program) == command("extract", data, "--reads", program)["variables"]
    assert opnet.extract(data, reads=program, only="nrow") == {"NROW": 6}


def test_reals_are_floats_and_text_is_text():
    Path("old.f").write_text("      REAL X(3)\n      CHARACTER*8 T\n      READ (5,*) X(1), X(3), T\n")
    Path("deck").write_text("2 Infinity 'NaN'\n")
    found = opnet.extract("deck", reads="old.f")
    assert found == {"X": [2, None, math.inf], "T": "NaN"} and type(found["X"][0]) is float


def test_rows_are_a_frame_for_each_read():
    Path("main.f").write_text(
        "      DIMENSION W(9)\n    1 READ (5,*,END=9) N\n      CALL GET(N,W)\n      GO TO 1\n    9 END\n"
    )
    Path("get.f").write_text("      SUBROUTINE GET(N,W)\n      DIMENSION W(N)\n      READ (8,*) W\n      END\n")
    Path("deck").write_text("2\n1\n")
    Path("more").write_text("1 2.5\nInfinity\n")
    counts, weights = opnet.extract("deck", reads=["main.f", "get.f"], rows=True, unit={8: Path("more")}).values()
    assert counts.to_dict("list") == {"record": [1, 2], "N": [2, 1]}
    assert list(weights["W"]) == [[1, 2.5], [math.inf]] and list(weights["file"]) == ["more", "more"]
    assert weights.attrs == {"source": "get.f", "line": 3, "routine": "GET"}


def test_frames_become_a_deck_again():
    deck, program = Path("examples/cables/cables.dat"), "examples/cables/drop.f"
    tables = opnet.extract(deck, reads=program, rows=True)
    tables["1-MAIN-line-4"].loc[0, "OHMS"] = 0.1
    added = [{"NAME": "NEW", "N": 1, "OHMS": 2}], [{"SPAN": np.array([5]), "AMPS": [0.5]}]
    tables = {name: pd.concat([tables[name], pd.DataFrame(rows)]) for name, rows in zip(tables, added, strict=True)}
    new = opnet.rebuild(tables, reads=program, like=deck, out="new.dat")
    expected = deck.read_text().replace("  524", "0.100") + "NEW           1     2.000\n    5.   0.5\n"
    assert new.decode() == Path("new.dat").read_text() == expected
    with pytest.raises(opnet.InputError, match="AMPS"):
        opnet.rebuild(reads=program, like=deck, set={"AMPS(1)": 1 / 3})


def test_a_format_or_a_namelist_needs_no_program():
    Path("table").write_text("AB   105\nCD   ---\n")
    (table,) = opnet.extract("table", format="(A3,F5.1)", names=["id", "x"], missing="---").values()
    assert list(table["id"]) == ["AB", "CD"] and table["x"][0] == 10.5 and math.isnan(table["x"][1])
    assert opnet.rebuild(table, format="(A3,F5.1)", missing="---") == b"AB  10.5\nCD   ---\n"
    Path("case.nml").write_text(" &CASE N=3, ON=T /\n &CASE N=4 /\n")
    groups = opnet.extract("case.nml", namelist=True)
    assert opnet.rebuild(groups, namelist=True, like="case.nml") == Path("case.nml").read_bytes()
    new = opnet.rebuild(namelist=True, like="case.nml", set={"ON": False, "case.c": "a b"})
    assert new.startswith(b" &CASE\n C='a b', N=3, ON=.FALSE. /")


def test_a_bad_card_is_shown():
    Path("old.f").write_text("      READ (5,'(2I5)') I, J\n")
    Path("deck").write_text("    1   2X\n")
    with pytest.raises(opnet.InputError) as caught:
        opnet.extract("deck", reads="old.f")
    assert caught.value.place == "line 1" and "2X" in caught.value.excerpt
