"""Comparing files and trees, running stored cases again, and asserting both in tests."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any, Unpack

from . import _native
from ._jobs import finish
from ._keywords import Default, DiffOptions, Leeway, Path, keywords, refuse_unknown
from ._wording import worded

USUALLY_LISTED = Default(20)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What `diff` found. `print` gives each difference in its line.

    Attributes:
        same: Whether there is no difference.
        count: How many fields, lines and files differ, listed or not.
        files: Those that were compared.
        differences: Each listed one's file, net, field and index, its values a and b, and its place on each side.
        reports: For every file, its count, its largest errors, and the tolerances that would have passed.
    """

    same: bool
    count: int
    files: list[str] = field(repr=False)
    differences: list[dict[str, Any]] = field(repr=False)
    reports: list[dict[str, Any]] = field(repr=False, default_factory=list)
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        raise TypeError("a comparison is neither true nor false: ask for its `same`")

    def __str__(self) -> str:
        return self._text


def diff(
    a: Path,
    b: Path,
    *,
    max: int = USUALLY_LISTED,
    all: bool = False,
    settings: Path | None = None,
    **options: Unpack[DiffOptions],
) -> Comparison:
    """Compares two files or trees by value: listings, JSON, CSV, decks, designs, or the thesis's eight files.

    Args:
        a: A file or a folder.
        b: What to compare it with.
        max: The most differences to list for each file. All are counted.
        all: Lists every difference.
        settings: A settings file, which the keywords override.
        **options: The command's other flags. `rtol`, `atol` and `last_digit` say how far apart two reals may be.
            `ignore` has regular expressions for lines to drop, and `exclude` names of files to leave out.
            With `reads` or `format`, two decks are compared by what is read from them.
    """
    refuse_unknown("diff", options, DiffOptions)
    named = {"a": a, "b": b, "max": None if all else max, "all": all or None, "settings": settings}
    document, text = finish(lambda: _native.diff(keywords({**named, **options}, renamed={})))
    return Comparison(**json.loads(document), _text=worded(text).rstrip())


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What `verify` found. `print` gives a line for each case, and then the differences.

    Attributes:
        passed: Whether no case has failed, and all could be run.
        cases: Each one's name, command, status and remark, and its differences as a `Comparison` has them.
    """

    passed: bool
    cases: list[dict[str, Any]] = field(repr=False)
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        raise TypeError("a verification is neither true nor false: ask for its `passed`")

    def __str__(self) -> str:
        return self._text


def verify(
    dir: Path,
    *,
    bless: bool = False,
    junit: Path | None = None,
    threads: int | None = None,
    max: int = USUALLY_LISTED,
    all: bool = False,
    settings: Path | None = None,
    **options: Unpack[Leeway],
) -> Verification:
    """Runs every case under a folder again, and compares it with what is stored.

    Args:
        dir: A folder with cases at any depth. A case is a folder with a PROBLEM file or a settings.toml.
        bless: Renews the stored files that differ: all of them, or none if a case cannot be run.
        junit: A file for the results as JUnit's XML.
        threads: How many cases run at once. The default is one for each core.
        max: The most differences to list for each file. All are counted.
        all: Lists every difference.
        settings: A settings file, which the keywords override.
        **options: Tolerances that replace those of each case, and patterns that join its own.
    """
    refuse_unknown("verify", options, Leeway)
    named = {"dir": dir, "bless": bless or None, "junit": junit, "threads": threads, "settings": settings}
    listed = {"max": None if all else max, "all": all or None}
    document, text = finish(lambda: _native.verify(keywords({**named, **listed, **options})))
    return Verification(**json.loads(document), _text=worded(text).rstrip())


def assert_same(
    a: Path,
    b: Path,
    *,
    max: int = USUALLY_LISTED,
    all: bool = False,
    settings: Path | None = None,
    **options: Unpack[DiffOptions],
) -> None:
    """Raises an AssertionError with the report of `diff`, which has the same arguments, if anything differs."""
    __tracebackhide__ = True
    found = diff(a, b, max=max, all=all, settings=settings, **options)
    if not found.same:
        raise AssertionError(str(found))


def assert_verified(dir: Path, *, threads: int | None = None, **options: Unpack[Leeway]) -> None:
    """Raises an AssertionError with the report of `verify` if a case under this folder fails or cannot be run."""
    __tracebackhide__ = True
    found = verify(dir, threads=threads, **options)
    if not found.passed:
        raise AssertionError(str(found))
