"""What the wheel installs, and the examples in the manual."""

import doctest
import inspect
import re
import subprocess
import sys
import typing
from importlib import metadata

import pytest
from conftest import COMMAND, PROJECT

import opnet


def test_the_command_is_installed_and_keeps_its_exit_statuses():
    assert subprocess.check_output([COMMAND, "--version"], text=True).split() == ["opnet", opnet.__version__]
    assert opnet.__version__ == metadata.version("opnet")
    for line, status in [("diff golden/table-4.9/test-3 golden/table-4.9/test-4", 1), ("design absent", 2), ("x", 2)]:
        done = subprocess.run([sys.executable, "-m", "opnet", *line.split()], capture_output=True, check=False)
        assert done.returncode == status and b"Traceback" not in done.stderr


def test_no_other_package_is_needed_or_imported():
    script = """
import sys
import opnet
best = opnet.design("examples/town/streets.csv", nodes_file="examples/town/nodes.csv")
assert best.to_dict()["links"] and best._repr_svg_() and opnet.locate([[1, 2.5]], nmed=1, weights=[2]).cost == 2
assert not {"numpy", "pandas", "geopandas", "shapely", "networkx"} & set(sys.modules)
sys.modules["geopandas"] = None
assert type(best.links).__name__ == "DataFrame"
sys.modules["pandas"] = None
best.assignment
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.stderr.endswith("ImportError: OPNET's tables need pandas: pip install pandas\n")


def keywords_of(function):
    parameters = inspect.signature(function).parameters
    shared = parameters["options"].annotation
    if isinstance(shared, str):
        shared = eval(shared, function.__globals__)
    return set(parameters) | set(typing.get_args(shared)[0].__annotations__)


# These commands take their flags only to refuse them with a reason.
RULES = "drop_price reach size trench revenue budget cover split units local_cable interconnect_cable"


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("design", ""),
        ("run", f"capacity {RULES}"),
        ("locate", RULES),
        ("check", ""),
        ("sweep", "out plot"),
        ("tables", "format"),
        ("diff", ""),
        ("verify", ""),
        ("extract", "out to"),
        ("rebuild", ""),
    ],
)
def test_every_flag_is_a_keyword(name, left_out):
    shown = subprocess.check_output([COMMAND, name, "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ {2,6}(?:-\w, )?--([a-z-]+)", shown, re.MULTILINE)}
    flags = {"format" if flag == "from" else flag for flag in flags} - {"help", "json"}
    assert len(flags) > 9 and flags - keywords_of(getattr(opnet, name)) == set(left_out.split())


def test_everything_public_has_a_docstring():
    for name in opnet.__all__:
        item = getattr(opnet, name)
        members = [own for key, own in vars(item).items() if not key.startswith("_") and hasattr(own, "__get__")]
        assert all(own.__doc__ for own in [item, *members]), name
    assert doctest.testmod(opnet) == (0, 2)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run_as_shown(page):
    text = "\n".join(re.findall(r"^```pycon\n(.*?)^```", (PROJECT / page).read_text(), re.DOTALL | re.MULTILINE))
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert attempted > 0 and failed == 0
