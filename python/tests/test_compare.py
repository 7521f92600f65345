"""Comparing files, and running stored cases again."""

import shutil
from pathlib import Path

import pytest

import opnet

OLD, NEW = "examples/listings/old.lst", "examples/listings/new.lst"


def test_an_assertion_fails_with_a_report_in_pythons_words():
    opnet.assert_same(OLD, NEW, ignore=["RUN ON", "RESTARTED"], rtol=1e-3)
    with pytest.raises(AssertionError, match=r"(?s)-0\.2500D-01 in A.*\^\^\^.*last_digit=1 would pass"):
        opnet.assert_same(OLD, NEW, ignore="RUN ON|RESTARTED")
    with pytest.raises(opnet.InputError, match="ignore"):
        opnet.diff(OLD, NEW, ignore="(")


def test_two_decks_are_compared_by_a_format():
    Path("a").write_text("  125    3\n")
    Path("b").write_text(" 12.5  0.4\n")
    (difference,) = opnet.diff("a", "b", format="(2F5.1)", names="W(2)").differences
    assert [difference[key] for key in ("field", "index", "a", "b")] == ["W", [2], "0.3", "0.4"]


def test_a_stored_case_fails_until_it_is_blessed():
    case = Path(shutil.copytree("golden/table-4.8/test-1", "cases/one"))
    opnet.assert_verified("cases")
    (case / "PRSOLUT").unlink()
    with pytest.raises(AssertionError, match="PRSOLUT: absent in A"):
        opnet.assert_verified("cases")
    assert [own["status"] for own in opnet.verify("cases", bless=True, junit="out.xml").cases] == ["renewed"]
    assert opnet.verify("cases").passed and 'failures="0"' in Path("out.xml").read_text()
    with pytest.raises(TypeError, match="passed"):
        bool(opnet.verify("cases"))
